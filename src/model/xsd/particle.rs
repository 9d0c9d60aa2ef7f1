//! Content models: trees of elements, wildcards and groups, each with how often it may occur.

use std::sync::Arc;

use super::place::Place;
use super::wildcard::Wildcard;
use crate::syntax::MAX_DEPTH;

pub const UNBOUNDED: u64 = u64::MAX;
/// Groups that refer to groups can double a content model with each level.
const MAX_PARTICLES: usize = 20_000;

/// A position in `SchemaSet::elements`.
pub type ElementId = usize;

pub struct Particle<'a> {
    pub min: u64,
    pub max: u64,
    pub term: Term<'a>,
    /// `None` inside `anyType`.
    pub place: Option<Place<'a>>,
    /// How many particles this one holds when groups are expanded, and how deep.
    size: usize,
    depth: usize,
}

#[derive(Clone)]
pub enum Term<'a> {
    Element(ElementId),
    Any(Wildcard<'a>),
    Group(Compositor, Vec<Arc<Particle<'a>>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compositor {
    Sequence,
    Choice,
    All,
}

impl<'a> Particle<'a> {
    pub(super) fn new(min: u64, max: u64, term: Term<'a>, place: Option<Place<'a>>) -> Arc<Self> {
        let mut size = 1;
        let mut depth = 1;
        if let Term::Group(_, children) = &term {
            for child in children {
                size += child.size;
                depth = depth.max(child.depth + 1);
            }
        }
        Arc::new(Particle {
            min,
            max,
            term,
            place,
            size,
            depth,
        })
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.size > MAX_PARTICLES || self.depth > 2 * MAX_DEPTH
    }

    pub fn children(&self) -> &[Arc<Particle<'a>>] {
        match &self.term {
            Term::Group(_, children) => children,
            _ => &[],
        }
    }

    /// The children, with the plain sequences in a sequence opened up: `(a, (b, c))` gives
    /// `a, b, c`. Each extension of a type nests one more sequence.
    pub fn spliced_children(&self, stays_whole: &dyn Fn(&Particle) -> bool) -> Vec<&Particle<'a>> {
        let is_sequence = |particle: &Particle| particle.compositor() == Some(Compositor::Sequence);
        self.unfolded(|inner| {
            let is_plain_sequence = is_sequence(inner) && inner.min == 1 && inner.max == 1;
            std::ptr::eq(inner, self)
                || is_sequence(self) && is_plain_sequence && !stays_whole(inner)
        })
    }

    /// The elements and wildcards inside, in document order.
    pub fn leaves(&self) -> Vec<&Particle<'a>> {
        self.unfolded(|inner| inner.compositor().is_some())
    }

    /// Replaces each particle that `opens` by its children, at any depth.
    fn unfolded(&self, opens: impl Fn(&Particle<'a>) -> bool) -> Vec<&Particle<'a>> {
        let mut pending = vec![self];
        let mut found = Vec::new();
        while let Some(particle) = pending.pop() {
            if opens(particle) {
                pending.extend(particle.children().iter().rev().map(|child| &**child));
            } else {
                found.push(particle);
            }
        }
        found
    }

    pub fn compositor(&self) -> Option<Compositor> {
        match self.term {
            Term::Group(compositor, _) => Some(compositor),
            _ => None,
        }
    }

    pub fn wildcard(&self) -> Option<&Wildcard<'a>> {
        match &self.term {
            Term::Any(wildcard) => Some(wildcard),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<ElementId> {
        match self.term {
            Term::Element(element) => Some(element),
            _ => None,
        }
    }
}
