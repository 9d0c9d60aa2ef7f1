//! Rules for WSDL: its imports, its structure, its references, and its target namespace.

mod imports;
mod references;
mod structure;

use super::Context;
use super::xsd::namespaces::check_namespace;
use crate::diagnostic::{Finding, Rule};
use crate::model::wsdl::{WsdlDocument, WsdlVersion};

pub(super) fn check(context: &mut Context) {
    let model = context.model;
    let Some(index) = model.wsdl.position_of(context.file.id) else {
        return;
    };
    let document = &model.wsdl.all[index];
    if document.version == WsdlVersion::V2 {
        let message = "this is WSDL 2.0, of which only the schemas are checked";
        let span = document.root.span();
        return context.report(Finding::new(
            Rule::WsdlUnsupported,
            span,
            "description",
            message,
        ));
    }
    let description = model.wsdl.describe(&model.xsd, index);
    imports::check(context, document);
    structure::check(context, &description);
    references::check(context, &description);
    if !shares_namespace_with_schema(context, document) {
        check_namespace(context, document.root, "definitions/targetNamespace");
    }
}

/// Then the schema is told what is wrong with the name.
fn shares_namespace_with_schema(context: &Context, document: &WsdlDocument) -> bool {
    let mut schemas = document.schemas.iter();
    schemas.any(|&index| context.model.xsd.documents[index].namespace == document.namespace)
}
