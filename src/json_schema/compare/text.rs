//! Values that travel as text, where the type of a scalar does not show.
//!
//! `?page=5` is the same whether its schema says integer, string or array of integers. So a type
//! that the receiver lacks is not lost if the receiver accepts every text that it is written as.

use std::rc::Rc;

use serde_json::Value;

use super::matchup::Matchup;
use super::recipe::Step;
use super::variant::Variant;
use crate::json_schema::formats;
use crate::json_schema::keywords::{self, Types};
use crate::values::{Flavour, Number, NumberSet, Pattern, Search, TextSet, number};

/// A range of up to so many integers is spelled out.
const MAX_SPELLED_INTEGERS: u64 = 300;
const DECIMAL: &str = r"-?[0-9]+(\.[0-9]+)?([eE][+\-]?[0-9]+)?";

/// Those of the sender's `lost` types that no receiver can read as another type.
pub(super) fn still_lost<'a>(
    matchup: &mut Matchup<'_, 'a>,
    receivers: &[Rc<Variant<'a>>],
    lost: Types,
) -> Types {
    // There is no way to write `null`.
    let mut lost = lost.without(Types::NULL);
    for scalar in [Types::STRING, Types::NUMBER, Types::BOOLEAN] {
        if lost.meets(scalar) && is_read_as_other_scalar(matchup, receivers, lost.and(scalar)) {
            lost = lost.without(scalar);
        }
    }
    // One value is a list of one.
    let scalars = lost.without(Types::ARRAY.or(Types::OBJECT));
    let takes_one_item = |receiver: &&Rc<Variant>| {
        let lengths = receiver.lengths();
        receiver.types.meets(Types::ARRAY) && lengths.min <= 1 && lengths.max >= 1
    };
    if scalars != Types::NONE
        && let Some(list) = receivers.iter().find(takes_one_item)
    {
        matchup.edge(
            Step::Same,
            matchup.sender.parts.clone(),
            list.item_schemas(0),
        );
        lost = lost.without(scalars);
    }
    lost
}

/// The value of another type that is written with the same text: `"5"` for `5`, and back.
pub(super) fn other_reading(value: &Value) -> Option<Value> {
    match value {
        Value::Bool(_) | Value::Number(_) => Some(Value::String(value.to_string())),
        Value::String(text) => {
            let parsed: Value = serde_json::from_str(text).ok()?;
            (parsed.is_number() || parsed.is_boolean()).then_some(parsed)
        }
        _ => None,
    }
}

fn is_read_as_other_scalar<'a>(
    matchup: &Matchup<'_, 'a>,
    receivers: &[Rc<Variant<'a>>],
    types: Types,
) -> bool {
    let sender = matchup.sender;
    if let Some(values) = few_values(sender, types) {
        let validator = matchup.comparer.receiver_sampler(matchup.pair);
        let is_accepted = |value| validator.accepts(&matchup.pair.receiver, &value) == Some(true);
        return values
            .iter()
            .all(|value| other_reading(value).is_some_and(is_accepted));
    }
    let sent = if types == Types::STRING {
        sender.texts()
    } else {
        all_spellings(&sender.numbers(), types)
    };
    let accepted: Vec<TextSet> = receivers.iter().flat_map(|it| readable_texts(it)).collect();
    sent.outside(&accepted) == Search::Nothing
}

/// The sender's values of these types, if there are few enough to try each.
fn few_values(sender: &Variant, types: Types) -> Option<Vec<Value>> {
    if let Some(mut values) = sender.enumeration() {
        values.retain(|value| types.meets(Types::of(value)));
        return Some(values);
    }
    if types == Types::BOOLEAN {
        return Some(vec![Value::Bool(true), Value::Bool(false)]);
    }
    let numbers = sender.numbers();
    let (min, max) = (&numbers.min.as_ref()?.value, &numbers.max.as_ref()?.value);
    if types != Types::INTEGER || max - min > MAX_SPELLED_INTEGERS {
        return None;
    }
    let mut values = Vec::new();
    let mut next = min.round(0);
    while next <= *max {
        if numbers.contains(&next) {
            values.push(keywords::number_value(&next));
        }
        next += 1;
    }
    Some(values)
}

/// At least the texts of these numbers.
fn all_spellings(numbers: &NumberSet, types: Types) -> TextSet {
    if types.meets(Types::FRACTION) {
        return matching(DECIMAL);
    }
    let mut texts = match &numbers.min {
        Some(min) if min.value >= 1 => matching("[1-9][0-9]*"),
        Some(min) if min.value >= 0 => matching("0|[1-9][0-9]*"),
        _ => matching("0|-?[1-9][0-9]*"),
    };
    if let (Some(min), Some(max)) = (&numbers.min, &numbers.max) {
        let length = |bound: &Number| number::show(bound).len() as u64;
        texts.max_length = Some(length(&min.value).max(length(&max.value)));
    }
    texts
}

/// At most the texts that a receiver accepts, as strings or as numbers.
fn readable_texts(receiver: &Variant) -> Vec<TextSet> {
    let mut sets = Vec::new();
    if receiver.is_enumeration() {
        return sets;
    }
    let texts = receiver.texts();
    if receiver.types.meets(Types::STRING)
        && !receiver
            .formats()
            .any(|it| !formats::samples(it).is_empty())
    {
        sets.push(texts);
    }
    let numbers = receiver.numbers();
    let takes_each_integer = numbers.step.as_ref().is_none_or(|step| *step == 1);
    if receiver.types.meets(Types::INTEGER) && takes_each_integer && numbers.contains(&1.into()) {
        let mut texts = match numbers.min {
            None if receiver.types.meets(Types::FRACTION) && numbers.max.is_none() => {
                matching(DECIMAL)
            }
            None => matching("-?[0-9]+"),
            Some(_) if numbers.contains(&0.into()) => matching("[0-9]+"),
            Some(_) => matching("0*[1-9][0-9]*"),
        };
        // A number with fewer digits than the maximum is below it.
        if let Some(max) = numbers.max {
            texts.max_length = Some(number::show(&max.value.round(0)).len() as u64 - 1);
        }
        sets.push(texts);
    }
    sets
}

fn matching(pattern: &str) -> TextSet {
    TextSet::matching(Pattern::new(pattern, Flavour::Xsd))
}
