//! Objects and maps.

use super::gap::{Kind, Match, Recipe, Step};
use super::inclusion::{Comparer, Key};

use super::presence::{self, Formula, Solution};
use super::shape::{MAP_KEYWORDS, Variant, forbids_everything};
use crate::syntax::tree::Node;
use crate::values::{Flavour, Pattern, TextSet};

pub(super) fn compare<'a>(comparer: &Comparer<'_, 'a>, key: &Key<'a>, pair: &mut Match<'_, 'a>) {
    let (from, to, direction) = (pair.from, pair.to, key.2);
    let (sender, receiver) = (
        comparer.model(&key.0, &key.1),
        comparer.model(&key.1, &key.0),
    );
    let holding = |name: &str| Recipe::Holding(Step::Property(name.to_owned()), None);
    for property in from.properties() {
        let name = property.key();
        if is_declared_alike(comparer, from, to, name) {
            continue;
        }
        let own = from.property_schemas(name);
        if from.hides(sender, name, direction) || forbids_everything(&own) {
            continue;
        }
        let other = to.property_schemas(name);
        if !to.declares(name) || to.hides(receiver, name, direction) {
            // Where the object is open, a validator could reject the property only for some other reason.
            pair.gap(
                Kind::Member(property),
                (!other.is_empty() && !to.declares(name)).then(|| holding(name)),
            );
        } else if forbids_everything(&other) {
            pair.gap(Kind::Keywords(MAP_KEYWORDS), [holding(name)]);
        } else {
            pair.edge(Step::Property(name.to_owned()), own, other);
        }
    }
    // A name that a map's schema covered, or that was required without a schema, was in use before it was declared.
    let in_use = to.properties().into_iter().map(Node::key).filter(|name| {
        !from.declares(name) && (from.requires(name) || !from.property_schemas(name).is_empty())
    });
    for name in in_use.map(str::to_owned).chain(undeclared_names(from, to)) {
        let (own, other) = (from.property_schemas(&name), to.property_schemas(&name));
        if forbids_everything(&own) {
            continue;
        } else if forbids_everything(&other) {
            pair.gap(Kind::Keywords(MAP_KEYWORDS), [holding(&name)]);
        } else {
            pair.edge(Step::Property(name), own, other);
        }
    }
    let own = presence::demands(sender, from, Some(direction));
    compare_presence(pair, &own, presence::demands(receiver, to, Some(direction)));
    compare_sizes(pair, own.into_iter().map(|(_, formula)| formula).collect());
}

/// True for most properties of an object that changed, and much cheaper than comparing them.
fn is_declared_alike<'a>(
    comparer: &Comparer<'_, 'a>,
    from: &Variant<'a>,
    to: &Variant<'a>,
    name: &str,
) -> bool {
    let mut others = to.declarations(name);
    let is_alike = |own| {
        others
            .next()
            .is_some_and(|other| comparer.is_written_alike(own, other))
    };
    !from.has_map_keywords
        && !to.has_map_keywords
        && from.declarations(name).all(is_alike)
        && others.next().is_none()
}

/// A name for each of the patterns, and one that none of them matches.
fn undeclared_names(from: &Variant, to: &Variant) -> Vec<String> {
    if !from.has_map_keywords && !to.has_map_keywords {
        return Vec::new();
    }
    let patterns = |variant: &Variant| -> Vec<TextSet> {
        variant
            .keywords("patternProperties")
            .flat_map(Node::children)
            .map(|entry| TextSet::matching(Pattern::new(entry.key(), Flavour::Ecma)))
            .collect()
    };
    let declared = TextSet::matching(Pattern::literals(
        from.properties()
            .into_iter()
            .chain(to.properties())
            .map(Node::key),
    ));
    let mut names = Vec::new();
    for (own, others) in [
        (patterns(from), patterns(to)),
        (patterns(to), patterns(from)),
    ] {
        let taken = [vec![declared.clone()], others].concat();
        names.extend(
            own.iter()
                .flat_map(|pattern| [pattern.sample(&taken[..1]), pattern.sample(&taken)])
                .flatten(),
        );
    }
    let all = [patterns(from), patterns(to)].concat();
    let plain = fresh_name(from, |name| {
        !to.declares(name)
            && all
                .iter()
                .all(|set| set.patterns[0].matches(name) == Some(false))
    });
    names.extend(plain.or_else(|| TextSet::default().sample(&[all, vec![declared]].concat())));
    names.sort();
    names.dedup();
    names
}

/// A name that the variant allows and does not declare.
pub(super) fn fresh_name(variant: &Variant, is_usable: impl Fn(&str) -> bool) -> Option<String> {
    let names = (0..2000).map(|number| {
        if number == 0 {
            "x".to_owned()
        } else {
            format!("x{number}")
        }
    });
    names
        .into_iter()
        .find(|name| !variant.declares(name) && is_usable(name))
}

fn compare_presence<'a>(
    pair: &mut Match<'_, 'a>,
    own: &[(Node<'a>, Formula<'a>)],
    demanded: Vec<(Node<'a>, Formula<'a>)>,
) {
    let (from, to) = (pair.from, pair.to);
    let promised = || own.iter().map(|(_, formula)| formula);
    for (node, demand) in demanded
        .into_iter()
        .filter(|(_, demand)| !promised().any(|known| known == demand))
    {
        // A peer does not send a property that only the other side has heard of.
        let mentioned: Vec<&str> = promised().flat_map(Formula::names).collect();
        let unknown = demand
            .names()
            .into_iter()
            .filter(|name| !from.declares(name) && !mentioned.contains(name) && to.declares(name));
        let formulas = promised()
            .cloned()
            .chain(unknown.map(|name| Formula::Has(name).negated()))
            .chain([demand.clone().negated()]);
        match presence::solve(formulas.collect()) {
            Solution::Impossible => {}
            Solution::TooHard => pair.gap(Kind::Undecided(&["anyOf", "oneOf", "not"]), []),
            Solution::Found(present) => {
                let kind = if matches!(demand, Formula::Has(_)) {
                    Kind::Required(node)
                } else {
                    Kind::Condition(node)
                };
                pair.gap(
                    kind,
                    [Recipe::Properties(
                        present.into_iter().map(str::to_owned).collect(),
                    )],
                );
            }
        }
    }
}

fn compare_sizes<'a>(pair: &mut Match<'_, 'a>, promised: Vec<Formula<'a>>) {
    let limits = ["minProperties", "maxProperties"];
    let ((min, mut max), (least, most)) = (pair.from.bounds(limits), pair.to.bounds(limits));
    if least > min
        && let Solution::Found(fewest) = presence::solve(promised)
        && (fewest.len() as u64) < least
    {
        pair.gap(
            Kind::Keywords(&["minProperties"]),
            [Recipe::PropertyCount(min)],
        );
    }
    if pair.from.keyword("patternProperties").is_none()
        && forbids_everything(&pair.from.property_schemas("\0"))
    {
        max = max.min(pair.from.properties().len() as u64);
    }
    if most < max {
        pair.gap(
            Kind::Keywords(&["maxProperties"]),
            [Recipe::PropertyCount(most + 1)],
        );
    }
}
