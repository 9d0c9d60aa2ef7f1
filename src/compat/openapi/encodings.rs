//! How the parts of a form are encoded. A part without an Encoding Object has the default one.

use super::parameters::{self, ParameterList, Role};
use super::walk::{Edition, Walk, place_of};
use super::{fields, media_types};
use crate::diagnostic::Rule;
use crate::json_schema::compare::{Direction, intended_types};
use crate::json_schema::keywords::Types;
use crate::model::openapi::{Media, Object};
use crate::syntax::tree::Node;

const BINARY: &str = "application/octet-stream";
const MOST_SCHEMAS_SEARCHED: usize = 100;

/// One property of a form.
struct Part<'a> {
    encoding: Option<Node<'a>>,
    /// The encoding, or else the media type that would hold it.
    place: Node<'a>,
    /// `None` if the schema of the form has no such property.
    property: Option<Node<'a>>,
    default_type: &'static str,
    is_structured: bool,
}

impl<'a> Part<'a> {
    fn new(edition: Edition<'_, 'a>, media: &Media<'a>, name: &str) -> Self {
        let encoding = media.node.get("encoding").and_then(|all| all.get(name));
        let property = media.schema.and_then(|form| property(edition, form, name));
        let types = intended_types(edition.model, property.as_slice());
        Part {
            encoding,
            place: encoding.unwrap_or(media.site),
            property,
            default_type: property.map_or(BINARY, |schema| default_type(edition, schema)),
            is_structured: types.meets(Types::ARRAY.or(Types::OBJECT)),
        }
    }

    fn field(&self, key: &str) -> Option<Node<'a>> {
        self.encoding?.get(key)
    }

    fn sent_types(&self) -> Vec<String> {
        let written = self.field("contentType").map(Node::text);
        let names = written.unwrap_or(self.default_type).split(',');
        names.map(|name| name.trim().to_lowercase()).collect()
    }

    /// Who names no type for a file takes any.
    fn accepts(&self, media_type: &str) -> bool {
        let takes_any = self.field("contentType").is_none() && self.default_type == BINARY;
        let media_type = media_types::without_parameters(media_type);
        takes_any
            || self.sent_types().iter().any(|range| {
                media_types::covers(media_types::without_parameters(range), media_type)
            })
    }

    /// `style` and `explode`.
    fn style(&self) -> (&'a str, bool) {
        let style = self.field("style").map_or("form", Node::text);
        let explodes = self.field("explode").and_then(Node::as_bool);
        (style, explodes.unwrap_or(style == "form"))
    }

    fn headers(&self, edition: Edition<'_, 'a>) -> ParameterList<'a> {
        ParameterList::headers_of(edition, self.place)
    }
}

/// Looks in the schema of a form, and in all that it is composed of.
fn property<'a>(edition: Edition<'_, 'a>, form: Node<'a>, name: &str) -> Option<Node<'a>> {
    let mut pending = vec![form];
    for _ in 0..MOST_SCHEMAS_SEARCHED {
        let Some(schema) = edition.model.resolve(pending.pop()?) else {
            continue;
        };
        if let Some(found) = schema.get("properties").and_then(|all| all.get(name)) {
            return Some(found);
        }
        for key in ["allOf", "anyOf", "oneOf"] {
            pending.extend(schema.each(key));
        }
    }
    None
}

/// The `contentType` that OpenAPI assumes. Each item of an array is a part of its own.
fn default_type<'a>(edition: Edition<'_, 'a>, property: Node<'a>) -> &'static str {
    let resolved = |site| edition.model.resolve(site).unwrap_or(site);
    let schema = resolved(property);
    let schema = schema.get("items").map_or(schema, resolved);
    let types = intended_types(edition.model, &[schema]);
    let is_encoded = schema.get("contentEncoding").is_some()
        || matches!(schema.text_of("format"), "binary" | "byte" | "base64");
    if types == Types::ALL || is_encoded {
        BINARY
    } else if types.meets(Types::OBJECT) {
        "application/json"
    } else {
        "text/plain"
    }
}

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    old: &Media<'a>,
    new: &Media<'a>,
    direction: Direction,
) {
    let mut names: Vec<&str> = old.node.each("encoding").map(Node::key).collect();
    for encoding in new.node.each("encoding") {
        if !names.contains(&encoding.key()) {
            names.push(encoding.key());
        }
    }
    for name in names {
        let was = Part::new(walk.old, old, name);
        let now = Part::new(walk.new, new, name);
        // A property that comes or goes is reported with the schema.
        let is_on_both_sides =
            |pick: fn(&Part<'a>) -> Option<Node<'a>>| pick(&was).is_some() && pick(&now).is_some();
        if is_on_both_sides(|part| part.encoding) || is_on_both_sides(|part| part.property) {
            compare_part(walk, name, &was, &now, direction);
        }
    }
}

fn compare_part<'a>(
    walk: &mut Walk<'_, 'a>,
    name: &str,
    old: &Part<'a>,
    new: &Part<'a>,
    direction: Direction,
) {
    let thing = format!("the encoding of `{name}`");
    let (sender, receiver) = match direction {
        Direction::Request => (old, new),
        Direction::Response => (new, old),
    };
    let places = [old.place.name_span(), new.place.name_span()];
    let changed = format!("{thing} in `{}` changed", walk.name);
    let names_type = old.field("contentType").or(new.field("contentType"));
    if (old.is_structured || new.is_structured) && old.style() != new.style() {
        let message = format!("{changed}: it has another `style` or `explode`");
        walk.report_change(Rule::WireFormatChanged, &thing, places, message);
    } else if names_type.is_some() && old.sent_types() != new.sent_types() {
        let [before, after] = [old, new].map(|part| part.sent_types().join(", "));
        let message = format!("{changed} from `{before}` to `{after}`");
        if sender.sent_types().iter().all(|it| receiver.accepts(it)) {
            walk.list(&thing, place_of(new.place, &["contentType"]), message);
        } else {
            walk.report_change(Rule::WireFormatChanged, &thing, places, message);
        }
    }

    let objects = [old.place, new.place];
    parameters::compare_permission(walk, &thing, "allowReserved", objects, direction);
    let (olds, news) = (old.headers(walk.old), new.headers(walk.new));
    parameters::compare(walk, Role::PartHeader(name), &olds, &news, direction);
    if let (Some(was), Some(now)) = (old.encoding, new.encoding) {
        fields::compare(walk, Object::Encoding, &thing, [was, now]);
    }
}
