//! Reads the values of a ruleset, and says where one is wrong.

use crate::diagnostic::{abbreviate, list, nearest};
use crate::syntax::tree::Node;

pub struct Mistake<'a> {
    pub node: Node<'a>,
    pub message: String,
}

pub type Read<'a, T> = Result<T, Mistake<'a>>;

pub fn mistake<'a>(node: Node<'a>, message: impl Into<String>) -> Mistake<'a> {
    let message = message.into();
    Mistake { node, message }
}

/// Names the nearest valid word, or else the first few.
pub fn unknown<'a>(node: Node<'a>, what: &str, word: &str, valid: &[&str]) -> Mistake<'a> {
    let complaint = format!("unknown {what} `{}`", abbreviate(word, 100));
    let is_beginning = |known: &&str| word.starts_with(known) && known.len() > 2;
    let near = nearest(word, valid.iter().copied()).or(valid.iter().copied().find(is_beginning));
    match near {
        Some(near) => mistake(node, format!("{complaint}; did you mean `{near}`?")),
        None if valid.is_empty() => mistake(node, format!("{complaint}; there are none")),
        None => mistake(node, format!("{complaint}; there are {}", list(valid))),
    }
}

pub fn wrong_kind<'a>(node: Node<'a>, expected: &str) -> Mistake<'a> {
    let name = match node.ancestors().map(Node::key).find(|key| !key.is_empty()) {
        Some(key) if key == node.key() => format!("`{key}`"),
        Some(key) => format!("an item of `{key}`"),
        None => "a ruleset".to_owned(),
    };
    let found = node.kind().described();
    mistake(node, format!("{name} must be {expected}, but is {found}"))
}

pub fn mapping(node: Node<'_>) -> Read<'_, Node<'_>> {
    if node.is_map() {
        Ok(node)
    } else {
        Err(wrong_kind(node, "a mapping"))
    }
}

/// A mapping that has no other keys than these and extensions.
pub fn mapping_of<'a>(node: Node<'a>, what: &str, keys: &[&str]) -> Read<'a, Node<'a>> {
    for child in mapping(node)?.children() {
        if !keys.contains(&child.key()) && !child.key().starts_with("x-") {
            return Err(unknown(child, what, child.key(), keys));
        }
    }
    Ok(node)
}

pub fn required<'a>(map: Node<'a>, key: &str) -> Read<'a, Node<'a>> {
    map.get(key)
        .ok_or_else(|| mistake(map, format!("`{key}` is missing")))
}

pub fn optional<'a, T>(
    map: Node<'a>,
    key: &str,
    read: impl FnOnce(Node<'a>) -> Read<'a, T>,
) -> Read<'a, Option<T>> {
    map.get(key).map(read).transpose()
}

pub fn text(node: Node<'_>) -> Read<'_, &str> {
    node.as_str().ok_or_else(|| wrong_kind(node, "a string"))
}

pub fn owned_text(node: Node<'_>) -> Read<'_, String> {
    text(node).map(str::to_owned)
}

pub fn boolean(node: Node<'_>) -> Read<'_, bool> {
    node.as_bool()
        .ok_or_else(|| wrong_kind(node, "`true` or `false`"))
}

pub fn items(node: Node<'_>) -> Read<'_, Vec<Node<'_>>> {
    if node.is_list() {
        Ok(node.children().collect())
    } else {
        Err(wrong_kind(node, "a list"))
    }
}

/// The items of a list, or else the node itself.
pub fn one_or_many(node: Node<'_>) -> Vec<Node<'_>> {
    if node.is_list() {
        node.children().collect()
    } else {
        vec![node]
    }
}
