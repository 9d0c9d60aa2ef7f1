//! GitLab's Code Quality report.

use serde_json::{Value, json};

use super::plain::plain;
use crate::analysis::{Analysis, Entry};
use crate::diagnostic::Severity;

pub(super) fn issues(analysis: &Analysis) -> Value {
    analysis.findings.iter().map(issue).collect()
}

fn issue(entry: &Entry) -> Value {
    let severity = match (entry.severity, entry.breaking) {
        (Severity::Error, Some(true)) => "critical",
        (Severity::Error, _) => "major",
        (Severity::Warning, _) => "minor",
        _ => "info",
    };
    let place = &entry.location;
    json!({
        "description": plain(&entry.message),
        "check_name": entry.rule.id,
        "fingerprint": entry.fingerprint,
        "severity": severity,
        "location": {"path": place.path, "lines": {"begin": place.line, "end": place.end_line}},
    })
}
