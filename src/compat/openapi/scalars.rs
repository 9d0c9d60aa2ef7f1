//! Strings, numbers and enumerations, as the value sets that XML Schema uses too.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::gap::{Kind, Match, Recipe};
use super::inclusion::{Comparer, Key};
use super::shape::Variant;
use crate::json_schema::formats;
use crate::json_schema::keywords::{self, Types};
use crate::syntax::tree::Node;
use crate::values::{Flavour, Number, NumberSet, Pattern, Search, TextSet};

const LISTS: &[&str] = &["enum", "const"];
const MAX_LISTED_NUMBERS: usize = 300;

pub(super) fn numbers(variant: &Variant) -> NumberSet {
    let mut set = NumberSet::default();
    variant
        .parts
        .iter()
        .for_each(|part| keywords::constrain_numbers(*part, &mut set));
    if !variant.types.meets(Types::FRACTION) {
        set.multiple_of(1.into());
    }
    set
}

/// Without what `enum` says.
pub(super) fn texts(variant: &Variant) -> TextSet {
    let mut set = TextSet::default();
    variant
        .parts
        .iter()
        .for_each(|part| keywords::constrain_text(*part, &mut set));
    set.patterns.extend(
        variant
            .keywords("format")
            .filter_map(|format| formats::pattern(format.text())),
    );
    set
}

/// Equal values have the same spelling.
fn spelled(value: &Value) -> String {
    keywords::number_of(value).map_or_else(
        || value.to_string(),
        |number| crate::values::number::show(&number),
    )
}

/// The values that the alternatives of a schema list.
pub(super) struct Listing<'r, 'a> {
    receivers: &'r [Rc<Variant<'a>>],
    values: Vec<Option<FxHashSet<String>>>,
}

impl<'r, 'a> Listing<'r, 'a> {
    pub fn new(receivers: &'r [Rc<Variant<'a>>]) -> Self {
        Listing {
            receivers,
            values: receivers
                .iter()
                .map(|receiver| Some(receiver.listed()?.iter().map(spelled).collect()))
                .collect(),
        }
    }
}

/// By all keywords but `enum` and `const`. `None` when a pattern cannot be run.
fn admits(variant: &Variant, value: &Value) -> Option<bool> {
    match value {
        _ if !variant.types.meets(Types::of(value)) => Some(false),
        Value::String(text) => {
            let mut set = TextSet::default();
            variant
                .parts
                .iter()
                .for_each(|part| keywords::constrain_text(*part, &mut set));
            let matches: Option<Vec<bool>> = set
                .patterns
                .iter()
                .map(|pattern| pattern.matches(text))
                .collect();
            let conforms = variant
                .keywords("format")
                .all(|format| formats::conforms(format.text(), text) != Some(false));
            Some(
                conforms
                    && set.allows_length(text.chars().count() as u64)
                    && !matches?.contains(&false),
            )
        }
        Value::Number(_) => Some(numbers(variant).contains(&keywords::number_of(value)?)),
        _ => Some(true),
    }
}

pub(super) fn compare_listed<'a>(
    comparer: &Comparer<'_, 'a>,
    key: &Key<'a>,
    pair: &mut Match<'_, 'a>,
    listing: &Listing<'_, 'a>,
    accepted: Types,
) {
    let (mut unlisted, mut rejected, mut excluded, mut is_undecided) =
        (Vec::new(), Vec::new(), Vec::new(), false);
    let receiver = comparer.sampler(&key.1, &key.0, key.2);
    let sent = pair
        .from
        .listed()
        .unwrap_or_default()
        .into_iter()
        .filter(|value| {
            accepted.meets(Types::of(value)) && admits(pair.from, value) != Some(false)
        });
    for value in sent {
        let spelling = spelled(&value);
        let lists_its_type = listing
            .values
            .iter()
            .zip(listing.receivers)
            .any(|(values, variant)| values.is_some() && variant.types.meets(Types::of(&value)));
        let is_listed = listing
            .values
            .iter()
            .flatten()
            .any(|values| values.contains(&spelling));
        let candidates = listing
            .receivers
            .iter()
            .zip(&listing.values)
            .filter(|(_, values)| {
                values
                    .as_ref()
                    .is_none_or(|values| values.contains(&spelling))
            });
        let verdicts: Vec<Option<bool>> = match value {
            Value::Array(_) | Value::Object(_) => vec![receiver.accepts(&key.1, &value)],
            _ => candidates
                .map(|(variant, _)| admits(variant, &value))
                .collect(),
        };
        match (verdicts.contains(&Some(true)), lists_its_type && !is_listed) {
            (true, true) if !value.is_null() => unlisted.push(value),
            (true, _) => {}
            _ if verdicts.contains(&None) => is_undecided = true,
            (false, true) => rejected.push(value),
            (false, false) => excluded.push(value),
        }
    }
    let recipes = |values: &[Value]| {
        values
            .iter()
            .take(4)
            .cloned()
            .map(Recipe::Value)
            .collect::<Vec<_>>()
    };
    if !excluded.is_empty() {
        pair.gap(
            Kind::Keywords(&[
                "pattern",
                "minLength",
                "maxLength",
                "format",
                "minimum",
                "maximum",
                "exclusiveMinimum",
                "exclusiveMaximum",
                "multipleOf",
            ]),
            recipes(&excluded),
        );
    }
    if !rejected.is_empty() || !unlisted.is_empty() {
        let (recipes, is_rejected) = (recipes(&rejected), !rejected.is_empty());
        pair.gap(
            Kind::Listed {
                values: [rejected, unlisted].concat(),
                is_rejected,
            },
            recipes,
        );
    }
    if is_undecided {
        pair.gap(Kind::Undecided(&["pattern"]), []);
    }
}

/// For a sender without an enumeration. All receivers together may share its values.
pub(super) fn compare_ranges<'a>(
    pair: &mut Match<'_, 'a>,
    receivers: &[Rc<Variant<'a>>],
    sent: Types,
) {
    let of_type = |types: Types| {
        receivers
            .iter()
            .filter(move |receiver| receiver.types.meets(types))
            .map(|receiver| &**receiver)
            .collect::<Vec<_>>()
    };
    for value in [Value::Null, true.into(), false.into()]
        .into_iter()
        .filter(|value| sent.meets(Types::of(value)))
    {
        if !of_type(Types::of(&value)).iter().any(|receiver| {
            receiver
                .listed()
                .is_none_or(|values| values.contains(&value))
        }) {
            pair.gap(Kind::Keywords(LISTS), [Recipe::Value(value)]);
        }
    }
    if sent.meets(Types::STRING) {
        compare_texts(pair, &of_type(Types::STRING));
    }
    if sent.meets(Types::NUMBER) {
        compare_numbers(pair, &of_type(Types::NUMBER), sent);
    }
}

fn compare_texts<'a>(pair: &mut Match<'_, 'a>, receivers: &[&Variant<'a>]) {
    let own = texts(pair.from);
    let sent: Vec<&str> = pair.from.keywords("format").map(Node::text).collect();
    let is_new = |format: &Node| {
        !sent
            .iter()
            .any(|sent| formats::implies(sent, format.text()))
    };
    // A format that no pattern describes holds only what has that format already.
    let is_barrier = |format: Node| {
        is_new(&format)
            && formats::pattern(format.text()).is_none()
            && !formats::samples(format.text()).is_empty()
    };
    let with_list = |receiver: &&Variant| {
        let mut set = texts(receiver);
        set.patterns.extend(
            receiver
                .listed()
                .map(|values| Pattern::literals(values.iter().filter_map(Value::as_str))),
        );
        set
    };
    let sets: Vec<TextSet> = receivers
        .iter()
        .filter(|receiver| !receiver.keywords("format").any(is_barrier))
        .map(with_list)
        .collect();
    let found = match own.outside(&sets) {
        Search::Nothing => {
            let is_unknown = |format: Node| is_new(&format) && formats::is_unknown(format.text());
            return if receivers
                .iter()
                .all(|receiver| receiver.keywords("format").any(is_unknown))
            {
                pair.gap(Kind::Undecided(&["format"]), [])
            };
        }
        Search::Unknown if !receivers.iter().all(|receiver| receiver.is_listed()) => {
            return pair.gap(Kind::Undecided(&["pattern"]), []);
        }
        found => found.found(),
    };
    let (limits, length) = (
        texts(pair.to),
        found
            .as_ref()
            .map_or(u64::MAX, |text| text.chars().count() as u64),
    );
    let keys: &[&str] = match () {
        _ if pair.to.is_listed() => LISTS,
        _ if length < limits.min_length => &["minLength"],
        _ if !limits.allows_length(length) => &["maxLength"],
        _ if pair
            .to
            .keywords("format")
            .any(|format| is_new(&format) && !formats::samples(format.text()).is_empty()) =>
        {
            &["format"]
        }
        _ => &["pattern", "format"],
    };
    let samples = sent
        .iter()
        .flat_map(|format| formats::samples(format))
        .map(|sample| (*sample).to_owned());
    let filled = if found.as_deref() == Some("") && keys != ["minLength"] {
        own.sample(&sets)
    } else {
        None
    };
    // Validators disagree on a final line feed, so a text that ends in one proves nothing.
    let undisputed = found
        .as_ref()
        .filter(|text| text.ends_with('\n'))
        .and_then(|_| {
            let patterns = [
                own.patterns.clone(),
                vec![Pattern::new(r"[^\n\r]$", Flavour::Ecma)],
            ]
            .concat();
            TextSet { patterns, ..own }.sample(&sets)
        });
    pair.gap(
        Kind::Keywords(keys),
        samples
            .chain(filled)
            .chain(found)
            .chain(undisputed)
            .map(|text| Recipe::Value(text.into())),
    );
}

fn compare_numbers<'a>(pair: &mut Match<'_, 'a>, receivers: &[&Variant<'a>], sent: Types) {
    let mut own = numbers(pair.from);
    if !sent.meets(Types::FRACTION) {
        own.multiple_of(1.into());
    }
    let point = |number: Number| {
        let mut set = NumberSet::default();
        set.at_least(number.clone(), false);
        set.at_most(number, false);
        set
    };
    let sets_of = |receiver: &&Variant| match receiver.listed() {
        Some(values) => values
            .iter()
            .filter_map(keywords::number_of)
            .map(point)
            .collect(),
        None => vec![numbers(receiver)],
    };
    let sets: Vec<NumberSet> = receivers.iter().flat_map(sets_of).collect();
    if sets.len() > MAX_LISTED_NUMBERS {
        return pair.gap(Kind::Undecided(LISTS), []);
    }
    let lost = if sets.contains(&own) {
        Vec::new()
    } else {
        own.outside(&sets)
    };
    let limits = numbers(pair.to);
    let keys_for = |number: &Number| -> &'static [&'static str] {
        match () {
            _ if pair.to.is_listed() => LISTS,
            _ if !(NumberSet {
                min: limits.min.clone(),
                ..NumberSet::default()
            })
            .contains(number) =>
            {
                &["minimum", "exclusiveMinimum", "format"]
            }
            _ if !(NumberSet {
                max: limits.max.clone(),
                ..NumberSet::default()
            })
            .contains(number) =>
            {
                &["maximum", "exclusiveMaximum", "format"]
            }
            _ => &["multipleOf", "type"],
        }
    };
    let classified: Vec<_> = lost
        .iter()
        .map(|number| {
            (
                keys_for(number),
                Recipe::Value(keywords::number_value(number)),
            )
        })
        .collect();
    let mut told = Vec::new();
    for (keys, _) in &classified {
        if !told.contains(keys) {
            told.push(*keys);
            pair.gap(
                Kind::Keywords(keys),
                classified
                    .iter()
                    .filter(|(other, _)| other == keys)
                    .take(3)
                    .map(|(_, recipe)| recipe.clone()),
            );
        }
    }
    let has_format = |variant: &Variant, name: &str| {
        variant
            .keywords("format")
            .any(|format| format.text() == name)
    };
    if has_format(pair.from, "double")
        && receivers
            .iter()
            .all(|receiver| has_format(receiver, "float"))
    {
        pair.gap(Kind::Keywords(&["format"]), []);
    }
}
