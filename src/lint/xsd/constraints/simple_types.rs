//! What a restriction, a list and a union may be made from (`cos-st-restricts`).

use super::derivation::{check_not_final, is_any_simple_type};
use super::facets;
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{Place, SchemaSet, SimpleDerivation, SimpleType, Variety};

pub fn check(context: &mut Context, set: &SchemaSet, derivation: &SimpleDerivation) {
    let place = derivation.place;
    match (&derivation.restricted, &derivation.result.variety) {
        (Some(base), _) => {
            // The text of a complex type is restricted where that type is, and checked there.
            let is_simple_type = derivation.result.place != Some(place);
            let checked = if is_simple_type {
                check_base(context, place, base)
            } else {
                Ok(())
            };
            if checked.is_ok() {
                facets::check(context, set, place, base);
            }
            context.report_breach(checked);
        }
        (None, Variety::List(item)) => context.report_breach(check_item(context, place, item)),
        (None, Variety::Union(members)) => {
            for member in members {
                context.report_breach(check_not_final(context, place, member.place, "union"));
            }
        }
        (None, _) => {}
    }
}

fn check_base<'a>(context: &Context, restriction: Place<'a>, base: &SimpleType) -> Checked<'a> {
    if is_any_simple_type(base) && restriction.element.attribute("base").is_some() {
        let help = "restrict `string`, or another built-in type";
        let breach = Breach::new(restriction, "`anySimpleType` cannot be restricted", help);
        return breach.at_attribute("base").fail();
    }
    check_not_final(context, restriction, base.place, "restriction")
}

fn check_item<'a>(context: &Context, list: Place<'a>, item: &SimpleType) -> Checked<'a> {
    let is_untyped = is_any_simple_type(item) && list.element.attribute("itemType").is_some();
    if is_untyped || holds_list(item) {
        let message = format!("`{}` cannot be the item of a list", item.label());
        let help = "use a type of single values, or a union of such types";
        let breach = Breach::new(list, message, help);
        return breach.at_attribute("itemType").fail();
    }
    check_not_final(context, list, item.place, "list")
}

fn holds_list(simple: &SimpleType) -> bool {
    match &simple.variety {
        Variety::List(_) => true,
        Variety::Union(members) => members.iter().any(|member| holds_list(member)),
        Variety::Atomic(_) | Variety::Unknown => false,
    }
}
