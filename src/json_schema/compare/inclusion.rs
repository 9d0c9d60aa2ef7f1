//! Decides one level of "every value of the sender fits the receiver".
//!
//! Both are split into variants, and each variant of the sender is taken in turn. Its strings and
//! numbers may be shared out among all variants of the receiver: `0..10` fits `anyOf: [0..5,
//! 6..10]`. Its objects and arrays must fit one variant, which `branches` picks. What lies inside
//! them is not compared here, but returned as edges.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::alternatives::{self, CHOICE_KEYWORDS, union_of};
use super::branches::Branches;
use super::channel::Carrier;
use super::comparer::{Alternatives, Comparer};
use super::enumerations::{self, Enumerations};
use super::gap::{Cause, Gap, Inclusion, Keywords, Pair};
use super::likeness::Likenesses;
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::sides::{Sides, is_old};
use super::variant::Variant;
use super::{
    conditionals, containers, discriminators, marks, numbers, overlap, strings, text, wire,
};
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

impl<'m, 'a> Comparer<'m, 'a> {
    pub fn new(sides: &'m Sides<'m, 'a>, likenesses: Likenesses<'a>) -> Self {
        Comparer::deciding_by(decide, sides, likenesses)
    }
}

fn decide<'a>(comparer: &Comparer<'_, 'a>, pair: &Pair<'a>) -> Inclusion<'a> {
    let alternatives = comparer.alternatives(pair);
    let Some(alternatives) = alternatives.or_else(|| without_shared_choices(comparer, pair)) else {
        let sender = Rc::new(Variant::bare(&pair.sender));
        let receiver = Rc::new(Variant::bare(&pair.receiver));
        return undecided(sender, receiver, &["allOf", "anyOf", "oneOf"]);
    };
    let Alternatives { senders, receivers } = &alternatives;
    if senders.is_empty() || receivers.is_empty() {
        return Inclusion::default();
    }
    if unresolved_references(senders) != unresolved_references(receivers) {
        // A file that cannot be read is reported as such, and makes its APIs `unknown`.
        if meets_unreadable_file(comparer.sides, &alternatives) {
            return Inclusion::default();
        }
        return undecided(senders[0].clone(), receivers[0].clone(), &["$ref"]);
    }

    let level = Level::new(comparer, pair, &alternatives);
    let mut found = Inclusion::default();
    for index in 0..senders.len() {
        found.append(level.compare_sender(index));
    }
    found
        .gaps
        .retain(|gap| !is_in_another_branch(gap, receivers));
    found
        .gaps
        .extend(overlap::find(comparer, pair, &alternatives));
    found
}

fn undecided<'a>(
    sender: Rc<Variant<'a>>,
    receiver: Rc<Variant<'a>>,
    keywords: Keywords,
) -> Inclusion<'a> {
    let gap = Gap {
        cause: Cause::Undecided(keywords),
        sender,
        receiver,
        recipes: Vec::new(),
    };
    Inclusion {
        gaps: vec![gap],
        ..Inclusion::default()
    }
}

/// For schemas with too many alternatives. A choice that both sides have cannot tell them apart,
/// and leaving it out keeps the product of the choices small.
fn without_shared_choices<'a>(
    comparer: &Comparer<'_, 'a>,
    pair: &Pair<'a>,
) -> Option<Alternatives<'a>> {
    let sending = comparer.sending_side(pair);
    let receiving = comparer.receiving_side(pair);
    let mut choices = Vec::new();
    for (resolver, schemas) in [(sending, &pair.sender), (receiving, &pair.receiver)] {
        let common = alternatives::common_part(resolver, schemas)?;
        for key in CHOICE_KEYWORDS {
            choices.extend(common.keywords(key));
        }
    }
    let is_shared = |choice: Node<'a>| {
        choices.iter().any(|&other| {
            is_old(other) != is_old(choice)
                && other.key() == choice.key()
                && comparer.is_same(choice, other)
        })
    };
    Some(Alternatives {
        senders: alternatives::variants_without(sending, &pair.sender, &is_shared)?,
        receivers: alternatives::variants_without(receiving, &pair.receiver, &is_shared)?,
    })
}

fn unresolved_references<'a>(variants: &[Rc<Variant<'a>>]) -> FxHashSet<&'a str> {
    let schemas = variants.iter().flat_map(|variant| &variant.unresolved);
    schemas.map(|schema| schema.text_of("$ref")).collect()
}

fn meets_unreadable_file<'a>(sides: &Sides<'_, 'a>, alternatives: &Alternatives<'a>) -> bool {
    let variants = alternatives.senders.iter().chain(&alternatives.receivers);
    let mut schemas = variants.flat_map(|variant| &variant.unresolved);
    schemas.any(|&schema| sides.of(schema).reach([schema]).meets_unreadable_file)
}

/// When one schema is split into branches, a property is not gone as long as some branch has it.
fn is_in_another_branch(gap: &Gap, receivers: &[Rc<Variant>]) -> bool {
    let Cause::Undeclared(property) = gap.cause else {
        return false;
    };
    let name = property.key();
    gap.sender.branches.is_empty()
        && !gap.receiver.declares(name)
        && receivers.iter().any(|receiver| receiver.declares(name))
}

/// What is worked out once for all variants of the sender.
struct Level<'c, 'a> {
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
    fn new(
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
            enumerations: Enumerations::new(receivers),
            accepted_types: union_of(receivers, |receiver| receiver.types),
            sender_types: union_of(senders, Variant::sent_types),
            receiver_types: union_of(receivers, Variant::sent_types),
        }
    }

    fn compare_sender(&self, index: usize) -> Inclusion<'a> {
        let sender = &self.senders[index];
        let receiver = self.nearest_receiver(index);
        let mut matchup = Matchup::new(self.comparer, self.pair, sender, receiver);
        self.compare_types(index, &mut matchup);

        let types = sender.intended_types().and(self.accepted_types);
        if sender.is_enumeration() {
            self.enumerations.compare(&mut matchup, self.accepted_types);
        } else {
            enumerations::compare_null_and_booleans(&mut matchup, self.receivers, types);
            if types.meets(Types::STRING) {
                strings::compare(&mut matchup, &self.receivers_of(Types::STRING));
            }
            if types.meets(Types::NUMBER) {
                numbers::compare(&mut matchup, &self.receivers_of(Types::NUMBER), types);
            }
            for container in [Types::ARRAY, Types::OBJECT] {
                if types.meets(container) {
                    self.compare_containers(index, &mut matchup, container);
                }
            }
        }
        if types != Types::NONE {
            conditionals::compare(&mut matchup);
            wire::compare(&mut matchup);
            discriminators::compare(&mut matchup);
        }
        marks::note_schemas(&mut matchup);
        matchup.found
    }

    /// The receiver at which to report what no single one is at fault for.
    fn nearest_receiver(&self, index: usize) -> &'c Rc<Variant<'a>> {
        if let Some(counterpart) = self.branches.counterpart(index) {
            return counterpart;
        }
        let sender = &self.senders[index];
        let types = sender.intended_types().without(Types::NULL);
        let similar = self.receivers.iter().find(|receiver| {
            receiver.types.meets(types) && receiver.is_enumeration() == sender.is_enumeration()
        });
        similar.unwrap_or(&self.receivers[0])
    }

    fn receivers_of(&self, types: Types) -> Vec<&'c Variant<'a>> {
        let all = self.receivers.iter().map(Rc::as_ref);
        all.filter(|receiver| receiver.types.meets(types)).collect()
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
            return;
        }
        if let Some(sibling) = self.branches.sibling(index) {
            matchup.receiver = sibling;
        }
        containers::report_unmatched(matchup, container);
    }
}
