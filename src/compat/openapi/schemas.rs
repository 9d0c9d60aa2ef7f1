//! Has the schemas of all APIs compared, and tells which APIs and operations each change reaches.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::compat::changes::{Changes, Effect, Entry};
use crate::diagnostic::{FileId, Profile, Witness};
use crate::json_schema::compare::{
    self, Comparer, Direction, Host, Likenesses, Remark, SchemaChange, Sides, Usage,
};
use crate::model::openapi::{OpenApi, holds_names};
use crate::syntax::tree::Node;

/// A place where an operation, or a library of types, uses a schema.
pub(super) struct ApiUsage<'a> {
    pub api: usize,
    /// Empty for a type that no operation reaches.
    pub operation: String,
    pub usage: Usage<'a>,
}

/// The API that a file of the head is. A change also counts for the file that it is in.
pub(super) struct Owner {
    pub api: usize,
    /// A library reaches whatever its types do, whoever uses them.
    pub is_library: bool,
}

impl Host for OpenApi<'_> {
    fn label(&self, node: Node) -> String {
        OpenApi::label(self, node)
    }

    fn holds_names(&self, key: &str) -> bool {
        holds_names(key)
    }

    /// TS 29.501 Annex B: the meaning of an absent attribute must not change.
    fn keeps_response_defaults(&self, schema: Node) -> bool {
        let document = self.document_of(schema.file);
        document.is_some_and(|document| document.profile == Profile::ThreeGpp)
    }

    fn remarks<'a>(&self, _old: Node<'a>, _new: Node<'a>) -> Vec<Remark<'a>> {
        Vec::new()
    }
}

pub(super) fn compare<'a>(
    sides: &Sides<'_, 'a>,
    likenesses: &Likenesses<'a>,
    usages: Vec<ApiUsage<'a>>,
    owners: &FxHashMap<FileId, Owner>,
    changes: &mut Changes,
) {
    let compare_group = |group: Vec<ApiUsage<'a>>| -> Vec<Reached> {
        let comparer = Comparer::new(sides, likenesses.clone());
        let usages: Vec<Usage> = group.iter().map(|it| it.usage).collect();
        let found = compare::changes(&comparer, &usages).into_iter();
        found.map(|it| Reached::new(it, &group, owners)).collect()
    };
    let groups = independent_groups(usages).into_par_iter();
    let found: Vec<Vec<Reached>> = groups.map(compare_group).collect();
    for it in found.into_iter().flatten() {
        changes.add(it.entry, it.apis, it.operations, it.witness);
    }
}

/// Requests, responses and unreached types share next to no pairs of schemas, so they can be
/// compared side by side.
fn independent_groups(usages: Vec<ApiUsage>) -> [Vec<ApiUsage>; 3] {
    let [mut requests, mut responses, mut unreached] = [Vec::new(), Vec::new(), Vec::new()];
    for usage in usages {
        match usage.usage.direction {
            _ if usage.operation.is_empty() => unreached.push(usage),
            Direction::Request => requests.push(usage),
            Direction::Response => responses.push(usage),
        }
    }
    [requests, responses, unreached]
}

/// A change with the APIs and operations that reach it.
struct Reached {
    entry: Entry,
    apis: BTreeSet<usize>,
    operations: BTreeSet<String>,
    witness: Option<Witness>,
}

impl Reached {
    fn new(change: SchemaChange, usages: &[ApiUsage], owners: &FxHashMap<FileId, Owner>) -> Self {
        let mut apis = BTreeSet::new();
        let mut operations = BTreeSet::new();
        for &position in &change.users.usages {
            let usage = &usages[position];
            apis.insert(usage.api);
            if change.finding.is_some() && !usage.operation.is_empty() {
                operations.insert(usage.operation.as_str());
            }
        }
        let on_the_way = change
            .users
            .files
            .iter()
            .filter_map(|file| owners.get(file));
        apis.extend(on_the_way.filter(|it| it.is_library).map(|it| it.api));
        apis.extend(owners.get(&change.span.file).map(|owner| owner.api));

        let effect = match change.finding {
            Some(finding) => Effect::Finding(Box::new(finding)),
            None => Effect::Compatible(change.span, change.message),
        };
        Reached {
            entry: Entry {
                effect,
                origin: change.origin,
                aspect: change.aspect,
            },
            apis,
            operations: operations.into_iter().map(str::to_owned).collect(),
            witness: change.witness,
        }
    }
}
