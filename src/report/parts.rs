//! What several formats say in the same words.

use std::cmp::Reverse;

use super::plain::{plain, shown_path};
use crate::analysis::{Analysis, ApiRow, Entry, Location, ShownWitness};
use crate::diagnostic::{Severity, abbreviate, count, list};
use crate::versioning::Verdict;

/// What the formats for people may vary.
#[derive(Clone, Copy)]
pub struct Style {
    pub has_colour: bool,
    /// Also list the compatible changes, as `diff` does.
    pub lists_changes: bool,
}

pub(super) const API_COLUMNS: [&str; 5] = ["API", "Base", "Version", "Change", "Required"];

pub(super) fn api_cells(api: &ApiRow) -> [String; 5] {
    let shown = |version: &Option<String>| abbreviate(version.as_deref().unwrap_or(""), 40);
    [
        api.path.clone(),
        shown(&api.base_version),
        shown(&api.version),
        api.change.name().to_owned(),
        shown(&api.required_version),
    ]
}

/// Such as "1.2.0 to 1.2.1", or "still 1.2.0".
pub(super) fn version_step(api: &ApiRow) -> Option<String> {
    let [_, base, version, ..] = api_cells(api);
    match (&api.base_version, &api.version) {
        (Some(_), Some(_)) if base == version => Some(format!("still {version}")),
        (Some(_), Some(_)) => Some(format!("{base} to {version}")),
        (Some(_), None) => Some(format!("was {base}")),
        (None, Some(_)) => Some(version),
        (None, None) => None,
    }
}

pub(super) fn inherits_line(api: &ApiRow) -> Option<String> {
    if api.inherits_from.is_empty() {
        return None;
    }
    Some(format!(
        "inherits changes from {}",
        list(&api.inherits_from)
    ))
}

/// A few APIs are all shown; of many, those that changed.
pub(super) fn notable_apis(analysis: &Analysis) -> Vec<&ApiRow> {
    let are_few = analysis.apis.len() <= 10;
    let apis = analysis.apis.iter();
    apis.filter(|api| are_few || api.change != Verdict::None || api.base_version != api.version)
        .collect()
}

/// Errors first, and otherwise in the order of the files.
pub(super) fn by_severity(analysis: &Analysis) -> Vec<&Entry> {
    let mut findings: Vec<&Entry> = analysis.findings.iter().collect();
    findings.sort_by_key(|finding| Reverse(finding.severity));
    findings
}

pub fn closing_line(analysis: &Analysis) -> String {
    closing_line_of(analysis, analysis.findings.iter())
}

pub(super) fn closing_line_of<'e>(
    analysis: &Analysis,
    entries: impl Iterator<Item = &'e Entry> + Clone,
) -> String {
    let with = |severity| {
        entries
            .clone()
            .filter(|entry| entry.severity == severity)
            .count()
    };
    let mut line = format!(
        "{} checked: {}, {}, {}",
        count(analysis.checked.len(), "file"),
        count(with(Severity::Error), "error"),
        count(with(Severity::Warning), "warning"),
        count(with(Severity::Note), "note")
    );
    if analysis.waived > 0 {
        line += &format!(", {} waived", analysis.waived);
    }
    line
}

/// `path:line:column`.
pub(super) fn short_place(location: &Location) -> String {
    format!(
        "{}:{}:{}",
        shown_path(&location.path),
        location.line,
        location.column
    )
}

/// Such as " (in A.2 Nferry API)". Empty outside a Word document.
pub(super) fn in_clause(location: &Location) -> String {
    match &location.clause {
        Some(clause) => plain(&format!(" (in {clause})")),
        None => String::new(),
    }
}

pub(super) fn one_line(entry: &Entry) -> String {
    let place = short_place(&entry.location);
    let severity = entry.severity.name();
    format!(
        "{place}: {severity}[{}]: {}{}\n",
        plain(&entry.rule.id),
        plain(&entry.message),
        in_clause(&entry.location)
    )
}

pub(super) fn witness_caption(witness: &ShownWitness) -> &'static str {
    if witness.valid_in == "base" {
        "valid before, rejected now"
    } else {
        "possible now, rejected by old clients"
    }
}

/// The message with its witness, notes and help, a line each.
pub fn details(entry: &Entry) -> String {
    let message = plain(&entry.message) + &in_clause(&entry.location);
    format!("{message}\n{}", advice(entry))
}

/// The witness, the notes and the help, a line each.
pub fn advice(entry: &Entry) -> String {
    let mut lines = Vec::new();
    if let Some(witness) = &entry.witness {
        let body = abbreviate(&witness.body, 1000);
        lines.push(plain(&format!("{}: {body}", witness_caption(witness))));
    }
    lines.extend(entry.notes.iter().map(|note| plain(note)));
    lines.push(plain(&format!("help: {}", entry.help)));
    lines.join("\n")
}
