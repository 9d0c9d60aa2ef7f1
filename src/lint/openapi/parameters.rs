//! Parameters and headers, each alone and in their lists.

use rustc_hash::FxHashMap;

use super::{schemas, swagger};
use crate::diagnostic::{Rule, list};
use crate::lint::Context;
use crate::model::openapi::{Dialect, Object};
use crate::syntax::tree::Node;

/// `object` tells whether `node` is a parameter or a header.
pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    object: Object,
    dialect: Dialect,
) {
    let location = match object {
        Object::Header => "header",
        _ => node.text_of("in"),
    };
    if location == "path" && !node.flag("required") {
        check_unused_path_parameter(context, node);
    }
    if dialect == Dialect::V20 {
        if object == Object::Parameter {
            swagger::check_parameter(context, node);
        }
        return schemas::check(context, node);
    }
    match (node.get("schema"), node.get("content")) {
        (Some(schema), None) if location == "querystring" => {
            let message = "a `querystring` parameter needs `content` in place of `schema`";
            context.report_invalid(node, schema.name_span(), message);
        }
        (Some(_), None) => {}
        (None, Some(content)) => check_content(context, node, content),
        (Some(_), Some(_)) | (None, None) => {
            let message = format!("a {} needs either `schema` or `content`", object.name());
            context.report_invalid(node, node.name_span(), message);
        }
    }
    check_style(context, node, object, location, dialect);
}

/// Where an operation has the parameter, its path reports it.
fn check_unused_path_parameter<'a>(context: &mut Context<'_, 'a>, parameter: Node<'a>) {
    let api = &context.model.openapi;
    let is_component = !parameter.key().is_empty() && api.role(parameter).is_some();
    if !is_component || !context.may_suggest() {
        return;
    }
    let is_used = api.visits(parameter.file).any(|(node, visit)| {
        visit.object == Object::Parameter && api.target(node) == Some(parameter)
    });
    if !is_used {
        let message = format!(
            "the path parameter `{}` is not required",
            parameter.text_of("name")
        );
        let finding = context.at_entry(Rule::InvalidStructure, parameter, message);
        context.report(finding.help("add `required: true`"));
    }
}

fn check_content(context: &mut Context, parameter: Node, content: Node) {
    if content.is_map() && content.children().count() != 1 {
        let message = "here `content` must have exactly one media type";
        context.report_invalid(parameter, content.name_span(), message);
    }
    let serialisation = ["style", "explode", "allowReserved"].map(|key| parameter.get(key));
    if let Some(field) = serialisation.into_iter().flatten().next() {
        let message = format!("`{}` has no effect beside `content`", field.key());
        let help = "remove it: the media type decides how the value is written";
        context.report(context.at_entry(Rule::NoEffect, field, message).help(help));
    }
}

fn check_style(context: &mut Context, node: Node, object: Object, place: &str, dialect: Dialect) {
    const PATH: &[&str] = &["simple", "matrix", "label"];
    const QUERY: &[&str] = &["form", "spaceDelimited", "pipeDelimited", "deepObject"];
    let Some(style) = node.get("style") else {
        return;
    };
    let allowed = match place {
        "path" => PATH,
        "query" => QUERY,
        "header" => &["simple"],
        "cookie" if dialect >= Dialect::V32 => &["form", "cookie"],
        "cookie" => &["form"],
        _ => return,
    };
    // A word that is no style at all has been reported by the grammar.
    let is_style = PATH.contains(&style.text()) || QUERY.contains(&style.text());
    if is_style && !allowed.contains(&style.text()) {
        let what = match object {
            Object::Header => "header".to_owned(),
            _ => format!("{place} parameter"),
        };
        let message = format!("a {what} cannot have the style `{}`", style.text());
        let finding = context.about(Rule::InvalidStructure, node, style.entry_span(), message);
        context.report(finding.help(format!("choose among {}", list(allowed))));
    }
}

/// `owner` is an operation or a path item.
pub(super) fn check_list<'a>(context: &mut Context<'_, 'a>, owner: Node<'a>) {
    if owner.each("parameters").nth(1).is_none() {
        return;
    }
    let mut seen = FxHashMap::default();
    let mut in_query: Option<Node> = None;
    for entry in owner.each("parameters") {
        let Some(parameter) = context.model.openapi.resolve_object(entry) else {
            continue;
        };
        let (name, location) = (parameter.text_of("name"), parameter.text_of("in"));
        let identity = match location {
            "header" => std::borrow::Cow::Owned(name.to_lowercase()),
            _ => name.into(),
        };
        if let Some(earlier) = seen.insert((identity, location), name) {
            let mut message = format!("the parameter `{name}` is listed twice");
            if earlier != name {
                message += ", since case does not count in the name of a header";
            }
            context.report_invalid(entry, entry.name_span(), message);
        } else if matches!(location, "query" | "querystring")
            && let Some(other) = in_query.replace(parameter)
            && (location == "querystring" || other.text_of("in") == "querystring")
        {
            let message = "a `querystring` parameter is the whole query, and allows no other";
            context.report_invalid(entry, entry.name_span(), message);
        }
    }
}
