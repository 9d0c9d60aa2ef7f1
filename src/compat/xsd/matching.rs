//! Pairs the children of two types by name, compares each pair, and reports those that are gone.
//!
//! The result is the alphabet in which the two content models are compared: from `(title, note)`
//! and `(title, due)` it holds `title` alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparer::{ComparedTypes, Comparer};
use super::content::{Alphabet, head_and_substitutes};
use super::difference::Difference;
use super::instance::{Child, Variation};
use super::routes::Position;
use super::{elements, members};
use crate::diagnostic::Rule;
use crate::model::xsd::language::Symbol;
use crate::model::xsd::{ComplexType, ElementId, Name, Particle, Place, SchemaSet};

/// An element that a type allows as a child.
#[derive(Clone, Copy)]
pub(super) struct DeclaredChild<'p, 'a> {
    pub id: ElementId,
    pub name: Name<'a>,
    /// The particle that admits it, by its own name or by the head of its substitution group.
    pub particle: &'p Particle<'a>,
}

impl<'a> DeclaredChild<'_, 'a> {
    /// Where the content model names it. `None` if it only substitutes for another element.
    pub fn own_place(&self) -> Option<Place<'a>> {
        if self.particle.element() == Some(self.id) {
            self.particle.place
        } else {
            None
        }
    }
}

pub(super) fn leaves<'p, 'a>(complex: &'p ComplexType<'a>) -> Vec<&'p Particle<'a>> {
    match &complex.particle {
        Some(particle) => particle.leaves(),
        None => Vec::new(),
    }
}

/// In document order. An abstract head is listed too, since an old child may have become one.
pub(super) fn declared_children<'p, 'a>(
    set: &SchemaSet<'a>,
    complex: &'p ComplexType<'a>,
) -> Vec<DeclaredChild<'p, 'a>> {
    let mut children = Vec::new();
    for particle in leaves(complex) {
        let Some(head) = particle.element() else {
            continue;
        };
        for id in head_and_substitutes(set, head) {
            let name = set.elements[id].name;
            children.push(DeclaredChild { id, name, particle });
        }
    }
    children
}

pub(super) fn match_children<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    olds: &[DeclaredChild<'_, 'a>],
    news: &[DeclaredChild<'_, 'a>],
) -> Alphabet<'a> {
    let old_names: FxHashSet<Name> = olds.iter().map(|old| comparer.name_now(old.name)).collect();
    let mut new_ids: FxHashMap<Name, Vec<ElementId>> = FxHashMap::default();
    for new in news {
        new_ids.entry(new.name).or_default().push(new.id);
    }

    let mut alphabet = Alphabet::default();
    // For each shared name: its symbol, and how many old declarations of it have been met.
    let mut shared: FxHashMap<Name, (Symbol, usize)> = FxHashMap::default();
    for old in olds {
        if elements::is_sent_only_as_members(comparer.old, old.id) {
            continue;
        }
        let mut name = comparer.name_now(old.name);
        if !new_ids.contains_key(&name) {
            let is_in_other_form = |new: &&DeclaredChild| {
                differ_in_form(name, new.name) && !old_names.contains(&new.name)
            };
            let Some(new) = news.iter().find(is_in_other_form) else {
                record_removal(comparer, at, types, old);
                continue;
            };
            record_form_change(comparer, at, types, old, new);
            name = new.name;
        }
        if alphabet.old.contains_key(&old.id) {
            continue;
        }
        let (symbol, met) = shared
            .entry(name)
            .or_insert_with(|| (alphabet.add(Child::Declared(old.id), name.namespace), 0));
        let counterparts = &new_ids[&name];
        alphabet.old.insert(old.id, *symbol);
        alphabet
            .new
            .extend(counterparts.iter().map(|&id| (id, *symbol)));

        // A name that is declared several times is paired in order.
        let counterpart = counterparts[(*met).min(counterparts.len() - 1)];
        *met += 1;
        let at_child = at.at_child(old.id, comparer.old.elements[old.id].type_id);
        elements::compare(comparer, at_child, old.id, counterpart);
    }
    alphabet
}

fn differ_in_form(old: Name, new: Name) -> bool {
    old.local == new.local && old.namespace.is_empty() != new.namespace.is_empty()
}

fn record_form_change<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    old: &DeclaredChild<'_, 'a>,
    new: &DeclaredChild<'_, 'a>,
) {
    let was = old
        .particle
        .place
        .unwrap_or(comparer.old.elements[old.id].place);
    let now = new.particle.place.unwrap_or(types.place);
    let difference = members::form_change(comparer, was, now, new.name, "elementFormDefault");
    let holding = Variation::Holding(Child::Declared(old.id));
    comparer.record(at, difference.shown_by([holding]));
}

fn record_removal<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedTypes<'_, 'a>,
    old: &DeclaredChild<'_, 'a>,
) {
    if is_reported_as_root(comparer, old) {
        return;
    }
    let (place, owner) = match old.own_place() {
        Some(was) => (
            members::owner_now(comparer, was, types),
            comparer.owner_label(was),
        ),
        None => (types.place, types.label.clone()),
    };
    let name = comparer.name_now(old.name);
    let message = format!("element `{}` of `{owner}` is gone", name.local);
    let was = old
        .own_place()
        .unwrap_or(comparer.old.elements[old.id].place);
    let mut difference = Difference::new(Rule::MemberRemoved, place, name.local, message).was(was);

    let mut wildcards = leaves(types.new).into_iter().filter_map(Particle::wildcard);
    let is_absorbed = old.particle.min == 0 && wildcards.any(|it| it.allows(name.namespace));
    // Some validators let an element through once although its `maxOccurs` is 0.
    let is_disputed = place
        .element
        .descendants()
        .any(|kept| kept.value("name") == Some(name.local) && kept.value("maxOccurs") == Some("0"));
    if !is_absorbed && !is_disputed {
        difference = difference.shown_by([Variation::Holding(Child::Declared(old.id))]);
    }
    comparer.record(at, difference);
}

/// A substitute that is gone altogether, or is now abstract, has a finding as a root element.
fn is_reported_as_root<'a>(comparer: &Comparer<'_, 'a>, old: &DeclaredChild<'_, 'a>) -> bool {
    if !comparer.old.elements[old.id].is_own || old.own_place().is_some() {
        return false;
    }
    match comparer.new.global_element(comparer.name_now(old.name)) {
        Some(id) => comparer.new.elements[id].is_abstract,
        None => true,
    }
}
