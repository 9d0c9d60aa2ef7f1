//! One constraint of the receiver, beside what the sender has of its kind.

use serde_json::Value;

use crate::diagnostic::abbreviate;
use crate::json_schema::compare::gap::{Gap, Keywords};
use crate::json_schema::compare::implications::{Implication, Trigger, implications};
use crate::json_schema::compare::matchup::Matchup;
use crate::json_schema::compare::sample::Sampler;
use crate::json_schema::{Violation, keywords};
use crate::syntax::tree::Node;

pub(super) struct Constraint<'c, 'a> {
    pub matchup: &'c Matchup<'c, 'a>,
    /// The receiver's keyword.
    pub keyword: Node<'a>,
    /// The same keyword wherever the sender has it.
    pub promises: Vec<Node<'a>>,
    pub sending: Sampler<'c, 'a>,
    pub receiving: Sampler<'c, 'a>,
}

pub(super) fn fewest_contained(contains: Node) -> u64 {
    let stated = contains
        .parent()
        .and_then(|it| keywords::count(it, "minContains"));
    stated.unwrap_or(1)
}

pub(super) fn most_contained(contains: Node) -> u64 {
    let stated = contains
        .parent()
        .and_then(|it| keywords::count(it, "maxContains"));
    stated.unwrap_or(u64::MAX)
}

impl<'c, 'a> Constraint<'c, 'a> {
    pub fn new(matchup: &'c Matchup<'c, 'a>, keyword: Node<'a>) -> Self {
        Constraint {
            matchup,
            keyword,
            promises: matchup.sender.keywords(keyword.key()).collect(),
            sending: matchup.comparer.sender_sampler(matchup.pair),
            receiving: matchup.comparer.receiver_sampler(matchup.pair),
        }
    }

    /// The keyword, followed by those that only work with it.
    pub fn family(&self) -> Keywords {
        match self.keyword.key() {
            "not" => &["not"],
            "if" => &["if", "then", "else"],
            "contains" => &["contains", "minContains", "maxContains"],
            "propertyNames" => &["propertyNames"],
            "dependencies" => &["dependencies"],
            _ => &["dependentSchemas"],
        }
    }

    pub fn is_promised_alike(&self) -> bool {
        let comparer = self.matchup.comparer;
        if self.keyword.key().starts_with("depend") {
            // The keys are the names of properties, so even `title` counts.
            return self.keyword.children().all(|wanted| {
                let mut promised = self.promises.iter().filter_map(|it| it.get(wanted.key()));
                promised.any(|promise| comparer.is_same(promise, wanted))
            });
        }
        let beside = |keyword: Node<'a>, key| keyword.parent()?.get(key);
        self.promises.iter().any(|&promise| {
            self.family().iter().all(|key| {
                match (beside(promise, key), beside(self.keyword, key)) {
                    (Some(sent), Some(received)) => comparer.is_same(sent, received),
                    (sent, received) => sent.is_none() && received.is_none(),
                }
            })
        })
    }

    pub fn is_within(&self, inner: &[Node<'a>], outer: &[Node<'a>]) -> bool {
        let Matchup { comparer, pair, .. } = *self.matchup;
        comparer.is_within(inner, outer, pair.channel, &Gap::rejects)
    }

    /// The sender's schemas and some more.
    pub fn sender_with(&self, more: impl IntoIterator<Item = Node<'a>>) -> Vec<Node<'a>> {
        let parts = self.matchup.sender.parts.iter().copied();
        parts.chain(more).collect()
    }

    /// What a `then`, an `else` or a dependent schema wants in place of the value.
    pub fn expectation(&self, value: &Value) -> Option<String> {
        implications(self.keyword).iter().find_map(|implication| {
            let outcome = outcome_for(&self.receiving, implication, value)?;
            self.receiving.violation(outcome, value).map(describe)
        })
    }

    /// Whether it is this very constraint that rejects the value, whatever else does.
    pub fn rejects(&self, value: &Value) -> bool {
        let fits = |schema, value: &Value| self.receiving.accepts(&[schema], value);
        match (self.keyword.key(), value) {
            ("not", _) => fits(self.keyword, value) == Some(true),
            ("contains", Value::Array(items)) => {
                let contained = items
                    .iter()
                    .filter(|it| fits(self.keyword, it) == Some(true));
                let allowed = fewest_contained(self.keyword)..=most_contained(self.keyword);
                !allowed.contains(&(contained.count() as u64))
            }
            ("propertyNames", Value::Object(members)) => {
                let mut names = members.keys().cloned().map(Value::String);
                names.any(|name| fits(self.keyword, &name) == Some(false))
            }
            _ => implications(self.keyword).iter().any(|implication| {
                let outcome = outcome_for(&self.receiving, implication, value);
                outcome.is_some_and(|outcome| fits(outcome, value) == Some(false))
            }),
        }
    }
}

/// "at most 2 characters in `note`", or "no property `note`".
pub(super) fn describe(mut violation: Violation) -> String {
    violation.path.reverse();
    let path = format!("`{}`", abbreviate(&violation.path.join("/"), 100));
    if violation.path.is_empty() || violation.expected.ends_with(&path) {
        violation.expected
    } else {
        format!("{} in {path}", violation.expected)
    }
}

/// `None` in case of doubt.
pub(super) fn is_triggered<'a>(
    validator: &Sampler<'_, 'a>,
    trigger: Trigger<'a>,
    value: &Value,
) -> Option<bool> {
    match trigger {
        Trigger::Fits(schema) => validator.accepts(&[schema], value),
        Trigger::Has(name) => Some(value.get(name).is_some()),
    }
}

fn outcome_for<'a>(
    validator: &Sampler<'_, 'a>,
    implication: &Implication<'a>,
    value: &Value,
) -> Option<Node<'a>> {
    if is_triggered(validator, implication.trigger, value)? {
        implication.then
    } else {
        implication.otherwise
    }
}
