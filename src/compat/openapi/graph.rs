//! Has the schemas that operations use compared, and tells which APIs and operations each change
//! reaches.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::compat::changes::{Effect, Entry};
use crate::diagnostic::{FileId, Witness};
use crate::json_schema::compare::{self, Comparer, Host, SchemaChange, Usage};
use crate::model::openapi::{OpenApi, holds_names};
use crate::syntax::tree::Node;

/// A place where an operation, or a library of types, uses a schema.
pub(super) struct Root<'a> {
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

/// A change with the APIs and operations that reach it.
pub(super) struct Reached {
    pub entry: Entry,
    pub apis: BTreeSet<usize>,
    pub operations: BTreeSet<String>,
    pub witness: Option<Witness>,
}

impl Host for OpenApi<'_> {
    fn label(&self, node: Node) -> String {
        OpenApi::label(self, node)
    }

    fn holds_names(&self, key: &str) -> bool {
        holds_names(key)
    }
}

pub(super) fn changes<'a>(
    comparer: &Comparer<'_, 'a>,
    roots: &[Root<'a>],
    owners: &FxHashMap<FileId, Owner>,
) -> Vec<Reached> {
    let usages: Vec<Usage> = roots.iter().map(|root| root.usage).collect();
    let changes = compare::changes(comparer, &usages).into_iter();
    changes.map(|it| reached(it, roots, owners)).collect()
}

fn reached(change: SchemaChange, roots: &[Root], owners: &FxHashMap<FileId, Owner>) -> Reached {
    let mut apis = BTreeSet::new();
    let mut operations = BTreeSet::new();
    for &position in &change.users.usages {
        let root = &roots[position];
        apis.insert(root.api);
        if change.finding.is_some() && !root.operation.is_empty() {
            operations.insert(root.operation.as_str());
        }
    }
    for file in &change.users.files {
        if let Some(owner) = owners.get(file)
            && owner.is_library
        {
            apis.insert(owner.api);
        }
    }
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
