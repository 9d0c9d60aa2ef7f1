//! Includes and imports.

use crate::diagnostic::{Finding, Rule};
use crate::lint::Context;
use crate::model::xsd::{Document, Target, location};

pub(super) fn check(context: &mut Context, document: &Document) {
    let model = context.model;
    for (link, target) in &document.links {
        let place = document.place().at(link);
        let (span, written) = (
            place.attribute_span("schemaLocation"),
            location(link).unwrap_or(""),
        );
        let finding = |rule, message: String| Finding::new(rule, span, written, message);
        match target {
            Target::Missing => {
                let (message, help) = model.snapshot.explain_miss(context.file, written);
                context.report(Finding {
                    help,
                    ..finding(Rule::UnresolvedReference, message)
                });
            }
            Target::NotASchema => context.report(finding(
                Rule::UnresolvedReference,
                format!("`{written}` is not an XML schema"),
            )),
            Target::Opaque => {
                let name = location(link).or(link.value("namespace")).unwrap_or("");
                let finding = finding(
                    Rule::RemoteReference,
                    format!("`{name}` is not in the repository, so it was not checked"),
                );
                context.report(Finding {
                    subject: name.to_owned(),
                    ..finding
                });
            }
            Target::File(other) => {
                let other = &model.xsd.documents[*other];
                let is_import = link.name == "import";
                let expected = if is_import {
                    link.value("namespace").unwrap_or("")
                } else {
                    document.namespace
                };
                if other.namespace != expected && (is_import || !other.namespace.is_empty()) {
                    let named = |namespace: &str| {
                        if namespace.is_empty() {
                            "no namespace".to_owned()
                        } else {
                            format!("`{namespace}`")
                        }
                    };
                    let message = format!(
                        "this {} expects {}, but `{written}` defines {}",
                        link.name,
                        named(expected),
                        named(other.namespace)
                    );
                    let finding = Finding {
                        span: place.span(),
                        ..finding(Rule::ImportNamespaceMismatch, message)
                    };
                    context.report(finding.related(
                        other.place().attribute_span("targetNamespace"),
                        "its target namespace",
                    ));
                }
            }
            _ => {}
        }
    }
}
