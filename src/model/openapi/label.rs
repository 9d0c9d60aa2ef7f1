//! Names a node the way an editor would: `Order/id`, `POST /orders 200/id`.
//!
//! A label is the path to the node with the words of the grammar left out, so that
//! `/components/schemas/Order/properties/id` is `Order/id`. Subjects are made of labels, and so a
//! label must stay as it is from release to release.

use super::grammar::{METHODS, Object};
use super::{Dialect, OpenApi};
use crate::json_schema::vocabulary;
use crate::syntax::tree::Node;

/// Whether the keys of the mapping under `key` are chosen by the author, not by the grammar.
pub fn holds_names(key: &str) -> bool {
    matches!(
        key,
        "schemas"
            | "definitions"
            | "$defs"
            | "properties"
            | "patternProperties"
            | "dependentSchemas"
            | "dependentRequired"
            | "paths"
            | "pathItems"
            | "webhooks"
            | "callbacks"
            | "parameters"
            | "requestBodies"
            | "responses"
            | "headers"
            | "examples"
            | "securitySchemes"
            | "securityDefinitions"
            | "variables"
            | "mapping"
            | "encoding"
    )
}

impl OpenApi<'_> {
    /// Positions in lists are left out, so the label survives insertions.
    pub fn label(&self, node: Node) -> String {
        let path = node.path();
        let is_document = Dialect::of(node.at(0)).is_some();
        // A file that is no whole document may be a mapping of names: `Order: {type: object}`.
        let starts_with_name =
            !is_document && path.first().is_some_and(|top| !is_keyword(top.key()));
        let label = label_of_path(&path, starts_with_name);
        if !label.is_empty() {
            return label;
        }
        match path.first() {
            Some(section) if is_document => section.key().to_owned(),
            _ => self.snapshot.file(node.file).name().to_owned(),
        }
    }

    /// The label for messages. In a file that is one schema, the label does not say of which type
    /// a property is, so the file's name is put before it: `Order/id` in `Order.yaml`.
    pub fn full_label(&self, node: Node) -> String {
        let path = node.path();
        let is_in_root_schema = path.first().is_some_and(|top| {
            vocabulary::is_known(top.key()) && !matches!(top.key(), "$defs" | "definitions")
        });
        if !is_in_root_schema || Dialect::of(node.at(0)).is_some() {
            return self.label(node);
        }
        let file = self.snapshot.file(node.file).name();
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        match label_of_path(&path, false) {
            inner if inner.is_empty() => file.to_owned(),
            inner if inner.starts_with("[]") => format!("{stem}{inner}"),
            inner => format!("{stem}/{inner}"),
        }
    }
}

fn is_keyword(key: &str) -> bool {
    key == "components" || holds_names(key) || Object::Schema.field(key, Dialect::V30).is_some()
}

fn label_of_path(path: &[Node], starts_with_name: bool) -> String {
    let mut operation = String::new();
    let mut names: Vec<&str> = Vec::new();
    let mut is_name = starts_with_name;
    for (depth, step) in path.iter().enumerate() {
        let key = step.key();
        match key {
            // An item of `parameters` has its name inside.
            "" if is_name && depth > 0 => names.extend(step.get("name").map(Node::text)),
            "" => {}
            _ if is_name => names.push(key),
            "requestBody" => names.push("request"),
            "items" => names.push("[]"),
            _ if METHODS.contains(&key) => {
                operation = format!("{} {} ", key.to_uppercase(), names.join(" "));
                names.clear();
            }
            _ => {}
        }
        is_name = !is_name && holds_names(key);
    }
    let label = operation + &names.join("/").replace("/[]", "[]");
    label.trim_end().to_owned()
}
