//! Passwords, account numbers and card numbers where others can read them.

use crate::diagnostic::{Finding, Rule};
use crate::lint::{Context, Located, urls};
use crate::model::openapi::{Document, OpenApi, Operation};
use crate::syntax::tree::Node;

/// Judged by the last words, so that `newPassword` is one and `passwordPolicy` is not.
fn kind_of_secret(name: &str) -> Option<&'static str> {
    // Most names fail here, before anything is allocated.
    let ending = name.get(name.len().checked_sub(2)?..)?;
    let endings = ["rd", "wd", "se", "er", "no", "um", "an", "vv", "vc"];
    if !endings
        .iter()
        .any(|known| ending.eq_ignore_ascii_case(known))
    {
        return None;
    }
    let words = urls::words(name);
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [
            "has" | "is" | "use" | "with" | "masked" | "hashed" | "encrypted",
            ..,
        ] => None,
        [.., "password" | "passwd" | "pwd" | "passphrase"] => Some("a password"),
        [.., "account", "number" | "no" | "num"] | [.., "iban" | "accountnumber"] => {
            Some("an account number")
        }
        [.., "sim", "card", _] => None,
        [.., "card", "number" | "no" | "num"]
        | [.., "credit", "card"]
        | [.., "cardnumber" | "cvv" | "cvc"] => Some("a card number"),
        _ => None,
    }
}

pub(super) fn may_hold_secret<'a>(api: &OpenApi<'a>, schema: Option<Node<'a>>) -> bool {
    schema
        .and_then(|schema| api.resolve(schema))
        .is_none_or(|schema| !matches!(schema.text_of("type"), "boolean" | "object"))
}

pub(super) fn check_url_name(context: &mut Context, operation: &str, name: Located) {
    if let Some(kind) = kind_of_secret(name.text) {
        let message = format!("`{}` puts {kind} into the URL of `{operation}`", name.text);
        let finding = Finding::new(
            Rule::SensitiveData,
            name.span,
            format!("{operation} {}", name.text),
            message,
        );
        context.report(finding.help("send it in the body or a header: URLs end up in logs"));
    }
}

pub(super) fn check_unprotected<'a>(
    context: &mut Context<'_, 'a>,
    document: &Document<'a>,
    operations: &[Operation<'a>],
) {
    let api = &context.model.openapi;
    // The paths of a fragment are protected by the API that borrows them.
    if !context.wants(Rule::SensitiveData) || document.is_fragment() {
        return;
    }
    let open: Vec<&Operation> = operations
        .iter()
        .filter(|operation| !is_protected(operation, document))
        .collect();
    let all_messages = open.iter().flat_map(|operation| messages(operation));
    let reached = api.reach(all_messages).nodes;
    let lists = reached
        .iter()
        .flat_map(|node| node.descendants())
        .filter(|node| node.is_map() && node.key() == "properties");
    for property in lists.flat_map(Node::children) {
        let name = property.key();
        if let Some(kind) = kind_of_secret(name)
            && may_hold_secret(api, Some(property))
            && let Some(operation) = open.iter().find(|open| carries(api, open, property))
        {
            let message = format!(
                "`{name}` is {kind}, and `{}` has no security",
                operation.name()
            );
            let finding =
                context.about(Rule::SensitiveData, property, property.name_span(), message);
            context.report(finding.related(operation.node.name_span(), "no security here"));
        }
    }
}

/// Whether any way of calling the operation names a security scheme.
fn is_protected<'a>(operation: &Operation<'a>, document: &Document<'a>) -> bool {
    let security = operation.security(document);
    let mut ways = security.into_iter().flat_map(Node::children);
    ways.any(|way| way.children().next().is_some())
}

/// The request body and the responses.
fn messages<'a>(operation: &Operation<'a>) -> Vec<Node<'a>> {
    let request = operation.body.iter().map(|body| body.node);
    let responses = operation.responses.iter().map(|response| response.site);
    request.chain(responses).collect()
}

fn carries<'a>(api: &OpenApi<'a>, operation: &Operation<'a>, property: Node<'a>) -> bool {
    let reached = api.reach(messages(operation)).nodes;
    reached.iter().any(|node| node.contains(property))
}
