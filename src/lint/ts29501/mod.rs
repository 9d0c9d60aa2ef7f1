//! The conventions that 3GPP TS 29.501 sets for OpenAPI files.
//!
//! They run on every file of a Release, so each check looks at a node that the model has already
//! found, and allocates only when it has something to report.

mod data_types;
mod document;
mod finding;
mod names;
mod operations;
mod references;
mod security;
mod whitespace;

use super::Context;
use crate::diagnostic::Profile;
use crate::model::openapi::{Document, DocumentKind, Object};
use crate::versioning::has_document_version;

pub(super) fn check(context: &mut Context) {
    let api = &context.model.openapi;
    let Some(document) = api.document_of(context.file.id) else {
        return;
    };
    if !applies(context, document) {
        return;
    }
    whitespace::check(context);
    if document.file == context.file.id && document.kind == DocumentKind::Api {
        document::check(context, document);
        security::check_document(context, document);
    }
    for (node, visit) in api.visits(context.file.id) {
        if visit.has_reference {
            references::check(context, node, visit);
        }
        if !visit.has_fields {
            continue;
        }
        match visit.object {
            Object::Schema => data_types::check(context, node),
            Object::Paths => operations::check_paths(context, node),
            Object::Operation => {
                operations::check(context, node);
                security::check_operation(context, node, document);
            }
            Object::Parameter => operations::check_parameter(context, node),
            Object::Response => operations::check_response(context, node),
            _ => {}
        }
    }
}

/// The 28 series has conventions of its own. And a file gets the profile as soon as it mentions
/// 3GPP, but is held to these only if the user chose the profile, or it looks like one of 3GPP's.
fn applies(context: &Context, document: &Document) -> bool {
    if context.profile != Profile::ThreeGpp || has_document_version(context.model, document.file) {
        return false;
    }
    let was_chosen = document.profile != Profile::ThreeGpp;
    let name = context.model.snapshot.file(document.file).name();
    let mut servers = document.root.each("servers");
    was_chosen
        || document::number_in_file_name(name).is_some()
        || document::number_in_docs(document).is_some()
        || servers.any(|server| server.text_of("url").starts_with(document::API_ROOT))
}
