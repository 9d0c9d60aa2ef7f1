//! Whether each object is valid OpenAPI. Each is judged alone, so one bad node hides no other.

use serde_json::{Value, json};

use super::{fields, security};
use crate::diagnostic::abbreviate;
use crate::lint::Context;
use crate::model::openapi::{Dialect, Document, Object};
use crate::syntax::tree::Node;
use crate::values::{Flavour, Pattern};

pub(super) fn check(context: &mut Context, node: Node, object: Object, document: &Document) {
    let dialect = document.dialect;
    let earlier_findings = context.findings.len();
    fields::check(context, node, object, dialect);
    match object {
        Object::Schema | Object::Items => check_schema(context, node, dialect),
        Object::Parameter if dialect == Dialect::V20 => check_swagger_parameter(context, node),
        Object::Parameter | Object::Header if dialect > Dialect::V20 => {
            if node.get("schema").is_some() == node.get("content").is_some() {
                let message = format!("a {} needs either `schema` or `content`", object.name());
                context.report_invalid(node, node.name_span(), message);
            }
        }
        Object::Responses if node.children().next().is_none() => {
            context.report_invalid(node, node.name_span(), "`responses` is empty");
        }
        Object::SecurityRequirement if document.file == node.file => {
            security::check_requirement(context, node, document);
        }
        Object::Root => check_version_key(context, node),
        _ => {}
    }
    if dialect == Dialect::V30 && context.findings.len() == earlier_findings {
        check_dependent_fields(context, node, object);
    }
}

fn check_swagger_parameter(context: &mut Context, parameter: Node) {
    let needed = match parameter.text_of("in") {
        "body" => "schema",
        _ => "type",
    };
    fields::require(context, parameter, Object::Parameter, needed);
    check_schema(context, parameter, Dialect::V20);
}

fn check_schema(context: &mut Context, schema: Node, dialect: Dialect) {
    let lacks_items = !dialect.is_json_schema() && schema.get("items").is_none();
    for field in schema.children() {
        let problem = match field.key() {
            "type" if field.text() == "array" && lacks_items => {
                let name = context.model.openapi.label(schema);
                format!("the array `{name}` has no `items`")
            }
            "allOf" | "anyOf" | "oneOf" if field.is_list() && field.children().next().is_none() => {
                format!("`{}` is empty", field.key())
            }
            "pattern" => match Pattern::fault(field.text(), Flavour::Ecma) {
                Some(reason) => format!("the pattern is not a regular expression: {reason}"),
                None => continue,
            },
            _ => continue,
        };
        context.report_invalid(schema, field.entry_span(), problem);
    }
}

fn check_version_key(context: &mut Context, root: Node) {
    let Some(key) = root.get("openapi").or(root.get("swagger")) else {
        return;
    };
    let numbers: Vec<&str> = key.text().split('.').collect();
    if !matches!(
        (key.key(), &numbers[..]),
        ("swagger", ["2", "0"]) | ("openapi", ["3", _, _, ..])
    ) {
        let written = abbreviate(key.text(), 40);
        let message = format!("`{written}` is not a version of the format, such as 3.0.3");
        context.report_invalid(key, key.entry_span(), message);
    }
}

/// Asks the `openapiv3` types about fields that depend on each other.
fn check_dependent_fields(context: &mut Context, node: Node, object: Object) {
    let style = node.get("style");
    let error = match object {
        Object::Parameter if style.is_some() => error_as::<openapiv3::Parameter>(node),
        Object::Header if style.is_some() => error_as::<openapiv3::Header>(node),
        Object::SecurityScheme => error_as::<openapiv3::SecurityScheme>(node),
        Object::Link => error_as::<openapiv3::Link>(node),
        _ => None,
    };
    if let Some(error) = error {
        let span = style.map_or(node.name_span(), Node::entry_span);
        let message = format!("this {} is not valid: {error}", object.name());
        context.report_invalid(node, span, message);
    }
}

/// Nested objects get their own turn, so they are blanked.
fn error_as<T: serde::de::DeserializeOwned>(node: Node) -> Option<serde_json::Error> {
    let blanked = |field: Node| match field.key() {
        "schema" | "content" | "parameters" | "examples" => json!({}),
        "example" | "requestBody" | "name" | "description" | "operationId" => json!(""),
        _ => field.to_json(),
    };
    let shallow: Value = node
        .children()
        .filter(|field| !field.key().starts_with("x-"))
        .map(|field| (field.key(), blanked(field)))
        .collect();
    serde_json::from_value::<T>(shallow).err()
}
