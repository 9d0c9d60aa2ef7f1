//! Proves that every value of the sender keeps to a constraint of the receiver.

use serde_json::Value;

use super::constraint::{Constraint, fewest_contained, is_triggered, most_contained};
use super::probes::probes;
use crate::json_schema::compare::alternatives::variants;
use crate::json_schema::compare::gap::{Cause, Gap};
use crate::json_schema::compare::implications::{Implication, Trigger, implications};
use crate::json_schema::compare::matchup::Matchup;
use crate::json_schema::compare::objects;
use crate::json_schema::compare::presence::Solution;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

pub(super) fn is_kept(constraint: &Constraint) -> bool {
    let sender = constraint.matchup.sender;
    if let Some(values) = sender.enumeration() {
        return values
            .iter()
            .all(|value| is_kept_by_value(constraint, value));
    }
    let sends = |types| sender.intended_types().meets(types);
    match constraint.keyword.key() {
        "not" => keeps_not(constraint),
        "contains" => !sends(Types::ARRAY) || keeps_contains(constraint),
        "propertyNames" => !sends(Types::OBJECT) || keeps_property_names(constraint),
        "dependentSchemas" | "dependencies" if !sends(Types::OBJECT) => true,
        _ => {
            let wanted = implications(constraint.keyword);
            wanted.iter().all(|it| keeps_implication(constraint, it))
        }
    }
}

/// A value that is lost for another reason is reported for that.
fn is_kept_by_value(constraint: &Constraint, value: &Value) -> bool {
    let pair = constraint.matchup.pair;
    constraint.sending.accepts(&pair.sender, value) == Some(false)
        || constraint
            .receiving
            .accepts(&pair.receiver, value)
            .is_some()
}

fn keeps_not(constraint: &Constraint) -> bool {
    let excluded = constraint.keyword;
    if is_never_triggered(constraint, Trigger::Fits(excluded)) {
        return true;
    }
    constraint.promises.iter().any(|&promise| {
        !has_edited_one_of(constraint, promise, excluded)
            && implies(constraint, Trigger::Fits(excluded), Trigger::Fits(promise))
    })
}

/// An inclusion in a `oneOf` is no proof, since an overlap of its branches is only sought.
fn has_edited_one_of<'a>(
    constraint: &Constraint<'_, 'a>,
    promise: Node<'a>,
    excluded: Node<'a>,
) -> bool {
    let comparer = constraint.matchup.comparer;
    let choices_in = |schema: Node<'a>| -> Vec<Node<'a>> {
        let family = comparer.sides.of(schema).descendants_in_place(schema);
        let choices = family.schemas.iter().filter_map(|it| it.get("oneOf"));
        choices.filter(|it| it.children().count() > 1).collect()
    };
    let kept = choices_in(excluded);
    let is_kept = |choice| kept.iter().any(|&it| comparer.is_written_alike(choice, it));
    !choices_in(promise).into_iter().all(is_kept)
}

fn keeps_contains(constraint: &Constraint) -> bool {
    let sender = constraint.matchup.sender;
    let wanted = constraint.keyword;
    let mut promises = constraint.promises.iter().copied();

    let is_every_item = |index| constraint.is_within(&sender.item_schemas(index), &[wanted]);
    let has_enough = fewest_contained(wanted) == 0
        || promises.clone().any(|promise| {
            fewest_contained(promise) >= fewest_contained(wanted)
                && constraint.is_within(&[promise], &[wanted])
        })
        || sender.lengths().min >= fewest_contained(wanted)
            && (0..=sender.tuple_length()).all(is_every_item);
    let has_few_enough = sender.lengths().max <= most_contained(wanted)
        || promises.any(|promise| {
            most_contained(promise) <= most_contained(wanted)
                && constraint.is_within(&[wanted], &[promise])
        });
    has_enough && has_few_enough
}

fn keeps_property_names(constraint: &Constraint) -> bool {
    let Matchup {
        comparer,
        pair,
        sender,
        ..
    } = *constraint.matchup;
    let wanted = &[constraint.keyword];
    if sender.is_closed() {
        let is_accepted =
            |name: &str| constraint.receiving.accepts(wanted, &name.into()) == Some(true);
        return sender.property_names().all(is_accepted);
    }
    // A name is a string, whether or not the schema says so.
    let concerns_strings = |gap: &Gap| match gap.cause {
        Cause::Type { received, .. } => !received.meets(Types::STRING),
        _ => gap.rejects(),
    };
    comparer.is_within(
        &constraint.promises,
        wanted,
        pair.channel,
        &concerns_strings,
    )
}

/// Takes the two cases apart. In each, the sender is known to keep those of its own outcomes that
/// are sure to apply, and with them it must fit the receiver's.
fn keeps_implication<'a>(constraint: &Constraint<'_, 'a>, wanted: &Implication<'a>) -> bool {
    let matchup = constraint.matchup;
    if let Some(formula) = wanted.exact_formula(matchup.comparer.receiving_side(matchup.pair)) {
        let solution = objects::properties_failing(matchup, &objects::promises(matchup), formula);
        if matches!(solution, Solution::Impossible) {
            return true;
        }
    }

    let mut known_if_true = Vec::new();
    let mut known_if_false = Vec::new();
    for promised in matchup.sender.implications() {
        if implies(constraint, wanted.trigger, promised.trigger) {
            known_if_true.extend(promised.then);
            if let Trigger::Fits(condition) = promised.trigger {
                known_if_true.push(condition);
            }
        }
        if implies(constraint, promised.trigger, wanted.trigger) {
            known_if_false.extend(promised.otherwise);
        }
    }
    let keeps_then = wanted.then.is_none_or(|then| {
        fits(constraint, known_if_true, then) || is_never_triggered(constraint, wanted.trigger)
    });
    let keeps_otherwise = wanted.otherwise.is_none_or(|otherwise| {
        fits(constraint, known_if_false, otherwise)
            || is_always_triggered(constraint, wanted.trigger)
    });
    keeps_then && keeps_otherwise
}

/// Whether the values of the sender that fit all `known` schemas fit `outcome`.
fn fits<'a>(constraint: &Constraint<'_, 'a>, known: Vec<Node<'a>>, outcome: Node<'a>) -> bool {
    let comparer = constraint.matchup.comparer;
    let fits_with = |more: Option<Node<'a>>| {
        let mut known = known.iter().copied().chain(more);
        let sender = constraint.sender_with(known.clone());
        known.any(|schema| comparer.is_same(schema, outcome))
            || constraint.is_within(&sender, &[outcome])
    };
    // Whichever way one of its own conditions goes, the sender keeps `then` or `else`.
    let fits_either_way = |promised: Implication<'a>| {
        promised.outcomes().count() == 2 && promised.outcomes().all(|it| fits_with(Some(it)))
    };
    fits_with(None)
        || constraint
            .matchup
            .sender
            .implications()
            .any(fits_either_way)
}

/// Whether each value of the sender that sets off `premise` sets off `conclusion`. The two are
/// from different sides.
fn implies<'a>(
    constraint: &Constraint<'_, 'a>,
    premise: Trigger<'a>,
    conclusion: Trigger<'a>,
) -> bool {
    let comparer = constraint.matchup.comparer;
    match (premise, conclusion) {
        (Trigger::Has(a), Trigger::Has(b)) if a == b => return true,
        (Trigger::Fits(a), Trigger::Fits(b)) if comparer.is_same(a, b) => return true,
        _ => {}
    }
    if let Some(probes) = probes(constraint, &[premise, conclusion]) {
        return probes.iter().all(|probe| {
            is_set_off(constraint, premise, probe) == Some(false)
                || is_set_off(constraint, conclusion, probe) == Some(true)
        });
    }
    let (Trigger::Fits(premise), Trigger::Fits(conclusion)) = (premise, conclusion) else {
        return false;
    };
    // An inclusion takes for granted that what the premise does not declare is absent.
    let declared = |schema| {
        Vec::from_iter(
            comparer
                .sides
                .of(schema)
                .conjuncts(schema)
                .properties()
                .map(Node::key),
        )
    };
    let in_premise = declared(premise);
    declared(conclusion)
        .iter()
        .all(|name| in_premise.contains(name))
        && constraint.is_within(&[premise], &[conclusion])
}

fn is_set_off<'a>(
    constraint: &Constraint<'_, 'a>,
    trigger: Trigger<'a>,
    probe: &Value,
) -> Option<bool> {
    let Matchup { comparer, pair, .. } = *constraint.matchup;
    let is_of_sender = match trigger {
        Trigger::Fits(schema) => {
            std::ptr::eq(comparer.sides.of(schema), comparer.sending_side(pair))
        }
        Trigger::Has(_) => true,
    };
    let validator = if is_of_sender {
        &constraint.sending
    } else {
        &constraint.receiving
    };
    is_triggered(validator, trigger, probe)
}

fn is_never_triggered<'a>(constraint: &Constraint<'_, 'a>, trigger: Trigger<'a>) -> bool {
    if let Some(probes) = probes(constraint, &[trigger]) {
        return probes
            .iter()
            .all(|probe| is_set_off(constraint, trigger, probe) == Some(false));
    }
    let Trigger::Fits(schema) = trigger else {
        return false;
    };
    let Matchup {
        comparer,
        pair,
        sender,
        ..
    } = *constraint.matchup;
    let Some(variants) = variants(comparer.sides.of(schema), &[schema]) else {
        return false;
    };
    variants.iter().all(|variant| match variant.enumeration() {
        Some(values) => values
            .iter()
            .all(|it| constraint.sending.accepts(&pair.sender, it) == Some(false)),
        None => !variant.types.meets(sender.intended_types()),
    })
}

fn is_always_triggered<'a>(constraint: &Constraint<'_, 'a>, trigger: Trigger<'a>) -> bool {
    if let Some(probes) = probes(constraint, &[trigger]) {
        return probes
            .iter()
            .all(|probe| is_set_off(constraint, trigger, probe) == Some(true));
    }
    match trigger {
        Trigger::Fits(schema) => constraint.is_within(&constraint.sender_with([]), &[schema]),
        Trigger::Has(name) => constraint.matchup.sender.requires(name),
    }
}
