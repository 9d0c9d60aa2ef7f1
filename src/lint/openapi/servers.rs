//! The URLs of servers, and their variables.

use crate::diagnostic::{Finding, Rule, Severity, abbreviate, did_you_mean};
use crate::lint::{Context, Located, urls};
use crate::model::openapi::{Dialect, Server};
use crate::syntax::tree::Node;
use crate::syntax::url;

pub(super) fn check(context: &mut Context, object: Node, dialect: Dialect) {
    let Some(server) = Server::of(object) else {
        return;
    };
    check_url(context, &server, dialect);
    let url = server.url.text();
    if url.contains(['?', '#']) {
        let message = "a path is appended to the URL of a server, so it cannot have `?` or `#`";
        let finding = context.at_entry(Rule::InvalidStructure, server.url, message);
        context.report(finding.at_most(severity_of_must_since_31(dialect)));
    }
    check_port(context, object, server.url);
    let is_well_formed = url::template(url).faults.is_empty();
    for variable in object.each("variables") {
        if is_well_formed && !url.contains(&format!("{{{}}}", variable.key())) {
            let message = format!("the server variable `{}` is not in the URL", variable.key());
            let finding = context.at_entry(Rule::NoEffect, variable, message);
            context.report(finding.help("use it in `url`, or remove it"));
        }
        check_choices(context, variable, dialect);
    }
}

/// The values of a variable that stands for the port, as in `https://example.com:{port}/v1`.
fn check_port(context: &mut Context, server: Node, url: Node) {
    let Some((_, address)) = url.text().split_once("://") else {
        return;
    };
    let authority = address.split('/').next().unwrap_or(address);
    let port = authority.rsplit_once(":{");
    let name = port.and_then(|(_, port)| port.strip_suffix('}'));
    let Some(variable) = name.and_then(|name| server.get("variables")?.get(name)) else {
        return;
    };
    let mut values = variable
        .get("default")
        .into_iter()
        .chain(variable.each("enum"));
    if let Some(value) = values.find(|value| !value.text().bytes().all(|b| b.is_ascii_digit())) {
        let message = format!(
            "the port `{}` is not a number",
            abbreviate(value.text(), 40)
        );
        let finding = context.at_entry(Rule::InvalidStructure, value, message);
        context.report(
            finding
                .help("write digits alone")
                .at_most(Severity::Warning),
        );
    }
}

/// What OpenAPI 3.0 advises about servers, 3.1 demands.
fn severity_of_must_since_31(dialect: Dialect) -> Severity {
    if dialect >= Dialect::V31 {
        Severity::Error
    } else {
        Severity::Warning
    }
}

fn check_choices(context: &mut Context, variable: Node, dialect: Dialect) {
    let Some(choices) = variable.get("enum").filter(|choices| choices.is_list()) else {
        return;
    };
    let name = variable.key();
    if let Some(value) = choices.children().find(|value| value.text().contains(' ')) {
        let message = format!("a value of the server variable `{name}` has a space");
        let finding = context.at_entry(Rule::InvalidStructure, value, message);
        context.report(
            finding
                .help("write `%20` for it")
                .at_most(Severity::Warning),
        );
    }
    let finding = if choices.children().next().is_none() {
        let message = format!("the server variable `{name}` has an empty `enum`");
        context.at_entry(Rule::InvalidStructure, choices, message)
    } else if let Some(default) = variable.get("default")
        && choices
            .children()
            .all(|value| value.text() != default.text())
    {
        let message = format!("the default of the server variable `{name}` is not in its `enum`");
        context.at_entry(Rule::InvalidStructure, default, message)
    } else {
        return;
    };
    let finding = finding.help("list every value in `enum`, the default too");
    context.report(finding.at_most(severity_of_must_since_31(dialect)));
}

pub(super) fn check_url(context: &mut Context, server: &Server, dialect: Dialect) {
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
