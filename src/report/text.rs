//! Output for a terminal.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::diagnostic::{self, Diagnostic, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use rayon::prelude::*;

use super::location::shown_path;
use super::{API_COLUMNS, Entry, Location, Report, plain};
use crate::diagnostic::{Severity, abbreviate, count, list};

const LONGEST_WITNESS_SHOWN: usize = 400;

/// Each place is shown as a file of one line, so a minified spec costs no more than any other.
struct Excerpts<'r>(Vec<(&'r Location, String, Range<usize>)>);

impl<'r> Files<'r> for Excerpts<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'r str;

    fn name(&'r self, id: usize) -> Result<String, files::Error> {
        let location = self.0[id].0;
        Ok(format!(
            "{}{}",
            if location.is_in_head() { "" } else { "(base) " },
            plain(&location.path)
        ))
    }

    fn source(&'r self, id: usize) -> Result<&'r str, files::Error> {
        Ok(&self.0[id].1)
    }

    fn line_index(&'r self, _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'r self, id: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].0.line)
    }

    fn column_number(&'r self, id: usize, _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].0.column)
    }

    fn line_range(&'r self, id: usize, _: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.0[id].1.len())
    }
}

fn excerpt(location: &Location) -> (&Location, String, Range<usize>) {
    let [before, marked, after] = location.excerpt.each_ref().map(|part| plain(part));
    let line = format!("{before}{marked}{after}").replace("##[", "## ");
    (location, line, before.len()..before.len() + marked.len())
}

fn finding(entry: &Entry, config: &term::Config, has_colour: bool) -> String {
    let excerpts = Excerpts(
        [&entry.location]
            .into_iter()
            .chain(entry.related.iter().map(|related| &related.location))
            .map(excerpt)
            .collect(),
    );
    let related = entry.related.iter().enumerate().map(|(at, related)| {
        Label::secondary(at + 1, excerpts.0[at + 1].2.clone()).with_message(plain(&related.message))
    });
    let witness = entry
        .witness
        .iter()
        .map(|witness| match witness.body.len() {
            ..=LONGEST_WITNESS_SHOWN => format!("{}: {}", witness.caption(), witness.body),
            length => format!("a witness of {length} bytes is in `--format json`"),
        });
    let fix = entry.fix.as_ref().map_or("", |fix| {
        if fix.is_unsafe {
            " (`--fix --unsafe-fixes` does it)"
        } else {
            " (`--fix` does it)"
        }
    });
    let notes = witness
        .chain(entry.notes.iter().cloned())
        .chain([format!("help: {}{fix}", entry.help)]);
    let severity = match entry.severity {
        Severity::Error => diagnostic::Severity::Error,
        Severity::Warning => diagnostic::Severity::Warning,
        _ => diagnostic::Severity::Note,
    };
    let diagnostic = Diagnostic::new(severity)
        .with_code(entry.rule.id())
        .with_message(plain(&abbreviate(&entry.message, 600)))
        .with_labels(
            [Label::primary(0, excerpts.0[0].2.clone())]
                .into_iter()
                .chain(related)
                .collect(),
        )
        .with_notes(notes.map(|note| plain(&note)).collect());
    let mut buffer = if has_colour {
        Buffer::ansi()
    } else {
        Buffer::no_color()
    };
    match term::emit_to_write_style(&mut buffer, config, &excerpts, &diagnostic) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => line(entry),
    }
}

fn line(entry: &Entry) -> String {
    format!(
        "{}: {}[{}]: {}\n",
        entry.location.short(),
        entry.severity.name(),
        entry.rule.id(),
        plain(&entry.message)
    )
}

/// Columns padded to their widest cell.
fn table<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count().min(80))
            .max()
            .unwrap_or(0)
    });
    let padded = |row: &[String; N]| {
        row.iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    rows.iter().map(padded).collect::<String>() + "\n"
}

fn compatible_changes(report: &Report) -> String {
    let mut out = String::new();
    for api in &report.apis {
        let mut lines: Vec<String> = api
            .changes
            .iter()
            .filter(|change| change.rule.is_none())
            .map(|change| change.message.clone())
            .collect();
        lines.extend(
            (!api.inherits_from.is_empty())
                .then(|| format!("inherits changes from {}", list(&api.inherits_from))),
        );
        if !lines.is_empty() {
            out += &format!(
                "Changes in {}:\n{}\n",
                plain(&api.path),
                lines
                    .iter()
                    .map(|line| format!("  - {}\n", plain(line)))
                    .collect::<String>()
            );
        }
    }
    out
}

pub(super) fn full(report: &Report, has_colour: bool) -> String {
    let config = term::Config::default();
    let mut out: String = report
        .findings
        .par_iter()
        .map(|entry| finding(entry, &config, has_colour))
        .collect();
    if report.is_diff {
        out += &compatible_changes(report);
    }
    let mut counts: BTreeMap<_, usize> = BTreeMap::new();
    report.findings.iter().for_each(|entry| {
        *counts
            .entry((std::cmp::Reverse(entry.severity), entry.rule.id()))
            .or_default() += 1
    });
    if report.findings.len() > 1 {
        out += &table(
            &counts
                .into_iter()
                .map(|((severity, id), number)| [id.to_owned(), count(number, severity.0.name())])
                .collect::<Vec<_>>(),
        );
    }
    let apis = report.notable_apis();
    if !apis.is_empty() {
        let rows = apis
            .iter()
            .map(|api| api.cells().map(|cell| shown_path(&cell)));
        out += &table(
            &[API_COLUMNS.map(str::to_owned)]
                .into_iter()
                .chain(rows)
                .collect::<Vec<_>>(),
        );
    }
    if apis.len() < report.apis.len() {
        out += &format!(
            "{} unchanged\n",
            count(report.apis.len() - apis.len(), "API")
        );
    }
    out + &report.closing_line() + "\n"
}

pub(super) fn concise(report: &Report) -> String {
    let compatible = report
        .apis
        .iter()
        .filter(|_| report.is_diff)
        .flat_map(|api| &api.changes)
        .filter(|change| change.rule.is_none());
    let changes = compatible.map(|change| {
        format!(
            "{}: compatible: {}\n",
            change.location.short(),
            plain(&change.message)
        )
    });
    report
        .findings
        .iter()
        .map(line)
        .chain(changes)
        .collect::<String>()
        + &report.closing_line()
        + "\n"
}
