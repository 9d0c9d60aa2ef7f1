//! Includes and imports.

use crate::diagnostic::{Finding, Rule};
use crate::lint::Context;
use crate::model::xsd::{Document, Place, Target, location};

pub(super) fn check(context: &mut Context, document: &Document) {
    let model = context.model;
    for (link, target) in &document.links {
        let place = document.place().at(link);
        let span = place.attribute_span("schemaLocation");
        let written = location(link).unwrap_or("");
        match target {
            Target::Missing => {
                let (message, help) = model.snapshot.explain_miss(context.file, written);
                let finding = Finding::new(Rule::UnresolvedReference, span, written, message);
                context.report(Finding { help, ..finding });
            }
            Target::NotASchema => {
                let message = format!("`{written}` is not an XML schema");
                let finding = Finding::new(Rule::UnresolvedReference, span, written, message);
                context.report(finding);
            }
            Target::Opaque => {
                let name = location(link).or(link.value("namespace")).unwrap_or("");
                let message = format!("`{name}` is not in the repository, so it was not checked");
                context.report(Finding::new(Rule::RemoteReference, span, name, message));
            }
            Target::File(other) => {
                check_namespace(context, document, place, &model.xsd.documents[*other]);
            }
            Target::Namespace(_) | Target::BuiltIn | Target::Unreadable => {}
        }
    }
}

fn check_namespace(context: &mut Context, from: &Document, link: Place, to: &Document) {
    let is_import = link.element.name == "import";
    let expected = if is_import {
        link.element.value("namespace").unwrap_or("")
    } else {
        from.namespace
    };
    let is_chameleon = !is_import && to.namespace.is_empty();
    if to.namespace == expected || is_chameleon {
        return;
    }
    let written = location(link.element).unwrap_or("");
    let message = format!(
        "this {} expects {}, but `{written}` defines {}",
        link.element.name,
        quoted_namespace(expected),
        quoted_namespace(to.namespace)
    );
    let declared = to.place().attribute_span("targetNamespace");
    let finding = Finding::new(Rule::ImportNamespaceMismatch, link.span(), written, message);
    context.report(finding.related(declared, "its target namespace"));
}

fn quoted_namespace(namespace: &str) -> String {
    if namespace.is_empty() {
        "no namespace".to_owned()
    } else {
        format!("`{namespace}`")
    }
}
