//! Gives nodes their roles by walking the grammar down from the root of each document.
//!
//! A key means nothing by itself: under `properties`, `example` is the name of a property, and
//! under `example`, `$ref` is data. What only references reach, such as a file of schemas or a
//! definition under an `x-` key, takes its role from the first reference to it.

use rayon::prelude::*;

use super::dialect::Dialect;
use super::document::Document;
use super::grammar::{Holds, Object};
use crate::json_schema::{Link, Resolver};
use crate::syntax::tree::Node;

/// A mapping that has a role.
pub struct Visit {
    pub(super) node: u32,
    pub object: Object,
    pub has_reference: bool,
    /// False for a mapping whose other keys are ignored because of its `$ref`.
    pub has_fields: bool,
}

/// The roles in one file.
#[derive(Default)]
pub(super) struct Roles {
    /// The document in this file, or else the first one that refers to it.
    pub document: Option<usize>,
    pub visits: Vec<Visit>,
    /// Per node of the file.
    is_visited: Vec<bool>,
    /// How many of the visits have had their reference followed.
    followed: usize,
}

/// A reference whose target has no role yet.
struct Lead {
    link: Link,
    object: Object,
    document: usize,
}

/// The roles in each file of the snapshot.
pub(super) fn assign_roles(resolver: &Resolver, documents: &[Document]) -> Vec<Roles> {
    let files = &resolver.snapshot.files;
    let mut roles: Vec<Roles> = files.iter().map(|_| Roles::default()).collect();
    for (index, document) in documents.iter().enumerate() {
        roles[document.file.index as usize].document = Some(index);
    }
    roles.par_iter_mut().for_each(|roles| {
        if let Some(index) = roles.document {
            let document = &documents[index];
            roles.start(document.root, Object::Root, document.dialect);
        }
    });
    loop {
        let leads: Vec<Lead> = (0..files.len())
            .into_par_iter()
            .flat_map_iter(|file| leads_in(file, &roles, resolver))
            .collect();
        if leads.is_empty() {
            return roles;
        }
        for roles in &mut roles {
            roles.followed = roles.visits.len();
        }
        for lead in leads {
            follow(lead, &mut roles, resolver, documents);
        }
    }
}

fn leads_in(file: usize, roles: &[Roles], resolver: &Resolver) -> Vec<Lead> {
    let own = &roles[file];
    let root = resolver.root(resolver.snapshot.files[file].id);
    let (Some(root), Some(document)) = (root, own.document) else {
        return Vec::new();
    };
    let mut leads = Vec::new();
    for visit in &own.visits[own.followed..] {
        if visit.has_reference
            && let Some(link) = resolver.link(root.at(visit.node))
            && let Link::To { next, .. } = link
            && !roles[next.0.index as usize].has_visited(next.1)
        {
            leads.push(Lead {
                link,
                object: visit.object,
                document,
            });
        }
    }
    leads
}

/// A chain of plain references is followed at once; a round for each step takes quadratic time.
fn follow(lead: Lead, roles: &mut [Roles], resolver: &Resolver, documents: &[Document]) {
    let mut link = Some(lead.link);
    while let Some(Link::To { next, .. }) = link
        && let Some(target) = resolver.node(next)
    {
        let roles = &mut roles[target.file.index as usize];
        let document = *roles.document.get_or_insert(lead.document);
        if roles.has_visited(target.index) {
            return;
        }
        roles.start(target, lead.object, documents[document].dialect);
        link = resolver.link(target);
    }
}

impl Roles {
    fn has_visited(&self, node: u32) -> bool {
        self.is_visited.get(node as usize) == Some(&true)
    }

    fn start(&mut self, node: Node, object: Object, dialect: Dialect) {
        self.is_visited.resize(node.at(0).subtree().len(), false);
        self.walk(node, object, dialect);
    }

    fn walk(&mut self, node: Node, object: Object, dialect: Dialect) {
        if !node.is_map() || self.has_visited(node.index) {
            return;
        }
        self.is_visited[node.index as usize] = true;
        let has_reference = object != Object::Root && node.get("$ref").is_some();
        let has_fields = !has_reference || object.reads_beside_reference(dialect);
        self.visits.push(Visit {
            node: node.index,
            object,
            has_reference,
            has_fields,
        });
        if !has_fields {
            return;
        }
        for field in node.children() {
            if (field.is_map() || field.is_list())
                && let Some(holds) = object.field(field.key(), dialect)
            {
                self.walk_field(field, holds, dialect);
            }
        }
    }

    fn walk_field(&mut self, field: Node, holds: Holds, dialect: Dialect) {
        let entries = match holds {
            Holds::One(object) => return self.walk(field, object, dialect),
            Holds::SchemaOrFlag | Holds::SchemaOrList if field.is_map() => {
                return self.walk(field, Object::Schema, dialect);
            }
            Holds::SchemaOrList => Object::Schema,
            Holds::ListOf(object) if field.is_list() => object,
            Holds::MapOf(object) if field.is_map() => object,
            _ => return,
        };
        for entry in field.children() {
            self.walk(entry, entries, dialect);
        }
    }
}
