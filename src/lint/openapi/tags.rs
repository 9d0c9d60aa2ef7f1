//! The tags of a document, and those that its operations use.

use rustc_hash::FxHashMap;

use crate::diagnostic::Rule;
use crate::json_schema::typos::is_slip;
use crate::lint::Context;
use crate::model::openapi::Document;
use crate::syntax::tree::Node;

pub(super) fn check_declarations(context: &mut Context, root: Node) {
    let mut by_name: FxHashMap<&str, Node> = FxHashMap::default();
    for tag in root.each("tags") {
        let Some(name) = tag.get("name") else {
            continue;
        };
        if let Some(earlier) = by_name.insert(name.text(), tag) {
            let message = format!("the tag `{}` is declared twice", name.text());
            let finding = context
                .at_entry(Rule::InvalidStructure, name, message)
                .related(earlier.name_span(), "also declared here")
                .help("merge the two");
            context.report(finding);
        }
    }
    for tag in root.each("tags") {
        if let Some(parent) = tag.get("parent") {
            check_parent(context, tag, parent, &by_name);
        }
    }
}

fn check_parent(context: &mut Context, tag: Node, parent: Node, by_name: &FxHashMap<&str, Node>) {
    const DEEPEST_NESTING: usize = 100;
    let name = parent.text();
    let parent_of = |tag: &Node| by_name.get(tag.get("parent")?.text()).copied();
    let mut ancestors = std::iter::successors(parent_of(&tag), parent_of).take(DEEPEST_NESTING);
    if !by_name.contains_key(name) {
        let message = format!("the parent tag `{name}` is not declared");
        let help = context.suggest(name, by_name.keys().copied(), "declare it under `tags`");
        context.report(
            context
                .at_entry(Rule::InvalidStructure, parent, message)
                .help(help),
        );
    } else if ancestors.any(|ancestor| ancestor == tag) {
        let message = format!("the tag `{}` is its own ancestor", tag.text_of("name"));
        context.report(context.at_entry(Rule::InvalidStructure, parent, message));
    }
}

/// A tag need not be declared, so only a near miss of a declared one is a mistake.
pub(super) fn check_uses(context: &mut Context, operation: Node, document: &Document) {
    let declared = document.root.each("tags").map(|tag| tag.text_of("name"));
    for tag in operation.each("tags") {
        let name = tag.text();
        if !context.may_suggest() || declared.clone().any(|known| known == name) {
            continue;
        }
        if let Some(meant) = declared.clone().find(|known| is_slip(name, known)) {
            let message = format!("the tag `{name}` is not declared, but `{meant}` is");
            let finding = context.at_entry(Rule::UndefinedName, tag, message);
            context.report(finding.help(format!("write `{meant}`")));
        }
    }
}
