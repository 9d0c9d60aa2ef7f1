//! Whether a schema says what its author meant. Swagger's parameters and headers count as schemas.

use super::{branches, discriminators, keywords, references, repeats, values};
use crate::diagnostic::{Fix, Rule, Severity, abbreviate};
use crate::json_schema::family::Family;
use crate::json_schema::typos::{self, Typo};
use crate::json_schema::{Draft, contradictions, pattern_slips};
use crate::lint::Context;
use crate::syntax::tree::{Kind, Node};

pub(super) fn check<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>) {
    let api = &context.model.openapi;
    let draft = api.draft_at(schema);
    for field in schema.children() {
        match field.key() {
            "type" => check_type(context, schema, field),
            "allOf" | "anyOf" | "oneOf" if field.is_list() => {
                check_is_filled(context, schema, field);
                branches::check(context, schema, field);
            }
            "pattern" => check_pattern(context, schema, field),
            "patternProperties" => check_name_patterns(context, field),
            "required" if field.is_list() => check_required(context, schema, field, draft),
            "dependentRequired" | "dependencies" if draft.is_json_schema() => {
                for names in field.children().filter(|names| names.is_list()) {
                    check_names(context, schema, names);
                }
            }
            "enum" if field.is_list() => values::check_enumeration(context, schema, field),
            "const" if draft >= Draft::V6 => values::check_constant(context, schema, field),
            "default" => values::check_default(context, schema, field),
            "$dynamicRef" | "$recursiveRef" => {
                if let Some(link) = api.other_link(field) {
                    references::check_link(context, schema, field, link);
                }
            }
            "$anchor" | "$dynamicAnchor" if draft >= Draft::V2019 => check_anchor(context, field),
            "$id" if draft >= Draft::V2019 => check_id(context, field),
            "prefixItems" if draft >= Draft::V2020 => check_is_filled(context, schema, field),
            "multipleOf" => check_step(context, field),
            "writeOnly" => check_direction(context, schema, field, draft),
            "discriminator" if draft == Draft::Swagger => {
                discriminators::check_swagger(context, schema, field);
            }
            _ => {}
        }
    }
    keywords::check(context, schema, draft);
    if context.wants(Rule::SchemaContradiction)
        && let Some(found) = contradictions::find(api, schema)
        && !contradictions::is_condition(schema)
    {
        let finding = context.at_entry(Rule::SchemaContradiction, found.place, found.message);
        context.report(finding.related(found.other.entry_span(), "in conflict with this"));
    }
}

fn check_type<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, keyword: Node<'a>) {
    let api = &context.model.openapi;
    if keyword.text() == "array" && typos::at(api, keyword) == Some(Typo::NoItems) {
        let message = format!("the array `{}` has no `items`", api.label(schema));
        let finding = context.about(
            Rule::InvalidStructure,
            schema,
            keyword.entry_span(),
            message,
        );
        context.report(finding.help("add `items`; `items: {}` allows any value"));
    }
    check_is_filled(context, schema, keyword);
    if keyword.is_list() {
        repeats::check(context, keyword, Rule::InvalidStructure);
    }
}

fn check_is_filled(context: &mut Context, schema: Node, list: Node) {
    if list.is_list() && list.children().next().is_none() {
        context.report_invalid(
            schema,
            list.entry_span(),
            format!("`{}` is empty", list.key()),
        );
    }
}

fn check_pattern<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, pattern: Node<'a>) {
    if let Some(reason) = pattern_slips::fault(pattern.text()) {
        let message = format!("the pattern is not a regular expression: {reason}");
        return context.report_invalid(schema, pattern.entry_span(), message);
    }
    let Some(Typo::Pattern { written, meant }) = typos::at(&context.model.openapi, pattern) else {
        return;
    };
    let message = match written {
        "/" => "the slashes are part of the pattern, so it matches nothing".to_owned(),
        _ => format!("`{written}` is not a count, so the pattern asks for these very characters"),
    };
    // Where escapes hide the text, only its author can mend it.
    let place = context.file.find_exactly(pattern.span(), pattern.text());
    let is_quoted = context.text(pattern.span()).starts_with(['\'', '"']);
    let mut finding = context
        .at_entry(Rule::PatternMistyped, pattern, message)
        .help(format!("write `{}`", abbreviate(&meant, 200)));
    if let (Some(place), true) = (place, is_quoted) {
        finding = finding.fix(Fix::on_the_wire(place, meant));
    }
    context.report(finding);
}

fn check_name_patterns(context: &mut Context, patterns: Node) {
    for entry in patterns.children() {
        if let Some(reason) = pattern_slips::fault(entry.key()) {
            let message = format!("this key is not a regular expression: {reason}");
            context.report_invalid(entry, entry.name_span(), message);
        }
    }
}

fn check_required<'a>(
    context: &mut Context<'_, 'a>,
    schema: Node<'a>,
    required: Node<'a>,
    draft: Draft,
) {
    if draft <= Draft::V4 && required.children().next().is_none() {
        let message = format!("`required` may not be empty in {}", draft.name());
        let finding = context.at_entry(Rule::InvalidStructure, required, message);
        context.report(finding.help("remove it").at_most(Severity::Warning));
    }
    check_names(context, schema, required);
}

/// `names` is a list of required properties.
fn check_names<'a>(context: &mut Context<'_, 'a>, schema: Node<'a>, names: Node<'a>) {
    let mut family = None;
    for entry in names.children() {
        if entry.kind() != Kind::String || typos::is_defined_nearby(schema, entry.text()) {
            continue;
        }
        let family = family.get_or_insert_with(|| context.model.openapi.family(schema));
        if family.lacks_property(entry.text()) {
            report_undefined_property(context, schema, entry, family);
        }
    }
}

fn report_undefined_property<'a>(
    context: &mut Context<'_, 'a>,
    schema: Node<'a>,
    entry: Node<'a>,
    family: &Family<'a>,
) {
    let name = entry.text();
    let api = &context.model.openapi;
    let typo = context.may_suggest().then(|| typos::at(api, entry));
    let help = match typo.flatten() {
        Some(Typo::RequiredName { meant }) => format!("did you mean `{meant}`?"),
        _ if may_name_any_property(schema, family) => return,
        _ => {
            let known = family
                .properties()
                .map(Node::key)
                .filter(|&key| key != name);
            context.suggest(
                name,
                known,
                "define it under `properties`, or remove it here",
            )
        }
    };
    let message = format!(
        "the required property `{}` is not defined",
        abbreviate(name, 80)
    );
    let subject = format!("{}/{name}", api.label(schema));
    let mut finding = context
        .at_entry(Rule::UndefinedName, entry, message)
        .help(help);
    finding.subject = subject;
    context.report(finding);
}

/// A free-form object or a map may require a key, and `not` may forbid one, without defining it.
fn may_name_any_property(schema: Node, family: &Family) -> bool {
    let is_map = |schema: &Node| schema.get("additionalProperties").is_some_and(Node::is_map);
    family.properties().next().is_none()
        || family.schemas.iter().any(is_map)
        || contradictions::is_condition(schema)
}

fn check_anchor(context: &mut Context, anchor: Node) {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-_.:".contains(c);
    let starts_well = |name: &str| name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if anchor
        .as_str()
        .is_some_and(|name| !starts_well(name) || !name.chars().all(is_allowed))
    {
        let message = format!(
            "`{}` is not the name of an anchor",
            abbreviate(anchor.text(), 80)
        );
        let finding = context.at_entry(Rule::InvalidStructure, anchor, message);
        context.report(finding.help("start with a letter, and leave out `#` and spaces"));
    }
}

fn check_id(context: &mut Context, id: Node) {
    if let Some((_, fragment)) = id.text().split_once('#')
        && !fragment.is_empty()
    {
        let message = "`$id` may not have a fragment since JSON Schema 2019-09";
        let finding = context.at_entry(Rule::InvalidStructure, id, message);
        let help = "remove the fragment; `$anchor` gives a schema a name";
        context.report(finding.help(help).at_most(Severity::Warning));
    }
}

fn check_step(context: &mut Context, step: Node) {
    if step.kind() == Kind::Number && step.text().parse::<f64>().is_ok_and(|step| step <= 0.0) {
        let finding = context.at_entry(
            Rule::InvalidStructure,
            step,
            "`multipleOf` must be above zero",
        );
        context.report(finding);
    }
}

fn check_direction(context: &mut Context, schema: Node, write_only: Node, draft: Draft) {
    if !schema.flag("readOnly") || !schema.flag("writeOnly") {
        return;
    }
    let rule = match draft {
        Draft::OpenApi30 => Rule::InvalidStructure,
        _ => Rule::SchemaContradiction,
    };
    let message = "the value is both `readOnly` and `writeOnly`, so no message may carry it";
    context.report(
        context
            .at_entry(rule, write_only, message)
            .help("remove one of the two"),
    );
}
