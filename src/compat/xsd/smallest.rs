//! Builds the smallest document of a schema set that holds a given element.
//!
//! The fewest elements that each type needs are counted first, so that a choice takes its cheapest
//! branch and a recursive type comes to an end. A document is then built from the inside out: the
//! element that shows the break, its parent with whatever else is mandatory there, up to the root.

use std::cell::Cell;

use super::instance::{Child, FOREIGN_NAMESPACE, Instance, UNDECLARED_NAME, Variation, xsi};
use super::samples::samples;
use crate::model::xsd::{
    Compositor, ElementId, Name, Particle, Processing, SchemaSet, SimpleType, Term, Type, TypeId,
    Wildcard,
};
use crate::syntax::MAX_DEPTH;
use crate::validate::simple::check;

const MAX_ELEMENTS: u64 = 50_000;
const IMPOSSIBLE: u64 = u64::MAX;

/// The cheapest way to write an element of some type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SmallestContent {
    element_count: u64,
    /// The type itself, or a subtype if it is abstract.
    concrete_type: TypeId,
}

/// A child that has been built, and waits for its place in its parent.
type PendingChild<'a> = Option<(Child<'a>, Instance<'a>)>;

pub(super) struct SmallestDocuments<'s, 'a> {
    set: &'s SchemaSet<'a>,
    /// By type.
    contents: Vec<SmallestContent>,
    /// Counts the elements and values of one document, to limit its size and keep IDs apart.
    built: Cell<u64>,
}

impl<'s, 'a> SmallestDocuments<'s, 'a> {
    pub fn new(set: &'s SchemaSet<'a>) -> Self {
        let unknown = |concrete_type| SmallestContent {
            element_count: IMPOSSIBLE,
            concrete_type,
        };
        let mut documents = SmallestDocuments {
            set,
            contents: (0..set.types.len()).map(unknown).collect(),
            built: Cell::new(0),
        };
        // Each round settles one more level, and a deeper document would be refused anyway.
        for _ in 0..MAX_DEPTH {
            let before = documents.contents.clone();
            for id in (0..set.types.len()).rev() {
                documents.measure(id);
            }
            if before == documents.contents {
                break;
            }
        }
        documents
    }

    /// Counts the content of a type, which may also stand for its abstract bases.
    fn measure(&mut self, id: TypeId) {
        let set = self.set;
        let is_abstract = |id: TypeId| set.types[id].complex().is_some_and(|it| it.is_abstract);
        if is_abstract(id) {
            return;
        }
        let content = SmallestContent {
            element_count: particle_of(&set.types[id]).map_or(0, |particle| self.size(particle)),
            concrete_type: id,
        };
        for served in set.ancestry(id) {
            if served == id || is_abstract(served) && set.types[id].name.is_some() {
                self.contents[served] = self.contents[served].min(content);
            }
        }
    }

    fn element_size(&self, id: ElementId) -> u64 {
        let content = self.contents[self.set.elements[id].type_id];
        content.element_count.saturating_add(1)
    }

    fn smallest_of(&self, elements: impl IntoIterator<Item = ElementId>) -> Option<ElementId> {
        elements
            .into_iter()
            .min_by_key(|&id| (self.element_size(id), id))
    }

    /// The fewest elements that satisfy a particle.
    fn size(&self, particle: &Particle) -> u64 {
        if particle.min == 0 {
            return 0;
        }
        let members = particle.children().iter().map(|member| self.size(member));
        let once = match &particle.term {
            Term::Element(head) => match self.smallest_of(self.set.substitutes(*head)) {
                Some(id) => self.element_size(id),
                None => IMPOSSIBLE,
            },
            Term::Any(_) => 1,
            Term::Group(Compositor::Choice, _) => members.min().unwrap_or(0),
            Term::Group(..) => members.fold(0, u64::saturating_add),
        };
        once.saturating_mul(particle.min)
    }

    /// `path` leads from the element that has the variation up to the root.
    pub fn around(
        &self,
        path: &[(ElementId, TypeId)],
        variation: &Variation<'a>,
    ) -> Option<Instance<'a>> {
        self.built.set(0);
        let (&(mut inner_id, type_id), ancestors) = path.split_first()?;
        let mut inner = self.element(inner_id, type_id, variation, None)?;
        for &(id, type_id) in ancestors {
            let pending = Some((Child::Declared(inner_id), inner));
            inner = self.element(id, type_id, &Variation::Smallest, pending)?;
            inner_id = id;
        }
        Some(inner)
    }

    fn count_one(&self) -> u64 {
        self.built.set(self.built.get() + 1);
        self.built.get()
    }

    fn value(&self, simple: &SimpleType, fixed: Option<&str>) -> Option<String> {
        if let Some(fixed) = fixed {
            return Some(fixed.to_owned());
        }
        let unique = format!("id{}", self.count_one());
        if simple.built_in == "ID" && check(simple, &unique).is_valid() {
            return Some(unique);
        }
        samples(simple).into_iter().next()
    }

    fn element(
        &self,
        id: ElementId,
        type_id: TypeId,
        variation: &Variation<'a>,
        mut pending: PendingChild<'a>,
    ) -> Option<Instance<'a>> {
        let content = self.contents[type_id];
        if content.element_count.saturating_add(self.count_one()) >= MAX_ELEMENTS {
            return None;
        }
        let declaration = &self.set.elements[id];
        let definition = &self.set.types[content.concrete_type];
        let mut instance = Instance::empty(declaration.name);
        if content.concrete_type != declaration.type_id {
            instance.xsi_type = definition.name;
        }
        instance.attributes = self.attributes(definition, variation)?;
        if let Variation::Nil = variation {
            instance.attributes.push((xsi("nil"), "true".to_owned()));
            return Some(instance);
        }
        if let Variation::Holding(child) = variation {
            pending = Some((*child, self.child(*child)?));
        }

        if let Variation::Text(text) = variation {
            instance.text.clone_from(text);
        } else if let Some(simple) = definition.text() {
            instance.text = self.value(simple, declaration.place.element.value("fixed"))?;
        }

        let Some(particle) = particle_of(definition) else {
            return Some(instance);
        };
        if let Variation::Children(children) = variation {
            for child in children {
                instance.children.push(self.child(*child)?);
            }
            self.restore_mandatory(particle, &mut instance.children)?;
        } else {
            self.fill(particle, &mut instance.children, &mut pending)?;
        }
        Some(instance)
    }

    /// The required attributes, and the one that the variation asks for.
    fn attributes(
        &self,
        definition: &Type<'a>,
        variation: &Variation<'a>,
    ) -> Option<Vec<(Name<'a>, String)>> {
        let mut attributes = Vec::new();
        for declared in definition.complex().iter().flat_map(|it| &it.attributes) {
            let is_wanted =
                matches!(variation, Variation::Attribute(name, _) if *name == declared.name);
            if declared.required || is_wanted {
                let value = self.value(&declared.value_type, declared.fixed)?;
                attributes.push((declared.name, value));
            }
        }
        if let Variation::Attribute(name, Some(value)) = variation {
            attributes.retain(|(known, _)| known != name);
            attributes.push((*name, value.clone()));
        }
        Some(attributes)
    }

    fn child(&self, child: Child<'a>) -> Option<Instance<'a>> {
        match child {
            Child::Declared(id) => self.element(
                id,
                self.set.elements[id].type_id,
                &Variation::Smallest,
                None,
            ),
            Child::Unknown(namespace) => {
                let local = UNDECLARED_NAME;
                Some(Instance::empty(Name { namespace, local }))
            }
        }
    }

    /// A lost word leaves out the children that are gone, but the old schema demands those that
    /// were mandatory. Each goes in before the first child that is declared after it.
    fn restore_mandatory(
        &self,
        root: &Particle<'a>,
        children: &mut Vec<Instance<'a>>,
    ) -> Option<()> {
        let name_of = |id: ElementId| self.set.elements[id].name;
        let declared = root.leaves().into_iter().filter_map(Particle::element);
        let order: Vec<Name> = declared.map(name_of).collect();
        for head in mandatory_elements(root) {
            let names: Vec<Name> = self
                .set
                .substitutes(head)
                .into_iter()
                .map(name_of)
                .collect();
            if children.iter().any(|child| names.contains(&child.name)) {
                continue;
            }
            let earlier = &order[..order.iter().position(|name| *name == name_of(head))?];
            let before = children
                .iter()
                .take_while(|child| earlier.contains(&child.name));
            children.insert(before.count(), self.child(Child::Declared(head))?);
        }
        Some(())
    }

    /// Adds the fewest children that satisfy the particle, the pending one where it first fits.
    fn fill(
        &self,
        particle: &Particle<'a>,
        children: &mut Vec<Instance<'a>>,
        pending: &mut PendingChild<'a>,
    ) -> Option<()> {
        let rounds = match self.size(particle) {
            0 => u64::from(self.admits(particle, pending)),
            _ => particle.min,
        };
        for _ in 0..rounds {
            match &particle.term {
                Term::Group(Compositor::Choice, branches) => {
                    let branch = branches
                        .iter()
                        .min_by_key(|branch| (!self.admits(branch, pending), self.size(branch)))?;
                    self.fill(branch, children, pending)?;
                }
                Term::Group(_, members) => {
                    for member in members {
                        self.fill(member, children, pending)?;
                    }
                }
                _ if self.admits(particle, pending) => children.push(pending.take()?.1),
                Term::Element(head) => {
                    let id = self.smallest_of(self.set.substitutes(*head))?;
                    children.push(self.child(Child::Declared(id))?);
                }
                Term::Any(wildcard) => children.push(self.child(self.for_wildcard(wildcard)?)?),
            }
        }
        Some(())
    }

    fn admits(&self, particle: &Particle, pending: &PendingChild) -> bool {
        let Some((child, _)) = pending else {
            return false;
        };
        match (&particle.term, child) {
            (Term::Element(head), Child::Declared(id)) => self.set.substitutes(*head).contains(id),
            (Term::Any(wildcard), Child::Unknown(namespace)) => wildcard.allows(namespace),
            _ => particle
                .children()
                .iter()
                .any(|member| self.admits(member, pending)),
        }
    }

    fn for_wildcard(&self, wildcard: &Wildcard<'a>) -> Option<Child<'a>> {
        if wildcard.processing == Processing::Strict {
            let admitted = (0..self.set.elements.len()).filter(|&id| {
                let element = &self.set.elements[id];
                element.is_global && !element.is_abstract && wildcard.allows(element.name.namespace)
            });
            return self.smallest_of(admitted).map(Child::Declared);
        }
        let mut namespaces = [FOREIGN_NAMESPACE].iter().chain(&wildcard.namespaces);
        let namespace = namespaces.find(|namespace| wildcard.allows(namespace))?;
        Some(Child::Unknown(namespace))
    }
}

fn particle_of<'t, 'a>(definition: &'t Type<'a>) -> Option<&'t Particle<'a>> {
    definition.complex()?.particle.as_deref()
}

/// The elements that no choice and no optional group is around, last first.
fn mandatory_elements(root: &Particle) -> Vec<ElementId> {
    let mut elements = Vec::new();
    let mut pending = vec![root];
    while let Some(particle) = pending.pop() {
        match &particle.term {
            _ if particle.min == 0 => {}
            Term::Element(id) => elements.push(*id),
            Term::Group(Compositor::Sequence | Compositor::All, members) => {
                pending.extend(members.iter().map(|member| &**member));
            }
            Term::Group(Compositor::Choice, _) | Term::Any(_) => {}
        }
    }
    elements
}
