//! JUnit XML: a suite for each file, and a test case for each finding.

use std::collections::BTreeMap;

use super::parts::{details, short_place};
use super::plain::plain;
use crate::analysis::{Analysis, Entry};
use crate::diagnostic::Severity;
use crate::syntax::xml::escape;

pub(super) fn suites(analysis: &Analysis) -> String {
    let mut files: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
    for path in &analysis.checked {
        files.entry(path).or_default();
    }
    for entry in &analysis.findings {
        files.entry(&entry.location.path).or_default().push(entry);
    }
    let tests = files.values().map(|entries| entries.len().max(1)).sum();
    let failures = analysis
        .findings
        .iter()
        .filter(|entry| fails(entry))
        .count();

    let mut out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
    out += &format!(
        "<testsuites name=\"speclint\" {}>\n",
        counts(tests, failures)
    );
    for (path, entries) in files {
        out += &suite(&escape(&plain(path)), &entries);
    }
    out + "</testsuites>\n"
}

fn counts(tests: usize, failures: usize) -> String {
    format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\"")
}

fn fails(entry: &Entry) -> bool {
    entry.severity > Severity::Note
}

/// A file without findings gets one case that passes.
fn suite(path: &str, entries: &[&Entry]) -> String {
    let failures = entries.iter().filter(|entry| fails(entry)).count();
    let counts = counts(entries.len().max(1), failures);
    let mut out = format!("  <testsuite name=\"{path}\" {counts}>\n");
    for entry in entries {
        out += &case(path, entry);
    }
    if entries.is_empty() {
        out += &format!("    <testcase name=\"speclint\" classname=\"{path}\"/>\n");
    }
    out + "  </testsuite>\n"
}

fn case(path: &str, entry: &Entry) -> String {
    let details = escape(&format!(
        "{}: {}",
        short_place(&entry.location),
        details(entry)
    ));
    let body = if fails(entry) {
        let severity = entry.severity.name();
        let message = escape(&plain(&entry.message));
        format!("<failure type=\"{severity}\" message=\"{message}\">{details}</failure>")
    } else {
        format!("<system-out>{details}</system-out>")
    };
    // Viewers merge cases that have the same name.
    let name = format!(
        "{} {} ({})",
        entry.rule.id,
        entry.subject,
        &entry.fingerprint[..8]
    );
    let name = escape(&plain(&name));
    format!("    <testcase name=\"{name}\" classname=\"{path}\">\n      {body}\n    </testcase>\n")
}
