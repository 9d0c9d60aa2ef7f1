//! Applies the facets of a restriction to a simple type.

use crate::model::xsd::simple_type::facet_value;
use crate::model::xsd::{Place, SimpleType, Whitespace, parts};
use crate::values::number;

pub fn restrict<'a>(base: &SimpleType<'a>, restriction: Place<'a>) -> SimpleType<'a> {
    let mut simple = base.clone();
    let mut patterns = Vec::new();
    let mut enumeration = Vec::new();
    for element in parts(restriction.element) {
        let facet = restriction.at(element);
        match element.name.as_str() {
            "enumeration" => enumeration.push(facet),
            "pattern" => {
                patterns.push(facet_value(facet));
                simple.facets.push(facet);
            }
            _ => apply(&mut simple, facet),
        }
    }
    if !enumeration.is_empty() {
        simple.enumeration = Some(enumeration.into());
    }
    if patterns.is_empty() {
        return simple;
    }
    // Patterns in one step are alternatives; those of different steps must all match.
    simple.with_pattern(&patterns.join("|"))
}

/// Ignores what is no facet, and a bound that means nothing for the type.
fn apply<'a>(simple: &mut SimpleType<'a>, facet: Place<'a>) {
    let value = facet_value(facet).trim();
    let count = value.parse::<u64>().ok();
    let name = facet.element.name.as_str();
    match name {
        "length" => simple.text.limit_length(count, count),
        "minLength" => simple.text.limit_length(count, None),
        "maxLength" => simple.text.limit_length(None, count),
        "minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive" => {
            let primitive = simple.primitive();
            let Some(bound) = primitive.and_then(|primitive| primitive.position(value)) else {
                return;
            };
            let is_exclusive = name.ends_with("Exclusive");
            if name.starts_with("min") {
                simple.range.at_least(bound, is_exclusive);
            } else {
                simple.range.at_most(bound, is_exclusive);
            }
        }
        "totalDigits" => {
            let inherited = simple.range.total_digits;
            simple.range.total_digits = inherited.into_iter().chain(count).min();
        }
        "fractionDigits" => {
            if let Some(digits) = count {
                let digits = i64::try_from(digits).unwrap_or(i64::MAX);
                simple.range.multiple_of(number::power_of_ten(-digits));
            }
        }
        "whiteSpace" if value == "collapse" => simple.whitespace = Whitespace::Collapse,
        "whiteSpace" if value == "replace" => {
            simple.whitespace = simple.whitespace.max(Whitespace::Replace);
        }
        "assertion" | "explicitTimezone" => {}
        _ => return,
    }
    simple.facets.push(facet);
}
