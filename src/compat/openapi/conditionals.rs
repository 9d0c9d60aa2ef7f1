//! Keywords that apply a schema in a roundabout way: `not`, `if`, `contains` and their kin, and the exclusiveness of `oneOf`.
//!
//! Each is proved harmless by an inclusion, or harmful by a counterexample, or else left undecided.

use std::rc::Rc;

use serde_json::Value;

use super::Direction;
use super::gap::{Inclusion, Kind, Match, Recipe, Step};
use super::inclusion::{Comparer, Key};
use super::shape::Variant;
use crate::json_schema::keywords::{self, Types};
use crate::syntax::tree::Node;

const FAMILIES: [&[&str]; 6] = [
    &["not"],
    &["if", "then", "else"],
    &["contains", "minContains", "maxContains"],
    &["propertyNames"],
    &["dependentSchemas"],
    &["$dynamicRef"],
];
const MAX_OVERLAP_TRIALS: usize = 24;

pub(super) fn compare<'a>(comparer: &Comparer<'_, 'a>, key: &Key<'a>, pair: &mut Match<'_, 'a>) {
    let (from, to) = (pair.from, pair.to);
    let judge = Judge {
        comparer,
        key,
        from,
        direction: key.2,
    };
    for family in FAMILIES {
        for demand in to
            .keywords(family[0])
            .filter(|demand| !to.conditions.contains(demand))
        {
            if judge.is_implied(demand) {
                continue;
            }
            match comparer.separating(key, judge.suspects(demand)) {
                Some(value) => pair.gap(Kind::Keywords(family), [Recipe::Value(value)]),
                None => pair.gap(Kind::Undecided(family), []),
            }
        }
    }
}

struct Judge<'j, 'm, 'a> {
    comparer: &'j Comparer<'m, 'a>,
    key: &'j Key<'a>,
    from: &'j Rc<Variant<'a>>,
    direction: Direction,
}

fn beside<'a>(keyword: Node<'a>, key: &str) -> Vec<Node<'a>> {
    keyword
        .parent()
        .and_then(|schema| schema.get(key))
        .into_iter()
        .collect()
}

impl<'a> Judge<'_, '_, 'a> {
    fn is_within(&self, from: &[Node<'a>], to: &[Node<'a>]) -> bool {
        to.is_empty() || self.comparer.is_within(from, to, self.direction)
    }

    /// The sender's schemas and some more.
    fn narrowed(&self, more: impl IntoIterator<Item = Node<'a>>) -> Vec<Node<'a>> {
        self.from.parts.iter().copied().chain(more).collect()
    }

    fn is_implied(&self, demand: Node<'a>) -> bool {
        let (from, mut own) = (self.from, self.from.keywords(demand.key()));
        let receiver = self
            .comparer
            .sampler(&self.key.1, &self.key.0, self.direction);
        if from.listed().is_some_and(|values| {
            values
                .iter()
                .all(|value| receiver.accepts(demand.parent().as_slice(), value) == Some(true))
        }) {
            return true;
        }
        let lacks = |types: Types| !from.intended_types().meets(types);
        match demand.key() {
            "not" => {
                demand
                    .get("type")
                    .is_some_and(|types| lacks(Types::declared(types)))
                    || own.any(|own| self.is_within(&[demand], &[own]))
            }
            "if" => {
                let holds = |own: Option<Node<'a>>, branch| {
                    let promised = own.map_or(Vec::new(), |own| {
                        [
                            beside(own, branch),
                            beside(own, if branch == "then" { "if" } else { "" }),
                        ]
                        .concat()
                    });
                    let wanted = beside(demand, branch);
                    self.is_within(&promised, &wanted) && !promised.is_empty()
                        || self.is_within(&self.narrowed(promised), &wanted)
                };
                let mut alike = own
                    .filter(|&own| self.comparer.is_same(own, demand))
                    .map(Some)
                    .chain([None]);
                alike.any(|own| holds(own, "then") && holds(own, "else"))
            }
            "contains" => {
                let bound = |keyword: Node, key, absent| {
                    keyword
                        .parent()
                        .and_then(|schema| keywords::count(schema, key))
                        .unwrap_or(absent)
                };
                let has_enough = |own: Node<'a>| {
                    bound(own, "minContains", 1) >= bound(demand, "minContains", 1)
                        && self.is_within(&[own], &[demand])
                };
                let most = bound(demand, "maxContains", u64::MAX);
                let has_few = |own: Node<'a>| {
                    most == u64::MAX
                        || bound(own, "maxContains", u64::MAX) <= most
                            && self.is_within(&[demand], &[own])
                };
                lacks(Types::ARRAY) || own.any(|own| has_enough(own) && has_few(own))
            }
            "propertyNames" => {
                lacks(Types::OBJECT) || own.any(|own| self.is_within(&[own], &[demand]))
            }
            "dependentSchemas" => {
                let promised = |name: &str| {
                    from.keywords("dependentSchemas")
                        .filter_map(|own| own.get(name))
                        .collect::<Vec<_>>()
                };
                let is_kept = |entry: Node<'a>| {
                    promised(entry.key())
                        .iter()
                        .any(|&own| self.comparer.is_same(own, entry))
                        || self.is_within(&self.narrowed(promised(entry.key())), &[entry])
                };
                lacks(Types::OBJECT) || demand.children().all(is_kept)
            }
            _ => own.any(|own| own.text() == demand.text()),
        }
    }

    /// Values of the sender that are likely to break the demand.
    fn suspects(&self, demand: Node<'a>) -> Vec<Value> {
        let (comparer, from, direction) = (self.comparer, self.from, self.direction);
        let (sender, receiver) = (
            comparer.sampler(&self.key.0, &self.key.1, direction),
            comparer.sampler(&self.key.1, &self.key.0, direction),
        );
        let holding =
            |step: Step, value: Option<Value>| sender.make(from, &Recipe::Holding(step, value));
        let mut values = sender.make(from, &Recipe::OfTypes(Types::ALL));
        values.extend(
            from.properties()
                .iter()
                .take(16)
                .flat_map(|property| holding(Step::Property(property.key().to_owned()), None)),
        );
        let own: Vec<Node> = from.keywords(demand.key()).collect();
        let mut triggers = Vec::new();
        match demand.key() {
            "not" => {
                triggers = [
                    receiver.values(&[demand], 4),
                    receiver.filled(&[demand]),
                    comparer.suspects(&[demand], &own, direction, 2),
                ]
                .concat();
            }
            "if" => {
                triggers = [receiver.values(&[demand], 2), receiver.filled(&[demand])].concat();
                for branch in ["then", "else"] {
                    let promised = own.iter().flat_map(|&own| beside(own, branch));
                    values.extend(comparer.suspects(
                        &self.narrowed(promised),
                        &beside(demand, branch),
                        direction,
                        2,
                    ));
                }
            }
            "contains" => {
                let items = [
                    comparer.suspects(&own, &[demand], direction, 2),
                    sender.values(&own, 2),
                ]
                .concat();
                values.extend(items.iter().flat_map(|item| {
                    (1..8).map(|copies| Value::Array(vec![item.clone(); copies]))
                }));
            }
            "propertyNames" => {
                let names = comparer.suspects(&own, &[demand], direction, 0);
                values.extend(
                    names
                        .iter()
                        .filter_map(Value::as_str)
                        .flat_map(|name| holding(Step::Property(name.to_owned()), None)),
                );
            }
            "dependentSchemas" => {
                for entry in demand.children().take(16) {
                    triggers.extend(holding(Step::Property(entry.key().to_owned()), None));
                    values.extend(comparer.suspects(
                        &self.narrowed(own.iter().filter_map(|own| own.get(entry.key()))),
                        &[entry],
                        direction,
                        2,
                    ));
                }
            }
            _ => {}
        }
        let merged: Vec<Value> = triggers
            .iter()
            .flat_map(|trigger| {
                values
                    .iter()
                    .flat_map(move |value| [merged(value, trigger), merged(trigger, value)])
            })
            .collect();
        [triggers, values, merged].concat()
    }
}

/// An object with the properties of both, the second winning.
fn merged(first: &Value, second: &Value) -> Value {
    match (first, second) {
        (Value::Object(first), Value::Object(second)) => {
            Value::Object(first.clone().into_iter().chain(second.clone()).collect())
        }
        _ => second.clone(),
    }
}

/// Branches are matched as if every choice were `anyOf`. This looks for a value that only `oneOf` rejects.
pub(super) fn find_overlap<'a>(
    comparer: &Comparer<'_, 'a>,
    key: &Key<'a>,
    senders: &[Rc<Variant<'a>>],
    receivers: &[Rc<Variant<'a>>],
    found: &mut Inclusion<'a>,
) {
    let exclusive = |variants: &[Rc<Variant<'a>>]| {
        let mut seen = rustc_hash::FxHashSet::default();
        let choices = variants.iter().flat_map(|variant| {
            variant
                .branches
                .iter()
                .filter_map(|branch| branch.parent())
                .map(move |choice| (variant.clone(), choice))
        });
        choices
            .filter(|(_, choice)| choice.key() == "oneOf" && seen.insert(*choice))
            .collect::<Vec<_>>()
    };
    // A choice that is written as before can only have changed further down, and is judged there.
    let before: Vec<Value> = exclusive(senders)
        .iter()
        .map(|(_, choice)| choice.to_json())
        .collect();
    let is_new = |(to, choice): &(Rc<Variant<'a>>, Node<'a>)| {
        to.keyword("discriminator").is_none() && !before.contains(&choice.to_json())
    };
    let Some((to, choice)) = exclusive(receivers).into_iter().find(is_new) else {
        return;
    };
    let (sender, receiver) = (
        comparer.sampler(&key.0, &key.1, key.2),
        comparer.sampler(&key.1, &key.0, key.2),
    );
    let branches: Vec<Node> = choice.children().collect();
    let couples = branches
        .iter()
        .enumerate()
        .flat_map(|(index, &second)| branches[..index].iter().map(move |&first| [first, second]));
    let in_both = couples
        .take(MAX_OVERLAP_TRIALS)
        .flat_map(|couple| receiver.values(&couple, 2));
    let sent = senders
        .iter()
        .take(MAX_OVERLAP_TRIALS)
        .flat_map(|variant| sender.make(variant, &Recipe::OfTypes(Types::ALL)));
    let mut seen = rustc_hash::FxHashSet::default();
    let fits_two = |value: &Value| {
        branches
            .iter()
            .filter(|&&branch| receiver.accepts(&[branch], value) == Some(true))
            .nth(1)
            .is_some()
    };
    if let (Some(value), Some(from)) = (
        comparer.separating(
            key,
            sent.chain(in_both)
                .filter(|value| seen.insert(value.clone()))
                .filter(fits_two),
        ),
        senders.first(),
    ) {
        Match {
            from,
            to: &to,
            found,
        }
        .gap(Kind::Overlap(choice), [Recipe::Value(value)]);
    }
}
