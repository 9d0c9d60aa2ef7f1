//! Swagger 2.0 and OpenAPI 3.x as one model: the trees of the files, with each node's role
//! and each `$ref` linked.

mod dialect;
mod document;
pub mod grammar;
mod label;
mod operation;
mod walk;

pub use dialect::Dialect;
pub use document::{Document, FRAGMENT, Server};
pub use grammar::Object;
pub use label::holds_names;
pub use operation::{Media, Operation, Parameter, Response};
pub use walk::Visit;

use rayon::prelude::*;

use crate::diagnostic::FileId;
use crate::json_schema::{Embedding, Resolver};
use crate::snapshot::{File, Snapshot};
use crate::syntax::tree::Node;

pub struct OpenApi<'a> {
    pub resolver: Resolver<'a>,
    pub documents: Vec<Document<'a>>,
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
        let documents: Vec<_> = snapshot.files.par_iter().filter_map(document).collect();
        let roles = walk::assign_roles(&resolver, &documents);
        let embedding = |roles: &walk::Roles| match roles.document {
            Some(index) => documents[index].embedding(),
            None => Embedding::default(),
        };
        resolver.embed(roles.iter().map(embedding).collect());
        OpenApi {
            resolver,
            documents,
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

    pub fn document_of(&self, file: FileId) -> Option<&Document<'a>> {
        self.roles[file.index as usize]
            .document
            .map(|index| &self.documents[index])
    }

    pub fn dialect(&self, file: FileId) -> Dialect {
        self.document_of(file)
            .map_or(Dialect::V30, |document| document.dialect)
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
