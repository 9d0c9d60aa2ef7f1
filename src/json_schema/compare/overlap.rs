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
use super::sample::Sampler;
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
    let sent: Vec<Node> = sent.into_iter().map(|(choice, _)| choice).collect();
    let mut received = exclusive_choices(&alternatives.receivers);
    // A choice with a discriminator needs no exclusive branches.
    received.retain(|&(choice, variant)| {
        let is_kept = sent.iter().any(|&it| is_kept(comparer, pair, it, choice));
        !is_kept && !variant.has("discriminator")
    });
    for (choice, receiver) in received.into_iter().take(MAX_CHOICES) {
        if let Some(value) = value_in_two_branches(comparer, pair, alternatives, &sent, choice) {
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

/// Whether `received` is the choice `sent`, with no overlap that would be worth the search.
fn is_kept<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    sent: Node<'a>,
    received: Node<'a>,
) -> bool {
    if comparer.is_written_alike(sent, received) {
        return true;
    }
    if sent.children().count() != received.children().count() {
        return false;
    }
    // Seen from the side that harms nobody, an overlap is only a line in the list of changes, and
    // the edits inside the branches are listed in its place. A trial may have swapped the sides
    // for a `not`, so there it counts.
    let (meant_as_old, _) = pair.channel.direction.old_and_new(sent, received);
    !is_old(meant_as_old) && !comparer.is_in_trial()
}

fn value_in_two_branches<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    alternatives: &Alternatives<'a>,
    sent: &[Node<'a>],
    choice: Node<'a>,
) -> Option<Value> {
    let branches: Vec<Node> = choice.children().collect();
    let sending = comparer.sender_sampler(pair);
    let receiving = comparer.receiver_sampler(pair);

    let senders = alternatives.senders.iter().take(MAX_TRIALS);
    let plain = senders.flat_map(|sender| sending.make(sender, &Recipe::OfTypes(Types::ALL)));
    let couples = suspect_couples(comparer, pair, sent, &branches).take(MAX_TRIALS);
    let made_for_two = couples.flat_map(|couple| receiving.values(&couple, 2));

    let fits_two = |value: &Value| {
        let fits = |branch: &&Node<'a>| receiving.accepts(&[**branch], value) == Some(true);
        branches.iter().filter(fits).nth(1).is_some()
    };
    let is_sent = |value: &Value| {
        let mut senders = alternatives.senders.iter();
        senders
            .any(|it| knows_all_names(it, value) && sending.accepts(&it.parts, value) == Some(true))
    };
    let mut seen = FxHashSet::default();
    let values = plain.chain(made_for_two);
    let values =
        values.filter(|value| seen.insert(value.clone()) && fits_two(value) && is_sent(value));
    comparer.counterexample(pair, values)
}

/// Any two open objects overlap in a value with the properties of both, but no peer sends that.
fn knows_all_names(sender: &Variant, value: &Value) -> bool {
    let takes_any_name = sender.properties().is_empty() || sender.has_map_keywords;
    let mut names = value.as_object().into_iter().flat_map(|it| it.keys());
    takes_any_name || names.all(|name| sender.may_declare(name) || sender.requires(name))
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

/// Each two branches, but not those that overlap as much as before: two that are unchanged, and two
/// that take any object in a choice whose branches always did.
fn suspect_couples<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
    sent: &[Node<'a>],
    branches: &[Node<'a>],
) -> impl Iterator<Item = [Node<'a>; 2]> {
    let empty_object = Value::Object(Default::default());
    let is_open =
        |side: &Sampler<'_, 'a>, branch| side.accepts(&[branch], &empty_object) == Some(true);
    let (sending, receiving) = (
        comparer.sender_sampler(pair),
        comparer.receiver_sampler(pair),
    );
    let before: Vec<Node> = sent.iter().take(1).flat_map(|it| it.children()).collect();
    let was_loose = before.iter().filter(|&&it| is_open(&sending, it)).count() > 1;

    let mut is_unchanged = vec![false; branches.len()];
    let mut is_loose = vec![false; branches.len()];
    for (position, &branch) in branches.iter().enumerate() {
        let counterpart = before.get(position);
        is_unchanged[position] = counterpart.is_some_and(|&it| comparer.is_same(it, branch));
        is_loose[position] = was_loose && is_open(&receiving, branch);
    }
    (0..branches.len())
        .flat_map(|second| (0..second).map(move |first| [first, second]))
        .filter(move |&[a, b]| !(is_unchanged[a] && is_unchanged[b] || is_loose[a] && is_loose[b]))
        .map(|couple| couple.map(|position| branches[position]))
}
