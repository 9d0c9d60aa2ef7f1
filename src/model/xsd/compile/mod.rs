//! Turns the documents of one schema set into components.

mod attributes;
mod complex;
mod particles;
mod simple;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definitions, Member, Space};
use super::{
    ComplexType, Document, ElementDecl, ElementId, Name, Particle, Place, SchemaSet, Type, TypeId,
    TypeKind, XSD_NAMESPACE, XSI_NAMESPACE, builtin, parts,
};
use crate::diagnostic::{Finding, Rule, did_you_mean};
use crate::syntax::MAX_DEPTH;
use crate::syntax::xml::{Element, XML_NAMESPACE};

/// Where an element of a schema document stands.
#[derive(Clone, Copy)]
struct Scope<'a> {
    member: Member<'a>,
    schema: Place<'a>,
    /// The top-level definition around it.
    definition: usize,
}

enum Found<'a> {
    Defined(usize),
    /// In the namespaces of XML and XML Schema, or not found.
    Elsewhere(Name<'a>),
}

struct Compiler<'d, 'a> {
    documents: &'d [Document<'a>],
    definitions: Definitions<'a>,
    set: SchemaSet<'a>,
    /// The element or type that each definition became.
    ids: Vec<usize>,
    /// The types whose definition has not been read yet.
    pending: FxHashMap<TypeId, Scope<'a>>,
    foreign_types: FxHashMap<Name<'a>, TypeId>,
    groups: FxHashMap<usize, Option<Arc<Particle<'a>>>>,
    attribute_groups: FxHashMap<usize, ComplexType<'a>>,
    /// The places being expanded: meeting one again is a cycle.
    expanding: FxHashSet<Place<'a>>,
    /// The names that could not be expanded in the complex type being read.
    unknown_parts: Vec<&'a str>,
}

pub(super) fn compile<'a>(documents: &[Document<'a>], root: usize) -> SchemaSet<'a> {
    let mut definitions = Definitions::collect(documents, root);
    let members = |only_own: bool| {
        definitions
            .members
            .iter()
            .filter(|m| m.is_own || !only_own)
            .map(|m| m.document)
            .collect()
    };
    let set = SchemaSet {
        root: documents[root].place(),
        namespace: documents[root].namespace,
        own_documents: members(true),
        documents: members(false),
        elements: Vec::new(),
        types: Vec::new(),
        global_elements: FxHashMap::default(),
        global_types: FxHashMap::default(),
        heirs: FxHashMap::default(),
        global_attributes: FxHashMap::default(),
        is_version_1_1: definitions
            .members
            .iter()
            .any(|member| documents[member.document].is_version_1_1),
        has_unreadable_part: definitions.has_unreadable_part,
        faults: std::mem::take(&mut definitions.faults),
    };
    let mut compiler = Compiler {
        documents,
        definitions,
        set,
        ids: Vec::new(),
        pending: FxHashMap::default(),
        foreign_types: FxHashMap::default(),
        groups: FxHashMap::default(),
        attribute_groups: FxHashMap::default(),
        expanding: FxHashSet::default(),
        unknown_parts: Vec::new(),
    };
    compiler.declare_globals();
    compiler.define_globals();
    compiler.set
}

impl<'a> Compiler<'_, 'a> {
    fn scope_of(&self, definition: usize) -> Scope<'a> {
        let member = self.definitions.all[definition].member;
        Scope {
            member,
            schema: self.documents[member.document].place(),
            definition,
        }
    }

    /// Ids come first, so that references may point forwards and in circles.
    fn declare_globals(&mut self) {
        for (index, definition) in self.definitions.all.clone().into_iter().enumerate() {
            let (scope, name) = (self.scope_of(index), definition.name);
            let id = match definition.space {
                Space::Type => {
                    self.declare_type(Some(name), name.local, definition.place.element, scope)
                }
                Space::Element => self.declare_element(name, definition.place.element, scope, true),
                _ => 0,
            };
            self.ids.push(id);
            // A later definition of the same name is a redefinition, and takes its place.
            match definition.space {
                Space::Type => drop(self.set.global_types.insert(name, id)),
                Space::Element => drop(self.set.global_elements.insert(name, id)),
                _ => {}
            }
        }
    }

    fn define_globals(&mut self) {
        let mut untyped = Vec::new();
        for (index, definition) in self.definitions.all.clone().into_iter().enumerate() {
            let (scope, id, element) = (
                self.scope_of(index),
                self.ids[index],
                definition.place.element,
            );
            match definition.space {
                Space::Element => {
                    self.set.elements[id].type_id = self.element_type(element, scope);
                    let heads = self.join_substitution_groups(id, element, scope);
                    let has_type = element.value("type").is_some()
                        || parts(element).any(|part| part.name.ends_with("Type"));
                    untyped.extend(heads.first().filter(|_| !has_type).map(|&head| (id, head)));
                }
                Space::Attribute => {
                    let attribute = self.attribute_declaration(definition.name, element, scope);
                    self.set
                        .global_attributes
                        .insert(definition.name, attribute);
                }
                Space::Group => drop(self.named_group(index)),
                Space::AttributeGroup => drop(self.attribute_group(index)),
                Space::Type => {}
            }
        }
        // An element without a type has that of its head, which may in turn have none.
        let heads: FxHashMap<ElementId, ElementId> = untyped.iter().copied().collect();
        for (element, head) in untyped {
            let typed = std::iter::successors(Some(head), |head| heads.get(head).copied())
                .take(MAX_DEPTH)
                .last()
                .unwrap_or(head);
            self.set.elements[element].type_id = self.set.elements[typed].type_id;
        }
        let mut next = 0;
        while next < self.set.types.len() {
            self.define_type(next);
            next += 1;
        }
    }

    fn join_substitution_groups(
        &mut self,
        id: ElementId,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> Vec<ElementId> {
        let names = element
            .value("substitutionGroup")
            .unwrap_or("")
            .split_whitespace();
        let heads: Vec<ElementId> = names
            .map(|name| self.element_reference(name, element, "substitutionGroup", scope))
            .collect();
        heads
            .iter()
            .for_each(|&head| self.set.elements[head].members.push(id));
        heads
    }

    fn declare_element(
        &mut self,
        name: Name<'a>,
        element: &'a Element,
        scope: Scope<'a>,
        is_global: bool,
    ) -> ElementId {
        self.set.elements.push(ElementDecl {
            name,
            place: scope.schema.at(element),
            type_id: 0,
            is_global,
            is_own: scope.member.is_own,
            is_abstract: element.flag("abstract"),
            blocked: element
                .value("block")
                .or(scope.schema.element.value("blockDefault"))
                .unwrap_or(""),
            members: Vec::new(),
        });
        self.set.elements.len() - 1
    }

    fn element_reference(
        &mut self,
        written: &'a str,
        at: &'a Element,
        attribute: &str,
        scope: Scope<'a>,
    ) -> ElementId {
        match self.look_up(Space::Element, written, at, attribute, scope) {
            Found::Defined(definition) => self.ids[definition],
            Found::Elsewhere(name) => {
                let id = self.declare_element(name, at, scope, false);
                self.set.elements[id].type_id = self.foreign_type(Name {
                    namespace: "",
                    ..name
                });
                id
            }
        }
    }

    fn element_type(&mut self, element: &'a Element, scope: Scope<'a>) -> TypeId {
        for alternative in parts(element).filter(|part| part.name == "alternative") {
            self.element_type(alternative, scope);
        }
        match (
            element.value("type"),
            parts(element).find(|part| part.name.ends_with("Type")),
        ) {
            (Some(written), _) => self.type_reference(written, element, "type", scope),
            (None, Some(inline)) => {
                self.declare_type(None, element.value("name").unwrap_or(""), inline, scope)
            }
            (None, None) => self.foreign_type(Name {
                namespace: XSD_NAMESPACE,
                local: "anyType",
            }),
        }
    }

    fn declare_type(
        &mut self,
        name: Option<Name<'a>>,
        label: &'a str,
        element: &'a Element,
        scope: Scope<'a>,
    ) -> TypeId {
        let place = Some(scope.schema.at(element));
        self.set.types.push(Type {
            name,
            label,
            place,
            is_own: scope.member.is_own,
            base: None,
            kind: TypeKind::Unknown,
        });
        self.pending.insert(self.set.types.len() - 1, scope);
        self.set.types.len() - 1
    }

    fn type_reference(
        &mut self,
        written: &'a str,
        at: &'a Element,
        attribute: &str,
        scope: Scope<'a>,
    ) -> TypeId {
        match self.look_up(Space::Type, written, at, attribute, scope) {
            Found::Defined(definition) => self.ids[definition],
            Found::Elsewhere(name) => self.foreign_type(name),
        }
    }

    /// A built-in type, or a stand-in for one that was not found.
    fn foreign_type(&mut self, name: Name<'a>) -> TypeId {
        *self.foreign_types.entry(name).or_insert_with(|| {
            let kind = match name {
                Name {
                    namespace: XSD_NAMESPACE,
                    local: "anyType",
                } => TypeKind::Complex(Arc::new(complex::any_type())),
                Name {
                    namespace: XSD_NAMESPACE,
                    local,
                } => builtin::get(local).map_or(TypeKind::Unknown, TypeKind::Simple),
                _ => TypeKind::Unknown,
            };
            self.set.types.push(Type {
                name: Some(name),
                label: name.local,
                place: None,
                is_own: false,
                base: None,
                kind,
            });
            self.set.types.len() - 1
        })
    }

    /// Reads the definition if that has not happened. A type in a cycle of derivations stays unknown.
    fn define_type(&mut self, id: TypeId) -> TypeKind<'a> {
        let Some(place) = self.set.types[id].place else {
            return self.set.types[id].kind.clone();
        };
        if self.expanding.contains(&place) {
            self.report_cycle(place, self.set.types[id].is_own);
        } else if self.expanding.len() < MAX_DEPTH
            && let Some(scope) = self.pending.remove(&id)
        {
            self.expanding.insert(place);
            let (kind, base) = if place.element.name == "simpleType" {
                let (simple, base) = self.simple_type(place.element, scope);
                (TypeKind::Simple(simple), base)
            } else {
                let (complex, base) = self.complex_type(place.element, scope);
                (TypeKind::Complex(Arc::new(complex)), base)
            };
            self.expanding.remove(&place);
            (self.set.types[id].kind, self.set.types[id].base) = (kind, base);
            base.into_iter()
                .for_each(|base| self.set.heirs.entry(base).or_default().push(id));
        }
        self.set.types[id].kind.clone()
    }

    fn report_cycle(&mut self, place: Place<'a>, is_own: bool) {
        let name = place.element.value("name").unwrap_or("");
        let finding = Finding::new(
            Rule::InvalidStructure,
            place.span(),
            name,
            format!("`{name}` is defined in terms of itself"),
        );
        self.set.faults.extend(is_own.then(|| {
            finding.help("break the cycle; only an element may lead back to its own type")
        }));
    }

    fn look_up(
        &mut self,
        space: Space,
        written: &'a str,
        at: &'a Element,
        attribute: &str,
        scope: Scope<'a>,
    ) -> Found<'a> {
        let resolved = at.resolve(written);
        let name = match resolved {
            Some(("", local)) if scope.schema.element.value("targetNamespace").is_none() => Name {
                namespace: scope.member.namespace,
                local,
            },
            Some((namespace, local)) => Name { namespace, local },
            None => Name {
                namespace: "",
                local: written,
            },
        };
        let is_built_in = match (space, name.namespace) {
            (Space::Type, XSD_NAMESPACE)
                if name.local == "anyType" || builtin::get(name.local).is_some() =>
            {
                return Found::Elsewhere(name);
            }
            (Space::Attribute, XML_NAMESPACE) => builtin::xml_attribute(name.local).is_some(),
            (Space::AttributeGroup, XML_NAMESPACE) | (Space::Attribute, XSI_NAMESPACE) => true,
            _ => false,
        };
        let around = self.definitions.all[scope.definition];
        let original = around
            .original
            .filter(|_| around.space == space && around.name == name && attribute != "type");
        if let Some(definition) =
            original.or_else(|| self.definitions.by_name.get(&(space, name)).copied())
        {
            return Found::Defined(definition);
        }
        if scope.member.is_own
            && !is_built_in
            && (resolved.is_none() || !self.definitions.opaque.contains(name.namespace))
        {
            let help = if resolved.is_some() {
                self.suggest(space, name)
            } else {
                Some("declare the prefix with an `xmlns:` attribute".to_owned())
            };
            let message = format!("{} `{written}` is not defined", space.noun());
            let subject = format!("{}/{written}", around.name.local);
            self.set.faults.push(Finding {
                help,
                ..Finding::new(
                    Rule::UnresolvedReference,
                    scope.schema.at(at).attribute_span(attribute),
                    subject,
                    message,
                )
            });
        }
        Found::Elsewhere(name)
    }

    fn suggest(&self, space: Space, missing: Name<'a>) -> Option<String> {
        const MOST_SUGGESTIONS: usize = 200;
        (self.set.faults.len() < MOST_SUGGESTIONS).then_some(())?;
        let built_in = builtin::names()
            .filter(|_| space == Space::Type)
            .map(|local| Name {
                namespace: XSD_NAMESPACE,
                local,
            });
        let known: Vec<Name> = self
            .definitions
            .all
            .iter()
            .filter(|known| known.space == space)
            .map(|known| known.name)
            .chain(built_in)
            .collect();
        let elsewhere = known.iter().find(|known| known.local == missing.local);
        let hint = elsewhere.map(|known| {
            format!(
                "`{}` is in the namespace `{}`; use a prefix bound to that",
                known.local, known.namespace
            )
        });
        hint.or_else(|| {
            did_you_mean(
                missing.local,
                known
                    .iter()
                    .filter(|known| known.namespace == missing.namespace)
                    .map(|known| known.local),
            )
        })
    }
}

/// The namespace of a local element or attribute.
fn local_namespace<'a>(element: &'a Element, default_attribute: &str, scope: Scope<'a>) -> &'a str {
    let form = element
        .value("form")
        .or(scope.schema.element.value(default_attribute));
    element
        .value("targetNamespace")
        .unwrap_or(if form == Some("qualified") {
            scope.member.namespace
        } else {
            ""
        })
}
