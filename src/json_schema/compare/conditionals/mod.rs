//! Keywords that apply a schema in a roundabout way, such as `not`, `if` and `contains`.
//!
//! Each such keyword of the receiver is a *constraint*. It is harmless if the sender has the same.
//! It is harmful if `search` finds a value of the sender that fails it. It is harmless again if
//! `proof` shows that there is none: `not: A` holds for a sender with `not: B` if `A` is within
//! `B`. Otherwise it is left undecided.

mod constraint;
mod members;
mod probes;
mod proof;
mod search;
mod visibility;

use self::constraint::Constraint;
use super::gap::Cause;
use super::matchup::Matchup;
use super::recipe::Recipe;
use crate::syntax::tree::Node;

/// For objects and arrays.
pub(super) fn compare(matchup: &mut Matchup) {
    compare_constraints(matchup);
    visibility::compare(matchup);
    members::compare(matchup);
}

pub(super) fn compare_constraints(matchup: &mut Matchup) {
    for &keyword in &matchup.receiver.constraints {
        if let Some((cause, recipe)) = gap_in(matchup, keyword) {
            matchup.gap(cause, recipe);
        }
    }
}

fn gap_in<'a>(matchup: &Matchup<'_, 'a>, keyword: Node<'a>) -> Option<(Cause<'a>, Option<Recipe>)> {
    let constraint = Constraint::new(matchup, keyword);
    if constraint.is_promised_alike() {
        return None;
    }
    // The search comes first, since the proofs assume that a peer sends nothing undeclared.
    if let Some(value) = search::counterexample(&constraint) {
        let cause = Cause::Constraint(constraint.family(), constraint.expectation(&value));
        return Some((cause, Some(Recipe::Value(value))));
    }
    if proof::is_kept(&constraint) {
        return None;
    }
    Some((Cause::Undecided(constraint.family()), None))
}
