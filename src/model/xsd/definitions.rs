//! Collects the top-level definitions of a schema set, with redefinitions and overrides applied.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Document, Name, Place, Target, parts};
use crate::diagnostic::{Finding, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Element,
    Attribute,
    Type,
    Group,
    AttributeGroup,
}

impl Space {
    fn of(tag: &str) -> Option<Space> {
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
        ["element", "attribute", "type", "group", "attribute group"][self as usize]
    }
}

/// A document as one set sees it: a chameleon takes the namespace of the document that includes it.
#[derive(Clone, Copy)]
pub struct Member<'a> {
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
    pub member: Member<'a>,
    /// The definition that this one redefines, and may refer to by its own name.
    pub original: Option<usize>,
}

#[derive(Default)]
pub struct Definitions<'a> {
    pub members: Vec<Member<'a>>,
    pub all: Vec<Definition<'a>>,
    pub by_name: FxHashMap<(Space, Name<'a>), usize>,
    /// Namespaces of which a part could not be read, so that a missing name proves nothing.
    pub opaque: FxHashSet<&'a str>,
    pub has_unreadable_part: bool,
    pub faults: Vec<Finding>,
}

impl<'a> Definitions<'a> {
    pub fn collect(documents: &[Document<'a>], root: usize) -> Self {
        let mut definitions = Definitions::default();
        definitions.gather_members(documents, root);
        for member in definitions.members.clone() {
            parts(documents[member.document].element)
                .for_each(|element| definitions.define(documents, member, element, None));
        }
        // A redefinition of a redefinition comes earlier among the members, and must be applied later.
        for member in definitions.members.clone().into_iter().rev() {
            for (link, _) in &documents[member.document].links {
                parts(link).for_each(|element| {
                    definitions.define(documents, member, element, Some(&link.name))
                });
            }
        }
        definitions
    }

    fn gather_members(&mut self, documents: &[Document<'a>], root: usize) {
        let mut seen = FxHashSet::default();
        let mut pending = std::collections::VecDeque::from([Member {
            document: root,
            namespace: documents[root].namespace,
            is_own: true,
        }]);
        while let Some(member) = pending.pop_front() {
            if !seen.insert((member.document, member.namespace)) {
                continue;
            }
            self.members.push(member);
            let document = &documents[member.document];
            // Includes go first, so that a document that is both included and imported counts as included.
            for included in document.includes() {
                let declared = documents[included].namespace;
                pending.push_front(Member {
                    document: included,
                    namespace: if declared.is_empty() {
                        member.namespace
                    } else {
                        declared
                    },
                    ..member
                });
            }
            let imported = |&document: &usize| Member {
                document,
                namespace: documents[document].namespace,
                is_own: false,
            };
            pending.extend(document.siblings.iter().map(imported));
            for (link, target) in &document.links {
                let is_import = link.name == "import";
                let wanted = if is_import {
                    link.value("namespace").unwrap_or("")
                } else {
                    member.namespace
                };
                pending.extend(
                    target
                        .documents()
                        .iter()
                        .filter(|_| is_import)
                        .map(imported),
                );
                let delivers = |&other: &usize| {
                    documents[other].namespace == wanted
                        || !is_import && documents[other].namespace.is_empty()
                };
                if !target.documents().iter().any(delivers) {
                    self.opaque.insert(wanted);
                }
                self.has_unreadable_part |= matches!(target, Target::Unreadable);
            }
        }
    }

    fn define(
        &mut self,
        documents: &[Document<'a>],
        member: Member<'a>,
        element: &'a crate::syntax::xml::Element,
        inside: Option<&str>,
    ) {
        let (Some(space), Some(local)) = (Space::of(&element.name), element.value("name")) else {
            return;
        };
        let (name, place) = (
            Name {
                namespace: member.namespace,
                local,
            },
            Place {
                file: documents[member.document].file,
                element,
            },
        );
        let earlier = self.by_name.get(&(space, name)).copied();
        match (inside, earlier.map(|earlier| self.all[earlier])) {
            (None, Some(first)) if member.is_own && first.member.is_own => {
                let finding = Finding::new(
                    Rule::InvalidStructure,
                    place.span(),
                    local,
                    format!("{} `{local}` is defined twice", space.noun()),
                );
                self.faults.push(
                    finding
                        .related(first.place.span(), "first defined here")
                        .help("remove or rename one of the two"),
                );
            }
            (None, Some(_)) | (Some("override"), None) => {}
            _ => {
                self.by_name.insert((space, name), self.all.len());
                self.all.push(Definition {
                    space,
                    name,
                    place,
                    member,
                    original: earlier.filter(|_| inside == Some("redefine")),
                });
            }
        }
    }
}
