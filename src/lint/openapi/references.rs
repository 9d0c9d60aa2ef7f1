//! References that lead nowhere, and keys that a reference hides.

use crate::diagnostic::{Rule, abbreviate, did_you_mean, list};
use crate::json_schema::keywords::is_annotation;
use crate::json_schema::{Link, pointer, split_reference};
use crate::lint::Context;
use crate::model::openapi::{Object, Visit};
use crate::syntax::tree::Node;

/// Finding the nearest name is slow, and a file may hold thousands of misses.
const MOST_SUGGESTIONS: usize = 200;

pub(super) fn check(context: &mut Context, node: Node, visit: &Visit) {
    let api = &context.model.openapi;
    let Some(reference) = node.get("$ref") else {
        return;
    };
    match api.link(node) {
        Some(link) => check_link(context, node, reference, link),
        None => {
            let message = "`$ref` must be a string";
            let finding = context.about(
                Rule::InvalidStructure,
                node,
                reference.entry_span(),
                message,
            );
            context.report(finding.help("quote it: an unquoted `#` starts a comment"));
        }
    }
    if !visit.has_fields && !api.dialect(node.file).is_json_schema() {
        check_siblings(context, node, visit.object);
    }
}

fn check_link(context: &mut Context, node: Node, reference: Node, link: Link) {
    let api = &context.model.openapi;
    let written = || abbreviate(reference.text(), 200);
    let (message, help) = match link {
        Link::To { .. } | Link::Unreadable | Link::Ring { first: false } => return,
        Link::Remote => (
            format!("`{}` is a URL, so it was not checked", written()),
            None,
        ),
        Link::Ring { first: true } => (
            format!("`{}` leads only back to itself", written()),
            Some("give one of the references a definition".to_owned()),
        ),
        Link::NoFile => {
            let (location, _) = split_reference(reference.text());
            api.snapshot.explain_miss(context.file, location)
        }
        Link::NoNode(file) => {
            let may_suggest = context.findings.len() < MOST_SUGGESTIONS;
            let help = match api.root(file) {
                Some(root) if may_suggest => suggest(root, reference.text()),
                _ => None,
            };
            (format!("`{}` leads nowhere", written()), help)
        }
    };
    let rule = match link {
        Link::Remote => Rule::RemoteReference,
        _ => Rule::UnresolvedReference,
    };
    let mut finding = context.about(rule, node, reference.entry_span(), message);
    finding.help = help;
    context.report(finding);
}

/// Offers the nearest key for the first segment of the pointer that is not there.
fn suggest(root: Node, reference: &str) -> Option<String> {
    let (location, fragment) = split_reference(reference);
    let Some(segments) = fragment.strip_prefix('/') else {
        return Some(format!(
            "a pointer starts with a slash: `{location}#/{fragment}`"
        ));
    };
    let mut node = root;
    for segment in segments.split('/').map(pointer::unescape) {
        match node.child(&segment) {
            Some(child) => node = child,
            None => return did_you_mean(&segment, node.children().map(Node::key)),
        }
    }
    None
}

fn check_siblings(context: &mut Context, node: Node, object: Object) {
    let ignored: Vec<Node> = node
        .children()
        .filter(|field| field.key() != "$ref" && !is_annotation(field.key()))
        .collect();
    let Some(first) = ignored.first() else {
        return;
    };
    let keys = list(ignored.iter().map(|field| field.key()));
    let verb = if ignored.len() == 1 { "is" } else { "are" };
    let message = format!("{keys} beside `$ref` {verb} ignored");
    let mut finding = context.about(Rule::RefSiblings, node, first.name_span(), message);
    if object != Object::Schema {
        finding = finding.help("move it into the definition, or check its indentation");
    }
    context.report(finding);
}
