//! Links each reference of one file to the node that it names.
//!
//! The part before `#` is looked for among the `$id`s of the file, then as a file beside it, and
//! then among the `$id`s of all other files. Nothing is ever fetched.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pointer::{descend, split_reference};
use super::resources::Resources;
use crate::diagnostic::FileId;
use crate::snapshot::{File, Parsed, Snapshot};
use crate::source::paths;
use crate::syntax::tree::{Kind, Node};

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

/// The links that start in one file.
#[derive(Default)]
pub(super) struct FileLinks {
    /// In step with the `$ref` strings of the tree.
    pub references: Vec<Link>,
    /// The positions of those whose target has a `$ref` of its own.
    pub leading_on: Vec<usize>,
    /// For [`other_references`], by the index of the node.
    pub others: FxHashMap<u32, Link>,
}

pub(super) fn root_of(file: &File) -> Option<Node<'_>> {
    match file.parsed() {
        Parsed::Tree { tree, .. } => Some(tree.root(file.id)),
        _ => None,
    }
}

/// The references of a file that are not under `$ref`: dynamic ones, and those of discriminators.
pub fn other_references(root: Node) -> Vec<Node> {
    let mut references = Vec::new();
    for landmark in root.landmarks() {
        match landmark.key() {
            "$dynamicRef" | "$recursiveRef" => references.push(landmark),
            "discriminator" => {
                references.extend(mapping_targets(landmark).filter(|&target| !is_name(target)));
            }
            _ => {}
        }
    }
    references.retain(|reference| reference.kind() == Kind::String);
    references
}

/// The values with which a discriminator names schemas.
pub fn mapping_targets(discriminator: Node) -> impl Iterator<Item = Node> {
    let default = discriminator.get("defaultMapping");
    discriminator.each("mapping").chain(default)
}

/// A mapping may give the bare name of a schema in place of a reference.
fn is_name(target: Node) -> bool {
    let text = target.text();
    let is_file = [".yaml", ".yml", ".json"]
        .iter()
        .any(|end| text.ends_with(end));
    !is_file && !text.contains(['#', '/'])
}

/// `resources` are those of each file of the snapshot.
pub(super) fn link_file<'a>(
    snapshot: &'a Snapshot,
    resources: &[Resources<'a>],
    file: &'a File,
) -> FileLinks {
    let Parsed::Tree { tree, .. } = file.parsed() else {
        return FileLinks::default();
    };
    let mut linker = Linker {
        snapshot,
        resources,
        file,
        links: FxHashMap::with_capacity_and_hasher(tree.references().len() / 2, FxBuildHasher),
        files: FxHashMap::default(),
    };
    let mut links = FileLinks::default();
    links.references.reserve_exact(tree.references().len());
    for (position, &index) in tree.references().iter().enumerate() {
        let (link, leads_on) = linker.link(tree.node(file.id, index));
        links.references.push(link);
        links.leading_on.extend(leads_on.then_some(position));
    }
    for reference in other_references(tree.root(file.id)) {
        let (link, _) = linker.link(reference);
        links.others.insert(reference.index, link);
    }
    links
}

struct Linker<'r, 'a> {
    snapshot: &'a Snapshot,
    resources: &'r [Resources<'a>],
    file: &'a File,
    /// By the index of the resource that the reference stands in, and by its text.
    links: FxHashMap<(u32, &'a str), (Link, bool)>,
    /// By the location in the reference.
    files: FxHashMap<&'a str, Result<&'a File, Link>>,
}

impl<'r, 'a> Linker<'r, 'a> {
    fn resources_of(&self, file: FileId) -> &'r Resources<'a> {
        &self.resources[file.index as usize]
    }

    /// Also tells whether the target has a `$ref` of its own.
    fn link(&mut self, reference: Node<'a>) -> (Link, bool) {
        let resource = self.resources_of(self.file.id).around(reference);
        let key = (resource.index, reference.text());
        if let Some(&known) = self.links.get(&key) {
            return known;
        }
        let link = match self.find(reference.text(), resource) {
            Ok(target) => {
                let id = (target.file, target.index);
                let leads_on = target.reference_position().is_some();
                (Link::To { next: id, end: id }, leads_on)
            }
            Err(miss) => (miss, false),
        };
        self.links.insert(key, link);
        link
    }

    fn find(&mut self, reference: &'a str, from: Node<'a>) -> Result<Node<'a>, Link> {
        let (location, fragment) = split_reference(reference);
        let resource = match location {
            "" => from,
            _ => self.find_resource(location, from)?,
        };
        let anchor = || self.resources_of(resource.file).anchor(resource, fragment);
        // OpenAPI tools start `#/components/…` at the root of the file, even inside an `$id`.
        descend(resource, fragment)
            .or_else(anchor)
            .or_else(|| descend(resource.at(0), fragment))
            .ok_or(Link::NoNode(resource.file))
    }

    fn find_resource(&mut self, location: &'a str, from: Node<'a>) -> Result<Node<'a>, Link> {
        let own = self.resources_of(self.file.id);
        let path = &self.file.path;
        if own.has_ids()
            && let Some(uri) = own.absolute(location, from, path)
            && let Some(resource) = own.with_uri(&uri)
        {
            return Ok(resource);
        }
        let miss = match self.file_at(location) {
            Ok(file) if file.is_broken() => return Err(Link::Unreadable),
            Ok(file) => return root_of(file).ok_or(Link::NoNode(file.id)),
            Err(miss) => miss,
        };
        let uri = own.absolute(location, from, path).ok_or(miss)?;
        match self.nearest_with_uri(&uri) {
            Some(resource) => Ok(resource),
            // Below a web address, a path from the root names nothing in the repository.
            None if location.starts_with('/') && !uri.starts_with("file:") => Err(Link::Remote),
            None => Err(miss),
        }
    }

    fn file_at(&mut self, location: &'a str) -> Result<&'a File, Link> {
        *self.files.entry(location).or_insert_with(|| {
            match self.snapshot.locations.resolve(&self.file.path, location) {
                Some(path) => self.snapshot.at(&path).map_err(|_| Link::NoFile),
                None => Err(Link::Remote),
            }
        })
    }

    /// Several versions of a schema may share an `$id`, each in a folder of its own.
    fn nearest_with_uri(&self, uri: &str) -> Option<Node<'a>> {
        let distance = |resource: &Node| {
            paths::distance(&self.snapshot.file(resource.file).path, &self.file.path)
        };
        self.resources
            .iter()
            .filter_map(|resources| resources.with_uri(uri))
            .min_by_key(distance)
    }
}
