//! Places as a reader sees them: path, line and column.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use crate::diagnostic::Side;
use crate::snapshot::Content;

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
    /// The text that the place is in, and its bytes there.
    #[serde(skip)]
    pub content: Arc<Content>,
    #[serde(skip)]
    pub range: Range<usize>,
}

/// The first line of a span, in three parts.
pub struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Location {
    pub fn new(side: Side, path: String, content: &Arc<Content>, range: Range<usize>) -> Self {
        let text = &content.text;
        let range = text.floor_char_boundary(range.start)..text.floor_char_boundary(range.end);
        let (line, column) = content.lines().position(text, range.start);
        let (end_line, end_column) = content.lines().position(text, range.end);
        Location {
            side: side.name(),
            path,
            line,
            column,
            end_line,
            end_column,
            content: content.clone(),
            range,
        }
    }

    pub fn excerpt(&self) -> Excerpt {
        let (text, lines) = (&self.content.text, self.content.lines());
        let line = lines.line_range(text, lines.line_of(self.range.start));
        Excerpt::new(text, line, self.range.clone())
    }

    pub fn is_in_head(&self) -> bool {
        self.side == Side::Head.name()
    }
}

impl Excerpt {
    pub fn new(text: &str, line: Range<usize>, span: Range<usize>) -> Self {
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
