//! The breaks for which the base has left room: in a draft, or by a sunset that is past.
//!
//! Only the base can excuse. A head that could mark a part and break it at once would need no gate.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::lifecycle::{self, STABILITY, Stability};
use crate::diagnostic::{Finding, Rule};
use crate::json_schema::Resolver;
use crate::syntax::tree::Node;

pub(in crate::compat) struct Excuses<'m, 'a> {
    base: &'m Resolver<'a>,
    /// The definitions that only drafts lead to. They are drafts without a mark of their own.
    used_by_drafts_only: OnceLock<FxHashSet<Node<'a>>>,
}

impl<'m, 'a> Excuses<'m, 'a> {
    pub fn new(base: &'m Resolver<'a>) -> Self {
        Excuses {
            base,
            used_by_drafts_only: OnceLock::new(),
        }
    }

    /// `old` is the node of the base that changed or went.
    pub fn apply(&self, finding: Finding, old: Node<'a>) -> Finding {
        if finding.is_excused {
            return finding;
        }
        if self.is_draft(old) {
            return finding.excused("the base has this as a draft, which may change freely");
        }
        let is_removal = matches!(
            finding.rule,
            Rule::OperationRemoved | Rule::MemberRemoved | Rule::DefinitionRemoved
        );
        match lifecycle::past_sunset(old) {
            Some(date) if is_removal => finding.excused(format!("its sunset was on {date}")),
            _ => finding,
        }
    }

    pub fn is_draft(&self, old: Node<'a>) -> bool {
        match lifecycle::stability(old) {
            Some(stability) => stability == Stability::Draft,
            None => {
                let drafts = &self.used_by_drafts_only;
                is_inside(old, drafts.get_or_init(|| used_by_drafts_only(self.base)))
            }
        }
    }
}

fn is_inside<'a>(node: Node<'a>, definitions: &FxHashSet<Node<'a>>) -> bool {
    node.ancestors().any(|outer| definitions.contains(&outer))
}

/// Takes all that the drafts lead to, then strikes out what any other reference leads to.
fn used_by_drafts_only<'a>(base: &Resolver<'a>) -> FxHashSet<Node<'a>> {
    let has_draft_mark = |site: &Node| lifecycle::stability(*site) == Some(Stability::Draft);
    let files = &base.snapshot.files;
    let in_marked_files = files
        .iter()
        .filter(|file| file.text().contains(STABILITY))
        .filter_map(|file| base.root(file.id))
        .flat_map(references_in);
    let targets = in_marked_files
        .filter(has_draft_mark)
        .filter_map(|site| base.target(site));
    let mut drafts: FxHashSet<Node> = base.reach(targets).nodes.into_iter().collect();
    if drafts.is_empty() {
        return drafts;
    }

    let mut pending: Vec<Node> = files.iter().filter_map(|file| base.root(file.id)).collect();
    while let Some(holder) = pending.pop() {
        for site in references_in(holder) {
            if !has_draft_mark(&site)
                && !is_inside(site, &drafts)
                && let Some(target) = base.target(site)
                && drafts.remove(&target)
            {
                pending.push(target);
            }
        }
    }
    drafts
}

/// The mappings at or below a node that have a `$ref`.
fn references_in(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let nodes = node.descendants();
    nodes.filter(|inner| inner.get("$ref").is_some())
}
