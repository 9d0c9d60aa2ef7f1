//! What may stand in for an element declaration: a member of its substitution group, or a subtype
//! that `xsi:type` names.

use super::component::{ElementDecl, SchemaSet, Type, TypeId, TypeKind};
use super::particle::ElementId;
use super::place::{Name, Place};
use super::simple_type::Variety;

/// Whether a type may take the place of an element's declared type. A block names the way of
/// deriving that it rules out.
#[derive(Clone, Copy, PartialEq)]
pub enum TypeSubstitution {
    Allowed,
    Unrelated,
    BlockedByElement(&'static str),
    BlockedByType(&'static str),
}

impl Type<'_> {
    pub fn is_abstract(&self) -> bool {
        self.complex().is_some_and(|complex| complex.is_abstract)
    }

    fn derivation_method(&self) -> &'static str {
        match self.complex() {
            Some(complex) if complex.is_extension => "extension",
            _ => "restriction",
        }
    }

    fn blocks(&self, method: &str) -> bool {
        self.blocked.contains(method) || self.blocked.contains("#all")
    }
}

impl SchemaSet<'_> {
    /// The elements that may stand where `head` is declared: itself and its substitution group,
    /// less the abstract and the blocked ones.
    pub fn substitutes(&self, head: ElementId) -> Vec<ElementId> {
        let mut found = vec![head];
        if !self.elements[head].blocks("substitution") {
            let mut next = 0;
            while let Some(&element) = found.get(next) {
                for member in &self.elements[element].members {
                    if !found.contains(member) {
                        found.push(*member);
                    }
                }
                next += 1;
            }
        }
        found.retain(|&id| {
            let element = &self.elements[id];
            !element.is_abstract && !self.is_blocked_member(element, &self.elements[head])
        });
        found
    }

    /// Unlike with `xsi:type`, the types between the two have a say as well.
    fn is_blocked_member(&self, member: &ElementDecl, head: &ElementDecl) -> bool {
        let mut methods = Vec::new();
        for step in self.ancestry(member.type_id) {
            if methods
                .iter()
                .any(|method: &&str| self.types[step].blocks(method))
            {
                return true;
            }
            if step == head.type_id {
                break;
            }
            methods.push(self.types[step].derivation_method());
        }
        methods.iter().any(|method| head.blocks(method))
    }

    /// The named types other than its declared one that an element may have through `xsi:type`.
    pub fn usable_subtypes(&self, element: &ElementDecl) -> Vec<TypeId> {
        let mut subtypes = self.concrete_subtypes(element.type_id);
        subtypes.retain(|&id| self.type_substitution(id, element) == TypeSubstitution::Allowed);
        subtypes
    }

    /// Nearest first, and without those that a redefinition has replaced.
    pub fn concrete_subtypes(&self, base: TypeId) -> Vec<TypeId> {
        let is_in_force = |id: TypeId| {
            let name = self.types[id].name;
            name.and_then(|name| self.global_type(name)) == Some(id)
        };
        let subtypes = self.derived_types(base);
        subtypes
            .filter(|&id| is_in_force(id) && !self.types[id].is_abstract())
            .collect()
    }

    pub fn type_substitution(&self, subtype: TypeId, element: &ElementDecl) -> TypeSubstitution {
        if !self.may_derive(subtype, element.type_id) {
            return TypeSubstitution::Unrelated;
        }
        for step in self
            .ancestry(subtype)
            .take_while(|&id| id != element.type_id)
        {
            let method = self.types[step].derivation_method();
            if element.blocks(method) {
                return TypeSubstitution::BlockedByElement(method);
            }
            if self.types[element.type_id].blocks(method) {
                return TypeSubstitution::BlockedByType(method);
            }
        }
        TypeSubstitution::Allowed
    }

    /// The chain of bases does not show what derives from a built-in type, a union or an unknown
    /// type, so those get the benefit of the doubt.
    fn may_derive(&self, subtype: TypeId, base: TypeId) -> bool {
        let is_unknown = |id: TypeId| matches!(self.types[id].kind, TypeKind::Unknown);
        if is_unknown(base)
            || self
                .ancestry(subtype)
                .any(|id| id == base || is_unknown(id))
        {
            return true;
        }
        let is_built_in = self.types[base].place.is_none();
        match &self.types[base].kind {
            TypeKind::Simple(simple)
                if is_built_in || matches!(simple.variety, Variety::Union(_)) =>
            {
                self.types[subtype].text().is_some()
            }
            _ => is_built_in,
        }
    }
}

impl<'a> ElementDecl<'a> {
    /// Stands for something outside a schema that has a type as an element does: a part of a
    /// WSDL message.
    pub fn of_type(place: Place<'a>, type_id: TypeId) -> Self {
        ElementDecl {
            name: Name::new("", place.element.value("name").unwrap_or("")),
            place,
            schema_namespace: "",
            type_id,
            is_global: false,
            is_own: false,
            is_abstract: false,
            blocked: "",
            members: Vec::new(),
        }
    }
}
