//! Paths, and the parameters for their variables.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Finding, Rule, did_you_mean};
use crate::lint::{Context, Located, urls};
use crate::model::openapi::grammar::METHODS;
use crate::model::openapi::{Document, OpenApi, Operation, Parameter};
use crate::syntax::tree::Node;
use crate::syntax::url;

/// The entries of `paths`, which may be a reference as a whole.
pub(super) fn of<'a>(api: &OpenApi<'a>, document: &Document<'a>) -> Vec<Node<'a>> {
    let paths = document.root.get("paths");
    let entries = paths.and_then(|paths| api.resolve_object(paths)).or(paths);
    entries
        .into_iter()
        .flat_map(Node::children)
        .filter(|path| path.key().starts_with('/'))
        .collect()
}

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    document: &Document<'a>,
    paths: &[Node<'a>],
    operations: &[Operation<'a>],
) {
    let mut by_shape: FxHashMap<String, Node> = FxHashMap::default();
    let mut malformed = FxHashSet::default();
    for &path in paths {
        if !urls::check_syntax(context, template_of(path)) {
            malformed.insert(path);
        }
        urls::check_verbs(context, template_of(path));
        let first = *by_shape.entry(url::anonymous(path.key())).or_insert(path);
        if first != path {
            report_duplicate(context, path, first);
        }
        check_lightweight_resource(context, path, paths);
        check_is_only_a_path(context, path);
        check_without_operations(context, path);
    }
    for operation in operations {
        if !malformed.contains(&operation.path)
            && !is_checked_by_lender(&context.model.openapi, operation, document)
        {
            check_parameters(context, operation);
        }
    }
}

fn template_of(path: Node) -> Located {
    Located {
        text: path.key(),
        span: path.name_span(),
    }
}

fn check_is_only_a_path(context: &mut Context, path: Node) {
    let name = path.key();
    if !name.contains(['?', '#']) {
        return;
    }
    // `{?page}` is no query but a variable, and is reported for having no parameter.
    let shape = url::anonymous(name);
    if shape.contains('?') {
        let message = format!("the path `{name}` has a query");
        let finding = context.at_entry(Rule::InvalidStructure, path, message);
        context.report(finding.help("declare each part of it as a parameter with `in: query`"));
    } else if shape.contains('#') {
        let message = format!("clients do not send what follows `#` in `{name}`");
        let finding = context.at_entry(Rule::NoEffect, path, message);
        context.report_habit(finding.help("remove it, or write `%23`"), "# in a path");
    }
}

/// Where a path has operations, its parameters are checked with each of them.
fn check_without_operations<'a>(context: &mut Context<'_, 'a>, path: Node<'a>) {
    let brings_operations =
        |key| METHODS.contains(&key) || matches!(key, "$ref" | "additionalOperations");
    if path.children().map(Node::key).any(brings_operations) {
        return;
    }
    for entry in path.each("parameters") {
        if let Some(parameter) = context.model.openapi.resolve_object(entry)
            && parameter.text_of("in") == "path"
            && let Some(name) = parameter.get("name")
            && !path.key().contains(&format!("{{{}}}", name.text()))
        {
            report_unused(context, path, name.text(), entry);
        }
    }
}

fn report_duplicate(context: &mut Context, path: Node, first: Node) {
    let message = format!(
        "`{}` differs from `{}` only in the names of its variables",
        path.key(),
        first.key()
    );
    let finding = Finding::new(Rule::UrlDuplicate, path.name_span(), path.key(), message);
    context.report(finding.related(first.name_span(), "the same URLs"));
}

fn check_lightweight_resource(context: &mut Context, path: Node, paths: &[Node]) {
    let name = path.key();
    let Some(parent) = urls::heavyweight_parent(name) else {
        return;
    };
    let parent_shape = url::anonymous(parent);
    let is_parent = |other: Node| url::anonymous(other.key().trim_end_matches('/')) == parent_shape;
    if !paths.iter().copied().any(is_parent) {
        let message =
            format!("the light-weight resource `{name}` has no parent resource `{parent}`");
        let finding = Finding::new(Rule::LightweightResource, path.name_span(), name, message);
        context.report(finding.help("define the parent path"));
    }
}

/// A path that is borrowed under its own name is checked in the document that defines it.
fn is_checked_by_lender(api: &OpenApi, operation: &Operation, borrower: &Document) -> bool {
    let lender = operation.item.file;
    let is_document = api
        .document_of(lender)
        .is_some_and(|document| document.file == lender);
    lender != borrower.file
        && operation.item.key() == operation.path.key()
        && is_document
        && api.snapshot.file(lender).is_named
}

fn check_parameters(context: &mut Context, operation: &Operation) {
    let template = operation.path.key();
    let variables = url::template(template).variables;
    let is_variable = |name: &str| {
        variables
            .iter()
            .any(|range| &template[range.clone()] == name)
    };
    let unused: Vec<&Parameter> = path_parameters(operation)
        .filter(|parameter| !is_variable(parameter.name))
        .collect();
    for variable in &variables {
        check_variable(context, operation, variable.clone(), &unused);
    }
    for parameter in unused {
        report_unused(context, operation.path, parameter.name, parameter.site);
    }
}

fn path_parameters<'o, 'a>(
    operation: &'o Operation<'a>,
) -> impl Iterator<Item = &'o Parameter<'a>> {
    let parameters = operation.parameters.iter();
    parameters.filter(|parameter| parameter.location == "path")
}

/// `variable` is the place of a name in the path. One of the `unused` may be meant for it.
fn check_variable(
    context: &mut Context,
    operation: &Operation,
    variable: Range<usize>,
    unused: &[&Parameter],
) {
    let template = template_of(operation.path);
    let name = &template.text[variable.clone()];
    let (message, help) = match path_parameters(operation).find(|known| known.name == name) {
        Some(parameter) if !parameter.required => (
            format!("the path parameter `{name}` is not required"),
            "add `required: true`".to_owned(),
        ),
        None if !operation.is_incomplete => (
            format!("`{name}` has no path parameter in `{}`", operation.name()),
            did_you_mean(name, unused.iter().map(|parameter| parameter.name)).unwrap_or_else(
                || format!("declare `{name}` with `in: path` and `required: true`"),
            ),
        ),
        _ => return,
    };
    let span = template.part(context, variable.start - 1..variable.end + 1);
    let subject = format!("{} {name}", template.text);
    let finding = Finding::new(Rule::UrlVariableUndeclared, span, subject, message)
        .related(operation.node.name_span(), "in this operation")
        .help(help);
    context.report(finding);
}

/// `site` is the entry of `parameters`.
fn report_unused(context: &mut Context, path: Node, name: &str, site: Node) {
    // A path item may be borrowed under a path of another shape; then the borrower is at fault.
    let span = if site.file != path.file {
        path.name_span()
    } else if let Some(name) = site.get("name") {
        name.entry_span()
    } else {
        site.name_span()
    };
    let subject = format!("{} {name}", path.key());
    let message = format!("the path parameter `{name}` is not in `{}`", path.key());
    context.report(Finding::new(
        Rule::UrlVariableUnused,
        span,
        subject,
        message,
    ));
}
