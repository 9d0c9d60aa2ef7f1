//! Security schemes, and the requirements that name them.

use crate::diagnostic::{Rule, abbreviate};
use crate::lint::Context;
use crate::model::openapi::{Dialect, Document, DocumentKind};
use crate::syntax::tree::Node;

/// The fields that only some types of scheme, or some flows, have.
const DEPENDENT_FIELDS: [&str; 10] = [
    "name",
    "in",
    "scheme",
    "flows",
    "flow",
    "openIdConnectUrl",
    "authorizationUrl",
    "deviceAuthorizationUrl",
    "tokenUrl",
    "bearerFormat",
];

pub(super) fn check_scheme(context: &mut Context, scheme: Node, dialect: Dialect) {
    let kind = scheme.text_of("type");
    let needed: &[&str] = match (kind, scheme.text_of("flow")) {
        ("apiKey", _) => &["name", "in"],
        ("http", _) if dialect > Dialect::V20 => &["scheme"],
        ("openIdConnect", _) if dialect > Dialect::V20 => &["openIdConnectUrl"],
        ("basic" | "mutualTLS", _) => &[],
        ("oauth2", _) if dialect > Dialect::V20 => &["flows"],
        ("oauth2", "implicit") => &["flow", "authorizationUrl", "scopes"],
        ("oauth2", "password" | "application") => &["flow", "tokenUrl", "scopes"],
        ("oauth2", "accessCode") => &["flow", "authorizationUrl", "tokenUrl", "scopes"],
        ("oauth2", "") => return require(context, scheme, scheme, "oauth2 scheme", &["flow"]),
        _ => return,
    };
    let what = format!("{kind} scheme");
    require(context, scheme, scheme, &what, needed);
    report_superfluous(context, scheme, &what, needed);
    for flow in scheme.each("flows").filter(|flow| flow.is_map()) {
        let needed: &[&str] = match flow.key() {
            "implicit" => &["authorizationUrl"],
            "password" | "clientCredentials" => &["tokenUrl"],
            "authorizationCode" => &["authorizationUrl", "tokenUrl"],
            "deviceAuthorization" => &["deviceAuthorizationUrl", "tokenUrl"],
            _ => continue,
        };
        let what = format!("{} flow", flow.key());
        require(context, scheme, flow, &what, needed);
        report_superfluous(context, flow, &what, needed);
    }
}

/// `node` is the scheme or one of its flows.
fn require(context: &mut Context, scheme: Node, node: Node, what: &str, needed: &[&str]) {
    if let Some(missing) = needed.iter().find(|key| node.get(key).is_none()) {
        let message = format!("this {what} lacks `{missing}`");
        let subject = context.model.openapi.label(scheme);
        let finding = context.at_entry(Rule::InvalidStructure, node, message);
        context.report(finding.formerly(Rule::InvalidStructure, scheme.name_span(), subject));
    }
}

fn report_superfluous(context: &mut Context, node: Node, what: &str, needed: &[&str]) {
    let is_bearer = node.text_of("scheme").eq_ignore_ascii_case("bearer");
    for field in node.children() {
        let key = field.key();
        let is_used = needed.contains(&key) || key == "bearerFormat" && is_bearer;
        if DEPENDENT_FIELDS.contains(&key) && !is_used {
            let message = format!("`{key}` has no effect in this {what}");
            context.report(
                context
                    .at_entry(Rule::NoEffect, field, message)
                    .help("remove it"),
            );
        }
    }
}

pub(super) fn check_requirement<'a>(
    context: &mut Context<'_, 'a>,
    requirement: Node<'a>,
    document: &Document<'a>,
) {
    for entry in requirement.children() {
        let name = entry.key();
        let is_uri = name.contains(['#', '/']);
        match document.security_scheme(name) {
            Some(scheme) => check_scopes(context, entry, scheme, document.dialect),
            None if is_uri || only_lends_paths(document) => {}
            None => {
                let schemes = document.components("securitySchemes", "securityDefinitions");
                let defined = schemes.into_iter().flat_map(Node::children).map(Node::key);
                let help = context.suggest(name, defined, "define it among the security schemes");
                let message = format!("the security scheme `{name}` is not defined");
                let span = entry.name_span();
                let finding = context.about(Rule::InvalidStructure, entry, span, message);
                context.report(finding.help(help));
            }
        }
    }
}

/// Such a file lends its paths to another API, whose schemes then apply.
fn only_lends_paths(document: &Document) -> bool {
    document.kind != DocumentKind::Api || document.is_fragment() && document.servers().is_empty()
}

fn check_scopes<'a>(
    context: &mut Context<'_, 'a>,
    scopes: Node<'a>,
    scheme: Node<'a>,
    dialect: Dialect,
) {
    let Some(scheme) = context.model.openapi.resolve_object(scheme) else {
        return;
    };
    match scheme.text_of("type") {
        "oauth2" => check_oauth_scopes(context, scopes, scheme),
        // From 3.1 on the list may name roles.
        "apiKey" | "http" | "basic" if dialect < Dialect::V31 => {
            if let Some(scope) = scopes.children().next() {
                let message = format!("`{}` is no OAuth scheme, so it has no scopes", scopes.key());
                let finding = context.at_entry(Rule::UndefinedName, scope, message);
                context.report(finding.help("write `[]`"));
            }
        }
        _ => {}
    }
}

fn check_oauth_scopes(context: &mut Context, scopes: Node, scheme: Node) {
    // Swagger has one flow, in the scheme itself.
    let flows = scheme.each("flows").chain([scheme]);
    let lists = flows.filter_map(|flow| flow.get("scopes"));
    for scope in scopes.children() {
        let Some(name) = scope.as_str() else {
            continue;
        };
        if lists.clone().any(|list| list.get(name).is_some()) {
            continue;
        }
        let defined = lists.clone().flat_map(Node::children).map(Node::key);
        let help = context.suggest(name, defined, "add it to the `scopes` of the scheme");
        let written = abbreviate(name, 100);
        let message = format!("the scope `{written}` is not defined in `{}`", scopes.key());
        let mut finding = context
            .at_entry(Rule::UndefinedName, scope, message)
            .help(help);
        finding.subject = format!("{} {name}", finding.subject);
        if let Some(list) = lists.clone().next() {
            finding = finding.related(list.name_span(), "the scopes");
        }
        context.report(finding);
    }
}
