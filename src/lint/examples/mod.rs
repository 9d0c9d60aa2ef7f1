//! Rules on examples: in OpenAPI, in XML instances and in prose.

mod hosts;
mod instances;
mod openapi;
mod own_domains;
mod values;

use super::{Context, Located, http, urls};
use crate::diagnostic::{Finding, Profile, Rule, Span};
use crate::snapshot::Parsed;
use crate::syntax::prose::{Body, Entity, Payload, Prose, StartLine};
use crate::syntax::url;
use crate::versioning::sites;
use values::check_value;

/// Headers whose values may look like addresses or URLs, but name something else.
const HEADERS_WITHOUT_HOSTS: [&str; 6] = [
    "content-id",
    "content-type",
    "message-id",
    "user-agent",
    "server",
    "soapaction",
];

pub(super) fn check(context: &mut Context) {
    openapi::check(context);
    check_example_file(context);
    if context.profile == Profile::Generic {
        own_domains::thin_out(context);
    }
}

fn check_example_file(context: &mut Context) {
    let model = context.model;
    let file = context.file;
    let Ok(position) = model
        .examples
        .binary_search_by_key(&file.id, |example| example.file.id)
    else {
        return;
    };
    match file.parsed() {
        Parsed::Xml(root) => instances::check(context, root, 0..file.text().len()),
        Parsed::Broken { error, .. } => report_malformed(
            context,
            file.id.span(error.range.clone()),
            "XML",
            &error.message,
        ),
        Parsed::Prose(prose) => {
            check_messages(context, prose);
            for range in &prose.templates {
                check_template(context, Located::in_file(file, range.clone()));
            }
            for body in &model.examples[position].bodies {
                check_body(context, body);
            }
            http::check_prose(context, prose);
        }
        Parsed::Tree { .. } => {}
    }
}

fn report_malformed(context: &mut Context, span: Span, language: &str, cause: &str) {
    context.report(Finding::new(
        Rule::ExampleInvalid,
        span,
        language,
        format!("this example is not well-formed {language}: {cause}"),
    ));
}

fn check_messages(context: &mut Context, prose: &Prose) {
    let file = context.file;
    let located = |range: &std::ops::Range<usize>| Located::in_file(file, range.clone());
    for message in &prose.messages {
        if let StartLine::Request { target, .. } = &message.start {
            hosts::check(context, "", located(target));
        }
        for entity in message.entity.with_parts() {
            check_charset(context, entity);
            for header in &entity.headers {
                if !HEADERS_WITHOUT_HOSTS.contains(&header.name.as_str()) {
                    check_value(context, &header.name, located(&header.value_range));
                }
            }
        }
    }
}

fn check_charset(context: &mut Context, entity: &Entity) {
    if let Some(header) = entity.header("content-type")
        && (header.value.contains("xml") || header.value.contains("json"))
        && let Some(charset) = header.parameter("charset")
    {
        let span = context.file.id.span(header.value_range.clone());
        values::check_charset(context, charset, span);
    }
}

fn check_body(context: &mut Context, body: &Body) {
    let file = context.file;
    let start = body.range.start;
    match &body.payload {
        Payload::Xml(root) => return instances::check(context, root, body.range.clone()),
        Payload::Json(tree) => {
            return values::check_strings(context, tree.root(file.id), "", start as u32);
        }
        Payload::Multipart(_) => return,
        Payload::Malformed { language, error } => {
            let span = values::shifted_span(file, start, error.range.clone());
            report_malformed(context, span, language, &error.message);
        }
        Payload::Form => urls::check_form(context, Located::in_file(file, body.range.clone())),
        Payload::Opaque => {}
    }
    hosts::check(context, "", Located::in_file(file, body.range.clone()));
}

/// A resource URL in the text, such as `//{serverRoot}/shop/{apiVersion}/orders`.
fn check_template(context: &mut Context, template: Located) {
    urls::check_syntax_in_prose(context, template);
    urls::check_verbs(context, template);
    if sites::version_variable(template.text).is_some() {
        return;
    }
    if let Some((at, segment)) = url::version_segment(template.text) {
        return urls::check_version_in_prose(context, template, at..at + segment.len());
    }
    // A shorter one is the beginning of a URL, or a URL that a line break has cut.
    if template.text.contains("Root}") && url::segments(template.text).count() >= 2 {
        urls::report_missing_version(context, template);
    }
}
