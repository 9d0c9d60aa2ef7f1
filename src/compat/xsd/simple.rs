//! Puts the changes of a simple type into words, each at the place where it was made.

use super::comparer::Comparer;
use super::difference::Difference;
use super::enumerations::{self, EnumerationChange, ListedValue};
use super::identities;
use super::instance::Holder;
use super::routes::Position;
use super::spellings::with_inner;
use super::unjudged::{self, spelling};
use super::values::{self, ValueLoss};
use crate::diagnostic::{Rule, list};
use crate::model::xsd::{Name, Place, SchemaSet, SimpleType, Variety, parts};
use crate::validate::simple::{check, described};

/// The old and the new type of one attribute or text.
pub(super) struct ComparedValues<'t, 'a> {
    pub old: &'t SimpleType<'a>,
    pub new: &'t SimpleType<'a>,
    /// What has the new type.
    pub declaration: Place<'a>,
    pub holder: Holder<'a>,
    /// The only value that the old declaration allowed.
    pub fixed: Option<&'a str>,
}

pub(super) fn compare<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedValues<'_, 'a>,
) {
    let (old, new) = (types.old, types.new);
    if types
        .fixed
        .is_some_and(|fixed| check(new, fixed).is_valid())
    {
        return;
    }
    let old_unjudged: Vec<Place> = old.unjudged().collect();
    let new_unjudged: Vec<Place> = new.unjudged().collect();
    unjudged::compare(
        comparer,
        at,
        &old_unjudged,
        &new_unjudged,
        types.declaration,
    );

    let EnumerationChange { removed, added } = enumerations::compare(comparer, old, new);
    if !removed.is_empty() {
        comparer.record(at, describe_removed(comparer, types, &removed));
    }
    if !added.is_empty() {
        comparer.record(at, describe_added(comparer, types, &added));
    }

    let mut loss = values::loss(old, new, &texts(&removed));
    if loss.is_none() && has_edited_unknown_part(comparer, old, new) {
        loss = ValueLoss::Undecided;
    }
    let describe = |rule, change| describe_facets(comparer, types, rule, change);
    match loss {
        ValueLoss::Certain(value) => {
            let values = value.into_iter().chain(types.fixed.map(str::to_owned));
            let difference = describe(Some(Rule::ValuesNarrowed), "accepts less");
            comparer.record(
                at,
                difference.shown_by(values.map(|it| types.holder.with(it))),
            );
        }
        ValueLoss::Undecided => {
            let change = "changed in a way that cannot be judged";
            comparer.record(at, describe(Some(Rule::CompatUndecided), change));
        }
        ValueLoss::None => compare_lossless(comparer, at, types, &added),
    }
}

/// Every old text is still valid by itself.
fn compare_lossless<'a>(
    comparer: &mut Comparer<'_, 'a>,
    at: Position<'a>,
    types: &ComparedValues<'_, 'a>,
    added: &[ListedValue<'a>],
) {
    let (old, new) = (types.old, types.new);
    let place = place_to_report(comparer, types, None);
    if let Some(difference) = identities::lost_id(comparer, old, new, place) {
        return comparer.record(at, difference);
    }
    if !identities::have_same_equality(old, new) {
        let change = "tells its values apart in another way";
        identities::doubt_key_field(comparer, at, types.holder, place, change);
    }
    if !values::loss(new, old, &texts(added)).is_none() {
        comparer.record(at, describe_facets(comparer, types, None, "accepts more"));
    }
}

/// The facets on a base that is missing cannot be read, so only their text can tell.
fn has_edited_unknown_part<'a>(
    comparer: &Comparer<'_, 'a>,
    old: &SimpleType<'a>,
    new: &SimpleType<'a>,
) -> bool {
    let spellings = |simple| -> Vec<String> {
        let mut unknown = with_inner(simple);
        unknown.retain(|inner| matches!(inner.variety, Variety::Unknown));
        let definitions = unknown.iter().filter_map(|inner| inner.place);
        definitions
            .flat_map(|place| parts(place.element))
            .map(spelling)
            .collect()
    };
    let before = spellings(old);
    before != spellings(new) || !before.is_empty() && edited_base(comparer, old, new).is_some()
}

fn first_listed<'a>(simple: &SimpleType<'a>) -> Option<Place<'a>> {
    let (_, facet) = with_inner(simple)
        .into_iter()
        .flat_map(SimpleType::enumerated)
        .next()?;
    Some(facet)
}

fn texts<'a>(values: &[ListedValue<'a>]) -> Vec<&'a str> {
    values.iter().map(|value| value.text).collect()
}

fn meanings(values: &[ListedValue]) -> String {
    list(values.iter().map(ListedValue::meaning))
}

fn describe_removed<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedValues<'_, 'a>,
    removed: &[ListedValue<'a>],
) -> Difference<'a> {
    let place = place_to_report(comparer, types, enumerating_type(comparer, types.new));
    let message = format!(
        "the enumeration `{}` lost {}",
        comparer.label(place),
        meanings(removed)
    );
    let rejected = removed
        .iter()
        .filter(|it| it.name.is_some() || check(types.new, it.text).is_invalid());
    Difference::new(Rule::EnumValueRemoved, place, "enumeration", message)
        .was(removed[0].facet)
        .shown_by(
            rejected
                .take(3)
                .map(|it| types.holder.with(it.text.to_owned())),
        )
}

fn describe_added<'a>(
    comparer: &Comparer<'_, 'a>,
    types: &ComparedValues<'_, 'a>,
    added: &[ListedValue<'a>],
) -> Difference<'a> {
    let first = added[0];
    let place = place_to_report(comparer, types, Some(first.facet));
    let label = comparer.label(place);
    let message = format!("the enumeration `{label}` gained {}", meanings(added));
    if types.old.enumeration.is_some() || check(types.old, first.text).is_invalid() {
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
    } else if first_listed(old).is_none() {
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
    let facet = first_listed(new)?;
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
