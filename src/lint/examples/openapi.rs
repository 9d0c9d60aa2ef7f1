//! The examples in an OpenAPI file.

use serde_json::Value;

use super::{hosts, values};
use crate::diagnostic::{Profile, Rule, abbreviate};
use crate::json_schema::{Validator, Violation, keywords};
use crate::lint::{Context, Located};
use crate::model::openapi::{Dialect, Object, OpenApi};
use crate::syntax::tree::{Kind, Node};
use crate::syntax::xml;
use crate::values::Purpose;

/// What an example is an example of.
#[derive(Clone, Copy)]
struct Original<'a> {
    /// The name of the property or parameter, which may tell that its value is a host.
    name: &'a str,
    schema: Option<Node<'a>>,
    carrier: Carrier<'a>,
    /// A required property with one of these flags may be missing.
    optional_flags: &'static [&'static str],
}

const EITHER_DIRECTION: &[&str] = &["readOnly", "writeOnly"];
const IN_RESPONSE: &[&str] = &["writeOnly"];

/// How the value travels, which decides what its example may look like as text.
#[derive(Clone, Copy, PartialEq)]
enum Carrier<'a> {
    /// The example stands in a schema, which may be used anywhere.
    Unknown,
    /// Also a header.
    Parameter,
    Body {
        media_type: &'a str,
    },
}

pub(super) fn check(context: &mut Context) {
    let api = &context.model.openapi;
    let is_swagger = api.dialect(context.file.id) == Dialect::V20;
    for (node, visit) in api.visits(context.file.id) {
        if !visit.has_fields {
            continue;
        }
        match visit.object {
            Object::Schema => check_schema(context, node),
            Object::Parameter | Object::Header => check_owner(context, node, Carrier::Parameter),
            Object::MediaType => {
                let media_type = node.key();
                check_owner(context, node, Carrier::Body { media_type });
            }
            Object::Response if is_swagger => check_swagger_response(context, node),
            Object::Example => {
                if let Some(example) = value_of(node) {
                    values::check_strings(context, example, "", 0);
                }
            }
            Object::Server | Object::ServerVariable | Object::Root => check_hosts(context, node),
            _ => {}
        }
    }
}

fn value_of(example: Node) -> Option<Node> {
    example.get("value").or(example.get("dataValue"))
}

fn check_schema<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>) {
    let original = Original {
        name: schema.key(),
        schema: Some(schema),
        carrier: Carrier::Unknown,
        optional_flags: EITHER_DIRECTION,
    };
    if let Some(example) = schema.get("example") {
        check_example(context, example, original);
    }
    if let Some(examples) = schema.get("examples")
        && examples.is_list()
    {
        for example in examples.children() {
            check_example(context, example, original);
        }
    }
}

/// `owner` is a parameter, a header or a media type.
fn check_owner<'a>(context: &mut Context<'_, 'a>, owner: Node<'a>, carrier: Carrier<'a>) {
    let api = &context.model.openapi;
    if owner.get("example").is_none() && owner.get("examples").is_none() {
        return;
    }
    let original = Original {
        name: owner.text_of("name"),
        schema: owner.get("schema"),
        carrier,
        optional_flags: optional_flags(api, owner),
    };
    let named = owner
        .each("examples")
        .filter_map(|entry| value_of(api.resolve_object(entry)?));
    for example in owner.get("example").into_iter().chain(named) {
        check_example(context, example, original);
        if let Carrier::Body { media_type } = carrier
            && let Some((_, charset)) = media_type.split_once("charset=")
        {
            values::check_charset(context, charset.trim_matches('"'), owner.name_span());
        }
    }
}

/// A request leaves out what is `readOnly`, and a response what is `writeOnly`.
fn optional_flags(api: &OpenApi, owner: Node) -> &'static [&'static str] {
    // In a callback the server sends the request, and authors disagree on what the flags mean.
    if owner
        .ancestors()
        .any(|outer| matches!(outer.key(), "callbacks" | "webhooks"))
    {
        return EITHER_DIRECTION;
    }
    for outer in owner.ancestors() {
        match api.role(outer) {
            Some(Object::RequestBody | Object::Parameter) => return &["readOnly"],
            Some(Object::Response) => return IN_RESPONSE,
            _ => {}
        }
    }
    EITHER_DIRECTION
}

fn check_swagger_response<'a>(context: &mut Context<'_, 'a>, response: Node<'a>) {
    for example in response.each("examples") {
        let media_type = example.key();
        let original = Original {
            name: "",
            schema: response.get("schema"),
            carrier: Carrier::Body { media_type },
            optional_flags: IN_RESPONSE,
        };
        check_example(context, example, original);
    }
}

fn check_hosts(context: &mut Context, node: Node) {
    // Outside the standards bodies a server URL names a real service.
    if context.profile == Profile::Generic {
        return;
    }
    let stated = ["url", "default", "host"].map(|key| node.get(key));
    for value in stated.into_iter().flatten().chain(node.each("enum")) {
        let url = Located {
            text: value.text(),
            span: value.span(),
        };
        hosts::check_server(context, url);
    }
}

fn check_example<'a>(context: &mut Context<'_, 'a>, example: Node<'a>, original: Original<'a>) {
    values::check_strings(context, example, original.name, 0);
    if is_xml_text(example, original.carrier) {
        if let Err(error) = xml::parse(example.text()) {
            super::report_malformed(context, example.span(), "XML", &error.message);
        }
    } else if let Some(schema) = original.schema
        && context.wants(Rule::ExampleInvalid)
    {
        validate(context, example, schema, original);
    }
}

fn is_xml_text(example: Node, carrier: Carrier) -> bool {
    let (Some(text), Carrier::Body { media_type }) = (example.as_str(), carrier) else {
        return false;
    };
    media_type.contains("xml") && text.trim_start().starts_with('<') && !text.contains("...")
}

fn validate<'a>(
    context: &mut Context<'_, 'a>,
    example: Node<'a>,
    schema: Node<'a>,
    original: Original,
) {
    let api = &context.model.openapi;
    let validator = Validator::new(api, Purpose::Example, original.optional_flags);
    let Some(violation) = validator.violation(schema, &example.to_json()) else {
        if original.optional_flags == IN_RESPONSE {
            check_write_only(context, example, schema);
        }
        return;
    };
    if example.kind() == Kind::Null && !is_spelt_out(context, example) {
        let message = "the example is empty, which YAML reads as `null`";
        let finding = context.about(Rule::ExampleInvalid, example, example.entry_span(), message);
        return context.report(finding.help("write a value, or remove the key"));
    }
    match read_as_wire_text(example, &violation, original.carrier) {
        WireText::No => {
            let found = describe_found(culprit(example, &violation));
            report_misfit(context, example, &violation, &found);
        }
        WireText::Json(value) => {
            if let Some(violation) = validator.violation(schema, &value) {
                report_misfit(context, example, &violation, "");
            }
        }
        WireText::MalformedJson(error) => {
            super::report_malformed(context, example.entry_span(), "JSON", &error.to_string());
        }
        WireText::OtherLanguage => {}
    }
}

/// Reports what a response shows although only requests may carry it, such as a password.
fn check_write_only<'a>(context: &mut Context<'_, 'a>, value: Node<'a>, schema: Node<'a>) {
    let api = &context.model.openapi;
    let parts = api.conjuncts(schema).schemas;
    for member in value.children() {
        // One schema for each member keeps the walk as long as the example.
        let declared = parts.iter().find_map(|&part| match value.kind() {
            Kind::Map => keywords::property(part, member.key()),
            _ => part
                .get("items")
                .filter(|_| part.get("prefixItems").is_none()),
        });
        let Some(declared) = declared.and_then(|declared| api.resolve(declared)) else {
            continue;
        };
        if value.is_map() && declared.flag("writeOnly") {
            let message = format!("`{}` is `writeOnly`, so no response has it", member.key());
            let finding = context.about(Rule::ExampleInvalid, member, member.name_span(), message);
            let finding = finding.related(declared.name_span(), "defined here");
            context.report(finding.help("remove it from the example"));
        } else if member.is_map() || member.is_list() {
            check_write_only(context, member, declared);
        }
    }
}

fn is_spelt_out(context: &Context, null: Node) -> bool {
    context.text(null.span()).starts_with(['n', 'N', '~'])
}

/// Whether a string in the place of another type is the value as it goes over the wire.
enum WireText {
    No,
    Json(Value),
    MalformedJson(serde_json::Error),
    /// Such as XML, CSV or a form, which is not validated.
    OtherLanguage,
}

fn read_as_wire_text(example: Node, violation: &Violation, carrier: Carrier) -> WireText {
    let (Some(text), "type") = (example.as_str(), violation.keyword.key()) else {
        return WireText::No;
    };
    let wants_structure = matches!(violation.keyword.text(), "object" | "array");
    let looks_like_json = text.trim_start().starts_with(['{', '[']);
    let is_other_language = match carrier {
        Carrier::Unknown => text.trim_start().starts_with('<'),
        Carrier::Parameter => true,
        Carrier::Body { media_type } => !media_type.contains("json"),
    };
    match serde_json::from_str(text) {
        Ok(value) if looks_like_json => WireText::Json(value),
        Ok(value) if carrier == Carrier::Parameter && !wants_structure => WireText::Json(value),
        _ if wants_structure && is_other_language => WireText::OtherLanguage,
        Err(error) if wants_structure && looks_like_json && !text.contains("...") => {
            WireText::MalformedJson(error)
        }
        _ => WireText::No,
    }
}

/// The part of the example that the schema rejects.
fn culprit<'a>(example: Node<'a>, violation: &Violation) -> Node<'a> {
    let mut node = example;
    for key in violation.path.iter().rev() {
        node = node.child(key).unwrap_or(node);
    }
    node
}

fn describe_found(culprit: Node) -> String {
    if culprit.is_map() || culprit.is_list() {
        return String::new();
    }
    let written = culprit.to_json().to_string();
    format!(", found `{}`", abbreviate(&written, 60))
}

fn report_misfit(context: &mut Context, example: Node, violation: &Violation, found: &str) {
    let expected = &violation.expected;
    let message = format!("the example does not fit its schema: expected {expected}{found}");
    let span = culprit(example, violation).entry_span();
    let finding = context.about(Rule::ExampleInvalid, example, span, message);
    context.report(finding.related(violation.keyword.entry_span(), "asked for here"));
}
