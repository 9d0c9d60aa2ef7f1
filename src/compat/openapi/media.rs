//! The media types of a body or a response, and the encodings of their parts.

use super::walk::Walk;
use crate::diagnostic::Rule;
use crate::json_schema::compare::Direction;
use crate::model::openapi::Media;
use crate::syntax::tree::Node;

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
        match counterpart(old, news, direction) {
            Some(new) => compare_media(walk, old, new, direction),
            None => walk.report_removed(&thing(old), old.span(), owner.name_span()),
        }
    }
    for new in news {
        if olds.iter().all(|old| old.name != new.name) {
            walk.list_added(&thing(new), new.span());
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
    if let Some(namesake) = news.iter().find(|new| new.name == old.name) {
        return Some(namesake);
    }
    news.iter().find(|new| {
        covers(&new.name, without_parameters(&old.name))
            || direction == Direction::Response && covers(&old.name, without_parameters(&new.name))
    })
}

fn without_parameters(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or(media_type)
}

/// `image/*` covers `image/png`.
fn covers(range: &str, media_type: &str) -> bool {
    match range.strip_suffix('*') {
        Some("*/") => true,
        Some(start) => media_type.starts_with(start),
        None => range == media_type,
    }
}

fn compare_media<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Media<'a>,
    new: &Media<'a>,
    direction: Direction,
) {
    let owners = [old.site, new.site];
    walk.use_schemas([old.schema, new.schema], owners, direction);
    let item_schemas = [old.node.get("itemSchema"), new.node.get("itemSchema")];
    walk.use_schemas(item_schemas, owners, direction);

    let Some(new_encodings) = new.node.get("encoding") else {
        return;
    };
    for was in old.node.each("encoding") {
        if let Some(now) = new_encodings.get(was.key())
            && (loses_content_type(was, now) || style_of(was) != style_of(now))
        {
            let thing = format!("the encoding of `{}`", now.key());
            let message = format!("{thing} in `{}` changed", walk.name);
            let places = [was.name_span(), now.name_span()];
            walk.report_change(Rule::WireFormatChanged, &thing, places, message);
        }
    }
}

fn loses_content_type(old: Node, new: Node) -> bool {
    let (Some(olds), Some(news)) = (old.get("contentType"), new.get("contentType")) else {
        return false;
    };
    let is_kept = |name: &str| {
        let mut ranges = news.text().split(',');
        ranges.any(|range| covers(range.trim(), name.trim()))
    };
    !olds.text().split(',').all(is_kept)
}

/// The `style` and `explode` of an encoding.
fn style_of(encoding: Node<'_>) -> (&str, bool) {
    let style = encoding.get("style").map_or("form", Node::text);
    let explodes = encoding.get("explode").and_then(Node::as_bool);
    (style, explodes.unwrap_or(true))
}
