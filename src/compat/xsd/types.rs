//! A pair of types as a whole: what kind of content each has, and what may stand in for it.

use super::instance::{Child, Proof};
use super::{Comparer, Note, Route, Site, values};
use crate::diagnostic::Rule;
use crate::model::xsd::language::Automaton;
use crate::model::xsd::{ComplexType, Place, Type, TypeId, TypeKind, builtin};

/// The two types, with the places to report at.
pub(super) struct Types<'t, 'a> {
    pub old: &'t ComplexType<'a>,
    pub new: &'t ComplexType<'a>,
    pub was: Option<Place<'a>>,
    pub place: Place<'a>,
    pub label: String,
}

impl<'a> Comparer<'_, 'a> {
    pub(super) fn compare_types(&mut self, site: Site<'a>, new_id: TypeId) {
        let (old, new) = (&self.old.types[site.old_type], &self.new.types[new_id]);
        let Some(place) = site.retargeted.or(new.place) else {
            return;
        };
        let as_complex = |of: &Type<'a>| {
            of.complex().cloned().unwrap_or_else(|| ComplexType {
                text: of.text().cloned(),
                ..ComplexType::default()
            })
        };
        let types = Types {
            old: &as_complex(old),
            new: &as_complex(new),
            was: old.place,
            place,
            label: self.label(place),
        };
        let note = |rule: Option<Rule>, aspect: &str, change: &str| {
            Note::new(rule, place, aspect, format!("`{}` {change}", types.label)).was(old.place)
        };
        let is_unknown = |of: &Type| matches!(of.kind, TypeKind::Unknown);
        if is_unknown(old)
            || is_unknown(new)
            || types.old.unknown_parts != types.new.unknown_parts
            || self.hides_change(&types)
        {
            if !(is_unknown(old) && is_unknown(new) && old.label == new.label) {
                self.note(
                    site,
                    note(
                        Some(Rule::CompatUndecided),
                        "type",
                        "depends on a definition that is missing or over the limits, and cannot be judged",
                    ),
                );
            }
            return;
        }
        let is_any_type = |of: &Type| of.place.is_none() && of.complex().is_some();
        if is_any_type(old) && !is_any_type(new) {
            let proofs = [
                Proof::Smallest,
                Proof::Text("a".to_owned()),
                Proof::Holding(Child::Unknown("")),
            ];
            return self.note(
                site,
                note(
                    Some(Rule::ValuesNarrowed),
                    "type",
                    "could hold anything, and now has a type",
                )
                .proved_by(proofs),
            );
        } else if is_any_type(new) {
            return if !is_any_type(old) {
                self.note(site, note(None, "type", "can now hold anything"))
            };
        }
        if types.new.is_abstract != types.old.is_abstract {
            let (rule, change) = if types.new.is_abstract {
                (Some(Rule::ValuesNarrowed), "is now abstract")
            } else {
                (None, "is no longer abstract")
            };
            self.note(
                site,
                note(rule, "abstract", change).proved_by([Proof::Smallest]),
            );
        }
        self.compare_unjudged(site, &types.old.unjudged, &types.new.unjudged, place);
        self.compare_attributes(site, &types);
        self.compare_text(site, &types);
        self.compare_children(site, &types);
        if old.complex().is_some()
            && old.name.is_some()
            && !matches!(site.route, Route::Derived(_) | Route::Unreached)
        {
            self.compare_derived(site, new_id, &types);
        }
    }

    fn compare_text(&mut self, site: Site<'a>, types: &Types<'_, 'a>) {
        let (old, new) = (types.old, types.new);
        let note = |rule: Option<Rule>, change: &str| {
            Note::new(
                rule,
                types.place,
                "text",
                format!("`{}` {change}", types.label),
            )
            .was(types.was)
        };
        let narrowed = Some(Rule::ValuesNarrowed);
        match (
            old.text
                .clone()
                .or(old.is_mixed.then(builtin::any_simple_type)),
            &new.text,
        ) {
            (Some(before), Some(after)) => {
                self.compare_simple(site, &before, after, types.place, &Proof::Text)
            }
            (Some(_), None) if new.is_mixed => {}
            (Some(before), None) => {
                let proofs = values::samples(&before)
                    .into_iter()
                    .filter(|text| !text.trim().is_empty())
                    .take(1)
                    .map(Proof::Text);
                self.note(
                    site,
                    note(narrowed, "can no longer hold text").proved_by(proofs),
                );
            }
            (None, Some(after)) => {
                let mut automaton = Automaton::default();
                let content = old
                    .particle
                    .as_ref()
                    .map(|particle| automaton.of_particle(particle, &|_| vec![0]));
                let could_be_empty = content.is_none_or(|content| automaton.is_final(content));
                let is_lost =
                    could_be_empty && crate::validate::simple::check(after, "").is_invalid();
                self.note(
                    site,
                    if is_lost {
                        note(narrowed, "now needs text").proved_by([Proof::Smallest])
                    } else {
                        note(None, "can now hold text")
                    },
                );
            }
            (None, None) if new.is_mixed => self.note(site, note(None, "can now hold text")),
            (None, None) => {}
        }
    }

    /// The types that `xsi:type` can name in place of this one. Their names are on the wire.
    fn compare_derived(&mut self, site: Site<'a>, new_id: TypeId, types: &Types<'_, 'a>) {
        let (Some(pair), old, new) = (site.pair, self.old, self.new) else {
            return;
        };
        for derived in old.derived_types(site.old_type) {
            let counterpart = old.types[derived]
                .name
                .and_then(|name| new.global_type(self.name_now(name)));
            let is_used_directly = || {
                old.elements
                    .iter()
                    .any(|element| element.type_id == derived)
            };
            match counterpart
                .filter(|&counterpart| new.ancestry(counterpart).any(|ancestor| ancestor == new_id))
            {
                Some(_) if !types.old.is_abstract && is_used_directly() => {}
                Some(counterpart) => self.enqueue(derived, counterpart, None, Route::Derived(pair)),
                // Only an abstract type makes `xsi:type` the way to write a message.
                None if types.old.is_abstract
                    && old.types[derived]
                        .complex()
                        .is_some_and(|complex| !complex.is_abstract) =>
                {
                    let name = old.types[derived].label;
                    let note = Note::new(
                        Rule::MemberRemoved,
                        types.place,
                        name,
                        format!(
                            "`{name}` can no longer stand in for the abstract `{}`",
                            types.label
                        ),
                    );
                    self.note(
                        Site {
                            route: Route::Derived(pair),
                            old_type: derived,
                            pair: None,
                            ..site
                        },
                        note.was(old.types[derived].place)
                            .proved_by([Proof::Smallest]),
                    );
                }
                None => {}
            }
        }
    }
}
