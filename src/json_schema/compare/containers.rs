//! What arrays and objects have in common: each must fit a single variant of the receiver.

use super::alternatives::CHOICE_KEYWORDS;
use super::enumerations::ENUM_KEYWORDS;
use super::gap::Cause;
use super::matchup::Matchup;
use super::recipe::{Recipe, Step};
use super::{arrays, objects};
use crate::json_schema::keywords::Types;

const MAX_PROPERTIES_TRIED: usize = 16;

/// `container` is either arrays or objects.
pub(super) fn compare(matchup: &mut Matchup, container: Types) {
    if matchup.receiver.is_enumeration() {
        matchup.gap(Cause::Stricter(ENUM_KEYWORDS), [Recipe::OfTypes(container)]);
    } else if container == Types::ARRAY {
        arrays::compare(matchup);
    } else {
        objects::compare(matchup);
    }
}

/// For a sender whose arrays or objects no variant of the receiver stands for.
pub(super) fn report_unmatched(matchup: &mut Matchup, container: Types) {
    let Matchup {
        comparer,
        pair,
        sender,
        receiver,
        ..
    } = *matchup;
    let mut recipes = vec![Recipe::OfTypes(container)];
    let names = sender.property_names().take(MAX_PROPERTIES_TRIED);
    recipes.extend(names.map(Recipe::with_property));
    if container == Types::ARRAY {
        recipes.push(Recipe::Holding(Step::Item(0), None));
    }
    if !sender.branches.is_empty() {
        matchup.gap(Cause::Alternative, recipes);
        return;
    }

    // Several branches may share the values of one schema between them, which only a
    // counterexample can refute.
    let sampler = comparer.sender_sampler(pair);
    let plain = sampler.make_each(sender, &recipes);
    let aimed = comparer.candidates(&sender.parts, &receiver.branches, pair.channel, 2);
    match comparer.counterexample(pair, plain.chain(aimed)) {
        Some(value) => matchup.gap(Cause::Stricter(CHOICE_KEYWORDS), [Recipe::Value(value)]),
        None => matchup.gap(Cause::Undecided(CHOICE_KEYWORDS), []),
    }
}
