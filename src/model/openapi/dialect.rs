//! The versions of OpenAPI.

use crate::json_schema::Draft;
use crate::syntax::tree::Node;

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

    /// From 3.1 on a Schema Object is JSON Schema 2020-12.
    pub fn is_json_schema(self) -> bool {
        self >= Dialect::V31
    }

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
