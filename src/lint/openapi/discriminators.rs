//! Discriminators: the property that carries the tag, and the schemas that tags select.

use super::references;
use crate::diagnostic::{Rule, abbreviate, list};
use crate::json_schema::family::Family;
use crate::json_schema::mapping_targets;
use crate::lint::Context;
use crate::model::openapi::{Dialect, Object};
use crate::syntax::tree::{Kind, Node};

pub(super) fn check<'a>(context: &mut Context<'_, 'a>, discriminator: Node<'a>, dialect: Dialect) {
    let Some(schema) = discriminator.parent() else {
        return;
    };
    if let Some(property) = discriminator.get("propertyName")
        && property.kind() == Kind::String
    {
        check_property(context, schema, property);
        if dialect >= Dialect::V32 && discriminator.get("defaultMapping").is_none() {
            check_tag_is_required(context, schema, property);
        }
    }
    let mut family = None;
    for target in mapping_targets(discriminator) {
        let api = &context.model.openapi;
        match api.mapped_schema(target) {
            Some(subtype) => {
                references::check_kind(context, target, subtype, Object::Schema);
                let family = family.get_or_insert_with(|| api.descendants_in_place(schema));
                check_is_branch(context, schema, family, target, subtype);
            }
            None => report_unresolved(context, target),
        }
    }
}

fn branches(schema: Node) -> impl Iterator<Item = Node> + Clone {
    schema.each("oneOf").chain(schema.each("anyOf"))
}

fn check_property<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, property: Node<'a>) {
    let api = &context.model.openapi;
    let name = property.text();
    let family = api.family(schema);
    if family.lacks_property(name) {
        let message = format!("the discriminator's property `{name}` is not defined");
        let known = family.properties().map(Node::key);
        let help = context.suggest(name, known, "define it in the schema, or in each branch");
        return context.report(
            context
                .at_entry(Rule::UndefinedName, property, message)
                .help(help),
        );
    }
    let lacks_it = |&branch: &Node<'a>| api.descendants_in_place(branch).lacks_property(name);
    if !api.conjuncts(schema).lacks_property(name) {
        return;
    }
    // A branch that is no object, such as `null`, carries no tag.
    let has_properties = |&branch: &Node<'a>| {
        api.descendants_in_place(branch)
            .properties()
            .next()
            .is_some()
    };
    let lacking: Vec<Node> = branches(schema)
        .filter(lacks_it)
        .filter(has_properties)
        .collect();
    if let Some(first) = lacking.first() {
        let label = |&branch: &Node<'a>| api.label(api.resolve(branch).unwrap_or(branch));
        let names = list(lacking.iter().map(label));
        let message = format!("the discriminator's property `{name}` is not defined in {names}");
        let finding = context
            .at_entry(Rule::UndefinedName, property, message)
            .related(first.entry_span(), "this branch lacks it")
            .help("define it in each branch");
        context.report(finding);
    }
}

fn is_required(family: &Family, name: &str) -> bool {
    let mut required = family
        .schemas
        .iter()
        .flat_map(|schema| schema.each("required"));
    !family.is_complete || required.any(|entry| entry.text() == name)
}

fn check_tag_is_required<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, property: Node<'a>) {
    let api = &context.model.openapi;
    let requires_it = |schema: Node<'a>| is_required(&api.conjuncts(schema), property.text());
    let has_branches = branches(schema).next().is_some();
    if requires_it(schema) || has_branches && branches(schema).all(requires_it) {
        return;
    }
    let message = format!(
        "`{}` is optional, but there is no `defaultMapping`",
        property.text()
    );
    let finding = context.at_entry(Rule::InvalidStructure, property, message);
    context.report(finding.help("require the property, or add `defaultMapping`"));
}

fn report_unresolved(context: &mut Context, target: Node) {
    let api = &context.model.openapi;
    if let Some(link) = api.other_link(target) {
        return references::check_link(context, target, target, link);
    }
    if target.kind() != Kind::String {
        let message = format!("`{}` must be mapped to a name or a reference", target.key());
        let finding = context.at_entry(Rule::InvalidStructure, target, message);
        return context.report(finding.help("write it as text: an unquoted `#` starts a comment"));
    }
    let schemas = api.named_schemas(target.file).into_iter();
    let known = schemas.flat_map(Node::children).map(Node::key);
    let help = context.suggest(target.text(), known, "define it under `components/schemas`");
    let message = format!("there is no schema `{}`", abbreviate(target.text(), 80));
    context.report(
        context
            .at_entry(Rule::UnresolvedReference, target, message)
            .help(help),
    );
}

/// Beside `oneOf` or `anyOf`, a tag can only select what the choice allows.
fn check_is_branch<'a>(
    context: &mut Context<'_, 'a>,
    schema: Node<'a>,
    family: &Family<'a>,
    target: Node<'a>,
    subtype: Node<'a>,
) {
    let api = &context.model.openapi;
    let is_allowed = |schema: &Node<'a>| family.schemas.contains(schema);
    if branches(schema).next().is_none()
        || !family.is_complete
        || api.resolve(subtype).is_none_or(|found| is_allowed(&found))
    {
        return;
    }
    // A subtype of a branch fits that branch.
    let ancestors = api.conjuncts(subtype).schemas;
    let mut definitions = branches(schema).filter_map(|branch| api.resolve(branch));
    if definitions.any(|branch| ancestors.contains(&branch)) {
        return;
    }
    let (tag, name) = (target.key(), api.label(subtype));
    let message = format!("`{tag}` selects `{name}`, which is not one of the alternatives");
    let finding = context.at_entry(Rule::SchemaContradiction, target, message);
    context.report(finding.help("add it to the alternatives, or correct the mapping"));
}

/// In Swagger the discriminator is the name of a property, which must be defined and required.
pub(super) fn check_swagger<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, field: Node<'a>) {
    let Some(name) = field.as_str() else {
        return;
    };
    let family = context.model.openapi.family(schema);
    let (problem, help) = if family.lacks_property(name) {
        ("is not defined", "define it under `properties`")
    } else if !is_required(&family, name) {
        ("is not required", "add it to `required`")
    } else {
        return;
    };
    let message = format!("the discriminator's property `{name}` {problem}");
    context.report(
        context
            .at_entry(Rule::InvalidStructure, field, message)
            .help(help),
    );
}
