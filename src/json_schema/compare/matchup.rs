//! One variant of the sender held against one of the receiver.

use std::rc::Rc;

use super::comparer::Comparer;
use super::gap::{Cause, Edge, Gap, Inclusion, Keywords, Pair};
use super::recipe::{Recipe, Step};
use super::variant::Variant;
use crate::syntax::tree::Node;

/// The keywords that can set the ends of a range.
pub(super) struct Range {
    pub lower: Keywords,
    pub upper: Keywords,
    pub both: Keywords,
}

/// What the modules for objects, arrays, strings and so on work on. They add to `found`.
pub(super) struct Matchup<'c, 'a> {
    pub comparer: &'c Comparer<'c, 'a>,
    /// The whole schemas of which the two are variants.
    pub pair: &'c Pair<'a>,
    pub sender: &'c Rc<Variant<'a>>,
    pub receiver: &'c Rc<Variant<'a>>,
    pub found: Inclusion<'a>,
}

impl<'c, 'a> Matchup<'c, 'a> {
    pub fn new(
        comparer: &'c Comparer<'c, 'a>,
        pair: &'c Pair<'a>,
        sender: &'c Rc<Variant<'a>>,
        receiver: &'c Rc<Variant<'a>>,
    ) -> Self {
        Matchup {
            comparer,
            pair,
            sender,
            receiver,
            found: Inclusion::default(),
        }
    }

    /// The same sender against some receiver, with nothing found yet.
    pub fn against(&self, receiver: &'c Rc<Variant<'a>>) -> Self {
        Matchup::new(self.comparer, self.pair, self.sender, receiver)
    }

    pub fn gap(&mut self, cause: Cause<'a>, recipes: impl IntoIterator<Item = Recipe>) {
        self.found.gaps.push(Gap {
            cause,
            sender: self.sender.clone(),
            receiver: self.receiver.clone(),
            recipes: recipes.into_iter().collect(),
        });
    }

    /// Reports the ends of a range that the receiver draws tighter. Both together are one gap.
    pub fn range_gap(&mut self, range: &Range, below: Vec<Recipe>, above: Vec<Recipe>) {
        let keywords = match (below.is_empty(), above.is_empty()) {
            (true, true) => return,
            (false, true) => range.lower,
            (true, false) => range.upper,
            (false, false) => range.both,
        };
        self.gap(Cause::Stricter(keywords), [below, above].concat());
    }

    pub fn edge(&mut self, step: Step, sender: Vec<Node<'a>>, receiver: Vec<Node<'a>>) {
        self.found.edges.push(Edge {
            owner: self.sender.clone(),
            channel: self.pair.channel.inside(&step),
            step,
            sender,
            receiver,
        });
    }
}
