//! Compares strings, by looking for one that the sender allows and no receiver does.
//!
//! Lengths, patterns and most formats become a [`TextSet`], which decides that exactly: between
//! `^[A-Z]$` and `^[A-F]$` it finds `G`.

use serde_json::Value;

use super::enumerations::ENUM_KEYWORDS;
use super::gap::{Cause, Keywords};
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::variant::Variant;
use super::{format_limits, wire};
use crate::json_schema::formats;
use crate::values::{Flavour, Pattern, Search, TextSet};

/// For a sender that is no enumeration. `receivers` are the variants that allow strings.
pub(super) fn compare<'a>(matchup: &mut Matchup<'_, 'a>, receivers: &[&Variant<'a>]) {
    let sender = matchup.sender;
    let mut sent = sender.texts();
    for format in sender.formats() {
        format_limits::constrain_texts(format, &mut sent);
    }
    let mut accepted = Vec::new();
    for receiver in receivers {
        if !new_formats(sender, receiver).any(is_opaque_format) {
            accepted.push(accepted_texts(receiver));
        }
    }

    let lost = match sent.outside(&accepted) {
        Search::Nothing => {
            let adds_unknown_format =
                |receiver: &&Variant<'a>| new_formats(sender, receiver).any(formats::is_unknown);
            if !receivers.is_empty() && receivers.iter().all(adds_unknown_format) {
                matchup.gap(Cause::Undecided(&["format"]), []);
            }
            return;
        }
        // No enumeration holds all the strings of a pattern that is beyond an automaton.
        Search::Unknown if receivers.iter().all(|it| it.is_enumeration()) => None,
        Search::Unknown => {
            matchup.gap(Cause::Undecided(&["pattern"]), []);
            return;
        }
        Search::TooLong => None,
        Search::Found(text) => Some(text),
    };

    let keywords = keywords_at_fault(sender, matchup.receiver, &sent, lost.as_deref());
    // Realistic values make the best witnesses, so they are tried first.
    let samples = sender.formats().flat_map(formats::samples);
    let samples = samples.chain(sender.formats().flat_map(format_limits::extreme_texts));
    let mut texts: Vec<String> = samples.map(|&sample| sample.to_owned()).collect();
    if let Some(lost) = lost {
        if lost.is_empty() && keywords[0] != "minLength" {
            texts.extend(sent.sample(&accepted));
        }
        let is_disputed = lost.ends_with('\n');
        texts.push(lost);
        if is_disputed {
            texts.extend(without_final_line_feed(sent).sample(&accepted));
        }
    }
    let recipes = texts.into_iter().map(|text| Recipe::Value(text.into()));
    matchup.gap(Cause::Stricter(keywords), recipes);
}

/// The formats of the receiver that none of the sender implies.
fn new_formats<'a>(sender: &Variant<'a>, receiver: &Variant<'a>) -> impl Iterator<Item = &'a str> {
    // Two encodings are compared as such.
    let is_encoded = wire::encoding(sender).is_some();
    let is_implied = move |format| {
        sender.formats().any(|sent| formats::implies(sent, format))
            || is_encoded && wire::encoding_named(format).is_some()
    };
    receiver.formats().filter(move |format| !is_implied(format))
}

fn restricts_strings(format: &str) -> bool {
    !formats::samples(format).is_empty()
}

/// A format that no pattern describes accepts only what has that format already.
fn is_opaque_format(format: &str) -> bool {
    restricts_strings(format) && formats::pattern(format).is_none()
}

fn accepted_texts(receiver: &Variant) -> TextSet {
    let mut texts = receiver.texts();
    if let Some(values) = receiver.enumeration() {
        let listed = Pattern::literals(values.iter().filter_map(Value::as_str));
        texts.patterns.push(listed);
    }
    texts
}

/// `lost` is `None` for a string that is too long to write down.
fn keywords_at_fault<'a>(
    sender: &Variant<'a>,
    receiver: &Variant<'a>,
    sent: &TextSet,
    lost: Option<&str>,
) -> Keywords {
    let limits = receiver.texts();
    let length = lost.map_or(u64::MAX, |text| text.chars().count() as u64);
    let longest = |texts: &TextSet| texts.max_length.unwrap_or(u64::MAX);
    let is_shortened = longest(&limits) < longest(sent);
    if receiver.is_enumeration() {
        ENUM_KEYWORDS
    } else if length < limits.min_length && is_shortened {
        &["minLength", "maxLength"]
    } else if length < limits.min_length {
        &["minLength"]
    } else if !limits.allows_length(length) {
        &["maxLength"]
    } else if new_formats(sender, receiver).any(restricts_strings) {
        &["format"]
    } else {
        &["pattern", "format"]
    }
}

/// Validators disagree on whether `$` matches before a final line feed, so a text that ends in
/// one proves nothing.
fn without_final_line_feed(mut texts: TextSet) -> TextSet {
    let ends_otherwise = Pattern::new(r"[^\n\r]$", Flavour::Ecma);
    texts.patterns.push(ends_otherwise);
    texts
}
