//! SARIF 2.1.0.

use serde_json::{Value, json};

use super::parts::details;
use crate::analysis::{Analysis, Entry, Location, Related};
use crate::diagnostic::{RuleInfo, Severity};
use crate::source::paths;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub(super) fn log(analysis: &Analysis) -> Value {
    let mut rules: Vec<&RuleInfo> = analysis.findings.iter().map(|entry| &*entry.rule).collect();
    rules.sort_unstable_by_key(|info| info.rule);
    rules.dedup_by_key(|info| info.rule);
    let descriptors: Vec<Value> = rules.iter().map(|info| descriptor(info)).collect();
    let results: Vec<Value> = analysis
        .findings
        .iter()
        .map(|entry| result(entry, &rules))
        .collect();
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "speclint", "version": version, "rules": descriptors}},
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn descriptor(rule: &RuleInfo) -> Value {
    let level = rule.severity.into_iter().max().unwrap_or(Severity::Warning);
    json!({
        "id": rule.id,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": format!("{} ({})", rule.summary, rule.source)},
        "help": {"text": rule.help, "markdown": rule.explanation},
        "defaultConfiguration": {"level": level.name()},
    })
}

fn result(entry: &Entry, rules: &[&RuleInfo]) -> Value {
    let related: Vec<Value> = entry
        .related
        .iter()
        .enumerate()
        .map(related_location)
        .collect();
    json!({
        "ruleId": entry.rule.id,
        "ruleIndex": rules.partition_point(|info| info.rule < entry.rule.rule),
        "level": entry.severity.name(),
        "message": message(&details(entry)),
        "locations": [{"physicalLocation": physical(&entry.location)}],
        "relatedLocations": related,
        "partialFingerprints": {"speclint/v1": entry.fingerprint},
    })
}

fn related_location((id, related): (usize, &Related)) -> Value {
    let mut text = related.message.clone();
    if !related.location.is_in_head() {
        text += &format!(" (line {} in the base)", related.location.line);
    }
    json!({"id": id, "message": message(&text), "physicalLocation": physical(&related.location)})
}

/// In a SARIF message braces are placeholders and square brackets are links.
fn message(text: &str) -> Value {
    let escaped = text
        .replace("\\[", "\\\\[")
        .replace("\\]", "\\\\]")
        .replace('{', "{{")
        .replace('}', "}}")
        .replace('[', "\\[")
        .replace(']', "\\]");
    json!({"text": escaped})
}

fn physical(at: &Location) -> Value {
    json!({
        "artifactLocation": {"uri": paths::as_uri(&at.path)},
        "region": {
            "startLine": at.line,
            "startColumn": at.column,
            "endLine": at.end_line,
            "endColumn": at.end_column,
        },
    })
}
