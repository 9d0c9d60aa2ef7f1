//! Rules for OpenAPI documents and the files that they refer to.

mod descriptions;
mod extensibility;
mod fields;
mod objects;
mod operations;
mod paths;
mod references;
mod security;
mod servers;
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
            objects::check(context, node, visit.object, document);
        }
    }
    extensibility::check(context);
    descriptions::check(context);
    if document.file == context.file.id {
        let operations: Vec<_> = document
            .paths()
            .flat_map(|path| model.openapi.operations_at(path, document))
            .collect();
        operations::check(context, &operations);
        servers::check(context, document);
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

    /// Reports that `node` is not valid OpenAPI.
    fn report_invalid(&mut self, node: Node, span: Span, message: impl Into<String>) {
        self.report(self.about(Rule::InvalidStructure, node, span, message));
    }
}
