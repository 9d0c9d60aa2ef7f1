//! Keywords that change how a value is written or read, rather than which values are valid.

use serde_json::Value;

use super::gap::{Cause, Keywords};
use super::matchup::Matchup;
use super::recipe::Step;
use super::variant::Variant;
use crate::json_schema::keywords::{self, Types};
use crate::json_schema::vocabulary;
use crate::syntax::tree::Node;

const UNENCODED: &str = "binary";

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    if differ(sender.keyword("default"), receiver.keyword("default")) {
        matchup.gap(Cause::Default, []);
    }
    if differ_in_xml(sender, receiver) {
        matchup.gap(Cause::Encoding(&["xml"]), []);
    }
    if sender
        .intended_types()
        .and(receiver.types)
        .meets(Types::STRING)
    {
        compare_encodings(matchup);
        compare_media_types(matchup);
        if sender.has("contentSchema") || receiver.has("contentSchema") {
            let sent = sender.keywords("contentSchema").collect();
            matchup.edge(
                Step::Content,
                sent,
                receiver.keywords("contentSchema").collect(),
            );
        }
    }
}

/// How a string holds bytes. OpenAPI 3.0 says that with `format`, and 3.1 with `contentEncoding`.
pub(super) fn encoding(variant: &Variant) -> Option<String> {
    match variant.keyword("contentEncoding") {
        Some(keyword) => {
            let name = keyword.text().to_lowercase();
            Some(encoding_named(&name).map_or(name, str::to_owned))
        }
        None => variant
            .formats()
            .find_map(encoding_named)
            .map(str::to_owned),
    }
}

pub(super) fn encoding_named(name: &str) -> Option<&'static str> {
    match name {
        "byte" | "base64" => Some("base64"),
        "base64url" => Some("base64url"),
        "binary" | "7bit" | "8bit" => Some(UNENCODED),
        _ => None,
    }
}

fn compare_encodings(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    match (encoding(sender), encoding(receiver)) {
        (Some(sent), Some(received)) if sent != received => {
            matchup.gap(Cause::Encoding(&["contentEncoding", "format"]), []);
        }
        // A new `format` is compared with the other formats.
        (None, Some(received)) if received != UNENCODED && receiver.has("contentEncoding") => {
            matchup.gap(Cause::Stricter(&["contentEncoding"]), []);
        }
        _ => {}
    }
}

fn compare_media_types(matchup: &mut Matchup) {
    const KEYWORD: Keywords = &["contentMediaType"];
    let Matchup {
        comparer,
        pair,
        sender,
        receiver,
        ..
    } = *matchup;
    let sent = media_type(sender);
    let received = media_type(receiver);
    if covers(&received, &sent) {
        return;
    }
    // Where the draft lacks the keyword, the media type stands in the body or its `encoding`.
    let draft_of = |part: &Node| comparer.sending_side(pair).draft(part.file);
    let can_say = sender
        .parts
        .iter()
        .all(|part| vocabulary::has(KEYWORD[0], draft_of(part)));
    if !covers(&sent, &received) {
        matchup.gap(Cause::Encoding(KEYWORD), []);
    } else if can_say {
        matchup.gap(Cause::Stricter(KEYWORD), []);
    } else {
        matchup.gap(Cause::Harmless(KEYWORD), []);
    }
}

/// Without its parameters.
fn media_type(variant: &Variant) -> String {
    let written = variant.keyword("contentMediaType").map_or("", Node::text);
    match written.split(';').next().unwrap_or("").trim() {
        "" | "application/octet-stream" => "*/*".to_owned(),
        name => name.to_lowercase(),
    }
}

fn covers(range: &str, media_type: &str) -> bool {
    match range.strip_suffix('*') {
        Some("*/") => true,
        Some(start) => media_type.starts_with(start),
        None => range == media_type,
    }
}

/// An absent keyword is the same as `null`.
fn differ(a: Option<Node>, b: Option<Node>) -> bool {
    let value = |keyword: Option<Node>| keyword.map_or(Value::Null, Node::to_json);
    !keywords::equal(&value(a), &value(b))
}

fn differ_in_xml(sender: &Variant, receiver: &Variant) -> bool {
    let states_name = xml_field(sender, "name").is_some() || xml_field(receiver, "name").is_some();
    if states_name && xml_name(sender) != xml_name(receiver) {
        return true;
    }
    let mut fields = ["namespace", "attribute", "wrapped", "nodeType"].into_iter();
    fields.any(|key| differ(xml_field(sender, key), xml_field(receiver, key)))
}

/// A field of `xml`. To say `false` is to say nothing.
fn xml_field<'a>(variant: &Variant<'a>, key: &str) -> Option<Node<'a>> {
    let field = variant.keywords("xml").find_map(|xml| xml.get(key));
    field.filter(|field| field.as_bool() != Some(false))
}

/// Unless `xml` says otherwise, an element is named after its property or schema.
fn xml_name<'a>(variant: &Variant<'a>) -> Option<&'a str> {
    match xml_field(variant, "name") {
        Some(name) => Some(name.text()),
        None => variant.parts.first().map(|part| part.key()),
    }
}
