//! An old variant beside a new one: finds the nodes at which they differ, and says how.

use serde_json::Value;

use super::difference::Shift::{self, Narrowed, Widened};
use super::difference::{Difference, FormerName, SCHEMA};
use crate::diagnostic::{Rule, abbreviate, list};
use crate::json_schema::compare::channel::Direction::{self, Request, Response};
use crate::json_schema::compare::sides::{Sides, is_named};
use crate::json_schema::compare::variant::Variant;
use crate::syntax::tree::Node;

const MAX_QUOTED_CHARACTERS: usize = 80;

pub(super) struct Revision<'r, 'a> {
    pub sides: &'r Sides<'r, 'a>,
    pub old: &'r Variant<'a>,
    pub new: &'r Variant<'a>,
    /// Of the gap at hand.
    pub shift: Shift,
    pub direction: Direction,
}

impl<'a> Revision<'_, 'a> {
    /// The rule for the gap: `narrowed` in a request, and `response-widened` in a response.
    pub fn rule(&self, narrowed: Rule) -> Option<Rule> {
        match (self.shift, self.direction) {
            (Narrowed, Request) => Some(narrowed),
            (Widened, Response) => Some(Rule::ResponseWidened),
            (Narrowed, Response) | (Widened, Request) => None,
        }
    }

    pub fn consequence(&self) -> &'static str {
        match (self.shift, self.direction) {
            (Narrowed, Request) => "accepts less",
            (Widened, Response) => "may hold more than clients expect",
            (Narrowed, Response) => "is narrower",
            (Widened, Request) => "is wider",
        }
    }

    /// Puts what belongs to the gap's sender and receiver in order, the old one first.
    pub fn old_and_new<T>(&self, sent: T, received: T) -> (T, T) {
        match self.shift {
            Narrowed => (sent, received),
            Widened => (received, sent),
        }
    }

    /// Where to report that an old node is gone: the new part that stands where its part stood.
    pub fn place_of_missing(&self, was: Node<'a>) -> Option<Node<'a>> {
        let mut ancestors = was.ancestors().skip(1);
        let mut old_part = ancestors.find(|outer| self.old.parts.contains(outer));
        while let Some(part) = old_part {
            let mut new_parts = self.new.parts.iter().copied();
            if let Some(kept) = new_parts.find(|&new| self.sides.earlier(new) == Some(part)) {
                return Some(kept);
            }
            // Where a whole part is gone, what changed is the schema that included it.
            old_part = self.old_includer(part);
        }
        self.renamed_branch(was).or(self.new.parts.first().copied())
    }

    fn old_includer(&self, part: Node<'a>) -> Option<Node<'a>> {
        let is_part = |member| self.sides.old.resolve(member) == Some(part);
        let parts = self.old.parts.iter().copied();
        let mut outer_parts = parts.take_while(|&outer| outer != part);
        outer_parts.find(|outer| outer.each("allOf").any(is_part))
    }

    /// The named type that took the place of the branch in which `was` stood.
    fn renamed_branch(&self, was: Node<'a>) -> Option<Node<'a>> {
        let old_branch = self.sides.old.resolve(*self.old.branches.last()?)?;
        let new_branch = self.sides.new.resolve(*self.new.branches.last()?)?;
        (old_branch.contains(was) && is_named(new_branch)).then_some(new_branch)
    }

    /// Describes how these keywords differ, as in "`Loan` accepts less: `maximum` is now 5". The
    /// first that differs gives the place and the aspect.
    pub fn keywords(&self, keys: &[&str], consequence: &str) -> Difference<'a> {
        let mut place = None;
        let mut was = None;
        let mut aspect = None;
        let mut edits = Vec::new();
        let mut former_names = Vec::new();
        for &key in keys {
            let before = only_in(self.old, self.new, key);
            let after = only_in(self.new, self.old, key);
            if let Some(edit) = describe_edit(key, before, after) {
                // The two ends of a range were once a finding each.
                if !edits.is_empty() {
                    former_names.push(FormerName {
                        rule: None,
                        place: after.or_else(|| self.place_of_missing(before?)),
                        aspect: key.to_owned(),
                    });
                }
                edits.push(edit);
                place = place.or(after);
                was = was.or(before);
                aspect = aspect.or(Some(key));
            }
        }
        let details = if edits.is_empty() {
            self.describe_hidden_edit(keys)
        } else {
            edits.join(", ")
        };
        Difference {
            place: place.or_else(|| self.place_without_new_keyword(keys, was)),
            was,
            aspect: aspect.unwrap_or(keys[0]).to_owned(),
            message: format!("{SCHEMA} {consequence}: {details}"),
            former_names,
            ..Difference::default()
        }
    }

    fn place_without_new_keyword(&self, keys: &[&str], was: Option<Node<'a>>) -> Option<Node<'a>> {
        was.and_then(|was| self.place_of_missing(was))
            .or_else(|| keys.iter().find_map(|key| self.new.keyword(key)))
            .or(self.new.parts.first().copied())
            .or(self.new.unresolved.first().copied())
    }

    /// For keywords that read as before, while something that they refer to, or work with, changed.
    fn describe_hidden_edit(&self, keys: &[&str]) -> String {
        let mut named = keys.to_vec();
        named.retain(|key| self.new.has(key));
        if named.is_empty() {
            named.push(keys[0]);
        }
        format!("the effect of {} differs", list(named))
    }
}

/// An occurrence of the keyword in `own` with a value that it has nowhere in `other`.
fn only_in<'a>(own: &Variant<'a>, other: &Variant<'a>, key: &str) -> Option<Node<'a>> {
    own.keywords(key).find(|keyword| {
        let mut others = other.keywords(key).peekable();
        if others.peek().is_none() {
            return true;
        }
        let value = keyword.to_json();
        others.all(|known| known.to_json() != value)
    })
}

fn describe_edit(key: &str, before: Option<Node>, after: Option<Node>) -> Option<String> {
    let edit = match (before, after) {
        (None, None) => return None,
        (Some(_), None) => "is gone".to_owned(),
        (None, Some(after)) => match quoted(after) {
            Some(after) => format!("is now {after}"),
            None => "is new".to_owned(),
        },
        (Some(before), Some(after)) => match quoted(before).zip(quoted(after)) {
            Some((before, after)) => format!("went from {before} to {after}"),
            None => "differs".to_owned(),
        },
    };
    Some(format!("`{key}` {edit}"))
}

/// `None` for a list or mapping, which is too long for a message.
fn quoted(keyword: Node) -> Option<String> {
    match keyword.to_json() {
        // Without quotes it would pass for the number or boolean that it spells.
        Value::String(text)
            if text
                .parse::<Value>()
                .is_ok_and(|it| it.is_number() || it.is_boolean()) =>
        {
            Some(format!(
                "`\"{}\"`",
                abbreviate(&text, MAX_QUOTED_CHARACTERS)
            ))
        }
        Value::String(text) => Some(format!("`{}`", abbreviate(&text, MAX_QUOTED_CHARACTERS))),
        Value::Object(_) | Value::Array(_) => None,
        scalar => Some(scalar.to_string()),
    }
}
