//! Checks of schemas, and of the structure of the whole document.

use crate::diagnostic::Span;
use crate::ruleset::complaint::{Complaint, Document};
use crate::ruleset::value::Value;
use crate::syntax::tree::Node;

pub fn structure(document: Document) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    for fault in (document.grammar_faults)(document.root.file) {
        let steps = node_at(document.root, fault.span).path();
        complaints.push(Complaint {
            path: steps.into_iter().map(Node::segment).collect(),
            message: fault.message,
        });
    }
    complaints
}

/// The node that a finding is about. A list item shares its span with its first field, and wins.
pub fn node_at(mut node: Node<'_>, span: Span) -> Node<'_> {
    let is_around = |node: &Node| (node.name_span().start..node.span().end).contains(&span.start);
    while node.entry_span() != span
        && let Some(child) = node.children().find(is_around)
    {
        node = child;
    }
    node
}

pub fn ref_siblings(holder: Value) -> Vec<Complaint> {
    let siblings = holder.members().filter(|(name, _)| *name != "$ref");
    siblings
        .map(|(name, _)| {
            Complaint::new(format!("`{name}` is ignored beside `$ref`")).below(&[&name])
        })
        .collect()
}

pub fn typed_enum(schema: Value, document: Document) -> Vec<Complaint> {
    let declared = schema.get("type");
    let mut types = Vec::from_iter(
        declared
            .items()
            .chain([declared])
            .filter_map(Value::as_text),
    );
    if types.is_empty() {
        return Vec::new();
    }
    let flag = if document.formats.has("oas2") {
        "x-nullable"
    } else {
        "nullable"
    };
    if schema.get(flag).is_true() {
        types.push("null");
    }
    let mut complaints = Vec::new();
    for (position, value) in schema.get("enum").items().enumerate() {
        if !types.iter().any(|name| value.is_of_type(name)) {
            let message = format!("{} is not of type {}", value.quoted(), types.join(" or "));
            complaints.push(Complaint::new(message).below(&[&"enum", &position]));
        }
    }
    complaints
}

/// The discriminator of OpenAPI 2 names a property, which must be declared and required.
pub fn discriminator(schema: Value) -> Vec<Complaint> {
    let Value::Text(name) = schema.get("discriminator") else {
        return Vec::new();
    };
    let lacks = |keyword: &str| {
        Complaint::new(format!("`{keyword}` lacks the discriminator `{name}`")).below(&[&keyword])
    };
    let mut complaints = Vec::new();
    if !schema.get("properties").has(name) {
        complaints.push(lacks("properties"));
    }
    if !schema
        .get("required")
        .items()
        .any(|item| item.as_text() == Some(name))
    {
        complaints.push(lacks("required"));
    }
    complaints
}
