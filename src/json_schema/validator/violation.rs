//! Why a schema rejects a value.

use crate::json_schema::keywords::count;
use crate::syntax::tree::Node;

pub struct Violation<'a> {
    /// The keys from the offending value up to the root.
    pub path: Vec<String>,
    /// What should have been there, such as "at most 3 items".
    pub expected: String,
    pub keyword: Node<'a>,
}

pub(super) type Checked<'a> = Result<(), Violation<'a>>;

impl<'a> Violation<'a> {
    pub(super) fn new(keyword: Node<'a>, expected: impl Into<String>) -> Self {
        Violation {
            path: Vec::new(),
            expected: expected.into(),
            keyword,
        }
    }
}

/// Turns the result for a property or an item into the result for the value that holds it.
pub(super) fn within<'a>(key: impl ToString, checked: Checked<'a>) -> Checked<'a> {
    checked.map_err(|mut violation| {
        violation.path.push(key.to_string());
        violation
    })
}

/// Checks a size against a pair of keywords such as `minItems` and `maxItems`.
pub(super) fn check_size<'a>(
    schema: Node<'a>,
    size: usize,
    [min_key, max_key]: [&str; 2],
    [one, several]: [&str; 2],
) -> Checked<'a> {
    let (key, relation) = if count(schema, min_key).is_some_and(|min| (size as u64) < min) {
        (min_key, "at least")
    } else if count(schema, max_key).is_some_and(|max| size as u64 > max) {
        (max_key, "at most")
    } else {
        return Ok(());
    };
    let bound = schema.get(key).unwrap_or(schema);
    let noun = if bound.text() == "1" { one } else { several };
    let expected = format!("{relation} {} {noun}", bound.text());
    Err(Violation::new(bound, expected))
}
