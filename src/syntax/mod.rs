//! Text to trees, each node with its span.

pub mod json;
pub mod mistakes;
pub mod prose;
pub mod tree;
mod tree_builder;
pub mod url;
pub mod xml;
pub mod xml_as_json;
pub mod yaml;

use std::ops::Range;

pub const MAX_DEPTH: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxError {
    pub range: Range<usize>,
    pub message: String,
}

impl SyntaxError {
    /// An error on the character at `offset`.
    pub fn at(text: &str, offset: usize, message: impl Into<String>) -> Self {
        let start = text.floor_char_boundary(offset);
        SyntaxError {
            range: start..text.ceil_char_boundary(start + 1),
            message: message.into(),
        }
    }

    fn over(range: Range<usize>, message: impl Into<String>) -> Self {
        let message = message.into();
        SyntaxError { range, message }
    }

    fn too_deep(range: Range<usize>) -> Self {
        let message = format!("nesting is deeper than the limit of {MAX_DEPTH} levels");
        SyntaxError { range, message }
    }
}

/// Where a line starts, as serde_json and roxmltree count lines: from one, and ended by LF alone.
fn offset_of_line(text: &str, line: usize) -> usize {
    text.split_inclusive('\n')
        .take(line.saturating_sub(1))
        .map(str::len)
        .sum()
}
