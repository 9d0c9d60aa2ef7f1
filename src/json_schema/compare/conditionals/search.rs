//! Looks for a value of the sender that a constraint of the receiver rejects.
//!
//! Such a value often needs two things at once: a *trigger* that makes the constraint apply, such
//! as `{kind: film}`, and something that fails it, such as `{days: 15}`. So values of both kinds
//! are made, and each of one kind is merged with each of the other.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::constraint::Constraint;
use super::probes::probes;
use crate::json_schema::compare::implications::{Implication, Trigger, implications};
use crate::json_schema::compare::matchup::Matchup;
use crate::json_schema::compare::objects;
use crate::json_schema::compare::presence::Solution;
use crate::json_schema::compare::recipe::Recipe;
use crate::json_schema::compare::sample::Sampler;
use crate::json_schema::keywords::Types;
use crate::syntax::tree::Node;

const MAX_PROPERTIES_TRIED: usize = 16;
const MAX_IMPLICATIONS_TRIED: usize = 16;
const MAX_TRIGGERS: usize = 48;
const MAX_REPEATED_ITEMS: usize = 7;
/// How deep to look for the gaps from which values are made.
const LEVELS: usize = 3;

struct Candidates {
    triggers: Vec<Value>,
    values: Vec<Value>,
}

pub(super) fn counterexample(constraint: &Constraint) -> Option<Value> {
    let matchup = constraint.matchup;
    let mut candidates = Candidates {
        triggers: Vec::new(),
        values: plain_values(matchup, &constraint.sending),
    };
    match constraint.keyword.key() {
        "not" => candidates.add_triggers(constraint, Trigger::Fits(constraint.keyword)),
        "contains" => candidates.add_arrays(constraint),
        "propertyNames" => candidates.add_names(constraint),
        _ => {
            for wanted in implications(constraint.keyword)
                .iter()
                .take(MAX_IMPLICATIONS_TRIED)
            {
                candidates.add_triggers(constraint, wanted.trigger);
                candidates.add_failures(constraint, wanted);
            }
        }
    }
    let Candidates { triggers, values } = candidates;
    let failing = combinations(&triggers, &values)
        .filter(|value| is_fair(matchup, value) && constraint.rejects(value));
    matchup.comparer.counterexample(matchup.pair, failing)
}

/// The smallest values of the sender, and one with each of its properties.
pub(super) fn plain_values<'a>(matchup: &Matchup<'_, 'a>, sampler: &Sampler<'_, 'a>) -> Vec<Value> {
    let sender = matchup.sender;
    let mut values = sampler.make(sender, &Recipe::OfTypes(Types::ALL));
    let conditional = sender.conditional_properties.iter().map(|it| it.key());
    for name in sender
        .property_names()
        .chain(conditional)
        .take(MAX_PROPERTIES_TRIED)
    {
        values.extend(sampler.make(sender, &Recipe::with_property(name)));
    }
    values
}

/// The values of both lists, and then each two merged, without repeats.
pub(super) fn combinations<'v>(
    triggers: &'v [Value],
    values: &'v [Value],
) -> impl Iterator<Item = Value> {
    let merges = triggers.iter().take(MAX_TRIGGERS).flat_map(move |trigger| {
        let both_ways = move |value| [merged(value, trigger), merged(trigger, value)];
        values.iter().flat_map(both_ways)
    });
    let mut seen = FxHashSet::default();
    let all = triggers.iter().chain(values).cloned().chain(merges);
    all.filter(move |value| seen.insert(value.clone()))
}

/// A peer does not send a property that only the other side declares.
pub(super) fn is_fair(matchup: &Matchup, value: &Value) -> bool {
    let mut names = value
        .as_object()
        .into_iter()
        .flat_map(|members| members.keys());
    names.all(|name| matchup.sender.knows(name) || !matchup.receiver.may_declare(name))
}

impl Candidates {
    fn add_triggers<'a>(&mut self, constraint: &Constraint<'_, 'a>, trigger: Trigger<'a>) {
        match trigger {
            Trigger::Has(name) => {
                let recipe = Recipe::with_property(name);
                self.triggers
                    .extend(constraint.sending.make(constraint.matchup.sender, &recipe));
            }
            Trigger::Fits(schema) => {
                self.triggers
                    .extend(constraint.receiving.values(&[schema], 4));
                self.triggers.extend(constraint.receiving.filled(&[schema]));
                // Values for which the condition has changed, either way.
                for &promise in constraint.promises.iter().take(MAX_IMPLICATIONS_TRIED) {
                    self.triggers
                        .extend(outside(constraint, &[schema], &[promise]));
                    self.triggers
                        .extend(outside(constraint, &[promise], &[schema]));
                }
                self.values
                    .extend(outside(constraint, &constraint.sender_with([]), &[schema]));
            }
        }
        self.triggers
            .splice(0..0, probes(constraint, &[trigger]).unwrap_or_default());
    }

    /// Values that fail an outcome, with and without what the sender's own outcomes promise.
    fn add_failures<'a>(&mut self, constraint: &Constraint<'_, 'a>, wanted: &Implication<'a>) {
        let matchup = constraint.matchup;
        let promised = matchup.sender.implications().take(MAX_IMPLICATIONS_TRIED);
        let promised: Vec<Node> = promised.flat_map(|it| it.outcomes()).collect();
        for outcome in wanted.outcomes() {
            for &known in &promised {
                self.values.extend(outside(
                    constraint,
                    &constraint.sender_with([known]),
                    &[outcome],
                ));
            }
            self.values
                .extend(outside(constraint, &constraint.sender_with([]), &[outcome]));
        }
        let resolver = matchup.comparer.receiving_side(matchup.pair);
        if let Some(formula) = wanted.implied_formula(resolver)
            && let Solution::Found(names) =
                objects::properties_failing(matchup, &objects::promises(matchup), formula)
        {
            let recipe = Recipe::Properties(names.into_iter().map(str::to_owned).collect());
            self.values
                .extend(constraint.sending.make(matchup.sender, &recipe));
        }
    }

    fn add_arrays(&mut self, constraint: &Constraint) {
        let mut schemas = constraint.matchup.sender.item_schemas(0);
        schemas.extend(&constraint.promises);
        let mut items = outside(constraint, &schemas, &[constraint.keyword]);
        items.extend(constraint.sending.values(&schemas, 2));
        items.extend(constraint.receiving.values(&[constraint.keyword], 1));
        for item in items {
            for copies in 1..=MAX_REPEATED_ITEMS {
                self.values.push(Value::Array(vec![item.clone(); copies]));
            }
        }
    }

    fn add_names(&mut self, constraint: &Constraint) {
        let names = outside(constraint, &constraint.promises, &[constraint.keyword]);
        for name in names.iter().filter_map(Value::as_str) {
            let recipe = Recipe::with_property(name);
            self.values
                .extend(constraint.sending.make(constraint.matchup.sender, &recipe));
        }
    }
}

/// Values of `inner` that may not fit `outer`.
fn outside<'a>(
    constraint: &Constraint<'_, 'a>,
    inner: &[Node<'a>],
    outer: &[Node<'a>],
) -> Vec<Value> {
    let Matchup { comparer, pair, .. } = *constraint.matchup;
    comparer.candidates(inner, outer, pair.channel, LEVELS)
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
