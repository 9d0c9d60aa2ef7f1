//! Compares numbers, by looking for some that the sender allows and no receiver does.

use super::enumerations::ENUM_KEYWORDS;
use super::gap::{Cause, Keywords};
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::variant::Variant;
use crate::json_schema::keywords::{self, Types};
use crate::values::{Number, NumberSet};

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
        report_lost(matchup, &sent.outside(&accepted));
    }

    let has_format = |variant: &Variant, name| variant.formats().any(|format| format == name);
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

/// One gap for each limit that some of the numbers fail.
fn report_lost(matchup: &mut Matchup, lost: &[Number]) {
    let limits = matchup.receiver.numbers();
    let mut groups: Vec<(Keywords, Vec<Recipe>)> = Vec::new();
    for number in lost {
        let keywords = if matchup.receiver.is_enumeration() {
            ENUM_KEYWORDS
        } else {
            keywords_at_fault(&limits, number)
        };
        let recipe = Recipe::Value(keywords::number_value(number));
        match groups.iter_mut().find(|(known, _)| *known == keywords) {
            Some((_, recipes)) => recipes.push(recipe),
            None => groups.push((keywords, vec![recipe])),
        }
    }
    for (keywords, mut recipes) in groups {
        recipes.truncate(MAX_RECIPES);
        matchup.gap(Cause::Stricter(keywords), recipes);
    }
}

fn keywords_at_fault(limits: &NumberSet, number: &Number) -> Keywords {
    let from_minimum = NumberSet {
        min: limits.min.clone(),
        ..NumberSet::default()
    };
    let up_to_maximum = NumberSet {
        max: limits.max.clone(),
        ..NumberSet::default()
    };
    if !from_minimum.contains(number) {
        &["minimum", "exclusiveMinimum", "format"]
    } else if !up_to_maximum.contains(number) {
        &["maximum", "exclusiveMaximum", "format"]
    } else {
        &["multipleOf", "type"]
    }
}
