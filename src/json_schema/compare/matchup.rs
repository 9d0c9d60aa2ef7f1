//! One variant of the sender held against one of the receiver.

use std::rc::Rc;

use super::comparer::Comparer;
use super::gap::{Cause, Edge, Gap, Inclusion, Pair};
use super::recipe::{Recipe, Step};
use super::variant::Variant;
use crate::syntax::tree::Node;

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

    pub fn gap(&mut self, cause: Cause<'a>, recipes: impl IntoIterator<Item = Recipe>) {
        self.found.gaps.push(Gap {
            cause,
            sender: self.sender.clone(),
            receiver: self.receiver.clone(),
            recipes: recipes.into_iter().collect(),
        });
    }

    pub fn edge(&mut self, step: Step, sender: Vec<Node<'a>>, receiver: Vec<Node<'a>>) {
        self.found.edges.push(Edge {
            owner: self.sender.clone(),
            step,
            sender,
            receiver,
        });
    }
}
