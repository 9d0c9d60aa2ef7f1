//! Collects the top-level definitions of a schema set, with redefinitions and overrides applied.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, Target, parts};
use super::place::{Name, Place};
use crate::diagnostic::{Finding, Rule};
use crate::syntax::xml::Element;

/// A symbol space: a type and an element may have the same name, but two types may not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Element,
    Attribute,
    Type,
    Group,
    AttributeGroup,
}

impl Space {
    pub fn of(tag: &str) -> Option<Space> {
        Some(match tag {
            "element" => Space::Element,
            "attribute" => Space::Attribute,
            "simpleType" | "complexType" => Space::Type,
            "group" => Space::Group,
            "attributeGroup" => Space::AttributeGroup,
            _ => return None,
        })
    }

    pub fn noun(self) -> &'static str {
        match self {
            Space::Element => "element",
            Space::Attribute => "attribute",
            Space::Type => "type",
            Space::Group => "group",
            Space::AttributeGroup => "attribute group",
        }
    }
}

/// A document as one set sees it. One without a target namespace (a chameleon) takes that of the
/// document that includes it.
#[derive(Clone, Copy)]
pub struct SetDocument<'a> {
    pub document: usize,
    pub namespace: &'a str,
    /// Included rather than imported, so a part of this API.
    pub is_own: bool,
}

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub space: Space,
    pub name: Name<'a>,
    pub place: Place<'a>,
    pub source: SetDocument<'a>,
    /// The definition that this one redefines, and may refer to by its own name.
    pub original: Option<usize>,
}

impl<'a> Definition<'a> {
    fn read(place: Place<'a>, source: SetDocument<'a>) -> Option<Self> {
        Some(Definition {
            space: Space::of(&place.element.name)?,
            name: Name::new(source.namespace, place.element.value("name")?),
            place,
            source,
            original: None,
        })
    }
}

#[derive(Default)]
pub struct Definitions<'a> {
    pub documents: Vec<SetDocument<'a>>,
    pub all: Vec<Definition<'a>>,
    by_name: FxHashMap<(Space, Name<'a>), usize>,
    /// Namespaces of which a part could not be read, so that a missing name proves nothing.
    pub opaque: FxHashSet<&'a str>,
    pub has_unreadable_part: bool,
    pub faults: Vec<Finding>,
}

impl<'a> Definitions<'a> {
    pub fn collect(documents: &[Document<'a>], root: usize) -> Self {
        let mut definitions = Definitions::default();
        definitions.gather_documents(documents, root);
        let sources = definitions.documents.clone();
        for &source in &sources {
            let schema = documents[source.document].place();
            for element in parts(schema.element) {
                if let Some(definition) = Definition::read(schema.at(element), source) {
                    definitions.define(definition);
                }
            }
        }
        // A redefinition of a redefinition comes earlier in the list, and must be applied later.
        for &source in sources.iter().rev() {
            let document = &documents[source.document];
            for (link, _) in &document.links {
                for element in parts(link) {
                    let place = document.place().at(element);
                    if let Some(definition) = Definition::read(place, source) {
                        definitions.replace(definition, link);
                    }
                }
            }
        }
        definitions
    }

    /// Follows includes and imports from the root.
    fn gather_documents(&mut self, documents: &[Document<'a>], root: usize) {
        let imported = |&document: &usize| SetDocument {
            document,
            namespace: documents[document].namespace,
            is_own: false,
        };
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([SetDocument {
            is_own: true,
            ..imported(&root)
        }]);
        while let Some(source) = pending.pop_front() {
            if !seen.insert((source.document, source.namespace)) {
                continue;
            }
            self.documents.push(source);
            let document = &documents[source.document];
            // Includes go first, so that a document that is also imported counts as included.
            for included in document.includes() {
                let namespace = match documents[included].namespace {
                    "" => source.namespace,
                    declared => declared,
                };
                pending.push_front(SetDocument {
                    document: included,
                    namespace,
                    is_own: source.is_own,
                });
            }
            pending.extend(document.siblings.iter().map(imported));
            for (link, target) in &document.links {
                if link.name == "import" {
                    pending.extend(target.documents().iter().map(imported));
                }
                self.note_gaps(documents, source, link, target);
            }
        }
    }

    /// Remembers the namespace that a link should have delivered, if it did not.
    fn note_gaps(
        &mut self,
        documents: &[Document<'a>],
        source: SetDocument<'a>,
        link: &'a Element,
        target: &Target,
    ) {
        let is_import = link.name == "import";
        let wanted = if is_import {
            link.value("namespace").unwrap_or("")
        } else {
            source.namespace
        };
        let delivers = |&other: &usize| {
            let found = documents[other].namespace;
            found == wanted || !is_import && found.is_empty()
        };
        if !target.documents().iter().any(delivers) {
            self.opaque.insert(wanted);
        }
        self.has_unreadable_part |= matches!(target, Target::Unreadable);
    }

    pub fn find(&self, space: Space, name: Name<'a>) -> Option<usize> {
        self.by_name.get(&(space, name)).copied()
    }

    /// Of two definitions with one name, the first wins.
    fn define(&mut self, definition: Definition<'a>) {
        let Some(first) = self.find(definition.space, definition.name) else {
            return self.add(definition);
        };
        let first = self.all[first];
        if definition.source.is_own && first.source.is_own {
            let name = definition.name.local;
            let message = format!("{} `{name}` is defined twice", definition.space.noun());
            let span = definition.place.span();
            let finding = Finding::new(Rule::InvalidStructure, span, name, message)
                .related(first.place.span(), "first defined here")
                .help("remove or rename one of the two");
            self.faults.push(finding);
        }
    }

    /// Applies a definition that stands inside a `redefine` or `override`.
    fn replace(&mut self, mut definition: Definition<'a>, link: &Element) {
        let earlier = self.find(definition.space, definition.name);
        match link.name.as_str() {
            "override" if earlier.is_none() => return,
            "redefine" => definition.original = earlier,
            _ => {}
        }
        self.add(definition);
    }

    fn add(&mut self, definition: Definition<'a>) {
        let key = (definition.space, definition.name);
        self.by_name.insert(key, self.all.len());
        self.all.push(definition);
    }
}
