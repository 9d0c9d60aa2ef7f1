//! Element declarations: their default and fixed values, and their substitution groups
//! (`e-props-correct`).

use rustc_hash::FxHashSet;

use super::content::may_be_empty;
use super::derivation::{Forbidden, derives, type_name};
use super::values::{check_notation_is_enumerated, check_preset, preset_attribute};
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{ElementDecl, ElementId, SchemaSet};

pub fn check(context: &mut Context, set: &SchemaSet) {
    for (id, element) in set.elements.iter().enumerate() {
        if element.is_own {
            context.report_breach(check_value(set, element));
            context.report_breach(check_no_cycle(set, id));
        }
        for member in element.members.iter().map(|&member| &set.elements[member]) {
            if member.is_own {
                context.report_breach(check_member(context, set, member, element));
            }
        }
    }
}

fn check_value<'a>(set: &SchemaSet<'a>, element: &ElementDecl<'a>) -> Checked<'a> {
    let place = element.place;
    let definition = &set.types[element.type_id];
    if let Some(text) = definition.text() {
        check_notation_is_enumerated(place, text)?;
        return check_preset(set, place, text);
    }
    if let Some(attribute) = preset_attribute(place)
        && let Some(complex) = definition.complex()
        && complex.unknown_parts.is_empty()
        && !(complex.is_mixed && may_be_empty(complex))
    {
        let name = element.name.local;
        let message = format!("`{name}` has a {attribute} value, but cannot hold text alone");
        let help = format!("remove `{attribute}`, or give the type simple content");
        let breach = Breach::new(place, message, help);
        return breach.at_attribute(attribute).fail();
    }
    Ok(())
}

fn check_member<'a>(
    context: &Context,
    set: &SchemaSet,
    member: &ElementDecl<'a>,
    head: &ElementDecl,
) -> Checked<'a> {
    let derives = |forbidden| derives(set, member.type_id, head.type_id, forbidden);
    let name = member.name.local;
    let head_name = head.name.local;
    let breach = if !derives(Forbidden::NOTHING) {
        let message = format!("the type of `{name}` does not derive from that of `{head_name}`");
        let head_type = &set.types[head.type_id];
        let help = match head_type.name {
            Some(_) => format!("use {}, or a type derived from it", type_name(head_type)),
            None => format!("give the type of `{head_name}` a name, and derive from it"),
        };
        Breach::new(member.place, message, help)
    } else if !derives(Forbidden::by_final(context, head.place)) {
        let message = format!("`{head_name}` is final for the way the type of `{name}` derives");
        let help = format!("use the type of `{head_name}` itself, or change its `final`");
        Breach::new(member.place, message, help)
    } else {
        return Ok(());
    };
    breach
        .at_attribute("substitutionGroup")
        .related(head.place, "the head of the group")
        .fail()
}

fn check_no_cycle<'a>(set: &SchemaSet<'a>, id: ElementId) -> Checked<'a> {
    let element = &set.elements[id];
    if element
        .place
        .element
        .attribute("substitutionGroup")
        .is_none()
    {
        return Ok(());
    }
    let mut pending = element.members.clone();
    let mut seen = FxHashSet::default();
    while let Some(member) = pending.pop() {
        if member == id {
            let message = format!("`{}` is in its own substitution group", element.name.local);
            let breach = Breach::new(element.place, message, "break the cycle");
            return breach.at_attribute("substitutionGroup").fail();
        }
        if seen.insert(member) {
            pending.extend(&set.elements[member].members);
        }
    }
    Ok(())
}
