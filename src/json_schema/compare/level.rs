//! Compares each variant of the sender in turn with the variants of the receiver.
//!
//! Its strings and numbers may be shared out among all of them: `0..10` fits `anyOf: [0..5,
//! 6..10]`. Its objects and arrays must fit one, which `branches` picks.

use std::rc::Rc;

use super::alternatives::union_of;
use super::branches::Branches;
use super::channel::Carrier;
use super::comparer::{Alternatives, Comparer};
use super::enumerations::Enumerations;
use super::gap::{Cause, Inclusion, Pair};
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::variant::Variant;
use super::{accounting, conditionals, containers, discriminators, marks, scalars, text, wire};
use crate::json_schema::keywords::Types;

/// What is worked out once for all variants of the sender.
pub(super) struct Level<'c, 'a> {
    comparer: &'c Comparer<'c, 'a>,
    pair: &'c Pair<'a>,
    senders: &'c [Rc<Variant<'a>>],
    receivers: &'c [Rc<Variant<'a>>],
    branches: Branches<'c, 'a>,
    enumerations: Enumerations<'c, 'a>,
    /// The types that some receiver lets through.
    accepted_types: Types,
    /// The types of each side as a reader would name them.
    sender_types: Types,
    receiver_types: Types,
}

impl<'c, 'a> Level<'c, 'a> {
    pub fn new(
        comparer: &'c Comparer<'c, 'a>,
        pair: &'c Pair<'a>,
        alternatives: &'c Alternatives<'a>,
    ) -> Self {
        let Alternatives { senders, receivers } = alternatives;
        Level {
            comparer,
            pair,
            senders,
            receivers,
            branches: Branches::new(comparer, pair, alternatives),
            enumerations: Enumerations::new(senders, receivers),
            accepted_types: union_of(receivers, |receiver| receiver.types),
            sender_types: union_of(senders, Variant::sent_types),
            receiver_types: union_of(receivers, Variant::sent_types),
        }
    }

    pub fn compare_sender(&self, index: usize) -> Inclusion<'a> {
        let sender = &self.senders[index];
        let receiver = self.nearest_receiver(index);
        let mut matchup = Matchup::new(self.comparer, self.pair, sender, receiver);
        self.compare_types(index, &mut matchup);

        let types = sender.intended_types().and(self.accepted_types);
        if sender.is_enumeration() {
            self.enumerations.compare(&mut matchup, self.accepted_types);
            conditionals::compare_constraints(&mut matchup);
        } else {
            let scalar_types = types.without(Types::ARRAY.or(Types::OBJECT));
            if scalar_types != Types::NONE {
                scalars::compare(&mut matchup, self.receivers, scalar_types);
                self.enumerations.compare_suggested(&mut matchup);
            }
            for container in [Types::ARRAY, Types::OBJECT] {
                if types.meets(container) {
                    self.compare_containers(index, &mut matchup, container);
                }
            }
        }

        // A lost branch is held against some other, and their keywords have nothing to do with
        // each other.
        let mut gaps = matchup.found.gaps.iter();
        if !gaps.any(|gap| matches!(gap.cause, Cause::Alternative)) {
            marks::note_schemas(&mut matchup);
            if types != Types::NONE {
                wire::compare(&mut matchup);
                discriminators::compare(&mut matchup);
                accounting::compare(&mut matchup);
            }
        }
        matchup.found
    }

    /// The receiver at which to report what no single one is at fault for.
    fn nearest_receiver(&self, index: usize) -> &'c Rc<Variant<'a>> {
        if let Some(counterpart) = self.branches.counterpart(index) {
            return counterpart;
        }
        let sender = &self.senders[index];
        let types = sender.intended_types().without(Types::NULL);
        let similar = self.receivers.iter().filter(|receiver| {
            receiver.types.meets(types) && receiver.is_enumeration() == sender.is_enumeration()
        });
        let is_constrained = |variant: &Variant| !variant.constraints.is_empty();
        let nearest = similar.min_by_key(|it| is_constrained(it) != is_constrained(sender));
        nearest.unwrap_or(&self.receivers[0])
    }

    fn compare_types(&self, index: usize, matchup: &mut Matchup<'c, 'a>) {
        let sender = matchup.sender;
        let mut lost = sender.sent_types().without(self.accepted_types);
        if self.pair.channel.carrier == Carrier::Text {
            lost = text::still_lost(matchup, self.receivers, lost);
        }
        if lost == Types::NONE {
            return;
        }
        // If this branch is rejected whole while others stay, it is the branch that was lost.
        let is_accepted = |types: Types| types.without(Types::NULL).meets(self.accepted_types);
        let is_lost_branch = !sender.branches.is_empty()
            && self.branches.counterpart(index).is_none()
            && lost != Types::NULL
            && !is_accepted(sender.intended_types())
            && is_accepted(self.sender_types);
        let cause = if is_lost_branch {
            Cause::Alternative
        } else {
            Cause::Type {
                sent: self.sender_types,
                received: self.receiver_types,
            }
        };
        matchup.gap(cause, [Recipe::OfTypes(lost)]);
    }

    fn compare_containers(&self, index: usize, matchup: &mut Matchup<'c, 'a>, container: Types) {
        if let Some(receiver) = self.branches.receiver_for(index, container) {
            matchup.receiver = receiver;
            containers::compare(matchup, container);
            conditionals::compare(matchup);
            return;
        }
        if let Some(sibling) = self.branches.sibling(index) {
            matchup.receiver = sibling;
        }
        containers::report_unmatched(matchup, container);
    }
}
