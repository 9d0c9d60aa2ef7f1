//! Unique Particle Attribution: no child may match two particles at once.

use rustc_hash::FxHashMap;

use crate::diagnostic::Rule;
use crate::lint::Context;
use crate::model::xsd::{Compositor, Name, Particle, SchemaSet, Term};

pub(super) fn check(context: &mut Context, set: &SchemaSet) {
    for definition in set.types.iter().filter(|definition| definition.is_own) {
        let Some(particle) = definition
            .complex()
            .filter(|complex| complex.unknown_parts.is_empty())
            .and_then(|complex| complex.particle.as_ref())
        else {
            continue;
        };
        let Err([first, second]) = (Search { set, positions: 0 }).ends(particle) else {
            continue;
        };
        let (Some(earlier), Some(later)) = (first.place, second.place) else {
            continue;
        };
        let name = first
            .element()
            .or(second.element())
            .map_or("an unknown element".to_owned(), |id| {
                format!("`{}`", set.elements[id].name.local)
            });
        let message = format!(
            "in `{}`, {name} can match two parts of the content model",
            definition.label
        );
        context.report(
            context
                .at(Rule::ContentModelAmbiguous, later, later.span(), message)
                .related(earlier.span(), "it also matches here"),
        );
    }
}

/// A leaf with its number: a group that is used twice has its leaves at two positions.
type Position<'p, 'a> = (usize, &'p Particle<'a>);
type Conflict<'p, 'a> = [&'p Particle<'a>; 2];

/// The leaves that can match the next child.
#[derive(Clone, Default)]
struct Candidates<'p, 'a> {
    elements: FxHashMap<Name<'a>, Vec<Position<'p, 'a>>>,
    wildcards: Vec<Position<'p, 'a>>,
}

impl<'p, 'a> Candidates<'p, 'a> {
    fn add(&mut self, other: &Self) {
        other.elements.iter().for_each(|(name, positions)| {
            self.elements.entry(*name).or_default().extend(positions)
        });
        self.wildcards.extend(&other.wildcards);
    }
}

#[derive(Default)]
struct Ends<'p, 'a> {
    first: Candidates<'p, 'a>,
    /// What can still be read inside the particle at a point where it could also end.
    after_last: Candidates<'p, 'a>,
    may_be_empty: bool,
}

struct Search<'s, 'a> {
    set: &'s SchemaSet<'a>,
    positions: usize,
}

impl<'a> Search<'_, 'a> {
    fn ends<'p>(&mut self, particle: &'p Particle<'a>) -> Result<Ends<'p, 'a>, Conflict<'p, 'a>> {
        self.positions += 1;
        let mut ends = Ends::default();
        match &particle.term {
            Term::Any(_) => ends.first.wildcards.push((self.positions, particle)),
            Term::Element(head) => {
                let names = self
                    .set
                    .substitutes(*head)
                    .into_iter()
                    .map(|id| self.set.elements[id].name);
                ends.first
                    .elements
                    .extend(names.map(|name| (name, vec![(self.positions, particle)])));
            }
            Term::Group(compositor, children) => {
                ends.may_be_empty = *compositor != Compositor::Choice;
                for child in children {
                    let next = self.ends(child)?;
                    self.join(&mut ends, &next, *compositor)?;
                }
            }
        }
        if particle.max > 1 {
            self.keep_apart(&ends.after_last, &ends.first)?;
            // With a fixed count there is never a choice between going round again and leaving.
            if particle.max > particle.min || ends.may_be_empty {
                ends.after_last.add(&ends.first);
            }
        }
        ends.may_be_empty |= particle.min == 0;
        Ok(ends)
    }

    fn join<'p>(
        &self,
        ends: &mut Ends<'p, 'a>,
        next: &Ends<'p, 'a>,
        compositor: Compositor,
    ) -> Result<(), Conflict<'p, 'a>> {
        let is_sequence = compositor == Compositor::Sequence;
        if !is_sequence || ends.may_be_empty {
            self.keep_apart(&ends.first, &next.first)?;
            ends.first.add(&next.first);
        }
        if is_sequence {
            self.keep_apart(&ends.after_last, &next.first)?;
            if next.may_be_empty {
                ends.after_last.add(&next.first)
            } else {
                ends.after_last = Candidates::default()
            }
        }
        ends.after_last.add(&next.after_last);
        ends.may_be_empty = if compositor == Compositor::Choice {
            ends.may_be_empty || next.may_be_empty
        } else {
            ends.may_be_empty && next.may_be_empty
        };
        Ok(())
    }

    fn keep_apart<'p>(
        &self,
        known: &Candidates<'p, 'a>,
        fresh: &Candidates<'p, 'a>,
    ) -> Result<(), Conflict<'p, 'a>> {
        let mut conflicts: Vec<(Position, Position)> = Vec::new();
        for (name, positions) in &fresh.elements {
            conflicts.extend(
                known
                    .elements
                    .get(name)
                    .into_iter()
                    .flatten()
                    .flat_map(|a| positions.iter().map(move |b| (*a, *b))),
            );
        }
        let overlap = |a: &Position<'p, 'a>, b: &Position<'p, 'a>| {
            a.1.wildcard()
                .zip(b.1.wildcard())
                .is_some_and(|(a, b)| a.overlaps(b))
        };
        conflicts.extend(known.wildcards.iter().flat_map(|a| {
            fresh
                .wildcards
                .iter()
                .filter(|b| overlap(a, b))
                .map(|b| (*a, *b))
        }));
        // In XSD 1.1 an element wins over a wildcard.
        for (wildcards, elements) in [(known, fresh), (fresh, known)]
            .into_iter()
            .filter(|_| !self.set.is_version_1_1)
        {
            for any in &wildcards.wildcards {
                let matched = elements.elements.iter().filter(|(name, _)| {
                    any.1
                        .wildcard()
                        .is_some_and(|wildcard| wildcard.allows(name.namespace))
                });
                conflicts.extend(
                    matched
                        .flat_map(|(_, positions)| positions)
                        .map(|element| (*element, *any)),
                );
            }
        }
        let ordered = conflicts
            .into_iter()
            .filter(|(a, b)| a.0 != b.0)
            .map(|(a, b)| if a.0 < b.0 { (a, b) } else { (b, a) });
        ordered
            .min_by_key(|(a, b)| (b.0, a.0))
            .map_or(Ok(()), |(a, b)| Err([a.1, b.1]))
    }
}
