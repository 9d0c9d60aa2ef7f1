//! What the compiler knows while it reads a schema set.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Finding, Rule, Span};
use crate::model::xsd::definitions::{Definitions, SetDocument};
use crate::model::xsd::{
    ComplexType, Document, ElementId, Name, Particle, Place, SchemaSet, TypeId,
};
use crate::syntax::MAX_DEPTH;
use crate::syntax::xml::Element;

/// Where an element of a schema document stands.
#[derive(Clone, Copy)]
pub struct LexicalScope<'a> {
    pub source: SetDocument<'a>,
    pub schema: Place<'a>,
    /// The top-level definition around it.
    pub definition: usize,
}

impl<'a> LexicalScope<'a> {
    /// The name of a local element or attribute. `form_default` is the schema's attribute for it.
    pub fn local_name(self, declaration: &'a Element, form_default: &str) -> Option<Name<'a>> {
        let default_form = self.schema.element.value(form_default);
        let is_qualified = declaration.value("form").or(default_form) == Some("qualified");
        let namespace = match declaration.value("targetNamespace") {
            Some(explicit) => explicit,
            None if is_qualified => self.source.namespace,
            None => "",
        };
        Some(Name::new(namespace, declaration.value("name")?))
    }
}

pub struct Compiler<'d, 'a> {
    pub documents: &'d [Document<'a>],
    pub definitions: Definitions<'a>,
    pub set: SchemaSet<'a>,
    /// The element or type that each definition became.
    pub ids: Vec<usize>,
    /// The types whose definition has not been read yet.
    pub unread_types: FxHashMap<TypeId, LexicalScope<'a>>,
    /// The built-in types in use, and stand-ins for types that were not found.
    pub foreign_types: FxHashMap<Name<'a>, TypeId>,
    /// The global elements without a type, each with the head of its substitution group.
    pub untyped_members: FxHashMap<ElementId, ElementId>,
    /// The groups that have been read, by definition. `None` if a part of one is unknown.
    pub groups: FxHashMap<usize, Option<Arc<Particle<'a>>>>,
    pub attribute_groups: FxHashMap<usize, ComplexType<'a>>,
    /// The definitions being read: meeting one again is a cycle.
    pub expanding: FxHashSet<Place<'a>>,
    /// The names that could not be expanded in the complex type being read.
    pub unknown_parts: Vec<&'a str>,
}

impl<'d, 'a> Compiler<'d, 'a> {
    pub fn new(documents: &'d [Document<'a>], root: usize) -> Self {
        let mut definitions = Definitions::collect(documents, root);
        let mut set = SchemaSet {
            root: documents[root].place(),
            namespace: documents[root].namespace,
            own_documents: Vec::new(),
            documents: Vec::new(),
            elements: Vec::new(),
            types: Vec::new(),
            global_elements: FxHashMap::default(),
            global_types: FxHashMap::default(),
            heirs: FxHashMap::default(),
            global_attributes: FxHashMap::default(),
            groups: Vec::new(),
            simple_derivations: Vec::new(),
            opaque_namespaces: std::mem::take(&mut definitions.opaque),
            is_version_1_1: false,
            has_unreadable_part: definitions.has_unreadable_part,
            faults: std::mem::take(&mut definitions.faults),
        };
        for source in &definitions.documents {
            set.documents.push(source.document);
            if source.is_own {
                set.own_documents.push(source.document);
            }
            set.is_version_1_1 |= documents[source.document].is_version_1_1;
        }
        Compiler {
            documents,
            definitions,
            set,
            ids: Vec::new(),
            unread_types: FxHashMap::default(),
            foreign_types: FxHashMap::default(),
            untyped_members: FxHashMap::default(),
            groups: FxHashMap::default(),
            attribute_groups: FxHashMap::default(),
            expanding: FxHashSet::default(),
            unknown_parts: Vec::new(),
        }
    }

    pub fn scope_of(&self, definition: usize) -> LexicalScope<'a> {
        let source = self.definitions.all[definition].source;
        LexicalScope {
            source,
            schema: self.documents[source.document].place(),
            definition,
        }
    }

    /// Reads a group's definition, unless that would go in a circle or too deep.
    pub fn expand<T>(
        &mut self,
        definition: usize,
        read: impl FnOnce(&mut Self, &'a Element, LexicalScope<'a>) -> T,
    ) -> Option<T> {
        if self.expanding.len() >= MAX_DEPTH {
            return None;
        }
        let place = self.definitions.all[definition].place;
        let scope = self.scope_of(definition);
        if !self.expanding.insert(place) {
            // XSD 1.1 lets attribute groups refer to each other.
            let is_allowed = place.element.name == "attributeGroup" && self.set.is_version_1_1;
            if scope.source.is_own && !is_allowed {
                self.report_cycle(place);
            }
            return None;
        }
        let result = read(self, place.element, scope);
        self.expanding.remove(&place);
        Some(result)
    }

    pub fn report_cycle(&mut self, place: Place<'a>) {
        let name = place.element.value("name").unwrap_or("");
        let message = format!("`{name}` is defined in terms of itself");
        let finding = Finding::new(Rule::InvalidStructure, place.span(), name, message)
            .help("break the cycle; only an element may lead back to its own type");
        self.set.faults.push(finding);
    }

    /// A fault in an imported document is left to the set that owns it.
    pub fn report_invalid(&mut self, scope: LexicalScope<'a>, finding: Finding) {
        if scope.source.is_own {
            self.set.faults.push(finding);
        }
    }

    /// A finding whose subject is the definition around it.
    pub fn invalid(&self, scope: LexicalScope<'a>, span: Span, message: String) -> Finding {
        let subject = self.definitions.all[scope.definition].name.local;
        Finding::new(Rule::InvalidStructure, span, subject, message)
    }
}
