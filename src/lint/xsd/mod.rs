//! Rules for XML Schema: first on each document as written, then on the schema set that it roots.

mod ambiguity;
mod breach;
mod constraints;
mod edits;
mod extensibility;
mod form;
mod links;
pub(super) mod namespaces;

use super::Context;
use crate::model::xsd::Schemas;

pub(super) use links::broken_files_of_neighbours;

pub(super) fn check(context: &mut Context) {
    let schemas = &context.model.xsd;
    let file = context.file.id;
    for (index, document) in schemas.documents.iter().enumerate() {
        if document.file == file {
            form::check(context, document, is_read_as_version_1_1(schemas, index));
            links::check(context, document);
            namespaces::check(context, document, index);
            extensibility::check_wildcards(context, document);
        }
    }
    for set in schemas.sets.iter().filter(|set| set.root.file == file) {
        context.findings.extend(set.faults.iter().cloned());
        constraints::check(context, set);
        ambiguity::check(context, set);
        extensibility::check_types(context, set);
    }
}

/// One document that needs XSD 1.1 is enough for all that are loaded with it.
fn is_read_as_version_1_1(schemas: &Schemas, document: usize) -> bool {
    let mut sets = schemas.sets.iter();
    schemas.documents[document].is_version_1_1
        || sets.any(|set| set.is_version_1_1 && set.documents.contains(&document))
}
