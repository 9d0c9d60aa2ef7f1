//! A pair of types as a whole: whether they can be judged, and then each of their parts.

use super::comparer::{ComparedTypes, Comparer};
use super::difference::Difference;
use super::instance::{Child, Variation};
use super::routes::{Position, QueuedTypes, TextUse};
use super::{attributes, behind_wildcards, children, identities, text, unjudged};
use crate::diagnostic::Rule;
use crate::model::xsd::{Type, TypeKind, builtin};
use crate::syntax::url;
use crate::validate::xml::as_complex;

/// Compares the pairs in the queue, and those that they add to it.
pub(super) fn compare_queued(comparer: &mut Comparer) {
    while let Some((at, queued)) = comparer.pairs.take_next() {
        compare(comparer, at, queued);
    }
}

fn compare<'a>(comparer: &mut Comparer<'_, 'a>, at: Position<'a>, queued: QueuedTypes<'a>) {
    let old = &comparer.old.types[queued.old];
    let new = &comparer.new.types[queued.new];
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

    if is_unknown(old) || is_unknown(new) {
        if !is_same_unknown(old, new) {
            comparer.record(at, undecided(&types));
        }
        return;
    }
    match (is_any_type(old), is_any_type(new)) {
        (true, true) => {}
        (true, false) => comparer.record(at, no_longer_any_type(&types)),
        (false, true) => comparer.record(at, now_any_type(comparer, &types)),
        (false, false) => compare_parts(comparer, at, &types, queued.text_use),
    }
}

pub(super) fn compare_parts<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    text_use: TextUse<'a>,
) {
    if unjudged::may_hide_change(comparer, types) {
        return comparer.record(at, undecided(types));
    }
    match (types.old.is_abstract, types.new.is_abstract) {
        (false, true) => {
            let difference = types.narrowed("abstract", "is now abstract");
            comparer.record(at, difference.shown_by([Variation::Smallest]));
        }
        (true, false) => comparer.record(at, types.compatible("abstract", "is no longer abstract")),
        _ => {}
    }
    unjudged::compare(
        comparer,
        at,
        &types.old.unjudged,
        &types.new.unjudged,
        types.place,
    );
    attributes::compare(comparer, at, types);
    text::compare(comparer, at, types, text_use);
    children::compare(comparer, at, types);
    behind_wildcards::compare(comparer, at, types);
}

fn is_unknown(definition: &Type) -> bool {
    matches!(definition.kind, TypeKind::Unknown)
}

/// Another version of a missing schema is reported at its import.
fn is_same_unknown(old: &Type, new: &Type) -> bool {
    let family = |of: &Type| of.name.map(|name| url::without_version(name.namespace));
    let spelling = |of: &Type| of.place.map(|place| unjudged::spelling(place.element));
    is_unknown(old)
        && is_unknown(new)
        && old.label == new.label
        && family(old) == family(new)
        && spelling(old) == spelling(new)
}

/// `anyType` is the only complex type that is built in.
fn is_any_type(definition: &Type) -> bool {
    definition.place.is_none() && definition.complex().is_some()
}

fn undecided<'a>(types: &ComparedTypes<'_, 'a>) -> Difference<'a> {
    let change = "depends on a definition that is missing or over the limits, and cannot be judged";
    Difference {
        rule: Some(Rule::CompatUndecided),
        ..types.compatible("type", change)
    }
}

fn now_any_type<'a>(comparer: &Comparer<'_, 'a>, types: &ComparedTypes<'_, 'a>) -> Difference<'a> {
    if let Some(text) = &types.old.text
        && let Some(difference) =
            identities::lost_id(comparer, text, &builtin::any_simple_type(), types.place)
    {
        return difference;
    }
    types.compatible("type", "can now hold anything")
}

fn no_longer_any_type<'a>(types: &ComparedTypes<'_, 'a>) -> Difference<'a> {
    types
        .narrowed("type", "could hold anything, and now has a type")
        .shown_by([
            Variation::Smallest,
            Variation::Text("a".to_owned()),
            Variation::Holding(Child::Unknown("")),
        ])
}
