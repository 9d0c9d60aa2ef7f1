//! References that lead nowhere, and keys that a reference hides.

use crate::diagnostic::{Rule, abbreviate, did_you_mean, list};
use crate::json_schema::keywords::is_annotation;
use crate::json_schema::{Link, split_reference};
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
    let written = || abbreviate(reference.text(), 200);
    let (location, fragment) = split_reference(reference.text());
    let may_suggest = context.findings.len() < MOST_SUGGESTIONS;
    let problem = match api.link(node) {
        Some(Link::To { .. } | Link::Unreadable | Link::Ring { first: false }) => None,
        None => Some((
            Rule::InvalidStructure,
            "`$ref` must be a string".to_owned(),
            Some("quote it: an unquoted `#` starts a comment".to_owned()),
        )),
        Some(Link::Remote) => Some((
            Rule::RemoteReference,
            format!("`{}` is a URL, so it was not checked", written()),
            None,
        )),
        Some(Link::Ring { first: true }) => Some((
            Rule::UnresolvedReference,
            format!("`{}` leads only back to itself", written()),
            Some("give one of the references a definition".to_owned()),
        )),
        Some(Link::NoFile) => {
            let (message, help) = api.snapshot.explain_miss(context.file, location);
            Some((Rule::UnresolvedReference, message, help))
        }
        Some(Link::NoNode(file)) => {
            let help = api
                .root(file)
                .filter(|_| may_suggest)
                .and_then(|root| suggest(root, location, fragment));
            Some((
                Rule::UnresolvedReference,
                format!("`{}` leads nowhere", written()),
                help,
            ))
        }
    };
    if let Some((rule, message, help)) = problem {
        let mut finding = context.about(rule, node, reference.entry_span(), message);
        finding.help = help;
        context.report(finding);
    }
    if !visit.has_fields && !context.model.openapi.dialect(node.file).is_json_schema() {
        let ignored = || {
            node.children()
                .filter(|field| field.key() != "$ref" && !is_annotation(field.key()))
        };
        if let Some(first) = ignored().next() {
            let verb = if ignored().count() == 1 { "is" } else { "are" };
            let message = format!(
                "{} beside `$ref` {verb} ignored",
                list(ignored().map(Node::key))
            );
            let finding = context.about(Rule::RefSiblings, node, first.name_span(), message);
            context.report(if visit.object == Object::Schema {
                finding
            } else {
                finding.help("move it into the definition, or check its indentation")
            });
        }
    }
}

fn suggest(root: Node, location: &str, fragment: &str) -> Option<String> {
    if !fragment.starts_with('/') {
        return Some(format!(
            "a pointer starts with a slash: `{location}#/{fragment}`"
        ));
    }
    let mut node = root;
    for segment in fragment
        .split('/')
        .skip(1)
        .map(|segment| segment.replace("~1", "/").replace("~0", "~"))
    {
        match node.child(&segment) {
            Some(child) => node = child,
            None => return did_you_mean(&segment, node.children().map(Node::key)),
        }
    }
    None
}
