//! Two declarations of one element. Their types go into the queue.

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::{Holder, Variation};
use super::presets::{self, Presets};
use super::routes::{Position, QueuedTypes, Route, TextUse};
use super::{subtypes, unjudged};
use crate::diagnostic::Rule;
use crate::model::xsd::{ElementDecl, ElementId, Place, SchemaSet, parts};
use crate::validate::simple::check;

/// `at` leads to the old element.
pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    mut at: Position<'a>,
    old_id: ElementId,
    new_id: ElementId,
) {
    let old = &comparer.old.elements[old_id];
    let new = &comparer.new.elements[new_id];
    // Two types may share a declaration, through a base or a group. A change in it is its own.
    if at.retyped.is_some() && comparer.label(old.place) == comparer.label(new.place) {
        at.retyped = None;
    }
    let is_abstract = [old.is_abstract, new.is_abstract];
    match is_abstract {
        [false, true] => {
            let difference = flag_change(comparer, new, "abstract", "now");
            return comparer.record(at, narrowing(difference, old, Variation::Smallest));
        }
        [true, false] => comparer.record(at, flag_change(comparer, new, "abstract", "no longer")),
        _ => {}
    }
    if is_sent_only_as_members(comparer.old, old_id) {
        return;
    }
    match [old, new].map(|element| element.place.element.flag("nillable")) {
        [true, false] if Presets::of_element(comparer.old, old).fixed.is_none() => {
            let difference = flag_change(comparer, new, "nillable", "no longer");
            comparer.record(at, narrowing(difference, old, Variation::Nil));
        }
        [false, true] => comparer.record(at, flag_change(comparer, new, "nillable", "now")),
        _ => {}
    }
    compare_presets(comparer, at, old, new);
    let (before, now) = (constraints(old.place), constraints(new.place));
    unjudged::compare(comparer, at, &before, &now, new.place);
    queue_declared_types(comparer, at, old, new);
    subtypes::compare(comparer, at, old, new);
}

/// An abstract head is never sent, so its members are judged in its place. One that has none is
/// there for other schemas to fill, and is judged itself.
pub(super) fn is_sent_only_as_members(set: &SchemaSet, id: ElementId) -> bool {
    set.elements[id].is_abstract && !set.substitutes(id).is_empty()
}

/// A global element of `old_set` that `schema` no longer declares.
pub(super) fn root_removal<'a>(
    old_set: &SchemaSet<'a>,
    id: ElementId,
    schema: Place<'a>,
) -> Difference<'a> {
    let element = &old_set.elements[id];
    let name = element.name.local;
    if is_sent_only_as_members(old_set, id) {
        let message = format!("removed the abstract element `{name}`");
        return Difference::compatible(schema, name, message);
    }
    let message = format!("the root element `{name}` is gone");
    Difference::new(Rule::DefinitionRemoved, schema, name, message)
        .was(element.place)
        .shown_by([Variation::Smallest])
}

fn flag_change<'a>(
    comparer: &Comparer,
    new: &ElementDecl<'a>,
    flag: &str,
    when: &str,
) -> Difference<'a> {
    let message = format!("`{}` is {when} {flag}", comparer.label(new.place));
    Difference::compatible(new.place, flag, message)
}

fn narrowing<'a>(
    change: Difference<'a>,
    old: &ElementDecl<'a>,
    variation: Variation<'a>,
) -> Difference<'a> {
    Difference {
        rule: Some(Rule::ValuesNarrowed),
        ..change.was(old.place).shown_by([variation])
    }
}

/// Identity constraints and type alternatives.
fn constraints(declaration: Place) -> Vec<Place> {
    parts(declaration.element)
        .filter(|part| !part.name.ends_with("Type"))
        .map(|part| declaration.at(part))
        .collect()
}

fn compare_presets<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
) {
    let before = Presets::of_element(comparer.old, old);
    let now = Presets::of_element(comparer.new, new);
    presets::compare(comparer, at, before, now, Holder::Text);

    // An empty element stands for its default, whatever the type says of the empty string.
    if before.implied().is_some()
        && now.implied().is_none()
        && now
            .value_type
            .is_some_and(|text| check(text, "").is_invalid())
    {
        let label = comparer.label(new.place);
        let message = format!("`{label}` lost its default, so it can no longer be empty");
        let difference = Difference::new(Rule::ValuesNarrowed, new.place, "default", message)
            .was(old.place)
            .shown_by([Variation::Text(String::new())]);
        comparer.record(at, difference);
    }
}

fn queue_declared_types<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
) {
    let text_use = TextUse {
        fixed: Presets::of_element(comparer.old, old).fixed,
        has_default_now: Presets::of_element(comparer.new, new).implied().is_some(),
    };
    let types = QueuedTypes {
        retyped: at.retyped,
        text_use,
        ..QueuedTypes::new(old.type_id, new.type_id)
    };
    queue_types(comparer, types, new.place, at.route);
}

/// `declaration` has the new type.
pub(super) fn queue_types<'a>(
    comparer: &mut Comparer<'_, 'a>,
    mut types: QueuedTypes<'a>,
    declaration: Place<'a>,
    route: Route,
) {
    let new_type = &comparer.new.types[types.new];
    if comparer.is_sent_only_as_subtypes(types.old) {
        if !new_type.is_abstract() {
            let place = new_type.place.unwrap_or(declaration);
            let message = format!("`{}` is no longer abstract", comparer.label(place));
            comparer.record(
                Position::UNREACHED,
                Difference::compatible(place, "abstract", message),
            );
        }
        return;
    }
    // Such a type is built in, or missing.
    let has_no_definition = new_type.place.is_none();
    if comparer.are_namesakes(types.old, types.new) {
        if has_no_definition && comparer.old.types[types.old].place.is_none() {
            return;
        }
        types.retyped = has_no_definition.then_some(declaration);
    } else if has_no_definition
        || new_type
            .name
            .is_some_and(|it| comparer.old_type_names.contains(&it))
    {
        types.retyped = types.retyped.or(Some(declaration));
    }
    comparer.pairs.add(types, route);
}
