//! Applies a schema to a value, keyword by keyword in the order in which Spectral does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::keywords::{self, Fault};
use super::soundness::{Cache, Dialect, target};
use crate::diagnostic::list;
use crate::ruleset::complaint::{Complaint, Complaints};
use crate::ruleset::regex::GaveUp;
use crate::ruleset::value::{Key, Value};

const MAX_STEPS: usize = 2_000_000;
const MAX_DEPTH: usize = 1000;

pub struct Validator<'a, 'c> {
    /// Otherwise a schema is left at its first violation.
    pub wants_all_errors: bool,
    /// A required property may be absent if its schema has this flag, such as `readOnly`.
    pub optional_flag: Option<&'static str>,
    root: Value<'a>,
    dialect: Dialect,
    cache: &'c Cache,
    path: Vec<Key<'a>>,
    violations: Vec<Violation>,
    /// The children that a keyword has looked at, for `unevaluatedProperties`.
    evaluated: Vec<Key<'a>>,
    steps: usize,
    depth: usize,
}

struct Violation {
    keyword: &'static str,
    complaint: Complaint,
}

/// Why the rest of a schema is not applied.
enum Halt {
    Violated,
    GaveUp(GaveUp),
}

impl From<GaveUp> for Halt {
    fn from(gave_up: GaveUp) -> Self {
        Halt::GaveUp(gave_up)
    }
}

type Progress = Result<(), Halt>;

impl<'a, 'c> Validator<'a, 'c> {
    pub fn new(root: Value<'a>, dialect: Dialect, cache: &'c Cache) -> Self {
        Validator {
            wants_all_errors: false,
            optional_flag: None,
            root,
            dialect,
            cache,
            path: Vec::new(),
            violations: Vec::new(),
            evaluated: Vec::new(),
            steps: 0,
            depth: 0,
        }
    }

    pub fn validate(mut self, value: Value<'a>) -> Complaints {
        self.holds(self.root, value)?;
        drop_enums_with_faulty_siblings(&mut self.violations);
        Ok(self
            .violations
            .into_iter()
            .map(|found| found.complaint)
            .collect())
    }

    /// Leaves the violations behind.
    fn holds(&mut self, schema: Value<'a>, value: Value<'a>) -> Result<bool, GaveUp> {
        self.steps += 1;
        if self.steps > MAX_STEPS || self.depth > MAX_DEPTH {
            return Err(GaveUp(
                "applying the schema takes too many steps".to_owned(),
            ));
        }
        let known_violations = self.violations.len();
        let known_evaluated = self.evaluated.len();
        self.depth += 1;
        let progress = self.apply_keywords(schema, value);
        self.depth -= 1;
        if let Err(Halt::GaveUp(gave_up)) = progress {
            return Err(gave_up);
        }
        if self.violations.len() == known_violations {
            return Ok(true);
        }
        self.evaluated.truncate(known_evaluated);
        if self.wants_all_errors {
            self.reword(schema.get("errorMessage"), known_violations);
        }
        Ok(false)
    }

    /// Leaves no violation behind.
    fn holds_quietly(&mut self, schema: Value<'a>, value: Value<'a>) -> Result<bool, GaveUp> {
        let known = self.violations.len();
        let holds = self.holds(schema, value);
        self.violations.truncate(known);
        holds
    }

    fn after_violation(&self) -> Progress {
        if self.wants_all_errors {
            Ok(())
        } else {
            Err(Halt::Violated)
        }
    }

    fn apply(&mut self, schema: Value<'a>, value: Value<'a>) -> Progress {
        if !schema.is_defined() || self.holds(schema, value)? {
            return Ok(());
        }
        self.after_violation()
    }

    fn apply_to_child(&mut self, schema: Value<'a>, key: Key<'a>, child: Value<'a>) -> Progress {
        if !schema.is_defined() {
            return Ok(());
        }
        self.evaluated.push(key);
        let known_evaluated = self.evaluated.len();
        self.path.push(key);
        let progress = self.apply(schema, child);
        self.path.pop();
        self.evaluated.truncate(known_evaluated);
        progress
    }

    fn violate(&mut self, keyword: &'static str, predicate: impl AsRef<str>) -> Progress {
        let mut complaint = Complaint::that_it(predicate);
        complaint.path = self.path.iter().map(Key::to_string).collect();
        self.violations.push(Violation { keyword, complaint });
        self.after_violation()
    }

    fn report(&mut self, fault: Option<Fault>) -> Progress {
        match fault {
            Some((keyword, predicate)) => self.violate(keyword, predicate),
            None => Ok(()),
        }
    }

    /// `errorMessage` is one text for the whole schema, or texts by keyword and by property.
    fn reword(&mut self, messages: Value, first: usize) {
        let depth = self.path.len();
        for Violation { keyword, complaint } in &mut self.violations[first..] {
            let specific = match complaint.path.get(depth) {
                Some(child) => messages.get("properties").get(child),
                None => messages.get(keyword),
            };
            let general = messages.as_text().or(messages.get("_").as_text());
            let (message, length) = match (specific.as_text(), general) {
                _ if *keyword == "errorMessage" => continue,
                (Some(specific), _) => (specific, depth + 1),
                (None, Some(general)) => (general, depth),
                (None, None) => continue,
            };
            *keyword = "errorMessage";
            complaint.message = message.to_owned();
            complaint.path.truncate(length);
        }
    }

    fn keyword_since(&self, dialect: Dialect, schema: Value<'a>, keyword: &str) -> Value<'a> {
        if self.dialect >= dialect {
            schema.get(keyword)
        } else {
            Value::Undefined
        }
    }

    fn apply_keywords(&mut self, schema: Value<'a>, value: Value<'a>) -> Progress {
        if matches!(schema, Value::Bool(false)) {
            return self.violate("false", "is not allowed");
        }
        let first_evaluated = self.evaluated.len();
        self.report(keywords::check_type(schema, value, self.dialect))?;
        if let Value::Text(reference) = schema.get("$ref") {
            self.apply(target(self.root, reference), value)?;
        }
        self.report(keywords::check_listed(schema, value))?;
        self.apply_combinations(schema, value)?;
        match value {
            Value::Number(number) => self.report(keywords::check_number(schema, number))?,
            Value::Text(text) => self.report(keywords::check_text(schema, text, self.cache)?)?,
            Value::List(..) => self.apply_to_list(schema, value)?,
            Value::Map(..) => self.apply_to_mapping(schema, value)?,
            _ => {}
        }
        self.apply_to_unevaluated(schema, value, first_evaluated)
    }

    fn apply_combinations(&mut self, schema: Value<'a>, value: Value<'a>) -> Progress {
        if schema.has("not") && self.holds_quietly(schema.get("not"), value)? {
            self.violate("not", "fits a schema that it must not fit")?;
        }
        for keyword in ["anyOf", "oneOf"] {
            if schema.has(keyword) {
                self.apply_choice(keyword, schema.get(keyword), value)?;
            }
        }
        for part in schema.get("allOf").items() {
            self.apply(part, value)?;
        }
        if schema.has("if") {
            let is_met = self.holds_quietly(schema.get("if"), value)?;
            let branch = if is_met { "then" } else { "else" };
            let known = self.violations.len();
            self.apply(schema.get(branch), value)?;
            if self.violations.len() > known {
                self.violate("if", format!("does not fit the schema under `{branch}`"))?;
            }
        }
        Ok(())
    }

    fn apply_choice(
        &mut self,
        keyword: &'static str,
        branches: Value<'a>,
        value: Value<'a>,
    ) -> Progress {
        let known = self.violations.len();
        let mut fitting = 0;
        for branch in branches.items() {
            fitting += usize::from(self.holds(branch, value)?);
        }
        let of_branches = self.violations.split_off(known);
        if fitting == 1 || fitting > 1 && keyword == "anyOf" {
            return Ok(());
        }
        // What the branches say of the value itself goes into one message.
        let mut reasons = Vec::new();
        for violation in of_branches {
            if violation.complaint.path.len() == self.path.len() {
                reasons.push(violation.complaint.predicate().to_owned());
            } else if violation.keyword != "enum" {
                self.violations.push(violation);
            }
        }
        reasons.truncate(5);
        match reasons.as_slice() {
            _ if fitting > 1 => self.violate(keyword, "fits more than one alternative of `oneOf`"),
            [] => self.violate(keyword, format!("fits no alternative of `{keyword}`")),
            _ => self.violate(keyword, reasons.join(", or ")),
        }
    }

    fn apply_to_list(&mut self, schema: Value<'a>, value: Value<'a>) -> Progress {
        let limits = ["minItems", "maxItems"];
        self.report(keywords::check_size(schema, limits, "items", || {
            value.count()
        }))?;
        let (leading, rest) = match schema.get("items") {
            leading @ Value::List(..) => (leading, schema.get("additionalItems")),
            rest => (
                self.keyword_since(Dialect::Draft2020, schema, "prefixItems"),
                rest,
            ),
        };
        let mut leading = leading.items();
        for (key, item) in value.entries() {
            self.apply_to_child(leading.next().unwrap_or(rest), key, item)?;
        }
        if schema.has("contains") {
            self.apply_contains(schema, value)?;
        }
        if schema.get("uniqueItems").is_true()
            && let Some(position) = value.first_repeated_item()
        {
            self.violate(
                "uniqueItems",
                format!("repeats an item, at position {position}"),
            )?;
        }
        Ok(())
    }

    fn apply_contains(&mut self, schema: Value<'a>, value: Value<'a>) -> Progress {
        let known = self.violations.len();
        let known_evaluated = self.evaluated.len();
        let mut fitting = 0.0;
        for (key, item) in value.entries() {
            self.path.push(key);
            fitting += f64::from(self.holds(schema.get("contains"), item)?);
            self.path.pop();
        }
        self.evaluated.truncate(known_evaluated);
        let limit = |keyword| {
            self.keyword_since(Dialect::Draft2019, schema, keyword)
                .as_number()
        };
        let allowed =
            limit("minContains").unwrap_or(1.0)..=limit("maxContains").unwrap_or(f64::MAX);
        if allowed.contains(&fitting) || !self.wants_all_errors {
            self.violations.truncate(known);
        }
        if allowed.contains(&fitting) {
            return Ok(());
        }
        self.violate(
            "contains",
            format!("has {fitting} items that fit `contains`"),
        )
    }

    fn apply_to_mapping(&mut self, schema: Value<'a>, value: Value<'a>) -> Progress {
        let limits = ["minProperties", "maxProperties"];
        self.report(keywords::check_size(schema, limits, "properties", || {
            value.count()
        }))?;
        self.require(schema.get("required"), schema, value)?;
        if schema.has("propertyNames") {
            for (name, _) in value.members() {
                if !self.holds_quietly(schema.get("propertyNames"), Value::Text(name))? {
                    self.violate(
                        "propertyNames",
                        format!("has `{name}`, which is no valid name"),
                    )?;
                }
            }
        }
        self.apply_to_undeclared(schema, value)?;

        let dependencies = [
            schema.get("dependencies"),
            self.keyword_since(Dialect::Draft2019, schema, "dependentRequired"),
            self.keyword_since(Dialect::Draft2019, schema, "dependentSchemas"),
        ];
        for (name, dependency) in dependencies.into_iter().flat_map(Value::members) {
            match dependency {
                _ if !value.has(name) => {}
                Value::List(..) => self.require(dependency, schema, value)?,
                _ => self.apply(dependency, value)?,
            }
        }
        for (name, property) in schema.get("properties").members() {
            if value.has(name) {
                self.apply_to_child(property, Key::Name(name), value.get(name))?;
            }
        }
        for (pattern, property) in schema.get("patternProperties").members() {
            for (name, member) in value.members() {
                if self.cache.matches(pattern, name)? {
                    self.apply_to_child(property, Key::Name(name), member)?;
                }
            }
        }
        Ok(())
    }

    fn require(&mut self, names: Value<'a>, schema: Value<'a>, value: Value<'a>) -> Progress {
        let mut missing = Vec::new();
        for name in names.items().map(Value::to_text) {
            let is_optional = |flag| schema.get("properties").get(&name).get(flag).is_true();
            if !value.has(&name) && !self.optional_flag.is_some_and(is_optional) {
                missing.push(name);
            }
        }
        if missing.is_empty() {
            return Ok(());
        }
        self.violate("required", format!("needs {}", list(missing)))
    }

    fn apply_to_undeclared(&mut self, schema: Value<'a>, value: Value<'a>) -> Progress {
        if !schema.has("additionalProperties") {
            return Ok(());
        }
        for (name, member) in value.members() {
            let mut is_declared = schema.get("properties").has(name);
            for (pattern, _) in schema.get("patternProperties").members() {
                is_declared |= self.cache.matches(pattern, name)?;
            }
            if !is_declared {
                self.apply_to_other("additionalProperties", schema, Key::Name(name), member)?;
            }
        }
        Ok(())
    }

    /// Takes what was evaluated from `first_evaluated` on, which is by this schema and its parts.
    fn apply_to_unevaluated(
        &mut self,
        schema: Value<'a>,
        value: Value<'a>,
        first_evaluated: usize,
    ) -> Progress {
        let keyword = if value.is_list() {
            "unevaluatedItems"
        } else {
            "unevaluatedProperties"
        };
        if !self
            .keyword_since(Dialect::Draft2019, schema, keyword)
            .is_defined()
        {
            return Ok(());
        }
        for (key, child) in value.entries() {
            if !self.evaluated[first_evaluated..].contains(&key) {
                self.apply_to_other(keyword, schema, key, child)?;
            }
        }
        Ok(())
    }

    /// A child that is not allowed at all is the fault of its parent.
    fn apply_to_other(
        &mut self,
        keyword: &'static str,
        schema: Value<'a>,
        key: Key<'a>,
        child: Value<'a>,
    ) -> Progress {
        match schema.get(keyword) {
            Value::Bool(false) => self.violate(keyword, format!("must not have `{key}`")),
            other => self.apply_to_child(other, key, child),
        }
    }
}

/// Spectral leaves out a value that is not in its `enum` if a value beside it is wrong too.
fn drop_enums_with_faulty_siblings(violations: &mut Vec<Violation>) {
    let mut faulty_children: FxHashMap<Vec<String>, FxHashSet<String>> = FxHashMap::default();
    for violation in violations.iter() {
        if let Some((key, parent)) = violation.complaint.path.split_last() {
            faulty_children
                .entry(parent.to_vec())
                .or_default()
                .insert(key.clone());
        }
    }
    violations.retain(|violation| {
        let ("enum", Some((key, parent))) =
            (violation.keyword, violation.complaint.path.split_last())
        else {
            return true;
        };
        match faulty_children.get_mut(parent) {
            Some(siblings) if siblings.len() > 1 => !siblings.remove(key),
            _ => true,
        }
    });
}
