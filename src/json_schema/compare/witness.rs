//! Proves a gap with a value that the sender accepts and the receiver rejects.
//!
//! The gap's recipes give values for the pair in which it lies, which may be a single property.
//! Each is then *lifted*: wrapped in its parents, up to a named schema or a whole message. So
//! `"aaa"` becomes `{"note": "aaa"}`. The validator checks the value at every step.

use serde_json::Value;

use super::gap::{Gap, Pair};
use super::graph::Graph;
use super::isolation;
use super::sides::is_named;
use crate::diagnostic::{Side, Witness, WitnessSchema};
use crate::syntax::tree::Node;

const MAX_LEVELS_LIFTED: usize = 8;
const MAX_VALUES_LIFTED: usize = 3;

/// A value with the schema that accepts it and the one that rejects it.
struct Proof<'a> {
    value: Value,
    sender: Node<'a>,
    receiver: Node<'a>,
}

impl<'a> Proof<'a> {
    /// `None` unless each side is one schema, since a witness can point at no more.
    fn of(pair: &Pair<'a>, value: &Value) -> Option<Self> {
        let (&[sender], &[receiver]) = (&pair.sender[..], &pair.receiver[..]) else {
            return None;
        };
        Some(Proof {
            value: value.clone(),
            sender,
            receiver,
        })
    }
}

/// For a gap of the vertex `id`.
pub(super) fn witness<'a>(graph: &Graph<'_, 'a>, id: usize, gap: &Gap<'a>) -> Option<Witness> {
    let pair = &graph.vertices[id].pair;
    let sampler = graph.comparer.sender_sampler(pair);
    let values: Vec<Value> = sampler.make_each(&gap.sender, &gap.recipes).collect();
    let first = values.first()?.clone();
    let proof = lift(graph, id, values).or_else(|| isolate(graph, id, gap, first))?;

    let (old, new) = pair
        .channel
        .direction
        .old_and_new(proof.sender, proof.receiver);
    let (valid_in, _) = pair
        .channel
        .direction
        .sender_and_receiver(Side::Base, Side::Head);
    let address = |schema: Node| WitnessSchema {
        file: schema.file,
        pointer: Some(schema.pointer()),
    };
    Some(Witness {
        media_type: "application/json",
        body: proof.value.to_string(),
        valid_in,
        base: address(old),
        head: address(new),
    })
}

/// The outermost proof that one of the values leads to.
fn lift<'a>(graph: &Graph<'_, 'a>, mut id: usize, mut values: Vec<Value>) -> Option<Proof<'a>> {
    let comparer = graph.comparer;
    let sampler = comparer.sender_sampler(&graph.vertices[id].pair);
    let mut outermost = None;
    for _ in 0..MAX_LEVELS_LIFTED {
        let vertex = &graph.vertices[id];
        let is_proof = |value: Value| comparer.counterexample(&vertex.pair, [value]).is_some();
        values.retain(|value| is_proof(value.clone()));
        let Some(value) = values.first() else { break };
        if let Some(proof) = Proof::of(&vertex.pair, value) {
            if !vertex.usages.is_empty() || is_named(proof.sender) && is_named(proof.receiver) {
                return Some(proof);
            }
            outermost = Some(proof);
        }

        let Some(&parent) = vertex.parents.first() else {
            break;
        };
        let edge = graph.edge(parent);
        values.truncate(MAX_VALUES_LIFTED);
        let wrap = |value| sampler.wrap(&edge.owner, &edge.step, value);
        values = values.into_iter().filter_map(wrap).collect();
        id = parent.vertex;
    }
    outermost
}

/// For a value that proves nothing as it is, perhaps because it fits several branches of a `oneOf`.
fn isolate<'a>(graph: &Graph<'_, 'a>, id: usize, gap: &Gap<'a>, value: Value) -> Option<Proof<'a>> {
    let comparer = graph.comparer;
    let pair = &graph.vertices[id].pair;
    match isolation::innermost_choice(comparer.sides, pair, gap) {
        Some(choice) => {
            let isolated = isolation::isolate(comparer, &choice, gap, value)?;
            Proof::of(&choice, &comparer.counterexample(&choice, [isolated])?)
        }
        None => {
            let isolated = isolation::isolate(comparer, pair, gap, value)?;
            lift(graph, id, vec![isolated])
        }
    }
}
