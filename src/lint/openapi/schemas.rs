//! Schemas that cannot grow, and things without a description.

use rustc_hash::FxHashMap;

use crate::diagnostic::Rule;
use crate::lint::Context;
use crate::model::openapi::{Object, OpenApi};
use crate::syntax::tree::Node;

pub(super) fn check(context: &mut Context) {
    let (api, file) = (&context.model.openapi, context.file.id);
    if context.wants(Rule::EnumClosed) {
        check_enumerations(context);
    }
    if context.wants(Rule::ObjectClosed) {
        let keywords = api.objects(file, Object::Schema).flat_map(|schema| {
            ["additionalProperties", "unevaluatedProperties"].map(|key| schema.get(key))
        });
        for keyword in keywords
            .flatten()
            .filter(|keyword| keyword.as_bool() == Some(false))
        {
            let message = format!(
                "`{}` rejects properties that it does not know",
                api.label(keyword)
            );
            context.report(context.about(
                Rule::ObjectClosed,
                keyword,
                keyword.entry_span(),
                message,
            ));
        }
    }
    if context.wants(Rule::DescriptionMissing) {
        check_descriptions(context);
    }
}

fn is_opened_by_sibling<'a>(api: &OpenApi<'a>, schema: Node<'a>) -> bool {
    let is_plain_string = |branch: Node| {
        branch.text_of("type") == "string"
            && branch.get("enum").is_none()
            && branch.get("const").is_none()
    };
    let choice = schema
        .parent()
        .filter(|list| list.is_list() && list.key() == "anyOf");
    choice
        .into_iter()
        .flat_map(Node::children)
        .filter_map(|branch| api.resolve(branch))
        .any(is_plain_string)
}

fn check_enumerations(context: &mut Context) {
    let (api, file) = (&context.model.openapi, context.file.id);
    let mut is_always_opened: FxHashMap<Node, bool> = FxHashMap::default();
    for (site, _) in api.visits(file).filter(|(_, visit)| visit.has_reference) {
        if let Some(target) = api.resolve(site) {
            *is_always_opened.entry(target).or_insert(true) &= is_opened_by_sibling(api, site);
        }
    }
    for schema in [Object::Schema, Object::Parameter]
        .into_iter()
        .flat_map(|object| api.objects(file, object))
    {
        let Some(values) = schema
            .get("enum")
            .filter(|values| values.children().any(|value| value.as_str().is_some()))
        else {
            continue;
        };
        let is_condition = schema
            .ancestors()
            .any(|outer| matches!(outer.key(), "not" | "if"));
        if !is_condition
            && !is_opened_by_sibling(api, schema)
            && is_always_opened.get(&schema) != Some(&true)
        {
            let finding = context.about(
                Rule::EnumClosed,
                schema,
                values.name_span(),
                format!("the enumeration of `{}` is closed", api.label(schema)),
            );
            context.report(finding.help("put it in an `anyOf` beside `type: string`"));
        }
    }
}

fn check_descriptions(context: &mut Context) {
    let api = &context.model.openapi;
    let has_text = |node: Node| {
        ["description", "summary"]
            .iter()
            .any(|key| !node.text_of(key).trim().is_empty())
    };
    for (node, visit) in api.visits(context.file.id) {
        let noun = match (visit.object, node.parent().map_or("", Node::key)) {
            (Object::Operation, _) => "operation",
            (Object::Schema, "schemas" | "definitions") => "type",
            (Object::Schema, "properties") => "property",
            _ => continue,
        };
        // What is only a reference is described, or not, where it is defined.
        let is_borrowed = visit.has_reference
            || node
                .each("allOf")
                .any(|part| has_text(part) || noun == "property" && part.get("$ref").is_some());
        if !has_text(node) && !is_borrowed {
            let message = format!("the {noun} `{}` has no description", api.label(node));
            context.report(context.about(
                Rule::DescriptionMissing,
                node,
                node.name_span(),
                message,
            ));
        }
    }
}
