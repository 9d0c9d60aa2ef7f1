//! YAML that its author and some parsers take for sound, and other parsers refuse.

use std::ops::Range;

use granit_parser::{ErrorKind, ScanError};

use crate::source::{line_start, lines};

/// Text that some parsers refuse, and the edits that make all accept it.
#[derive(Clone, Debug, PartialEq)]
pub struct Quirk {
    pub range: Range<usize>,
    pub message: &'static str,
    pub repairs: Vec<(Range<usize>, String)>,
}

/// The quirk that stopped the parser at `offset`, and the text that the parser must not see.
pub(super) fn behind(
    error: &ScanError,
    text: &str,
    offset: usize,
) -> Option<(Quirk, Range<usize>)> {
    match error.kind() {
        ErrorKind::CommentNotSeparated if text.get(offset..)?.starts_with('#') => {
            let quirk = Quirk {
                range: offset..offset + 1,
                message: "a comment needs a space before its `#`",
                repairs: vec![(offset..offset, " ".into())],
            };
            let (_, comment) = lines(&text[offset..]).next()?;
            Some((quirk, offset..offset + comment.len()))
        }
        ErrorKind::UnexpectedCharacter { character } if character.is_control() => {
            let start = offset + text.get(offset..)?.find(*character)?;
            let range = start..start + character.len_utf8();
            let quirk = Quirk {
                range: range.clone(),
                message: "YAML allows no control character here",
                repairs: Vec::new(),
            };
            Some((quirk, range))
        }
        _ => {
            let quirk = tabbed_comment(text, offset)?;
            let indentation = quirk.range.clone();
            Some((quirk, indentation))
        }
    }
}

/// The indentation of the line at `offset`, if it holds a tab and only a comment follows.
fn tabbed_comment(text: &str, offset: usize) -> Option<Quirk> {
    let start = line_start(text, offset);
    let content = text[start..].trim_start_matches([' ', '\t']);
    let range = start..text.len() - content.len();
    let indentation = &text[range.clone()];
    if !content.starts_with('#') || !indentation.contains('\t') {
        return None;
    }
    Some(Quirk {
        repairs: vec![(range.clone(), indentation.replace('\t', "  "))],
        message: "a tab indents this comment",
        range,
    })
}

/// What looks like a comment inside one of the `scalars`, which are in order, is content.
pub(super) fn tabbed_comments(text: &str, scalars: &[Range<usize>]) -> Vec<Quirk> {
    let is_in_scalar = |at: usize| {
        let begun = &scalars[..scalars.partition_point(|scalar| scalar.start <= at)];
        begun.last().is_some_and(|scalar| at < scalar.end)
    };
    lines(text)
        .filter_map(|(start, _)| tabbed_comment(text, start))
        .filter(|quirk| !is_in_scalar(quirk.range.end))
        .collect()
}

/// The later lines of the quoted text at `place` that do not start to the right of `column`, where
/// its key or dash stands.
pub(super) fn unindented_quote(text: &str, place: Range<usize>, column: usize) -> Option<Quirk> {
    let mut repairs = Vec::new();
    for (offset, line) in lines(text.get(place.clone())?).skip(1) {
        let indentation = line.len() - line.trim_start_matches(' ').len();
        if indentation <= column && !line.trim().is_empty() {
            let start = place.start + offset;
            repairs.push((start..start, " ".repeat(column + 2 - indentation)));
        }
    }
    let (first_line, _) = repairs.first()?;
    let start = text.len() - text[first_line.start..].trim_start().len();
    Some(Quirk {
        range: start..text.ceil_char_boundary(start + 1),
        message: "this line of a quoted text is not indented under its key",
        repairs,
    })
}
