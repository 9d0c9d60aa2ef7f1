//! Whether a new simple type accepts every text that the old one did.
//!
//! Two things are tried for each member of the old type. A proof that nothing is lost goes by sets
//! of texts, ranges of numbers or lengths. Where it fails, it leaves candidates: `128` for `int`
//! against `byte`. Those are put to the validator, and the first that only the old type accepts
//! shows the loss. With neither a proof nor a counterexample, the question stays undecided.

use rustc_hash::FxHashSet;

use super::samples::{MAX_SPELLED_ITEMS, facet_values, neighbours, of_length, samples};
use super::spellings::{self, enumerated_values, is_ordered, is_plain_text};
use crate::model::xsd::{Primitive, SimpleType, Variety, Whitespace};
use crate::validate::simple::{check, same_value};
use crate::values::{Flavour, NumberSet, Pattern, Search, TextSet, number};

const MAX_LISTED_NUMBERS: usize = 300;

pub(in crate::compat) enum ValueLoss {
    None,
    /// With a value that shows it, if one can be written down.
    Certain(Option<String>),
    Undecided,
}

impl ValueLoss {
    pub fn is_none(&self) -> bool {
        matches!(self, ValueLoss::None)
    }
}

/// What `old` accepts and `new` does not. `ignored` are enumerated values that have a finding
/// of their own.
pub(in crate::compat) fn loss(old: &SimpleType, new: &SimpleType, ignored: &[&str]) -> ValueLoss {
    let receivers = new.alternatives();
    let mut outcome = ValueLoss::None;
    for sender in old.alternatives() {
        if receivers
            .iter()
            .any(|it| is_same(sender, it) || accepts_any_text(it))
        {
            continue;
        }
        let search = LossSearch {
            sender,
            new,
            receivers: &receivers,
            ignored,
            candidates: Vec::new(),
        };
        match search.run() {
            ValueLoss::None => {}
            ValueLoss::Undecided => outcome = ValueLoss::Undecided,
            certain => return certain,
        }
    }
    outcome
}

fn is_same(a: &SimpleType, b: &SimpleType) -> bool {
    is_same_but_for_enumeration(a, b) && enumerated_values(a).eq(enumerated_values(b))
}

fn is_same_but_for_enumeration(a: &SimpleType, b: &SimpleType) -> bool {
    let has_same_parts = match (&a.variety, &b.variety) {
        (Variety::List(a), Variety::List(b)) => is_same(a, b),
        (Variety::Union(a), Variety::Union(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        _ => a.primitive() == b.primitive(),
    };
    has_same_parts
        && a.built_in == b.built_in
        && a.whitespace == b.whitespace
        && a.text == b.text
        && a.range == b.range
}

pub(super) fn accepts_any_text(simple: &SimpleType) -> bool {
    simple.primitive() == Some(Primitive::String)
        && simple.text == TextSet::default()
        && simple.enumeration.is_none()
}

/// One member of the old type against all members of the new one.
struct LossSearch<'t, 'a> {
    sender: &'t SimpleType<'a>,
    new: &'t SimpleType<'a>,
    receivers: &'t [&'t SimpleType<'a>],
    ignored: &'t [&'t str],
    /// Texts that may be lost, the best for a witness first.
    candidates: Vec<String>,
}

impl LossSearch<'_, '_> {
    fn run(mut self) -> ValueLoss {
        let is_enumerated = self.sender.enumeration.is_some();
        let outcome = if is_enumerated {
            self.try_enumerated_values()
        } else {
            self.prove()
        };
        if !is_enumerated && !outcome.is_none() {
            self.add_bounds_and_samples();
        }
        if is_ordered(self.sender) && (is_enumerated || !outcome.is_none()) {
            self.add_other_spellings();
        }
        // Where whitespace is treated differently, the same facets see another text.
        if self
            .receivers
            .iter()
            .all(|it| it.whitespace != self.sender.whitespace)
        {
            self.add_padded_texts();
        }
        for text in self.candidates {
            if check(self.sender, &text).is_valid() && check(self.new, &text).is_invalid() {
                return ValueLoss::Certain(Some(text));
            }
        }
        outcome
    }

    fn try_enumerated_values(&mut self) -> ValueLoss {
        // This spares a large enumeration the validation of each value.
        let mut kept = FxHashSet::default();
        if is_same_but_for_enumeration(self.sender, self.new) {
            kept.extend(enumerated_values(self.new));
        }
        let mut outcome = ValueLoss::None;
        for value in enumerated_values(self.sender) {
            if kept.contains(value) || self.ignored.contains(&value) {
                continue;
            }
            self.candidates.push(value.to_owned());
            if outcome.is_none()
                && !check(self.new, value).is_valid()
                && !check(self.sender, value).is_invalid()
            {
                outcome = ValueLoss::Undecided;
            }
        }
        outcome
    }

    fn add_bounds_and_samples(&mut self) {
        for simple in self.receivers.iter().chain([&self.sender]) {
            self.candidates.extend(facet_values(simple));
        }
        for sample in samples(self.sender) {
            if !sample.split(' ').any(|item| self.ignored.contains(&item)) {
                self.candidates.push(sample);
            }
        }
    }

    fn plain_values(&self) -> Vec<String> {
        let mut values = samples(self.sender);
        values.retain(|value| !self.ignored.contains(&value.as_str()));
        values
    }

    /// `01` is the number 1, but need not be a text of the new type.
    fn add_other_spellings(&mut self) {
        self.candidates.splice(..0, self.plain_values());
        let first = self.candidates.iter().take(60);
        let mut others: Vec<String> = first.flat_map(|value| neighbours(value)).collect();
        others.retain(|other| {
            !self
                .ignored
                .iter()
                .any(|it| same_value(self.sender, it, other))
        });
        self.candidates.append(&mut others);
    }

    fn add_padded_texts(&mut self) {
        let plain = self.plain_values().into_iter().next().unwrap_or_default();
        if plain.is_empty() {
            return;
        }
        let max_length = self.sender.text.max_length;
        let longest = max_length.and_then(|length| of_length(self.sender, length));
        self.candidates.extend([
            format!(" {plain} "),
            format!(" {} ", longest.unwrap_or_default()),
            " ".repeat(plain.len()),
        ]);
    }

    /// Tries to prove that the receivers hold a sender that has no enumeration.
    fn prove(&mut self) -> ValueLoss {
        let sender = self.sender;
        // An ID or a reference asks more of a document than its text shows.
        let mut receivers = self.receivers.to_vec();
        receivers.retain(|receiver| {
            !matches!(receiver.built_in, "ID" | "IDREF" | "ENTITY")
                || receiver.built_in == sender.built_in
        });
        let certain: Vec<TextSet> = receivers
            .iter()
            .filter_map(|it| spellings::certain(it))
            .collect();
        let as_text = self.text_outside(&certain);
        if as_text == Search::Nothing {
            return ValueLoss::None;
        }

        // Receivers that take every spelling of the sender, so that only the values matter.
        let mut comparable = receivers.clone();
        comparable.retain(|receiver| {
            !is_plain_text(sender)
                && have_comparable_values(sender, receiver)
                && self.text_outside(&[spellings::possible(receiver)]) == Search::Nothing
        });
        if !comparable.is_empty() {
            return if is_ordered(sender) {
                self.prove_by_range(&comparable)
            } else {
                self.prove_by_length_and_parts(&comparable)
            };
        }

        if sender.primitive().is_some() && receivers.iter().any(|it| is_one_item_of(sender, it)) {
            ValueLoss::None
        } else if as_text == Search::TooLong || receivers.is_empty() {
            ValueLoss::Certain(None)
        } else {
            ValueLoss::Undecided
        }
    }

    /// Looks for a text of the sender that is in none of `others`, and makes it a candidate.
    fn text_outside(&mut self, others: &[TextSet]) -> Search {
        let sender = self.sender;
        let mut texts = spellings::possible(sender);
        if sender.whitespace == Whitespace::Collapse
            && sender.primitive() == Some(Primitive::String)
        {
            texts
                .patterns
                .push(Pattern::new(r"(\S+( \S+)*)?", Flavour::Xsd));
        }
        let search = texts.outside(others);
        if let Search::Found(text) = &search {
            // A text that can be seen makes the better witness.
            if text.is_empty() {
                self.candidates.extend(texts.sample(others));
            }
            self.candidates.push(text.clone());
        }
        search
    }

    fn prove_by_range(&mut self, receivers: &[&SimpleType]) -> ValueLoss {
        let accepted: Vec<NumberSet> = receivers.iter().flat_map(|it| ranges(it)).collect();
        let lost = self.sender.range.outside(&accepted);
        self.candidates
            .extend(lost.iter().take(20).map(number::show));
        self.candidates.push("NaN".to_owned());
        let mut facets = self.sender.facets.iter();
        if lost.is_empty() {
            ValueLoss::None
        } else if facets.any(|facet| facet.element.name == "pattern") {
            // The pattern may rule out just the numbers that seem lost.
            ValueLoss::Undecided
        } else {
            ValueLoss::Certain(None)
        }
    }

    /// For lists, unions and binary types. One receiver must hold all of the sender.
    fn prove_by_length_and_parts(&mut self, receivers: &[&SimpleType]) -> ValueLoss {
        let mut outcomes = Vec::new();
        for receiver in receivers {
            outcomes.push(match lost_length(&self.sender.text, &receiver.text) {
                Some(length) => {
                    self.candidates.extend(of_length(self.sender, length));
                    ValueLoss::Certain(None)
                }
                None => self.prove_by_parts(receiver),
            });
        }
        if outcomes.iter().any(ValueLoss::is_none) {
            return ValueLoss::None;
        }
        outcomes.swap_remove(0)
    }

    fn prove_by_parts(&mut self, receiver: &SimpleType) -> ValueLoss {
        match (&self.sender.variety, &receiver.variety) {
            (Variety::List(old), Variety::List(new)) => match loss(old, new, self.ignored) {
                ValueLoss::Certain(Some(item)) => {
                    let count = self.sender.text.min_length.clamp(1, MAX_SPELLED_ITEMS);
                    self.candidates.push(vec![item; count as usize].join(" "));
                    ValueLoss::Undecided
                }
                outcome => outcome,
            },
            (Variety::Union(olds), Variety::Union(news)) => {
                let is_held = |old| {
                    news.iter()
                        .any(|new| loss(old, new, self.ignored).is_none())
                };
                if olds.iter().all(|old| is_held(old)) {
                    ValueLoss::None
                } else {
                    ValueLoss::Undecided
                }
            }
            _ => ValueLoss::None,
        }
    }
}

fn have_comparable_values(sender: &SimpleType, receiver: &SimpleType) -> bool {
    match (&sender.variety, &receiver.variety) {
        (Variety::Atomic(Primitive::Decimal), Variety::Atomic(Primitive::Float)) => true,
        (Variety::Atomic(old), Variety::Atomic(new)) => old == new,
        (Variety::List(_), Variety::List(_)) | (Variety::Union(_), Variety::Union(_)) => true,
        _ => false,
    }
}

/// The values of an ordered type: its range, or a point for each enumerated value.
fn ranges(simple: &SimpleType) -> Vec<NumberSet> {
    if simple.enumeration.is_none() {
        return vec![simple.range.clone()];
    }
    let point = |value: &str| {
        let position = simple.primitive()?.position(value.trim())?;
        let mut set = simple.range.clone();
        set.at_least(position.clone(), false);
        set.at_most(position, false);
        Some(set)
    };
    enumerated_values(simple)
        .take(MAX_LISTED_NUMBERS)
        .filter_map(point)
        .collect()
}

/// A length that `old` allows and `new` does not.
fn lost_length(old: &TextSet, new: &TextSet) -> Option<u64> {
    if old.min_length < new.min_length {
        return Some(old.min_length);
    }
    let too_long = old.min_length.max(new.max_length?.saturating_add(1));
    old.allows_length(too_long).then_some(too_long)
}

/// For items with a range, which cannot be put as a set of texts.
fn is_one_item_of(sender: &SimpleType, receiver: &SimpleType) -> bool {
    let Variety::List(item) = &receiver.variety else {
        return false;
    };
    receiver.text.patterns.is_empty()
        && receiver.text.allows_length(1)
        && receiver.enumeration.is_none()
        && loss(sender, item, &[]).is_none()
}
