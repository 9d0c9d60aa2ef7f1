//! Operations, types and properties without a description.

use crate::diagnostic::{Finding, Rule};
use crate::lint::Context;
use crate::model::openapi::Object;
use crate::syntax::tree::Node;

pub(super) fn check(context: &mut Context) {
    if !context.wants(Rule::DescriptionMissing) {
        return;
    }
    let api = &context.model.openapi;
    for (node, visit) in api.visits(context.file.id) {
        let noun = match (visit.object, node.parent().map_or("", Node::key)) {
            (Object::Operation, _) => "operation",
            (Object::Schema, "schemas" | "definitions") => "type",
            (Object::Schema, "properties") => "property",
            _ => continue,
        };
        // What is only a reference is described, or not, where it is defined.
        let lends_text =
            |part: Node| has_text(part) || noun == "property" && part.get("$ref").is_some();
        if visit.has_reference || has_text(node) || node.each("allOf").any(lends_text) {
            continue;
        }
        let label = api.label(node);
        let message = format!("the {noun} `{label}` has no description");
        context.report(Finding::new(
            Rule::DescriptionMissing,
            node.name_span(),
            label,
            message,
        ));
    }
}

fn has_text(node: Node) -> bool {
    ["description", "summary"]
        .iter()
        .any(|key| !node.text_of(key).trim().is_empty())
}
