//! Validates text against a simple type.

use std::sync::Arc;

use crate::diagnostic::{abbreviate, list};
use crate::model::xsd::{Primitive, SimpleType, Variety};
use crate::syntax::xml::Element;
use crate::values::NumberSet;

pub enum Validity {
    Valid,
    /// Holds what was expected.
    Invalid(String),
    /// Validators disagree, or a facet cannot be checked.
    Unsure,
}

impl Validity {
    pub fn is_valid(&self) -> bool {
        matches!(self, Validity::Valid)
    }

    pub fn is_invalid(&self) -> bool {
        matches!(self, Validity::Invalid(_))
    }

    /// Both must hold. The first violation counts, and outweighs any doubt.
    fn and(self, next: impl FnOnce() -> Validity) -> Validity {
        match self {
            Validity::Valid => next(),
            Validity::Invalid(_) => self,
            Validity::Unsure => match next() {
                Validity::Valid => Validity::Unsure,
                other => other,
            },
        }
    }
}

/// The prefix of a QName is not looked at; see [`check_in_scope`].
pub fn check(simple: &SimpleType, raw: &str) -> Validity {
    let text = simple.whitespace.apply(raw);
    let validity = check_enumeration(simple, &text)
        .and(|| check_patterns(simple, &text))
        .and(|| check_value(simple, &text, raw));
    // An entity or a notation must be declared, which the text cannot show.
    if simple.unjudged().next().is_some() || matches!(simple.built_in, "ENTITY" | "NOTATION") {
        return validity.and(|| Validity::Unsure);
    }
    validity
}

/// A text, and the element whose namespace declarations hold for it.
pub type ScopedText<'x> = (&'x str, &'x Element);

/// Like [`check`], but a QName must also have the right namespace.
pub fn check_in_scope(simple: &SimpleType, value: ScopedText) -> Validity {
    let (text, scope) = value;
    check(simple, text).and(|| {
        if simple.primitive() != Some(Primitive::QName) {
            // The names inside lists and unions are not resolved.
            return if holds_names(simple) && text.contains(':') {
                Validity::Unsure
            } else {
                Validity::Valid
            };
        }
        // An excerpt may leave out the declaration of a prefix.
        if scope.resolve(text.trim()).is_none() {
            return Validity::Unsure;
        }
        let mut listed = simple
            .enumerated()
            .map(|(listed, facet)| (listed, facet.element));
        if simple.enumeration.is_none() || listed.any(|it| same_value_in_scope(simple, it, value)) {
            return Validity::Valid;
        }
        Validity::Invalid("a name of the namespace that the enumeration means".to_owned())
    })
}

fn holds_names(simple: &SimpleType) -> bool {
    match &simple.variety {
        Variety::List(item) => holds_names(item),
        Variety::Union(members) => members.iter().any(|member| holds_names(member)),
        _ => simple.primitive() == Some(Primitive::QName),
    }
}

pub fn same_value_in_scope(simple: &SimpleType, a: ScopedText, b: ScopedText) -> bool {
    if simple.primitive() == Some(Primitive::QName)
        && let [Some(a), Some(b)] = [a, b].map(|(text, scope)| scope.resolve(text.trim()))
    {
        return a == b;
    }
    same_value(simple, a.0, b.0)
}

fn wrong_type(simple: &SimpleType) -> Validity {
    Validity::Invalid(format!("a value of type `{}`", described(simple)))
}

fn check_enumeration(simple: &SimpleType, text: &str) -> Validity {
    let values = || simple.enumerated().map(|(value, _)| value);
    if simple.enumeration.is_none() || values().any(|value| same_value(simple, value, text)) {
        return Validity::Valid;
    }
    Validity::Invalid(format!("one of {}", list(values())))
}

fn check_patterns(simple: &SimpleType, text: &str) -> Validity {
    let mut validity = Validity::Valid;
    for pattern in &simple.text.patterns {
        match pattern.matches(text) {
            Some(true) => {}
            Some(false) => return wrong_type(simple),
            None => validity = Validity::Unsure,
        }
    }
    validity
}

/// `raw` is the text before whitespace is dealt with, since each member of a union has its own way.
fn check_value(simple: &SimpleType, text: &str, raw: &str) -> Validity {
    match &simple.variety {
        Variety::Unknown => Validity::Unsure,
        Variety::Union(members) => check_union(simple, members, raw),
        Variety::List(item) => check_list(simple, item, text),
        Variety::Atomic(Primitive::HexBinary) => check_length(simple, text.len() / 2),
        Variety::Atomic(Primitive::Base64Binary) => {
            let digits = text.bytes().filter(|byte| !b" =".contains(byte)).count();
            check_length(simple, digits * 3 / 4)
        }
        Variety::Atomic(Primitive::QName) => Validity::Valid,
        Variety::Atomic(Primitive::Uri) if !is_uri_reference(text) => {
            check_length(simple, text.chars().count()).and(|| Validity::Unsure)
        }
        Variety::Atomic(primitive) if primitive.is_ordered() => {
            check_range(simple, *primitive, text)
        }
        Variety::Atomic(_) => check_length(simple, text.chars().count()),
    }
}

/// Some validators take any text for an `anyURI`. Others escape what a URI cannot hold, and then
/// parse it.
fn is_uri_reference(text: &str) -> bool {
    let needs_escape = |c: char| !c.is_ascii_graphic() || "<>\"{}|\\^`".contains(c);
    fluent_uri::UriRef::parse(text.replace(needs_escape, "_")).is_ok()
}

fn check_length(simple: &SimpleType, length: usize) -> Validity {
    if simple.text.allows_length(length as u64) {
        Validity::Valid
    } else {
        wrong_type(simple)
    }
}

fn check_range(simple: &SimpleType, primitive: Primitive, text: &str) -> Validity {
    match primitive.position(text) {
        Some(position) if simple.range.contains(&position) => Validity::Valid,
        Some(_) => wrong_type(simple),
        // Such as the 30th of February.
        None if matches!(primitive, Primitive::Calendar(..)) => wrong_type(simple),
        // Such as `NaN`, which is neither inside nor outside any bounds.
        None if simple.range == NumberSet::default() => Validity::Valid,
        None => Validity::Unsure,
    }
}

fn check_union(simple: &SimpleType, members: &[Arc<SimpleType>], raw: &str) -> Validity {
    let mut is_unsure = false;
    for member in members {
        match check(member, raw) {
            Validity::Valid => return Validity::Valid,
            Validity::Unsure => is_unsure = true,
            Validity::Invalid(_) => {}
        }
    }
    if is_unsure {
        Validity::Unsure
    } else {
        wrong_type(simple)
    }
}

fn check_list(simple: &SimpleType, item: &SimpleType, text: &str) -> Validity {
    // Validators disagree on whether the built-in lists may be empty.
    if text.is_empty() && simple.built_in != "list" {
        return Validity::Unsure;
    }
    let mut validity = Validity::Valid;
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        validity = validity.and(|| check(item, word));
    }
    match validity {
        Validity::Invalid(expected) => Validity::Invalid(format!("a list, each item {expected}")),
        _ => validity.and(|| check_length(simple, text.split_whitespace().count())),
    }
}

/// Whether two spellings are one value of the type.
pub fn same_value(simple: &SimpleType, a: &str, b: &str) -> bool {
    let a = simple.whitespace.apply(a);
    let b = simple.whitespace.apply(b);
    if a == b {
        return true;
    }
    match &simple.variety {
        Variety::Atomic(Primitive::Boolean) => matches!(
            [&*a, &*b],
            ["true" | "1", "true" | "1"] | ["false" | "0", "false" | "0"]
        ),
        Variety::Atomic(Primitive::HexBinary) => a.eq_ignore_ascii_case(&b),
        Variety::Atomic(Primitive::QName) => a.rsplit(':').next() == b.rsplit(':').next(),
        Variety::Atomic(primitive) => {
            let position = primitive.position(&a);
            position.is_some() && position == primitive.position(&b)
        }
        Variety::Union(members) => {
            let member = members.iter().find(|member| check(member, &b).is_valid());
            member.is_some_and(|member| same_value(member, &a, &b))
        }
        Variety::List(item) => {
            let mut pairs = a.split(' ').zip(b.split(' '));
            a.split(' ').count() == b.split(' ').count()
                && pairs.all(|(a, b)| same_value(item, a, b))
        }
        Variety::Unknown => false,
    }
}

/// Such as "string with maxLength 5".
pub fn described(simple: &SimpleType) -> String {
    let base = match &simple.variety {
        Variety::Union(members) => {
            let labels: Vec<&str> = members.iter().map(|member| member.label()).collect();
            labels.join(" or ")
        }
        Variety::List(item) if simple.built_in == "list" => format!("list of {}", described(item)),
        _ => simple.built_in.to_owned(),
    };
    let mut facets = Vec::new();
    for facet in &simple.facets {
        let value = abbreviate(facet.element.value("value").unwrap_or(""), 60);
        facets.push(format!("{} {value}", facet.element.name));
    }
    if simple.enumeration.is_some() {
        facets.push("an enumeration".to_owned());
    }
    if facets.is_empty() {
        base
    } else {
        format!("{base} with {}", facets.join(", "))
    }
}
