//! Forms in Swagger, which lists their fields as parameters. OpenAPI 3 has them as the properties
//! of a body.

use super::matching::match_up;
use super::walk::{Edition, Walk};
use super::{media, media_types, requiredness};
use crate::json_schema::compare::{Carrier, Direction};
use crate::model::openapi::{Media, OpenApi, Operation};
use crate::syntax::tree::Node;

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
pub(super) fn compare_moved<'a>(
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
            None => walk.report_removed(
                &was.thing(),
                was.schema,
                was.schema.name_span(),
                new.node.name_span(),
            ),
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
    let (flags, places) = (
        [old.is_required, new.is_required],
        schemas.map(Node::name_span),
    );
    requiredness::compare_flags(walk, &new.thing(), flags, places, direction);
    if schemas.iter().all(|it| it.text_of("type") != "file") {
        walk.use_schemas(schemas.map(Some), schemas, direction, Carrier::Text);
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
    let form = body
        .media
        .iter()
        .find(|it| media_types::is_form(&it.name))?;
    model.resolve(form.schema?)
}

/// Compares whether a form is sent URL-encoded or in parts, if both sides say so.
pub(super) fn compare_media_types<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Operation<'a>,
    new: &Operation<'a>,
    direction: Direction,
) {
    let (olds, news) = (form_media(walk.old, old), form_media(walk.new, new));
    if !olds.is_empty() && !news.is_empty() {
        media::compare(walk, "the form", [&olds, &news], new.node, direction);
    }
}

/// Without their schemas, since the fields are compared one by one.
fn form_media<'a>(edition: Edition<'_, 'a>, operation: &Operation<'a>) -> Vec<Media<'a>> {
    let mut locations = operation.parameters.iter().map(|it| it.location);
    let mut media = match &operation.body {
        Some(body) if !edition.is_swagger() => body.media.clone(),
        _ if locations.any(|it| it == "formData") => operation.consumed_media(edition.document),
        _ => Vec::new(),
    };
    media.retain(|it| media_types::is_form(&it.name));
    for it in &mut media {
        it.schema = None;
    }
    media
}
