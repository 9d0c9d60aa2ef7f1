//! What can be reached from a node by following references.

use rustc_hash::FxHashSet;

use super::links::Link;
use super::resolver::Resolver;
use crate::syntax::tree::Node;

#[derive(Default)]
pub struct Reach<'a> {
    /// The starting points and every target, each once.
    pub nodes: Vec<Node<'a>>,
    pub meets_unreadable_file: bool,
}

impl<'a> Resolver<'a> {
    pub fn reach(&self, starts: impl IntoIterator<Item = Node<'a>>) -> Reach<'a> {
        let mut seen = FxHashSet::default();
        let mut reach = Reach {
            nodes: starts
                .into_iter()
                .filter(|&start| seen.insert(start))
                .collect(),
            ..Reach::default()
        };
        let mut next = 0;
        while let Some(&node) = reach.nodes.get(next) {
            for link in self.links_below(node) {
                match *link {
                    Link::To { next, .. } => reach
                        .nodes
                        .extend(self.node(next).filter(|&target| seen.insert(target))),
                    Link::Unreadable => reach.meets_unreadable_file = true,
                    _ => {}
                }
            }
            next += 1;
        }
        reach
    }
}
