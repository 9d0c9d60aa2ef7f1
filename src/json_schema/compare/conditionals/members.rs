//! The properties that are declared under `then`, `else` or a dependent schema, and the items that
//! `contains` describes.
//!
//! What their values may be is part of the constraint. But they may also be gone, lose a member
//! further down, or get another default, which no validator would notice.

use crate::json_schema::compare::gap::Cause;
use crate::json_schema::compare::matchup::Matchup;
use crate::json_schema::compare::recipe::Recipe;
use crate::json_schema::compare::variant::forbids_everything;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    let types = sender.intended_types().and(receiver.types);
    if types.meets(Types::OBJECT) {
        for &property in &sender.conditional_properties {
            compare_property(matchup, property);
        }
    }
    if types.meets(Types::ARRAY) {
        for contained in sender.keywords("contains") {
            let candidates = receiver.keywords("contains").collect();
            let always = [sender.item_schemas(0), receiver.item_schemas(0)];
            compare_meaning(matchup, contained, candidates, always);
        }
    }
}

fn compare_property<'a>(matchup: &mut Matchup<'_, 'a>, property: Node<'a>) {
    let Matchup {
        comparer,
        pair,
        sender,
        receiver,
        ..
    } = *matchup;
    let name = property.key();
    let hiding_flag = pair.channel.direction.hiding_flag();
    if comparer.sides.resolved(property).flag(hiding_flag) || forbids_everything(&[property]) {
        return;
    }
    if receiver.may_declare(name) {
        let always = [sender, receiver].map(|it| it.declarations(name).collect());
        compare_meaning(
            matchup,
            property,
            receiver.conditional_declarations(name),
            always,
        );
    } else if !sender.declares(name) && sender.conditional_declarations(name)[0] == property {
        matchup.gap(Cause::Undeclared(property), [Recipe::with_property(name)]);
    }
}

/// Of the `candidates`, the one that misses least is taken for the counterpart of `sent`. The
/// last two lists are what the sender and the receiver say of the same value in any case.
fn compare_meaning<'a>(
    matchup: &mut Matchup<'_, 'a>,
    sent: Node<'a>,
    candidates: Vec<Node<'a>>,
    [always_sent, always_received]: [Vec<Node<'a>>; 2],
) {
    let Matchup { comparer, pair, .. } = *matchup;
    if candidates.iter().any(|&it| comparer.is_same(sent, it)) {
        return;
    }
    let sender = [&[sent], &always_sent[..]].concat();
    let each = candidates.into_iter().map(|candidate| {
        let receiver = [&[candidate], &always_received[..]].concat();
        comparer.misunderstandings(&sender, &receiver, pair.channel)
    });
    if let Some(gaps) = each.min_by_key(Vec::len) {
        matchup.found.gaps.extend(gaps);
    }
}
