//! References that lead nowhere, and keys that a reference hides.

use crate::diagnostic::{Profile, Rule, Severity, abbreviate, did_you_mean, list};
use crate::json_schema::keywords::is_annotation;
use crate::json_schema::{Link, pointer, split_reference, vocabulary};
use crate::lint::Context;
use crate::model::openapi::{Grammar, Object, Visit};
use crate::syntax::tree::{Kind, Node};

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    visit: &Visit,
    grammar: Grammar,
) {
    let api = &context.model.openapi;
    let Some(reference) = node.reference() else {
        return;
    };
    match api.link(node) {
        Some(Link::To { next, .. }) => {
            if let Some(target) = api.node(next) {
                check_kind(context, reference, target, visit.object);
            }
            check_spaces(context, reference);
        }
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
    if !visit.has_fields && node.subtree().len() > 2 {
        check_siblings(context, node, visit.object, grammar);
    }
}

/// Reports a reference whose target is defined as another kind of object, or is no object at all.
pub(super) fn check_kind(context: &mut Context, reference: Node, target: Node, wanted: Object) {
    let api = &context.model.openapi;
    let found = match api.read_as(target) {
        Some(role) if role == wanted => return,
        // The items of a Swagger parameter are a small schema.
        Some(Object::Schema) if wanted == Object::Items => return,
        Some(role) => with_article(role),
        None if target.is_map() => return,
        None if wanted == Object::Schema && target.kind() == Kind::Bool => return,
        // An empty definition is reported where it stands.
        None if target.kind() == Kind::Null && api.snapshot.file(target.file).is_named => return,
        None => target.kind().described().to_owned(),
    };
    let written = abbreviate(reference.text(), 200);
    let message = format!(
        "`{written}` is {found}, but {} belongs here",
        with_article(wanted)
    );
    let finding = context
        .at_entry(Rule::InvalidStructure, reference, message)
        .related(target.name_span(), "defined here")
        .help(format!("refer to {}", with_article(wanted)));
    context.report(finding);
}

fn with_article(object: Object) -> String {
    let name = object.name();
    let article = if name.starts_with(['a', 'e', 'i', 'o']) {
        "an"
    } else {
        "a"
    };
    format!("{article} {name}")
}

/// `parts.yaml #/Order` is a URI with a space in it, or without quotes a comment after the file.
fn check_spaces(context: &mut Context, reference: Node) {
    let (location, fragment) = split_reference(reference.text());
    let rest_of_line = || context.file.text().get(reference.span().end as usize..);
    let message = if location.starts_with(char::is_whitespace)
        || location.ends_with(char::is_whitespace)
    {
        "other tools take the space in this reference for a part of the file name"
    } else if fragment.is_empty() && rest_of_line().is_some_and(|rest| rest.starts_with(" #/")) {
        "the space before `#` starts a comment, so this refers to the whole file"
    } else {
        return;
    };
    let finding = context.at_entry(Rule::UnresolvedReference, reference, message);
    context.report(finding.help("remove the space").at_most(Severity::Warning));
}

/// Reports a link that leads nowhere. `node` gives the finding its subject.
pub(super) fn check_link(context: &mut Context, node: Node, reference: Node, link: Link) {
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
            let help = match api.root(file) {
                Some(root) if context.may_suggest() => suggest(root, reference.text()),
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
    if link == Link::NoFile {
        let (location, _) = split_reference(reference.text());
        finding = finding.same_cause(format!("{} needs {location}", context.file.key));
    }
    context.report(finding);
}

/// Offers the nearest key for the first segment of the pointer that is not there.
fn suggest(root: Node, reference: &str) -> Option<String> {
    let (location, fragment) = split_reference(reference);
    let Some(segments) = fragment.strip_prefix('/') else {
        if !fragment.contains('/') && root.get(fragment).is_none() {
            return Some(format!(
                "give a schema `$anchor: {fragment}`, or write a pointer"
            ));
        }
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

fn check_siblings(context: &mut Context, node: Node, object: Object, grammar: Grammar) {
    let is_ignored = |field: &Node| match field.key() {
        "$ref" => false,
        // These constrain nothing, and tools read them beside a reference too.
        "$schema" | "$id" | "id" | "definitions" | "$defs" | "default" | "readOnly"
            if object == Object::Schema && grammar.draft.is_json_schema() =>
        {
            false
        }
        key if object == Object::Schema && grammar.draft.is_json_schema() => {
            vocabulary::is_known(key) && !is_annotation(key)
        }
        key => !is_annotation(key),
    };
    let ignored: Vec<Node> = node.children().filter(is_ignored).collect();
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
    match context.profile {
        Profile::Generic => context.report_habit(finding, &keys),
        _ => context.report(finding),
    }
}
