//! One alternative of a schema, and what its keywords say when read together.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::channel::Direction;
use super::format_limits;
use super::implications::{Implication, implications};
use super::presence::{self, Demand, Formula};
use super::unevaluated::{Evaluated, Visibility};
use crate::json_schema::keywords::{self, Types};
use crate::json_schema::{Resolver, formats};
use crate::syntax::tree::Node;
use crate::values::{NumberSet, TextSet};

/// The keywords that give a schema to properties without naming them.
pub(super) const MAP_KEYWORDS: &[&str] = &[
    "additionalProperties",
    "unevaluatedProperties",
    "patternProperties",
];
/// Stands for any property that no schema names.
pub(super) const UNDECLARED_NAME: &str = "\0";
const MAX_FRESH_NAMES: usize = 2000;

/// A schema with a branch taken at every choice: a plain list of schemas that all apply.
#[derive(Clone)]
pub(super) struct Variant<'a> {
    /// With references resolved and `allOf` flattened. The outermost schema comes first.
    pub parts: Vec<Node<'a>>,
    /// The branch that was taken at each `anyOf` and `oneOf`, outermost first.
    pub branches: Vec<Node<'a>>,
    /// The `anyOf`, `oneOf` and `not` keywords that only say which properties are present.
    pub conditions: Vec<Node<'a>>,
    /// The keywords that apply a schema in a roundabout way, such as `not` and `if`.
    pub constraints: Vec<Node<'a>>,
    /// The properties that are declared under `then`, `else` or a dependent schema.
    pub conditional_properties: Vec<Node<'a>>,
    /// The properties that an `if` or a `not` looks at.
    pub tested_properties: Vec<Node<'a>>,
    /// One for each `unevaluatedProperties` and `unevaluatedItems`.
    pub visibilities: Vec<Visibility<'a>>,
    /// The references that lead nowhere.
    pub unresolved: Vec<Node<'a>>,
    /// The types that a validator would let through.
    pub types: Types,
    /// Whether a part has one of [`MAP_KEYWORDS`].
    pub has_map_keywords: bool,
    /// The `properties` of the parts, which nearly every question about an object needs.
    pub property_lists: Vec<Node<'a>>,
    /// Filled on first use, so the lists above must be complete by then.
    properties: OnceCell<Vec<Node<'a>>>,
}

/// The least and the most that there may be of something.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub min: u64,
    pub max: u64,
}

pub(super) fn forbids_everything(schemas: &[Node]) -> bool {
    schemas.iter().any(|schema| schema.as_bool() == Some(false))
}

impl<'a> Variant<'a> {
    /// The schemas as they stand, with nothing resolved.
    pub fn bare(parts: &[Node<'a>]) -> Self {
        Variant {
            parts: parts.to_vec(),
            branches: Vec::new(),
            conditions: Vec::new(),
            constraints: Vec::new(),
            conditional_properties: Vec::new(),
            tested_properties: Vec::new(),
            visibilities: Vec::new(),
            unresolved: Vec::new(),
            types: Types::ALL,
            has_map_keywords: false,
            property_lists: Vec::new(),
            properties: OnceCell::new(),
        }
    }

    /// The keyword in each part that has it.
    pub fn keywords<'v>(&'v self, key: &'v str) -> impl Iterator<Item = Node<'a>> + Clone + 'v {
        self.parts.iter().filter_map(move |part| part.get(key))
    }

    pub fn keyword(&self, key: &str) -> Option<Node<'a>> {
        self.keywords(key).next()
    }

    pub fn has(&self, key: &str) -> bool {
        self.keyword(key).is_some()
    }

    /// The tightest of a pair of keywords such as `minItems` and `maxItems`.
    pub fn counts(&self, min_key: &str, max_key: &str) -> Counts {
        let stated = |key| {
            let parts = self.parts.iter();
            parts.filter_map(move |part| keywords::count(*part, key))
        };
        Counts {
            min: stated(min_key).max().unwrap_or(0),
            max: stated(max_key).min().unwrap_or(u64::MAX),
        }
    }

    /// The types that a peer would send. Nobody sends a string for a schema that has `properties`
    /// and forgot its `type`.
    pub fn intended_types(&self) -> Types {
        if self.types != Types::ALL {
            return self.types;
        }
        let describes_objects = self.has("properties")
            || self.has("required")
            || self.has("additionalProperties")
            || !self.conditions.is_empty();
        let types = if describes_objects {
            Types::OBJECT
        } else if self.has("items") || self.has("prefixItems") {
            Types::ARRAY
        } else if self.has("contentEncoding") || self.has("contentMediaType") {
            Types::STRING
        } else {
            Types::ALL
        };
        if self.parts.iter().any(|part| keywords::is_nullable(*part)) {
            types.or(Types::NULL)
        } else {
            types
        }
    }

    /// The intended types, less those that an enumeration has no value of.
    pub fn sent_types(&self) -> Types {
        let Some(values) = self.enumeration() else {
            return self.intended_types();
        };
        let listed = values.iter().map(Types::of).fold(Types::NONE, Types::or);
        listed.and(self.intended_types())
    }

    pub fn is_enumeration(&self) -> bool {
        self.has("enum") || self.has("const")
    }

    /// The only values, if there is an `enum` or a `const`.
    pub fn enumeration(&self) -> Option<Vec<Value>> {
        let lists = self.keywords("enum").filter(|list| list.is_list());
        let lists = lists.map(|list| list.children().map(Node::to_json).collect::<Vec<_>>());
        let constants = self.keywords("const").map(|value| vec![value.to_json()]);
        lists.chain(constants).reduce(|mut common, other| {
            common.retain(|value| other.iter().any(|listed| keywords::equal(listed, value)));
            common
        })
    }

    /// The numbers that it allows, whatever `enum` says.
    pub fn numbers(&self) -> NumberSet {
        let mut set = NumberSet::default();
        for &part in &self.parts {
            keywords::constrain_numbers(part, &mut set);
        }
        for format in self.formats() {
            format_limits::constrain_integers(format, &mut set);
        }
        if !self.types.meets(Types::FRACTION) {
            set.multiple_of(1.into());
        }
        set
    }

    /// The strings that its lengths and patterns allow.
    pub fn texts_of_any_format(&self) -> TextSet {
        let mut set = TextSet::default();
        for &part in &self.parts {
            keywords::constrain_text(part, &mut set);
        }
        set
    }

    /// The strings that it allows, whatever `enum` says.
    pub fn texts(&self) -> TextSet {
        let mut set = self.texts_of_any_format();
        set.patterns
            .extend(self.formats().filter_map(formats::pattern));
        set
    }

    pub fn formats(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.keywords("format").map(Node::text)
    }
}

/// Objects.
impl<'a> Variant<'a> {
    /// The first declaration of each property.
    pub fn properties(&self) -> &[Node<'a>] {
        self.properties.get_or_init(|| {
            let lists = self.property_lists.iter();
            let mut declared: Vec<Node> = lists.flat_map(|list| list.children()).collect();
            if self.property_lists.len() > 1 {
                let mut seen = FxHashSet::default();
                declared.retain(|property| seen.insert(property.key()));
            }
            declared
        })
    }

    pub fn property_names(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.properties().iter().map(|property| property.key())
    }

    pub fn declarations<'v>(&'v self, name: &'v str) -> impl Iterator<Item = Node<'a>> + 'v {
        let lists = self.property_lists.iter();
        lists.filter_map(move |list| list.get(name))
    }

    pub fn declaration(&self, name: &str) -> Option<Node<'a>> {
        self.declarations(name).next()
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declaration(name).is_some()
    }

    pub fn conditional_declarations(&self, name: &str) -> Vec<Node<'a>> {
        let all = self.conditional_properties.iter().copied();
        all.filter(|property| property.key() == name).collect()
    }

    /// Whether it declares the property, if only under some condition.
    pub fn may_declare(&self, name: &str) -> bool {
        self.declares(name)
            || self
                .conditional_properties
                .iter()
                .any(|it| it.key() == name)
    }

    /// Whether a peer that was built on it has heard of the property.
    pub fn knows(&self, name: &str) -> bool {
        self.may_declare(name)
            || self.requires(name)
            || self.tested_properties.iter().any(|it| it.key() == name)
    }

    fn required_entries(&self) -> impl Iterator<Item = Node<'a>> {
        self.keywords("required").flat_map(Node::children)
    }

    pub fn requires(&self, name: &str) -> bool {
        self.required_entries().any(|entry| entry.text() == name)
    }

    /// Whether `readOnly` or `writeOnly` keeps the property out of such a message.
    pub fn hides(&self, resolver: &Resolver<'a>, name: &str, direction: Direction) -> bool {
        let has_flag = |schema: Node| schema.flag(direction.hiding_flag());
        let is_hidden = |schema| has_flag(schema) || resolver.resolve(schema).is_some_and(has_flag);
        self.declarations(name)
            .any(|property| is_hidden(property) || property.each("allOf").any(is_hidden))
    }

    /// The schemas that the value of a property must fit.
    pub fn property_schemas(&self, name: &str) -> Vec<Node<'a>> {
        if !self.has_map_keywords {
            return self.declarations(name).collect();
        }
        let mut schemas = Vec::new();
        for &part in &self.parts {
            let declared = keywords::declared_schemas(part, name);
            if declared.is_empty()
                && let Some(additional) = part.get("additionalProperties")
                && additional.as_bool() != Some(true)
            {
                schemas.push(additional);
            }
            schemas.extend(declared.into_iter().flatten());
        }
        for visibility in &self.visibilities {
            if !visibility.is_for_items() && visibility.of_property(name) == Evaluated::Never {
                schemas.push(visibility.keyword);
            }
        }
        schemas
    }

    /// Whether it allows no properties but those that it names.
    pub fn is_closed(&self) -> bool {
        !self.has("patternProperties")
            && forbids_everything(&self.property_schemas(UNDECLARED_NAME))
    }

    /// The first of `x`, `x1`, `x2`… that is usable and not declared.
    pub fn fresh_name(&self, is_usable: impl Fn(&str) -> bool) -> Option<String> {
        let numbered = (1..MAX_FRESH_NAMES).map(|number| format!("x{number}"));
        let mut names = std::iter::once("x".to_owned()).chain(numbered);
        names.find(|name| !self.declares(name) && is_usable(name))
    }

    /// What it says outright about which properties are present.
    pub fn demands(&self, resolver: &Resolver<'a>) -> Vec<Demand<'a>> {
        let mut demands = Vec::new();
        for node in self.required_entries() {
            let formula = Formula::Has(node.text());
            demands.push(Demand { node, formula });
        }
        for &node in &self.conditions {
            if let Some(formula) = presence::condition(resolver, node) {
                demands.push(Demand { node, formula });
            }
        }
        let dependencies = self
            .keywords("dependentRequired")
            .chain(self.keywords("dependencies"));
        for node in dependencies
            .flat_map(Node::children)
            .filter(|entry| entry.is_list())
        {
            let formula = presence::dependency(node);
            demands.push(Demand { node, formula });
        }
        demands
    }

    pub fn implications(&self) -> impl Iterator<Item = Implication<'a>> {
        self.constraints.iter().copied().flat_map(implications)
    }

    /// What its `if` and its dependent schemas say about which properties are present.
    pub fn conditional_demands(&self, resolver: &Resolver<'a>) -> Vec<Formula<'a>> {
        let all = self.implications();
        all.filter_map(|it| it.implied_formula(resolver)).collect()
    }
}

/// Arrays.
impl<'a> Variant<'a> {
    /// How many of the first items have a schema of their own.
    pub fn tuple_length(&self) -> usize {
        let tuples = self.parts.iter();
        let tuples = tuples.filter_map(|part| keywords::item_schemas(*part).0);
        let lengths = tuples.map(|tuple| tuple.children().count());
        lengths.max().unwrap_or(0)
    }

    /// The schemas that the item at `index` must fit.
    pub fn item_schemas(&self, index: usize) -> Vec<Node<'a>> {
        let mut schemas = Vec::new();
        for &part in &self.parts {
            let (tuple, rest) = keywords::item_schemas(part);
            let in_tuple = tuple.and_then(|tuple| tuple.children().nth(index));
            schemas.extend(in_tuple.or(rest));
        }
        for visibility in &self.visibilities {
            if visibility.is_for_items() && visibility.of_item(index) == Evaluated::Never {
                schemas.push(visibility.keyword);
            }
        }
        schemas
    }

    /// How many items there can be. `contains` needs some, and `items: false` ends a tuple.
    pub fn lengths(&self) -> Counts {
        let mut lengths = self.counts("minItems", "maxItems");
        for &part in &self.parts {
            if part.get("contains").is_some() {
                let contained = keywords::count(part, "minContains").unwrap_or(1);
                lengths.min = lengths.min.max(contained);
            }
        }
        let is_forbidden = |&index: &usize| forbids_everything(&self.item_schemas(index));
        if let Some(end) = (0..=self.tuple_length()).find(is_forbidden) {
            lengths.max = lengths.max.min(end as u64);
        }
        lengths
    }

    pub fn has_unique_items(&self) -> bool {
        self.parts.iter().any(|part| part.flag("uniqueItems"))
    }
}
