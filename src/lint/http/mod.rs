//! Rules on the use of HTTP. Operations and examples in prose are both turned into an [`Exchange`] first.

mod operations;
mod prose;
mod rules;
mod sensitive;

pub(super) use operations::check_operations;
pub(super) use prose::check_prose;

use super::Located;
use crate::diagnostic::Span;

struct Exchange<'a> {
    /// "POST /orders".
    name: String,
    /// Empty for a response whose request is not shown.
    method: &'a str,
    path: &'a str,
    span: Span,
    /// The names of the path and query parameters.
    url_names: Vec<Located<'a>>,
    request: Vec<Representation>,
    replies: Vec<Reply>,
    /// An operation lists all that can happen; an example shows one case.
    is_exhaustive: bool,
}

struct Reply {
    status: String,
    span: Span,
    has_location: bool,
    body: Vec<Representation>,
}

/// A body in one media type.
struct Representation {
    /// In lower case and without parameters; empty if an example does not say.
    media_type: String,
    span: Span,
    is_nested: bool,
    lacks_root_part: bool,
    lacks_example: bool,
}

/// `xml` or `json`.
fn family(media_type: &str) -> Option<&'static str> {
    ["xml", "json"].into_iter().find(|name| {
        media_type
            .strip_suffix(name)
            .is_some_and(|rest| rest.ends_with(['/', '+']))
    })
}

/// Whether a part of a multipart message can carry the representation of a resource.
fn is_root_part(name: &str, media_type: &str) -> bool {
    name.to_lowercase().starts_with("root")
        || family(media_type).is_some()
        || media_type == rules::FORM
}
