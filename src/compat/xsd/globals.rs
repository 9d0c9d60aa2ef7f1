//! What a schema set offers at its top level: its namespaces, root elements and named types.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::instance::Proof;
use super::simple::with_inner;
use super::{Comparer, Note, Route, Site};
use crate::compat::Api;
use crate::diagnostic::Rule;
use crate::model::Model;
use crate::model::xsd::{Name, SchemaSet};
use crate::syntax::url;

impl<'a> Comparer<'_, 'a> {
    pub(super) fn compare_namespaces(&mut self, api: &Api) {
        let namespaces = |model: &Model<'a>, set: &SchemaSet<'a>| {
            set.documents
                .iter()
                .map(|&index| model.xsd.documents[index].namespace)
                .collect::<BTreeSet<_>>()
        };
        let (olds, news) = (
            namespaces(self.base, self.old),
            namespaces(self.head, self.new),
        );
        let own = (self.old.namespace != self.new.namespace)
            .then_some((self.old.namespace, self.new.namespace));
        let successor = |old: &'a str| {
            Some((
                old,
                *news
                    .difference(&olds)
                    .find(|new| url::without_version(new) == url::without_version(old))?,
            ))
        };
        self.renamed = own
            .into_iter()
            .chain(
                olds.difference(&news)
                    .filter(|old| **old != self.old.namespace)
                    .filter_map(|old| successor(old)),
            )
            .collect();
        let root = (0..self.old.elements.len()).find(|&id| {
            self.old.elements[id].is_global
                && self.old.elements[id].is_own
                && !self.old.elements[id].is_abstract
        });
        for (old, new) in self.renamed.clone() {
            let is_own = old == self.old.namespace;
            let is_on_wire = is_own
                || self
                    .old
                    .elements
                    .iter()
                    .any(|element| element.name.namespace == old && !element.is_global);
            if is_on_wire
                && !(api.starts_new_line()
                    && url::without_version(old) == url::without_version(new))
            {
                let site = Site {
                    route: root.map_or(Route::Unreached, Route::Root),
                    old_type: root.map_or(0, |id| self.old.elements[id].type_id),
                    pair: None,
                    retargeted: None,
                };
                let note = Note::new(
                    Rule::WireFormatChanged,
                    self.new.root,
                    old,
                    format!("the namespace `{old}` became `{new}`"),
                )
                .was(self.old.root);
                let span =
                    self.new
                        .root
                        .attribute_span(if is_own { "targetNamespace" } else { "" });
                self.note(
                    site,
                    Note {
                        span,
                        ..note.proved_by(is_own.then_some(Proof::OldNamespace))
                    },
                );
            }
        }
    }

    pub(super) fn compare_globals(&mut self) {
        let (old, new) = (self.old, self.new);
        let unreached = Site {
            route: Route::Unreached,
            old_type: 0,
            pair: None,
            retargeted: None,
        };
        self.known_types = old
            .types
            .iter()
            .filter_map(|definition| definition.name)
            .map(|name| self.name_now(name))
            .collect();
        let mut kept = FxHashSet::default();
        for (id, element) in old
            .elements
            .iter()
            .enumerate()
            .filter(|(_, element)| element.is_global && element.is_own)
        {
            let (name, site) = (
                self.name_now(element.name),
                Site {
                    route: Route::Root(id),
                    old_type: element.type_id,
                    ..unreached
                },
            );
            kept.insert(name);
            match new.global_element(name) {
                Some(counterpart) => self.compare_elements(site, id, counterpart),
                None if self.has_moved(name) => {}
                None => {
                    let note = Note::new(
                        Rule::DefinitionRemoved,
                        new.root,
                        name.local,
                        format!("the root element `{}` is gone", name.local),
                    );
                    self.note(site, note.was(element.place).proved_by([Proof::Smallest]));
                }
            }
        }
        for added in new
            .elements
            .iter()
            .filter(|element| element.is_global && element.is_own && !kept.contains(&element.name))
        {
            self.note(
                unreached,
                Note::new(
                    None,
                    added.place,
                    "",
                    format!("added the root element `{}`", added.name.local),
                ),
            );
        }
        self.explore();
        let mut is_reached = vec![false; old.types.len()];
        // A type that reaches the wire only as the base of others has been judged as a part of them.
        self.pairs
            .iter()
            .flat_map(|pair| old.ancestry(pair.old))
            .for_each(|id| is_reached[id] = true);
        // So has a member of a union: alone, an enumeration that the union opens would seem closed.
        let attributes = old
            .types
            .iter()
            .filter_map(|definition| definition.complex())
            .flat_map(|complex| &complex.attributes);
        let used = old
            .types
            .iter()
            .filter_map(|definition| definition.text())
            .chain(attributes.map(|attribute| &attribute.value_type));
        let members: FxHashSet<_> = used
            .flat_map(|simple| with_inner(simple).into_iter().skip(1))
            .filter_map(|member| member.place)
            .collect();
        let is_left = |id: usize| {
            !is_reached[id]
                && old.types[id]
                    .place
                    .is_none_or(|place| !members.contains(&place))
        };
        for (id, definition) in old
            .types
            .iter()
            .enumerate()
            .filter(|(id, definition)| definition.is_own && is_left(*id))
        {
            let name = definition
                .name
                .filter(|&name| old.global_type(name) == Some(id));
            if let Some(counterpart) = name.and_then(|name| new.global_type(self.name_now(name))) {
                self.enqueue(id, counterpart, None, Route::Unreached);
            }
        }
        self.explore();
        self.compare_global_attributes(unreached);
        if kept.is_empty() {
            let known = self.known_types.clone();
            let added = new.types.iter().filter(|definition| {
                definition.is_own && definition.name.is_some_and(|name| !known.contains(&name))
            });
            for (place, label) in
                added.filter_map(|definition| Some((definition.place?, definition.label)))
            {
                self.note(
                    unreached,
                    Note::new(None, place, "", format!("added the type `{label}`")),
                );
            }
        }
    }

    /// Whether another file of the namespace has taken the element over.
    fn has_moved(&self, name: Name<'a>) -> bool {
        let declaring = |model: &Model<'a>| {
            model
                .xsd
                .sets
                .iter()
                .filter(|set| {
                    set.global_element(name)
                        .is_some_and(|id| set.elements[id].is_own)
                })
                .map(|set| &model.snapshot.file(set.root.file).key)
                .collect::<Vec<_>>()
        };
        let (before, is_same_version) = (declaring(self.base), |set: &&SchemaSet| {
            set.root.element.value("version") == self.new.root.element.value("version")
        });
        let named = self
            .head
            .xsd
            .sets
            .iter()
            .filter(|set| self.head.snapshot.file(set.root.file).is_named)
            .filter(is_same_version);
        named
            .filter(|set| set.global_element(name).is_some())
            .any(|set| !before.contains(&&self.head.snapshot.file(set.root.file).key))
    }
}
