//! Places as a reader sees them, and spec text made harmless.

use std::ops::Range;

use serde::Serialize;

use crate::diagnostic::Side;
use crate::snapshot::File;
use crate::source::LineIndex;

/// How many bytes of a long line are shown before a span, of the span, and after it.
const CONTEXT: [usize; 3] = [100, 160, 40];

#[derive(Clone, Serialize)]
pub struct Location {
    pub side: &'static str,
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    /// The first line: before the span, the span, and after it.
    #[serde(skip)]
    pub(super) excerpt: [String; 3],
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
        let ((line, column), (end_line, end_column)) = (
            lines.position(text, range.start),
            lines.position(text, range.end),
        );
        let whole = lines.line_range(text, line - 1);
        let start = range.start.min(whole.end);
        let end = text
            .floor_char_boundary(range.end.min(start + CONTEXT[1]))
            .clamp(start, whole.end);
        let (from, to) = (
            text.floor_char_boundary(start.saturating_sub(CONTEXT[0]))
                .max(whole.start),
            text.floor_char_boundary(end + CONTEXT[2]).min(whole.end),
        );
        let cut = |is_cut| if is_cut { "…" } else { "" };
        let excerpt = [
            [cut(from > whole.start), &text[from..start]].concat(),
            text[start..end].to_owned(),
            [&text[end..to], cut(to < whole.end)].concat(),
        ];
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

    pub(super) fn is_in_head(&self) -> bool {
        self.side == Side::Head.name()
    }

    /// `path:line:column`.
    pub(super) fn short(&self) -> String {
        format!("{}:{}:{}", shown_path(&self.path), self.line, self.column)
    }
}

/// A line that starts with `::` is a command to GitHub.
pub(super) fn shown_path(path: &str) -> String {
    plain(&if path.trim_start().starts_with(':') {
        format!("./{path}")
    } else {
        path.to_owned()
    })
}

/// A character that a terminal acts on, or that reorders the text around it.
pub(super) fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

/// One line that neither a terminal nor a CI log takes for a command.
pub fn plain(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => line.push(' '),
            '[' if line.ends_with("##") => line.push_str("\\["),
            _ if is_active(character) => line.extend(character.escape_default()),
            _ => line.push(character),
        }
    }
    line
}
