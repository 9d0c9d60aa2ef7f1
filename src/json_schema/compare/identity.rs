//! Tells by names and text alone whether two variants are the same alternative.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparer::{Alternatives, Comparer};
use super::likeness;
use super::sides::{Sides, is_named};
use super::variant::Variant;
use crate::syntax::tree::Node;

/// What speaks for two branches being the same one, weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    None,
    /// Both are written out, at the same position of their lists.
    Position,
    /// They have the same name, in different files.
    Name,
    /// They are the same named type, or have the same text.
    Sure,
}

/// The evidence for two variants, which may each have taken a branch at several choices.
#[derive(Clone, Copy)]
pub(super) struct Identity {
    /// For the branches that were taken last.
    pub innermost: Evidence,
    /// The least for any two branches.
    pub weakest: Evidence,
    /// The sum for all but the innermost, to break ties.
    pub outer_score: usize,
}

pub(super) struct Identifier<'c, 'a> {
    comparer: &'c Comparer<'c, 'a>,
    /// Of each branch in its choice.
    positions: FxHashMap<Node<'a>, usize>,
    outlines: RefCell<FxHashMap<Node<'a>, u64>>,
}

impl<'c, 'a> Identifier<'c, 'a> {
    pub fn new(comparer: &'c Comparer<'c, 'a>, alternatives: &Alternatives<'a>) -> Self {
        let variants = alternatives.senders.iter().chain(&alternatives.receivers);
        let branches = variants.flat_map(|variant| &variant.branches);
        let choices: FxHashSet<Node> = branches.filter_map(|branch| branch.parent()).collect();
        let mut positions = FxHashMap::default();
        for choice in choices {
            positions.extend(choice.children().zip(0..));
        }
        Identifier {
            comparer,
            positions,
            outlines: RefCell::default(),
        }
    }

    pub fn identity(&self, sender: &Variant<'a>, receiver: &Variant<'a>) -> Identity {
        let innermost = match (innermost_schema(sender), innermost_schema(receiver)) {
            _ if sender.branches.is_empty() && receiver.branches.is_empty() => Evidence::Sure,
            (Some(sent), Some(received)) => self.evidence(sent, received),
            _ => Evidence::None,
        };
        let mut identity = Identity {
            innermost,
            weakest: innermost,
            outer_score: 0,
        };
        if innermost == Evidence::None {
            return identity;
        }
        let outwards = sender.branches.iter().rev();
        for (&sent, &received) in outwards.zip(receiver.branches.iter().rev()).skip(1) {
            let evidence = self.evidence(sent, received);
            identity.weakest = identity.weakest.min(evidence);
            identity.outer_score += evidence as usize;
        }
        identity
    }

    fn evidence(&self, sent_branch: Node<'a>, received_branch: Node<'a>) -> Evidence {
        let sides = self.comparer.sides;
        let sent = sides.resolved(sent_branch);
        let received = sides.resolved(received_branch);
        // Two named types that look alike may still be two alternatives, so only names count.
        if is_named(sent) && is_named(received) {
            return if sides.is_same_type(sent, received) {
                Evidence::Sure
            } else if sent.key() == received.key() && !sent.key().is_empty() {
                Evidence::Name
            } else {
                Evidence::None
            };
        }
        if self.outline(sent) == self.outline(received) && self.comparer.is_same(sent, received) {
            return Evidence::Sure;
        }
        let position = |branch| self.positions.get(&branch).copied().unwrap_or(0);
        let are_written_out = !is_named(sent) && !is_named(received);
        if are_written_out && position(sent_branch) == position(received_branch) {
            Evidence::Position
        } else {
            Evidence::None
        }
    }

    /// Whether the innermost branches may have the same text.
    pub fn have_same_outline(&self, sender: &Variant<'a>, receiver: &Variant<'a>) -> bool {
        let outline = |variant: &Variant<'a>| {
            let branch = *variant.branches.last()?;
            Some(self.outline(self.comparer.sides.resolved(branch)))
        };
        outline(sender) == outline(receiver)
    }

    fn outline(&self, schema: Node<'a>) -> u64 {
        let mut known = self.outlines.borrow_mut();
        let entry = known.entry(schema);
        *entry.or_insert_with(|| likeness::outline(schema))
    }
}

/// A schema without a choice is its own only branch.
fn innermost_schema<'a>(variant: &Variant<'a>) -> Option<Node<'a>> {
    variant.branches.last().or(variant.parts.first()).copied()
}

/// The name of the type that is the variant's innermost branch.
pub(super) fn branch_name<'a>(sides: &Sides<'_, 'a>, variant: &Variant<'a>) -> Option<&'a str> {
    let schema = sides.resolved(*variant.branches.last()?);
    is_named(schema).then(|| schema.key())
}

/// The named types among the branches that lead to a variant's innermost one, inside out.
pub(super) fn enclosing_types<'a>(sides: &Sides<'_, 'a>, variant: &Variant<'a>) -> Vec<Node<'a>> {
    let outer = variant.branches.iter().rev().skip(1);
    let schemas = outer.map(|&branch| sides.resolved(branch));
    schemas.filter(|&schema| is_named(schema)).collect()
}
