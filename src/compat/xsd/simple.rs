//! Puts the changes of a simple type into words, each at the place where it was made.

use rustc_hash::FxHashSet;

use super::comparer::Comparer;
use super::difference::Difference;
use super::instance::Holder;
use super::routes::Position;
use super::spellings::enumerated_values;
use super::unjudged::{self, spelling};
use super::values::{self, ValueLoss};
use crate::diagnostic::{Rule, list};
use crate::model::xsd::{Name, Place, SchemaSet, SimpleType, Variety};
use crate::validate::simple::{check, described, same_value};

/// Beyond this size, the values of two enumerations are matched by their text alone.
const MAX_RESPELLED_VALUES: usize = 1000;

/// The old and the new type of one attribute or text.
pub(super) struct ComparedValues<'t, 'a> {
    pub old: &'t SimpleType<'a>,
    pub new: &'t SimpleType<'a>,
    /// What has the new type.
    pub declaration: Place<'a>,
    pub holder: Holder<'a>,
}

/// An enumerated value, and the facet that lists it.
type Listed<'a> = (&'a str, Place<'a>);

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedValues<'_, 'a>,
) {
    let (old, new) = (types.old, types.new);
    let old_unjudged: Vec<Place> = old.unjudged().collect();
    let new_unjudged: Vec<Place> = new.unjudged().collect();
    unjudged::compare(
        comparer,
        at,
        &old_unjudged,
        &new_unjudged,
        types.declaration,
    );

    let removed = listed_only_in(old, new);
    let added = listed_only_in(new, old);
    if !removed.is_empty() {
        comparer.record(at, describe_removed(comparer, types, &removed));
    }
    if !added.is_empty() {
        comparer.record(at, describe_added(comparer, types, &added));
    }

    let describe = |rule, change| describe_facets(comparer, types, rule, change);
    let difference = match values::loss(old, new, &texts(&removed)) {
        ValueLoss::Certain(value) => describe(Some(Rule::ValuesNarrowed), "accepts less")
            .shown_by(value.map(|value| types.holder.with(value))),
        ValueLoss::Undecided => describe(
            Some(Rule::CompatUndecided),
            "changed in a way that cannot be judged",
        ),
        ValueLoss::None if values::loss(new, old, &texts(&added)).is_none() => return,
        ValueLoss::None => describe(None, "accepts more"),
    };
    comparer.record(at, difference);
}

/// The type, then the members and item types inside it.
pub(super) fn with_inner<'t, 'a>(simple: &'t SimpleType<'a>) -> Vec<&'t SimpleType<'a>> {
    let mut types = vec![simple];
    match &simple.variety {
        Variety::List(item) => types.extend(with_inner(item)),
        Variety::Union(members) => types.extend(members.iter().flat_map(|it| with_inner(it))),
        Variety::Atomic(_) | Variety::Unknown => {}
    }
    types
}

fn listed<'a>(simple: &SimpleType<'a>) -> Vec<Listed<'a>> {
    let types = with_inner(simple).into_iter();
    types.flat_map(SimpleType::enumerated).collect()
}

fn texts<'a>(values: &[Listed<'a>]) -> Vec<&'a str> {
    values.iter().map(|(text, _)| *text).collect()
}

/// The values that `own` lists and `other` does not, if `other` lists any.
fn listed_only_in<'a>(own: &SimpleType<'a>, other: &SimpleType<'a>) -> Vec<Listed<'a>> {
    let known: FxHashSet<&str> = texts(&listed(other)).into_iter().collect();
    if known.is_empty() {
        return Vec::new();
    }
    let mut values = listed(own);
    values.retain(|(value, _)| !known.contains(value));
    if known.len() < MAX_RESPELLED_VALUES {
        values.retain(|(value, _)| !lists_in_any_spelling(other, value));
    }
    // Another facet may rule a listed value out. In a list, a value is only one item.
    if !matches!(own.variety, Variety::List(_)) {
        values.retain(|(value, _)| !check(own, value).is_invalid());
    }
    values
}

fn lists_in_any_spelling(simple: &SimpleType, value: &str) -> bool {
    let mut types = with_inner(simple).into_iter();
    types.any(|inner| enumerated_values(inner).any(|known| same_value(inner, known, value)))
}

fn describe_removed<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedValues<'_, 'a>,
    removed: &[Listed<'a>],
) -> Difference<'a> {
    let place = place_to_report(comparer, types, enumerating_type(comparer, types.new));
    let values = texts(removed);
    let message = format!(
        "the enumeration `{}` lost {}",
        comparer.label(place),
        list(&values)
    );
    let rejected = values
        .iter()
        .filter(|value| check(types.new, value).is_invalid());
    Difference::new(Rule::EnumValueRemoved, place, "enumeration", message)
        .was(removed[0].1)
        .shown_by(
            rejected
                .take(3)
                .map(|value| types.holder.with((*value).to_owned())),
        )
}

fn describe_added<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedValues<'_, 'a>,
    added: &[Listed<'a>],
) -> Difference<'a> {
    let (first, facet) = added[0];
    let place = place_to_report(comparer, types, Some(facet));
    let label = comparer.label(place);
    let message = format!("the enumeration `{label}` gained {}", list(texts(added)));
    if check(types.old, first).is_invalid() {
        Difference::new(Rule::ClosedEnumExtended, place, "enumeration", message)
    } else {
        Difference::compatible(place, "enumeration", message)
    }
}

fn describe_facets<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedValues<'_, 'a>,
    rule: Option<Rule>,
    change: &str,
) -> Difference<'a> {
    let (old, new) = (types.old, types.new);
    let mut was = old.place;
    let mut edited = changed_facet(old, new);
    if let Some(facet) = edited {
        let mut old_facets = facets(old).into_iter();
        was = old_facets
            .rfind(|it| it.element.name == facet.element.name)
            .or(was);
    } else if listed(old).is_empty() {
        edited = enumerating_type(comparer, new);
    }
    let edited = edited.or_else(|| edited_base(comparer, old, new));
    let place = place_to_report(comparer, types, edited);
    let label = comparer.label(place);
    let message = format!(
        "`{label}` {change}: {} became {}",
        described(old),
        described(new)
    );
    Difference {
        rule,
        ..Difference::compatible(place, "values", message).was(was)
    }
}

/// A change is reported where it is written, so that it is told once for all types that inherit
/// it. But if the declaration now names a type that was there before, the declaration changed.
fn place_to_report<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedValues<'_, 'a>,
    edited: Option<Place<'a>>,
) -> Place<'a> {
    let name = types.new.name;
    let is_retyped = name != types.old.name
        && !name.is_empty()
        && comparer
            .old_type_names
            .iter()
            .any(|known| known.local == name);
    match types.new.place {
        Some(definition) if !is_retyped => edited.unwrap_or(definition),
        _ => types.declaration,
    }
}

fn facets<'a>(simple: &SimpleType<'a>) -> Vec<Place<'a>> {
    let types = with_inner(simple).into_iter();
    types.flat_map(|inner| &inner.facets).copied().collect()
}

/// The last facet of `new` that `old` does not have, if both restrict the same built-in type.
fn changed_facet<'a>(old: &SimpleType<'a>, new: &SimpleType<'a>) -> Option<Place<'a>> {
    if old.built_in != new.built_in {
        return None;
    }
    let meaning = |facet: &Place<'a>| (&facet.element.name, facet.element.value("value"));
    let known: Vec<_> = facets(old).iter().map(meaning).collect();
    facets(new)
        .into_iter()
        .rfind(|facet| !known.contains(&meaning(facet)))
}

/// The innermost definition around the first enumerated value of a type of the head.
fn enumerating_type<'a>(comparer: &Comparer<'_, 'a>, new: &SimpleType<'a>) -> Option<Place<'a>> {
    let &(_, facet) = listed(new).first()?;
    let mut around = facet.ancestors(comparer.head.snapshot).into_iter();
    let definition = around.rfind(|it| matches!(it.name.as_str(), "simpleType" | "complexType"))?;
    Some(facet.at(definition))
}

/// The type itself or the nearest of its bases that is not written as before.
fn edited_base<'a>(
    comparer: &Comparer<'_, 'a>,
    old: &SimpleType<'a>,
    new: &SimpleType<'a>,
) -> Option<Place<'a>> {
    let olds = definitions_up_from(comparer.old, old.name);
    let news = definitions_up_from(comparer.new, new.name);
    let mut steps = olds.into_iter().zip(news);
    let (_, edited) = steps.find(|(old, new)| spelling(old.element) != spelling(new.element))?;
    Some(edited)
}

fn definitions_up_from<'a>(set: &SchemaSet<'a>, local: &'a str) -> Vec<Place<'a>> {
    let namespace = set.namespace;
    match set.global_type(Name { namespace, local }) {
        Some(id) => set
            .ancestry(id)
            .filter_map(|id| set.types[id].place)
            .collect(),
        None => Vec::new(),
    }
}
