//! Compares the strings, numbers, booleans and `null` of a sender that is no enumeration.
//!
//! They may be shared out among all variants of the receiver. But a variant with a `not` or an `if`
//! does not take all that its other keywords allow, so it must not cover for its siblings unless
//! the sender is proved to keep to those constraints.

use std::rc::Rc;

use serde_json::Value;

use super::gap::{Cause, Gap, Inclusion};
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::variant::Variant;
use super::{conditionals, enumerations, numbers, strings};
use crate::json_schema::keywords::Types;

/// `types` are the scalar types that both sides have.
pub(super) fn compare<'c, 'a>(
    matchup: &mut Matchup<'c, 'a>,
    receivers: &'c [Rc<Variant<'a>>],
    types: Types,
) {
    let receivers = receivers.iter().filter(|it| it.types.meets(types));
    let all: Vec<&Variant> = receivers.clone().map(Rc::as_ref).collect();
    let found = compare_with(matchup, &all, types);
    let has_gaps = !found.gaps.is_empty();
    matchup.found.append(found);

    let mut reliable = Vec::new();
    let mut doubts = Vec::new();
    for receiver in receivers {
        let mut trial = matchup.against(receiver);
        conditionals::compare_constraints(&mut trial);
        if trial.found.gaps.is_empty() {
            reliable.push(receiver.as_ref());
        }
        doubts.extend(trial.found.gaps);
    }
    if doubts.is_empty() {
        return;
    }
    let is_own = |gap: &Gap<'a>| Rc::ptr_eq(&gap.receiver, matchup.receiver);
    let without_doubtful = compare_with(matchup, &reliable, types).gaps;
    if without_doubtful.is_empty() {
        return;
    }
    if has_gaps || doubts.iter().all(is_own) {
        doubts.retain(is_own);
        matchup.found.gaps.extend(doubts);
    } else {
        let gap = gap_beside_doubtful(matchup, without_doubtful, doubts);
        matchup.found.gaps.push(gap);
    }
}

fn compare_with<'a>(
    matchup: &Matchup<'_, 'a>,
    receivers: &[&Variant<'a>],
    types: Types,
) -> Inclusion<'a> {
    let of_type = |wanted: Types| -> Vec<&Variant<'a>> {
        let all = receivers.iter().copied();
        all.filter(|receiver| receiver.types.meets(wanted))
            .collect()
    };
    let mut trial = matchup.against(matchup.receiver);
    enumerations::compare_null_and_booleans(&mut trial, receivers, types);
    if types.meets(Types::STRING) {
        strings::compare(&mut trial, &of_type(Types::STRING));
    }
    if types.meets(Types::NUMBER) {
        numbers::compare(&mut trial, &of_type(Types::NUMBER), types);
    }
    trial.found
}

/// For values that only a doubtful sibling could take. If one of them is lost, the fault is with
/// the sender's own counterpart. Neither list is empty.
fn gap_beside_doubtful<'a>(
    matchup: &Matchup<'_, 'a>,
    mut gaps: Vec<Gap<'a>>,
    mut doubts: Vec<Gap<'a>>,
) -> Gap<'a> {
    let Matchup {
        comparer,
        pair,
        sender,
        ..
    } = *matchup;
    let sampler = comparer.sender_sampler(pair);
    let lost_by = |gap: &Gap<'a>| -> Option<Value> {
        comparer.counterexample(pair, sampler.make_each(sender, &gap.recipes))
    };
    let is_counterpart_doubtful = doubts
        .iter()
        .any(|it| Rc::ptr_eq(&it.receiver, matchup.receiver));
    doubts.sort_by_key(|it| {
        (
            matches!(it.cause, Cause::Undecided(_)),
            !Rc::ptr_eq(&it.receiver, matchup.receiver),
        )
    });
    let proved = gaps
        .iter()
        .enumerate()
        .find_map(|(position, gap)| Some((position, lost_by(gap)?)));
    let Some((position, value)) = proved.or_else(|| Some((0, lost_by(&doubts[0])?))) else {
        return doubts.swap_remove(0);
    };
    let mut gap = gaps.swap_remove(position);
    if is_counterpart_doubtful || matches!(gap.cause, Cause::Undecided(_)) {
        gap = doubts.swap_remove(0);
        if let Cause::Undecided(keywords) = gap.cause {
            gap.cause = Cause::Stricter(keywords);
        }
    }
    gap.recipes = vec![Recipe::Value(value)];
    gap
}
