//! What can be reached from a node by following references.

use rustc_hash::FxHashSet;

use super::{Link, OpenApi};
use crate::syntax::tree::Node;

#[derive(Default)]
pub struct Reach<'a> {
    /// The starting points and every target, each once.
    pub nodes: Vec<Node<'a>>,
    pub meets_unreadable_file: bool,
}

impl<'a> OpenApi<'a> {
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

    /// The schemas that a discriminator maps to in its own file, each with the value that selects it.
    pub fn subtypes(&self, discriminator: Node<'a>) -> Vec<(&'a str, Node<'a>)> {
        let schemas = self
            .document_of(discriminator.file)
            .and_then(|document| document.components("schemas", "definitions"));
        let target = |entry: Node<'a>| {
            let name = entry.text().trim_start_matches("#/components/schemas/");
            Some((entry.key(), schemas?.get(name)?))
        };
        discriminator.each("mapping").filter_map(target).collect()
    }
}
