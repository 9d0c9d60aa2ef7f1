//! Holds each field of an object to the grammar: unknown, of the wrong type, or missing.

use crate::diagnostic::{Rule, Severity, abbreviate, did_you_mean};
use crate::lint::Context;
use crate::model::openapi::grammar::Holds;
use crate::model::openapi::{Dialect, Object};
use crate::syntax::tree::{Kind, Node};

/// Offered for a mistyped key wherever the object has the field.
const COMMON_FIELDS: &str = "description summary title type format properties required items \
    enum default example examples nullable additionalProperties allOf anyOf oneOf minimum maximum \
    minItems maxItems minLength maxLength minProperties maxProperties pattern readOnly writeOnly \
    uniqueItems discriminator deprecated schema schemas content headers parameters requestBody \
    requestBodies responses operationId callbacks security securitySchemes servers components \
    paths tags name explode style externalDocs variables version";

pub(super) fn check(context: &mut Context, node: Node, object: Object, dialect: Dialect) {
    for field in node.children() {
        match object.field(field.key(), dialect) {
            Some(holds) => check_value(context, field, holds, dialect),
            None => report_unknown(context, field, object, dialect),
        }
    }
    for name in object.required_fields(dialect) {
        require(context, node, object, name);
    }
}

pub(super) fn require(context: &mut Context, node: Node, object: Object, name: &str) {
    if node.get(name).is_none() {
        let message = format!("this {} lacks `{name}`", object.name());
        context.report_invalid(node, node.name_span(), message);
    }
}

fn report_unknown(context: &mut Context, field: Node, object: Object, dialect: Dialect) {
    let key = abbreviate(field.key(), 80);
    let message = match object {
        Object::Paths => format!("the path `{key}` does not start with a slash"),
        Object::Responses => format!("`{key}` is not an HTTP status"),
        _ => format!(
            "`{key}` is not a field of this {} in {}",
            object.name(),
            dialect.name()
        ),
    };
    let candidates = COMMON_FIELDS
        .split_whitespace()
        .filter(|name| object.field(name, dialect).is_some());
    let help = did_you_mean(&key, candidates)
        .unwrap_or_else(|| "check its indentation, remove it, or start its name with `x-`".into());
    let mut finding = context.about(Rule::InvalidStructure, field, field.name_span(), message);
    // Validators of messages skip a keyword that they do not know, so the schema still works.
    if object == Object::Schema {
        finding = finding.at_most(Severity::Warning);
    }
    context.report(finding.help(help));
}

fn check_value(context: &mut Context, field: Node, holds: Holds, dialect: Dialect) {
    if !fits(field, holds, dialect) {
        let name = format!("`{}`", abbreviate(field.key(), 80));
        return report_mistyped(context, field, &name, holds);
    }
    let entry_holds = match holds {
        Holds::Texts => Holds::Text,
        Holds::Words(words) => Holds::Word(words),
        Holds::ListOf(object) | Holds::MapOf(object) => Holds::One(object),
        _ => return,
    };
    for entry in field.children() {
        if fits(entry, entry_holds, dialect) {
            continue;
        }
        let name = if field.is_list() {
            format!("an item of `{}`", field.key())
        } else {
            format!("`{}` in `{}`", abbreviate(entry.key(), 80), field.key())
        };
        report_mistyped(context, entry, &name, entry_holds);
    }
}

/// Judges the node itself, not what it contains.
fn fits(node: Node, holds: Holds, dialect: Dialect) -> bool {
    let kind = node.kind();
    match holds {
        Holds::Anything => true,
        Holds::Text => matches!(kind, Kind::String | Kind::Number | Kind::Bool),
        Holds::Flag => kind == Kind::Bool,
        Holds::Number => kind == Kind::Number,
        Holds::Count => kind == Kind::Number && is_count(node.text()),
        Holds::Texts | Holds::List | Holds::ListOf(_) => kind == Kind::List,
        Holds::Word(words) => words.contains(&node.text()),
        Holds::Words(words) => kind == Kind::List || words.contains(&node.text()),
        Holds::One(Object::Schema) if dialect.is_json_schema() => {
            matches!(kind, Kind::Map | Kind::Bool)
        }
        Holds::One(_) | Holds::Mapping | Holds::MapOf(_) => kind == Kind::Map,
        Holds::SchemaOrFlag => matches!(kind, Kind::Map | Kind::Bool),
        Holds::SchemaOrList => matches!(kind, Kind::Map | Kind::List),
    }
}

fn is_count(number: &str) -> bool {
    number
        .parse::<f64>()
        .is_ok_and(|count| count >= 0.0 && count.fract() == 0.0)
}

fn report_mistyped(context: &mut Context, node: Node, name: &str, holds: Holds) {
    let found = match node.text() {
        "" => node.kind().described().to_owned(),
        text => format!("`{}`", abbreviate(text, 60)),
    };
    let message = format!("{name} must be {}, but is {found}", described(holds));
    let mut finding = context.about(Rule::InvalidStructure, node, node.entry_span(), message);
    // An empty description costs a reader something, and a program nothing.
    if node.kind() == Kind::Null && matches!(node.key(), "description" | "summary") {
        finding = finding.at_most(Severity::Warning);
    }
    context.report(finding);
}

fn described(holds: Holds) -> String {
    match holds {
        Holds::Anything | Holds::Text => "text".to_owned(),
        Holds::Flag => "`true` or `false`".to_owned(),
        Holds::Number => "a number".to_owned(),
        Holds::Count => "a whole number, zero or more".to_owned(),
        Holds::Texts | Holds::List | Holds::ListOf(_) => "a list".to_owned(),
        Holds::Word(words) | Holds::Words(words) => format!("one of {}", words.join(", ")),
        Holds::One(object) => format!("a mapping (the {})", object.name()),
        Holds::Mapping | Holds::MapOf(_) | Holds::SchemaOrFlag | Holds::SchemaOrList => {
            "a mapping".to_owned()
        }
    }
}
