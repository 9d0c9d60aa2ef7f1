//! Two kinds of mutation: blind ones for the readers, and ones that keep a spec well-formed for
//! the comparers.

use std::ops::Range;

use fastrand::Rng;
use serde_json::Value;

use crate::diagnostic::FileId;
use crate::syntax::{xml, yaml};

pub(super) type Mutation = fn(&mut Rng, &str, &[String]) -> String;

pub(super) const ANY_FILE: FileId = FileId {
    snapshot: 0,
    index: 0,
};

#[rustfmt::skip]
const TOKENS: [&str; 40] = [
    "{", "}", "[", "]", "(", ")", "<", ">", "\"", "'", ":", ": ", "/", "\\", "#", "&", "*", "?",
    "|", "-", ".", ",", "%", "@", "+", "=", "^", " ", "\t", "\n", "\r", "\n\n", "é", "\u{a0}",
    "😀", "0", "99999999999999999999", "...", "```", "--",
];
#[rustfmt::skip]
const NUMBERS: [&str; 8] = ["0", "1", "2", "7", "5000", "-1", "0.5", "18446744073709551615"];

/// A stretch of the text, short as often as long.
fn stretch(random: &mut Rng, text: &str) -> Range<usize> {
    let start = text.floor_char_boundary(random.usize(..=text.len()));
    let longest = if start.is_multiple_of(2) { 3 } else { 40 };
    start..text.floor_char_boundary(start + random.usize(..longest))
}

pub(super) fn mutate_text(random: &mut Rng, text: &str, seeds: &[String]) -> String {
    let donor = &seeds[random.usize(..seeds.len())];
    let piece = match random.u8(..8) {
        0 => String::new(),
        1 | 2 => donor[stretch(random, donor)].to_owned(),
        3 => text[stretch(random, text)].repeat(random.usize(2..20)),
        _ => TOKENS[random.usize(..TOKENS.len())].to_owned(),
    };
    let mut mutated = text.to_owned();
    mutated.replace_range(stretch(random, text), &piece);
    mutated
}

pub(super) fn mutate_structure(random: &mut Rng, text: &str, seeds: &[String]) -> String {
    let donor = if random.bool() {
        text
    } else {
        &seeds[random.usize(..seeds.len())]
    };
    let mutated = if text.starts_with('<') {
        mutate_xml(random, text, donor)
    } else {
        mutate_value(random, text, donor)
    };
    mutated.unwrap_or_else(|| text.to_owned())
}

/// Removes an element or an attribute, or puts in one of the donor's.
fn mutate_xml(random: &mut Rng, text: &str, donor: &str) -> Option<String> {
    let root = xml::parse(text).ok()?;
    let donor_root = xml::parse(donor).ok()?;
    let target = random.choice(Vec::from_iter(root.descendants().skip(1)))?;
    let mut offered = Vec::from_iter(donor_root.descendants().skip(1));
    if random.u8(..4) != 0 {
        offered.retain(|other| other.name == target.name);
    }
    let other = random.choice(offered)?;
    let other_text = &donor[other.range.clone()];

    let mut mutated = text.to_owned();
    match random.u8(..6) {
        0 => mutated.replace_range(target.range.clone(), ""),
        1 => mutated.replace_range(target.range.clone(), other_text),
        2 => mutated.insert_str(target.range.end, other_text),
        3 => mutated.replace_range(random.choice(&target.attributes)?.range.clone(), ""),
        _ => {
            let given = random.choice(&other.attributes)?;
            let value = if given.value.parse::<f64>().is_ok() {
                random.choice(NUMBERS)?
            } else {
                &donor[given.value_range.clone()]
            };
            let attribute = format!(" {}=\"{value}\"", given.name);
            match target.attribute(&given.name) {
                Some(own) => mutated.replace_range(own.range.clone(), &attribute),
                None => mutated.insert_str(target.attributes.last()?.range.end, &attribute),
            }
        }
    }
    xml::parse(&mutated).is_ok().then_some(mutated)
}

/// Removes an entry or an item, or puts in one of the donor's. The result is JSON.
fn mutate_value(random: &mut Rng, text: &str, donor: &str) -> Option<String> {
    let (tree, _) = yaml::parse(text).ok()?;
    let (donor_tree, _) = yaml::parse(donor).ok()?;
    let root = tree.root(ANY_FILE);
    let target = random.choice(Vec::from_iter(root.descendants().skip(1)))?;
    let mut offered = Vec::from_iter(donor_tree.root(ANY_FILE).descendants().skip(1));
    if !random.bool() {
        offered.retain(|other| other.key() == target.key());
    }
    let other = random.choice(offered)?;
    let mut given = other.to_json();
    if given.is_number() {
        given = random.choice(NUMBERS)?.parse().ok()?;
    }

    let mut value = root.to_json();
    let parent = value.pointer_mut(&target.parent()?.pointer())?;
    let removes = random.u8(..4) == 0;
    match parent {
        Value::Object(members) if removes => drop(members.shift_remove(target.key())),
        Value::Object(members) => drop(members.insert(other.key().to_owned(), given)),
        Value::Array(items) if removes => drop(items.remove(random.usize(..items.len()))),
        Value::Array(items) => items.insert(random.usize(..=items.len()), given),
        _ => {}
    }
    Some(value.to_string())
}

/// The same spec in other words. An XML schema gets a comment. In OpenAPI, each named schema gets
/// `minProperties: 0`, which allows everything.
pub(super) fn restate(text: &str) -> Option<String> {
    if text.starts_with('<') {
        return Some(format!("{text}<!-- restated -->"));
    }
    let (tree, _) = yaml::parse(text).ok()?;
    let mut document = tree.root(ANY_FILE).to_json();
    if let Some(Value::Object(schemas)) = document.pointer_mut("/components/schemas") {
        for schema in schemas.values_mut().filter_map(Value::as_object_mut) {
            if !schema.contains_key("$ref") {
                schema.entry("minProperties").or_insert(0.into());
            }
        }
    }
    Some(document.to_string())
}
