//! The values that a schema states itself: its enumeration, its constant and its default.

use super::repeats;
use crate::diagnostic::{Rule, abbreviate, list};
use crate::json_schema::keywords::{self, Types};
use crate::json_schema::{Validator, Violation, contradictions};
use crate::lint::Context;
use crate::syntax::tree::{Kind, Node};
use crate::values::Purpose;

pub(super) fn check_enumeration<'a>(
    context: &mut Context<'_, 'a>,
    schema: Node<'a>,
    values: Node<'a>,
) {
    if values.children().next().is_none() {
        let rule = if context.model.openapi.draft_at(schema).is_json_schema() {
            Rule::SchemaContradiction
        } else {
            Rule::InvalidStructure
        };
        let finding = context.at_entry(rule, values, "`enum` is empty, so no value fits");
        return context.report(finding.help("list the values, or remove it"));
    }
    repeats::check(context, values, Rule::NoEffect);
    if !report_mistyped(context, schema, values) {
        check_constraints(context, schema, values);
    }
}

/// Returns whether any value is of another type than the schema has.
fn report_mistyped<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, values: Node<'a>) -> bool {
    let Some(keyword) = schema.get("type") else {
        return false;
    };
    let declared = Types::declared(keyword);
    let is_mistyped = |value: &Node| match value.kind() {
        Kind::Null if keywords::is_nullable(schema) => false,
        _ => !declared.meets(Types::of_node(*value)),
    };
    let mistyped: Vec<Node> = values.children().filter(is_mistyped).collect();
    let Some(&first) = mistyped.first() else {
        return false;
    };
    let is_json_schema = context.model.openapi.draft_at(schema).is_json_schema();
    let help = match first.kind() {
        Kind::Null if is_json_schema => "add `'null'` to `type`, or remove the value",
        Kind::Null => "add `nullable: true`, or quote the value if it is a word",
        Kind::Bool | Kind::Number if declared.meets(Types::STRING) => {
            "quote the value, or correct the type"
        }
        Kind::String if declared == Types::ARRAY => "move `enum` into `items`",
        _ => "correct the value or the type",
    };
    let names = list(mistyped.iter().map(|&value| written(value)));
    let verb = if mistyped.len() == 1 { "is" } else { "are" };
    let message = format!(
        "{names} in `enum` {verb} not of type {}, and can never be sent",
        declared.described()
    );
    let finding = context.at_entry(Rule::SchemaContradiction, first, message);
    context.report(finding.related(keyword.entry_span(), "the type").help(help));
    true
}

/// Reports the first value that the keywords beside `enum` reject.
fn check_constraints<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, values: Node<'a>) {
    // Each validation goes through the list again.
    const MOST_VALUES: usize = 1000;
    if has_constraints(schema) && context.wants(Rule::SchemaContradiction) {
        for value in values.children().take(MOST_VALUES) {
            if let Some(violation) = violation(context, schema, value) {
                let what = format!("`{}` in `enum`", written(value));
                return report_misfit(context, Rule::SchemaContradiction, &what, value, violation);
            }
        }
    }
}

/// A constant, branches and conditions are left out: they often narrow an enumeration on purpose.
fn has_constraints(schema: Node) -> bool {
    let constrains = |field: Node| {
        field.key().starts_with("min")
            || field.key().starts_with("max")
            || field.key().starts_with("exclusive")
            || matches!(field.key(), "pattern" | "multipleOf" | "format")
    };
    let narrows = |key: &&str| schema.get(key).is_some();
    schema.children().any(constrains)
        && !["const", "anyOf", "oneOf", "not", "if"].iter().any(narrows)
}

pub(super) fn check_constant<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, value: Node<'a>) {
    if let Some(violation) = violation(context, schema, value)
        && !contradictions::is_condition(schema)
    {
        report_misfit(
            context,
            Rule::SchemaContradiction,
            "`const`",
            value,
            violation,
        );
    }
}

pub(super) fn check_default<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, value: Node<'a>) {
    let Some(violation) = violation(context, schema, value) else {
        return;
    };
    // Before 3.1, OpenAPI demands the type. `null` is mostly meant as "there is no default".
    let is_invalid = !context.model.openapi.draft_at(schema).is_json_schema()
        && Some(violation.keyword) == schema.get("type")
        && value.kind() != Kind::Null;
    let rule = if is_invalid {
        Rule::InvalidStructure
    } else {
        Rule::SchemaContradiction
    };
    let what = format!(
        "the default `{}`",
        abbreviate(&value.to_json().to_string(), 60)
    );
    report_misfit(context, rule, &what, value, violation);
}

fn violation<'a>(
    context: &Context<'_, 'a>,
    schema: Node<'a>,
    value: Node<'a>,
) -> Option<Violation<'a>> {
    let api = &context.model.openapi;
    let validator = Validator::new(api, Purpose::Example, &["readOnly", "writeOnly"]);
    validator.violation(schema, &value.to_json())
}

fn report_misfit(context: &mut Context, rule: Rule, what: &str, value: Node, why: Violation) {
    let message = format!("{what} does not fit its schema: expected {}", why.expected);
    let finding = context
        .at_entry(rule, value, message)
        .related(why.keyword.entry_span(), "asked for here")
        .help("correct the value or the schema");
    context.report(finding);
}

fn written(value: Node) -> String {
    match value.kind() {
        Kind::String | Kind::Number | Kind::Bool if !value.text().is_empty() => {
            abbreviate(value.text(), 60)
        }
        _ => abbreviate(&value.to_json().to_string(), 60),
    }
}
