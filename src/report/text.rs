//! Output for a terminal.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::diagnostic::{self, Diagnostic, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use rayon::prelude::*;

use super::parts::{
    API_COLUMNS, Style, api_cells, closing_line, notable_apis, short_place, witness_caption,
};
use super::plain::{plain, shown_path};
use crate::analysis::{Analysis, Entry, Location};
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
    let [before, marked, after] = [
        &location.excerpt.before,
        &location.excerpt.marked,
        &location.excerpt.after,
    ]
    .map(|part| plain(part));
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
            ..=LONGEST_WITNESS_SHOWN => format!("{}: {}", witness_caption(witness), witness.body),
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
        .with_code(&entry.rule.id)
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
        short_place(&entry.location),
        entry.severity.name(),
        entry.rule.id,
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

fn compatible_changes(analysis: &Analysis) -> String {
    let mut out = String::new();
    for api in &analysis.apis {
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

pub(super) fn full(analysis: &Analysis, style: Style) -> String {
    let config = term::Config::default();
    let mut out: String = analysis
        .findings
        .par_iter()
        .map(|entry| finding(entry, &config, style.has_colour))
        .collect();
    if style.lists_changes {
        out += &compatible_changes(analysis);
    }
    let mut counts: BTreeMap<_, usize> = BTreeMap::new();
    analysis.findings.iter().for_each(|entry| {
        *counts
            .entry((std::cmp::Reverse(entry.severity), entry.rule.id.as_str()))
            .or_default() += 1
    });
    if analysis.findings.len() > 1 {
        out += &table(
            &counts
                .into_iter()
                .map(|((severity, id), number)| [id.to_owned(), count(number, severity.0.name())])
                .collect::<Vec<_>>(),
        );
    }
    let apis = notable_apis(analysis);
    if !apis.is_empty() {
        let rows = apis
            .iter()
            .map(|api| api_cells(api).map(|cell| shown_path(&cell)));
        out += &table(
            &[API_COLUMNS.map(str::to_owned)]
                .into_iter()
                .chain(rows)
                .collect::<Vec<_>>(),
        );
    }
    if apis.len() < analysis.apis.len() {
        out += &format!(
            "{} unchanged\n",
            count(analysis.apis.len() - apis.len(), "API")
        );
    }
    out + &closing_line(analysis) + "\n"
}

pub(super) fn concise(analysis: &Analysis, style: Style) -> String {
    let compatible = analysis
        .apis
        .iter()
        .filter(|_| style.lists_changes)
        .flat_map(|api| &api.changes)
        .filter(|change| change.rule.is_none());
    let changes = compatible.map(|change| {
        format!(
            "{}: compatible: {}\n",
            short_place(&change.location),
            plain(&change.message)
        )
    });
    analysis
        .findings
        .iter()
        .map(line)
        .chain(changes)
        .collect::<String>()
        + &closing_line(analysis)
        + "\n"
}
