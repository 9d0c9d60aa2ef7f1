//! Gives nodes their roles by walking the grammar, so that a property named `$ref` or `example` is only a property.

use rayon::prelude::*;

use super::grammar::{Holds, Object};
use super::{Dialect, OpenApi};
use crate::json_schema::Link;
use crate::syntax::tree::Node;

pub struct Visit {
    pub(super) node: u32,
    pub object: Object,
    pub has_reference: bool,
    /// False for a mapping whose other keys are ignored because of its `$ref`.
    pub has_fields: bool,
}

#[derive(Default)]
pub(super) struct Walked {
    pub visits: Vec<Visit>,
    seen: Vec<bool>,
}

impl Walked {
    fn walk(&mut self, node: Node, object: Object, dialect: Dialect) {
        if !node.is_map() || std::mem::replace(&mut self.seen[node.index as usize], true) {
            return;
        }
        let has_reference = object != Object::Root && node.get("$ref").is_some();
        let has_fields = !has_reference
            || object == Object::PathItem
            || object == Object::Schema && dialect.is_json_schema();
        self.visits.push(Visit {
            node: node.index,
            object,
            has_reference,
            has_fields,
        });
        for field in node
            .children()
            .filter(|field| has_fields && (field.subtree().len() > 1 || field.is_map()))
        {
            match object.field(field.key(), dialect) {
                Some(Holds::One(inner)) => self.walk(field, inner, dialect),
                Some(Holds::SchemaOrFlag | Holds::SchemaOrList) if field.is_map() => {
                    self.walk(field, Object::Schema, dialect)
                }
                Some(Holds::SchemaOrList) => field
                    .children()
                    .for_each(|item| self.walk(item, Object::Schema, dialect)),
                Some(Holds::ListOf(inner)) if field.is_list() => field
                    .children()
                    .for_each(|item| self.walk(item, inner, dialect)),
                Some(Holds::MapOf(inner)) if field.is_map() => field
                    .children()
                    .for_each(|item| self.walk(item, inner, dialect)),
                _ => {}
            }
        }
    }

    fn start(&mut self, node: Node, object: Object, dialect: Dialect) {
        self.seen.resize(node.at(0).subtree().len(), false);
        self.walk(node, object, dialect);
    }
}

impl OpenApi<'_> {
    pub(super) fn assign_roles(&mut self) {
        for (index, document) in self.documents.iter().enumerate() {
            self.parts[document.file.index as usize].document = Some(index);
        }
        self.parts.par_iter_mut().for_each(|part| {
            if let Some(document) = part.document.map(|index| &self.documents[index]) {
                part.walked
                    .start(document.root, Object::Root, document.dialect);
            }
        });
        // What only references reach takes its role from them: fragment files, and definitions under `x-` keys.
        let mut followed = vec![0; self.parts.len()];
        loop {
            let model = &*self;
            let unseen_targets = |(file, &from): (usize, &usize)| {
                let (part, root) = (
                    &model.parts[file],
                    model.root(model.snapshot.files[file].id),
                );
                part.walked.visits[from..]
                    .iter()
                    .filter(|visit| visit.has_reference)
                    .filter_map(move |visit| {
                        Some((
                            model.link(root?.at(visit.node))?,
                            visit.object,
                            part.document?,
                        ))
                    })
            };
            let is_unseen = |(link, ..): &(Link, Object, usize)| matches!(link, Link::To { next: (file, node), .. } if self.parts[file.index as usize].walked.seen.get(*node as usize) != Some(&true));
            let pending: Vec<_> = followed
                .par_iter()
                .enumerate()
                .flat_map_iter(unseen_targets)
                .filter(is_unseen)
                .collect();
            followed = self
                .parts
                .iter()
                .map(|part| part.walked.visits.len())
                .collect();
            if pending.is_empty() {
                return;
            }
            pending
                .into_iter()
                .for_each(|(link, object, document)| self.follow(link, object, document));
        }
    }

    fn follow(&mut self, mut link: Link, object: Object, referrer: usize) {
        // A chain of plain references is followed at once; a round for each step would take quadratic time.
        while let Link::To { next, .. } = link
            && let Some(target) = self.node(next)
        {
            let part = &mut self.parts[next.0.index as usize];
            let dialect = self.documents[*part.document.get_or_insert(referrer)].dialect;
            let known = part.walked.visits.len();
            part.walked.start(target, object, dialect);
            match (part.walked.visits.len() > known, self.link(target)) {
                (true, Some(onward)) => link = onward,
                _ => return,
            }
        }
    }
}
