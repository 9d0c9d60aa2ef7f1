//! Makes small values of a schema.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::gap::{Recipe, Step};
use super::presence::{self, Formula, Solution};
use super::shape::{self, Variant, forbids_everything};
use super::{Direction, arrays, objects, scalars};
use crate::json_schema::keywords::{self, Types};
use crate::json_schema::{Validator, formats};
use crate::model::openapi::OpenApi;
use crate::syntax::tree::Node;
use crate::values::Purpose;
use crate::values::{Pattern, TextSet};

const MAX_DEPTH: usize = 24;
const MAX_REFUSED: usize = 24;
const MAX_MEMBERS: u64 = 5000;
/// Roughly the nodes of all values made, which bounds a schema that demands a tree of them.
const MAX_WORK: usize = 50_000;

/// Schemas, and how many values of them are wanted.
type Order<'a> = (Vec<Node<'a>>, usize);

pub(super) struct Sampler<'m, 'a> {
    api: &'m OpenApi<'a>,
    validator: Validator<'m, 'a>,
    known: RefCell<FxHashMap<Order<'a>, Vec<Value>>>,
    depth: Cell<usize>,
    work: Cell<usize>,
}

fn size(value: &Value) -> usize {
    1 + value
        .as_array()
        .into_iter()
        .flatten()
        .chain(value.as_object().into_iter().flat_map(Map::values))
        .map(size)
        .sum::<usize>()
}

impl<'m, 'a> Sampler<'m, 'a> {
    pub fn new(api: &'m OpenApi<'a>, direction: Direction) -> Self {
        let validator = Validator::new(api, Purpose::Witness, direction.hidden_flag());
        Sampler {
            api,
            validator,
            known: RefCell::default(),
            depth: Cell::new(0),
            work: Cell::new(0),
        }
    }

    pub fn accepts(&self, schemas: &[Node<'a>], value: &Value) -> Option<bool> {
        self.validator.accepts(schemas, value)
    }

    fn spend(&self, work: usize) -> Option<()> {
        self.work.set(self.work.get().saturating_add(work));
        (self.work.get() < MAX_WORK).then_some(())
    }

    /// Up to `count` different values that fit all the schemas.
    pub fn values(&self, sites: &[Node<'a>], count: usize) -> Vec<Value> {
        let key = (
            sites
                .iter()
                .map(|&site| self.api.resolve(site).unwrap_or(site))
                .collect::<Vec<_>>(),
            count,
        );
        if let Some(known) = self.known.borrow().get(&key) {
            return self
                .spend(known.iter().map(size).sum())
                .map_or(Vec::new(), |()| known.clone());
        }
        if self.depth.get() >= MAX_DEPTH || self.spend(1).is_none() {
            return Vec::new();
        }
        // A schema that needs a value of itself gets none, and must take another branch.
        self.known.borrow_mut().insert(key.clone(), Vec::new());
        self.depth.set(self.depth.get() + 1);
        let variants = shape::variants(self.api, sites, &|_| false).unwrap_or_default();
        let plain = variants
            .iter()
            .flat_map(|variant| self.of_types(variant, Types::ALL, count + 1));
        // In a `oneOf` the smallest object may fit every branch, and one more property settles it.
        let marked = variants
            .iter()
            .flat_map(|variant| self.with_each_property(variant));
        let mut seen = rustc_hash::FxHashSet::default();
        let values: Vec<Value> = plain
            .chain(marked)
            .take(count + MAX_REFUSED)
            .filter(|value| self.accepts(sites, value) != Some(false) && seen.insert(value.clone()))
            .take(count)
            .collect();
        self.depth.set(self.depth.get() - 1);
        self.known.borrow_mut().insert(key, values.clone());
        values
    }

    /// For each alternative, an object with every property that it declares.
    pub fn filled(&self, sites: &[Node<'a>]) -> Vec<Value> {
        let variants = shape::variants(self.api, sites, &|_| false).unwrap_or_default();
        let fill = |variant: &Variant<'a>| {
            self.object(
                variant,
                variant
                    .properties()
                    .into_iter()
                    .map(|property| property.key().to_owned())
                    .collect(),
                None,
            )
        };
        variants
            .iter()
            .take(8)
            .filter_map(|variant| fill(variant))
            .collect()
    }

    fn with_each_property(&self, variant: &Variant<'a>) -> impl Iterator<Item = Value> {
        variant
            .properties()
            .into_iter()
            .take(8)
            .filter_map(move |property| self.holding(variant, property.key(), None))
    }

    /// Values of the variant that follow the recipe. They are not checked.
    pub fn make(&self, variant: &Variant<'a>, recipe: &Recipe) -> Vec<Value> {
        let least = arrays::lengths(variant).0;
        let made = match recipe {
            Recipe::Value(value) | Recipe::Holding(Step::Subtype, Some(value)) => {
                Some(value.clone())
            }
            Recipe::OfTypes(types) => return self.of_types(variant, *types, 3).collect(),
            Recipe::Properties(names) => self.object(variant, names.clone(), None),
            Recipe::Holding(Step::Property(name), value) => {
                self.holding(variant, name, value.as_ref())
            }
            Recipe::Holding(Step::Item(index), value) => self.array(
                variant,
                least.max(*index as u64 + 1),
                value.as_ref().map(|value| (*index, value)),
            ),
            Recipe::Holding(Step::Subtype, None) => None,
            Recipe::PropertyCount(count) => self
                .present(variant, None)
                .and_then(|names| self.object(variant, self.padded(variant, names, *count)?, None)),
            Recipe::Length(length) => self.array(variant, *length, None),
            Recipe::RepeatedItem => self.array(variant, least.max(2), None),
        };
        made.into_iter().collect()
    }

    fn of_types<'s>(
        &'s self,
        variant: &'s Variant<'a>,
        wanted: Types,
        count: usize,
    ) -> Box<dyn Iterator<Item = Value> + 's> {
        let types = variant.intended_types().and(wanted);
        if let Some(listed) = variant.listed() {
            return Box::new(
                listed
                    .into_iter()
                    .filter(move |value| types.meets(Types::of(value))),
            );
        }
        let kinds = [
            Types::STRING,
            Types::NUMBER,
            Types::BOOLEAN,
            Types::OBJECT,
            Types::ARRAY,
            Types::NULL,
        ];
        Box::new(
            kinds
                .into_iter()
                .filter(move |kind| types.meets(*kind))
                .flat_map(move |kind| match kind {
                    Types::STRING => texts(variant, count),
                    Types::NUMBER => numbers(variant, types, count),
                    Types::BOOLEAN => vec![true.into(), false.into()],
                    Types::OBJECT => self
                        .present(variant, None)
                        .and_then(|names| self.object(variant, names, None))
                        .into_iter()
                        .collect(),
                    Types::ARRAY => self.make(variant, &Recipe::Length(arrays::lengths(variant).0)),
                    _ => vec![Value::Null],
                }),
        )
    }

    /// The fewest properties that satisfy the variant, with `wanted` among them.
    fn present(&self, variant: &Variant<'a>, wanted: Option<&str>) -> Option<Vec<String>> {
        let is_excused = |node: &Node<'a>| {
            node.parent()
                .and_then(Node::parent)
                .is_some_and(|schema| self.validator.may_be_absent(schema, node.text()))
        };
        let demands = presence::demands(self.api, variant, None)
            .into_iter()
            .filter(|(node, _)| !is_excused(node));
        let Solution::Found(names) = presence::solve(
            demands
                .map(|(_, formula)| formula)
                .chain(wanted.map(Formula::Has))
                .collect(),
        ) else {
            return None;
        };
        Some(names.into_iter().map(str::to_owned).collect())
    }

    fn holding(&self, variant: &Variant<'a>, name: &str, value: Option<&Value>) -> Option<Value> {
        self.object(
            variant,
            self.present(variant, Some(name))?,
            value.map(|value| (name, value)),
        )
    }

    fn padded(
        &self,
        variant: &Variant<'a>,
        mut names: Vec<String>,
        count: u64,
    ) -> Option<Vec<String>> {
        (count <= 500).then_some(())?;
        while (names.len() as u64) < count {
            let is_usable = |name: &str| {
                !names.iter().any(|known| known == name)
                    && !forbids_everything(&variant.property_schemas(name))
            };
            let declared = variant
                .properties()
                .into_iter()
                .map(Node::key)
                .find(|name| is_usable(name))
                .map(str::to_owned);
            names.push(declared.or_else(|| objects::fresh_name(variant, is_usable))?);
        }
        Some(names)
    }

    fn object(
        &self,
        variant: &Variant<'a>,
        names: Vec<String>,
        given: Option<(&str, &Value)>,
    ) -> Option<Value> {
        let member = |name: String| {
            let value = given
                .filter(|(known, _)| *known == name)
                .map(|(_, value)| value.clone());
            let value = value.or_else(|| self.values(&variant.property_schemas(&name), 1).pop())?;
            Some((name, value))
        };
        let names = self.padded(
            variant,
            names,
            variant.bounds(["minProperties", "maxProperties"]).0,
        )?;
        names
            .into_iter()
            .map(member)
            .collect::<Option<Map<_, _>>>()
            .map(Value::Object)
    }

    fn array(
        &self,
        variant: &Variant<'a>,
        length: u64,
        given: Option<(usize, &Value)>,
    ) -> Option<Value> {
        (length <= MAX_MEMBERS).then_some(())?;
        let is_unique = variant.parts.iter().any(|part| part.flag("uniqueItems"));
        let (tuple, mut items, mut pool) = (variant.tuple_length(), Vec::new(), Vec::new());
        for index in 0..length as usize {
            if let Some((_, value)) = given.filter(|(at, _)| *at == index) {
                items.push(value.clone());
                continue;
            }
            if index <= tuple || pool.is_empty() {
                let mut schemas = variant.item_schemas(index);
                schemas.extend(variant.keywords("contains").filter(|_| index == 0));
                pool = self.values(
                    &schemas,
                    if is_unique {
                        length.min(200) as usize + 1
                    } else {
                        1
                    },
                );
            }
            let item = pool.iter().find(|item| {
                !is_unique
                    || !items.contains(*item) && given.is_none_or(|(_, value)| value != *item)
            })?;
            self.spend(size(item))?;
            items.push(item.clone());
        }
        Some(Value::Array(items))
    }
}

fn texts(variant: &Variant, count: usize) -> Vec<Value> {
    let set = scalars::texts(variant);
    let mut found: Vec<String> = variant
        .keywords("format")
        .flat_map(|format| formats::samples(format.text()))
        .map(|sample| (*sample).to_owned())
        .collect();
    // Where the pattern is beyond an automaton, the author's own example may still fit.
    let example = variant
        .keywords("example")
        .filter_map(Node::as_str)
        .map(str::to_owned);
    let taken = |found: &[String]| {
        if found.is_empty() {
            Vec::new()
        } else {
            vec![TextSet::matching(Pattern::literals(
                found.iter().map(String::as_str),
            ))]
        }
    };
    if set == TextSet::default() {
        found.extend((0..count).map(|number| {
            if number < 26 {
                char::from(b'a' + number as u8).to_string()
            } else {
                format!("a{number}")
            }
        }));
    } else {
        // One spare value is asked for in case the first is refused, and a search is too dear for that.
        for _ in 0..count.saturating_sub(1).max(1) {
            found.extend(set.sample(&taken(&found)));
        }
    }
    found
        .into_iter()
        .chain(example)
        .map(Value::String)
        .collect()
}

fn numbers(variant: &Variant, types: Types, count: usize) -> Vec<Value> {
    let mut set = scalars::numbers(variant);
    let mut found: Vec<_> = set
        .outside(&[])
        .into_iter()
        .filter(|number| {
            types.meets(if number.is_integer() {
                Types::INTEGER
            } else {
                Types::FRACTION
            })
        })
        .collect();
    while let Some(highest) = found.iter().max().filter(|_| found.len() < count).cloned() {
        set.at_least(highest, true);
        let Some(next) = set.outside(&[]).into_iter().next() else {
            break;
        };
        found.push(next);
    }
    // Beside a branch for integers, only a fraction fits the branch for numbers alone.
    found
        .iter()
        .take(count)
        .chain(found.iter().skip(count).find(|number| !number.is_integer()))
        .map(keywords::number_value)
        .collect()
}
