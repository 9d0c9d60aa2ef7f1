//! A pair of types as a whole: what kind of content each has, and what may stand in for it.

use super::comparer::{ComparedTypes, Comparer};
use super::difference::Difference;
use super::instance::{Child, Holder, Variation};
use super::routes::{Position, Route};
use super::samples::samples;
use super::{attributes, children, simple, unjudged};
use crate::diagnostic::Rule;
use crate::model::xsd::language::Automaton;
use crate::model::xsd::{ComplexType, Type, TypeId, TypeKind, builtin};
use crate::validate::simple::check;
use crate::validate::xml::as_complex;

/// Compares the pairs in the queue, and those that they add to it.
pub(super) fn compare_queued(comparer: &mut Comparer) {
    while let Some((at, new_type)) = comparer.pairs.take_next() {
        compare(comparer, at, new_type);
    }
}

fn compare<'a>(comparer: &mut Comparer<'_, 'a>, at: Position<'a>, new_id: TypeId) {
    let old = &comparer.old.types[at.old_type];
    let new = &comparer.new.types[new_id];
    let Some(place) = at.retyped.or(new.place) else {
        return;
    };
    let types = ComparedTypes {
        old: &as_complex(old),
        new: &as_complex(new),
        was: old.place,
        place,
        label: comparer.label(place),
    };

    if is_unknown(old) && is_unknown(new) && old.label == new.label {
        return;
    }
    if is_unknown(old) || is_unknown(new) || unjudged::may_hide_change(comparer, &types) {
        let change = "depends on a definition that is missing or over the limits, \
                      and cannot be judged";
        let difference = about(&types, Some(Rule::CompatUndecided), "type", change);
        return comparer.record(at, difference);
    }
    match (is_any_type(old), is_any_type(new)) {
        (true, true) => return,
        (true, false) => return comparer.record(at, no_longer_any_type(&types)),
        (false, true) => {
            return comparer.record(at, about(&types, None, "type", "can now hold anything"));
        }
        (false, false) => {}
    }

    compare_abstract(comparer, at, &types);
    unjudged::compare(
        comparer,
        at,
        &types.old.unjudged,
        &types.new.unjudged,
        place,
    );
    attributes::compare(comparer, at, &types);
    compare_text(comparer, at, &types);
    children::compare(comparer, at, &types);
    let is_declared_type = matches!(at.route, Route::Root(_) | Route::Child(..));
    if is_declared_type && old.complex().is_some() && old.name.is_some() {
        compare_subtypes(comparer, at, new_id, &types);
    }
}

fn is_unknown(definition: &Type) -> bool {
    matches!(definition.kind, TypeKind::Unknown)
}

/// `anyType` is the only complex type that is built in.
fn is_any_type(definition: &Type) -> bool {
    definition.place.is_none() && definition.complex().is_some()
}

/// A difference whose message has the type as its subject.
fn about<'a>(
    types: &ComparedTypes<'_, 'a>,
    rule: Option<Rule>,
    aspect: &str,
    change: &str,
) -> Difference<'a> {
    let message = format!("`{}` {change}", types.label);
    Difference {
        rule,
        ..Difference::compatible(types.place, aspect, message).was(types.was)
    }
}

fn narrowed<'a>(types: &ComparedTypes<'_, 'a>, aspect: &str, change: &str) -> Difference<'a> {
    about(types, Some(Rule::ValuesNarrowed), aspect, change)
}

fn no_longer_any_type<'a>(types: &ComparedTypes<'_, 'a>) -> Difference<'a> {
    narrowed(types, "type", "could hold anything, and now has a type").shown_by([
        Variation::Smallest,
        Variation::Text("a".to_owned()),
        Variation::Holding(Child::Unknown("")),
    ])
}

fn compare_abstract<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
) {
    let difference = match (types.old.is_abstract, types.new.is_abstract) {
        (false, true) => {
            narrowed(types, "abstract", "is now abstract").shown_by([Variation::Smallest])
        }
        (true, false) => about(types, None, "abstract", "is no longer abstract"),
        _ => return,
    };
    comparer.record(at, difference);
}

fn compare_text<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
) {
    let (old, new) = (types.old, types.new);
    let old_text = match &old.text {
        None if old.is_mixed => Some(builtin::any_simple_type()),
        text => text.clone(),
    };
    let difference = match (old_text, &new.text) {
        (Some(before), Some(now)) => {
            let values = simple::ComparedValues {
                old: &before,
                new: now,
                declaration: types.place,
                holder: Holder::Text,
            };
            return simple::compare(comparer, at, &values);
        }
        (Some(_), None) if new.is_mixed => return,
        (Some(before), None) => {
            let mut texts = samples(&before).into_iter();
            let visible = texts.find(|text| !text.trim().is_empty());
            narrowed(types, "text", "can no longer hold text")
                .shown_by(visible.map(Variation::Text))
        }
        (None, Some(now)) if may_be_childless(old) && check(now, "").is_invalid() => {
            narrowed(types, "text", "now needs text").shown_by([Variation::Smallest])
        }
        (None, None) if !new.is_mixed => return,
        (None, _) => about(types, None, "text", "can now hold text"),
    };
    comparer.record(at, difference);
}

fn may_be_childless(complex: &ComplexType) -> bool {
    let Some(particle) = &complex.particle else {
        return true;
    };
    let mut automaton = Automaton::default();
    let start = automaton.of_particle(particle, &|_| vec![0]);
    automaton.is_final(start)
}

/// The types that `xsi:type` can name in place of this one. Their names are on the wire.
fn compare_subtypes<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    new_id: TypeId,
    types: &ComparedTypes<'_, 'a>,
) {
    let Some(pair) = at.pair else { return };
    let (old, new) = (comparer.old, comparer.new);
    let route = Route::Subtype(pair);
    for id in old.derived_types(at.old_type) {
        let subtype = &old.types[id];
        let counterpart = subtype
            .name
            .and_then(|name| new.global_type(comparer.name_now(name)))
            .filter(|&namesake| new.ancestry(namesake).any(|base| base == new_id));
        if let Some(counterpart) = counterpart {
            let is_declared_type = old.elements.iter().any(|element| element.type_id == id);
            if types.old.is_abstract || !is_declared_type {
                comparer.pairs.add(id, counterpart, None, route);
            }
            continue;
        }
        // Only an abstract type makes `xsi:type` the way to write a message.
        if types.old.is_abstract && subtype.complex().is_some_and(|it| !it.is_abstract) {
            let name = subtype.label;
            let base = &types.label;
            let message = format!("`{name}` can no longer stand in for the abstract `{base}`");
            let difference = Difference::new(Rule::MemberRemoved, types.place, name, message)
                .was(subtype.place)
                .shown_by([Variation::Smallest]);
            let at_subtype = Position {
                route,
                old_type: id,
                pair: None,
                retyped: at.retyped,
            };
            comparer.record(at_subtype, difference);
        }
    }
}
