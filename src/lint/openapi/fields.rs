//! Holds each field of an object to the grammar: unknown, of the wrong type, or missing.

use super::{advice, repeats};
use crate::diagnostic::{Rule, Severity, abbreviate};
use crate::json_schema::Draft;
use crate::json_schema::typos::{self, Typo};
use crate::lint::Context;
use crate::model::openapi::grammar::Holds;
use crate::model::openapi::{Grammar, Object};
use crate::syntax::tree::{Kind, Node};
use crate::syntax::url;

/// Offered for a mistyped key wherever the object has the field.
const COMMON_FIELDS: &str = "description summary title type format properties required items \
    enum default example examples nullable additionalProperties allOf anyOf oneOf minimum maximum \
    minItems maxItems minLength maxLength minProperties maxProperties pattern readOnly writeOnly \
    uniqueItems discriminator deprecated schema schemas content headers parameters requestBody \
    requestBodies responses operationId callbacks security securitySchemes servers components \
    paths tags name explode style externalDocs variables version";

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    object: Object,
    grammar: Grammar,
) {
    for field in node.children() {
        match grammar.field(object, field.key()) {
            Some(holds) => check_value(context, field, holds, grammar),
            None => report_unknown(context, field, object, grammar),
        }
    }
    for name in object.required_fields(grammar.dialect) {
        require(context, node, object, name);
    }
}

pub(super) fn require(context: &mut Context, node: Node, object: Object, name: &str) {
    if node.get(name).is_none() {
        let message = format!("this {} lacks `{name}`", object.name());
        let finding = context.about(Rule::InvalidStructure, node, node.name_span(), message);
        context.report(finding.help(format!("add `{name}`")));
    }
}

fn report_unknown(context: &mut Context, field: Node, object: Object, grammar: Grammar) {
    let key = abbreviate(field.key(), 80);
    let message = match object {
        Object::Paths => format!("the path `{key}` does not start with a slash"),
        Object::Responses => format!("`{key}` is not an HTTP status"),
        _ => format!(
            "`{key}` is not a field of this {} in {}",
            object.name(),
            grammar.dialect.name()
        ),
    };
    let candidates = COMMON_FIELDS
        .split_whitespace()
        .filter(|name| grammar.field(object, name).is_some());
    let otherwise = "check its indentation, remove it, or start its name with `x-`";
    let help = advice::for_unknown(&key, object, grammar)
        .unwrap_or_else(|| context.suggest(&key, candidates, otherwise));
    let mut finding = context.about(Rule::InvalidStructure, field, field.name_span(), message);
    // Validators of messages skip a keyword that they do not know, so the schema still works.
    if object == Object::Schema {
        finding = finding.at_most(Severity::Warning);
    }
    context.report(finding.help(help));
}

fn check_value<'a>(context: &mut Context<'_, 'a>, field: Node<'a>, holds: Holds, grammar: Grammar) {
    if !fits(field, holds, grammar) {
        let name = format!("`{}`", abbreviate(field.key(), 80));
        return report_mistyped(context, field, &name, holds);
    }
    let entry_holds = match holds {
        Holds::Text => return check_text(context, field),
        Holds::Texts => {
            // In `required` a repeated name is against JSON Schema, not just idle.
            let rule = match field.key() {
                "required" => Rule::InvalidStructure,
                _ => Rule::NoEffect,
            };
            repeats::check(context, field, rule);
            Holds::Text
        }
        Holds::Descriptions => Holds::Text,
        Holds::NameLists => Holds::Texts,
        Holds::SchemaOrList if field.is_list() => Holds::One(Object::Schema),
        Holds::Words(words) => Holds::Word(words),
        Holds::ListOf(object) | Holds::MapOf(object) => Holds::One(object),
        _ => return,
    };
    for entry in field.children() {
        if fits(entry, entry_holds, grammar) {
            match entry_holds {
                Holds::Text => check_is_quoted(context, entry),
                Holds::Texts => check_value(context, entry, entry_holds, grammar),
                _ => {}
            }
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

fn check_text(context: &mut Context, field: Node) {
    check_is_quoted(context, field);
    let key = field.key();
    let is_url = key.ends_with("Url")
        || matches!(
            key,
            "url" | "termsOfService" | "externalValue" | "namespace"
        )
        || matches!(key, "jsonSchemaDialect" | "$self" | "$schema" | "$id");
    // A URL may be relative, or have variables, so only a space shows that it is none.
    if is_url && url::anonymous(field.text().trim()).contains(char::is_whitespace) {
        let message = format!("`{key}` must be a URL, but has a space");
        let finding = context.at_entry(Rule::InvalidStructure, field, message);
        let help = "write a URL alone, with `%20` for a space";
        context.report(finding.help(help).at_most(Severity::Warning));
    }
}

/// YAML reads `version: 1.10` as a number, which strict tools refuse and others turn into 1.1.
fn check_is_quoted(context: &mut Context, text: Node) {
    // The version of the format has a check of its own.
    if text.kind() == Kind::String || text.key() == "openapi" {
        return;
    }
    let written = abbreviate(text.text(), 60);
    let message = format!(
        "`{written}` is {} here, but must be text",
        text.kind().described()
    );
    let finding = context.at_entry(Rule::InvalidStructure, text, message);
    context.report(finding.help("put it in quotes").at_most(Severity::Warning));
}

/// Judges the node itself, not what it contains.
fn fits(node: Node, holds: Holds, grammar: Grammar) -> bool {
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
        Holds::One(Object::Schema) if grammar.draft >= Draft::V6 => {
            matches!(kind, Kind::Map | Kind::Bool)
        }
        Holds::One(_) | Holds::Mapping | Holds::MapOf(_) => kind == Kind::Map,
        Holds::Descriptions | Holds::NameLists | Holds::Dependencies => kind == Kind::Map,
        Holds::SchemaOrFlag => matches!(kind, Kind::Map | Kind::Bool),
        Holds::SchemaOrList if kind == Kind::Bool => grammar.draft >= Draft::V6,
        Holds::SchemaOrList => matches!(kind, Kind::Map | Kind::List),
    }
}

fn is_count(number: &str) -> bool {
    number
        .parse::<f64>()
        .is_ok_and(|count| count >= 0.0 && count.fract() == 0.0)
}

fn report_mistyped<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, name: &str, holds: Holds) {
    let found = match node.text() {
        "" => node.kind().described().to_owned(),
        text => format!("`{}`", abbreviate(text, 60)),
    };
    let message = format!("{name} must be {}, but is {found}", described(holds));
    let mut finding = context.about(Rule::InvalidStructure, node, node.entry_span(), message);
    // What an alias brings is sound where it is defined, and only wrong in this place.
    if let Some(alias) = node.alias_span() {
        let subject = finding.subject.clone();
        finding = finding.formerly(Rule::InvalidStructure, node.entry_span(), subject);
        finding.span = alias;
    }
    if let Some(Typo::Type { meant }) = typos::at(&context.model.openapi, node) {
        finding = finding.help(format!("did you mean `{meant}`?"));
    } else if let Some(owner) = node.parent()
        && context.model.openapi.read_as(owner) == Some(Object::Schema)
    {
        let draft = context.model.openapi.draft_at(owner);
        finding.help = advice::for_mistyped(node, draft).map(str::to_owned);
    }
    // An empty description costs a reader something, and a program nothing.
    let is_description = matches!(node.key(), "description" | "summary" | "$comment")
        || node
            .parent()
            .is_some_and(|map| map.key() == "scopes" && map.is_map());
    if node.kind() == Kind::Null && is_description {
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
        Holds::Mapping
        | Holds::MapOf(_)
        | Holds::SchemaOrFlag
        | Holds::SchemaOrList
        | Holds::Descriptions
        | Holds::NameLists
        | Holds::Dependencies => "a mapping".to_owned(),
    }
}
