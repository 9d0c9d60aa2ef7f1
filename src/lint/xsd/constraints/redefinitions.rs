//! What a `redefine` may do to a definition (`src-redefine`).
//!
//! A type must derive from its old self. A group either holds its old self once, and so extends
//! it, or restricts it.

use super::{attributes, restriction};
use crate::lint::Context;
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{Name, Place, SchemaSet, local_part, parts};
use crate::syntax::xml::Element;

pub fn check(context: &mut Context, set: &SchemaSet) {
    let documents = &context.model.xsd.documents;
    for document in set.own_documents.iter().map(|&index| &documents[index]) {
        let links = document.links.iter().map(|(link, _)| *link);
        let redefinitions = links.filter(|link| link.name == "redefine").flat_map(parts);
        for element in redefinitions {
            let place = document.place().at(element);
            let Some(local) = element.value("name") else {
                continue;
            };
            let name = Name::new(set.namespace, local);
            if element.name.ends_with("Type") {
                context.report_breach(check_type(set, place, name));
            } else {
                check_group(context, set, place, name);
            }
        }
    }
}

fn refuse_new<'a>(set: &SchemaSet, place: Place<'a>, name: Name) -> Checked<'a> {
    if set.may_lack(name) {
        return Ok(());
    }
    let message = format!("the redefined schema has no `{}` to redefine", name.local);
    Breach::new(
        place,
        message,
        "move a new definition out of the `redefine`",
    )
    .fail()
}

fn check_type<'a>(set: &SchemaSet, place: Place<'a>, name: Name) -> Checked<'a> {
    let mut namesakes = set.types.iter().filter(|it| it.name == Some(name));
    let Some(own) = namesakes.clone().find(|it| it.place == Some(place)) else {
        return Ok(());
    };
    if namesakes.all(|it| it.place == Some(place)) {
        return refuse_new(set, place, name);
    }
    if own
        .base
        .is_some_and(|base| set.types[base].name == Some(name))
    {
        return Ok(());
    }
    let message = format!(
        "the redefinition of `{}` does not derive from it",
        name.local
    );
    let help = "restrict or extend the type, with its own name as the `base`";
    Breach::new(place, message, help).fail()
}

fn check_group(context: &mut Context, set: &SchemaSet, place: Place, name: Name) {
    let tag = &place.element.name;
    let groups = set.groups.iter();
    let mut namesakes = groups.filter(|it| it.name == name && it.place.element.name == *tag);
    let Some(own) = namesakes.clone().find(|it| it.place == place) else {
        return;
    };
    let Some(original) = namesakes.by_ref().take_while(|it| it.place != place).last() else {
        return context.report_breach(refuse_new(set, place, name));
    };
    let is_self_reference = |inner: &&Element| {
        inner.name == *tag && inner.value("ref").map(local_part) == Some(name.local)
    };
    let references: Vec<&Element> = place
        .element
        .descendants()
        .filter(is_self_reference)
        .collect();
    if !references.is_empty() {
        return context.report_breach(check_holds_original_once(place, &references));
    }
    let (own, original) = (&own.content, &original.content);
    if own.unknown_parts.is_empty() && original.unknown_parts.is_empty() {
        attributes::check_restriction(context, set, place, own, original, name.local);
        context.report_breach(restriction::check(set, place, own, original, name.local));
    }
}

fn check_holds_original_once<'a>(group: Place<'a>, references: &[&'a Element]) -> Checked<'a> {
    let is_once = |reference: &Element| {
        let counts = ["minOccurs", "maxOccurs"].map(|name| reference.value(name));
        counts.iter().all(|count| matches!(count, None | Some("1")))
    };
    let culprit = match references {
        [only] if !is_once(only) => only,
        [_, second, ..] => second,
        _ => return Ok(()),
    };
    let message = "a redefined group may hold its original exactly once";
    let help = "keep one reference, without `minOccurs` and `maxOccurs`";
    Breach::new(group.at(culprit), message, help).fail()
}
