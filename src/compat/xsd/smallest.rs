//! Builds the smallest document of a schema set that holds a given element.
//!
//! The fewest elements that each type needs are counted first, so that a choice takes its cheapest
//! branch and a recursive type comes to an end. A document is then built from the inside out: the
//! element that shows the break, its parent with whatever else is mandatory there, up to the root.

use std::cell::Cell;

use super::instance::{
    Child, FOREIGN_NAMESPACE, Instance, InstanceValue, UNDECLARED_NAME, Variation, xsi,
};
use super::samples::samples;
use super::spellings::with_inner;
use crate::model::xsd::{
    Compositor, ElementDecl, ElementId, Name, Particle, Place, Primitive, Processing, SchemaSet,
    SimpleType, Term, Type, TypeId, Wildcard,
};
use crate::syntax::MAX_DEPTH;
use crate::validate::simple::check;

const MAX_ELEMENTS: u64 = 50_000;
const IMPOSSIBLE: u64 = u64::MAX;

/// A child that has been built, and waits for its place in its parent.
type PendingChild<'a> = Option<(Child<'a>, Instance<'a>)>;

pub(super) struct SmallestDocuments<'s, 'a> {
    set: &'s SchemaSet<'a>,
    /// By type: the fewest elements that its content has.
    content_sizes: Vec<u64>,
    /// By element: the types that it can be sent with. Subtypes count only if they must.
    usable_types: Vec<Vec<TypeId>>,
    /// Counts the elements and values of one document, to limit its size and keep IDs apart.
    built: Cell<u64>,
}

impl<'s, 'a> SmallestDocuments<'s, 'a> {
    pub fn new(set: &'s SchemaSet<'a>) -> Self {
        let usable_types = |element: &ElementDecl| {
            if set.types[element.type_id].is_abstract() {
                set.usable_subtypes(element)
            } else {
                vec![element.type_id]
            }
        };
        let mut documents = SmallestDocuments {
            set,
            content_sizes: vec![IMPOSSIBLE; set.types.len()],
            usable_types: set.elements.iter().map(usable_types).collect(),
            built: Cell::new(0),
        };
        // Each round settles one more level, and a deeper document would be refused anyway.
        for _ in 0..MAX_DEPTH {
            let before = documents.content_sizes.clone();
            for (id, definition) in set.types.iter().enumerate().rev() {
                documents.content_sizes[id] =
                    particle_of(definition).map_or(0, |it| documents.size(it));
            }
            if before == documents.content_sizes {
                break;
            }
        }
        documents
    }

    fn smallest_type(&self, id: ElementId) -> Option<TypeId> {
        let types = self.usable_types[id].iter().copied();
        types.min_by_key(|&type_id| (self.content_sizes[type_id], type_id))
    }

    fn element_size(&self, id: ElementId) -> u64 {
        match self.smallest_type(id) {
            Some(type_id) => self.content_sizes[type_id].saturating_add(1),
            None => IMPOSSIBLE,
        }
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
        let declaration = &self.set.elements[id];
        let type_id = if self.set.types[type_id].is_abstract() {
            self.smallest_type(id)?
        } else {
            type_id
        };
        if self.content_sizes[type_id].saturating_add(self.count_one()) >= MAX_ELEMENTS {
            return None;
        }
        let definition = &self.set.types[type_id];
        let mut instance = Instance::empty(declaration.name);
        if type_id != declaration.type_id {
            instance
                .attributes
                .push((xsi("type"), InstanceValue::Name(definition.name?)));
        }
        instance
            .attributes
            .extend(self.attributes(definition, variation)?);
        if let Variation::Nil = variation {
            instance
                .attributes
                .push((xsi("nil"), InstanceValue::Text("true".to_owned())));
            return Some(instance);
        }
        instance.text = self.text(declaration, definition, variation)?;

        let Some(particle) = particle_of(definition) else {
            return Some(instance);
        };
        if let Variation::Holding(child) = variation {
            pending = Some((*child, self.child(*child)?));
        }
        // A global element that the content does not name gets in through a wildcard.
        if !self.admits(particle, &pending)
            && let Some((child, built)) = &mut pending
        {
            *child = Child::Unknown(built.name.namespace);
        }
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

    fn text(
        &self,
        declaration: &ElementDecl<'a>,
        definition: &Type<'a>,
        variation: &Variation<'a>,
    ) -> Option<InstanceValue<'a>> {
        let place = declaration.place;
        let text = match (variation, definition.text()) {
            (Variation::Text(text), _) => text.clone(),
            (_, Some(simple)) => self.value(simple, place.untrimmed("fixed"))?,
            (_, None) => String::new(),
        };
        Some(match definition.text() {
            Some(simple) => typed_value(simple, place, text),
            None => InstanceValue::Text(text),
        })
    }

    /// The required attributes, and the one that the variation asks for.
    fn attributes(
        &self,
        definition: &Type<'a>,
        variation: &Variation<'a>,
    ) -> Option<Vec<(Name<'a>, InstanceValue<'a>)>> {
        let mut wanted = match variation {
            Variation::Attribute(name, value) => Some((*name, value.clone())),
            _ => None,
        };
        let mut attributes = Vec::new();
        for declared in definition.complex().iter().flat_map(|it| &it.attributes) {
            let text = match wanted.take_if(|(name, _)| *name == declared.name) {
                Some((_, Some(text))) => text,
                None if !declared.required => continue,
                _ => self.value(&declared.value_type, declared.fixed)?,
            };
            attributes.push((
                declared.name,
                typed_value(&declared.value_type, declared.place, text),
            ));
        }
        // What is still wanted is for a wildcard.
        if let Some((name, Some(text))) = wanted {
            let value = match self.set.global_attributes.get(&name) {
                Some(global) => typed_value(&global.value_type, global.place, text),
                None => InstanceValue::Text(text),
            };
            attributes.push((name, value));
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
                Some(Instance::empty(Name::new(namespace, UNDECLARED_NAME)))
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

/// A QName that the schema enumerates or fixes means what its prefix stands for there.
fn typed_value<'a>(
    simple: &SimpleType<'a>,
    declaration: Place<'a>,
    text: String,
) -> InstanceValue<'a> {
    for inner in with_inner(simple) {
        if inner.primitive() != Some(Primitive::QName) {
            continue;
        }
        let fixed = declaration
            .untrimmed("fixed")
            .map(|value| (value, declaration));
        for (value, place) in fixed.into_iter().chain(inner.enumerated()) {
            if value == text
                && let Some((namespace, local)) = place.element.resolve(value.trim())
            {
                return InstanceValue::Name(Name::new(namespace, local));
            }
        }
    }
    InstanceValue::Text(text)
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
