//! Keywords that validators skip: misspelt, of another draft, of another type, or left alone.

use crate::diagnostic::{Rule, abbreviate, list};
use crate::json_schema::keywords::{Types, is_nullable};
use crate::json_schema::typos::{self, Typo};
use crate::json_schema::{Draft, formats, vocabulary};
use crate::lint::Context;
use crate::model::openapi::{DocumentKind, OpenApi};
use crate::syntax::tree::{Kind, Node};

pub(super) fn check<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, draft: Draft) {
    if !context.wants(Rule::NoEffect) {
        return;
    }
    let types = schema.get("type").map_or(Types::ALL, Types::declared);
    let mut of_other_type = Vec::new();
    for field in schema.children() {
        let Some(judged) = vocabulary::judged_types(field.key(), draft) else {
            // In the other drafts an unknown key is against the grammar, and reported there.
            if draft.is_json_schema() && !field.key().starts_with("x-") {
                check_unknown(context, field, draft);
            }
            continue;
        };
        // On a Swagger parameter, `required: true` is no keyword of a schema.
        let is_flag = field.key() == "required" && !field.is_list();
        if !judged.meets(types) && !is_flag {
            of_other_type.push(field);
        } else if let Some((message, help)) = idleness(schema, field, types, draft) {
            // Generators write the same idle `nullable` or `format` in hundreds of places.
            let finding = context.at_entry(Rule::NoEffect, field, &message).help(help);
            context.report_habit(finding, &message);
        }
    }
    if types != Types::NONE {
        report_other_type(context, schema, &of_other_type, types);
    }
}

fn check_unknown<'a>(context: &mut Context<'_, 'a>, field: Node<'a>, draft: Draft) {
    let api = &context.model.openapi;
    let key = field.key();
    let help = if let Some(advice) = replacement(key, draft) {
        advice.to_owned()
    } else if vocabulary::is_known(key) {
        "remove it, or move to a version that has it".to_owned()
    } else if let Some(Typo::Keyword { meant }) = typos::at(api, field) {
        format!("did you mean `{meant}`?")
    } else if is_in_dialect_of_openapi(api, field) {
        "check its indentation, remove it, or start its name with `x-`".to_owned()
    } else {
        // Outside OpenAPI, tools have keywords of their own, and no prefix marks them.
        return;
    };
    let message = format!(
        "`{}` is not a keyword of {}",
        abbreviate(key, 80),
        draft.name()
    );
    let finding = context.about(Rule::NoEffect, field, field.name_span(), message);
    context.report_habit(finding.help(help), key);
}

/// Whether the keywords of OpenAPI are all that the schema around `field` may use.
fn is_in_dialect_of_openapi(api: &OpenApi, field: Node) -> bool {
    let Some(document) = api.document_of(field.file) else {
        return false;
    };
    let own = field.ancestors().find_map(|outer| outer.get("$schema"));
    match own.or(document.root.get("jsonSchemaDialect")) {
        Some(dialect) => dialect.text().contains("spec.openapis.org"),
        None => document.kind != DocumentKind::Schema,
    }
}

/// How `draft` says what a keyword of another draft says.
fn replacement(key: &str, draft: Draft) -> Option<&'static str> {
    Some(match key {
        "nullable" => "add `'null'` to `type` in its place",
        "id" => "write `$id`, or check its indentation",
        "$id" => "write `id`",
        "const" => "write an `enum` of one value",
        "additionalItems" => "write `prefixItems` for the first items, and `items` for the rest",
        "prefixItems" => "write the list under `items`",
        "dependencies" if draft >= Draft::V2019 => {
            "write `dependentRequired` or `dependentSchemas`"
        }
        "dependentRequired" | "dependentSchemas" => "write `dependencies`",
        _ => return None,
    })
}

fn report_other_type(context: &mut Context, schema: Node, keywords: &[Node], types: Types) {
    let (Some(first), Some(declared)) = (keywords.first(), schema.get("type")) else {
        return;
    };
    let keys = list(keywords.iter().map(|keyword| keyword.key()));
    let verb = if keywords.len() == 1 { "has" } else { "have" };
    let message = format!("{keys} {verb} no effect on the type {}", types.described());
    let help = match typos::bound_for_type(first.key(), types) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if types == Types::ARRAY => "move it into `items`, or correct the type".to_owned(),
        None => "correct the type, or check the indentation".to_owned(),
    };
    let finding = context
        .at_entry(Rule::NoEffect, *first, message)
        .related(declared.entry_span(), "the type");
    context.report(finding.help(help));
}

/// Why a keyword of the right draft and type still does nothing, and what to do about it.
fn idleness(schema: Node, keyword: Node, types: Types, draft: Draft) -> Option<(String, String)> {
    let key = keyword.key();
    let partner = match key {
        "nullable" if is_nullable(schema) => return idle_nullable(schema),
        "format" => return idle_format(keyword, types),
        "exclusiveMinimum" | "exclusiveMaximum" => return idle_bound(schema, keyword, draft),
        "then" | "else" => "if",
        "minContains" | "maxContains" => "contains",
        "additionalItems" if !schema.get("items").is_some_and(Node::is_list) => {
            let message = "`additionalItems` has no effect unless `items` is a list";
            return Some((message.to_owned(), "remove it".to_owned()));
        }
        _ => return None,
    };
    if schema.get(partner).is_some() {
        return None;
    }
    let message = format!("`{key}` has no effect without `{partner}`");
    Some((message, "check its indentation, or remove it".to_owned()))
}

fn idle_nullable(schema: Node) -> Option<(String, String)> {
    if schema.get("type").is_none() {
        let message = "`nullable` has no effect without a `type` beside it";
        return Some((
            message.to_owned(),
            "state the type here, or remove `nullable`".to_owned(),
        ));
    }
    if schema
        .get("enum")?
        .children()
        .any(|value| value.kind() == Kind::Null)
    {
        return None;
    }
    let message = "`nullable` has no effect, since `enum` does not list `null`";
    Some((message.to_owned(), "add `null` to `enum`".to_owned()))
}

fn idle_format(format: Node, types: Types) -> Option<(String, String)> {
    let name = format.text();
    if let Some(meant) = typos::misspelt_format(name) {
        let message = format!("validators do not know the format `{name}`, and skip it");
        return Some((message, format!("write `{meant}`")));
    }
    // An array or an object is sometimes given the format in which it is sent as a whole. And
    // `int64` is often sent as text, since JavaScript cannot hold it.
    let (meant, noun) = match name {
        "int32" | "float" | "double" => (Types::NUMBER, "numbers"),
        _ if name != "byte" && !formats::samples(name).is_empty() => (Types::STRING, "strings"),
        _ => return None,
    };
    if types.meets(meant.or(Types::ARRAY).or(Types::OBJECT)) {
        return None;
    }
    let types = types.described();
    let message = format!("the format `{name}` is for {noun}, and has no effect on {types}");
    Some((message, "correct the type or the format".to_owned()))
}

fn idle_bound(schema: Node, exclusive: Node, draft: Draft) -> Option<(String, String)> {
    let key = exclusive.key();
    let inclusive = match key {
        "exclusiveMinimum" => "minimum",
        _ => "maximum",
    };
    match (exclusive.kind(), schema.get(inclusive)) {
        (Kind::Bool, None) if draft <= Draft::V4 => Some((
            format!("`{key}` has no effect without `{inclusive}`"),
            "add the bound, or remove the flag".to_owned(),
        )),
        (Kind::Number, Some(_)) if draft > Draft::V4 => Some((
            format!("of `{inclusive}` and `{key}`, only the stricter has an effect"),
            "keep one of them".to_owned(),
        )),
        _ => None,
    }
}
