//! Simple type definitions.

use std::sync::Arc;

use super::facets;
use super::references::NameReference;
use super::state::{Compiler, LexicalScope};
use crate::model::xsd::{SimpleDerivation, SimpleType, TypeId, TypeKind, Variety, builtin, parts};
use crate::syntax::xml::Element;

/// Unions of unions can double in size with each level.
const MAX_MEMBERS: usize = 2000;

/// A simple type, and the nearest type in `SchemaSet::types` that it is or restricts.
type Derived<'a> = (Arc<SimpleType<'a>>, Option<TypeId>);

impl<'a> Compiler<'_, 'a> {
    /// Reads a `simpleType` element.
    pub fn simple_type(&mut self, definition: &'a Element, scope: LexicalScope<'a>) -> Derived<'a> {
        let name = definition.value("name").unwrap_or("");
        let mut base_id = None;
        let mut restricted = None;
        let derivation = parts(definition).next();
        let mut simple = match derivation {
            Some(list) if list.name == "list" => {
                let (item, _) = self.value_type(list, "itemType", scope);
                SimpleType::new("list", Variety::List(item))
            }
            Some(union) if union.name == "union" => {
                SimpleType::new("union", Variety::Union(self.union_members(union, scope)))
            }
            Some(restriction) => {
                let (base, id) = self.value_type(restriction, "base", scope);
                base_id = id;
                facets::restrict(restricted.insert(base), scope.schema.at(restriction))
            }
            None => SimpleType::unknown(name),
        };
        if simple.size > MAX_MEMBERS {
            simple = SimpleType::unknown(name);
        }
        simple.name = name;
        simple.place = Some(scope.schema.at(definition));
        simple.base = base_id;
        let result = Arc::new(simple);
        if let Some(derivation) = derivation
            && scope.source.is_own
        {
            self.set.simple_derivations.push(SimpleDerivation {
                place: scope.schema.at(derivation),
                restricted,
                result: result.clone(),
            });
        }
        (result, base_id)
    }

    fn union_members(
        &mut self,
        union: &'a Element,
        scope: LexicalScope<'a>,
    ) -> Vec<Arc<SimpleType<'a>>> {
        let mut members = Vec::new();
        for reference in NameReference::each_at(union, "memberTypes", scope) {
            members.push(self.referenced_simple_type(reference).0);
        }
        for inline in parts(union) {
            members.push(self.simple_type(inline, scope).0);
        }
        members
    }

    /// The simple type that an attribute of `element` names, or that stands inside it.
    pub fn value_type(
        &mut self,
        element: &'a Element,
        attribute: &'static str,
        scope: LexicalScope<'a>,
    ) -> Derived<'a> {
        if let Some(reference) = NameReference::at(element, attribute, scope) {
            return self.referenced_simple_type(reference);
        }
        match parts(element).find(|part| part.name == "simpleType") {
            Some(inline) => self.simple_type(inline, scope),
            None => (builtin::any_simple_type(), None),
        }
    }

    fn referenced_simple_type(&mut self, reference: NameReference<'a>) -> Derived<'a> {
        let id = self.referenced_type(reference);
        let is_complex = match self.set.types[id].place {
            Some(definition) => definition.element.name == "complexType",
            None => self.set.types[id].complex().is_some(),
        };
        // Reading a complex type from here could look like a cycle where there is none.
        if is_complex {
            let written = reference.written;
            let message =
                format!("`{written}` is a complex type, and only a simple type can stand here");
            let finding = self.invalid(reference.scope, reference.span(), message);
            let help = "name a simple type, such as `string`";
            self.report_invalid(reference.scope, finding.help(help));
        } else if let TypeKind::Simple(simple) = self.define_type(id) {
            return (simple, Some(id));
        }
        let unknown = SimpleType::unknown(self.set.types[id].label);
        (Arc::new(unknown), Some(id))
    }
}
