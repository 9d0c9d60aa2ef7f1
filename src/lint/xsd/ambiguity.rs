//! Unique Particle Attribution: no child may match two particles at once.
//!
//! Going up the content model, each particle is summed up by the leaves that can come first in it
//! and those that can still follow where it could end. Two such sets that are open at the same
//! moment must not share a name: in `(a?, a)`, both leaves can come first.

use rustc_hash::FxHashMap;

use crate::diagnostic::Rule;
use crate::lint::Context;
use crate::model::xsd::{Compositor, Name, Particle, SchemaSet, Term, Type};

pub(super) fn check(context: &mut Context, set: &SchemaSet) {
    for definition in set.types.iter().filter(|definition| definition.is_own) {
        if let Some(complex) = definition.complex()
            && complex.unknown_parts.is_empty()
            && let Some(particle) = &complex.particle
            && let Err(conflict) = (AmbiguitySearch { set, visited: 0 }).ends(particle)
        {
            report(context, set, definition, conflict);
        }
    }
}

fn report(context: &mut Context, set: &SchemaSet, definition: &Type, conflict: Ambiguity) {
    let first = conflict.earlier.particle;
    let second = conflict.later.particle;
    let (Some(earlier), Some(later)) = (first.place, second.place) else {
        return;
    };
    let name = match first.element().or(second.element()) {
        Some(id) => format!("`{}`", set.elements[id].name.local),
        None => "an unknown element".to_owned(),
    };
    let label = definition.label;
    let message = format!("in `{label}`, {name} can match two parts of the content model");
    let mut finding = context.at(Rule::ContentModelAmbiguous, later, later.span(), message);
    if first.element().is_some() && second.element().is_some() {
        finding = finding.help("declare it once, or rearrange so that only one part can match");
    }
    context.report(finding.related(earlier.span(), "it also matches here"));
}

/// An element or wildcard. A group that is used twice has its leaves at two positions.
#[derive(Clone, Copy)]
struct ModelLeaf<'p, 'a> {
    position: usize,
    particle: &'p Particle<'a>,
}

/// Two leaves that can match the same child.
struct Ambiguity<'p, 'a> {
    earlier: ModelLeaf<'p, 'a>,
    later: ModelLeaf<'p, 'a>,
}

/// The leaves that can match the next child.
#[derive(Default)]
struct NextLeaves<'p, 'a> {
    elements: FxHashMap<Name<'a>, Vec<ModelLeaf<'p, 'a>>>,
    wildcards: Vec<ModelLeaf<'p, 'a>>,
}

type LeafPairs<'p, 'a> = Vec<(ModelLeaf<'p, 'a>, ModelLeaf<'p, 'a>)>;

impl<'p, 'a> NextLeaves<'p, 'a> {
    fn add(&mut self, other: &Self) {
        for (name, leaves) in &other.elements {
            self.elements.entry(*name).or_default().extend(leaves);
        }
        self.wildcards.extend(&other.wildcards);
    }

    fn pair_namesakes(&self, other: &Self, pairs: &mut LeafPairs<'p, 'a>) {
        for (name, leaves) in &other.elements {
            for &own in self.elements.get(name).into_iter().flatten() {
                pairs.extend(leaves.iter().map(|&leaf| (own, leaf)));
            }
        }
    }

    fn pair_overlapping_wildcards(&self, other: &Self, pairs: &mut LeafPairs<'p, 'a>) {
        for &own in &self.wildcards {
            for &leaf in &other.wildcards {
                if let Some(first) = own.particle.wildcard()
                    && let Some(second) = leaf.particle.wildcard()
                    && first.overlaps(second)
                {
                    pairs.push((own, leaf));
                }
            }
        }
    }

    fn pair_wildcards_with_elements(&self, other: &Self, pairs: &mut LeafPairs<'p, 'a>) {
        for &own in &self.wildcards {
            let Some(wildcard) = own.particle.wildcard() else {
                continue;
            };
            for (name, leaves) in &other.elements {
                if wildcard.allows(name.namespace) {
                    pairs.extend(leaves.iter().map(|&leaf| (own, leaf)));
                }
            }
        }
    }
}

#[derive(Default)]
struct Ends<'p, 'a> {
    first: NextLeaves<'p, 'a>,
    /// What can still be read inside the particle at a point where it could also end.
    after_last: NextLeaves<'p, 'a>,
    may_be_empty: bool,
}

struct AmbiguitySearch<'s, 'a> {
    set: &'s SchemaSet<'a>,
    visited: usize,
}

impl<'a> AmbiguitySearch<'_, 'a> {
    fn ends<'p>(&mut self, particle: &'p Particle<'a>) -> Result<Ends<'p, 'a>, Ambiguity<'p, 'a>> {
        self.visited += 1;
        let leaf = ModelLeaf {
            position: self.visited,
            particle,
        };
        let mut ends = Ends::default();
        match &particle.term {
            Term::Any(_) => ends.first.wildcards.push(leaf),
            Term::Element(head) => {
                for id in self.set.substitutes(*head) {
                    let name = self.set.elements[id].name;
                    ends.first.elements.insert(name, vec![leaf]);
                }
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

    /// Adds the next child of a group to the `ends` of the children before it.
    fn join<'p>(
        &self,
        ends: &mut Ends<'p, 'a>,
        next: &Ends<'p, 'a>,
        compositor: Compositor,
    ) -> Result<(), Ambiguity<'p, 'a>> {
        let is_sequence = compositor == Compositor::Sequence;
        if !is_sequence || ends.may_be_empty {
            self.keep_apart(&ends.first, &next.first)?;
            ends.first.add(&next.first);
        }
        if is_sequence {
            self.keep_apart(&ends.after_last, &next.first)?;
            if next.may_be_empty {
                ends.after_last.add(&next.first);
            } else {
                ends.after_last = NextLeaves::default();
            }
        }
        ends.after_last.add(&next.after_last);
        if compositor == Compositor::Choice {
            ends.may_be_empty |= next.may_be_empty;
        } else {
            ends.may_be_empty &= next.may_be_empty;
        }
        Ok(())
    }

    /// Fails with the ambiguity that a reader of the schema would meet first.
    fn keep_apart<'p>(
        &self,
        known: &NextLeaves<'p, 'a>,
        fresh: &NextLeaves<'p, 'a>,
    ) -> Result<(), Ambiguity<'p, 'a>> {
        let mut pairs = Vec::new();
        known.pair_namesakes(fresh, &mut pairs);
        known.pair_overlapping_wildcards(fresh, &mut pairs);
        // In XSD 1.1 an element wins over a wildcard.
        if !self.set.is_version_1_1 {
            known.pair_wildcards_with_elements(fresh, &mut pairs);
            fresh.pair_wildcards_with_elements(known, &mut pairs);
        }
        let mut ambiguities = Vec::new();
        for (one, other) in pairs {
            let (earlier, later) = match one.position.cmp(&other.position) {
                std::cmp::Ordering::Less => (one, other),
                std::cmp::Ordering::Greater => (other, one),
                std::cmp::Ordering::Equal => continue,
            };
            ambiguities.push(Ambiguity { earlier, later });
        }
        let order = |found: &Ambiguity| (found.later.position, found.earlier.position);
        match ambiguities.into_iter().min_by_key(order) {
            Some(first) => Err(first),
            None => Ok(()),
        }
    }
}
