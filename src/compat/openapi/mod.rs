//! Compares OpenAPI documents, and JSON schemas that stand on their own.
//!
//! First each edited API is walked from its operations down to their schemas (`operations`,
//! `requests`, `responses`, `security`), and `fields` sees to it that no field goes unread. The
//! schemas are only noted on the way. They are compared afterwards, all together (`schemas`), so
//! that a type which many APIs share is compared once.

mod components;
mod encodings;
mod excuses;
mod fields;
mod forms;
mod lifecycle;
mod matching;
mod media;
mod media_types;
mod notifications;
mod operations;
mod parameters;
mod paths;
mod repairs;
mod requests;
mod requiredness;
mod responses;
mod schemas;
mod security;
mod serialisation;
mod servers;
mod spread;
mod unfollowed;
mod urls;
mod walk;

use rustc_hash::FxHashMap;

pub(super) use self::excuses::Excuses;
use self::schemas::{Owner, Setting};
use self::walk::{Edition, Harvest, Walk};
use super::api::Api;
use super::changes::Changes;
use crate::diagnostic::FileId;
use crate::json_schema::compare::{Comparer, Likeness, Likenesses, Sides};
use crate::model::Model;
use crate::model::openapi::{Document, DocumentKind, Object};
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
        host: head,
    };
    mark_unknown(&sides, documents, apis);
    let excuses = Excuses::new(&base.openapi);
    let mut harvest = Harvest {
        changes,
        usages: Vec::new(),
    };
    let editions = |old, new| [Edition::new(base, old), Edition::new(head, new)];

    let walk_apis = || {
        let comparer = Comparer::new(&sides, Likenesses::default());
        for &(position, old, new) in documents {
            let api = &mut apis[position];
            api.is_edited |= reaches_edit(&comparer, old, new);
            if api.is_edited && new.kind != DocumentKind::Schema {
                let editions = editions(old, new);
                let mut walk = Walk::new(&comparer, &excuses, position, editions, &mut harvest);
                compare_document(&mut walk, api);
            }
        }
        comparer.into_likenesses()
    };
    let (likenesses, reached) = rayon::join(walk_apis, || components::reached(&base.openapi));

    let comparer = Comparer::new(&sides, likenesses);
    let mut owners = FxHashMap::default();
    for &(api, old, new) in documents {
        let is_library = components::is_library(&head.openapi, new);
        owners.insert(new.file, Owner { api, is_library });
        if apis[api].is_edited {
            let mut walk = Walk::new(&comparer, &excuses, api, editions(old, new), &mut harvest);
            components::compare(&mut walk, &reached);
        }
    }

    let setting = Setting {
        base: &base.openapi,
        sides: &sides,
        excuses: &excuses,
        owners,
    };
    schemas::compare(
        &setting,
        &comparer.into_likenesses(),
        harvest.usages,
        changes,
    );
}

fn compare_document(walk: &mut Walk, api: &Api) {
    let (old, new) = (walk.old.document.root, walk.new.document.root);
    fields::compare(walk, Object::Root, "the document", [old, new]);
    if let (Some(was), Some(now)) = (old.get("info"), new.get("info")) {
        fields::compare_marks(walk, "the API", was, now);
    }
    if let (Some(was), Some(now)) = (old.get("components"), new.get("components")) {
        fields::compare(walk, Object::Components, "`components`", [was, now]);
    }
    security::compare_definitions(walk);
    paths::compare(walk, api);
    operations::compare_webhooks(walk);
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

/// Whether anything differs in or behind the sections that can refer to other files.
fn reaches_edit<'a>(comparer: &Comparer<'_, 'a>, old: &Document<'a>, new: &Document<'a>) -> bool {
    if new.kind == DocumentKind::Schema {
        return comparer.likeness(old.root, new.root) != Likeness::Same;
    }
    let differs = |section: &&str| match (old.root.get(section), new.root.get(section)) {
        (Some(was), Some(now)) => comparer.likeness(was, now) != Likeness::Same,
        _ => false,
    };
    const OF_OPENAPI: [&str; 3] = ["paths", "webhooks", "components"];
    const OF_SWAGGER: [&str; 4] = [
        "definitions",
        "parameters",
        "responses",
        "securityDefinitions",
    ];
    OF_OPENAPI.iter().chain(&OF_SWAGGER).any(differs)
}
