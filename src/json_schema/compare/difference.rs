//! A change to one schema, in words, before it is known where to report it.

use crate::diagnostic::Rule;
use crate::syntax::tree::Node;

/// Stands in a message for the name of the schema, which depends on where it is reported.
pub(super) const SCHEMA: &str = "\0";

/// What a gap means once it is known which side is the old one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shift {
    /// The old schema has something that the new one lacks.
    Narrowed,
    /// The new schema has something that the old one lacks.
    Widened,
}

impl Shift {
    pub fn verb(self) -> &'static str {
        match self {
            Shift::Narrowed => "lost",
            Shift::Widened => "gained",
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Difference<'a> {
    /// `None` for a compatible change.
    pub rule: Option<Rule>,
    /// The node of the head that changed, if the head has a schema here at all.
    pub place: Option<Node<'a>>,
    /// The node of the base that changed or went.
    pub was: Option<Node<'a>>,
    /// The property or keyword that changed. It is the end of the finding's subject.
    pub aspect: String,
    /// Holds [`SCHEMA`].
    pub message: String,
    pub help: Option<String>,
}
