//! The part of `unevaluatedProperties` and `unevaluatedItems` that hangs on the value.
//!
//! What such a keyword never sees is compared property by property. But it may also see a property
//! only when an `if` holds, or when the value fits a second branch of an `anyOf`. Those cases are
//! tried with values.

use serde_json::Value;

use super::constraint::describe;
use super::search::{combinations, is_fair, plain_values};
use crate::json_schema::compare::gap::{Cause, Gap, Keywords};
use crate::json_schema::compare::implications::Trigger;
use crate::json_schema::compare::matchup::Matchup;
use crate::json_schema::compare::recipe::Recipe;
use crate::json_schema::compare::unevaluated::{Evaluated, Visibility};
use crate::json_schema::compare::variant::UNDECLARED_NAME;
use crate::json_schema::keywords::Types;

const MAX_LENGTH_TRIED: u64 = 4;

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    for visibility in &receiver.visibilities {
        let (types, keywords): (Types, Keywords) = if visibility.is_for_items() {
            (Types::ARRAY, &["unevaluatedItems"])
        } else {
            (Types::OBJECT, &["unevaluatedProperties"])
        };
        let is_conditional = !visibility.conditional.is_empty() || visibility.sees_contains();
        let is_idle =
            visibility.keyword.as_bool() == Some(true) || !sender.intended_types().meets(types);
        if is_idle || !is_conditional && sender.branches.is_empty() {
            continue;
        }
        if let Some((value, expectation)) = counterexample(matchup, visibility) {
            matchup.gap(
                Cause::Constraint(keywords, Some(expectation)),
                [Recipe::Value(value)],
            );
        } else if is_conditional && !is_promised(matchup, visibility) {
            matchup.gap(Cause::Undecided(keywords), []);
        }
    }
}

/// With what the keyword wants in its place.
fn counterexample<'a>(
    matchup: &Matchup<'_, 'a>,
    visibility: &Visibility<'a>,
) -> Option<(Value, String)> {
    let Matchup {
        comparer,
        pair,
        sender,
        ..
    } = *matchup;
    let sending = comparer.sender_sampler(pair);
    let receiving = comparer.receiver_sampler(pair);
    let mut values = plain_values(matchup, &sending);
    let mut additions = sending.filled(&pair.sender);
    if visibility.is_for_items() {
        for length in 1..=MAX_LENGTH_TRIED {
            values.extend(sending.make(sender, &Recipe::Length(length)));
        }
    } else {
        let fresh = sender.fresh_name(|_| true)?;
        values.extend(sending.make(sender, &Recipe::with_property(&fresh)));
        for implication in sender.implications() {
            if let Trigger::Fits(condition) = implication.trigger {
                additions.extend(sending.filled(&[condition]));
            }
        }
        additions.extend(values.iter().cloned());
    }

    let schema = visibility.keyword.parent()?;
    let is_rejected_here = |value: &Value| {
        let violation = receiving.violation(schema, value);
        violation.is_some_and(|it| visibility.keyword.contains(it.keyword))
    };
    // A property that is gone is reported as that.
    let is_all_declared = |value: &Value| {
        let mut names = value.as_object().into_iter().flat_map(|it| it.keys());
        names.all(|name| matchup.receiver.may_declare(name) || !sender.may_declare(name))
    };
    let failing = combinations(&additions, &values).filter(|value| {
        is_fair(matchup, value) && is_all_declared(value) && is_rejected_here(value)
    });
    let value = comparer.counterexample(pair, failing)?;
    let expectation = describe(receiving.violation(schema, &value)?);
    Some((value, expectation))
}

/// Whether the sender has such a keyword too, under the same conditions, and sees no more with it.
fn is_promised<'a>(matchup: &Matchup<'_, 'a>, wanted: &Visibility<'a>) -> bool {
    let Matchup {
        comparer,
        sender,
        receiver,
        ..
    } = *matchup;
    let has_same_conditions = sender.implications().all(|promised| {
        receiver
            .implications()
            .any(|other| match (promised.trigger, other.trigger) {
                (Trigger::Fits(a), Trigger::Fits(b)) => comparer.is_same(a, b),
                (Trigger::Has(a), Trigger::Has(b)) => a == b,
                _ => false,
            })
    });
    let sees_no_more = |promised: &Visibility<'a>| {
        if wanted.is_for_items() {
            let mut indices = 0..=sender.tuple_length();
            indices.all(|it| {
                promised.of_item(it) != Evaluated::Always
                    || wanted.of_item(it) != Evaluated::Sometimes
            })
        } else {
            let mut names = sender.property_names().chain([UNDECLARED_NAME]);
            names.all(|it| {
                promised.of_property(it) != Evaluated::Always
                    || wanted.of_property(it) != Evaluated::Sometimes
            })
        }
    };
    has_same_conditions
        && sender.visibilities.iter().any(|promised| {
            promised.is_for_items() == wanted.is_for_items()
                && sees_no_more(promised)
                && comparer.is_within(
                    &[promised.keyword],
                    &[wanted.keyword],
                    matchup.pair.channel,
                    &Gap::rejects,
                )
        })
}
