//! The versions of JSON Schema.

/// The version of JSON Schema that a file is written in, which decides what its keywords mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Draft {
    /// The subset of draft 4 in Swagger 2.0.
    Swagger,
    /// The variant of draft 4 in OpenAPI 3.0.
    OpenApi30,
    /// Also that of OpenAPI from 3.1 on.
    V2020,
}

impl Draft {
    /// Whether this is JSON Schema proper, in which `null` is a type and `nullable` means nothing.
    pub fn is_json_schema(self) -> bool {
        !matches!(self, Draft::Swagger | Draft::OpenApi30)
    }

    /// Whether the keywords beside a `$ref` count. In older drafts they are ignored.
    pub fn reads_beside_reference(self) -> bool {
        self == Draft::V2020
    }
}
