//! The versions of OpenAPI.

use crate::json_schema::{Draft, vocabulary};
use crate::syntax::tree::{Kind, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    V20,
    V30,
    V31,
    V32,
}

impl Dialect {
    /// `None` for a file that is no OpenAPI document, even if it has a key `openapi`.
    pub fn of(root: Node) -> Option<Dialect> {
        let version = root.get("openapi").or_else(|| root.get("swagger"))?;
        if version.is_map() || version.is_list() {
            return None;
        }
        let has_api = root.get("info").is_some() || root.get("paths").is_some();
        if !has_api && !version.text().starts_with(['2', '3']) {
            return None;
        }
        if version.key() == "swagger" {
            return Some(Dialect::V20);
        }
        let mut numbers = version.text().split('.');
        Some(match (numbers.next(), numbers.next()) {
            (Some("3"), Some("0")) => Dialect::V30,
            (Some("3"), Some("1")) => Dialect::V31,
            (Some("3"), Some(_)) => Dialect::V32,
            _ => Dialect::V30,
        })
    }

    /// For a file that names no version: 3.1 if it uses what only 3.1 has, or else 3.0.
    pub fn guess(root: Node) -> Dialect {
        let is_of_31 = |node: Node| {
            let is_keyword = node.parent().is_some_and(|map| map.key() != "properties");
            is_keyword
                && match node.key() {
                    "type" => node.is_list() || node.as_str() == Some("null"),
                    "exclusiveMinimum" | "exclusiveMaximum" => node.kind() == Kind::Number,
                    "examples" => node.is_list(),
                    "pathItems" => true,
                    "id" | "definitions" | "dependencies" => false,
                    key => {
                        vocabulary::has(key, Draft::V2020)
                            && !vocabulary::has(key, Draft::OpenApi30)
                    }
                }
        };
        if root.descendants().any(is_of_31) {
            Dialect::V31
        } else {
            Dialect::V30
        }
    }

    /// From 3.1 on a Schema Object is JSON Schema 2020-12.
    pub fn draft(self) -> Draft {
        match self {
            Dialect::V20 => Draft::Swagger,
            Dialect::V30 => Draft::OpenApi30,
            Dialect::V31 | Dialect::V32 => Draft::V2020,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Dialect::V20 => "Swagger 2.0",
            Dialect::V30 => "OpenAPI 3.0",
            Dialect::V31 => "OpenAPI 3.1",
            Dialect::V32 => "OpenAPI 3.2",
        }
    }
}
