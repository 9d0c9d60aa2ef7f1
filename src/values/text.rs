//! Sets of strings, compared by searching the product of their automata.

use regex_automata::Anchored;
use regex_automata::hybrid::{LazyStateID, dfa::Cache};
use regex_automata::util::start;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Pattern;
use super::automaton::Automaton;

const MAX_STATES: usize = 20_000;
const MAX_LAYER_ENTRIES: usize = 400_000;
const MAX_SPELLED_LENGTH: u64 = 70_000;
/// In the order in which a reader would like to see them in an example.
const PLAIN_CHARACTERS: &str = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-_.:/+@!#$%*,;=?^`|~()[]{}\\'\"&<> ";

/// The strings of a length in range that match every pattern.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextSet {
    pub patterns: Vec<Pattern>,
    pub min_length: u64,
    pub max_length: Option<u64>,
}

#[derive(Debug, PartialEq)]
pub enum Search {
    Found(String),
    /// There is such a string, but it is too long to write down.
    TooLong,
    Nothing,
    Unknown,
}

impl Search {
    pub fn found(self) -> Option<String> {
        match self {
            Search::Found(text) => Some(text),
            _ => None,
        }
    }
}

impl TextSet {
    pub fn matching(pattern: Pattern) -> TextSet {
        TextSet {
            patterns: vec![pattern],
            ..TextSet::default()
        }
    }

    pub fn limit_length(&mut self, min: Option<u64>, max: Option<u64>) {
        self.min_length = self.min_length.max(min.unwrap_or(0));
        self.max_length = self.max_length.into_iter().chain(max).min();
    }

    pub fn allows_length(&self, length: u64) -> bool {
        length >= self.min_length && self.max_length.is_none_or(|max| length <= max)
    }

    /// True when the constraints alone show it, without running any pattern.
    fn is_plainly_within(&self, other: &TextSet) -> bool {
        self.min_length >= other.min_length
            && self.max_length.unwrap_or(u64::MAX) <= other.max_length.unwrap_or(u64::MAX)
            && other
                .patterns
                .iter()
                .all(|pattern| self.patterns.contains(pattern))
    }

    /// A short member that is not in `taken`, and not empty if that can be helped.
    pub fn sample(&self, taken: &[TextSet]) -> Option<String> {
        let filled = TextSet {
            min_length: self.min_length.max(1),
            ..self.clone()
        };
        filled
            .outside(taken)
            .found()
            .or_else(|| self.outside(taken).found())
    }

    /// A shortest member that none of `others` holds.
    pub fn outside(&self, others: &[TextSet]) -> Search {
        if others.iter().any(|other| self.is_plainly_within(other)) {
            return Search::Nothing;
        }
        // A pattern that cannot be run is left out, which only makes the search find more; but then a find
        // proves nothing, unless the other sets are bound by the same pattern.
        let is_opaque = |pattern: &&Pattern| pattern.automaton().is_none();
        let own_opaque: Vec<&Pattern> = self.patterns.iter().filter(is_opaque).collect();
        let (usable, unusable): (Vec<&TextSet>, Vec<&TextSet>) = others.iter().partition(|other| {
            other
                .patterns
                .iter()
                .filter(is_opaque)
                .all(|p| own_opaque.contains(&p))
        });
        let is_exact = unusable.is_empty()
            && usable
                .iter()
                .all(|other| own_opaque.iter().all(|p| other.patterns.contains(p)));
        let search = |plain_only| {
            Product::new(self, &usable, plain_only)
                .and_then(Product::search)
                .unwrap_or(Search::Unknown)
        };
        let result = match search(true) {
            Search::Nothing => search(false),
            result => result,
        };
        if is_exact || result == Search::Nothing {
            result
        } else {
            Search::Unknown
        }
    }
}

/// The states that strings of one length reach, each with the state before it and the character between.
type Layer = Vec<(usize, usize, char)>;

struct Product<'a> {
    automata: Vec<(&'a Automaton, Cache)>,
    /// The set to stay in comes first. Each has the positions of its automata.
    sets: Vec<(&'a TextSet, Vec<usize>)>,
    alphabet: Vec<char>,
    states: Vec<State>,
    ids: FxHashMap<Vec<LazyStateID>, usize>,
}

struct State {
    parts: Vec<LazyStateID>,
    /// Per set: whether its patterns match a string that ends here.
    matched: Vec<bool>,
    next: Option<Vec<(char, usize)>>,
}

impl<'a> Product<'a> {
    fn new(inside: &'a TextSet, others: &[&'a TextSet], plain_only: bool) -> Option<Self> {
        let mut automata: Vec<(&Automaton, Cache)> = Vec::new();
        let mut sets = Vec::new();
        for &set in [inside].iter().chain(others) {
            let position = |automaton: &'a Automaton| {
                automata
                    .iter()
                    .position(|(known, _)| std::ptr::eq(*known, automaton))
                    .unwrap_or_else(|| {
                        automata.push((automaton, automaton.dfa.create_cache()));
                        automata.len() - 1
                    })
            };
            sets.push((
                set,
                set.patterns
                    .iter()
                    .filter_map(Pattern::automaton)
                    .map(position)
                    .collect(),
            ));
        }
        let mut alphabet: Vec<char> = PLAIN_CHARACTERS.chars().collect();
        if !plain_only {
            let starts = automata
                .iter()
                .flat_map(|(automaton, _)| automaton.run_starts());
            alphabet.extend(['é', '\t', '\n', '\r']);
            alphabet.extend(
                starts
                    .filter_map(char::from_u32)
                    .filter(|c| !c.is_control() && !('\u{fffe}'..='\u{ffff}').contains(c)),
            );
        }
        let mut seen = FxHashSet::default();
        alphabet.retain(|&c| {
            seen.insert(
                automata
                    .iter()
                    .map(|(automaton, _)| automaton.byte_of(c))
                    .collect::<Vec<u8>>(),
            )
        });
        let anchored = start::Config::new().anchored(Anchored::Yes);
        let start = automata
            .iter_mut()
            .map(|(automaton, cache)| automaton.dfa.start_state(cache, &anchored).ok());
        let start = start.collect::<Option<_>>()?;
        let mut product = Product {
            automata,
            sets,
            alphabet,
            states: Vec::new(),
            ids: FxHashMap::default(),
        };
        product.intern(start)?;
        Some(product)
    }

    fn intern(&mut self, parts: Vec<LazyStateID>) -> Option<usize> {
        if let Some(&id) = self.ids.get(&parts) {
            return Some(id);
        }
        let at_end = self
            .automata
            .iter_mut()
            .zip(&parts)
            .map(|((automaton, cache), &part)| automaton.dfa.next_eoi_state(cache, part).ok());
        let at_end: Vec<LazyStateID> = at_end.collect::<Option<_>>()?;
        let matched = self
            .sets
            .iter()
            .map(|(_, own)| own.iter().all(|&automaton| at_end[automaton].is_match()))
            .collect();
        self.ids.insert(parts.clone(), self.states.len());
        self.states.push(State {
            parts,
            matched,
            next: None,
        });
        (self.states.len() <= MAX_STATES).then_some(self.states.len() - 1)
    }

    fn successors(&mut self, state: usize) -> Option<&[(char, usize)]> {
        if self.states[state].next.is_none() {
            let mut next = Vec::new();
            for character in self.alphabet.clone() {
                let stepped = self.automata.iter_mut().zip(&self.states[state].parts);
                let stepped = stepped.map(|((automaton, cache), &part)| {
                    automaton
                        .dfa
                        .next_state(cache, part, automaton.byte_of(character))
                        .ok()
                });
                let parts: Vec<LazyStateID> = stepped.collect::<Option<_>>()?;
                if !self.sets[0]
                    .1
                    .iter()
                    .any(|&automaton| parts[automaton].is_dead())
                {
                    next.push((character, self.intern(parts)?));
                }
            }
            self.states[state].next = Some(next);
        }
        self.states[state].next.as_deref()
    }

    fn goal_in(&self, layer: &Layer, length: u64) -> Option<usize> {
        let holds = |state: usize, set: usize| {
            self.states[state].matched[set] && self.sets[set].0.allows_length(length)
        };
        layer
            .iter()
            .map(|entry| entry.0)
            .find(|&state| holds(state, 0) && !(1..self.sets.len()).any(|set| holds(state, set)))
    }

    /// Goes length by length. The layers soon repeat, so a bound of a million costs no more than one of ten.
    fn search(mut self) -> Option<Search> {
        let mut layers: Vec<Layer> = vec![vec![(0, 0, ' ')]];
        let mut first_seen: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        let mut entries = 0;
        let cycle_start = loop {
            let length = layers.len() - 1;
            if let Some(goal) = self.goal_in(&layers[length], length as u64) {
                return Some(spell(goal, length as u64, |at| &layers[at as usize]));
            }
            let mut states: Vec<usize> = layers[length].iter().map(|entry| entry.0).collect();
            let (mut next, mut seen) = (Layer::new(), FxHashSet::default());
            for &state in &states {
                next.extend(
                    self.successors(state)?
                        .iter()
                        .filter(|(_, to)| seen.insert(*to))
                        .map(|&(c, to)| (to, state, c)),
                );
            }
            if next.is_empty()
                || self.sets[0]
                    .0
                    .max_length
                    .is_some_and(|max| length as u64 >= max)
            {
                return Some(Search::Nothing);
            }
            entries += next.len();
            (entries <= MAX_LAYER_ENTRIES).then_some(())?;
            states.sort_unstable();
            if let Some(earlier) = first_seen.insert(states, length) {
                break earlier as u64;
            }
            layers.push(next);
        };
        let last = layers.len() as u64 - 1;
        let period = last - cycle_start;
        let layer_at = |at: u64| {
            &layers[if at <= last {
                at
            } else {
                cycle_start + 1 + (at - cycle_start - 1) % period
            } as usize]
        };
        let limits = self.sets.iter().flat_map(|(set, _)| {
            [
                set.min_length,
                set.max_length.unwrap_or(0).saturating_add(1),
            ]
        });
        let mut lengths: Vec<u64> = limits
            .chain([last])
            .flat_map(|limit| limit..limit.saturating_add(period + 1))
            .collect();
        lengths.sort_unstable();
        let found = lengths
            .into_iter()
            .find_map(|length| Some((self.goal_in(layer_at(length), length)?, length)));
        Some(found.map_or(Search::Nothing, |(goal, length)| {
            spell(goal, length, layer_at)
        }))
    }
}

fn spell<'a>(goal: usize, length: u64, layer_at: impl Fn(u64) -> &'a Layer) -> Search {
    if length > MAX_SPELLED_LENGTH {
        return Search::TooLong;
    }
    let mut state = goal;
    let backwards = (1..=length).rev().filter_map(|at| {
        let &(_, before, character) = layer_at(at).iter().find(|entry| entry.0 == state)?;
        state = before;
        Some(character)
    });
    Search::Found(backwards.collect::<Vec<char>>().into_iter().rev().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::Flavour;

    fn set(pattern: &str, max_length: Option<u64>) -> TextSet {
        TextSet {
            max_length,
            ..TextSet::matching(Pattern::new(pattern, Flavour::Ecma))
        }
    }

    #[test]
    fn inclusion_is_decided_by_meaning() {
        assert_eq!(
            set("^[0-9]{5}$", None).outside(&[set(r"^\d+$", Some(5))]),
            Search::Nothing
        );
        assert_eq!(
            set("^[ab]$", None).outside(&[set("a", None), set("b", None)]),
            Search::Nothing
        );
        assert_eq!(
            set("^[a-z]+$", None).outside(&[set("^[a-f]+$", None)]),
            Search::Found("g".into())
        );
    }

    #[test]
    fn large_lengths_are_reached_through_the_cycle() {
        assert_eq!(
            set("^(ab)*$", Some(1001)).outside(&[set("", Some(1000))]),
            Search::Nothing
        );
        assert_eq!(
            set("^(ab)*$", None).outside(&[set("", Some(1000))]),
            Search::Found("ab".repeat(501))
        );
        assert_eq!(
            set("", None).outside(&[set("", Some(1 << 40))]),
            Search::TooLong
        );
    }

    #[test]
    fn what_cannot_be_run_is_unknown_unless_both_sides_share_it() {
        assert_eq!(
            set("(?=a)", None).outside(&[set("(?=b)", None)]),
            Search::Unknown
        );
        assert_eq!(
            set("(?=a)", Some(3)).outside(&[set("(?=a)", Some(4))]),
            Search::Nothing
        );
        assert_eq!(
            set("^[ab]*a[ab]{30}$", None).outside(&[set("^[ab]*a[ab]{30}c?$", None)]),
            Search::Unknown
        );
    }
}
