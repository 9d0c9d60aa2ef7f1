//! Looks for a value that a `oneOf` rejects because it fits two branches.
//!
//! Everywhere else a `oneOf` is read as an `anyOf`. So from `anyOf: [integer, number]` to
//! `oneOf: [integer, number]` no other module finds a gap, although `0` is lost. The search tries
//! values and proves nothing when it fails.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::comparer::{Alternatives, Comparer};
use super::gap::{Cause, Gap, Pair};
use super::recipe::Recipe;
use super::sides::is_old;
use super::variant::Variant;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

const MAX_CHOICES: usize = 4;
const MAX_TRIALS: usize = 24;

pub(super) fn find<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    alternatives: &Alternatives<'a>,
) -> Option<Gap<'a>> {
    let sent = exclusive_choices(&alternatives.senders);
    let mut received = exclusive_choices(&alternatives.receivers);
    // Seen from the side that harms nobody, an overlap is only a line in the list of changes. If it
    // comes from edits inside the branches, those are listed in its place.
    let (old, _) = pair
        .channel
        .direction
        .old_and_new(&pair.sender, &pair.receiver);
    let is_harmless = old.first().is_some_and(|&schema| !is_old(schema));
    let is_kept_as = |before: Node<'a>, choice: Node<'a>| {
        comparer.is_written_alike(before, choice)
            || is_harmless && before.children().count() == choice.children().count()
    };
    // A choice with a discriminator needs no exclusive branches.
    received.retain(|&(choice, variant)| {
        !sent.iter().any(|&(it, _)| is_kept_as(it, choice)) && !variant.has("discriminator")
    });
    for (choice, receiver) in received.into_iter().take(MAX_CHOICES) {
        if let Some(value) = value_in_two_branches(comparer, pair, alternatives, choice) {
            return Some(Gap {
                cause: Cause::Overlap(choice),
                sender: alternatives.senders.first()?.clone(),
                receiver: receiver.clone(),
                recipes: vec![Recipe::Value(value)],
            });
        }
    }
    None
}

fn value_in_two_branches<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    alternatives: &Alternatives<'a>,
    choice: Node<'a>,
) -> Option<Value> {
    let branches: Vec<Node> = choice.children().collect();
    let sending = comparer.sender_sampler(pair);
    let receiving = comparer.receiver_sampler(pair);

    let senders = alternatives.senders.iter().take(MAX_TRIALS);
    let plain = senders.flat_map(|sender| sending.make(sender, &Recipe::OfTypes(Types::ALL)));
    let couples = each_two(&branches).take(MAX_TRIALS);
    let made_for_two = couples.flat_map(|couple| receiving.values(&couple, 2));

    let fits_two = |value: &Value| {
        let fits = |branch: &&Node<'a>| receiving.accepts(&[**branch], value) == Some(true);
        branches.iter().filter(fits).nth(1).is_some()
    };
    let mut seen = FxHashSet::default();
    let values = plain.chain(made_for_two);
    let values = values.filter(|value| seen.insert(value.clone()) && fits_two(value));
    comparer.counterexample(pair, values)
}

/// Each `oneOf`, with the first variant that took one of its branches.
fn exclusive_choices<'v, 'a>(
    variants: &'v [Rc<Variant<'a>>],
) -> Vec<(Node<'a>, &'v Rc<Variant<'a>>)> {
    let mut seen = FxHashSet::default();
    let mut choices = Vec::new();
    for variant in variants {
        for choice in variant.branches.iter().filter_map(|branch| branch.parent()) {
            if choice.key() == "oneOf" && seen.insert(choice) {
                choices.push((choice, variant));
            }
        }
    }
    choices
}

fn each_two<'a>(branches: &[Node<'a>]) -> impl Iterator<Item = [Node<'a>; 2]> {
    (0..branches.len())
        .flat_map(move |second| (0..second).map(move |first| [branches[first], branches[second]]))
}
