//! Simple types, each with the facets of its whole derivation folded in.

use std::borrow::Cow;
use std::sync::Arc;

use super::place::Place;
use crate::values::{Flavour, Number, NumberSet, Pattern, TextSet, calendar, number};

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
                let beyond_any_double = number::power_of_ten(310);
                let sign = if text.starts_with('-') { -1 } else { 1 };
                Some(beyond_any_double * sign)
            }
            Primitive::Decimal | Primitive::Float => number::parse(text),
            Primitive::Duration => calendar::duration(text),
            Primitive::Calendar("", "") => calendar::instant(text),
            Primitive::Calendar(before, after) => {
                let (local, _) = calendar::split_zone(text)?;
                calendar::instant(&format!("{before}{}{after}", local.trim_matches('-')))
            }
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
        if !text.contains(SPACES) {
            return text.into();
        }
        match self {
            Whitespace::Preserve => text.into(),
            Whitespace::Replace => text.replace(SPACES, " ").into(),
            Whitespace::Collapse => {
                let words: Vec<&str> = text.split(SPACES).filter(|word| !word.is_empty()).collect();
                words.join(" ").into()
            }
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
    /// The nearest built-in type that this one restricts. For an unknown type, the missing name.
    pub built_in: &'a str,
    pub place: Option<Place<'a>>,
    /// The nearest type that this one restricts, as a position in `SchemaSet::types`.
    pub base: Option<usize>,
    pub variety: Variety<'a>,
    pub whitespace: Whitespace,
    /// The patterns, built-in ones included, and the length in the type's own unit.
    pub text: TextSet,
    pub range: NumberSet,
    pub enumeration: Option<Arc<[Place<'a>]>>,
    /// Every facet in force besides enumerations, base types first.
    pub facets: Vec<Place<'a>>,
    /// How many types this one holds through lists and unions, itself included.
    pub(super) size: usize,
}

impl<'a> SimpleType<'a> {
    pub(super) fn new(built_in: &'a str, variety: Variety<'a>) -> Self {
        let whitespace = match &variety {
            Variety::Atomic(Primitive::String) | Variety::Union(_) | Variety::Unknown => {
                Whitespace::Preserve
            }
            Variety::Atomic(_) | Variety::List(_) => Whitespace::Collapse,
        };
        let inner_size = match &variety {
            Variety::Union(members) => members.iter().map(|member| member.size).sum(),
            Variety::List(item) => item.size,
            Variety::Atomic(_) | Variety::Unknown => 0,
        };
        SimpleType {
            name: "",
            built_in,
            place: None,
            base: None,
            variety,
            whitespace,
            text: TextSet::default(),
            range: NumberSet::default(),
            enumeration: None,
            facets: Vec::new(),
            size: 1 + inner_size,
        }
    }

    /// Stands for a type whose definition is missing or out of reach.
    pub(super) fn unknown(name: &'a str) -> Self {
        SimpleType::new(name, Variety::Unknown)
    }

    pub(super) fn with_pattern(mut self, pattern: &str) -> Self {
        self.text.patterns.push(Pattern::new(pattern, Flavour::Xsd));
        self
    }

    pub fn label(&self) -> &'a str {
        if self.name.is_empty() {
            self.built_in
        } else {
            self.name
        }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.variety, Variety::Unknown)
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

/// One `restriction`, `list` or `union` in the API's own documents, with what it makes.
pub struct SimpleDerivation<'a> {
    pub place: Place<'a>,
    /// The base type, for a restriction.
    pub restricted: Option<Arc<SimpleType<'a>>>,
    pub result: Arc<SimpleType<'a>>,
}

pub(super) fn facet_value(facet: Place<'_>) -> &str {
    facet.untrimmed("value").unwrap_or("")
}
