//! XML documents as examples.

use std::ops::Range;

use super::values::{check_charset, check_value, shifted_span};
use crate::diagnostic::{Finding, Fix, Rule, Span, did_you_mean};
use crate::lint::{Context, Located};
use crate::model::is_oma_namespace;
use crate::model::xsd::XSI_NAMESPACE;
use crate::source::declared_encoding;
use crate::syntax::xml::Element;
use crate::validate::{Purpose, xml};
use crate::versioning::sites::split_namespace;

/// Offsets in `root` count from the start of `range`.
pub(super) fn check(context: &mut Context, root: &Element, range: Range<usize>) {
    let file = context.file;
    let start = range.start;
    let span = |range: &Range<usize>| shifted_span(file, start, range.clone());
    let text = &file.text()[range];
    if let Some(encoding) = declared_encoding(text) {
        check_charset(context, encoding, span(&(0..root.range.start)));
    }
    for element in root.descendants() {
        for attribute in &element.attributes {
            if attribute.namespace != XSI_NAMESPACE {
                let value = Located {
                    text: &attribute.value,
                    span: span(&attribute.value_range),
                };
                check_value(context, &attribute.name, value);
            }
        }
        if !element.text.trim().is_empty() {
            let value = Located {
                text: &element.text,
                span: span(&element.content_range(text)),
            };
            check_value(context, &element.name, value);
        }
        let tag = text.get(element.start_tag.clone()).unwrap_or("");
        if tag.contains("xmlns") {
            for (_, namespace) in element.bindings.iter() {
                check_namespace(context, namespace, span(&element.start_tag));
            }
        }
    }
    if context.wants(Rule::ExampleInvalid) {
        check_validity(context, root, start);
    }
}

/// Reports `urn:shop:1.0` in an example where the schema has `urn:shop:1`.
fn check_namespace(context: &mut Context, namespace: &str, tag: Span) {
    let Some((stem, written, version)) = split_namespace(namespace, is_oma_namespace(namespace))
    else {
        return;
    };
    if !version.has_minor() && !written.contains(':') {
        return;
    }
    let schemas = context.model.xsd.documents.iter();
    let mut defined = schemas.map(|schema| schema.namespace);
    // If a schema defines this very name, the schema is at fault and not the example.
    if defined.clone().any(|own| own == namespace) {
        return;
    }
    let is_meant = |own: &&str| {
        split_namespace(own, false).is_some_and(|(own_stem, _, own)| {
            own_stem == stem && own.major == version.major && own.rest.is_empty()
        })
    };
    if let Some(meant) = defined.find(is_meant)
        && let Some(span) = context.file.find_exactly(tag, namespace)
    {
        let message = format!("the namespace `{namespace}` has more than the major version");
        let finding = Finding::new(Rule::NamespaceMajorOnly, span, namespace, message)
            .help(format!("write `{meant}`"))
            .fix(Fix::on_the_wire(span, meant));
        context.report(finding);
    }
}

/// Of versions that lie side by side, one that accepts the example is enough. If none does, the
/// nearest has the word.
fn check_validity(context: &mut Context, root: &Element, start: usize) {
    let mut nearest = None;
    for set in context.model.xsd.sets_declaring(root, &context.file.path) {
        let Some(violation) = xml::validate(set, root, Purpose::Example).violation() else {
            return;
        };
        nearest.get_or_insert(violation);
    }
    let Some(violation) = nearest else {
        return report_unknown_root(context, root, start);
    };
    let span = shifted_span(context.file, start, violation.range);
    let subject = format!("{}/{}", root.name, violation.element);
    let finding = Finding::new(Rule::ExampleInvalid, span, subject, violation.message);
    context.report(finding);
}

/// Only in a namespace of which all declarations are known.
fn report_unknown_root(context: &mut Context, root: &Element, start: usize) {
    let namespace = &*root.namespace;
    let sets = context.model.xsd.sets.iter();
    let own: Vec<_> = sets.filter(|set| set.namespace == namespace).collect();
    if namespace.is_empty() || own.is_empty() || own.iter().any(|set| set.has_unreadable_part) {
        return;
    }
    let roots = own
        .iter()
        .flat_map(|set| &set.elements)
        .filter(|element| element.is_global)
        .map(|element| element.name.local);
    let message = format!("`{}` is not a root element of `{namespace}`", root.name);
    let span = shifted_span(context.file, start, root.start_tag.clone());
    let mut finding = Finding::new(Rule::ExampleInvalid, span, &root.name, message);
    finding.help = did_you_mean(&root.name, roots);
    context.report(finding);
}
