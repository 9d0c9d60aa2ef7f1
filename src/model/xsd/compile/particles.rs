//! Content models and named groups.

use std::sync::Arc;

use super::references::{NameReference, Referent};
use super::state::{Compiler, LexicalScope};
use crate::model::xsd::definitions::Space;
use crate::model::xsd::place::local_part;
use crate::model::xsd::{Compositor, Particle, TOO_LARGE, Term, UNBOUNDED, Wildcard, parts};
use crate::syntax::xml::Element;

/// Larger counts are cut to this, which leaves room for sums and keeps them apart from `unbounded`.
const MAX_COUNT: u64 = 1 << 62;

/// A malformed count is reported by lint, and read as 1.
fn occurs(element: &Element, attribute: &str) -> u64 {
    let Some(written) = element.value(attribute) else {
        return 1;
    };
    let is_huge = written.len() > 18 && written.bytes().all(|byte| byte.is_ascii_digit());
    match written {
        "unbounded" if attribute == "maxOccurs" => UNBOUNDED,
        "-0" => 0,
        _ if is_huge => written.parse().unwrap_or(MAX_COUNT).min(MAX_COUNT),
        _ => written.parse().unwrap_or(1),
    }
}

impl<'a> Compiler<'_, 'a> {
    /// The content model that stands inside a type, a derivation or a named group.
    pub fn content_model(
        &mut self,
        owner: &'a Element,
        scope: LexicalScope<'a>,
    ) -> Option<Arc<Particle<'a>>> {
        parts(owner).find_map(|part| self.particle(part, scope))
    }

    /// `None` for what is no particle, or one that may not occur.
    fn particle(
        &mut self,
        element: &'a Element,
        scope: LexicalScope<'a>,
    ) -> Option<Arc<Particle<'a>>> {
        let place = scope.schema.at(element);
        let term = match element.name.as_str() {
            "sequence" => self.model_group(Compositor::Sequence, element, scope),
            "choice" => self.model_group(Compositor::Choice, element, scope),
            "all" => self.model_group(Compositor::All, element, scope),
            "any" => Term::Any(Wildcard::read(place, scope.source.namespace)),
            "element" => Term::Element(self.local_element(element, scope)?),
            "group" => self.referenced_group(element, scope)?.term.clone(),
            _ => return None,
        };
        let max = occurs(element, "maxOccurs");
        let min = occurs(element, "minOccurs").min(max);
        let particle = Particle::new(min, max, term, Some(place));
        if particle.is_too_large() {
            self.unknown_parts.push(TOO_LARGE);
            return None;
        }
        (max > 0).then_some(particle)
    }

    fn model_group(
        &mut self,
        compositor: Compositor,
        element: &'a Element,
        scope: LexicalScope<'a>,
    ) -> Term<'a> {
        let children = parts(element).filter_map(|part| self.particle(part, scope));
        Term::Group(compositor, children.collect())
    }

    fn referenced_group(
        &mut self,
        element: &'a Element,
        scope: LexicalScope<'a>,
    ) -> Option<Arc<Particle<'a>>> {
        let reference = NameReference::at(element, "ref", scope)?;
        let group = match self.look_up(Space::Group, reference) {
            Referent::Defined(definition) => self.named_group(definition),
            Referent::Elsewhere(_) => None,
        };
        if group.is_none() {
            self.unknown_parts.push(local_part(reference.written));
        }
        group
    }

    /// `None` unless the whole group is known.
    pub fn named_group(&mut self, definition: usize) -> Option<Arc<Particle<'a>>> {
        if let Some(known) = self.groups.get(&definition) {
            return known.clone();
        }
        let unknown_before = self.unknown_parts.len();
        let mut group = self.expand(definition, Self::content_model)?;
        if self.unknown_parts.len() > unknown_before {
            group = None;
        }
        self.groups.insert(definition, group.clone());
        group
    }
}
