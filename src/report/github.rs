//! Workflow commands that GitHub shows as annotations.

use rustc_hash::FxHashMap;
use similar::{DiffOp, DiffTag};

use super::{Entry, Report, plain};
use crate::diagnostic::Severity;

fn data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(&plain(text)).replace(':', "%3A").replace(',', "%2C")
}

fn annotation(entry: &Entry) -> String {
    let (at, level) = (
        &entry.location,
        if entry.severity == Severity::Note {
            "notice"
        } else {
            entry.severity.name()
        },
    );
    let place = match at.is_in_head() {
        // The lines of a file that is gone mean nothing in the head.
        false => String::new(),
        true if at.line == at.end_line => {
            format!(
                ",line={0},endLine={0},col={1},endColumn={2}",
                at.line, at.column, at.end_column
            )
        }
        true => format!(",line={},endLine={}", at.line, at.end_line),
    };
    format!(
        "::{level} file={}{place},title={}::{}\n",
        property(&at.path),
        entry.rule.id(),
        data(&entry.details())
    )
}

/// Errors come first, since GitHub shows only the first few annotations of a step.
pub(super) fn annotations(report: &Report) -> String {
    report.by_severity().into_iter().map(annotation).collect()
}

/// A pull request is checked as merged, but annotated on its own head. `texts` gives a file as checked and as annotated.
pub fn move_to_lines_of(report: &mut Report, texts: &dyn Fn(&str) -> Option<(String, String)>) {
    let mut known: FxHashMap<String, Vec<DiffOp>> = FxHashMap::default();
    let steps = |path: &String| {
        let (checked, annotated) = texts(path).unwrap_or_default();
        let lines = |text| {
            crate::source::lines(text)
                .map(|(_, line)| line)
                .collect::<Vec<_>>()
        };
        similar::capture_diff_slices(
            similar::Algorithm::Patience,
            &lines(&checked),
            &lines(&annotated),
        )
    };
    for location in report
        .findings
        .iter_mut()
        .map(|finding| &mut finding.location)
        .filter(|location| location.is_in_head())
    {
        let steps = known.entry(location.path.clone()).or_insert_with_key(steps);
        let moved = |line: usize| match steps
            .iter()
            .map(DiffOp::as_tag_tuple)
            .find(|(_, checked, _)| checked.contains(&(line - 1)))
        {
            Some((DiffTag::Equal, checked, annotated)) => annotated.start + line - checked.start,
            Some((_, _, annotated)) => annotated.start + 1,
            None => line,
        };
        (location.line, location.end_line) = (moved(location.line), moved(location.end_line));
    }
}
