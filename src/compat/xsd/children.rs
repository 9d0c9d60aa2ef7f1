//! The child elements of a pair of types: which are gone, which are new, and whether their old orders still hold.

use rustc_hash::FxHashMap;

use super::content::{Content, Members};
use super::instance::{Child, Proof};
use super::occurrences::{self, Cause};
use super::types::Types;
use super::{Comparer, Note, Site};
use crate::diagnostic::{Rule, list};
use crate::model::xsd::language::Symbol;
use crate::model::xsd::{Compositor, ElementId, Name, Particle, SchemaSet, Term, UNBOUNDED};

type Declared<'p, 'a> = Vec<(ElementId, &'p Particle<'a>)>;

/// Each element that may be a child, with the particle that admits it.
fn declared<'p, 'a>(set: &SchemaSet<'a>, particle: Option<&'p Particle<'a>>) -> Declared<'p, 'a> {
    let leaves = particle.map_or(Vec::new(), Particle::leaves);
    leaves
        .into_iter()
        .flat_map(|leaf| {
            leaf.element()
                .into_iter()
                .flat_map(|head| set.substitutes(head))
                .map(move |id| (id, leaf))
        })
        .collect()
}

impl<'a> Comparer<'_, 'a> {
    pub(super) fn compare_children(&mut self, site: Site<'a>, types: &Types<'_, 'a>) {
        let (old, new) = (types.old.particle.as_deref(), types.new.particle.as_deref());
        if old.is_none() && new.is_none() {
            return;
        }
        let wildcards = |particle: Option<&'_ Particle<'a>>| {
            particle
                .map_or(Vec::new(), Particle::leaves)
                .into_iter()
                .filter_map(Particle::wildcard)
                .cloned()
                .collect::<Vec<_>>()
        };
        let (old_wildcards, new_wildcards) = (wildcards(old), wildcards(new));
        let (old_wildcards, new_wildcards) = (
            Vec::from_iter(&old_wildcards),
            Vec::from_iter(&new_wildcards),
        );
        self.compare_wildcards(
            site,
            types,
            "wildcard",
            &old_wildcards,
            &new_wildcards,
            &|namespace| Proof::Holding(Child::Unknown(namespace)),
        );
        let (olds, news) = (declared(self.old, old), declared(self.new, new));
        let mut members = self.match_children(site, types, &olds, &news);
        for namespace in self.probe_namespaces(&[&old_wildcards[..], &new_wildcards].concat()) {
            let now = self.namespace_now(namespace);
            if old_wildcards.iter().any(|any| any.allows(namespace))
                && new_wildcards.iter().any(|any| any.allows(now))
            {
                members.shared.push((Child::Unknown(namespace), now));
            }
        }
        let mut content = Content::new((self.old, old), (self.new, new), &members);
        let causes = occurrences::causes(&mut content);
        let mut blamed = Vec::new();
        for (cause, word) in causes {
            let proof = word.map(|word| {
                Proof::Children(
                    word.into_iter()
                        .map(|symbol| members.shared[symbol as usize].0)
                        .collect(),
                )
            });
            blamed.extend(
                cause
                    .particle()
                    .into_iter()
                    .flat_map(Particle::leaves)
                    .filter_map(|leaf| leaf.place),
            );
            let mut note = self.describe(cause, types, &olds);
            if let (Cause::Arrangement, Some(Proof::Children(children))) = (cause, &proof) {
                let name = |child: &Child| {
                    if let Child::Declared(id) = child {
                        self.old.elements[*id].name.local
                    } else {
                        "an unknown element"
                    }
                };
                note.message += &if children.is_empty() {
                    ": none at all".to_owned()
                } else {
                    format!(": {}", list(children.iter().map(name)))
                };
            }
            self.note(site, note.proved_by(proof));
        }
        let fresh: Vec<_> = news
            .iter()
            .filter(|(id, leaf)| {
                !members.new.contains_key(id)
                    && leaf.place.is_some_and(|place| !blamed.contains(&place))
            })
            .collect();
        for &&(id, leaf) in &fresh {
            let place = if leaf.element() == Some(id) {
                leaf.place.unwrap_or(types.place)
            } else {
                self.new.elements[id].place
            };
            let (name, owner) = (
                self.new.elements[id].name.local,
                leaf.place
                    .map_or(types.label.clone(), |place| self.owner_label(place)),
            );
            let note = match new.is_some_and(|root| {
                leaf.element() == Some(id) && is_new_branch(root, leaf, &content)
            }) {
                true => Note::new(
                    Rule::ChoiceExtended,
                    place,
                    "",
                    format!("the choice in `{owner}` has the new branch `{name}`"),
                ),
                false => Note::new(
                    None,
                    place,
                    "",
                    format!("added the optional element `{name}` to `{owner}`"),
                ),
            };
            self.note(site, note);
        }
        if blamed.is_empty() && content.has_grown(!fresh.is_empty()) {
            let loosened = news.iter().filter(|(id, leaf)| {
                olds.iter().any(|(old, was)| {
                    members.old.get(old) == members.new.get(id)
                        && members.new.contains_key(id)
                        && (leaf.min < was.min || leaf.max > was.max)
                })
            });
            let mut notes: Vec<Note> = loosened
                .filter_map(|(_, leaf)| {
                    Some(Note::new(
                        None,
                        leaf.place?,
                        "occurs",
                        format!(
                            "`{}` may now occur {}",
                            self.label(leaf.place?),
                            times(leaf)
                        ),
                    ))
                })
                .collect();
            notes.extend(notes.is_empty().then(|| {
                Note::new(
                    None,
                    types.place,
                    "content",
                    format!("`{}` allows more arrangements of its children", types.label),
                )
            }));
            notes.into_iter().for_each(|note| self.note(site, note));
        }
    }

    /// Pairs the children by name and compares each pair. The ones that are gone are reported.
    fn match_children(
        &mut self,
        site: Site<'a>,
        types: &Types<'_, 'a>,
        olds: &Declared<'_, 'a>,
        news: &Declared<'_, 'a>,
    ) -> Members<'a> {
        let (old_set, new_set) = (self.old, self.new);
        let mut by_name: FxHashMap<Name, Vec<ElementId>> = FxHashMap::default();
        news.iter().for_each(|(id, _)| {
            by_name
                .entry(new_set.elements[*id].name)
                .or_default()
                .push(*id)
        });
        let old_names: rustc_hash::FxHashSet<Name> = olds
            .iter()
            .map(|(id, _)| self.name_now(old_set.elements[*id].name))
            .collect();
        let (mut members, mut symbols) = (Members::default(), FxHashMap::<Name, Symbol>::default());
        for &(id, leaf) in olds {
            let (old, holding) = (&old_set.elements[id], Proof::Holding(Child::Declared(id)));
            let mut name = self.name_now(old.name);
            let is_reformed = |new: &Name| {
                new.local == name.local
                    && new.namespace.is_empty() != name.namespace.is_empty()
                    && !old_names.contains(new)
            };
            if !by_name.contains_key(&name)
                && let Some((other, now)) = news
                    .iter()
                    .find(|(other, _)| is_reformed(&new_set.elements[*other].name))
            {
                name = new_set.elements[*other].name;
                let note = self.form_change(
                    leaf.place.unwrap_or(old.place),
                    now.place.unwrap_or(types.place),
                    name,
                    "elementFormDefault",
                );
                self.note(site, note.proved_by([holding.clone()]));
            }
            let Some(counterparts) = by_name.get(&name) else {
                let was = leaf.place.filter(|_| leaf.element() == Some(id));
                // A member of a substitution group that is gone altogether is reported as a root element.
                if was.is_some()
                    && new_set
                        .global_element(name)
                        .is_none_or(|kept| !new_set.elements[kept].is_abstract)
                    || !old.is_own
                    || was.is_none() && new_set.global_element(name).is_some()
                {
                    let (place, owner) = was.map_or((types.place, types.label.clone()), |was| {
                        (self.owner_now(was, types), self.owner_label(was))
                    });
                    let is_absorbed = types
                        .new
                        .particle
                        .iter()
                        .flat_map(|root| root.leaves())
                        .filter_map(Particle::wildcard)
                        .any(|any| any.allows(name.namespace));
                    let note = Note::new(
                        Rule::MemberRemoved,
                        place,
                        name.local,
                        format!("element `{}` of `{owner}` is gone", name.local),
                    );
                    // Some validators let an element through once although its `maxOccurs` is 0.
                    let is_disputed = place.element.descendants().any(|kept| {
                        kept.value("name") == Some(name.local)
                            && kept.value("maxOccurs") == Some("0")
                    });
                    self.note(
                        site,
                        note.was(was.unwrap_or(old.place)).proved_by(
                            ((!is_absorbed || leaf.min > 0) && !is_disputed).then_some(holding),
                        ),
                    );
                }
                continue;
            };
            let symbol = *symbols.entry(name).or_insert_with(|| {
                members.shared.push((Child::Declared(id), name.namespace));
                members.shared.len() as Symbol - 1
            });
            let earlier = members
                .old
                .values()
                .filter(|known| counterparts.len() > 1 && **known == symbol)
                .take(counterparts.len() - 1)
                .count();
            if members.old.insert(id, symbol).is_none() {
                members
                    .new
                    .extend(counterparts.iter().map(|&new| (new, symbol)));
                self.compare_elements(self.inside(site, id), id, counterparts[earlier]);
            }
        }
        members
    }

    fn describe(
        &self,
        cause: Cause<'_, 'a>,
        types: &Types<'_, 'a>,
        olds: &Declared<'_, 'a>,
    ) -> Note<'a> {
        let Some((particle, place)) = cause
            .particle()
            .and_then(|particle| Some((particle, particle.place?)))
        else {
            let (rule, change) = match cause {
                Cause::Undecided => (Rule::CompatUndecided, "is too intricate to be judged"),
                _ => (
                    Rule::ContentModelChanged,
                    "no longer allows an arrangement of children that was valid",
                ),
            };
            let place = types
                .new
                .particle
                .as_ref()
                .and_then(|particle| particle.place)
                .unwrap_or(types.place);
            let was = types
                .old
                .particle
                .as_ref()
                .and_then(|particle| particle.place)
                .or(types.was);
            return Note::new(
                rule,
                place,
                "content",
                format!("the content of `{}` {change}", types.label),
            )
            .was(was);
        };
        let names: Vec<&str> = particle
            .leaves()
            .iter()
            .filter_map(|leaf| leaf.element())
            .map(|id| self.new.elements[id].name.local)
            .collect();
        let (thing, owner) = match &particle.term {
            Term::Element(_) => (format!("element {}", list(&names)), self.owner_label(place)),
            Term::Any(_) => ("wildcard".to_owned(), self.label(place)),
            Term::Group(Compositor::Choice, _) => {
                (format!("choice of {}", list(&names)), types.label.clone())
            }
            Term::Group(..) => (format!("group of {}", list(&names)), types.label.clone()),
        };
        let was = olds
            .iter()
            .find(|(id, _)| Some(&self.old.elements[*id].name.local) == names.first())
            .and_then(|(_, leaf)| leaf.place);
        match cause {
            Cause::Added(_) => Note::new(
                Rule::RequiredAdded,
                place,
                "",
                format!("new {thing} in `{owner}` is mandatory"),
            )
            .help("add minOccurs=\"0\"")
            .was(types.was),
            Cause::Mandatory(_) => Note::new(
                Rule::BecameRequired,
                place,
                "occurs",
                format!("{thing} in `{owner}` is now mandatory"),
            )
            .help("set minOccurs=\"0\"")
            .was(was),
            _ => Note::new(
                Rule::ValuesNarrowed,
                place,
                "occurs",
                format!("{thing} in `{owner}` must now occur {}", times(particle)),
            )
            .was(was),
        }
    }
}

fn times(particle: &Particle) -> String {
    match (particle.min, particle.max) {
        (1, 1) => "exactly once".to_owned(),
        (0, 1) => "at most once".to_owned(),
        (min, UNBOUNDED) => format!("{min} or more times"),
        (min, max) if min == max => format!("exactly {min} times"),
        (min, max) => format!("{min} to {max} times"),
    }
}

/// Whether the leaf starts a wholly new branch of a choice that has old branches too.
fn is_new_branch(particle: &Particle, leaf: &Particle, content: &Content) -> bool {
    let starts = |branch: &Particle| {
        branch
            .leaves()
            .first()
            .is_some_and(|first| std::ptr::eq(*first, leaf))
    };
    let is_choice =
        matches!(particle.term, Term::Group(Compositor::Choice, _)) && !content.is_new(particle);
    particle.children().iter().any(|child| {
        is_choice && starts(child) && content.is_new(child) || is_new_branch(child, leaf, content)
    })
}
