//! Compares two snapshots by meaning.

mod changes;
mod openapi;
mod pairing;
mod xsd;

pub use changes::{Change, Effect};
pub use pairing::{Api, Scope, Spec};

use self::changes::{Changes, Entry};
use self::pairing::{Body, Pairing};
use crate::diagnostic::{Finding, Rule};
use crate::model::Model;

pub struct Comparison {
    pub apis: Vec<Api>,
    pub changes: Vec<Change>,
}

/// Only tells which spec of the base is which of the head.
pub fn pair(base: &Model, head: &Model, scope: Scope) -> Vec<Api> {
    Pairing::new(base, head, scope, &pairing::further_sets(base, head, scope)).apis
}

pub fn compare<'a>(base: &Model<'a>, head: &Model<'a>, scope: Scope) -> Comparison {
    let further_sets = pairing::further_sets(base, head, scope);
    let Pairing { mut apis, pairs } = Pairing::new(base, head, scope, &further_sets);
    let (mut documents, mut sets) = (Vec::new(), Vec::new());
    for (api, old, new) in pairs {
        match (old, new) {
            (Body::OpenApi(old), Body::OpenApi(new)) => documents.push((api, old, new)),
            (Body::Schema(old), Body::Schema(new))
                if !old.has_unreadable_part && !new.has_unreadable_part =>
            {
                sets.push((api, old, new))
            }
            _ => apis[api].is_unknown = true,
        }
    }
    let mut changes = Changes::default();
    xsd::compare(base, head, &sets, &mut apis, &mut changes);
    openapi::compare(base, head, &documents, &mut apis, &mut changes);
    for (index, api) in apis
        .iter()
        .enumerate()
        .filter(|(_, api)| api.head.is_none() && !api.is_unknown)
    {
        let Some(gone) = &api.base else { continue };
        let key = &base.snapshot.file(gone.file).key;
        let finding = Finding::new(
            Rule::DefinitionRemoved,
            gone.span,
            key,
            format!("the spec `{key}` is gone"),
        );
        changes.add(Entry::of(finding), [index], [], None);
    }
    let changes = changes.finish(&apis, head);
    Comparison { apis, changes }
}
