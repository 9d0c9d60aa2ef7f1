//! JSON with spans. `serde_json` decides what is well-formed; this only notes where each token
//! lies.

use std::borrow::Cow;

use super::tree::{Kind, Tree};
use super::tree_builder::TreeBuilder;
use super::{SyntaxError, offset_of_line};

pub fn parse(text: &str) -> Result<Tree, SyntaxError> {
    check_form(text)?;
    let mut builder = TreeBuilder::for_text(text);
    let bytes = text.as_bytes();
    let mut start = 0;
    while let Some(&byte) = bytes.get(start) {
        let mut end = start + 1;
        match byte {
            b'{' => builder.open(Kind::Map, start..end)?,
            b'[' => builder.open(Kind::List, start..end)?,
            b'}' | b']' => _ = builder.close(Some(end)),
            b',' | b':' | b' ' | b'\t' | b'\r' | b'\n' => {}
            b'"' => {
                end = string_end(bytes, start);
                let value = unquote(&text[start..end])
                    .ok_or_else(|| SyntaxError::at(text, start, "invalid Unicode escape"))?;
                if builder.expects_key() {
                    builder.key(&value, start..end);
                } else {
                    builder.scalar(Kind::String, &value, start..end);
                }
            }
            _ => {
                while end < bytes.len() && !b",]} \t\r\n".contains(&bytes[end]) {
                    end += 1;
                }
                let kind = match byte {
                    b'n' => Kind::Null,
                    b't' | b'f' => Kind::Bool,
                    _ => Kind::Number,
                };
                builder.scalar(kind, &text[start..end], start..end);
            }
        }
        start = end;
    }
    builder.finish()
}

fn check_form(text: &str) -> Result<(), SyntaxError> {
    let Err(error) = serde_json::from_str::<serde::de::IgnoredAny>(text) else {
        return Ok(());
    };
    let offset = offset_of_line(text, error.line()) + error.column().saturating_sub(1);
    let with_place = error.to_string();
    let message = with_place.split(" at line ").next().unwrap_or_default();
    Err(SyntaxError::at(text, offset, message))
}

/// The offset after the string whose opening quote is at `start`.
pub fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while at < bytes.len()
        && let Some(found) = memchr::memchr2(b'"', b'\\', &bytes[at..])
    {
        if bytes[at + found] == b'"' {
            return at + found + 1;
        }
        at += found + 2;
    }
    bytes.len()
}

fn unquote(quoted: &str) -> Option<Cow<'_, str>> {
    if quoted.contains('\\') {
        serde_json::from_str(quoted).ok().map(Cow::Owned)
    } else {
        Some(Cow::Borrowed(&quoted[1..quoted.len() - 1]))
    }
}
