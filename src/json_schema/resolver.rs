//! Follows references between the files of a snapshot.

use rayon::prelude::*;

use super::draft::Draft;
use super::keywords::is_annotation;
use super::links::{self, Link};
use crate::diagnostic::FileId;
use crate::snapshot::Snapshot;
use crate::syntax::tree::Node;

pub struct Resolver<'a> {
    pub snapshot: &'a Snapshot,
    /// Per file of the snapshot.
    parts: Vec<Part<'a>>,
}

struct Part<'a> {
    /// In step with the references of the file's tree.
    links: Vec<Link>,
    setting: Setting<'a>,
}

/// What the schemas of a file take from the document that they belong to.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub draft: Draft,
    /// The mapping in which a discriminator looks up the name of a schema.
    pub named_schemas: Option<Node<'a>>,
}

impl Default for Setting<'_> {
    fn default() -> Self {
        Setting {
            draft: Draft::OpenApi30,
            named_schemas: None,
        }
    }
}

impl<'a> Resolver<'a> {
    /// Links every `$ref` to its direct target. Chains are followed by [`Self::settle`].
    pub fn link_files(snapshot: &'a Snapshot) -> Self {
        let link_file = |file| Part {
            links: links::link(snapshot, file),
            setting: Setting::default(),
        };
        let parts = snapshot.files.par_iter().map(link_file).collect();
        Resolver { snapshot, parts }
    }

    /// Takes the setting of each file, on which it depends where a chain of references ends.
    pub fn settle(&mut self, settings: impl IntoIterator<Item = Setting<'a>>) {
        for (part, setting) in self.parts.iter_mut().zip(settings) {
            part.setting = setting;
        }
        self.shorten_chains();
    }

    pub fn draft(&self, file: FileId) -> Draft {
        self.parts[file.index as usize].setting.draft
    }

    pub fn root(&self, file: FileId) -> Option<Node<'a>> {
        links::tree_of(self.snapshot.file(file)).map(|tree| tree.root(file))
    }

    /// The schemas that a discriminator maps to, each with the value that selects it.
    pub fn subtypes(&self, discriminator: Node<'a>) -> Vec<(&'a str, Node<'a>)> {
        let setting = &self.parts[discriminator.file.index as usize].setting;
        let target = |entry: Node<'a>| {
            let name = entry.text().trim_start_matches("#/components/schemas/");
            Some((entry.key(), setting.named_schemas?.get(name)?))
        };
        discriminator.each("mapping").filter_map(target).collect()
    }

    /// The links of the `$ref` strings at or below a node.
    pub fn links_below(&self, node: Node) -> &[Link] {
        &self.parts[node.file.index as usize].links[node.reference_positions()]
    }

    /// The link of a mapping that has a `$ref`.
    pub fn link(&self, node: Node) -> Option<Link> {
        let position = node.get("$ref")?.reference_position()?;
        Some(self.parts[node.file.index as usize].links[position])
    }

    pub fn node(&self, (file, index): (FileId, u32)) -> Option<Node<'a>> {
        self.root(file).map(|root| root.at(index))
    }

    /// What a mapping's `$ref` names directly.
    pub fn target(&self, node: Node) -> Option<Node<'a>> {
        match self.link(node)? {
            Link::To { next, .. } => self.node(next),
            _ => None,
        }
    }

    /// A mapping that is nothing but a reference. Before 3.1 whatever stands beside `$ref` is ignored.
    pub fn is_reference(&self, node: Node) -> bool {
        node.get("$ref")
            .is_some_and(|reference| reference.as_str().is_some())
            && self.has_only_reference(node)
    }

    fn has_only_reference(&self, node: Node) -> bool {
        !self.draft(node.file).reads_beside_reference()
            || node
                .children()
                .all(|field| field.key() == "$ref" || is_annotation(field.key()))
    }

    /// The definition behind any references; `None` if they lead nowhere.
    pub fn resolve(&self, node: Node<'a>) -> Option<Node<'a>> {
        match self.link(node).filter(|_| self.has_only_reference(node)) {
            Some(Link::To { end, .. }) => self.node(end).filter(|&end| !self.is_reference(end)),
            Some(_) => None,
            None => Some(node),
        }
    }

    /// Like [`Self::resolve`], for objects other than schemas, which ignore all that stands beside a `$ref`.
    pub fn resolve_object(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.resolve(if self.link(node).is_some() {
            self.target(node)?
        } else {
            node
        })
        .filter(|found| found.is_map())
    }

    /// Lets every link know the end of its chain, and marks the rings.
    fn shorten_chains(&mut self) {
        let mut done: Vec<Vec<bool>> = self
            .parts
            .iter()
            .map(|part| vec![false; part.links.len()])
            .collect();
        let starts: Vec<(usize, usize)> = done
            .iter()
            .enumerate()
            .flat_map(|(file, links)| (0..links.len()).map(move |at| (file, at)))
            .collect();
        let mut chain: Vec<(usize, usize)> = Vec::new();
        for start in starts {
            chain.clear();
            let (mut at, mut end) = (Some(start), None);
            while let Some((file, position)) = at.take() {
                let Link::To { next, end: known } = self.parts[file].links[position] else {
                    break;
                };
                end = Some(known);
                if std::mem::replace(&mut done[file][position], true) {
                    let ring = chain.split_off(
                        chain
                            .iter()
                            .position(|&link| link == (file, position))
                            .unwrap_or(chain.len()),
                    );
                    for (order, &(file, position)) in ring.iter().enumerate() {
                        self.parts[file].links[position] = Link::Ring { first: order == 0 };
                    }
                    break;
                }
                chain.push((file, position));
                let onward = self
                    .node(next)
                    .filter(|&target| self.is_reference(target))
                    .and_then(|target| target.get("$ref"));
                at = onward.and_then(|reference| {
                    Some((
                        reference.file.index as usize,
                        reference.reference_position()?,
                    ))
                });
            }
            for &(file, position) in &chain {
                if let (Link::To { end: own, .. }, Some(end)) =
                    (&mut self.parts[file].links[position], end)
                {
                    *own = end;
                }
            }
        }
    }
}
