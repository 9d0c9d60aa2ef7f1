//! Finds a shortest string that is in one set of strings and in none of some others.
//!
//! All the patterns run side by side, so a state of the search is one state of each automaton. The
//! search goes length by length, and keeps the states that each length reaches as a layer. The
//! layers soon repeat (for `(ab)*`, every second one is the same), so a length limit of a million
//! costs no more than one of ten.

use regex_automata::Anchored;
use regex_automata::hybrid::{LazyStateID, dfa::Cache};
use regex_automata::util::start;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::PatternAutomaton;

const MAX_STATES: usize = 20_000;
const MAX_ARRIVALS: usize = 400_000;
const MAX_SPELLED_LENGTH: u64 = 70_000;
/// In the order in which a reader would like to see them in an example.
const PLAIN_CHARACTERS: &str = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ\
    -_.:/+@!#$%*,;=?^`|~()[]{}\\'\"&<> ";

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

/// The strings of a length in range that every automaton accepts.
pub struct RunnableSet<'a> {
    pub automata: Vec<&'a PatternAutomaton>,
    pub min_length: u64,
    pub max_length: Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Characters {
    Plain,
    All,
}

/// The string must be in the first of `sets`, and in no other.
pub fn search(sets: &[RunnableSet], characters: Characters) -> Search {
    Product::new(sets, characters)
        .and_then(Product::search)
        .unwrap_or(Search::Unknown)
}

/// How a state was first reached at some length.
struct Arrival {
    state: usize,
    previous: usize,
    character: char,
}

/// The states that strings of one length reach.
type Layer = Vec<Arrival>;

struct ProductState {
    /// One for each automaton.
    parts: Vec<LazyStateID>,
    /// For each set, whether its patterns match a string that ends here.
    matched: Vec<bool>,
    /// Worked out when first needed.
    successors: Option<Vec<(char, usize)>>,
}

/// Its methods give `None` when a limit is reached.
struct Product<'a> {
    sets: &'a [RunnableSet<'a>],
    /// Each once, even if several sets have it.
    automata: Vec<(&'a PatternAutomaton, Cache)>,
    /// For each set, where its automata are in `automata`.
    automata_of_set: Vec<Vec<usize>>,
    alphabet: Vec<char>,
    /// The start comes first.
    states: Vec<ProductState>,
    ids: FxHashMap<Vec<LazyStateID>, usize>,
}

impl<'a> Product<'a> {
    fn new(sets: &'a [RunnableSet<'a>], characters: Characters) -> Option<Self> {
        let mut product = Product {
            sets,
            automata: Vec::new(),
            automata_of_set: Vec::new(),
            alphabet: Vec::new(),
            states: Vec::new(),
            ids: FxHashMap::default(),
        };
        for set in sets {
            let positions = set.automata.iter().map(|one| product.add_automaton(one));
            let positions = positions.collect();
            product.automata_of_set.push(positions);
        }
        product.alphabet = product.distinct_characters(characters);
        let anchored = start::Config::new().anchored(Anchored::Yes);
        let mut start = Vec::new();
        for (automaton, cache) in &mut product.automata {
            start.push(automaton.dfa.start_state(cache, &anchored).ok()?);
        }
        product.intern(start)?;
        Some(product)
    }

    fn add_automaton(&mut self, automaton: &'a PatternAutomaton) -> usize {
        let mut known = self.automata.iter();
        if let Some(position) = known.position(|(other, _)| std::ptr::eq(*other, automaton)) {
            return position;
        }
        let cache = automaton.dfa.create_cache();
        self.automata.push((automaton, cache));
        self.automata.len() - 1
    }

    /// One character for each class of those that no automaton tells apart.
    fn distinct_characters(&self, characters: Characters) -> Vec<char> {
        let automata = || self.automata.iter().map(|(automaton, _)| *automaton);
        let mut alphabet: Vec<char> = PLAIN_CHARACTERS.chars().collect();
        if characters == Characters::All {
            let is_printable = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
            let starts = automata().flat_map(PatternAutomaton::run_starts);
            alphabet.extend(['é', '\t', '\n', '\r']);
            alphabet.extend(starts.filter_map(char::from_u32).filter(is_printable));
        }
        let mut seen = FxHashSet::default();
        alphabet.retain(|&character| {
            let class: Vec<u8> = automata().map(|one| one.byte_of(character)).collect();
            seen.insert(class)
        });
        alphabet
    }

    fn intern(&mut self, parts: Vec<LazyStateID>) -> Option<usize> {
        if let Some(&id) = self.ids.get(&parts) {
            return Some(id);
        }
        let id = self.states.len();
        if id >= MAX_STATES {
            return None;
        }
        let mut accepts = Vec::new();
        for ((automaton, cache), &part) in self.automata.iter_mut().zip(&parts) {
            accepts.push(automaton.dfa.next_eoi_state(cache, part).ok()?.is_match());
        }
        let all_accept = |positions: &Vec<usize>| positions.iter().all(|&at| accepts[at]);
        self.ids.insert(parts.clone(), id);
        self.states.push(ProductState {
            parts,
            matched: self.automata_of_set.iter().map(all_accept).collect(),
            successors: None,
        });
        Some(id)
    }

    fn step(&mut self, state: usize, character: char) -> Option<Vec<LazyStateID>> {
        let parts = &self.states[state].parts;
        let mut stepped = Vec::with_capacity(parts.len());
        for ((automaton, cache), &part) in self.automata.iter_mut().zip(parts) {
            let byte = automaton.byte_of(character);
            stepped.push(automaton.dfa.next_state(cache, part, byte).ok()?);
        }
        Some(stepped)
    }

    /// Only those from which a string of the first set can still be reached.
    fn successors(&mut self, state: usize) -> Option<&[(char, usize)]> {
        if self.states[state].successors.is_none() {
            let mut successors = Vec::new();
            for character in self.alphabet.clone() {
                let parts = self.step(state, character)?;
                let is_dead_end = self.automata_of_set[0]
                    .iter()
                    .any(|&at| parts[at].is_dead());
                if !is_dead_end {
                    successors.push((character, self.intern(parts)?));
                }
            }
            self.states[state].successors = Some(successors);
        }
        self.states[state].successors.as_deref()
    }

    fn next_layer(&mut self, layer: &Layer) -> Option<Layer> {
        let mut next = Layer::new();
        let mut seen = FxHashSet::default();
        for previous in layer.iter().map(|arrival| arrival.state) {
            for &(character, state) in self.successors(previous)? {
                if seen.insert(state) {
                    next.push(Arrival {
                        state,
                        previous,
                        character,
                    });
                }
            }
        }
        Some(next)
    }

    fn is_in_set(&self, state: usize, length: u64, set: usize) -> bool {
        let limits = &self.sets[set];
        self.states[state].matched[set]
            && length >= limits.min_length
            && limits.max_length.is_none_or(|max| length <= max)
    }

    fn goal_in(&self, layer: &Layer, length: u64) -> Option<usize> {
        let is_goal = |&state: &usize| {
            self.is_in_set(state, length, 0)
                && !(1..self.sets.len()).any(|set| self.is_in_set(state, length, set))
        };
        layer.iter().map(|arrival| arrival.state).find(is_goal)
    }

    fn search(mut self) -> Option<Search> {
        let start = Arrival {
            state: 0,
            previous: 0,
            character: ' ',
        };
        let mut layers: Vec<Layer> = vec![vec![start]];
        let mut first_seen: FxHashMap<Vec<usize>, u64> = FxHashMap::default();
        let mut arrivals = 0;
        loop {
            let length = layers.len() as u64 - 1;
            let layer = &layers[length as usize];
            if let Some(goal) = self.goal_in(layer, length) {
                return Some(spell(goal, length, |at| &layers[at as usize]));
            }
            let next = self.next_layer(layer)?;
            if next.is_empty() || self.sets[0].max_length.is_some_and(|max| length >= max) {
                return Some(Search::Nothing);
            }
            arrivals += next.len();
            if arrivals > MAX_ARRIVALS {
                return None;
            }
            let mut states: Vec<usize> = layer.iter().map(|arrival| arrival.state).collect();
            states.sort_unstable();
            if let Some(cycle_start) = first_seen.insert(states, length) {
                return Some(self.search_cycle(&layers, cycle_start));
            }
            layers.push(next);
        }
    }

    /// The last layer has the states of that at `cycle_start`. From here on only a length limit can
    /// change the answer, so it is enough to try one turn of the cycle after each limit.
    fn search_cycle(&self, layers: &[Layer], cycle_start: u64) -> Search {
        let last = layers.len() as u64 - 1;
        let period = last - cycle_start;
        let layer_at = |mut length: u64| {
            if length > last {
                length = cycle_start + 1 + (length - cycle_start - 1) % period;
            }
            &layers[length as usize]
        };
        let mut limits = vec![last];
        for set in self.sets {
            limits.push(set.min_length);
            limits.push(set.max_length.unwrap_or(0).saturating_add(1));
        }
        let one_turn = |limit: u64| limit..limit.saturating_add(period + 1);
        let mut lengths: Vec<u64> = limits.into_iter().flat_map(one_turn).collect();
        lengths.sort_unstable();
        for length in lengths {
            if let Some(goal) = self.goal_in(layer_at(length), length) {
                return spell(goal, length, layer_at);
            }
        }
        Search::Nothing
    }
}

/// Walks back from the goal to the start, and collects the characters on the way.
fn spell<'a>(goal: usize, length: u64, layer_at: impl Fn(u64) -> &'a Layer) -> Search {
    if length > MAX_SPELLED_LENGTH {
        return Search::TooLong;
    }
    let mut state = goal;
    let mut backwards = Vec::new();
    for at in (1..=length).rev() {
        if let Some(arrival) = layer_at(at).iter().find(|arrival| arrival.state == state) {
            backwards.push(arrival.character);
            state = arrival.previous;
        }
    }
    Search::Found(backwards.into_iter().rev().collect())
}
