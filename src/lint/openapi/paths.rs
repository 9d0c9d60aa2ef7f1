//! The variables of paths and server URLs.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Finding, Rule, did_you_mean};
use crate::lint::{Context, Located, urls};
use crate::model::openapi::{Dialect, Document, Object, Operation, Server};
use crate::syntax::tree::Node;
use crate::syntax::url;

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    document: &Document<'a>,
    operations: &[Operation<'a>],
) {
    let listed = context
        .model
        .openapi
        .objects(document.file, Object::Server)
        .filter_map(Server::of);
    for server in listed.chain(
        document
            .servers()
            .into_iter()
            .filter(|_| document.dialect == Dialect::V20),
    ) {
        check_server(context, &server, document.dialect);
    }
    let mut shapes: FxHashMap<String, Node> = FxHashMap::default();
    let mut malformed = FxHashSet::default();
    for path in document.paths() {
        let template = Located {
            text: path.key(),
            span: path.name_span(),
        };
        if !urls::check_syntax(context, template) {
            malformed.insert(path);
        }
        urls::check_verbs(context, template);
        let first = *shapes.entry(url::anonymous(path.key())).or_insert(path);
        if first != path {
            let message = format!(
                "`{}` differs from `{}` only in the names of its variables",
                path.key(),
                first.key()
            );
            context.report(
                Finding::new(Rule::UrlDuplicate, path.name_span(), path.key(), message)
                    .related(first.name_span(), "the same URLs"),
            );
        }
        if let Some(parent) = urls::heavyweight_parent(path.key())
            && !document.paths().any(|other| {
                url::anonymous(other.key().trim_end_matches('/')) == url::anonymous(parent)
            })
        {
            let message = format!(
                "the light-weight resource `{}` has no parent resource `{parent}`",
                path.key()
            );
            context.report(
                Finding::new(
                    Rule::LightweightResource,
                    path.name_span(),
                    path.key(),
                    message,
                )
                .help("define the parent path"),
            );
        }
    }
    // A path that is borrowed under its own name is checked in the document that defines it.
    let api = &context.model.openapi;
    let is_checked_elsewhere = |operation: &Operation| {
        let has_own_turn = api.snapshot.file(operation.item.file).is_named
            && api
                .document_of(operation.item.file)
                .is_some_and(|lender| lender.file == operation.item.file);
        operation.item.file != document.file
            && operation.item.key() == operation.path.key()
            && has_own_turn
    };
    for operation in operations.iter().filter(|operation| {
        !malformed.contains(&operation.path) && !is_checked_elsewhere(operation)
    }) {
        check_parameters(context, operation);
    }
}

fn check_server(context: &mut Context, server: &Server, dialect: Dialect) {
    let template = Located {
        text: server.url.text(),
        span: server.url.span(),
    };
    urls::check_syntax(context, template);
    for range in url::template(template.text).variables {
        let name = &template.text[range.clone()];
        if server
            .variables
            .and_then(|variables| variables.get(name))
            .is_none()
        {
            let span = template.part(context, range.start - 1..range.end + 1);
            let finding = Finding::new(
                Rule::UrlVariableUndeclared,
                span,
                format!("{} {name}", template.text),
                format!("the server variable `{name}` is not declared"),
            );
            let help = match dialect {
                Dialect::V20 => "`basePath` cannot have variables; write the value".to_owned(),
                _ => format!("add `{name}` with a default under `variables`"),
            };
            context.report(
                finding.help(
                    did_you_mean(
                        name,
                        server
                            .variables
                            .into_iter()
                            .flat_map(Node::children)
                            .map(Node::key),
                    )
                    .unwrap_or(help),
                ),
            );
        }
    }
}

fn check_parameters(context: &mut Context, operation: &Operation) {
    let template = Located {
        text: operation.path.key(),
        span: operation.path.name_span(),
    };
    let variables = url::template(template.text).variables;
    let declared = || {
        operation
            .parameters
            .iter()
            .filter(|parameter| parameter.location == "path")
    };
    let is_used = |name: &str| {
        variables
            .iter()
            .any(|range| &template.text[range.clone()] == name)
    };
    for range in &variables {
        let name = &template.text[range.clone()];
        let (message, help) = match declared().find(|parameter| parameter.name == name) {
            Some(parameter) if !parameter.required => (
                format!("the path parameter `{name}` is not required"),
                "add `required: true`".to_owned(),
            ),
            None if !operation.is_incomplete => {
                let near = did_you_mean(
                    name,
                    declared()
                        .map(|parameter| parameter.name)
                        .filter(|name| !is_used(name)),
                );
                (
                    format!("`{name}` has no path parameter in `{}`", operation.name()),
                    near.unwrap_or_else(|| {
                        format!("declare `{name}` with `in: path` and `required: true`")
                    }),
                )
            }
            _ => continue,
        };
        let span = template.part(context, range.start - 1..range.end + 1);
        let finding = Finding::new(
            Rule::UrlVariableUndeclared,
            span,
            format!("{} {name}", template.text),
            message,
        );
        context.report(
            finding
                .related(operation.node.name_span(), "in this operation")
                .help(help),
        );
    }
    for parameter in declared().filter(|parameter| !is_used(parameter.name)) {
        // A path item may be borrowed under a path of another shape; then the borrower is at fault.
        let is_local = parameter.site.file == operation.path.file;
        let span = if is_local {
            parameter
                .site
                .get("name")
                .map_or(parameter.site.name_span(), Node::entry_span)
        } else {
            template.span
        };
        let message = format!(
            "the path parameter `{}` is not in `{}`",
            parameter.name, template.text
        );
        context.report(Finding::new(
            Rule::UrlVariableUnused,
            span,
            format!("{} {}", template.text, parameter.name),
            message,
        ));
    }
}
