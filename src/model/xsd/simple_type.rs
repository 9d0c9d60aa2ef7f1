//! Simple types, each with the facets of its whole derivation folded in.

use std::borrow::Cow;
use std::sync::Arc;

use super::Place;
use crate::values::{Number, NumberSet, Pattern, TextSet, calendar, number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    String,
    Uri,
    Boolean,
    Decimal,
    Float,
    Duration,
    /// Dates and times. The two texts go before and after a value to make it a whole date.
    Calendar(&'static str, &'static str),
    HexBinary,
    Base64Binary,
    QName,
}

impl Primitive {
    pub fn is_ordered(self) -> bool {
        matches!(
            self,
            Primitive::Decimal | Primitive::Float | Primitive::Duration | Primitive::Calendar(..)
        )
    }

    /// Where a value of an ordered type lies among the numbers.
    pub fn position(self, text: &str) -> Option<Number> {
        match self {
            Primitive::Float if text.ends_with("INF") => {
                Some(number::power_of_ten(310) * if text.starts_with('-') { -1 } else { 1 })
            }
            Primitive::Decimal | Primitive::Float => number::parse(text),
            Primitive::Duration => calendar::duration(text),
            Primitive::Calendar("", "") => calendar::instant(text),
            Primitive::Calendar(before, after) => calendar::instant(&format!(
                "{before}{}{after}",
                calendar::split_zone(text)?.0.trim_matches('-')
            )),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Whitespace {
    Preserve,
    Replace,
    Collapse,
}

impl Whitespace {
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        const SPACES: [char; 4] = [' ', '\t', '\n', '\r'];
        match self {
            _ if !text.contains(SPACES) => text.into(),
            Whitespace::Preserve => text.into(),
            Whitespace::Replace => text.replace(SPACES, " ").into(),
            Whitespace::Collapse => text
                .split(SPACES)
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(" ")
                .into(),
        }
    }
}

#[derive(Clone)]
pub enum Variety<'a> {
    Atomic(Primitive),
    List(Arc<SimpleType<'a>>),
    Union(Vec<Arc<SimpleType<'a>>>),
    /// Its definition is missing or out of reach.
    Unknown,
}

#[derive(Clone)]
pub struct SimpleType<'a> {
    /// Empty for an anonymous type.
    pub name: &'a str,
    /// The nearest built-in type that this one restricts; for an unknown type, the name that is missing.
    pub built_in: &'a str,
    pub place: Option<Place<'a>>,
    pub variety: Variety<'a>,
    pub whitespace: Whitespace,
    /// The patterns, built-in ones included, and the length in the type's own unit.
    pub text: TextSet,
    pub range: NumberSet,
    pub enumeration: Option<Arc<[Place<'a>]>>,
    /// Every facet in force besides enumerations, base types first.
    pub facets: Vec<Place<'a>>,
    /// How deep lists and unions nest, and how many types they hold.
    pub(super) size: usize,
}

impl<'a> SimpleType<'a> {
    pub(super) fn new(built_in: &'a str, variety: Variety<'a>) -> Self {
        let (whitespace, size) = match &variety {
            Variety::Atomic(Primitive::String) | Variety::Unknown => (Whitespace::Preserve, 1),
            Variety::Union(members) => (
                Whitespace::Preserve,
                1 + members.iter().map(|member| member.size).sum::<usize>(),
            ),
            Variety::List(item) => (Whitespace::Collapse, 1 + item.size),
            Variety::Atomic(_) => (Whitespace::Collapse, 1),
        };
        let (text, range) = (TextSet::default(), NumberSet::default());
        SimpleType {
            name: "",
            built_in,
            place: None,
            variety,
            whitespace,
            text,
            range,
            enumeration: None,
            facets: Vec::new(),
            size,
        }
    }

    pub(super) fn with_pattern(mut self, pattern: &str) -> Self {
        self.text
            .patterns
            .push(Pattern::new(pattern, crate::values::Flavour::Xsd));
        self
    }

    pub fn label(&self) -> &'a str {
        if self.name.is_empty() {
            self.built_in
        } else {
            self.name
        }
    }

    pub fn primitive(&self) -> Option<Primitive> {
        match self.variety {
            Variety::Atomic(primitive) => Some(primitive),
            _ => None,
        }
    }

    /// The type itself, or for a union that adds no facet the members at any depth.
    pub fn alternatives(&self) -> Vec<&SimpleType<'a>> {
        match &self.variety {
            Variety::Union(members) if self.enumeration.is_none() && self.facets.is_empty() => {
                members
                    .iter()
                    .flat_map(|member| member.alternatives())
                    .collect()
            }
            _ => vec![self],
        }
    }

    pub fn enumerated(&self) -> impl Iterator<Item = (&'a str, Place<'a>)> {
        self.enumeration
            .iter()
            .flat_map(|values| values.iter())
            .map(|place| (facet_value(*place), *place))
    }

    /// Facets that are compared as text only.
    pub fn unjudged(&self) -> impl Iterator<Item = Place<'a>> {
        self.facets.iter().copied().filter(|facet| {
            matches!(
                facet.element.name.as_str(),
                "assertion" | "explicitTimezone"
            )
        })
    }
}

pub(super) fn facet_value(facet: Place<'_>) -> &str {
    facet
        .element
        .attribute("value")
        .map_or("", |attribute| &attribute.value)
}
