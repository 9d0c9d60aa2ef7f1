//! Validates JSON against a Schema Object.

use std::cell::{Cell, RefCell};

use serde_json::{Map, Value};

use super::formats;
use super::keywords::{self, Types, count};
use super::resolver::Resolver;
use crate::diagnostic::{abbreviate, list};
use crate::syntax::tree::Node;
use crate::values::{NumberSet, Purpose, TextSet};

const MAX_DEPTH: usize = 1000;
const MAX_STEPS: usize = 500_000;

pub struct Violation<'a> {
    /// The keys from the offending value up to the root.
    pub path: Vec<String>,
    pub expected: String,
    pub keyword: Node<'a>,
}

type Verdict<'a> = Result<(), Violation<'a>>;

pub struct Validator<'m, 'a> {
    model: &'m Resolver<'a>,
    purpose: Purpose,
    /// Properties with one of these flags need not be present even if they are required.
    optional_flags: &'m [&'m str],
    steps: Cell<usize>,
    /// The schemas being applied, each with the address of its value. To meet one again is to go in a circle.
    active: RefCell<Vec<(Node<'a>, usize)>>,
    in_doubt: Cell<bool>,
}

fn expect<'a>(holds: bool, keyword: Node<'a>, expected: impl FnOnce() -> String) -> Verdict<'a> {
    if holds {
        Ok(())
    } else {
        Err(Violation {
            path: Vec::new(),
            expected: expected(),
            keyword,
        })
    }
}

fn within<'a>(key: impl ToString, verdict: Verdict<'a>) -> Verdict<'a> {
    verdict.map_err(|mut violation| {
        violation.path.push(key.to_string());
        violation
    })
}

/// Checks a size against a pair of keywords such as `minItems` and `maxItems`.
fn sized<'a>(schema: Node<'a>, size: usize, [min, max]: [&str; 2], noun: &str) -> Verdict<'a> {
    let at = |key| schema.get(key).unwrap_or(schema);
    expect(
        count(schema, min).is_none_or(|min| size as u64 >= min),
        at(min),
        || format!("at least {} {noun}", schema.text_of(min)),
    )?;
    expect(
        count(schema, max).is_none_or(|max| size as u64 <= max),
        at(max),
        || format!("at most {} {noun}", schema.text_of(max)),
    )
}

impl<'m, 'a> Validator<'m, 'a> {
    pub fn new(model: &'m Resolver<'a>, purpose: Purpose, optional_flags: &'m [&'m str]) -> Self {
        Validator {
            model,
            purpose,
            optional_flags,
            steps: Cell::new(0),
            active: RefCell::default(),
            in_doubt: Cell::new(false),
        }
    }

    /// `None` when the answer hangs on something that could not be checked.
    pub fn accepts(&self, schemas: &[Node<'a>], value: &Value) -> Option<bool> {
        self.steps.set(0);
        self.in_doubt.set(false);
        let accepted = schemas
            .iter()
            .all(|&schema| self.check(schema, value).is_ok());
        (!self.in_doubt.get()).then_some(accepted)
    }

    pub fn violation(&self, schema: Node<'a>, value: &Value) -> Option<Violation<'a>> {
        self.steps.set(0);
        self.check(schema, value).err()
    }

    fn doubt(&self) -> Verdict<'a> {
        self.in_doubt.set(true);
        Ok(())
    }

    /// `None` in case of doubt, which must not be turned into a rejection by `not` or `oneOf`.
    fn holds(&self, schema: Node<'a>, value: &Value) -> Option<bool> {
        let before = self.in_doubt.replace(false);
        let accepted = self.check(schema, value).is_ok();
        let in_doubt = self.in_doubt.get();
        self.in_doubt.set(before || in_doubt && accepted);
        (!in_doubt || !accepted).then_some(accepted)
    }

    fn check(&self, schema: Node<'a>, value: &Value) -> Verdict<'a> {
        self.steps.set(self.steps.get() + 1);
        let address = std::ptr::from_ref(value).addr();
        let may_enter = |schema: &Node<'a>| {
            let active = self.active.borrow();
            let is_circle = active
                .iter()
                .rev()
                .take_while(|(_, other)| *other == address)
                .any(|(outer, _)| outer == schema);
            self.steps.get() < MAX_STEPS && active.len() < MAX_DEPTH && !is_circle
        };
        let Some(schema) = self.model.resolve(schema).filter(may_enter) else {
            return self.doubt();
        };
        let is_excused = match value {
            Value::Null => keywords::is_nullable(schema),
            Value::String(text) => matches!(text.trim(), "..." | "…"),
            _ => false,
        };
        if is_excused && self.purpose == Purpose::Example {
            return Ok(());
        }
        expect(schema.as_bool() != Some(false), schema, || {
            "no value here".to_owned()
        })?;
        self.active.borrow_mut().push((schema, address));
        let verdict = self
            .check_value(schema, value)
            .and_then(|()| self.check_applicators(schema, value));
        self.active.borrow_mut().pop();
        verdict
    }

    fn check_value(&self, schema: Node<'a>, value: &Value) -> Verdict<'a> {
        if let Some(keyword) = schema.get("type") {
            let types = Types::declared(keyword).or(if schema.flag("nullable") {
                Types::NULL
            } else {
                Types::NONE
            });
            expect(types.meets(Types::of(value)), keyword, || {
                format!("a value of type {}", types.described())
            })?;
        }
        if let Some(values) = schema.get("enum").filter(|values| values.is_list()) {
            let is_listed = values
                .children()
                .any(|listed| keywords::node_equals(listed, value));
            expect(is_listed, values, || {
                format!("one of {}", list(values.children().map(Node::text)))
            })?;
        }
        if let Some(constant) = self.modern(schema, "const") {
            expect(keywords::node_equals(constant, value), constant, || {
                format!("`{}`", abbreviate(&constant.to_json().to_string(), 80))
            })?;
        }
        match value {
            Value::Number(_) => self.check_number(schema, value),
            Value::String(text) => self.check_string(schema, text),
            Value::Array(items) => self.check_array(schema, items),
            Value::Object(members) => self.check_object(schema, members, value),
            _ => Ok(()),
        }
    }

    /// A keyword that only JSON Schema 2020-12 has.
    fn modern(&self, schema: Node<'a>, key: &str) -> Option<Node<'a>> {
        schema
            .get(key)
            .filter(|_| self.model.draft(schema.file).is_json_schema())
    }

    fn check_number(&self, schema: Node<'a>, value: &Value) -> Verdict<'a> {
        let Some(number) = keywords::number_of(value) else {
            return self.doubt();
        };
        let mut set = NumberSet::default();
        keywords::constrain_numbers(schema, &mut set);
        // Validators that divide in binary floating point disagree on which numbers are multiples of 0.1.
        if set
            .step
            .as_ref()
            .is_some_and(|step| !(step * crate::values::Number::from(1024)).is_integer())
            && number != 0
            && set.contains(&number)
        {
            self.doubt()?;
        }
        expect(set.contains(&number), schema, || {
            let keys = [
                "minimum",
                "exclusiveMinimum",
                "maximum",
                "exclusiveMaximum",
                "multipleOf",
                "format",
            ];
            let stated: Vec<String> = keys
                .iter()
                .filter_map(|key| Some(format!("{key} {}", schema.get(key)?.text())))
                .collect();
            format!("a number with {}", stated.join(", "))
        })
    }

    fn check_string(&self, schema: Node<'a>, text: &str) -> Verdict<'a> {
        sized(
            schema,
            text.chars().count(),
            ["minLength", "maxLength"],
            "characters",
        )?;
        let mut set = TextSet::default();
        keywords::constrain_text(schema, &mut set);
        for pattern in set.patterns {
            // Some engines let `$` match before a final line feed.
            let Some(matches) = pattern.matches(text).filter(|_| !text.ends_with('\n')) else {
                return self.doubt();
            };
            let expected = || format!("text that matches `{}`", abbreviate(pattern.source(), 100));
            expect(matches, schema.get("pattern").unwrap_or(schema), expected)?;
        }
        let Some(format) = schema.get("format") else {
            return Ok(());
        };
        expect(
            formats::conforms(format.text(), text) != Some(false),
            format,
            || format!("text in the format `{}`", format.text()),
        )
    }

    fn check_array(&self, schema: Node<'a>, items: &[Value]) -> Verdict<'a> {
        sized(schema, items.len(), ["minItems", "maxItems"], "items")?;
        if let Some(unique) = schema
            .get("uniqueItems")
            .filter(|unique| unique.as_bool() == Some(true))
        {
            let mut seen = rustc_hash::FxHashSet::default();
            let is_new = |item: &Value| {
                seen.insert(
                    keywords::number_of(item)
                        .map_or_else(|| item.clone(), |n| keywords::number_value(&n)),
                )
            };
            expect(items.iter().all(is_new), unique, || {
                "items that differ from each other".to_owned()
            })?;
        }
        let (first, rest) = keywords::item_schemas(schema);
        let schemas = first
            .into_iter()
            .flat_map(Node::children)
            .chain(rest.into_iter().cycle());
        items
            .iter()
            .zip(schemas)
            .enumerate()
            .try_for_each(|(index, (item, schema))| within(index, self.check(schema, item)))?;
        if let Some(contains) = self.modern(schema, "contains") {
            let found: Option<Vec<bool>> = items
                .iter()
                .map(|item| self.holds(contains, item))
                .collect();
            let Some(found) = found.map(|found| found.into_iter().filter(|&holds| holds).count())
            else {
                return Ok(());
            };
            expect(
                found > 0 || schema.get("minContains").is_some(),
                contains,
                || "an item that matches `contains`".to_owned(),
            )?;
            sized(
                schema,
                found,
                ["minContains", "maxContains"],
                "items that match `contains`",
            )?;
        }
        match self
            .modern(schema, "unevaluatedItems")
            .filter(|_| rest.is_none())
        {
            Some(_)
                if ["allOf", "anyOf", "oneOf", "$ref", "if", "contains"]
                    .iter()
                    .any(|key| schema.get(key).is_some()) =>
            {
                self.doubt()
            }
            Some(others) => items
                .iter()
                .skip(first.map_or(0, |first| first.children().count()))
                .try_for_each(|item| self.check(others, item)),
            None => Ok(()),
        }
    }

    fn check_object(
        &self,
        schema: Node<'a>,
        members: &Map<String, Value>,
        value: &Value,
    ) -> Verdict<'a> {
        let is_excerpt = self.purpose == Purpose::Example && members.contains_key("...");
        for name in schema
            .each("required")
            .filter(|name| !members.contains_key(name.text()))
        {
            expect(
                is_excerpt || self.may_be_absent(schema, name.text()),
                name,
                || format!("the property `{}`", name.text()),
            )?;
        }
        sized(
            schema,
            members.len(),
            ["minProperties", "maxProperties"],
            "properties",
        )?;
        for (name, member) in members
            .iter()
            .filter(|(name, _)| !is_excerpt || *name != "...")
        {
            let declared = keywords::declared_schemas(schema, name);
            let unevaluated = || {
                self.modern(schema, "unevaluatedProperties")
                    .filter(|_| !self.evaluates(schema, value, name, 0))
            };
            if let Some(others) = schema
                .get("additionalProperties")
                .filter(|_| declared.is_empty())
                .or_else(unevaluated)
            {
                within(
                    name,
                    expect(others.as_bool() != Some(false), others, || {
                        format!("no property `{name}`")
                    }),
                )?;
                within(name, self.check(others, member))?;
            }
            declared.into_iter().try_for_each(|inner| {
                within(
                    name,
                    inner.map_or_else(|| self.doubt(), |inner| self.check(inner, member)),
                )
            })?;
            if let Some(names) = self.modern(schema, "propertyNames") {
                within(name, self.check(names, &name.as_str().into()))?;
            }
            for needed in self
                .modern(schema, "dependentRequired")
                .into_iter()
                .flat_map(|dependents| dependents.each(name))
            {
                expect(members.contains_key(needed.text()), needed, || {
                    format!("the property `{}` beside `{name}`", needed.text())
                })?;
            }
            if let Some(dependent) = self
                .modern(schema, "dependentSchemas")
                .and_then(|dependents| dependents.get(name))
            {
                self.check(dependent, value)?;
            }
        }
        Ok(())
    }

    pub fn may_be_absent(&self, schema: Node<'a>, name: &str) -> bool {
        let is_flagged =
            |property: Node| self.optional_flags.iter().any(|flag| property.flag(flag));
        let in_schema = |schema: Node<'a>| schema.get("properties")?.get(name);
        match self.purpose {
            Purpose::Witness => in_schema(schema).is_some_and(is_flagged),
            Purpose::Example => {
                let siblings = schema
                    .parent()
                    .filter(|list| list.key() == "allOf")
                    .into_iter()
                    .flat_map(Node::children);
                let related = schema
                    .each("allOf")
                    .chain(siblings)
                    .chain([schema])
                    .filter_map(|part| self.model.resolve(part));
                related
                    .filter_map(in_schema)
                    .flat_map(|property| [Some(property), self.model.resolve(property)])
                    .flatten()
                    .any(is_flagged)
            }
        }
    }

    /// Whether the schema, or one that it applies to the same value, has a say on the property.
    fn evaluates(&self, schema: Node<'a>, value: &Value, name: &str, depth: usize) -> bool {
        self.steps.set(self.steps.get() + 1);
        let Some(schema) = self
            .model
            .resolve(schema)
            .filter(|_| depth < 32 && self.steps.get() < MAX_STEPS)
        else {
            return self.doubt().is_ok();
        };
        let branch = schema.get("if").map(|condition| {
            if self.holds(condition, value) == Some(false) {
                "else"
            } else {
                "then"
            }
        });
        let dependents = schema
            .each("dependentSchemas")
            .filter(|dependent| value.get(dependent.key()).is_some());
        let mut applied = (["allOf", "anyOf", "oneOf"]
            .iter()
            .flat_map(|key| schema.each(key)))
        .chain(
            ["if"]
                .into_iter()
                .chain(branch)
                .filter_map(|key| schema.get(key)),
        )
        .chain(dependents)
        .chain(self.model.target(schema));
        !keywords::declared_schemas(schema, name).is_empty()
            || schema.get("additionalProperties").is_some()
            || depth > 0 && schema.get("unevaluatedProperties").is_some()
            || applied.any(|inner| {
                self.evaluates(inner, value, name, depth + 1)
                    && self.holds(inner, value) != Some(false)
            })
    }

    fn check_applicators(&self, schema: Node<'a>, value: &Value) -> Verdict<'a> {
        if self.model.link(schema).is_some() {
            self.model
                .target(schema)
                .map_or_else(|| self.doubt(), |target| self.check(target, value))?;
        }
        if self.modern(schema, "$dynamicRef").is_some() {
            self.doubt()?;
        }
        schema
            .each("allOf")
            .try_for_each(|part| self.check(part, value))?;
        for choice in ["anyOf", "oneOf"]
            .into_iter()
            .filter_map(|key| schema.get(key))
        {
            let (mut verdicts, mut fits) = (Vec::new(), 0);
            for branch in choice.children() {
                verdicts.push(self.holds(branch, value));
                fits += usize::from(verdicts.last() == Some(&Some(true)));
                if fits > usize::from(choice.key() == "oneOf") {
                    break;
                }
            }
            if verdicts.iter().all(|verdict| *verdict == Some(false)) {
                return self.explain_choice(choice, value);
            }
            // A discriminator picks the branch, however many of them the value happens to fit.
            let is_picked =
                self.purpose == Purpose::Example && schema.get("discriminator").is_some();
            expect(is_picked || fits <= 1, choice, || {
                "a value that fits only one of the alternatives".to_owned()
            })?;
        }
        if let Some(negated) = schema.get("not") {
            expect(self.holds(negated, value) != Some(true), negated, || {
                "a value that `not` does not rule out".to_owned()
            })?;
        }
        let outcome = self
            .modern(schema, "if")
            .and_then(|condition| self.holds(condition, value));
        outcome
            .and_then(|holds| schema.get(if holds { "then" } else { "else" }))
            .map_or(Ok(()), |branch| self.check(branch, value))
    }

    /// The branch that got furthest into the value is most probably the one that was meant.
    fn explain_choice(&self, choice: Node<'a>, value: &Value) -> Verdict<'a> {
        let violations = choice
            .children()
            .filter(|_| self.purpose == Purpose::Example)
            .filter_map(|branch| self.check(branch, value).err());
        match violations
            .max_by_key(|violation| violation.path.len())
            .filter(|deepest| !deepest.path.is_empty())
        {
            Some(deepest) => Err(deepest),
            None => expect(false, choice, || {
                format!(
                    "a value that fits one of the alternatives of `{}`",
                    choice.key()
                )
            }),
        }
    }
}
