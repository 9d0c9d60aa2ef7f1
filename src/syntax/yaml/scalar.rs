//! What kind of value a scalar without quotes is.

use crate::syntax::tree::Kind;

/// The core schema of YAML 1.2: `yes`, `on` and dates are strings.
pub(super) fn plain_kind(text: &str) -> Kind {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Kind::Null,
        "true" | "True" | "TRUE" | "false" | "False" | "FALSE" => Kind::Bool,
        _ if is_number(text) => Kind::Number,
        _ => Kind::String,
    }
}

fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return false;
    }
    if let Some(digits) = text.strip_prefix("0x") {
        are_digits(digits, 16)
    } else if let Some(digits) = text.strip_prefix("0o") {
        are_digits(digits, 8)
    } else {
        text.parse::<f64>().is_ok()
    }
}

fn are_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|digit| digit.is_digit(radix))
}
