//! Tells cheaply that two nodes, and all that they refer to, say the same. Most of a repository ends here.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Sides;
use crate::json_schema::Link;
use crate::json_schema::keywords::is_annotation;
use crate::model::openapi::holds_names;
use crate::syntax::tree::{Kind, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Same,
    /// Only descriptions and examples differ.
    Editorial,
    Different,
}

/// What the keys of a mapping are.
#[derive(Clone, Copy, PartialEq)]
enum Keys {
    Keywords,
    Names,
    Data,
}

type Pair<'a> = (Node<'a>, Node<'a>);

#[derive(Clone, Default)]
pub(super) struct Likenesses<'a> {
    ids: FxHashMap<Pair<'a>, usize>,
    verdicts: Vec<Likeness>,
}

impl<'a> Likenesses<'a> {
    /// Judges each new pair by its own text, then passes differences back along the references. So cycles need no care.
    pub fn of(&mut self, sides: &Sides<'_, 'a>, a: Node<'a>, b: Node<'a>) -> Likeness {
        if let Some(&known) = self.ids.get(&(a, b)) {
            return self.verdicts[known];
        }
        let first = self.verdicts.len();
        self.ids.insert((a, b), first);
        let (mut pairs, mut uses, mut targets) = (vec![(a, b)], Vec::new(), Vec::new());
        while let Some(&(a, b)) = pairs.get(self.verdicts.len() - first) {
            let is_same_dialect = sides.of(a).dialect(a.file) == sides.of(b).dialect(b.file);
            let keys = if a.parent().is_some_and(|parent| parent.index == 0) && a.key() == "paths" {
                Keys::Names
            } else {
                Keys::Keywords
            };
            let verdict = if is_same_dialect {
                Walk {
                    sides,
                    targets: &mut targets,
                }
                .compare(a, b, keys)
            } else {
                Likeness::Different
            };
            for target in targets.drain(..).filter(|_| verdict != Likeness::Different) {
                let id = *self.ids.entry(target).or_insert_with(|| {
                    pairs.push(target);
                    first + pairs.len() - 1
                });
                uses.push((id, self.verdicts.len()));
            }
            self.verdicts.push(verdict);
        }
        uses.sort_unstable();
        let mut pending: Vec<usize> = uses
            .iter()
            .map(|(used, _)| *used)
            .filter(|&used| self.verdicts[used] != Likeness::Same)
            .collect();
        pending.dedup();
        while let Some(used) = pending.pop() {
            for &(_, user) in uses[uses.partition_point(|(other, _)| *other < used)..]
                .iter()
                .take_while(|(other, _)| *other == used)
            {
                if self.verdicts[user] < self.verdicts[used] {
                    self.verdicts[user] = self.verdicts[used];
                    pending.push(user);
                }
            }
        }
        self.verdicts[first]
    }
}

/// A hash that nodes share if they are not `Different`, so that of many branches only a few need comparing.
pub(super) fn outline(node: Node) -> u64 {
    let entry = |child: Node| {
        let content = if child.key() == "$ref" {
            0
        } else {
            outline(child)
        };
        FxBuildHasher.hash_one((child.key(), content))
    };
    let entries = node
        .children()
        .filter(|child| !is_annotation(child.key()))
        .map(entry);
    entries.fold(FxBuildHasher.hash_one(node.text()), u64::wrapping_add)
}

struct Walk<'w, 'm, 'a> {
    sides: &'w Sides<'m, 'a>,
    targets: &'w mut Vec<Pair<'a>>,
}

impl<'a> Walk<'_, '_, 'a> {
    fn compare(&mut self, a: Node<'a>, b: Node<'a>, keys: Keys) -> Likeness {
        let is_reference = keys == Keys::Keywords && a.key() == "$ref" && a.kind() == Kind::String;
        if a.kind() != b.kind() {
            return Likeness::Different;
        }
        if is_reference || a.is_shared_with(b) {
            if a.is_map() && !is_reference {
                self.follow_subtypes(a.get("discriminator"), b.get("discriminator"));
            }
            return self.follow(a, b);
        }
        match a.kind() {
            Kind::Map => self.compare_maps(a, b, keys),
            Kind::List if a.children().count() != b.children().count() => Likeness::Different,
            Kind::List => {
                let inner = if keys == Keys::Data {
                    keys
                } else {
                    Keys::Keywords
                };
                a.children()
                    .zip(b.children())
                    .map(|(a, b)| self.compare(a, b, inner))
                    .max()
                    .unwrap_or(Likeness::Same)
            }
            _ if a.text() == b.text() => Likeness::Same,
            _ => Likeness::Different,
        }
    }

    fn compare_maps(&mut self, a: Node<'a>, b: Node<'a>, keys: Keys) -> Likeness {
        let weight = |key: &str| {
            if keys == Keys::Keywords && is_annotation(key) && key != "x-nullable" {
                Likeness::Editorial
            } else {
                Likeness::Different
            }
        };
        let (mut verdict, mut in_step, mut matched) = (Likeness::Same, b.children(), 0);
        for field in a.children() {
            let key = field.key();
            let inner = match keys {
                Keys::Keywords
                    if is_annotation(key) || matches!(key, "enum" | "const" | "default") =>
                {
                    Keys::Data
                }
                Keys::Keywords if holds_names(key) => Keys::Names,
                Keys::Names => Keys::Keywords,
                same => same,
            };
            let other = in_step
                .next()
                .filter(|other| other.key() == key)
                .or_else(|| b.get(key));
            matched += usize::from(other.is_some());
            if key == "discriminator" && keys == Keys::Keywords {
                self.follow_subtypes(Some(field), other);
            }
            let found = other.map_or(Likeness::Different, |other| {
                self.compare(field, other, inner)
            });
            if found != Likeness::Same {
                verdict = verdict.max(found.min(weight(key)));
            }
            if verdict == Likeness::Different {
                return verdict;
            }
        }
        if matched == b.children().count() {
            return verdict;
        }
        b.children()
            .filter(|field| a.get(field.key()).is_none())
            .map(|field| weight(field.key()))
            .fold(verdict, Ord::max)
    }

    /// Pairs up the references below two nodes of the same shape.
    fn follow(&mut self, a: Node<'a>, b: Node<'a>) -> Likeness {
        let (own, other) = (self.sides.of(a), self.sides.of(b));
        for links in own.links_below(a).iter().zip(other.links_below(b)) {
            match links {
                (Link::To { next: x, .. }, Link::To { next: y, .. }) => {
                    self.targets.extend(own.node(*x).zip(other.node(*y)))
                }
                (x, y)
                    if std::mem::discriminant(x) == std::mem::discriminant(y)
                        && a.text() == b.text() => {}
                _ => return Likeness::Different,
            }
        }
        Likeness::Same
    }

    fn follow_subtypes(&mut self, a: Option<Node<'a>>, b: Option<Node<'a>>) {
        if let (Some(a), Some(b)) = (a, b) {
            let subtypes = |discriminator: Node<'a>| {
                self.sides
                    .of(discriminator)
                    .subtypes(discriminator)
                    .into_iter()
                    .map(|(_, schema)| schema)
            };
            self.targets.extend(subtypes(a).zip(subtypes(b)));
        }
    }
}
