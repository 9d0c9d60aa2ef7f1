//! The sequences of children that a content model allows, as an automaton that is built as it runs.
//!
//! A state is an expression that says what may still follow, and a step is its derivative: reading
//! `a` turns `(a, b?){2,3}` into `b?, (a, b?){1,2}`. Equal expressions are one state. Counts stay
//! numbers, so `maxOccurs="5000"` is one node.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::particle::{Compositor, Particle, Term, UNBOUNDED};

/// Stands for the name of a child; the caller picks the numbering.
pub type Symbol = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// Allows no sequence at all.
    Nothing,
    /// Allows only the empty sequence.
    Empty,
    /// One child with one of these names, which are sorted.
    OneOf(Rc<[Symbol]>),
    /// The first part is never a `Then` itself.
    Then(State, State),
    Either(Rc<[State]>),
    Interleaved(Rc<[State]>),
    /// With the least and the greatest count.
    Repeat(State, u64, u64),
}

pub struct Automaton {
    /// Each with the length of its shortest word.
    expressions: Vec<(Expression, u64)>,
    ids: FxHashMap<Expression, State>,
    steps: FxHashMap<(State, Symbol), State>,
    work: usize,
}

impl Default for Automaton {
    fn default() -> Self {
        let expressions = vec![(Expression::Nothing, UNBOUNDED), (Expression::Empty, 0)];
        Automaton {
            expressions,
            ids: FxHashMap::default(),
            steps: FxHashMap::default(),
            work: 0,
        }
    }
}

impl Automaton {
    pub const NOTHING: State = State(0);
    pub const EMPTY: State = State(1);

    pub fn expression(&self, state: State) -> Expression {
        self.expressions[state.0 as usize].0.clone()
    }

    pub fn shortest_length(&self, state: State) -> u64 {
        self.expressions[state.0 as usize].1
    }

    pub fn is_final(&self, state: State) -> bool {
        self.shortest_length(state) == 0
    }

    /// Grows with the time and memory in use, so that a caller can give up on a huge model.
    pub fn work(&self) -> usize {
        self.work
    }

    fn intern(&mut self, expression: Expression) -> State {
        if let Some(&known) = self.ids.get(&expression) {
            return known;
        }
        let length = |state: &State| self.shortest_length(*state);
        let (shortest, size) = match &expression {
            Expression::Then(first, rest) => (length(first).saturating_add(length(rest)), 1),
            Expression::Either(options) => {
                (options.iter().map(length).min().unwrap_or(0), options.len())
            }
            Expression::Interleaved(members) => (
                members.iter().map(length).fold(0, u64::saturating_add),
                members.len(),
            ),
            Expression::Repeat(inner, min, _) => (length(inner).saturating_mul(*min), 1),
            _ => (1, 1),
        };
        self.work += 1 + size / 8;
        let state = State(self.expressions.len() as u32);
        self.expressions.push((expression.clone(), shortest));
        self.ids.insert(expression, state);
        state
    }

    pub fn one_of(&mut self, mut symbols: Vec<Symbol>) -> State {
        symbols.sort_unstable();
        symbols.dedup();
        if symbols.is_empty() {
            Self::NOTHING
        } else {
            self.intern(Expression::OneOf(symbols.into()))
        }
    }

    /// The parts of a sequence; anything else is its own only part.
    pub fn sequence_parts(&self, mut state: State) -> Vec<State> {
        let mut parts = Vec::new();
        while let Expression::Then(first, rest) = self.expressions[state.0 as usize].0 {
            parts.push(first);
            state = rest;
        }
        if state != Self::EMPTY {
            parts.push(state);
        }
        parts
    }

    fn then(&mut self, first: State, rest: State) -> State {
        if first == Self::NOTHING || rest == Self::NOTHING {
            return Self::NOTHING;
        }
        let mut joined = rest;
        for part in self.sequence_parts(first).into_iter().rev() {
            joined = if joined == Self::EMPTY {
                part
            } else {
                self.intern(Expression::Then(part, joined))
            };
        }
        joined
    }

    pub fn group(&mut self, compositor: Compositor, mut members: Vec<State>) -> State {
        match compositor {
            Compositor::Sequence => members
                .into_iter()
                .rev()
                .fold(Self::EMPTY, |rest, first| self.then(first, rest)),
            Compositor::Choice => self.either(members),
            Compositor::All if members.contains(&Self::NOTHING) => Self::NOTHING,
            Compositor::All => {
                members.retain(|&member| member != Self::EMPTY);
                members.sort_unstable();
                if members.len() < 2 {
                    members.pop().unwrap_or(Self::EMPTY)
                } else {
                    self.intern(Expression::Interleaved(members.into()))
                }
            }
        }
    }

    fn either(&mut self, options: Vec<State>) -> State {
        let mut flat = Vec::new();
        for option in options {
            match &self.expressions[option.0 as usize].0 {
                Expression::Either(inner) => flat.extend(inner.iter()),
                Expression::Nothing => {}
                _ => flat.push(option),
            }
        }
        self.work += flat.len() / 4;
        flat.sort_unstable();
        flat.dedup();
        if flat.len() < 2 {
            flat.pop().unwrap_or(Self::NOTHING)
        } else {
            self.intern(Expression::Either(flat.into()))
        }
    }

    pub fn repeat(&mut self, inner: State, min: u64, max: u64) -> State {
        let min = if self.is_final(inner) { 0 } else { min };
        match self.expressions[inner.0 as usize].0 {
            _ if max == 0 || inner == Self::EMPTY => Self::EMPTY,
            Expression::Nothing if min == 0 => Self::EMPTY,
            Expression::Nothing => Self::NOTHING,
            _ if min == 1 && max == 1 => inner,
            Expression::Repeat(core, low, high) if counts_leave_no_gap(low, high, min, max) => {
                self.repeat(core, low.saturating_mul(min), high.saturating_mul(max))
            }
            _ => self.intern(Expression::Repeat(inner, min, max)),
        }
    }

    /// `symbols` gives the names that an element particle or a wildcard matches.
    pub fn of_particle(
        &mut self,
        particle: &Particle,
        symbols: &impl Fn(&Particle) -> Vec<Symbol>,
    ) -> State {
        let inner = match &particle.term {
            Term::Group(compositor, _) => {
                let members = particle
                    .spliced_children(&|_| false)
                    .into_iter()
                    .map(|child| self.of_particle(child, symbols))
                    .collect();
                self.group(*compositor, members)
            }
            _ => self.one_of(symbols(particle)),
        };
        self.repeat(inner, particle.min, particle.max)
    }

    /// What may follow once `symbol` has been read.
    pub fn step(&mut self, state: State, symbol: Symbol) -> State {
        match &self.expressions[state.0 as usize].0 {
            Expression::OneOf(symbols) if symbols.binary_search(&symbol).is_ok() => {
                return Self::EMPTY;
            }
            Expression::Nothing | Expression::Empty | Expression::OneOf(_) => return Self::NOTHING,
            _ => {}
        }
        if let Some(&known) = self.steps.get(&(state, symbol)) {
            return known;
        }
        let options = match self.expression(state) {
            Expression::Then(..) => self.step_sequence(state, symbol),
            Expression::Either(branches) => {
                let stepped = branches.iter().map(|&branch| self.step(branch, symbol));
                stepped.collect()
            }
            Expression::Interleaved(members) => self.step_interleaved(&members, symbol),
            Expression::Repeat(inner, min, max) => {
                Vec::from_iter(self.step_repeat(inner, min, max, symbol))
            }
            Expression::Nothing | Expression::Empty | Expression::OneOf(_) => Vec::new(),
        };
        self.work += 1 + options.len() / 2;
        let next = self.either(options);
        self.steps.insert((state, symbol), next);
        next
    }

    /// The symbol belongs to the first part, or to a later one if all before it may be left out.
    fn step_sequence(&mut self, sequence: State, symbol: Symbol) -> Vec<State> {
        let mut options = Vec::new();
        let mut remaining = sequence;
        while remaining != Self::EMPTY {
            let (first, rest) = match self.expressions[remaining.0 as usize].0 {
                Expression::Then(first, rest) => (first, rest),
                _ => (remaining, Self::EMPTY),
            };
            let stepped = self.step(first, symbol);
            options.push(self.then(stepped, rest));
            if !self.is_final(first) {
                break;
            }
            remaining = rest;
        }
        options
    }

    /// The symbol belongs to any one member, and the others stay as they are.
    fn step_interleaved(&mut self, members: &[State], symbol: Symbol) -> Vec<State> {
        let mut options = Vec::new();
        for (index, &member) in members.iter().enumerate() {
            let stepped = self.step(member, symbol);
            if stepped != Self::NOTHING {
                let mut remaining = members.to_vec();
                remaining[index] = stepped;
                options.push(self.group(Compositor::All, remaining));
            }
        }
        options
    }

    /// The symbol starts one round, which leaves one round less.
    fn step_repeat(&mut self, inner: State, min: u64, max: u64, symbol: Symbol) -> Option<State> {
        let stepped = self.step(inner, symbol);
        if stepped == Self::NOTHING {
            return None;
        }
        let remaining_max = if max == UNBOUNDED { max } else { max - 1 };
        let rest = self.repeat(inner, min.saturating_sub(1), remaining_max);
        Some(self.then(stepped, rest))
    }

    pub fn accepts(&mut self, state: State, word: &[Symbol]) -> bool {
        let end = word
            .iter()
            .fold(state, |state, &symbol| self.step(state, symbol));
        self.is_final(end)
    }

    /// The symbols that can come next, sorted.
    pub fn next_symbols(&self, state: State) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        let mut pending = vec![state];
        while let Some(state) = pending.pop() {
            match &self.expressions[state.0 as usize].0 {
                Expression::OneOf(some) => symbols.extend(some.iter()),
                Expression::Then(first, rest) => {
                    pending.push(*first);
                    if self.is_final(*first) {
                        pending.push(*rest);
                    }
                }
                Expression::Either(states) | Expression::Interleaved(states) => {
                    pending.extend(states.iter())
                }
                Expression::Repeat(inner, ..) => pending.push(*inner),
                Expression::Nothing | Expression::Empty => {}
            }
        }
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }
}

/// Whether `(a{low,high}){min,max}` is one range of counts: `(a{1,3}){1,2}` is `a{1,6}`, but
/// `(a{2}){1,2}` is not `a{2,4}`.
fn counts_leave_no_gap(low: u64, high: u64, min: u64, max: u64) -> bool {
    min == max || low.saturating_mul(min + 1) <= high.saturating_mul(min).saturating_add(1)
}
