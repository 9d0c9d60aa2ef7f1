//! Output for a terminal. The eye is at the bottom, so the errors come last, next to the summary.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::grouping::{self, ApiFindings};
use super::parts::{
    API_COLUMNS, Style, api_cells, closing_line_of, inherits_line, notable_apis, one_line,
    short_place,
};
use super::plain::{plain, shown_path};
use super::snippet::snippet;
use crate::analysis::{Analysis, ApiRow, Entry, ListedChange};
use crate::diagnostic::{Severity, abbreviate, count};

pub(super) fn full(analysis: &Analysis, style: Style) -> String {
    let mut out = String::new();
    if style.lists_changes {
        out.extend(analysis.apis.iter().map(compatible_changes));
    }
    add_findings(&mut out, analysis, Severity::Note, style);
    add_findings(&mut out, analysis, Severity::Warning, style);
    out += &api_table(analysis);
    add_findings(&mut out, analysis, Severity::Error, style);
    if shown(analysis).count() > 1 {
        out += &counts_by_rule(analysis);
    }
    out + &closing_line_of(analysis, shown(analysis)) + "\n"
}

pub(super) fn concise(analysis: &Analysis, style: Style) -> String {
    let mut out: String = shown(analysis).map(one_line).collect();
    if style.lists_changes {
        for change in analysis.apis.iter().flat_map(without_rule) {
            out += &format!(
                "{}: compatible: {}\n",
                short_place(&change.location),
                plain(&change.message)
            );
        }
    }
    out + &closing_line_of(analysis, shown(analysis)) + "\n"
}

/// A mistake that two rules find is shown once.
fn shown(analysis: &Analysis) -> impl Iterator<Item = &Entry> + Clone {
    analysis.findings.iter().filter(|entry| !entry.is_echo)
}

/// Those of one severity: first what lint found, then what changed, by API.
fn add_findings(out: &mut String, analysis: &Analysis, severity: Severity, style: Style) {
    let entries = shown(analysis).filter(|entry| entry.severity == severity);
    let grouped = grouping::group(analysis, entries);
    let lints = grouped.lints.par_iter().map(|entry| snippet(entry, style));
    let lints: Vec<String> = lints.collect();
    // Leaves room for what follows, since thousands of findings are slow to move.
    out.reserve(lints.iter().map(String::len).sum::<usize>() * 9 / 8);
    out.extend(lints);
    out.par_extend(
        grouped
            .apis
            .par_iter()
            .map(|api| findings_of_api(api, style)),
    );
}

fn snippets(entries: &[&Entry], style: Style) -> String {
    entries.iter().map(|entry| snippet(entry, style)).collect()
}

fn findings_of_api(api: &ApiFindings, style: Style) -> String {
    let mut out = heading(&format!("══ {}: {}", api.path, api.standing()), style);
    out += &snippets(&api.about_version, style);
    // Single changes come first, lest they seem to belong under the heading of another type.
    let (single, several): (Vec<_>, Vec<_>) = api
        .definitions
        .iter()
        .partition(|definition| definition.changes.len() == 1);
    for definition in single {
        out += &snippets(&definition.changes, style);
    }
    for definition in several {
        let name = abbreviate(definition.name, 200);
        let changes = count(definition.changes.len(), "change");
        out += &heading(&format!("── `{name}`: {changes}"), style);
        out += &snippets(&definition.changes, style);
    }
    out
}

fn heading(text: &str, style: Style) -> String {
    let text = plain(text);
    if style.has_colour {
        format!("\x1b[1m{text}\x1b[0m\n\n")
    } else {
        format!("{text}\n\n")
    }
}

/// The changes that are no findings.
fn without_rule(api: &ApiRow) -> impl Iterator<Item = &ListedChange> {
    api.changes.iter().filter(|change| change.rule.is_none())
}

fn compatible_changes(api: &ApiRow) -> String {
    let mut lines: Vec<String> = without_rule(api)
        .map(|change| change.message.clone())
        .collect();
    lines.extend(inherits_line(api));
    if lines.is_empty() {
        return String::new();
    }
    let mut out = format!("Changes in {}:\n", plain(&api.path));
    for line in lines {
        out += &format!("  - {}\n", plain(&line));
    }
    out + "\n"
}

fn api_table(analysis: &Analysis) -> String {
    let apis = notable_apis(analysis);
    let mut out = String::new();
    if !apis.is_empty() {
        let mut rows = vec![API_COLUMNS.map(str::to_owned)];
        rows.extend(
            apis.iter()
                .map(|api| api_cells(api).map(|cell| shown_path(&cell))),
        );
        out += &table(&rows);
    }
    if apis.len() < analysis.apis.len() {
        out += &format!(
            "{} unchanged\n\n",
            count(analysis.apis.len() - apis.len(), "API")
        );
    }
    out
}

fn counts_by_rule(analysis: &Analysis) -> String {
    let mut counts: BTreeMap<(Severity, &str), usize> = BTreeMap::new();
    for entry in shown(analysis) {
        *counts.entry((entry.severity, &entry.rule.id)).or_default() += 1;
    }
    let mut rows = Vec::new();
    for ((severity, id), number) in counts {
        rows.push([shown_path(id), count(number, severity.name())]);
    }
    table(&rows)
}

/// Columns padded to their widest cell, and an empty line.
fn table<const N: usize>(rows: &[[String; N]]) -> String {
    const WIDEST: usize = 80;
    let mut widths = [0; N];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, WIDEST);
        }
    }
    let mut out = String::new();
    for row in rows {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}  "));
        out += cells.collect::<String>().trim_end();
        out.push('\n');
    }
    out + "\n"
}
