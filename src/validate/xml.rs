//! Validates an XML document against a schema set, up to the first violation.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::children::{Admitter, ChildWalk};
use super::simple::{self, ScopedText, Validity};
use super::{Purpose, identity};
use crate::diagnostic::abbreviate;
use crate::model::xsd::{
    AttributeUse, ComplexType, ElementDecl, Name, Processing, SchemaSet, SimpleType, Type,
    TypeKind, TypeSubstitution, Wildcard, XSD_NAMESPACE, XSI_NAMESPACE, builtin, parts,
};
use crate::syntax::prose::is_elision;
use crate::syntax::xml::{Attribute, Element};

pub enum Validation {
    Valid,
    Invalid(XmlViolation),
    /// Nothing is wrong as far as can be told, but something could not be checked.
    Unsure,
}

impl Validation {
    pub fn violation(self) -> Option<XmlViolation> {
        match self {
            Validation::Invalid(violation) => Some(violation),
            Validation::Valid | Validation::Unsure => None,
        }
    }
}

pub struct XmlViolation {
    pub range: Range<usize>,
    /// The local name of the element at fault.
    pub element: String,
    pub message: String,
}

pub fn validate(set: &SchemaSet, root: &Element, purpose: Purpose) -> Validation {
    let mut validator = XmlValidator {
        set,
        purpose,
        is_unsure: false,
        ids: FxHashSet::default(),
        id_references: Vec::new(),
    };
    let Some(id) = set.global_element(Name::of(root)) else {
        let message = format!("`{}` is not a root element of the schema", root.name);
        return Validation::Invalid(violation(root, message));
    };
    if let Err(violation) = validator.element(&set.elements[id], root) {
        return Validation::Invalid(violation);
    }
    // Not every validator rejects a reference to no ID.
    let mut references = validator.id_references.iter();
    if validator.is_unsure || references.any(|id| !validator.ids.contains(id)) {
        Validation::Unsure
    } else {
        Validation::Valid
    }
}

/// A simple type as a complex one that has only text.
pub fn as_complex<'a>(definition: &Type<'a>) -> ComplexType<'a> {
    match definition.complex() {
        Some(complex) => complex.clone(),
        None => ComplexType {
            text: definition.text().cloned(),
            ..ComplexType::default()
        },
    }
}

fn violation(element: &Element, message: String) -> XmlViolation {
    XmlViolation {
        range: element.start_tag.clone(),
        element: element.name.clone(),
        message,
    }
}

/// A violation whose message has the element as its subject.
fn fault(element: &Element, complaint: &str) -> Result<(), XmlViolation> {
    Err(violation(
        element,
        format!("`{}` {complaint}", element.name),
    ))
}

fn attribute_name(attribute: &Attribute) -> Name<'_> {
    Name {
        namespace: &attribute.namespace,
        local: &attribute.name,
    }
}

fn xsi_attribute<'x>(element: &'x Element, local: &str) -> Option<&'x str> {
    let namespace = XSI_NAMESPACE;
    let mut attributes = element.attributes.iter();
    let found = attributes.find(|it| attribute_name(it) == Name { namespace, local })?;
    Some(found.value.trim())
}

fn untrimmed<'x>(declaration: &'x Element, name: &str) -> Option<&'x str> {
    Some(&declaration.attribute(name)?.value)
}

struct XmlValidator<'s, 'a> {
    set: &'s SchemaSet<'a>,
    purpose: Purpose,
    is_unsure: bool,
    ids: FxHashSet<String>,
    id_references: Vec<String>,
}

impl<'a> XmlValidator<'_, 'a> {
    /// Lets the rest of an element pass unchecked.
    fn give_up(&mut self) -> Result<(), XmlViolation> {
        self.is_unsure = true;
        Ok(())
    }

    /// Examples write `...` for what they leave out.
    fn is_elided(&self, text: &str) -> bool {
        self.purpose == Purpose::Example && (is_elision(text) || text.contains("..."))
    }

    fn element(
        &mut self,
        declaration: &ElementDecl<'a>,
        instance: &Element,
    ) -> Result<(), XmlViolation> {
        let written = declaration.place.element;
        if declaration.is_abstract {
            return fault(
                instance,
                "is abstract; use a member of its substitution group",
            );
        }
        if parts(written).any(|part| part.name == "alternative") {
            return self.give_up();
        }
        let Some(actual) = self.actual_type(declaration, instance)? else {
            return self.give_up();
        };
        let complex = as_complex(&actual);
        if complex.is_abstract {
            let label = actual.label;
            let message =
                format!("the type `{label}` is abstract; name a derived one with `xsi:type`");
            return Err(violation(instance, message));
        }
        let has_open_content = complex
            .unjudged
            .iter()
            .any(|it| it.element.name != "assert");
        if has_open_content || !complex.unknown_parts.is_empty() {
            return self.give_up();
        }
        // An assertion can only reject more, so a violation of the rest still counts.
        self.is_unsure |= !complex.unjudged.is_empty();

        self.attributes(&complex, instance)?;
        if is_nil(written, instance)? {
            return Ok(());
        }
        match &complex.text {
            Some(simple) => self.simple_content(simple, written, instance)?,
            None => self.complex_content(&complex, written, instance)?,
        }
        match identity::violation(written, instance) {
            Some(_) if instance.descendants().any(|it| self.is_elided(&it.text)) => Ok(()),
            Some((element, expected)) => Err(violation(element, format!("expected {expected}"))),
            None => Ok(()),
        }
    }

    /// The declared type, or the one that `xsi:type` names. `None` if it is not known.
    fn actual_type(
        &self,
        declaration: &ElementDecl<'a>,
        instance: &Element,
    ) -> Result<Option<Type<'a>>, XmlViolation> {
        let declared = &self.set.types[declaration.type_id];
        let Some(written) = xsi_attribute(instance, "type") else {
            return Ok(match declared.kind {
                TypeKind::Unknown => None,
                _ => Some(declared.clone()),
            });
        };
        let (namespace, local) = instance.resolve(written).unwrap_or(("", written));
        if namespace == XSD_NAMESPACE {
            return Ok(builtin::get(local).map(|simple| Type {
                kind: TypeKind::Simple(simple),
                ..declared.clone()
            }));
        }
        let Some(id) = self.set.global_type(Name { namespace, local }) else {
            let mut names = self.set.types.iter().filter_map(|known| known.name);
            if names.any(|name| name.namespace == namespace) {
                return Err(violation(
                    instance,
                    format!("the type `{written}` is not defined"),
                ));
            }
            return Ok(None);
        };
        if self.set.type_substitution(id, declaration) != TypeSubstitution::Allowed {
            let message = format!(
                "the type `{written}` cannot stand in for `{}`",
                declared.label
            );
            return Err(violation(instance, message));
        }
        Ok(Some(self.set.types[id].clone()))
    }

    fn attributes(
        &mut self,
        complex: &ComplexType<'a>,
        instance: &Element,
    ) -> Result<(), XmlViolation> {
        for attribute in &instance.attributes {
            if attribute.namespace != XSI_NAMESPACE
                && let Err(message) = self.attribute(complex, instance, attribute)
            {
                return Err(XmlViolation {
                    range: attribute.range.clone(),
                    ..violation(instance, message)
                });
            }
        }
        for declared in complex.attributes.iter().filter(|it| it.required) {
            if instance
                .attributes
                .iter()
                .all(|given| attribute_name(given) != declared.name)
            {
                return fault(
                    instance,
                    &format!("lacks the attribute `{}`", declared.name.local),
                );
            }
        }
        Ok(())
    }

    fn attribute(
        &mut self,
        complex: &ComplexType<'a>,
        instance: &Element,
        attribute: &Attribute,
    ) -> Result<(), String> {
        let name = attribute_name(attribute);
        let mut declared = complex.attributes.iter().find(|it| it.name == name);
        if declared.is_none()
            && let Some(wildcard) = &complex.any_attribute
            && wildcard.allows(name.namespace)
        {
            let globals: &FxHashMap<Name, AttributeUse> = &self.set.global_attributes;
            declared = globals.get(&name);
            if wildcard.processing == Processing::Skip
                || declared.is_none() && self.admits_undeclared(wildcard)
            {
                return Ok(());
            }
        }
        match declared {
            Some(declared) => {
                let fixed = declared.fixed.map(|fixed| (fixed, declared.place.element));
                self.value(&declared.value_type, (&attribute.value, instance), fixed)
            }
            None => Err(format!(
                "`{}` has no attribute `{}`",
                instance.name, attribute.name
            )),
        }
    }

    /// The schema for an extension in an example need not be in the repository.
    fn admits_undeclared(&self, wildcard: &Wildcard) -> bool {
        wildcard.processing != Processing::Strict || self.purpose == Purpose::Example
    }

    fn value(
        &mut self,
        simple: &SimpleType,
        value: ScopedText,
        fixed: Option<ScopedText>,
    ) -> Result<(), String> {
        let (text, _) = value;
        if self.is_elided(text) {
            return Ok(());
        }
        let mismatch = |expected: &str| {
            Err(format!(
                "expected {expected}, found `{}`",
                abbreviate(text.trim(), 60)
            ))
        };
        match simple::check_in_scope(simple, value) {
            Validity::Invalid(expected) => return mismatch(&expected),
            Validity::Unsure => self.is_unsure = true,
            Validity::Valid => {}
        }
        if let Some(fixed) = fixed
            && !simple::same_value_in_scope(simple, fixed, value)
        {
            return mismatch(&format!("the fixed value `{}`", fixed.0));
        }
        if simple.built_in == "ID" && !self.ids.insert(text.trim().to_owned()) {
            return mismatch("an ID that is not yet in use");
        }
        if simple.built_in.starts_with("IDREF") {
            self.id_references
                .extend(text.split_whitespace().map(str::to_owned));
        }
        Ok(())
    }

    fn simple_content(
        &mut self,
        simple: &SimpleType,
        declaration: &Element,
        instance: &Element,
    ) -> Result<(), XmlViolation> {
        if let Some(child) = instance.children.first() {
            let parent = &instance.name;
            let message = format!(
                "`{parent}` holds only text, so `{}` is not allowed",
                child.name
            );
            return Err(violation(child, message));
        }
        let fixed = untrimmed(declaration, "fixed");
        let value = match fixed.or(untrimmed(declaration, "default")) {
            Some(implied) if instance.text.is_empty() => (implied, declaration),
            _ => (instance.text.as_str(), instance),
        };
        let fixed = fixed.map(|fixed| (fixed, declaration));
        self.value(simple, value, fixed)
            .map_err(|message| violation(instance, message))
    }

    fn complex_content(
        &mut self,
        complex: &ComplexType<'a>,
        declaration: &Element,
        instance: &Element,
    ) -> Result<(), XmlViolation> {
        let text = instance.text.trim();
        if !complex.is_mixed && !text.is_empty() && !self.is_elided(&instance.text) {
            return fault(
                instance,
                &format!("holds no text, found `{}`", abbreviate(text, 60)),
            );
        }
        // Not even white space may stand in an empty type. An example is forgiven its layout.
        let is_empty_type = !complex.is_mixed && complex.particle.is_none();
        if is_empty_type && self.purpose == Purpose::Witness && !instance.text.is_empty() {
            return fault(instance, "must be empty");
        }
        if let Some(fixed) = untrimmed(declaration, "fixed")
            && !instance.text.is_empty()
            && instance.text != fixed
        {
            return fault(instance, "has a fixed value");
        }
        self.children(complex, instance)
    }

    fn children(
        &mut self,
        complex: &ComplexType<'a>,
        instance: &Element,
    ) -> Result<(), XmlViolation> {
        // An excerpt leaves children out, so those that it shows may come in any order.
        let is_excerpt = self.is_elided(&instance.text);
        let mut walk = ChildWalk::new(self.set, complex.particle.as_deref());
        for child in &instance.children {
            let mut admitter = walk.step(child);
            if is_excerpt {
                admitter = walk
                    .admitters(child)
                    .into_iter()
                    .next()
                    .map(|(_, first)| first);
            }
            match admitter {
                Some(Admitter::Declaration(declaration)) => self.element(declaration, child)?,
                Some(Admitter::Wildcard(wildcard)) => self.wildcard_element(wildcard, child)?,
                None => {
                    let message = format!(
                        "`{}` is not allowed here in `{}`; expected {}",
                        child.name,
                        instance.name,
                        walk.expected_in_place_of(child)
                    );
                    return Err(violation(child, message));
                }
            }
            if walk.is_over_limit() {
                return self.give_up();
            }
        }
        if is_excerpt || walk.may_end() {
            return Ok(());
        }
        fault(
            instance,
            &format!("ends too early; expected {}", walk.expected()),
        )
    }

    fn wildcard_element(
        &mut self,
        wildcard: &Wildcard,
        instance: &Element,
    ) -> Result<(), XmlViolation> {
        if wildcard.processing == Processing::Skip {
            return Ok(());
        }
        match self.set.global_element(Name::of(instance)) {
            Some(id) => self.element(&self.set.elements[id], instance),
            None if self.admits_undeclared(wildcard) => Ok(()),
            None => fault(instance, "is not declared, and the wildcard is strict"),
        }
    }
}

/// Whether the instance is nil, as far as its declaration allows that.
fn is_nil(declaration: &Element, instance: &Element) -> Result<bool, XmlViolation> {
    let Some(nil) = xsi_attribute(instance, "nil") else {
        return Ok(false);
    };
    if !declaration.flag("nillable") {
        fault(instance, "is not nillable")?;
    }
    let is_nil = matches!(nil, "true" | "1");
    let has_content = !instance.children.is_empty() || !instance.text.is_empty();
    if is_nil && (has_content || declaration.value("fixed").is_some()) {
        fault(instance, "is nil, so it can have no content")?;
    }
    Ok(is_nil)
}
