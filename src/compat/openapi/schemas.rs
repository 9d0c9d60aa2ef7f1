//! Has the schemas of all APIs compared, and tells which APIs and operations each change reaches.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::excuses::Excuses;
use super::{lifecycle, repairs};
use crate::compat::changes::{Changes, Effect, Entry};
use crate::diagnostic::{FileId, Finding, Profile, Witness, list};
use crate::json_schema::compare::{
    self, Comparer, Direction, Host, Likenesses, Remark, SchemaChange, Sides, Usage,
};
use crate::model::Model;
use crate::model::openapi::{OpenApi, holds_names};
use crate::syntax::tree::Node;

/// A place where an operation, or a library of types, uses a schema.
pub(super) struct ApiUsage<'a> {
    pub api: usize,
    /// `None` for a definition that no operation reaches.
    pub operation: Option<String>,
    /// The object of the base in which the schema is used.
    pub origin: Node<'a>,
    pub usage: Usage<'a>,
}

/// The API that a file of the head is. A change also counts for the file that it is in.
pub(super) struct Owner {
    pub api: usize,
    /// A library reaches whatever its types do, whoever uses them.
    pub is_library: bool,
}

impl Host for Model<'_> {
    fn label(&self, node: Node) -> String {
        self.openapi.label(node)
    }

    fn full_label(&self, node: Node) -> String {
        self.openapi.full_label(node)
    }

    fn holds_names(&self, key: &str) -> bool {
        // Labels leave out the names of links.
        holds_names(key) || key == "links"
    }

    /// TS 29.501 Annex B: the meaning of an absent attribute must not change.
    fn keeps_response_defaults(&self, schema: Node) -> bool {
        self.profile(schema.file) == Profile::ThreeGpp
    }

    fn remarks<'a>(&self, old: Node<'a>, new: Node<'a>) -> Vec<Remark<'a>> {
        lifecycle::remarks(old, new)
    }
}

/// What it takes to turn a change of a schema into a change of APIs.
pub(super) struct Setting<'s, 'a> {
    pub base: &'s OpenApi<'a>,
    pub sides: &'s Sides<'s, 'a>,
    pub excuses: &'s Excuses<'s, 'a>,
    pub owners: FxHashMap<FileId, Owner>,
}

pub(super) fn compare<'a>(
    setting: &Setting<'_, 'a>,
    likenesses: &Likenesses<'a>,
    usages: Vec<ApiUsage<'a>>,
    changes: &mut Changes,
) {
    let compare_group = |group: Vec<ApiUsage<'a>>| -> Vec<Reached> {
        let comparer = Comparer::new(setting.sides, likenesses.clone());
        let usages: Vec<Usage> = group.iter().map(|it| it.usage).collect();
        let found = compare::changes(&comparer, &usages).into_iter();
        found.map(|it| setting.reached(it, &group)).collect()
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
            _ if usage.operation.is_none() => unreached.push(usage),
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

impl<'a> Setting<'_, 'a> {
    fn reached(&self, change: SchemaChange<'a>, usages: &[ApiUsage<'a>]) -> Reached {
        let users: Vec<&ApiUsage> = change.users.usages.iter().map(|&at| &usages[at]).collect();
        let mut apis: BTreeSet<usize> = users.iter().map(|user| user.api).collect();
        let files_on_the_way = change.users.files.iter();
        let on_the_way = files_on_the_way.filter_map(|file| self.owners.get(file));
        apis.extend(on_the_way.filter(|it| it.is_library).map(|it| it.api));
        apis.extend(self.owners.get(&change.span.file).map(|owner| owner.api));

        let mut operations: BTreeSet<&String> = BTreeSet::new();
        let effect = match change.finding.clone() {
            Some(mut finding) => {
                self.note_holders(&mut finding, &change);
                operations.extend(users.iter().flat_map(|user| &user.operation));
                Effect::Finding(Box::new(self.excused(finding, &change, &users)))
            }
            None => Effect::Compatible(change.span, change.message),
        };
        Reached {
            entry: Entry {
                effect,
                origin: change.origin,
                aspect: change.aspect,
            },
            apis,
            operations: operations.into_iter().cloned().collect(),
            witness: change.witness,
        }
    }

    /// The message names the type that changed. If that is a plain value or stands in a shared
    /// file, a reader also needs to know which properties have that type.
    fn note_holders(&self, finding: &mut Finding, change: &SchemaChange<'a>) {
        let is_object = change.schemas[1].is_some_and(|it| it.get("properties").is_some());
        let mut names = BTreeSet::new();
        for &holder in &change.users.holders {
            let is_shared = holder.file != change.place.file;
            let definition = self.sides.new.resolve(holder).filter(|&it| it != holder);
            if definition.is_some_and(|it| it.contains(change.place)) && (is_shared || !is_object) {
                names.insert(self.sides.host.full_label(holder));
            }
        }
        if !names.is_empty() && change.place.get("$ref").is_none() {
            finding
                .notes
                .push(format!("it is the type of {}", list(names)));
        }
    }

    fn excused(
        &self,
        finding: Finding,
        change: &SchemaChange<'a>,
        users: &[&ApiUsage<'a>],
    ) -> Finding {
        if let Some(error) = repairs::mended_error(self.base, self.sides, change) {
            return finding.excused(format!("this repairs an obvious error: {error}"));
        }
        let mut old_nodes = Vec::from_iter(change.was.or(change.schemas[0]));
        // A reference that leads elsewhere now has marks of its own. Positions in lists shift.
        let is_reference = change.place.get("$ref").is_some();
        if is_reference && !change.place.ancestors().any(Node::is_list) {
            old_nodes.extend(self.sides.earlier(change.place));
        }
        if users.iter().all(|user| self.excuses.is_draft(user.origin)) {
            old_nodes.extend(users.first().map(|user| user.origin));
        }
        let excuse = |finding, old| self.excuses.apply(finding, old);
        old_nodes.into_iter().fold(finding, excuse)
    }
}
