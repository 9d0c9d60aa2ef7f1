//! Whether one content model accepts every sequence of children that another does.
//!
//! First the form of the two expressions is tried, which shows at once that `a{1,5000}` is within
//! `a*`. Otherwise both automata are run side by side on ever longer words, until the inner one
//! accepts a word that the outer does not, or no new pair of states turns up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::xsd::UNBOUNDED;
use crate::model::xsd::language::{Automaton, Expression, State, Symbol};

const MAX_WORK: usize = 400_000;
const MAX_WORD_LENGTH: u64 = 20_000;
const MAX_PREFIXES: usize = 200_000;

pub enum Inclusion {
    Holds,
    /// A shortest word of the inner model that the outer one rejects.
    Fails(Vec<Symbol>),
    TooHard,
}

pub fn decide(automaton: &mut Automaton, inner: State, outer: State) -> Inclusion {
    let mut by_form = ProofByForm {
        automaton,
        known: FxHashMap::default(),
    };
    if by_form.is_within(inner, outer) {
        return Inclusion::Holds;
    }
    search(automaton, inner, outer)
}

/// The start of a word, and the states in which it leaves the two automata.
#[derive(Clone, Copy)]
struct Prefix {
    inner: State,
    outer: State,
    /// The index of the prefix that is one shorter, and the symbol after it.
    last_step: Option<(usize, Symbol)>,
}

fn search(automaton: &mut Automaton, inner: State, outer: State) -> Inclusion {
    let work_limit = automaton.work() + MAX_WORK;
    let mut prefixes = vec![Prefix {
        inner,
        outer,
        last_step: None,
    }];
    let mut seen = FxHashSet::from_iter([(inner, outer)]);
    // First the prefix that can end in the shortest word; of those the longest, then the oldest.
    let mut queue = BinaryHeap::from([(Reverse(0), 0_u64, Reverse(0_usize))]);
    while let Some((_, length, Reverse(index))) = queue.pop() {
        let prefix = prefixes[index];
        if automaton.is_final(prefix.inner) && !automaton.is_final(prefix.outer) {
            return Inclusion::Fails(word(&prefixes, index));
        }
        if automaton.work() > work_limit
            || length > MAX_WORD_LENGTH
            || prefixes.len() > MAX_PREFIXES
        {
            return Inclusion::TooHard;
        }
        for symbol in automaton.next_symbols(prefix.inner) {
            let inner = automaton.step(prefix.inner, symbol);
            let outer = automaton.step(prefix.outer, symbol);
            if inner == outer || inner == Automaton::NOTHING || !seen.insert((inner, outer)) {
                continue;
            }
            let shortest_word = automaton.shortest_length(inner).saturating_add(length + 1);
            queue.push((Reverse(shortest_word), length + 1, Reverse(prefixes.len())));
            prefixes.push(Prefix {
                inner,
                outer,
                last_step: Some((index, symbol)),
            });
        }
    }
    Inclusion::Holds
}

fn word(prefixes: &[Prefix], mut index: usize) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    while let Some((shorter, symbol)) = prefixes[index].last_step {
        symbols.push(symbol);
        index = shorter;
    }
    symbols.reverse();
    symbols
}

/// Settles wide `all` groups and large counts without a search. A `false` proves nothing.
struct ProofByForm<'s> {
    automaton: &'s Automaton,
    known: FxHashMap<(State, State), bool>,
}

impl ProofByForm<'_> {
    fn is_within(&mut self, inner: State, outer: State) -> bool {
        if inner == outer || inner == Automaton::NOTHING {
            return true;
        }
        if inner == Automaton::EMPTY && self.automaton.is_final(outer) {
            return true;
        }
        if let Some(&known) = self.known.get(&(inner, outer)) {
            return known;
        }
        let holds = self.known.len() < MAX_WORK && self.prove(inner, outer);
        self.known.insert((inner, outer), holds);
        holds
    }

    fn are_within(&mut self, inners: &[State], outer: State) -> bool {
        inners.iter().all(|&inner| self.is_within(inner, outer))
    }

    fn prove(&mut self, inner: State, outer: State) -> bool {
        use Expression::{Either, Interleaved, OneOf, Repeat, Then};
        let automaton = self.automaton;
        match (automaton.expression(inner), automaton.expression(outer)) {
            (OneOf(some), OneOf(all)) => some.iter().all(|it| all.binary_search(it).is_ok()),
            (Either(options), _) => self.are_within(&options, outer),
            (_, Either(options)) => {
                options.contains(&inner) || options.iter().any(|&it| self.is_within(inner, it))
            }
            (_, Repeat(round, min, max)) => self.fits_repetition(inner, outer, round, min, max),
            (Interleaved(members), Interleaved(slots)) => self.fit_in_any_order(&members, &slots),
            (_, Interleaved(slots)) => {
                self.fit_in_any_order(&automaton.sequence_parts(inner), &slots)
            }
            (_, Then(..)) => self.fit_in_order(inner, outer),
            _ => false,
        }
    }

    /// `outer` is `round`, from `min` to `max` times.
    fn fits_repetition(
        &mut self,
        inner: State,
        outer: State,
        round: State,
        min: u64,
        max: u64,
    ) -> bool {
        let expression = self.automaton.expression(inner);
        if let Expression::Repeat(inner_round, inner_min, inner_max) = expression
            && min <= inner_min
            && inner_max <= max
            && self.is_within(inner_round, round)
        {
            return true;
        }
        if min <= 1 && max >= 1 && self.is_within(inner, round) {
            return true;
        }
        if min > 0 || max != UNBOUNDED {
            return false;
        }
        // Any number of rounds holds whatever is put together from words that it holds.
        match expression {
            Expression::Interleaved(members) => self.are_within(&members, outer),
            Expression::Then(..) => self.are_within(&self.automaton.sequence_parts(inner), outer),
            Expression::Repeat(inner_round, ..) => self.is_within(inner_round, outer),
            _ => false,
        }
    }

    /// Each part of `inner` takes a slot of the sequence `outer`. The other slots must be optional.
    fn fit_in_order(&mut self, inner: State, outer: State) -> bool {
        let mut parts = self.automaton.sequence_parts(inner).into_iter().peekable();
        for slot in self.automaton.sequence_parts(outer) {
            let is_filled = parts.next_if(|&part| self.is_within(part, slot)).is_some();
            if !is_filled && !self.automaton.is_final(slot) {
                return false;
            }
        }
        parts.next().is_none()
    }

    fn fit_in_any_order(&mut self, members: &[State], slots: &[State]) -> bool {
        let mut free = slots.to_vec();
        for &member in members {
            let same = free.iter().position(|&slot| slot == member);
            let fitting =
                same.or_else(|| free.iter().position(|&slot| self.is_within(member, slot)));
            let Some(index) = fitting else {
                return false;
            };
            free.swap_remove(index);
        }
        free.into_iter().all(|slot| self.automaton.is_final(slot))
    }
}
