//! What a schema set offers at its top level: root elements, named types and global attributes.

use rustc_hash::FxHashSet;

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::{Holder, Variation};
use super::routes::{Position, Route};
use super::{elements, simple, types};
use crate::diagnostic::Rule;
use crate::model::Model;
use crate::model::xsd::{AttributeUse, ElementDecl, ElementId, Name, Place, SchemaSet, TypeId};

pub(super) fn compare(comparer: &mut Comparer) {
    compare_root_elements(comparer);
    types::compare_queued(comparer);
    queue_unreached_types(comparer);
    types::compare_queued(comparer);
    compare_global_attributes(comparer);
    // A schema without root elements exists for its types.
    if root_elements(comparer.old).next().is_none() {
        record_added_types(comparer);
    }
}

fn root_elements<'s, 'a>(
    set: &'s SchemaSet<'a>,
) -> impl Iterator<Item = (ElementId, &'s ElementDecl<'a>)> {
    let elements = set.elements.iter().enumerate();
    elements.filter(|(_, element)| element.is_global && element.is_own)
}

fn compare_root_elements(comparer: &mut Comparer) {
    let (old, new) = (comparer.old, comparer.new);
    let mut old_names = FxHashSet::default();
    for (id, element) in root_elements(old) {
        let name = comparer.name_now(element.name);
        let at = Position::at_root(id, element.type_id);
        old_names.insert(name);
        if let Some(counterpart) = new.global_element(name) {
            elements::compare(comparer, at, id, counterpart);
        } else if !has_moved(comparer, name) {
            let message = format!("the root element `{}` is gone", name.local);
            let difference =
                Difference::new(Rule::DefinitionRemoved, new.root, name.local, message)
                    .was(element.place)
                    .shown_by([Variation::Smallest]);
            comparer.record(at, difference);
        }
    }
    for (_, element) in root_elements(new) {
        if !old_names.contains(&element.name) {
            let message = format!("added the root element `{}`", element.name.local);
            let difference = Difference::compatible(element.place, "", message);
            comparer.record(Position::UNREACHED, difference);
        }
    }
}

/// Whether another file of the namespace, of the same version, has taken the element over.
fn has_moved(comparer: &Comparer, name: Name) -> bool {
    let head = comparer.head;
    let version = comparer.new.root.element.value("version");
    head.xsd.sets.iter().any(|set| {
        let file = head.snapshot.file(set.root.file);
        file.is_named
            && set.root.element.value("version") == version
            && set.global_element(name).is_some()
            && !file_declares(comparer.base, &file.key, name)
    })
}

fn file_declares(model: &Model, key: &str, name: Name) -> bool {
    model.xsd.sets.iter().any(|set| {
        let declared = set.global_element(name);
        declared.is_some_and(|id| set.elements[id].is_own)
            && model.snapshot.file(set.root.file).key == key
    })
}

/// Other schemas may use a named type that no root element reaches, so it is compared by name.
fn queue_unreached_types(comparer: &mut Comparer) {
    let (old, new) = (comparer.old, comparer.new);
    // A type that is only the base of others has been judged as a part of them.
    let compared = comparer.pairs.old_types();
    let reached: FxHashSet<TypeId> = compared.flat_map(|id| old.ancestry(id)).collect();
    // So has a member of a union. Alone, an enumeration that the union opens would seem closed.
    let members = union_members_and_list_items(old);
    for (id, definition) in old.types.iter().enumerate() {
        let (Some(name), Some(place)) = (definition.name, definition.place) else {
            continue;
        };
        let is_redefined = old.global_type(name) != Some(id);
        if !definition.is_own || is_redefined || reached.contains(&id) || members.contains(&place) {
            continue;
        }
        if let Some(counterpart) = new.global_type(comparer.name_now(name)) {
            comparer.pairs.add(id, counterpart, None, Route::Unreached);
        }
    }
}

fn union_members_and_list_items<'a>(set: &SchemaSet<'a>) -> FxHashSet<Place<'a>> {
    let mut places = FxHashSet::default();
    for definition in &set.types {
        let mut used = Vec::from_iter(definition.text());
        if let Some(complex) = definition.complex() {
            used.extend(complex.attributes.iter().map(|it| &it.value_type));
        }
        for outer in used {
            let inner = simple::with_inner(outer).into_iter().skip(1);
            places.extend(inner.filter_map(|member| member.place));
        }
    }
    places
}

/// Other schemas may refer to them.
fn compare_global_attributes(comparer: &mut Comparer) {
    let (old, new) = (comparer.old, comparer.new);
    let mut attributes: Vec<&AttributeUse> = old.global_attributes.values().collect();
    attributes.retain(|attribute| attribute.name.namespace == old.namespace);
    attributes.sort_by_key(|attribute| attribute.name);
    for before in attributes {
        if let Some(now) = new.global_attributes.get(&comparer.name_now(before.name)) {
            let types = simple::ComparedValues {
                old: &before.value_type,
                new: &now.value_type,
                declaration: now.place,
                holder: Holder::Text,
            };
            simple::compare(comparer, Position::UNREACHED, &types);
        }
    }
}

fn record_added_types(comparer: &mut Comparer) {
    for definition in &comparer.new.types {
        let (Some(name), Some(place)) = (definition.name, definition.place) else {
            continue;
        };
        if definition.is_own && !comparer.old_type_names.contains(&name) {
            let message = format!("added the type `{}`", name.local);
            let difference = Difference::compatible(place, "", message);
            comparer.record(Position::UNREACHED, difference);
        }
    }
}
