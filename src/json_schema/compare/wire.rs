//! Keywords that change how a value is written or read, rather than which values are valid.

use serde_json::Value;

use super::gap::Cause;
use super::matchup::Matchup;
use super::variant::Variant;
use crate::json_schema::keywords;
use crate::syntax::tree::Node;

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    if differ(sender.keyword("default"), receiver.keyword("default")) {
        matchup.gap(Cause::Default, []);
    }
    if differ_in_xml(sender, receiver) {
        matchup.gap(Cause::Xml, []);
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
