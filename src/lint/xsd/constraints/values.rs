//! Values that a schema itself gives: enumerated, default and fixed ones, and bounds.

use crate::diagnostic::abbreviate;
use crate::lint::xsd::breach::{Breach, Checked, OR_USE_1_1};
use crate::model::xsd::{Place, Primitive, SchemaSet, SimpleType};
use crate::validate::simple::{self, Validity};

/// Whether the value in an attribute of `place` is one of the type. `role` says what it is there.
pub fn check_value<'a>(
    place: Place<'a>,
    attribute: &str,
    role: &str,
    simple: &SimpleType,
) -> Checked<'a> {
    let Some(value) = place.untrimmed(attribute) else {
        return Ok(());
    };
    let shown = abbreviate(value, 60);
    let is_qualified_name = simple.primitive() == Some(Primitive::QName);
    let breach = if let Validity::Invalid(expected) = simple::check(simple, value) {
        let message = format!(
            "the {role} `{shown}` is not a value of `{}`",
            simple.label()
        );
        Breach::new(place, message, format!("write {expected}"))
    } else if is_qualified_name && place.element.resolve(value.trim()).is_none() {
        let message = format!("the prefix of the {role} `{shown}` is not declared");
        Breach::new(place, message, "declare it with an `xmlns:` attribute")
    } else {
        return Ok(());
    };
    breach.at_attribute(attribute).fail()
}

/// `default` or `fixed`, if the declaration has one of them.
pub fn preset_attribute(declaration: Place) -> Option<&'static str> {
    let has = |name: &&str| declaration.element.attribute(name).is_some();
    ["default", "fixed"].into_iter().find(has)
}

/// The default or fixed value of an element or attribute (`e-props-correct`, `a-props-correct`).
pub fn check_preset<'a>(set: &SchemaSet, place: Place<'a>, simple: &SimpleType) -> Checked<'a> {
    let Some(attribute) = preset_attribute(place) else {
        return Ok(());
    };
    if simple.built_in == "ID" && !set.is_version_1_1 {
        let message = format!("in XSD 1.0 an ID cannot have a {attribute} value");
        let help = format!("remove `{attribute}`, {OR_USE_1_1}");
        return Breach::new(place, message, help)
            .at_attribute(attribute)
            .fail();
    }
    check_value(place, attribute, &format!("{attribute} value"), simple)
}

/// `NOTATION` stands for the notations that an enumeration lists (`enumeration-required-notation`).
pub fn check_notation_is_enumerated<'a>(place: Place<'a>, simple: &SimpleType) -> Checked<'a> {
    if simple.built_in == "NOTATION" && simple.enumeration.is_none() {
        let help = "derive a type from it that enumerates the notations";
        let breach = Breach::new(place, "`NOTATION` cannot be used directly", help);
        return breach.at_attribute("type").fail();
    }
    Ok(())
}

/// Whether a restriction or a reference keeps the value that its base fixes.
pub fn keeps_fixed(simple: Option<&SimpleType>, own: Option<&str>, fixed: &str) -> bool {
    match (own, simple) {
        (None, _) => false,
        (Some(own), Some(simple)) => simple::same_value(simple, own, fixed),
        (Some(own), None) => own == fixed,
    }
}
