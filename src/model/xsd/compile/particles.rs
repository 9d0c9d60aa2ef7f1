//! Content models and wildcards.

use std::sync::Arc;

use super::{Compiler, Found, Scope, local_namespace};
use crate::model::xsd::definitions::Space;
use crate::model::xsd::{
    Compositor, Name, Particle, Processing, TOO_LARGE, Term, UNBOUNDED, Wildcard, parts,
};
use crate::syntax::MAX_DEPTH;
use crate::syntax::xml::Element;

/// Groups that refer to groups can double a content model with each level.
const MAX_PARTICLES: usize = 20_000;

pub(super) fn within_limits(particle: Arc<Particle<'_>>) -> Option<Arc<Particle<'_>>> {
    (particle.size <= MAX_PARTICLES && particle.depth <= 2 * MAX_DEPTH).then_some(particle)
}

fn occurs(element: &Element, attribute: &str) -> u64 {
    match element.value(attribute) {
        Some("unbounded") if attribute == "maxOccurs" => UNBOUNDED,
        Some(written)
            if written.len() > 18 && written.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            written.parse().unwrap_or(UNBOUNDED).min(1 << 62)
        }
        Some("-0") => 0,
        written => written
            .and_then(|written| written.parse().ok())
            .unwrap_or(1),
    }
}

pub(super) fn wildcard<'a>(element: &'a Element, scope: Scope<'a>) -> Wildcard<'a> {
    let own = scope.member.namespace;
    let listed = |names: &'a str| {
        let namespace = |name| match name {
            "##targetNamespace" => own,
            "##local" => "",
            _ => name,
        };
        names.split_whitespace().map(namespace).collect()
    };
    let (namespaces, is_negated) = match (element.value("namespace"), element.value("notNamespace"))
    {
        (None, Some(excluded)) => (listed(excluded), true),
        (None | Some("##any"), _) => (Vec::new(), true),
        (Some("##other"), _) => (vec![own, ""], true),
        (Some(allowed), _) => (listed(allowed), false),
    };
    let processing = match element.value("processContents") {
        Some("lax") => Processing::Lax,
        Some("skip") => Processing::Skip,
        _ => Processing::Strict,
    };
    Wildcard {
        namespaces,
        is_negated,
        processing,
        place: Some(scope.schema.at(element)),
    }
}

impl<'a> Compiler<'_, 'a> {
    /// `None` for what is no particle, or one that may not occur.
    pub(super) fn particle(
        &mut self,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> Option<Arc<Particle<'a>>> {
        let mut group = |compositor| {
            Term::Group(
                compositor,
                parts(element)
                    .filter_map(|part| self.particle(part, scope))
                    .collect(),
            )
        };
        let term = match element.name.as_str() {
            "sequence" => group(Compositor::Sequence),
            "choice" => group(Compositor::Choice),
            "all" => group(Compositor::All),
            "any" => Term::Any(wildcard(element, scope)),
            "element" => self.element_term(element, scope)?,
            "group" => self.group_reference(element, scope)?.term.clone(),
            _ => return None,
        };
        let (min, max) = (occurs(element, "minOccurs"), occurs(element, "maxOccurs"));
        let particle = within_limits(Particle::new(
            min.min(max),
            max,
            term,
            Some(scope.schema.at(element)),
        ));
        self.unknown_parts
            .extend(particle.is_none().then_some(TOO_LARGE));
        particle.filter(|_| max > 0)
    }

    fn element_term(&mut self, element: &'a Element, scope: Scope<'a>) -> Option<Term<'a>> {
        if let Some(written) = element.value("ref") {
            return Some(Term::Element(
                self.element_reference(written, element, "ref", scope),
            ));
        }
        let name = Name {
            namespace: local_namespace(element, "elementFormDefault", scope),
            local: element.value("name")?,
        };
        let id = self.declare_element(name, element, scope, false);
        self.set.elements[id].type_id = self.element_type(element, scope);
        Some(Term::Element(id))
    }

    fn group_reference(
        &mut self,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> Option<Arc<Particle<'a>>> {
        let written = element.value("ref")?;
        let group = match self.look_up(Space::Group, written, element, "ref", scope) {
            Found::Defined(definition) => self.named_group(definition),
            Found::Elsewhere(_) => None,
        };
        self.unknown_parts
            .extend(written.rsplit(':').next().filter(|_| group.is_none()));
        group
    }

    /// `None` unless the whole group is known.
    pub(super) fn named_group(&mut self, definition: usize) -> Option<Arc<Particle<'a>>> {
        if let Some(known) = self.groups.get(&definition) {
            return known.clone();
        }
        let unknown_before = self.unknown_parts.len();
        let group = self.expand(definition, |compiler, element, scope| {
            parts(element).find_map(|part| compiler.particle(part, scope))
        })?;
        let group = group.filter(|_| self.unknown_parts.len() == unknown_before);
        self.groups.insert(definition, group.clone());
        group
    }

    /// Reads a group's definition, unless that would go in a circle or too deep.
    pub(super) fn expand<T>(
        &mut self,
        definition: usize,
        read: impl FnOnce(&mut Self, &'a Element, Scope<'a>) -> T,
    ) -> Option<T> {
        let (place, scope) = (
            self.definitions.all[definition].place,
            self.scope_of(definition),
        );
        if self.expanding.len() >= MAX_DEPTH {
            return None;
        }
        if !self.expanding.insert(place) {
            // XSD 1.1 lets attribute groups refer to each other.
            self.report_cycle(
                place,
                scope.member.is_own
                    && !(place.element.name == "attributeGroup" && self.set.is_version_1_1),
            );
            return None;
        }
        let result = read(self, place.element, scope);
        self.expanding.remove(&place);
        Some(result)
    }
}
