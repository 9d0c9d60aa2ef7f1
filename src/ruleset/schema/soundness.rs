//! Tells whether a schema can be applied at all, and keeps what was learnt of schemas.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ruleset::documents::NodeId;
use crate::ruleset::regex::{GaveUp, Regex};
use crate::ruleset::value::{Value, pointer_keys};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Dialect {
    /// Also the schemas of OpenAPI 2 and 3.0.
    Draft4,
    Draft7,
    Draft2019,
    Draft2020,
}

impl Dialect {
    /// Takes a `$schema` or the `dialect` option.
    pub fn named(name: &str) -> Dialect {
        if name.contains("draft4") || name.contains("draft-04") {
            Dialect::Draft4
        } else if name.contains("2019-09") {
            Dialect::Draft2019
        } else if name.contains("2020-12") {
            Dialect::Draft2020
        } else {
            Dialect::Draft7
        }
    }
}

#[derive(Clone)]
pub enum Soundness {
    Sound,
    /// It has this `$ref`, which names nothing inside it.
    Unlinked(String),
    /// The schema with the wrong keyword, and what is wrong.
    Invalid(NodeId, String),
}

/// Serves the schemas of one snapshot or of one ruleset.
#[derive(Default)]
pub struct Cache {
    regexes: RefCell<FxHashMap<String, Rc<Result<Regex, String>>>>,
    /// Only for parts whose soundness does not depend on the schema around them.
    soundness: RefCell<FxHashMap<NodeId, Soundness>>,
}

const TYPES: [&str; 7] = [
    "null", "boolean", "integer", "number", "string", "array", "object",
];

impl Cache {
    pub fn regex(&self, source: &str) -> Rc<Result<Regex, String>> {
        let mut regexes = self.regexes.borrow_mut();
        let compile = || Rc::new(Regex::new(source, "u"));
        regexes
            .entry(source.to_owned())
            .or_insert_with(compile)
            .clone()
    }

    pub fn matches(&self, source: &str, text: &str) -> Result<bool, GaveUp> {
        match &*self.regex(source) {
            Ok(regex) => regex.is_match(text),
            Err(reason) => Err(GaveUp(reason.clone())),
        }
    }

    pub fn soundness(&self, root: Value, dialect: Dialect) -> Soundness {
        self.soundness_of_part(root, root, dialect)
    }

    fn soundness_of_part(&self, schema: Value, root: Value, dialect: Dialect) -> Soundness {
        let Value::Map(node, view) = schema else {
            return Soundness::Sound;
        };
        if let Some(known) = self.soundness.borrow().get(&node.into()) {
            return known.clone();
        }
        let mut soundness = Soundness::Sound;
        // A reference that is left in a resolved document starts at that document's root.
        if let Value::Text(reference) = schema.get("$ref")
            && (view.is_resolved() || !target(root, reference).is_defined())
        {
            soundness = Soundness::Unlinked(reference.to_owned());
        }
        for (keyword, value) in schema.members() {
            if let Some(reason) = self.fault(keyword, value, dialect) {
                soundness = Soundness::Invalid(node.into(), reason);
            }
            for part in subschemas(keyword, value) {
                match (&soundness, self.soundness_of_part(part, root, dialect)) {
                    (Soundness::Invalid(..), _) | (_, Soundness::Sound) => {}
                    (_, worse) => soundness = worse,
                }
            }
        }
        if view.is_resolved() {
            self.soundness
                .borrow_mut()
                .insert(node.into(), soundness.clone());
        }
        soundness
    }

    fn fault(&self, keyword: &str, value: Value, dialect: Dialect) -> Option<String> {
        let is_type = |name: Value| name.as_text().is_some_and(|name| TYPES.contains(&name));
        let is_schema = value.is_map() || value.is_of_type("boolean");
        let (holds, expected) = match keyword {
            "pattern" => match value {
                Value::Text(source) => return self.regex(source).as_ref().as_ref().err().cloned(),
                _ => (false, "a string"),
            },
            "type" if value.is_list() => (value.items().all(is_type), "a list of JSON types"),
            "type" => (is_type(value), "a JSON type"),
            "required" | "enum" | "allOf" | "anyOf" | "oneOf" => (value.is_list(), "a list"),
            "properties" | "patternProperties" => (value.is_map(), "a mapping"),
            "not" | "additionalProperties" => (is_schema, "a schema"),
            "items" => (is_schema || value.is_list(), "a schema"),
            "exclusiveMinimum" | "exclusiveMaximum" if dialect == Dialect::Draft4 => return None,
            "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" | "multipleOf"
            | "minLength" | "maxLength" | "minItems" | "maxItems" | "minProperties"
            | "maxProperties" => (value.is_of_type("number"), "a number"),
            _ => return None,
        };
        if holds {
            return None;
        }
        Some(format!("`{keyword}` must be {expected}"))
    }
}

fn subschemas<'a>(keyword: &str, value: Value<'a>) -> Vec<Value<'a>> {
    match keyword {
        "properties" | "patternProperties" | "definitions" | "$defs" | "dependencies"
        | "dependentSchemas" | "allOf" | "anyOf" | "oneOf" | "prefixItems" => {
            value.entries().map(|(_, schema)| schema).collect()
        }
        "items" if value.is_list() => value.items().collect(),
        "items"
        | "additionalItems"
        | "contains"
        | "additionalProperties"
        | "propertyNames"
        | "not"
        | "if"
        | "then"
        | "else"
        | "unevaluatedItems"
        | "unevaluatedProperties" => {
            vec![value]
        }
        _ => Vec::new(),
    }
}

/// What a `$ref` names inside the schema `root`.
pub fn target<'a>(root: Value<'a>, reference: &str) -> Value<'a> {
    let Value::Map(node, view) = root else {
        return Value::Undefined;
    };
    let local = reference
        .strip_prefix(node.text_of("$id"))
        .unwrap_or(reference);
    if let Some(keys) = local.strip_prefix('#').and_then(pointer_keys) {
        return keys.iter().fold(root, |value, key| value.get(key));
    }
    let named = node.descendants().find(|schema| {
        schema.text_of("$id") == reference
            || reference.strip_prefix('#') == Some(schema.text_of("$anchor"))
    });
    named.map_or(Value::Undefined, |schema| Value::of(schema, view))
}
