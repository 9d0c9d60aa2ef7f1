//! Real hosts in the generic profile. A company may name its own domains in its examples: those of
//! its servers, its contact and its documentation. Any other host is one finding for each file.

use super::hosts::{hosts, is_under};
use crate::diagnostic::Rule;
use crate::lint::Context;
use crate::model::openapi::Document;
use crate::syntax::tree::Node;
use crate::versioning::sites;

/// Under a country's domain these are registries, as in `co.uk`, and nobody's own.
const REGISTRIES: [&str; 12] = [
    "ac", "co", "com", "edu", "go", "gob", "gov", "ne", "net", "or", "org", "gv",
];
/// A contact's address at one of these says nothing of who owns the domain.
const MAIL_PROVIDERS: [&str; 5] = [
    "gmail.com",
    "googlegroups.com",
    "hotmail.com",
    "outlook.com",
    "yahoo.com",
];

/// Drops the findings about own domains, and ties those about one host together.
pub(super) fn thin_out(context: &mut Context) {
    let mut findings = context.findings.iter();
    if !findings.any(|finding| finding.rule == Rule::ExampleHost) {
        return;
    }
    let own = own_domains(context);
    context.findings.retain_mut(|finding| {
        if finding.rule != Rule::ExampleHost {
            return true;
        }
        let host = finding.subject.to_ascii_lowercase();
        finding.cause = Some(format!("{} {host}", finding.span.file.index));
        !own.iter().any(|domain| is_under(&host, domain))
    });
}

/// A file that names none, such as a guide or shared definitions, has those of the APIs around it.
fn own_domains<'a>(context: &Context<'_, 'a>) -> Vec<&'a str> {
    let api = &context.model.openapi;
    let document = api.document_of(context.file.id);
    let mut domains = document.map(domains_of).unwrap_or_default();
    if domains.is_empty() {
        domains.extend(api.documents.iter().flat_map(domains_of));
    }
    domains.sort_unstable();
    domains.dedup();
    domains
}

fn domains_of<'a>(document: &Document<'a>) -> Vec<&'a str> {
    let mut domains = Vec::new();
    for mention in mentions(document) {
        // A server may leave out its scheme.
        let text = mention.text().trim_start_matches("//");
        for host in hosts("host", text) {
            let domain = registered_domain(&text[host]);
            if mention.key() != "email" || !MAIL_PROVIDERS.contains(&domain) {
                domains.push(domain);
            }
        }
    }
    domains
}

/// The values in a document that may name one of its hosts.
fn mentions<'a>(document: &Document<'a>) -> Vec<Node<'a>> {
    let root = document.root;
    let mut values = Vec::from_iter(root.get("host"));
    for server in sites::servers(document) {
        values.push(server.url);
        for variable in server.variables.into_iter().flat_map(Node::children) {
            values.extend(variable.get("default"));
            values.extend(variable.each("enum"));
        }
    }
    if let Some(info) = root.get("info") {
        values.extend(info.each("contact").filter(|field| field.key() != "name"));
        values.extend(info.get("termsOfService"));
    }
    let operations = document.paths().flat_map(Node::children);
    for owner in root.each("tags").chain(operations).chain([root]) {
        values.extend(owner.get("externalDocs").and_then(|docs| docs.get("url")));
    }
    values
}

/// `shop.co.uk` for `api.shop.co.uk`. An address stands for itself.
fn registered_domain(host: &str) -> &str {
    let mut labels = host.rsplit('.');
    let (Some(top), Some(second)) = (labels.next(), labels.next()) else {
        return host;
    };
    if top.bytes().all(|byte| byte.is_ascii_digit()) {
        return host;
    }
    let mut length = second.len() + 1 + top.len();
    if top.len() == 2 && REGISTRIES.contains(&second) {
        length += labels.next().map_or(0, |third| third.len() + 1);
    }
    &host[host.len() - length..]
}

#[cfg(test)]
mod tests {
    use super::registered_domain;

    #[test]
    fn a_registry_is_nobodys_domain() {
        assert_eq!(registered_domain("a.b.ferry.io"), "ferry.io");
        assert_eq!(registered_domain("api.ferry.co.uk"), "ferry.co.uk");
        assert_eq!(registered_domain("ferry.com"), "ferry.com");
        assert_eq!(registered_domain("8.8.4.4"), "8.8.4.4");
    }
}
