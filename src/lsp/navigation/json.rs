//! What a YAML or JSON file mentions: the targets of `$ref` and of discriminators.

use super::{Mention, Target};
use crate::diagnostic::{FileId, Span};
use crate::json_schema::{Resolver, mapping_targets};
use crate::syntax::tree::{Node, Tree};

pub(super) fn mentions<'a>(
    resolver: &Resolver<'a>,
    tree: &'a Tree,
    file: FileId,
) -> Vec<Mention<'a>> {
    let root = tree.root(file);
    let mut mentions = Vec::new();
    let mut add = |span: Span, found: Option<Node<'a>>| {
        if let Some(target) = found.map(target) {
            mentions.push(Mention { span, target });
        }
    };
    for &index in tree.references() {
        let reference = root.at(index);
        let holder = reference.parent();
        add(
            reference.entry_span(),
            holder.and_then(|it| resolver.target(it)),
        );
    }
    for discriminator in root.landmarks().filter(|it| it.key() == "discriminator") {
        for value in mapping_targets(discriminator) {
            add(value.span(), resolver.mapped_schema(value));
        }
    }
    mentions
}

fn target(node: Node<'_>) -> Target<'_> {
    let (name, value) = (node.name_span(), node.span());
    let mut descriptions = ["description", "summary", "title"]
        .into_iter()
        .map(|key| node.text_of(key));
    Target {
        name,
        whole: Span {
            start: name.start,
            end: value.end.max(name.end),
            file: name.file,
        },
        description: descriptions.find(|text| !text.is_empty()).unwrap_or(""),
    }
}
