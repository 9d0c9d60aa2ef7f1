//! Schemas that cannot grow without breaking their readers.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use crate::diagnostic::{FileId, Rule};
use crate::lint::Context;
use crate::model::openapi::{Object, OpenApi};
use crate::syntax::tree::Node;

pub(super) fn check(context: &mut Context) {
    if context.wants(Rule::EnumClosed) {
        check_enumerations(context);
    }
    if context.wants(Rule::ObjectClosed) {
        check_objects(context);
    }
}

fn check_objects(context: &mut Context) {
    let api = &context.model.openapi;
    for schema in api.objects(context.file.id, Object::Schema) {
        for key in ["additionalProperties", "unevaluatedProperties"] {
            if let Some(keyword) = schema.get(key)
                && keyword.as_bool() == Some(false)
            {
                let name = api.label(keyword);
                let message = format!("`{name}` rejects properties that it does not know");
                let span = keyword.entry_span();
                context.report(context.about(Rule::ObjectClosed, keyword, span, message));
            }
        }
    }
}

fn check_enumerations(context: &mut Context) {
    let api = &context.model.openapi;
    let file = context.file.id;
    // Most files have no enumeration that needs this.
    let is_opened_by_users = LazyCell::new(|| openness_of_targets(api, file));
    let swagger_parameters = api.objects(file, Object::Parameter);
    for schema in api.objects(file, Object::Schema).chain(swagger_parameters) {
        let Some(values) = schema.get("enum") else {
            continue;
        };
        let has_strings = values.children().any(|value| value.as_str().is_some());
        let is_condition = schema
            .ancestors()
            .any(|outer| matches!(outer.key(), "not" | "if"));
        let is_open =
            stands_beside_any_string(api, schema) || is_opened_by_users.get(&schema) == Some(&true);
        if has_strings && !is_condition && !is_open {
            let message = format!("the enumeration of `{}` is closed", api.label(schema));
            let finding = context.about(Rule::EnumClosed, schema, values.name_span(), message);
            context.report(finding.help("put it in an `anyOf` beside `type: string`"));
        }
    }
}

/// For each schema that the file refers to: whether every reference stands beside any string.
fn openness_of_targets<'a>(api: &OpenApi<'a>, file: FileId) -> FxHashMap<Node<'a>, bool> {
    let mut is_open = FxHashMap::default();
    for (node, visit) in api.visits(file) {
        if visit.has_reference
            && let Some(target) = api.resolve(node)
        {
            *is_open.entry(target).or_insert(true) &= stands_beside_any_string(api, node);
        }
    }
    is_open
}

/// Whether the schema is a branch of an `anyOf` that also has a plain `type: string`.
fn stands_beside_any_string<'a>(api: &OpenApi<'a>, schema: Node<'a>) -> bool {
    let is_any_string = |branch: Node| {
        branch.text_of("type") == "string"
            && branch.get("enum").is_none()
            && branch.get("const").is_none()
    };
    match schema.parent() {
        Some(choice) if choice.is_list() && choice.key() == "anyOf" => choice
            .children()
            .filter_map(|branch| api.resolve(branch))
            .any(is_any_string),
        _ => false,
    }
}
