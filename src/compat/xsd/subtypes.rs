//! The types that `xsi:type` can name on an element. Their names are on the wire.
//!
//! If `item` has the type `Item`, and `Book` extends it, `<item xsi:type="Book">` is valid. So a
//! type called `Book` must still be allowed there, and is compared with the old one. The name
//! `Item` is never needed, and may change. Every type derives from a built-in one, so the subtypes
//! of those do not count.

use rustc_hash::FxHashSet;

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::Variation;
use super::routes::{Position, QueuedTypes};
use crate::diagnostic::{Rule, list};
use crate::model::xsd::{ElementDecl, Place, TypeId, TypeSubstitution};

/// `at` leads to the old element.
pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
) {
    let (old_set, new_set) = (comparer.old, comparer.new);
    let declared = &old_set.types[old.type_id];
    let has_same_type = comparer.are_namesakes(old.type_id, new.type_id);
    // Where an element moves from one simple type to another, its values decide.
    if declared.place.is_none() || !has_same_type && declared.complex().is_none() {
        return;
    }

    let mut kept = FxHashSet::default();
    let mut lost = Vec::new();
    for id in old_set.usable_subtypes(old) {
        let Some(counterpart) = comparer.type_now(id) else {
            lost.push(id);
            continue;
        };
        kept.insert(counterpart);
        let (blocker, method) = match new_set.type_substitution(counterpart, new) {
            TypeSubstitution::Allowed => {
                comparer
                    .pairs
                    .add_subtypes(QueuedTypes::new(id, counterpart), at.route);
                continue;
            }
            TypeSubstitution::Unrelated => {
                lost.push(id);
                continue;
            }
            TypeSubstitution::BlockedByElement(method) => (new.place, method),
            TypeSubstitution::BlockedByType(method) => (
                new_set.types[new.type_id].place.unwrap_or(new.place),
                method,
            ),
        };
        let difference = describe_block(comparer, blocker, id, method);
        let was = if blocker == new.place {
            Some(old.place)
        } else {
            declared.place
        };
        comparer.record(at.with_type(id), difference.was(was));
    }

    if has_same_type {
        for &id in &lost {
            record_loss(comparer, at.with_type(id), old, new);
        }
        record_additions(comparer, at, new, &kept);
    } else if let Some(&first) = lost.first() {
        comparer.record(
            at.with_type(first),
            describe_retyping(comparer, old, new, &lost),
        );
    }
}

/// `at` has the subtype that the element can no longer name.
fn record_loss<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
) {
    let mut loss = describe_loss(comparer, old, new, at.old_type);
    // Simple types derive from each other to share facets, and are seldom named in a message.
    // Where no document of this schema can do so, only its users know whether theirs do.
    let is_up_to_users = comparer.old.types[at.old_type].complex().is_none()
        && comparer.type_now(at.old_type).is_some()
        && comparer.pairs.path_to_root(at).is_none();
    if is_up_to_users {
        let mut recorded = comparer.differences.iter();
        if recorded.any(|(_, known)| known.was == loss.was && known.rule == loss.rule) {
            return;
        }
        loss.rule = Some(Rule::CompatUndecided);
        loss = loss.help("check whether a schema that builds on this one has it sent that way");
    }
    comparer.record(at, loss);
}

/// A schema may exist to extend the types of one that it imports. Its subtypes are then sent inside
/// that schema's elements, which its own root elements need not reach.
pub(super) fn compare_extensions_of_imports(comparer: &mut Comparer) {
    let (old_set, new_set) = (comparer.old, comparer.new);
    let declared: FxHashSet<TypeId> = old_set.elements.iter().map(|it| it.type_id).collect();
    let mut seen = FxHashSet::default();
    for element in old_set.elements.iter().filter(|it| !it.is_own) {
        let base = &old_set.types[element.type_id];
        if base.place.is_none() || base.complex().is_none() || !seen.insert(element.type_id) {
            continue;
        }
        let Some(base_now) = comparer.type_now(element.type_id) else {
            continue;
        };
        for id in old_set.usable_subtypes(element) {
            let subtype = &old_set.types[id];
            let still_derives = comparer
                .type_now(id)
                .is_some_and(|now| new_set.ancestry(now).any(|it| it == base_now));
            // A type that an element declares is there for that element.
            if !subtype.is_own || declared.contains(&id) || still_derives {
                continue;
            }
            let name = subtype.label;
            let message = format!(
                "`{name}` can no longer stand in for `{}` through `xsi:type`",
                base.label
            );
            let difference = Difference::new(Rule::MemberRemoved, new_set.root, name, message);
            comparer.record(Position::UNREACHED, difference.was(subtype.place));
        }
    }
}

fn describe_block<'a>(
    comparer: &Comparer<'_, 'a>,
    blocker: Place<'a>,
    subtype: TypeId,
    method: &str,
) -> Difference<'a> {
    let label = comparer.label(blocker);
    let name = comparer.old.types[subtype].label;
    let message = format!("`{label}` now blocks `{name}`, which derives by {method}");
    let mut difference = Difference::new(Rule::ValuesNarrowed, blocker, "block", message);
    if blocker.element.value("block").is_none() {
        difference.message += ", through the schema's `blockDefault`";
        difference.cause = Some(format!("blockDefault of {:?}", blocker.file));
    }
    difference.shown_by([Variation::Smallest])
}

/// A subtype that is gone or has another base. It is one change, however many bases it had.
fn describe_loss<'a>(
    comparer: &Comparer<'_, 'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
    id: TypeId,
) -> Difference<'a> {
    let subtype = &comparer.old.types[id];
    let name = subtype.label;
    let place = comparer.new.types[new.type_id].place.unwrap_or(new.place);
    let base = comparer.label(place);
    let message = if comparer.old.types[old.type_id].is_abstract() {
        format!("`{name}` can no longer stand in for the abstract `{base}`")
    } else {
        format!("`{name}` can no longer stand in for `{base}` through `xsi:type`")
    };
    let mut difference = Difference::new(Rule::MemberRemoved, place, name, message);
    // 0.1 reported the loss only at an abstract base.
    for ancestor in comparer.old.ancestry(id) {
        if comparer.old.types[ancestor].is_abstract()
            && let Some(counterpart) = comparer.type_now(ancestor)
            && let Some(place) = comparer.new.types[counterpart].place
        {
            difference = difference.formerly(place, name);
        }
    }
    difference
        .was(subtype.place)
        .shown_by([Variation::Smallest])
}

/// The element has another type, from which the `lost` subtypes of its old one do not derive.
fn describe_retyping<'a>(
    comparer: &Comparer<'_, 'a>,
    old: &ElementDecl<'a>,
    new: &ElementDecl<'a>,
    lost: &[TypeId],
) -> Difference<'a> {
    let names: Vec<&str> = lost
        .iter()
        .map(|&id| comparer.old.types[id].label)
        .collect();
    let message = format!(
        "`{}` no longer has the type `{}`, so `xsi:type` cannot name {} there",
        comparer.label(new.place),
        comparer.old.types[old.type_id].label,
        list(&names)
    );
    let mut difference = Difference::new(Rule::MemberRemoved, new.place, "subtypes", message);
    // 0.1 reported each subtype, at the element or at its new type.
    for place in [Some(new.place), comparer.new.types[new.type_id].place]
        .into_iter()
        .flatten()
    {
        for name in &names {
            difference = difference.formerly(place, name);
        }
    }
    difference.was(old.place).shown_by([Variation::Smallest])
}

fn record_additions<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    new: &ElementDecl<'a>,
    kept: &FxHashSet<TypeId>,
) {
    let new_set = comparer.new;
    let base = new_set.types[new.type_id].label;
    for id in new_set.usable_subtypes(new) {
        let subtype = &new_set.types[id];
        if let Some(place) = subtype.place
            && !kept.contains(&id)
        {
            let message = format!("`{}` can now stand in for `{base}`", subtype.label);
            comparer.record(at, Difference::compatible(place, "subtype", message));
        }
    }
}
