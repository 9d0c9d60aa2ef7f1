//! The keywords for arrays.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::Validator;
use super::instance::Instance;
use super::violation::{Checked, Violation, check_size, within};
use crate::json_schema::{Draft, keywords, vocabulary};
use crate::syntax::tree::Node;

impl<'a> Validator<'_, 'a> {
    pub(super) fn check_array(
        &self,
        schema: Node<'a>,
        items: &[Value],
        instance: &mut Instance,
    ) -> Checked<'a> {
        check_size(
            schema,
            items.len(),
            ["minItems", "maxItems"],
            ["item", "items"],
        )?;
        if let Some(unique) = schema.get("uniqueItems")
            && unique.as_bool() == Some(true)
            && has_duplicates(items)
        {
            return Err(Violation::new(unique, "items that differ from each other"));
        }
        let (first, rest) = keywords::item_schemas(schema);
        let draft = self.resolver.draft_at(schema);
        let first = first.filter(|first| vocabulary::has(first.key(), draft));
        let mut positional = first.into_iter().flat_map(Node::children);
        for (index, item) in items.iter().enumerate() {
            if let Some(item_schema) = positional.next().or(rest) {
                within(index, self.check(item_schema, item))?;
                instance.mark(index);
            }
        }
        self.check_contains(schema, items, instance)
    }

    fn check_contains(
        &self,
        schema: Node<'a>,
        items: &[Value],
        instance: &mut Instance,
    ) -> Checked<'a> {
        let Some(contains) = self.resolver.keyword(schema, "contains") else {
            return Ok(());
        };
        let draft = self.resolver.draft_at(schema);
        let mut matching = 0;
        for (index, item) in items.iter().enumerate() {
            match self.holds(contains, item) {
                Some(true) => matching += 1,
                Some(false) => continue,
                None => return self.skip(instance),
            }
            if draft >= Draft::V2020 {
                instance.mark(index);
            }
        }
        if matching == 0 && self.resolver.keyword(schema, "minContains").is_none() {
            return Err(Violation::new(contains, "an item that matches `contains`"));
        }
        if !vocabulary::has("minContains", draft) {
            return Ok(());
        }
        let bounds = ["minContains", "maxContains"];
        let noun = [
            "item that matches `contains`",
            "items that match `contains`",
        ];
        check_size(schema, matching, bounds, noun)
    }
}

fn has_duplicates(items: &[Value]) -> bool {
    let mut seen = FxHashSet::default();
    !items
        .iter()
        .all(|item| seen.insert(keywords::canonical(item)))
}
