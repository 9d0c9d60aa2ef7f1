//! The subtypes of a discriminator: the schemas that a value's tag can select.
//!
//! They are the targets of its `mapping`, and besides either the branches of the choice beside it
//! or, if there is none, the named schemas that extend its schema through `allOf`. A schema that
//! the mapping does not name has its own name as its tag.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sides::is_named;
use crate::json_schema::{Resolver, mapping_targets};
use crate::syntax::tree::Node;

/// The tag that stands for `defaultMapping`.
const ANY_OTHER_TAG: &str = "*";

#[derive(Clone, Copy)]
pub(super) struct Subtype<'a> {
    pub tag: &'a str,
    /// Resolved.
    pub schema: Node<'a>,
    /// The entry of the mapping, unless the tag is only the schema's name.
    pub entry: Option<Node<'a>>,
    /// Whether it is a branch of the choice beside the discriminator.
    pub is_branch: bool,
}

/// For each schema, the entries of a mapping of named schemas that extend it directly.
type Children<'a> = FxHashMap<Node<'a>, Vec<Node<'a>>>;

/// Remembers what it has looked up, for nodes of any side.
#[derive(Default)]
pub struct Hierarchy<'a> {
    /// By discriminator.
    subtypes: RefCell<FxHashMap<Node<'a>, Rc<[Subtype<'a>]>>>,
    /// By mapping of named schemas.
    children: RefCell<FxHashMap<Node<'a>, Children<'a>>>,
}

/// In Swagger the discriminator is nothing but this name.
pub(super) fn tag_property(discriminator: Node<'_>) -> &str {
    let name = discriminator.get("propertyName");
    name.unwrap_or(discriminator).text()
}

impl<'a> Hierarchy<'a> {
    /// Sorted by tag.
    pub(super) fn subtypes(
        &self,
        resolver: &Resolver<'a>,
        discriminator: Node<'a>,
    ) -> Rc<[Subtype<'a>]> {
        if let Some(known) = self.subtypes.borrow().get(&discriminator) {
            return known.clone();
        }
        let found: Rc<[Subtype]> = self.find_subtypes(resolver, discriminator).into();
        self.subtypes
            .borrow_mut()
            .insert(discriminator, found.clone());
        found
    }

    fn find_subtypes(&self, resolver: &Resolver<'a>, discriminator: Node<'a>) -> Vec<Subtype<'a>> {
        let Some(owner) = discriminator.parent() else {
            return Vec::new();
        };
        let mut by_name = named_branches(resolver, owner);
        let branches: FxHashSet<Node> = by_name.iter().map(|(_, schema)| *schema).collect();
        if branches.is_empty() {
            by_name = self.descendants(resolver, discriminator, owner);
        }

        let mut subtypes = Vec::new();
        let mut add = |tag, schema, entry| {
            let is_branch = branches.contains(&schema);
            subtypes.push(Subtype {
                tag,
                schema,
                entry,
                is_branch,
            });
        };
        let mut mapped = FxHashSet::default();
        for entry in mapping_targets(discriminator) {
            if let Some(schema) = resolver
                .mapped_schema(entry)
                .and_then(|it| resolver.resolve(it))
            {
                let is_default = entry.parent() == Some(discriminator);
                let tag = if is_default {
                    ANY_OTHER_TAG
                } else {
                    entry.key()
                };
                add(tag, schema, Some(entry));
                mapped.insert(schema);
            }
        }
        for (name, schema) in by_name {
            if !mapped.contains(&schema) {
                add(name, schema, None);
            }
        }
        subtypes.sort_by_key(|subtype| subtype.tag);
        subtypes
    }

    /// The schemas that extend `ancestor`, directly or not, each with its name. They are sought in
    /// the discriminator's document, and beside its schema.
    pub(super) fn descendants(
        &self,
        resolver: &Resolver<'a>,
        discriminator: Node<'a>,
        ancestor: Node<'a>,
    ) -> Vec<(&'a str, Node<'a>)> {
        let mut mappings = Vec::from_iter(resolver.named_schemas(discriminator.file));
        if let Some(owner) = discriminator.ancestors().skip(1).find(|&it| is_named(it)) {
            mappings.extend(owner.parent());
        }
        let mut children = self.children.borrow_mut();
        let mut descendants = Vec::new();
        let mut seen = FxHashSet::from_iter([ancestor]);
        let mut pending = vec![ancestor];
        while let Some(parent) = pending.pop() {
            for &mapping in &mappings {
                let index = children
                    .entry(mapping)
                    .or_insert_with(|| index_children(resolver, mapping));
                for &entry in index.get(&parent).into_iter().flatten() {
                    if let Some(child) = resolver.resolve(entry)
                        && seen.insert(child)
                    {
                        descendants.push((entry.key(), child));
                        pending.push(child);
                    }
                }
            }
        }
        descendants
    }

    /// The subtypes that a value of `schema` may turn out to be, apart from branches.
    pub(super) fn subtypes_below(
        &self,
        resolver: &Resolver<'a>,
        discriminator: Node<'a>,
        schema: Node<'a>,
    ) -> Vec<Subtype<'a>> {
        let mut below = FxHashSet::default();
        let is_owner = discriminator.parent() == Some(schema);
        if !is_owner {
            let descendants = self.descendants(resolver, discriminator, schema);
            if descendants.is_empty() {
                return Vec::new();
            }
            below.extend(descendants.into_iter().map(|(_, descendant)| descendant));
        }
        let mut subtypes = self.subtypes(resolver, discriminator).to_vec();
        subtypes.retain(|it| {
            !it.is_branch && it.schema != schema && (is_owner || below.contains(&it.schema))
        });
        subtypes
    }

    /// The starts, the targets of all references that lead on from them, and the subtypes that
    /// those stand for. A schema that is only extended never stands for its subtypes.
    pub fn reach(resolver: &Resolver<'a>, mut starts: Vec<Node<'a>>) -> FxHashSet<Node<'a>> {
        let hierarchy = Hierarchy::default();
        let mut reached = FxHashSet::default();
        while !starts.is_empty() {
            reached.extend(resolver.reach(starts).nodes);
            starts = hierarchy.unreached_subtypes(resolver, &reached);
        }
        reached
    }

    fn unreached_subtypes(
        &self,
        resolver: &Resolver<'a>,
        reached: &FxHashSet<Node<'a>>,
    ) -> Vec<Node<'a>> {
        let roots = resolver
            .snapshot
            .files
            .iter()
            .filter_map(|file| resolver.root(file.id));
        let mut used = None;
        let mut unreached = Vec::new();
        for discriminator in roots.flat_map(Node::landmarks) {
            if discriminator.key() != "discriminator"
                || !discriminator.ancestors().any(|it| reached.contains(&it))
            {
                continue;
            }
            let subtypes = self.subtypes(resolver, discriminator);
            if subtypes.iter().all(|it| reached.contains(&it.schema)) {
                continue;
            }
            let used = used.get_or_insert_with(|| used_as_such(resolver, reached));
            let schemas = subtypes
                .iter()
                .map(|it| it.schema)
                .chain(discriminator.parent());
            for schema in schemas.filter(|it| used.contains(it) || !is_named(*it)) {
                let below = self.subtypes_below(resolver, discriminator, schema);
                unreached.extend(below.iter().map(|it| it.schema));
            }
        }
        unreached.retain(|schema| !reached.contains(schema));
        unreached
    }
}

/// The schemas that a choice refers to, each with the name that the reference gives it.
fn named_branches<'a>(resolver: &Resolver<'a>, owner: Node<'a>) -> Vec<(&'a str, Node<'a>)> {
    let branches_of = |schema: Node<'a>| schema.each("oneOf").chain(schema.each("anyOf"));
    let mut named = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<Node> = branches_of(owner).collect();
    while let Some(branch) = pending.pop() {
        let Some(schema) = resolver.resolve(branch).filter(|&it| seen.insert(it)) else {
            continue;
        };
        let is_group = schema.get("properties").is_none()
            && branches_of(schema).any(|inner| resolver.link(inner).is_some());
        if is_group {
            pending.extend(branches_of(schema));
        } else if resolver.link(branch).is_some() {
            named.push((name_in(branch.text_of("$ref")), schema));
        }
    }
    named
}

/// `Book` for `#/components/schemas/Book`, and for `./Book.yaml`.
fn name_in(reference: &str) -> &str {
    let last = reference.rsplit('/').next().unwrap_or(reference);
    match last.rsplit_once('.') {
        Some((stem, _extension)) if !reference.contains("#/") => stem,
        _ => last,
    }
}

fn index_children<'a>(resolver: &Resolver<'a>, mapping: Node<'a>) -> Children<'a> {
    let mut children = Children::default();
    for entry in mapping.children() {
        let Some(schema) = resolver.resolve(entry) else {
            continue;
        };
        // From 2019-09 on, a `$ref` with keywords beside it extends its target too.
        for parent in schema.each("allOf").chain(resolver.target(schema)) {
            if let Some(parent) = resolver.resolve(parent) {
                children.entry(parent).or_default().push(entry);
            }
        }
    }
    children
}

/// The schemas that the reached nodes refer to other than by extending them.
fn used_as_such<'a>(resolver: &Resolver<'a>, reached: &FxHashSet<Node<'a>>) -> FxHashSet<Node<'a>> {
    let mut used = FxHashSet::default();
    for node in reached.iter().flat_map(|node| node.descendants()) {
        if node.key() == "$ref"
            && let Some(reference) = node.parent()
            && !is_extension(reference)
        {
            used.extend(
                resolver
                    .target(reference)
                    .and_then(|it| resolver.resolve(it)),
            );
        }
    }
    used
}

/// An unnamed `allOf` without properties only wraps its reference, to make it nullable for example.
fn is_extension(reference: Node) -> bool {
    let list = reference.parent().filter(|list| list.key() == "allOf");
    let Some(schema) = list.and_then(Node::parent) else {
        return is_named(reference) && reference.get("properties").is_some();
    };
    is_named(schema) || schema.get("properties").is_some()
}
