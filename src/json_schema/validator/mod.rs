//! Validates a JSON value against a schema, and stops at the first keyword that rejects it.
//!
//! Some questions have no sure answer: a reference leads nowhere, or a pattern cannot be run.
//! The value then passes that keyword, and the validator remembers its *doubt*. So an example is
//! never blamed for what could not be checked, and a witness that rests on a doubt is not used.

mod applicators;
mod arrays;
mod objects;
mod scalars;
mod violation;

use std::cell::{Cell, RefCell};

use serde_json::Value;

use self::violation::Checked;
pub use self::violation::Violation;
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
        let was_in_doubt = self.in_doubt.replace(false);
        let is_accepted = self.check(schema, value).is_ok();
        if is_accepted && self.in_doubt.get() {
            return None;
        }
        // A rejection stands, whatever else could not be checked.
        self.in_doubt.set(was_in_doubt);
        Some(is_accepted)
    }

    fn check(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        self.steps.set(self.steps.get() + 1);
        let address = std::ptr::from_ref(value).addr();
        let Some(schema) = self.resolver.resolve(schema) else {
            return self.doubt();
        };
        if !self.may_enter(schema, address) {
            return self.doubt();
        }
        if self.purpose == Purpose::Example && is_excused(schema, value) {
            return Ok(());
        }
        if schema.as_bool() == Some(false) {
            return Err(Violation::new(schema, "no value here"));
        }
        self.active.borrow_mut().push((schema, address));
        let checked = self.check_keywords(schema, value);
        self.active.borrow_mut().pop();
        checked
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

    fn check_keywords(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        self.check_type(schema, value)?;
        self.check_listed_values(schema, value)?;
        match value {
            Value::Number(_) => self.check_number(schema, value)?,
            Value::String(text) => self.check_string(schema, text)?,
            Value::Array(items) => self.check_array(schema, items)?,
            Value::Object(members) => self.check_object(schema, members, value)?,
            Value::Null | Value::Bool(_) => {}
        }
        self.check_applicators(schema, value)
    }

    /// A keyword that only JSON Schema 2020-12 has.
    fn modern(&self, schema: Node<'a>, key: &str) -> Option<Node<'a>> {
        if !self.resolver.draft(schema.file).is_json_schema() {
            return None;
        }
        schema.get(key)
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
