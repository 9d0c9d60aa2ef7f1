//! The files that house rules run on, with each `$ref` as a link to its target.
//!
//! A resolved rule sees the target in place of the reference. Nothing is copied for that: a
//! [`View`] follows the link whenever a node is read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cycles::{self, Edge};
use crate::diagnostic::FileId;
use crate::snapshot::{Content, Parsed};
use crate::syntax::tree::{Node, Tree};

/// A node, without a borrow of its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    pub file: u32,
    pub index: u32,
}

impl From<Node<'_>> for NodeId {
    fn from(node: Node) -> Self {
        NodeId {
            file: node.file.index,
            index: node.index,
        }
    }
}

pub struct DocumentFile {
    pub id: FileId,
    pub path: PathBuf,
    pub content: Arc<Content>,
    /// An XML file seen as JSON.
    pub converted: Option<Tree>,
}

impl DocumentFile {
    pub fn tree(&self) -> Option<&Tree> {
        match &self.content.parsed {
            Parsed::Tree { tree, .. } => Some(tree),
            _ => self.converted.as_ref(),
        }
    }
}

#[derive(Clone, Copy)]
struct Link {
    target: NodeId,
    /// False for a reference that stays as it is written, so that the resolved view is finite.
    is_followed: bool,
}

/// Owns its files, since the JavaScript engine can keep no borrowed data.
#[derive(Default)]
pub struct Documents {
    /// In the order of [`FileId::index`].
    files: Vec<DocumentFile>,
    /// By the mapping that holds the `$ref`.
    links: FxHashMap<NodeId, Link>,
    targets: FxHashSet<NodeId>,
    /// References that are not followed because of [`cycles::MAX_HEIGHT`].
    pub too_deep: Vec<NodeId>,
}

impl Documents {
    /// `target_of` tells what the `$ref` of a mapping names. `roots` are the documents to check.
    pub fn new(
        files: Vec<DocumentFile>,
        roots: &[NodeId],
        target_of: &dyn Fn(Node) -> Option<NodeId>,
    ) -> Self {
        let mut documents = Documents {
            files,
            ..Documents::default()
        };
        let mut links = FxHashMap::default();
        for file in &documents.files {
            if file.tree().is_none() {
                continue;
            }
            for holder in documents.holders_below(documents.root(file.id.index)) {
                if let Some(target) = target_of(holder) {
                    let is_followed = true;
                    links.insert(
                        holder.into(),
                        Link {
                            target,
                            is_followed,
                        },
                    );
                }
            }
        }
        documents.targets = links.values().map(|link| link.target).collect();
        documents.links = links;

        let cuts = cycles::cut(roots, &|start| documents.edges_below(start));
        for holder in cuts.circular.iter().chain(&cuts.too_deep) {
            if let Some(link) = documents.links.get_mut(holder) {
                link.is_followed = false;
            }
        }
        documents.too_deep = cuts.too_deep;
        documents
    }

    fn edges_below(&self, start: NodeId) -> Vec<Edge> {
        let start = self.node(start);
        let mut edges = Vec::new();
        for holder in self.holders_below(start) {
            if let Some(link) = self.links.get(&holder.into()) {
                edges.push(Edge {
                    holder: holder.into(),
                    target: link.target,
                    depth: holder.ancestors().take_while(|node| *node != start).count(),
                });
            }
        }
        edges
    }

    /// The mappings with a `$ref`, at or below a node.
    pub fn holders_below<'a>(&'a self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let references = &self.tree(node.file.index).references()[node.reference_positions()];
        references
            .iter()
            .filter_map(move |&index| node.at(index).parent())
    }

    /// The references in a document, and in the parts of other files that it leads to.
    pub fn holders_reached<'a>(&'a self, root: Node<'a>) -> Vec<Node<'a>> {
        let mut holders = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(start) = pending.pop() {
            for holder in self.holders_below(start) {
                holders.push(holder);
                if let Some(target) = self.target(holder)
                    && target.file != root.file
                    && seen.insert(target)
                {
                    pending.push(target);
                }
            }
        }
        holders
    }

    fn tree(&self, file: u32) -> &Tree {
        self.files[file as usize]
            .tree()
            .expect("a node is in a file that has a tree")
    }

    fn root(&self, file: u32) -> Node<'_> {
        self.node(NodeId { file, index: 0 })
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        self.tree(id.file)
            .node(self.files[id.file as usize].id, id.index)
    }

    pub fn path(&self, node: Node) -> &Path {
        &self.files[node.file.index as usize].path
    }

    pub fn text(&self, node: Node) -> &str {
        &self.files[node.file.index as usize].content.text
    }

    pub fn total_bytes(&self) -> usize {
        self.files.iter().map(|file| file.content.text.len()).sum()
    }

    fn link(&self, node: Node) -> Option<Link> {
        node.get("$ref")?;
        self.links.get(&node.into()).copied()
    }

    /// What the `$ref` of a mapping names, even if the resolved view does not follow it.
    pub fn target(&self, holder: Node) -> Option<Node<'_>> {
        self.link(holder).map(|link| self.node(link.target))
    }

    pub fn is_followed(&self, holder: Node) -> bool {
        self.link(holder).is_some_and(|link| link.is_followed)
    }
}

/// How a rule sees references: its `resolved` setting.
#[derive(Clone, Copy)]
pub enum View<'a> {
    AsWritten,
    Resolved(&'a Documents),
}

impl<'a> View<'a> {
    pub fn new(documents: &'a Documents, is_resolved: bool) -> Self {
        if is_resolved {
            View::Resolved(documents)
        } else {
            View::AsWritten
        }
    }

    pub fn is_resolved(self) -> bool {
        matches!(self, View::Resolved(_))
    }

    /// The node that is seen where `node` is written.
    #[inline]
    pub fn follow(self, mut node: Node<'a>) -> Node<'a> {
        if let View::Resolved(documents) = self {
            while let Some(link) = documents.link(node)
                && link.is_followed
            {
                node = documents.node(link.target);
            }
        }
        node
    }

    /// Whether more than one route may lead to a node.
    pub fn is_shared(self, node: Node) -> bool {
        match self {
            View::AsWritten => false,
            View::Resolved(documents) => documents.targets.contains(&node.into()),
        }
    }
}
