//! The way from the root of a document to a node.

use crate::ruleset::value::Key;
use crate::syntax::tree::Node;

/// One node of a route. The first stop is the root, whose key means nothing.
#[derive(Clone, Copy)]
pub struct Stop<'a> {
    pub key: Key<'a>,
    /// What is written under the key, which may be a reference.
    pub written: Node<'a>,
    /// What the rule sees there.
    pub node: Node<'a>,
    /// Whether a reference was followed here or on the way here.
    pub is_behind_reference: bool,
}
