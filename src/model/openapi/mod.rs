//! Swagger 2.0 and OpenAPI 3.x as one model: the trees of the files, with each node's role
//! and each `$ref` linked.

mod dialect;
mod document;
pub mod grammar;
mod label;
mod operation;
mod walk;

pub use dialect::Dialect;
pub use document::{Document, DocumentKind, FRAGMENT, Server};
pub use grammar::{Grammar, Object};
pub use label::holds_names;
pub use operation::{Body, Media, Operation, Parameter, Response};
pub use walk::Visit;

use rayon::prelude::*;

use crate::diagnostic::FileId;
use crate::json_schema::{Embedding, Resolver};
use crate::snapshot::{File, Snapshot};
use crate::syntax::tree::Node;

pub struct OpenApi<'a> {
    pub resolver: Resolver<'a>,
    /// The APIs.
    pub documents: Vec<Document<'a>>,
    /// Schemas on their own and files of components, unless they are part of an API.
    pub schema_files: Vec<Document<'a>>,
    /// Per file of the snapshot.
    roles: Vec<walk::Roles>,
}

/// References work alike in every object of OpenAPI, so the model offers the resolver's methods.
impl<'a> std::ops::Deref for OpenApi<'a> {
    type Target = Resolver<'a>;

    fn deref(&self) -> &Resolver<'a> {
        &self.resolver
    }
}

impl<'a> OpenApi<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let mut resolver = Resolver::link_files(snapshot);
        let document = |file: &'a File| Document::new(file, resolver.root(file.id)?);
        let found: Vec<_> = snapshot.files.par_iter().map(document).collect();
        let roles = walk::assign_roles(&resolver, &found);
        let embedding = |roles: &walk::Roles| match roles.owner {
            Some(owner) => Embedding {
                draft: owner.grammar.draft,
                named_schemas: found[owner.file]
                    .as_ref()
                    .and_then(|document| document.components("schemas", "definitions")),
            },
            None => Embedding::default(),
        };
        resolver.embed(roles.iter().map(embedding).collect());
        let is_own_owner = |document: &Document| {
            let file = document.file.index as usize;
            roles[file].owner.is_some_and(|owner| owner.file == file)
        };
        let (documents, schema_files) = found
            .into_iter()
            .flatten()
            .filter(is_own_owner)
            .partition(|document| document.kind == DocumentKind::Api);
        OpenApi {
            resolver,
            documents,
            schema_files,
            roles,
        }
    }

    /// Every file that is a document or a part of one, with that document.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &Document<'a>)> {
        self.snapshot
            .files
            .iter()
            .filter_map(|file| Some((file.id, self.document_of(file.id)?)))
    }

    /// The document in this file, or else the first one that refers to it.
    pub fn document_of(&self, file: FileId) -> Option<&Document<'a>> {
        let owner = self.roles[file.index as usize].owner?.file;
        [&self.documents, &self.schema_files]
            .into_iter()
            .find_map(|documents| {
                let position =
                    documents.binary_search_by_key(&owner, |found| found.file.index as usize);
                documents.get(position.ok()?)
            })
    }

    pub fn grammar_at(&self, node: Node) -> Grammar {
        Grammar {
            dialect: self.dialect(node.file),
            draft: self.draft_at(node),
        }
    }

    /// The role that a node has by its place in a document, not just by a reference to it.
    pub fn role(&self, node: Node) -> Option<Object> {
        self.roles[node.file.index as usize].placed_role(node.index)
    }

    /// The role that a node was read in: by its place, or else by the first reference to it.
    pub fn read_as(&self, node: Node) -> Option<Object> {
        self.roles[node.file.index as usize].any_role(node.index)
    }

    pub fn dialect(&self, file: FileId) -> Dialect {
        let owner = self.roles[file.index as usize].owner;
        owner.map_or(Dialect::V30, |owner| owner.grammar.dialect)
    }

    /// The nodes of a file that have a role in the grammar.
    pub fn visits(&self, file: FileId) -> impl Iterator<Item = (Node<'a>, &Visit)> {
        let root = self.root(file);
        self.roles[file.index as usize]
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
