//! The keywords that apply further schemas to the same value.

use serde_json::Value;

use super::Validator;
use super::violation::{Checked, Violation};
use crate::syntax::tree::Node;
use crate::values::Purpose;

impl<'a> Validator<'_, 'a> {
    pub(super) fn check_applicators(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        if self.resolver.link(schema).is_some() {
            match self.resolver.target(schema) {
                Some(target) => self.check(target, value)?,
                None => self.doubt()?,
            }
        }
        if self.modern(schema, "$dynamicRef").is_some() {
            self.doubt()?;
        }
        for part in schema.each("allOf") {
            self.check(part, value)?;
        }
        for key in ["anyOf", "oneOf"] {
            if let Some(choice) = schema.get(key) {
                self.check_choice(schema, choice, value)?;
            }
        }
        if let Some(negated) = schema.get("not")
            && self.holds(negated, value) == Some(true)
        {
            let expected = "a value that `not` does not rule out";
            return Err(Violation::new(negated, expected));
        }
        self.check_conditional(schema, value)
    }

    fn check_choice(&self, schema: Node<'a>, choice: Node<'a>, value: &Value) -> Checked<'a> {
        // One fit settles an `anyOf`; a second one settles a `oneOf`.
        let enough = if choice.key() == "oneOf" { 2 } else { 1 };
        let mut fits = 0;
        let mut may_fit = false;
        for branch in choice.children() {
            match self.holds(branch, value) {
                Some(true) => fits += 1,
                Some(false) => {}
                None => may_fit = true,
            }
            if fits == enough {
                break;
            }
        }
        if fits == 0 && !may_fit {
            return Err(self.explain_choice(choice, value));
        }
        // A discriminator picks the branch, however many of them the value happens to fit.
        let is_picked = self.purpose == Purpose::Example && schema.get("discriminator").is_some();
        if fits > 1 && !is_picked {
            let expected = "a value that fits only one of the alternatives";
            return Err(Violation::new(choice, expected));
        }
        Ok(())
    }

    /// The branch that got furthest into the value is most probably the one that was meant.
    fn explain_choice(&self, choice: Node<'a>, value: &Value) -> Violation<'a> {
        if self.purpose == Purpose::Example {
            let deepest = choice
                .children()
                .filter_map(|branch| self.check(branch, value).err())
                .max_by_key(|violation| violation.path.len());
            if let Some(deepest) = deepest
                && !deepest.path.is_empty()
            {
                return deepest;
            }
        }
        let key = choice.key();
        let expected = format!("a value that fits one of the alternatives of `{key}`");
        Violation::new(choice, expected)
    }

    fn check_conditional(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        let Some(condition) = self.modern(schema, "if") else {
            return Ok(());
        };
        let branch = match self.holds(condition, value) {
            Some(true) => schema.get("then"),
            Some(false) => schema.get("else"),
            None => None,
        };
        match branch {
            Some(branch) => self.check(branch, value),
            None => Ok(()),
        }
    }

    /// The schemas that `schema` applies to the very same value, whether it fits them or not.
    pub(super) fn applied_in_place(&self, schema: Node<'a>, value: &Value) -> Vec<Node<'a>> {
        let mut applied = Vec::new();
        for key in ["allOf", "anyOf", "oneOf"] {
            applied.extend(schema.each(key));
        }
        if let Some(condition) = schema.get("if") {
            applied.push(condition);
            applied.extend(match self.holds(condition, value) {
                Some(false) => schema.get("else"),
                _ => schema.get("then"),
            });
        }
        let dependents = schema.each("dependentSchemas");
        applied.extend(dependents.filter(|dependent| value.get(dependent.key()).is_some()));
        applied.extend(self.resolver.target(schema));
        applied
    }
}
