//! OAuth 2.0, offered as an option (5.3.16).

use super::finding::Convention;
use crate::diagnostic::Rule;
use crate::lint::Context;
use crate::model::openapi::Document;
use crate::syntax::tree::Node;
use crate::syntax::url;

const OFFERS_OAUTH: Convention = Convention::new(Rule::ThreeGppSecurity, "5.3.16", "oauth2");
const IS_OPTIONAL: Convention = Convention::new(Rule::ThreeGppSecurity, "5.3.16", "optional");
const API_SCOPE: Convention = Convention::new(Rule::ThreeGppStrict, "5.3.16", "scope");

/// A file without paths, or without a version, is a part of other APIs and has their security.
pub fn check_document<'a>(context: &mut Context<'_, 'a>, document: &Document<'a>) {
    let Some(paths) = document.root.get("paths") else {
        return;
    };
    if document.is_fragment() || document.paths().next().is_none() {
        return;
    }
    let Some(security) = document.root.get("security") else {
        let finding = OFFERS_OAUTH.broken("", paths.name_span(), "this API has no `security`");
        let help = "add one at the top level that lists `{}` and an OAuth 2.0 scheme";
        return context.report(finding.help(help));
    };
    check_alternatives(context, security, document);
    if context.wants(Rule::ThreeGppStrict) {
        check_scope(context, security, document);
    }
}

pub fn check_operation<'a>(
    context: &mut Context<'_, 'a>,
    operation: Node<'a>,
    document: &Document<'a>,
) {
    if let Some(security) = operation.get("security") {
        check_alternatives(context, security, document);
    }
}

/// A scheme that is not defined here is given the benefit of the doubt.
fn may_be_oauth<'a>(context: &Context<'_, 'a>, entry: Node, document: &Document<'a>) -> bool {
    let scheme = document.security_scheme(entry.key());
    let scheme = scheme.and_then(|scheme| context.model.openapi.resolve_object(scheme));
    scheme.is_none_or(|scheme| scheme.text_of("type") == "oauth2")
}

fn check_alternatives<'a>(context: &mut Context<'_, 'a>, security: Node, document: &Document<'a>) {
    let mut entries = security.children().flat_map(Node::children);
    let mut ways = security.children();
    let (convention, problem, help) = if !entries.any(|it| may_be_oauth(context, it, document)) {
        let help = "list a scheme of `type: oauth2` beside `{}`";
        (
            OFFERS_OAUTH,
            "this `security` does not offer OAuth 2.0",
            help,
        )
    } else if !ways.any(|way| way.is_map() && way.children().next().is_none()) {
        let help = "add the alternative `{}`";
        (
            IS_OPTIONAL,
            "this `security` does not leave OAuth 2.0 optional",
            help,
        )
    } else {
        return;
    };
    let finding = convention.broken_at(context, security, security.name_span(), problem);
    convention.report_for_file(context, finding.help(help));
}

fn check_scope<'a>(context: &mut Context<'_, 'a>, security: Node, document: &Document<'a>) {
    let servers = document.servers();
    let server = servers.first().map_or("", |server| server.url.text());
    let Some((_, api_name)) = url::segments(server).next() else {
        return;
    };
    for entry in security.children().flat_map(Node::children) {
        let scopes = entry.children().map(Node::text);
        if may_be_oauth(context, entry, document) && !scopes.eq([api_name]) {
            let problem = "the API's name is not the only scope of its top-level `security`";
            let finding = API_SCOPE.broken("", entry.name_span(), problem);
            context.report(finding.help(format!("write `[{api_name}]`")));
        }
    }
}
