//! Path templates and the parameters that fill them.

use rustc_hash::FxHashMap;

use super::operations;
use crate::ruleset::complaint::Complaint;
use crate::ruleset::value::Value;

/// The names between braces in a path or URL, and the text with each of them left out.
pub fn variables(template: &str) -> (Vec<&str>, String) {
    let mut names = Vec::new();
    let mut shape = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('{')
        && let Some((name, after)) = after.split_once('}')
    {
        shape.extend([before, "{}"]);
        if !name.is_empty() {
            names.push(name);
        }
        rest = after;
    }
    (names, shape + rest)
}

pub fn parameters(paths: Value) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    let mut first_of_shape = FxHashMap::default();
    for (path, item) in paths.members().filter(|(_, item)| item.is_map()) {
        let (written, shape) = variables(path);
        let first = *first_of_shape.entry(shape).or_insert(path);
        let mut found = Vec::new();
        if first != path {
            found.push(Complaint::new(format!(
                "the path matches the same URLs as `{first}`"
            )));
        }
        let mut names = Vec::new();
        for name in written
            .iter()
            .map(|name| name.trim_matches([';', '?', '*']))
        {
            if !name
                .chars()
                .all(|next| next.is_ascii_alphanumeric() || "_-".contains(next))
            {
                // Spectral takes anything else between braces for plain text.
                continue;
            }
            if names.contains(&name) {
                found.push(Complaint::new(format!("the path holds `{{{name}}}` twice")));
            } else {
                names.push(name);
            }
        }
        found.extend(check_path_item(item, &names));
        complaints.extend(found.into_iter().map(|complaint| complaint.below(&[&path])));
    }
    complaints
}

fn check_path_item(item: Value, in_path: &[&str]) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    let shared = declared(item, &mut complaints);
    for (method, operation) in operations::of_path(item) {
        let mut found = Vec::new();
        let own = declared(operation, &mut found);
        found.extend(not_in_path(&own, in_path));
        let is_declared = |wanted: &str| own.iter().chain(&shared).any(|(_, name)| *name == wanted);
        for name in in_path.iter().filter(|name| !is_declared(name)) {
            found.push(Complaint::new(format!(
                "the operation has no parameter for `{{{name}}}`"
            )));
        }
        complaints.extend(
            found
                .into_iter()
                .map(|complaint| complaint.below(&[&method])),
        );
    }
    if operations::of_path(item).next().is_some() {
        complaints.extend(not_in_path(&shared, in_path));
    }
    complaints
}

/// The path parameters of a path item or operation, each with its position.
fn declared<'a>(owner: Value<'a>, complaints: &mut Vec<Complaint>) -> Vec<(usize, &'a str)> {
    let mut declared = Vec::new();
    for (position, parameter) in owner.get("parameters").items().enumerate() {
        let (Value::Text("path"), Value::Text(name)) = (parameter.get("in"), parameter.get("name"))
        else {
            continue;
        };
        if !parameter.get("required").is_true() {
            complaints.push(about(position, name, "needs `required: true`"));
        }
        if declared.iter().any(|(_, earlier)| *earlier == name) {
            complaints.push(about(position, name, "is declared twice"));
        } else {
            declared.push((position, name));
        }
    }
    declared
}

fn not_in_path(declared: &[(usize, &str)], in_path: &[&str]) -> Vec<Complaint> {
    let unused = declared.iter().filter(|(_, name)| !in_path.contains(name));
    unused
        .map(|(position, name)| about(*position, name, "is not in the path"))
        .collect()
}

fn about(position: usize, name: &str, predicate: &str) -> Complaint {
    Complaint::new(format!("the path parameter `{name}` {predicate}"))
        .below(&[&"parameters", &position])
}
