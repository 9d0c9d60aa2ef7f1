//! Reads the keywords of one Schema Object the same way for validating and for comparing.

use serde_json::Value;

use crate::syntax::tree::{Kind, Node};
use crate::values::{Flavour, Number, NumberSet, Pattern, TextSet, number};

/// A set of JSON types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Types(u8);

impl Types {
    pub const NONE: Types = Types(0);
    pub const NULL: Types = Types(1);
    pub const BOOLEAN: Types = Types(2);
    pub const INTEGER: Types = Types(4);
    pub const FRACTION: Types = Types(8);
    pub const NUMBER: Types = Types(12);
    pub const STRING: Types = Types(16);
    pub const ARRAY: Types = Types(32);
    pub const OBJECT: Types = Types(64);
    pub const ALL: Types = Types(127);
    const NAMES: [(&str, Types); 7] = [
        ("object", Types::OBJECT),
        ("array", Types::ARRAY),
        ("string", Types::STRING),
        ("number", Types::NUMBER),
        ("integer", Types::INTEGER),
        ("boolean", Types::BOOLEAN),
        ("null", Types::NULL),
    ];

    /// The value of a `type` keyword. A name that is no type restricts nothing.
    pub fn declared(keyword: Node) -> Types {
        let named = |node: Node| {
            Types::NAMES
                .iter()
                .find(|(name, _)| *name == node.text())
                .map_or(Types::ALL, |(_, types)| *types)
        };
        if keyword.is_list() {
            keyword.children().map(named).fold(Types::NONE, Types::or)
        } else {
            named(keyword)
        }
    }

    pub fn of(value: &Value) -> Types {
        match value {
            Value::Null => Types::NULL,
            Value::Bool(_) => Types::BOOLEAN,
            Value::Number(_) if number_of(value).is_some_and(|number| number.is_integer()) => {
                Types::INTEGER
            }
            Value::Number(_) => Types::FRACTION,
            Value::String(_) => Types::STRING,
            Value::Array(_) => Types::ARRAY,
            Value::Object(_) => Types::OBJECT,
        }
    }

    /// Like [`Self::of`], without making a JSON value unless the node is a number.
    pub fn of_node(node: Node) -> Types {
        match node.kind() {
            Kind::Null => Types::NULL,
            Kind::Bool => Types::BOOLEAN,
            Kind::Number => Types::of(&node.to_json()),
            Kind::String => Types::STRING,
            Kind::List => Types::ARRAY,
            Kind::Map => Types::OBJECT,
        }
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Types::NAMES.into_iter().map(|(name, _)| name)
    }

    pub fn or(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }

    pub fn and(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }

    pub fn without(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }

    pub fn meets(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    /// "string or null".
    pub fn described(self) -> String {
        let mut rest = self;
        let mut names = Vec::new();
        for (name, types) in Types::NAMES {
            if rest.and(types) == types {
                names.push(name);
                rest = rest.without(types);
            }
        }
        match self {
            Types::ALL => "any type".to_owned(),
            Types::NONE => "nothing".to_owned(),
            _ => names.join(" or "),
        }
    }
}

pub fn is_nullable(schema: Node) -> bool {
    schema.flag("nullable") || schema.flag("x-nullable")
}

pub fn number_of(value: &Value) -> Option<Number> {
    number::parse(value.as_number()?.as_str())
}

pub fn number_value(number: &Number) -> Value {
    number::show(number)
        .parse()
        .map_or(Value::Null, Value::Number)
}

/// The value of a keyword such as `maxLength`, which may also be written `2.0`.
#[inline]
pub fn count(schema: Node, key: &str) -> Option<u64> {
    let keyword = schema.get(key)?;
    if keyword.kind() != Kind::Number {
        return None;
    }
    match keyword.text().parse() {
        Ok(count) => Some(count),
        Err(_) => Some(keyword.text().parse::<f64>().ok()? as u64),
    }
}

/// The value of a keyword such as `maximum`.
pub fn number(schema: Node, key: &str) -> Option<Number> {
    let keyword = schema.get(key)?;
    if keyword.kind() != Kind::Number {
        return None;
    }
    number_of(&keyword.to_json())
}

/// Narrows `set` by the keywords that constrain numbers.
pub fn constrain_numbers(schema: Node, set: &mut NumberSet) {
    // Up to draft 4 the exclusive keywords are flags on the bounds; later they are bounds.
    if let Some(min) = number(schema, "minimum") {
        set.at_least(min, schema.flag("exclusiveMinimum"));
    }
    if let Some(max) = number(schema, "maximum") {
        set.at_most(max, schema.flag("exclusiveMaximum"));
    }
    if let Some(min) = number(schema, "exclusiveMinimum") {
        set.at_least(min, true);
    }
    if let Some(max) = number(schema, "exclusiveMaximum") {
        set.at_most(max, true);
    }
    if let Some(step) = number(schema, "multipleOf") {
        set.multiple_of(step);
    }
    let (min, max) = match schema.text_of("format") {
        "int32" => (i32::MIN.into(), i32::MAX.into()),
        "int64" => (i64::MIN, i64::MAX),
        _ => return,
    };
    set.at_least(min.into(), false);
    set.at_most(max.into(), false);
}

/// Narrows `set` by the keywords that constrain strings, `format` aside.
pub fn constrain_text(schema: Node, set: &mut TextSet) {
    set.limit_length(count(schema, "minLength"), count(schema, "maxLength"));
    if let Some(pattern) = schema.get("pattern") {
        set.patterns
            .push(Pattern::new(pattern.text(), Flavour::Ecma));
    }
}

/// Equality as JSON Schema has it: `1.0` is `1`.
pub fn equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(x), Value::Number(y)) => {
            x == y || number_of(a).is_some_and(|number| Some(number) == number_of(b))
        }
        (Value::Array(x), Value::Array(y)) => {
            x.len() == y.len() && x.iter().zip(y).all(|(x, y)| equal(x, y))
        }
        (Value::Object(x), Value::Object(y)) => {
            x.len() == y.len()
                && x.iter()
                    .all(|(key, x)| y.get(key).is_some_and(|y| equal(x, y)))
        }
        _ => a == b,
    }
}

/// The value with each number in one spelling, so that values that are [`equal`] are identical.
pub fn canonical(value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(canonical).collect(),
        Value::Object(members) => members
            .iter()
            .map(|(name, member)| (name.as_str(), canonical(member)))
            .collect(),
        _ => match number_of(value) {
            Some(number) => number_value(&number),
            None => value.clone(),
        },
    }
}

pub fn node_equals(node: Node, value: &Value) -> bool {
    match value {
        Value::String(text) => node.as_str() == Some(text),
        _ => equal(&node.to_json(), value),
    }
}

/// The schemas of the first items, and the schema of the rest.
pub fn item_schemas(schema: Node) -> (Option<Node>, Option<Node>) {
    match schema.get("items") {
        Some(tuple) if tuple.is_list() => (Some(tuple), schema.get("additionalItems")),
        rest => (schema.get("prefixItems"), rest),
    }
}

/// The schemas that `properties` and `patternProperties` give a name. `None` stands for a
/// pattern that cannot be run.
pub fn declared_schemas<'a>(schema: Node<'a>, name: &str) -> Vec<Option<Node<'a>>> {
    let mut declared = Vec::new();
    if let Some(property) = property(schema, name) {
        declared.push(Some(property));
    }
    for entry in schema.each("patternProperties") {
        match Pattern::new(entry.key(), Flavour::Ecma).matches(name) {
            Some(true) => declared.push(Some(entry)),
            Some(false) => {}
            None => declared.push(None),
        }
    }
    declared
}

/// The entry of `properties` with this name.
pub fn property<'a>(schema: Node<'a>, name: &str) -> Option<Node<'a>> {
    schema.get("properties")?.get(name)
}

/// A key that describes without constraining.
pub fn is_annotation(key: &str) -> bool {
    key.starts_with("x-")
        || matches!(
            key,
            "description"
                | "summary"
                | "title"
                | "example"
                | "examples"
                | "externalDocs"
                | "deprecated"
                | "$comment"
        )
}
