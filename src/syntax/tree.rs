//! The tree that YAML and JSON are read into.
//!
//! A tree is one list of nodes in document order. Each knows how many nodes its subtree has, so
//! the next sibling is that many places on. `{a: [1, 2], b: 3}` is the mapping (5), `a` (3),
//! `1` (1), `2` (1) and `b` (1).

use std::hash::{BuildHasher, Hash, Hasher};
use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};
use serde_json::Value;

use crate::diagnostic::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Null,
    Bool,
    Number,
    String,
    List,
    Map,
}

impl Kind {
    pub fn described(self) -> &'static str {
        match self {
            Kind::Null => "empty",
            Kind::Bool => "a boolean",
            Kind::Number => "a number",
            Kind::String => "a string",
            Kind::List => "a list",
            Kind::Map => "a mapping",
        }
    }
}

/// A range in half the room.
#[derive(Clone, Copy, Default)]
pub(super) struct Slice {
    pub start: u32,
    pub end: u32,
}

impl Slice {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Slice {
    fn from(range: Range<usize>) -> Self {
        Slice {
            start: range.start as u32,
            end: range.end as u32,
        }
    }
}

/// A node as it is stored. It links by distance, so a subtree is a range that can be copied as it
/// is. `key` and `text` lie in [`Tree::strings`], and the two places in the file.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub kind: Kind,
    /// The number of nodes in the subtree, with this one.
    pub size: u32,
    pub to_parent: u32,
    pub key: Slice,
    pub key_place: Slice,
    /// A mapping has no text, and keeps its [`Slot::key_bits`] here.
    pub text: Slice,
    pub place: Slice,
    /// For a mapping with a `$ref`: its position in [`Tree::references`], counted from one.
    pub reference: Option<NonZeroU32>,
}

impl Slot {
    /// The [`key_bit`] of each key of a mapping, and perhaps [`IS_SORTED`].
    #[inline]
    pub fn key_bits(&self) -> u64 {
        u64::from(self.text.start) << 32 | u64::from(self.text.end)
    }

    pub fn set_key_bits(&mut self, bits: u64) {
        self.text.start = (bits >> 32) as u32;
        self.text.end = bits as u32;
    }
}

#[derive(Default)]
pub struct Tree {
    pub(super) slots: Vec<Slot>,
    pub(super) strings: String,
    /// For each large mapping, the [`key_hash`] and index of its children, sorted by that hash
    /// and then by key.
    pub(super) sorted_children: FxHashMap<u32, Vec<(u32, u32)>>,
    /// The string values of `$ref` keys, in document order.
    pub(super) references: Vec<u32>,
    /// The nodes under `discriminator` and under all other keys that start with `$`.
    pub(super) landmarks: Vec<u32>,
}

/// One of 63 bits, picked by a cheap hash. Most lookups are for a keyword that is absent, and a
/// mapping that lacks its bit answers those without a search.
#[inline(always)]
pub(super) fn key_bit(key: &[u8]) -> u64 {
    let byte = |at: usize| usize::from(key.get(at).copied().unwrap_or(0));
    let hash = key.len() * 7 + byte(0) * 3 + byte(key.len() / 2) * 5;
    1 << (hash % 63)
}

/// Marks a mapping that has an entry in [`Tree::sorted_children`]. No key has this bit.
pub(super) const IS_SORTED: u64 = 1 << 63;

pub(super) fn key_hash(key: &str) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

impl Tree {
    pub fn root(&self, file: FileId) -> Node<'_> {
        self.node(file, 0)
    }

    pub fn node(&self, file: FileId, index: u32) -> Node<'_> {
        Node {
            tree: self,
            file,
            index,
        }
    }

    pub fn references(&self) -> &[u32] {
        &self.references
    }

    pub(super) fn key_of(&self, index: u32) -> &str {
        &self.strings[self.slots[index as usize].key.range()]
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    pub file: FileId,
    pub index: u32,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && self.file == other.file
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(u64::from(self.file.index) << 32 | u64::from(self.index));
    }
}

impl<'a> Node<'a> {
    fn slot(self) -> &'a Slot {
        &self.tree.slots[self.index as usize]
    }

    pub fn at(self, index: u32) -> Node<'a> {
        Node { index, ..self }
    }

    pub fn kind(self) -> Kind {
        self.slot().kind
    }

    pub fn is_map(self) -> bool {
        self.kind() == Kind::Map
    }

    pub fn is_list(self) -> bool {
        self.kind() == Kind::List
    }

    /// Empty for the root and for list items.
    #[inline]
    pub fn key(self) -> &'a str {
        self.tree.key_of(self.index)
    }

    /// A scalar as it was written, so `1.10` stays `1.10`. Empty for collections.
    #[inline]
    pub fn text(self) -> &'a str {
        if self.is_map() {
            ""
        } else {
            &self.tree.strings[self.slot().text.range()]
        }
    }

    pub fn as_str(self) -> Option<&'a str> {
        (self.kind() == Kind::String).then(|| self.text())
    }

    pub fn as_bool(self) -> Option<bool> {
        (self.kind() == Kind::Bool).then(|| self.text().starts_with(['t', 'T']))
    }

    pub fn parent(self) -> Option<Node<'a>> {
        (self.index > 0).then(|| self.at(self.index - self.slot().to_parent))
    }

    /// Starts with the node itself.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let Range { start, end } = self.subtree();
        let mut next = start + 1;
        std::iter::from_fn(move || {
            if next >= end {
                return None;
            }
            let child = self.at(next);
            next += child.slot().size;
            Some(child)
        })
    }

    /// Starts with the node itself.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        self.subtree().map(move |index| self.at(index))
    }

    pub fn subtree(self) -> Range<u32> {
        self.index..self.index + self.slot().size
    }

    pub fn contains(self, other: Node<'_>) -> bool {
        self.file == other.file && self.subtree().contains(&other.index)
    }

    /// True for the same node of a file that two snapshots share.
    pub fn is_shared_with(self, other: Node<'_>) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }

    /// Always inlined, so that the bit of a literal key is known at compile time.
    #[inline(always)]
    pub fn get(self, key: &str) -> Option<Node<'a>> {
        let slot = self.slot();
        if slot.kind != Kind::Map || slot.key_bits() & key_bit(key.as_bytes()) == 0 {
            return None;
        }
        Some(self.at(self.search(key)?))
    }

    /// The index of the child with this key.
    #[inline(never)]
    fn search(&self, key: &str) -> Option<u32> {
        if self.slot().key_bits() & IS_SORTED != 0 {
            return self.look_up(key);
        }
        // Bytes spare the checks for character boundaries.
        let strings = self.tree.strings.as_bytes();
        let found = self.children().find(|child| {
            let own = child.slot().key.range();
            own.len() == key.len() && strings[own] == *key.as_bytes()
        });
        Some(found?.index)
    }

    fn look_up(&self, key: &str) -> Option<u32> {
        let sorted = self.tree.sorted_children.get(&self.index)?;
        let wanted = key_hash(key);
        let order = |&(hash, child): &(u32, u32)| {
            hash.cmp(&wanted)
                .then_with(|| self.tree.key_of(child).cmp(key))
        };
        let (_, child) = sorted[sorted.binary_search_by(order).ok()?];
        Some(child)
    }

    /// The children of the collection under `key`, if there is one.
    #[inline]
    pub fn each(self, key: &str) -> impl Iterator<Item = Node<'a>> + Clone + use<'a> {
        self.get(key).into_iter().flat_map(Node::children)
    }

    /// The scalar under `key`, or nothing.
    #[inline]
    pub fn text_of(self, key: &str) -> &'a str {
        self.get(key).map_or("", Node::text)
    }

    #[inline]
    pub fn flag(self, key: &str) -> bool {
        self.get(key).and_then(Node::as_bool) == Some(true)
    }

    /// The nodes of the whole tree that may name a schema or lead to one, other than by `$ref`.
    pub fn landmarks(self) -> impl Iterator<Item = Node<'a>> {
        self.tree.landmarks.iter().map(move |&index| self.at(index))
    }

    /// The `$ref` strings at or below this node, as positions in [`Tree::references`].
    pub fn reference_positions(self) -> Range<usize> {
        let position = |index| {
            self.tree
                .references
                .partition_point(|&reference| reference < index)
        };
        position(self.index)..position(self.subtree().end)
    }

    /// The same as `get("$ref")`, but with no search in the usual case.
    #[inline]
    pub fn reference(self) -> Option<Node<'a>> {
        match self.reference_position() {
            Some(position) => Some(self.at(self.tree.references[position])),
            None => self.get("$ref"),
        }
    }

    /// For a mapping: the position of its `$ref` string in [`Tree::references`].
    #[inline]
    pub fn reference_position(self) -> Option<usize> {
        Some(self.slot().reference?.get() as usize - 1)
    }

    pub fn span(self) -> Span {
        self.file.span(self.slot().place.range())
    }

    /// What a finding about the whole node points at: the key, or for a node without one the start
    /// of its content.
    pub fn name_span(self) -> Span {
        let key = self.slot().key_place.range();
        if !key.is_empty() && self.alias_span().is_none() {
            return self.file.span(key);
        }
        match self.children().next() {
            Some(first) => first.entry_span(),
            None => self.span(),
        }
    }

    /// For an item of a list that is written as an alias: the place of the alias.
    pub fn alias_span(self) -> Option<Span> {
        let place = self.slot().key_place.range();
        if place.is_empty() || !self.parent()?.is_list() {
            return None;
        }
        Some(self.file.span(place))
    }

    /// `key: value` for a scalar; the name of a collection.
    pub fn entry_span(self) -> Span {
        let (name, value) = (self.name_span(), self.span());
        // An alias has its value somewhere else.
        let is_adjacent = name.start <= value.start;
        if self.is_map() || self.is_list() || !is_adjacent {
            name
        } else {
            Span {
                end: value.end.max(name.end),
                ..name
            }
        }
    }

    /// The key, or the position in a list.
    pub fn segment(self) -> String {
        match self.parent().filter(|parent| parent.is_list()) {
            Some(list) => list
                .children()
                .take_while(|item| *item != self)
                .count()
                .to_string(),
            None => self.key().to_owned(),
        }
    }

    pub fn child(self, segment: &str) -> Option<Node<'a>> {
        if self.is_list() {
            self.children().nth(segment.parse().ok()?)
        } else {
            self.get(segment)
        }
    }

    /// From the root down, without the root.
    pub fn path(self) -> Vec<Node<'a>> {
        let mut path: Vec<Node<'a>> = self.ancestors().take_while(|node| node.index > 0).collect();
        path.reverse();
        path
    }

    pub fn pointer(self) -> String {
        self.path()
            .into_iter()
            .map(|node| format!("/{}", node.segment().replace('~', "~0").replace('/', "~1")))
            .collect()
    }

    pub fn to_json(self) -> Value {
        match self.kind() {
            Kind::Null => Value::Null,
            Kind::Bool => Value::Bool(self.as_bool() == Some(true)),
            Kind::Number => {
                json_number(self.text()).map_or_else(|| self.text().into(), Value::Number)
            }
            Kind::String => self.text().into(),
            Kind::List => self.children().map(Node::to_json).collect(),
            Kind::Map => self
                .children()
                .map(|child| (child.key(), child.to_json()))
                .collect(),
        }
    }
}

/// YAML also spells numbers `+1`, `010`, `.5`, `1.`, `0x1F` and `0o17`.
fn json_number(text: &str) -> Option<serde_json::Number> {
    for (mark, radix) in [("0x", 16), ("0o", 8)] {
        if let Some(digits) = text.strip_prefix(mark) {
            return u64::from_str_radix(digits, radix).ok().map(Into::into);
        }
    }
    if let Ok(as_written) = text.parse() {
        return Some(as_written);
    }
    match text.parse::<i64>() {
        Ok(whole) => Some(whole.into()),
        Err(_) => serde_json::Number::from_f64(text.parse().ok()?),
    }
}
