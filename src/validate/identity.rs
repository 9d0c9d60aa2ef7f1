//! `unique`, `key` and `keyref`, with the small subset of XPath that they use.

use rustc_hash::FxHashSet;

use crate::model::xsd::parts;
use crate::syntax::xml::Element;

/// The first element below `instance` that breaks a constraint of `declaration`, and what was expected of it.
pub(super) fn violation<'x>(
    declaration: &Element,
    instance: &'x Element,
) -> Option<(&'x Element, String)> {
    let constraints = || {
        parts(declaration).filter(|part| matches!(part.name.as_str(), "unique" | "key" | "keyref"))
    };
    for constraint in constraints() {
        let name = constraint.value("name").unwrap_or("");
        let referred = constraint.value("refer").and_then(|key| {
            constraints().find(|other| other.value("name") == key.rsplit(':').next())
        });
        let keys: Option<FxHashSet<_>> = referred.map(|key| {
            rows(key, instance)
                .into_iter()
                .map(|(_, values)| values)
                .collect()
        });
        let mut seen = FxHashSet::default();
        for (element, values) in rows(constraint, instance) {
            let expected = match constraint.name.as_str() {
                "key" if values.is_none() => "every field of the key",
                _ if values.is_none() => continue,
                "keyref" if keys.as_ref().is_some_and(|keys| !keys.contains(&values)) => {
                    "a value that exists, because of"
                }
                "key" | "unique" if !seen.insert(values.clone()) => {
                    "a value that is unique, because of"
                }
                _ => continue,
            };
            return Some((element, format!("{expected} `{name}`")));
        }
    }
    None
}

fn rows<'x>(
    constraint: &Element,
    instance: &'x Element,
) -> Vec<(&'x Element, Option<Vec<&'x str>>)> {
    let paths = |tag: &'static str| parts(constraint).filter(move |part| part.name == tag);
    let selected = paths("selector")
        .flat_map(|selector| select(selector, instance))
        .map(|(element, _)| element);
    let values = |element| {
        paths("field")
            .map(|field| {
                select(field, element)
                    .first()
                    .map(|(_, value)| value.trim())
            })
            .collect()
    };
    selected.map(|element| (element, values(element))).collect()
}

/// The elements that an `xpath` attribute selects, each with its text or the value of the selected attribute.
fn select<'x>(holder: &Element, from: &'x Element) -> Vec<(&'x Element, &'x str)> {
    let matches = |test: &str, namespace: &str, local: &str| match test
        .contains(':')
        .then(|| holder.resolve(test))
    {
        None => test == "*" || test == local && namespace.is_empty(),
        Some(name) => {
            name.is_some_and(|name| name.0 == namespace && (name.1 == "*" || name.1 == local))
        }
    };
    let mut selected = Vec::new();
    for path in holder
        .value("xpath")
        .unwrap_or("")
        .split('|')
        .map(str::trim)
    {
        let mut current: Vec<&Element> = if path.starts_with(".//") {
            from.descendants().collect()
        } else {
            vec![from]
        };
        let mut attribute = None;
        for step in path
            .split('/')
            .map(|step| step.trim().trim_start_matches("child::"))
            .filter(|step| !matches!(*step, "" | "."))
        {
            attribute = step.strip_prefix('@').or(step.strip_prefix("attribute::"));
            if attribute.is_none() {
                current = current
                    .iter()
                    .flat_map(|parent| &parent.children)
                    .filter(|child| matches(step, &child.namespace, &child.name))
                    .collect();
            }
        }
        selected.extend(current.into_iter().filter_map(|element| {
            match attribute {
                None => Some((element, element.text.as_str())),
                Some(test) => element
                    .attributes
                    .iter()
                    .find(|a| matches(test, &a.namespace, &a.name))
                    .map(|a| (element, a.value.as_str())),
            }
        }));
    }
    let mut seen = FxHashSet::default();
    selected.retain(|(element, _)| seen.insert(element.range.start));
    selected
}
