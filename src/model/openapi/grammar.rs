//! Which fields each object has in each dialect, and what they hold.

use super::dialect::Dialect::{self, V20, V30, V31, V32};
use crate::json_schema::{Draft, vocabulary};

/// The role of a mapping: the objects that the OpenAPI Specification names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    Root,
    Info,
    Contact,
    License,
    Server,
    ServerVariable,
    Components,
    Paths,
    PathItem,
    Operation,
    ExternalDocs,
    Parameter,
    /// The `items` of a Swagger parameter or header.
    Items,
    RequestBody,
    MediaType,
    Encoding,
    Responses,
    Response,
    Callback,
    Example,
    Link,
    Header,
    Tag,
    Schema,
    Discriminator,
    Xml,
    SecurityScheme,
    Flows,
    Flow,
    SecurityRequirement,
}

/// What the value of a field must be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holds {
    Anything,
    Text,
    Flag,
    Number,
    /// A whole number, zero or more.
    Count,
    Texts,
    List,
    Mapping,
    /// A mapping from names to text.
    Descriptions,
    /// A mapping from names to lists of names.
    NameLists,
    Word(&'static [&'static str]),
    /// One of the words, or a list of them.
    Words(&'static [&'static str]),
    One(Object),
    SchemaOrFlag,
    SchemaOrList,
    /// A mapping in which each entry is a schema or a list of names.
    Dependencies,
    ListOf(Object),
    MapOf(Object),
}

pub const METHODS: [&str; 9] = [
    "get", "put", "post", "delete", "options", "head", "patch", "trace", "query",
];
const SWAGGER_PARAMETER_TYPES: &[&str] =
    &["file", "string", "number", "integer", "boolean", "array"];
const SWAGGER_TYPES: &[&str] = &[
    "file", "string", "number", "integer", "boolean", "array", "object", "null",
];
/// The last one came with 3.1.
const TYPES: &[&str] = &[
    "string", "number", "integer", "boolean", "array", "object", "null",
];
/// The last one came with 3.1.
const SCHEME_TYPES: &[&str] = &["apiKey", "http", "oauth2", "openIdConnect", "mutualTLS"];
/// The last one came with 3.2.
const STYLES: &[&str] = &[
    "matrix",
    "label",
    "form",
    "simple",
    "spaceDelimited",
    "pipeDelimited",
    "deepObject",
    "cookie",
];

fn all_but_last(words: &'static [&'static str]) -> &'static [&'static str] {
    &words[..words.len() - 1]
}

/// The grammar of one file. A file with a `$schema` keeps its draft in an API of any dialect.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub dialect: Dialect,
    pub draft: Draft,
}

impl Grammar {
    /// `None` for a field that the object does not have.
    pub fn field(self, object: Object, key: &str) -> Option<Holds> {
        match object {
            Object::Schema => schema_field(key, self.draft),
            _ => object.field(key, self.dialect),
        }
    }

    /// Whether the other fields of the object count when it has a `$ref`.
    pub fn reads_beside_reference(self, object: Object) -> bool {
        match object {
            Object::PathItem => true,
            Object::Schema => self.draft.reads_beside_reference(),
            _ => false,
        }
    }
}

impl Object {
    /// "request body".
    pub fn name(self) -> String {
        if self == Object::Root {
            return "document".to_owned();
        }
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            if letter.is_uppercase() && !name.is_empty() {
                name.push(' ');
            }
            name.push(letter.to_ascii_lowercase());
        }
        name
    }

    pub fn required_fields(self, dialect: Dialect) -> &'static [&'static str] {
        match self {
            Object::Root if dialect <= V30 => &["info", "paths"],
            Object::Root => &["info"],
            Object::Info => &["title", "version"],
            Object::License | Object::Tag => &["name"],
            Object::Server | Object::ExternalDocs => &["url"],
            Object::ServerVariable => &["default"],
            Object::Operation if dialect <= V30 => &["responses"],
            Object::Parameter => &["name", "in"],
            Object::RequestBody => &["content"],
            Object::Response if dialect < V32 => &["description"],
            Object::Discriminator => &["propertyName"],
            Object::SecurityScheme => &["type"],
            Object::Flow => &["scopes"],
            Object::Header | Object::Items if dialect == V20 => &["type"],
            _ => &[],
        }
    }

    /// `None` for a field that the object does not have.
    pub fn field(self, key: &str, dialect: Dialect) -> Option<Holds> {
        use Holds::*;
        use Object::*;
        Some(match (self, key) {
            (SecurityRequirement, _) => Texts,
            _ if key.starts_with("x-") => Anything,
            (Schema, _) => return schema_field(key, dialect.draft()),
            (Paths, _) if key.starts_with('/') => One(PathItem),
            (Responses, _) if is_status(key) => One(Response),
            (Callback, _) => One(PathItem),
            (Root, "openapi" | "swagger") => Text,
            (Root, "info") => One(Info),
            (Root, "paths") => One(Paths),
            (Root, "tags") => ListOf(Tag),
            (Root | Operation, "security") => ListOf(SecurityRequirement),
            (Root | Operation | Tag, "externalDocs") => One(ExternalDocs),
            (Info, "title" | "termsOfService" | "version") => Text,
            (Info, "contact") => One(Contact),
            (Info, "license") => One(License),
            (Contact | License | Tag | Parameter | SecurityScheme | Xml, "name") => Text,
            (Contact | License | Server | ExternalDocs, "url") | (Contact, "email") => Text,
            (
                Info | Server | ServerVariable | PathItem | Operation | ExternalDocs | Parameter
                | RequestBody,
                "description",
            )
            | (Response | Example | Link | Header | Tag | SecurityScheme, "description") => Text,
            (PathItem, "query") if dialect < V32 => return None,
            (PathItem, _) if METHODS.contains(&key) => One(Operation),
            (PathItem | Operation, "parameters") => ListOf(Parameter),
            (PathItem | Operation | Example, "summary")
            | (Operation | Link, "operationId")
            | (PathItem, "$ref") => Text,
            (Operation, "tags") => Texts,
            (Operation, "responses") => One(Responses),
            (Operation, "deprecated")
            | (Parameter, "required" | "allowEmptyValue")
            | (Xml, "attribute" | "wrapped") => Flag,
            (Response | Encoding, "headers") => MapOf(Header),
            (Xml, "namespace" | "prefix") => Text,
            _ if dialect == V20 => return swagger_field(self, key),
            _ => return modern_field(self, key, dialect),
        })
    }
}

fn is_status(key: &str) -> bool {
    matches!(
        key.as_bytes(),
        b"default" | [b'1'..=b'5', b'X', b'X'] | [b'1'..=b'5', b'0'..=b'9', b'0'..=b'9']
    )
}

fn swagger_field(object: Object, key: &str) -> Option<Holds> {
    use Holds::*;
    use Object::*;
    Some(match (object, key) {
        (Root, "host" | "basePath") | (SecurityScheme, "authorizationUrl" | "tokenUrl") => Text,
        (Root | Operation, "schemes" | "consumes" | "produces") => Texts,
        (Root, "definitions") => MapOf(Schema),
        (Root, "parameters") => MapOf(Parameter),
        (Root, "responses") => MapOf(Response),
        (Root, "securityDefinitions") => MapOf(SecurityScheme),
        (Parameter, "in") => Word(&["query", "header", "path", "formData", "body"]),
        (Parameter | Response, "schema") => One(Schema),
        (Response, "examples") => Mapping,
        (SecurityScheme, "scopes") => Descriptions,
        (Parameter | Header | Items, "items") => One(Items),
        (Parameter | Header | Items, "type") => Word(SWAGGER_PARAMETER_TYPES),
        (Parameter | Header | Items, "collectionFormat") => {
            Word(&["csv", "ssv", "tsv", "pipes", "multi"])
        }
        (Parameter | Header | Items, _) => return value_constraint(key, Draft::Swagger),
        (SecurityScheme, "type") => Word(&["basic", "apiKey", "oauth2"]),
        (SecurityScheme, "in") => Word(&["query", "header"]),
        (SecurityScheme, "flow") => Word(&["implicit", "password", "application", "accessCode"]),
        _ => return None,
    })
}

fn modern_field(object: Object, key: &str, dialect: Dialect) -> Option<Holds> {
    use Holds::*;
    use Object::*;
    Some(match (object, key) {
        (Root | PathItem | Operation, "servers") => ListOf(Server),
        (Root, "components") => One(Components),
        (Server, "variables") => MapOf(ServerVariable),
        (ServerVariable, "enum") => Texts,
        (Components, "schemas") => MapOf(Schema),
        (Components, "responses") => MapOf(Response),
        (Components, "parameters") => MapOf(Parameter),
        (Components, "requestBodies") => MapOf(RequestBody),
        (Components, "headers") => MapOf(Header),
        (Components, "securitySchemes") => MapOf(SecurityScheme),
        (Components | Parameter | Header | MediaType, "examples") => MapOf(Example),
        (Components | Response, "links") => MapOf(Link),
        (Components | Operation, "callbacks") => MapOf(Callback),
        (Operation, "requestBody") => One(RequestBody),
        (Parameter, "in") if dialect < V32 => Word(&["query", "header", "path", "cookie"]),
        (Parameter, "in") => Word(&["query", "header", "path", "cookie", "querystring"]),
        (Parameter | Header | Encoding, "style") if dialect < V32 => Word(all_but_last(STYLES)),
        (Parameter | Header | Encoding, "style") => Word(STYLES),
        (Parameter | Header | Encoding, "explode" | "allowReserved") => Flag,
        (Parameter | Header, "deprecated")
        | (Header | RequestBody, "required")
        | (Header, "allowEmptyValue") => Flag,
        (Parameter | Header | MediaType, "schema") => One(Schema),
        (Parameter | Header | MediaType, "example")
        | (Example, "value")
        | (Link, "requestBody") => Anything,
        (Parameter | Header | RequestBody | Response, "content") => MapOf(MediaType),
        (MediaType, "encoding") => MapOf(Encoding),
        (Link, "parameters") | (Discriminator, "mapping") => Mapping,
        (Flow, "scopes") => Descriptions,
        (Link, "server") => One(Server),
        (ServerVariable, "default")
        | (Encoding, "contentType")
        | (Example, "externalValue")
        | (Link, "operationRef") => Text,
        (Discriminator, "propertyName")
        | (SecurityScheme, "scheme" | "bearerFormat" | "openIdConnectUrl") => Text,
        (SecurityScheme, "type") if dialect < V31 => Word(all_but_last(SCHEME_TYPES)),
        (SecurityScheme, "type") => Word(SCHEME_TYPES),
        (SecurityScheme, "in") => Word(&["query", "header", "cookie"]),
        (SecurityScheme, "flows") => One(Flows),
        (Flows, "implicit" | "password" | "clientCredentials" | "authorizationCode") => One(Flow),
        (Flow, "authorizationUrl" | "tokenUrl" | "refreshUrl") => Text,
        _ if dialect < V31 => return None,
        (Root, "jsonSchemaDialect") | (Info, "summary") | (License, "identifier") => Text,
        (Root, "webhooks") | (Components, "pathItems") => MapOf(PathItem),
        _ if dialect < V32 => return None,
        (Root, "$self")
        | (Server, "name")
        | (Tag, "summary" | "parent" | "kind")
        | (Response, "summary")
        | (Xml, "nodeType") => Text,
        (Discriminator, "defaultMapping")
        | (SecurityScheme, "oauth2MetadataUrl")
        | (Flow, "deviceAuthorizationUrl") => Text,
        (Example, "serializedValue") | (MediaType, "description") => Text,
        (Example, "dataValue") => Anything,
        (Components, "mediaTypes") => MapOf(MediaType),
        (PathItem, "additionalOperations") => MapOf(Operation),
        (MediaType, "itemSchema") => One(Schema),
        (MediaType | Encoding, "prefixEncoding") => ListOf(Encoding),
        (MediaType | Encoding, "itemEncoding") => One(Encoding),
        (Encoding, "encoding") => MapOf(Encoding),
        (SecurityScheme, "deprecated") => Flag,
        (Flows, "deviceAuthorization") => One(Flow),
        _ => return None,
    })
}

fn value_constraint(key: &str, draft: Draft) -> Option<Holds> {
    Some(match key {
        "format" | "pattern" => Holds::Text,
        "default" => Holds::Anything,
        "enum" => Holds::List,
        "minimum" | "maximum" | "multipleOf" => Holds::Number,
        "exclusiveMinimum" | "exclusiveMaximum" if draft >= Draft::V6 => Holds::Number,
        "exclusiveMinimum" | "exclusiveMaximum" | "uniqueItems" => Holds::Flag,
        "minLength" | "maxLength" | "minItems" | "maxItems" => Holds::Count,
        _ => return None,
    })
}

fn schema_field(key: &str, draft: Draft) -> Option<Holds> {
    use Holds::*;
    use Object::Schema;
    if !vocabulary::has(key, draft) {
        // JSON Schema proper lets a schema carry any other keyword.
        let is_allowed = draft.is_json_schema() || key.starts_with("x-");
        return is_allowed.then_some(Anything);
    }
    let is_of_openapi = matches!(draft, Draft::Swagger | Draft::OpenApi30 | Draft::V2020);
    Some(match key {
        "description" | "title" | "contentEncoding" | "contentMediaType" => Text,
        "$comment" if draft >= Draft::V7 => Text,
        "$id" | "$schema" | "$anchor" | "$dynamicAnchor" | "$dynamicRef" => Text,
        "type" if draft == Draft::Swagger => Words(SWAGGER_TYPES),
        "type" if draft == Draft::OpenApi30 => Word(all_but_last(TYPES)),
        "type" => Words(TYPES),
        "required" => Texts,
        "items" if matches!(draft, Draft::OpenApi30 | Draft::V2020) => One(Schema),
        "items" => SchemaOrList,
        "additionalProperties" | "additionalItems" => SchemaOrFlag,
        "not" | "if" | "then" | "else" | "contains" | "propertyNames" => One(Schema),
        "unevaluatedItems" | "unevaluatedProperties" | "contentSchema" => One(Schema),
        "allOf" | "oneOf" | "anyOf" | "prefixItems" => ListOf(Schema),
        "properties" | "patternProperties" | "dependentSchemas" => MapOf(Schema),
        "$defs" | "definitions" => MapOf(Schema),
        "dependencies" => Dependencies,
        "dependentRequired" => NameLists,
        "minProperties" | "maxProperties" | "minContains" | "maxContains" => Count,
        "examples" if draft > Draft::V4 => List,
        "readOnly" | "writeOnly" | "deprecated" | "nullable" if is_of_openapi => Flag,
        "discriminator" if draft == Draft::Swagger => Text,
        "discriminator" if is_of_openapi => One(Object::Discriminator),
        "xml" if is_of_openapi => One(Object::Xml),
        "externalDocs" if is_of_openapi => One(Object::ExternalDocs),
        _ => value_constraint(key, draft).unwrap_or(Anything),
    })
}
