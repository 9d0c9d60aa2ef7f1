//! Security requirements, and the schemes that they name.

use crate::diagnostic::{Rule, did_you_mean};
use crate::lint::Context;
use crate::model::openapi::Document;
use crate::syntax::tree::Node;

pub(super) fn check_requirement(context: &mut Context, requirement: Node, document: &Document) {
    for entry in requirement.children() {
        let name = entry.key();
        let is_uri = name.contains(['#', '/']);
        if document.security_scheme(name).is_some() || is_uri || only_lends_paths(document) {
            continue;
        }
        let schemes = document.components("securitySchemes", "securityDefinitions");
        let defined = schemes.into_iter().flat_map(Node::children).map(Node::key);
        let help = did_you_mean(name, defined)
            .unwrap_or_else(|| "define it among the security schemes".to_owned());
        let message = format!("the security scheme `{name}` is not defined");
        let finding = context.about(Rule::InvalidStructure, entry, entry.name_span(), message);
        context.report(finding.help(help));
    }
}

/// Such a file lends its paths to another API, whose schemes then apply.
fn only_lends_paths(document: &Document) -> bool {
    document.is_fragment() && document.servers().is_empty()
}
