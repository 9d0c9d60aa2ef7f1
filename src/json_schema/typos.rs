//! Places where a schema plainly does not say what its author meant.
//!
//! The lint reports each of them. A comparison can ask for them too, since TS 29.501 Annex B
//! counts the repair of an obvious error as compatible.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::keywords::{self, Types};
use super::resolver::Resolver;
use super::{family, pattern_slips, vocabulary};
use crate::diagnostic::nearest;
use crate::syntax::tree::Node;

/// Each name that is missing is held against this many properties at most.
const MOST_CANDIDATES: usize = 500;

#[derive(Debug, PartialEq)]
pub enum Typo<'a> {
    /// `maxLenght`.
    Keyword { meant: &'static str },
    /// `type: String`.
    Type { meant: &'static str },
    /// `type: array` without `items`, in a draft that needs them.
    NoItems,
    /// `required: [nmae]` beside the property `name`.
    RequiredName { meant: &'a str },
    /// `{2-3}` for `{2,3}`. `meant` is the whole pattern.
    Pattern { written: &'a str, meant: String },
}

/// The typo at a field of a schema, or at an entry of its `required` or `type` list.
pub fn at<'a>(resolver: &Resolver<'a>, node: Node<'a>) -> Option<Typo<'a>> {
    let parent = node.parent()?;
    let draft = resolver.draft_at(node);
    if parent.is_list() {
        return match parent.key() {
            "required" => misspelt_required_name(resolver, parent.parent()?, node.text()),
            "type" => misspelt_type(node.text()),
            _ => None,
        };
    }
    match node.key() {
        "type" if node.text() == "array" => {
            let lacks_items = !draft.is_json_schema() && parent.get("items").is_none();
            lacks_items.then_some(Typo::NoItems)
        }
        "type" => misspelt_type(node.text()),
        "pattern" => {
            let (written, meant) = pattern_slips::repair(node.text())?;
            Some(Typo::Pattern { written, meant })
        }
        key => misspelt_keyword(key, draft),
    }
}

fn misspelt_type(name: &str) -> Option<Typo<'static>> {
    if name.is_empty() || Types::names().any(|known| known == name) {
        return None;
    }
    let meant = match name.to_ascii_lowercase().as_str() {
        "int" | "int32" | "int64" | "long" => "integer",
        "float" | "double" | "decimal" => "number",
        "bool" => "boolean",
        "str" => "string",
        _ => nearest(name, Types::names())?,
    };
    Some(Typo::Type { meant })
}

/// Any name may be a format, so only the usual slips are taken for mistakes.
pub fn misspelt_format(name: &str) -> Option<&'static str> {
    Some(match name {
        "datetime" | "dateTime" | "DateTime" | "date_time" | "date-Time" | "Date-Time" => {
            "date-time"
        }
        "Date" => "date",
        "UUID" | "Uuid" => "uuid",
        "URI" | "Uri" => "uri",
        "e-mail" | "Email" => "email",
        "IPv4" | "Ipv4" => "ipv4",
        "IPv6" | "Ipv6" => "ipv6",
        _ => return None,
    })
}

/// For the bound of another type, the one that was meant: `minItems` on a map is `minProperties`.
pub fn bound_for_type(key: &str, types: Types) -> Option<&'static str> {
    Some(match (key, types) {
        ("minItems" | "minimum" | "minProperties", Types::STRING) => "minLength",
        ("maxItems" | "maximum" | "maxProperties", Types::STRING) => "maxLength",
        ("minLength" | "minimum" | "minProperties", Types::ARRAY) => "minItems",
        ("maxLength" | "maximum" | "maxProperties", Types::ARRAY) => "maxItems",
        ("minLength" | "minItems", Types::OBJECT) => "minProperties",
        ("maxLength" | "maxItems", Types::OBJECT) => "maxProperties",
        _ => return None,
    })
}

fn misspelt_keyword(key: &str, draft: Draft) -> Option<Typo<'static>> {
    if vocabulary::is_known(key) || key.starts_with("x-") {
        return None;
    }
    let keywords = vocabulary::ALL.iter().copied();
    let meant = nearest(key, keywords.filter(|known| vocabulary::has(known, draft)))?;
    is_slip(key, meant).then_some(Typo::Keyword { meant })
}

fn misspelt_required_name<'a>(
    resolver: &Resolver<'a>,
    schema: Node<'a>,
    name: &str,
) -> Option<Typo<'a>> {
    if is_defined_nearby(schema, name) {
        return None;
    }
    let family = resolver.family(schema);
    if !family.lacks_property(name) {
        return None;
    }
    // A property that is required under its own name is not the one that was meant.
    let required: FxHashSet<&str> = schema.each("required").map(Node::text).collect();
    let meant = family
        .properties()
        .map(Node::key)
        .take(MOST_CANDIDATES)
        .find(|known| !required.contains(known) && is_slip(name, known))?;
    Some(Typo::RequiredName { meant })
}

/// Whether the schema or one around it has the property. This settles nearly every name cheaply.
pub fn is_defined_nearby(schema: Node, name: &str) -> bool {
    std::iter::successors(Some(schema), |&inner| family::applier_of(inner))
        .any(|schema| keywords::property(schema, name).is_some())
}

/// Whether two words differ by no more than a slip of the hand: case, separators, and one
/// letter, or two in a long word. Another digit makes another word, as in `line1` and `line2`.
pub fn is_slip(written: &str, meant: &str) -> bool {
    let tolerance = match meant.len() {
        0..=3 => 0,
        4..=9 => 1,
        _ => 2,
    };
    let letters = |word: &str| word.replace(['_', '-', ' '], "").to_lowercase();
    let digits = |word| str::bytes(word).filter(u8::is_ascii_digit);
    written.len().abs_diff(meant.len()) <= tolerance + 2
        && digits(written).eq(digits(meant))
        && strsim::osa_distance(&letters(written), &letters(meant)) <= tolerance
}
