//! Rules on examples: in OpenAPI, in XML instances and in prose.

mod hosts;
mod instances;
mod openapi;

use super::{Context, Located, http, urls};
use crate::diagnostic::{Finding, Rule, Span};
use crate::snapshot::Parsed;
use crate::syntax::prose::{Body, Entity, Payload, Prose, StartLine};
use crate::syntax::tree::Node;
use crate::syntax::url;
use crate::versioning::sites;

pub(super) fn check(context: &mut Context) {
    openapi::check(context);
    let (model, file) = (context.model, context.file);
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
            prose
                .templates
                .iter()
                .for_each(|range| check_template(context, Located::in_file(file, range.clone())));
            model.examples[position]
                .bodies
                .iter()
                .for_each(|body| check_body(context, body));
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

/// One value of an example, with the name that it stands under.
fn check_value(context: &mut Context, name: &str, value: Located) {
    if matches!(
        name,
        "$ref" | "$schema" | "$id" | "namespace" | "schemaLocation" | "externalDocs"
    ) || name.contains("xmlns")
    {
        return;
    }
    hosts::check(context, name, value);
    let url = value.text.trim();
    let is_url = (url.starts_with("http://") || url.starts_with("https://"))
        && !url.contains(char::is_whitespace);
    // A link to a real site is not a URL of the API.
    if is_url && !hosts::has_real_host(context, url) {
        urls::check_example(context, Located { text: url, ..value });
    }
}

/// The strings of a JSON or YAML value whose offsets count from `shift`.
fn check_strings(context: &mut Context, value: Node, name: &str, shift: u32) {
    for node in value.descendants().filter(|node| node.as_str().is_some()) {
        let key = node
            .ancestors()
            .take_while(|outer| *outer != value)
            .map(Node::key)
            .find(|key| !key.is_empty());
        let span = Span {
            start: node.span().start + shift,
            end: node.span().end + shift,
            ..node.span()
        };
        check_value(
            context,
            key.unwrap_or(name),
            Located {
                text: node.text(),
                span,
            },
        );
    }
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
            let is_address = |name: &str| {
                !matches!(
                    name,
                    "content-id"
                        | "content-type"
                        | "message-id"
                        | "user-agent"
                        | "server"
                        | "soapaction"
                )
            };
            for header in entity
                .headers
                .iter()
                .filter(|header| is_address(&header.name))
            {
                check_value(context, &header.name, located(&header.value_range));
            }
        }
    }
}

fn check_charset(context: &mut Context, entity: &Entity) {
    let Some(header) = entity.header("content-type") else {
        return;
    };
    let is_representation = ["xml", "json"]
        .iter()
        .any(|language| header.value.contains(language));
    if let Some(charset) = header.parameter("charset").filter(|_| is_representation) {
        report_charset(
            context,
            charset,
            context.file.id.span(header.value_range.clone()),
        );
    }
}

fn report_charset(context: &mut Context, charset: &str, around: Span) {
    if !charset.replace('-', "").eq_ignore_ascii_case("utf8") {
        let span = context.file_of(around).find(around, charset);
        context.report(Finding::new(
            Rule::ExampleCharset,
            span,
            charset,
            format!("this example is declared as `{charset}`, not UTF-8"),
        ));
    }
}

fn check_body(context: &mut Context, body: &Body) {
    let (file, start) = (context.file, body.range.start);
    match &body.payload {
        Payload::Xml(root) => return instances::check(context, root, body.range.clone()),
        Payload::Json(tree) => return check_strings(context, tree.root(file.id), "", start as u32),
        Payload::Multipart(_) => return,
        Payload::Malformed { language, error } => {
            let end = file.text().ceil_char_boundary(start + error.range.end);
            report_malformed(
                context,
                file.id
                    .span(file.text().floor_char_boundary(start + error.range.start)..end),
                language,
                &error.message,
            );
        }
        Payload::Form => urls::check_form(context, Located::in_file(file, body.range.clone())),
        Payload::Opaque => {}
    }
    hosts::check(context, "", Located::in_file(file, body.range.clone()));
}

/// A resource URL in the text, such as `//{serverRoot}/shop/{apiVersion}/orders`.
fn check_template(context: &mut Context, template: Located) {
    urls::check_syntax(context, template);
    urls::check_verbs(context, template);
    match url::version_segment(template.text) {
        _ if sites::version_variable(template.text).is_some() => {}
        Some((at, segment)) => urls::check_version_in_prose(
            context,
            template.text,
            (at, segment),
            template.part(context, at..at + segment.len()),
        ),
        // A shorter one is the beginning of a URL, or a URL that a line break has cut.
        None if template.text.contains("Root}") && url::segments(template.text).count() >= 2 => {
            urls::report_missing_version(context, template)
        }
        None => {}
    }
}
