//! Parameters whose properties are parameters of their own on the wire.
//!
//! The exploded object `span` with the properties `from` and `to` is sent as `?from=1&to=2`, just
//! as two parameters are. Its own name is nowhere in the request.

use crate::json_schema::Resolver;
use crate::json_schema::keywords::is_annotation;
use crate::syntax::tree::Node;

const MOST_PARTS: usize = 100;

pub(super) struct Member<'a> {
    /// The entry of `properties`.
    pub property: Node<'a>,
    /// Whether the object requires it. The object itself may be optional.
    pub is_required: bool,
}

/// The properties of an object. Empty if its schema says more of it than parameters could.
pub(super) fn members<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Vec<Member<'a>> {
    let Some(parts) = plain_parts(resolver, schema) else {
        return Vec::new();
    };
    let required = parts.iter().flat_map(|part| part.each("required"));
    let required: Vec<&str> = required.map(Node::text).collect();
    let member = |property: Node<'a>| Member {
        property,
        is_required: required.contains(&property.key()),
    };
    let properties = parts.iter().flat_map(|part| part.each("properties"));
    properties.map(member).collect()
}

/// The schema and all that it includes, if they only list properties.
fn plain_parts<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Vec<Node<'a>>> {
    let mut parts = Vec::new();
    let mut pending = vec![schema];
    while let Some(site) = pending.pop() {
        let part = resolver.resolve(site)?;
        if parts.len() == MOST_PARTS || !part.children().all(is_plain) {
            return None;
        }
        parts.push(part);
        pending.extend(part.each("allOf"));
    }
    Some(parts)
}

fn is_plain(keyword: Node) -> bool {
    match keyword.key() {
        "type" | "properties" | "required" | "allOf" => true,
        "additionalProperties" => keyword.as_bool().is_some(),
        key => is_annotation(key),
    }
}
