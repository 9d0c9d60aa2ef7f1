//! The keywords for objects.

use serde_json::{Map, Value};

use super::violation::{Checked, Violation, check_size, within};
use super::{MAX_STEPS, Validator};
use crate::json_schema::keywords;
use crate::syntax::tree::Node;
use crate::values::Purpose;

/// The key with which an example says that it leaves properties out.
const ELLIPSIS: &str = "...";

impl<'a> Validator<'_, 'a> {
    /// `members` are those of `object`.
    pub(super) fn check_object(
        &self,
        schema: Node<'a>,
        members: &Map<String, Value>,
        object: &Value,
    ) -> Checked<'a> {
        let is_excerpt = self.purpose == Purpose::Example && members.contains_key(ELLIPSIS);
        if !is_excerpt {
            self.check_required(schema, members)?;
        }
        let bounds = ["minProperties", "maxProperties"];
        check_size(schema, members.len(), bounds, "properties")?;
        for (name, member) in members {
            if is_excerpt && name == ELLIPSIS {
                continue;
            }
            within(name, self.check_member(schema, object, name, member))?;
            self.check_dependents(schema, object, name)?;
        }
        Ok(())
    }

    fn check_required(&self, schema: Node<'a>, members: &Map<String, Value>) -> Checked<'a> {
        for entry in schema.each("required") {
            let name = entry.text();
            if !members.contains_key(name) && !self.may_be_absent(schema, name) {
                return Err(Violation::new(entry, format!("the property `{name}`")));
            }
        }
        Ok(())
    }

    fn check_member(
        &self,
        schema: Node<'a>,
        object: &Value,
        name: &str,
        member: &Value,
    ) -> Checked<'a> {
        let declared = keywords::declared_schemas(schema, name);
        if declared.is_empty()
            && let Some(others) = schema.get("additionalProperties")
        {
            self.check_undeclared(others, name, member)?;
        } else if let Some(others) = self.modern(schema, "unevaluatedProperties")
            && !self.evaluates(schema, object, name, 0)
        {
            self.check_undeclared(others, name, member)?;
        }
        for member_schema in declared {
            match member_schema {
                Some(member_schema) => self.check(member_schema, member)?,
                None => self.doubt()?,
            }
        }
        match self.modern(schema, "propertyNames") {
            Some(names) => self.check(names, &name.into()),
            None => Ok(()),
        }
    }

    fn check_undeclared(&self, others: Node<'a>, name: &str, member: &Value) -> Checked<'a> {
        if others.as_bool() == Some(false) {
            return Err(Violation::new(others, format!("no property `{name}`")));
        }
        self.check(others, member)
    }

    /// What the presence of the property `name` asks of the rest of the object.
    fn check_dependents(&self, schema: Node<'a>, object: &Value, name: &str) -> Checked<'a> {
        if let Some(dependents) = self.modern(schema, "dependentRequired") {
            for needed in dependents.each(name) {
                if object.get(needed.text()).is_none() {
                    let expected = format!("the property `{}` beside `{name}`", needed.text());
                    return Err(Violation::new(needed, expected));
                }
            }
        }
        if let Some(dependents) = self.modern(schema, "dependentSchemas")
            && let Some(dependent) = dependents.get(name)
        {
            self.check(dependent, object)?;
        }
        Ok(())
    }

    /// Whether a required property is excused by a flag such as `readOnly`.
    pub fn may_be_absent(&self, schema: Node<'a>, name: &str) -> bool {
        let is_flagged =
            |property: Node| self.optional_flags.iter().any(|flag| property.flag(flag));
        if self.purpose == Purpose::Witness {
            return keywords::property(schema, name).is_some_and(is_flagged);
        }
        // Some tools also see a flag behind a reference, or in another part of an `allOf`.
        let all_of = schema.parent().filter(|list| list.key() == "allOf");
        let siblings = all_of.into_iter().flat_map(Node::children);
        let parts = schema.each("allOf").chain(siblings).chain([schema]);
        parts
            .filter_map(|part| keywords::property(self.resolver.resolve(part)?, name))
            .any(|property| {
                is_flagged(property) || self.resolver.resolve(property).is_some_and(is_flagged)
            })
    }

    /// Whether the schema, or one that it applies to the same object, has a say on the property.
    fn evaluates(&self, schema: Node<'a>, object: &Value, name: &str, depth: usize) -> bool {
        self.steps.set(self.steps.get() + 1);
        let is_within_limits = depth < 32 && self.steps.get() < MAX_STEPS;
        let (Some(schema), true) = (self.resolver.resolve(schema), is_within_limits) else {
            return self.doubt().is_ok();
        };
        let applied = self.applied_in_place(schema, object);
        !keywords::declared_schemas(schema, name).is_empty()
            || schema.get("additionalProperties").is_some()
            || depth > 0 && schema.get("unevaluatedProperties").is_some()
            || applied.into_iter().any(|inner| {
                self.evaluates(inner, object, name, depth + 1)
                    && self.holds(inner, object) != Some(false)
            })
    }
}
