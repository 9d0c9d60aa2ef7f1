//! Two content models as automata over one alphabet.
//!
//! Each child that both sides know is a symbol, and a sequence of children is a word. A child that
//! only one side knows has a finding of its own, so it is kept out of the question: `(a, gone, b)`
//! is read as `(a, b)`, and `(a, added, b)` accepts no word at all.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::comparer::{ComparedTypes, Comparer};
use super::inclusion::{self, Inclusion};
use super::instance::Child;
use crate::model::xsd::language::{Automaton, State, Symbol};
use crate::model::xsd::{ElementId, Particle, SchemaSet, Term, UNBOUNDED, Wildcard};

/// Counts up to this one are kept as they are when the models are scaled down.
const SMALL_COUNT: u64 = 8;

/// The children that both sides know.
#[derive(Default)]
pub(super) struct Alphabet<'a> {
    /// By symbol: the child in the old schema, and its namespace now.
    children: Vec<(Child<'a>, &'a str)>,
    pub old: FxHashMap<ElementId, Symbol>,
    pub new: FxHashMap<ElementId, Symbol>,
}

impl<'a> Alphabet<'a> {
    pub fn add(&mut self, child: Child<'a>, namespace_now: &'a str) -> Symbol {
        self.children.push((child, namespace_now));
        self.children.len() as Symbol - 1
    }

    /// The symbols that stand for the unknown elements of a namespace, each with its old name.
    pub fn unknown_symbols(&self) -> Vec<(Symbol, &'a str)> {
        let mut symbols = Vec::new();
        for (symbol, (child, _)) in self.children.iter().enumerate() {
            if let Child::Unknown(namespace) = child {
                symbols.push((symbol as Symbol, *namespace));
            }
        }
        symbols
    }

    pub fn spell(&self, word: &[Symbol]) -> Vec<Child<'a>> {
        let child = |&symbol: &Symbol| self.children[symbol as usize].0;
        word.iter().map(child).collect()
    }
}

/// Unlike `substitutes`, with the head even if it is abstract.
pub(super) fn head_and_substitutes(set: &SchemaSet, head: ElementId) -> Vec<ElementId> {
    let mut ids = set.substitutes(head);
    if set.elements[head].is_abstract {
        ids.insert(0, head);
    }
    ids
}

/// An unknown element that one wildcard of the new model rejects, and laxer wildcards let pass.
#[derive(Clone, Copy)]
struct StrictnessProbe<'p, 'a> {
    wildcard: &'p Wildcard<'a>,
    /// The symbol of any other unknown element of its namespace.
    plain: Symbol,
    symbol: Symbol,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Occurs {
    Min,
    Max,
}

/// The `minOccurs` or `maxOccurs` of a particle of the new model.
#[derive(Clone, Copy)]
pub(super) struct OccursBound<'p, 'a> {
    pub particle: &'p Particle<'a>,
    pub end: Occurs,
}

/// Which model an automaton is built from, and how.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ModelView {
    /// Children that are gone are left out.
    Old,
    /// New children match nothing, since no old document has them.
    New,
    /// New children are left out, and a wildcard matches no declared child.
    NewWithoutAdditions,
}

pub(super) struct ContentModels<'p, 'a> {
    pub old: Option<&'p Particle<'a>>,
    pub new: Option<&'p Particle<'a>>,
    old_set: &'p SchemaSet<'a>,
    new_set: &'p SchemaSet<'a>,
    alphabet: &'p Alphabet<'a>,
    automaton: Automaton,
    /// The bounds of the new model that have been found to cause a loss, and are now ignored.
    pub lifted: Vec<OccursBound<'p, 'a>>,
    probe: Option<StrictnessProbe<'p, 'a>>,
    /// Once the models are scaled down: their large counts in order, each replaced by its rank.
    large_counts: Vec<u64>,
}

impl<'p, 'a> ContentModels<'p, 'a> {
    pub fn new<'s: 'p>(
        comparer: &Comparer<'s, 'a>,
        types: &ComparedTypes<'p, 'a>,
        alphabet: &'p Alphabet<'a>,
    ) -> Self {
        ContentModels {
            old: types.old.particle.as_deref(),
            new: types.new.particle.as_deref(),
            old_set: comparer.old,
            new_set: comparer.new,
            alphabet,
            automaton: Automaton::default(),
            lifted: Vec::new(),
            probe: None,
            large_counts: Vec::new(),
        }
    }

    /// The symbols that an element particle or a wildcard matches.
    pub fn symbols(&self, leaf: &Particle, view: ModelView) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        if let Some(head) = leaf.element() {
            let (set, known) = match view {
                ModelView::Old => (self.old_set, &self.alphabet.old),
                _ => (self.new_set, &self.alphabet.new),
            };
            let ids = head_and_substitutes(set, head);
            symbols.extend(ids.iter().filter_map(|id| known.get(id)));
        } else if let Some(wildcard) = leaf.wildcard() {
            for (symbol, (child, namespace_now)) in self.alphabet.children.iter().enumerate() {
                let is_matched = match (view, child) {
                    (ModelView::Old, Child::Unknown(before)) => wildcard.allows(before),
                    (ModelView::New, _) | (_, Child::Unknown(_)) => wildcard.allows(namespace_now),
                    (_, Child::Declared(_)) => false,
                };
                if is_matched {
                    symbols.push(symbol as Symbol);
                }
            }
            if let Some(probe) = self.probe
                && symbols.contains(&probe.plain)
            {
                let lets_pass = match view {
                    ModelView::Old => wildcard.processing < probe.wildcard.processing,
                    _ => !std::ptr::eq(wildcard, probe.wildcard),
                };
                if lets_pass {
                    symbols.push(probe.symbol);
                }
            }
        }
        symbols
    }

    /// Whether nothing in a particle of the new model was there before.
    pub fn is_new(&self, particle: &Particle) -> bool {
        let view = ModelView::NewWithoutAdditions;
        let mut leaves = particle.leaves().into_iter();
        leaves.all(|leaf| self.symbols(leaf, view).is_empty())
    }

    /// Whether the new model accepts every word of the old one.
    pub fn inclusion(&mut self) -> Inclusion {
        let old = self.start(ModelView::Old, &[]);
        let new = self.start(ModelView::New, &self.lifted.clone());
        match inclusion::decide(&mut self.automaton, old, new) {
            Inclusion::TooHard if self.scale_down() => self.inclusion(),
            inclusion => inclusion,
        }
    }

    pub fn new_accepts(&mut self, also_lifted: &[OccursBound<'p, 'a>], word: &[Symbol]) -> bool {
        let new = self.start(ModelView::New, &[&self.lifted, also_lifted].concat());
        self.automaton.accepts(new, word)
    }

    /// A word in which `wildcard`, of the new model, gets an unknown element that a laxer wildcard
    /// got in the old one. `plain` is the symbol for the unknown elements of one namespace.
    pub fn taken_from_laxer(
        &mut self,
        wildcard: &'p Wildcard<'a>,
        plain: Symbol,
    ) -> Option<Vec<Symbol>> {
        let symbol = self.alphabet.children.len() as Symbol;
        self.probe = Some(StrictnessProbe {
            wildcard,
            plain,
            symbol,
        });
        let inclusion = self.inclusion();
        self.probe = None;
        let Inclusion::Fails(mut word) = inclusion else {
            return None;
        };
        for probed in word.iter_mut().filter(|it| **it == symbol) {
            *probed = plain;
        }
        // A word that is lost whatever its elements hold has another cause.
        if self.new_accepts(&[], &word) {
            Some(word)
        } else {
            None
        }
    }

    /// Whether the shared children can be arranged in a way that the old model did not allow.
    pub fn has_grown(&mut self, has_additions: bool) -> bool {
        let old = self.start(ModelView::Old, &[]);
        let new = self.start(ModelView::NewWithoutAdditions, &[]);
        match inclusion::decide(&mut self.automaton, new, old) {
            Inclusion::Holds => false,
            // With its additions left out, the model may accept a word that the whole does not.
            Inclusion::Fails(word) => !has_additions || self.new_accepts(&[], &word),
            Inclusion::TooHard => true,
        }
    }

    /// Then a word no longer shows the real counts.
    pub fn is_scaled(&self) -> bool {
        !self.large_counts.is_empty()
    }

    fn start(&mut self, view: ModelView, lifted: &[OccursBound]) -> State {
        let root = match view {
            ModelView::Old => self.old,
            _ => self.new,
        };
        let state = root.and_then(|root| self.build(root, view, lifted));
        state.unwrap_or(Automaton::EMPTY)
    }

    /// `None` for a particle that is left out.
    fn build(
        &mut self,
        particle: &Particle,
        view: ModelView,
        lifted: &[OccursBound],
    ) -> Option<State> {
        let lifted_ends = |particle: &Particle| -> Vec<Occurs> {
            let own = lifted
                .iter()
                .filter(|bound| std::ptr::eq(bound.particle, particle));
            own.map(|bound| bound.end).collect()
        };
        let once = if let Term::Group(compositor, _) = &particle.term {
            let mut members = Vec::new();
            for child in particle.spliced_children(&|group| !lifted_ends(group).is_empty()) {
                members.extend(self.build(child, view, lifted));
            }
            let is_left_out = members.is_empty() && !particle.children().is_empty();
            if is_left_out && view != ModelView::New {
                return None;
            }
            self.automaton.group(*compositor, members)
        } else {
            let symbols = self.symbols(particle, view);
            if symbols.is_empty() && view != ModelView::New {
                return None;
            }
            self.automaton.one_of(symbols)
        };
        let mut min = self.scaled(particle.min);
        let mut max = self.scaled(particle.max);
        for end in lifted_ends(particle) {
            match end {
                Occurs::Min => min = 0,
                Occurs::Max => max = UNBOUNDED,
            }
        }
        Some(self.automaton.repeat(once, min, max))
    }

    fn scaled(&self, count: u64) -> u64 {
        match self.large_counts.binary_search(&count) {
            Ok(rank) => SMALL_COUNT + 1 + rank as u64,
            Err(_) => count,
        }
    }

    /// Replaces large counts by small ones in the same order, as 40 and 5000 by 9 and 10.
    /// Returns whether that changed anything.
    fn scale_down(&mut self) -> bool {
        if self.is_scaled() {
            return false;
        }
        let mut pending: Vec<&Particle> = self.old.into_iter().chain(self.new).collect();
        let mut counts = BTreeSet::new();
        while let Some(particle) = pending.pop() {
            counts.extend([particle.min, particle.max]);
            pending.extend(particle.children().iter().map(|child| &**child));
        }
        self.large_counts
            .extend(counts.range(SMALL_COUNT + 1..UNBOUNDED));
        self.is_scaled()
    }
}
