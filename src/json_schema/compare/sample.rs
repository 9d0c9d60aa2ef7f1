//! Makes small values of a schema.
//!
//! An object gets only the properties that it must have, an array as few items as it may, and each
//! of those a small value in turn: `{required: [id], properties: {id: {type: integer}}}` gives
//! `{"id": 0}`. Keywords such as `not` are not planned for; values that fail them are dropped.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};

use super::alternatives::variants;
use super::channel::Direction;
use super::hierarchy::tag_property;
use super::presence::{self, Formula, Solution};
use super::recipe::{Recipe, Step};
use super::sides::is_named;
use super::variant::{Variant, forbids_everything};
use crate::json_schema::keywords::{self, Types};
use crate::json_schema::{Resolver, Validator, Violation, formats};
use crate::syntax::tree::Node;
use crate::values::{Pattern, Purpose, TextSet};

const MAX_DEPTH: usize = 24;
/// How many values the validator may refuse before a schema is given up.
const MAX_REFUSED: usize = 24;
const MAX_ITEMS: u64 = 5000;
const MAX_UNIQUE_ITEMS: u64 = 200;
const MAX_PROPERTIES: u64 = 500;
const MAX_VARIANTS_FILLED: usize = 8;
const MAX_PROPERTIES_TRIED: usize = 8;
/// Roughly the nodes of all values made, which bounds a schema that demands a tree of them.
const MAX_WORK: usize = 50_000;

/// In the order in which a reader would like to see them.
const SAMPLED_TYPES: [Types; 6] = [
    Types::STRING,
    Types::NUMBER,
    Types::BOOLEAN,
    Types::OBJECT,
    Types::ARRAY,
    Types::NULL,
];

/// Schemas, and how many values of them are wanted.
type Order<'a> = (Vec<Node<'a>>, usize);

/// Makes and validates values for the schemas of one side.
pub(super) struct Sampler<'m, 'a> {
    resolver: &'m Resolver<'a>,
    validator: Validator<'m, 'a>,
    known: RefCell<FxHashMap<Order<'a>, Vec<Value>>>,
    depth: Cell<usize>,
    work: Cell<usize>,
}

impl<'m, 'a> Sampler<'m, 'a> {
    pub fn new(resolver: &'m Resolver<'a>, direction: Direction) -> Self {
        let optional_flags = std::slice::from_ref(direction.hiding_flag());
        Sampler {
            resolver,
            validator: Validator::new(resolver, Purpose::Witness, optional_flags),
            known: RefCell::default(),
            depth: Cell::new(0),
            work: Cell::new(0),
        }
    }

    /// `None` in case of doubt.
    pub fn accepts(&self, schemas: &[Node<'a>], value: &Value) -> Option<bool> {
        self.validator.accepts(schemas, value)
    }

    /// The first reason for which the schema rejects the value.
    pub fn violation(&self, schema: Node<'a>, value: &Value) -> Option<Violation<'a>> {
        self.validator.violation(schema, value)
    }

    /// Counts work, and tells whether there may be more.
    fn can_afford(&self, work: usize) -> bool {
        self.work.set(self.work.get().saturating_add(work));
        self.work.get() < MAX_WORK
    }

    /// Up to `count` different values that fit all the schemas.
    pub fn values(&self, schemas: &[Node<'a>], count: usize) -> Vec<Value> {
        let resolve = |&schema| self.resolver.resolve(schema).unwrap_or(schema);
        let order: Order = (schemas.iter().map(resolve).collect(), count);
        if let Some(known) = self.known.borrow().get(&order) {
            if !self.can_afford(known.iter().map(size).sum()) {
                return Vec::new();
            }
            return known.clone();
        }
        if self.depth.get() >= MAX_DEPTH || !self.can_afford(1) {
            return Vec::new();
        }
        // A schema that needs a value of itself gets none, and must take another branch.
        self.known.borrow_mut().insert(order.clone(), Vec::new());
        self.depth.set(self.depth.get() + 1);
        let values = self.search(schemas, count);
        self.depth.set(self.depth.get() - 1);
        self.known.borrow_mut().insert(order, values.clone());
        values
    }

    fn search(&self, schemas: &[Node<'a>], count: usize) -> Vec<Value> {
        let variants = variants(self.resolver, schemas).unwrap_or_default();
        let smallest = variants
            .iter()
            .flat_map(|variant| self.of_types(variant, Types::ALL, count + 1));
        // In a `oneOf` the smallest object may fit every branch, and one more property settles it.
        let with_one_more = variants.iter().flat_map(|variant| {
            let names = variant.property_names().take(MAX_PROPERTIES_TRIED);
            names.filter_map(|name| self.object_holding(variant, name, None))
        });
        let mut seen = FxHashSet::default();
        smallest
            .chain(with_one_more)
            .take(count + MAX_REFUSED)
            .filter(|value| self.accepts(schemas, value) != Some(false))
            .filter(|value| seen.insert(value.clone()))
            .take(count)
            .collect()
    }

    /// For each alternative, an object with every property that it declares.
    pub fn filled(&self, schemas: &[Node<'a>]) -> Vec<Value> {
        let variants = variants(self.resolver, schemas).unwrap_or_default();
        let mut objects = Vec::new();
        for variant in variants.iter().take(MAX_VARIANTS_FILLED) {
            let names = variant.property_names().map(str::to_owned).collect();
            objects.extend(self.object(variant, names, None));
        }
        objects
    }

    /// Values of the variant that follow the recipe. They are not checked.
    pub fn make(&self, variant: &Variant<'a>, recipe: &Recipe) -> Vec<Value> {
        let made = match recipe {
            Recipe::Value(value) => Some(value.clone()),
            Recipe::OfTypes(types) => return self.of_types(variant, *types, 3).collect(),
            Recipe::Properties(names) => self.object(variant, names.clone(), None),
            Recipe::Holding(step, value) => self.holding(variant, step, value.as_ref()),
            Recipe::PropertyCount(count) => self.object_of_size(variant, *count),
            Recipe::Length(length) => self.array(variant, *length, None),
            Recipe::RepeatedItem => self.array(variant, variant.lengths().min.max(2), None),
        };
        made.into_iter().collect()
    }

    pub fn make_each(
        &self,
        variant: &Variant<'a>,
        recipes: &[Recipe],
    ) -> impl Iterator<Item = Value> {
        recipes.iter().flat_map(|recipe| self.make(variant, recipe))
    }

    /// A value of `owner` that holds `value` at `step`.
    pub fn wrap(&self, owner: &Variant<'a>, step: &Step, value: Value) -> Option<Value> {
        self.holding(owner, step, Some(&value))
    }

    fn holding(&self, variant: &Variant<'a>, step: &Step, value: Option<&Value>) -> Option<Value> {
        match *step {
            Step::Property(ref name) => self.object_holding(variant, name, value),
            Step::Item(index) => {
                let length = variant.lengths().min.max(index as u64 + 1);
                self.array(variant, length, value.map(|value| (index, value)))
            }
            Step::Same => value.cloned(),
            Step::Content => value.map(|value| Value::String(value.to_string())),
        }
    }

    /// About `count` values of each wanted type, made only when they are asked for.
    fn of_types<'s>(
        &'s self,
        variant: &'s Variant<'a>,
        wanted: Types,
        count: usize,
    ) -> Box<dyn Iterator<Item = Value> + 's> {
        let types = variant.intended_types().and(wanted);
        if let Some(mut values) = variant.enumeration() {
            values.retain(|value| types.meets(Types::of(value)));
            return Box::new(values.into_iter());
        }
        let sampled = SAMPLED_TYPES.into_iter().filter(move |it| types.meets(*it));
        Box::new(sampled.flat_map(move |one_type| match one_type {
            Types::STRING => sample_texts(variant, count),
            Types::NUMBER => sample_numbers(variant, types, count),
            Types::BOOLEAN => vec![Value::Bool(true), Value::Bool(false)],
            Types::OBJECT => Vec::from_iter(self.object_of_size(variant, 0)),
            Types::ARRAY => Vec::from_iter(self.array(variant, variant.lengths().min, None)),
            _ => vec![Value::Null],
        }))
    }

    /// The fewest properties that satisfy the variant, with `wanted` among them.
    fn needed_names(&self, variant: &Variant<'a>, wanted: Option<&str>) -> Option<Vec<String>> {
        let mut formulas = Vec::new();
        for demand in variant.demands(self.resolver) {
            let schema = demand.node.parent().and_then(Node::parent);
            if !schema.is_some_and(|it| self.validator.may_be_absent(it, demand.node.text())) {
                formulas.push(demand.formula);
            }
        }
        formulas.extend(variant.conditional_demands(self.resolver));
        formulas.extend(wanted.map(Formula::Has));
        match presence::solve(formulas) {
            Solution::Found(names) => Some(names.into_iter().map(str::to_owned).collect()),
            Solution::Impossible | Solution::TooHard => None,
        }
    }

    fn object_holding(
        &self,
        variant: &Variant<'a>,
        name: &str,
        value: Option<&Value>,
    ) -> Option<Value> {
        let names = self.needed_names(variant, Some(name))?;
        self.object(variant, names, value.map(|value| (name, value)))
    }

    /// An object with at least `count` properties.
    fn object_of_size(&self, variant: &Variant<'a>, count: u64) -> Option<Value> {
        let names = padded(variant, self.needed_names(variant, None)?, count)?;
        self.object(variant, names, None)
    }

    /// An object with these properties, one of which may have a given value.
    fn object(
        &self,
        variant: &Variant<'a>,
        names: Vec<String>,
        given: Option<(&str, &Value)>,
    ) -> Option<Value> {
        let fewest = variant.counts("minProperties", "maxProperties").min;
        let mut members = Map::new();
        for name in padded(variant, names, fewest)? {
            let value = match given {
                Some((given_name, value)) if given_name == name => value.clone(),
                _ => self.member(variant, &name)?,
            };
            members.insert(name, value);
        }
        Some(Value::Object(members))
    }

    /// A value for a property, which suits the conditions on it too if it can.
    pub fn member(&self, variant: &Variant<'a>, name: &str) -> Option<Value> {
        let schemas = variant.property_schemas(name);
        if let Some(tag) = self.own_tag(variant, name).map(Value::from)
            && self.accepts(&schemas, &tag) == Some(true)
        {
            return Some(tag);
        }
        if let Some(&conditional) = variant.conditional_declarations(name).first()
            && let Some(value) = self
                .values(&[&schemas[..], &[conditional]].concat(), 1)
                .pop()
        {
            return Some(value);
        }
        self.values(&schemas, 1).pop()
    }

    /// What selects the variant, if it has a discriminator on the property. A validator takes any
    /// string there, but a peer does not.
    fn own_tag(&self, variant: &Variant<'a>, property: &str) -> Option<&'a str> {
        let mut discriminators = variant.keywords("discriminator");
        let discriminator = discriminators.find(|&it| tag_property(it) == property)?;
        let innermost = *variant.branches.last().or(variant.parts.first())?;
        let schema = self.resolver.resolve(innermost)?;
        let selects_it = |&entry: &Node<'a>| {
            let mapped = self.resolver.mapped_schema(entry);
            mapped.and_then(|it| self.resolver.resolve(it)) == Some(schema)
        };
        let named = match discriminator.each("mapping").find(selects_it) {
            Some(entry) => entry,
            None if is_named(schema) => schema,
            None => return None,
        };
        Some(named.key()).filter(|tag| !tag.is_empty())
    }

    /// An array of this length, one item of which may have a given value.
    fn array(
        &self,
        variant: &Variant<'a>,
        length: u64,
        given: Option<(usize, &Value)>,
    ) -> Option<Value> {
        if length > MAX_ITEMS {
            return None;
        }
        let is_unique = variant.has_unique_items();
        let pool_size = if is_unique {
            length.min(MAX_UNIQUE_ITEMS) as usize + 1
        } else {
            1
        };
        let tuple_length = variant.tuple_length();
        let mut items = Vec::new();
        // The values to pick from. All items after the tuple share one pool.
        let mut pool = Vec::new();
        for index in 0..length as usize {
            if let Some((given_index, value)) = given
                && given_index == index
            {
                items.push(value.clone());
                continue;
            }
            if index <= tuple_length || pool.is_empty() {
                let mut schemas = variant.item_schemas(index);
                if index == 0 {
                    schemas.extend(variant.keywords("contains"));
                }
                pool = self.values(&schemas, pool_size);
            }
            let is_used = |item| items.contains(item) || given.is_some_and(|(_, it)| it == item);
            let item = pool.iter().find(|item| !is_unique || !is_used(item))?;
            if !self.can_afford(size(item)) {
                return None;
            }
            items.push(item.clone());
        }
        Some(Value::Array(items))
    }
}

/// The number of nodes in a value.
fn size(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(size).sum::<usize>(),
        Value::Object(members) => 1 + members.values().map(size).sum::<usize>(),
        _ => 1,
    }
}

/// Adds names, declared ones first, until there are `count`.
fn padded(variant: &Variant, mut names: Vec<String>, count: u64) -> Option<Vec<String>> {
    if count > MAX_PROPERTIES {
        return None;
    }
    while (names.len() as u64) < count {
        let is_usable = |name: &str| {
            !names.iter().any(|taken| taken == name)
                && !forbids_everything(&variant.property_schemas(name))
        };
        let name = match variant.property_names().find(|name| is_usable(name)) {
            Some(declared) => declared.to_owned(),
            None => variant.fresh_name(is_usable)?,
        };
        names.push(name);
    }
    Some(names)
}

fn sample_texts(variant: &Variant, count: usize) -> Vec<Value> {
    let allowed = variant.texts();
    let of_format = variant.formats().flat_map(formats::samples);
    let mut texts: Vec<String> = of_format.map(|&sample| sample.to_owned()).collect();
    if allowed == TextSet::default() {
        texts.extend((0..count).map(plain_text));
    } else {
        // `count` includes a spare value, and a search is too dear for that.
        for _ in 0..count.saturating_sub(1).max(1) {
            let mut taken = Vec::new();
            if !texts.is_empty() {
                let literals = Pattern::literals(texts.iter().map(String::as_str));
                taken.push(TextSet::matching(literals));
            }
            texts.extend(allowed.sample(&taken));
        }
    }
    // Where the pattern is beyond an automaton, the author's own example may still fit.
    let examples = variant.keywords("example").filter_map(Node::as_str);
    texts.extend(examples.map(str::to_owned));
    texts.into_iter().map(Value::String).collect()
}

/// `a` to `z`, then `a26`, `a27` and so on.
fn plain_text(number: usize) -> String {
    match ('a'..='z').nth(number) {
        Some(letter) => letter.to_string(),
        None => format!("a{number}"),
    }
}

fn sample_numbers(variant: &Variant, types: Types, count: usize) -> Vec<Value> {
    let mut allowed = variant.numbers();
    let mut numbers = allowed.outside(&[]);
    numbers.retain(|number| {
        if number.is_integer() {
            types.meets(Types::INTEGER)
        } else {
            types.meets(Types::FRACTION)
        }
    });
    while numbers.len() < count
        && let Some(highest) = numbers.iter().max()
    {
        allowed.at_least(highest.clone(), true);
        match allowed.outside(&[]).into_iter().next() {
            Some(next) => numbers.push(next),
            None => break,
        }
    }
    // Beside a branch for integers, only a fraction fits the branch for numbers alone.
    let fraction = numbers.iter().skip(count).find(|it| !it.is_integer());
    let chosen = numbers.iter().take(count).chain(fraction);
    chosen.map(keywords::number_value).collect()
}
