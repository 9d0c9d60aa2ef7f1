//! Between byte offsets and the protocol's positions, which count lines and code units from zero.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::snapshot::Content;
use crate::source::lines;

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Position {
    line: usize,
    character: usize,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct TextRange {
    start: Position,
    end: Position,
}

/// What `character` counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Utf8,
    Utf16,
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Unit::Utf8 => "utf-8",
            Unit::Utf16 => "utf-16",
        }
    }

    pub fn range(self, content: &Content, bytes: Range<usize>) -> TextRange {
        TextRange {
            start: self.position(content, bytes.start),
            end: self.position(content, bytes.end),
        }
    }

    fn position(self, content: &Content, offset: usize) -> Position {
        let (text, lines) = (&content.text, content.lines());
        let offset = text.floor_char_boundary(offset);
        let line = lines.line_of(offset);
        let before = &text[lines.line_range(text, line).start..offset];
        let character = if self == Unit::Utf8 || before.is_ascii() {
            before.len()
        } else {
            before.encode_utf16().count()
        };
        Position { line, character }
    }

    /// A position beyond the end of its line or of the text stands for that end.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let Some((start, line)) = lines(text).nth(position.line) else {
            return text.len();
        };
        let mut units = 0;
        for (offset, character) in line.char_indices() {
            if units >= position.character {
                return start + offset;
            }
            units += match self {
                Unit::Utf8 => character.len_utf8(),
                Unit::Utf16 => character.len_utf16(),
            };
        }
        start + line.len()
    }

    pub fn bytes(self, text: &str, range: TextRange) -> Range<usize> {
        let start = self.offset(text, range.start);
        start..self.offset(text, range.end).max(start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_counts_code_units_and_stops_at_the_end_of_its_line() {
        let text = "a\r\n\u{1F4DA}é!\rlast";
        let at = |line, character| Position { line, character };
        let mark = text.find('!').unwrap();
        assert_eq!(Unit::Utf16.offset(text, at(1, 3)), mark);
        assert_eq!(Unit::Utf8.offset(text, at(1, 6)), mark);
        assert_eq!(Unit::Utf16.offset(text, at(0, 9)), 1);
        assert_eq!(Unit::Utf16.offset(text, at(9, 0)), text.len());
    }
}
