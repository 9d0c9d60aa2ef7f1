//! Compares numbers, by looking for some that the sender allows and no receiver does.

use super::enumerations::ENUM_KEYWORDS;
use super::format_limits;
use super::gap::Cause;
use super::matchup::{Matchup, Range};
use super::recipe::Recipe;
use super::variant::Variant;
use crate::json_schema::formats;
use crate::json_schema::keywords::{self, Types};
use crate::values::{Number, NumberSet};

const RANGE: Range = Range {
    lower: &["minimum", "exclusiveMinimum", "format"],
    upper: &["maximum", "exclusiveMaximum", "format"],
    both: &[
        "minimum",
        "exclusiveMinimum",
        "maximum",
        "exclusiveMaximum",
        "format",
    ],
};
const MAX_ACCEPTED_SETS: usize = 300;
const MAX_RECIPES: usize = 3;

/// For a sender that is no enumeration. `receivers` are the variants that allow numbers, and
/// `types` those that both sides have: a lost type is a gap of its own.
pub(super) fn compare<'a>(matchup: &mut Matchup<'_, 'a>, receivers: &[&Variant<'a>], types: Types) {
    let mut sent = matchup.sender.numbers();
    if !types.meets(Types::FRACTION) {
        sent.multiple_of(1.into());
    }
    let accepted: Vec<NumberSet> = receivers.iter().flat_map(|it| accepted_sets(it)).collect();
    if accepted.len() > MAX_ACCEPTED_SETS {
        matchup.gap(Cause::Undecided(ENUM_KEYWORDS), []);
        return;
    }
    if !accepted.contains(&sent) {
        let mut lost = sent.outside(&accepted);
        for format in matchup.sender.formats() {
            lost.retain(|number| !format_limits::overflows(format, number));
        }
        report_lost(matchup, &lost);
    }

    let has_format = |variant: &Variant, name| variant.formats().any(|format| format == name);
    let is_unknown = |format| {
        formats::is_unknown(format)
            && !format_limits::is_known_for_numbers(format)
            && !has_format(matchup.sender, format)
    };
    if receivers.is_empty() {
        return;
    }
    if receivers.iter().all(|it| it.formats().any(is_unknown)) {
        matchup.gap(Cause::Undecided(&["format"]), []);
    }
    if has_format(matchup.sender, "double") && receivers.iter().all(|it| has_format(it, "float")) {
        matchup.gap(Cause::Stricter(&["format"]), []);
    }
}

/// A range, or a set for each number of an enumeration.
fn accepted_sets(receiver: &Variant) -> Vec<NumberSet> {
    let Some(values) = receiver.enumeration() else {
        return vec![receiver.numbers()];
    };
    let mut sets = Vec::new();
    for number in values.iter().filter_map(keywords::number_of) {
        let mut set = NumberSet::default();
        set.at_least(number.clone(), false);
        set.at_most(number, false);
        sets.push(set);
    }
    sets
}

/// One gap for the numbers that are out of range, and one for those between the steps.
fn report_lost(matchup: &mut Matchup, lost: &[Number]) {
    if lost.is_empty() {
        return;
    }
    if matchup.receiver.is_enumeration() {
        matchup.gap(Cause::Stricter(ENUM_KEYWORDS), recipes_for(lost));
        return;
    }
    let limits = matchup.receiver.numbers();
    let from_minimum = NumberSet {
        min: limits.min,
        ..NumberSet::default()
    };
    let up_to_maximum = NumberSet {
        max: limits.max,
        ..NumberSet::default()
    };
    let mut below = Vec::new();
    let mut above = Vec::new();
    let mut between = Vec::new();
    for number in lost {
        if !from_minimum.contains(number) {
            below.push(number);
        } else if !up_to_maximum.contains(number) {
            above.push(number);
        } else {
            between.push(number);
        }
    }
    matchup.range_gap(&RANGE, recipes_for(below), recipes_for(above));
    if !between.is_empty() {
        matchup.gap(
            Cause::Stricter(&["multipleOf", "type"]),
            recipes_for(between),
        );
    }
}

fn recipes_for<'n>(numbers: impl IntoIterator<Item = &'n Number>) -> Vec<Recipe> {
    let first = numbers.into_iter().take(MAX_RECIPES);
    first
        .map(keywords::number_value)
        .map(Recipe::Value)
        .collect()
}
