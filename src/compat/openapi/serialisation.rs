//! How the value of a parameter is written: `ids=1,2`, `ids=1&ids=2`, or `ids=[1,2]` in JSON.

use std::fmt;

use super::walk::{Walk, place_of};
use crate::diagnostic::Rule;
use crate::json_schema::compare::intended_types;
use crate::json_schema::keywords::Types;
use crate::model::openapi::{Dialect, OpenApi, Parameter};
use crate::syntax::tree::Node;

const KEYS: [&str; 4] = ["explode", "style", "collectionFormat", "content"];

/// In the terms of OpenAPI 3. Differences that the type of the value cannot show are left out.
#[derive(PartialEq)]
enum Serialisation<'a> {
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
    fn of(model: &OpenApi<'a>, parameter: &Parameter<'a>) -> Self {
        let types = intended_types(model, parameter.schema.as_slice());
        let is_structured = types != Types::ALL && types.meets(Types::ARRAY.or(Types::OBJECT));
        // A number or a boolean is the same text in JSON; a string gets quotes.
        if let Some(media) = parameter.node.each("content").next()
            && (is_structured || types.meets(Types::STRING))
        {
            return Serialisation::MediaType(media.key().to_lowercase());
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
) {
    let before = Serialisation::of(walk.old.model, old);
    let after = Serialisation::of(walk.new.model, new);
    if before == after {
        return;
    }
    // A value that only got another type is reported with its schema.
    let written = |parameter: Node<'a>| KEYS.map(|key| parameter.get(key).map(Node::text));
    let is_one_plain = before == Serialisation::Plain || after == Serialisation::Plain;
    if is_one_plain && written(old.node) == written(new.node) {
        return;
    }
    let name = &walk.name;
    let message = format!("{thing} of `{name}` is now written as {after}, where it was {before}");
    let places = [old.node, new.node].map(|parameter| place_of(parameter, &KEYS));
    walk.report_change(Rule::WireFormatChanged, thing, places, message);
}
