//! A change to one schema, in words, before it is known where to report it.

use crate::diagnostic::Rule;
use crate::json_schema::compare::sides::Remark;
use crate::syntax::tree::Node;

/// Stands in a message for the name of the schema, which depends on where it is reported.
pub const SCHEMA: &str = "\0";

/// What a gap means once it is known which side is the old one.
#[derive(Clone, Copy, PartialEq)]
pub enum Shift {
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
pub struct Difference<'a> {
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
    /// Why it breaks nobody in spite of its rule.
    pub excuse: Option<&'static str>,
    pub former_names: Vec<FormerName<'a>>,
}

/// How an earlier release reported a difference, so that its waivers still match.
#[derive(Clone)]
pub struct FormerName<'a> {
    /// `None` for the rule that it has now.
    pub rule: Option<Rule>,
    pub place: Option<Node<'a>>,
    pub aspect: String,
}

impl Difference<'_> {
    /// Says that an earlier release had another rule for it, at the same place.
    pub fn was_reported_as(&mut self, rule: Rule) {
        self.former_names.push(FormerName {
            rule: Some(rule),
            place: self.place,
            aspect: self.aspect.clone(),
        });
    }
}

impl<'a> From<Remark<'a>> for Difference<'a> {
    fn from(remark: Remark<'a>) -> Self {
        Difference {
            rule: remark.rule,
            place: Some(remark.place),
            was: remark.was,
            aspect: remark.key.to_owned(),
            message: format!("{SCHEMA} {}", remark.words),
            ..Difference::default()
        }
    }
}
