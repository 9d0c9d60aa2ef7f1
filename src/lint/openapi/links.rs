//! The links of responses: the operation that each names, and its parameters.

use rustc_hash::FxHashMap;

use super::operations::AllOperations;
use crate::diagnostic::{Rule, abbreviate};
use crate::json_schema::pointer;
use crate::lint::Context;
use crate::model::openapi::{Document, DocumentKind, Object};
use crate::syntax::tree::Node;

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    links: &[Node<'a>],
    document: &Document<'a>,
) {
    if links.is_empty() {
        return;
    }
    let all = AllOperations::of(&context.model.openapi, document);
    let knows_all =
        all.is_complete && document.kind == DocumentKind::Api && !document.is_fragment();
    let mut by_id: FxHashMap<&str, (Node, Node)> = FxHashMap::default();
    for &(operation, item) in &all.found {
        if let Some(id) = operation.get("operationId") {
            by_id.entry(id.text()).or_insert((operation, item));
        }
    }
    for &link in links {
        match (link.get("operationId"), link.get("operationRef")) {
            (Some(id), _) => match by_id.get(id.text()) {
                Some(&(operation, item)) => check_parameters(context, link, operation, item),
                None if knows_all => {
                    let name = id.text();
                    let message = format!("no operation has the id `{}`", abbreviate(name, 80));
                    let otherwise = "give the operation this id, or use `operationRef`";
                    let help = context.suggest(name, by_id.keys().copied(), otherwise);
                    context.report(
                        context
                            .at_entry(Rule::UndefinedName, id, message)
                            .help(help),
                    );
                }
                None => {}
            },
            (None, Some(reference)) if link.file == document.file && knows_all => {
                check_reference(context, link, reference);
            }
            (None, Some(_)) => {}
            (None, None) => {
                let message = "a link needs either `operationId` or `operationRef`";
                context.report_invalid(link, link.name_span(), message);
            }
        }
    }
}

/// Only a pointer into the same document is followed.
fn check_reference<'a>(context: &mut Context<'_, 'a>, link: Node<'a>, reference: Node<'a>) {
    let api = &context.model.openapi;
    let Some(fragment) = reference.text().strip_prefix('#') else {
        return;
    };
    let root = link.at(0);
    let (item_pointer, method) = fragment.rsplit_once('/').unwrap_or_default();
    let item = pointer::descend(root, item_pointer).and_then(|item| api.resolve_object(item));
    if let Some(item) = item
        && let Some(operation) = item.get(method)
        && api
            .role(operation)
            .is_none_or(|role| role == Object::Operation)
    {
        return check_parameters(context, link, operation, item);
    }
    let paths_are_elsewhere = root
        .get("paths")
        .is_some_and(|paths| api.link(paths).is_some());
    if !paths_are_elsewhere {
        let message = format!(
            "`{}` leads to no operation",
            abbreviate(reference.text(), 200)
        );
        let finding = context.at_entry(Rule::UnresolvedReference, reference, message);
        context.report(finding.help("write it as `#/paths/~1orders/get`, with `~1` for a slash"));
    }
}

fn check_parameters<'a>(
    context: &mut Context<'_, 'a>,
    link: Node<'a>,
    operation: Node<'a>,
    item: Node<'a>,
) {
    let api = &context.model.openapi;
    let entries = operation.each("parameters").chain(item.each("parameters"));
    let name_of = |entry| Some(api.resolve_object(entry)?.text_of("name"));
    let Some(known) = entries.map(name_of).collect::<Option<Vec<&str>>>() else {
        return;
    };
    for given in link.each("parameters") {
        let name = given.key();
        // `path.id` says where the parameter is, for an operation with two of that name.
        let unqualified = name.split_once('.').map_or(name, |(_, rest)| rest);
        if !known.contains(&name) && !known.contains(&unqualified) {
            let message = format!("the linked operation has no parameter `{name}`");
            let help = context.suggest(name, known.clone(), "name one of its parameters");
            let finding = context
                .at_entry(Rule::UndefinedName, given, message)
                .related(operation.name_span(), "the operation");
            context.report(finding.help(help));
        }
    }
}
