//! Walks the children of one element through the automaton of its content model.

use rustc_hash::FxHashMap;

use crate::diagnostic::list;
use crate::model::xsd::language::{Automaton, State, Symbol};
use crate::model::xsd::{Compositor, ElementDecl, Name, Particle, SchemaSet, Wildcard};
use crate::syntax::xml::Element;

const MAX_AUTOMATON_WORK: usize = 2_000_000;

/// What lets a child in, and so says how to validate it.
pub(super) enum Admitter<'s, 'a> {
    Declaration(&'s ElementDecl<'a>),
    Wildcard(&'s Wildcard<'a>),
}

/// The symbols of the automaton are first the declared elements, then the wildcards.
pub(super) struct ChildWalk<'s, 'a> {
    declared: Vec<&'s ElementDecl<'a>>,
    wildcards: Vec<&'s Wildcard<'a>>,
    /// A name that is declared several times has the symbol of its first declaration.
    symbols: FxHashMap<Name<'a>, Symbol>,
    automaton: Automaton,
    state: State,
}

impl<'s, 'a> ChildWalk<'s, 'a> {
    pub fn new(set: &'s SchemaSet<'a>, particle: Option<&'s Particle<'a>>) -> Self {
        let mut walk = ChildWalk {
            declared: Vec::new(),
            wildcards: Vec::new(),
            symbols: FxHashMap::default(),
            automaton: Automaton::default(),
            state: Automaton::EMPTY,
        };
        let Some(particle) = particle else {
            return walk;
        };
        for leaf in particle.leaves() {
            walk.wildcards.extend(leaf.wildcard());
            for id in leaf
                .element()
                .into_iter()
                .flat_map(|head| set.substitutes(head))
            {
                let element = &set.elements[id];
                walk.symbols
                    .entry(element.name)
                    .or_insert(walk.declared.len() as Symbol);
                walk.declared.push(element);
            }
        }
        let mut automaton = Automaton::default();
        walk.state = automaton.of_particle(particle, &|leaf| walk.symbols_of(set, leaf));
        walk.automaton = automaton;
        walk
    }

    fn symbols_of(&self, set: &SchemaSet<'a>, leaf: &Particle) -> Vec<Symbol> {
        if let Some(head) = leaf.element() {
            let substitutes = set.substitutes(head).into_iter();
            return substitutes
                .map(|id| self.symbols[&set.elements[id].name])
                .collect();
        }
        let is_own = |known: &&Wildcard| leaf.wildcard().is_some_and(|it| std::ptr::eq(it, *known));
        let index = self.wildcards.iter().position(is_own);
        Vec::from_iter(index.map(|index| (self.declared.len() + index) as Symbol))
    }

    /// What admits the child anywhere in the model. A declaration comes before a wildcard.
    pub fn admitters(&self, child: &Element) -> Vec<(Symbol, Admitter<'s, 'a>)> {
        let mut admitters = Vec::new();
        let symbols: &FxHashMap<Name, Symbol> = &self.symbols;
        if let Some(&symbol) = symbols.get(&Name::of(child)) {
            admitters.push((
                symbol,
                Admitter::Declaration(self.declared[symbol as usize]),
            ));
        }
        for (index, wildcard) in self.wildcards.iter().enumerate() {
            if wildcard.allows(&child.namespace) {
                let symbol = (self.declared.len() + index) as Symbol;
                admitters.push((symbol, Admitter::Wildcard(wildcard)));
            }
        }
        admitters
    }

    /// Moves past the child. `None`, and no move, if it cannot come next.
    pub fn step(&mut self, child: &Element) -> Option<Admitter<'s, 'a>> {
        let mut chosen = None;
        let mut states = Vec::new();
        for (symbol, admitter) in self.admitters(child) {
            let next = self.automaton.step(self.state, symbol);
            if next == Automaton::NOTHING {
                continue;
            }
            if let Admitter::Declaration(_) = admitter {
                self.state = next;
                return Some(admitter);
            }
            // In an ambiguous model several wildcards fit, and each way stays open.
            states.push(next);
            chosen.get_or_insert(admitter);
        }
        if chosen.is_some() {
            self.state = self.automaton.group(Compositor::Choice, states);
        }
        chosen
    }

    pub fn may_end(&self) -> bool {
        self.automaton.is_final(self.state)
    }

    pub fn is_over_limit(&self) -> bool {
        self.automaton.work() > MAX_AUTOMATON_WORK
    }

    /// What may come next, in words.
    pub fn expected(&self) -> String {
        let next = self.automaton.next_symbols(self.state);
        let elements = next
            .iter()
            .filter_map(|&symbol| self.declared.get(symbol as usize));
        let names: Vec<&str> = elements.map(|element| element.name.local).collect();
        match names.len() {
            0 if next.is_empty() => "no further element".to_owned(),
            0 => "an element of another namespace".to_owned(),
            1 => list(names),
            _ => format!("one of {}", list(names)),
        }
    }

    /// Like `expected`, but says so if all that is wrong with the child is its namespace.
    pub fn expected_in_place_of(&self, child: &Element) -> String {
        let names = || self.declared.iter().map(|element| element.name);
        if names().any(|name| name == Name::of(child)) {
            return self.expected();
        }
        match names().find(|name| name.local == child.name) {
            Some(Name { namespace: "", .. }) => "it in no namespace".to_owned(),
            Some(Name { namespace, .. }) => format!("it in the namespace `{namespace}`"),
            None => self.expected(),
        }
    }
}
