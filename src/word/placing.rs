//! Finds the place of each excerpt in a file, by its old text and in order.
//!
//! The excerpts are laid into the file twice: each as early as the ones before it allow, and each
//! as late as the ones after it allow. An excerpt has one place exactly if the two agree. So
//! `type: string` alone fits in many places, but between `Loan:` and `Member:` it may fit in one.
//!
//! Blank lines and trailing spaces do not count, and in XML neither does indentation.

use std::ops::Range;

use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Change, Document};
use super::rows::{self, Version};
use crate::source;

/// A file that excerpts may belong to.
pub struct Target {
    /// `\n`, then each line that is not blank in its bare form, followed by `\n`.
    bare: String,
    /// For each line of `bare`: where its leading `\n` is, and its number in the file, from 0.
    lines: Vec<(usize, usize)>,
    line_count: usize,
    is_xml: bool,
}

/// An excerpt in its place.
pub struct Placed {
    pub(super) rows: Range<usize>,
    /// The line of the file for each row that has one.
    pub(super) lines: FxHashMap<usize, usize>,
    pub(super) first_line: usize,
}

/// Why an excerpt has no place.
pub struct Misfit {
    /// The row to show.
    pub row: usize,
    pub kind: MisfitKind,
}

/// Lines are counted from 0.
#[derive(Debug, PartialEq)]
pub enum MisfitKind {
    /// The file has another text where the rest of the excerpt would put this row.
    Differs {
        line: usize,
    },
    /// It is there, but before the excerpt that it follows in the document.
    OutOfOrder {
        line: usize,
    },
    Ambiguous {
        first: usize,
        last: usize,
    },
    /// All of it is inserted, so nothing tells where.
    NoOldText,
}

impl MisfitKind {
    fn at(self, row: usize) -> Misfit {
        Misfit { row, kind: self }
    }
}

fn bare_form(line: &str, is_xml: bool) -> String {
    let mut plain = String::new();
    rows::push_plain(&mut plain, line);
    let trimmed = if is_xml {
        plain.trim()
    } else {
        plain.trim_end()
    };
    trimmed.to_owned()
}

/// The old lines of an excerpt that are not blank, each with its row.
struct Sought {
    rows: Range<usize>,
    lines: Vec<(usize, String)>,
    /// In the form of [`Target::bare`].
    bare: String,
}

impl Target {
    pub fn new(text: &str) -> Target {
        let mut target = Target {
            bare: "\n".to_owned(),
            lines: Vec::new(),
            line_count: 0,
            is_xml: text.trim_start().starts_with('<'),
        };
        // Nothing follows the last line end.
        for (_, line) in source::lines(text).filter(|(start, _)| *start < text.len()) {
            let bare = bare_form(line, target.is_xml);
            if !bare.is_empty() {
                target
                    .lines
                    .push((target.bare.len() - 1, target.line_count));
                target.bare.extend([&bare, "\n"]);
            }
            target.line_count += 1;
        }
        target
    }

    pub fn place(&self, document: &Document, change: &Change) -> Result<Vec<Placed>, Vec<Misfit>> {
        let sought: Vec<Sought> = change
            .excerpts
            .iter()
            .map(|rows| self.sought(document, rows))
            .collect();
        let first_change = |excerpt: &Sought| {
            let mut rows = excerpt.rows.clone();
            rows.find(|&row| document.rows[row].is_changed())
        };
        let mut misfits = Vec::new();
        let mut earliest = Vec::new();
        let mut from = 0;
        for excerpt in &sought {
            if excerpt.lines.is_empty() {
                let row = first_change(excerpt).unwrap_or(excerpt.rows.start);
                misfits.push(MisfitKind::NoOldText.at(row));
            } else if let Some(position) = self.first_fit(excerpt, from) {
                earliest.push(position);
                from = position + excerpt.lines.len();
            } else {
                misfits.push(self.explain_miss(excerpt, from));
            }
        }
        if !misfits.is_empty() {
            return Err(misfits);
        }

        let mut placed = Vec::new();
        let mut until = self.lines.len();
        for (excerpt, &first) in sought.iter().zip(&earliest).rev() {
            let last = self.last_fit(excerpt, until).unwrap_or(first);
            until = last;
            if first == last {
                placed.push(self.align(document, excerpt, first));
            } else if let Some(row) = first_change(excerpt) {
                let (first, last) = (self.lines[first].1, self.lines[last].1);
                misfits.push(MisfitKind::Ambiguous { first, last }.at(row));
            }
        }
        placed.reverse();
        misfits.reverse();
        if misfits.is_empty() {
            Ok(placed)
        } else {
            Err(misfits)
        }
    }

    /// A cheap test that spares explaining why a change misses each of many files.
    pub fn holds_each_excerpt(&self, document: &Document, change: &Change) -> bool {
        change.excerpts.iter().all(|rows| {
            let excerpt = self.sought(document, rows);
            self.first_fit(&excerpt, 0).is_some()
        })
    }

    /// How many old lines of the change the file has anywhere, to tell the nearest of many files.
    pub fn count_shared_lines(&self, document: &Document, change: &Change) -> usize {
        let own: FxHashSet<&str> = self.bare.lines().map(str::trim_start).collect();
        let excerpts = change.excerpts.iter();
        excerpts
            .flat_map(|rows| self.sought(document, rows).lines)
            .filter(|(_, line)| own.contains(line.trim_start()))
            .count()
    }

    fn sought(&self, document: &Document, rows: &Range<usize>) -> Sought {
        let mut sought = Sought {
            rows: rows.clone(),
            lines: Vec::new(),
            bare: "\n".to_owned(),
        };
        for (row, line) in document.lines(rows, Version::Old) {
            let bare = bare_form(line, self.is_xml);
            if !bare.is_empty() {
                sought.bare.extend([&bare, "\n"]);
                sought.lines.push((row, bare));
            }
        }
        sought
    }

    /// Where the `\n` before this position among the lines is.
    fn offset(&self, position: usize) -> usize {
        let line = self.lines.get(position);
        line.map_or(self.bare.len() - 1, |(offset, _)| *offset)
    }

    fn position(&self, offset: usize) -> usize {
        self.lines.partition_point(|(start, _)| *start < offset)
    }

    fn bare_line(&self, position: usize) -> &str {
        &self.bare[self.offset(position) + 1..self.offset(position + 1)]
    }

    fn first_fit(&self, excerpt: &Sought, from: usize) -> Option<usize> {
        let start = self.offset(from);
        let found = memmem::find(&self.bare.as_bytes()[start..], excerpt.bare.as_bytes())?;
        Some(self.position(start + found))
    }

    fn last_fit(&self, excerpt: &Sought, until: usize) -> Option<usize> {
        let before = &self.bare.as_bytes()[..=self.offset(until)];
        Some(self.position(memmem::rfind(before, excerpt.bare.as_bytes())?))
    }

    /// Gives each row its line. A blank row gets a blank line where the file has one to spare.
    fn align(&self, document: &Document, excerpt: &Sought, position: usize) -> Placed {
        let line_at = |position: usize| self.lines.get(position).map_or(self.line_count, |it| it.1);
        let first_row = excerpt.lines[0].0;
        let mut lines = FxHashMap::default();

        let free_from = position.checked_sub(1).map_or(0, |it| line_at(it) + 1);
        let leading = (excerpt.rows.start..first_row).rev();
        let leading = leading.filter(|&row| document.rows[row].old.is_some());
        lines.extend(leading.zip((free_from..line_at(position)).rev()));
        let first_line = line_at(position) - lines.len();

        let mut next_position = position;
        let mut next_line = line_at(position);
        for (row, text) in document.lines(&(first_row..excerpt.rows.end), Version::Old) {
            if !text.trim().is_empty() {
                next_line = line_at(next_position);
                next_position += 1;
            } else if next_line >= line_at(next_position) {
                continue;
            }
            lines.insert(row, next_line);
            next_line += 1;
        }
        Placed {
            rows: excerpt.rows.clone(),
            lines,
            first_line,
        }
    }

    fn explain_miss(&self, excerpt: &Sought, from: usize) -> Misfit {
        if let Some(position) = self.first_fit(excerpt, 0) {
            let line = self.lines[position].1;
            return MisfitKind::OutOfOrder { line }.at(excerpt.lines[0].0);
        }
        let (index, position) = self.nearest_difference(excerpt, from);
        let line = self.lines.get(position).or(self.lines.last());
        let line = line.map_or(0, |(_, line)| *line);
        MisfitKind::Differs { line }.at(excerpt.lines[index].0)
    }

    /// Slides the excerpt to where most of its lines agree, and gives the line of the excerpt and
    /// the position in the file at which the first run of agreement ends.
    fn nearest_difference(&self, excerpt: &Sought, from: usize) -> (usize, usize) {
        // A line that is everywhere says nothing of the place.
        const MOST_OCCURRENCES: usize = 200;
        let mut positions: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for position in 0..self.lines.len() {
            let line = self.bare_line(position).trim_start();
            positions.entry(line).or_default().push(position);
        }
        let mut votes: FxHashMap<isize, usize> = FxHashMap::default();
        for (index, (_, line)) in excerpt.lines.iter().enumerate() {
            let found = positions.get(line.trim_start());
            let found = found.filter(|found| found.len() <= MOST_OCCURRENCES);
            for &position in found.into_iter().flatten() {
                *votes.entry(position as isize - index as isize).or_default() += 1;
            }
        }
        let best = votes
            .into_iter()
            .max_by_key(|&(shift, votes)| (votes, shift >= from as isize, -shift));
        let Some((shift, _)) = best else {
            return (0, self.most_similar(&excerpt.lines[0].1));
        };
        let position_of = |index: usize| index.saturating_add_signed(shift);
        let agrees = |index: usize| {
            position_of(index) < self.lines.len()
                && self.bare_line(position_of(index)) == excerpt.lines[index].1
        };
        let count = excerpt.lines.len();
        let index = match (0..count).find(|&index| agrees(index)) {
            Some(0) => (0..count).find(|&index| !agrees(index)).unwrap_or(0),
            Some(first) => first - 1,
            None => 0,
        };
        (index, position_of(index))
    }

    fn most_similar(&self, line: &str) -> usize {
        let start = |text: &str| text[..text.floor_char_boundary(80)].trim().to_owned();
        let wanted = start(line);
        let distance = |&at: &usize| strsim::levenshtein(&wanted, &start(self.bare_line(at)));
        (0..self.lines.len()).min_by_key(distance).unwrap_or(0)
    }
}
