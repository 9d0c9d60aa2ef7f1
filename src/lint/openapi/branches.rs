//! The branches of `allOf`, `anyOf` and `oneOf`, held against each other.
//!
//! A value that fits two branches of a `oneOf` fits the whole not at all. So with
//! `oneOf: [{enum: [a, b]}, {type: string}]` every text is valid except `a` and `b`.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::repeats;
use crate::diagnostic::{Finding, Rule, abbreviate};
use crate::json_schema::contradictions::is_condition;
use crate::json_schema::keywords::{self, Types, is_annotation, is_nullable};
use crate::lint::Context;
use crate::model::openapi::OpenApi;
use crate::syntax::tree::Node;

/// An entry of a `oneOf`, and the schema that it stands for.
#[derive(Clone, Copy)]
struct Branch<'a> {
    entry: Node<'a>,
    schema: Node<'a>,
}

pub(super) fn check<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, list: Node<'a>) {
    let has_repeats = report_repeats(context, list);
    // With a discriminator, tools choose the branch by its tag.
    if has_repeats || list.key() != "oneOf" || schema.get("discriminator").is_some() {
        return;
    }
    let api = &context.model.openapi;
    let mut branches = Vec::new();
    for entry in list.children() {
        if let Some(schema) = api.resolve(entry).filter(|schema| schema.is_map()) {
            branches.push(Branch { entry, schema });
        }
    }
    let finding =
        hidden_branch(context, &branches).or_else(|| shared_value(context, schema, &branches));
    if let Some(finding) = finding
        && !is_condition(schema)
    {
        context.report(finding.help("write `anyOf`, or make the branches exclude each other"));
    }
}

/// Returns whether any branch stands twice.
fn report_repeats<'a>(context: &mut Context<'_, 'a>, list: Node<'a>) -> bool {
    let api = &context.model.openapi;
    let key = list.key();
    let repeated = repeats::find(list, |branch| api.resolve(branch).unwrap_or(branch));
    for &(branch, earlier) in &repeated {
        let finding = if key == "oneOf" {
            let message = "`oneOf` has this branch twice, so no value fits it alone";
            context.at_entry(Rule::SchemaContradiction, branch, message)
        } else {
            let message = format!("`{key}` has this schema twice");
            context.at_entry(Rule::NoEffect, branch, message)
        };
        let finding = finding.related(earlier.entry_span(), "the same schema");
        context.report(finding.help("remove one, or write what was meant in its place"));
    }
    !repeated.is_empty()
}

/// A branch whose types another branch accepts without any constraint.
fn hidden_branch<'a>(context: &Context<'_, 'a>, branches: &[Branch<'a>]) -> Option<Finding> {
    let api = &context.model.openapi;
    // Of two such branches that share a type one mostly hides the other, so few are tried.
    let unconstrained = branches.iter().filter(|wide| has_only(wide.schema, &[]));
    for wide in unconstrained.take(Types::names().count() + 1) {
        let accepted = types_of(api, wide.schema);
        let is_hidden = |branch: &&Branch<'a>| {
            branch.entry != wide.entry
                && types_of(api, branch.schema).without(accepted) == Types::NONE
        };
        if let Some(hidden) = branches.iter().find(is_hidden) {
            let message = "whatever fits this branch fits another too, so `oneOf` rejects it";
            let remark = match accepted {
                Types::ALL => "this accepts any value".to_owned(),
                _ => format!("this accepts any {}", accepted.described()),
            };
            let finding = context.at_entry(Rule::SchemaContradiction, hidden.entry, message);
            return Some(finding.related(wide.entry.entry_span(), remark));
        }
    }
    None
}

/// A value that two branches offer.
fn shared_value<'a>(
    context: &Context<'_, 'a>,
    choice: Node<'a>,
    branches: &[Branch<'a>],
) -> Option<Finding> {
    let api = &context.model.openapi;
    let mut offered_by: FxHashMap<Value, Node> = FxHashMap::default();
    for branch in branches {
        for value in offered_values(api, branch.schema) {
            let first = *offered_by.entry(value.clone()).or_insert(branch.entry);
            if first != branch.entry && types_of(api, choice).meets(Types::of(&value)) {
                let value = abbreviate(&value.to_string(), 60);
                let message = format!("`{value}` fits two branches, so `oneOf` rejects it");
                let finding = context.at_entry(Rule::SchemaContradiction, branch.entry, message);
                return Some(finding.related(first.entry_span(), "it fits this too"));
            }
        }
    }
    None
}

/// The values that a schema names and is sure to accept.
fn offered_values<'a>(api: &OpenApi<'a>, schema: Node<'a>) -> Vec<Value> {
    let types = types_of(api, schema);
    let listed: Vec<Node> = match (api.keyword(schema, "const"), schema.get("enum")) {
        (Some(value), None) if has_only(schema, &["const"]) => vec![value],
        (None, Some(values)) if has_only(schema, &["enum"]) => values.children().collect(),
        (None, None) if types != Types::ALL && types.meets(Types::NULL) => {
            let applicators = [
                "$ref",
                "$dynamicRef",
                "allOf",
                "anyOf",
                "oneOf",
                "not",
                "if",
            ];
            if applicators.iter().any(|key| schema.get(key).is_some()) {
                return Vec::new();
            }
            return vec![Value::Null];
        }
        _ => return Vec::new(),
    };
    listed
        .into_iter()
        .filter(|&value| types.meets(Types::of_node(value)))
        .map(|value| keywords::canonical(&value.to_json()))
        .collect()
}

fn types_of(api: &OpenApi, schema: Node) -> Types {
    let declared = schema.get("type").map_or(Types::ALL, Types::declared);
    if is_nullable(schema) && !api.draft_at(schema).is_json_schema() {
        declared.or(Types::NULL)
    } else {
        declared
    }
}

/// Whether nothing constrains a value but its type and these keywords.
fn has_only(schema: Node, keywords: &[&str]) -> bool {
    schema.children().map(Node::key).all(|key| match key {
        // A misspelt type has been reported as such.
        "type" => schema.get(key).map(Types::declared) != Some(Types::ALL),
        _ => key == "nullable" || keywords.contains(&key) || is_annotation(key),
    })
}
