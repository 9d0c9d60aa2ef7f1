//! The old and the new source of a change, side by side.
//!
//! A change has one place, mostly in the head. A line diff of that file with its earlier self finds
//! the same spot on the other side, and tells which of the lines around it differ.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Excerpt, FilePair, Location};
use crate::diagnostic::abbreviate;
use crate::report::line_diff::{LineDiff, Text};
use crate::report::plain::plain;
use crate::snapshot::{Content, Origin};
use crate::source::lines;

const LINES_AROUND: usize = 2;
/// Of a long span, or a long run of changed lines, only the start is shown.
const MOST_MARKED_LINES: usize = 6;
const LONGEST_LINE: usize = 160;

pub(super) struct Pane {
    /// Empty for a pane that stands alone.
    pub title: &'static str,
    pub first_number: usize,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub before: String,
    pub marked: String,
    pub after: String,
    pub is_changed: bool,
    /// In a Word document, whose paragraphs need not follow each other as the lines do.
    pub number: Option<usize>,
}

pub(super) struct Panes<'r> {
    /// By the address of the head's content.
    diffs: FxHashMap<usize, (&'r FilePair, LineDiff)>,
}

fn address(content: &Arc<Content>) -> usize {
    Arc::as_ptr(content).addr()
}

impl<'r> Panes<'r> {
    pub fn new(analysis: &'r Analysis) -> Self {
        let diff = |pair: &'r FilePair| {
            (
                address(&pair.head),
                (pair, LineDiff::new(&pair.base.text, &pair.head.text)),
            )
        };
        Panes {
            diffs: analysis.changed_files.par_iter().map(diff).collect(),
        }
    }

    /// `before` is the place in the base, where the finding names one.
    pub fn of_change(&self, place: &Location, before: Option<&Location>) -> Vec<Pane> {
        if !place.is_in_head() {
            return vec![Window::of(place).pane("Before", &|_| true)];
        }
        let mut new = Window::of(place);
        let diff = self.diffs.get(&address(&place.content));
        let same_file =
            diff.filter(|(pair, _)| before.is_none_or(|old| Arc::ptr_eq(&old.content, &pair.base)));
        let Some((pair, diff)) = same_file else {
            let old = before.map(|old| Window::of(old).pane("Before", &|_| false));
            return old
                .into_iter()
                .chain([new.pane("Now", &|_| false)])
                .collect();
        };

        let is_new_line = diff.is_changed(Text::New, new.lines.start);
        let old = match before.map(Window::of) {
            // A removal is reported at what it was removed from, which may start far above.
            Some(old) if !is_new_line && diff.is_changed(Text::Old, old.lines.start) => {
                new = Window::at(
                    &pair.head,
                    &pair.head_origin,
                    diff.across(Text::Old, old.lines.start),
                );
                old
            }
            // A value is reported at its `enum`, which may be long.
            _ if !is_new_line && let Some(line) = new.first_change_below(diff) => {
                new = Window::at(&pair.head, &pair.head_origin, line);
                Window::at(&pair.base, &pair.base_origin, diff.across(Text::New, line))
            }
            // The place in the base may be as far above an addition.
            Some(old) if !is_new_line || diff.is_changed(Text::Old, old.lines.start) => old,
            _ => Window::at(
                &pair.base,
                &pair.base_origin,
                diff.across(Text::New, new.lines.start),
            ),
        };
        vec![
            old.extended(diff, Text::Old)
                .pane("Before", &|line| diff.is_changed(Text::Old, line)),
            new.extended(diff, Text::New)
                .pane("Now", &|line| diff.is_changed(Text::New, line)),
        ]
    }
}

impl Pane {
    pub fn around(place: &Location) -> Pane {
        Window::of(place).pane("", &|_| false)
    }
}

/// The lines of a file that a pane is about, without those around them.
struct Window<'w> {
    content: &'w Content,
    /// Counted from zero.
    lines: Range<usize>,
    /// The bytes to mark, on the first of them.
    marked: Option<Range<usize>>,
    origin: Option<&'w Origin>,
}

impl<'w> Window<'w> {
    fn of(place: &'w Location) -> Self {
        let first = place.content.lines().line_of(place.range.start);
        let last = place.content.lines().line_of(place.range.end);
        Window {
            content: &place.content,
            lines: first..(last + 1).min(first + MOST_MARKED_LINES),
            marked: Some(place.range.clone()),
            origin: place.origin.as_deref(),
        }
    }

    fn at(content: &'w Content, origin: &'w Option<Arc<Origin>>, line: usize) -> Self {
        Window {
            content,
            lines: line..line,
            marked: None,
            origin: origin.as_deref(),
        }
    }

    /// In the block that is indented below the window's first line, unless the window shows it already.
    fn first_change_below(&self, diff: &LineDiff) -> Option<usize> {
        let text = &self.content.text;
        let indent = |line: &str| line.find(|one| !matches!(one, ' ' | '\t' | '-'));
        let start = self
            .content
            .lines()
            .line_range(text, self.lines.start)
            .start;
        let mut lines = lines(&text[start..]).map(|(_, line)| line);
        let outer = indent(lines.next()?)?;
        let block = lines.take_while(|line| indent(line).is_none_or(|inner| inner > outer));
        let after_block = self.lines.start + 1 + block.count();
        let line = diff.first_change_in(self.lines.start + 1..after_block)?;
        (line >= self.lines.end + LINES_AROUND).then_some(line)
    }

    /// With the changed lines that follow.
    fn extended(mut self, diff: &LineDiff, side: Text) -> Self {
        while self.lines.len() < MOST_MARKED_LINES && diff.is_changed(side, self.lines.end) {
            self.lines.end += 1;
        }
        self
    }

    fn pane(&self, title: &'static str, is_changed: &dyn Fn(usize) -> bool) -> Pane {
        let text = &self.content.text;
        let index = self.content.lines();
        let last_line = index.line_of(text.trim_end().len());
        let first = self.lines.start.min(last_line).saturating_sub(LINES_AROUND);
        let shown = first..(self.lines.end + LINES_AROUND).min(last_line + 1);

        let indent =
            |range: &Range<usize>| text[range.clone()].find(|one| one != ' ' && one != '\t');
        let ranges: Vec<Range<usize>> = shown
            .clone()
            .map(|line| index.line_range(text, line))
            .collect();
        let margin = ranges.iter().filter_map(indent).min().unwrap_or(0);
        let mut lines = Vec::new();
        for (line, range) in shown.zip(ranges) {
            let range = (range.start + margin).min(range.end)..range.end;
            lines.push(self.line(line, range, is_changed(line)));
        }
        Pane {
            title,
            first_number: first + 1,
            lines,
        }
    }

    fn line(&self, line: usize, range: Range<usize>, is_changed: bool) -> Line {
        let text = &self.content.text;
        let number = self.origin.map(|origin| origin.of_line(line).line);
        match &self.marked {
            Some(marked) if line == self.lines.start => {
                let excerpt = Excerpt::new(
                    text,
                    range.clone(),
                    marked.start.max(range.start)..marked.end,
                );
                Line {
                    before: plain(&excerpt.before),
                    marked: plain(&excerpt.marked),
                    after: plain(&excerpt.after),
                    is_changed,
                    number,
                }
            }
            _ => Line {
                before: plain(&abbreviate(&text[range], LONGEST_LINE)),
                marked: String::new(),
                after: String::new(),
                is_changed,
                number,
            },
        }
    }
}
