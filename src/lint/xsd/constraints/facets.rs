//! Each facet of a restriction by itself: whether it applies to the base type, and has a value
//! that the base allows (Part 2, 4.1.5 and 4.3).

use super::derivation::is_any_simple_type;
use super::facet_limits::{self, inherited_facet};
use super::values::check_value;
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked, alternatives, is_among};
use crate::model::xsd::{
    Name, Place, Primitive, SchemaSet, SimpleType, Variety, Whitespace, parts,
};
use crate::validate::simple::same_value;

const LENGTHS: &str = "length minLength maxLength";
const BOUNDS: &str = "minInclusive minExclusive maxInclusive maxExclusive";
const DIGITS: &str = "totalDigits fractionDigits";
/// These hold for almost every type, and one restriction may have several of each.
const REPEATABLE: &str = "pattern enumeration";

pub fn check(context: &mut Context, set: &SchemaSet, restriction: Place, base: &SimpleType) {
    let mut sound: Vec<Place> = Vec::new();
    for element in parts(restriction.element) {
        let facet = restriction.at(element);
        let name = element.name.as_str();
        let kinds = [REPEATABLE, LENGTHS, BOUNDS, DIGITS, "whiteSpace"];
        if !kinds.iter().any(|kind| is_among(name, kind)) || element.value("value").is_none() {
            continue;
        }
        let checked = check_facet(context, set, facet, base, &sound);
        if checked.is_ok() && !is_among(name, REPEATABLE) {
            sound.push(facet);
        }
        context.report_breach(checked);
    }
    context.report_breach(facet_limits::check(restriction, &sound, base));
}

fn check_facet<'a>(
    context: &Context,
    set: &SchemaSet,
    facet: Place<'a>,
    base: &SimpleType,
    earlier: &[Place<'a>],
) -> Checked<'a> {
    let name = facet.element.name.as_str();
    if let Some(&first) = earlier.iter().find(|other| other.element.name == name) {
        let message = format!("`{name}` stands twice in one restriction");
        let breach = Breach::new(facet, message, "keep only one of the two");
        return breach.related(first, "the first").fail();
    }
    check_applies(facet, base)?;
    check_not_fixed(facet, base)?;
    match name {
        "enumeration" => {
            check_value(facet, "value", "enumerated value", base)?;
            check_notation(context, set, facet, base)
        }
        "whiteSpace" => check_whitespace(facet, base),
        _ if is_among(name, BOUNDS) => check_bound(facet, base),
        _ => Ok(()),
    }
}

/// The kinds of facet that a type can take, or `None` if the type is not known.
fn applicable(simple: &SimpleType) -> Option<&'static [&'static str]> {
    Some(match simple.variety {
        Variety::Unknown => return None,
        Variety::Union(_) => &[REPEATABLE],
        Variety::Atomic(Primitive::Boolean) => &["pattern whiteSpace"],
        Variety::Atomic(Primitive::Decimal) => &[BOUNDS, DIGITS, REPEATABLE, "whiteSpace"],
        Variety::Atomic(_) if simple.built_in == "precisionDecimal" => return None,
        Variety::Atomic(primitive) if primitive.is_ordered() => &[BOUNDS, REPEATABLE, "whiteSpace"],
        Variety::Atomic(_) | Variety::List(_) => &[LENGTHS, REPEATABLE, "whiteSpace"],
    })
}

fn check_applies<'a>(facet: Place<'a>, base: &SimpleType) -> Checked<'a> {
    let name = facet.element.name.as_str();
    if is_any_simple_type(base) {
        let message = format!("`{name}` does not apply to `anySimpleType`");
        return Breach::new(
            facet,
            message,
            "give the text a type such as `string` first",
        )
        .fail();
    }
    let Some(kinds) = applicable(base) else {
        return Ok(());
    };
    if kinds.iter().any(|kind| is_among(name, kind)) {
        return Ok(());
    }
    let what = match base.built_in {
        "list" | "union" => format!("a {}", base.built_in),
        built_in => format!("`{built_in}`"),
    };
    let help = format!("limit it with {}", alternatives(&kinds.join(" ")));
    Breach::new(facet, format!("`{name}` does not apply to {what}"), help).fail()
}

fn value_of(facet: Place<'_>) -> &str {
    facet.element.value("value").unwrap_or("")
}

/// Whether two facets of one name say the same, as `5` and `+05` do.
fn is_same_facet(one: Place, other: Place, base: &SimpleType) -> bool {
    let count = |facet| value_of(facet).parse::<u64>().ok();
    if is_among(&one.element.name, BOUNDS) {
        same_value(base, value_of(one), value_of(other))
    } else {
        value_of(one) == value_of(other) || count(one).is_some() && count(one) == count(other)
    }
}

fn check_not_fixed<'a>(facet: Place<'a>, base: &SimpleType) -> Checked<'a> {
    let name = facet.element.name.as_str();
    if let Some(inherited) = inherited_facet(base, name)
        && inherited.element.flag("fixed")
        && !is_same_facet(facet, inherited, base)
    {
        let message = format!("the base type fixes `{name}` at {}", value_of(inherited));
        let help = "remove this facet, or `fixed` from that of the base";
        let breach = Breach::new(facet, message, help);
        return breach.related(inherited, "fixed here").fail();
    }
    Ok(())
}

fn check_bound<'a>(facet: Place<'a>, base: &SimpleType) -> Checked<'a> {
    let name = facet.element.name.as_str();
    // An exclusive bound is no value of the base, but may be repeated.
    if inherited_facet(base, name).is_some_and(|same| is_same_facet(facet, same, base)) {
        return Ok(());
    }
    check_value(facet, "value", name, base)
}

fn check_whitespace<'a>(facet: Place<'a>, base: &SimpleType) -> Checked<'a> {
    let least = match (value_of(facet), base.whitespace) {
        ("preserve" | "replace", Whitespace::Collapse) => "`collapse`",
        ("preserve", Whitespace::Replace) => "`replace` or `collapse`",
        _ => return Ok(()),
    };
    let message = format!(
        "`{}` keeps white space that `{}` has already removed",
        value_of(facet),
        base.label()
    );
    let breach = Breach::new(facet, message, format!("write {least}"));
    breach.at_attribute("value").fail()
}

fn check_notation<'a>(
    context: &Context,
    set: &SchemaSet,
    facet: Place<'a>,
    base: &SimpleType,
) -> Checked<'a> {
    let written = value_of(facet);
    let ("NOTATION", Some((namespace, local))) = (base.built_in, facet.element.resolve(written))
    else {
        return Ok(());
    };
    let documents = set.documents.iter();
    let mut schemas = documents.map(|&index| context.model.xsd.documents[index].element);
    let declares = |schema| {
        parts(schema).any(|part| part.name == "notation" && part.value("name") == Some(local))
    };
    if set.may_lack(Name::new(namespace, local)) || schemas.any(declares) {
        return Ok(());
    }
    let message = format!("no notation is called `{written}`");
    let breach = Breach::new(facet, message, "declare it with a `notation`");
    breach.at_attribute("value").fail()
}
