//! Finds the entries of a list that say the same as an earlier one.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::{Rule, abbreviate};
use crate::lint::Context;
use crate::syntax::tree::{Kind, Node};

/// Nearly every list is short enough to try all pairs, which needs no table.
const LONGEST_SHORT_LIST: usize = 12;

/// Reports each repeated entry under `rule`.
pub(super) fn check(context: &mut Context, list: Node, rule: Rule) {
    for (entry, earlier) in find(list, |entry| entry) {
        let what = match entry.text() {
            "" => "this entry".to_owned(),
            text => format!("`{}`", abbreviate(text, 80)),
        };
        let message = format!("{what} stands twice in `{}`", list.key());
        let finding = context
            .at_entry(rule, entry, message)
            .related(earlier.entry_span(), "also here")
            .help("remove it, or write what was meant in its place");
        context.report_habit(finding, &format!("repeats in {}", list.index));
    }
}

/// Each repeated entry, with the first of its kind. `meaning` gives what an entry stands for.
pub(super) fn find<'a>(
    list: Node<'a>,
    meaning: impl Fn(Node<'a>) -> Node<'a>,
) -> Vec<(Node<'a>, Node<'a>)> {
    let is_short = list.children().nth(LONGEST_SHORT_LIST).is_none();
    let mut by_hash = FxHashMap::default();
    let mut repeated = Vec::new();
    for (position, entry) in list.children().enumerate() {
        let meant = meaning(entry);
        let is_twin = |other: &Node<'a>| *other != entry && is_same(meant, meaning(*other));
        let earlier = if is_short {
            list.children().take(position).find(is_twin)
        } else {
            Some(*by_hash.entry(hash(meant)).or_insert(entry)).filter(is_twin)
        };
        if let Some(earlier) = earlier {
            repeated.push((entry, earlier));
        }
    }
    repeated
}

/// Two definitions are two things, even with the same content: a discriminator tells them apart.
fn is_definition(node: Node) -> bool {
    !node.parent().is_some_and(Node::is_list)
}

fn is_same(a: Node, b: Node) -> bool {
    a == b || has_same_content(a, b) && !is_definition(a) && !is_definition(b) && a.file == b.file
}

fn has_same_content(a: Node, b: Node) -> bool {
    if a.kind() != b.kind() || a.text() != b.text() || a.subtree().len() != b.subtree().len() {
        return false;
    }
    match a.kind() {
        Kind::Map => a.children().all(|field| {
            b.get(field.key())
                .is_some_and(|other| has_same_content(field, other))
        }),
        _ => a
            .children()
            .zip(b.children())
            .all(|(a, b)| has_same_content(a, b)),
    }
}

/// Nodes share it if [`is_same`] holds for them.
fn hash(node: Node) -> u64 {
    if is_definition(node) {
        FxBuildHasher.hash_one(node)
    } else {
        content_hash(node)
    }
}

fn content_hash(node: Node) -> u64 {
    let own = FxBuildHasher.hash_one((node.kind() as u8, node.text()));
    node.children()
        .map(|child| FxBuildHasher.hash_one((child.key(), content_hash(child))))
        .fold(own, |sum, child| {
            sum.wrapping_add(child.rotate_left(17) ^ child)
        })
}
