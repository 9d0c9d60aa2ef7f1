//! The keywords for objects.

use serde_json::{Map, Value};

use super::Validator;
use super::instance::Instance;
use super::violation::{Checked, Violation, check_size, within};
use crate::json_schema::keywords;
use crate::syntax::tree::Node;
use crate::values::Purpose;

impl<'a> Validator<'_, 'a> {
    /// `members` are those of the instance.
    pub(super) fn check_object(
        &self,
        schema: Node<'a>,
        members: &Map<String, Value>,
        instance: &mut Instance,
    ) -> Checked<'a> {
        if !members.keys().any(|name| self.is_ellipsis(name)) {
            self.check_required(schema, members)?;
        }
        let bounds = ["minProperties", "maxProperties"];
        check_size(schema, members.len(), bounds, ["property", "properties"])?;
        for (index, (name, member)) in members.iter().enumerate() {
            if self.is_ellipsis(name) {
                continue;
            }
            let declared = keywords::declared_schemas(schema, name);
            if !declared.is_empty() || schema.get("additionalProperties").is_some() {
                instance.mark(index);
            }
            within(name, self.check_member(schema, declared, name, member))?;
            self.check_dependents(schema, name, instance)?;
        }
        Ok(())
    }

    /// With the key `...` an example says that it leaves properties out.
    pub(super) fn is_ellipsis(&self, name: &str) -> bool {
        self.purpose == Purpose::Example && name == "..."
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
        declared: Vec<Option<Node<'a>>>,
        name: &str,
        member: &Value,
    ) -> Checked<'a> {
        if declared.is_empty()
            && let Some(others) = schema.get("additionalProperties")
        {
            self.check_undeclared(others, name, member)?;
        }
        for member_schema in declared {
            match member_schema {
                Some(member_schema) => self.check(member_schema, member)?,
                None => self.doubt()?,
            }
        }
        match self.resolver.keyword(schema, "propertyNames") {
            Some(names) => self.check(names, &name.into()),
            None => Ok(()),
        }
    }

    pub(super) fn check_undeclared(
        &self,
        others: Node<'a>,
        name: &str,
        member: &Value,
    ) -> Checked<'a> {
        if others.as_bool() == Some(false) {
            return Err(Violation::new(others, format!("no property `{name}`")));
        }
        self.check(others, member)
    }

    /// What the presence of the property `name` asks of the rest of the object.
    fn check_dependents(
        &self,
        schema: Node<'a>,
        name: &str,
        instance: &mut Instance,
    ) -> Checked<'a> {
        for key in ["dependentRequired", "dependentSchemas", "dependencies"] {
            let dependents = self.resolver.keyword(schema, key);
            let Some(dependent) = dependents.and_then(|dependents| dependents.get(name)) else {
                continue;
            };
            if !dependent.is_list() {
                self.apply(dependent, instance)?;
                continue;
            }
            for needed in dependent.children() {
                if instance.value.get(needed.text()).is_none() {
                    let expected = format!("the property `{}` beside `{name}`", needed.text());
                    return Err(Violation::new(needed, expected));
                }
            }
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
}
