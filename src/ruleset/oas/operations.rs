//! Checks of operations, their tags and their security.

use rustc_hash::FxHashSet;

use crate::ruleset::complaint::Complaint;
use crate::ruleset::value::Value;

const METHODS: [&str; 8] = [
    "get", "put", "post", "delete", "options", "head", "patch", "trace",
];

/// The operations of a path item, by method.
pub fn of_path(item: Value<'_>) -> impl Iterator<Item = (&str, Value<'_>)> {
    item.members()
        .filter(|(method, operation)| METHODS.contains(method) && operation.is_map())
}

/// Runs a check on each operation of a document.
fn for_each<'a>(
    root: Value<'a>,
    mut check: impl FnMut(Value<'a>) -> Vec<Complaint>,
) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    for (path, item) in root.get("paths").members() {
        for (method, operation) in of_path(item) {
            for complaint in check(operation) {
                complaints.push(complaint.below(&[&"paths", &path, &method]));
            }
        }
    }
    complaints
}

pub fn success_response(responses: Value) -> Vec<Complaint> {
    let is_success = |status: &str| {
        matches!(status, "2XX" | "3XX")
            || status.parse().is_ok_and(|code| (200..400).contains(&code))
    };
    if !responses.is_map() || responses.members().any(|(status, _)| is_success(status)) {
        return Vec::new();
    }
    vec![Complaint::new("the operation has no 2xx or 3xx response")]
}

fn is_in(parameter: Value, place: &str) -> bool {
    parameter.get("in").as_text() == Some(place)
}

pub fn form_consumed(operation: Value) -> Vec<Complaint> {
    let is_form = |media_type: Value| {
        matches!(
            media_type.as_text(),
            Some("application/x-www-form-urlencoded" | "multipart/form-data")
        )
    };
    let consumes = operation.get("consumes");
    let has_fields = operation
        .get("parameters")
        .items()
        .any(|each| is_in(each, "formData"));
    if !has_fields || !consumes.is_list() || consumes.items().any(is_form) {
        return Vec::new();
    }
    vec![Complaint::new(
        "the operation has `formData` parameters, but consumes no form",
    )]
}

pub fn unique_parameters(parameters: Value) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    let mut seen = FxHashSet::default();
    let mut has_body = false;
    for (position, parameter) in parameters.items().enumerate() {
        if !parameter.is_map() || parameter.has("$ref") {
            continue;
        }
        let name = parameter.get("name");
        if !seen.insert((name.to_text(), parameter.get("in").to_text())) {
            let message = format!("the parameter {} is declared twice", name.quoted());
            complaints.push(Complaint::new(message).below(&[&position]));
        }
        if is_in(parameter, "body") && std::mem::replace(&mut has_body, true) {
            complaints.push(Complaint::new("the operation has a second body").below(&[&position]));
        }
    }
    if has_body && parameters.items().any(|each| is_in(each, "formData")) {
        complaints.push(Complaint::new(
            "the operation has both a body and `formData`",
        ));
    }
    complaints
}

pub fn unique_ids(root: Value) -> Vec<Complaint> {
    let mut seen = FxHashSet::default();
    for_each(root, |operation| {
        let id = operation.get("operationId");
        if !id.is_defined() || seen.insert(id.to_text()) {
            return Vec::new();
        }
        let message = format!("an earlier operation is called {} too", id.quoted());
        vec![Complaint::new(message).below(&[&"operationId"])]
    })
}

pub fn tags_defined(root: Value) -> Vec<Complaint> {
    let declared: FxHashSet<_> = root
        .get("tags")
        .items()
        .map(|tag| tag.get("name").to_text())
        .collect();
    for_each(root, |operation| {
        let mut complaints = Vec::new();
        for (position, tag) in operation.get("tags").items().enumerate() {
            if !declared.contains(&tag.to_text()) {
                let message = format!(
                    "the tag {} is not among the document's `tags`",
                    tag.quoted()
                );
                complaints.push(Complaint::new(message).below(&[&"tags", &position]));
            }
        }
        complaints
    })
}

pub fn unique_tags(tags: Value) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    let mut seen = FxHashSet::default();
    for (position, tag) in tags.items().enumerate() {
        let name = tag.get("name");
        if name.is_defined() && !seen.insert(name.to_text()) {
            let message = format!("the tag {} is declared twice", name.quoted());
            complaints.push(Complaint::new(message).below(&[&position, &"name"]));
        }
    }
    complaints
}

pub fn security_defined(root: Value) -> Vec<Complaint> {
    let schemes = if root.has("swagger") {
        root.get("securityDefinitions")
    } else {
        root.get("components").get("securitySchemes")
    };
    let mut complaints = undeclared_security(root, schemes);
    complaints.extend(for_each(root, |operation| {
        undeclared_security(operation, schemes)
    }));
    complaints
}

fn undeclared_security(owner: Value, schemes: Value) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    for (position, requirement) in owner.get("security").items().enumerate() {
        for (name, scopes) in requirement.members() {
            let mut report = |complaint: Complaint| {
                complaints.push(complaint.below(&[&"security", &position, &name]));
            };
            let scheme = schemes.get(name);
            if !scheme.is_defined() {
                report(Complaint::new(format!(
                    "there is no security scheme `{name}`"
                )));
                continue;
            }
            for (index, scope) in scopes.items().enumerate() {
                if !has_scope(scheme, &scope.to_text()) {
                    let message =
                        format!("the scheme `{name}` declares no scope {}", scope.quoted());
                    report(Complaint::new(message).below(&[&index]));
                }
            }
        }
    }
    complaints
}

fn has_scope(scheme: Value, scope: &str) -> bool {
    let flows = scheme.get("flows").members().map(|(_, flow)| flow);
    flows
        .chain([scheme])
        .any(|owner| owner.get("scopes").has(scope))
}
