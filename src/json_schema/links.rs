//! Links each `$ref` of one file to the node that it names.

use rustc_hash::FxHashMap;

use super::pointer::{descend, split_reference};
use crate::diagnostic::FileId;
use crate::snapshot::{File, Parsed, Snapshot};
use crate::syntax::tree::{Node, Tree};

/// A node without the borrow of its tree: its file, and its index there.
pub type NodeId = (FileId, u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// `end` is where the chain of references that starts here stops.
    To {
        next: NodeId,
        end: NodeId,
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

impl Link {
    fn to(target: Node) -> Link {
        let id = (target.file, target.index);
        Link::To { next: id, end: id }
    }
}

pub(super) fn tree_of(file: &File) -> Option<&Tree> {
    match file.parsed() {
        Parsed::Tree { tree, .. } => Some(tree),
        _ => None,
    }
}

/// The links of a file, in step with [`Tree::references`].
pub(super) fn link_file(snapshot: &Snapshot, file: &File) -> Vec<Link> {
    let Some(tree) = tree_of(file) else {
        return Vec::new();
    };
    let mut linker = Linker {
        snapshot,
        file,
        links: FxHashMap::default(),
        files: FxHashMap::default(),
        names: FxHashMap::default(),
    };
    let references = tree.references().iter();
    references
        .map(|&index| linker.link(tree.node(file.id, index)))
        .collect()
}

struct Linker<'a> {
    snapshot: &'a Snapshot,
    file: &'a File,
    /// By the text of the reference.
    links: FxHashMap<&'a str, Link>,
    /// By the location in the reference.
    files: FxHashMap<&'a str, Result<&'a File, Link>>,
    /// Per file: the schemas that have an `$id` or an anchor.
    names: FxHashMap<FileId, FxHashMap<&'a str, Node<'a>>>,
}

impl<'a> Linker<'a> {
    fn link(&mut self, reference: Node<'a>) -> Link {
        if let Some(target) = find_in_resource(reference) {
            return Link::to(target);
        }
        if let Some(&known) = self.links.get(reference.text()) {
            return known;
        }
        let link = match self.find(reference.text()) {
            Ok(target) => Link::to(target),
            Err(miss) => miss,
        };
        self.links.insert(reference.text(), link);
        link
    }

    fn find(&mut self, reference: &'a str) -> Result<Node<'a>, Link> {
        let (location, fragment) = split_reference(reference);
        let root = match self.file_at(location) {
            Ok(file) if file.is_broken() => return Err(Link::Unreadable),
            Ok(file) => tree_of(file).ok_or(Link::NoNode(file.id))?.root(file.id),
            Err(miss) => self.named(self.file, location).ok_or(miss)?,
        };
        descend(root, fragment)
            .or_else(|| self.named(self.snapshot.file(root.file), fragment))
            .ok_or(Link::NoNode(root.file))
    }

    fn file_at(&mut self, location: &'a str) -> Result<&'a File, Link> {
        if location.is_empty() {
            return Ok(self.file);
        }
        *self.files.entry(location).or_insert_with(|| {
            match self.snapshot.locations.resolve(&self.file.path, location) {
                Some(path) => self.snapshot.at(&path).map_err(|_| Link::NoFile),
                None => Err(Link::Remote),
            }
        })
    }

    fn named(&mut self, file: &'a File, name: &str) -> Option<Node<'a>> {
        let root = tree_of(file)?.root(file.id);
        let names = self.names.entry(file.id).or_insert_with(|| names_in(root));
        names.get(name).copied()
    }
}

/// In JSON Schema, `#/$defs/…` starts at the nearest schema with an `$id`.
fn find_in_resource(reference: Node) -> Option<Node> {
    let fragment = reference.text().strip_prefix('#')?;
    if !fragment.is_empty() && !fragment.starts_with("/$defs") {
        return None;
    }
    let resource = reference
        .ancestors()
        .find(|node| node.get("$id").is_some())?;
    descend(resource, fragment)
}

fn names_in<'a>(root: Node<'a>) -> FxHashMap<&'a str, Node<'a>> {
    let mut names = FxHashMap::default();
    for node in root.descendants() {
        if matches!(node.key(), "$id" | "$anchor" | "$dynamicAnchor")
            && let Some(schema) = node.parent()
        {
            names.insert(node.text(), schema);
            names.insert(node.text().rsplit('/').next().unwrap_or(""), schema);
        }
    }
    names
}
