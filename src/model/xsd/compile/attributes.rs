//! Attribute declarations and attribute groups.

use super::{Compiler, Found, Scope, local_namespace, particles};
use crate::model::xsd::definitions::Space;
use crate::model::xsd::{AttributeUse, ComplexType, Name, SimpleType, Variety, builtin, parts};
use crate::syntax::xml::{Element, XML_NAMESPACE};

fn raw_value<'a>(element: &'a Element, attribute: &str) -> Option<&'a str> {
    element
        .attribute(attribute)
        .map(|attribute| attribute.value.as_str())
}

fn merge<'a>(into: &mut ComplexType<'a>, group: ComplexType<'a>) {
    for attribute in group.attributes {
        if into
            .attributes
            .iter()
            .all(|known| known.name != attribute.name)
        {
            into.attributes.push(attribute);
        }
    }
    into.any_attribute = match (into.any_attribute.take(), group.any_attribute) {
        (Some(own), Some(other)) => Some(own.combined(&other, |a, b| a && b)),
        (own, other) => own.or(other),
    };
    into.unknown_parts.extend(group.unknown_parts);
    into.unknown_parts.dedup();
}

impl<'a> Compiler<'_, 'a> {
    /// A type that has only the attributes declared directly inside `owner`.
    pub(super) fn attributes(&mut self, owner: &'a Element, scope: Scope<'a>) -> ComplexType<'a> {
        let any_attribute = parts(owner)
            .find(|part| part.name == "anyAttribute")
            .map(|any| particles::wildcard(any, scope));
        let mut found = ComplexType {
            any_attribute,
            ..ComplexType::default()
        };
        for part in parts(owner) {
            if let ("attributeGroup", Some(written)) = (part.name.as_str(), part.value("ref")) {
                merge(
                    &mut found,
                    self.attribute_group_reference(written, part, "ref", scope),
                );
            } else if part.name == "attribute"
                && let Some(attribute) = self
                    .attribute_use(part, scope)
                    .filter(|_| part.value("use") != Some("prohibited"))
            {
                if found.attributes.iter().any(|known| {
                    known.name == attribute.name && known.place.element.value("ref").is_none()
                }) {
                    self.invalid(
                        scope,
                        attribute.place.span(),
                        format!("attribute `{}` is declared twice", attribute.name.local),
                    );
                }
                merge(
                    &mut found,
                    ComplexType {
                        attributes: vec![attribute],
                        ..ComplexType::default()
                    },
                );
            }
        }
        found
    }

    pub(super) fn add_default_attributes(
        &mut self,
        complex: &mut ComplexType<'a>,
        definition: &'a Element,
        scope: Scope<'a>,
    ) {
        let applies = !matches!(
            definition.value("defaultAttributesApply"),
            Some("false" | "0")
        );
        if let Some(written) = scope
            .schema
            .element
            .value("defaultAttributes")
            .filter(|_| applies)
        {
            merge(
                complex,
                self.attribute_group_reference(
                    written,
                    scope.schema.element,
                    "defaultAttributes",
                    scope,
                ),
            );
        }
    }

    fn attribute_group_reference(
        &mut self,
        written: &'a str,
        at: &'a Element,
        attribute: &str,
        scope: Scope<'a>,
    ) -> ComplexType<'a> {
        match self.look_up(Space::AttributeGroup, written, at, attribute, scope) {
            Found::Defined(definition) => self.attribute_group(definition),
            Found::Elsewhere(Name {
                namespace: XML_NAMESPACE,
                ..
            }) => {
                let special = ["base", "lang", "space", "id"].map(|local| {
                    self.attribute_declaration(
                        Name {
                            namespace: XML_NAMESPACE,
                            local,
                        },
                        at,
                        scope,
                    )
                });
                ComplexType {
                    attributes: special.into(),
                    ..ComplexType::default()
                }
            }
            Found::Elsewhere(name) => ComplexType {
                unknown_parts: vec![name.local],
                ..ComplexType::default()
            },
        }
    }

    pub(super) fn attribute_group(&mut self, definition: usize) -> ComplexType<'a> {
        if let Some(known) = self.attribute_groups.get(&definition) {
            return known.clone();
        }
        let unknown = ComplexType {
            unknown_parts: vec![self.definitions.all[definition].name.local],
            ..ComplexType::default()
        };
        let Some(group) = self.expand(definition, Self::attributes) else {
            return unknown;
        };
        self.attribute_groups.insert(definition, group.clone());
        group
    }

    fn attribute_use(
        &mut self,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> Option<AttributeUse<'a>> {
        let declared = match element
            .value("ref")
            .map(|written| self.look_up(Space::Attribute, written, element, "ref", scope))
        {
            None => {
                let name = Name {
                    namespace: local_namespace(element, "attributeFormDefault", scope),
                    local: element.value("name")?,
                };
                self.attribute_declaration(name, element, scope)
            }
            Some(Found::Defined(definition)) => {
                let global = self.definitions.all[definition];
                self.attribute_declaration(
                    global.name,
                    global.place.element,
                    self.scope_of(definition),
                )
            }
            Some(Found::Elsewhere(name)) => {
                let built_in =
                    builtin::xml_attribute(name.local).filter(|_| name.namespace == XML_NAMESPACE);
                let value_type = built_in
                    .unwrap_or_else(|| SimpleType::new(name.local, Variety::Unknown).into());
                AttributeUse {
                    value_type,
                    ..self.attribute_declaration(name, element, scope)
                }
            }
        };
        Some(AttributeUse {
            place: scope.schema.at(element),
            required: element.value("use") == Some("required"),
            fixed: raw_value(element, "fixed").or(declared.fixed),
            default: raw_value(element, "default").or(declared.default),
            ..declared
        })
    }

    pub(super) fn attribute_declaration(
        &mut self,
        name: Name<'a>,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> AttributeUse<'a> {
        AttributeUse {
            name,
            place: scope.schema.at(element),
            required: false,
            value_type: self.value_type(element, "type", scope).0,
            fixed: raw_value(element, "fixed"),
            default: raw_value(element, "default"),
        }
    }
}
