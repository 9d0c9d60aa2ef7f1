//! Spares a function the values that it has already passed in a document.
//!
//! References lead to one node on many routes. If a function passes the node without a look at
//! `context.path`, the route does not matter to it. It still gets the node twice, because a
//! function that remembers what it saw, to find duplicates, complains only the second time.

use rustc_hash::FxHashMap;

use super::engine::{Call, Script};
use crate::ruleset::documents::NodeId;
use crate::ruleset::value::Value;

const ENOUGH_PASSES: u8 = 2;

/// Tells a node from every other, also from an equal one.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Collection(NodeId),
    Text(*const str),
}

#[derive(Default)]
pub struct Passes(FxHashMap<(*const Script, Identity), u8>);

impl Passes {
    pub fn note(&mut self, call: &Call) {
        if let Some(key) = key_of(call) {
            *self.0.entry(key).or_default() += 1;
        }
    }

    pub fn are_enough(&self, call: &Call) -> bool {
        key_of(call).is_some_and(|key| self.0.get(&key) == Some(&ENOUGH_PASSES))
    }
}

fn key_of(call: &Call) -> Option<(*const Script, Identity)> {
    let identity = match call.input {
        Value::List(node, _) | Value::Map(node, _) => Identity::Collection(node.into()),
        Value::Text(text) => Identity::Text(text),
        _ => return None,
    };
    Some((call.script, identity))
}
