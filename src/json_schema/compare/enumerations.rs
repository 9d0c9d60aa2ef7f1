//! Compares a sender that has few values, by trying each of them.
//!
//! An enumeration is *open* when another branch accepts what it does not list, as in
//! `anyOf: [{enum: [A, B]}, {type: string}]`. A value that leaves it is still valid, but is no
//! longer understood, and so is a gap too. `x-extensible-enum` is an open enumeration by itself.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::channel::Carrier;
use super::gap::{Cause, Enumeration, Keywords};
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::text;
use super::variant::Variant;
use crate::json_schema::formats;
use crate::json_schema::keywords::{self, Types};
use crate::syntax::tree::Node;
use crate::values::number;

pub(super) const ENUM_KEYWORDS: Keywords = &["enum", "const"];
pub(super) const EXTENSIBLE_ENUM: &str = "x-extensible-enum";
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
    senders: &'c [Rc<Variant<'a>>],
    receivers: Vec<Receiver<'c, 'a>>,
}

struct Receiver<'c, 'a> {
    variant: &'c Variant<'a>,
    /// The [`spelling`] of each value, if it is an enumeration.
    listed: Option<FxHashSet<String>>,
    /// The same for `x-extensible-enum`.
    suggested: FxHashSet<String>,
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
    pub fn new(senders: &'c [Rc<Variant<'a>>], variants: &'c [Rc<Variant<'a>>]) -> Self {
        let mut receivers = Vec::new();
        for variant in variants {
            let values = variant.enumeration();
            let listed = values.map(|values| values.iter().map(spelling).collect());
            let suggested = suggested_values(variant).iter().map(spelling).collect();
            receivers.push(Receiver {
                variant,
                listed,
                suggested,
            });
        }
        Enumerations { senders, receivers }
    }

    /// For a sender that is an enumeration. Values of other types than `types` are left out.
    pub fn compare(&self, matchup: &mut Matchup<'_, 'a>, types: Types) {
        let mut tolerated = Vec::new();
        let mut rejected = Vec::new();
        let mut out_of_limits = Vec::new();
        let mut is_undecided = false;
        for value in matchup.sender.enumeration().unwrap_or_default() {
            if !is_sent(matchup, &value) || !types.meets(Types::of(&value)) {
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
            let enumeration = if rejected.is_empty() {
                self.open_enumeration()
            } else if self.have_a_value_in_common(matchup) {
                Enumeration::Closed
            } else {
                Enumeration::Disjoint
            };
            let cause = Cause::Unlisted([rejected, tolerated].concat(), enumeration);
            matchup.gap(cause, recipes);
        }
        if is_undecided {
            matchup.gap(Cause::Undecided(&["pattern"]), []);
        }
    }

    /// For a sender with `x-extensible-enum`. That it also sends other values is compared apart.
    pub fn compare_suggested(&self, matchup: &mut Matchup<'_, 'a>) {
        let mut values = suggested_values(matchup.sender);
        let is_enumerated = |it: &Receiver| it.listed.is_some() || !it.suggested.is_empty();
        if !values.is_empty() && !self.receivers.iter().any(is_enumerated) {
            matchup.gap(Cause::Harmless(&[EXTENSIBLE_ENUM]), []);
            return;
        }
        values.retain(|value| matches!(self.reception(matchup, value), Reception::Tolerated));
        if !values.is_empty() {
            matchup.gap(Cause::Unlisted(values, self.open_enumeration()), []);
        }
    }

    /// For a receiver that accepts the values which it does not list.
    fn open_enumeration(&self) -> Enumeration {
        let is_known = |value: &Value| {
            let spelling = spelling(value);
            self.receivers.iter().any(|it| {
                it.listed
                    .iter()
                    .chain([&it.suggested])
                    .any(|all| all.contains(&spelling))
            })
        };
        for sender in self.senders {
            let values = sender
                .enumeration()
                .unwrap_or_else(|| suggested_values(sender));
            if values
                .iter()
                .any(|value| !value.is_null() && is_known(value))
            {
                return Enumeration::Open;
            }
        }
        Enumeration::OpenAndDisjoint
    }

    /// Whether any enumerated value of any sender, other than `null`, reaches the receiver.
    fn have_a_value_in_common(&self, matchup: &Matchup<'_, 'a>) -> bool {
        let mut values = self
            .senders
            .iter()
            .filter_map(|it| it.enumeration())
            .flatten();
        values.any(|value| {
            !value.is_null() && !matches!(self.reception(matchup, &value), Reception::Rejected)
        })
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
        for Receiver {
            variant,
            listed,
            suggested,
        } in &self.receivers
        {
            is_type_enumerated |= !suggested.is_empty() && variant.types.meets(Types::of(value));
            is_listed |= suggested.contains(&spelling);
            if let Some(listed) = listed {
                is_type_enumerated |= variant.types.meets(Types::of(value));
                if !listed.contains(&spelling) {
                    continue;
                }
                is_listed = true;
            }
            // The constraints of the matched receiver are compared, and reported, by themselves.
            if variant.constraints.is_empty() || std::ptr::eq(*variant, &**matchup.receiver) {
                answers.push(is_within_limits(variant, value));
            } else {
                let validator = matchup.comparer.receiver_sampler(matchup.pair);
                answers.push(validator.accepts(&variant.parts, value));
            }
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

/// A listed value may be ruled out by a bound beside the list, or by a `not` or an `if`.
fn is_sent(matchup: &Matchup, value: &Value) -> bool {
    let sender = matchup.sender;
    let is_ruled_out = || {
        let validator = matchup.comparer.sender_sampler(matchup.pair);
        validator.accepts(&sender.parts, value) == Some(false)
    };
    is_within_limits(sender, value) != Some(false)
        && (sender.constraints.is_empty() || !is_ruled_out())
}

/// For a sender that is no enumeration. These types have so few values that it is one anyway.
pub(super) fn compare_null_and_booleans(
    matchup: &mut Matchup,
    receivers: &[&Variant],
    types: Types,
) {
    for value in [Value::Null, Value::Bool(true), Value::Bool(false)] {
        let accepts = |receiver: &&Variant| {
            receiver.types.meets(Types::of(&value))
                && receiver.enumeration().is_none_or(|it| it.contains(&value))
        };
        if types.meets(Types::of(&value)) && !receivers.iter().any(accepts) {
            matchup.gap(Cause::Stricter(ENUM_KEYWORDS), [Recipe::Value(value)]);
        }
    }
}

/// An item is the value itself, or an object that has it beside its description.
fn suggested_values(variant: &Variant) -> Vec<Value> {
    let items = variant.keywords(EXTENSIBLE_ENUM).flat_map(Node::children);
    items
        .map(|item| item.get("value").unwrap_or(item).to_json())
        .collect()
}

fn recipes_for(values: &[Value]) -> Vec<Recipe> {
    let first = values.iter().take(MAX_RECIPES);
    first.cloned().map(Recipe::Value).collect()
}

/// Equal values have the same spelling: `1.0` is `1`.
pub(super) fn spelling(value: &Value) -> String {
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
