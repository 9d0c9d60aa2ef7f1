//! JUnit XML: a suite for each file, and a test case for each finding.

use std::collections::BTreeMap;

use super::{Entry, Report, plain};
use crate::diagnostic::Severity;
use crate::syntax::xml::escape;

fn fails(entry: &Entry) -> bool {
    entry.severity > Severity::Note
}

fn case(path: &str, entry: &Entry) -> String {
    let details = escape(&format!("{}: {}", entry.location.short(), entry.details()));
    let body = match fails(entry) {
        true => format!(
            "<failure type=\"{}\" message=\"{}\">{details}</failure>",
            entry.severity.name(),
            escape(&plain(&entry.message))
        ),
        false => format!("<system-out>{details}</system-out>"),
    };
    // Viewers merge cases that have the same name.
    let name = escape(&plain(&format!(
        "{} {} ({})",
        entry.rule.id(),
        entry.subject,
        &entry.fingerprint[..8]
    )));
    format!("    <testcase name=\"{name}\" classname=\"{path}\">\n      {body}\n    </testcase>\n")
}

pub(super) fn suites(report: &Report) -> String {
    let mut files: BTreeMap<&str, Vec<&Entry>> = report
        .checked
        .iter()
        .map(|path| (path.as_str(), Vec::new()))
        .collect();
    report
        .findings
        .iter()
        .for_each(|entry| files.entry(&entry.location.path).or_default().push(entry));
    let suite = |(path, entries): (&&str, &Vec<&Entry>)| {
        let path = escape(&plain(path));
        let clean = entries
            .is_empty()
            .then(|| format!("    <testcase name=\"speclint\" classname=\"{path}\"/>\n"));
        let cases: String = entries
            .iter()
            .map(|entry| case(&path, entry))
            .chain(clean)
            .collect();
        let failures = entries.iter().filter(|entry| fails(entry)).count();
        format!(
            "  <testsuite name=\"{path}\" tests=\"{}\" failures=\"{failures}\" errors=\"0\">\n{cases}  </testsuite>\n",
            entries.len().max(1)
        )
    };
    let (tests, failures) = (
        files
            .values()
            .map(|entries| entries.len().max(1))
            .sum::<usize>(),
        report.findings.iter().filter(|entry| fails(entry)).count(),
    );
    let suites: String = files.iter().map(suite).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"speclint\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\">\n{suites}</testsuites>\n"
    )
}
