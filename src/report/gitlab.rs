//! GitLab's Code Quality report.

use serde_json::{Value, json};

use super::{Entry, Report, plain};
use crate::diagnostic::Severity;

pub(super) fn issues(report: &Report) -> Value {
    let issue = |entry: &Entry| {
        let severity = match (entry.severity, entry.breaking) {
            (Severity::Error, Some(true)) => "critical",
            (Severity::Error, _) => "major",
            (Severity::Warning, _) => "minor",
            _ => "info",
        };
        json!({
            "description": plain(&entry.message),
            "check_name": entry.rule.id(),
            "fingerprint": entry.fingerprint,
            "severity": severity,
            "location": {"path": entry.location.path, "lines": {"begin": entry.location.line, "end": entry.location.end_line}},
        })
    };
    report.findings.iter().map(issue).collect()
}
