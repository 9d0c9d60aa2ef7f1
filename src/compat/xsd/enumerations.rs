//! Which values an enumeration lost and gained.
//!
//! A listed value means something to a receiver even where the type would accept it anyway, as in
//! a union with `string`. So its removal counts, unless the whole enumeration was dropped for a
//! wider type.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::comparer::Comparer;
use super::spellings::{enumerated_values, with_inner};
use super::values::accepts_any_text;
use crate::model::xsd::{Name, Place, Primitive, SimpleType, Variety};
use crate::validate::simple::{check, same_value};

/// Beyond this size, the values of two enumerations are matched by their text alone.
const MAX_RESPELLED_VALUES: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct ListedValue<'a> {
    pub text: &'a str,
    pub facet: Place<'a>,
    /// What a QName stands for, in today's namespaces. Its prefix does not matter.
    pub name: Option<Name<'a>>,
}

impl<'a> ListedValue<'a> {
    /// The same for equal values on both sides, and fit for a message.
    pub fn meaning(&self) -> Cow<'a, str> {
        match self.name {
            Some(name) => expanded(name).into(),
            None => self.text.into(),
        }
    }
}

pub(super) fn expanded(name: Name) -> String {
    match name.namespace {
        "" => name.local.to_owned(),
        namespace => format!("{{{namespace}}}{}", name.local),
    }
}

#[derive(Default)]
pub(super) struct EnumerationChange<'a> {
    pub removed: Vec<ListedValue<'a>>,
    pub added: Vec<ListedValue<'a>>,
}

pub(super) fn compare<'a>(
    comparer: &Comparer<'_, 'a>,
    old: &SimpleType<'a>,
    new: &SimpleType<'a>,
) -> EnumerationChange<'a> {
    let old_lists = enumerations(comparer, old);
    let new_lists = enumerations(comparer, new);
    if old_lists.is_empty() || new_lists.is_empty() {
        return EnumerationChange::default();
    }
    let has_opened = open_members(new) > open_members(old);
    let mut change = EnumerationChange::default();
    let mut has_dropped_any = false;
    for list in &old_lists {
        let is_dropped = has_opened
            && !new_lists.iter().any(|new| new.continues(list, &old_lists))
            && list
                .values
                .iter()
                .all(|it| !check(new, it.text).is_invalid());
        has_dropped_any |= is_dropped;
        if !is_dropped {
            change.removed.extend(listed_only_in(old, list, &new_lists));
        }
    }
    if has_opened {
        change.removed.retain(|it| !has_typed_member_for(new, it));
    }
    for list in &new_lists {
        if !has_dropped_any || old_lists.iter().any(|old| list.continues(old, &old_lists)) {
            change.added.extend(listed_only_in(new, list, &old_lists));
        }
    }
    change
}

/// Whether a member such as `int` has taken over a listed `1`. One for any text gives it no meaning.
fn has_typed_member_for(union: &SimpleType, value: &ListedValue) -> bool {
    let mut members = union.alternatives();
    members.retain(|member| member.enumeration.is_none() && !accepts_any_text(member));
    check(union, value.text).is_valid() && members.iter().any(|it| check(it, value.text).is_valid())
}

/// The values that a type lists, or one of its members.
struct Enumeration<'t, 'a> {
    owner: &'t SimpleType<'a>,
    values: Vec<ListedValue<'a>>,
    meanings: FxHashSet<Cow<'a, str>>,
}

impl Enumeration<'_, '_> {
    /// Whether this new enumeration is an edited `old`, and not another of `olds` or a new one.
    fn continues(&self, old: &Enumeration, olds: &[Enumeration]) -> bool {
        if olds.iter().any(|other| other.meanings == self.meanings) {
            return old.meanings == self.meanings;
        }
        let has_same_name = !old.owner.name.is_empty() && old.owner.name == self.owner.name;
        has_same_name || self.meanings.iter().any(|it| old.meanings.contains(it))
    }

    fn lists(&self, value: &ListedValue) -> bool {
        if self.meanings.contains(&*value.meaning()) {
            return true;
        }
        let is_name = value.name.is_some() && self.owner.primitive() == Some(Primitive::QName);
        !is_name
            && self.values.len() < MAX_RESPELLED_VALUES
            && enumerated_values(self.owner).any(|it| same_value(self.owner, it, value.text))
    }
}

fn enumerations<'t, 'a>(
    comparer: &Comparer<'_, 'a>,
    simple: &'t SimpleType<'a>,
) -> Vec<Enumeration<'t, 'a>> {
    let mut enumerations = Vec::new();
    for owner in with_inner(simple)
        .into_iter()
        .filter(|it| it.enumeration.is_some())
    {
        let mut values = Vec::new();
        for (text, facet) in owner.enumerated() {
            let name = comparer.qualified_value(owner, text, facet);
            values.push(ListedValue { text, facet, name });
        }
        let meanings = values.iter().map(ListedValue::meaning).collect();
        enumerations.push(Enumeration {
            owner,
            values,
            meanings,
        });
    }
    enumerations
}

fn open_members(simple: &SimpleType) -> usize {
    if simple.enumeration.is_some() {
        return 0;
    }
    match &simple.variety {
        Variety::List(item) => open_members(item),
        Variety::Union(members) => members.iter().map(|member| open_members(member)).sum(),
        Variety::Atomic(_) | Variety::Unknown => 1,
    }
}

/// The values of `list`, a part of the type `whole`, that none of `others` has.
fn listed_only_in<'a>(
    whole: &SimpleType<'a>,
    list: &Enumeration<'_, 'a>,
    others: &[Enumeration<'_, 'a>],
) -> Vec<ListedValue<'a>> {
    let mut values = list.values.clone();
    values.retain(|value| !others.iter().any(|other| other.lists(value)));
    // Another facet may rule a listed value out. In a list, a value is only one item.
    if !matches!(whole.variety, Variety::List(_)) {
        values.retain(|value| !check(whole, value.text).is_invalid());
    }
    values
}
