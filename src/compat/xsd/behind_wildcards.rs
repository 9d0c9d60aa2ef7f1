//! The global declarations that a strict or lax wildcard leads to.
//!
//! No type names them, and yet `<anyAttribute/>` with a global `note` makes `note="x"` valid. A
//! wildcard that skips its content leads to none. Each declaration is compared once, for the first
//! wildcard that admits it.

use super::comparer::{ComparedTypes, Comparer};
use super::difference::Difference;
use super::instance::Variation;
use super::routes::Position;
use super::samples::samples;
use super::wildcards::{WildcardKind, laxest};
use super::{attributes, elements};
use crate::diagnostic::Rule;
use crate::model::xsd::{AttributeUse, Name, Place, Processing, SchemaSet};

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
) {
    if types.old.any_attribute.is_some() {
        compare_attributes(comparer, at, types);
    }
    // The set's own global elements are compared as roots.
    for namespace in comparer.imported_namespaces.clone() {
        if let Some(processing) = validating(comparer, types, WildcardKind::Element, namespace)
            && comparer.wildcard_namespaces.insert((namespace, processing))
        {
            compare_elements(comparer, at, types, namespace, processing);
        }
    }
}

/// How the new type treats a namespace, if both types validate what they admit of it.
fn validating<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedTypes<'_, 'a>,
    kind: WildcardKind,
    namespace: &'a str,
) -> Option<Processing> {
    let before = laxest(&kind.wildcards(types.old), namespace)?;
    let now = laxest(
        &kind.wildcards(types.new),
        comparer.namespace_now(namespace),
    )?;
    if before == Processing::Skip || now == Processing::Skip {
        return None;
    }
    Some(now)
}

/// The first schema document of the new set for what an old namespace is called now.
fn schema_now<'a>(comparer: &Comparer<'_, 'a>, namespace: &'a str) -> Option<Place<'a>> {
    let namespace = comparer.namespace_now(namespace);
    let mut documents = comparer
        .new
        .documents
        .iter()
        .map(|&it| &comparer.head.xsd.documents[it]);
    Some(
        documents
            .find(|document| document.namespace == namespace)?
            .place(),
    )
}

pub(super) fn global_attributes<'s, 'a>(set: &'s SchemaSet<'a>) -> Vec<&'s AttributeUse<'a>> {
    let mut attributes: Vec<&AttributeUse> = set.global_attributes.values().collect();
    attributes.sort_by_key(|attribute| attribute.name);
    attributes
}

fn compare_attributes<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
) {
    let (old_set, new_set) = (comparer.old, comparer.new);
    for old in global_attributes(old_set) {
        let name = comparer.name_now(old.name);
        let kind = WildcardKind::Attribute;
        let Some(processing) = validating(comparer, types, kind, old.name.namespace) else {
            continue;
        };
        let is_declared_here =
            types.old.attribute(old.name).is_some() || types.new.attribute(name).is_some();
        if is_declared_here || !comparer.wildcard_attributes.insert((old.name, processing)) {
            continue;
        }
        if let Some(new) = new_set.global_attributes.get(&name) {
            attributes::compare_declarations(comparer, at, old, new);
        } else if processing == Processing::Strict
            || schema_now(comparer, old.name.namespace).is_some()
        {
            comparer.record(at, attribute_removal(types, old));
        }
    }

    for new in global_attributes(new_set) {
        let before = Name::new(
            comparer.namespace_before(new.name.namespace),
            new.name.local,
        );
        let processing = validating(comparer, types, WildcardKind::Attribute, before.namespace);
        if processing == Some(Processing::Strict)
            && !old_set.global_attributes.contains_key(&before)
        {
            let message = format!("added the global attribute `{}`", new.name.local);
            comparer.record(at, Difference::compatible(new.place, "", message));
        }
    }
}

fn attribute_removal<'a>(types: &ComparedTypes<'_, 'a>, old: &AttributeUse<'a>) -> Difference<'a> {
    let name = old.name.local;
    let wildcard = types.new.any_attribute.as_ref().and_then(|it| it.place);
    let message = format!(
        "the global attribute `{name}`, which the attribute wildcard of `{}` admits, is gone",
        types.label
    );
    let value = match old.fixed {
        Some(fixed) => Some(fixed.to_owned()),
        None => samples(&old.value_type).into_iter().next(),
    };
    Difference::new(
        Rule::MemberRemoved,
        wildcard.unwrap_or(types.place),
        name,
        message,
    )
    .was(old.place)
    .shown_by([Variation::Attribute(old.name, value)])
}

fn compare_elements<'a>(
    comparer: &mut Comparer<'_, 'a>,
    mut at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    namespace: &'a str,
    processing: Processing,
) {
    let (old_set, new_set) = (comparer.old, comparer.new);
    let schema = schema_now(comparer, namespace);
    // To a lax wildcard, a namespace that is no longer imported is one more that it lets pass.
    if schema.is_none() && processing == Processing::Lax {
        return;
    }
    at.retyped = None;
    for (id, old) in old_set.elements.iter().enumerate() {
        if !old.is_global || old.is_own || old.name.namespace != namespace {
            continue;
        }
        let at_child = at.at_child(id, old.type_id);
        if let Some(new) = new_set.global_element(comparer.name_now(old.name)) {
            elements::compare(comparer, at_child, id, new);
        } else if let Some(schema) = schema {
            // The same words as for the imported schema by itself, so that the two are one finding.
            comparer.record(at_child, elements::root_removal(old_set, id, schema));
        } else if !old.is_abstract {
            let label = &types.label;
            let message = format!(
                "the strict wildcard of `{label}` no longer admits `{namespace}`, \
                 whose schema is not imported any more"
            );
            let difference = Difference::new(Rule::ValuesNarrowed, types.place, namespace, message);
            return comparer.record(at_child, difference.shown_by([Variation::Smallest]));
        }
    }
}
