//! Checks of schemas, and of the structure of the whole document.

use crate::diagnostic::{Rule, Span};
use crate::ruleset::complaint::{Complaint, Document};
use crate::ruleset::value::{Value, keyed_children};
use crate::syntax::tree::Node;

/// What `invalid-structure` found in the document's own file.
pub fn structure(root: Value, document: Document) -> Vec<Complaint> {
    let Some((root, _)) = root.collection() else {
        return Vec::new();
    };
    let mut complaints = Vec::new();
    for finding in document.built_in {
        if finding.rule == Rule::InvalidStructure && finding.span.file == root.file {
            complaints.push(Complaint {
                path: path_to(root, finding.span),
                message: finding.message.clone(),
            });
        }
    }
    complaints
}

/// The path of the innermost node that is written around the start of `span`.
fn path_to(mut node: Node, span: Span) -> Vec<String> {
    let is_around = |node: Node| (node.name_span().start..node.span().end).contains(&span.start);
    let mut path = Vec::new();
    while let Some((key, child)) = keyed_children(node).find(|(_, child)| is_around(*child)) {
        path.push(key.to_string());
        node = child;
    }
    path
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
