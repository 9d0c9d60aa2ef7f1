//! Follows references between the files of a snapshot.

use rayon::prelude::*;

use super::draft::Draft;
use super::keywords::is_annotation;
use super::links::{self, FileLinks, Link, NodeId};
use super::pointer::split_reference;
use super::resources::Resources;
use super::vocabulary;
use crate::diagnostic::FileId;
use crate::snapshot::{File, Snapshot};
use crate::syntax::tree::Node;

pub struct Resolver<'a> {
    pub snapshot: &'a Snapshot,
    // Each of these has an entry for every file of the snapshot.
    links: Vec<FileLinks>,
    resources: Vec<Resources<'a>>,
    embeddings: Vec<Embedding<'a>>,
    has_dynamic_anchors: bool,
}

/// What the schemas of a file take from the document that they belong to.
#[derive(Clone, Copy)]
pub struct Embedding<'a> {
    pub draft: Draft,
    /// The mapping in which a discriminator looks up the name of a schema.
    pub named_schemas: Option<Node<'a>>,
}

impl Default for Embedding<'_> {
    fn default() -> Self {
        Embedding {
            draft: Draft::OpenApi30,
            named_schemas: None,
        }
    }
}

/// Where a link is kept: `links[file].references[position]`.
#[derive(Clone, Copy, PartialEq)]
struct LinkId {
    file: usize,
    position: usize,
}

impl LinkId {
    /// For a mapping that has a `$ref`.
    fn of(node: Node) -> Option<LinkId> {
        Some(LinkId {
            file: node.file.index as usize,
            position: node.reference_position()?,
        })
    }
}

impl<'a> Resolver<'a> {
    /// Links every `$ref` to its direct target. Chains are followed by [`Self::embed`].
    pub fn link_files(snapshot: &'a Snapshot) -> Self {
        let resources_of = |file: &'a File| match links::root_of(file) {
            Some(root) => Resources::find(root, &file.path),
            None => Resources::default(),
        };
        let resources: Vec<Resources> = snapshot.files.par_iter().map(resources_of).collect();
        let link_file = |file| links::link_file(snapshot, &resources, file);
        Resolver {
            snapshot,
            links: snapshot.files.par_iter().map(link_file).collect(),
            has_dynamic_anchors: resources.iter().any(Resources::has_dynamic_anchors),
            resources,
            embeddings: vec![Embedding::default(); snapshot.files.len()],
        }
    }

    /// Takes the embedding of each file, on which it depends where a chain of references ends.
    pub fn embed(&mut self, embeddings: Vec<Embedding<'a>>) {
        self.embeddings = embeddings;
        self.shorten_chains();
    }

    pub fn draft(&self, file: FileId) -> Draft {
        self.embeddings[file.index as usize].draft
    }

    /// The draft of the file, unless a schema around `node` has a `$schema` of its own.
    pub fn draft_at(&self, node: Node) -> Draft {
        let of_file = self.draft(node.file);
        if !of_file.is_json_schema() {
            return of_file;
        }
        let resources = &self.resources[node.file.index as usize];
        resources.inner_draft(node).unwrap_or(of_file)
    }

    /// A keyword of a schema, unless its draft has no such keyword.
    #[inline]
    pub fn keyword(&self, schema: Node<'a>, key: &str) -> Option<Node<'a>> {
        let keyword = schema.get(key)?;
        vocabulary::has(key, self.draft_at(schema)).then_some(keyword)
    }

    pub fn root(&self, file: FileId) -> Option<Node<'a>> {
        links::root_of(self.snapshot.file(file))
    }

    pub fn node(&self, (file, index): NodeId) -> Option<Node<'a>> {
        self.root(file).map(|root| root.at(index))
    }

    /// The schema that a value in a discriminator's mapping names, in whichever file.
    pub fn mapped_schema(&self, target: Node<'a>) -> Option<Node<'a>> {
        if let Some(Link::To { next, .. }) = self.other_link(target) {
            return self.node(next);
        }
        // In a file that is only a part of a document, tools read such a pointer as a name.
        let name = target.text().trim_start_matches("#/components/schemas/");
        self.named_schemas(target.file)?.get(name)
    }

    /// The mapping in which a discriminator of this file looks up the name of a schema.
    pub fn named_schemas(&self, file: FileId) -> Option<Node<'a>> {
        self.embeddings[file.index as usize].named_schemas
    }

    /// The link of a `$dynamicRef`, a `$recursiveRef` or a value in a discriminator's mapping.
    pub fn other_link(&self, reference: Node) -> Option<Link> {
        let links = &self.links[reference.file.index as usize];
        links.others.get(&reference.index).copied()
    }

    pub(super) fn has_dynamic_anchors(&self) -> bool {
        self.has_dynamic_anchors
    }

    /// What a `$dynamicRef` or `$recursiveRef` means after the schemas of `scope`, outermost first.
    ///
    /// It is linked like a `$ref`. But if that finds a dynamic anchor, then the outermost
    /// resource with a dynamic anchor of the same name takes its place.
    pub fn dynamic_target(
        &self,
        reference: Node<'a>,
        scope: impl IntoIterator<Item = Node<'a>>,
    ) -> Option<Node<'a>> {
        let Some(Link::To { next, .. }) = self.other_link(reference) else {
            return None;
        };
        let linked = self.node(next)?;
        let (_, name) = split_reference(reference.text());
        let anchor_around =
            |node: Node<'a>| self.resources[node.file.index as usize].dynamic_anchor(node, name);
        if anchor_around(linked) != Some(linked) {
            return Some(linked);
        }
        scope.into_iter().find_map(anchor_around).or(Some(linked))
    }

    /// The links of the `$ref` strings at or below a node.
    pub fn links_below(&self, node: Node) -> &[Link] {
        &self.links[node.file.index as usize].references[node.reference_positions()]
    }

    /// The link of a mapping that has a `$ref`.
    #[inline]
    pub fn link(&self, node: Node) -> Option<Link> {
        let id = LinkId::of(node)?;
        Some(self.links[id.file].references[id.position])
    }

    /// What a mapping's `$ref` names directly.
    pub fn target(&self, node: Node) -> Option<Node<'a>> {
        match self.link(node)? {
            Link::To { next, .. } => self.node(next),
            _ => None,
        }
    }

    /// Whether a mapping is a reference, and nothing beside its `$ref` counts.
    pub fn is_reference(&self, node: Node) -> bool {
        node.reference_position().is_some() && !self.constrains_beside_reference(node)
    }

    fn constrains_beside_reference(&self, node: Node) -> bool {
        let constrains = |field: Node| field.key() != "$ref" && !is_annotation(field.key());
        self.draft_at(node).reads_beside_reference() && node.children().any(constrains)
    }

    /// The definition behind any references; `None` if they lead nowhere.
    pub fn resolve(&self, node: Node<'a>) -> Option<Node<'a>> {
        match self.link(node) {
            None => Some(node),
            Some(_) if self.constrains_beside_reference(node) => Some(node),
            Some(Link::To { end, .. }) => self.node(end).filter(|&end| !self.is_reference(end)),
            Some(_) => None,
        }
    }

    /// Like [`Self::resolve`], for objects other than schemas, which ignore all beside a `$ref`.
    pub fn resolve_object(&self, node: Node<'a>) -> Option<Node<'a>> {
        let start = match self.link(node) {
            Some(_) => self.target(node)?,
            None => node,
        };
        self.resolve(start).filter(|found| found.is_map())
    }

    /// Lets every link know the end of its chain, and marks the rings.
    ///
    /// With `A -> B -> C`, both links end at `C`. Each link is followed once, so a chain that
    /// runs into a link that is done takes over its end, unless that link is in the chain itself.
    fn shorten_chains(&mut self) {
        let undone = |links: &FileLinks| vec![false; links.references.len()];
        let mut done: Vec<Vec<bool>> = self.links.iter().map(undone).collect();
        let mut chain = Vec::new();
        for file in 0..self.links.len() {
            for position in std::mem::take(&mut self.links[file].leading_on) {
                chain.clear();
                let start = LinkId { file, position };
                let Some(chain_end) = self.follow_chain(start, &mut chain, &mut done) else {
                    continue;
                };
                for id in &chain {
                    if let Link::To { end, .. } = &mut self.links[id.file].references[id.position] {
                        *end = chain_end;
                    }
                }
            }
        }
    }

    /// Adds the links from `start` on to `chain`, and returns where they end.
    fn follow_chain(
        &mut self,
        start: LinkId,
        chain: &mut Vec<LinkId>,
        done: &mut [Vec<bool>],
    ) -> Option<NodeId> {
        let mut id = start;
        let mut chain_end = None;
        while let Link::To { next, end } = self.links[id.file].references[id.position] {
            chain_end = Some(end);
            if done[id.file][id.position] {
                let ring = chain.iter().skip_while(|&&member| member != id);
                for member in ring {
                    let first = *member == id;
                    self.links[member.file].references[member.position] = Link::Ring { first };
                }
                break;
            }
            done[id.file][id.position] = true;
            chain.push(id);
            let onward = self.node(next).filter(|&target| self.is_reference(target));
            match onward.and_then(LinkId::of) {
                Some(onward) => id = onward,
                None => break,
            }
        }
        chain_end
    }
}
