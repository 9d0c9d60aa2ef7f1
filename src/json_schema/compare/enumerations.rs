//! Compares a sender that has few values, by trying each of them.
//!
//! An enumeration is *open* when another branch accepts what it does not list, as in
//! `anyOf: [{enum: [A, B]}, {type: string}]`. A value that leaves it is still valid, but is no
//! longer understood, and so is a gap too.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::channel::Carrier;
use super::gap::{Cause, Keywords};
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::text;
use super::variant::Variant;
use crate::json_schema::formats;
use crate::json_schema::keywords::{self, Types};
use crate::values::number;

pub(super) const ENUM_KEYWORDS: Keywords = &["enum", "const"];
const LIMIT_KEYWORDS: Keywords = &[
    "pattern",
    "minLength",
    "maxLength",
    "format",
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "multipleOf",
];
const MAX_RECIPES: usize = 4;

/// The variants of a receiver, with their enumerations ready for look-up.
pub(super) struct Enumerations<'c, 'a> {
    receivers: Vec<Receiver<'c, 'a>>,
}

struct Receiver<'c, 'a> {
    variant: &'c Variant<'a>,
    /// The [`spelling`] of each value, if it is an enumeration.
    listed: Option<FxHashSet<String>>,
}

/// What the receiver makes of one value.
enum Reception {
    Accepted,
    /// An open enumeration does not list it.
    Tolerated,
    /// A closed enumeration does not list it.
    Rejected,
    /// A pattern or bound rules it out.
    OutOfLimits,
    Unknown,
}

impl<'c, 'a> Enumerations<'c, 'a> {
    pub fn new(variants: &'c [Rc<Variant<'a>>]) -> Self {
        let mut receivers = Vec::new();
        for variant in variants {
            let values = variant.enumeration();
            let listed = values.map(|values| values.iter().map(spelling).collect());
            receivers.push(Receiver { variant, listed });
        }
        Enumerations { receivers }
    }

    /// For a sender that is an enumeration. Values of other types than `types` are left out.
    pub fn compare(&self, matchup: &mut Matchup<'_, 'a>, types: Types) {
        let mut tolerated = Vec::new();
        let mut rejected = Vec::new();
        let mut out_of_limits = Vec::new();
        let mut is_undecided = false;
        for value in matchup.sender.enumeration().unwrap_or_default() {
            let is_sent = is_within_limits(matchup.sender, &value) != Some(false);
            if !is_sent || !types.meets(Types::of(&value)) {
                continue;
            }
            match self.reception(matchup, &value) {
                Reception::Accepted => {}
                Reception::Tolerated => tolerated.push(value),
                Reception::Rejected => rejected.push(value),
                Reception::OutOfLimits => out_of_limits.push(value),
                Reception::Unknown => is_undecided = true,
            }
        }
        if !out_of_limits.is_empty() {
            matchup.gap(Cause::Stricter(LIMIT_KEYWORDS), recipes_for(&out_of_limits));
        }
        if !rejected.is_empty() || !tolerated.is_empty() {
            let recipes = recipes_for(&rejected);
            let cause = Cause::Unlisted {
                is_rejected: !rejected.is_empty(),
                values: [rejected, tolerated].concat(),
            };
            matchup.gap(cause, recipes);
        }
        if is_undecided {
            matchup.gap(Cause::Undecided(&["pattern"]), []);
        }
    }

    fn lists_other_reading(&self, value: &Value) -> bool {
        let Some(other) = text::other_reading(value) else {
            return value.is_null();
        };
        let mut lists = self.receivers.iter().filter_map(|it| it.listed.as_ref());
        lists.any(|listed| listed.contains(&spelling(&other)))
    }

    fn reception(&self, matchup: &Matchup<'_, 'a>, value: &Value) -> Reception {
        if matchup.pair.channel.carrier == Carrier::Text && self.lists_other_reading(value) {
            return Reception::Accepted;
        }
        let spelling = spelling(value);
        let mut is_listed = false;
        let mut is_type_enumerated = false;
        let mut answers = Vec::new();
        for Receiver { variant, listed } in &self.receivers {
            if let Some(listed) = listed {
                is_type_enumerated |= variant.types.meets(Types::of(value));
                if !listed.contains(&spelling) {
                    continue;
                }
                is_listed = true;
            }
            answers.push(is_within_limits(variant, value));
        }
        if value.is_array() || value.is_object() {
            let validator = matchup.comparer.receiver_sampler(matchup.pair);
            answers = vec![validator.accepts(&matchup.pair.receiver, value)];
        }

        let is_missing = is_type_enumerated && !is_listed;
        if answers.contains(&Some(true)) {
            if is_missing && !value.is_null() {
                Reception::Tolerated
            } else {
                Reception::Accepted
            }
        } else if answers.contains(&None) {
            Reception::Unknown
        } else if is_missing {
            Reception::Rejected
        } else {
            Reception::OutOfLimits
        }
    }
}

/// For a sender that is no enumeration. These types have so few values that it is one anyway.
pub(super) fn compare_null_and_booleans(
    matchup: &mut Matchup,
    receivers: &[Rc<Variant>],
    types: Types,
) {
    for value in [Value::Null, Value::Bool(true), Value::Bool(false)] {
        let accepts = |receiver: &Rc<Variant>| {
            receiver.types.meets(Types::of(&value))
                && receiver.enumeration().is_none_or(|it| it.contains(&value))
        };
        if types.meets(Types::of(&value)) && !receivers.iter().any(accepts) {
            matchup.gap(Cause::Stricter(ENUM_KEYWORDS), [Recipe::Value(value)]);
        }
    }
}

fn recipes_for(values: &[Value]) -> Vec<Recipe> {
    let first = values.iter().take(MAX_RECIPES);
    first.cloned().map(Recipe::Value).collect()
}

/// Equal values have the same spelling: `1.0` is `1`.
fn spelling(value: &Value) -> String {
    match keywords::number_of(value) {
        Some(number) => number::show(&number),
        None => value.to_string(),
    }
}

/// Judges a scalar by all keywords but `enum` and `const`. `None` when a pattern cannot be run.
fn is_within_limits(variant: &Variant, value: &Value) -> Option<bool> {
    if !variant.types.meets(Types::of(value)) {
        return Some(false);
    }
    match value {
        Value::String(text) => is_text_within_limits(variant, text),
        Value::Number(_) => Some(variant.numbers().contains(&keywords::number_of(value)?)),
        _ => Some(true),
    }
}

fn is_text_within_limits(variant: &Variant, text: &str) -> Option<bool> {
    let texts = variant.texts_of_any_format();
    let is_malformed = |format| formats::conforms(format, text) == Some(false);
    if variant.formats().any(is_malformed) || !texts.allows_length(text.chars().count() as u64) {
        return Some(false);
    }
    let mut matches_all = true;
    for pattern in &texts.patterns {
        matches_all &= pattern.matches(text)?;
    }
    Some(matches_all)
}
