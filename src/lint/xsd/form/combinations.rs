//! Attributes and children that are each allowed, but not together.

use crate::lint::xsd::breach::{Breach, Checked, OR_USE_1_1};
use crate::model::xsd::{Document, Place, XSI_NAMESPACE, parts};
use crate::syntax::xml::Element;
use crate::values::{Number, number};

pub fn check<'a>(
    place: Place<'a>,
    parent: &str,
    document: &Document,
    is_version_1_1: bool,
) -> Checked<'a> {
    check_occurrences(place)?;
    if !is_version_1_1 {
        check_version_1_0(place, parent)?;
    }
    match place.element.name.as_str() {
        "element" => check_declaration(place),
        "attribute" => check_declaration(place).and(check_attribute(place, parent, document)),
        "restriction" if parent == "simpleType" => check_one_type(place, "base"),
        "list" => check_one_type(place, "itemType"),
        "union" => check_union(place),
        "all" => check_all(place),
        "import" => check_import(place, document),
        "notation" => check_notation(place),
        "any" | "anyAttribute" => refuse_both(place, "namespace", "notNamespace"),
        _ => Ok(()),
    }
}

fn has(place: Place, attribute: &str) -> bool {
    place.element.attribute(attribute).is_some()
}

fn has_inline_type(element: &Element) -> bool {
    parts(element).any(|part| part.name.ends_with("Type"))
}

/// `None` for `unbounded`, and for what is no number.
fn occurs(place: Place, attribute: &str) -> Option<Number> {
    number::parse(place.element.value(attribute).unwrap_or("1"))
}

fn may_repeat(place: Place) -> bool {
    place.element.value("maxOccurs") == Some("unbounded")
        || occurs(place, "maxOccurs").is_some_and(|max| max > 1)
}

fn check_occurrences(place: Place<'_>) -> Checked<'_> {
    if (has(place, "minOccurs") || has(place, "maxOccurs"))
        && let Some(min) = occurs(place, "minOccurs")
        && let Some(max) = occurs(place, "maxOccurs")
        && min > max
        && max >= 0
    {
        let help = if has(place, "minOccurs") {
            format!("set maxOccurs to {min} or more")
        } else {
            "add minOccurs=\"0\"; it is 1 when left out".to_owned()
        };
        let message = format!("minOccurs {min} is above maxOccurs {max}");
        return Breach::new(place, message, help).fail();
    }
    Ok(())
}

/// The forms that only XSD 1.1 allows, and that do not by themselves show that it is meant.
fn check_version_1_0<'a>(place: Place<'a>, parent: &str) -> Checked<'a> {
    let tag = place.element.name.as_str();
    let (message, help) = match (tag, parent) {
        ("any" | "group", "all") => ("an `all` holds only elements", "use a `sequence`"),
        ("element", "all") if may_repeat(place) => (
            "an element in an `all` occurs at most once",
            "use a `sequence` or a repeated `choice`",
        ),
        ("element" | "attribute", _) if parent != "schema" && has(place, "targetNamespace") => {
            ("a local declaration has no `targetNamespace`", "use `form`")
        }
        ("unique" | "key" | "keyref", _) if has(place, "ref") => (
            "an identity constraint has no `ref`",
            "repeat it under a new name",
        ),
        _ => return Ok(()),
    };
    let message = format!("in XSD 1.0 {message}");
    Breach::new(place, message, format!("{help}, {OR_USE_1_1}")).fail()
}

fn refuse_both<'a>(place: Place<'a>, one: &str, other: &str) -> Checked<'a> {
    if has(place, one) && has(place, other) {
        let message = format!("`{}` has both `{one}` and `{other}`", place.element.name);
        return Breach::new(place, message, "keep only one of the two").fail();
    }
    Ok(())
}

fn check_declaration(place: Place<'_>) -> Checked<'_> {
    refuse_both(place, "default", "fixed")?;
    refuse_two_types(place, "type")
}

fn refuse_two_types<'a>(place: Place<'a>, attribute: &str) -> Checked<'a> {
    if has(place, attribute) && has_inline_type(place.element) {
        let message = format!("`{}` is given its type twice", place.element.name);
        let help = format!("keep either `{attribute}` or the type inside");
        return Breach::new(place, message, help).fail();
    }
    Ok(())
}

fn check_one_type<'a>(place: Place<'a>, attribute: &str) -> Checked<'a> {
    if !has(place, attribute) && !has_inline_type(place.element) {
        let message = format!("this `{}` has no `{attribute}`", place.element.name);
        let help = format!("add {attribute}=\"…\", or a `simpleType` inside");
        return Breach::new(place, message, help).fail();
    }
    refuse_two_types(place, attribute)
}

fn check_attribute<'a>(place: Place<'a>, parent: &str, document: &Document) -> Checked<'a> {
    let element = place.element;
    if let Some(usage @ ("required" | "prohibited")) = element.value("use")
        && has(place, "default")
    {
        let message = format!("a {usage} attribute cannot have a default");
        return Breach::new(place, message, "remove `default`, or make it optional").fail();
    }
    if element.value("name") == Some("xmlns") {
        let message = "`xmlns` declares a namespace, and is not an attribute";
        let breach = Breach::new(place, message, "remove it; any element may have `xmlns`");
        return breach.at_attribute("name").fail();
    }
    let default_form = document.element.value("attributeFormDefault");
    let is_qualified =
        parent == "schema" || element.value("form").or(default_form) == Some("qualified");
    if let Some(name) = element.value("name")
        && document.namespace == XSI_NAMESPACE
        && is_qualified
        && !matches!(
            name,
            "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
        )
    {
        let message = "no attribute can be added to the namespace of `xsi:type`";
        return Breach::new(place, message, "use another target namespace").fail();
    }
    Ok(())
}

fn check_union(place: Place<'_>) -> Checked<'_> {
    let named = place.element.value("memberTypes").unwrap_or("");
    if named.is_empty() && !has_inline_type(place.element) {
        let help = "list them in `memberTypes`, or add a `simpleType` inside";
        return Breach::new(place, "this `union` has no members", help).fail();
    }
    Ok(())
}

fn check_all(place: Place<'_>) -> Checked<'_> {
    if may_repeat(place) {
        let help = "remove `maxOccurs`, or use a repeated `choice`";
        let breach = Breach::new(place, "an `all` occurs at most once", help);
        return breach.at_attribute("maxOccurs").fail();
    }
    Ok(())
}

fn check_import<'a>(place: Place<'a>, document: &Document) -> Checked<'a> {
    if place.element.value("namespace").unwrap_or("") != document.namespace {
        return Ok(());
    }
    let message = match document.namespace {
        "" => "a schema without a target namespace must name the namespace that it imports",
        _ => "a schema cannot import its own namespace",
    };
    let help = "use `include` for a document of the same namespace";
    let breach = Breach::new(place, message, help);
    breach.at_attribute("namespace").fail()
}

fn check_notation(place: Place<'_>) -> Checked<'_> {
    if !has(place, "public") && !has(place, "system") {
        let help = "add a `public` or a `system` identifier";
        return Breach::new(place, "this `notation` has no identifier", help).fail();
    }
    Ok(())
}
