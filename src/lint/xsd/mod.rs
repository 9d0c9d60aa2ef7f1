//! Rules for XML Schema: first on each document as written, then on the schema set that it roots.

mod ambiguity;
mod edits;
mod extensibility;
mod links;
pub(super) mod namespaces;
mod structure;

use super::Context;
use crate::diagnostic::{Finding, Rule, Span};
use crate::model::xsd::Place;

pub(super) fn check(context: &mut Context) {
    let (schemas, file) = (&context.model.xsd, context.file.id);
    for (index, document) in schemas
        .documents
        .iter()
        .enumerate()
        .filter(|(_, document)| document.file == file)
    {
        structure::check(context, document);
        links::check(context, document);
        namespaces::check(context, document, index);
        extensibility::check_wildcards(context, document);
    }
    for set in schemas.sets.iter().filter(|set| set.root.file == file) {
        context.findings.extend(set.faults.iter().cloned());
        ambiguity::check(context, set);
        extensibility::check_types(context, set);
    }
}

impl Context<'_, '_> {
    /// A finding whose subject is the label of `place`.
    fn at(&self, rule: Rule, place: Place, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(rule, span, place.label(self.model.snapshot), message)
    }
}
