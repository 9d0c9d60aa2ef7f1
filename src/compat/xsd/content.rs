//! Two content models as automata over one alphabet.

use rustc_hash::FxHashMap;

use super::inclusion::{self, Outcome};
use super::instance::Child;
use crate::model::xsd::language::{Automaton, State, Symbol};
use crate::model::xsd::{ElementId, Particle, SchemaSet, Term, UNBOUNDED};

/// Counts up to this one are kept as they are when a model is scaled down.
const SMALL_COUNT: u64 = 8;

/// The children that both sides know.
#[derive(Default)]
pub(super) struct Members<'a> {
    /// By symbol: the child in the old schema, and its namespace now.
    pub shared: Vec<(Child<'a>, &'a str)>,
    pub old: FxHashMap<ElementId, Symbol>,
    pub new: FxHashMap<ElementId, Symbol>,
}

/// A bound of a new particle that is set aside, to see whether it is the one that breaks.
#[derive(Clone, Copy)]
pub(super) struct Relaxed<'p, 'a> {
    pub particle: &'p Particle<'a>,
    pub is_minimum: bool,
}

type Side<'p, 'a> = (&'p SchemaSet<'a>, Option<&'p Particle<'a>>);

pub(super) struct Content<'p, 'a> {
    pub old: Side<'p, 'a>,
    pub new: Side<'p, 'a>,
    members: &'p Members<'a>,
    automaton: Automaton,
    /// The large counts of both models in order, once they are replaced by their ranks.
    scale: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// Children that are gone are left out, since each has its own finding.
    Old,
    /// New children cannot be in an old message.
    New,
    /// New children are left out.
    NewWithoutAdditions,
}

impl<'p, 'a> Content<'p, 'a> {
    pub fn new(old: Side<'p, 'a>, new: Side<'p, 'a>, members: &'p Members<'a>) -> Self {
        Content {
            old,
            new,
            members,
            automaton: Automaton::default(),
            scale: Vec::new(),
        }
    }

    pub fn symbols(&self, leaf: &Particle, is_old: bool) -> Vec<Symbol> {
        let (set, known) = if is_old {
            (self.old.0, &self.members.old)
        } else {
            (self.new.0, &self.members.new)
        };
        if let Some(head) = leaf.element() {
            return set
                .substitutes(head)
                .iter()
                .filter_map(|id| known.get(id).copied())
                .collect();
        }
        let admits = |(child, now): &(Child, &str)| match (leaf.wildcard(), child) {
            (Some(any), Child::Unknown(before)) if is_old => any.allows(before),
            (Some(any), _) => !is_old && any.allows(now),
            (None, _) => false,
        };
        (0..self.members.shared.len())
            .filter(|&symbol| admits(&self.members.shared[symbol]))
            .map(|symbol| symbol as Symbol)
            .collect()
    }

    /// Whether nothing in a particle of the new model was there before.
    pub fn is_new(&self, particle: &Particle) -> bool {
        particle
            .leaves()
            .iter()
            .all(|leaf| self.own_symbols(leaf).is_empty())
    }

    /// Without the declared children that a new wildcard would match as well.
    pub fn own_symbols(&self, leaf: &Particle) -> Vec<Symbol> {
        let mut symbols = self.symbols(leaf, false);
        symbols.retain(|&symbol| {
            leaf.element().is_some()
                || matches!(self.members.shared[symbol as usize].0, Child::Unknown(_))
        });
        symbols
    }

    /// `None` for a particle that is left out.
    fn build(
        &mut self,
        particle: &Particle,
        reading: Reading,
        relaxed: &[Relaxed],
    ) -> Option<State> {
        let inner = match &particle.term {
            Term::Group(compositor, _) => {
                let is_relaxed = |group: &Particle| {
                    relaxed
                        .iter()
                        .any(|bound| std::ptr::eq(bound.particle, group))
                };
                let children = particle.spliced_children(&is_relaxed).into_iter();
                let members: Vec<State> = children
                    .filter_map(|child| self.build(child, reading, relaxed))
                    .collect();
                (!members.is_empty() || reading == Reading::New)
                    .then(|| self.automaton.group(*compositor, members))?
            }
            _ => {
                let symbols = if reading == Reading::NewWithoutAdditions {
                    self.own_symbols(particle)
                } else {
                    self.symbols(particle, reading == Reading::Old)
                };
                (!symbols.is_empty() || reading == Reading::New)
                    .then(|| self.automaton.one_of(symbols))?
            }
        };
        let is_relaxed = |is_minimum| {
            relaxed.iter().any(|bound| {
                bound.is_minimum == is_minimum && std::ptr::eq(bound.particle, particle)
            })
        };
        let scaled = |count: u64| {
            self.scale
                .binary_search(&count)
                .map_or(count, |rank| SMALL_COUNT + 1 + rank as u64)
        };
        let (min, max) = (
            if is_relaxed(true) {
                0
            } else {
                scaled(particle.min)
            },
            if is_relaxed(false) {
                UNBOUNDED
            } else {
                scaled(particle.max)
            },
        );
        Some(self.automaton.repeat(inner, min, max))
    }

    fn state(&mut self, reading: Reading, relaxed: &[Relaxed]) -> State {
        let root = if reading == Reading::Old {
            self.old.1
        } else {
            self.new.1
        };
        root.and_then(|root| self.build(root, reading, relaxed))
            .unwrap_or(Automaton::EMPTY)
    }

    /// A sequence of children that the old model allows and the relaxed new one does not.
    pub fn loss(&mut self, relaxed: &[Relaxed]) -> Outcome {
        let (old, new) = (
            self.state(Reading::Old, &[]),
            self.state(Reading::New, relaxed),
        );
        match inclusion::decide(&mut self.automaton, old, new) {
            Outcome::TooHard if self.scale_down() => self.loss(relaxed),
            outcome => outcome,
        }
    }

    pub fn accepts(&mut self, relaxed: &[Relaxed], word: &[Symbol]) -> bool {
        let new = self.state(Reading::New, relaxed);
        self.automaton.accepts(new, word)
    }

    /// Whether the shared children can be arranged in a way that the old model did not allow.
    pub fn has_grown(&mut self, has_additions: bool) -> bool {
        let (old, new) = (
            self.state(Reading::Old, &[]),
            self.state(Reading::NewWithoutAdditions, &[]),
        );
        // Leaving out a new branch makes its choice look emptier than it is.
        old != new
            && match inclusion::decide(&mut self.automaton, new, old) {
                Outcome::Included => false,
                Outcome::Lost(word) => !has_additions || self.accepts(&[], &word),
                Outcome::TooHard => true,
            }
    }

    /// Then a word no longer shows the real counts.
    pub fn is_scaled(&self) -> bool {
        !self.scale.is_empty()
    }

    /// Replaces large counts by small ones in the same order. Returns whether that changed anything.
    fn scale_down(&mut self) -> bool {
        let mut pending: Vec<&Particle> = self
            .old
            .1
            .into_iter()
            .chain(self.new.1)
            .filter(|_| !self.is_scaled())
            .collect();
        let mut counts = std::collections::BTreeSet::new();
        while let Some(particle) = pending.pop() {
            counts.extend(
                [particle.min, particle.max]
                    .into_iter()
                    .filter(|count| (SMALL_COUNT + 1..UNBOUNDED).contains(count)),
            );
            pending.extend(particle.children().iter().map(|child| &**child));
        }
        self.scale.extend(&counts);
        !counts.is_empty()
    }
}
