//! SARIF 2.1.0.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Entry, Location, Report};
use crate::diagnostic::{Profile, Rule, Severity};

const NOT_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// In a SARIF message braces are placeholders and square brackets are links.
fn message(text: &str) -> Value {
    json!({"text": text.replace("\\[", "\\\\[").replace("\\]", "\\\\]").replace('{', "{{").replace('}', "}}").replace('[', "\\[").replace(']', "\\]")})
}

fn physical(at: &Location) -> Value {
    json!({
        "artifactLocation": {"uri": utf8_percent_encode(&at.path, NOT_IN_PATH).to_string()},
        "region": {"startLine": at.line, "startColumn": at.column, "endLine": at.end_line, "endColumn": at.end_column},
    })
}

fn descriptor(rule: &Rule) -> Value {
    let facts = rule.facts();
    let level = Profile::ALL
        .map(|profile| rule.default_severity(profile))
        .into_iter()
        .max()
        .unwrap_or(Severity::Warning);
    json!({
        "id": rule.id(),
        "shortDescription": {"text": facts.summary},
        "fullDescription": {"text": format!("{} ({})", facts.summary, facts.source)},
        "help": {"text": facts.help, "markdown": rule.explanation()},
        "defaultConfiguration": {"level": level.name()},
    })
}

pub(super) fn log(report: &Report) -> Value {
    let mut rules: Vec<Rule> = report.findings.iter().map(|entry| entry.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    let result = |entry: &Entry| {
        let related = entry.related.iter().enumerate().map(|(id, related)| {
            let text = if related.location.is_in_head() {
                related.message.clone()
            } else {
                format!("{} (line {} in the base)", related.message, related.location.line)
            };
            json!({"id": id, "message": message(&text), "physicalLocation": physical(&related.location)})
        });
        json!({
            "ruleId": entry.rule.id(),
            "ruleIndex": rules.partition_point(|rule| *rule < entry.rule),
            "level": entry.severity.name(),
            "message": message(&entry.details()),
            "locations": [{"physicalLocation": physical(&entry.location)}],
            "relatedLocations": related.collect::<Vec<_>>(),
            "partialFingerprints": {"speclint/v1": entry.fingerprint},
        })
    };
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "speclint", "version": env!("CARGO_PKG_VERSION"), "rules": rules.iter().map(descriptor).collect::<Vec<_>>()}},
            "columnKind": "unicodeCodePoints",
            "results": report.findings.iter().map(result).collect::<Vec<_>>(),
        }],
    })
}
