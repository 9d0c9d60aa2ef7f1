//! Tells cheaply that two nodes, and all that they refer to, are written alike. Most of a
//! repository ends here, and is never compared by meaning.
//!
//! Each pair of nodes is first judged by its own text, with its references left aside. Then
//! differences are passed back along the references: if `Order` refers to `Item` and the two
//! `Item`s differ, so do the two `Order`s. That way cycles need no care.

use std::hash::BuildHasher;
use std::mem::discriminant;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::hierarchy::Hierarchy;
use super::sides::Sides;
use crate::json_schema::Link;
use crate::json_schema::keywords::is_annotation;
use crate::syntax::tree::{Kind, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Same,
    /// Only descriptions and examples differ.
    Editorial,
    Different,
}

/// Annotations to a validator, which tell a peer something all the same.
const MEANINGFUL_MARKS: [&str; 5] = [
    "deprecated",
    "x-extensible-enum",
    "x-nullable",
    "x-stability-level",
    "x-sunset",
];

/// An old node and a new one.
type NodePair<'a> = (Node<'a>, Node<'a>);

/// The likeness of every pair of nodes that has been asked about, or met on the way.
#[derive(Clone, Default)]
pub struct Likenesses<'a> {
    ids: FxHashMap<NodePair<'a>, usize>,
    /// By id.
    known: Vec<Likeness>,
}

/// The ids of a pair that is referred to, and of the pair that refers to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reference {
    target: usize,
    source: usize,
}

impl<'a> Likenesses<'a> {
    pub(super) fn of(
        &mut self,
        sides: &Sides<'_, 'a>,
        hierarchy: &Hierarchy<'a>,
        old: Node<'a>,
        new: Node<'a>,
    ) -> Likeness {
        if let Some(&id) = self.ids.get(&(old, new)) {
            return self.known[id];
        }
        let id = self.known.len();
        let references = self.judge_texts(sides, hierarchy, (old, new));
        self.pass_back(references);
        self.known[id]
    }

    /// Judges `start`, and each new pair that it leads to, by its own text.
    fn judge_texts(
        &mut self,
        sides: &Sides<'_, 'a>,
        hierarchy: &Hierarchy<'a>,
        start: NodePair<'a>,
    ) -> Vec<Reference> {
        let first_id = self.known.len();
        self.ids.insert(start, first_id);
        let mut queue = vec![start];
        let mut references = Vec::new();
        let mut walk = TextWalk {
            sides,
            hierarchy,
            targets: Vec::new(),
        };
        while let Some(&(old, new)) = queue.get(self.known.len() - first_id) {
            let source = self.known.len();
            let likeness = walk.start(old, new);
            self.known.push(likeness);
            if likeness == Likeness::Different {
                continue;
            }
            for &pair in &walk.targets {
                let target = *self.ids.entry(pair).or_insert_with(|| {
                    queue.push(pair);
                    first_id + queue.len() - 1
                });
                references.push(Reference { target, source });
            }
        }
        references
    }

    /// Makes each pair as unlike as the most unlike pair that it refers to.
    fn pass_back(&mut self, mut references: Vec<Reference>) {
        references.sort_unstable();
        let mut pending: Vec<usize> = references.iter().map(|it| it.target).collect();
        pending.retain(|&target| self.known[target] != Likeness::Same);
        pending.dedup();
        while let Some(target) = pending.pop() {
            let start = references.partition_point(|it| it.target < target);
            let end = references.partition_point(|it| it.target <= target);
            for &Reference { source, .. } in &references[start..end] {
                if self.known[source] < self.known[target] {
                    self.known[source] = self.known[target];
                    pending.push(source);
                }
            }
        }
    }
}

/// A hash that nodes share unless they are `Different`, so that of many branches only a few need
/// to be compared.
pub(super) fn outline(node: Node) -> u64 {
    let mut hash = FxBuildHasher.hash_one(node.text());
    for child in node.children() {
        let content = match child.key() {
            key if is_annotation(key) => continue,
            "$ref" => 0,
            _ => outline(child),
        };
        hash = hash.wrapping_add(FxBuildHasher.hash_one((child.key(), content)));
    }
    hash
}

/// What the keys of a mapping are. Only a keyword can be an annotation: a property may well be
/// called `description`.
#[derive(Clone, Copy, PartialEq)]
enum Keys {
    Keywords,
    Names,
    Data,
}

impl Keys {
    /// The worst that a difference under this key can be.
    fn weight_of(self, key: &str) -> Likeness {
        if self == Keys::Keywords && is_annotation(key) && !MEANINGFUL_MARKS.contains(&key) {
            Likeness::Editorial
        } else {
            Likeness::Different
        }
    }
}

/// Compares the text of two nodes, and notes where their references lead.
struct TextWalk<'w, 'a> {
    sides: &'w Sides<'w, 'a>,
    hierarchy: &'w Hierarchy<'a>,
    targets: Vec<NodePair<'a>>,
}

impl<'a> TextWalk<'_, 'a> {
    fn start(&mut self, old: Node<'a>, new: Node<'a>) -> Likeness {
        self.targets.clear();
        if self.sides.of(old).draft(old.file) != self.sides.of(new).draft(new.file) {
            return Likeness::Different;
        }
        let is_at_top = old.parent().is_some_and(|parent| parent.index == 0);
        if is_at_top && old.key() == "paths" {
            self.compare(old, new, Keys::Names)
        } else {
            self.compare(old, new, Keys::Keywords)
        }
    }

    fn compare(&mut self, old: Node<'a>, new: Node<'a>, keys: Keys) -> Likeness {
        if old.kind() != new.kind() {
            return Likeness::Different;
        }
        if keys != Keys::Data && old.key() == "$ref" && old.kind() == Kind::String {
            return self.follow_references(old, new);
        }
        if old.is_shared_with(new) {
            return self.follow_shared(old, new);
        }
        match old.kind() {
            Kind::Map => self.compare_maps(old, new, keys),
            Kind::List => self.compare_lists(old, new, keys),
            _ if old.text() == new.text() => Likeness::Same,
            _ => Likeness::Different,
        }
    }

    fn compare_lists(&mut self, old: Node<'a>, new: Node<'a>, keys: Keys) -> Likeness {
        if old.children().count() != new.children().count() {
            return Likeness::Different;
        }
        let keys_of_items = match keys {
            Keys::Data => Keys::Data,
            Keys::Keywords | Keys::Names => Keys::Keywords,
        };
        let mut likeness = Likeness::Same;
        for (old_item, new_item) in old.children().zip(new.children()) {
            likeness = likeness.max(self.compare(old_item, new_item, keys_of_items));
        }
        likeness
    }

    fn compare_maps(&mut self, old: Node<'a>, new: Node<'a>, keys: Keys) -> Likeness {
        let mut likeness = Likeness::Same;
        let mut kept = 0;
        let mut in_step = new.children();
        for field in old.children() {
            let key = field.key();
            // Keys mostly keep their order, which spares the search.
            let counterpart = match in_step.next() {
                Some(next) if next.key() == key => Some(next),
                _ => new.get(key),
            };
            let mut found = Likeness::Different;
            if let Some(counterpart) = counterpart {
                kept += 1;
                found = self.compare(field, counterpart, self.keys_under(key, keys));
                if keys == Keys::Keywords {
                    found = found.max(self.follow_keyword(field, counterpart));
                }
            }
            if found != Likeness::Same {
                likeness = likeness.max(found.min(keys.weight_of(key)));
            }
            if likeness == Likeness::Different {
                return likeness;
            }
        }
        if kept < new.children().count() {
            for field in new.children() {
                if old.get(field.key()).is_none() {
                    likeness = likeness.max(keys.weight_of(field.key()));
                }
            }
        }
        likeness
    }

    fn keys_under(&self, key: &str, outer: Keys) -> Keys {
        let holds_data = || is_annotation(key) || matches!(key, "enum" | "const" | "default");
        match outer {
            Keys::Keywords if holds_data() => Keys::Data,
            Keys::Keywords if self.sides.host.holds_names(key) => Keys::Names,
            Keys::Keywords | Keys::Names => Keys::Keywords,
            Keys::Data => Keys::Data,
        }
    }

    /// Pairs up the references at or below two nodes of the same shape.
    fn follow_references(&mut self, old: Node<'a>, new: Node<'a>) -> Likeness {
        let old_side = self.sides.of(old);
        let new_side = self.sides.of(new);
        let old_links = old_side.links_below(old);
        for links in old_links.iter().zip(new_side.links_below(new)) {
            match links {
                (&Link::To { next: before, .. }, &Link::To { next: after, .. }) => {
                    let targets = old_side.node(before).zip(new_side.node(after));
                    self.targets.extend(targets);
                }
                // A reference that leads nowhere is the same if it fails in the same way.
                (before, after) => {
                    if discriminant(before) != discriminant(after) || old.text() != new.text() {
                        return Likeness::Different;
                    }
                }
            }
        }
        Likeness::Same
    }

    /// Pairs up the schemas that a keyword refers to without a `$ref`.
    fn follow_keyword(&mut self, old: Node<'a>, new: Node<'a>) -> Likeness {
        let old_side = self.sides.of(old);
        let new_side = self.sides.of(new);
        match old.key() {
            "$dynamicRef" | "$recursiveRef" => {
                match (
                    old_side.dynamic_target(old, []),
                    new_side.dynamic_target(new, []),
                ) {
                    (Some(before), Some(after)) => self.targets.push((before, after)),
                    (None, None) => {}
                    _ => return Likeness::Different,
                }
            }
            "discriminator" => {
                let before = self.hierarchy.subtypes(old_side, old);
                let after = self.hierarchy.subtypes(new_side, new);
                if !before
                    .iter()
                    .map(|it| it.tag)
                    .eq(after.iter().map(|it| it.tag))
                {
                    return Likeness::Different;
                }
                for (before, after) in before.iter().zip(after.iter()) {
                    self.targets.push((before.schema, after.schema));
                }
            }
            _ => {}
        }
        Likeness::Same
    }

    /// For one node of a file that did not change. What it refers to may have.
    fn follow_shared(&mut self, old: Node<'a>, new: Node<'a>) -> Likeness {
        let mut likeness = self.follow_references(old, new);
        for keyword in old.landmarks().filter(|&keyword| old.contains(keyword)) {
            likeness = likeness.max(self.follow_keyword(keyword, new.at(keyword.index)));
        }
        likeness
    }
}
