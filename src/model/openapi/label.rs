//! Names a node the way an editor would: `Order/id`, `POST /orders 200/id`.

use super::grammar::{METHODS, Object};
use super::{Dialect, OpenApi};
use crate::syntax::tree::Node;

/// Whether the keys of the mapping under `key` are chosen by the author rather than by the grammar.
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
        let is_fragment = Dialect::of(node.at(0)).is_none();
        let is_keyword = |key| {
            key == "components"
                || holds_names(key)
                || Object::Schema.field(key, Dialect::V30).is_some()
        };
        let (mut operation, mut names) = (String::new(), Vec::<&str>::new());
        let mut among_names = false;
        for (depth, step) in node.path().into_iter().enumerate() {
            let key = step.key();
            let is_name = among_names || is_fragment && depth == 0 && !is_keyword(key);
            match key {
                "" => names.extend(step.get("name").filter(|_| among_names).map(Node::text)),
                _ if is_name => names.push(key),
                "requestBody" => names.push("request"),
                "items" => names.push("[]"),
                _ if METHODS.contains(&key) => {
                    operation = format!(
                        "{} {} ",
                        key.to_uppercase(),
                        std::mem::take(&mut names).join(" ")
                    )
                }
                _ => {}
            }
            among_names = !is_name && holds_names(key);
        }
        let label = (operation + &names.join("/").replace("/[]", "[]"))
            .trim_end()
            .to_owned();
        match node.path().first() {
            _ if !label.is_empty() => label,
            Some(section) if !is_fragment => section.key().to_owned(),
            _ => self.snapshot.file(node.file).name().to_owned(),
        }
    }
}
