//! The components of a schema set, with groups expanded and derivation applied.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::SimpleType;
use crate::diagnostic::{FileId, Finding, Span};
use crate::syntax::xml::Element;

pub const UNBOUNDED: u64 = u64::MAX;
/// Stands among the unknown parts of a type.
pub const TOO_LARGE: &str = "a content model over the size limit";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name<'a> {
    pub namespace: &'a str,
    pub local: &'a str,
}

impl<'a> Name<'a> {
    pub fn of(element: &'a Element) -> Self {
        Name {
            namespace: &element.namespace,
            local: &element.name,
        }
    }
}

/// An element of a schema document.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub file: FileId,
    pub element: &'a Element,
}

impl<'a> Place<'a> {
    pub fn span(self) -> Span {
        self.file.span(self.element.start_tag.clone())
    }

    pub fn attribute_span(self, name: &str) -> Span {
        self.element
            .attribute(name)
            .map_or(self.span(), |attribute| {
                self.file.span(attribute.range.clone())
            })
    }

    pub fn at(self, element: &'a Element) -> Self {
        Place { element, ..self }
    }
}

impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.span() == other.span()
    }
}

impl Eq for Place<'_> {}

impl Hash for Place<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.span().hash(state);
    }
}

pub type ElementId = usize;
pub type TypeId = usize;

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
    pub(super) heirs: FxHashMap<TypeId, Vec<TypeId>>,
    pub global_attributes: FxHashMap<Name<'a>, AttributeUse<'a>>,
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

    /// The elements that may stand where this one is declared: itself and its substitution group, less the abstract.
    pub fn substitutes(&self, head: ElementId) -> Vec<ElementId> {
        let mut found = vec![head];
        let mut next = 0;
        while let Some(&element) = found
            .get(next)
            .filter(|_| !self.elements[head].blocks("substitution"))
        {
            let fresh: Vec<ElementId> = self.elements[element]
                .members
                .iter()
                .copied()
                .filter(|member| !found.contains(member))
                .collect();
            found.extend(fresh);
            next += 1;
        }
        found.retain(|&element| !self.elements[element].is_abstract);
        found
    }

    /// Starts with the type itself.
    pub fn ancestry(&self, of: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(of), |&id| self.types[id].base).take(crate::syntax::MAX_DEPTH)
    }

    /// The named types that `xsi:type` may put in place of this one.
    pub fn derived_types(&self, base: TypeId) -> impl Iterator<Item = TypeId> {
        let heirs = |id: TypeId| self.heirs.get(&id).into_iter().flatten().copied();
        let mut pending: std::collections::VecDeque<TypeId> = heirs(base).collect();
        // A cycle of derivations, which is reported elsewhere, leads back to the base.
        let all = std::iter::from_fn(move || {
            pending
                .pop_front()
                .filter(|&id| id != base)
                .inspect(|&id| pending.extend(heirs(id)))
        });
        all.filter(|&id| self.types[id].name.is_some())
    }
}

#[derive(Clone)]
pub struct ElementDecl<'a> {
    pub name: Name<'a>,
    pub place: Place<'a>,
    pub type_id: TypeId,
    pub is_global: bool,
    pub is_own: bool,
    pub is_abstract: bool,
    pub(super) blocked: &'a str,
    /// The elements that name this one as their substitution group.
    pub(super) members: Vec<ElementId>,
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

#[derive(Clone)]
pub struct AttributeUse<'a> {
    pub name: Name<'a>,
    pub place: Place<'a>,
    pub required: bool,
    pub value_type: Arc<SimpleType<'a>>,
    pub fixed: Option<&'a str>,
    pub default: Option<&'a str>,
}

pub struct Particle<'a> {
    pub min: u64,
    pub max: u64,
    pub term: Term<'a>,
    /// `None` inside `anyType`.
    pub place: Option<Place<'a>>,
    /// How many particles this one holds when groups are expanded, and how deep.
    pub(super) size: usize,
    pub(super) depth: usize,
}

#[derive(Clone)]
pub enum Term<'a> {
    Element(ElementId),
    Any(Wildcard<'a>),
    Group(Compositor, Vec<Arc<Particle<'a>>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compositor {
    Sequence,
    Choice,
    All,
}

impl<'a> Particle<'a> {
    pub(super) fn new(min: u64, max: u64, term: Term<'a>, place: Option<Place<'a>>) -> Arc<Self> {
        let mut particle = Particle {
            min,
            max,
            term,
            place,
            size: 1,
            depth: 1,
        };
        particle.size += particle
            .children()
            .iter()
            .map(|child| child.size)
            .sum::<usize>();
        particle.depth += particle
            .children()
            .iter()
            .map(|child| child.depth)
            .max()
            .unwrap_or(0);
        Arc::new(particle)
    }

    pub fn children(&self) -> &[Arc<Particle<'a>>] {
        match &self.term {
            Term::Group(_, children) => children,
            _ => &[],
        }
    }

    /// The children, with the plain sequences in a sequence opened up. Each extension of a type nests one more.
    pub fn spliced_children(&self, stays_whole: &dyn Fn(&Particle) -> bool) -> Vec<&Particle<'a>> {
        let is_sequence =
            |particle: &Particle| matches!(particle.term, Term::Group(Compositor::Sequence, _));
        self.unfolded(|inner| {
            std::ptr::eq(inner, self)
                || is_sequence(self)
                    && is_sequence(inner)
                    && (inner.min, inner.max) == (1, 1)
                    && !stays_whole(inner)
        })
    }

    /// The elements and wildcards inside, in document order.
    pub fn leaves(&self) -> Vec<&Particle<'a>> {
        self.unfolded(|inner| matches!(inner.term, Term::Group(..)))
    }

    fn unfolded(&self, opens: impl Fn(&Particle<'a>) -> bool) -> Vec<&Particle<'a>> {
        let (mut pending, mut found) = (vec![self], Vec::new());
        while let Some(particle) = pending.pop() {
            if opens(particle) {
                pending.extend(particle.children().iter().rev().map(|child| &**child));
            } else {
                found.push(particle);
            }
        }
        found
    }

    pub fn wildcard(&self) -> Option<&Wildcard<'a>> {
        match &self.term {
            Term::Any(wildcard) => Some(wildcard),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<ElementId> {
        match self.term {
            Term::Element(element) => Some(element),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Processing {
    Skip,
    Lax,
    Strict,
}

#[derive(Clone)]
pub struct Wildcard<'a> {
    /// The namespaces that are allowed or, if `is_negated`, the only ones that are not. No namespace is the empty one.
    pub namespaces: Vec<&'a str>,
    pub is_negated: bool,
    pub processing: Processing,
    pub place: Option<Place<'a>>,
}

impl<'a> Wildcard<'a> {
    pub fn allows(&self, namespace: &str) -> bool {
        self.namespaces.contains(&namespace) != self.is_negated
    }

    pub fn overlaps(&self, other: &Wildcard<'a>) -> bool {
        let both = self.combined(other, |a, b| a && b);
        both.is_negated || !both.namespaces.is_empty()
    }

    /// Union or intersection of the namespaces; the rest is this wildcard's.
    pub(super) fn combined(
        &self,
        other: &Wildcard<'a>,
        operator: fn(bool, bool) -> bool,
    ) -> Wildcard<'a> {
        let is_negated = operator(self.is_negated, other.is_negated);
        let mut namespaces: Vec<&str> = self
            .namespaces
            .iter()
            .chain(&other.namespaces)
            .copied()
            .collect();
        namespaces.retain(|namespace| {
            operator(self.allows(namespace), other.allows(namespace)) != is_negated
        });
        namespaces.sort_unstable();
        namespaces.dedup();
        Wildcard {
            namespaces,
            is_negated,
            ..self.clone()
        }
    }
}
