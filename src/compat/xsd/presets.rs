//! The `fixed` and `default` values of elements and attributes.

use super::comparer::Comparer;
use super::difference::Difference;
use super::enumerations::expanded;
use super::identities;
use super::instance::Holder;
use super::routes::Position;
use super::samples::samples;
use crate::diagnostic::Rule;
use crate::model::xsd::{AttributeUse, ElementDecl, Place, Primitive, SchemaSet, SimpleType};
use crate::validate::simple::same_value;

#[derive(Clone, Copy)]
pub(super) struct Presets<'t, 'a> {
    pub place: Place<'a>,
    /// `None` for mixed content.
    pub value_type: Option<&'t SimpleType<'a>>,
    pub fixed: Option<&'a str>,
    pub default: Option<&'a str>,
}

impl<'t, 'a> Presets<'t, 'a> {
    pub fn of_element(set: &'t SchemaSet<'a>, element: &ElementDecl<'a>) -> Self {
        Presets {
            place: element.place,
            value_type: set.types[element.type_id].text().map(|text| &**text),
            fixed: element.place.untrimmed("fixed"),
            default: element.place.untrimmed("default"),
        }
    }

    pub fn of_attribute(attribute: &'t AttributeUse<'a>) -> Self {
        Presets {
            place: attribute.place,
            value_type: Some(&attribute.value_type),
            fixed: attribute.fixed,
            default: attribute.default,
        }
    }

    /// The value that a receiver assumes when none is sent.
    pub fn implied(self) -> Option<&'a str> {
        self.default.or(self.fixed)
    }

    /// A QName is expanded, since its prefix does not matter.
    fn meaning(self, comparer: &Comparer<'_, 'a>, value: &'a str) -> String {
        let name = self
            .value_type
            .and_then(|it| comparer.qualified_value(it, value, self.place));
        name.map_or_else(|| value.to_owned(), expanded)
    }

    fn is_same(self, a: &str, b: &str) -> bool {
        match self.value_type {
            Some(simple) if simple.primitive() != Some(Primitive::QName) => {
                same_value(simple, a, b)
            }
            _ => a == b,
        }
    }
}

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    old: Presets<'_, 'a>,
    new: Presets<'_, 'a>,
    holder: Holder<'a>,
) {
    let before = old.implied().map(|value| old.meaning(comparer, value));
    let now = new.implied().map(|value| new.meaning(comparer, value));
    if before == now && old.fixed.is_some() == new.fixed.is_some() {
        return;
    }
    let is_same = matches!((&before, &now), (Some(before), Some(now)) if old.is_same(before, now));
    let label = comparer.label(new.place);
    let compatible = |aspect, message| Difference::compatible(new.place, aspect, message);
    let difference = match (before, now) {
        (_, Some(now)) if new.fixed.is_some() => {
            if is_same && old.fixed.is_some() {
                return;
            }
            let message = format!("`{label}` is now fixed to `{now}`");
            describe_fixing(compatible("fixed", message), old, new, holder)
        }
        (Some(before), Some(now)) if !is_same => {
            describe_other_default(comparer, old.place, new.place, &before, &now)
        }
        _ if old.fixed.is_some() => compatible("fixed", format!("`{label}` is no longer fixed")),
        (Some(_), None) => compatible("default", format!("`{label}` no longer has a default")),
        (None, Some(now)) => {
            identities::doubt_key_field(comparer, at, holder, new.place, "now has a default");
            compatible("default", format!("`{label}` now has the default `{now}`"))
        }
        _ => return,
    };
    let attribute = difference.aspect.clone();
    comparer.record(at, difference.at_attribute(&attribute).was(old.place));
}

/// It is a break, unless the old type had no other value.
fn describe_fixing<'a>(
    mut difference: Difference<'a>,
    old: Presets<'_, 'a>,
    new: Presets<'_, 'a>,
    holder: Holder<'a>,
) -> Difference<'a> {
    let mut others = match (old.fixed, old.value_type) {
        (Some(before), _) => vec![before.to_owned()],
        (None, Some(simple)) => samples(simple),
        (None, None) => vec!["a".to_owned(), "b".to_owned()],
    };
    if let (None, Some(fixed)) = (old.fixed, new.fixed) {
        others.retain(|value| !old.is_same(value, fixed));
    }
    let is_enumerated = old.value_type.is_some_and(|it| it.enumeration.is_some());
    if !others.is_empty() || !is_enumerated {
        difference.rule = Some(Rule::ValuesNarrowed);
    }
    difference.shown_by(others.into_iter().take(3).map(|other| holder.with(other)))
}

fn describe_other_default<'a>(
    comparer: &Comparer<'_, 'a>,
    was: Place<'a>,
    place: Place<'a>,
    before: &str,
    now: &str,
) -> Difference<'a> {
    let label = comparer.label(place);
    let mut message = format!("the default of `{label}` changed from `{before}` to `{now}`");
    let follows_version = place.element.name == "attribute"
        && label.to_lowercase().ends_with("version")
        && follows_schema_version(comparer, (was, before), (place, now));
    if !follows_version {
        return Difference::new(Rule::WireFormatChanged, place, "default", message);
    }
    message += ", with the version of the schema";
    let mut difference = Difference::new(Rule::WireFormatChanged, place, "default", message);
    difference.excuse = Some("a default that only follows the schema's own version breaks nothing");
    difference.cause = Some(format!("version {now} of {}", comparer.new.namespace));
    difference
}

/// Whether the new default is the version of its schema document or of the set's root, and the old
/// one was that too, or had been left behind at a still earlier version.
fn follows_schema_version<'a>(
    comparer: &Comparer<'_, 'a>,
    (was, before): (Place<'a>, &str),
    (place, now): (Place<'a>, &str),
) -> bool {
    let (Some(before), Some(now)) = (major_and_minor(before), major_and_minor(now)) else {
        return false;
    };
    let version = |schema: Option<Place>| major_and_minor(schema?.element.value("version")?);
    let schemas = [
        (comparer.schema_around(was), comparer.schema_around(place)),
        (Some(comparer.old.root), Some(comparer.new.root)),
    ];
    schemas.into_iter().any(|(old, new)| {
        let was_current_or_behind = version(old).is_some_and(|old| before <= old);
        version(new) == Some(now) && was_current_or_behind
    })
}

/// 2 and 1 for `2.1`, `v2.1.3` or `2.1a`.
fn major_and_minor(version: &str) -> Option<(u64, u64)> {
    let mut numbers = version
        .trim()
        .trim_start_matches('v')
        .split(|c: char| !c.is_ascii_digit());
    let major = numbers.next()?.parse().ok()?;
    Some((
        major,
        numbers
            .next()
            .and_then(|minor| minor.parse().ok())
            .unwrap_or(0),
    ))
}
