//! The safety net: whatever no step of the comparison reads must not change unnoticed.
//!
//! Each tag and attribute of a schema document is an annotation, or is read into the components
//! that the other steps compare, or is compared here as text. So is the address of a schema that
//! is not in the repository.

use super::comparer::Comparer;
use super::difference::Difference;
use super::routes::Position;
use super::unjudged::spelling;
use crate::diagnostic::Rule;
use crate::model::Model;
use crate::model::xsd::{Place, SchemaSet, Target, location, parts};
use crate::syntax::url;
use crate::syntax::xml::Attribute;

const READ_TAGS: &str = "schema include import redefine override element attribute complexType \
    simpleType group attributeGroup sequence choice all any anyAttribute simpleContent \
    complexContent extension restriction list union enumeration pattern length minLength maxLength \
    minInclusive minExclusive maxInclusive maxExclusive totalDigits fractionDigits whiteSpace";
/// These are compared as text where they apply, with all that is inside them.
const UNJUDGED_TAGS: &str = "unique key keyref assert assertion alternative openContent \
    defaultOpenContent explicitTimezone";
const READ_ATTRIBUTES: &str = "name ref type base itemType memberTypes value minOccurs maxOccurs \
    use default fixed form nillable abstract mixed block substitutionGroup namespace notNamespace \
    processContents schemaLocation targetNamespace elementFormDefault attributeFormDefault \
    blockDefault defaultAttributes defaultAttributesApply";
/// They say nothing about documents. `final` and `notation` only tell which schemas are valid.
const ANNOTATIONS: &str = "id version final finalDefault notation";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// A tag or attribute that no step reads.
struct UnreadKeyword<'a> {
    keyword: &'a str,
    /// The element that has it.
    owner: Place<'a>,
    label: String,
    value: String,
}

impl UnreadKeyword<'_> {
    fn is_spelled_like(&self, other: &UnreadKeyword) -> bool {
        self.keyword == other.keyword && self.label == other.label && self.value == other.value
    }
}

pub(super) fn compare(comparer: &mut Comparer) {
    compare_keywords(comparer);
    compare_outside_links(comparer);
}

fn compare_keywords(comparer: &mut Comparer) {
    let olds = unread_keywords(comparer.base, comparer.old);
    let news = unread_keywords(comparer.head, comparer.new);
    for new in &news {
        if !olds.iter().any(|old| old.is_spelled_like(new)) {
            comparer.record(
                Position::UNREACHED,
                undecided(new, new.owner, "is new or changed"),
            );
        }
    }
    for old in &olds {
        if !news
            .iter()
            .any(|new| new.keyword == old.keyword && new.label == old.label)
        {
            let difference = undecided(old, comparer.new.root, "is gone").was(old.owner);
            comparer.record(Position::UNREACHED, difference);
        }
    }
}

fn undecided<'a>(unread: &UnreadKeyword, place: Place<'a>, change: &str) -> Difference<'a> {
    let UnreadKeyword { keyword, label, .. } = unread;
    let message = format!("the `{keyword}` of `{label}` {change}, and cannot be judged");
    Difference::new(Rule::CompatUndecided, place, keyword, message)
}

fn unread_keywords<'a>(model: &Model<'a>, set: &SchemaSet) -> Vec<UnreadKeyword<'a>> {
    let mut found = Vec::new();
    let schemas = set
        .documents
        .iter()
        .map(|&it| model.xsd.documents[it].place());
    let mut pending: Vec<Place> = schemas.collect();
    while let Some(owner) = pending.pop() {
        let mut add = |keyword, value| {
            let label = owner.label(model.snapshot);
            found.push(UnreadKeyword {
                keyword,
                owner,
                label,
                value,
            });
        };
        for attribute in owner.element.attributes.iter().filter(|it| is_unread(it)) {
            add(attribute.name.as_str(), meaning(owner, attribute));
        }
        for part in parts(owner.element) {
            let tag = part.name.as_str();
            if is_among(READ_TAGS, tag) {
                pending.push(owner.at(part));
            } else if !is_among(UNJUDGED_TAGS, tag) && !is_among(ANNOTATIONS, tag) {
                add(tag, spelling(part));
            }
        }
    }
    found
}

fn is_unread(attribute: &Attribute) -> bool {
    let name = attribute.name.as_str();
    if attribute.namespace.is_empty() {
        return !is_among(READ_ATTRIBUTES, name) && !is_among(ANNOTATIONS, name);
    }
    // Attributes of other namespaces are annotations, but for the item type of a SOAP array.
    name == "arrayType"
}

/// The value, with the prefix of an array's item type replaced by its namespace less the version.
fn meaning(owner: Place, attribute: &Attribute) -> String {
    let value = attribute.value.trim();
    match owner.element.resolve(value) {
        Some((namespace, local)) if attribute.name == "arrayType" => {
            format!("{} {local}", url::without_version(namespace))
        }
        _ => value.to_owned(),
    }
}

/// The includes and imports that lead to no schema of the repository.
fn outside_links<'a>(model: &Model<'a>, set: &SchemaSet) -> Vec<Place<'a>> {
    let mut links = Vec::new();
    for document in set.documents.iter().map(|&it| &model.xsd.documents[it]) {
        for (link, target) in &document.links {
            if matches!(
                target,
                Target::Opaque | Target::Missing | Target::NotASchema
            ) {
                links.push(document.place().at(link));
            }
        }
    }
    links
}

/// An import that comes or goes shows in what refers to it. One that moves does not, nor does an
/// include, which may bring root elements.
fn compare_outside_links(comparer: &mut Comparer) {
    let olds = outside_links(comparer.base, comparer.old);
    let news = outside_links(comparer.head, comparer.new);
    let is_like = |a: &Place, b: &Place| spelling(a.element) == spelling(b.element);
    let gone: Vec<&Place> = olds
        .iter()
        .filter(|old| !news.iter().any(|new| is_like(old, new)))
        .collect();
    let added: Vec<&Place> = news
        .iter()
        .filter(|new| !olds.iter().any(|old| is_like(old, new)))
        .collect();

    for new in &added {
        let was = gone.iter().find(|old| lead_to_one_family(old, new));
        if was.is_some() || new.element.name != "import" {
            let difference = outside_link(**new, **new, "is new or changed");
            comparer.record(Position::UNREACHED, difference.was(was.map(|was| **was)));
        }
    }
    for old in gone.iter().filter(|old| old.element.name != "import") {
        if !added.iter().any(|new| lead_to_one_family(old, new)) {
            let difference = outside_link(**old, comparer.new.root, "is gone");
            comparer.record(Position::UNREACHED, difference.was(**old));
        }
    }
}

fn lead_to_one_family(old: &Place, new: &Place) -> bool {
    let family = |link: &Place| link.element.value("namespace").map(url::without_version);
    old.element.name == new.element.name && family(old) == family(new)
}

fn outside_link<'a>(link: Place<'a>, place: Place<'a>, change: &str) -> Difference<'a> {
    let tag = &link.element.name;
    let target = location(link.element)
        .or(link.element.value("namespace"))
        .unwrap_or("");
    let message = format!(
        "the {tag} of `{target}` {change}, and that schema is not in the repository, \
         so the change cannot be judged"
    );
    Difference::new(Rule::CompatUndecided, place, target, message)
        .help("add a copy of the schema to the repository, or review the change and waive this")
}
