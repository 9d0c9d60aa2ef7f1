//! The named types that no operation reaches. Who uses them is not known, so they are compared by
//! name, and as requests.

use rustc_hash::FxHashSet;

use super::schemas::ApiUsage;
use crate::compat::changes::{Changes, Entry};
use crate::json_schema::compare::{Carrier, Direction, Usage};
use crate::model::openapi::{Document, OpenApi};
use crate::syntax::tree::Node;

/// A document that has only definitions for others to refer to.
pub(super) fn is_library(document: &Document) -> bool {
    document.paths().next().is_none() && document.root.get("webhooks").is_none()
}

/// The targets of all references that lead on from an operation, and the subtypes of those.
pub(super) fn reached_by_operations<'a>(model: &OpenApi<'a>) -> FxHashSet<Node<'a>> {
    let mut sections = Vec::new();
    for document in &model.documents {
        sections.extend(document.root.get("paths"));
        sections.extend(document.root.get("webhooks"));
    }
    let mut reached = model.reach(sections).nodes;

    let mut subtypes = Vec::new();
    for &schema in &reached {
        if let Some(discriminator) = schema.get("discriminator")
            && is_used_as_such(model, schema)
        {
            let mapping = model.subtypes(discriminator);
            subtypes.extend(mapping.into_iter().map(|(_, subtype)| subtype));
        }
    }
    reached.extend(model.reach(subtypes).nodes);
    reached.into_iter().collect()
}

/// A schema that is only extended, through `allOf`, never stands for its subtypes.
fn is_used_as_such<'a>(model: &OpenApi<'a>, schema: Node<'a>) -> bool {
    model.visits(schema.file).any(|(site, visit)| {
        let extends = || site.parent().is_some_and(|list| list.key() == "allOf");
        visit.has_reference && !extends() && model.resolve(site) == Some(schema)
    })
}

/// Each named schema of the new document, after its namesake in the old one.
fn named_types<'a>(
    old: &Document<'a>,
    new: &Document<'a>,
) -> impl Iterator<Item = (Option<Node<'a>>, Node<'a>)> {
    let [olds, news] = [old, new].map(|document| document.components("schemas", "definitions"));
    let namesake = move |schema: Node| olds?.get(schema.key());
    let schemas = news.into_iter().flat_map(Node::children);
    schemas.map(move |schema| (namesake(schema), schema))
}

pub(super) fn unreached_types<'a>(
    api: usize,
    old: &Document<'a>,
    new: &Document<'a>,
    reached: &FxHashSet<Node<'a>>,
) -> Vec<ApiUsage<'a>> {
    let mut usages = Vec::new();
    for (was, now) in named_types(old, new) {
        if let Some(was) = was
            && !reached.contains(&was)
        {
            usages.push(ApiUsage {
                api,
                operation: String::new(),
                usage: Usage {
                    direction: Direction::Request,
                    carrier: Carrier::Json,
                    schemas: [Some(was), Some(now)],
                    places: [was, now],
                },
            });
        }
    }
    usages
}

/// A library consists of nothing but types, so for it a new one is a change.
pub(super) fn list_added_types<'a>(
    api: usize,
    old: &Document<'a>,
    new: &Document<'a>,
    changes: &mut Changes,
) {
    for (was, now) in named_types(old, new) {
        if was.is_none() {
            let message = format!("added the type `{}`", now.key());
            changes.add(Entry::compatible(now.name_span(), message), [api], [], None);
        }
    }
}
