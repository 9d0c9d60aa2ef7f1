//! Words for the changes of a simple type.

use super::instance::Proof;
use super::unjudged::spelling;
use super::values::{self, Loss};
use super::{Comparer, Note, Site};
use crate::diagnostic::{Rule, list};
use crate::model::xsd::{Name, Place, SchemaSet, SimpleType, Variety};
use crate::validate::simple::{self, described};

/// The type, and the members and item types inside it.
pub(super) fn with_inner<'t, 'a>(simple: &'t SimpleType<'a>) -> Vec<&'t SimpleType<'a>> {
    let inner: Vec<&SimpleType> = match &simple.variety {
        Variety::List(item) => with_inner(item),
        Variety::Union(members) => members
            .iter()
            .flat_map(|member| with_inner(member))
            .collect(),
        _ => Vec::new(),
    };
    [vec![simple], inner].concat()
}

fn listed<'a>(simple: &SimpleType<'a>) -> Vec<(&'a str, Place<'a>)> {
    with_inner(simple)
        .into_iter()
        .flat_map(SimpleType::enumerated)
        .collect()
}

/// The values that `own` lists and `other` does not, if `other` lists any.
fn unlisted<'a>(own: &SimpleType<'a>, other: &SimpleType<'a>) -> Vec<(&'a str, Place<'a>)> {
    let known: rustc_hash::FxHashSet<&str> =
        listed(other).into_iter().map(|(value, _)| value).collect();
    let is_respelled = |value: &str| {
        known.len() < 1000
            && with_inner(other).iter().any(|inner| {
                inner
                    .enumerated()
                    .any(|(known, _)| simple::same_value(inner, known, value))
            })
    };
    let is_valid = |value: &str| {
        !simple::check(own, value).is_invalid() || matches!(own.variety, Variety::List(_))
    };
    listed(own)
        .into_iter()
        .filter(|(value, _)| {
            !known.is_empty() && !known.contains(value) && !is_respelled(value) && is_valid(value)
        })
        .collect()
}

impl<'a> Comparer<'_, 'a> {
    /// `user` is the declaration that has the type.
    pub(super) fn compare_simple(
        &mut self,
        site: Site<'a>,
        old: &SimpleType<'a>,
        new: &SimpleType<'a>,
        user: Place<'a>,
        proof: &dyn Fn(String) -> Proof<'a>,
    ) {
        let facets = |simple: &SimpleType<'a>| {
            with_inner(simple)
                .into_iter()
                .flat_map(|inner| inner.facets.clone())
                .collect::<Vec<_>>()
        };
        let (old_facets, new_facets) = (facets(old), facets(new));
        self.compare_unjudged(
            site,
            &Vec::from_iter(old.unjudged()),
            &Vec::from_iter(new.unjudged()),
            user,
        );
        let existed = |name: &str| self.known_types.iter().any(|known| known.local == name);
        let own = new
            .place
            .filter(|_| old.name == new.name || new.name.is_empty() || !existed(new.name));
        // What a restriction inherits is blamed where it is written, so that it is told once for all its heirs.
        let blame = |inner: Option<Place<'a>>| own.map_or(user, |own| inner.unwrap_or(own));
        let enumerating = listed(new)
            .first()
            .and_then(|(_, value)| self.definition_around(*value));
        let mut notes = Vec::new();
        let (removed, added) = (unlisted(old, new), unlisted(new, old));
        if let Some((_, was)) = removed.first() {
            let place = blame(enumerating);
            let message = format!(
                "the enumeration `{}` lost {}",
                self.label(place),
                list(removed.iter().map(|(value, _)| value))
            );
            let rejected = removed
                .iter()
                .filter(|(value, _)| simple::check(new, value).is_invalid())
                .take(3);
            notes.push(
                Note::new(Rule::EnumValueRemoved, place, "enumeration", message)
                    .was(*was)
                    .proved_by(rejected.map(|(value, _)| proof((*value).to_owned()))),
            );
        }
        if let Some((value, place)) = added.first() {
            let rule = simple::check(old, value)
                .is_invalid()
                .then_some(Rule::ClosedEnumExtended);
            let message = format!(
                "the enumeration `{}` gained {}",
                self.label(blame(Some(*place))),
                list(added.iter().map(|(value, _)| value))
            );
            notes.push(Note::new(rule, blame(Some(*place)), "enumeration", message));
        }
        let is_alike = |a: &Place, b: &Place| {
            a.element.name == b.element.name && a.element.value("value") == b.element.value("value")
        };
        let changed = new_facets.iter().rev().copied().find(|facet| {
            !old_facets.iter().any(|known| is_alike(known, facet)) && old.built_in == new.built_in
        });
        let note = |rule: Option<Rule>, verb: &str| {
            let place = blame(
                changed
                    .or(enumerating.filter(|_| listed(old).is_empty()))
                    .or_else(|| self.edited_base(old, new)),
            );
            let was = changed.and_then(|facet| {
                old_facets
                    .iter()
                    .rev()
                    .copied()
                    .find(|known| known.element.name == facet.element.name)
            });
            Note::new(
                rule,
                place,
                "values",
                format!(
                    "`{}` {verb}: {} became {}",
                    self.label(place),
                    described(old),
                    described(new)
                ),
            )
            .was(was.or(old.place))
        };
        let excused = |values: &[(&'a str, Place<'a>)]| {
            values.iter().map(|(value, _)| *value).collect::<Vec<_>>()
        };
        match values::loss(old, new, &excused(&removed)) {
            Loss::Certain(value) => notes
                .push(note(Some(Rule::ValuesNarrowed), "accepts less").proved_by(value.map(proof))),
            Loss::Undecided => notes.push(note(
                Some(Rule::CompatUndecided),
                "changed in a way that cannot be judged",
            )),
            Loss::None if !matches!(values::loss(new, old, &excused(&added)), Loss::None) => {
                notes.push(note(None, "accepts more"))
            }
            Loss::None => {}
        }
        notes.into_iter().for_each(|note| self.note(site, note));
    }

    /// For a restriction that is written as before: the nearest of its bases that is not.
    fn edited_base(&self, old: &SimpleType<'a>, new: &SimpleType<'a>) -> Option<Place<'a>> {
        let line = |set: &SchemaSet<'a>, local| {
            let named = set.global_type(Name {
                namespace: set.namespace,
                local,
            });
            named
                .into_iter()
                .flat_map(|id| set.ancestry(id))
                .filter_map(|id| set.types[id].place)
                .collect::<Vec<_>>()
        };
        let mut steps = line(self.old, old.name)
            .into_iter()
            .zip(line(self.new, new.name));
        steps
            .find(|(before, after)| spelling(before.element) != spelling(after.element))
            .map(|(_, after)| after)
    }

    /// The innermost simple type or simple content of the head around a facet.
    fn definition_around(&self, facet: Place<'a>) -> Option<Place<'a>> {
        let around = facet.ancestors(self.head.snapshot);
        around
            .into_iter()
            .rfind(|element| matches!(element.name.as_str(), "simpleType" | "complexType"))
            .map(|element| facet.at(element))
    }
}
