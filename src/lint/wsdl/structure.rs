//! What WSDL 1.1 and its SOAP bindings allow where, and which names must be unique.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Rule, Span, did_you_mean, list};
use crate::lint::Context;
use crate::model::wsdl::{Description, Protocol, WSDL_NAMESPACE, children, name_of};
use crate::model::xsd::Place;

/// The tags that may stand in an element, and the attributes that it needs.
fn grammar(path: &[&str]) -> (&'static [&'static str], &'static [&'static str]) {
    match path {
        [] => (
            &[
                "import", "types", "message", "portType", "binding", "service",
            ],
            &[],
        ),
        ["message"] => (&["part"], &["name"]),
        ["portType"] => (&["operation"], &["name"]),
        ["binding"] => (&["operation"], &["name", "type"]),
        ["service"] => (&["port"], &["name"]),
        [_, "operation"] => (&["input", "output", "fault"], &["name"]),
        ["portType", _, "fault"] => (&[], &["name", "message"]),
        ["portType", _, _] => (&[], &["message"]),
        [_, "part"] | [_, _, "fault"] => (&[], &["name"]),
        [_, "port"] => (&[], &["name", "binding"]),
        _ => (&[], &[]),
    }
}

pub(super) fn check(context: &mut Context, description: &Description) {
    let root = description.root().root;
    check_element(context, root, &mut Vec::new());
    for tag in ["message", "portType", "binding", "service"] {
        check_unique(context, root, tag);
    }
}

fn check_element<'a>(context: &mut Context, place: Place<'a>, path: &mut Vec<&'a str>) {
    let (allowed, required) = grammar(path);
    require(context, place, required);
    match path[..] {
        ["message"] => check_unique(context, place, "part"),
        ["service"] => check_unique(context, place, "port"),
        ["portType", "operation"] => check_unique(context, place, "fault"),
        ["message", "part"] => check_part(context, place),
        _ => {}
    }
    for child in &place.element.children {
        let tag = child.name.as_str();
        if Protocol::of(child).is_soap() {
            check_soap_element(context, place.at(child));
        } else if &*child.namespace != WSDL_NAMESPACE || tag == "documentation" {
            continue;
        } else if allowed.contains(&tag) {
            path.push(tag);
            check_element(context, place.at(child), path);
            path.pop();
        } else {
            let message = format!("`{tag}` cannot stand in `{}`", place.element.name);
            let help = did_you_mean(tag, allowed.iter().copied());
            let finding = invalid(context, place.at(child), place.at(child).span(), message);
            context.report(Finding { help, ..finding });
        }
    }
}

fn invalid(context: &Context, place: Place, span: Span, message: String) -> Finding {
    let subject = format!(
        "{}/{}",
        place.label(context.model.snapshot),
        place.element.name
    );
    Finding::new(Rule::InvalidStructure, span, subject, message)
}

fn require(context: &mut Context, place: Place, attributes: &[&str]) {
    for attribute in attributes {
        if place.element.value(attribute).is_none() {
            let message = format!("this `{}` has no `{attribute}`", place.element.name);
            context.report(invalid(context, place, place.span(), message));
        }
    }
}

fn check_unique(context: &mut Context, parent: Place, tag: &str) {
    let mut firsts = FxHashMap::default();
    for place in children(parent, tag) {
        let name = name_of(place);
        let first = *firsts.entry(name).or_insert(place);
        if first != place && !name.is_empty() {
            let message = format!("the {tag} `{name}` is defined twice");
            let finding = invalid(context, place, place.span(), message)
                .related(first.span(), "first defined here")
                .help("remove or rename one of the two");
            context.report(finding);
        }
    }
}

fn check_part(context: &mut Context, part: Place) {
    // Another type system would bring an attribute of its own.
    let has_extension = part
        .element
        .attributes
        .iter()
        .any(|it| !it.namespace.is_empty());
    let fault = match ["element", "type"].map(|name| part.element.value(name).is_some()) {
        [true, true] => "has both an `element` and a `type`",
        [false, false] if !has_extension => "has neither an `element` nor a `type`",
        _ => return,
    };
    let message = format!("the part `{}` {fault}", name_of(part));
    let finding = invalid(context, part, part.span(), message);
    context.report(finding.help("give it exactly one of the two"));
}

fn check_soap_element(context: &mut Context, place: Place) {
    match place.element.name.as_str() {
        "header" => require(context, place, &["message", "part"]),
        "address" => require(context, place, &["location"]),
        _ => {}
    }
    for (attribute, allowed) in [
        ("style", ["document", "rpc"]),
        ("use", ["literal", "encoded"]),
    ] {
        if let Some(value) = place.element.value(attribute)
            && !allowed.contains(&value)
        {
            let message = format!("`{attribute}` cannot be `{value}`");
            let finding = invalid(context, place, place.attribute_span(attribute), message);
            context.report(finding.help(format!("write one of {}", list(allowed))));
        }
    }
}
