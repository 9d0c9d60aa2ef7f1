//! Whether each object is valid OpenAPI. Every object is judged alone, so one bad node hides nothing else.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::diagnostic::{Rule, Severity, Span, abbreviate, did_you_mean, list};
use crate::lint::Context;
use crate::model::openapi::grammar::Holds;
use crate::model::openapi::{Dialect, Document, Object, Operation};
use crate::syntax::tree::{Kind, Node};
use crate::values::{Flavour, Pattern};

/// Offered for a mistyped key wherever the object has the field.
const COMMON_FIELDS: &str = "description summary title type format properties required items enum default example examples nullable \
    additionalProperties allOf anyOf oneOf minimum maximum minItems maxItems minLength maxLength minProperties maxProperties pattern \
    readOnly writeOnly uniqueItems discriminator deprecated schema schemas content headers parameters requestBody requestBodies responses \
    operationId callbacks security securitySchemes servers components paths tags name explode style externalDocs variables version";

fn invalid(context: &mut Context, node: Node, span: Span, message: String) {
    context.report(context.about(Rule::InvalidStructure, node, span, message));
}

pub(super) fn check(context: &mut Context, node: Node, object: Object, document: &Document) {
    let (dialect, known) = (document.dialect, context.findings.len());
    for field in node.children() {
        match object.field(field.key(), dialect) {
            Some(holds) => check_value(context, field, holds, dialect),
            None => report_unknown(context, field, object, dialect),
        }
    }
    for missing in object
        .required_fields(dialect)
        .iter()
        .filter(|name| node.get(name).is_none())
    {
        invalid(
            context,
            node,
            node.name_span(),
            format!("this {} lacks `{missing}`", object.name()),
        );
    }
    match object {
        Object::Schema | Object::Items => check_schema(context, node, dialect),
        Object::Parameter if dialect == Dialect::V20 => {
            let needed = if node.text_of("in") == "body" {
                "schema"
            } else {
                "type"
            };
            if node.get(needed).is_none() {
                invalid(
                    context,
                    node,
                    node.name_span(),
                    format!("this parameter lacks `{needed}`"),
                );
            }
            check_schema(context, node, dialect);
        }
        Object::Parameter | Object::Header
            if dialect > Dialect::V20
                && node.get("schema").is_some() == node.get("content").is_some() =>
        {
            invalid(
                context,
                node,
                node.name_span(),
                format!("a {} needs either `schema` or `content`", object.name()),
            );
        }
        Object::Responses if node.children().next().is_none() => invalid(
            context,
            node,
            node.name_span(),
            "`responses` is empty".to_owned(),
        ),
        Object::SecurityRequirement if document.file == node.file => {
            check_security(context, node, document)
        }
        Object::Root => check_version_key(context, node),
        _ => {}
    }
    if dialect == Dialect::V30 && context.findings.len() == known {
        check_typed(context, node, object);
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
    let mut finding = context.about(Rule::InvalidStructure, field, field.name_span(), message);
    let candidates = COMMON_FIELDS
        .split_whitespace()
        .filter(|name| object.field(name, dialect).is_some());
    finding.help = did_you_mean(&key, candidates).or(Some(
        "check its indentation, remove it, or start its name with `x-`".to_owned(),
    ));
    // Validators of messages skip a keyword that they do not know, so the schema still works.
    context.report(if object == Object::Schema {
        finding.at_most(Severity::Warning)
    } else {
        finding
    });
}

fn check_value(context: &mut Context, field: Node, holds: Holds, dialect: Dialect) {
    let is_scalar = |node: Node| !matches!(node.kind(), Kind::List | Kind::Map | Kind::Null);
    let is_object = |node: Node, object| {
        node.is_map()
            || object == Object::Schema && dialect.is_json_schema() && node.kind() == Kind::Bool
    };
    let fits = |node: Node, holds| match holds {
        Holds::Anything => true,
        Holds::Text => is_scalar(node),
        Holds::Flag => node.kind() == Kind::Bool,
        Holds::Number => node.kind() == Kind::Number,
        Holds::Count => {
            node.kind() == Kind::Number
                && node
                    .text()
                    .parse::<f64>()
                    .is_ok_and(|count| count >= 0.0 && count.fract() == 0.0)
        }
        Holds::Texts | Holds::List | Holds::ListOf(_) => node.is_list(),
        Holds::Mapping | Holds::MapOf(_) => node.is_map(),
        Holds::Word(words) => words.contains(&node.text()),
        Holds::Words(words) => node.is_list() || words.contains(&node.text()),
        Holds::One(object) => is_object(node, object),
        Holds::SchemaOrFlag => node.is_map() || node.kind() == Kind::Bool,
        Holds::SchemaOrList => node.is_map() || node.is_list(),
    };
    if !fits(field, holds) {
        return report_mistyped(
            context,
            field,
            &format!("`{}`", abbreviate(field.key(), 80)),
            holds,
        );
    }
    let inner = match holds {
        Holds::Texts => Holds::Text,
        Holds::Words(words) => Holds::Word(words),
        Holds::ListOf(object) | Holds::MapOf(object) => Holds::One(object),
        _ => return,
    };
    for entry in field.children().filter(|&entry| !fits(entry, inner)) {
        let name = if field.is_list() {
            format!("an item of `{}`", field.key())
        } else {
            format!("`{}` in `{}`", abbreviate(entry.key(), 80), field.key())
        };
        report_mistyped(context, entry, &name, inner);
    }
}

fn report_mistyped(context: &mut Context, node: Node, name: &str, holds: Holds) {
    let expected = match holds {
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
    };
    let found = if node.text().is_empty() {
        node.kind().described().to_owned()
    } else {
        format!("`{}`", abbreviate(node.text(), 60))
    };
    let finding = context.about(
        Rule::InvalidStructure,
        node,
        node.entry_span(),
        format!("{name} must be {expected}, but is {found}"),
    );
    // An empty description costs a reader something, and a program nothing.
    let is_harmless = node.kind() == Kind::Null && matches!(node.key(), "description" | "summary");
    context.report(if is_harmless {
        finding.at_most(Severity::Warning)
    } else {
        finding
    });
}

fn check_schema(context: &mut Context, schema: Node, dialect: Dialect) {
    for field in schema.children() {
        let problem = match field.key() {
            "type"
                if field.text() == "array"
                    && !dialect.is_json_schema()
                    && schema.get("items").is_none() =>
            {
                format!(
                    "the array `{}` has no `items`",
                    context.model.openapi.label(schema)
                )
            }
            "allOf" | "anyOf" | "oneOf" if field.is_list() && field.children().next().is_none() => {
                format!("`{}` is empty", field.key())
            }
            "pattern" => match Pattern::fault(field.text(), Flavour::Ecma) {
                Some(reason) => format!("the pattern is not a regular expression: {reason}"),
                None => continue,
            },
            _ => continue,
        };
        invalid(context, schema, field.entry_span(), problem);
    }
}

fn check_security(context: &mut Context, requirement: Node, document: &Document) {
    for scheme in requirement
        .children()
        .filter(|scheme| document.security_scheme(scheme.key()).is_none())
    {
        // A file without servers lends its paths to another API, whose schemes then apply.
        let is_lent = document.servers().is_empty() && document.is_fragment();
        if !is_lent && !scheme.key().contains(['#', '/']) {
            let defined = document
                .components("securitySchemes", "securityDefinitions")
                .into_iter()
                .flat_map(Node::children)
                .map(Node::key);
            let help = did_you_mean(scheme.key(), defined)
                .unwrap_or_else(|| "define it among the security schemes".to_owned());
            let message = format!("the security scheme `{}` is not defined", scheme.key());
            context.report(
                context
                    .about(Rule::InvalidStructure, scheme, scheme.name_span(), message)
                    .help(help),
            );
        }
    }
}

fn check_version_key(context: &mut Context, root: Node) {
    let Some(key) = root.get("openapi").or(root.get("swagger")) else {
        return;
    };
    let fields: Vec<&str> = key.text().split('.').collect();
    if !matches!(
        (key.key(), &fields[..]),
        ("swagger", ["2", "0"]) | ("openapi", ["3", _, _, ..])
    ) {
        invalid(
            context,
            key,
            key.entry_span(),
            format!(
                "`{}` is not a version of the format, such as 3.0.3",
                abbreviate(key.text(), 40)
            ),
        );
    }
}

/// Asks the `openapiv3` types about fields that depend on each other. Nested objects get their own turn, so they are blanked.
fn check_typed(context: &mut Context, node: Node, object: Object) {
    let shallow = || -> Value {
        let blanked = |field: Node| match field.key() {
            "schema" | "content" | "parameters" | "examples" => json!({}),
            "example" | "requestBody" | "name" | "description" | "operationId" => json!(""),
            _ => field.to_json(),
        };
        node.children()
            .filter(|field| !field.key().starts_with("x-"))
            .map(|field| (field.key(), blanked(field)))
            .collect()
    };
    let verdict = match object {
        Object::Parameter if node.get("style").is_some() => {
            serde_json::from_value::<openapiv3::Parameter>(shallow()).map(drop)
        }
        Object::Header if node.get("style").is_some() => {
            serde_json::from_value::<openapiv3::Header>(shallow()).map(drop)
        }
        Object::SecurityScheme => {
            serde_json::from_value::<openapiv3::SecurityScheme>(shallow()).map(drop)
        }
        Object::Link => serde_json::from_value::<openapiv3::Link>(shallow()).map(drop),
        _ => Ok(()),
    };
    if let Err(error) = verdict {
        let span = node.get("style").map_or(node.name_span(), Node::entry_span);
        invalid(
            context,
            node,
            span,
            format!("this {} is not valid: {error}", object.name()),
        );
    }
}

/// What must be unique among operations, and within one.
pub(super) fn check_operations(context: &mut Context, operations: &[Operation]) {
    let mut ids: FxHashMap<&str, Node> = FxHashMap::default();
    for operation in operations
        .iter()
        .filter(|operation| operation.node.file == operation.path.file)
    {
        if let Some(id) = operation.node.get("operationId")
            && let Some(first) = ids
                .insert(id.text(), id)
                .filter(|first| first.span() != id.span())
        {
            let finding = context.about(
                Rule::InvalidStructure,
                id,
                id.entry_span(),
                format!("the operationId {} is used twice", list([id.text()])),
            );
            context.report(
                finding
                    .related(first.entry_span(), "also used here")
                    .help("give each operation its own id"),
            );
        }
        for owner in [operation.node, operation.item] {
            let mut seen = FxHashSet::default();
            for site in owner.each("parameters") {
                let Some(parameter) = context.model.openapi.resolve_object(site) else {
                    continue;
                };
                if !seen.insert((parameter.text_of("name"), parameter.text_of("in"))) {
                    invalid(
                        context,
                        site,
                        site.name_span(),
                        format!(
                            "the parameter `{}` is listed twice",
                            parameter.text_of("name")
                        ),
                    );
                }
            }
        }
    }
}
