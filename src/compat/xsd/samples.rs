//! Values of a simple type, for witnesses.

use super::spellings::{self, enumerated_values};
use crate::model::xsd::{Primitive, SimpleType, Variety, builtin};
use crate::validate::simple::check;
use crate::values::{TextSet, number};

/// The longest list or binary value that is written out.
pub(super) const MAX_SPELLED_ITEMS: u64 = 5000;

/// Valid values, the plainest first.
pub(super) fn samples(simple: &SimpleType) -> Vec<String> {
    let is_allowed = |value: &String| !check(simple, value).is_invalid();
    let mut values = candidates(simple);
    values.retain(is_allowed);
    if values.is_empty() {
        values.extend(spellings::possible(simple).sample(&[]).filter(is_allowed));
    }
    values
}

fn candidates(simple: &SimpleType) -> Vec<String> {
    if simple.enumeration.is_some() {
        return enumerated_values(simple)
            .take(50)
            .map(str::to_owned)
            .collect();
    }
    let usual = builtin::samples(simple.built_in).iter().copied();
    let mut values: Vec<String> = usual.map(str::to_owned).collect();
    match &simple.variety {
        Variety::Union(members) => values.extend(members.iter().flat_map(|member| samples(member))),
        Variety::Atomic(Primitive::Decimal | Primitive::Float) => {
            values.extend(simple.range.outside(&[]).iter().take(4).map(number::show));
        }
        Variety::Atomic(Primitive::String | Primitive::Uri | Primitive::QName) => {
            values.extend(["a", "b", "a b"].map(str::to_owned));
        }
        Variety::List(_) | Variety::Atomic(Primitive::HexBinary | Primitive::Base64Binary) => {
            values.extend(of_length(simple, simple.text.min_length.max(1)));
            values.extend(of_length(simple, 2));
        }
        _ => values.extend(facet_values(simple)),
    }
    values
}

/// The bounds of a type are likely to be values of it, or just outside.
pub(super) fn facet_values(simple: &SimpleType) -> Vec<String> {
    let values = simple
        .facets
        .iter()
        .filter_map(|facet| facet.element.value("value"));
    values.map(str::to_owned).collect()
}

/// `length` is in the unit of the type: items, octets or characters.
pub(super) fn of_length(simple: &SimpleType, length: u64) -> Option<String> {
    if length > MAX_SPELLED_ITEMS {
        return None;
    }
    let count = length as usize;
    match &simple.variety {
        Variety::List(item) => {
            let first = samples(item).into_iter().next()?;
            Some(vec![first; count].join(" "))
        }
        Variety::Atomic(Primitive::HexBinary) => Some("00".repeat(count)),
        Variety::Atomic(Primitive::Base64Binary) => {
            Some("AAAA".repeat(count / 3) + ["", "AA==", "AAA="][count % 3])
        }
        _ => {
            let texts = TextSet {
                min_length: length,
                max_length: Some(length),
                patterns: simple.text.patterns.clone(),
            };
            texts.sample(&[])
        }
    }
}

/// Other spellings of a number, and dates a year away. Not all of them are values of its type.
pub(super) fn neighbours(value: &str) -> Vec<String> {
    let mut values = vec![
        format!("{value}00"),
        format!("{value}.0"),
        format!("{value}.5"),
        format!("+{value}"),
        format!("0{value}"),
    ];
    if let Some((year, rest)) = value.split_at_checked(4)
        && let Ok(year) = year.parse::<i32>()
    {
        values.extend([year - 1, year + 1].map(|year| format!("{year:04}{rest}")));
    }
    values
}
