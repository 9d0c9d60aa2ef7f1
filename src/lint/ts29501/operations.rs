//! Paths, operations, query parameters and media types.

use super::finding::Convention;
use super::names::{PATH_SEGMENT, PATH_VARIABLE, QUERY_NAME};
use crate::diagnostic::{Rule, abbreviate};
use crate::lint::{Context, Located};
use crate::model::openapi::grammar::METHODS;
use crate::syntax::tree::Node;
use crate::syntax::url;

const PROBLEM_TYPE: Convention = Convention::new(Rule::ThreeGppOperation, "4.8.2", "problem");
const PATCH_TYPE: Convention = Convention::new(Rule::ThreeGppOperation, "5.3.8", "patch");
const HAS_DEFAULT: Convention = Convention::new(Rule::ThreeGppOperation, "5.3.11", "default");
const HAS_ID: Convention = Convention::new(Rule::ThreeGppOperation, "5.3.18", "operationId");
const ONE_TAG: Convention = Convention::new(Rule::ThreeGppStrict, "5.3.15", "tags");
const QUERY_JSON: Convention = Convention::new(Rule::ThreeGppStrict, "5.3.13", "content");
const QUERY_LIST: Convention = Convention::new(Rule::ThreeGppStrict, "5.3.13", "explode");

const PROBLEM_MEDIA_TYPE: &str = "application/problem+json";
const PATCH_MEDIA_TYPES: [&str; 3] = [
    "application/merge-patch+json",
    "application/json-patch+json",
    "multipart/mixed",
];

pub fn check_paths(context: &mut Context, paths: Node) {
    for path in paths.children().filter(|path| path.key().starts_with('/')) {
        check_segments(context, path);
        if context.wants(Rule::ThreeGppStrict) {
            check_tags(context, path);
        }
    }
}

fn check_segments(context: &mut Context, path: Node) {
    for (at, segment) in url::segments(path.key()) {
        let variable = segment
            .strip_prefix('{')
            .and_then(|it| it.strip_suffix('}'));
        let (naming, name) = match variable {
            Some(name) if !name.contains(['{', '}']) => (PATH_VARIABLE, name),
            None if !segment.contains(['{', '}', '<']) => (PATH_SEGMENT, segment),
            // Text and variables in one segment follow no convention, and bad braces have a rule.
            _ => continue,
        };
        if naming.is_broken_by(name) {
            let template = Located {
                text: path.key(),
                span: path.name_span(),
            };
            let span = template.part(context, at..at + segment.len());
            naming.report_among(context, naming.finding(context, path, span, name), name);
        }
    }
}

fn check_tags(context: &mut Context, path: Node) {
    let mut operations = path.children().filter(|it| METHODS.contains(&it.key()));
    let Some(first) = operations.next() else {
        return;
    };
    let is_shared = |tag: Node| {
        let has_tag = |other: Node| other.each("tags").any(|own| own.text() == tag.text());
        operations.clone().all(has_tag)
    };
    if !first.each("tags").any(is_shared) {
        let problem = format!("the operations of `{}` share no tag", path.key());
        let finding = ONE_TAG
            .broken_at(context, path, path.name_span(), &problem)
            .help("give each of them a tag that names the resource");
        ONE_TAG.report_for_file(context, finding);
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, operation: Node<'a>) {
    let name = |context: &Context| context.model.openapi.label(operation);
    if let Some(responses) = operation.get("responses")
        && responses.get("default").is_none()
        && responses.get("$ref").is_none()
    {
        let problem = format!("`{}` has no `default` response", name(context));
        let finding = HAS_DEFAULT
            .broken_at(context, operation, responses.name_span(), &problem)
            .help("refer to `TS29571_CommonData.yaml#/components/responses/default`");
        HAS_DEFAULT.report_for_file(context, finding);
    }
    // A notification is a part of the operation that subscribes to it.
    if operation.get("operationId").is_none() && !is_callback(operation) {
        let problem = format!("`{}` has no `operationId`", name(context));
        let finding = HAS_ID
            .broken_at(context, operation, operation.name_span(), &problem)
            .help("add an `operationId` that names the service operation");
        HAS_ID.report_for_file(context, finding);
    }
    if operation.key() == "patch" {
        check_patch(context, operation);
    }
}

fn is_callback(operation: Node) -> bool {
    let mut around = operation.ancestors();
    around.any(|outer| outer.key() == "callbacks")
}

/// Whether `media` is an entry of `content` for this type, whatever its parameters.
fn is_media_type(media: Node, wanted: &str) -> bool {
    let written = media.key().split(';').next().unwrap_or("");
    written.trim().eq_ignore_ascii_case(wanted)
}

fn check_patch<'a>(context: &mut Context<'_, 'a>, operation: Node<'a>) {
    let api = &context.model.openapi;
    let body = operation.get("requestBody");
    let Some(body) = body.and_then(|body| api.resolve_object(body)) else {
        return;
    };
    for media in body.each("content") {
        if !PATCH_MEDIA_TYPES
            .iter()
            .any(|known| is_media_type(media, known))
        {
            let shown = abbreviate(media.key(), 80);
            let problem = format!("`{shown}` is not a media type for PATCH");
            let [merge, patch, multipart] = PATCH_MEDIA_TYPES;
            let finding = PATCH_TYPE
                .broken_at(context, operation, media.name_span(), &problem)
                .help(format!("write `{merge}`, `{patch}` or `{multipart}`"));
            context.report(finding);
        }
    }
}

pub fn check_response<'a>(context: &mut Context<'_, 'a>, response: Node<'a>) {
    // The details of a partial failure may be a part of a success.
    if response.key().starts_with('2') {
        return;
    }
    for media in response.each("content") {
        if !is_media_type(media, PROBLEM_MEDIA_TYPE)
            && let Some(schema) = media.get("schema")
            && is_problem_details(context, schema)
        {
            let problem = format!(
                "`ProblemDetails` is sent as `{}`",
                abbreviate(media.key(), 80)
            );
            let finding = PROBLEM_TYPE.broken_at(context, response, media.name_span(), &problem);
            context.report(finding.help(format!("write `{PROBLEM_MEDIA_TYPE}`")));
        }
    }
}

/// Clause 4.8.3 extends the type with `allOf`.
fn is_problem_details<'a>(context: &Context<'_, 'a>, schema: Node<'a>) -> bool {
    let names_it = |schema: Node| schema.text_of("$ref").ends_with("/ProblemDetails");
    let definition = context.model.openapi.resolve(schema);
    names_it(schema) || definition.is_some_and(|it| it.each("allOf").any(names_it))
}

pub fn check_parameter<'a>(context: &mut Context<'_, 'a>, parameter: Node<'a>) {
    if parameter.text_of("in") != "query" {
        return;
    }
    let Some(name) = parameter.get("name") else {
        return;
    };
    if QUERY_NAME.is_broken_by(name.text()) {
        let finding = QUERY_NAME.finding(context, parameter, name.entry_span(), name.text());
        QUERY_NAME.report_among(context, finding, name.text());
    }
    if context.wants(Rule::ThreeGppStrict) {
        check_query_format(context, parameter, name);
    }
}

fn check_query_format<'a>(context: &mut Context<'_, 'a>, parameter: Node<'a>, name: Node) {
    let api = &context.model.openapi;
    let Some(schema) = parameter.get("schema").and_then(|it| api.resolve(it)) else {
        return;
    };
    let items = schema.get("items").and_then(|items| api.resolve(items));
    let is_object = |it: Node| it.text_of("type") == "object" || it.get("properties").is_some();
    let is_comma_list = matches!(parameter.text_of("style"), "" | "form")
        && parameter.get("explode").and_then(Node::as_bool) == Some(false);
    let (convention, problem, help) = if is_object(schema) || items.is_some_and(is_object) {
        let help = "move the schema under `content: application/json:`";
        (
            QUERY_JSON,
            "holds objects, but does not say that they are JSON",
            help,
        )
    } else if items.is_some() && !is_comma_list {
        let help = "write `style: form` and `explode: false`";
        (QUERY_LIST, "is an array, but not a list with commas", help)
    } else {
        return;
    };
    let problem = format!(
        "the query parameter `{}` {problem}",
        abbreviate(name.text(), 80)
    );
    let finding = convention.broken_at(context, parameter, name.entry_span(), &problem);
    context.report(finding.help(help));
}
