//! `wsdl:import`.

use crate::diagnostic::{Finding, Rule};
use crate::lint::Context;
use crate::model::wsdl::{ImportTarget, WsdlDocument};
use crate::model::xsd::Place;

pub(super) fn check(context: &mut Context, document: &WsdlDocument) {
    let model = context.model;
    for &(import, target) in &document.imports {
        let span = import.attribute_span("location");
        let location = import.element.value("location").filter(|it| !it.is_empty());
        let written = location.or(import.element.value("namespace")).unwrap_or("");
        match target {
            ImportTarget::Wsdl(index) => {
                check_namespace(context, import, written, model.wsdl.all[index].root);
            }
            ImportTarget::Schema(index) => {
                check_namespace(context, import, written, model.xsd.documents[index].place());
            }
            ImportTarget::Missing => {
                let (message, help) = model.snapshot.explain_miss(context.file, written);
                let finding = Finding::new(Rule::UnresolvedReference, span, written, message);
                context.report(Finding { help, ..finding });
            }
            ImportTarget::NotASpec => {
                let message = format!("`{written}` is neither WSDL nor an XML schema");
                context.report(Finding::new(
                    Rule::UnresolvedReference,
                    span,
                    written,
                    message,
                ));
            }
            ImportTarget::Opaque => {
                let message =
                    format!("`{written}` is not in the repository, so it was not checked");
                context.report(Finding::new(Rule::RemoteReference, span, written, message));
            }
            ImportTarget::Unreadable => {}
        }
    }
}

fn check_namespace(context: &mut Context, import: Place, written: &str, imported: Place) {
    let Some(expected) = import.element.value("namespace") else {
        return;
    };
    let defined = match imported.element.value("targetNamespace") {
        Some(namespace) if namespace == expected => return,
        None if expected.is_empty() => return,
        Some(namespace) => format!("`{namespace}`"),
        None => "no namespace".to_owned(),
    };
    let message = format!("this import expects `{expected}`, but `{written}` defines {defined}");
    let finding = Finding::new(
        Rule::ImportNamespaceMismatch,
        import.span(),
        written,
        message,
    );
    context.report(finding.related(
        imported.attribute_span("targetNamespace"),
        "its target namespace",
    ));
}
