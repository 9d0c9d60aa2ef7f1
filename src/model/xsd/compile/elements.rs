//! Element declarations and substitution groups.

use super::references::{NameReference, Referent};
use super::state::{Compiler, LexicalScope};
use crate::model::xsd::definitions::Space;
use crate::model::xsd::{ElementDecl, ElementId, Name, TypeId, XSD_NAMESPACE, parts};
use crate::syntax::MAX_DEPTH;
use crate::syntax::xml::Element;

fn inline_type(declaration: &Element) -> Option<&Element> {
    parts(declaration).find(|part| part.name.ends_with("Type"))
}

impl<'a> Compiler<'_, 'a> {
    /// Adds a local element. The caller sets its type.
    pub fn declare_element(
        &mut self,
        name: Name<'a>,
        element: &'a Element,
        scope: LexicalScope<'a>,
    ) -> ElementId {
        let default_block = scope.schema.element.value("blockDefault");
        self.set.elements.push(ElementDecl {
            name,
            place: scope.schema.at(element),
            schema_namespace: scope.source.namespace,
            type_id: 0,
            is_global: false,
            is_own: scope.source.is_own,
            is_abstract: element.flag("abstract"),
            blocked: element.value("block").or(default_block).unwrap_or(""),
            members: Vec::new(),
        });
        self.set.elements.len() - 1
    }

    pub fn define_global_element(&mut self, definition: usize) {
        let scope = self.scope_of(definition);
        let id = self.ids[definition];
        let element = self.definitions.all[definition].place.element;
        self.set.elements[id].type_id = self.element_type(element, scope);
        let has_type = element.value("type").is_some() || inline_type(element).is_some();
        for reference in NameReference::each_at(element, "substitutionGroup", scope) {
            let head = self.referenced_element(reference);
            self.set.elements[head].members.push(id);
            if !has_type {
                self.untyped_members.entry(id).or_insert(head);
            }
        }
    }

    /// An element without a type has that of its head, which may in turn have none.
    pub fn inherit_types_of_heads(&mut self) {
        let head_of = |member: &ElementId| self.untyped_members.get(member).copied();
        for (&member, &head) in &self.untyped_members {
            let heads = std::iter::successors(Some(head), head_of);
            let typed = heads.take(MAX_DEPTH).last().unwrap_or(head);
            self.set.elements[member].type_id = self.set.elements[typed].type_id;
        }
    }

    /// An element of a content model: a local declaration, or a reference to a global one.
    pub fn local_element(
        &mut self,
        element: &'a Element,
        scope: LexicalScope<'a>,
    ) -> Option<ElementId> {
        if let Some(reference) = NameReference::at(element, "ref", scope) {
            return Some(self.referenced_element(reference));
        }
        let name = scope.local_name(element, "elementFormDefault")?;
        let id = self.declare_element(name, element, scope);
        self.set.elements[id].type_id = self.element_type(element, scope);
        Some(id)
    }

    /// An element that is not found gets a stand-in of an unknown type.
    fn referenced_element(&mut self, reference: NameReference<'a>) -> ElementId {
        match self.look_up(Space::Element, reference) {
            Referent::Defined(definition) => self.ids[definition],
            Referent::Elsewhere(name) => {
                let id = self.declare_element(name, reference.element, reference.scope);
                self.set.elements[id].type_id = self.foreign_type(Name::new("", name.local));
                id
            }
        }
    }

    fn element_type(&mut self, element: &'a Element, scope: LexicalScope<'a>) -> TypeId {
        // The types of alternatives are read only for their faults.
        for alternative in parts(element).filter(|part| part.name == "alternative") {
            self.element_type(alternative, scope);
        }
        if let Some(reference) = NameReference::at(element, "type", scope) {
            return self.referenced_type(reference);
        }
        match inline_type(element) {
            Some(inline) => {
                let label = element.value("name").unwrap_or("");
                self.declare_type(None, label, inline, scope)
            }
            None => self.foreign_type(Name::new(XSD_NAMESPACE, "anyType")),
        }
    }
}
