//! Places as a reader sees them: path, line and column.

use std::ops::Range;

use serde::Serialize;

use crate::diagnostic::Side;
use crate::snapshot::File;
use crate::source::LineIndex;

/// How many bytes of a long line are kept before a span, of the span, and after it.
const BYTES_BEFORE: usize = 100;
const BYTES_MARKED: usize = 160;
const BYTES_AFTER: usize = 40;

#[derive(Clone, Serialize)]
pub struct Location {
    pub side: &'static str,
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    #[serde(skip)]
    pub excerpt: Excerpt,
}

/// The first line of a span, in three parts.
#[derive(Clone)]
pub struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Location {
    pub fn new(side: Side, path: String, file: &File, range: Range<usize>) -> Self {
        Self::with_lines(side, path, file.text(), file.content.lines(), range)
    }

    /// In a file that is no spec.
    pub fn in_text(path: String, text: &str, range: Range<usize>) -> Self {
        Self::with_lines(Side::Head, path, text, &LineIndex::new(text), range)
    }

    fn with_lines(
        side: Side,
        path: String,
        text: &str,
        lines: &LineIndex,
        range: Range<usize>,
    ) -> Self {
        let range = text.floor_char_boundary(range.start)..text.floor_char_boundary(range.end);
        let (line, column) = lines.position(text, range.start);
        let (end_line, end_column) = lines.position(text, range.end);
        let excerpt = Excerpt::new(text, lines.line_range(text, line - 1), range);
        Location {
            side: side.name(),
            path,
            line,
            column,
            end_line,
            end_column,
            excerpt,
        }
    }

    pub fn is_in_head(&self) -> bool {
        self.side == Side::Head.name()
    }
}

impl Excerpt {
    fn new(text: &str, line: Range<usize>, span: Range<usize>) -> Self {
        let start = span.start.min(line.end);
        let end = text
            .floor_char_boundary(span.end.min(start + BYTES_MARKED))
            .clamp(start, line.end);
        let from = text
            .floor_char_boundary(start.saturating_sub(BYTES_BEFORE))
            .max(line.start);
        let to = text.floor_char_boundary(end + BYTES_AFTER).min(line.end);
        let ellipsis = |is_cut| if is_cut { "…" } else { "" };
        Excerpt {
            before: [ellipsis(from > line.start), &text[from..start]].concat(),
            marked: text[start..end].to_owned(),
            after: [&text[end..to], ellipsis(to < line.end)].concat(),
        }
    }
}
