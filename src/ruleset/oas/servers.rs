//! The variables of a server's URL.

use super::paths;
use crate::diagnostic::list;
use crate::ruleset::complaint::Complaint;
use crate::ruleset::value::Value;

pub fn variables(server: Value) -> Vec<Complaint> {
    let Value::Text(url) = server.get("url") else {
        return Vec::new();
    };
    let declared = server.get("variables");
    let (in_url, _) = paths::variables(url);
    let mut complaints = Vec::new();

    let undeclared = Vec::from_iter(in_url.iter().filter(|name| !declared.has(name)));
    if !undeclared.is_empty() {
        complaints.push(Complaint::new(format!(
            "`variables` lacks {}",
            list(undeclared)
        )));
    }
    for (name, variable) in declared.members() {
        let about = |predicate: &str| Complaint::new(format!("the variable `{name}` {predicate}"));
        let default = variable.get("default");
        let allowed = variable.get("enum");
        if !in_url.contains(&name) {
            complaints.push(about("is not in the URL").below(&[&name]));
        } else if !default.is_defined() {
            complaints.push(about("has no default").below(&[&name]));
        } else if allowed.is_list() && !allowed.items().any(|item| item.is_identical(default)) {
            complaints
                .push(about("has a default that its `enum` lacks").below(&[&name, &"default"]));
        }
    }
    if let Some(invalid) = invalid_expansion(url, declared) {
        complaints.push(Complaint::new(format!(
            "the variables give `{invalid}`, which is no absolute URL"
        )));
    }
    let in_variables = |complaint: Complaint| complaint.below(&[&"variables"]);
    complaints.into_iter().map(in_variables).collect()
}

/// Tries each value of each variable, with the first value of the others.
fn invalid_expansion(url: &str, declared: Value) -> Option<String> {
    let mut choices = Vec::new();
    for (name, variable) in declared.members() {
        let values = variable
            .get("enum")
            .items()
            .chain([variable.get("default")]);
        let values = Vec::from_iter(values.filter(|value| value.is_defined()));
        let placeholder = format!("{{{name}}}");
        if url.contains(&placeholder) && !values.is_empty() {
            choices.push((placeholder, values));
        }
    }
    for (varied, values) in &choices {
        for value in values {
            let mut expanded = url.replace(varied, &value.to_text());
            for (other, values) in &choices {
                expanded = expanded.replace(other, &values[0].to_text());
            }
            if !is_url(&expanded) {
                return Some(expanded);
            }
        }
    }
    None
}

/// Whether a browser would take the text as an absolute URL.
fn is_url(text: &str) -> bool {
    let Some((scheme, rest)) = text.split_once(':') else {
        return false;
    };
    let is_in_scheme =
        |character: char| character.is_ascii_alphanumeric() || "+-.".contains(character);
    if !scheme.starts_with(char::is_alphabetic) || !scheme.chars().all(is_in_scheme) {
        return false;
    }
    if !["http", "https", "ws", "wss", "ftp"].contains(&scheme) {
        return true;
    }
    let authority = rest.trim_start_matches('/').split(['/', '?', '#']).next();
    let address = authority
        .unwrap_or_default()
        .rsplit('@')
        .next()
        .unwrap_or_default();
    let (host, port) = match address.rsplit_once(':') {
        Some((host, port)) if !port.ends_with(']') => (host, port),
        _ => (address, ""),
    };
    let is_port = port.is_empty() || port.parse::<u16>().is_ok();
    is_port && !host.is_empty() && !host.contains([' ', '<', '>', '^', '|'])
}
