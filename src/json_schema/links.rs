//! Links each `$ref` to the node that it names.

use rustc_hash::FxHashMap;

use crate::diagnostic::FileId;
use crate::snapshot::{File, Parsed, Snapshot};
use crate::syntax::tree::{Node, Tree};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// `end` is where the chain of references that starts here stops.
    To {
        next: (FileId, u32),
        end: (FileId, u32),
    },
    Remote,
    NoFile,
    NoNode(FileId),
    /// The file is there but could not be read.
    Unreadable,
    /// Part of a ring of references with no definition. One member of each ring is its `first`.
    Ring {
        first: bool,
    },
}

/// The file part and the fragment.
pub fn split_reference(reference: &str) -> (&str, &str) {
    reference.split_once('#').unwrap_or((reference, ""))
}

pub(super) fn link(snapshot: &Snapshot, file: &File) -> Vec<Link> {
    let Some(tree) = tree_of(file) else {
        return Vec::new();
    };
    let mut linker = Linker {
        snapshot,
        file,
        files: FxHashMap::default(),
        names: FxHashMap::default(),
    };
    let mut known: FxHashMap<&str, Link> = FxHashMap::default();
    let link = |&index: &u32| {
        let reference = tree.node(file.id, index);
        linker.inside_resource(reference).unwrap_or_else(|| {
            *known
                .entry(reference.text())
                .or_insert_with(|| linker.link(reference.text()))
        })
    };
    tree.references().iter().map(link).collect()
}

struct Linker<'a> {
    snapshot: &'a Snapshot,
    file: &'a File,
    files: FxHashMap<&'a str, Result<&'a File, Link>>,
    /// Per file: the schemas that have an `$id` or an anchor.
    names: FxHashMap<FileId, FxHashMap<&'a str, Node<'a>>>,
}

impl<'a> Linker<'a> {
    fn link(&mut self, reference: &'a str) -> Link {
        let (location, fragment) = split_reference(reference);
        let (snapshot, from) = (self.snapshot, self.file);
        let file = *self
            .files
            .entry(location)
            .or_insert_with(|| match location {
                "" => Ok(from),
                _ => snapshot
                    .at(&snapshot
                        .locations
                        .resolve(&from.path, location)
                        .ok_or(Link::Remote)?)
                    .map_err(|_| Link::NoFile),
            });
        let root = match file {
            Ok(file) if file.is_broken() => return Link::Unreadable,
            Ok(file) => tree_of(file)
                .map(|tree| tree.root(file.id))
                .ok_or(Link::NoNode(file.id)),
            Err(miss) => self.named(from, location).ok_or(miss),
        };
        let target = root.and_then(|root| {
            let anchored = |linker: &mut Self| linker.named(snapshot.file(root.file), fragment);
            descend(root, fragment)
                .or_else(|| anchored(self))
                .ok_or(Link::NoNode(root.file))
        });
        target.map_or_else(|miss| miss, to)
    }

    /// In JSON Schema, `#/$defs/…` starts at the nearest schema with an `$id`.
    fn inside_resource(&self, reference: Node<'a>) -> Option<Link> {
        let fragment = reference
            .text()
            .strip_prefix('#')
            .filter(|fragment| fragment.is_empty() || fragment.starts_with("/$defs"))?;
        descend(
            reference
                .ancestors()
                .find(|node| node.get("$id").is_some())?,
            fragment,
        )
        .map(to)
    }

    fn named(&mut self, file: &'a File, name: &str) -> Option<Node<'a>> {
        let root = tree_of(file)?.root(file.id);
        let names = self.names.entry(file.id).or_insert_with(|| {
            let declared = root
                .descendants()
                .filter(|node| matches!(node.key(), "$id" | "$anchor" | "$dynamicAnchor"));
            let spellings = |node: Node<'a>| {
                [node.text(), node.text().rsplit('/').next().unwrap_or("")]
                    .map(|name| Some((name, node.parent()?)))
            };
            declared.flat_map(spellings).flatten().collect()
        });
        names.get(name).copied()
    }
}

fn to(target: Node) -> Link {
    Link::To {
        next: (target.file, target.index),
        end: (target.file, target.index),
    }
}

fn descend<'a>(root: Node<'a>, fragment: &str) -> Option<Node<'a>> {
    let pointer = percent_encoding::percent_decode_str(fragment).decode_utf8_lossy();
    let mut segments = pointer.split('/');
    segments
        .next()
        .filter(|before_first_slash| before_first_slash.is_empty())?;
    segments.try_fold(root, |node, segment| {
        if segment.contains('~') {
            node.child(&segment.replace("~1", "/").replace("~0", "~"))
        } else {
            node.child(segment)
        }
    })
}

pub(super) fn tree_of(file: &File) -> Option<&Tree> {
    match file.parsed() {
        Parsed::Tree { tree, .. } => Some(tree),
        _ => None,
    }
}
