//! What there is to say about a document itself, before it is known which text holds each line.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::Scene;
use super::catalogue::Catalogue;
use super::shelf::{Opened, Shelf};
use crate::diagnostic::{Rule, Severity, abbreviate, count, list};
use crate::snapshot::{Place, Provenance, SuppliedFile};
use crate::word::{Change, Misfit, MisfitKind, RowId};
use crate::workspace::Lints;

/// A finding whose places are lines of documents.
pub(super) struct Remark {
    pub rule: Rule,
    pub at: Spot,
    pub subject: String,
    pub message: String,
    pub related: Vec<(Spot, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub ceiling: Severity,
}

pub(super) struct Spot {
    pub place: Place,
    /// One character, counted from 0, or else the whole line.
    pub character: Option<usize>,
}

/// Something that an annex has otherwise than its published file.
pub(super) struct Difference {
    pub place: Place,
    pub message: String,
}

impl From<Place> for Spot {
    fn from(place: Place) -> Spot {
        Spot {
            place,
            character: None,
        }
    }
}

impl Remark {
    fn new(rule: Rule, at: impl Into<Spot>, subject: &str, message: String) -> Remark {
        Remark {
            rule,
            at: at.into(),
            subject: abbreviate(subject.trim(), 80),
            message,
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            ceiling: Severity::Error,
        }
    }

    fn at_row(rule: Rule, opened: &Opened, row: usize, message: String) -> Remark {
        let subject = opened.document.rows[row].text();
        Remark::new(rule, opened.place(row), subject, message)
    }

    fn at_change(rule: Rule, opened: &Opened, change: &Change, message: String) -> Remark {
        let mut rows = change.excerpts.iter().cloned().flatten();
        let changed = rows.find(|&row| opened.document.rows[row].is_changed());
        Remark::at_row(
            rule,
            opened,
            changed.unwrap_or(change.excerpts[0].start),
            message,
        )
    }

    fn help(mut self, help: &str) -> Remark {
        self.help = Some(help.to_owned());
        self
    }
}

pub(super) fn base_missing(opened: &Opened, change: &Change) -> Remark {
    let spec = match &change.name {
        Some(name) => format!("`{name}`"),
        None => "a spec".to_owned(),
    };
    let message = format!(
        "this changes {spec} in {}, which cannot be checked without `--base`",
        count(change.excerpts.len(), "excerpt")
    );
    let mut remark = Remark::at_change(Rule::BaseMissing, opened, change, message);
    // A folder may keep the change requests of past meetings.
    if !opened.is_named || change.may_illustrate {
        remark.ceiling = Severity::Warning;
    }
    remark
}

pub(super) fn several_bases(opened: &Opened, row: usize, name: &str, files: &[String]) -> Remark {
    let message = format!(
        "`{name}` was not compared, since the base has it in {}",
        list(files)
    );
    Remark::at_row(Rule::BaseMissing, opened, row, message)
        .help("name the folder of one Release with `--base`")
}

pub(super) fn taken_for_illustration(opened: &Opened, change: &Change) -> Remark {
    let message =
        "this has no single place in the base, and was taken for an illustration".to_owned();
    let mut remark = Remark::at_change(Rule::ExcerptMismatch, opened, change, message)
        .help("if it changes a spec, put the heading of the annex above it");
    remark.ceiling = Severity::Warning;
    remark
}

pub(super) fn no_file(opened: &Opened, change: &Change) -> Remark {
    let message = match &opened.document.cover.specification {
        Some(number) => format!(
            "the base has no file of TS {}.{} that this excerpt could belong to",
            &number[..2],
            &number[2..]
        ),
        None => "the base has no file that this excerpt could belong to".to_owned(),
    };
    Remark::at_change(Rule::ExcerptMismatch, opened, change, message)
        .help("name the folder or revision with the published files as `--base`")
}

pub(super) fn several_files(opened: &Opened, change: &Change, files: &[String]) -> Remark {
    let message = format!("this excerpt fits several files: {}", list(files));
    Remark::at_change(Rule::ExcerptMismatch, opened, change, message)
        .help("put the heading of the annex above it, or show more lines around the change")
}

pub(super) fn misfit(opened: &Opened, misfit: &Misfit, name: &str, file: &SuppliedFile) -> Remark {
    let content = &file.content;
    let text = |line: usize| &content.text[content.lines().line_range(&content.text, line)];
    let quoted = |line: usize| format!("`{}`", abbreviate(text(line).trim(), 100));
    let place = |line: usize| match &file.origin {
        Some(origin) => format!("paragraph {}", origin.of_line(line).line),
        None => format!("line {}", line + 1),
    };
    let remark = |message| Remark::at_row(Rule::ExcerptMismatch, opened, misfit.row, message);
    let more_lines = "show more unchanged lines around the change";
    match misfit.kind {
        MisfitKind::Differs { line } => {
            let own = opened.document.rows[misfit.row]
                .old
                .as_deref()
                .unwrap_or("");
            let mut message = format!(
                "this excerpt is not in `{name}`: the nearest text, at {}, is {}",
                place(line),
                quoted(line)
            );
            if own.trim() == text(line).trim() {
                message += ", with other indentation";
            }
            let mut remark = remark(message);
            for near in line.saturating_sub(1)..line + 2 {
                if !text(near).trim().is_empty() {
                    let shown = abbreviate(text(near).trim_end(), 160);
                    remark.notes.push(format!("{} has │{shown}", place(near)));
                }
            }
            remark.notes.extend(other_version(opened, &content.text));
            remark
        }
        MisfitKind::OutOfOrder { line } => remark(format!(
            "this excerpt is at {} of `{name}`, before the one that it follows here",
            place(line)
        ))
        .help("show the excerpts in the order of the annex"),
        MisfitKind::Ambiguous { first, last } => remark(format!(
            "this excerpt fits several places in `{name}`: {} is at {} and at {}",
            quoted(first),
            place(first),
            place(last)
        ))
        .help(more_lines),
        MisfitKind::NoOldText => remark(format!(
            "this excerpt has only new lines, so nothing tells its place in `{name}`"
        ))
        .help(more_lines),
    }
}

/// 3GPP's files say which version of the specification they were published with.
fn other_version(opened: &Opened, text: &str) -> Option<String> {
    static PUBLISHED: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"3GPP\sTS\s[0-9.]+,?\s[Vv]([0-9]+\.[0-9]+\.[0-9]+)";
        Regex::new(pattern).expect("a constant pattern")
    });
    let current = opened.document.cover.current_version.as_ref()?;
    let published = &PUBLISHED.captures(text)?[1];
    if published == current {
        return None;
    }
    Some(format!(
        "the cover sheet is for version {current}, and the file is from {published}"
    ))
}

pub(super) fn clash(shelf: &Shelf, own: RowId, other: RowId, file: &str) -> Remark {
    let (later, earlier) = (
        &shelf.documents[own.document],
        &shelf.documents[other.document],
    );
    let message = format!(
        "`{}` and `{}` clash: they change the same lines of `{file}` differently",
        earlier.shown, later.shown
    );
    let mut remark = Remark::at_row(Rule::ChangeClash, later, own.row, message);
    let other_place = shelf.place(other, Provenance::Changed);
    remark
        .related
        .push((other_place.into(), "the other change".to_owned()));
    remark.notes.push(format!(
        "what this clause of `{}` does to `{file}` was left out of the check",
        later.shown
    ));
    remark
}

/// `differences` is not empty.
pub(super) fn annex_mismatch(name: &str, file: &str, differences: &[Difference]) -> Remark {
    let first = &differences[0];
    let message = format!(
        "this annex differs from `{file}` beside it: {}",
        first.message
    );
    let mut remark = Remark::new(Rule::AnnexMismatch, first.place.clone(), name, message);
    for further in &differences[1..] {
        let spot = further.place.clone().into();
        remark.related.push((spot, further.message.clone()));
    }
    remark
}

pub(super) fn on_typography(scene: &Scene, catalogue: &Catalogue) -> Vec<Remark> {
    // A listing that is indented with no-break spaces has them on every line.
    const MOST_RELATED: usize = 20;
    let mut remarks = Vec::new();
    for (index, opened) in scene.shelf.documents.iter().enumerate() {
        let rows = &opened.document.rows;
        let known = known_lines(scene, opened, catalogue.counterpart_of(index));
        for mut alteration in opened.document.alterations() {
            let places = &mut alteration.places;
            places.retain(|&(row, _)| !known.contains(rows[row].text()));
            let spot = |&(row, column): &(usize, usize)| Spot {
                place: opened.place(row),
                character: Some(column),
            };
            let Some((first, further)) = places.split_first() else {
                continue;
            };
            let rule = Rule::WordTypography;
            let mut remark = Remark::new(rule, spot(first), alteration.name, alteration.message)
                .help(alteration.help);
            let related = further.iter().take(MOST_RELATED);
            remark.related = related
                .map(|it| (spot(it), "and here".to_owned()))
                .collect();
            if further.len() > MOST_RELATED {
                let lines = count(places.len(), "line");
                remark
                    .notes
                    .push(format!("{lines} of this listing have one"));
            }
            remarks.push(remark);
        }
    }
    remarks
}

/// The lines that `--new-only` passes over.
fn known_lines<'d>(
    scene: &Scene,
    opened: &'d Opened,
    counterpart: Option<&'d Opened>,
) -> FxHashSet<&'d str> {
    let document = &opened.document;
    match counterpart {
        _ if scene.workspace.options.lints != Lints::NewOnly => FxHashSet::default(),
        Some(old) => {
            let altered = old.document.alterations().into_iter();
            let places = altered.flat_map(|alteration| alteration.places);
            places
                .map(|(row, _)| old.document.rows[row].text())
                .collect()
        }
        None if document.changed_code().next().is_none() => FxHashSet::default(),
        None => document
            .rows
            .iter()
            .filter_map(|it| it.old.as_deref())
            .collect(),
    }
}
