//! Compares objects and maps: the properties one by one, which of them must be present, and how
//! many there may be.
//!
//! A property that only the receiver declares is no gap, whatever its schema. A validator would
//! let the sender put anything under that name, but a peer does not send what it has not heard of.

use super::gap::Cause;
use super::marks;
use super::matchup::{Matchup, Range};
use super::presence::{self, Demand, Formula, Solution};
use super::recipe::{Recipe, Step};
use super::variant::{Variant, forbids_everything};
use crate::json_schema::Resolver;
use crate::syntax::tree::Node;
use crate::values::{Flavour, Pattern, TextSet};

const SIZE: Range = Range {
    lower: &["minProperties"],
    upper: &["maxProperties"],
    both: &["minProperties", "maxProperties"],
};

pub(super) fn compare(matchup: &mut Matchup) {
    let Matchup {
        comparer,
        pair,
        sender,
        receiver,
        ..
    } = *matchup;
    for &property in sender.properties() {
        if !is_declared_alike(matchup, property.key()) {
            compare_declared(matchup, property);
        }
    }
    // A name that a map's schema covered, or that was required without a schema, was in use
    // before it was declared.
    for name in receiver.property_names() {
        let is_in_use = || sender.requires(name) || !sender.property_schemas(name).is_empty();
        if sender.declares(name) {
            continue;
        }
        let conditional = sender.conditional_declarations(name);
        if conditional.is_empty() && is_in_use() {
            compare_values(matchup, name);
        }
        for declaration in conditional {
            let mut sent = sender.property_schemas(name);
            sent.push(declaration);
            compare_schemas(matchup, name, sent);
        }
    }
    for name in undeclared_names(sender, receiver) {
        compare_values(matchup, &name);
    }

    compare_opaque_patterns(matchup);

    let promises = promises(matchup);
    for demand in demands_in_message(matchup, comparer.receiving_side(pair), receiver) {
        if !promises.contains(&demand.formula) {
            compare_presence(matchup, &promises, demand);
        }
    }
    compare_sizes(matchup, promises);
}

/// True for most properties of an object that changed, and much cheaper than comparing them.
fn is_declared_alike(matchup: &Matchup, name: &str) -> bool {
    if matchup.sender.has_map_keywords || matchup.receiver.has_map_keywords {
        return false;
    }
    let mut counterparts = matchup.receiver.declarations(name);
    for declaration in matchup.sender.declarations(name) {
        match counterparts.next() {
            Some(other) if matchup.comparer.is_written_alike(declaration, other) => {}
            _ => return false,
        }
    }
    counterparts.next().is_none()
}

fn compare_declared<'a>(matchup: &mut Matchup<'_, 'a>, property: Node<'a>) {
    let Matchup {
        comparer,
        pair,
        sender,
        receiver,
        ..
    } = *matchup;
    let name = property.key();
    if sender.hides(comparer.sending_side(pair), name, pair.channel.direction)
        || forbids_everything(&sender.property_schemas(name))
    {
        return;
    }
    if let Some(counterpart) = receiver.declaration(name) {
        marks::note(matchup, property, counterpart);
    }
    if !receiver.may_declare(name) {
        // An open object accepts the property all the same, so no value can show the gap.
        let mut recipes = Vec::new();
        if !receiver.property_schemas(name).is_empty() {
            recipes.push(Recipe::with_property(name));
        }
        matchup.gap(Cause::Undeclared(property), recipes);
    } else if receiver.hides(comparer.receiving_side(pair), name, pair.channel.direction) {
        matchup.gap(Cause::Undeclared(property), []);
    } else {
        compare_values(matchup, name);
    }
}

/// Compares what the two sides allow under one name.
fn compare_values(matchup: &mut Matchup, name: &str) {
    compare_schemas(matchup, name, matchup.sender.property_schemas(name));
}

fn compare_schemas<'a>(matchup: &mut Matchup<'_, 'a>, name: &str, sent: Vec<Node<'a>>) {
    if forbids_everything(&sent) {
        return;
    }
    let accepted = matchup.receiver.property_schemas(name);
    if forbids_everything(&accepted) {
        matchup.gap(
            Cause::Forbidden(name.to_owned()),
            [Recipe::with_property(name)],
        );
    } else {
        matchup.edge(Step::Property(name.to_owned()), sent, accepted);
    }
}

/// Names that stand for all those that neither side declares: some for each entry of
/// `patternProperties`, and one that no pattern matches.
fn undeclared_names<'a>(sender: &Variant<'a>, receiver: &Variant<'a>) -> Vec<String> {
    if !sender.has_map_keywords && !receiver.has_map_keywords {
        return Vec::new();
    }
    let declared_names = sender.property_names().chain(receiver.property_names());
    let declared = [TextSet::matching(Pattern::literals(declared_names))];
    let sent_patterns = name_patterns(sender);
    let received_patterns = name_patterns(receiver);

    let mut names = Vec::new();
    for (own, opposite) in [
        (&sent_patterns, &received_patterns),
        (&received_patterns, &sent_patterns),
    ] {
        let known_to_opposite = [&declared[..], opposite].concat();
        for pattern in own {
            names.extend(pattern.sample(&declared));
            names.extend(pattern.sample(&known_to_opposite));
        }
    }

    let patterns = [sent_patterns, received_patterns].concat();
    let is_unknown = |name: &str| {
        let mut all = patterns.iter().flat_map(|set| &set.patterns);
        !receiver.declares(name) && all.all(|pattern| pattern.matches(name) == Some(false))
    };
    match sender.fresh_name(is_unknown) {
        Some(name) => names.push(name),
        None => names.extend(TextSet::default().sample(&[&patterns[..], &declared].concat())),
    }
    names.sort();
    names.dedup();
    names
}

fn name_patterns(variant: &Variant) -> Vec<TextSet> {
    let entries = variant
        .keywords("patternProperties")
        .flat_map(Node::children);
    let patterns = entries.map(|entry| Pattern::new(entry.key(), Flavour::Ecma));
    patterns.map(TextSet::matching).collect()
}

/// No name can be made for a pattern that is beyond an automaton, so its text has to stay.
fn compare_opaque_patterns(matchup: &mut Matchup) {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    let entries =
        |variant| Variant::keywords(variant, "patternProperties").flat_map(Node::children);
    let is_opaque = |entry: &Node| {
        Pattern::new(entry.key(), Flavour::Ecma)
            .matches("")
            .is_none()
    };
    let mut unmatched: Vec<Node> = entries(receiver).filter(is_opaque).collect();
    let mut is_undecided = false;
    for sent in entries(sender).filter(is_opaque) {
        match unmatched.iter().position(|it| it.key() == sent.key()) {
            Some(position) => {
                matchup.edge(Step::Same, vec![sent], vec![unmatched.remove(position)])
            }
            None => is_undecided |= receiver.has_map_keywords,
        }
    }
    if is_undecided || !unmatched.is_empty() {
        matchup.gap(Cause::Undecided(&["patternProperties"]), []);
    }
}

/// All that the sender says about which properties are present.
pub(super) fn promises<'a>(matchup: &Matchup<'_, 'a>) -> Vec<Formula<'a>> {
    let resolver = matchup.comparer.sending_side(matchup.pair);
    let demands = demands_in_message(matchup, resolver, matchup.sender);
    let mut formulas: Vec<Formula> = demands.into_iter().map(|it| it.formula).collect();
    formulas.extend(matchup.sender.conditional_demands(resolver));
    formulas
}

/// A property that this kind of message leaves out cannot be required in it.
fn demands_in_message<'a>(
    matchup: &Matchup<'_, 'a>,
    resolver: &Resolver<'a>,
    variant: &Variant<'a>,
) -> Vec<Demand<'a>> {
    let mut demands = variant.demands(resolver);
    demands.retain(|demand| match demand.formula {
        Formula::Has(name) => !variant.hides(resolver, name, matchup.pair.channel.direction),
        _ => true,
    });
    demands
}

/// Looks for a set of properties that keeps the sender's promises and fails the demand.
pub(super) fn properties_failing<'a>(
    matchup: &Matchup<'_, 'a>,
    promises: &[Formula<'a>],
    demand: Formula<'a>,
) -> Solution<'a> {
    let Matchup {
        sender, receiver, ..
    } = *matchup;
    let mut formulas = promises.to_vec();
    let mentioned: Vec<&str> = promises.iter().flat_map(Formula::names).collect();
    for name in demand.names() {
        let is_unheard_of = !sender.knows(name) && !mentioned.contains(&name);
        if is_unheard_of && receiver.may_declare(name)
            || forbids_everything(&sender.property_schemas(name))
        {
            formulas.push(Formula::lacks(name));
        }
    }
    formulas.push(demand.negated());
    presence::solve(formulas)
}

fn compare_presence<'a>(
    matchup: &mut Matchup<'_, 'a>,
    promises: &[Formula<'a>],
    demand: Demand<'a>,
) {
    let cause = match demand.formula {
        Formula::Has(_) => Cause::Required(demand.node),
        _ => Cause::Condition(demand.node),
    };
    match properties_failing(matchup, promises, demand.formula) {
        Solution::Impossible => {}
        Solution::TooHard => matchup.gap(Cause::Undecided(&["anyOf", "oneOf", "not"]), []),
        Solution::Found(present) => {
            let names = present.into_iter().map(str::to_owned).collect();
            matchup.gap(cause, [Recipe::Properties(names)]);
        }
    }
}

fn compare_sizes<'a>(matchup: &mut Matchup<'_, 'a>, promises: Vec<Formula<'a>>) {
    let sender = matchup.sender;
    let mut sent = sender.counts("minProperties", "maxProperties");
    let accepted = matchup.receiver.counts("minProperties", "maxProperties");
    let mut too_few = Vec::new();
    if sent.min < accepted.min
        && let Solution::Found(fewest) = presence::solve(promises)
        && (fewest.len() as u64) < accepted.min
    {
        too_few.push(Recipe::PropertyCount(sent.min));
    }
    if sender.is_closed() {
        sent.max = sent.max.min(sender.properties().len() as u64);
    }
    let mut too_many = Vec::new();
    if sent.max > accepted.max {
        too_many.push(Recipe::PropertyCount(accepted.max + 1));
    }
    matchup.range_gap(&SIZE, too_few, too_many);
}
