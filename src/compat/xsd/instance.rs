//! Builds smallest documents of a schema set.

use std::cell::Cell;

use super::{Route, values};
use crate::model::xsd::{
    Compositor, ElementId, Name, Particle, Processing, SchemaSet, SimpleType, Term, TypeId,
    Wildcard, XSI_NAMESPACE,
};
use crate::syntax::xml::{XML_NAMESPACE, escape};
use crate::validate::simple::check;

pub(super) const FOREIGN_NAMESPACE: &str = "urn:example:other";
const MAX_ELEMENTS: u64 = 50_000;
const IMPOSSIBLE: u64 = u64::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Child<'a> {
    Declared(ElementId),
    /// An element of this namespace that only a wildcard admits.
    Unknown(&'a str),
}

/// How an element differs from the smallest one of its type.
#[derive(Clone)]
pub(super) enum Proof<'a> {
    Smallest,
    /// The smallest, and it must be rejected without renaming its namespace.
    OldNamespace,
    Nil,
    Text(String),
    /// With this value, or any.
    Attribute(Name<'a>, Option<String>),
    Holding(Child<'a>),
    Children(Vec<Child<'a>>),
}

pub(super) struct Instance<'a> {
    name: Name<'a>,
    named_type: Option<Name<'a>>,
    attributes: Vec<(Name<'a>, String)>,
    text: String,
    children: Vec<Instance<'a>>,
}

impl<'a> Instance<'a> {
    fn empty(name: Name<'a>) -> Self {
        Instance {
            name,
            named_type: None,
            attributes: Vec::new(),
            text: String::new(),
            children: Vec::new(),
        }
    }

    pub fn to_xml(&self, rename: &dyn Fn(&'a str) -> &'a str) -> String {
        let (mut body, mut namespaces) = (String::new(), Vec::new());
        self.write(&mut body, &mut namespaces, rename);
        let declarations: String = namespaces
            .iter()
            .enumerate()
            .map(|(index, namespace)| {
                format!(
                    " xmlns:{}=\"{}\"",
                    prefix(index, namespace),
                    escape(namespace)
                )
            })
            .collect();
        body.insert_str(body.find([' ', '>', '/']).unwrap_or(0), &declarations);
        body
    }

    fn write(
        &self,
        out: &mut String,
        namespaces: &mut Vec<&'a str>,
        rename: &dyn Fn(&'a str) -> &'a str,
    ) {
        let mut qualified = |name: Name<'a>| match rename(name.namespace) {
            "" => name.local.to_owned(),
            XML_NAMESPACE => format!("xml:{}", name.local),
            namespace => {
                namespaces.extend((!namespaces.contains(&namespace)).then_some(namespace));
                format!(
                    "{}:{}",
                    prefix(
                        namespaces
                            .iter()
                            .take_while(|known| **known != namespace)
                            .count(),
                        namespace
                    ),
                    name.local
                )
            }
        };
        let tag = qualified(self.name);
        let named_type = self.named_type.map(|name| {
            (
                Name {
                    namespace: XSI_NAMESPACE,
                    local: "type",
                },
                qualified(name),
            )
        });
        let attributes: String = named_type
            .iter()
            .chain(&self.attributes)
            .map(|(name, value)| format!(" {}=\"{}\"", qualified(*name), escape(value)))
            .collect();
        if self.text.is_empty() && self.children.is_empty() {
            return out.push_str(&format!("<{tag}{attributes}/>"));
        }
        out.push_str(&format!("<{tag}{attributes}>{}", escape(&self.text)));
        self.children
            .iter()
            .for_each(|child| child.write(out, namespaces, rename));
        out.push_str(&format!("</{tag}>"));
    }
}

fn prefix(index: usize, namespace: &str) -> String {
    match index {
        _ if namespace == XSI_NAMESPACE => "xsi".to_owned(),
        0 => "n".to_owned(),
        _ => format!("n{index}"),
    }
}

pub(super) struct Builder<'s, 'a> {
    set: &'s SchemaSet<'a>,
    /// Per type: how many elements its smallest content has, and the type to use, which differs for an abstract one.
    smallest: Vec<(u64, TypeId)>,
    built: Cell<u64>,
}

type Wanted<'a> = Option<(Child<'a>, Instance<'a>)>;

impl<'s, 'a> Builder<'s, 'a> {
    pub fn new(set: &'s SchemaSet<'a>) -> Self {
        let mut builder = Builder {
            set,
            smallest: (0..set.types.len()).map(|id| (IMPOSSIBLE, id)).collect(),
            built: Cell::new(0),
        };
        let is_abstract = |id: TypeId| {
            set.types[id]
                .complex()
                .is_some_and(|complex| complex.is_abstract)
        };
        // Each round settles one more level, and a deeper document would be refused anyway.
        for _ in 0..crate::syntax::MAX_DEPTH {
            let before = builder.smallest.clone();
            for id in (0..set.types.len()).rev().filter(|&id| !is_abstract(id)) {
                let size = set.types[id]
                    .complex()
                    .and_then(|complex| complex.particle.as_ref())
                    .map_or(0, |particle| builder.size(particle));
                for served in set.ancestry(id).filter(|&ancestor| {
                    ancestor == id || is_abstract(ancestor) && set.types[id].name.is_some()
                }) {
                    builder.smallest[served] = builder.smallest[served].min((size, id));
                }
            }
            if before == builder.smallest {
                break;
            }
        }
        builder
    }

    fn smallest_of(
        &self,
        elements: impl IntoIterator<Item = ElementId>,
    ) -> Option<(u64, ElementId)> {
        elements
            .into_iter()
            .map(|id| {
                (
                    self.smallest[self.set.elements[id].type_id]
                        .0
                        .saturating_add(1),
                    id,
                )
            })
            .min()
    }

    fn size(&self, particle: &Particle) -> u64 {
        let once = || match &particle.term {
            Term::Element(head) => self
                .smallest_of(self.set.substitutes(*head))
                .map_or(IMPOSSIBLE, |(size, _)| size),
            Term::Any(_) => 1,
            Term::Group(Compositor::Choice, branches) => branches
                .iter()
                .map(|branch| self.size(branch))
                .min()
                .unwrap_or(0),
            Term::Group(_, members) => members
                .iter()
                .map(|member| self.size(member))
                .fold(0, u64::saturating_add),
        };
        if particle.min == 0 {
            0
        } else {
            once().saturating_mul(particle.min)
        }
    }

    /// `steps` lead from the element that holds the proof up to the root, each with the type that is used there.
    pub fn document(&self, steps: &[(Route, TypeId)], proof: &Proof<'a>) -> Option<Instance<'a>> {
        self.built.set(0);
        let (mut inner, mut derived): (Wanted, _) = (None, None);
        for &(route, type_id) in steps {
            let element = match route {
                Route::Root(element) | Route::Child(_, element) => element,
                Route::Derived(_) => {
                    derived = derived.or(Some(type_id));
                    continue;
                }
                Route::Unreached => return None,
            };
            let proof = if inner.is_none() {
                proof
            } else {
                &Proof::Smallest
            };
            inner = Some((
                Child::Declared(element),
                self.element(
                    element,
                    derived.take().unwrap_or(type_id),
                    proof,
                    inner.take(),
                )?,
            ));
        }
        inner.map(|(_, root)| root)
    }

    fn value(&self, simple: &SimpleType) -> Option<String> {
        self.built.set(self.built.get() + 1);
        let unique = Some(format!("id{}", self.built.get()))
            .filter(|id| simple.built_in == "ID" && check(simple, id).is_valid());
        unique.or_else(|| values::samples(simple).into_iter().next())
    }

    fn element(
        &self,
        id: ElementId,
        type_id: TypeId,
        proof: &Proof<'a>,
        mut wanted: Wanted<'a>,
    ) -> Option<Instance<'a>> {
        let (declaration, (size, type_id)) = (&self.set.elements[id], self.smallest[type_id]);
        self.built.set(self.built.get() + 1);
        (size.saturating_add(self.built.get()) < MAX_ELEMENTS).then_some(())?;
        let (definition, mut instance) =
            (&self.set.types[type_id], Instance::empty(declaration.name));
        instance.named_type = definition.name.filter(|_| type_id != declaration.type_id);
        for attribute in definition
            .complex()
            .iter()
            .flat_map(|complex| &complex.attributes)
        {
            if attribute.required
                || matches!(proof, Proof::Attribute(name, _) if *name == attribute.name)
            {
                instance.attributes.push((
                    attribute.name,
                    attribute
                        .fixed
                        .map(str::to_owned)
                        .or_else(|| self.value(&attribute.value_type))?,
                ));
            }
        }
        match proof {
            Proof::Nil => {
                instance.attributes.push((
                    Name {
                        namespace: XSI_NAMESPACE,
                        local: "nil",
                    },
                    "true".to_owned(),
                ));
                return Some(instance);
            }
            Proof::Attribute(name, Some(value)) => {
                instance.attributes.retain(|(known, _)| known != name);
                instance.attributes.push((*name, value.clone()));
            }
            Proof::Holding(child) => wanted = Some((*child, self.child(*child)?)),
            _ => {}
        }
        instance.text = match (proof, definition.text()) {
            (Proof::Text(text), _) => text.clone(),
            (_, Some(simple)) => declaration
                .place
                .element
                .value("fixed")
                .map(str::to_owned)
                .or_else(|| self.value(simple))?,
            _ => String::new(),
        };
        match (
            proof,
            definition
                .complex()
                .and_then(|complex| complex.particle.as_ref()),
        ) {
            (Proof::Children(children), Some(particle)) => {
                instance.children = children
                    .iter()
                    .map(|child| self.child(*child))
                    .collect::<Option<_>>()?;
                self.restore_mandatory(particle, &mut instance.children)?;
            }
            (_, Some(particle)) => self.fill(particle, &mut instance.children, &mut wanted)?,
            (_, None) => {}
        }
        Some(instance)
    }

    /// A word leaves out the children that are gone, but the old schema still demands the mandatory ones.
    fn restore_mandatory(
        &self,
        particle: &Particle<'a>,
        children: &mut Vec<Instance<'a>>,
    ) -> Option<()> {
        let order: Vec<Name> = particle
            .leaves()
            .iter()
            .filter_map(|leaf| leaf.element())
            .map(|id| self.set.elements[id].name)
            .collect();
        let rank = |name: Name| order.iter().position(|known| *known == name);
        let mut pending = vec![particle];
        while let Some(particle) = pending.pop() {
            match &particle.term {
                _ if particle.min == 0 => {}
                Term::Group(Compositor::Sequence | Compositor::All, members) => {
                    pending.extend(members.iter().map(|member| &**member))
                }
                Term::Element(head)
                    if !self.set.substitutes(*head).iter().any(|&id| {
                        children
                            .iter()
                            .any(|child| child.name == self.set.elements[id].name)
                    }) =>
                {
                    let at = children
                        .iter()
                        .take_while(|child| {
                            rank(child.name)
                                .is_some_and(|own| Some(own) < rank(self.set.elements[*head].name))
                        })
                        .count();
                    children.insert(at, self.child(Child::Declared(*head))?);
                }
                _ => {}
            }
        }
        Some(())
    }

    fn child(&self, child: Child<'a>) -> Option<Instance<'a>> {
        match child {
            Child::Declared(id) => {
                self.element(id, self.set.elements[id].type_id, &Proof::Smallest, None)
            }
            Child::Unknown(namespace) => Some(Instance::empty(Name {
                namespace,
                local: "x",
            })),
        }
    }

    fn admits(&self, particle: &Particle, child: Child) -> bool {
        match (&particle.term, child) {
            (Term::Element(head), Child::Declared(id)) => self.set.substitutes(*head).contains(&id),
            (Term::Any(wildcard), Child::Unknown(namespace)) => wildcard.allows(namespace),
            _ => particle
                .children()
                .iter()
                .any(|inner| self.admits(inner, child)),
        }
    }

    fn for_wildcard(&self, wildcard: &Wildcard<'a>) -> Option<Child<'a>> {
        let is_declared = |id: &ElementId| {
            self.set.elements[*id].is_global
                && !self.set.elements[*id].is_abstract
                && wildcard.allows(self.set.elements[*id].name.namespace)
        };
        match wildcard.processing {
            Processing::Strict => self
                .smallest_of((0..self.set.elements.len()).filter(is_declared))
                .map(|(_, id)| Child::Declared(id)),
            _ => [FOREIGN_NAMESPACE]
                .iter()
                .chain(&wildcard.namespaces)
                .find(|namespace| wildcard.allows(namespace))
                .map(|namespace| Child::Unknown(namespace)),
        }
    }

    fn fill(
        &self,
        particle: &Particle<'a>,
        children: &mut Vec<Instance<'a>>,
        wanted: &mut Wanted<'a>,
    ) -> Option<()> {
        let holds = |particle: &Particle, wanted: &Wanted| {
            wanted
                .as_ref()
                .is_some_and(|(child, _)| self.admits(particle, *child))
        };
        let rounds = if self.size(particle) == 0 {
            0
        } else {
            particle.min
        };
        for _ in 0..rounds.max(holds(particle, wanted).into()) {
            match &particle.term {
                Term::Group(Compositor::Choice, branches) => {
                    let branch = branches
                        .iter()
                        .min_by_key(|branch| (!holds(branch, wanted), self.size(branch)))?;
                    self.fill(branch, children, wanted)?;
                }
                Term::Group(_, members) => members
                    .iter()
                    .try_for_each(|member| self.fill(member, children, wanted))?,
                _ if holds(particle, wanted) => {
                    children.extend(wanted.take().map(|(_, instance)| instance))
                }
                Term::Element(head) => children.push(self.child(Child::Declared(
                    self.smallest_of(self.set.substitutes(*head))?.1,
                ))?),
                Term::Any(wildcard) => children.push(self.child(self.for_wildcard(wildcard)?)?),
            }
        }
        Some(())
    }
}
