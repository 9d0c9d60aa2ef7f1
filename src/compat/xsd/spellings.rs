//! Simple types as sets of texts.
//!
//! A range such as `minInclusive="5"` is no pattern, so not every type is exactly such a set. Each
//! has one that is large enough and one that is small enough. If the large one of the old type is
//! within the small one of the new type, nothing is lost, whatever the two types derive from.

use crate::model::xsd::{Primitive, SimpleType, Variety};
use crate::values::{Flavour, Pattern, TextSet, number};

/// Whether `length` counts characters, and not items or octets.
pub(super) fn is_plain_text(simple: &SimpleType) -> bool {
    matches!(simple.primitive(), Some(Primitive::String | Primitive::Uri))
}

pub(super) fn is_ordered(simple: &SimpleType) -> bool {
    simple.primitive().is_some_and(Primitive::is_ordered)
}

pub(super) fn enumerated_values<'a>(simple: &SimpleType<'a>) -> impl Iterator<Item = &'a str> {
    simple.enumerated().map(|(value, _)| value)
}

/// The type, then the members and item types inside it.
pub(super) fn with_inner<'t, 'a>(simple: &'t SimpleType<'a>) -> Vec<&'t SimpleType<'a>> {
    let mut types = vec![simple];
    match &simple.variety {
        Variety::List(item) => types.extend(with_inner(item)),
        Variety::Union(members) => types.extend(members.iter().flat_map(|it| with_inner(it))),
        Variety::Atomic(_) | Variety::Unknown => {}
    }
    types
}

/// Every text of the type, and more where a facet is not a matter of text.
pub(super) fn possible(simple: &SimpleType) -> TextSet {
    let mut set = simple.text.clone();
    if simple.primitive() == Some(Primitive::HexBinary) {
        // Two digits make an octet.
        set.min_length = set.min_length.saturating_mul(2);
        set.max_length = set.max_length.map(|octets| octets.saturating_mul(2));
    } else if !is_plain_text(simple) {
        set.min_length = 0;
        set.max_length = None;
    }
    // An enumerated number or date has many spellings.
    if simple.enumeration.is_some() && !is_ordered(simple) {
        set.patterns
            .push(Pattern::literals(enumerated_values(simple)));
    }
    set
}

/// Texts that the type surely accepts. `None` if no such set is known.
pub(super) fn certain(simple: &SimpleType) -> Option<TextSet> {
    let mut set = possible(simple);
    if let Variety::List(item) = &simple.variety {
        if !simple.text.allows_length(1) {
            return None;
        }
        // A single value is a list of one.
        let mut one = certain(item)?;
        one.patterns.append(&mut set.patterns);
        one.patterns.push(Pattern::new(r"\S+", Flavour::Xsd));
        return Some(one);
    }
    let primitive = simple.primitive()?;
    if simple.enumeration.is_some() {
        set.patterns
            .push(Pattern::literals(enumerated_values(simple)));
        return Some(set);
    }
    let has_length = simple.text.min_length > 0 || simple.text.max_length.is_some();
    match primitive {
        Primitive::String | Primitive::Uri | Primitive::HexBinary => {}
        Primitive::Calendar(..) | Primitive::QName => return None,
        Primitive::Decimal | Primitive::Float if has_range(simple) => {
            set.patterns.push(whole_numbers_in_range(simple)?);
        }
        _ if has_range(simple) || has_length => return None,
        _ => {}
    }
    Some(set)
}

/// Whether the values are limited in a way that the patterns do not show.
fn has_range(simple: &SimpleType) -> bool {
    let range = &simple.range;
    // The integer types have a pattern that says what their step of 1 says.
    let limits_fraction = match &range.step {
        Some(step) => *step != 1 || simple.built_in == "decimal",
        None => false,
    };
    range.min.is_some() || range.max.is_some() || range.total_digits.is_some() || limits_fraction
}

/// For `byte`, the numbers of up to two digits.
fn whole_numbers_in_range(simple: &SimpleType) -> Option<Pattern> {
    let holds_all_of = |&digits: &i64| simple.range.contains(&(number::power_of_ten(digits) - 1));
    let digits = (1..40).take_while(holds_all_of).last()?;
    let lowest = [0, 1]
        .into_iter()
        .find(|&it| simple.range.contains(&it.into()))?;
    let pattern = format!("[{lowest}-9][0-9]{{0,{}}}", digits - 1);
    Some(Pattern::new(&pattern, Flavour::Xsd))
}
