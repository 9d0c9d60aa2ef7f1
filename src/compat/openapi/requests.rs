//! The request of an operation: its parameters and its body.

use super::matching::match_up;
use super::parameters::{self, ParameterList, Role};
use super::walk::Walk;
use super::{media, requiredness};
use crate::diagnostic::Rule;
use crate::json_schema::compare::Direction;
use crate::model::openapi::{OpenApi, Operation};
use crate::syntax::tree::Node;

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) {
    let has_moved_form = compare_moved_form(walk, old, new, direction);
    let [olds, news] = [old, new].map(|operation| {
        let mut parameters = operation.parameters.clone();
        if has_moved_form {
            parameters.retain(|parameter| parameter.location != "formData");
        }
        ParameterList {
            parameters,
            path: operation.path.key(),
            owner: operation.node,
            is_incomplete: operation.is_incomplete,
        }
    });
    parameters::compare(walk, Role::Parameter, &olds, &news, direction);

    const BODY: &str = "the body";
    match (&old.body, &new.body) {
        (Some(was), Some(now)) => {
            let sites = [
                old.node.get("requestBody").unwrap_or(was.node),
                new.node.get("requestBody").unwrap_or(now.node),
            ];
            walk.through(sites, [was.node, now.node], |walk| {
                requiredness::compare(walk, BODY, was.node, now.node, direction);
                media::compare(walk, BODY, [&was.media, &now.media], now.node, direction);
            });
        }
        _ if has_moved_form || old.is_incomplete || new.is_incomplete => {}
        (Some(was), None) => walk.report_removed(BODY, was.node.name_span(), new.node.name_span()),
        (None, Some(now)) => {
            requiredness::report_added(walk, BODY, now.node.name_span(), now.required, direction);
        }
        (None, None) => {}
    }
}

/// Swagger lists the fields of a form as parameters, OpenAPI 3 as the properties of a body.
struct FormField<'a> {
    name: &'a str,
    schema: Node<'a>,
    is_required: bool,
}

impl FormField<'_> {
    fn thing(&self) -> String {
        format!("the form field `{}`", self.name)
    }
}

/// Compares a form that one side has in Swagger and the other in OpenAPI 3, if there is one.
fn compare_moved_form<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) -> bool {
    if walk.old.is_swagger() == walk.new.is_swagger() {
        return false;
    }
    let olds = form_fields(walk.old.model, old);
    let news = form_fields(walk.new.model, new);
    if olds.is_empty() || news.is_empty() {
        return false;
    }
    let matching = match_up(&olds, &news, &[&|field| field.name.to_owned()]);
    for (was, partner) in matching.olds {
        match partner {
            Some(now) => compare_form_field(walk, was, now, direction),
            None => walk.report_removed(&was.thing(), was.schema.name_span(), new.node.name_span()),
        }
    }
    for now in matching.added {
        let span = now.schema.name_span();
        requiredness::report_added(walk, &now.thing(), span, now.is_required, direction);
    }
    true
}

fn compare_form_field<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &FormField<'a>,
    new: &FormField<'a>,
    direction: Direction,
) {
    let schemas = [old.schema, new.schema];
    let is_file = schemas.iter().any(|it| it.text_of("type") == "file");
    if new.is_required && !old.is_required {
        let thing = new.thing();
        let message = format!("{thing} of `{}` is now required", walk.name);
        let span = new.schema.name_span();
        let finding = walk.finding(Rule::BecameRequired, &thing, span, message);
        walk.report(&thing, finding);
    } else if !is_file {
        walk.use_schemas(schemas.map(Some), schemas, direction);
    }
}

fn form_fields<'a>(model: &OpenApi<'a>, operation: &Operation<'a>) -> Vec<FormField<'a>> {
    let mut fields = Vec::new();
    for parameter in &operation.parameters {
        if parameter.location == "formData" {
            fields.push(FormField {
                name: parameter.name,
                schema: parameter.node,
                is_required: parameter.required,
            });
        }
    }
    if let Some(form) = form_schema(model, operation) {
        for property in form.each("properties") {
            let name = property.key();
            fields.push(FormField {
                name,
                schema: property,
                is_required: form.each("required").any(|entry| entry.text() == name),
            });
        }
    }
    fields
}

fn form_schema<'a>(model: &OpenApi<'a>, operation: &Operation<'a>) -> Option<Node<'a>> {
    let body = operation.body.as_ref()?;
    let form = body.media.iter().find(|it| it.name.contains("form"))?;
    model.resolve(form.schema?)
}
