//! Spec text in Markdown, where it must not become markup, HTML or a link.

use super::plain::plain;
use crate::diagnostic::abbreviate;

/// One line in which Markdown and HTML mean nothing. Names in backticks stay code.
pub fn text(words: &str) -> String {
    let line = plain(&abbreviate(words, 2000));
    // A bar ends a table's cell even inside code.
    let has_sound_code =
        line.matches('`').count().is_multiple_of(2) && !line.contains("``") && !line.contains('|');
    if !has_sound_code {
        return prose(&line);
    }
    let mut out = String::new();
    for (position, part) in line.split('`').enumerate() {
        let is_code = position % 2 == 1;
        out += &if is_code {
            format!("`{part}`")
        } else {
            prose(part)
        };
    }
    out
}

pub(super) fn code(name: &str) -> String {
    if name.is_empty() {
        return String::new();
    }
    text(&format!("`{name}`"))
}

/// A fenced block of these lines, each after `indent`.
pub fn code_block(lines: &[String], language: &str, indent: &str) -> String {
    let lines: Vec<String> = lines
        .iter()
        .map(|line| plain(&abbreviate(line, 2000)))
        .collect();
    let runs = lines
        .iter()
        .flat_map(|line| line.split(|character| character != '`'));
    let fence = "`".repeat(runs.map(str::len).max().unwrap_or(0).max(2) + 1);
    let body = lines.join(&format!("\n{indent}"));
    format!("{indent}{fence}{language}\n{indent}{body}\n{indent}{fence}\n")
}

/// GitHub looks for addresses and mentions after it has resolved the escapes, so a word that may be
/// one is set as code.
fn prose(text: &str) -> String {
    let mut words = Vec::new();
    for word in text.split(' ') {
        if word.contains('@') || word.contains("://") || word.to_lowercase().contains("www.") {
            // The spaces keep it apart from code that stands right beside it.
            words.push(format!(
                " `{}` ",
                word.replace('`', "'").replace('|', "\\|")
            ));
        } else {
            words.push(escaped(word));
        }
    }
    words.join(" ")
}

fn escaped(word: &str) -> String {
    let mut out = String::new();
    for character in word.chars() {
        match character {
            '<' => out += "&lt;",
            '&' => out += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '>' | '#' | '|' | '!' | '~' | '$' | ':' => {
                out.extend(['\\', character]);
            }
            _ => out.push(character),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn addresses_do_not_become_links() {
        assert_eq!(
            text("see WWW.a.example, b@a.example, http://a.example or `www.a.example`"),
            "see  `WWW.a.example,`   `b@a.example,`   `http://a.example`  or `www.a.example`"
        );
    }
}
