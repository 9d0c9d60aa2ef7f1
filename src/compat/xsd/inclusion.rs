//! Language inclusion between two content models.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::xsd::language::{Automaton, Expression, State, Symbol};

const MAX_WORK: usize = 400_000;
const MAX_STATES: usize = 20_000;

pub(super) enum Outcome {
    Included,
    /// A shortest word of the first that is not in the second.
    Lost(Vec<Symbol>),
    TooHard,
}

pub(super) fn decide(automaton: &mut Automaton, inner: State, outer: State) -> Outcome {
    if (Shapes {
        automaton,
        known: FxHashMap::default(),
    })
    .is_within(inner, outer)
    {
        return Outcome::Included;
    }
    // Best first: by the length of the shortest word that goes through a state, and then by depth.
    let mut queue = BinaryHeap::from([(Reverse(0), 0_u64, Reverse(0_usize))]);
    let mut steps: Vec<(State, State, usize, Symbol)> = vec![(inner, outer, 0, 0)];
    let (mut seen, limit) = (
        FxHashSet::from_iter([(inner, outer)]),
        automaton.work() + MAX_WORK,
    );
    while let Some((_, depth, Reverse(at))) = queue.pop() {
        let (inner, outer, ..) = steps[at];
        if automaton.is_final(inner) && !automaton.is_final(outer) {
            let path =
                std::iter::successors(Some(at), |&at| Some(steps[at].2)).take(depth as usize);
            return Outcome::Lost(
                path.map(|at| steps[at].3)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .collect(),
            );
        }
        if automaton.work() > limit || depth as usize > MAX_STATES || steps.len() > 10 * MAX_STATES
        {
            return Outcome::TooHard;
        }
        for symbol in automaton.next_symbols(inner) {
            let next = (automaton.step(inner, symbol), automaton.step(outer, symbol));
            if next.0 != next.1 && next.0 != Automaton::NOTHING && seen.insert(next) {
                queue.push((
                    Reverse(automaton.shortest_length(next.0).saturating_add(depth + 1)),
                    depth + 1,
                    Reverse(steps.len()),
                ));
                steps.push((next.0, next.1, at, symbol));
            }
        }
    }
    Outcome::Included
}

/// Proves inclusion from the form of the expressions. It settles wide `all` groups and large counts without a search.
struct Shapes<'s> {
    automaton: &'s Automaton,
    known: FxHashMap<(State, State), bool>,
}

impl Shapes<'_> {
    fn is_within(&mut self, inner: State, outer: State) -> bool {
        if inner == outer
            || inner == Automaton::NOTHING
            || inner == Automaton::EMPTY && self.automaton.is_final(outer)
        {
            return true;
        }
        if let Some(&known) = self.known.get(&(inner, outer)) {
            return known;
        }
        let holds = self.known.len() < MAX_WORK && self.prove(inner, outer);
        self.known.insert((inner, outer), holds);
        holds
    }

    fn prove(&mut self, inner: State, outer: State) -> bool {
        use Expression::*;
        let automaton = self.automaton;
        match (automaton.expression(inner), automaton.expression(outer)) {
            (OneOf(some), OneOf(all)) => {
                some.iter().all(|symbol| all.binary_search(symbol).is_ok())
            }
            (Either(options), _) => options.iter().all(|&option| self.is_within(option, outer)),
            (_, Either(options)) => {
                options.contains(&inner)
                    || options.iter().any(|&option| self.is_within(inner, option))
            }
            (Repeat(core, min, max), Repeat(other, least, most))
                if least <= min && max <= most && self.is_within(core, other) =>
            {
                true
            }
            (_, Repeat(other, least, most))
                if least <= 1 && self.is_within(inner, other) && most >= 1 =>
            {
                true
            }
            (Interleaved(members), Repeat(_, 0, u64::MAX)) => {
                members.iter().all(|&member| self.is_within(member, outer))
            }
            (Then(..), Repeat(_, 0, u64::MAX)) => automaton
                .sequence_parts(inner)
                .into_iter()
                .all(|part| self.is_within(part, outer)),
            (Repeat(core, ..), Repeat(_, 0, u64::MAX)) => self.is_within(core, outer),
            (Interleaved(members), Interleaved(slots)) => {
                self.fit_in_any_order(&members, slots.to_vec())
            }
            (_, Interleaved(slots)) => {
                self.fit_in_any_order(&automaton.sequence_parts(inner), slots.to_vec())
            }
            (_, Then(..)) => {
                let mut parts = automaton.sequence_parts(inner).into_iter().peekable();
                let is_filled = |slot: State| {
                    parts.next_if(|&part| self.is_within(part, slot)).is_some()
                        || automaton.is_final(slot)
                };
                automaton.sequence_parts(outer).into_iter().all(is_filled) && parts.next().is_none()
            }
            _ => false,
        }
    }

    fn fit_in_any_order(&mut self, members: &[State], mut slots: Vec<State>) -> bool {
        for &member in members {
            let same = slots.iter().position(|&slot| slot == member);
            let Some(slot) =
                same.or_else(|| slots.iter().position(|&slot| self.is_within(member, slot)))
            else {
                return false;
            };
            slots.swap_remove(slot);
        }
        slots.into_iter().all(|slot| self.automaton.is_final(slot))
    }
}
