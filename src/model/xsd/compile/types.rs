//! Gives each type an id, and reads its definition when that is first needed.

use std::sync::Arc;

use super::references::{NameReference, Referent};
use super::state::{Compiler, LexicalScope};
use crate::model::xsd::definitions::Space;
use crate::model::xsd::{
    ComplexType, Name, Particle, Term, Type, TypeId, TypeKind, UNBOUNDED, Wildcard, XSD_NAMESPACE,
    builtin,
};
use crate::syntax::MAX_DEPTH;
use crate::syntax::xml::Element;

impl<'a> Compiler<'_, 'a> {
    pub fn declare_type(
        &mut self,
        name: Option<Name<'a>>,
        label: &'a str,
        definition: &'a Element,
        scope: LexicalScope<'a>,
    ) -> TypeId {
        let block_default = scope.schema.element.value("blockDefault");
        let blocked = match definition.value("block").or(block_default) {
            Some(blocked) if definition.name == "complexType" => blocked,
            _ => "",
        };
        let id = self.set.types.len();
        self.set.types.push(Type {
            name,
            label,
            place: Some(scope.schema.at(definition)),
            is_own: scope.source.is_own,
            base: None,
            blocked,
            kind: TypeKind::Unknown,
        });
        self.unread_types.insert(id, scope);
        id
    }

    pub fn referenced_type(&mut self, reference: NameReference<'a>) -> TypeId {
        match self.look_up(Space::Type, reference) {
            Referent::Defined(definition) => self.ids[definition],
            Referent::Elsewhere(name) => self.foreign_type(name),
        }
    }

    /// A built-in type, or a stand-in for one that was not found.
    pub fn foreign_type(&mut self, name: Name<'a>) -> TypeId {
        if let Some(&known) = self.foreign_types.get(&name) {
            return known;
        }
        let kind = match (name.namespace, name.local) {
            (XSD_NAMESPACE, "anyType") => TypeKind::Complex(Arc::new(any_type())),
            (XSD_NAMESPACE, local) => {
                builtin::get(local).map_or(TypeKind::Unknown, TypeKind::Simple)
            }
            _ => TypeKind::Unknown,
        };
        let id = self.set.types.len();
        self.set.types.push(Type {
            name: Some(name),
            label: name.local,
            place: None,
            is_own: false,
            base: None,
            blocked: "",
            kind,
        });
        self.foreign_types.insert(name, id);
        id
    }

    /// Reads the definition if that has not happened. A type in a cycle of derivations is unknown.
    pub fn define_type(&mut self, id: TypeId) -> TypeKind<'a> {
        let Some(place) = self.set.types[id].place else {
            return self.set.types[id].kind.clone();
        };
        if self.expanding.contains(&place) {
            if self.set.types[id].is_own {
                self.report_cycle(place);
            }
        } else if self.expanding.len() < MAX_DEPTH
            && let Some(scope) = self.unread_types.remove(&id)
        {
            self.expanding.insert(place);
            self.read_type(id, place.element, scope);
            self.expanding.remove(&place);
        }
        self.set.types[id].kind.clone()
    }

    fn read_type(&mut self, id: TypeId, definition: &'a Element, scope: LexicalScope<'a>) {
        let (kind, base) = if definition.name == "simpleType" {
            let (simple, base) = self.simple_type(definition, scope);
            (TypeKind::Simple(simple), base)
        } else {
            let (complex, base) = self.complex_type(definition, scope);
            (TypeKind::Complex(Arc::new(complex)), base)
        };
        self.set.types[id].kind = kind;
        self.set.types[id].base = base;
        if let Some(base) = base {
            self.set.heirs.entry(base).or_default().push(id);
        }
    }
}

fn any_type() -> ComplexType<'static> {
    let any_element = Term::Any(Wildcard::anything());
    ComplexType {
        is_mixed: true,
        particle: Some(Particle::new(0, UNBOUNDED, any_element, None)),
        any_attribute: Some(Wildcard::anything()),
        ..ComplexType::default()
    }
}
