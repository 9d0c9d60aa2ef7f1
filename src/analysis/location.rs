//! Places as a reader sees them: path, line and column.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use crate::diagnostic::Side;
use crate::snapshot::{Content, Origin};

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
    /// In a Word document: the nearest heading above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clause: Option<String>,
    /// The path of the spec. It differs from `path` for an annex, as in `spec.docx/loans.yaml`.
    #[serde(skip)]
    pub spec_path: String,
    /// Where the lines of `content` stand, if it is no file of its own.
    #[serde(skip)]
    pub origin: Option<Arc<Origin>>,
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
            spec_path: path.clone(),
            clause: None,
            origin: None,
            path,
            line,
            column,
            end_line,
            end_column,
            content: content.clone(),
            range,
        }
    }

    /// From a derived text to where the reader finds it.
    pub fn traced_to(mut self, origin: &Arc<Origin>) -> Self {
        let (first, mut last) = (
            origin.of_line(self.line - 1),
            origin.of_line(self.end_line - 1),
        );
        // Excerpts may show only the start of a span, and the file the rest.
        let runs_on =
            last.path == first.path && (last.line, last.column) > (first.line, first.column);
        if self.end_line > self.line && !runs_on {
            let text = &self.content.text;
            let line = self.content.lines().line_range(text, self.line - 1);
            self.end_column = self.column.max(text[line].chars().count() + 1);
            last = first;
        }
        Location {
            path: first.path.to_string(),
            line: first.line,
            column: first.column + self.column,
            end_line: last.line,
            end_column: last.column + self.end_column,
            clause: first.clause.as_deref().map(str::to_owned),
            origin: Some(origin.clone()),
            ..self
        }
    }

    pub fn excerpt(&self) -> Excerpt {
        let (text, lines) = (&self.content.text, self.content.lines());
        let line = lines.line_range(text, lines.line_of(self.range.start));
        Excerpt::new(text, line, self.range.clone())
    }

    /// In a Word document: the line that is so many paragraphs further down, if the spec has it.
    pub fn paragraph_at(&self, distance: isize) -> Option<&str> {
        let origin = self.origin.as_ref()?;
        let (text, lines) = (&self.content.text, self.content.lines());
        let line = lines
            .line_of(self.range.start)
            .checked_add_signed(distance)?;
        let place = origin.places().get(line)?;
        let is_there =
            *place.path == self.path && place.line.checked_add_signed(-distance) == Some(self.line);
        is_there.then(|| &text[lines.line_range(text, line)])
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
