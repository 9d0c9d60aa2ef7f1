//! Tags: the property values by which a peer tells alternatives apart.
//!
//! In `anyOf: [{kind: const book, …}, {kind: const film, …}]` it is `kind` that says what a value
//! is, whatever the branches are called and however alike they look. A discriminator gives tags
//! too, through its mapping or the names of its subtypes.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::alternatives::common_part;
use super::comparer::{Alternatives, Comparer};
use super::enumerations::spelling;
use super::gap::Selector;
use super::hierarchy::{Subtype, tag_property};
use super::sides::Sides;
use super::variant::Variant;
use crate::syntax::tree::Node;

/// For each property that may be a tag, the spellings of its values.
type Tags<'a> = FxHashMap<&'a str, Vec<String>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    /// They have no value in common for some tag.
    Conflict,
    /// They have no tag in common.
    Unknown,
    Same,
}

/// The tags of all variants of a pair.
pub(super) struct TagTable<'a> {
    senders: Vec<Tags<'a>>,
    receivers: Vec<Tags<'a>>,
}

impl<'a> TagTable<'a> {
    pub fn new(comparer: &Comparer<'_, 'a>, alternatives: &Alternatives<'a>) -> Self {
        let tags_of_each = |variants: &[Rc<Variant<'a>>]| -> Vec<Tags<'a>> {
            variants
                .iter()
                .map(|it| possible_tags(comparer, it))
                .collect()
        };
        let mut senders = tags_of_each(&alternatives.senders);
        let mut receivers = tags_of_each(&alternatives.receivers);
        // A constant that all alternatives share, such as a version, is no tag.
        let mut telling = telling_properties(&senders);
        telling.extend(telling_properties(&receivers));
        for tags in senders.iter_mut().chain(&mut receivers) {
            tags.retain(|property, _| telling.contains(property));
        }
        TagTable { senders, receivers }
    }

    /// Of a sender and a receiver, by their positions.
    pub fn agreement(&self, sender: usize, receiver: usize) -> Agreement {
        agreement(&self.senders[sender], &self.receivers[receiver])
    }

    pub fn tells_senders_apart(&self, a: usize, b: usize) -> bool {
        agreement(&self.senders[a], &self.senders[b]) == Agreement::Conflict
    }
}

fn agreement(a: &Tags, b: &Tags) -> Agreement {
    let mut agreement = Agreement::Unknown;
    for (property, values) in a {
        match b.get(property) {
            Some(others) if are_disjoint(values, others) => return Agreement::Conflict,
            Some(_) => agreement = Agreement::Same,
            None => {}
        }
    }
    agreement
}

pub(super) fn are_disjoint(a: &[String], b: &[String]) -> bool {
    !a.iter().any(|value| b.contains(value))
}

/// The properties in whose values two alternatives differ altogether.
fn telling_properties<'a>(alternatives: &[Tags<'a>]) -> FxHashSet<&'a str> {
    let mut first_values = FxHashMap::default();
    let mut telling = FxHashSet::default();
    for (&property, values) in alternatives.iter().flatten() {
        if are_disjoint(first_values.entry(property).or_insert(values), values) {
            telling.insert(property);
        }
    }
    telling
}

/// The properties that have one value, or are required and have few.
fn possible_tags<'a>(comparer: &Comparer<'_, 'a>, variant: &Variant<'a>) -> Tags<'a> {
    let mut tags = Tags::default();
    for name in variant.property_names() {
        if let Some(values) = enumerated_values(comparer.sides, variant, name)
            && (values.len() == 1 || values.len() > 1 && variant.requires(name))
        {
            tags.insert(name, values.iter().map(spelling).collect());
        }
    }
    for property in variant.keywords("discriminator").map(tag_property) {
        if pinned_tag(comparer.sides, variant, property).is_none()
            && let Some(selector) = selector(comparer, variant, property)
        {
            let values = selector.tags.into_iter().map(Value::String);
            tags.insert(property, values.map(|value| spelling(&value)).collect());
        }
    }
    tags
}

pub(super) fn enumerated_values<'a>(
    sides: &Sides<'_, 'a>,
    variant: &Variant<'a>,
    name: &str,
) -> Option<Vec<Value>> {
    let schemas: Vec<Node> = variant.declarations(name).collect();
    // Most properties are plain enough to tell at a glance that they list nothing.
    let may_list = |&schema: &Node<'a>| {
        let schema = sides.resolved(schema);
        ["enum", "const", "allOf", "$ref"]
            .iter()
            .any(|key| schema.get(key).is_some())
    };
    let listing = *schemas.iter().find(|schema| may_list(schema))?;
    common_part(sides.of(listing), &schemas)?.enumeration()
}

/// The only string that the variant allows for a property.
pub(super) fn pinned_tag<'a>(
    sides: &Sides<'_, 'a>,
    variant: &Variant<'a>,
    property: &str,
) -> Option<String> {
    match &enumerated_values(sides, variant, property)?[..] {
        [Value::String(tag)] => Some(tag.clone()),
        _ => None,
    }
}

/// The parts of a variant from its innermost branch on, most specific first.
pub(super) fn innermost_parts<'v, 'a>(
    sides: &Sides<'_, 'a>,
    variant: &'v Variant<'a>,
) -> &'v [Node<'a>] {
    let branch = variant.branches.last().map(|&it| sides.resolved(it));
    let start = variant.parts.iter().position(|&part| Some(part) == branch);
    &variant.parts[start.unwrap_or(0)..]
}

/// The tags under which a discriminator on `property` selects the variant, if it is a subtype.
pub(super) fn selector<'a>(
    comparer: &Comparer<'_, 'a>,
    variant: &Variant<'a>,
    property: &str,
) -> Option<Selector<'a>> {
    let discriminators = variant.keywords("discriminator");
    let discriminators = discriminators.filter(|&it| tag_property(it) == property);
    for &part in innermost_parts(comparer.sides, variant)
        .iter()
        .chain(&variant.parts)
    {
        for discriminator in discriminators.clone() {
            let all = comparer
                .hierarchy
                .subtypes(comparer.sides.of(part), discriminator);
            let own: Vec<Subtype> = all.iter().copied().filter(|it| it.schema == part).collect();
            if !own.is_empty() {
                return Some(selector_of(discriminator, &own, || {
                    pinned_tag(comparer.sides, variant, property)
                }));
            }
        }
    }
    None
}

/// `own` are the entries for one schema. Authors who pin the tag with `const` often leave out the
/// mapping, and then it is that value which travels, not the schema's name.
pub(super) fn selector_of<'a>(
    discriminator: Node<'a>,
    own: &[Subtype<'a>],
    pinned: impl FnOnce() -> Option<String>,
) -> Selector<'a> {
    let Subtype { schema, entry, .. } = own[0];
    let mut tags: Vec<String> = own.iter().map(|it| it.tag.to_owned()).collect();
    if entry.is_none()
        && let Some(pinned) = pinned()
    {
        tags = vec![pinned];
    }
    Selector {
        discriminator,
        schema,
        tags,
        source: entry.unwrap_or(schema),
    }
}
