//! What placed excerpts do to the lines of a file, and how several change requests go together.
//!
//! A patch says of single lines that they are replaced or deleted, and of the places between lines
//! what is inserted there. Two patches clash where they give one line different fates, or where
//! one inserts into text that the other takes away, or where both add one key at one place. The same edit twice is made once.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::document::Document;
use super::placing::Placed;
use super::signs::{indentation, yaml_entry};
use crate::source;

/// A row of one of the documents of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RowId {
    pub document: usize,
    pub row: usize,
}

#[derive(Clone)]
struct NewLine {
    text: String,
    source: RowId,
}

struct Edit {
    /// The row that shows the old line.
    source: RowId,
    /// `None` deletes the line.
    replacement: Option<NewLine>,
    /// Only blank lines or trailing spaces change, so any other edit may overrule it.
    is_cosmetic: bool,
    old_indentation: usize,
}

/// Lines are counted from 0.
#[derive(Default)]
pub struct Patch {
    edits: BTreeMap<usize, Edit>,
    /// By the line that they go before: the lines of each change request.
    insertions: BTreeMap<usize, Vec<Vec<NewLine>>>,
    /// The row of each line that an excerpt shows.
    shown: BTreeMap<usize, RowId>,
}

/// Where a line of the patched text comes from.
#[derive(Clone, Copy)]
pub enum LineSource {
    /// A line of the file that no excerpt shows.
    File(usize),
    Context(RowId),
    /// A line that is new, or that stands next to a deletion.
    Change(RowId),
}

pub struct Patched {
    pub text: String,
    pub sources: Vec<LineSource>,
}

/// Changed rows that follow each other.
#[derive(Default)]
struct Run {
    old: Vec<(usize, RowId, String)>,
    new: Vec<NewLine>,
}

impl Patch {
    /// `number` is that of the document in a [`RowId`].
    pub fn new(number: usize, document: &Document, excerpts: &[Placed]) -> Patch {
        let mut patch = Patch::default();
        for excerpt in excerpts {
            let mut run = Run::default();
            let mut next_line = excerpt.first_line;
            for at in excerpt.rows.clone() {
                let row = &document.rows[at];
                let source = RowId {
                    document: number,
                    row: at,
                };
                let line = excerpt.lines.get(&at).copied();
                if row.old == row.new {
                    if row.old.is_some() {
                        patch.add_run(std::mem::take(&mut run), next_line);
                    }
                } else {
                    if let (Some(line), Some(old)) = (line, &row.old) {
                        run.old.push((line, source, old.clone()));
                    }
                    run.new
                        .extend(row.new.clone().map(|text| NewLine { text, source }));
                }
                if let Some(line) = line {
                    patch.shown.insert(line, source);
                    next_line = line + 1;
                }
            }
            patch.add_run(run, next_line);
        }
        patch
    }

    /// Pairs old and new lines in order, so that retyping a line is the same as editing it.
    fn add_run(&mut self, run: Run, end: usize) {
        let mut new = run.new.into_iter().peekable();
        for (line, source, old) in run.old {
            let mut replacement = None;
            if !old.trim().is_empty() {
                let blanks = std::iter::from_fn(|| new.next_if(|it| it.text.trim().is_empty()));
                self.insert(line, blanks.collect());
                replacement = new.next();
            }
            let new_text = replacement.as_ref().map_or("", |new| new.text.trim_end());
            let edit = Edit {
                source,
                is_cosmetic: old.trim_end() == new_text,
                replacement,
                old_indentation: indentation(&old),
            };
            self.edits.insert(line, edit);
        }
        self.insert(end, new.collect());
    }

    fn insert(&mut self, before: usize, lines: Vec<NewLine>) {
        if lines.is_empty() {
            return;
        }
        let known = self.insertions.entry(before).or_default();
        if let Some(earlier) = known.iter_mut().find(|known| is_same_source(known, &lines)) {
            earlier.extend(lines);
        } else if !known.iter().any(|known| is_same_text(known, &lines)) {
            known.push(lines);
        }
    }

    /// The rows at which the two disagree: its own first, then the other's.
    pub fn clashes_with(&self, other: &Patch) -> Vec<(RowId, RowId)> {
        let mut clashes = Vec::new();
        let mut last_clash = None;
        for (&line, own) in &self.edits {
            let (Some(own), Some(theirs)) = (own.if_real(), other.real_edit(line)) else {
                continue;
            };
            if own.new_text() != theirs.new_text() {
                if last_clash.is_none_or(|last| last + 1 < line) {
                    clashes.push((own.shown_row(), theirs.shown_row()));
                }
                last_clash = Some(line);
            }
        }
        if clashes.is_empty() {
            clashes.extend(self.insertions_into_edits_of(other));
            let theirs = other.insertions_into_edits_of(self).into_iter();
            clashes.extend(theirs.map(|(theirs, own)| (own, theirs)));
            clashes.extend(self.rival_insertions(other));
        }
        clashes
    }

    /// Where both add the same key at the same place, and say different things of it.
    fn rival_insertions(&self, other: &Patch) -> Vec<(RowId, RowId)> {
        let mut clashes = Vec::new();
        for (before, insertions) in &self.insertions {
            for own in insertions {
                let theirs = other.insertions.get(before).into_iter().flatten();
                let differing = theirs.filter(|theirs| !is_same_text(own, theirs));
                clashes.extend(differing.filter_map(|theirs| shared_key(own, theirs)));
            }
        }
        clashes
    }

    fn real_edit(&self, line: usize) -> Option<&Edit> {
        self.edits.get(&line)?.if_real()
    }

    /// The insertions between two lines that the other edits, or below a line that it deletes.
    fn insertions_into_edits_of(&self, other: &Patch) -> Vec<(RowId, RowId)> {
        let mut clashes = Vec::new();
        for (&before, insertions) in &self.insertions {
            let Some(above) = before.checked_sub(1).and_then(|it| other.real_edit(it)) else {
                continue;
            };
            let is_shared = |lines: &Vec<NewLine>| {
                let mut theirs = other.insertions.get(&before).into_iter().flatten();
                theirs.any(|theirs| is_same_text(theirs, lines))
            };
            let outermost_deleted = (0..before)
                .rev()
                .map_while(|line| other.real_edit(line).filter(|it| it.replacement.is_none()))
                .map(|edit| edit.old_indentation)
                .min();
            for lines in insertions.iter().filter(|lines| !is_shared(lines)) {
                let Some(first) = first_visible(lines) else {
                    continue;
                };
                let loses_parent =
                    outermost_deleted.is_some_and(|outer| indentation(&first.text) > outer);
                if loses_parent || other.real_edit(before).is_some() {
                    clashes.push((first.source, above.shown_row()));
                }
            }
        }
        clashes
    }

    /// Takes in a patch that does not clash with this one.
    pub fn absorb(&mut self, other: Patch) {
        for (line, edit) in other.edits {
            if self.real_edit(line).is_none() {
                self.shown.insert(line, edit.source);
                self.edits.insert(line, edit);
            }
        }
        for (before, insertions) in other.insertions {
            for lines in insertions {
                self.insert(before, lines);
            }
        }
        for (line, source) in other.shown {
            self.shown.entry(line).or_insert(source);
        }
    }

    /// The row that shows this line of the file as it was.
    pub fn row_of(&self, line: usize) -> Option<RowId> {
        self.shown.get(&line).copied()
    }

    /// Lines that are not edited keep their bytes, and new ones get the file's line end.
    pub fn apply(&self, text: &str) -> Patched {
        let line_end = source::line_ending(text);
        let mut starts: Vec<(usize, &str)> = source::lines(text).collect();
        starts.pop_if(|(start, _)| *start == text.len());
        let mut patched = Patched {
            text: String::with_capacity(text.len()),
            sources: Vec::new(),
        };
        let mut follows_deletion = false;
        for (line, &(start, content)) in starts.iter().enumerate() {
            self.write_insertions(line, line_end, &mut patched);
            let next = starts.get(line + 1).map_or(text.len(), |(next, _)| *next);
            let own_end = &text[start + content.len()..next];
            let own_end = if own_end.is_empty() {
                line_end
            } else {
                own_end
            };
            let (content, source) = match (self.edits.get(&line), self.row_of(line)) {
                (Some(edit), _) => match &edit.replacement {
                    Some(new) => (new.text.as_str(), LineSource::Change(new.source)),
                    None => {
                        follows_deletion = !patched.mark_last_line();
                        continue;
                    }
                },
                (None, Some(row)) if follows_deletion => (content, LineSource::Change(row)),
                (None, Some(row)) => (content, LineSource::Context(row)),
                (None, None) => (content, LineSource::File(line)),
            };
            follows_deletion = false;
            patched.text.extend([content, own_end]);
            patched.sources.push(source);
        }
        self.write_insertions(starts.len(), line_end, &mut patched);
        if !text.ends_with(['\r', '\n']) && patched.text.ends_with(line_end) {
            patched.text.truncate(patched.text.len() - line_end.len());
        }
        patched
    }

    /// A property for the type above must come before a new type, so deeper lines go first.
    fn write_insertions(&self, before: usize, line_end: &str, patched: &mut Patched) {
        let mut insertions: Vec<_> = self.insertions.get(&before).into_iter().flatten().collect();
        insertions
            .sort_by_key(|lines| Reverse(first_visible(lines).map(|it| indentation(&it.text))));
        for line in insertions.into_iter().flatten() {
            patched.text.extend([&line.text, line_end]);
            patched.sources.push(LineSource::Change(line.source));
        }
    }
}

impl Patched {
    /// Marks the last line as next to a deletion, unless no excerpt shows it.
    fn mark_last_line(&mut self) -> bool {
        let Some(last) = self.sources.last_mut() else {
            return false;
        };
        if let LineSource::Context(row) = *last {
            *last = LineSource::Change(row);
        }
        matches!(last, LineSource::Change(_))
    }
}

impl Edit {
    fn if_real(&self) -> Option<&Edit> {
        if self.is_cosmetic { None } else { Some(self) }
    }

    fn new_text(&self) -> Option<&str> {
        Some(self.replacement.as_ref()?.text.trim_end())
    }

    fn shown_row(&self) -> RowId {
        self.replacement
            .as_ref()
            .map_or(self.source, |it| it.source)
    }
}

fn first_visible(lines: &[NewLine]) -> Option<&NewLine> {
    lines.iter().find(|line| !line.text.trim().is_empty())
}

/// The keys of YAML that no other of these lines encloses, with their indentation.
fn outer_keys(lines: &[NewLine]) -> BTreeMap<(usize, &str), RowId> {
    let mut keys = BTreeMap::new();
    let mut margin = usize::MAX;
    for line in lines.iter().filter(|line| !line.text.trim().is_empty()) {
        let depth = indentation(&line.text);
        margin = margin.min(depth);
        if depth == margin
            && !line.text.trim_start().starts_with('-')
            && let Some((key, _)) = yaml_entry(&line.text)
        {
            keys.insert((depth, key), line.source);
        }
    }
    keys
}

fn shared_key(one: &[NewLine], other: &[NewLine]) -> Option<(RowId, RowId)> {
    let theirs = outer_keys(other);
    let mut own = outer_keys(one).into_iter();
    own.find_map(|(key, row)| Some((row, *theirs.get(&key)?)))
}

fn is_same_source(one: &[NewLine], other: &[NewLine]) -> bool {
    one[0].source.document == other[0].source.document
}

fn is_same_text(one: &[NewLine], other: &[NewLine]) -> bool {
    fn visible(lines: &[NewLine]) -> impl Iterator<Item = &str> {
        let texts = lines.iter().map(|line| line.text.trim_end());
        texts.filter(|text| !text.is_empty())
    }
    visible(one).eq(visible(other))
}
