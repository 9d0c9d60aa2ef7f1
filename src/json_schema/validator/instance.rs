//! A value under validation, and which of its members have been evaluated.
//!
//! `unevaluatedProperties` and `unevaluatedItems` judge the members on which no other keyword of
//! the schema had a say, in `allOf`, behind `$ref` or in a branch that the value fits. Only while
//! such a keyword waits are the members tracked.

use serde_json::Value;

#[derive(Clone)]
pub(super) struct Instance<'v> {
    pub value: &'v Value,
    /// By the position of the item or property. Empty if they are not tracked.
    is_evaluated: Vec<bool>,
}

impl<'v> Instance<'v> {
    pub fn new(value: &'v Value) -> Self {
        Instance {
            value,
            is_evaluated: Vec::new(),
        }
    }

    pub fn tracked(value: &'v Value) -> Self {
        let members = match value {
            Value::Array(items) => items.len(),
            Value::Object(members) => members.len(),
            _ => 0,
        };
        Instance {
            value,
            is_evaluated: vec![false; members],
        }
    }

    pub fn is_tracked(&self) -> bool {
        !self.is_evaluated.is_empty()
    }

    pub fn mark(&mut self, position: usize) {
        if self.is_tracked() {
            self.is_evaluated[position] = true;
        }
    }

    pub fn mark_all(&mut self) {
        self.is_evaluated.fill(true);
    }

    /// Each with its name or index.
    pub fn unevaluated(&self) -> Vec<(String, &'v Value)> {
        let mut rest = Vec::new();
        match self.value {
            Value::Array(items) => {
                for (position, item) in items.iter().enumerate() {
                    if !self.is_evaluated[position] {
                        rest.push((position.to_string(), item));
                    }
                }
            }
            Value::Object(members) => {
                for (position, (name, member)) in members.iter().enumerate() {
                    if !self.is_evaluated[position] {
                        rest.push((name.clone(), member));
                    }
                }
            }
            _ => {}
        }
        rest
    }
}
