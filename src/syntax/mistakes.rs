//! Slips of editing and pasting that explain a broken file better than the parser's own message.

use super::SyntaxError;
use crate::source::lines;

const NO_BREAK_SPACE: char = '\u{a0}';

fn marking(start: usize, written: &str, message: &str) -> SyntaxError {
    SyntaxError::over(start..start + written.len(), message)
}

pub fn in_any_file(text: &str) -> Option<SyntaxError> {
    if let Some((start, line)) = lines(text).find(|(_, line)| line.starts_with("<<<<<<< ")) {
        return Some(marking(start, line, "unresolved merge conflict"));
    }
    let (start, first) = lines(text).find(|(_, line)| !line.trim().is_empty())?;
    if first.starts_with("```") {
        let message = "a Markdown code fence was saved with the file";
        return Some(marking(start, first, message));
    }
    None
}

/// For a file of settings, such as the config or a ruleset.
pub fn in_yaml_file(text: &str, offset: usize) -> Option<SyntaxError> {
    in_any_file(text).or_else(|| in_yaml(text, offset))
}

/// `offset` is where the parser stopped, which may be a line after the cause.
pub fn in_yaml(text: &str, offset: usize) -> Option<SyntaxError> {
    let mut last = None;
    let mut before_last = None;
    for (start, line) in lines(text).take_while(|(start, _)| *start <= offset) {
        if !line.trim().is_empty() {
            before_last = last.replace((start, line));
        }
    }
    in_yaml_line(last?).or_else(|| in_yaml_line(before_last?))
}

fn in_yaml_line((start, line): (usize, &str)) -> Option<SyntaxError> {
    let offset_of = |rest: &str| start + line.len() - rest.len();
    let content = line.trim_start_matches([' ', '-']);
    let value = match content.split_once(':') {
        Some((key, value)) if !key.contains(' ') => value,
        _ => "",
    };
    for rest in [content, value] {
        if rest.starts_with(NO_BREAK_SPACE) {
            let message = "this is a no-break space, and YAML needs a plain one";
            return Some(marking(offset_of(rest), "\u{a0}", message));
        }
    }
    if content.starts_with('\t') && !content.trim_start().starts_with('#') {
        let message = "a tab indents this line, and YAML needs spaces";
        return Some(marking(offset_of(content), "\t", message));
    }
    None
}

pub fn in_json(text: &str, offset: usize) -> Option<SyntaxError> {
    let (before, rest) = text.split_at_checked(offset)?;
    if rest.starts_with("//") || rest.starts_with("/*") {
        return Some(marking(offset, "//", "JSON allows no comments"));
    }
    if rest.starts_with(['}', ']'])
        && let Some(before_comma) = before.trim_end().strip_suffix(',')
    {
        let message = "JSON allows no comma after the last entry";
        return Some(marking(before_comma.len(), ",", message));
    }
    None
}
