//! Whether a schema document is written as XML Schema demands, judged without resolving any name.

mod attribute_values;
mod children;
mod combinations;
mod grammar;
mod xpath;

use rustc_hash::FxHashMap;

use super::breach::{Breach, Checked, alternatives, is_among};
use crate::diagnostic::did_you_mean;
use crate::lint::Context;
use crate::model::xsd::{Document, Place, XSD_NAMESPACE};
use crate::syntax::xml::Attribute;
use grammar::Production;

pub(super) fn check(context: &mut Context, document: &Document, is_version_1_1: bool) {
    let mut ids = FxHashMap::default();
    let mut pending = vec![(document.element, "")];
    while let Some((element, parent)) = pending.pop() {
        let place = document.place().at(element);
        let production = grammar::production(element, parent);
        for attribute in &element.attributes {
            let checked = check_attribute(place, attribute, production)
                .and_then(|()| attribute_values::check(place, attribute, is_version_1_1));
            context.report_breach(checked);
        }
        context.report_breach(check_required(place, production));
        context.report_breach(check_id(place, &mut ids));
        context.report_breach(combinations::check(place, parent, document, is_version_1_1));
        let allowed = children::check(context, place, production, is_version_1_1);
        pending.extend(
            allowed
                .into_iter()
                .rev()
                .map(|child| (child, &*element.name)),
        );
    }
}

/// Whether the attribute may stand here. Those of other namespaces always may.
fn check_attribute<'a>(place: Place<'a>, attribute: &Attribute, form: Production) -> Checked<'a> {
    let name = attribute.name.as_str();
    let tag = &place.element.name;
    if attribute.namespace == XSD_NAMESPACE {
        let message = format!("the attribute `{name}` has the prefix of XML Schema");
        return Breach::new(place, message, format!("write `{name}` without a prefix"))
            .at_span(place.file.span(attribute.range.clone()))
            .fail();
    }
    let is_allowed = !attribute.namespace.is_empty()
        || is_among(name, form.optional)
        || is_among(name, form.required)
        || name == "id" && tag != "appinfo" && tag != "documentation";
    if is_allowed {
        return Ok(());
    }
    let allowed = format!("{} {}", form.required, form.optional);
    let help = match did_you_mean(name, allowed.split_whitespace()) {
        Some(suggestion) => suggestion,
        None if allowed.trim().is_empty() => "remove it".to_owned(),
        None => format!(
            "remove it; allowed here is {}",
            alternatives(allowed.trim())
        ),
    };
    let message = match form.adjective {
        "" => format!("this `{tag}` cannot have the attribute `{name}`"),
        adjective => format!("a {adjective}`{tag}` cannot have the attribute `{name}`"),
    };
    Breach::new(place, message, help)
        .at_attribute(name)
        .formerly_at(place)
        .fail()
}

fn check_required(place: Place<'_>, form: Production) -> Checked<'_> {
    let tag = place.element.name.as_str();
    let mut required = form.required.split_whitespace();
    let Some(missing) = required.find(|name| place.element.attribute(name).is_none()) else {
        return Ok(());
    };
    let help = match (form.adjective, missing) {
        ("local ", "name") => format!("add a `name`, or a `ref` to a global {tag}"),
        ("local ", "ref") => format!("define the `{tag}` at the top level, and refer to it here"),
        _ => format!("add {missing}=\"…\""),
    };
    let message = format!("this {}`{tag}` has no `{missing}`", form.adjective);
    Breach::new(place, message, help).fail()
}

fn check_id<'a>(place: Place<'a>, ids: &mut FxHashMap<&'a str, Place<'a>>) -> Checked<'a> {
    let Some(id) = place.element.value("id") else {
        return Ok(());
    };
    let first = *ids.entry(id).or_insert(place);
    if first == place {
        return Ok(());
    }
    let help = "give each `id` in a schema document its own value";
    Breach::new(place, format!("the id `{id}` is used twice"), help)
        .at_attribute("id")
        .related(first, "first used here")
        .fail()
}
