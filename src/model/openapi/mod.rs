//! Swagger 2.0 and OpenAPI 3.x as one model: the span trees, with each node's role and each `$ref` linked.

mod document;
pub mod grammar;
mod label;
mod links;
mod operation;
mod reach;
mod walk;

pub use document::{Dialect, Document, FRAGMENT, Server};
pub use grammar::Object;
pub use label::holds_names;
pub use links::{Link, split_reference};
pub use operation::{Media, Operation, Parameter, Response};
pub use walk::Visit;

use rayon::prelude::*;

use crate::diagnostic::FileId;
use crate::snapshot::{Parsed, Snapshot};
use crate::syntax::tree::{Node, Tree};

pub struct OpenApi<'a> {
    pub snapshot: &'a Snapshot,
    pub documents: Vec<Document<'a>>,
    /// Per file of the snapshot.
    parts: Vec<Part>,
}

#[derive(Default)]
struct Part {
    /// In step with [`Tree::references`].
    links: Vec<Link>,
    walked: walk::Walked,
    /// The document in this file, or else the first one that refers to it.
    document: Option<usize>,
}

impl<'a> OpenApi<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let document = |file: &'a super::File| Document::new(file, tree_of(file)?.root(file.id));
        let documents = snapshot.files.par_iter().filter_map(document).collect();
        let parts = snapshot
            .files
            .par_iter()
            .map(|file| Part {
                links: links::link(snapshot, file),
                ..Part::default()
            })
            .collect();
        let mut model = OpenApi {
            snapshot,
            documents,
            parts,
        };
        model.assign_roles();
        model.shorten_chains();
        model
    }

    /// Every file that is a document or a part of one, with that document.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &Document<'a>)> {
        self.snapshot
            .files
            .iter()
            .filter_map(|file| Some((file.id, self.document_of(file.id)?)))
    }

    pub fn document_of(&self, file: FileId) -> Option<&Document<'a>> {
        self.parts[file.index as usize]
            .document
            .map(|index| &self.documents[index])
    }

    pub fn dialect(&self, file: FileId) -> Dialect {
        self.document_of(file)
            .map_or(Dialect::V30, |document| document.dialect)
    }

    pub fn root(&self, file: FileId) -> Option<Node<'a>> {
        tree_of(self.snapshot.file(file)).map(|tree| tree.root(file))
    }

    /// The nodes of a file that have a role in the grammar.
    pub fn visits(&self, file: FileId) -> impl Iterator<Item = (Node<'a>, &Visit)> {
        let root = self.root(file);
        self.parts[file.index as usize]
            .walked
            .visits
            .iter()
            .filter_map(move |visit| Some((root?.at(visit.node), visit)))
    }

    /// The mappings in a file that define an object of this kind, rather than refer to one.
    pub fn objects(&self, file: FileId, object: Object) -> impl Iterator<Item = Node<'a>> {
        let defined = self
            .visits(file)
            .filter(move |(_, visit)| visit.object == object && visit.has_fields);
        defined.map(|(node, _)| node)
    }
}

fn tree_of(file: &super::File) -> Option<&Tree> {
    match file.parsed() {
        Parsed::Tree { tree, .. } => Some(tree),
        _ => None,
    }
}
