//! Resolves the qualified names by which one part of a schema refers to another.

use super::state::{Compiler, LexicalScope};
use crate::diagnostic::{Finding, Rule, Span, did_you_mean};
use crate::model::xsd::definitions::Space;
use crate::model::xsd::{Name, XSD_NAMESPACE, XSI_NAMESPACE, builtin};
use crate::syntax::xml::{Element, XML_NAMESPACE};

/// Each suggestion looks at every name of the set.
const MOST_SUGGESTIONS: usize = 200;

/// A qualified name in an attribute, such as `shop:Order` in `type="shop:Order"`.
#[derive(Clone, Copy)]
pub struct NameReference<'a> {
    pub written: &'a str,
    pub element: &'a Element,
    pub attribute: &'static str,
    pub scope: LexicalScope<'a>,
}

impl<'a> NameReference<'a> {
    /// The name in an attribute of `element`, if it has that attribute.
    pub fn at(
        element: &'a Element,
        attribute: &'static str,
        scope: LexicalScope<'a>,
    ) -> Option<Self> {
        Some(NameReference {
            written: element.value(attribute)?,
            element,
            attribute,
            scope,
        })
    }

    /// The names in an attribute that holds a list of them.
    pub fn each_at(
        element: &'a Element,
        attribute: &'static str,
        scope: LexicalScope<'a>,
    ) -> impl Iterator<Item = Self> {
        let names = element.value(attribute).unwrap_or("").split_whitespace();
        names.map(move |written| NameReference {
            written,
            element,
            attribute,
            scope,
        })
    }

    pub fn span(self) -> Span {
        let place = self.scope.schema.at(self.element);
        place.attribute_span(self.attribute)
    }

    /// `None` if the prefix is not declared.
    fn resolve(self) -> Option<Name<'a>> {
        if self.written.starts_with(':') {
            return None;
        }
        let (namespace, local) = self.element.resolve(self.written)?;
        let is_chameleon = self.scope.schema.element.value("targetNamespace").is_none();
        if namespace.is_empty() && is_chameleon {
            return Some(Name::new(self.scope.source.namespace, local));
        }
        Some(Name::new(namespace, local))
    }
}

pub enum Referent<'a> {
    /// A position in `Definitions::all`.
    Defined(usize),
    /// In the namespaces of XML and XML Schema, or not found.
    Elsewhere(Name<'a>),
}

impl<'a> Compiler<'_, 'a> {
    /// Reports a name that should have been found, and was not.
    pub fn look_up(&mut self, space: Space, reference: NameReference<'a>) -> Referent<'a> {
        let resolved = reference.resolve();
        let name = resolved.unwrap_or(Name::new("", reference.written));
        if space == Space::Type && is_built_in_type(name) {
            return Referent::Elsewhere(name);
        }
        // Inside a redefinition, its own name means the original, except as an element's type.
        let around = self.definitions.all[reference.scope.definition];
        if let Some(original) = around.original
            && around.space == space
            && around.name == name
            && reference.attribute != "type"
        {
            return Referent::Defined(original);
        }
        let found = self.definitions.find(space, name);
        let is_built_in = is_built_in_attribute(space, name);
        if found.is_some() || is_built_in && name.namespace == XML_NAMESPACE {
            self.check_imported(name, reference);
        }
        if let Some(definition) = found {
            return Referent::Defined(definition);
        }
        let may_be_unread = resolved.is_some() && self.set.may_lack(name);
        if reference.scope.source.is_own && !is_built_in && !may_be_unread {
            self.report_undefined(space, reference);
        }
        Referent::Elsewhere(name)
    }

    /// Each document needs its own `import`, even if another has brought the namespace in. Only the
    /// schemas of one WSDL file commonly go without.
    fn check_imported(&mut self, name: Name<'a>, reference: NameReference<'a>) {
        let source = reference.scope.source;
        let document = &self.documents[source.document];
        let is_sibling = |&other: &usize| self.documents[other].namespace == name.namespace;
        if !source.is_own
            || name.namespace == source.namespace
            || document.imports(name.namespace)
            || document.siblings.iter().any(is_sibling)
        {
            return;
        }
        let written = reference.written;
        let message = format!("this document does not import the namespace of `{written}`");
        let help = match name.namespace {
            "" => "add an `import` without a namespace".to_owned(),
            namespace => format!("add an `import` with namespace=\"{namespace}\""),
        };
        let cause = format!("{:?} lacks an import of {}", document.file, name.namespace);
        let finding = self.unresolved(reference, message).help(help);
        self.set.faults.push(finding.same_cause(cause));
    }

    fn unresolved(&self, reference: NameReference<'a>, message: String) -> Finding {
        let around = self.definitions.all[reference.scope.definition];
        let subject = format!("{}/{}", around.name.local, reference.written);
        Finding::new(
            Rule::UnresolvedReference,
            reference.span(),
            subject,
            message,
        )
    }

    fn report_undefined(&mut self, space: Space, reference: NameReference<'a>) {
        let message = format!("{} `{}` is not defined", space.noun(), reference.written);
        let mut finding = self.unresolved(reference, message);
        finding.help = match reference.resolve() {
            Some(name) => self.suggest(space, name),
            None => Some("declare the prefix with an `xmlns:` attribute".to_owned()),
        };
        self.set.faults.push(finding);
    }

    fn suggest(&self, space: Space, missing: Name<'a>) -> Option<String> {
        if self.set.faults.len() >= MOST_SUGGESTIONS {
            return None;
        }
        let defined = self.definitions.all.iter();
        let in_space = defined.filter(|definition| definition.space == space);
        let mut known: Vec<Name> = in_space.map(|definition| definition.name).collect();
        if space == Space::Type {
            known.extend(builtin::names().map(|local| Name::new(XSD_NAMESPACE, local)));
        }
        if let Some(namesake) = known.iter().find(|name| name.local == missing.local) {
            return Some(format!(
                "`{}` is in the namespace `{}`; use a prefix bound to that",
                namesake.local, namesake.namespace
            ));
        }
        known.retain(|name| name.namespace == missing.namespace);
        did_you_mean(missing.local, known.iter().map(|name| name.local))
    }
}

fn is_built_in_type(name: Name) -> bool {
    name.namespace == XSD_NAMESPACE
        && (name.local == "anyType" || builtin::get(name.local).is_some())
}

fn is_built_in_attribute(space: Space, name: Name) -> bool {
    match (space, name.namespace) {
        (Space::Attribute, XML_NAMESPACE) => builtin::xml_attribute(name.local).is_some(),
        (Space::AttributeGroup, XML_NAMESPACE) | (Space::Attribute, XSI_NAMESPACE) => true,
        _ => false,
    }
}
