//! The names of media types.

/// `text/csv` for `text/csv;header=present`.
pub(super) fn without_parameters(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or(media_type).trim()
}

/// `image/*` covers `image/png`.
pub(super) fn covers(range: &str, media_type: &str) -> bool {
    match range.strip_suffix('*') {
        Some("*/") => true,
        Some(start) => media_type.starts_with(start),
        None => range == media_type,
    }
}

pub(super) fn is_json(media_type: &str) -> bool {
    let name = without_parameters(media_type);
    name.ends_with("/json") || name.ends_with("+json")
}

pub(super) fn is_form(media_type: &str) -> bool {
    matches!(
        without_parameters(media_type),
        "application/x-www-form-urlencoded" | "multipart/form-data"
    )
}

/// Whether a number and a string of its digits are the same bytes.
pub(super) fn is_text(media_type: &str) -> bool {
    is_form(media_type) || without_parameters(media_type) == "text/plain"
}
