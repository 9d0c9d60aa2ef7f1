//! The versions of JSON Schema.

use crate::syntax::tree::Node;

/// The version of JSON Schema that a file is written in, which decides what its keywords mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Draft {
    /// The subset of draft 4 in Swagger 2.0.
    Swagger,
    /// The variant of draft 4 in OpenAPI 3.0.
    OpenApi30,
    V4,
    V6,
    V7,
    V2019,
    /// Also that of OpenAPI from 3.1 on.
    V2020,
}

impl Draft {
    /// The draft that the `$schema` of a file names.
    pub fn declared_by(root: Node) -> Option<Draft> {
        Draft::named(root.get("$schema")?.as_str()?)
    }

    /// The draft whose meta-schema has this URI.
    pub fn named(uri: &str) -> Option<Draft> {
        let (_scheme, address) = uri.trim_end_matches('#').split_once("://")?;
        match address.strip_prefix("json-schema.org/")? {
            "draft-04/schema" => Some(Draft::V4),
            "draft-06/schema" => Some(Draft::V6),
            "draft-07/schema" => Some(Draft::V7),
            "draft/2019-09/schema" => Some(Draft::V2019),
            "draft/2020-12/schema" => Some(Draft::V2020),
            _ => None,
        }
    }

    /// Whether this is JSON Schema proper, in which `null` is a type and `nullable` means nothing.
    pub fn is_json_schema(self) -> bool {
        self >= Draft::V4
    }

    /// Whether the keywords beside a `$ref` count. In older drafts they are ignored.
    pub fn reads_beside_reference(self) -> bool {
        self >= Draft::V2019
    }

    pub fn name(self) -> &'static str {
        match self {
            Draft::Swagger => "Swagger 2.0",
            Draft::OpenApi30 => "OpenAPI 3.0",
            Draft::V4 => "JSON Schema draft 4",
            Draft::V6 => "JSON Schema draft 6",
            Draft::V7 => "JSON Schema draft 7",
            Draft::V2019 => "JSON Schema 2019-09",
            Draft::V2020 => "JSON Schema 2020-12",
        }
    }
}
