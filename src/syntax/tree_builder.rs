//! Builds a [`Tree`] from the events of a reader, and holds it to the limits.

use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::tree::{IS_SORTED, Kind, Slice, Slot, Tree, key_bit, key_hash};
use super::{MAX_DEPTH, SyntaxError};
use crate::diagnostic::abbreviate;

/// A mapping with more keys than this gets an index.
const MOST_KEYS_SEARCHED: usize = 12;
const MAX_NODES_FROM_ALIASES: usize = 1_000_000;
const MAX_BYTES_FROM_ALIASES: usize = 64 << 20;

#[derive(Default)]
pub(super) struct TreeBuilder {
    tree: Tree,
    /// The collections that are not closed yet, the innermost last.
    open: Vec<usize>,
    /// The text and place of the key whose value comes next.
    key: Option<(Slice, Slice)>,
    copied_nodes: usize,
    copied_bytes: usize,
}

impl TreeBuilder {
    pub fn for_text(text: &str) -> Self {
        let mut builder = TreeBuilder::default();
        // Most lines hold one node. A text with few lines has a guess from its length.
        let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let nodes = (lines + lines / 8).clamp(text.len() / 48, text.len() / 12);
        builder.tree.slots.reserve_exact(nodes);
        builder.tree.strings.reserve_exact(text.len() * 3 / 4);
        builder
    }

    fn innermost(&self) -> Option<&Slot> {
        self.open.last().map(|&open| &self.tree.slots[open])
    }

    pub fn expects_key(&self) -> bool {
        self.key.is_none() && self.innermost().is_some_and(|open| open.kind == Kind::Map)
    }

    /// Whether the last key was `<<`, without quotes.
    pub fn expects_merge(&self) -> bool {
        self.key.is_some_and(|(text, place)| {
            place.range().len() == 2 && &self.tree.strings[text.range()] == "<<"
        })
    }

    /// Where the innermost open collection starts.
    pub fn open_start(&self) -> Option<usize> {
        self.innermost().map(|open| open.place.start as usize)
    }

    pub fn is_in_list(&self) -> bool {
        self.innermost().is_some_and(|open| open.kind == Kind::List)
    }

    #[inline]
    fn store(&mut self, text: &str) -> Slice {
        let start = self.tree.strings.len();
        self.tree.strings.push_str(text);
        (start..self.tree.strings.len()).into()
    }

    pub fn key(&mut self, text: &str, place: Range<usize>) {
        self.key = Some((self.store(text), place.into()));
    }

    #[inline]
    fn attach(&mut self, slot: Slot) {
        let (key, key_place) = self.key.take().unwrap_or_default();
        let to_parent = self
            .open
            .last()
            .map_or(0, |&open| self.tree.slots.len() - open) as u32;
        self.tree.slots.push(Slot {
            key,
            key_place,
            to_parent,
            ..slot
        });
        if let Some(&open) = self.open.last() {
            self.extend_to(open, slot.place.end.max(key_place.end));
        }
    }

    fn extend_to(&mut self, index: usize, end: u32) {
        let place = &mut self.tree.slots[index].place;
        place.end = place.end.max(end);
    }

    /// A scalar that is not yet part of the tree.
    pub fn detached(&mut self, kind: Kind, text: &str, place: Range<usize>) -> Slot {
        Slot {
            kind,
            size: 1,
            to_parent: 0,
            key: Slice::default(),
            key_place: Slice::default(),
            text: self.store(text),
            place: place.into(),
            reference: None,
        }
    }

    pub fn scalar(&mut self, kind: Kind, text: &str, place: Range<usize>) {
        let slot = self.detached(kind, text, place);
        self.attach(slot);
    }

    pub fn open(&mut self, kind: Kind, place: Range<usize>) -> Result<(), SyntaxError> {
        if self.open.len() == MAX_DEPTH {
            return Err(SyntaxError::too_deep(place));
        }
        self.scalar(kind, "", place);
        self.open.push(self.tree.slots.len() - 1);
        Ok(())
    }

    /// `end` is that of the closing bracket, if there is one. Returns the collection's index.
    pub fn close(&mut self, end: Option<usize>) -> usize {
        let Some(index) = self.open.pop() else {
            return self.tree.slots.len();
        };
        self.extend_to(index, end.unwrap_or(0) as u32);
        if let Some(&parent) = self.open.last() {
            self.extend_to(parent, self.tree.slots[index].place.end);
        }
        self.tree.slots[index].size = (self.tree.slots.len() - index) as u32;
        index
    }

    pub fn nodes_from(&self, index: usize) -> &[Slot] {
        &self.tree.slots[index..]
    }

    /// Counts nodes that anchors and aliases copy.
    pub fn count_copies(&mut self, nodes: usize, place: Range<usize>) -> Result<(), SyntaxError> {
        self.copied_nodes += nodes;
        if self.copied_nodes > MAX_NODES_FROM_ALIASES {
            let message =
                format!("aliases expand to more than the limit of {MAX_NODES_FROM_ALIASES} nodes");
            return Err(SyntaxError::over(place, message));
        }
        Ok(())
    }

    pub fn alias(&mut self, nodes: &[Slot], place: Range<usize>) -> Result<(), SyntaxError> {
        self.count_copies(nodes.len(), place.clone())?;
        for node in nodes {
            self.copied_bytes += node.key.range().len() + node.text.range().len();
        }
        if self.copied_bytes > MAX_BYTES_FROM_ALIASES {
            let limit = MAX_BYTES_FROM_ALIASES >> 20;
            let message = format!("aliases expand to more than the limit of {limit} MiB");
            return Err(SyntaxError::over(place, message));
        }
        if self.expects_key() {
            self.key = Some((nodes[0].text, place.into()));
        } else if self.open.len() + height(nodes) > MAX_DEPTH {
            return Err(SyntaxError::too_deep(place));
        } else {
            if self.is_in_list() {
                // An item has no key, so the place of the key is free for that of the alias.
                self.key = Some((Slice::default(), place.into()));
            }
            self.attach(nodes[0]);
            self.tree.slots.extend(&nodes[1..]);
        }
        Ok(())
    }

    /// Replaces the `<<` entries of the mapping that was just closed by the entries that they
    /// bring. The mapping's own keys win, and then the first that is merged.
    pub fn merge_into(&mut self, map: usize) -> Result<(), SyntaxError> {
        let nodes = self.tree.slots.split_off(map);
        let strings = &self.tree.strings;
        let key = |index: usize| &strings[nodes[index].key.range()];
        let (merges, mut entries): (Vec<usize>, Vec<usize>) =
            children(&nodes, 0).partition(|&child| key(child) == "<<");
        let mut seen: FxHashSet<&str> = entries.iter().map(|&entry| key(entry)).collect();
        for merge in merges {
            let sources = if nodes[merge].kind == Kind::List {
                children(&nodes, merge).collect()
            } else {
                vec![merge]
            };
            for source in sources {
                if nodes[source].kind != Kind::Map {
                    let place = nodes[merge].key_place.range();
                    return Err(SyntaxError::over(place, "`<<` can only merge mappings"));
                }
                for entry in children(&nodes, source) {
                    if seen.insert(key(entry)) {
                        entries.push(entry);
                    }
                }
            }
        }
        let slots = &mut self.tree.slots;
        slots.push(nodes[0]);
        for entry in entries {
            slots.push(Slot {
                to_parent: (slots.len() - map) as u32,
                ..nodes[entry]
            });
            slots.extend(&nodes[entry + 1..entry + nodes[entry].size as usize]);
        }
        slots[map].size = (slots.len() - map) as u32;
        Ok(())
    }

    pub fn finish(mut self) -> Result<Tree, SyntaxError> {
        if self.tree.slots.is_empty() {
            self.scalar(Kind::Null, "", 0..0);
        }
        let mut tree = self.tree;
        // The mappings that are large, or in which two keys share a bit and so may be the same.
        let mut crowded = Vec::new();
        for index in 0..tree.slots.len() {
            let slot = tree.slots[index];
            let parent = index - slot.to_parent as usize;
            let key = &tree.strings.as_bytes()[slot.key.range()];
            if slot.kind == Kind::Map {
                tree.slots[index].set_key_bits(0);
            }
            if index == 0 || tree.slots[parent].kind != Kind::Map {
                continue;
            }
            let (bits, bit) = (tree.slots[parent].key_bits(), key_bit(key));
            tree.slots[parent].set_key_bits(bits | bit);
            if bits & bit != 0 || bits.count_ones() as usize == MOST_KEYS_SEARCHED {
                crowded.push(parent);
            }
            match key {
                b"$ref" if slot.kind == Kind::String => {
                    tree.references.push(index as u32);
                    tree.slots[parent].reference = NonZeroU32::new(tree.references.len() as u32);
                }
                [b'$', ..] | b"discriminator" => tree.landmarks.push(index as u32),
                _ => {}
            }
        }
        crowded.sort_unstable();
        crowded.dedup();
        for map in crowded {
            index_keys(&mut tree, map)?;
        }
        Ok(tree)
    }
}

/// Refuses a mapping with the same key twice, and gives a large one its index.
fn index_keys(tree: &mut Tree, map: usize) -> Result<(), SyntaxError> {
    let sorted = sorted_without_duplicates(tree, map)?;
    if sorted.len() > MOST_KEYS_SEARCHED {
        tree.sorted_children.insert(map as u32, sorted);
        let slot = &mut tree.slots[map];
        slot.set_key_bits(slot.key_bits() | IS_SORTED);
    }
    Ok(())
}

fn sorted_without_duplicates(tree: &Tree, map: usize) -> Result<Vec<(u32, u32)>, SyntaxError> {
    let mut sorted: Vec<(u32, u32)> = children(&tree.slots, map)
        .map(|entry| (key_hash(tree.key_of(entry as u32)), entry as u32))
        .collect();
    let order = |a: &(u32, u32), b: &(u32, u32)| {
        a.0.cmp(&b.0)
            .then_with(|| tree.key_of(a.1).cmp(tree.key_of(b.1)))
    };
    sorted.sort_by(order);
    let repeated = sorted
        .windows(2)
        .filter(|pair| order(&pair[0], &pair[1]).is_eq())
        .map(|pair| pair[1].1);
    match repeated.min() {
        None => Ok(sorted),
        Some(entry) => Err(SyntaxError {
            range: tree.slots[entry as usize].key_place.range(),
            message: format!("duplicate key `{}`", abbreviate(tree.key_of(entry), 80)),
        }),
    }
}

fn children(slots: &[Slot], parent: usize) -> impl Iterator<Item = usize> {
    let end = parent + slots[parent].size as usize;
    let mut next = parent + 1;
    std::iter::from_fn(move || {
        if next >= end {
            return None;
        }
        let child = next;
        next += slots[child].size as usize;
        Some(child)
    })
}

fn height(nodes: &[Slot]) -> usize {
    let mut depths = vec![0; nodes.len()];
    for index in 1..nodes.len() {
        depths[index] = depths[index - nodes[index].to_parent as usize] + 1;
    }
    depths.into_iter().max().unwrap_or(0)
}
