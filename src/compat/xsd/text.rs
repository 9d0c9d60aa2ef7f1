//! The text of a pair of types: a value, mixed content, or none.

use super::comparer::{ComparedTypes, Comparer};
use super::difference::Difference;
use super::instance::{Holder, Variation};
use super::routes::{Position, TextUse};
use super::samples::samples;
use super::{simple, spellings, values};
use crate::model::xsd::language::Automaton;
use crate::model::xsd::{ComplexType, SimpleType, builtin};
use crate::validate::simple::check;
use crate::values::{Flavour, Pattern, Search, TextSet};

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    text_use: TextUse<'a>,
) {
    let (old, new) = (types.old, types.new);
    let old_text = match &old.text {
        None if old.is_mixed => Some(builtin::any_simple_type()),
        text => text.clone(),
    };
    let difference = match (old_text, &new.text) {
        (Some(before), Some(now)) => {
            return compare_values(comparer, at, types, &before, now, text_use);
        }
        (Some(before), None) if new.is_mixed => {
            if values::accepts_any_text(&before) {
                return;
            }
            types.compatible("text", "can now hold any text")
        }
        (Some(before), None) => match lost_text(types, &before, text_use) {
            Some(difference) => difference,
            None => return,
        },
        (None, Some(now))
            if may_be_childless(old)
                && !text_use.has_default_now
                && check(now, "").is_invalid() =>
        {
            types
                .narrowed("text", "now needs text")
                .shown_by([Variation::Smallest])
        }
        (None, None) if !new.is_mixed => return,
        (None, _) => types.compatible("text", "can now hold text"),
    };
    comparer.record(at, difference);
}

fn compare_values<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    old: &SimpleType<'a>,
    new: &SimpleType<'a>,
    text_use: TextUse<'a>,
) {
    let mut old = old.clone();
    // An empty element now stands for the default, so the new type need not accept it.
    if text_use.has_default_now && spellings::is_plain_text(&old) && check(new, "").is_invalid() {
        old.text.limit_length(Some(1), None);
    }
    let values = simple::ComparedValues {
        old: &old,
        new,
        declaration: types.place,
        holder: Holder::Text,
        fixed: text_use.fixed,
    };
    simple::compare(comparer, at, &values);
}

/// The new type has no text. That loses nothing if the old text was always empty.
fn lost_text<'a>(
    types: &ComparedTypes<'_, 'a>,
    old: &SimpleType<'a>,
    text_use: TextUse<'a>,
) -> Option<Difference<'a>> {
    let mut texts = match text_use.fixed {
        Some(fixed) => vec![fixed.to_owned()],
        None => samples(old),
    };
    texts.retain(|text| !text.trim().is_empty());
    if texts.is_empty() && (text_use.fixed.is_some() || is_always_blank(old)) {
        // White space may stand between children, but not in an element that can have none.
        if types.new.particle.is_some() || text_use.fixed.is_some() || !check(old, " ").is_valid() {
            return None;
        }
        texts.push(" ".to_owned());
    }
    let variations = texts.into_iter().take(1).map(Variation::Text);
    Some(
        types
            .narrowed("text", "can no longer hold text")
            .shown_by(variations),
    )
}

fn is_always_blank(simple: &SimpleType) -> bool {
    let blank = [TextSet::matching(Pattern::new(r"\s*", Flavour::Xsd))];
    let mut members = simple.alternatives().into_iter();
    members.all(|member| spellings::possible(member).outside(&blank) == Search::Nothing)
}

fn may_be_childless(complex: &ComplexType) -> bool {
    let Some(particle) = &complex.particle else {
        return true;
    };
    let mut automaton = Automaton::default();
    let start = automaton.of_particle(particle, &|_| vec![0]);
    automaton.is_final(start)
}
