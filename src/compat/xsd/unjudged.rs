//! Constructs that are compared as written, since their meaning cannot be judged.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::comparer::{ComparedTypes, Comparer, definitions};
use super::difference::Difference;
use super::routes::Position;
use crate::diagnostic::Rule;
use crate::model::Model;
use crate::model::xsd::{Place, SchemaSet, TOO_LARGE, parts};
use crate::syntax::url;
use crate::syntax::xml::{Attribute, Element};

/// An element as text, without layout, annotations, ids and the names of identity constraints.
pub(super) fn spelling(element: &Element) -> String {
    let is_constraint = matches!(element.name.as_str(), "unique" | "key" | "keyref");
    let mut attributes = Vec::new();
    for attribute in &element.attributes {
        let is_label = attribute.name == "id" || attribute.name == "name" && is_constraint;
        if attribute.namespace.is_empty() && !is_label {
            attributes.push(format!(
                "{}={}",
                attribute.name,
                normalised(element, attribute)
            ));
        }
    }
    attributes.sort();
    let children: String = parts(element).map(spelling).collect();
    format!("{}{attributes:?}({children})", element.name)
}

/// A value with single spaces, and with each prefix replaced by its namespace less the version.
fn normalised(element: &Element, attribute: &Attribute) -> String {
    static PREFIXED: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"[\w.-]+:[\w*]").expect("a constant pattern"));
    let expand = |name: &str| match element.resolve(name) {
        Some((namespace, local)) => format!("{{{}}}{local}", url::without_version(namespace)),
        None => name.to_owned(),
    };
    let words = attribute.value.split_whitespace();
    let words: Vec<String> = match attribute.name.as_str() {
        "type" | "base" | "ref" | "refer" | "itemType" | "memberTypes" => {
            words.map(expand).collect()
        }
        "xpath" | "test" => words
            .map(|word| {
                PREFIXED
                    .replace_all(word, |it: &Captures| expand(&it[0]))
                    .into_owned()
            })
            .collect(),
        _ => words.map(str::to_owned).collect(),
    };
    words.join(" ")
}

/// Whether the parts of two types that could not be expanded may differ.
pub(super) fn may_hide_change(comparer: &Comparer, types: &ComparedTypes) -> bool {
    let unknown_parts = &types.new.unknown_parts;
    if types.old.unknown_parts != *unknown_parts {
        return true;
    }
    if unknown_parts.is_empty() {
        return false;
    }
    // A group that is defined, and yet unknown, is over the limits. Only its text can tell.
    let new_groups = groups(comparer.head, comparer.new);
    let is_defined = |name| {
        new_groups
            .iter()
            .any(|group| group.value("name") == Some(name))
    };
    if !unknown_parts
        .iter()
        .any(|&part| part == TOO_LARGE || is_defined(part))
    {
        return false;
    }
    let old_groups = groups(comparer.base, comparer.old)
        .into_iter()
        .map(spelling);
    let old_spelling = types.was.map(|was| spelling(was.element));
    old_spelling != Some(spelling(types.place.element))
        || old_groups.ne(new_groups.into_iter().map(spelling))
}

fn groups<'a>(model: &Model<'a>, set: &SchemaSet) -> Vec<&'a Element> {
    let elements = definitions(model, set).map(|place| place.element);
    elements.filter(|element| element.name == "group").collect()
}

/// Assertions, alternatives, open content and identity constraints. One that is gone is reported
/// at `owner`.
pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    olds: &[Place<'a>],
    news: &[Place<'a>],
    owner: Place<'a>,
) {
    let gone = without(olds, news);
    let added = without(news, olds);
    for &place in &added {
        let tag = &place.element.name;
        let label = comparer.label(owner);
        let message = format!("the `{tag}` of `{label}` is new or changed, and cannot be judged");
        let was = gone.iter().copied().find(|was| was.element.name == *tag);
        let difference = Difference::new(Rule::CompatUndecided, place, tag, message);
        comparer.record(at, difference.was(was));
    }
    for was in gone {
        let tag = &was.element.name;
        if added.iter().any(|place| place.element.name == *tag) {
            continue;
        }
        let message = format!("the `{tag}` of `{}` is gone", comparer.label(owner));
        // Without a constraint more is valid. Without one of these, perhaps less.
        let difference = match tag.as_str() {
            "alternative" | "openContent" | "defaultOpenContent" => {
                Difference::new(Rule::CompatUndecided, owner, tag, message)
            }
            _ => Difference::compatible(owner, tag, message),
        };
        comparer.record(at, difference.was(was));
    }
}

/// Those of `places` that are spelled like none of `others`.
fn without<'a>(places: &[Place<'a>], others: &[Place<'a>]) -> Vec<Place<'a>> {
    let known: Vec<String> = others.iter().map(|other| spelling(other.element)).collect();
    let mut rest = places.to_vec();
    rest.retain(|place| !known.contains(&spelling(place.element)));
    rest
}
