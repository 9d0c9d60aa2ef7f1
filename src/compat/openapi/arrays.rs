//! Arrays and tuples.

use super::gap::{Kind, Match, Recipe, Step};
use super::shape::{Variant, forbids_everything};
use crate::json_schema::keywords;

/// The least and most items; `items: false` after a tuple is a limit too.
pub(super) fn lengths(variant: &Variant) -> (u64, u64) {
    let ((min, max), tuple) = (
        variant.bounds(["minItems", "maxItems"]),
        variant.tuple_length(),
    );
    let contained = variant
        .parts
        .iter()
        .filter(|part| part.get("contains").is_some())
        .map(|part| keywords::count(*part, "minContains").unwrap_or(1));
    (
        contained.fold(min, u64::max),
        if forbids_everything(&variant.item_schemas(tuple)) {
            max.min(tuple as u64)
        } else {
            max
        },
    )
}

pub(super) fn compare(pair: &mut Match) {
    let (from, to) = (pair.from, pair.to);
    let ((min, max), (_, most)) = (lengths(from), lengths(to));
    if to.bounds(["minItems", "maxItems"]).0 > min {
        pair.gap(Kind::Keywords(&["minItems"]), [Recipe::Length(min)]);
    }
    if most < max {
        pair.gap(
            Kind::Keywords(&["maxItems", "items", "unevaluatedItems"]),
            [Recipe::Length(min.max(most + 1))],
        );
    }
    let is_unique = |variant: &Variant| variant.parts.iter().any(|part| part.flag("uniqueItems"));
    if is_unique(to) && !is_unique(from) && max > 1 {
        pair.gap(Kind::Keywords(&["uniqueItems"]), [Recipe::RepeatedItem]);
    }
    for index in (0..=from.tuple_length().max(to.tuple_length()))
        .filter(|&index| (index as u64) < max.min(most))
    {
        pair.edge(
            Step::Item(index),
            from.item_schemas(index),
            to.item_schemas(index),
        );
    }
}
