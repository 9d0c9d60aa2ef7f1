//! Validates a JSON value against a schema, and stops at the first keyword that rejects it.
//!
//! Some questions have no sure answer: a reference leads nowhere, or a pattern cannot be run.
//! The value then passes that keyword, and the validator remembers its *doubt*. So an example is
//! never blamed for what could not be checked, and a witness that rests on a doubt is not used.

mod applicators;
mod arrays;
mod discriminator;
mod instance;
mod objects;
mod scalars;
mod violation;

use std::cell::{Cell, RefCell};

use serde_json::Value;

use self::instance::Instance;
pub use self::violation::Violation;
use self::violation::{Checked, within};
use super::keywords;
use super::resolver::Resolver;
use crate::syntax::tree::Node;
use crate::values::Purpose;

const MAX_DEPTH: usize = 1000;
const MAX_STEPS: usize = 500_000;

pub struct Validator<'m, 'a> {
    resolver: &'m Resolver<'a>,
    purpose: Purpose,
    /// Properties with one of these flags need not be present even if they are required.
    optional_flags: &'m [&'m str],
    steps: Cell<usize>,
    /// The schemas being applied, outermost first, each with the address of its value.
    active: RefCell<Vec<(Node<'a>, usize)>>,
    in_doubt: Cell<bool>,
}

impl<'m, 'a> Validator<'m, 'a> {
    pub fn new(
        resolver: &'m Resolver<'a>,
        purpose: Purpose,
        optional_flags: &'m [&'m str],
    ) -> Self {
        Validator {
            resolver,
            purpose,
            optional_flags,
            steps: Cell::new(0),
            active: RefCell::default(),
            in_doubt: Cell::new(false),
        }
    }

    /// Whether all the schemas accept the value; `None` in case of doubt.
    pub fn accepts(&self, schemas: &[Node<'a>], value: &Value) -> Option<bool> {
        self.steps.set(0);
        self.in_doubt.set(false);
        let is_accepted = schemas
            .iter()
            .all(|&schema| self.check(schema, value).is_ok());
        if self.in_doubt.get() {
            return None;
        }
        Some(is_accepted)
    }

    /// The first reason for which the schema rejects the value.
    pub fn violation(&self, schema: Node<'a>, value: &Value) -> Option<Violation<'a>> {
        self.steps.set(0);
        self.check(schema, value).err()
    }

    /// Lets the value pass, and remembers that this proves nothing.
    fn doubt(&self) -> Checked<'a> {
        self.in_doubt.set(true);
        Ok(())
    }

    /// `None` in case of doubt, which `not` or `oneOf` must not turn into a rejection.
    fn holds(&self, schema: Node<'a>, value: &Value) -> Option<bool> {
        self.try_on(schema, &mut Instance::new(value))
    }

    /// Like [`Self::holds`]. What the schema evaluates counts unless it rejects the value.
    fn try_on(&self, schema: Node<'a>, instance: &mut Instance) -> Option<bool> {
        let was_in_doubt = self.in_doubt.replace(false);
        let mut trial = instance.clone();
        if self.apply(schema, &mut trial).is_err() {
            // A rejection stands, whatever else could not be checked.
            self.in_doubt.set(was_in_doubt);
            return Some(false);
        }
        *instance = trial;
        if self.in_doubt.get() {
            return None;
        }
        self.in_doubt.set(was_in_doubt);
        Some(true)
    }

    /// A schema that cannot be applied may have evaluated anything.
    fn skip(&self, instance: &mut Instance) -> Checked<'a> {
        instance.mark_all();
        self.doubt()
    }

    fn check(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        self.apply(schema, &mut Instance::new(value))
    }

    fn apply(&self, schema: Node<'a>, instance: &mut Instance) -> Checked<'a> {
        self.steps.set(self.steps.get() + 1);
        let address = std::ptr::from_ref(instance.value).addr();
        let Some(schema) = self.skip_references(schema) else {
            return self.skip(instance);
        };
        if !self.may_enter(schema, address) {
            return self.skip(instance);
        }
        if self.purpose == Purpose::Example && is_excused(schema, instance.value) {
            return Ok(());
        }
        if schema.as_bool() == Some(false) {
            return Err(Violation::new(schema, "no value here"));
        }
        self.active.borrow_mut().push((schema, address));
        let checked = match self.unevaluated_keyword(schema, instance.value) {
            Some(others) => self.check_with_unevaluated(schema, others, instance),
            None => self.check_keywords(schema, instance),
        };
        self.active.borrow_mut().pop();
        checked
    }

    /// A dynamic reference depends on every resource on the way, so then none is skipped.
    fn skip_references(&self, schema: Node<'a>) -> Option<Node<'a>> {
        if self.resolver.has_dynamic_anchors()
            && self.resolver.draft_at(schema).reads_beside_reference()
        {
            return Some(schema);
        }
        self.resolver.resolve(schema)
    }

    /// To meet a schema again for the same value is to go in a circle.
    fn may_enter(&self, schema: Node<'a>, address: usize) -> bool {
        let active = self.active.borrow();
        let is_circle = active
            .iter()
            .rev()
            .take_while(|(_, other)| *other == address)
            .any(|(outer, _)| *outer == schema);
        self.steps.get() < MAX_STEPS && active.len() < MAX_DEPTH && !is_circle
    }

    fn check_keywords(&self, schema: Node<'a>, instance: &mut Instance) -> Checked<'a> {
        let value = instance.value;
        self.check_type(schema, value)?;
        self.check_listed_values(schema, value)?;
        match value {
            Value::Number(_) => self.check_number(schema, value)?,
            Value::String(text) => self.check_string(schema, text)?,
            Value::Array(items) => self.check_array(schema, items, instance)?,
            Value::Object(members) => self.check_object(schema, members, instance)?,
            Value::Null | Value::Bool(_) => {}
        }
        self.check_applicators(schema, instance)
    }

    fn unevaluated_keyword(&self, schema: Node<'a>, value: &Value) -> Option<Node<'a>> {
        match value {
            Value::Array(_) => self.resolver.keyword(schema, "unevaluatedItems"),
            Value::Object(_) => self.resolver.keyword(schema, "unevaluatedProperties"),
            _ => None,
        }
    }

    /// `others` judges what the schema leaves over. It does not see what outer schemas evaluated.
    fn check_with_unevaluated(
        &self,
        schema: Node<'a>,
        others: Node<'a>,
        outer: &mut Instance,
    ) -> Checked<'a> {
        let mut own = Instance::tracked(outer.value);
        self.check_keywords(schema, &mut own)?;
        for (key, member) in own.unevaluated() {
            if outer.value.is_array() {
                within(&key, self.check(others, member))?;
            } else if !self.is_ellipsis(&key) {
                within(&key, self.check_undeclared(others, &key, member))?;
            }
        }
        outer.mark_all();
        Ok(())
    }
}

/// An example may leave a part out with `...`, and give `null` wherever `nullable` stands.
fn is_excused(schema: Node, value: &Value) -> bool {
    match value {
        Value::Null => keywords::is_nullable(schema),
        Value::String(text) => matches!(text.trim(), "..." | "…"),
        _ => false,
    }
}
