//! The schemas of a file that have a name: an `$id` or an anchor.
//!
//! A schema with an `$id` is a *resource*. Its URI is the base of every reference inside it, and
//! anchors belong to the nearest resource. The root of a file is a resource too, whose URI is that
//! of the file unless it has an `$id`. So within `$id: https://example.com/a/order`, the reference
//! `item#price` means the anchor `price` of the resource `https://example.com/a/item`.

use std::path::Path;

use fluent_uri::{Iri, IriRef};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::pointer::split_reference;
use crate::syntax::tree::Node;

/// `$recursiveAnchor: true` of 2019-09 works as a dynamic anchor without a name.
const RECURSIVE_ANCHOR: &str = "";

#[derive(Default)]
pub(super) struct Resources<'a> {
    /// The schemas with an `$id`, and their absolute URIs.
    uris: FxHashMap<Node<'a>, String>,
    by_uri: FxHashMap<String, Node<'a>>,
    /// By resource and name. Dynamic anchors are among them.
    anchors: FxHashMap<(Node<'a>, &'a str), Node<'a>>,
    dynamic_anchors: FxHashMap<(Node<'a>, &'a str), Node<'a>>,
    /// By their index: the schemas below the root that have a `$schema` of their own.
    inner_drafts: FxHashMap<u32, Draft>,
}

impl<'a> Resources<'a> {
    pub fn find(root: Node<'a>, path: &Path) -> Self {
        let mut resources = Resources::default();
        let mut ids = Vec::new();
        for landmark in root.landmarks() {
            match (landmark.key(), landmark.parent()) {
                ("$id", _) => ids.push(landmark),
                ("$schema", Some(schema)) => {
                    let Some(draft) = Draft::declared_by(schema) else {
                        continue;
                    };
                    if schema != root {
                        resources.inner_drafts.insert(schema.index, draft);
                    }
                    if draft == Draft::V4 {
                        ids.extend(schema.descendants().filter(|node| node.key() == "id"));
                    }
                }
                _ => {}
            }
        }
        // An outer schema comes first, wherever its `$id` stands among its keys.
        ids.sort_by_key(|id| id.parent().map(|schema| schema.index));
        ids.dedup();
        for id in ids {
            resources.add_id(id, path);
        }
        for keyword in root.landmarks() {
            resources.add_anchor(keyword);
        }
        resources
    }

    fn add_id(&mut self, id: Node<'a>, path: &Path) {
        let (Some(text), Some(schema)) = (id.as_str(), id.parent()) else {
            return;
        };
        let (location, fragment) = split_reference(text);
        if !location.is_empty()
            && let Some(uri) = self.absolute(location, schema, path)
        {
            self.by_uri.entry(uri.clone()).or_insert(schema);
            self.uris.insert(schema, uri);
        }
        // Up to draft 7 an anchor is written `$id: '#name'`.
        if !fragment.is_empty() {
            self.anchors.insert((self.around(schema), fragment), schema);
        }
    }

    fn add_anchor(&mut self, keyword: Node<'a>) {
        let Some(schema) = keyword.parent() else {
            return;
        };
        let name = match keyword.key() {
            "$anchor" | "$dynamicAnchor" => keyword.text(),
            "$recursiveAnchor" if keyword.as_bool() == Some(true) => RECURSIVE_ANCHOR,
            _ => return,
        };
        let key = (self.around(schema), name);
        self.anchors.insert(key, schema);
        if keyword.key() != "$anchor" {
            self.dynamic_anchors.insert(key, schema);
        }
    }

    /// The nearest resource that is or contains `node`.
    pub fn around(&self, node: Node<'a>) -> Node<'a> {
        if !self.has_ids() {
            return node.at(0);
        }
        let resource = node.ancestors().find(|outer| self.uris.contains_key(outer));
        resource.unwrap_or(node.at(0))
    }

    /// The URI that `location` means where `node` stands, in the file at `path`.
    pub fn absolute(&self, location: &str, node: Node<'a>, path: &Path) -> Option<String> {
        let base = match self.uris.get(&self.around(node)) {
            Some(uri) => uri.clone(),
            None => file_uri(path),
        };
        let base = Iri::parse(base).ok()?;
        let uri = IriRef::parse(location).ok()?.resolve_against(&base).ok()?;
        Some(uri.into_string())
    }

    /// The draft that a schema around `node` names, the root aside.
    pub fn inner_draft(&self, node: Node) -> Option<Draft> {
        if self.inner_drafts.is_empty() {
            return None;
        }
        node.ancestors()
            .find_map(|outer| self.inner_drafts.get(&outer.index).copied())
    }

    pub fn has_ids(&self) -> bool {
        !self.uris.is_empty()
    }

    pub fn has_dynamic_anchors(&self) -> bool {
        !self.dynamic_anchors.is_empty()
    }

    pub fn with_uri(&self, uri: &str) -> Option<Node<'a>> {
        self.by_uri.get(uri).copied()
    }

    pub fn anchor(&self, resource: Node<'a>, name: &'a str) -> Option<Node<'a>> {
        self.anchors.get(&(resource, name)).copied()
    }

    /// The dynamic anchor of this name in the resource around `node`.
    pub fn dynamic_anchor(&self, node: Node<'a>, name: &'a str) -> Option<Node<'a>> {
        let key = (self.around(node), name);
        self.dynamic_anchors.get(&key).copied()
    }
}

/// Only ever compared with URIs that are made the same way.
fn file_uri(path: &Path) -> String {
    let mut uri = String::from("file://");
    for segment in path {
        uri.push('/');
        uri.extend(utf8_percent_encode(
            &segment.to_string_lossy(),
            NON_ALPHANUMERIC,
        ));
    }
    uri
}
