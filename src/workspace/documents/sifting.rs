//! Fits the findings of a run to its documents.
//!
//! The rules saw specs that no author has before them: a file of the base with excerpts applied, or
//! an annex and its published twin. What the author can act on is kept, once, and in the document.

use std::ops::Range;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Documents;
use super::remarks::{Remark, Spot};
use crate::analysis::Analysis;
use crate::compat::Comparison;
use crate::diagnostic::{FileId, Finding, Rule, Severity, Span};
use crate::model::Models;
use crate::snapshot::{File, Origin, Place, Provenance, Snapshot};
use crate::source::paths;
use crate::workspace::stages::LintFindings;
use crate::{triage, word};

impl Documents {
    pub fn is_present(&self) -> bool {
        self.is_present
    }

    /// If so, the findings of the base are needed to tell which of the head's are new.
    pub fn has_borrowed(&self) -> bool {
        !self.borrowed.is_empty()
    }

    /// No verdict can be given on a spec of which some change is missing.
    pub fn mark_unjudged(&self, models: &Models, comparison: &mut Comparison) {
        for api in &mut comparison.apis {
            if let Some(old) = &api.base
                && self.unjudged.contains(&models.file(old.file).path)
            {
                api.is_unknown = true;
            }
        }
    }

    /// Adds the remarks, and drops what the base has too on lines that no document shows.
    pub fn sift_lints(
        &self,
        findings: &mut LintFindings,
        models: &Models,
        comparison: Option<&Comparison>,
    ) {
        if !self.is_present {
            return;
        }
        let (lints, of_base) = (&mut findings.head, &mut findings.base);
        // Tracked changes say nothing of what other files were before.
        if self.is_own_base {
            of_base.retain(|finding| models.file(finding.span.file).origin.is_some());
        }
        if let Some(comparison) = comparison.filter(|_| self.has_borrowed()) {
            let mut new = lints.clone();
            triage::drop_known(&mut new, of_base.to_vec(), models, &comparison.apis);
            let new: FxHashSet<_> = new.iter().map(|it| (it.rule, it.span)).collect();
            lints.retain(|it| {
                !self.is_unshown(models, it.span) || new.contains(&(it.rule, it.span))
            });
        }
        of_base.retain(|it| !self.is_unshown(models, it.span));
        let mut remarks = self.remark_findings(models.head.snapshot);
        for finding in lints.iter_mut() {
            blame_word(finding, models.file(finding.span.file), &mut remarks);
        }
        self.drop_repeated(lints, models);
        remarks.retain(|it| self.wants_typography || it.rule != Rule::WordTypography);
        lints.extend(remarks);
    }

    fn is_unshown(&self, models: &Models, span: Span) -> bool {
        let file = models.file(span.file);
        self.borrowed.contains(&file.path)
            && place_of(file, span).is_none_or(|place| place.provenance == Provenance::Base)
    }

    fn remark_findings(&self, head: &Snapshot) -> Vec<Finding> {
        if self.remarks.is_empty() {
            return Vec::new();
        }
        let mut lines: FxHashMap<(&str, usize, usize), (&File, usize)> = FxHashMap::default();
        for file in &head.files {
            let places = file.origin.iter().flat_map(|origin| origin.places());
            for (line, place) in places.enumerate() {
                let address = (&*place.path, place.line, place.column);
                lines.entry(address).or_insert((file, line));
            }
        }
        let span_of = |spot: &Spot| {
            let place = &spot.place;
            let (file, line) = lines.get(&(&*place.path, place.line, place.column))?;
            Some(file.id.span(range_in_line(file, *line, spot.character)))
        };
        let finding_of = |remark: &Remark| {
            let span = span_of(&remark.at)?;
            let mut finding = Finding::new(remark.rule, span, &remark.subject, &remark.message)
                .at_most(remark.ceiling);
            for (spot, message) in &remark.related {
                finding
                    .related
                    .extend(span_of(spot).map(|span| (span, message.clone())));
            }
            finding.notes = remark.notes.clone();
            finding.help = remark.help.clone();
            Some(finding)
        };
        self.remarks.iter().filter_map(finding_of).collect()
    }

    /// Drops the findings of one twin that the other has too.
    fn drop_repeated(&self, findings: &mut Vec<Finding>, models: &Models) {
        for (shown, repeating) in &self.twins {
            let path_of = |finding: &Finding| &models.file(finding.span.file).path;
            let mut said: FxHashMap<(Rule, String), usize> = FxHashMap::default();
            for finding in findings.iter().filter(|it| path_of(it) == shown) {
                *said.entry(what_it_says(finding, models)).or_default() += 1;
            }
            findings.retain(|finding| {
                if path_of(finding) != repeating {
                    return true;
                }
                match said.get_mut(&what_it_says(finding, models)) {
                    Some(left @ 1..) => *left -= 1,
                    _ => return true,
                }
                false
            });
        }
    }

    /// Takes all findings once they have their fingerprints, so their places are free to move.
    pub fn place_findings(&self, findings: &mut Vec<Finding>, models: &Models) {
        if !self.is_present {
            return;
        }
        self.drop_repeated(findings, models);
        for finding in findings {
            let file = models.file(finding.span.file);
            let is_read_only = |id: FileId| {
                let file = models.file(id);
                file.origin.is_some() || self.borrowed.contains(&file.path)
            };
            let mut edits = finding.fix.iter().flat_map(|fix| &fix.edits);
            if edits.any(|edit| is_read_only(edit.span.file)) {
                finding.fix = None;
            }
            if let Some(origin) = &file.origin
                && self.is_unshown(models, finding.span)
            {
                move_into_document(finding, file, origin, models);
            }
            let has_stray_marks = self
                .with_stray_marks
                .iter()
                .any(|it| file.path.starts_with(it));
            if has_stray_marks && finding.rule == Rule::VersionBumpMissing {
                finding.ceiling = Severity::Note;
                let note = "the few insertions in this specification look like stray marks";
                finding.notes.push(note.to_owned());
            }
        }
    }

    /// A document counts as one file, and what is borrowed from the base as none.
    pub fn adjust(&self, analysis: &mut Analysis, models: &Models, working_folder: &Path) {
        if !self.is_present {
            return;
        }
        let shown = |path: &Path| paths::relative(path, working_folder);
        let mut checked: Vec<String> = self.with_specs.iter().map(|it| shown(it)).collect();
        for file in models.head.checked_files() {
            let is_annex = self.with_specs.iter().any(|it| file.path.starts_with(it));
            if !is_annex && !self.borrowed.contains(&file.path) {
                checked.push(shown(&file.path));
            }
        }
        checked.sort();
        analysis.skipped.retain(|path| !checked.contains(path));
        analysis.has_specs |= !checked.is_empty();

        // The findings that these comments waive were dropped before they met them.
        let mut passed_over: Vec<&File> = Vec::new();
        for file in &models.head.snapshot.files {
            let is_repeating = self.twins.iter().any(|(_, it)| *it == file.path);
            if is_repeating || self.borrowed.contains(&file.path) {
                passed_over.push(file);
            }
        }
        analysis.findings.retain(|entry| {
            let is_in =
                |file: &&File| std::sync::Arc::ptr_eq(&file.content, &entry.location.content);
            entry.rule.rule != Rule::UnusedWaiver || !passed_over.iter().any(is_in)
        });
        analysis.checked = checked;
    }
}

/// The subject of a finding about a whole file is the file's key, in which twins differ.
fn what_it_says(finding: &Finding, models: &Models) -> (Rule, String) {
    let key = &models.file(finding.span.file).key;
    (finding.rule, finding.subject.replace(key, ""))
}

fn line_of(file: &File, span: Span) -> usize {
    file.content.lines().line_of(span.start as usize)
}

fn place_of(file: &File, span: Span) -> Option<&Place> {
    Some(file.origin.as_ref()?.of_line(line_of(file, span)))
}

fn range_in_line(file: &File, line: usize, character: Option<usize>) -> Range<usize> {
    let whole = file.content.lines().line_range(file.text(), line);
    let text = &file.text()[whole.clone()];
    match character.and_then(|column| text.char_indices().nth(column)) {
        Some((at, character)) => whole.start + at..whole.start + at + character.len_utf8(),
        None => whole.end - text.trim_start().len()..whole.end,
    }
}

/// Where a curly quote or a dash spoils a line, the error names it and takes its warning's place.
fn blame_word(finding: &mut Finding, file: &File, remarks: &mut Vec<Finding>) {
    const SPOILT: [Rule; 4] = [
        Rule::Syntax,
        Rule::ExampleInvalid,
        Rule::UnresolvedReference,
        Rule::InvalidStructure,
    ];
    let is_shown = place_of(file, finding.span).is_some_and(|it| it.provenance != Provenance::Base);
    if !is_shown || !SPOILT.contains(&finding.rule) {
        return;
    }
    // A parser may only notice on the next line.
    let line = line_of(file, finding.span);
    let first_line = line.saturating_sub(usize::from(finding.rule == Rule::Syntax));
    let is_cause = |remark: &Finding| {
        if remark.span.file != file.id {
            return false;
        }
        let marked = file.text()[remark.span.range()].chars().next();
        (first_line..=line).contains(&line_of(file, remark.span))
            && marked.and_then(word::describe_altered_character) == Some(remark.message.clone())
    };
    let Some(position) = remarks.iter().rposition(is_cause) else {
        return;
    };
    let remark = remarks.remove(position);
    finding.related.extend(remark.related);
    finding.help = remark.help;
    if finding.rule == Rule::Syntax {
        finding.span = remark.span;
        finding.message = remark.message;
    } else {
        finding.message = format!("{}; {}", finding.message, remark.message);
    }
}

/// A finding on a line that no excerpt shows goes to the change that brings it about: the one next
/// to the deleted line that it names, or else the first one below, since a key precedes its value.
fn move_into_document(finding: &mut Finding, file: &File, origin: &Origin, models: &Models) {
    let places = origin.places();
    let changed = || (0..places.len()).filter(|&at| places[at].provenance == Provenance::Changed);
    let related = finding.related.iter();
    let named = related
        .filter_map(|(span, _)| place_of(models.file(span.file), *span))
        .find(|place| place.provenance != Provenance::Base);
    let nearest = named.and_then(|named| {
        let in_document = changed().filter(|&at| places[at].path == named.path);
        in_document.min_by_key(|&at| places[at].line.abs_diff(named.line))
    });
    let own_line = line_of(file, finding.span);
    let below = || changed().find(|&at| at >= own_line);
    if let Some(line) = nearest.or_else(below).or_else(|| changed().next_back()) {
        let message = "here, in a line that the document does not show".to_owned();
        finding.related.insert(0, (finding.span, message));
        finding.span = file.id.span(range_in_line(file, line, None));
    }
}
