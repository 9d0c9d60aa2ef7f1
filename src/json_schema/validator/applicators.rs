//! The keywords that apply further schemas to the same value.

use serde_json::Value;

use super::Validator;
use super::instance::Instance;
use super::violation::{Checked, Violation};
use crate::json_schema::pointer;
use crate::syntax::tree::Node;
use crate::values::Purpose;

impl<'a> Validator<'_, 'a> {
    pub(super) fn check_applicators(
        &self,
        schema: Node<'a>,
        instance: &mut Instance,
    ) -> Checked<'a> {
        self.check_references(schema, instance)?;
        for part in schema.each("allOf") {
            self.apply(part, instance)?;
        }
        let picked = self.pick_by_discriminator(schema, instance.value)?;
        for key in ["anyOf", "oneOf"] {
            match (schema.get(key), picked) {
                (Some(_), Some(branch)) => self.apply(branch, instance)?,
                (Some(choice), None) => self.check_choice(schema, choice, instance)?,
                (None, _) => {}
            }
        }
        if let Some(negated) = schema.get("not")
            && self.holds(negated, instance.value) == Some(true)
        {
            let expected = "a value that `not` does not rule out";
            return Err(Violation::new(negated, expected));
        }
        self.check_conditional(schema, instance)
    }

    fn check_references(&self, schema: Node<'a>, instance: &mut Instance) -> Checked<'a> {
        if self.resolver.link(schema).is_some() {
            self.apply_target(self.resolver.target(schema), instance)?;
        }
        for key in ["$dynamicRef", "$recursiveRef"] {
            if let Some(reference) = self.resolver.keyword(schema, key) {
                let scope: Vec<Node> = self.active.borrow().iter().map(|step| step.0).collect();
                let mut target = self.resolver.dynamic_target(reference, scope);
                if target.is_none() && self.purpose == Purpose::Example {
                    target = meant_in_pasted_schema(reference);
                }
                self.apply_target(target, instance)?;
            }
        }
        Ok(())
    }

    fn apply_target(&self, target: Option<Node<'a>>, instance: &mut Instance) -> Checked<'a> {
        match target {
            Some(target) => self.apply(target, instance),
            None => self.skip(instance),
        }
    }

    fn check_choice(
        &self,
        schema: Node<'a>,
        choice: Node<'a>,
        instance: &mut Instance,
    ) -> Checked<'a> {
        // A discriminator picks one branch, however many of them the value happens to fit.
        let is_picked = self.purpose == Purpose::Example && schema.get("discriminator").is_some();
        let is_exclusive = choice.key() == "oneOf" && !is_picked;
        let mut fits = 0;
        let mut may_fit = false;
        for branch in choice.children() {
            match self.try_on(branch, instance) {
                Some(true) => fits += 1,
                Some(false) => {}
                None => may_fit = true,
            }
            if is_exclusive && fits > 1 {
                let expected = "a value that fits only one of the alternatives";
                return Err(Violation::new(choice, expected));
            }
            // Further branches could only evaluate more.
            if !is_exclusive && fits > 0 && !instance.is_tracked() {
                break;
            }
        }
        if fits == 0 && !may_fit {
            return Err(self.explain_choice(choice, instance.value));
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

    fn check_conditional(&self, schema: Node<'a>, instance: &mut Instance) -> Checked<'a> {
        let Some(condition) = self.resolver.keyword(schema, "if") else {
            return Ok(());
        };
        let branch = match self.try_on(condition, instance) {
            Some(true) => schema.get("then"),
            Some(false) => schema.get("else"),
            None => return self.skip(instance),
        };
        match branch {
            Some(branch) => self.apply(branch, instance),
            None => Ok(()),
        }
    }
}

/// A schema that was pasted into a document with its `$schema`, but has no `$id`, means its
/// pointers from its own root. The lint reports them; the example is still held to what they mean.
fn meant_in_pasted_schema(reference: Node) -> Option<Node> {
    let pasted = reference
        .ancestors()
        .find(|outer| outer.get("$schema").is_some())?;
    pointer::descend(pasted, reference.text().strip_prefix('#')?)
}
