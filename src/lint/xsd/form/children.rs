//! Which children a schema element has, and in what order.

use super::grammar::{ChildSlot, Production};
use crate::diagnostic::{abbreviate, did_you_mean};
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked, alternatives, is_among};
use crate::model::xsd::{Place, XSD_NAMESPACE, parts};
use crate::syntax::xml::Element;

/// Returns the children that may stand in this parent, whether in order or not.
pub fn check<'a>(
    context: &mut Context,
    parent: Place<'a>,
    production: Production,
    is_version_1_1: bool,
) -> Vec<&'a Element> {
    let tag = parent.element.name.as_str();
    if tag == "appinfo" || tag == "documentation" {
        return Vec::new();
    }
    context.report_breach(check_text(parent));
    let mut allowed = Vec::new();
    for (position, child) in parent.element.children.iter().enumerate() {
        if &*child.namespace != XSD_NAMESPACE {
            // XSD 1.1 leaves room for the facets of other vocabularies.
            if tag != "restriction" || !is_version_1_1 {
                context.report_breach(refuse_foreign(parent, child));
            }
        } else if child.name == "annotation" && tag != "annotation" {
            context.report_breach(check_annotation_is_first(parent, child, position));
            allowed.push(child);
        } else if tag == "annotation" {
            match child.name.as_str() {
                "appinfo" | "documentation" => allowed.push(child),
                _ => context.report_breach(refuse(parent, child, "appinfo documentation")),
            }
        }
    }
    if tag != "annotation" {
        allowed.extend(check_slots(context, parent, production.children));
    }
    allowed
}

fn check_slots<'a>(
    context: &mut Context,
    parent: Place<'a>,
    slots: &[ChildSlot],
) -> Vec<&'a Element> {
    let mut allowed = Vec::new();
    let mut has_stranger = false;
    // The last child that was in order, and its slot.
    let mut previous: Option<(&Element, usize)> = None;
    for child in parts(parent.element) {
        let Some(slot) = slots.iter().position(|it| is_among(&child.name, it.names)) else {
            let names: Vec<&str> = slots.iter().map(|slot| slot.names).collect();
            context.report_breach(refuse(parent, child, &names.join(" ")));
            has_stranger = true;
            continue;
        };
        allowed.push(child);
        match previous {
            Some((before, taken)) if slot < taken => {
                context.report_breach(refuse_late(parent, child, before));
            }
            Some((before, taken)) if slot == taken && !slots[slot].repeats => {
                context.report_breach(refuse_second(parent, child, before));
            }
            _ => previous = Some((child, slot)),
        }
    }
    // A child that is not allowed is probably the missing one, misspelt.
    if !has_stranger {
        context.report_breach(check_required(parent, slots, &allowed));
    }
    allowed
}

fn check_required<'a>(parent: Place<'a>, slots: &[ChildSlot], found: &[&Element]) -> Checked<'a> {
    for slot in slots.iter().filter(|slot| slot.is_required) {
        if !found.iter().any(|child| is_among(&child.name, slot.names)) {
            let wanted = alternatives(slot.names);
            let message = format!("this `{}` has no {wanted}", parent.element.name);
            return Breach::new(parent, message, "add one inside it").fail();
        }
    }
    Ok(())
}

fn check_text(parent: Place<'_>) -> Checked<'_> {
    let text = parent.element.text.trim_matches([' ', '\t', '\r', '\n']);
    if text.is_empty() {
        return Ok(());
    }
    // A no-break space, as Word leaves them in the indentation, would not show in a quotation.
    let what = match text.chars().next() {
        Some(space) if space.is_whitespace() => format!("the character U+{:04X}", space as u32),
        _ => format!(
            "the text `{}`",
            abbreviate(text.lines().next().unwrap_or(""), 40)
        ),
    };
    let message = format!("`{}` holds {what} between its tags", parent.element.name);
    let help = "remove it, or move it into a comment or a `documentation`";
    Breach::new(parent, message, help).fail()
}

fn check_annotation_is_first<'a>(
    parent: Place<'a>,
    annotation: &'a Element,
    position: usize,
) -> Checked<'a> {
    let tag = parent.element.name.as_str();
    if position == 0 || matches!(tag, "schema" | "redefine" | "override") {
        return Ok(());
    }
    let first = &parent.element.children[0];
    if first.name == "annotation" {
        let message = format!("`{tag}` has a second `annotation`");
        let breach = Breach::new(parent, message, "move its content into the first");
        return breach.at_child(annotation).fail();
    }
    refuse_late(parent, annotation, first)
}

fn refuse_foreign<'a>(parent: Place<'a>, child: &'a Element) -> Checked<'a> {
    let message = format!("`{}` is not in the namespace of XML Schema", child.name);
    let help = "give it the prefix of XML Schema, or move it into an `appinfo`";
    Breach::new(parent, message, help).at_child(child).fail()
}

fn refuse<'a>(parent: Place<'a>, child: &'a Element, allowed: &str) -> Checked<'a> {
    let help = match did_you_mean(&child.name, allowed.split(' ')) {
        Some(suggestion) => suggestion,
        None if allowed.is_empty() => "remove it; only an `annotation` may stand here".to_owned(),
        None if allowed.starts_with("simpleContent") => {
            "move it into the `extension` or `restriction`".to_owned()
        }
        None if child.name == "element" && allowed.contains("sequence") => {
            "put it inside a `sequence`, a `choice` or an `all`".to_owned()
        }
        None => format!("allowed here is {}", alternatives(allowed)),
    };
    let tag = &parent.element.name;
    let message = format!("`{}` is not allowed in this `{tag}`", child.name);
    Breach::new(parent, message, help).at_child(child).fail()
}

fn refuse_late<'a>(parent: Place<'a>, child: &'a Element, before: &Element) -> Checked<'a> {
    let message = format!(
        "`{}` is out of order in `{}`",
        child.name, parent.element.name
    );
    let help = format!("move it before `{}`", before.name);
    Breach::new(parent, message, help).at_child(child).fail()
}

fn refuse_second<'a>(parent: Place<'a>, child: &'a Element, first: &'a Element) -> Checked<'a> {
    let message = format!(
        "`{}` is one too many in `{}`",
        child.name, parent.element.name
    );
    Breach::new(parent, message, "keep only one of the two")
        .at_child(child)
        .related(parent.at(first), "the first")
        .fail()
}
