//! Compares arrays and tuples: their length, their uniqueness, and the items one by one.

use super::gap::Cause;
use super::matchup::Matchup;
use super::recipe::{Recipe, Step};

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    let sent = sender.lengths();
    // The items that the receiver's `contains` needs are the business of `conditionals`.
    let fewest_accepted = receiver.counts("minItems", "maxItems").min;
    let most_accepted = receiver.lengths().max;

    if sent.min < fewest_accepted {
        matchup.gap(Cause::Stricter(&["minItems"]), [Recipe::Length(sent.min)]);
    }
    if sent.max > most_accepted {
        let too_long = Recipe::Length(sent.min.max(most_accepted + 1));
        let keywords = &["maxItems", "items", "unevaluatedItems"];
        matchup.gap(Cause::Stricter(keywords), [too_long]);
    }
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
