//! Parts a file into running text and code blocks.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::source::lines;

/// A stretch of the file that no example crosses.
pub struct Region {
    pub range: Range<usize>,
    pub setting: Setting,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    RunningText,
    /// A code block holds only the example, so the example runs to its end.
    Code,
    /// A code block that is marked as JSON.
    JsonCode,
}

impl Setting {
    pub fn is_code(self) -> bool {
        self != Setting::RunningText
    }
}

/// A line without the space around it.
#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    pub start: usize,
    pub text: &'t str,
}

impl Line<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }
}

pub(super) fn skip_blank_lines<'l, 't>(lines: &'l [Line<'t>]) -> &'l [Line<'t>] {
    &lines[lines.iter().take_while(|line| line.text.is_empty()).count()..]
}

impl Region {
    pub fn running_text(range: Range<usize>) -> Region {
        let setting = Setting::RunningText;
        Region { range, setting }
    }

    pub(super) fn lines<'t>(&self, text: &'t str) -> Vec<Line<'t>> {
        let trimmed = |(offset, line): (usize, &'t str)| Line {
            start: self.range.start + offset + line.len() - line.trim_start().len(),
            text: line.trim(),
        };
        lines(&text[self.range.clone()]).map(trimmed).collect()
    }
}

/// The content of each fenced code block, and the text between the blocks.
pub(super) fn of_markdown(text: &str) -> Vec<Region> {
    let mut regions = Vec::new();
    let mut text_start = 0;
    let mut open_block: Option<Setting> = None;
    let mut code: Option<Range<usize>> = None;
    // The Markdown parser does not end a code line at a lone CR.
    let with_line_feeds = text.replace("\r\n", " \n").replace('\r', "\n");
    for (event, range) in Parser::new(&with_line_feeds).into_offset_iter() {
        match (event, open_block) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                regions.push(Region::running_text(
                    text_start..range.start.max(text_start),
                ));
                let language = info.split_whitespace().next().unwrap_or("");
                open_block = if language.eq_ignore_ascii_case("json") {
                    Some(Setting::JsonCode)
                } else {
                    Some(Setting::Code)
                };
            }
            (Event::Text(_), Some(_)) => code.get_or_insert(range.clone()).end = range.end,
            (Event::End(TagEnd::CodeBlock), Some(setting)) => {
                if let Some(range) = code.take() {
                    regions.push(Region { range, setting });
                }
                text_start = range.end;
                open_block = None;
            }
            _ => {}
        }
    }
    regions.push(Region::running_text(text_start..text.len()));
    regions
}
