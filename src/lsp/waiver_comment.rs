//! Writes a waiver comment, and finds the line above which it takes effect.

use std::path::Path;

use crate::diagnostic::FileId;
use crate::snapshot::{Content, Format, Parsed};
use crate::source::{decode, line_ending, line_start, lines};
use crate::syntax::xml;

/// Where to insert which line, to waive a finding that starts at `offset`. `None` if no comment can
/// stand there, as in JSON or inside a YAML text of several lines.
pub(super) fn above(
    path: &Path,
    content: &Content,
    offset: usize,
    rule_id: &str,
) -> Option<(usize, String)> {
    let text = &content.text;
    let markup = format!("<!-- speclint: allow {rule_id} - say why -->");
    let (start, comment) = match Format::of(path)? {
        Format::Yaml => (
            line_start(text, offset),
            format!("# speclint: allow {rule_id} -- say why"),
        ),
        Format::Schema | Format::Xml => (line_outside_tags(text, offset)?, markup),
        Format::Markdown => (line_outside_code(text, offset), markup),
        _ => return None,
    };
    let line = &text[start..];
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    let inserted = format!("{indent}{comment}{}", line_ending(text));

    let with_comment = [&text[..start], &inserted, line].concat();
    let trial = Content::parse(path, decode(with_comment.into_bytes()), true)?;
    has_same_meaning(&content.parsed, &trial.parsed).then_some((start, inserted))
}

/// The start of the offset's line, or of the line on which the tag around it starts.
fn line_outside_tags(text: &str, offset: usize) -> Option<usize> {
    let start = line_start(text, offset);
    let mut tags = xml::tags(text).map(|(tag, _)| tag);
    let Some(tag) = tags.find(|tag| tag.start < start && start < tag.end) else {
        return Some(start);
    };
    // A waiver reaches past its next line only for the first tag on that line.
    let first_line = line_start(text, tag.start);
    let is_first = text[first_line..tag.start].trim().is_empty();
    (is_first && offset < tag.end).then_some(first_line)
}

/// The start of the offset's line, or of the fence that opens the code block around it.
fn line_outside_code(text: &str, offset: usize) -> usize {
    let start = line_start(text, offset);
    let mut open_fence = None;
    for (at, line) in lines(&text[..start]) {
        if line.trim_start().starts_with("```") {
            open_fence = if open_fence.is_none() { Some(at) } else { None };
        }
    }
    open_fence.unwrap_or(start)
}

fn has_same_meaning(before: &Parsed, after: &Parsed) -> bool {
    match (before, after) {
        (Parsed::Tree { tree: before, .. }, Parsed::Tree { tree: after, .. }) => {
            before.root(FileId::NONE).to_json() == after.root(FileId::NONE).to_json()
        }
        (Parsed::Xml(_), Parsed::Xml(_)) | (Parsed::Prose(_), Parsed::Prose(_)) => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text with a waiver for a finding at `!`.
    fn waived(name: &str, text: &str) -> Option<String> {
        let path = Path::new(name);
        let content = Content::parse(path, decode(text.into()), true).unwrap();
        let (at, line) = above(path, &content, text.find('!').unwrap(), "a")?;
        Some([&text[..at], &line, &text[at..]].concat())
    }

    #[test]
    fn a_comment_keeps_the_indent_and_the_line_end() {
        assert_eq!(
            waived("a.yaml", "a:\r\n  b: c!\r\n").unwrap(),
            "a:\r\n  # speclint: allow a -- say why\r\n  b: c!\r\n"
        );
    }

    #[test]
    fn a_comment_stands_above_the_code_block() {
        assert_eq!(
            waived("a.md", "```\n```\n```\nx\n!\n```\n").unwrap(),
            "```\n```\n<!-- speclint: allow a - say why -->\n```\nx\n!\n```\n"
        );
    }

    #[test]
    fn no_comment_becomes_part_of_a_text_or_spoils_the_file() {
        assert_eq!(waived("a.yaml", "a: |\n  one\n  two!\n"), None);
        assert_eq!(waived("a.xml", "<?xml version=\"1.0\"?><a b=\"!\"/>"), None);
    }
}
