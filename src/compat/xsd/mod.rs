//! XML Schema compatibility: what was valid stays valid. Each pair of types is compared once.

mod attributes;
mod children;
mod content;
mod elements;
mod globals;
mod inclusion;
mod instance;
mod occurrences;
mod simple;
mod types;
mod unjudged;
mod values;

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::instance::{Builder, Proof};
use super::changes::{Effect, Entry};
use super::{Api, Changes};
use crate::diagnostic::{Finding, Rule, Side, Span, Witness, WitnessSchema};
use crate::model::Model;
use crate::model::xsd::{ElementId, Name, Place, SchemaSet, TypeId};
use crate::syntax::{url, xml};
use crate::validate::{Purpose, xml::validate};

/// How a document gets to an element of the old schema.
#[derive(Clone, Copy)]
enum Route {
    Root(ElementId),
    /// Inside the pair of types at this position.
    Child(usize, ElementId),
    /// Through `xsi:type`, in place of the pair at this position.
    Derived(usize),
    Unreached,
}

#[derive(Clone)]
struct Pair<'a> {
    old: TypeId,
    new: TypeId,
    /// The declaration that now names another type. That type did not change, so the declaration is blamed.
    retargeted: Option<Place<'a>>,
    /// The first is the shortest.
    routes: Vec<Route>,
}

/// Where the comparison stands.
#[derive(Clone, Copy)]
struct Site<'a> {
    route: Route,
    old_type: TypeId,
    pair: Option<usize>,
    retargeted: Option<Place<'a>>,
}

/// One change, before it is known who reaches it.
struct Note<'a> {
    rule: Option<Rule>,
    place: Place<'a>,
    span: Span,
    was: Option<Place<'a>>,
    aspect: String,
    message: String,
    help: Option<String>,
    proofs: Vec<Proof<'a>>,
}

impl<'a> Note<'a> {
    fn new(
        rule: impl Into<Option<Rule>>,
        place: Place<'a>,
        aspect: impl Into<String>,
        message: String,
    ) -> Self {
        Note {
            rule: rule.into(),
            place,
            span: place.span(),
            was: None,
            aspect: aspect.into(),
            message,
            help: None,
            proofs: Vec::new(),
        }
    }

    fn was(self, was: impl Into<Option<Place<'a>>>) -> Self {
        Note {
            was: was.into(),
            ..self
        }
    }

    fn help(self, help: &str) -> Self {
        Note {
            help: Some(help.to_owned()),
            ..self
        }
    }

    fn proved_by(self, proofs: impl IntoIterator<Item = Proof<'a>>) -> Self {
        Note {
            proofs: proofs.into_iter().collect(),
            ..self
        }
    }
}

struct Comparer<'s, 'a> {
    base: &'s Model<'a>,
    head: &'s Model<'a>,
    old: &'s SchemaSet<'a>,
    new: &'s SchemaSet<'a>,
    /// Namespaces of the base with what they are called now.
    renamed: Vec<(&'a str, &'a str)>,
    /// The names of the old types, in today's namespaces.
    known_types: FxHashSet<Name<'a>>,
    pairs: Vec<Pair<'a>>,
    ids: FxHashMap<(TypeId, TypeId, Option<Place<'a>>), usize>,
    explored: usize,
    notes: Vec<(Site<'a>, Note<'a>)>,
}

pub(super) fn compare<'a>(
    base: &Model<'a>,
    head: &Model<'a>,
    sets: &[(usize, &SchemaSet<'a>, &SchemaSet<'a>)],
    apis: &mut [Api],
    changes: &mut Changes,
) {
    let texts = |model: &Model<'a>, documents: &[usize]| {
        documents
            .iter()
            .map(|&index| model.snapshot.file(model.xsd.documents[index].file).text())
            .collect::<Vec<_>>()
    };
    let compare_set = |&(api, old, new): &(usize, &SchemaSet<'a>, &SchemaSet<'a>)| {
        let mut comparer = Comparer {
            base,
            head,
            old,
            new,
            renamed: Vec::new(),
            known_types: FxHashSet::default(),
            pairs: Vec::new(),
            ids: FxHashMap::default(),
            explored: 0,
            notes: Vec::new(),
        };
        if texts(base, &old.documents) != texts(head, &new.documents) {
            comparer.compare_namespaces(&apis[api]);
            comparer.compare_globals();
        }
        comparer.finish()
    };
    let results: Vec<_> = sets.par_iter().map(compare_set).collect();
    for (&(api, old, new), entries) in sets.iter().zip(results) {
        let is_part_edited =
            texts(base, &old.own_documents[1..]) != texts(head, &new.own_documents[1..]);
        apis[api].is_edited |= is_part_edited;
        apis[api].is_own_text_same &= !is_part_edited;
        for (entry, roots, witness) in entries {
            changes.add(entry, [api], roots, witness);
        }
    }
}

impl<'a> Comparer<'_, 'a> {
    fn label(&self, place: Place) -> String {
        place.label(if place.file.side() == Side::Base {
            self.base.snapshot
        } else {
            self.head.snapshot
        })
    }

    fn namespace_now(&self, namespace: &'a str) -> &'a str {
        self.renamed
            .iter()
            .find(|(old, _)| *old == namespace)
            .map_or(namespace, |(_, new)| new)
    }

    fn name_now(&self, name: Name<'a>) -> Name<'a> {
        Name {
            namespace: self.namespace_now(name.namespace),
            ..name
        }
    }

    fn note(&mut self, site: Site<'a>, note: Note<'a>) {
        self.notes.push((site, note));
    }

    fn enqueue(&mut self, old: TypeId, new: TypeId, retargeted: Option<Place<'a>>, route: Route) {
        let id = *self.ids.entry((old, new, retargeted)).or_insert_with(|| {
            self.pairs.push(Pair {
                old,
                new,
                retargeted,
                routes: Vec::new(),
            });
            self.pairs.len() - 1
        });
        self.pairs[id].routes.push(route);
    }

    fn explore(&mut self) {
        while let Some(pair) = self.pairs.get(self.explored) {
            let site = Site {
                route: pair.routes[0],
                old_type: pair.old,
                pair: Some(self.explored),
                retargeted: pair.retargeted,
            };
            self.compare_types(site, pair.new);
            self.explored += 1;
        }
    }

    fn roots(&self, site: Site) -> BTreeSet<String> {
        let mut pending = site
            .pair
            .map_or(vec![site.route], |pair| self.pairs[pair].routes.clone());
        let (mut seen, mut names) = (FxHashSet::default(), BTreeSet::new());
        while let Some(route) = pending.pop() {
            match route {
                Route::Root(element) => {
                    names.insert(self.old.elements[element].name.local.to_owned());
                }
                Route::Child(parent, _) | Route::Derived(parent) if seen.insert(parent) => {
                    pending.extend(&self.pairs[parent].routes)
                }
                _ => {}
            }
        }
        names
    }

    fn finish(&self) -> Vec<(Entry, BTreeSet<String>, Option<Witness>)> {
        let builder = std::cell::LazyCell::new(|| Builder::new(self.old));
        let mut proved = FxHashSet::default();
        let mut complete = |(site, note): &(Site<'a>, Note<'a>)| {
            let (place, span) = site
                .retargeted
                .map_or((note.place, note.span), |place| (place, place.span()));
            let is_removal = matches!(
                note.rule,
                Some(Rule::MemberRemoved | Rule::DefinitionRemoved)
            ) && site.retargeted.is_none();
            let origin = note.was.filter(|_| is_removal).map_or(span, Place::span);
            let Some(rule) = note.rule else {
                return (
                    Entry {
                        effect: Effect::Compatible(span, note.message.clone()),
                        origin,
                        aspect: note.aspect.clone(),
                    },
                    BTreeSet::new(),
                    None,
                );
            };
            let mut finding = Finding::new(
                rule,
                span,
                format!("{}/{}", self.label(place), note.aspect).trim_end_matches('/'),
                &note.message,
            );
            finding.related.extend(note.was.map(|was| {
                (
                    was.span(),
                    if is_removal { "was here" } else { "before" }.to_owned(),
                )
            }));
            finding.help.clone_from(&note.help);
            let key = (rule, origin, note.aspect.clone());
            let witness = note
                .proofs
                .iter()
                .filter(|_| !proved.contains(&key))
                .find_map(|proof| self.witness(&builder, *site, proof));
            proved.extend(witness.is_some().then_some(key));
            (
                Entry {
                    effect: Effect::Finding(Box::new(finding)),
                    origin,
                    aspect: note.aspect.clone(),
                },
                self.roots(*site),
                witness,
            )
        };
        self.notes.iter().map(&mut complete).collect()
    }

    /// A whole document around the proof, if both schemas bear it out.
    fn witness(
        &self,
        builder: &Builder<'_, 'a>,
        site: Site<'a>,
        proof: &Proof<'a>,
    ) -> Option<Witness> {
        let mut steps = vec![(site.route, site.old_type)];
        while let Some(&(Route::Child(parent, _) | Route::Derived(parent), _)) = steps.last() {
            (steps.len() < crate::syntax::MAX_DEPTH)
                .then(|| steps.push((self.pairs[parent].routes[0], self.pairs[parent].old)))?;
        }
        let document = builder.document(&steps, proof)?;
        let is_same_family =
            url::without_version(self.old.namespace) == url::without_version(self.new.namespace);
        let verdict = |set: &SchemaSet, text: &str| {
            Some(validate(set, &xml::parse(text).ok()?, Purpose::Witness))
                .filter(|(_, in_doubt)| !in_doubt)
                .map(|(violation, _)| violation.is_none())
        };
        let body = document.to_xml(&|namespace| namespace);
        let is_renamed = is_same_family || !matches!(proof, Proof::OldNamespace);
        let renamed = if is_renamed {
            document.to_xml(&|namespace| self.namespace_now(namespace))
        } else {
            body.clone()
        };
        let schema = |set: &SchemaSet| WitnessSchema {
            file: set.root.file,
            pointer: None,
        };
        let holds = verdict(self.old, &body)? && !verdict(self.new, &renamed)?;
        holds.then(|| Witness {
            media_type: "application/xml",
            body,
            valid_in: Side::Base,
            base: schema(self.old),
            head: schema(self.new),
        })
    }
}
