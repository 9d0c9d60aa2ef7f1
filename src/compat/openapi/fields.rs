//! Accounts for every field of an object, so that no change passes only because nothing reads it.
//!
//! A field that differs is an annotation, or one that another file of this module judges, or else
//! it is reported as undecided. So a field of a later version of OpenAPI is not passed in silence.

use super::lifecycle;
use super::walk::Walk;
use crate::compat::changes::Entry;
use crate::diagnostic::Rule;
use crate::json_schema::{Draft, keywords};
use crate::model::openapi::Object;
use crate::model::openapi::grammar::METHODS;
use crate::syntax::tree::Node;

/// Judges the marks of an object, and the fields that nothing else does. `thing` is the object in
/// words, and empty for the operation at hand.
pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    object: Object,
    thing: &str,
    [old, new]: [Node<'a>; 2],
) {
    compare_marks(walk, thing, old, new);
    let is_unread = |field: &Node| !is_annotation(object, field.key()) && !is_read(object, *field);
    for now in new.children().filter(is_unread) {
        let verb = match old.get(now.key()) {
            Some(was) if walk.says_the_same(was, now) => continue,
            Some(_) => "changed",
            None => "is new",
        };
        report_undecided(walk, thing, now.key(), now, verb);
    }
    for was in old.children().filter(is_unread) {
        let key = was.key();
        if new.get(key).is_some() {
            continue;
        }
        if object.field(key, walk.old.document.dialect).is_some() {
            report_undecided(walk, thing, key, new, "is gone");
        } else {
            let owner = walk.described(thing);
            let message = format!("removed `{key}`, which OpenAPI does not define, from {owner}");
            walk.list(key, new.name_span(), message);
        }
    }
}

pub(super) fn compare_marks<'a>(
    walk: &mut Walk<'_, 'a>,
    thing: &str,
    old: Node<'a>,
    new: Node<'a>,
) {
    for remark in lifecycle::remarks(old, new) {
        let message = format!("{} {}", walk.described(thing), remark.words);
        let span = remark.place.entry_span();
        let Some(rule) = remark.rule else {
            walk.list(remark.key, span, message);
            continue;
        };
        let subject = format!("{thing} {}", remark.key);
        let mut finding = walk.finding(rule, subject.trim(), span, message);
        if let Some(was) = remark.was {
            finding = finding.related(was.entry_span(), "before");
        }
        walk.report(remark.key, finding);
    }
}

fn report_undecided(walk: &mut Walk, thing: &str, key: &str, place: Node, verb: &str) {
    let owner = walk.described(thing);
    let message = format!("`{key}` of {owner} {verb}, and the effect of that is not known");
    let subject = format!("{thing} {key}");
    let span = place.entry_span();
    let finding = walk.finding(Rule::CompatUndecided, subject.trim(), span, message);
    walk.add(Entry {
        aspect: key.to_owned(),
        ..Entry::of(finding)
    });
}

/// A field that tells people about the API, or where it is deployed.
fn is_annotation(object: Object, key: &str) -> bool {
    keywords::is_annotation(key)
        || matches!(
            (object, key),
            (Object::Root, "info" | "tags" | "host")
                | (Object::Operation, "tags")
                | (Object::SecurityScheme, "bearerFormat")
                // These only describe the scopes. What counts is which an operation demands.
                | (Object::SecurityScheme | Object::Flow, "scopes")
        )
}

/// Whether another file of this module judges the field.
fn is_read(object: Object, field: Node) -> bool {
    let key = field.key();
    let is_in = |keys: &str| keys.split(' ').any(|known| known == key);
    match object {
        Object::Root if key == "jsonSchemaDialect" => is_known_dialect(field.text()),
        Object::Root => {
            is_in("openapi paths webhooks components security servers")
                || is_in("swagger basePath schemes consumes produces")
                || is_in("definitions parameters responses securityDefinitions")
        }
        Object::Components => {
            is_in("schemas parameters headers requestBodies responses callbacks pathItems")
                || is_in("links mediaTypes securitySchemes")
        }
        Object::Paths => key.starts_with('/'),
        Object::PathItem => {
            METHODS.contains(&key) || is_in("$ref additionalOperations parameters servers")
        }
        Object::Operation => {
            is_in("operationId parameters requestBody responses callbacks security servers")
                || is_in("schemes consumes produces")
        }
        Object::Parameter | Object::Header => {
            is_in("name in required schema content style explode allowEmptyValue allowReserved")
                || field.parent().is_some_and(is_its_own_schema)
        }
        // In Swagger a body is a parameter.
        Object::RequestBody => is_in("required content name in schema"),
        Object::Response => is_in("headers content links schema"),
        Object::MediaType => is_in("schema itemSchema encoding"),
        Object::Encoding => is_in("contentType headers style explode allowReserved"),
        Object::SecurityScheme => {
            is_in("type name in scheme flows openIdConnectUrl flow authorizationUrl tokenUrl")
        }
        Object::Flow => is_in("authorizationUrl tokenUrl refreshUrl"),
        _ => false,
    }
}

/// The schemas of each side are read by its own dialect.
fn is_known_dialect(uri: &str) -> bool {
    uri.contains("//spec.openapis.org/oas/") || Draft::named(uri).is_some()
}

/// The comparer of schemas accounts for the fields of a Swagger parameter.
fn is_its_own_schema(parameter: Node) -> bool {
    parameter.get("type").is_some() && parameter.get("schema").is_none()
}
