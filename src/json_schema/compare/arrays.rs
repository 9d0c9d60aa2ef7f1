//! Compares arrays and tuples: their length, their uniqueness, and the items one by one.

use super::gap::Cause;
use super::matchup::{Matchup, Range};
use super::recipe::{Recipe, Step};

const LENGTH: Range = Range {
    lower: &["minItems"],
    upper: &["maxItems", "items", "additionalItems", "unevaluatedItems"],
    both: &[
        "minItems",
        "maxItems",
        "items",
        "additionalItems",
        "unevaluatedItems",
    ],
};

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    let sent = sender.lengths();
    // The items that the receiver's `contains` needs are the business of `conditionals`.
    let fewest_accepted = receiver.counts("minItems", "maxItems").min;
    let most_accepted = receiver.lengths().max;

    let mut too_short = Vec::new();
    if sent.min < fewest_accepted {
        too_short.push(Recipe::Length(sent.min));
    }
    let mut too_long = Vec::new();
    if sent.max > most_accepted {
        too_long.push(Recipe::Length(sent.min.max(most_accepted + 1)));
    }
    matchup.range_gap(&LENGTH, too_short, too_long);
    if receiver.has_unique_items() && !sender.has_unique_items() && sent.max > 1 {
        matchup.gap(Cause::Stricter(&["uniqueItems"]), [Recipe::RepeatedItem]);
    }

    // The first item after both tuples stands for all the rest.
    let first_of_rest = sender.tuple_length().max(receiver.tuple_length());
    for index in 0..=first_of_rest {
        if (index as u64) < sent.max.min(most_accepted) {
            let sent_items = sender.item_schemas(index);
            matchup.edge(Step::Item(index), sent_items, receiver.item_schemas(index));
        }
    }
}
