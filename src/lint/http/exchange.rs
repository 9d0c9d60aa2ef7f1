//! A request with its responses, reduced to what the rules on HTTP look at.

use crate::diagnostic::Span;
use crate::lint::Located;

pub const FORM: &str = "application/x-www-form-urlencoded";

pub struct Exchange<'a> {
    /// "POST /orders".
    pub name: String,
    /// Empty for a response whose request is not shown.
    pub method: &'a str,
    pub path: &'a str,
    pub span: Span,
    /// The names of the path and query parameters.
    pub url_names: Vec<Located<'a>>,
    pub request: Vec<Representation>,
    pub replies: Vec<Reply>,
    /// An operation lists all that can happen; an example shows one case.
    pub is_exhaustive: bool,
}

pub struct Reply {
    pub status: String,
    pub span: Span,
    pub has_location: bool,
    pub body: Vec<Representation>,
}

/// A body in one media type.
pub struct Representation {
    /// In lower case and without parameters; empty if an example does not say.
    pub media_type: String,
    pub span: Span,
    pub is_nested: bool,
    pub lacks_root_part: bool,
    pub lacks_example: bool,
}

pub fn is_fault(status: &str) -> bool {
    status.starts_with(['4', '5']) || status == "default"
}

/// `xml` or `json`.
pub fn family(media_type: &str) -> Option<&'static str> {
    let (_, last) = media_type.rsplit_once(['/', '+'])?;
    ["xml", "json"].into_iter().find(|name| *name == last)
}

/// Whether a part of a multipart message can carry the representation of a resource.
pub fn is_root_part(name: &str, media_type: &str) -> bool {
    name.to_lowercase().starts_with("root") || family(media_type).is_some() || media_type == FORM
}
