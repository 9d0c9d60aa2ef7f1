//! Where to report what happens to elements and attributes alike: a removal, or another form.

use super::comparer::{ComparedTypes, Comparer, definitions};
use super::difference::Difference;
use crate::diagnostic::Rule;
use crate::model::xsd::{Name, Place};

/// The type or group that held the member declared at `was`, if that is still there, and
/// otherwise the type under comparison.
pub(super) fn owner_now<'a>(
    comparer: &Comparer<'_, 'a>,
    was: Place<'a>,
    types: &ComparedTypes<'_, 'a>,
) -> Place<'a> {
    let owner = comparer.owner_label(was);
    if owner == types.label {
        return types.place;
    }
    let is_owner = |place: &Place| {
        let tag = place.element.name.as_str();
        matches!(tag, "complexType" | "group" | "attributeGroup")
            && place.element.value("name") == Some(&owner)
    };
    let mut candidates = definitions(comparer.head, comparer.new);
    candidates.find(is_owner).unwrap_or(types.place)
}

/// A member that moved into the target namespace, or out of it. Where the declaration itself says
/// nothing of its form, the change is reported at `default_attribute` of the schema.
pub(super) fn form_change<'a>(
    comparer: &Comparer<'_, 'a>,
    was: Place<'a>,
    now: Place<'a>,
    new_name: Name<'a>,
    default_attribute: &str,
) -> Difference<'a> {
    let rule = Rule::WireFormatChanged;
    let form = match new_name.namespace {
        "" => "unqualified",
        _ => "qualified",
    };
    let has_default_form = |place: Place| {
        place.element.value("form").is_none() && place.element.value("ref").is_none()
    };
    if has_default_form(was)
        && has_default_form(now)
        && let Some(schema) = comparer.schema_around(now)
    {
        let message = format!("local {}s are now {form}", now.element.name);
        return Difference::new(rule, schema, default_attribute, message)
            .at_attribute(default_attribute);
    }
    let message = format!("`{}` is now {form}", comparer.label(now));
    Difference::new(rule, now, "form", message).was(was)
}
