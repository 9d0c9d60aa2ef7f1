//! Definitions that nothing refers to.

use rustc_hash::FxHashSet;

use crate::ruleset::complaint::{Complaint, Document};
use crate::ruleset::value::{Value, keyed_children};
use crate::syntax::tree::Node;

const KINDS: [&str; 8] = [
    "schemas",
    "responses",
    "parameters",
    "examples",
    "requestBodies",
    "headers",
    "links",
    "callbacks",
];

pub fn unused(components: Value, document: Document) -> Vec<Complaint> {
    let used = targets(document);
    let mut complaints = Vec::new();
    for kind in KINDS {
        let unused = not_among(components.get(kind), &used);
        complaints.extend(
            unused
                .into_iter()
                .map(|complaint| complaint.below(&[&kind])),
        );
    }
    complaints
}

/// The core function `unreferencedReusableObject`.
pub fn unreferenced(definitions: Value, document: Document) -> Vec<Complaint> {
    not_among(definitions, &targets(document))
}

/// What the document refers to. A definition that only refers to itself is not among it.
fn targets(document: Document<'_>) -> FxHashSet<Node<'_>> {
    let mut targets = FxHashSet::default();
    for holder in document.documents.holders_reached(document.root) {
        if let Some(target) = document.documents.target(holder)
            && !target.contains(holder)
        {
            targets.insert(target);
        }
    }
    targets
}

fn not_among(definitions: Value, used: &FxHashSet<Node>) -> Vec<Complaint> {
    let Value::Map(definitions, _) = definitions else {
        return Vec::new();
    };
    let unused = keyed_children(definitions).filter(|(_, definition)| !used.contains(definition));
    unused
        .map(|(name, _)| {
            Complaint::new(format!("nothing in this document refers to `{name}`")).below(&[&name])
        })
        .collect()
}
