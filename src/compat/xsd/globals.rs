//! What a schema set offers at its top level: root elements, and for other schemas its named
//! types, groups and attributes.

use rustc_hash::FxHashSet;

use super::behind_wildcards::global_attributes;
use super::comparer::{ComparedTypes, Comparer, definitions};
use super::difference::Difference;
use super::instance::Holder;
use super::routes::{Position, QueuedTypes, Route, TextUse};
use super::spellings::with_inner;
use super::{elements, simple, subtypes, types};
use crate::diagnostic::Rule;
use crate::model::Model;
use crate::model::xsd::{ElementDecl, ElementId, Name, NamedGroup, Place, SchemaSet, TypeId};

/// A root element that another file of its namespace has taken over.
pub(super) struct MovedElement<'s, 'a> {
    pub old: ElementId,
    pub new_set: &'s SchemaSet<'a>,
    pub new: ElementId,
}

/// The elements that have moved are left to the caller, since they belong to another set now.
pub(super) fn compare<'s, 'a>(comparer: &mut Comparer<'s, 'a>) -> Vec<MovedElement<'s, 'a>> {
    let moved = compare_root_elements(comparer);
    types::compare_queued(comparer);
    queue_unreached_types(comparer, &moved);
    compare_unused_groups(comparer);
    types::compare_queued(comparer);
    compare_global_attributes(comparer);
    subtypes::compare_extensions_of_imports(comparer);
    // A schema without root elements exists for its types.
    if root_elements(comparer.old).next().is_none() {
        compare_type_names(comparer);
    }
    moved
}

/// The name of a type matters to the schemas that use it. Those in the repository are compared by
/// themselves; if there are none, the users are elsewhere. A schema inside WSDL has no such users,
/// but SOAP encoding puts the names on the wire.
fn compare_type_names(comparer: &mut Comparer) {
    let (base, old) = (comparer.base, comparer.old);
    if let Some(index) = base.wsdl.position_of(old.root.file) {
        let mut all = base.wsdl.all[index].root.element.descendants();
        if all.any(|element| element.value("use") == Some("encoded")) {
            record_removed_types(comparer, "SOAP encoding sends its name");
        }
        return;
    }
    record_added_types(comparer);
    let root = old.own_documents[0];
    let is_user = |set: &SchemaSet| set.root != old.root && set.documents.contains(&root);
    if !base.xsd.sets.iter().any(is_user) {
        record_removed_types(comparer, "another schema uses it");
    }
}

fn root_elements<'s, 'a>(
    set: &'s SchemaSet<'a>,
) -> impl Iterator<Item = (ElementId, &'s ElementDecl<'a>)> {
    let elements = set.elements.iter().enumerate();
    elements.filter(|(_, element)| element.is_global && element.is_own)
}

fn compare_root_elements<'s, 'a>(comparer: &mut Comparer<'s, 'a>) -> Vec<MovedElement<'s, 'a>> {
    let (old, new) = (comparer.old, comparer.new);
    let mut old_names = FxHashSet::default();
    let mut moved = Vec::new();
    for (id, element) in root_elements(old) {
        let name = comparer.name_now(element.name);
        let at = Position::at_root(id, element.type_id);
        old_names.insert(name);
        if let Some(counterpart) = new.global_element(name) {
            elements::compare(comparer, at, id, counterpart);
        } else if let Some(element) = find_moved(comparer, id, name) {
            moved.push(element);
        } else {
            comparer.record(at, elements::root_removal(old, id, new.root));
        }
    }
    for (_, element) in root_elements(new) {
        if !old_names.contains(&element.name) {
            let message = format!("added the root element `{}`", element.name.local);
            let difference = Difference::compatible(element.place, "", message);
            comparer.record(Position::UNREACHED, difference);
        }
    }
    moved
}

/// The file that takes an element over has the same version, and did not declare it before.
fn find_moved<'s, 'a>(
    comparer: &Comparer<'s, 'a>,
    old: ElementId,
    name: Name,
) -> Option<MovedElement<'s, 'a>> {
    let head = comparer.head;
    let version = comparer.new.root.element.value("version");
    for new_set in &head.xsd.sets {
        let file = head.snapshot.file(new_set.root.file);
        if let Some(new) = new_set.global_element(name)
            && file.is_named
            && new_set.root.element.value("version") == version
            && !file_declares(comparer.base, &file.key, name)
        {
            return Some(MovedElement { old, new_set, new });
        }
    }
    None
}

fn file_declares(model: &Model, key: &str, name: Name) -> bool {
    model.xsd.sets.iter().any(|set| {
        let declared = set.global_element(name);
        declared.is_some_and(|id| set.elements[id].is_own)
            && model.snapshot.file(set.root.file).key == key
    })
}

/// Other schemas may use a named type that no root element reaches, so it is compared by name.
fn queue_unreached_types(comparer: &mut Comparer, moved: &[MovedElement]) {
    let old = comparer.old;
    // A type that is only the base of others has been judged as a part of them.
    let moved_types = moved
        .iter()
        .map(|element| old.elements[element.old].type_id);
    let compared = comparer.pairs.old_types().chain(moved_types);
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
        if let Some(counterpart) = comparer.type_now(id)
            && !comparer.is_sent_only_as_subtypes(id)
        {
            comparer
                .pairs
                .add(QueuedTypes::new(id, counterpart), Route::Unreached);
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
            let inner = with_inner(outer).into_iter().skip(1);
            places.extend(inner.filter_map(|member| member.place));
        }
    }
    places
}

/// A group that the set uses has been judged as a part of its users. Any other is there for other
/// schemas, and is compared by name.
fn compare_unused_groups(comparer: &mut Comparer) {
    let (old_set, new_set) = (comparer.old, comparer.new);
    if !old_set.groups.iter().any(|group| group.is_own) {
        return;
    }
    let mut used = FxHashSet::default();
    for element in definitions(comparer.base, old_set).flat_map(|it| it.element.descendants()) {
        let local = element
            .value("ref")
            .and_then(|name| name.rsplit(':').next());
        used.extend(local.map(|local| (element.name.as_str(), local)));
    }
    for old in old_set.groups.iter().filter(|group| group.is_own) {
        let tag = old.place.element.name.as_str();
        let name = comparer.name_now(old.name);
        let is_namesake = |new: &&NamedGroup| new.name == name && new.place.element.name == tag;
        if !used.contains(&(tag, name.local))
            && let Some(new) = new_set.groups.iter().rfind(is_namesake)
        {
            let groups = ComparedTypes {
                old: &old.content,
                new: &new.content,
                was: Some(old.place),
                place: new.place,
                label: name.local.to_owned(),
            };
            types::compare_parts(comparer, Position::UNREACHED, &groups, TextUse::default());
        }
    }
}

/// Other schemas may refer to them.
fn compare_global_attributes(comparer: &mut Comparer) {
    let (old, new) = (comparer.old, comparer.new);
    for before in global_attributes(old) {
        if before.name.namespace == old.namespace
            && let Some(now) = new.global_attributes.get(&comparer.name_now(before.name))
        {
            let types = simple::ComparedValues {
                old: &before.value_type,
                new: &now.value_type,
                declaration: now.place,
                holder: Holder::Attribute(before.name),
                fixed: before.fixed,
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

/// `doubt` is how the name of a type may matter.
fn record_removed_types(comparer: &mut Comparer, doubt: &str) {
    let old = comparer.old;
    for definition in old.types.iter().filter(|definition| definition.is_own) {
        let Some(name) = definition.name.map(|name| comparer.name_now(name)) else {
            continue;
        };
        let mut sets = comparer.head.xsd.sets.iter().chain([comparer.new]);
        let mut known = comparer.differences.iter();
        let is_reported = known.any(|(_, it)| it.was == definition.place);
        if is_reported || sets.any(|set| set.global_type(name).is_some()) {
            continue;
        }
        let message = format!(
            "the type `{}` is gone, and whether {doubt} cannot be judged",
            name.local
        );
        let difference = Difference::new(
            Rule::CompatUndecided,
            comparer.new.root,
            name.local,
            message,
        );
        comparer.record(Position::UNREACHED, difference.was(definition.place));
    }
}
