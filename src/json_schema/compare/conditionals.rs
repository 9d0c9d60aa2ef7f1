//! Keywords that apply a schema in a roundabout way, such as `not`, `if` and `contains`.
//!
//! Each such keyword of the receiver is a *constraint*. It is harmless if an inclusion proves that
//! the sender keeps to it: `not: A` holds for a sender with `not: B` if `A` is within `B`. It is
//! harmful if a counterexample is found. Otherwise it is left undecided.

use serde_json::Value;

use super::comparer::Comparer;
use super::gap::{Cause, Keywords, Pair};
use super::matchup::Matchup;
use super::recipe::Recipe;
use super::sample::Sampler;
use super::variant::Variant;
use crate::json_schema::keywords::{self, Types};
use crate::syntax::tree::Node;

/// Each keyword that makes a constraint, followed by those that only work with it.
const FAMILIES: [Keywords; 6] = [
    &["not"],
    &["if", "then", "else"],
    &["contains", "minContains", "maxContains"],
    &["propertyNames"],
    &["dependentSchemas"],
    &["$dynamicRef"],
];
const MAX_PROPERTIES_TRIED: usize = 16;
const MAX_REPEATED_ITEMS: usize = 7;
/// How deep to look for the gaps from which counterexamples are made.
const LEVELS: usize = 2;

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        comparer,
        pair,
        sender,
        receiver,
        ..
    } = *matchup;
    for family in FAMILIES {
        for keyword in receiver.keywords(family[0]) {
            if receiver.conditions.contains(&keyword) {
                continue;
            }
            let constraint = Constraint {
                comparer,
                pair,
                sender,
                keyword,
                promises: sender.keywords(family[0]).collect(),
            };
            if constraint.is_kept() {
                continue;
            }
            match comparer.counterexample(pair, constraint.candidates()) {
                Some(value) => matchup.gap(Cause::Stricter(family), [Recipe::Value(value)]),
                None => matchup.gap(Cause::Undecided(family), []),
            }
        }
    }
}

struct Constraint<'c, 'a> {
    comparer: &'c Comparer<'c, 'a>,
    pair: &'c Pair<'a>,
    sender: &'c Variant<'a>,
    /// The receiver's keyword.
    keyword: Node<'a>,
    /// The same keyword wherever the sender has it.
    promises: Vec<Node<'a>>,
}

/// Another keyword of the same schema.
fn beside<'a>(keyword: Node<'a>, key: &str) -> Option<Node<'a>> {
    keyword.parent()?.get(key)
}

fn count_beside(keyword: Node, key: &str) -> Option<u64> {
    keywords::count(keyword.parent()?, key)
}

/// Proofs.
impl<'a> Constraint<'_, 'a> {
    fn is_kept(&self) -> bool {
        if self.is_kept_by_each_value() {
            return true;
        }
        match self.keyword.key() {
            "not" => self.keeps_not(),
            "if" => self.keeps_if(),
            "contains" => !self.sends(Types::ARRAY) || self.keeps_contains(),
            "propertyNames" => !self.sends(Types::OBJECT) || self.keeps_property_names(),
            "dependentSchemas" => !self.sends(Types::OBJECT) || self.keeps_dependent_schemas(),
            _ => self.promises().any(|it| it.text() == self.keyword.text()),
        }
    }

    fn promises(&self) -> impl Iterator<Item = Node<'a>> {
        self.promises.iter().copied()
    }

    fn sends(&self, types: Types) -> bool {
        self.sender.intended_types().meets(types)
    }

    fn is_within(&self, inner: &[Node<'a>], outer: &[Node<'a>]) -> bool {
        outer.is_empty() || self.comparer.is_within(inner, outer, self.pair.channel)
    }

    /// The sender's schemas and some more.
    fn sender_with(&self, more: impl IntoIterator<Item = Node<'a>>) -> Vec<Node<'a>> {
        self.sender.parts.iter().copied().chain(more).collect()
    }

    fn is_kept_by_each_value(&self) -> bool {
        let Some(values) = self.sender.enumeration() else {
            return false;
        };
        let validator = self.comparer.receiver_sampler(self.pair);
        let schema = self.keyword.parent();
        let is_accepted = |value| validator.accepts(schema.as_slice(), value) == Some(true);
        values.iter().all(is_accepted)
    }

    fn keeps_not(&self) -> bool {
        if let Some(excluded) = self.keyword.get("type")
            && !self.sends(Types::declared(excluded))
        {
            return true;
        }
        self.promises()
            .any(|promise| self.is_within(&[self.keyword], &[promise]))
    }

    fn keeps_if(&self) -> bool {
        for promise in self.promises() {
            if !self.comparer.is_same(promise, self.keyword) {
                continue;
            }
            let when_true = beside(promise, "then").into_iter().chain([promise]);
            let when_false = beside(promise, "else").into_iter();
            if self.keeps_outcome("then", when_true.collect())
                && self.keeps_outcome("else", when_false.collect())
            {
                return true;
            }
        }
        self.keeps_outcome("then", Vec::new()) && self.keeps_outcome("else", Vec::new())
    }

    /// Whether the receiver's `then` or `else` holds for the values that also fit `known`.
    fn keeps_outcome(&self, outcome: &str, known: Vec<Node<'a>>) -> bool {
        let wanted = beside(self.keyword, outcome);
        if self.is_within(&known, wanted.as_slice()) && !known.is_empty() {
            return true;
        }
        self.is_within(&self.sender_with(known), wanted.as_slice())
    }

    fn keeps_contains(&self) -> bool {
        let fewest = |contains| count_beside(contains, "minContains").unwrap_or(1);
        let most = |contains| count_beside(contains, "maxContains").unwrap_or(u64::MAX);
        let wanted = self.keyword;
        let has_enough =
            |promise| fewest(promise) >= fewest(wanted) && self.is_within(&[promise], &[wanted]);
        let has_few_enough =
            |promise| most(promise) <= most(wanted) && self.is_within(&[wanted], &[promise]);
        self.promises().any(|promise| {
            has_enough(promise) && (most(wanted) == u64::MAX || has_few_enough(promise))
        })
    }

    fn keeps_property_names(&self) -> bool {
        self.promises()
            .any(|promise| self.is_within(&[promise], &[self.keyword]))
    }

    fn keeps_dependent_schemas(&self) -> bool {
        self.keyword.children().all(|wanted| {
            let promised = self.promised_with(wanted.key());
            promised.iter().any(|&it| self.comparer.is_same(it, wanted))
                || self.is_within(&self.sender_with(promised), &[wanted])
        })
    }

    /// The sender's dependent schemas for one property.
    fn promised_with(&self, name: &str) -> Vec<Node<'a>> {
        self.promises().filter_map(|it| it.get(name)).collect()
    }
}

/// Counterexamples.
impl<'a> Constraint<'_, 'a> {
    /// Values that are likely to fit the sender and to fail the constraint.
    ///
    /// Such a value often needs two things at once: a *trigger* that makes the constraint apply,
    /// and something that fails it. So each trigger is merged with each other value.
    fn candidates(&self) -> Vec<Value> {
        let sampler = self.comparer.sender_sampler(self.pair);
        let mut values = sampler.make(self.sender, &Recipe::OfTypes(Types::ALL));
        for name in self.sender.property_names().take(MAX_PROPERTIES_TRIED) {
            values.extend(sampler.make(self.sender, &Recipe::with_property(name)));
        }
        let triggers = self.triggers(&sampler);
        values.extend(self.failing_values(&sampler));

        let mut merges = Vec::new();
        for trigger in &triggers {
            for value in &values {
                merges.push(merged(value, trigger));
                merges.push(merged(trigger, value));
            }
        }
        [triggers, values, merges].concat()
    }

    fn triggers(&self, sampler: &Sampler<'_, 'a>) -> Vec<Value> {
        let receiving = self.comparer.receiver_sampler(self.pair);
        let schema = &[self.keyword];
        match self.keyword.key() {
            "not" => [
                receiving.values(schema, 4),
                receiving.filled(schema),
                self.outside(schema, &self.promises),
            ]
            .concat(),
            "if" => [receiving.values(schema, 2), receiving.filled(schema)].concat(),
            "dependentSchemas" => {
                let entries = self.keyword.children().take(MAX_PROPERTIES_TRIED);
                let recipes = entries.map(|entry| Recipe::with_property(entry.key()));
                let recipes: Vec<Recipe> = recipes.collect();
                sampler.make_each(self.sender, &recipes).collect()
            }
            _ => Vec::new(),
        }
    }

    fn failing_values(&self, sampler: &Sampler<'_, 'a>) -> Vec<Value> {
        let mut values = Vec::new();
        match self.keyword.key() {
            "if" => {
                for outcome in ["then", "else"] {
                    let promised = self.promises().filter_map(|it| beside(it, outcome));
                    let wanted = beside(self.keyword, outcome);
                    values.extend(self.outside(&self.sender_with(promised), wanted.as_slice()));
                }
            }
            "contains" => {
                let mut items = self.outside(&self.promises, &[self.keyword]);
                items.extend(sampler.values(&self.promises, 2));
                for item in items {
                    for copies in 1..=MAX_REPEATED_ITEMS {
                        values.push(Value::Array(vec![item.clone(); copies]));
                    }
                }
            }
            "propertyNames" => {
                let names = self.outside(&self.promises, &[self.keyword]);
                for name in names.iter().filter_map(Value::as_str) {
                    values.extend(sampler.make(self.sender, &Recipe::with_property(name)));
                }
            }
            "dependentSchemas" => {
                for wanted in self.keyword.children().take(MAX_PROPERTIES_TRIED) {
                    let promised = self.promised_with(wanted.key());
                    values.extend(self.outside(&self.sender_with(promised), &[wanted]));
                }
            }
            _ => {}
        }
        values
    }

    /// Values of `inner` that may not fit `outer`.
    fn outside(&self, inner: &[Node<'a>], outer: &[Node<'a>]) -> Vec<Value> {
        self.comparer
            .candidates(inner, outer, self.pair.channel, LEVELS)
    }
}

/// An object with the properties of both, the second winning.
fn merged(first: &Value, second: &Value) -> Value {
    let (Value::Object(first), Value::Object(members)) = (first, second) else {
        return second.clone();
    };
    let mut merged = first.clone();
    merged.extend(members.clone());
    Value::Object(merged)
}
