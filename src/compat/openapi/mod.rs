//! OpenAPI compatibility. Operations yield the roots of one graph of schema pairs, which all APIs share.

mod graph;
mod messages;
mod operations;
mod security;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::graph::{Owner, Root};
use super::changes::Entry;
use super::{Api, Changes};
use crate::diagnostic::FileId;
use crate::json_schema::compare::{Comparer, Direction, Likeness, Likenesses, Sides, Usage};
use crate::model::Model;
use crate::model::openapi::{Document, OpenApi};
use crate::syntax::tree::Node;

pub(super) fn compare<'a>(
    base: &Model<'a>,
    head: &Model<'a>,
    documents: &[(usize, &Document<'a>, &Document<'a>)],
    apis: &mut [Api],
    changes: &mut Changes,
) {
    let by_key: FxHashMap<&str, FileId> = base
        .snapshot
        .files
        .iter()
        .map(|file| (file.key.as_str(), file.id))
        .collect();
    let mut earlier_files: FxHashMap<FileId, FileId> = head
        .snapshot
        .files
        .iter()
        .filter_map(|file| Some((file.id, *by_key.get(file.key.as_str())?)))
        .collect();
    earlier_files.extend(documents.iter().map(|(_, old, new)| (new.file, old.file)));
    let sides = Sides {
        old: &base.openapi,
        new: &head.openapi,
        earlier_files,
        host: &head.openapi,
    };
    let ((roots, likenesses), reached) = rayon::join(
        || {
            compare_operations(
                &sides,
                [&base.openapi, &head.openapi],
                documents,
                apis,
                changes,
            )
        },
        || reached_by_operations(&base.openapi),
    );
    let edited = Vec::from_iter(
        documents
            .iter()
            .copied()
            .filter(|(api, ..)| apis[*api].is_edited),
    );
    // A library consists of nothing but types, so for it a new one is a change.
    for &(api, old, new) in edited.iter().filter(|(.., new)| is_library(new)) {
        for (_, schema) in named_types(old, new).filter(|(earlier, _)| earlier.is_none()) {
            let message = format!("added the type `{}`", schema.key());
            changes.add(
                Entry::compatible(schema.name_span(), message),
                [api],
                [],
                None,
            );
        }
    }
    let owners = documents
        .iter()
        .map(|(api, _, new)| {
            (
                new.file,
                Owner {
                    api: *api,
                    is_library: is_library(new),
                },
            )
        })
        .collect();
    // These three share next to no pairs, so they are compared side by side.
    let (requests, responses) = roots
        .into_iter()
        .partition(|root| root.usage.direction == Direction::Request);
    let found: Vec<_> = vec![requests, responses, unreached_types(&reached, &edited)]
        .into_par_iter()
        .map(|roots| graph::changes(&Comparer::new(&sides, likenesses.clone()), &roots, &owners))
        .collect();
    for reached in found.into_iter().flatten() {
        changes.add(
            reached.entry,
            reached.apis,
            reached.operations,
            reached.witness,
        );
    }
}

/// Returns the pairs of schemas that the operations use, and what is known by now of which nodes are alike.
fn compare_operations<'a>(
    sides: &Sides<'_, 'a>,
    models: [&OpenApi<'a>; 2],
    documents: &[(usize, &Document<'a>, &Document<'a>)],
    apis: &mut [Api],
    changes: &mut Changes,
) -> (Vec<Root<'a>>, Likenesses<'a>) {
    let comparer = Comparer::new(sides, Likenesses::default());
    let mut roots = Vec::new();
    let has_broken_file = sides
        .old
        .snapshot
        .files
        .iter()
        .chain(&sides.new.snapshot.files)
        .any(|file| file.is_broken());
    for &(api, old, new) in documents {
        apis[api].is_unknown |= has_broken_file
            && [old.root, new.root]
                .iter()
                .any(|&root| sides.of(root).reach([root]).meets_unreadable_file);
        let likeness = |key| {
            old.root
                .get(key)
                .zip(new.root.get(key))
                .map_or(Likeness::Same, |(old, new)| comparer.likeness(old, new))
        };
        let inherits_change = ["paths", "webhooks", "components"]
            .into_iter()
            .any(|key| likeness(key) != Likeness::Same);
        apis[api].is_edited |= inherits_change;
        if apis[api].is_edited {
            operations::compare(
                &comparer,
                models,
                &mut roots,
                changes,
                (api, &apis[api]),
                old,
                new,
            );
        }
    }
    (roots, comparer.into_likenesses())
}

/// Each named schema of the new document, after its namesake in the old one.
fn named_types<'a>(
    old: &Document<'a>,
    new: &Document<'a>,
) -> impl Iterator<Item = (Option<Node<'a>>, Node<'a>)> {
    let [olds, news] = [old, new].map(|document| document.components("schemas", "definitions"));
    news.into_iter()
        .flat_map(Node::children)
        .map(move |schema| (olds.and_then(|olds| olds.get(schema.key())), schema))
}

/// The types that no operation uses, which are compared by name and as requests.
fn unreached_types<'a>(
    reached: &FxHashSet<Node<'a>>,
    documents: &[(usize, &Document<'a>, &Document<'a>)],
) -> Vec<Root<'a>> {
    let mut roots = Vec::new();
    for &(api, old, new) in documents {
        let kept = named_types(old, new).filter_map(|(earlier, schema)| Some([earlier?, schema]));
        roots.extend(
            kept.filter(|[earlier, _]| !reached.contains(earlier))
                .map(|sites| Root {
                    api,
                    operation: String::new(),
                    usage: Usage {
                        direction: Direction::Request,
                        schemas: sites.map(Some),
                        places: sites,
                    },
                }),
        );
    }
    roots
}

fn is_library(document: &Document) -> bool {
    document.paths().next().is_none() && document.root.get("webhooks").is_none()
}

/// With the subtypes that a discriminator maps to, where its schema is used as such and not only extended.
fn reached_by_operations<'a>(api: &OpenApi<'a>) -> FxHashSet<Node<'a>> {
    let operations = api
        .documents
        .iter()
        .flat_map(|document| ["paths", "webhooks"].map(|key| document.root.get(key)))
        .flatten();
    let reached = api.reach(operations).nodes;
    let is_used = |schema: &Node<'a>| {
        let mut sites = api.visits(schema.file).filter(|(site, visit)| {
            visit.has_reference && site.parent().is_none_or(|list| list.key() != "allOf")
        });
        sites.any(|(site, _)| api.resolve(site) == Some(*schema))
    };
    let discriminators = reached
        .iter()
        .filter(|schema| schema.get("discriminator").is_some() && is_used(schema))
        .filter_map(|schema| schema.get("discriminator"));
    let subtypes = api
        .reach(
            discriminators
                .flat_map(|discriminator| api.subtypes(discriminator))
                .map(|(_, subtype)| subtype),
        )
        .nodes;
    reached.into_iter().chain(subtypes).collect()
}
