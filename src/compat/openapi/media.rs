//! The media types of a body or a response.

use super::media_types::{covers, is_json, is_text, without_parameters};
use super::walk::{Edition, Walk};
use super::{encodings, fields, unfollowed};
use crate::diagnostic::Rule;
use crate::json_schema::compare::{Carrier, Direction};
use crate::model::openapi::{Media, Object};
use crate::syntax::tree::Node;

const USUAL_CHARSET: &str = "utf-8";

/// `message` names the body or response in words, and `owner` is its object in the head.
pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    message: &str,
    [olds, news]: [&[Media<'a>]; 2],
    owner: Node,
    direction: Direction,
) {
    let thing = |media: &Media| format!("the media type `{}` in {message}", media.name);
    for old in olds {
        let Some(new) = counterpart(old, news, direction) else {
            walk.report_removed(&thing(old), old.site, old.span(), owner.name_span());
            continue;
        };
        compare_charsets(walk, &thing(old), old, new, direction);
        compare_media(walk, &thing(old), old, new, direction);
    }
    for new in news {
        if olds.iter().any(|old| old.name == new.name) {
            continue;
        }
        walk.list_added(&thing(new), new.span());
        // What had the schema of a range now has its own.
        if let Some(range) = olds.iter().find(|old| covers(&old.name, &new.name)) {
            compare_media(walk, &thing(new), range, new, direction);
        }
    }
}

/// The media type of the same name, or else a range that covers it. A response may also narrow a
/// range down to one type.
fn counterpart<'m, 'a>(
    old: &Media,
    news: &'m [Media<'a>],
    direction: Direction,
) -> Option<&'m Media<'a>> {
    let namesakes = news.iter().filter(|new| new.name == old.name);
    if let Some(namesake) = namesakes.min_by_key(|new| new.charset != old.charset) {
        return Some(namesake);
    }
    news.iter().find(|new| {
        covers(&new.name, without_parameters(&old.name))
            || direction == Direction::Response && covers(&old.name, without_parameters(&new.name))
    })
}

/// A sender that names no charset is taken to send UTF-8. A receiver that names none takes any,
/// except in JSON, which is always UTF-8.
fn compare_charsets(walk: &mut Walk, thing: &str, old: &Media, new: &Media, direction: Direction) {
    let [before, after] = [old, new].map(|it| it.charset.as_deref().unwrap_or(USUAL_CHARSET));
    if before.replace('-', "") == after.replace('-', "") {
        return;
    }
    let (sent, receiver) = match direction {
        Direction::Request => (before, new),
        Direction::Response => (after, old),
    };
    let owner = walk.described(thing);
    let message = match new.charset {
        Some(_) => format!("the charset of {owner} changed from `{before}` to `{after}`"),
        None => format!("{owner} no longer has the charset `{before}`"),
    };
    let thing = format!("{thing} charset");
    let takes_any = receiver.charset.is_none() && !is_json(&receiver.name);
    let is_subset = sent == "us-ascii" && [before, after].contains(&USUAL_CHARSET);
    if takes_any || is_subset {
        walk.list(&thing, new.span(), message);
    } else {
        let places = [old.span(), new.span()];
        walk.report_change(Rule::WireFormatChanged, &thing, places, message);
    }
}

fn compare_media<'a>(
    walk: &mut Walk<'_, 'a>,
    thing: &str,
    old: &Media<'a>,
    new: &Media<'a>,
    direction: Direction,
) {
    let sites = [old.site, new.site];
    if !unfollowed::are_known(walk, thing, sites) {
        return;
    }
    let carrier = if is_text(&old.name) && is_text(&new.name) {
        Carrier::Text
    } else {
        Carrier::Json
    };
    if !(is_raw_file(walk.old, old) && is_raw_file(walk.new, new)) {
        walk.use_schemas([old.schema, new.schema], sites, direction, carrier);
    }
    // Swagger has no Media Type Objects.
    if walk.old.is_swagger() || walk.new.is_swagger() {
        return;
    }
    let item_schemas = [old.node.get("itemSchema"), new.node.get("itemSchema")];
    walk.use_schemas(item_schemas, sites, direction, Carrier::Json);
    encodings::compare(walk, old, new, direction);
    fields::compare(walk, Object::MediaType, thing, [old.node, new.node]);
}

/// Whether any bytes will do. Swagger says that with `type: file`, OpenAPI 3.0 with
/// `format: binary`, and 3.1 by leaving the schema out.
fn is_raw_file<'a>(edition: Edition<'_, 'a>, media: &Media<'a>) -> bool {
    if is_json(&media.name) {
        return false;
    }
    let Some(site) = media.schema else {
        return true;
    };
    let says_nothing = |keyword: Node| match (keyword.key(), keyword.text()) {
        ("type", "string" | "file") | ("format", "binary") => true,
        ("contentMediaType", name) => name == media.name,
        (key, _) => matches!(key, "title" | "description" | "example" | "examples"),
    };
    edition
        .model
        .resolve(site)
        .is_some_and(|schema| schema.is_map() && schema.children().all(says_nothing))
}
