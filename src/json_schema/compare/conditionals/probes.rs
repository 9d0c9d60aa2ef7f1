//! Decides conditions on tags by trying every case.
//!
//! Most conditions only look at whether a few properties are present, and at which of a few values
//! they have. For `if: {properties: {kind: {const: film}}}` and a sender whose `kind` is an optional
//! `book` or `film`, the *probes* `{}`, `{kind: book}` and `{kind: film}` stand for all its objects.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::constraint::Constraint;
use crate::json_schema::compare::alternatives::common_part;
use crate::json_schema::compare::implications::Trigger;
use crate::json_schema::compare::matchup::Matchup;
use crate::json_schema::compare::tags::enumerated_values;
use crate::json_schema::keywords::{Types, is_annotation};
use crate::syntax::tree::Node;

const MAX_PROBES: usize = 256;

/// For each property that is looked at, the schemas that its value is tested against.
type Tests<'a> = BTreeMap<&'a str, Vec<Node<'a>>>;

/// `None` if the triggers look at more than that, or there are too many cases.
pub(super) fn probes<'a>(
    constraint: &Constraint<'_, 'a>,
    triggers: &[Trigger<'a>],
) -> Option<Vec<Value>> {
    let matchup = constraint.matchup;
    if matchup.sender.intended_types().without(Types::NULL) != Types::OBJECT {
        return None;
    }
    let mut tests = Tests::new();
    for &trigger in triggers {
        match trigger {
            Trigger::Has(name) => drop(tests.entry(name).or_default()),
            Trigger::Fits(schema) => add_tests(matchup, schema, &mut tests)?,
        }
    }

    let mut objects = vec![Map::new()];
    for (name, schemas) in tests {
        let values = cases(constraint, name, &schemas)?;
        let mut extended = Vec::new();
        for object in objects {
            for value in &values {
                let mut with_value = object.clone();
                with_value.insert(name.to_owned(), value.clone());
                extended.push(with_value);
            }
            if !matchup.sender.requires(name) {
                extended.push(object);
            }
            if extended.len() > MAX_PROBES {
                return None;
            }
        }
        objects = extended;
    }
    Some(objects.into_iter().map(Value::Object).collect())
}

fn add_tests<'a>(matchup: &Matchup<'_, 'a>, schema: Node<'a>, tests: &mut Tests<'a>) -> Option<()> {
    let family = matchup
        .comparer
        .sides
        .of(schema)
        .descendants_in_place(schema);
    if !family.is_complete {
        return None;
    }
    for keyword in family.schemas.into_iter().flat_map(Node::children) {
        match keyword.key() {
            "required" => {
                for name in keyword.children() {
                    tests.entry(name.text()).or_default();
                }
            }
            "properties" => {
                for property in keyword.children() {
                    tests.entry(property.key()).or_default().push(property);
                }
            }
            "$ref" | "type" | "allOf" | "anyOf" | "oneOf" | "not" => {}
            key if is_annotation(key) => {}
            _ => return None,
        }
    }
    Some(())
}

/// Values of a property that stand for all that the sender may give it.
fn cases<'a>(
    constraint: &Constraint<'_, 'a>,
    name: &str,
    tests: &[Node<'a>],
) -> Option<Vec<Value>> {
    let Matchup {
        comparer,
        sender,
        receiver,
        ..
    } = *constraint.matchup;
    if !sender.knows(name) && receiver.may_declare(name) {
        return Some(Vec::new());
    }
    if tests.is_empty() {
        return Some(vec![
            constraint.sending.member(sender, name).unwrap_or_default(),
        ]);
    }
    if let Some(values) = enumerated_values(comparer.sides, sender, name) {
        return Some(values);
    }
    let mut values = Vec::new();
    for &test in tests {
        values.extend(common_part(comparer.sides.of(test), &[test])?.enumeration()?);
    }
    values.dedup();
    let schemas = sender.property_schemas(name);
    let mut others = constraint.sending.values(&schemas, values.len() + 1);
    others.retain(|other| !values.contains(other));
    values.retain(|value| constraint.sending.accepts(&schemas, value) != Some(false));
    // One value that no test lists stands for all such.
    values.extend(others.into_iter().next());
    Some(values)
}
