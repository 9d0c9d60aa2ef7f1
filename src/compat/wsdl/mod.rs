//! WSDL compatibility: what goes over the wire must stay as clients know it.
//!
//! Port types and their bindings are paired (`interfaces`), then their `operations`, then the
//! `parts` of each body, header and fault. The elements and types that the parts name go to the
//! comparer for XML Schema. The names of messages, bindings and services are not on the wire.
//! What no step reads is compared as text (`unread`).

mod addresses;
mod apis;
mod comparer;
mod interfaces;
mod operations;
mod pairs;
mod parts;
mod unread;

pub(super) use apis::{
    declared_version, fold_schemas, only_imports, report_lost_schemas, versioned_namespace,
};

use rustc_hash::FxHashSet;

use self::comparer::WsdlComparer;
use super::api::Api;
use super::changes::{Changes, Effect};
use super::xsd;
use crate::model::Model;
use crate::model::wsdl::{Description, WsdlVersion};
use crate::model::xsd::SchemaSet;

/// Those of the files that the user asked about.
pub(super) fn named_descriptions<'m, 'a>(model: &'m Model<'a>) -> Vec<Description<'m, 'a>> {
    let mut descriptions = Vec::new();
    for (index, document) in model.wsdl.all.iter().enumerate() {
        if model.snapshot.file(document.root.file).is_named {
            descriptions.push(model.wsdl.describe(&model.xsd, index));
        }
    }
    descriptions
}

/// Each of `descriptions` is the position of an API, with its old and its new description.
pub(super) fn compare<'m, 'a>(
    base: &'m Model<'a>,
    head: &'m Model<'a>,
    descriptions: &[(usize, &'m Description<'m, 'a>, &'m Description<'m, 'a>)],
    apis: &mut [Api],
    changes: &mut Changes,
) {
    let mut compared = FxHashSet::default();
    for &(api, old, new) in descriptions {
        // A second pair is a file that the API took in, to which the rest of it is not new.
        let is_taken_in = !compared.insert(api);
        apis[api].is_edited |= imported_texts(base, old) != imported_texts(head, new);
        if all_texts(base, old) == all_texts(head, new) {
            continue;
        }
        let mut comparer = WsdlComparer::new(base, head, old, new, apis[api].starts_new_line());
        if old.root().version == WsdlVersion::V2 || new.root().version == WsdlVersion::V2 {
            unread::compare_whole_documents(&mut comparer);
        } else {
            if !is_taken_in {
                unread::compare_top_levels(&mut comparer);
            }
            interfaces::compare(&mut comparer);
        }

        for (entry, operation) in comparer.found {
            if !is_taken_in || matches!(entry.effect, Effect::Finding(_)) {
                changes.add(entry, [api], operation.map(str::to_owned), None);
            }
        }
        for used in &comparer.used {
            for change in xsd::compare_used(base, head, &apis[api], used) {
                changes.add(change.entry, [api], change.roots, change.witness);
            }
        }
    }
}

/// Those of all the WSDL and schema documents that a description is made of.
fn all_texts<'a>(model: &Model<'a>, description: &Description) -> Vec<&'a str> {
    let services = description.documents.iter().map(|it| it.root.file);
    let schemas = description
        .schema_sets
        .iter()
        .flat_map(|set| &set.documents);
    let files = services.chain(schemas.map(|&it| model.xsd.documents[it].file));
    files.map(|file| model.snapshot.file(file).text()).collect()
}

fn imported_texts<'a>(model: &Model<'a>, description: &Description) -> Vec<&'a str> {
    let imported = description.documents[1..].iter();
    imported
        .map(|it| model.snapshot.file(it.root.file).text())
        .collect()
}

/// The schema that a description now imports in place of one that stood inside its file.
pub(super) fn moved_schema<'m, 'a>(
    lost: &SchemaSet<'a>,
    before: &Description<'m, 'a>,
    after: &Description<'m, 'a>,
) -> Option<&'m SchemaSet<'a>> {
    if lost.root.file != before.root().root.file {
        return None;
    }
    let mut sets = after.schema_sets.iter().copied();
    sets.find(|set| set.namespace == lost.namespace && set.root.file != after.root().root.file)
}

/// Whether the definitions of a file that is gone live on in an API, or were only there for it.
pub(super) fn is_absorbed<'a>(
    lost: &Description<'_, 'a>,
    before: &Description<'_, 'a>,
    after: &Description<'_, 'a>,
) -> bool {
    let was_imported = before
        .documents
        .iter()
        .any(|it| it.root == lost.root().root);
    let has_moved = |&(name, _): &_| {
        before.definition("portType", name).is_none()
            && after.definition("portType", name).is_some()
    };
    was_imported || lost.all("portType").iter().any(has_moved)
}
