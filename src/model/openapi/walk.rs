//! Gives nodes their roles by walking the grammar down from the root of each document.
//!
//! A key means nothing by itself: under `properties`, `example` is the name of a property, and
//! under `example`, `$ref` is data. What only references reach, such as a file of schemas or a
//! definition under an `x-` key, takes its role from the first reference to it.

use rayon::prelude::*;

use super::document::{Document, DocumentKind};
use super::grammar::{Grammar, Holds, Object};
use crate::json_schema::{Draft, Link, Resolver, mapping_targets};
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
    pub owner: Option<Owner>,
    pub visits: Vec<Visit>,
    /// Per node of the file.
    by_node: Vec<Option<Role>>,
    /// How many of the visits have had their references followed.
    followed: usize,
}

/// The document in a file, or else the first one that refers to the file.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    /// The index of the document's file.
    pub file: usize,
    /// The grammar of the owned file.
    pub grammar: Grammar,
}

#[derive(Clone, Copy)]
enum Role {
    /// Reached from the root of its file.
    Placed(Object),
    /// Reached only from a reference.
    Referred(Object),
}

/// A reference whose target has no role yet.
struct Lead<'a> {
    target: Node<'a>,
    object: Object,
    owner: Owner,
}

/// The roles in each file of the snapshot. `documents` has an entry for each file too.
pub(super) fn assign_roles(resolver: &Resolver, documents: &[Option<Document>]) -> Vec<Roles> {
    let mut roles: Vec<Roles> = documents.iter().map(|_| Roles::default()).collect();
    // A schema file stands on its own only if no API has reached it.
    for is_turn_of_apis in [true, false] {
        roles.par_iter_mut().enumerate().for_each(|(file, roles)| {
            if let Some(document) = &documents[file]
                && (document.kind == DocumentKind::Api) == is_turn_of_apis
                && roles.owner.is_none()
            {
                let grammar = document.grammar();
                roles.owner = Some(Owner { file, grammar });
                roles.walk_document(document, grammar);
            }
        });
        follow_references(&mut roles, resolver, documents);
    }
    roles
}

fn follow_references(roles: &mut [Roles], resolver: &Resolver, documents: &[Option<Document>]) {
    loop {
        let leads: Vec<Lead> = (0..roles.len())
            .into_par_iter()
            .flat_map_iter(|file| leads_in(file, roles, resolver))
            .collect();
        for roles in roles.iter_mut() {
            roles.followed = roles.visits.len();
        }
        if leads.is_empty() {
            return;
        }
        for lead in leads {
            follow(lead, roles, resolver, documents);
        }
    }
}

fn leads_in<'a>(file: usize, roles: &[Roles], resolver: &Resolver<'a>) -> Vec<Lead<'a>> {
    let own = &roles[file];
    let root = resolver.root(resolver.snapshot.files[file].id);
    let (Some(root), Some(owner)) = (root, own.owner) else {
        return Vec::new();
    };
    let mut leads = Vec::new();
    let mut add = |link: Option<Link>, object: Object| {
        if let Some(Link::To { next, .. }) = link
            && !roles[next.0.index as usize].has_visited(next.1)
            && let Some(target) = resolver.node(next)
        {
            leads.push(Lead {
                target,
                object,
                owner,
            });
        }
    };
    for visit in &own.visits[own.followed..] {
        let node = root.at(visit.node);
        if visit.has_reference {
            add(resolver.link(node), visit.object);
        } else if visit.object == Object::Discriminator {
            for target in mapping_targets(node) {
                add(resolver.other_link(target), Object::Schema);
            }
        }
    }
    leads
}

/// A chain of plain references is followed at once; a round for each step takes quadratic time.
fn follow(lead: Lead, roles: &mut [Roles], resolver: &Resolver, documents: &[Option<Document>]) {
    let mut next = Some(lead.target);
    while let Some(target) = next {
        let file = target.file.index as usize;
        let roles = &mut roles[file];
        let grammar = roles.adopt(lead.owner, documents[file].as_ref());
        if roles.has_visited(target.index) {
            return;
        }
        Walk::start(roles, grammar, target, Role::Referred).object(target, lead.object);
        next = resolver.target(target);
    }
}

impl Roles {
    fn has_visited(&self, node: u32) -> bool {
        self.by_node.get(node as usize).is_some_and(Option::is_some)
    }

    pub fn placed_role(&self, node: u32) -> Option<Object> {
        match self.by_node.get(node as usize)? {
            Some(Role::Placed(object)) => Some(*object),
            _ => None,
        }
    }

    pub fn any_role(&self, node: u32) -> Option<Object> {
        let (Role::Placed(object) | Role::Referred(object)) =
            (*self.by_node.get(node as usize)?)?;
        Some(object)
    }

    /// Gives the file to `referrer` unless it has an owner. `own` is what it would be by itself.
    fn adopt(&mut self, referrer: Owner, own: Option<&Document>) -> Grammar {
        if let Some(owner) = self.owner {
            return owner.grammar;
        }
        let mut owner = referrer;
        if let Some(document) = own {
            if document.kind == DocumentKind::Schema {
                owner.grammar.draft = document.draft;
            }
            self.walk_document(document, owner.grammar);
        }
        self.owner = Some(owner);
        owner.grammar
    }

    fn walk_document(&mut self, document: &Document, grammar: Grammar) {
        let root = document.root;
        let mut walk = Walk::start(self, grammar, root, Role::Placed);
        match document.kind {
            DocumentKind::Api => walk.object(root, Object::Root),
            DocumentKind::Schema => walk.object(root, Object::Schema),
            DocumentKind::Components => walk.fields(root, Object::Root),
        }
    }
}

/// One descent from a root, or from the target of a reference.
struct Walk<'r> {
    roles: &'r mut Roles,
    grammar: Grammar,
    role: fn(Object) -> Role,
}

impl<'r> Walk<'r> {
    fn start(roles: &'r mut Roles, grammar: Grammar, node: Node, role: fn(Object) -> Role) -> Self {
        roles.by_node.resize(node.at(0).subtree().len(), None);
        Walk {
            roles,
            grammar,
            role,
        }
    }

    fn object(&mut self, node: Node, object: Object) {
        if !node.is_map() || self.roles.has_visited(node.index) {
            return;
        }
        self.roles.by_node[node.index as usize] = Some((self.role)(object));
        let outer_draft = self.grammar.draft;
        if object == Object::Schema && outer_draft.is_json_schema() {
            self.grammar.draft = Draft::declared_by(node).unwrap_or(outer_draft);
        }
        self.visit(node, object);
        self.grammar.draft = outer_draft;
    }

    fn visit(&mut self, node: Node, object: Object) {
        let has_reference = object != Object::Root && node.reference().is_some();
        let has_fields = !has_reference || self.grammar.reads_beside_reference(object);
        self.roles.visits.push(Visit {
            node: node.index,
            object,
            has_reference,
            has_fields,
        });
        if has_fields {
            self.fields(node, object);
        } else if object == Object::Schema && self.grammar.draft.is_json_schema() {
            // A root often is a reference to one of the definitions beside it.
            for definition in node.each("definitions") {
                self.object(definition, Object::Schema);
            }
        }
    }

    fn fields(&mut self, node: Node, object: Object) {
        for field in node.children() {
            if (field.is_map() || field.is_list())
                && let Some(holds) = self.grammar.field(object, field.key())
            {
                self.field(field, holds);
            }
        }
    }

    fn field(&mut self, field: Node, holds: Holds) {
        let entries = match holds {
            Holds::One(object) => return self.object(field, object),
            Holds::SchemaOrFlag | Holds::SchemaOrList if field.is_map() => {
                return self.object(field, Object::Schema);
            }
            Holds::SchemaOrList | Holds::Dependencies => Object::Schema,
            Holds::ListOf(object) if field.is_list() => object,
            Holds::MapOf(object) if field.is_map() => object,
            _ => return,
        };
        for entry in field.children() {
            self.object(entry, entries);
        }
    }
}
