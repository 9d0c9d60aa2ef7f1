//! Whether the content of a restriction allows only what that of its base does.
//!
//! XSD 1.0 spells this out as rules on the form of the two models, which also refuse some true
//! restrictions; XSD 1.1 asks only what it means. So does this. First the sequences of children are
//! compared, as automata over the names in both models. Then each element and wildcard is held to
//! its counterpart in the base.

use rustc_hash::FxHashMap;

use super::derivation::{Forbidden, derives, type_name};
use super::values::keeps_fixed;
use crate::compat::xsd::inclusion::{self, Inclusion};
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::language::{Automaton, State, Symbol};
use crate::model::xsd::{
    ComplexType, ElementDecl, ElementId, Name, Particle, Place, SchemaSet, TypeKind, Wildcard,
};

/// No namespace has this name, so it stands for all that neither model mentions.
const OTHER_NAMESPACE: &str = " ";
const MAX_SHOWN_CHILDREN: usize = 8;

/// `place` is the restriction, or the group that redefines another.
pub fn check<'a>(
    set: &SchemaSet<'a>,
    place: Place<'a>,
    own: &ComplexType<'a>,
    base: &ComplexType<'a>,
    base_name: &str,
) -> Checked<'a> {
    let restriction = ContentRestriction {
        set,
        place,
        base_name,
        own_leaves: leaves(own),
        base_leaves: leaves(base),
    };
    let has_open_content = base.unjudged.iter().any(|it| it.element.name != "assert");
    if has_open_content || restriction.has_unknown_element() {
        return Ok(());
    }
    restriction.check_sequences(own, base)?;
    for leaf in &restriction.own_leaves {
        if let Some(element) = leaf.element() {
            restriction.check_element(&set.elements[element])?;
        } else if let Some(wildcard) = leaf.wildcard() {
            restriction.check_wildcard(wildcard)?;
        }
    }
    Ok(())
}

fn leaves<'s, 'a>(complex: &'s ComplexType<'a>) -> Vec<&'s Particle<'a>> {
    let particle = complex.particle.as_deref();
    particle.map(Particle::leaves).unwrap_or_default()
}

struct ContentRestriction<'s, 'a> {
    set: &'s SchemaSet<'a>,
    place: Place<'a>,
    base_name: &'s str,
    own_leaves: Vec<&'s Particle<'a>>,
    base_leaves: Vec<&'s Particle<'a>>,
}

/// The names that tell two content models apart. One with an empty local part stands for all the
/// other names of its namespace.
#[derive(Default)]
struct ChildNames<'a> {
    names: Vec<Name<'a>>,
    symbols: FxHashMap<Name<'a>, Symbol>,
}

impl<'a> ChildNames<'a> {
    fn add(&mut self, name: Name<'a>) {
        if !self.symbols.contains_key(&name) {
            self.symbols.insert(name, self.names.len() as Symbol);
            self.names.push(name);
        }
    }
}

impl<'a> ContentRestriction<'_, 'a> {
    /// What may substitute for an element that was not found is not known.
    fn has_unknown_element(&self) -> bool {
        let leaves = self.own_leaves.iter().chain(&self.base_leaves);
        leaves.filter_map(|leaf| leaf.element()).any(|id| {
            let element = &self.set.elements[id];
            let is_reference = element.place.element.attribute("ref").is_some();
            is_reference && matches!(self.set.types[element.type_id].kind, TypeKind::Unknown)
        })
    }

    /// The declarations that a leaf stands for, an abstract head included.
    fn declarations(&self, leaf: &Particle) -> Vec<ElementId> {
        let Some(head) = leaf.element() else {
            return Vec::new();
        };
        let mut all = self.set.substitutes(head);
        all.push(head);
        all
    }

    fn child_names(&self) -> ChildNames<'a> {
        let mut names = ChildNames::default();
        names.add(Name::new(OTHER_NAMESPACE, ""));
        for leaf in self.own_leaves.iter().chain(&self.base_leaves) {
            for id in self.declarations(leaf) {
                names.add(self.set.elements[id].name);
            }
            for namespace in leaf.wildcard().iter().flat_map(|any| &any.namespaces) {
                names.add(Name::new(namespace, ""));
            }
        }
        names
    }

    fn start(&self, automaton: &mut Automaton, of: &ComplexType, names: &ChildNames<'a>) -> State {
        let symbols = |leaf: &Particle| -> Vec<Symbol> {
            let Some(wildcard) = leaf.wildcard() else {
                let declarations = self.declarations(leaf).into_iter();
                return declarations
                    .map(|id| names.symbols[&self.set.elements[id].name])
                    .collect();
            };
            let allowed = names
                .names
                .iter()
                .filter(|it| wildcard.allows(it.namespace));
            allowed.map(|name| names.symbols[name]).collect()
        };
        match &of.particle {
            Some(particle) if !particle.leaves().is_empty() => {
                automaton.of_particle(particle, &symbols)
            }
            _ => Automaton::EMPTY,
        }
    }

    fn check_sequences(&self, own: &ComplexType, base: &ComplexType) -> Checked<'a> {
        let names = self.child_names();
        let mut automaton = Automaton::default();
        let inner = self.start(&mut automaton, own, &names);
        let outer = self.start(&mut automaton, base, &names);
        let Inclusion::Fails(word) = inclusion::decide(&mut automaton, inner, outer) else {
            return Ok(());
        };
        let children: Vec<Name> = word.iter().map(|&at| names.names[at as usize]).collect();
        let base_name = self.base_name;
        let mut state = outer;
        for (position, &symbol) in word.iter().enumerate() {
            state = automaton.step(state, symbol);
            if state == Automaton::NOTHING {
                return self.refuse_child(&children[..position], children[position]);
            }
        }
        let expected = automaton.next_symbols(state).into_iter();
        let needed = expected.min_by_key(|&symbol| {
            let next = automaton.step(state, symbol);
            automaton.shortest_length(next)
        });
        let needed = needed.map_or("more".to_owned(), |at| shown(names.names[at as usize]));
        let message = format!(
            "this restriction allows the content to end {}, where `{base_name}` needs {needed}",
            after(&children)
        );
        let help = "repeat all that the base requires, with at least its minOccurs";
        Breach::new(self.place, message, help).fail()
    }

    /// `child` may follow `before` in the restriction, but not in the base.
    fn refuse_child(&self, before: &[Name], child: Name) -> Checked<'a> {
        let base_name = self.base_name;
        let matches = |leaf: &&&Particle| match leaf.wildcard() {
            Some(wildcard) => wildcard.allows(child.namespace),
            None => {
                let mut declarations = self.declarations(leaf).into_iter();
                declarations.any(|id| self.set.elements[id].name == child)
            }
        };
        let own_leaf = self.own_leaves.iter().find(matches);
        let culprit = own_leaf.and_then(|leaf| leaf.place).unwrap_or(self.place);
        let child = shown(child);
        let breach = match self.base_leaves.iter().find(matches) {
            Some(counterpart) => Breach::new(
                culprit,
                format!(
                    "this restriction allows {child} {}, but `{base_name}` does not",
                    after(before)
                ),
                "keep the order of the base, its required elements, and its limits on occurrence",
            )
            .related(counterpart.place, "in the base"),
            None => Breach::new(
                culprit,
                format!("this restriction adds {child}, which `{base_name}` does not allow"),
                "remove it or add it to the base; only an extension can add content",
            ),
        };
        breach.fail()
    }

    fn check_element(&self, own: &ElementDecl<'a>) -> Checked<'a> {
        let mut first_breach = None;
        for leaf in &self.base_leaves {
            if leaf
                .wildcard()
                .is_some_and(|any| any.allows(own.name.namespace))
            {
                return Ok(());
            }
            for id in self.declarations(leaf) {
                let base = &self.set.elements[id];
                if base.name != own.name {
                    continue;
                }
                match self.check_against(own, base) {
                    Ok(()) => return Ok(()),
                    Err(breach) => first_breach = first_breach.or(Some(breach)),
                }
            }
        }
        first_breach.map_or(Ok(()), Err)
    }

    /// `rcase-NameAndTypeOK`.
    fn check_against(&self, own: &ElementDecl<'a>, base: &ElementDecl<'a>) -> Checked<'a> {
        let base_type = &self.set.types[base.type_id];
        let base_text = base_type.text().map(|text| &**text);
        let methods = ["extension", "restriction", "substitution"];
        let unblocked = methods.iter().find(|it| base.blocks(it) && !own.blocks(it));
        let (problem, help) =
            if !derives(self.set, own.type_id, base.type_id, Forbidden("extension")) {
                let help = match base_type.name {
                    Some(_) => format!("use {} or a restriction of it", type_name(base_type)),
                    None => "give the type in the base a name, and use or restrict it".to_owned(),
                };
                ("has a type that does not restrict the one", help)
            } else if own.place.element.flag("nillable") && !base.place.element.flag("nillable") {
                (
                    "is nillable, which it is not",
                    "remove `nillable`".to_owned(),
                )
            } else if let Some(fixed) = base.place.untrimmed("fixed")
                && !keeps_fixed(base_text, own.place.untrimmed("fixed"), fixed)
            {
                (
                    "does not keep the value that is fixed",
                    format!("write fixed=\"{fixed}\""),
                )
            } else if let Some(method) = unblocked {
                (
                    "does not block all that it blocks",
                    format!("add `{method}` to its `block`"),
                )
            } else {
                return Ok(());
            };
        let message = format!("`{}` {problem} in `{}`", own.name.local, self.base_name);
        let breach = Breach::new(own.place, message, help);
        breach.related(base.place, "in the base").fail()
    }

    /// `rcase-NSSubset`. The namespaces have been compared with the sequences.
    fn check_wildcard(&self, own: &Wildcard<'a>) -> Checked<'a> {
        let wildcards = self.base_leaves.iter().filter_map(|leaf| leaf.wildcard());
        let counterparts = wildcards.filter(|base| base.overlaps(own));
        match counterparts.min_by_key(|base| base.processing) {
            Some(base) => check_processing(own, base, self.base_name),
            None => Ok(()),
        }
    }
}

/// A restricted wildcard must validate at least as strictly, unless the base is that of `anyType`.
pub fn check_processing<'a>(own: &Wildcard<'a>, base: &Wildcard, base_name: &str) -> Checked<'a> {
    let (Some(place), Some(base_place)) = (own.place, base.place) else {
        return Ok(());
    };
    if own.processing >= base.processing {
        return Ok(());
    }
    let wanted = base_place
        .element
        .value("processContents")
        .unwrap_or("strict");
    let message = format!("this wildcard validates less strictly than that of `{base_name}`");
    Breach::new(
        place,
        message,
        format!("write processContents=\"{wanted}\""),
    )
    .at_attribute("processContents")
    .related(base_place, "in the base")
    .fail()
}

fn shown(name: Name) -> String {
    match (name.namespace, name.local) {
        (OTHER_NAMESPACE, _) => "an element of any other namespace".to_owned(),
        ("", "") => "any element without a namespace".to_owned(),
        (namespace, "") => format!("any element of `{namespace}`"),
        (_, local) => format!("`{local}`"),
    }
}

/// "after `a`, `b`".
fn after(children: &[Name]) -> String {
    match children {
        [] => "at the start".to_owned(),
        [.., last] if children.len() > MAX_SHOWN_CHILDREN => {
            format!(
                "after {} children that end in {}",
                children.len(),
                shown(*last)
            )
        }
        _ => {
            let names: Vec<String> = children.iter().map(|&name| shown(name)).collect();
            format!("after {}", names.join(", "))
        }
    }
}
