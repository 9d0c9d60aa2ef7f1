//! Compares OpenAPI documents.
//!
//! First each edited API is walked from its operations down to their schemas (`operations`,
//! `requests`, `responses`, `security`). The schemas are only noted on the way. They are compared
//! afterwards, all together (`schemas`), so that a type which many APIs share is compared once.

mod components;
mod matching;
mod media;
mod operations;
mod parameters;
mod requests;
mod requiredness;
mod responses;
mod schemas;
mod security;
mod serialisation;
mod urls;
mod walk;

use rustc_hash::FxHashMap;

use self::schemas::{ApiUsage, Owner};
use self::walk::{Edition, Walk};
use super::api::Api;
use super::changes::Changes;
use crate::diagnostic::FileId;
use crate::json_schema::compare::{Comparer, Likeness, Likenesses, Sides};
use crate::model::Model;
use crate::model::openapi::Document;
use crate::snapshot::File;

/// The position of an API, with its old and its new document.
type DocumentPair<'m, 'a> = (usize, &'m Document<'a>, &'m Document<'a>);

pub(super) fn compare<'a>(
    base: &Model<'a>,
    head: &Model<'a>,
    documents: &[DocumentPair<'_, 'a>],
    apis: &mut [Api],
    changes: &mut Changes,
) {
    let sides = Sides {
        old: &base.openapi,
        new: &head.openapi,
        earlier_files: earlier_files(base, head, documents),
        host: &head.openapi,
    };
    mark_unknown(&sides, documents, apis);
    let ((mut usages, likenesses), reached) = rayon::join(
        || walk_documents([base, head], &sides, documents, apis, changes),
        || components::reached_by_operations(&base.openapi),
    );

    let mut owners = FxHashMap::default();
    for &(api, old, new) in documents {
        let is_library = components::is_library(new);
        owners.insert(new.file, Owner { api, is_library });
        if apis[api].is_edited {
            usages.extend(components::unreached_types(api, old, new, &reached));
            if is_library {
                components::list_added_types(api, old, new, changes);
            }
        }
    }
    schemas::compare(&sides, &likenesses, usages, &owners, changes);
}

/// For each file of the head the file of the base that it was: its partner, or else its namesake.
fn earlier_files(
    base: &Model,
    head: &Model,
    documents: &[DocumentPair],
) -> FxHashMap<FileId, FileId> {
    let old_files = base.snapshot.files.iter();
    let by_key: FxHashMap<&str, FileId> = old_files.map(|it| (it.key.as_str(), it.id)).collect();
    let mut earlier = FxHashMap::default();
    for file in &head.snapshot.files {
        if let Some(&namesake) = by_key.get(file.key.as_str()) {
            earlier.insert(file.id, namesake);
        }
    }
    earlier.extend(documents.iter().map(|(_, old, new)| (new.file, old.file)));
    earlier
}

/// Marks the APIs that need a file which cannot be read.
fn mark_unknown<'a>(sides: &Sides<'_, 'a>, documents: &[DocumentPair<'_, 'a>], apis: &mut [Api]) {
    let (old_files, new_files) = (&sides.old.snapshot.files, &sides.new.snapshot.files);
    if !old_files.iter().chain(new_files).any(File::is_broken) {
        return;
    }
    for &(api, old, new) in documents {
        apis[api].is_unknown |= sides.old.reach([old.root]).meets_unreadable_file
            || sides.new.reach([new.root]).meets_unreadable_file;
    }
}

/// Returns the schemas that the operations use, and what is known by now of which nodes are alike.
fn walk_documents<'a>(
    [base, head]: [&Model<'a>; 2],
    sides: &Sides<'_, 'a>,
    documents: &[DocumentPair<'_, 'a>],
    apis: &mut [Api],
    changes: &mut Changes,
) -> (Vec<ApiUsage<'a>>, Likenesses<'a>) {
    let comparer = Comparer::new(sides, Likenesses::default());
    let mut usages = Vec::new();
    for &(position, old, new) in documents {
        let api = &mut apis[position];
        api.is_edited |= reaches_edit(&comparer, old, new);
        if api.is_edited {
            let editions = [(base, old), (head, new)].map(|(side, document)| Edition {
                model: &side.openapi,
                document,
            });
            let mut walk = Walk::new(&comparer, position, editions, changes, &mut usages);
            operations::compare(&mut walk, api);
        }
    }
    (usages, comparer.into_likenesses())
}

/// Whether anything differs in or behind the sections that can refer to other files.
fn reaches_edit<'a>(comparer: &Comparer<'_, 'a>, old: &Document<'a>, new: &Document<'a>) -> bool {
    let differs = |section| match (old.root.get(section), new.root.get(section)) {
        (Some(was), Some(now)) => comparer.likeness(was, now) != Likeness::Same,
        _ => false,
    };
    ["paths", "webhooks", "components"].into_iter().any(differs)
}
