//! Slips of editing and pasting that explain a broken file better than the parser's own message does.

use super::SyntaxError;
use crate::source::lines;

const NO_BREAK_SPACE: char = '\u{a0}';

fn marking(start: usize, written: &str, message: &str) -> SyntaxError {
    SyntaxError {
        range: start..start + written.len(),
        message: message.to_owned(),
    }
}

pub fn in_any_file(text: &str) -> Option<SyntaxError> {
    if let Some((start, line)) = lines(text).find(|(_, line)| line.starts_with("<<<<<<< ")) {
        return Some(marking(start, line, "unresolved merge conflict"));
    }
    let (start, first) = lines(text).find(|(_, line)| !line.trim().is_empty())?;
    first.starts_with("```").then(|| {
        marking(
            start,
            first,
            "a Markdown code fence was saved with the file",
        )
    })
}

/// `offset` is where the parser stopped, which may be a line after the cause.
pub fn in_yaml(text: &str, offset: usize) -> Option<SyntaxError> {
    let read = lines(text)
        .take_while(|(start, _)| *start <= offset)
        .filter(|(_, line)| !line.trim().is_empty());
    let last_two = read.fold([None, None], |[last, _], line| [Some(line), last]);
    last_two.into_iter().flatten().find_map(|(start, line)| {
        let content = line.trim_start_matches([' ', '-']);
        let after_key = content
            .split_once(':')
            .filter(|(key, _)| !key.contains(' '))
            .map(|(_, value)| value);
        let at = |rest: &str| start + line.len() - rest.len();
        if let Some(rest) = [Some(content), after_key]
            .into_iter()
            .flatten()
            .find(|it| it.starts_with(NO_BREAK_SPACE))
        {
            return Some(SyntaxError::at(
                text,
                at(rest),
                "this is a no-break space, and YAML needs a plain one",
            ));
        }
        let is_tabbed = content.starts_with('\t') && !content.trim_start().starts_with('#');
        is_tabbed.then(|| {
            marking(
                at(content),
                "\t",
                "a tab indents this line, and YAML needs spaces",
            )
        })
    })
}

pub fn in_json(text: &str, offset: usize) -> Option<SyntaxError> {
    let (before, rest) = text.split_at_checked(offset)?;
    if rest.starts_with("//") || rest.starts_with("/*") {
        return Some(marking(offset, "//", "JSON allows no comments"));
    }
    let before_comma = before
        .trim_end()
        .strip_suffix(',')
        .filter(|_| rest.starts_with(['}', ']']))?;
    Some(marking(
        before_comma.len(),
        ",",
        "JSON allows no comma after the last entry",
    ))
}
