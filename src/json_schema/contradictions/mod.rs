//! Finds keywords that rule each other out, so that no value of some type can fit the schema.
//!
//! Each check looks at two schemas that a value must both fit: a schema and itself, or two that
//! come from different parts of an `allOf`. A clash within one part is found in that part, so it
//! is not found again in everything that inherits it.

mod sizes;

use super::family::applier_of;
use super::keywords::{self, Types, count};
use super::resolver::Resolver;
use super::validator::Validator;
use crate::syntax::tree::Node;
use crate::values::{NumberSet, Purpose};

/// Beyond this many pairs of schemas an `allOf` is not searched.
const MOST_PAIRS: usize = 10_000;

pub struct Contradiction<'a> {
    /// Both are keywords, or entries of their lists.
    pub place: Node<'a>,
    pub other: Node<'a>,
    pub message: String,
}

fn clash<'a>(place: Node<'a>, other: Node<'a>, message: String) -> Option<Contradiction<'a>> {
    Some(Contradiction {
        place,
        other,
        message,
    })
}

/// The first contradiction that arises in this very schema.
pub fn find<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Contradiction<'a>> {
    // Many schemas give only a type.
    let may_clash = |keyword: Node| !matches!(keyword.key(), "type" | "description");
    if !schema.children().any(may_clash) {
        return None;
    }
    crossed_bounds(schema, schema)
        .or_else(|| forbidden_requirement(resolver, schema, schema))
        .or_else(|| misnamed_requirement(resolver, schema))
        .or_else(|| sizes::find(resolver, schema))
        .or_else(|| requires_itself(resolver, schema))
        .or_else(|| negated_itself(resolver, schema))
        .or_else(|| branch_of_other_type(resolver, schema))
        .or_else(|| contains_other_type(resolver, schema))
        .or_else(|| among_parts(resolver, schema))
}

fn among_parts<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Contradiction<'a>> {
    if schema.get("allOf").is_none() && schema.get("$ref").is_none() {
        return None;
    }
    let mut earlier = vec![schema];
    let mut pairs = 0;
    for part in resolver
        .target(schema)
        .into_iter()
        .chain(schema.each("allOf"))
    {
        // What an earlier part has too was checked with that part.
        let mut conjuncts = resolver.conjuncts(part).schemas;
        if conjuncts.contains(&schema) {
            let message = "the schema includes itself, so validation would never end";
            return clash(part, schema, message.to_owned());
        }
        conjuncts.retain(|conjunct| !earlier.contains(conjunct));
        pairs += earlier.len() * conjuncts.len();
        if pairs > MOST_PAIRS {
            return None;
        }
        for &one in &earlier {
            for &other in &conjuncts {
                let found = between(resolver, other, one)
                    .or_else(|| between_properties(resolver, other, one));
                if let Some(found) = found {
                    return Some(placed_within(schema, found));
                }
            }
        }
        earlier.extend(conjuncts);
    }
    None
}

/// The fault lies with the schema that joins the two, not with a definition that it refers to.
fn placed_within<'a>(schema: Node<'a>, mut found: Contradiction<'a>) -> Contradiction<'a> {
    if schema.contains(found.other) && !schema.contains(found.place) {
        std::mem::swap(&mut found.place, &mut found.other);
    } else if !schema.contains(found.place) {
        found.place = schema.get("allOf").unwrap_or(schema);
    }
    found
}

fn between<'a>(resolver: &Resolver<'a>, a: Node<'a>, b: Node<'a>) -> Option<Contradiction<'a>> {
    disjoint_types(a, b)
        .or_else(|| disjoint_values(resolver, a, b))
        .or_else(|| rejected_values(resolver, a, b))
        .or_else(|| rejected_values(resolver, b, a))
        .or_else(|| crossed_bounds(a, b))
        .or_else(|| crossed_bounds(b, a))
        .or_else(|| forbidden_requirement(resolver, a, b))
        .or_else(|| forbidden_requirement(resolver, b, a))
        .or_else(|| forbidden_property(a, b))
        .or_else(|| forbidden_property(b, a))
}

/// `allOf` adds to what a part says of a property; it does not override it.
fn between_properties<'a>(
    resolver: &Resolver<'a>,
    a: Node<'a>,
    b: Node<'a>,
) -> Option<Contradiction<'a>> {
    b.get("properties")?;
    a.each("properties").find_map(|property| {
        let name = property.key();
        let twin = keywords::property(b, name)?;
        let found = between(
            resolver,
            resolver.resolve(property)?,
            resolver.resolve(twin)?,
        )?;
        let message = format!("`{name}` is defined twice, and {}", found.message);
        clash(property, twin, message)
    })
}

fn disjoint_types<'a>(a: Node<'a>, b: Node<'a>) -> Option<Contradiction<'a>> {
    let (one, other) = (a.get("type")?, b.get("type")?);
    let (types, other_types) = (Types::declared(one), Types::declared(other));
    if types.meets(other_types) {
        return None;
    }
    let (types, other_types) = (types.described(), other_types.described());
    let message = format!("no value is both of type {types} and of type {other_types}");
    clash(one, other, message)
}

fn disjoint_values<'a>(
    resolver: &Resolver<'a>,
    a: Node<'a>,
    b: Node<'a>,
) -> Option<Contradiction<'a>> {
    let listing = |schema| resolver.keyword(schema, "const").or(schema.get("enum"));
    let values = |listing: Node<'a>| match listing.key() {
        "const" => vec![keywords::canonical(&listing.to_json())],
        _ => Vec::from_iter(
            listing
                .children()
                .map(|value| keywords::canonical(&value.to_json())),
        ),
    };
    let (one, other) = (listing(a)?, listing(b)?);
    let allowed: rustc_hash::FxHashSet<_> = values(other).into_iter().collect();
    if values(one).iter().any(|value| allowed.contains(value)) {
        return None;
    }
    let message = "the two lists of allowed values have none in common";
    clash(one, other, message.to_owned())
}

/// An enumeration whose every value `judging` rejects.
fn rejected_values<'a>(
    resolver: &Resolver<'a>,
    listing: Node<'a>,
    judging: Node<'a>,
) -> Option<Contradiction<'a>> {
    const MOST_VALUES: usize = 1000;
    let values = listing.get("enum")?;
    // The parts of `judging` are held against the values one by one.
    let has_parts = judging.get("allOf").is_some() || judging.get("$ref").is_some();
    if has_parts || values.children().nth(MOST_VALUES).is_some() {
        return None;
    }
    let validator = Validator::new(resolver, Purpose::Example, &["readOnly", "writeOnly"]);
    let mut first = None;
    for value in values.children() {
        let violation = validator.violation(judging, &value.to_json())?;
        first.get_or_insert(violation);
    }
    let violation = first?;
    let expected = violation.expected;
    let message = format!("no value in `enum` fits the other part, which expects {expected}");
    clash(values, violation.keyword, message)
}

fn contains_other_type<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Contradiction<'a>> {
    let wanted = resolver.keyword(schema, "contains")?;
    if schema.get("prefixItems").is_some() || count(schema, "minContains") == Some(0) {
        return None;
    }
    let items = schema.get("items")?;
    let found = disjoint_types(resolver.resolve(wanted)?, resolver.resolve(items)?)?;
    let message = format!("no item can fit `contains`: {}", found.message);
    clash(wanted, items, message)
}

/// The lower bounds of `low` against the upper bounds of `high`.
fn crossed_bounds<'a>(low: Node<'a>, high: Node<'a>) -> Option<Contradiction<'a>> {
    for (min_key, max_key) in [
        ("minLength", "maxLength"),
        ("minItems", "maxItems"),
        ("minProperties", "maxProperties"),
        ("minContains", "maxContains"),
    ] {
        if let Some(max) = count(high, max_key)
            && let Some(min) = count(low, min_key)
            && min > max
        {
            let message = format!("`{min_key}` {min} is above `{max_key}` {max}");
            return clash(low.get(min_key)?, high.get(max_key)?, message);
        }
    }
    crossed_numbers(low, high)
}

fn crossed_numbers<'a>(low: Node<'a>, high: Node<'a>) -> Option<Contradiction<'a>> {
    let min = low.get("minimum").or(low.get("exclusiveMinimum"))?;
    let max = high.get("maximum").or(high.get("exclusiveMaximum"))?;
    let has_step = low.get("multipleOf").is_some() || high.get("multipleOf").is_some();
    // Nearly all bounds are whole numbers well apart, which spares the exact arithmetic.
    if let (Ok(min), Ok(max)) = (min.text().parse::<i128>(), max.text().parse::<i128>())
        && min.saturating_add(1) < max
        && !has_step
    {
        return None;
    }
    let mut numbers = NumberSet::default();
    keywords::constrain_numbers(low, &mut numbers);
    keywords::constrain_numbers(high, &mut numbers);
    let is_integer = [low, high]
        .iter()
        .any(|schema| schema.text_of("type") == "integer");
    if is_integer {
        numbers.multiple_of(1.into());
    }
    if !numbers.outside(&[]).is_empty() {
        return None;
    }
    let noun = match (has_step, is_integer) {
        (true, _) => "multiple that `multipleOf` allows",
        (false, true) => "integer",
        (false, false) => "number",
    };
    let (lower, upper) = (stated(min), stated(max));
    clash(
        min,
        max,
        format!("no {noun} meets both {lower} and {upper}"),
    )
}

fn stated(keyword: Node) -> String {
    let flag = match keyword.key() {
        "minimum" => "exclusiveMinimum",
        "maximum" => "exclusiveMaximum",
        _ => "",
    };
    let is_exclusive = keyword.parent().is_some_and(|schema| schema.flag(flag));
    let remark = if is_exclusive { " (exclusive)" } else { "" };
    format!("`{}` {}{remark}", keyword.key(), keyword.text())
}

/// A property that `asking` requires and `closed` does not allow.
fn forbidden_requirement<'a>(
    resolver: &Resolver<'a>,
    asking: Node<'a>,
    closed: Node<'a>,
) -> Option<Contradiction<'a>> {
    let is_false = |keyword: &Node| keyword.as_bool() == Some(false);
    let closing = closed.get("additionalProperties").filter(is_false);
    // Only in JSON Schema proper can the schema of a property be `false`.
    if closing.is_none() && !resolver.draft_at(closed).is_json_schema() {
        return None;
    }
    for entry in asking.each("required") {
        let name = entry.text();
        let forbidding = match keywords::property(closed, name) {
            Some(property) => Some(property).filter(is_false),
            None if keywords::declared_schemas(closed, name).is_empty() => closing,
            None => None,
        };
        if let Some(forbidding) = forbidding {
            let message = match forbidding.key() {
                "additionalProperties" => format!(
                    "`{name}` is required, but `additionalProperties: false` allows only the \
                     properties beside it"
                ),
                _ => format!("`{name}` is required, but its schema is `false`"),
            };
            return clash(entry, forbidding, message);
        }
    }
    None
}

fn misnamed_requirement<'a>(
    resolver: &Resolver<'a>,
    schema: Node<'a>,
) -> Option<Contradiction<'a>> {
    let names = resolver.keyword(schema, "propertyNames")?;
    let validator = Validator::new(resolver, Purpose::Example, &[]);
    let is_rejected = |entry: &Node| validator.violation(names, &entry.text().into()).is_some();
    let entry = schema.each("required").find(is_rejected)?;
    let name = entry.text();
    let message = format!("`{name}` is required, but `propertyNames` does not allow it");
    clash(entry, names, message)
}

/// A property that `adding` defines, which a `closed` part of the same `allOf` does not know.
fn forbidden_property<'a>(adding: Node<'a>, closed: Node<'a>) -> Option<Contradiction<'a>> {
    let closing = closed.get("additionalProperties")?;
    if closing.as_bool() != Some(false) {
        return None;
    }
    let is_unknown = |added: &Node| keywords::declared_schemas(closed, added.key()).is_empty();
    let property = adding.each("properties").find(is_unknown)?;
    let message = format!(
        "`{}` can never be present, since another part has `additionalProperties: false`",
        property.key()
    );
    clash(property, closing, message)
}

/// An object that must hold another of its kind never ends.
fn requires_itself<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Contradiction<'a>> {
    if schema.text_of("type") != "object" || keywords::is_nullable(schema) {
        return None;
    }
    for entry in schema.each("required") {
        if let Some(property) = keywords::property(schema, entry.text())
            && resolver.resolve(property) == Some(schema)
            && !keywords::is_nullable(property)
        {
            let message = format!(
                "the schema requires itself as `{}`, without end",
                entry.text()
            );
            return clash(entry, property, message);
        }
    }
    None
}

/// A `not` that holds only what the schema itself asks for.
fn negated_itself<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Contradiction<'a>> {
    let negation = schema.get("not")?;
    let negated = resolver.resolve(negation)?;
    let is_implied = |keyword: Node| match (keyword.key(), schema.get(keyword.key())) {
        ("required", Some(own)) => keyword
            .children()
            .all(|name| own.children().any(|other| other.text() == name.text())),
        ("enum", Some(own)) => own.children().all(|value| {
            let value = value.to_json();
            keyword
                .children()
                .any(|it| keywords::node_equals(it, &value))
        }),
        ("type" | "const", Some(own)) => own.to_json() == keyword.to_json(),
        _ => false,
    };
    let mut constraints = negated
        .children()
        .filter(|keyword| !keywords::is_annotation(keyword.key()));
    // An empty `not` is the way to write a schema that is meant to allow nothing.
    let first = constraints.next()?;
    if !is_implied(first) || !constraints.all(is_implied) {
        return None;
    }
    let message = format!("`not` rules out what `{}` asks for", first.key());
    clash(negation, schema.get(first.key())?, message)
}

fn branch_of_other_type<'a>(
    resolver: &Resolver<'a>,
    schema: Node<'a>,
) -> Option<Contradiction<'a>> {
    let own = schema.get("type")?;
    for branch in schema.each("oneOf").chain(schema.each("anyOf")) {
        if let Some(definition) = resolver.resolve(branch)
            && let Some(found) = disjoint_types(definition, schema)
        {
            let message = format!("this branch never applies: {}", found.message);
            return clash(branch, own, message);
        }
    }
    None
}

/// Whether the schema stands where being impossible, or naming the unknown, may be the point.
pub fn is_condition(schema: Node) -> bool {
    std::iter::successors(Some(schema), |&inner| applier_of(inner))
        .any(|outer| matches!(outer.key(), "not" | "if") && applier_of(outer).is_some())
}
