//! `unique`, `key` and `keyref`, with the small subset of XPath that they use.
//!
//! A constraint turns a document into a table. Its `selector` picks the elements that are the rows,
//! and each `field` is a column.

use rustc_hash::FxHashSet;

use crate::model::xsd::parts;
use crate::syntax::xml::Element;

struct KeyRow<'x> {
    element: &'x Element,
    /// `None` if a field is missing.
    values: Option<Vec<&'x str>>,
}

/// The first element below `instance` that breaks a constraint of `declaration`, and what was
/// expected of it.
pub(super) fn violation<'x>(
    declaration: &Element,
    instance: &'x Element,
) -> Option<(&'x Element, String)> {
    for constraint in parts(declaration) {
        let broken = match constraint.name.as_str() {
            "key" | "unique" => first_repeated(constraint, instance),
            "keyref" => first_dangling(declaration, constraint, instance),
            _ => None,
        };
        if let Some((element, expected)) = broken {
            let name = constraint.value("name").unwrap_or("");
            return Some((element, format!("{expected} `{name}`")));
        }
    }
    None
}

fn first_repeated<'x>(
    constraint: &Element,
    instance: &'x Element,
) -> Option<(&'x Element, &'static str)> {
    let mut seen = FxHashSet::default();
    for row in rows(constraint, instance) {
        if let Some(values) = row.values {
            if !seen.insert(values) {
                return Some((row.element, "a value that is unique, because of"));
            }
        } else if constraint.name == "key" {
            return Some((row.element, "every field of the key"));
        }
    }
    None
}

/// A reference to a key of another declaration is not checked.
fn first_dangling<'x>(
    declaration: &Element,
    keyref: &Element,
    instance: &'x Element,
) -> Option<(&'x Element, &'static str)> {
    let referred = keyref.value("refer")?.rsplit(':').next();
    let key = parts(declaration).find(|part| part.value("name") == referred)?;
    let keys: FxHashSet<_> = rows(key, instance)
        .into_iter()
        .map(|row| row.values)
        .collect();
    let mut references = rows(keyref, instance).into_iter();
    let dangling = references.find(|row| row.values.is_some() && !keys.contains(&row.values))?;
    Some((dangling.element, "a value that exists, because of"))
}

fn rows<'x>(constraint: &Element, instance: &'x Element) -> Vec<KeyRow<'x>> {
    let mut rows = Vec::new();
    for selector in parts(constraint).filter(|part| part.name == "selector") {
        for (element, _) in select(selector, instance) {
            let fields = parts(constraint).filter(|part| part.name == "field");
            let value = |field| Some(select(field, element).first()?.1.trim());
            let values = fields.map(value).collect();
            rows.push(KeyRow { element, values });
        }
    }
    rows
}

/// The elements that the `xpath` of `holder` selects, each with its text or with the value of the
/// selected attribute.
fn select<'x>(holder: &Element, from: &'x Element) -> Vec<(&'x Element, &'x str)> {
    let mut selected = Vec::new();
    for path in holder.value("xpath").unwrap_or("").split('|') {
        selected.extend(follow(holder, path.trim(), from));
    }
    let mut seen = FxHashSet::default();
    selected.retain(|(element, _)| seen.insert(element.range.start));
    selected
}

fn follow<'x>(holder: &Element, path: &str, from: &'x Element) -> Vec<(&'x Element, &'x str)> {
    let mut elements = vec![from];
    if path.starts_with(".//") {
        elements = from.descendants().collect();
    }
    for step in path.split('/') {
        let step = step.trim().trim_start_matches("child::");
        if let Some(test) = step.strip_prefix('@').or(step.strip_prefix("attribute::")) {
            let with_value = |element: &'x Element| {
                let mut attributes = element.attributes.iter();
                let found = attributes.find(|it| passes(holder, test, &it.namespace, &it.name))?;
                Some((element, found.value.as_str()))
            };
            return elements.into_iter().filter_map(with_value).collect();
        }
        if !matches!(step, "" | ".") {
            elements = elements
                .iter()
                .flat_map(|parent| &parent.children)
                .collect();
            elements.retain(|child| passes(holder, step, &child.namespace, &child.name));
        }
    }
    elements
        .into_iter()
        .map(|element| (element, element.text.as_str()))
        .collect()
}

/// A name test: `*`, `p:*`, `p:name`, or `name` in no namespace.
fn passes(holder: &Element, test: &str, namespace: &str, local: &str) -> bool {
    if !test.contains(':') {
        return test == "*" || test == local && namespace.is_empty();
    }
    match holder.resolve(test) {
        Some((wanted, name)) => wanted == namespace && (name == "*" || name == local),
        None => false,
    }
}
