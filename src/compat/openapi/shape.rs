//! A schema as a list of alternatives, each a plain list of Schema Objects that all apply.

use std::cell::OnceCell;
use std::rc::Rc;

use serde_json::Value;

use super::{Direction, presence};
use crate::json_schema::keywords::{self, Types};
use crate::model::openapi::OpenApi;
use crate::syntax::tree::Node;

const MAX_VARIANTS: usize = 2000;
const MAX_PARTS: usize = 2000;
pub(super) const MAP_KEYWORDS: &[&str] = &[
    "additionalProperties",
    "unevaluatedProperties",
    "patternProperties",
];

#[derive(Clone)]
pub(super) struct Variant<'a> {
    /// With references resolved and `allOf` flattened.
    pub parts: Vec<Node<'a>>,
    /// The branch that was taken at each `anyOf` and `oneOf`.
    pub branches: Vec<Node<'a>>,
    /// The `anyOf`, `oneOf` and `not` keywords that only say which properties are present.
    pub conditions: Vec<Node<'a>>,
    pub unresolved: Vec<Node<'a>>,
    pub types: Types,
    /// The `properties` of the parts, which nearly every question about an object needs.
    property_lists: Vec<Node<'a>>,
    properties: OnceCell<Vec<Node<'a>>>,
    /// Whether a part has a schema for properties that it does not name.
    pub has_map_keywords: bool,
}

/// `None` when there are too many alternatives. The choices for which `skips` holds are left out.
pub(super) fn variants<'a>(
    api: &OpenApi<'a>,
    sites: &[Node<'a>],
    skips: &dyn Fn(Node<'a>) -> bool,
) -> Option<Vec<Rc<Variant<'a>>>> {
    let mut start = Variant::bare(&[]);
    let choices = start.absorb(api, sites)?;
    let (mut pending, mut done, mut created) = (vec![(start, choices)], Vec::new(), 0);
    while let Some((mut variant, mut choices)) = pending.pop() {
        // A subtype that extends its own parent has made the parent's choice already.
        let is_made = |choice: Node<'a>| {
            choice.children().any(|branch| {
                api.resolve(branch)
                    .is_some_and(|taken| variant.parts.contains(&taken))
            })
        };
        choices.retain(|&choice| !skips(choice) && !is_made(choice));
        if choices.is_empty() {
            variant.types = variant.declared_types(api);
            done.push(Rc::new(variant));
            continue;
        }
        for branch in choices
            .remove(0)
            .children()
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
        {
            created += 1;
            (created <= MAX_VARIANTS).then_some(())?;
            let mut taken = variant.clone();
            taken.branches.push(branch);
            let inner = taken.absorb(api, &[branch])?;
            pending.push((taken, [inner, choices.clone()].concat()));
        }
    }
    Some(done)
}

/// What holds whichever branches are taken.
pub(super) fn without_choices<'a>(
    api: &OpenApi<'a>,
    sites: &[Node<'a>],
) -> Option<Rc<Variant<'a>>> {
    variants(api, sites, &|_| true)?.pop()
}

impl<'a> Variant<'a> {
    /// The schemas as they stand, with nothing resolved.
    pub fn bare(parts: &[Node<'a>]) -> Self {
        Variant {
            parts: parts.to_vec(),
            branches: Vec::new(),
            conditions: Vec::new(),
            unresolved: Vec::new(),
            types: Types::ALL,
            property_lists: Vec::new(),
            properties: OnceCell::new(),
            has_map_keywords: false,
        }
    }

    /// Adds schemas and what they include. Returns the choices that are still to be made.
    fn absorb(&mut self, api: &OpenApi<'a>, sites: &[Node<'a>]) -> Option<Vec<Node<'a>>> {
        let mut choices = Vec::new();
        let mut pending: Vec<Node> = sites.iter().rev().copied().collect();
        while let Some(site) = pending.pop() {
            let Some(part) = api.resolve(site) else {
                self.unresolved.push(site);
                continue;
            };
            if self.parts.contains(&part) {
                continue;
            }
            (self.parts.len() < MAX_PARTS).then(|| self.parts.push(part))?;
            let included = pending.len();
            for field in part.children() {
                match field.key() {
                    "$ref" => match api.target(part) {
                        Some(target) => pending.push(target),
                        None => self.unresolved.push(part),
                    },
                    "allOf" => pending.extend(field.children()),
                    "properties" => self.property_lists.push(field),
                    key if MAP_KEYWORDS.contains(&key) => self.has_map_keywords = true,
                    "anyOf" | "oneOf" | "not" if presence::is_condition(api, field) => {
                        self.conditions.push(field)
                    }
                    "anyOf" | "oneOf" if field.is_list() => choices.push(field),
                    _ => {}
                }
            }
            pending[included..].reverse();
        }
        Some(choices)
    }

    fn declared_types(&self, api: &OpenApi<'a>) -> Types {
        let (mut types, mut wraps_null) = (Types::ALL, false);
        for &part in &self.parts {
            let is_nullable =
                keywords::is_nullable(part) && !api.dialect(part.file).is_json_schema();
            match part.get("type") {
                Some(keyword) => {
                    types = types.and(Types::declared(keyword).or(if is_nullable {
                        Types::NULL
                    } else {
                        Types::NONE
                    }))
                }
                None if part.as_bool() == Some(false) => return Types::NONE,
                None => {}
            }
            // `nullable` beside `allOf` is how 3.0 authors make a reference nullable, whatever validators do with it.
            wraps_null |= is_nullable
                && ["allOf", "anyOf", "oneOf"]
                    .iter()
                    .any(|key| part.get(key).is_some());
        }
        if wraps_null {
            types.or(Types::NULL)
        } else {
            types
        }
    }

    /// The types that a peer would send. Nobody sends a string for a schema that has `properties` and forgot its `type`.
    pub fn intended_types(&self) -> Types {
        let has = |keys: &[&str]| keys.iter().any(|key| self.keyword(key).is_some());
        let null = if self.parts.iter().any(|part| keywords::is_nullable(*part)) {
            Types::NULL
        } else {
            Types::NONE
        };
        match self.types {
            Types::ALL
                if has(&["properties", "required", "additionalProperties"])
                    || !self.conditions.is_empty() =>
            {
                Types::OBJECT.or(null)
            }
            Types::ALL if has(&["items", "prefixItems"]) => Types::ARRAY.or(null),
            declared => declared,
        }
    }

    /// The intended types, less those that an enumeration has no value of.
    pub fn sent_types(&self) -> Types {
        self.listed()
            .map_or(Types::ALL, |values| {
                values.iter().map(Types::of).fold(Types::NONE, Types::or)
            })
            .and(self.intended_types())
    }

    pub fn keywords<'v>(&'v self, key: &'v str) -> impl Iterator<Item = Node<'a>> + Clone + 'v {
        self.parts.iter().filter_map(move |part| part.get(key))
    }

    pub fn keyword(&self, key: &str) -> Option<Node<'a>> {
        self.keywords(key).next()
    }

    /// The tightest of a pair of keywords such as `minItems` and `maxItems`.
    pub fn bounds(&self, [min, max]: [&str; 2]) -> (u64, u64) {
        let counts = |key| {
            self.parts
                .iter()
                .filter_map(move |part| keywords::count(*part, key))
        };
        (
            counts(min).max().unwrap_or(0),
            counts(max).min().unwrap_or(u64::MAX),
        )
    }

    /// The only values, if there is an `enum` or a `const`.
    pub fn listed(&self) -> Option<Vec<Value>> {
        let enumerations = self
            .keywords("enum")
            .filter(|list| list.is_list())
            .map(|list| list.children().map(Node::to_json).collect::<Vec<_>>());
        let constants = self
            .keywords("const")
            .map(|constant| vec![constant.to_json()]);
        enumerations.chain(constants).reduce(|mut known, other| {
            known.retain(|value| other.iter().any(|listed| keywords::equal(listed, value)));
            known
        })
    }

    pub fn is_listed(&self) -> bool {
        self.keyword("enum").is_some() || self.keyword("const").is_some()
    }

    /// Whether the node is written out in the branch that was taken last, as opposed to referred to.
    pub fn is_inside_last_branch(&self, node: Node<'a>) -> bool {
        self.branches
            .last()
            .is_some_and(|branch| branch.contains(node))
    }

    /// The first declaration of each property.
    pub fn properties(&self) -> Vec<Node<'a>> {
        let firsts = || {
            let mut seen = rustc_hash::FxHashSet::default();
            let declared = self.property_lists.iter().flat_map(|list| list.children());
            declared
                .filter(|property| self.property_lists.len() == 1 || seen.insert(property.key()))
                .collect()
        };
        self.properties.get_or_init(firsts).clone()
    }

    pub fn declarations<'v>(&'v self, name: &'v str) -> impl Iterator<Item = Node<'a>> + 'v {
        self.property_lists
            .iter()
            .filter_map(move |list| list.get(name))
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declarations(name).next().is_some()
    }

    pub fn requires(&self, name: &str) -> bool {
        self.keywords("required")
            .flat_map(Node::children)
            .any(|entry| entry.text() == name)
    }

    /// Whether `readOnly` or `writeOnly` keeps the property out of such a message.
    pub fn hides(&self, api: &OpenApi<'a>, name: &str, direction: Direction) -> bool {
        let is_flagged =
            |schema: Node| direction.hidden_flag().iter().any(|flag| schema.flag(flag));
        let is_hidden =
            |site: Node<'a>| is_flagged(site) || api.resolve(site).is_some_and(is_flagged);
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
            schemas.extend(
                part.get("additionalProperties")
                    .filter(|others| declared.is_empty() && others.as_bool() != Some(true)),
            );
            schemas.extend(declared.into_iter().flatten());
        }
        if schemas.is_empty() {
            self.keywords("unevaluatedProperties").collect()
        } else {
            schemas
        }
    }

    pub fn tuple_length(&self) -> usize {
        self.parts
            .iter()
            .filter_map(|part| keywords::item_schemas(*part).0)
            .map(|tuple| tuple.children().count())
            .max()
            .unwrap_or(0)
    }

    pub fn item_schemas(&self, index: usize) -> Vec<Node<'a>> {
        let of_part = |part: &Node<'a>| {
            let (tuple, rest) = keywords::item_schemas(*part);
            tuple.and_then(|tuple| tuple.children().nth(index)).or(rest)
        };
        let schemas: Vec<Node> = self.parts.iter().filter_map(of_part).collect();
        if schemas.is_empty() {
            self.keywords("unevaluatedItems").collect()
        } else {
            schemas
        }
    }
}

/// A schema that has a name of its own, as opposed to one inside another.
pub(super) fn is_named(schema: Node) -> bool {
    schema.parent().is_none_or(|parent| {
        parent.index == 0 || matches!(parent.key(), "schemas" | "definitions" | "$defs")
    })
}

pub(super) fn forbids_everything(schemas: &[Node]) -> bool {
    schemas.iter().any(|schema| schema.as_bool() == Some(false))
}
