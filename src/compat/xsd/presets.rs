//! The `fixed` and `default` values of elements and attributes.

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::Holder;
use super::routes::Position;
use super::samples::samples;
use crate::diagnostic::Rule;
use crate::model::xsd::{AttributeUse, ElementDecl, Place, SimpleType};
use crate::validate::simple::same_value;

#[derive(Clone, Copy)]
pub(super) struct Presets<'a> {
    pub place: Place<'a>,
    pub fixed: Option<&'a str>,
    pub default: Option<&'a str>,
}

impl<'a> Presets<'a> {
    pub fn of_element(element: &ElementDecl<'a>) -> Self {
        let written = element.place.element;
        let untrimmed = |name| Some(written.attribute(name)?.value.as_str());
        Presets {
            place: element.place,
            fixed: untrimmed("fixed"),
            default: untrimmed("default"),
        }
    }

    pub fn of_attribute(attribute: &AttributeUse<'a>) -> Self {
        Presets {
            place: attribute.place,
            fixed: attribute.fixed,
            default: attribute.default,
        }
    }

    /// The value that a receiver assumes when none is sent.
    pub fn implied(self) -> Option<&'a str> {
        self.default.or(self.fixed)
    }
}

/// `old_type` is `None` for mixed content.
pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: Presets<'a>,
    new: Presets<'a>,
    old_type: Option<&SimpleType<'a>>,
    holder: Holder<'a>,
) {
    let label = comparer.label(new.place);
    let compatible = |aspect, message| Difference::compatible(new.place, aspect, message);
    let difference = if let Some(fixed) = new.fixed
        && !old
            .fixed
            .is_some_and(|before| is_same(old_type, before, fixed))
    {
        let others = other_values(old, old_type, fixed);
        let mut difference = compatible("fixed", format!("`{label}` is now fixed to `{fixed}`"));
        let was_only_value =
            others.is_empty() && old_type.is_some_and(|it| it.enumeration.is_some());
        if !was_only_value {
            difference.rule = Some(Rule::ValuesNarrowed);
        }
        difference.shown_by(others.into_iter().take(3).map(|other| holder.with(other)))
    } else {
        match (old.implied(), new.implied()) {
            (Some(before), Some(now)) if !is_same(old_type, before, now) => {
                let message =
                    format!("the default of `{label}` changed from `{before}` to `{now}`");
                Difference::new(Rule::WireFormatChanged, new.place, "default", message)
            }
            _ if old.fixed.is_some() && new.fixed.is_none() => {
                compatible("fixed", format!("`{label}` is no longer fixed"))
            }
            (Some(_), None) => compatible("default", format!("`{label}` no longer has a default")),
            (None, Some(now)) => {
                compatible("default", format!("`{label}` now has the default `{now}`"))
            }
            _ => return,
        }
    };
    let attribute = difference.aspect.clone();
    comparer.record(at, difference.at_attribute(&attribute).was(old.place));
}

fn is_same(simple: Option<&SimpleType>, a: &str, b: &str) -> bool {
    match simple {
        Some(simple) => same_value(simple, a, b),
        None => a == b,
    }
}

/// Values besides `fixed` that the old declaration allowed.
fn other_values(old: Presets, old_type: Option<&SimpleType>, fixed: &str) -> Vec<String> {
    let mut values = match (old.fixed, old_type) {
        (Some(before), _) => vec![before.to_owned()],
        (None, Some(simple)) => samples(simple),
        (None, None) => vec!["a".to_owned(), "b".to_owned()],
    };
    values.retain(|value| !is_same(old_type, value, fixed));
    values
}
