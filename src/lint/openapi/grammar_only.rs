//! The part of `invalid-structure` that a JSON Schema of OpenAPI would find too, for the rules
//! `oas2-schema` and `oas3-schema` of `spectral:oas`. It leaves out what depends on other objects,
//! such as a repeated operation id or an undefined security scheme.

use super::{fields, objects, parameters, security, swagger};
use crate::diagnostic::{FileId, Finding, Registry, Rule};
use crate::lint::{Context, Options, Settings};
use crate::model::Model;
use crate::model::openapi::{Dialect, Object};

pub fn grammar_faults(model: &Model, file: FileId) -> Vec<Finding> {
    let mut context = Context {
        model,
        file: model.snapshot.file(file),
        profile: model.profile(file),
        settings: Settings {
            enabled: vec![true; Registry::built_in().all().len()],
            options: Options::default(),
            is_excluded: false,
        },
        findings: Vec::new(),
    };
    check(&mut context);
    let mut findings = context.findings;
    findings.retain(|finding| finding.rule == Rule::InvalidStructure && finding.span.file == file);
    findings
}

fn check(context: &mut Context) {
    let api = &context.model.openapi;
    let dialect = api.dialect(context.file.id);
    for (node, visit) in api.visits(context.file.id) {
        if !visit.has_fields {
            continue;
        }
        let object = visit.object;
        fields::check(context, node, object, api.grammar_at(node));
        objects::check_exclusive_fields(context, node, object, dialect);
        if object == Object::Parameter && node.text_of("in") == "path" && !node.flag("required") {
            let message = "a path parameter needs `required: true`";
            context.report_invalid(node, node.name_span(), message);
        }
        match object {
            Object::Root => objects::check_version_key(context, node),
            Object::Responses => objects::check_responses(context, node, dialect),
            Object::SecurityScheme => security::check_scheme(context, node, dialect),
            Object::Parameter if dialect == Dialect::V20 => swagger::check_parameter(context, node),
            Object::Parameter | Object::Header if dialect > Dialect::V20 => {
                parameters::check(context, node, object, dialect);
            }
            _ => {}
        }
    }
}
