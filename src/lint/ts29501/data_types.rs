//! Structured types, maps and enumerations (5.1.4, 5.3.9, 5.3.12).

use super::finding::Convention;
use super::names::{ATTRIBUTE, ENUM_VALUE, TYPE_NAME};
use crate::diagnostic::Rule;
use crate::json_schema::contradictions::is_condition;
use crate::lint::Context;
use crate::syntax::tree::Node;

const SAYS_OBJECT: Convention = Convention::new(Rule::ThreeGppDataType, "5.3.9", "type");
const MAP_DESCRIBED: Convention = Convention::new(Rule::ThreeGppDataType, "5.3.9", "map");
const ENUM_IS_OPEN: Convention = Convention::new(Rule::ThreeGppDataType, "5.3.12", "enum");
const OPEN_BRANCH_DESCRIBED: Convention =
    Convention::new(Rule::ThreeGppStrict, "5.3.12", "open branch");

/// Names that other standards have fixed: HAL (clause 4.7), OAuth 2.0 and JSON Web Encryption.
const BORROWED_ATTRIBUTES: &str = "_links _templates grant_type access_token refresh_token \
    token_type expires_in client_id client_secret redirect_uri error_description error_uri \
    encrypted_key";
/// Likewise: OAuth 2.0, the operations of JSON Patch, and URI schemes.
const BORROWED_VALUES: &str = "client_credentials authorization_code refresh_token Bearer \
    invalid_request invalid_client invalid_grant unauthorized_client unsupported_grant_type \
    invalid_scope add remove replace move copy test http https";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

pub fn check(context: &mut Context, schema: Node) {
    if let Some(properties) = schema.get("properties") {
        check_attribute_names(context, properties);
    }
    if let Some(values) = schema.get("enum") {
        check_values(context, schema, values);
    }
    if schema.get("additionalProperties").is_some_and(Node::is_map) {
        check_map(context, schema);
    }
    if is_named_type(schema) {
        check_named_type(context, schema);
    }
}

fn is_named_type(schema: Node) -> bool {
    let section = schema.parent().filter(|outer| outer.key() == "schemas");
    section
        .and_then(Node::parent)
        .is_some_and(|outer| outer.key() == "components")
}

fn check_attribute_names(context: &mut Context, properties: Node) {
    for property in properties.children() {
        let name = property.key();
        if ATTRIBUTE.is_broken_by(name) && !is_among(BORROWED_ATTRIBUTES, name) {
            let finding = ATTRIBUTE.finding(context, property, property.name_span(), name);
            ATTRIBUTE.report_among(context, finding, properties.index);
        }
    }
}

fn check_values(context: &mut Context, schema: Node, values: Node) {
    let is_miscased = |value: &Node| value.as_str().is_some_and(|it| ENUM_VALUE.is_broken_by(it));
    let miscased = values.children().filter(is_miscased);
    if miscased.clone().next().is_none() || is_defined_elsewhere(schema, values) {
        return;
    }
    for value in miscased {
        let finding = ENUM_VALUE.finding(context, schema, value.span(), value.text());
        ENUM_VALUE.report_among(context, finding, values.index);
    }
}

/// A condition only picks from the values of a type, and those of a header are HTTP's.
fn is_defined_elsewhere(schema: Node, values: Node) -> bool {
    let is_header = |outer: Node| {
        outer.text_of("in") == "header" || outer.parent().is_some_and(|it| it.key() == "headers")
    };
    is_condition(schema)
        || schema.key() == "schema" && schema.parent().is_some_and(is_header)
        || values
            .children()
            .all(|value| is_among(BORROWED_VALUES, value.text()))
}

fn check_map(context: &mut Context, schema: Node) {
    let is_attribute = schema.parent().is_some_and(|it| it.key() == "properties");
    let is_map = schema.get("properties").is_none();
    if is_map && schema.get("description").is_none() && (is_attribute || is_named_type(schema)) {
        let problem = format!("the map `{}` has no description", schema.key());
        let finding = MAP_DESCRIBED.broken_at(context, schema, schema.name_span(), &problem);
        context.report(finding.help("add a `description` that says what its keys are"));
    }
}

fn check_named_type(context: &mut Context, schema: Node) {
    let name = schema.key();
    let span = schema.name_span();
    if TYPE_NAME.is_broken_by(name) {
        context.report(TYPE_NAME.finding(context, schema, span, name));
    }
    if let Some(properties) = schema.get("properties")
        && schema.get("type").is_none()
    {
        let problem = format!("`{name}` has properties, but does not say `type: object`");
        let finding = SAYS_OBJECT.broken_at(context, schema, properties.name_span(), &problem);
        context
            .report(finding.help("add `type: object`; without it, any string or number is valid"));
    }
    if let Some(values) = schema.get("enum")
        && values.children().any(|value| value.as_str().is_some())
    {
        let help = "put it in an `anyOf` beside `type: string`";
        report_closed(context, schema, values, help);
    }
    for keyword in ["anyOf", "oneOf"] {
        if let Some(branches) = schema.get(keyword) {
            check_enumeration_branches(context, schema, branches);
        }
    }
}

fn check_enumeration_branches(context: &mut Context, schema: Node, branches: Node) {
    let is_string = |branch: &Node| branch.text_of("type") == "string";
    let is_listed = |branch: &Node| branch.get("enum").is_some();
    let mut strings = branches.children().filter(is_string);
    if !branches.children().all(|it| is_string(&it)) || !strings.clone().any(|it| is_listed(&it)) {
        return;
    }
    match strings.find(|branch| !is_listed(branch)) {
        Some(open) => check_open_branch(context, schema, open),
        None => report_closed(context, schema, branches, "add the branch `type: string`"),
    }
}

fn report_closed(context: &mut Context, schema: Node, keyword: Node, help: &str) {
    // `enum-closed` says the same of every enumeration.
    if !context.wants(Rule::EnumClosed) {
        let problem = format!("the enumeration `{}` cannot take new values", schema.key());
        let finding = ENUM_IS_OPEN.broken_at(context, schema, keyword.name_span(), &problem);
        context.report(finding.help(help));
    }
}

fn check_open_branch(context: &mut Context, schema: Node, open: Node) {
    if context.wants(Rule::ThreeGppStrict) && open.get("description").is_none() {
        let problem = format!("the open branch of `{}` has no description", schema.key());
        let finding = OPEN_BRANCH_DESCRIBED
            .broken_at(context, schema, open.name_span(), &problem)
            .help("say that it is there only for the values of future versions");
        OPEN_BRANCH_DESCRIBED.report_for_file(context, finding);
    }
}
