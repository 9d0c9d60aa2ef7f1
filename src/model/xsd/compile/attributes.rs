//! Attribute declarations and attribute groups.
//!
//! A group of attributes is held as a complex type that has nothing else.

use std::sync::Arc;

use super::references::{NameReference, Referent};
use super::state::{Compiler, LexicalScope};
use crate::model::xsd::definitions::Space;
use crate::model::xsd::{AttributeUse, ComplexType, Name, SimpleType, Wildcard, builtin, parts};
use crate::syntax::xml::{Element, XML_NAMESPACE};

/// Of two attributes with one name, the first wins.
fn add_attribute<'a>(owner: &mut ComplexType<'a>, attribute: AttributeUse<'a>) {
    if owner.attribute(attribute.name).is_none() {
        owner.attributes.push(attribute);
    }
}

fn add_group<'a>(owner: &mut ComplexType<'a>, group: ComplexType<'a>) {
    for attribute in group.attributes {
        add_attribute(owner, attribute);
    }
    owner.any_attribute = match (owner.any_attribute.take(), group.any_attribute) {
        (Some(own), Some(other)) => Some(own.intersection(&other)),
        (own, other) => own.or(other),
    };
    owner.unknown_parts.extend(group.unknown_parts);
    owner.unknown_parts.dedup();
}

impl<'a> Compiler<'_, 'a> {
    /// The attributes that `owner` declares, directly or through groups.
    pub fn attributes(&mut self, owner: &'a Element, scope: LexicalScope<'a>) -> ComplexType<'a> {
        let mut found = ComplexType::default();
        if let Some(any) = parts(owner).find(|part| part.name == "anyAttribute") {
            let wildcard = Wildcard::read(scope.schema.at(any), scope.source.namespace);
            found.any_attribute = Some(wildcard);
        }
        for part in parts(owner) {
            if part.name == "attributeGroup"
                && let Some(reference) = NameReference::at(part, "ref", scope)
            {
                let group = self.referenced_attribute_group(reference);
                for attribute in &group.attributes {
                    self.check_not_repeated(&found, attribute, part, scope);
                }
                add_group(&mut found, group);
            } else if part.name == "attribute"
                && let Some(attribute) = self.attribute_use(part, scope)
                && part.value("use") != Some("prohibited")
            {
                self.check_not_repeated(&found, &attribute, part, scope);
                add_attribute(&mut found, attribute);
            }
        }
        found
    }

    /// `source` brings the attribute in: itself, or a reference to a group. One declaration may
    /// arrive through two groups.
    fn check_not_repeated(
        &mut self,
        owner: &ComplexType<'a>,
        attribute: &AttributeUse<'a>,
        source: &'a Element,
        scope: LexicalScope<'a>,
    ) {
        if let Some(first) = owner.attribute(attribute.name)
            && first.place != attribute.place
        {
            let message = format!("attribute `{}` is declared twice", attribute.name.local);
            let finding = self
                .invalid(scope, scope.schema.at(source).span(), message)
                .related(first.place.span(), "first declared here")
                .help("remove or rename one of the two");
            self.report_invalid(scope, finding);
        }
    }

    /// Applies the schema's `defaultAttributes`, unless the type opts out.
    pub fn add_default_attributes(
        &mut self,
        complex: &mut ComplexType<'a>,
        definition: &'a Element,
        scope: LexicalScope<'a>,
    ) {
        if let Some("false" | "0") = definition.value("defaultAttributesApply") {
            return;
        }
        let schema = scope.schema.element;
        if let Some(reference) = NameReference::at(schema, "defaultAttributes", scope) {
            add_group(complex, self.referenced_attribute_group(reference));
        }
    }

    fn referenced_attribute_group(&mut self, reference: NameReference<'a>) -> ComplexType<'a> {
        match self.look_up(Space::AttributeGroup, reference) {
            Referent::Defined(definition) => self.attribute_group(definition),
            // The only group in that namespace is `xml:specialAttrs`.
            Referent::Elsewhere(name) if name.namespace == XML_NAMESPACE => {
                let mut group = ComplexType::default();
                for local in ["base", "lang", "space", "id"] {
                    let name = Name::new(XML_NAMESPACE, local);
                    let attribute = self.declaration(name, reference.element, reference.scope);
                    group.attributes.push(attribute);
                }
                group
            }
            Referent::Elsewhere(name) => ComplexType::unknown(name.local),
        }
    }

    pub fn attribute_group(&mut self, definition: usize) -> ComplexType<'a> {
        if let Some(known) = self.attribute_groups.get(&definition) {
            return known.clone();
        }
        let Some(group) = self.expand(definition, Self::attributes) else {
            return ComplexType::unknown(self.definitions.all[definition].name.local);
        };
        self.attribute_groups.insert(definition, group.clone());
        group
    }

    /// An `attribute` inside a type or group: a local declaration, or a reference to a global one.
    fn attribute_use(
        &mut self,
        element: &'a Element,
        scope: LexicalScope<'a>,
    ) -> Option<AttributeUse<'a>> {
        let declared = match NameReference::at(element, "ref", scope) {
            Some(reference) => self.referenced_attribute(reference),
            None => {
                let name = scope.local_name(element, "attributeFormDefault")?;
                self.declaration(name, element, scope)
            }
        };
        let place = scope.schema.at(element);
        Some(AttributeUse {
            place,
            required: element.value("use") == Some("required"),
            fixed: place.untrimmed("fixed").or(declared.fixed),
            default: place.untrimmed("default").or(declared.default),
            ..declared
        })
    }

    fn referenced_attribute(&mut self, reference: NameReference<'a>) -> AttributeUse<'a> {
        let name = match self.look_up(Space::Attribute, reference) {
            Referent::Defined(definition) => return self.global_attribute(definition),
            Referent::Elsewhere(name) => name,
        };
        let mut attribute = self.declaration(name, reference.element, reference.scope);
        attribute.value_type = match builtin::xml_attribute(name.local) {
            Some(built_in) if name.namespace == XML_NAMESPACE => built_in,
            _ => Arc::new(SimpleType::unknown(name.local)),
        };
        attribute
    }

    pub fn global_attribute(&mut self, definition: usize) -> AttributeUse<'a> {
        let global = self.definitions.all[definition];
        self.declaration(global.name, global.place.element, self.scope_of(definition))
    }

    fn declaration(
        &mut self,
        name: Name<'a>,
        element: &'a Element,
        scope: LexicalScope<'a>,
    ) -> AttributeUse<'a> {
        let place = scope.schema.at(element);
        let (value_type, _) = self.value_type(element, "type", scope);
        AttributeUse {
            name,
            place,
            required: false,
            value_type,
            fixed: place.untrimmed("fixed"),
            default: place.untrimmed("default"),
        }
    }
}
