//! The components of a schema set, with groups expanded and derivation applied.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::particle::{ElementId, Particle};
use super::place::{Name, Place};
use super::simple_type::{SimpleDerivation, SimpleType};
use super::wildcard::Wildcard;
use crate::diagnostic::Finding;
use crate::syntax::MAX_DEPTH;

/// Stands among the unknown parts of a type.
pub const TOO_LARGE: &str = "a content model over the size limit";

/// A position in `SchemaSet::types`.
pub type TypeId = usize;

/// What one root document declares, with all that it includes and imports.
pub struct SchemaSet<'a> {
    pub root: Place<'a>,
    pub namespace: &'a str,
    /// The documents that make up the API, root first; `documents` adds the imported ones.
    pub own_documents: Vec<usize>,
    pub documents: Vec<usize>,
    pub elements: Vec<ElementDecl<'a>>,
    pub types: Vec<Type<'a>>,
    pub(super) global_elements: FxHashMap<Name<'a>, ElementId>,
    pub(super) global_types: FxHashMap<Name<'a>, TypeId>,
    /// The types that derive directly from each type.
    pub(super) heirs: FxHashMap<TypeId, Vec<TypeId>>,
    pub global_attributes: FxHashMap<Name<'a>, AttributeUse<'a>>,
    /// In the order of definition, so that a redefinition comes after its original.
    pub groups: Vec<NamedGroup<'a>>,
    pub simple_derivations: Vec<SimpleDerivation<'a>>,
    /// The namespaces of which a part could not be read.
    pub(super) opaque_namespaces: FxHashSet<&'a str>,
    pub is_version_1_1: bool,
    pub has_unreadable_part: bool,
    /// Dangling references, duplicates and cycles in the API's own documents.
    pub faults: Vec<Finding>,
}

impl<'a> SchemaSet<'a> {
    pub fn global_element(&self, name: Name) -> Option<ElementId> {
        let known: &FxHashMap<Name, ElementId> = &self.global_elements;
        known.get(&name).copied()
    }

    pub fn global_type(&self, name: Name) -> Option<TypeId> {
        let known: &FxHashMap<Name, TypeId> = &self.global_types;
        known.get(&name).copied()
    }

    /// Whether a name that is not found may yet be defined, in a document that could not be read.
    pub fn may_lack(&self, name: Name) -> bool {
        self.opaque_namespaces.contains(name.namespace)
    }

    /// The type itself, then its base, and so on.
    pub fn ancestry(&self, of: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(of), |&id| self.types[id].base).take(MAX_DEPTH)
    }

    /// The named types that `xsi:type` may put in place of `base`, nearest first.
    pub fn derived_types(&self, base: TypeId) -> impl Iterator<Item = TypeId> {
        let heirs = |id: TypeId| self.heirs.get(&id).into_iter().flatten().copied();
        let mut pending: VecDeque<TypeId> = heirs(base).collect();
        let descendants = std::iter::from_fn(move || {
            let id = pending.pop_front()?;
            // A cycle of derivations, which is reported elsewhere, leads back to the base.
            if id == base {
                return None;
            }
            pending.extend(heirs(id));
            Some(id)
        });
        descendants.filter(|&id| self.types[id].name.is_some())
    }
}

#[derive(Clone)]
pub struct ElementDecl<'a> {
    pub name: Name<'a>,
    pub place: Place<'a>,
    /// The target namespace around it, which an unqualified element does not have in its name.
    pub schema_namespace: &'a str,
    pub type_id: TypeId,
    pub is_global: bool,
    pub is_own: bool,
    pub is_abstract: bool,
    pub(super) blocked: &'a str,
    /// The elements that name this one as their substitution group.
    pub members: Vec<ElementId>,
}

impl ElementDecl<'_> {
    /// Whether `block` rules out `extension`, `restriction` or `substitution`.
    pub fn blocks(&self, method: &str) -> bool {
        self.blocked.contains(method) || self.blocked.contains("#all")
    }
}

#[derive(Clone)]
pub struct Type<'a> {
    pub name: Option<Name<'a>>,
    /// The name, or that of the element whose anonymous type this is.
    pub label: &'a str,
    /// `None` for built-in types.
    pub place: Option<Place<'a>>,
    pub is_own: bool,
    pub base: Option<TypeId>,
    /// The `block` of a complex type, or its schema's `blockDefault`.
    pub blocked: &'a str,
    pub kind: TypeKind<'a>,
}

#[derive(Clone)]
pub enum TypeKind<'a> {
    Simple(Arc<SimpleType<'a>>),
    Complex(Arc<ComplexType<'a>>),
    /// Its definition is missing or out of reach.
    Unknown,
}

impl<'a> Type<'a> {
    pub fn complex(&self) -> Option<&ComplexType<'a>> {
        match &self.kind {
            TypeKind::Complex(complex) => Some(complex),
            _ => None,
        }
    }

    /// The type of the text, for a simple type or simple content.
    pub fn text(&self) -> Option<&Arc<SimpleType<'a>>> {
        match &self.kind {
            TypeKind::Simple(simple) => Some(simple),
            TypeKind::Complex(complex) => complex.text.as_ref(),
            TypeKind::Unknown => None,
        }
    }
}

#[derive(Clone, Default)]
pub struct ComplexType<'a> {
    pub is_abstract: bool,
    pub is_mixed: bool,
    pub is_extension: bool,
    /// For simple content.
    pub text: Option<Arc<SimpleType<'a>>>,
    pub particle: Option<Arc<Particle<'a>>>,
    pub attributes: Vec<AttributeUse<'a>>,
    pub any_attribute: Option<Wildcard<'a>>,
    /// Assertions and open content, which are compared as text only.
    pub unjudged: Vec<Place<'a>>,
    /// Groups and base types that could not be expanded. What they would add is missing above.
    pub unknown_parts: Vec<&'a str>,
}

impl<'a> ComplexType<'a> {
    /// Stands for a base type or attribute group whose definition is missing or out of reach.
    pub(super) fn unknown(name: &'a str) -> Self {
        ComplexType {
            unknown_parts: vec![name],
            ..ComplexType::default()
        }
    }

    pub fn attribute(&self, name: Name) -> Option<&AttributeUse<'a>> {
        self.attributes.iter().find(|known| known.name == name)
    }
}

#[derive(Clone)]
pub struct AttributeUse<'a> {
    pub name: Name<'a>,
    pub place: Place<'a>,
    pub required: bool,
    pub value_type: Arc<SimpleType<'a>>,
    pub fixed: Option<&'a str>,
    pub default: Option<&'a str>,
}

/// A `group` or an `attributeGroup`.
pub struct NamedGroup<'a> {
    pub name: Name<'a>,
    pub place: Place<'a>,
    pub is_own: bool,
    /// A type that has nothing but the group's particle, or its attributes.
    pub content: ComplexType<'a>,
}
