//! Finds the schemas whose lifecycle marks may have changed. The host tells what that means.

use super::matchup::Matchup;
use super::variant::Variant;
use crate::syntax::tree::Node;

const MARKS: [&str; 3] = ["deprecated", "x-stability-level", "x-sunset"];

/// Notes the two variants, the branches that they took, and the parts that both have.
pub(super) fn note_schemas(matchup: &mut Matchup) {
    let Matchup {
        comparer,
        sender,
        receiver,
        ..
    } = *matchup;
    if !has_mark(sender) && !has_mark(receiver) {
        return;
    }
    let sides = comparer.sides;
    if let (Some(&sent), Some(&received)) = (sender.parts.first(), receiver.parts.first()) {
        note(matchup, sent, received);
    }
    // A scalar branch may be held against one that merely takes its values.
    if let (Some(&sent), Some(&received)) = (sender.branches.last(), receiver.branches.last())
        && sender.enumeration() == receiver.enumeration()
        && sender.types == receiver.types
        && sent.text_of("$ref") == received.text_of("$ref")
    {
        note(matchup, sent, received);
    }
    for &sent in &sender.parts {
        for &received in &receiver.parts {
            if sides.is_same_type(sent, received) {
                note(matchup, sent, received);
            }
        }
    }
}

/// A property is noted as it is written, since a mark may stand beside a reference.
pub(super) fn note<'a>(matchup: &mut Matchup<'_, 'a>, sent: Node<'a>, received: Node<'a>) {
    let marked = &mut matchup.found.marked;
    if (is_marked(sent) || is_marked(received)) && !marked.contains(&[sent, received]) {
        marked.push([sent, received]);
    }
}

fn has_mark(variant: &Variant) -> bool {
    let mut schemas = variant.parts.iter().chain(&variant.branches);
    schemas.any(|&schema| is_marked(schema))
}

fn is_marked(schema: Node) -> bool {
    MARKS.iter().any(|mark| schema.get(mark).is_some())
}
