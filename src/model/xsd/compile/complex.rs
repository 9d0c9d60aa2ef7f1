//! Complex type definitions, with extension and restriction applied.

use std::sync::Arc;

use super::{Compiler, Scope, simple};
use crate::model::xsd::{
    ComplexType, Compositor, Particle, Processing, SimpleType, TOO_LARGE, Term, TypeId, TypeKind,
    UNBOUNDED, Variety, Wildcard, builtin, parts,
};
use crate::syntax::xml::Element;

pub(super) fn any_type() -> ComplexType<'static> {
    let anything = Wildcard {
        namespaces: Vec::new(),
        is_negated: true,
        processing: Processing::Lax,
        place: None,
    };
    let particle = Particle::new(0, UNBOUNDED, Term::Any(anything.clone()), None);
    ComplexType {
        is_mixed: true,
        particle: Some(particle),
        any_attribute: Some(anything),
        ..ComplexType::default()
    }
}

impl<'a> Compiler<'_, 'a> {
    pub(super) fn complex_type(
        &mut self,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> (ComplexType<'a>, Option<TypeId>) {
        let content = parts(element)
            .find(|part| matches!(part.name.as_str(), "simpleContent" | "complexContent"));
        let derivation = content.and_then(|content| parts(content).next());
        let base_id = derivation.and_then(|derivation| {
            Some(self.type_reference(derivation.value("base")?, derivation, "base", scope))
        });
        let base = base_id.map(|id| match self.define_type(id) {
            TypeKind::Complex(complex) => ComplexType::clone(&complex),
            TypeKind::Simple(simple) => ComplexType {
                text: Some(simple),
                ..ComplexType::default()
            },
            TypeKind::Unknown => ComplexType {
                unknown_parts: vec![self.set.types[id].label],
                ..ComplexType::default()
            },
        });
        let base = base.unwrap_or_default();
        let body = derivation.unwrap_or(element);
        let outer_unknown_parts = std::mem::take(&mut self.unknown_parts);
        let mut complex = self.attributes(body, scope);
        self.add_default_attributes(&mut complex, element, scope);
        complex.is_abstract = element.flag("abstract");
        complex.is_extension = body.name == "extension";
        complex.is_mixed = content
            .filter(|content| content.value("mixed").is_some())
            .unwrap_or(element)
            .flag("mixed");
        if content.is_some_and(|content| content.name == "simpleContent") {
            complex.text = Some(self.simple_content(body, &base, scope));
        } else {
            complex.particle = parts(body).find_map(|part| self.particle(part, scope));
            let default = parts(scope.schema.element)
                .take(64)
                .filter(|part| part.name == "defaultOpenContent");
            complex
                .unjudged
                .extend(default.map(|part| scope.schema.at(part)));
        }
        complex.unjudged.extend(
            parts(body)
                .filter(|part| part.name == "assert" || part.name == "openContent")
                .map(|part| scope.schema.at(part)),
        );
        complex.unknown_parts.extend(std::mem::replace(
            &mut self.unknown_parts,
            outer_unknown_parts,
        ));
        self.inherit(&mut complex, base, body, scope);
        (complex, base_id)
    }

    fn simple_content(
        &mut self,
        derivation: &'a Element,
        base: &ComplexType<'a>,
        scope: Scope<'a>,
    ) -> Arc<SimpleType<'a>> {
        let inline = parts(derivation)
            .find(|part| part.name == "simpleType")
            .map(|inline| self.simple_type(inline, scope).0);
        let unknown = base
            .unknown_parts
            .first()
            .map(|name| Arc::new(SimpleType::new(name, Variety::Unknown)));
        let text = inline
            .or_else(|| base.text.clone())
            .or(unknown)
            .unwrap_or_else(|| builtin::any_simple_type());
        let place = scope.schema.at(derivation);
        if derivation.name == "extension" {
            text
        } else {
            Arc::new(SimpleType {
                name: "",
                place: Some(place),
                ..simple::restrict(&text, place)
            })
        }
    }

    fn inherit(
        &mut self,
        complex: &mut ComplexType<'a>,
        base: ComplexType<'a>,
        derivation: &'a Element,
        scope: Scope<'a>,
    ) {
        let is_prohibited = |name: &str| {
            let names = |part: &Element| {
                part.value("name")
                    .or(part.value("ref"))
                    .is_some_and(|written| written.rsplit(':').next() == Some(name))
            };
            !complex.is_extension
                && parts(derivation)
                    .any(|part| part.value("use") == Some("prohibited") && names(part))
        };
        let mut attributes = base.attributes;
        attributes.retain(|inherited| {
            !is_prohibited(inherited.name.local)
                && complex
                    .attributes
                    .iter()
                    .all(|own| own.name != inherited.name)
        });
        attributes.append(&mut complex.attributes);
        complex.attributes = attributes;
        complex.unjudged.extend(base.unjudged);
        complex.unknown_parts.extend(base.unknown_parts);
        if !complex.is_extension {
            return;
        }
        complex.any_attribute = match (complex.any_attribute.take(), base.any_attribute) {
            (Some(own), Some(inherited)) => Some(own.combined(&inherited, |a, b| a || b)),
            (own, inherited) => own.or(inherited),
        };
        complex.particle = match (
            base.particle,
            complex
                .particle
                .take()
                .filter(|own| !own.leaves().is_empty()),
        ) {
            (inherited, None) => {
                complex.is_mixed |= base.is_mixed;
                complex.text = complex.text.take().or(base.text);
                inherited
            }
            (None, own) => own,
            (Some(inherited), Some(own)) => {
                let place = Some(scope.schema.at(derivation));
                let joined = match (&inherited.term, &own.term) {
                    (Term::Group(Compositor::All, first), Term::Group(Compositor::All, second)) => {
                        Particle::new(
                            own.min,
                            1,
                            Term::Group(Compositor::All, [&first[..], second].concat()),
                            place,
                        )
                    }
                    _ => Particle::new(
                        1,
                        1,
                        Term::Group(Compositor::Sequence, vec![inherited, own]),
                        place,
                    ),
                };
                let bounded = super::particles::within_limits(joined);
                complex
                    .unknown_parts
                    .extend(bounded.is_none().then_some(TOO_LARGE));
                bounded
            }
        };
    }
}
