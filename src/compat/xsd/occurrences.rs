//! Finds out why a content model lost a sequence of children.
//!
//! Inclusion gives a lost word, but no reason. So the bounds that became tighter are lifted, and
//! put back one by one as long as the word is still accepted. Those that must stay lifted are the
//! causes. With `(a, b?)` against `(a, b)` the word `a` is lost, and lifting the `minOccurs` of `b`
//! brings it back. If lifting all of them does not, the children have been rearranged.

use rustc_hash::{FxHashMap, FxHashSet};

use super::content::{ContentModels, ModelView, Occurs, OccursBound};
use super::inclusion::Inclusion;
use crate::model::xsd::language::Symbol;
use crate::model::xsd::{Compositor, Particle, Term};

const MAX_ROUNDS: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Cause<'p, 'a> {
    /// A particle that is new and mandatory.
    Added(&'p Particle<'a>),
    /// A particle that was optional.
    Mandatory(&'p Particle<'a>),
    /// A particle that must occur more often, or less.
    Count(&'p Particle<'a>),
    Arrangement,
    Undecided,
}

impl<'p, 'a> Cause<'p, 'a> {
    pub fn particle(self) -> Option<&'p Particle<'a>> {
        match self {
            Cause::Added(particle) | Cause::Mandatory(particle) | Cause::Count(particle) => {
                Some(particle)
            }
            Cause::Arrangement | Cause::Undecided => None,
        }
    }
}

pub(super) struct ContentLoss<'p, 'a> {
    pub cause: Cause<'p, 'a>,
    /// A sequence of children that shows it.
    pub word: Option<Vec<Symbol>>,
}

/// A bound that is tighter than before, and what to report if it turns out to cause a loss.
#[derive(Clone, Copy)]
struct TightenedBound<'p, 'a> {
    bound: OccursBound<'p, 'a>,
    cause: Cause<'p, 'a>,
}

pub(super) fn losses<'p, 'a>(models: &mut ContentModels<'p, 'a>) -> Vec<ContentLoss<'p, 'a>> {
    let mut losses = Vec::new();

    // Most models lose nothing, so these are looked for only when needed.
    let mut tightened = None;
    for _ in 0..MAX_ROUNDS {
        let word = match models.inclusion() {
            Inclusion::Holds => return losses,
            Inclusion::Fails(word) => word,
            Inclusion::TooHard => break,
        };
        let tightened = tightened.get_or_insert_with(|| tightened_bounds(models));
        let needed = bounds_to_lift(models, tightened, &word);
        let word = if models.is_scaled() { None } else { Some(word) };
        if needed.is_empty() {
            let cause = Cause::Arrangement;
            losses.push(ContentLoss { cause, word });
            losses.extend(new_mandatory_elements(models, tightened));
            return losses;
        }
        for index in needed.into_iter().rev() {
            let TightenedBound { bound, cause } = tightened.remove(index);
            models.lifted.push(bound);
            let word = word.clone();
            losses.push(ContentLoss { cause, word });
        }
    }
    let cause = Cause::Undecided;
    losses.push(ContentLoss { cause, word: None });
    losses
}

/// The indices of the fewest `candidates` that bring the word back. Empty if not even all do.
fn bounds_to_lift<'p, 'a>(
    models: &mut ContentModels<'p, 'a>,

    candidates: &[TightenedBound<'p, 'a>],
    word: &[Symbol],
) -> Vec<usize> {
    let mut is_enough = |indices: &[usize]| {
        let bounds: Vec<_> = indices
            .iter()
            .map(|&index| candidates[index].bound)
            .collect();
        !indices.is_empty() && models.new_accepts(&bounds, word)
    };
    let mut needed: Vec<usize> = (0..candidates.len()).collect();
    if !is_enough(&needed) {
        return Vec::new();
    }
    for candidate in 0..candidates.len().min(MAX_ROUNDS) {
        let mut fewer = needed.clone();
        fewer.retain(|&index| index != candidate);
        if is_enough(&fewer) {
            needed = fewer;
        }
    }
    needed
}

/// A rearrangement ends the search, but must not hide an element that every document now needs.
fn new_mandatory_elements<'p, 'a>(
    models: &ContentModels<'p, 'a>,
    tightened: &[TightenedBound<'p, 'a>],
) -> Vec<ContentLoss<'p, 'a>> {
    let mut losses = Vec::new();
    for &TightenedBound { cause, .. } in tightened {
        if let Cause::Added(particle) = cause
            && particle.element().is_some()
            && models
                .new
                .is_some_and(|root| is_unavoidable(root, particle))
        {
            losses.push(ContentLoss { cause, word: None });
        }
    }
    losses
}

fn is_unavoidable(particle: &Particle, leaf: &Particle) -> bool {
    if particle.min == 0 || is_choice(particle) {
        return false;
    }
    let mut children = particle.children().iter();
    std::ptr::eq(particle, leaf) || children.any(|child| is_unavoidable(child, leaf))
}

fn is_choice(particle: &Particle) -> bool {
    particle.compositor() == Some(Compositor::Choice)
}

/// An element particle or a wildcard, with the groups around it from the outside in.
struct NestedLeaf<'p, 'a> {
    particle: &'p Particle<'a>,
    groups: Vec<&'p Particle<'a>>,
}

impl NestedLeaf<'_, '_> {
    /// Its own minimum with those of its groups multiplied in.
    fn overall_min(&self) -> u64 {
        let minima = self.groups.iter().map(|group| group.min);
        minima.fold(self.particle.min, u64::saturating_mul)
    }

    fn overall_max(&self) -> u64 {
        let maxima = self.groups.iter().map(|group| group.max);
        maxima.fold(self.particle.max, u64::saturating_mul)
    }
}

/// In document order.
fn nested_leaves<'p, 'a>(root: Option<&'p Particle<'a>>) -> Vec<NestedLeaf<'p, 'a>> {
    let mut leaves = Vec::new();
    let mut pending = Vec::from_iter(root.map(|root| (root, Vec::new())));
    while let Some((particle, mut groups)) = pending.pop() {
        if let Term::Group(_, members) = &particle.term {
            groups.push(particle);
            pending.extend(
                members
                    .iter()
                    .rev()
                    .map(|member| (&**member, groups.clone())),
            );
        } else {
            leaves.push(NestedLeaf { particle, groups });
        }
    }
    leaves
}

/// Only bounds that are tighter than before, since lifting any other could hide a rearrangement.
/// Those of leaves come first and so are put back first: a group that explains a loss is one cause.
fn tightened_bounds<'p, 'a>(models: &ContentModels<'p, 'a>) -> Vec<TightenedBound<'p, 'a>> {
    let old_leaves = nested_leaves(models.old);
    let mut by_symbol: FxHashMap<Symbol, Vec<&NestedLeaf>> = FxHashMap::default();
    for leaf in &old_leaves {
        for symbol in models.symbols(leaf.particle, ModelView::Old) {
            by_symbol.entry(symbol).or_default().push(leaf);
        }
    }
    let mut found = Vec::new();
    for leaf in nested_leaves(models.new) {
        let mut olds: Vec<&NestedLeaf> = Vec::new();
        for symbol in models.symbols(leaf.particle, ModelView::NewWithoutAdditions) {
            olds.extend(by_symbol.get(&symbol).into_iter().flatten());
        }
        if olds.is_empty() {
            found.extend(minima_of_addition(models, &leaf));
        } else {
            found.extend(raised_minima(&olds, &leaf));
            found.extend(lowered_maxima(&olds, &leaf));
        }
    }
    found.sort_by_key(|tightened| matches!(tightened.bound.particle.term, Term::Group(..)));
    let mut seen = FxHashSet::default();
    found.retain(|it| seen.insert((std::ptr::from_ref(it.bound.particle), it.bound.end)));
    found
}

fn minimum<'p, 'a>(particle: &'p Particle<'a>, cause: Cause<'p, 'a>) -> TightenedBound<'p, 'a> {
    let end = Occurs::Min;
    let bound = OccursBound { particle, end };
    TightenedBound { bound, cause }
}

fn maximum<'p, 'a>(particle: &'p Particle<'a>) -> TightenedBound<'p, 'a> {
    let end = Occurs::Max;
    TightenedBound {
        bound: OccursBound { particle, end },
        cause: Cause::Count(particle),
    }
}

fn minima_of_addition<'p, 'a>(
    models: &ContentModels<'p, 'a>,
    leaf: &NestedLeaf<'p, 'a>,
) -> Vec<TightenedBound<'p, 'a>> {
    let mut found = Vec::new();
    if leaf.particle.min > 0 {
        found.push(minimum(leaf.particle, Cause::Added(leaf.particle)));
    }
    let mut groups = leaf.groups.iter().copied();
    if let Some(choice) = groups.find(|it| it.min > 0 && is_choice(it) && models.is_new(it)) {
        found.push(minimum(choice, Cause::Added(choice)));
    }
    found
}

fn raised_minima<'p, 'a>(
    olds: &[&NestedLeaf],
    leaf: &NestedLeaf<'p, 'a>,
) -> Vec<TightenedBound<'p, 'a>> {
    let own = leaf.particle;
    if olds.iter().any(|old| own.min > old.particle.min) {
        let cause = match own.min {
            1 => Cause::Mandatory(own),
            _ => Cause::Count(own),
        };
        return vec![minimum(own, cause)];
    }
    if olds
        .iter()
        .all(|old| leaf.overall_min() <= old.overall_min())
    {
        return Vec::new();
    }
    // The leaf is as it was, so a group around it demands more.
    let mut particles = vec![own];
    particles.extend(innermost_group_of_several(leaf));
    particles.extend(leaf.groups.iter().filter(|group| group.min > 1));
    let was_optional = olds.iter().any(|old| old.overall_min() == 0);
    let cause = if was_optional && leaf.overall_min() == 1 {
        Cause::Mandatory
    } else {
        Cause::Count
    };
    particles
        .into_iter()
        .map(|it| minimum(it, cause(it)))
        .collect()
}

fn lowered_maxima<'p, 'a>(
    olds: &[&NestedLeaf],
    leaf: &NestedLeaf<'p, 'a>,
) -> Vec<TightenedBound<'p, 'a>> {
    let mut found = Vec::new();
    if olds.iter().any(|old| leaf.particle.max < old.particle.max) {
        found.push(maximum(leaf.particle));
    } else if olds
        .iter()
        .any(|old| leaf.overall_max() < old.overall_max())
    {
        found.push(maximum(leaf.particle));
        found.extend(innermost_group_of_several(leaf).map(maximum));
    }
    found
}

/// The group directly around the leaf, unless it is only a wrapper for it.
fn innermost_group_of_several<'p, 'a>(leaf: &NestedLeaf<'p, 'a>) -> Option<&'p Particle<'a>> {
    let group = leaf.groups.last().copied();
    group.filter(|group| group.children().len() > 1)
}
