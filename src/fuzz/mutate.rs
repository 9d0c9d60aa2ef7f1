//! Two kinds of mutation: blind ones for the readers, and ones that keep a spec well-formed for the comparers.

use fastrand::Rng;
use serde_json::Value;

use crate::diagnostic::FileId;
use crate::syntax::{xml, yaml};

pub(super) type Mutation = fn(&mut Rng, &str, &[String]) -> String;

const TOKENS: [&str; 40] = [
    "{",
    "}",
    "[",
    "]",
    "(",
    ")",
    "<",
    ">",
    "\"",
    "'",
    ":",
    ": ",
    "/",
    "\\",
    "#",
    "&",
    "*",
    "?",
    "|",
    "-",
    ".",
    ",",
    "%",
    "@",
    "+",
    "=",
    "^",
    " ",
    "\t",
    "\n",
    "\r",
    "\n\n",
    "é",
    "\u{a0}",
    "😀",
    "0",
    "99999999999999999999",
    "...",
    "```",
    "--",
];
const NUMBERS: [&str; 8] = [
    "0",
    "1",
    "2",
    "7",
    "5000",
    "-1",
    "0.5",
    "18446744073709551615",
];

fn slice(random: &mut Rng, text: &str) -> std::ops::Range<usize> {
    let start = text.floor_char_boundary(random.usize(..=text.len()));
    start
        ..text.floor_char_boundary(
            start + random.usize(..if start.is_multiple_of(2) { 3 } else { 40 }),
        )
}

pub(super) fn mutate_text(random: &mut Rng, text: &str, seeds: &[String]) -> String {
    let donor = &seeds[random.usize(..seeds.len())];
    let piece = match random.u8(..8) {
        0 => String::new(),
        1 | 2 => donor[slice(random, donor)].to_owned(),
        3 => text[slice(random, text)].repeat(random.usize(2..20)),
        _ => TOKENS[random.usize(..TOKENS.len())].to_owned(),
    };
    let mut mutated = text.to_owned();
    mutated.replace_range(slice(random, text), &piece);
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

fn mutate_xml(random: &mut Rng, text: &str, donor: &str) -> Option<String> {
    let (root, donor_root) = (xml::parse(text).ok()?, xml::parse(donor).ok()?);
    let target = random.choice(root.descendants().skip(1).collect::<Vec<_>>())?;
    let is_free = random.u8(..4) == 0;
    let other = random.choice(
        donor_root
            .descendants()
            .skip(1)
            .filter(|other| is_free || other.name == target.name)
            .collect::<Vec<_>>(),
    )?;
    let (range, piece) = match random.u8(..6) {
        0 => (target.range.clone(), String::new()),
        1 => (target.range.clone(), donor[other.range.clone()].to_owned()),
        2 => (
            target.range.end..target.range.end,
            donor[other.range.clone()].to_owned(),
        ),
        3 => (
            random.choice(&target.attributes)?.range.clone(),
            String::new(),
        ),
        _ => {
            let given = random.choice(&other.attributes)?;
            let value = if given.value.parse::<f64>().is_ok() {
                random.choice(NUMBERS)?
            } else {
                &donor[given.value_range.clone()]
            };
            let end = target.attributes.last()?.range.end;
            (
                target
                    .attribute(&given.name)
                    .map_or(end..end, |own| own.range.clone()),
                format!(" {}=\"{value}\"", given.name),
            )
        }
    };
    Some([&text[..range.start], &piece, &text[range.end..]].concat())
        .filter(|mutated| xml::parse(mutated).is_ok())
}

fn mutate_value(random: &mut Rng, text: &str, donor: &str) -> Option<String> {
    let ((tree, _), (donor_tree, _)) = (yaml::parse(text).ok()?, yaml::parse(donor).ok()?);
    let [root, donor_root] = [&tree, &donor_tree].map(|tree| {
        tree.root(FileId {
            snapshot: 0,
            index: 0,
        })
    });
    let target = random.choice(root.descendants().skip(1).collect::<Vec<_>>())?;
    let is_free = random.bool();
    let other = random.choice(
        donor_root
            .descendants()
            .skip(1)
            .filter(|other| is_free || other.key() == target.key())
            .collect::<Vec<_>>(),
    )?;
    let given = if other.to_json().is_number() {
        random.choice(NUMBERS)?.parse().ok()?
    } else {
        other.to_json()
    };
    let mut value = root.to_json();
    match (
        value.pointer_mut(&target.parent()?.pointer())?,
        random.u8(..4),
    ) {
        (Value::Object(members), 0) => drop(members.shift_remove(target.key())),
        (Value::Object(members), _) => drop(members.insert(other.key().to_owned(), given)),
        (Value::Array(items), 0) => drop(items.remove(random.usize(..items.len()))),
        (Value::Array(items), _) => items.insert(random.usize(..=items.len()), given),
        _ => {}
    }
    Some(value.to_string())
}
