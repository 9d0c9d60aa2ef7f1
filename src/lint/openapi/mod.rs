//! Rules for OpenAPI documents, for schemas on their own, and for the files that they refer to.

mod advice;
mod ambiguity;
mod branches;
mod descriptions;
mod discriminators;
mod extensibility;
mod fields;
pub(super) mod grammar_only;
mod keywords;
mod links;
mod objects;
mod operations;
mod parameters;
mod paths;
mod references;
mod repeats;
mod schemas;
mod security;
mod servers;
mod swagger;
mod tags;
mod values;
mod versions;

use super::{Context, http};
use crate::diagnostic::{Finding, Rule, Span, did_you_mean};
use crate::model::openapi::{Dialect, Document, DocumentKind, Object};
use crate::syntax::tree::Node;

/// Finding the nearest name is slow, and a file may hold thousands of misses.
const MOST_SUGGESTIONS: usize = 200;
const MOST_CANDIDATES: usize = 1000;

pub(super) fn check(context: &mut Context) {
    let api = &context.model.openapi;
    let Some(document) = api.document_of(context.file.id) else {
        return;
    };
    let mut links = Vec::new();
    for (node, visit) in api.visits(context.file.id) {
        let grammar = api.grammar_at(node);
        if visit.has_reference {
            references::check(context, node, visit, grammar);
        }
        if visit.has_fields {
            fields::check(context, node, visit.object, grammar);
            objects::check(context, node, visit.object, document);
            if visit.object == Object::Link {
                links.push(node);
            }
        }
    }
    links::check(context, &links, document);
    extensibility::check(context);
    descriptions::check(context);
    if document.file == context.file.id && document.kind == DocumentKind::Api {
        check_api(context, document);
    }
}

/// What concerns an API as a whole, in whichever files its paths stand.
fn check_api<'a>(context: &mut Context<'_, 'a>, document: &Document<'a>) {
    let api = &context.model.openapi;
    let paths = paths::of(api, document);
    let operations: Vec<_> = paths
        .iter()
        .flat_map(|&path| api.operations_at(path, document))
        .collect();
    operations::check_ids(context, document);
    paths::check(context, document, &paths, &operations);
    ambiguity::check(context, &operations);
    versions::check(context, document);
    if document.dialect == Dialect::V20 {
        swagger::check(context, document, &operations);
    }
    http::check_operations(context, document, &operations);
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

    /// A finding at a field or list item, as `key: value` if it is short, or else at its key.
    fn at_entry(&self, rule: Rule, node: Node, message: impl Into<String>) -> Finding {
        self.about(rule, node, node.entry_span(), message)
    }

    /// Reports that `node` is not valid OpenAPI.
    fn report_invalid(&mut self, node: Node, span: Span, message: impl Into<String>) {
        self.report(self.about(Rule::InvalidStructure, node, span, message));
    }

    /// Reports a habit of the file's author: all findings with this `habit` are shown as one.
    pub(super) fn report_habit(&mut self, finding: Finding, habit: &str) {
        let cause = format!("{} {habit}", finding.span.file.index);
        self.report(finding.same_cause(cause));
    }

    fn may_suggest(&self) -> bool {
        self.findings.len() < MOST_SUGGESTIONS
    }

    /// "did you mean …?" with the nearest of the `known` names, or else `otherwise`.
    fn suggest<'k>(
        &self,
        name: &str,
        known: impl IntoIterator<Item = &'k str>,
        otherwise: &str,
    ) -> String {
        if self.may_suggest()
            && let Some(suggestion) = did_you_mean(name, known.into_iter().take(MOST_CANDIDATES))
        {
            return suggestion;
        }
        otherwise.to_owned()
    }
}
