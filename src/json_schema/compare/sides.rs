//! The two snapshots being compared, and which node of one stands for which of the other.

use rustc_hash::FxHashMap;

use crate::diagnostic::{FileId, Rule, Side};
use crate::json_schema::Resolver;
use crate::syntax::tree::Node;

/// What the comparer needs to know of the documents in which the schemas stand.
pub trait Host: Sync {
    /// The name of a node of the head in subjects, such as `Order/id`.
    fn label(&self, node: Node) -> String;
    /// Its name in messages, which may say more.
    fn full_label(&self, node: Node) -> String;

    /// Whether the keys of the mapping under `key` are chosen by the author.
    fn holds_names(&self, key: &str) -> bool;

    /// Whether clients rely on the `default` of this schema of the head in a response too.
    fn keeps_response_defaults(&self, schema: Node) -> bool;

    /// What to say about the marks of a schema or property, such as `deprecated`.
    fn remarks<'a>(&self, old: Node<'a>, new: Node<'a>) -> Vec<Remark<'a>>;
}

/// A change to a mark, which a validator ignores.
pub struct Remark<'a> {
    /// `None` for a compatible change.
    pub rule: Option<Rule>,
    /// The keyword of the mark.
    pub key: &'static str,
    pub place: Node<'a>,
    pub was: Option<Node<'a>>,
    /// Follows the name of the schema: "is now deprecated".
    pub words: String,
}

pub struct Sides<'m, 'a> {
    pub old: &'m Resolver<'a>,
    pub new: &'m Resolver<'a>,
    /// For a file of the head, the file of the base that it was.
    pub earlier_files: FxHashMap<FileId, FileId>,
    pub host: &'m dyn Host,
}

pub(super) fn is_old(node: Node) -> bool {
    node.file.side() == Side::Base
}

/// Puts two nodes of different sides in order, the old one first.
pub(super) fn by_age<'a>(a: Node<'a>, b: Node<'a>) -> (Node<'a>, Node<'a>) {
    if is_old(a) { (a, b) } else { (b, a) }
}

/// A schema that has a name of its own, as opposed to one inside another.
pub(super) fn is_named(schema: Node) -> bool {
    schema.parent().is_none_or(|parent| {
        parent.index == 0 || matches!(parent.key(), "schemas" | "definitions" | "$defs")
    })
}

impl<'m, 'a> Sides<'m, 'a> {
    /// The side that a node is on.
    pub fn of(&self, node: Node) -> &'m Resolver<'a> {
        if is_old(node) { self.old } else { self.new }
    }

    /// What stood in the base at the address of a node of the head.
    pub fn earlier(&self, node: Node<'a>) -> Option<Node<'a>> {
        let mut old = self.old.root(*self.earlier_files.get(&node.file)?)?;
        for step in node.path() {
            old = old.child(&step.segment())?;
        }
        Some(old)
    }

    /// The definition behind a reference, or the node itself if there is none.
    pub(super) fn resolved(&self, schema: Node<'a>) -> Node<'a> {
        self.of(schema).resolve(schema).unwrap_or(schema)
    }

    /// Whether two schemas of different sides have one name in one file.
    pub(super) fn is_same_type(&self, a: Node<'a>, b: Node<'a>) -> bool {
        let (old, new) = by_age(a, b);
        old.key() == new.key()
            && is_named(old)
            && is_named(new)
            && self.earlier_files.get(&new.file) == Some(&old.file)
    }
}
