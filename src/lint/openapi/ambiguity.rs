//! Pairs of paths that match the same URL, with no rule to say which of them wins.
//!
//! A fixed segment wins over a variable, so `/trips/next` beats `/trips/{id}`. But `/{line}/next`
//! and `/trips/{id}` each have a fixed segment where the other has a variable, and both match
//! `/trips/next`. It is no ambiguity if the schema of a variable rejects the fixed segment.

use crate::diagnostic::{Finding, Rule};
use crate::json_schema::Validator;
use crate::lint::Context;
use crate::model::openapi::{OpenApi, Operation};
use crate::values::Purpose;

/// Each path is held against this many before it, which bounds the time for a huge document.
const MOST_RIVALS: usize = 2000;

struct Template<'o, 'a> {
    segments: Vec<&'a str>,
    /// One of the operations of the path, whose parameters tell what its variables match.
    operation: &'o Operation<'a>,
}

pub(super) fn check<'a>(context: &mut Context<'_, 'a>, operations: &[Operation<'a>]) {
    if !context.wants(Rule::UrlAmbiguous) {
        return;
    }
    let api = &context.model.openapi;
    let mut earlier: Vec<Template> = Vec::new();
    for of_one_path in operations.chunk_by(|a, b| a.path == b.path) {
        let operation = &of_one_path[0];
        if !operation.path.key().contains('{') {
            continue;
        }
        let template = Template {
            segments: operation.path.key().split('/').collect(),
            operation,
        };
        let recent = &earlier[earlier.len().saturating_sub(MOST_RIVALS)..];
        for other in recent {
            if let Some(url) = common_url(api, &template, other) {
                report(context, &template, other, &url);
                break;
            }
        }
        earlier.push(template);
    }
}

fn variable(segment: &str) -> Option<&str> {
    let name = segment.strip_prefix('{')?.strip_suffix('}')?;
    (!name.contains('{')).then_some(name)
}

/// What both paths match, if neither is the more concrete.
fn common_url<'a>(api: &OpenApi<'a>, a: &Template<'_, 'a>, b: &Template<'_, 'a>) -> Option<String> {
    if a.segments.len() != b.segments.len() {
        return None;
    }
    let pairs = || a.segments.iter().copied().zip(b.segments.iter().copied());
    let (mut a_wins_somewhere, mut b_wins_somewhere) = (false, false);
    for (one, other) in pairs() {
        match (variable(one), variable(other)) {
            (None, None) if one != other => return None,
            (None, Some(_)) => a_wins_somewhere = true,
            (Some(_), None) => b_wins_somewhere = true,
            _ => {}
        }
    }
    if !a_wins_somewhere || !b_wins_somewhere {
        return None;
    }
    let mut url = Vec::new();
    for (one, other) in pairs() {
        url.push(match (variable(one), variable(other)) {
            (None, Some(name)) if rejects(api, b, name, one) => return None,
            (Some(name), None) if rejects(api, a, name, other) => return None,
            (Some(_), None) => other,
            _ => one,
        });
    }
    Some(url.join("/"))
}

/// Whether the variable `name` of the path cannot have the value `segment`.
fn rejects<'a>(api: &OpenApi<'a>, path: &Template<'_, 'a>, name: &str, segment: &str) -> bool {
    let mut parameters = path.operation.parameters.iter();
    let parameter = parameters.find(|found| found.location == "path" && found.name == name);
    let Some(schema) = parameter.and_then(|parameter| parameter.schema) else {
        return segment.is_empty();
    };
    // A segment is text, which may spell a number, or a list of one item.
    let mut readings = vec![segment.into(), serde_json::json!([segment])];
    readings.extend(segment.parse::<serde_json::Value>());
    let validator = Validator::new(api, Purpose::Example, &[]);
    let is_rejected = |value| validator.violation(schema, value).is_some();
    segment.is_empty() || readings.iter().all(is_rejected)
}

fn report(context: &mut Context, template: &Template, other: &Template, url: &str) {
    // One path such as `/trips/{id}` often collides with many such as `/{line}/…`.
    let fixed_prefix = |path: &&Template| {
        path.segments
            .iter()
            .position(|&segment| variable(segment).is_some())
    };
    let odd_one = std::cmp::max_by_key(template, other, fixed_prefix)
        .operation
        .path;
    let (path, other) = (template.operation.path, other.operation.path);
    let message = format!(
        "`{url}` matches both `{}` and `{}`",
        path.key(),
        other.key()
    );
    let finding = Finding::new(Rule::UrlAmbiguous, path.name_span(), path.key(), message);
    let cause = format!("{} {}", context.file.key, odd_one.key());
    context.report(
        finding
            .related(other.name_span(), "the other path")
            .same_cause(cause),
    );
}
