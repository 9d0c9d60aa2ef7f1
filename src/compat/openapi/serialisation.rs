//! How the value of a parameter is written: `ids=1,2`, `ids=1&ids=2`, or `ids=[1,2]` in JSON.

use std::fmt;

use super::media_types;
use super::walk::{Edition, Walk, place_of};
use crate::diagnostic::{Profile, Rule};
use crate::json_schema::compare::{Carrier, Direction, intended_types};
use crate::json_schema::keywords::Types;
use crate::model::openapi::{Dialect, OpenApi, Parameter};
use crate::syntax::tree::Node;

const KEYS: [&str; 4] = ["explode", "style", "collectionFormat", "content"];

/// In the terms of OpenAPI 3. Differences that the type of the value cannot show are left out.
#[derive(PartialEq)]
pub(super) enum Serialisation<'a> {
    /// One value, as it is.
    Plain,
    MediaType(String),
    /// A style in which `explode` makes no difference to this value.
    Style(&'a str),
    Exploded(&'a str),
    Joined(&'a str),
}

impl fmt::Display for Serialisation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Serialisation::Plain => write!(out, "plain"),
            Serialisation::MediaType(name) => write!(out, "{name}"),
            Serialisation::Style(style) => write!(out, "{style}"),
            Serialisation::Exploded(style) => write!(out, "{style} with `explode: true`"),
            Serialisation::Joined(style) => write!(out, "{style} with `explode: false`"),
        }
    }
}

impl<'a> Serialisation<'a> {
    pub fn of(edition: Edition<'_, 'a>, parameter: &Parameter<'a>) -> Self {
        let model = edition.model;
        let types = intended_types(model, parameter.schema.as_slice());
        let is_structured = types != Types::ALL && types.meets(Types::ARRAY.or(Types::OBJECT));
        if let Some(media) = parameter.node.each("content").next() {
            let name = media_types::without_parameters(media.key()).to_lowercase();
            // A number or a boolean is the same text in JSON; a string gets quotes.
            if is_structured || types.meets(Types::STRING) && name != "text/plain" {
                return Serialisation::MediaType(name);
            }
        }
        // TS 29.501 clause 5.3.13 makes it JSON, and many files do not say so.
        if edition.profile == Profile::ThreeGpp
            && parameter.location == "query"
            && is_structured
            && holds_objects(model, parameter.schema)
        {
            return Serialisation::MediaType("application/json".to_owned());
        }
        let (style, explodes) = style_of(model, parameter);
        match style {
            "label" | "matrix" if !is_structured => Serialisation::Style(style),
            _ if !is_structured => Serialisation::Plain,
            "simple" if !types.meets(Types::OBJECT) => Serialisation::Style(style),
            "deepObject" => Serialisation::Style(style),
            _ if explodes => Serialisation::Exploded(style),
            _ => Serialisation::Joined(style),
        }
    }
}

/// Whether the schema is for an object, or for an array of objects.
fn holds_objects<'a>(model: &OpenApi<'a>, schema: Option<Node<'a>>) -> bool {
    let is_object = |schema: Option<Node<'a>>| {
        let types = intended_types(model, schema.as_slice());
        types != Types::ALL && types.meets(Types::OBJECT)
    };
    let resolved = schema.and_then(|site| model.resolve(site));
    is_object(schema) || is_object(resolved.and_then(|array| array.get("items")))
}

/// The `style` and `explode` that apply, whether written or by default.
fn style_of<'a>(model: &OpenApi<'a>, parameter: &Parameter<'a>) -> (&'a str, bool) {
    let node = parameter.node;
    let usual = match parameter.location {
        "path" | "header" => "simple",
        _ => "form",
    };
    if model.dialect(node.file) == Dialect::V20 {
        return match node.text_of("collectionFormat") {
            "ssv" => ("spaceDelimited", false),
            "pipes" => ("pipeDelimited", false),
            "tsv" => ("tabDelimited", false),
            "multi" => (usual, true),
            _ => (usual, false),
        };
    }
    let style = match node.text_of("style") {
        "" => usual,
        written => written,
    };
    let explodes = node.get("explode").and_then(Node::as_bool);
    (style, explodes.unwrap_or(style == "form"))
}

pub(super) fn compare<'a>(
    walk: &mut Walk<'_, 'a>,
    thing: &str,
    old: &Parameter<'a>,
    new: &Parameter<'a>,
    direction: Direction,
) {
    let before = Serialisation::of(walk.old, old);
    let after = Serialisation::of(walk.new, new);
    if before == after {
        return compare_inner_arrays(walk, thing, old.node, new.node);
    }
    // A value that only got another type is judged with its schema.
    let written = |parameter: Node<'a>| KEYS.map(|key| parameter.get(key).map(Node::text));
    let follows_from_type = |it: &Serialisation| match it {
        Serialisation::Plain => true,
        Serialisation::MediaType(_) => old.node.get("content").is_none(),
        _ => false,
    };
    if (follows_from_type(&before) || follows_from_type(&after))
        && written(old.node) == written(new.node)
        || is_list_of_one(walk, old, new, direction)
    {
        return;
    }
    let owner = walk.described(thing);
    let message = format!("{owner} is now written as {after}, where it was {before}");
    let places = [old.node, new.node].map(|parameter| place_of(parameter, &KEYS));
    walk.report_change(Rule::WireFormatChanged, thing, places, message);
}

/// In Swagger an array inside an array has a separator of its own.
fn compare_inner_arrays(walk: &mut Walk, thing: &str, old: Node, new: Node) {
    let (Some(old), Some(new)) = (old.get("items"), new.get("items")) else {
        return;
    };
    let [before, after] =
        [old, new].map(|items| items.get("collectionFormat").map_or("csv", Node::text));
    if before == after || old.get("items").is_none() {
        return compare_inner_arrays(walk, thing, old, new);
    }
    let owner = walk.described(thing);
    let message = format!("the inner arrays of {owner} are now {after}, where they were {before}");
    let places = [old, new].map(|items| place_of(items, &KEYS));
    walk.report_change(Rule::WireFormatChanged, thing, places, message);
}

/// Whether the sender writes one value, and the receiver reads that as a list of just this value.
/// A string may hold the separator of a list that is not exploded.
fn is_list_of_one<'a>(
    walk: &Walk<'_, 'a>,
    old: &Parameter<'a>,
    new: &Parameter<'a>,
    direction: Direction,
) -> bool {
    let (mut sender, mut receiver) = ((walk.old, old), (walk.new, new));
    if direction == Direction::Response {
        std::mem::swap(&mut sender, &mut receiver);
    }
    let types = |(edition, parameter): (Edition<'_, 'a>, &Parameter<'a>)| {
        intended_types(edition.model, parameter.schema.as_slice())
    };
    if Serialisation::of(sender.0, sender.1) != Serialisation::Plain
        || types(receiver).meets(Types::OBJECT)
    {
        return false;
    }
    match Serialisation::of(receiver.0, receiver.1) {
        Serialisation::Exploded(style) | Serialisation::Joined(style)
            if style == "label" || style == "matrix" =>
        {
            false
        }
        Serialisation::Exploded(_) => true,
        Serialisation::Joined(_) | Serialisation::Style(_) => !types(sender).meets(Types::STRING),
        Serialisation::Plain | Serialisation::MediaType(_) => false,
    }
}

/// Whether the two schemas are judged by the text of their values, in which `1` is also a string.
pub(super) fn carrier<'a>(
    walk: &Walk<'_, 'a>,
    old: &Parameter<'a>,
    new: &Parameter<'a>,
    direction: Direction,
) -> Carrier {
    let before = Serialisation::of(walk.old, old);
    let after = Serialisation::of(walk.new, new);
    match (&before, &after) {
        (Serialisation::MediaType(_), _) | (_, Serialisation::MediaType(_)) => Carrier::Json,
        _ if before == after || is_list_of_one(walk, old, new, direction) => Carrier::Text,
        _ => Carrier::Json,
    }
}
