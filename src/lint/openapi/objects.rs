//! What each object must meet beyond the grammar of its fields.
//!
//! Each object is judged alone, so one bad node hides no other.

use super::{discriminators, parameters, schemas, security, servers, tags};
use crate::diagnostic::{Rule, Severity, abbreviate};
use crate::json_schema::keywords::is_annotation;
use crate::lint::Context;
use crate::model::openapi::grammar::METHODS;
use crate::model::openapi::{Dialect, Document, Object};
use crate::syntax::tree::Node;

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    object: Object,
    document: &Document<'a>,
) {
    let dialect = document.dialect;
    check_exclusive_fields(context, node, object, dialect);
    match object {
        Object::Root => check_root(context, node, dialect),
        Object::Contact => check_contact(context, node),
        Object::Server => servers::check(context, node, dialect),
        Object::Components => check_component_names(context, node),
        Object::PathItem => {
            parameters::check_list(context, node);
            check_additional_operations(context, node);
        }
        Object::Operation => {
            parameters::check_list(context, node);
            tags::check_uses(context, node, document);
        }
        Object::Parameter | Object::Header => parameters::check(context, node, object, dialect),
        Object::MediaType => check_media_type(context, node),
        Object::Responses => check_responses(context, node, dialect),
        Object::Example => check_example(context, node),
        Object::Schema | Object::Items => schemas::check(context, node),
        Object::Discriminator => discriminators::check(context, node, dialect),
        Object::SecurityScheme => security::check_scheme(context, node, dialect),
        Object::SecurityRequirement => security::check_requirement(context, node, document),
        _ => {}
    }
}

/// Pairs of fields that may not stand together.
fn exclusive_fields(object: Object) -> &'static [[&'static str; 2]] {
    match object {
        Object::Parameter | Object::Header => &[["example", "examples"]],
        Object::MediaType => &[
            ["example", "examples"],
            ["encoding", "prefixEncoding"],
            ["encoding", "itemEncoding"],
        ],
        Object::Encoding => &[["encoding", "prefixEncoding"], ["encoding", "itemEncoding"]],
        Object::Example => &[
            ["value", "externalValue"],
            ["value", "dataValue"],
            ["value", "serializedValue"],
            ["serializedValue", "externalValue"],
        ],
        Object::License => &[["url", "identifier"]],
        Object::Link => &[["operationId", "operationRef"]],
        Object::Xml => &[["nodeType", "attribute"], ["nodeType", "wrapped"]],
        _ => &[],
    }
}

pub(super) fn check_exclusive_fields(
    context: &mut Context,
    node: Node,
    object: Object,
    dialect: Dialect,
) {
    // A field that the dialect lacks has been reported as such.
    let field = |key| {
        node.get(key)
            .filter(|_| object.field(key, dialect).is_some())
    };
    for &[one, other] in exclusive_fields(object) {
        if let (Some(first), Some(second)) = (field(one), field(other)) {
            let message = format!("`{one}` and `{other}` exclude each other");
            let finding = context
                .about(Rule::InvalidStructure, node, second.name_span(), message)
                .related(first.name_span(), format!("`{one}` is here"))
                .help("keep one of them");
            context.report(finding);
        }
    }
}

fn check_root(context: &mut Context, root: Node, dialect: Dialect) {
    check_version_key(context, root);
    tags::check_declarations(context, root);
    let is_empty = ["paths", "components", "webhooks"]
        .iter()
        .all(|key| root.get(key).is_none());
    if dialect >= Dialect::V31 && is_empty {
        let message = "this document has none of `paths`, `components` and `webhooks`";
        context.report_invalid(root, root.name_span(), message);
    }
}

pub(super) fn check_version_key(context: &mut Context, root: Node) {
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

fn check_contact(context: &mut Context, contact: Node) {
    if let Some(email) = contact.get("email")
        && let Some(text) = email.as_str()
        && (!text.contains('@') || text.trim().contains(' '))
    {
        let message = format!("`{}` is not an email address", abbreviate(text, 60));
        let finding = context.at_entry(Rule::InvalidStructure, email, message);
        context.report(
            finding
                .help("write one address alone")
                .at_most(Severity::Warning),
        );
    }
}

fn check_component_names(context: &mut Context, components: Node) {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b".-_".contains(&byte);
    for section in components.children() {
        if section.key().starts_with("x-") || !section.is_map() {
            continue;
        }
        for component in section.children() {
            let name = component.key();
            if name == "$ref" || !name.is_empty() && name.bytes().all(is_allowed) {
                continue;
            }
            let message = format!("`{}` is not a valid component name", abbreviate(name, 80));
            let span = component.name_span();
            let finding = context.about(Rule::InvalidStructure, component, span, message);
            context.report(finding.help("use only letters, digits, `.`, `-` and `_`"));
        }
    }
}

fn check_additional_operations(context: &mut Context, item: Node) {
    for operation in item.each("additionalOperations") {
        let field = operation.key().to_lowercase();
        if METHODS.contains(&field.as_str()) {
            let message = format!("`{}` has a field of its own", operation.key());
            let finding = context.at_entry(Rule::InvalidStructure, operation, message);
            context.report(finding.help(format!("define it as `{field}` of the path")));
        }
    }
}

fn check_media_type<'a>(context: &mut Context<'_, 'a>, media: Node<'a>) {
    let is_in_content = media.parent().is_some_and(|map| map.key() == "content");
    if is_in_content && !media.key().contains('/') {
        let message = format!("`{}` is not a media type", abbreviate(media.key(), 60));
        let finding = context.at_entry(Rule::InvalidStructure, media, message);
        context.report(finding.help("write a type and a subtype, as in `application/json`"));
    }
    let (Some(encoding), Some(schema)) = (media.get("encoding"), media.get("schema")) else {
        return;
    };
    let family = context.model.openapi.descendants_in_place(schema);
    let is_open = |schema: &Node| schema.get("additionalProperties").is_some_and(Node::is_map);
    if !encoding.is_map() || family.schemas.iter().any(is_open) {
        return;
    }
    for part in encoding.children() {
        let name = part.key();
        if family.lacks_property(name) {
            let message = format!("`encoding` names `{name}`, which is no property of the schema");
            let known = family.properties().map(Node::key);
            let help = context.suggest(name, known, "define the property, or remove this entry");
            context.report(
                context
                    .at_entry(Rule::UndefinedName, part, message)
                    .help(help),
            );
        }
    }
}

pub(super) fn check_responses(context: &mut Context, responses: Node, dialect: Dialect) {
    if responses
        .children()
        .all(|entry| entry.key().starts_with("x-"))
    {
        context.report_invalid(responses, responses.name_span(), "`responses` is empty");
    }
    if dialect > Dialect::V20 {
        return;
    }
    for range in responses
        .children()
        .filter(|entry| entry.key().ends_with("XX"))
    {
        let message = format!(
            "Swagger 2.0 has no ranges of statuses such as `{}`",
            range.key()
        );
        let finding = context.at_entry(Rule::InvalidStructure, range, message);
        context.report(finding.help("list each status, or use `default`"));
    }
}

fn check_example(context: &mut Context, example: Node) {
    if example.children().all(|field| is_annotation(field.key())) {
        let message = "this example has neither `value` nor `externalValue`";
        let finding = context.at_entry(Rule::NoEffect, example, message);
        context.report(finding.help("put the example under `value`"));
    }
}
