//! Rules for OpenAPI documents and the files that they refer to.

mod paths;
mod references;
mod schemas;
mod structure;
mod versions;

use super::{Context, http};
use crate::diagnostic::{Finding, Rule, Span};
use crate::syntax::tree::Node;

pub(super) fn check(context: &mut Context) {
    let model = context.model;
    let Some(document) = model.openapi.document_of(context.file.id) else {
        return;
    };
    for (node, visit) in model.openapi.visits(context.file.id) {
        if visit.has_reference {
            references::check(context, node, visit);
        }
        if visit.has_fields {
            structure::check(context, node, visit.object, document);
        }
    }
    schemas::check(context);
    if document.file == context.file.id {
        let operations: Vec<_> = document
            .paths()
            .flat_map(|path| model.openapi.operations_at(path, document))
            .collect();
        structure::check_operations(context, &operations);
        paths::check(context, document, &operations);
        versions::check(context, document);
        http::check_operations(context, document, &operations);
    }
}

impl Context<'_, '_> {
    /// A finding whose subject is the label of `node`.
    pub(super) fn about(
        &self,
        rule: Rule,
        node: Node,
        span: Span,
        message: impl Into<String>,
    ) -> Finding {
        Finding::new(rule, span, self.model.openapi.label(node), message)
    }
}
