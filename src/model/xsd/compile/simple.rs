//! Simple type definitions and their facets.

use std::sync::Arc;

use super::{Compiler, Scope};
use crate::model::xsd::simple_type::facet_value;
use crate::model::xsd::{Place, SimpleType, TypeId, TypeKind, Variety, Whitespace, parts};
use crate::syntax::xml::Element;
use crate::values::number;

/// Unions of unions can double in size with each level.
const MAX_MEMBERS: usize = 2000;

impl<'a> Compiler<'_, 'a> {
    pub(super) fn simple_type(
        &mut self,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> (Arc<SimpleType<'a>>, Option<TypeId>) {
        let name = element.value("name").unwrap_or("");
        let mut base_id = None;
        let simple = match parts(element).next() {
            Some(list) if list.name == "list" => SimpleType::new(
                "list",
                Variety::List(self.value_type(list, "itemType", scope).0),
            ),
            Some(union) if union.name == "union" => {
                let named = union.value("memberTypes").unwrap_or("").split_whitespace();
                let mut members: Vec<_> = named
                    .map(|written| {
                        self.named_value_type(written, union, "memberTypes", scope)
                            .0
                    })
                    .collect();
                members.extend(parts(union).map(|inline| self.simple_type(inline, scope).0));
                SimpleType::new("union", Variety::Union(members))
            }
            Some(restriction) => {
                let (base, id) = self.value_type(restriction, "base", scope);
                base_id = id;
                restrict(&base, scope.schema.at(restriction))
            }
            None => SimpleType::new(name, Variety::Unknown),
        };
        let simple = if simple.size > MAX_MEMBERS {
            SimpleType::new(name, Variety::Unknown)
        } else {
            simple
        };
        (
            Arc::new(SimpleType {
                name,
                place: Some(scope.schema.at(element)),
                ..simple
            }),
            base_id,
        )
    }

    /// The simple type that an attribute of `element` names, or that stands inside it.
    pub(super) fn value_type(
        &mut self,
        element: &'a Element,
        attribute: &str,
        scope: Scope<'a>,
    ) -> (Arc<SimpleType<'a>>, Option<TypeId>) {
        match (
            element.value(attribute),
            parts(element).find(|part| part.name == "simpleType"),
        ) {
            (Some(written), _) => self.named_value_type(written, element, attribute, scope),
            (None, Some(inline)) => self.simple_type(inline, scope),
            (None, None) => (crate::model::xsd::builtin::any_simple_type(), None),
        }
    }

    fn named_value_type(
        &mut self,
        written: &'a str,
        at: &'a Element,
        attribute: &str,
        scope: Scope<'a>,
    ) -> (Arc<SimpleType<'a>>, Option<TypeId>) {
        let id = self.type_reference(written, at, attribute, scope);
        // Defining a complex type from here could look like a cycle where there is none.
        let is_complex = self.set.types[id]
            .place
            .is_some_and(|place| place.element.name == "complexType");
        if is_complex {
            let message =
                format!("`{written}` is a complex type, and only a simple type can stand here");
            self.invalid(
                scope,
                scope.schema.at(at).attribute_span(attribute),
                message,
            );
        }
        match if is_complex {
            TypeKind::Unknown
        } else {
            self.define_type(id)
        } {
            TypeKind::Simple(simple) => (simple, Some(id)),
            _ => (
                Arc::new(SimpleType::new(self.set.types[id].label, Variety::Unknown)),
                Some(id),
            ),
        }
    }

    pub(super) fn invalid(
        &mut self,
        scope: Scope<'a>,
        span: crate::diagnostic::Span,
        message: String,
    ) {
        let subject = self.definitions.all[scope.definition].name.local;
        let finding = crate::diagnostic::Finding::new(
            crate::diagnostic::Rule::InvalidStructure,
            span,
            subject,
            message,
        );
        self.set
            .faults
            .extend(scope.member.is_own.then_some(finding));
    }
}

pub(super) fn restrict<'a>(base: &SimpleType<'a>, restriction: Place<'a>) -> SimpleType<'a> {
    let mut simple = base.clone();
    let (mut patterns, mut values) = (Vec::new(), Vec::new());
    for facet in parts(restriction.element).map(|facet| restriction.at(facet)) {
        let value = facet_value(facet).trim();
        let count = value.parse::<u64>().ok();
        let position = simple
            .primitive()
            .and_then(|primitive| primitive.position(value));
        let name = facet.element.name.as_str();
        match (name, position) {
            ("enumeration", _) => {
                values.push(facet);
                continue;
            }
            ("pattern", _) => patterns.push(facet_value(facet)),
            ("length", _) => simple.text.limit_length(count, count),
            ("minLength", _) => simple.text.limit_length(count, None),
            ("maxLength", _) => simple.text.limit_length(None, count),
            ("minInclusive" | "minExclusive", Some(bound)) => {
                simple.range.at_least(bound, name == "minExclusive")
            }
            ("maxInclusive" | "maxExclusive", Some(bound)) => {
                simple.range.at_most(bound, name == "maxExclusive")
            }
            ("totalDigits", _) => {
                simple.range.total_digits = simple.range.total_digits.into_iter().chain(count).min()
            }
            ("fractionDigits", _) => count.into_iter().for_each(|digits| {
                simple
                    .range
                    .multiple_of(number::power_of_ten(-(digits.min(400) as i64)))
            }),
            ("whiteSpace", _) if value == "collapse" => simple.whitespace = Whitespace::Collapse,
            ("whiteSpace", _) if value == "replace" => {
                simple.whitespace = simple.whitespace.max(Whitespace::Replace)
            }
            ("assertion" | "explicitTimezone", _) => {}
            _ => continue,
        }
        simple.facets.push(facet);
    }
    if !values.is_empty() {
        simple.enumeration = Some(values.into());
    }
    // Patterns in one step are alternatives; those of different steps must all match.
    if patterns.is_empty() {
        simple
    } else {
        simple.with_pattern(&patterns.join("|"))
    }
}
