//! The languages that specs are written in.

/// Only specs of one kind are compared with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpecKind {
    Wsdl,
    XmlSchema,
    /// Swagger 2.0 or OpenAPI 3, or a file of their components.
    OpenApi,
    /// A schema on its own.
    JsonSchema,
}
