//! The examples in an OpenAPI file.

use serde_json::Value;

use super::hosts;
use crate::diagnostic::{Profile, Rule, abbreviate};
use crate::json_schema::Validator;
use crate::lint::{Context, Located};
use crate::model::openapi::{Dialect, Object};
use crate::syntax::tree::Node;
use crate::syntax::xml;
use crate::values::Purpose;

pub(super) fn check(context: &mut Context) {
    let (api, file) = (&context.model.openapi, context.file.id);
    let dialect = api.dialect(file);
    for (node, visit) in api.visits(file).filter(|(_, visit)| visit.has_fields) {
        match visit.object {
            Object::Schema => {
                let listed = node
                    .get("examples")
                    .filter(|examples| examples.is_list())
                    .into_iter()
                    .flat_map(Node::children);
                node.get("example")
                    .into_iter()
                    .chain(listed)
                    .for_each(|example| {
                        check_example(context, example, node.key(), Some(node), "")
                    });
            }
            Object::Parameter | Object::Header | Object::MediaType => {
                let media_type = if visit.object == Object::MediaType {
                    node.key()
                } else {
                    "parameter"
                };
                let named = node
                    .each("examples")
                    .filter_map(|site| api.resolve_object(site))
                    .filter_map(value_of);
                for example in node.get("example").into_iter().chain(named) {
                    check_example(
                        context,
                        example,
                        node.text_of("name"),
                        node.get("schema"),
                        media_type,
                    );
                    if let Some((_, charset)) = media_type.split_once("charset=") {
                        super::report_charset(context, charset.trim_matches('"'), node.name_span());
                    }
                }
            }
            Object::Response if dialect == Dialect::V20 => {
                node.each("examples").for_each(|example| {
                    check_example(context, example, "", node.get("schema"), example.key())
                });
            }
            Object::Example => value_of(node)
                .into_iter()
                .for_each(|example| super::check_strings(context, example, "", 0)),
            // Outside the standards bodies a server URL names a real service.
            Object::Server | Object::ServerVariable | Object::Root
                if context.profile != Profile::Generic =>
            {
                let values = ["url", "default", "host"]
                    .into_iter()
                    .filter_map(|key| node.get(key))
                    .chain(node.each("enum"));
                values.for_each(|value| {
                    hosts::check_server(
                        context,
                        Located {
                            text: value.text(),
                            span: value.span(),
                        },
                    )
                });
            }
            _ => {}
        }
    }
}

fn value_of(example: Node) -> Option<Node> {
    example.get("value").or(example.get("dataValue"))
}

fn check_example<'a>(
    context: &mut Context<'_, 'a>,
    example: Node<'a>,
    name: &str,
    schema: Option<Node<'a>>,
    media_type: &str,
) {
    let api = &context.model.openapi;
    super::check_strings(context, example, name, 0);
    if let Some(text) = example.as_str().filter(|text| {
        media_type.contains("xml") && text.trim_start().starts_with('<') && !text.contains("...")
    }) {
        return xml::parse(text).err().into_iter().for_each(|error| {
            super::report_malformed(context, example.span(), "XML", &error.message)
        });
    }
    let Some(schema) = schema.filter(|_| context.wants(Rule::ExampleInvalid)) else {
        return;
    };
    let validator = Validator::new(api, Purpose::Example, &["readOnly", "writeOnly"]);
    let Some(mut violation) = validator.violation(schema, &example.to_json()) else {
        return;
    };
    let mut is_serialised = false;
    // An example may be given as it goes over the wire.
    if let Some(text) = example
        .as_str()
        .filter(|_| violation.keyword.key() == "type")
    {
        let is_structured = matches!(violation.keyword.text(), "object" | "array");
        let is_other_language = !media_type.contains("json")
            && (!media_type.is_empty() || text.trim_start().starts_with('<'));
        match serde_json::from_str::<Value>(text) {
            Ok(value)
                if text.trim_start().starts_with(['{', '['])
                    || media_type == "parameter" && !is_structured =>
            {
                let Some(inner) = validator.violation(schema, &value) else {
                    return;
                };
                (violation, is_serialised) = (inner, true);
            }
            _ if is_structured && is_other_language => return,
            Err(error)
                if is_structured
                    && text.trim_start().starts_with(['{', '['])
                    && !text.contains("...") =>
            {
                return super::report_malformed(
                    context,
                    example.entry_span(),
                    "JSON",
                    &error.to_string(),
                );
            }
            _ => {}
        }
    }
    let culprit = violation
        .path
        .iter()
        .rev()
        .fold(example, |node, key| node.child(key).unwrap_or(node));
    let found = if is_serialised || culprit.is_map() || culprit.is_list() {
        String::new()
    } else {
        format!(
            ", found `{}`",
            abbreviate(&culprit.to_json().to_string(), 60)
        )
    };
    let message = format!(
        "the example does not fit its schema: expected {}{found}",
        violation.expected
    );
    let finding = context.about(Rule::ExampleInvalid, example, culprit.entry_span(), message);
    context.report(finding.related(violation.keyword.entry_span(), "asked for here"));
}
