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
    pub meets_goal: bool,
}

impl<'a> Resolver<'a> {
    pub fn reach(&self, starts: impl IntoIterator<Item = Node<'a>>) -> Reach<'a> {
        self.reach_until(starts, &|_| false)
    }

    /// Goes no further than to the nearest node that `is_goal`.
    pub fn reach_until(
        &self,
        starts: impl IntoIterator<Item = Node<'a>>,
        is_goal: &dyn Fn(Node<'a>) -> bool,
    ) -> Reach<'a> {
        let mut seen = FxHashSet::default();
        let mut reach = Reach::default();
        for start in starts {
            if seen.insert(start) {
                reach.nodes.push(start);
            }
        }
        let mut followed = 0;
        while let Some(&node) = reach.nodes.get(followed) {
            if is_goal(node) {
                reach.meets_goal = true;
                break;
            }
            for &link in self.links_below(node) {
                if let Link::To { next, .. } = link
                    && let Some(target) = self.node(next)
                    && seen.insert(target)
                {
                    reach.nodes.push(target);
                }
                reach.meets_unreadable_file |= link == Link::Unreadable;
            }
            followed += 1;
        }
        reach
    }
}
