//! The URLs of servers, and their variables.

use crate::diagnostic::{Finding, Rule, did_you_mean};
use crate::lint::{Context, Located, urls};
use crate::model::openapi::{Dialect, Document, Object, Server};
use crate::syntax::tree::Node;
use crate::syntax::url;

pub(super) fn check(context: &mut Context, document: &Document) {
    let servers = if document.dialect == Dialect::V20 {
        document.servers()
    } else {
        let objects = context.model.openapi.objects(document.file, Object::Server);
        objects.filter_map(Server::of).collect()
    };
    for server in servers {
        check_url(context, &server, document.dialect);
    }
}

fn check_url(context: &mut Context, server: &Server, dialect: Dialect) {
    let template = Located {
        text: server.url.text(),
        span: server.url.span(),
    };
    urls::check_syntax(context, template);
    let variables = server.variables.into_iter().flat_map(Node::children);
    let declared = variables.map(Node::key);
    for range in url::template(template.text).variables {
        let name = &template.text[range.clone()];
        if declared.clone().any(|known| known == name) {
            continue;
        }
        let help = did_you_mean(name, declared.clone()).unwrap_or_else(|| match dialect {
            Dialect::V20 => "`basePath` cannot have variables; write the value".to_owned(),
            _ => format!("add `{name}` with a default under `variables`"),
        });
        let finding = Finding::new(
            Rule::UrlVariableUndeclared,
            template.part(context, range.start - 1..range.end + 1),
            format!("{} {name}", template.text),
            format!("the server variable `{name}` is not declared"),
        );
        context.report(finding.help(help));
    }
}
