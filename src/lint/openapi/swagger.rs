//! What only Swagger 2.0 has: the host, the base path, and bodies and forms as parameters.

use super::{fields, repeats, servers};
use crate::diagnostic::{Rule, abbreviate};
use crate::lint::Context;
use crate::model::openapi::{Dialect, Document, Object, OpenApi, Operation};
use crate::syntax::tree::Node;

const FORM_TYPES: [&str; 2] = ["application/x-www-form-urlencoded", "multipart/form-data"];

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    document: &Document<'a>,
    operations: &[Operation<'a>],
) {
    check_address(context, document);
    check_access(context, document.root);
    for operation in operations {
        check_access(context, operation.node);
        check_payload(context, operation, document);
    }
}

fn check_address(context: &mut Context, document: &Document) {
    if let Some(host) = document.root.get("host")
        && host.text().contains(['/', ' ', '{'])
    {
        let message = "`host` must be a name or an address alone, perhaps with a port";
        let finding = context.at_entry(Rule::InvalidStructure, host, message);
        context.report(finding.help("move a scheme to `schemes`, and a path to `basePath`"));
    }
    for server in document.servers() {
        servers::check_url(context, &server, Dialect::V20);
        // A leading variable has just been reported as such.
        if server
            .url
            .as_str()
            .is_some_and(|path| !path.starts_with(['/', '{']))
        {
            let message = "`basePath` must start with a slash";
            context.report(context.at_entry(Rule::InvalidStructure, server.url, message));
        }
    }
}

/// `owner` is the document or an operation.
fn check_access(context: &mut Context, owner: Node) {
    if let Some(requirements) = owner.get("security").filter(|list| list.is_list()) {
        repeats::check(context, requirements, Rule::NoEffect);
    }
    for scheme in owner.each("schemes") {
        if let Some(name) = scheme.as_str()
            && !matches!(name, "http" | "https" | "ws" | "wss")
        {
            let name = abbreviate(name, 40);
            let message = format!("a scheme must be http, https, ws or wss, but is `{name}`");
            context.report(context.at_entry(Rule::InvalidStructure, scheme, message));
        }
    }
}

pub(super) fn check_parameter(context: &mut Context, parameter: Node) {
    let location = parameter.text_of("in");
    let (needed, misplaced) = match location {
        "body" => ("schema", "type"),
        _ => ("type", "schema"),
    };
    fields::require(context, parameter, Object::Parameter, needed);
    let is_complete = parameter.get(needed).is_some();
    for field in parameter.children() {
        let what = match (field.key(), field.text()) {
            (key, _) if key == misplaced && is_complete => format!("`{key}`"),
            ("type", "file") if location != "formData" => "the type `file`".to_owned(),
            ("collectionFormat", "multi") if !matches!(location, "query" | "formData") => {
                "the format `multi`".to_owned()
            }
            _ => continue,
        };
        let message = format!("a parameter in `{location}` cannot have {what}");
        context.report_invalid(parameter, field.entry_span(), message);
    }
}

/// An operation has one body, or the fields of a form, or neither.
fn check_payload<'a>(
    context: &mut Context<'_, 'a>,
    operation: &Operation<'a>,
    document: &Document<'a>,
) {
    let api = &context.model.openapi;
    for owner in [operation.node, operation.item] {
        if let Some(second) = body_parameters(api, owner).nth(1) {
            let message = format!("`{}` has more than one body parameter", operation.name());
            let finding = context.at_entry(Rule::InvalidStructure, second, message);
            context.report(finding.help("make them the properties of one body"));
        }
    }
    let mut parameters = operation.parameters.iter();
    let Some(field) = parameters.find(|parameter| parameter.location == "formData") else {
        return;
    };
    if operation.body.is_some() {
        let message = format!("`{}` has both a body and form fields", operation.name());
        let finding = context.at_entry(Rule::InvalidStructure, field.site, message);
        return context.report(finding.help("keep either `in: body` or `in: formData`"));
    }
    let is_form = |media: Node| FORM_TYPES.iter().any(|form| media.text().starts_with(form));
    if let Some(consumes) = operation
        .node
        .get("consumes")
        .or(document.root.get("consumes"))
        && !consumes.children().any(is_form)
    {
        let message = format!(
            "`{}` has form fields, but consumes no form",
            operation.name()
        );
        let finding = context
            .at_entry(Rule::InvalidStructure, field.site, message)
            .related(consumes.name_span(), "its media types")
            .help(format!(
                "add `{}` or `{}` to `consumes`",
                FORM_TYPES[0], FORM_TYPES[1]
            ));
        context.report(finding);
    }
}

fn body_parameters<'a>(api: &OpenApi<'a>, owner: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    let is_body = |parameter: Node| parameter.text_of("in") == "body";
    let entries = owner.each("parameters");
    entries.filter(move |&entry| api.resolve_object(entry).is_some_and(is_body))
}
