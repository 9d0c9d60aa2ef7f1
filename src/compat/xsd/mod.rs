//! XML Schema compatibility: every document that was valid must stay valid.
//!
//! The comparison starts at the root elements (`globals`). Two declarations of one element
//! (`elements`) put their types in a queue (`routes`), so that each pair of types is compared once
//! (`types`): its `attributes`, its `text` and its `children`, which lead to further
//! declarations. Each step records `Difference`s, and `findings` turns those into changes, each
//! with a whole document as its witness where one can be built.

mod attributes;
mod behind_wildcards;
mod children;
mod comparer;
mod content;
mod difference;
mod elements;
mod enumerations;
mod findings;
mod globals;
mod identities;
pub mod inclusion;
mod instance;
mod matching;
mod members;
mod namespaces;
mod occurrences;
mod presets;
mod routes;
mod samples;
mod simple;
mod smallest;
mod spellings;
mod subtypes;
mod text;
mod types;
mod unjudged;
mod unread;
mod used;
mod values;
mod wildcards;

pub(super) use used::{UsedDefinition, UsedSets, compare_used};
pub(super) use values::{ValueLoss, loss as value_loss};

use rayon::prelude::*;

use self::comparer::{Comparer, texts};

use super::api::Api;
use super::changes::Changes;
use crate::model::Model;
use crate::model::xsd::SchemaSet;

/// Each of `sets` is the position of an API, with its old and its new schema set.
pub(super) fn compare<'a>(
    base: &Model<'a>,
    head: &Model<'a>,
    sets: &[(usize, &SchemaSet<'a>, &SchemaSet<'a>)],
    apis: &mut [Api],
    changes: &mut Changes,
) {
    let compare_sets = |&(api, old, new): &(usize, &SchemaSet<'a>, &SchemaSet<'a>)| {
        if texts(base, &old.documents) == texts(head, &new.documents) {
            return Vec::new();
        }
        let mut comparer = Comparer::new(base, head, old, new);
        namespaces::compare(&mut comparer, &apis[api]);
        unread::compare(&mut comparer);
        let moved = globals::compare(&mut comparer);
        let mut found = findings::collect(&comparer);
        for element in moved {
            let used = UsedSets {
                old,
                new: element.new_set,
                definitions: vec![UsedDefinition::Element {
                    old: element.old,
                    new: element.new,
                }],
            };
            found.extend(compare_used(base, head, &apis[api], &used));
        }
        found
    };
    let results: Vec<_> = sets.par_iter().map(compare_sets).collect();

    for (&(api, old, new), found) in sets.iter().zip(results) {
        // The pairing has looked at the root document, which comes first.
        if texts(base, &old.own_documents[1..]) != texts(head, &new.own_documents[1..]) {
            apis[api].is_edited = true;
            apis[api].is_own_text_same = false;
        }
        for change in found {
            changes.add(change.entry, [api], change.roots, change.witness);
        }
    }
}
