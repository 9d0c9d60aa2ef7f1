//! Validates text against a simple type.

use crate::diagnostic::{abbreviate, list};
use crate::model::xsd::{Primitive, SimpleType, Variety};

pub enum Verdict {
    Valid,
    /// Holds what was expected.
    Invalid(String),
    Unsure,
}

impl Verdict {
    pub fn is_valid(&self) -> bool {
        matches!(self, Verdict::Valid)
    }

    pub fn is_invalid(&self) -> bool {
        matches!(self, Verdict::Invalid(_))
    }
}

pub fn check(simple: &SimpleType, raw: &str) -> Verdict {
    let text = simple.whitespace.apply(raw);
    let mut is_unsure =
        simple.unjudged().next().is_some() || matches!(simple.built_in, "ENTITY" | "NOTATION");
    let wrong_type = || Verdict::Invalid(format!("a value of type `{}`", described(simple)));
    if simple.enumeration.is_some()
        && !simple
            .enumerated()
            .any(|(listed, _)| same_value(simple, listed, &text))
    {
        return Verdict::Invalid(format!(
            "one of {}",
            list(simple.enumerated().map(|(listed, _)| listed))
        ));
    }
    for pattern in &simple.text.patterns {
        match pattern.matches(&text) {
            Some(false) => return wrong_type(),
            answer => is_unsure |= answer.is_none(),
        }
    }
    let length = match &simple.variety {
        Variety::Unknown => return Verdict::Unsure,
        Variety::Union(members) => {
            let verdicts: Vec<Verdict> = members.iter().map(|member| check(member, raw)).collect();
            if verdicts.iter().all(Verdict::is_invalid) {
                return wrong_type();
            }
            is_unsure |= !verdicts.iter().any(Verdict::is_valid);
            0
        }
        // Validators disagree on whether the built-in lists may be empty.
        Variety::List(_) if text.is_empty() && simple.built_in != "list" => return Verdict::Unsure,
        Variety::List(item) => {
            for word in text.split(' ').filter(|word| !word.is_empty()) {
                match check(item, word) {
                    Verdict::Invalid(expected) => {
                        return Verdict::Invalid(format!("a list, each item {expected}"));
                    }
                    verdict => is_unsure |= !verdict.is_valid(),
                }
            }
            text.split_whitespace().count()
        }
        Variety::Atomic(Primitive::HexBinary) => text.len() / 2,
        Variety::Atomic(Primitive::Base64Binary) => {
            text.bytes().filter(|byte| !b" =".contains(byte)).count() * 3 / 4
        }
        Variety::Atomic(Primitive::QName) => {
            is_unsure |= text.contains(':');
            simple.text.min_length as usize
        }
        Variety::Atomic(primitive) if primitive.is_ordered() => {
            match primitive.position(&text) {
                Some(position) if simple.range.contains(&position) => {}
                None if !matches!(primitive, Primitive::Calendar(..)) => {
                    is_unsure |= simple.range != Default::default()
                }
                _ => return wrong_type(),
            }
            0
        }
        Variety::Atomic(_) => text.chars().count(),
    };
    match simple.text.allows_length(length as u64) {
        false => wrong_type(),
        true if is_unsure => Verdict::Unsure,
        true => Verdict::Valid,
    }
}

/// Whether two spellings are one value of the type.
pub fn same_value(simple: &SimpleType, a: &str, b: &str) -> bool {
    let (a, b) = (simple.whitespace.apply(a), simple.whitespace.apply(b));
    a == b
        || match &simple.variety {
            Variety::Atomic(Primitive::Boolean) => {
                matches!(
                    [&*a, &*b],
                    ["true" | "1", "true" | "1"] | ["false" | "0", "false" | "0"]
                )
            }
            Variety::Atomic(Primitive::HexBinary) => a.eq_ignore_ascii_case(&b),
            Variety::Atomic(Primitive::QName) => a.rsplit(':').next() == b.rsplit(':').next(),
            Variety::Atomic(primitive) => primitive
                .position(&a)
                .is_some_and(|position| Some(position) == primitive.position(&b)),
            Variety::Union(members) => members
                .iter()
                .find(|member| check(member, &b).is_valid())
                .is_some_and(|member| same_value(member, &a, &b)),
            Variety::List(item) => {
                a.split(' ').count() == b.split(' ').count()
                    && a.split(' ')
                        .zip(b.split(' '))
                        .all(|(a, b)| same_value(item, a, b))
            }
            Variety::Unknown => false,
        }
}

/// "string with maxLength 5".
pub fn described(simple: &SimpleType) -> String {
    let base = match &simple.variety {
        Variety::Union(members) => members
            .iter()
            .map(|member| member.label())
            .collect::<Vec<_>>()
            .join(" or "),
        Variety::List(item) if simple.built_in == "list" => format!("list of {}", described(item)),
        _ => simple.built_in.to_owned(),
    };
    let facets = simple.facets.iter().map(|facet| {
        format!(
            "{} {}",
            facet.element.name,
            abbreviate(facet.element.value("value").unwrap_or(""), 60)
        )
    });
    let facets: Vec<String> = facets
        .chain(
            simple
                .enumeration
                .is_some()
                .then(|| "an enumeration".to_owned()),
        )
        .collect();
    if facets.is_empty() {
        base
    } else {
        format!("{base} with {}", facets.join(", "))
    }
}
