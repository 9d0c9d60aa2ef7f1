//! Two declarations of one element. Their types go into the queue.

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::{Holder, Variation};
use super::presets::{self, Presets};
use super::routes::Position;
use super::unjudged;
use crate::diagnostic::Rule;
use crate::model::xsd::{ElementDecl, ElementId, Place, parts};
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
    if comparer.label(old.place) == comparer.label(new.place) {
        at.retyped = None;
    }
    let is_nillable = |element: &ElementDecl| element.place.element.flag("nillable");
    let flag = |name, change: &str| {
        let message = format!("`{}` is {change} {name}", comparer.label(new.place));
        Difference::compatible(new.place, name, message)
    };
    let narrowing = |difference: Difference<'a>, variation| Difference {
        rule: Some(Rule::ValuesNarrowed),
        ..difference.was(old.place).shown_by([variation])
    };
    let nillable = match (is_nillable(old), is_nillable(new)) {
        (true, false) => Some(narrowing(flag("nillable", "no longer"), Variation::Nil)),
        (false, true) => Some(flag("nillable", "now")),
        _ => None,
    };
    let abstractness = match (old.is_abstract, new.is_abstract) {
        (false, true) => Some(narrowing(flag("abstract", "now"), Variation::Smallest)),
        (true, false) => Some(flag("abstract", "no longer")),
        _ => None,
    };
    for difference in nillable.into_iter().chain(abstractness) {
        comparer.record(at, difference);
    }
    compare_blocking(comparer, at, old, new);
    compare_presets(comparer, at, old, new);
    let (before, now) = (constraints(old.place), constraints(new.place));
    unjudged::compare(comparer, at, &before, &now, new.place);
    queue_types(comparer, at, old, new);
}

/// Identity constraints and type alternatives.
fn constraints(declaration: Place) -> Vec<Place> {
    parts(declaration.element)
        .filter(|part| !part.name.ends_with("Type"))
        .map(|part| declaration.at(part))
        .collect()
}

fn compare_blocking<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
) {
    let old_set = comparer.old;
    let is_built_in = old_set.types[old.type_id].place.is_none();
    for method in ["extension", "restriction"] {
        if is_built_in || old.blocks(method) || !new.blocks(method) {
            continue;
        }
        let derives_so = |&id: &usize| {
            let is_extension = old_set.types[id]
                .complex()
                .is_some_and(|it| it.is_extension);
            is_extension == (method == "extension")
        };
        let Some(subtype) = old_set.derived_types(old.type_id).find(derives_so) else {
            continue;
        };
        let message = format!(
            "`{}` now blocks `{}`, which derives by {method}",
            comparer.label(new.place),
            old_set.types[subtype].label
        );
        let difference = Difference::new(Rule::ValuesNarrowed, new.place, "block", message)
            .was(old.place)
            .shown_by([Variation::Smallest]);
        let at_subtype = Position {
            old_type: subtype,
            ..at
        };
        comparer.record(at_subtype, difference);
    }
}

fn compare_presets<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
) {
    let before = Presets::of_element(old);
    let now = Presets::of_element(new);
    let old_text = comparer.old.types[old.type_id].text().map(|text| &**text);
    presets::compare(comparer, at, before, now, old_text, Holder::Text);

    // An empty element stands for its default, whatever the type says of the empty string.
    let new_text = comparer.new.types[new.type_id].text();
    if before.implied().is_some()
        && now.implied().is_none()
        && new_text.is_some_and(|text| check(text, "").is_invalid())
    {
        let label = comparer.label(new.place);
        let message = format!("`{label}` lost its default, so it can no longer be empty");
        let difference = Difference::new(Rule::ValuesNarrowed, new.place, "default", message)
            .was(old.place)
            .shown_by([Variation::Text(String::new())]);
        comparer.record(at, difference);
    }
}

fn queue_types<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
) {
    let old_type = &comparer.old.types[old.type_id];
    let new_type = &comparer.new.types[new.type_id];
    if let (Some(fixed), Some(text)) = (Presets::of_element(old).fixed, new_type.text())
        && old_type.complex().is_none()
        && !check(text, fixed).is_invalid()
    {
        // Only this one value was ever sent.
        return;
    }
    let old_name = old_type.name.map(|name| comparer.name_now(name));
    let has_same_name = old_name.is_some() && old_name == new_type.name;
    let is_built_in = new_type.place.is_none();
    if has_same_name && is_built_in {
        return;
    }
    let is_known = |name| comparer.old_type_names.contains(&name);
    let retyped = if has_same_name {
        None
    } else if is_built_in || new_type.name.is_some_and(is_known) {
        at.retyped.or(Some(new.place))
    } else {
        at.retyped
    };
    comparer
        .pairs
        .add(old.type_id, new.type_id, retyped, at.route);
}
