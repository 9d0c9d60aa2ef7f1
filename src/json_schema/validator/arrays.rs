//! The keywords for arrays.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::Validator;
use super::violation::{Checked, Violation, check_size, within};
use crate::json_schema::keywords;
use crate::syntax::tree::Node;

impl<'a> Validator<'_, 'a> {
    pub(super) fn check_array(&self, schema: Node<'a>, items: &[Value]) -> Checked<'a> {
        check_size(schema, items.len(), ["minItems", "maxItems"], "items")?;
        if let Some(unique) = schema.get("uniqueItems")
            && unique.as_bool() == Some(true)
            && has_duplicates(items)
        {
            return Err(Violation::new(unique, "items that differ from each other"));
        }
        let (first, rest) = keywords::item_schemas(schema);
        let mut positional = first.into_iter().flat_map(Node::children);
        for (index, item) in items.iter().enumerate() {
            if let Some(item_schema) = positional.next().or(rest) {
                within(index, self.check(item_schema, item))?;
            }
        }
        self.check_contains(schema, items)?;
        self.check_unevaluated_items(schema, items)
    }

    fn check_contains(&self, schema: Node<'a>, items: &[Value]) -> Checked<'a> {
        let Some(contains) = self.modern(schema, "contains") else {
            return Ok(());
        };
        let mut matching = 0;
        for item in items {
            match self.holds(contains, item) {
                Some(true) => matching += 1,
                Some(false) => {}
                None => return self.doubt(),
            }
        }
        if matching == 0 && schema.get("minContains").is_none() {
            return Err(Violation::new(contains, "an item that matches `contains`"));
        }
        let bounds = ["minContains", "maxContains"];
        check_size(schema, matching, bounds, "items that match `contains`")
    }

    fn check_unevaluated_items(&self, schema: Node<'a>, items: &[Value]) -> Checked<'a> {
        let (first, rest) = keywords::item_schemas(schema);
        let (Some(others), None) = (self.modern(schema, "unevaluatedItems"), rest) else {
            return Ok(());
        };
        let may_evaluate = ["allOf", "anyOf", "oneOf", "$ref", "if", "contains"];
        if may_evaluate.iter().any(|key| schema.get(key).is_some()) {
            return self.doubt();
        }
        let evaluated = first.map_or(0, |first| first.children().count());
        for item in items.iter().skip(evaluated) {
            self.check(others, item)?;
        }
        Ok(())
    }
}

fn has_duplicates(items: &[Value]) -> bool {
    let canonical = |item: &Value| match keywords::number_of(item) {
        Some(number) => keywords::number_value(&number),
        None => item.clone(),
    };
    let mut seen = FxHashSet::default();
    !items.iter().all(|item| seen.insert(canonical(item)))
}
