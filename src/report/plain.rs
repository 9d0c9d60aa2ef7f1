//! Spec text made harmless: whatever a file holds, it stays text in a terminal or a CI log.

/// One line that neither a terminal nor a CI log takes for a command.
pub fn plain(text: &str) -> String {
    let is_harmless = |byte: u8| (b' '..=b'~').contains(&byte) && byte != b'[';
    if text.bytes().fold(true, |all, byte| all & is_harmless(byte)) {
        return text.to_owned();
    }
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

/// A line that starts with `::` is a command to GitHub.
pub(super) fn shown_path(path: &str) -> String {
    if path.trim_start().starts_with(':') {
        plain(&format!("./{path}"))
    } else {
        plain(path)
    }
}

/// A character that a terminal acts on, or that reorders the text around it.
pub(super) fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}
