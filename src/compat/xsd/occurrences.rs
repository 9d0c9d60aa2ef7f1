//! Finds out why a content model lost something, by setting aside new bounds until the loss is gone.

use rustc_hash::FxHashMap;

use super::content::{Content, Relaxed};
use super::inclusion::Outcome;
use crate::model::xsd::language::Symbol;
use crate::model::xsd::{Compositor, Particle, Term};

const MAX_ROUNDS: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Cause<'p, 'a> {
    /// A particle that is new and mandatory.
    Added(&'p Particle<'a>),
    Mandatory(&'p Particle<'a>),
    Bounds(&'p Particle<'a>),
    Arrangement,
    Undecided,
}

impl<'p, 'a> Cause<'p, 'a> {
    pub fn particle(self) -> Option<&'p Particle<'a>> {
        match self {
            Cause::Added(particle) | Cause::Mandatory(particle) | Cause::Bounds(particle) => {
                Some(particle)
            }
            Cause::Arrangement | Cause::Undecided => None,
        }
    }
}

/// The bounds of a leaf: its own, and with those of the groups around it multiplied in.
#[derive(Clone, Copy)]
struct Bounds {
    own: (u64, u64),
    overall: (u64, u64),
}

fn walk<'p, 'a>(
    particle: &'p Particle<'a>,
    outer: &mut Vec<&'p Particle<'a>>,
    visit: &mut dyn FnMut(&'p Particle<'a>, &[&'p Particle<'a>], Bounds),
) {
    if let Term::Group(_, children) = &particle.term {
        outer.push(particle);
        children.iter().for_each(|child| walk(child, outer, visit));
        outer.pop();
    } else {
        let own = (particle.min, particle.max);
        visit(
            particle,
            outer,
            Bounds {
                own,
                overall: outer.iter().fold(own, |(min, max), group| {
                    (min.saturating_mul(group.min), max.saturating_mul(group.max))
                }),
            },
        );
    }
}

/// The new bounds that are tighter than the old, leaves first. Setting aside any other could hide a reordering.
fn suspects<'p, 'a>(content: &Content<'p, 'a>) -> Vec<(Relaxed<'p, 'a>, Cause<'p, 'a>)> {
    let mut before: FxHashMap<Symbol, Vec<Bounds>> = FxHashMap::default();
    if let Some(root) = content.old.1 {
        walk(root, &mut Vec::new(), &mut |leaf, _, bounds| {
            content
                .symbols(leaf, true)
                .into_iter()
                .for_each(|symbol| before.entry(symbol).or_default().push(bounds))
        });
    }
    let (mut leaves, mut groups) = (Vec::new(), Vec::new());
    let mut visit = |leaf: &'p Particle<'a>, outer: &[&'p Particle<'a>], now: Bounds| {
        let olds: Vec<Bounds> = content
            .own_symbols(leaf)
            .iter()
            .filter_map(|symbol| before.get(symbol))
            .flatten()
            .copied()
            .collect();
        let minimum = |particle, cause| {
            (
                Relaxed {
                    particle,
                    is_minimum: true,
                },
                cause,
            )
        };
        let maximum = |particle| {
            (
                Relaxed {
                    particle,
                    is_minimum: false,
                },
                Cause::Bounds(particle),
            )
        };
        if olds.is_empty() {
            leaves.extend((leaf.min > 0).then(|| minimum(leaf, Cause::Added(leaf))));
            let choices = outer.iter().filter(|group| {
                group.min > 0
                    && matches!(group.term, Term::Group(Compositor::Choice, _))
                    && content.is_new(group)
            });
            return groups.extend(
                choices
                    .take(1)
                    .map(|&group| minimum(group, Cause::Added(group))),
            );
        }
        let raised = |particle| {
            if olds.iter().any(|old| old.overall.0 == 0) && now.overall.0 == 1 {
                Cause::Mandatory(particle)
            } else {
                Cause::Bounds(particle)
            }
        };
        if olds.iter().any(|old| now.own.0 > old.own.0) {
            leaves.push(minimum(
                leaf,
                if leaf.min == 1 {
                    Cause::Mandatory(leaf)
                } else {
                    Cause::Bounds(leaf)
                },
            ));
        } else if olds.iter().any(|old| now.overall.0 > old.overall.0) {
            leaves.push(minimum(leaf, raised(leaf)));
            groups.extend(
                outer
                    .iter()
                    .rev()
                    .take(1)
                    .filter(|group| group.children().len() > 1)
                    .chain(outer.iter().filter(|group| group.min > 1))
                    .map(|&group| minimum(group, raised(group))),
            );
        }
        if olds.iter().any(|old| now.own.1 < old.own.1) {
            leaves.push(maximum(leaf));
        } else if olds.iter().any(|old| now.overall.1 < old.overall.1) {
            leaves.push(maximum(leaf));
            groups.extend(
                outer
                    .last()
                    .filter(|group| group.children().len() > 1)
                    .map(|&group| maximum(group)),
            );
        }
    };
    content
        .new
        .1
        .into_iter()
        .for_each(|root| walk(root, &mut Vec::new(), &mut visit));
    let mut seen = rustc_hash::FxHashSet::default();
    leaves
        .into_iter()
        .chain(groups)
        .filter(|(bound, _)| seen.insert((std::ptr::from_ref(bound.particle), bound.is_minimum)))
        .collect()
}

/// Each cause with a sequence of children that shows it.
pub(super) fn causes<'p, 'a>(
    content: &mut Content<'p, 'a>,
) -> Vec<(Cause<'p, 'a>, Option<Vec<Symbol>>)> {
    let (mut found, mut relaxed, mut open) = (Vec::new(), Vec::new(), None);
    for _ in 0..MAX_ROUNDS {
        let word = match content.loss(&relaxed) {
            Outcome::Included => return found,
            Outcome::Lost(word) => word,
            Outcome::TooHard => break,
        };
        let open: &mut Vec<_> = open.get_or_insert_with(|| suspects(content));
        let shown = (!content.is_scaled()).then(|| word.clone());
        let mut accepts = |needed: &[usize]| {
            content.accepts(
                &relaxed
                    .iter()
                    .copied()
                    .chain(needed.iter().map(|&at| open[at].0))
                    .collect::<Vec<_>>(),
                &word,
            )
        };
        let mut needed: Vec<usize> = (0..open.len()).collect();
        if needed.is_empty() || !accepts(&needed) {
            found.push((Cause::Arrangement, shown));
            // A reordering hides no new mandatory element.
            found.extend(
                open.iter()
                    .filter(|(bound, cause)| {
                        matches!(cause, Cause::Added(_))
                            && bound.particle.element().is_some()
                            && is_unavoidable(content.new.1, bound.particle)
                    })
                    .map(|(_, cause)| (*cause, None)),
            );
            return found;
        }
        for candidate in 0..open.len().min(MAX_ROUNDS) {
            let fewer: Vec<usize> = needed
                .iter()
                .copied()
                .filter(|&at| at != candidate)
                .collect();
            if !fewer.is_empty() && accepts(&fewer) {
                needed = fewer;
            }
        }
        for (bound, cause) in needed.into_iter().rev().map(|at| open.remove(at)) {
            relaxed.push(bound);
            found.push((cause, shown.clone()));
        }
    }
    found.push((Cause::Undecided, None));
    found
}

fn is_unavoidable(root: Option<&Particle>, leaf: &Particle) -> bool {
    root.is_some_and(|root| {
        let is_forced = !matches!(root.term, Term::Group(Compositor::Choice, _));
        root.min > 0
            && (std::ptr::eq(root, leaf)
                || is_forced
                    && root
                        .children()
                        .iter()
                        .any(|child| is_unavoidable(Some(child), leaf)))
    })
}
