//! Complex type definitions, with extension and restriction applied.

use std::sync::Arc;

use super::facets;
use super::references::NameReference;
use super::state::{Compiler, LexicalScope};
use crate::model::xsd::place::local_part;
use crate::model::xsd::{
    AttributeUse, ComplexType, Compositor, Particle, Place, SimpleDerivation, SimpleType,
    TOO_LARGE, Term, TypeId, TypeKind, builtin, parts,
};
use crate::syntax::xml::Element;

/// `defaultOpenContent` stands before all definitions, so the search for it can end early.
const MAX_LINKS_BEFORE_OPEN_CONTENT: usize = 64;

impl<'a> Compiler<'_, 'a> {
    /// Reads a `complexType` element. Also gives its base type.
    pub fn complex_type(
        &mut self,
        definition: &'a Element,
        scope: LexicalScope<'a>,
    ) -> (ComplexType<'a>, Option<TypeId>) {
        let content = parts(definition)
            .find(|part| matches!(part.name.as_str(), "simpleContent" | "complexContent"));
        let derivation = content.and_then(|content| parts(content).next());
        let base_id = derivation
            .and_then(|derivation| NameReference::at(derivation, "base", scope))
            .map(|reference| self.referenced_type(reference));
        let base = match base_id {
            Some(id) => self.as_complex_type(id),
            None => ComplexType::default(),
        };
        // The element that holds the particles and attributes.
        let body = scope.schema.at(derivation.unwrap_or(definition));

        let outer_unknown_parts = std::mem::take(&mut self.unknown_parts);
        let mut complex = self.attributes(body.element, scope);
        self.add_default_attributes(&mut complex, definition, scope);
        complex.is_abstract = definition.flag("abstract");
        complex.is_extension = body.element.name == "extension";
        complex.is_mixed = match content {
            Some(content) if content.value("mixed").is_some() => content.flag("mixed"),
            _ => definition.flag("mixed"),
        };
        if content.is_some_and(|content| content.name == "simpleContent") {
            complex.text = Some(self.simple_content(body, &base, scope));
        } else {
            complex.particle = self.content_model(body.element, scope);
            complex.unjudged.extend(default_open_content(scope.schema));
        }
        for part in parts(body.element) {
            if part.name == "assert" || part.name == "openContent" {
                complex.unjudged.push(body.at(part));
            }
        }
        complex.unknown_parts.append(&mut self.unknown_parts);
        self.unknown_parts = outer_unknown_parts;

        inherit(&mut complex, base, body);
        (complex, base_id)
    }

    /// A base type in the form that a complex type can inherit from.
    fn as_complex_type(&mut self, id: TypeId) -> ComplexType<'a> {
        match self.define_type(id) {
            TypeKind::Complex(complex) => ComplexType::clone(&complex),
            TypeKind::Simple(simple) => ComplexType {
                text: Some(simple),
                ..ComplexType::default()
            },
            TypeKind::Unknown => ComplexType::unknown(self.set.types[id].label),
        }
    }

    fn simple_content(
        &mut self,
        derivation: Place<'a>,
        base: &ComplexType<'a>,
        scope: LexicalScope<'a>,
    ) -> Arc<SimpleType<'a>> {
        let inline = parts(derivation.element).find(|part| part.name == "simpleType");
        let text = if let Some(inline) = inline {
            self.simple_type(inline, scope).0
        } else if let Some(inherited) = &base.text {
            inherited.clone()
        } else if let Some(missing) = base.unknown_parts.first() {
            Arc::new(SimpleType::unknown(missing))
        } else {
            builtin::any_simple_type()
        };
        if derivation.element.name == "extension" {
            return text;
        }
        let result = Arc::new(SimpleType {
            name: "",
            place: Some(derivation),
            ..facets::restrict(&text, derivation)
        });
        if scope.source.is_own {
            self.set.simple_derivations.push(SimpleDerivation {
                place: derivation,
                restricted: Some(text),
                result: result.clone(),
            });
        }
        result
    }
}

fn default_open_content(schema: Place<'_>) -> impl Iterator<Item = Place<'_>> {
    parts(schema.element)
        .take(MAX_LINKS_BEFORE_OPEN_CONTENT)
        .filter(|part| part.name == "defaultOpenContent")
        .map(move |part| schema.at(part))
}

/// Both kinds of derivation inherit attributes. Only an extension inherits content and wildcards.
fn inherit<'a>(complex: &mut ComplexType<'a>, base: ComplexType<'a>, derivation: Place<'a>) {
    let mut attributes = base.attributes;
    attributes.retain(|inherited| complex.attribute(inherited.name).is_none());
    if !complex.is_extension {
        attributes.retain(|inherited| !prohibits(derivation.element, inherited));
    }
    attributes.append(&mut complex.attributes);
    complex.attributes = attributes;
    complex.unjudged.extend(base.unjudged);
    complex.unknown_parts.extend(base.unknown_parts);
    if !complex.is_extension {
        return;
    }

    complex.any_attribute = match (complex.any_attribute.take(), base.any_attribute) {
        (Some(own), Some(inherited)) => Some(own.union(&inherited)),
        (own, inherited) => own.or(inherited),
    };
    let added = complex.particle.take();
    match (base.particle, added.filter(|own| !own.leaves().is_empty())) {
        (inherited, None) => {
            complex.is_mixed |= base.is_mixed;
            complex.text = complex.text.take().or(base.text);
            complex.particle = inherited;
        }
        (None, added) => complex.particle = added,
        (Some(inherited), Some(added)) => {
            let joined = extended(inherited, added, derivation);
            if joined.is_too_large() {
                complex.unknown_parts.push(TOO_LARGE);
            } else {
                complex.particle = Some(joined);
            }
        }
    }
}

fn prohibits(restriction: &Element, attribute: &AttributeUse) -> bool {
    parts(restriction).any(|part| {
        let written = part.value("name").or(part.value("ref"));
        part.value("use") == Some("prohibited")
            && written.map(local_part) == Some(attribute.name.local)
    })
}

/// The added content follows the inherited. In XSD 1.1 two `all` groups become one.
fn extended<'a>(
    inherited: Arc<Particle<'a>>,
    added: Arc<Particle<'a>>,
    extension: Place<'a>,
) -> Arc<Particle<'a>> {
    let is_all = |particle: &Particle| particle.compositor() == Some(Compositor::All);
    if is_all(&inherited) && is_all(&added) {
        let children = [inherited.children(), added.children()].concat();
        let all = Term::Group(Compositor::All, children);
        return Particle::new(added.min, 1, all, Some(extension));
    }
    let sequence = Term::Group(Compositor::Sequence, vec![inherited, added]);
    Particle::new(1, 1, sequence, Some(extension))
}
