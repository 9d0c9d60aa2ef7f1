//! Workflow commands that GitHub shows as annotations.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::line_diff::{LineDiff, Text};
use super::parts::{by_severity, details};
use super::plain::plain;
use crate::analysis::{Analysis, Entry, Location};
use crate::diagnostic::Severity;

/// GitHub shows only the first ten annotations of each severity. So breaks come first, then what
/// else the comparison found, and last the findings that may have been there before.
pub(super) fn annotations(analysis: &Analysis) -> String {
    let mut findings = by_severity(analysis);
    findings.sort_by_key(|entry| {
        let is_break = entry.breaking == Some(true);
        Reverse((entry.severity, is_break, entry.rule.needs_base()))
    });
    findings.into_iter().map(annotation).collect()
}

fn annotation(entry: &Entry) -> String {
    let level = match entry.severity {
        Severity::Note => "notice",
        severity => severity.name(),
    };
    format!(
        "::{level} file={}{},title={}::{}\n",
        escape_property(&entry.location.path),
        position(&entry.location),
        escape_property(&entry.rule.id),
        escape_data(&details(entry))
    )
}

fn position(location: &Location) -> String {
    // The lines of a file that is gone mean nothing in the head.
    if !location.is_in_head() {
        return String::new();
    }
    let mut position = format!(",line={},endLine={}", location.line, location.end_line);
    if location.line == location.end_line {
        position += &format!(",col={},endColumn={}", location.column, location.end_column);
    }
    position
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(&plain(text))
        .replace(':', "%3A")
        .replace(',', "%2C")
}

/// A pull request is checked as merged, but annotated on its own head. Given a path, `texts` returns
/// the file as it was checked and as it is annotated.
pub fn move_to_lines_of(analysis: &mut Analysis, texts: &dyn Fn(&str) -> Option<(String, String)>) {
    let mut diffs: FxHashMap<String, LineDiff> = FxHashMap::default();
    for finding in &mut analysis.findings {
        let location = &mut finding.location;
        // The paragraphs of a document are no lines of its bytes.
        if !location.is_in_head() || location.origin.is_some() {
            continue;
        }
        let diff = diffs
            .entry(location.path.clone())
            .or_insert_with_key(|path| {
                let (checked, annotated) = texts(path).unwrap_or_default();
                LineDiff::new(&checked, &annotated)
            });
        location.line = diff.across(Text::Old, location.line - 1) + 1;
        location.end_line = diff.across(Text::Old, location.end_line - 1) + 1;
    }
}
