//! The steps of an analysis that only a base from git calls for.

use std::mem;

use super::moves::{self, Move};
use super::{LoadError, Source, Workspace, merge};
use crate::analysis::Analysis;
use crate::compat::{self, Scope};
use crate::model::{Model, Models};
use crate::snapshot::Snapshot;

impl Workspace {
    /// Analyses against the base, and in a merge against the other bases too.
    pub(super) fn analyze_with_history(&mut self) -> Result<Analysis, LoadError> {
        let mut against_parents = vec![self.analyze_with_moves()?];
        let Some(mut merge) = self.merge.take() else {
            return Ok(against_parents.remove(0));
        };
        let mut analyses = Vec::new();
        for other in merge.other_parents.iter_mut().chain([&mut merge.ancestor]) {
            self.swap_base(other);
            analyses.push(self.analyze_with_moves());
            self.swap_base(other);
        }
        self.merge = Some(merge);
        for analysis in analyses {
            against_parents.push(analysis?);
        }
        let against_ancestor = against_parents.pop().expect("the ancestor came last");
        Ok(merge::own_part(against_parents, &against_ancestor))
    }

    fn swap_base(&mut self, other: &mut Source) {
        if let Some(base) = &mut self.base {
            mem::swap(base, other);
        }
    }

    fn analyze_with_moves(&mut self) -> Result<Analysis, LoadError> {
        if let Some(mut base) = self.base.take() {
            let followed = self.follow_moves(&mut base);
            self.base = Some(base);
            followed?;
        }
        self.analyze_against_base()
    }

    fn follow_moves(&self, base: &mut Source) -> Result<(), LoadError> {
        let Some(repository_root) = base.moves_within.take() else {
            return Ok(());
        };
        base.joined = moves::origins(&self.head, base, &repository_root);
        if base.joined.is_empty() {
            return Ok(());
        }
        let head_files = self.load_side(Models::HEAD, &self.head, &*self.head.store, None)?;
        let base_files = self.load_side(Models::BASE, base, &*base.store, Some(&head_files))?;
        let mut found = paired_files(&base_files, &head_files);
        found.retain(|it| !moves::is_named(&self.head, &it.from));
        moves::add_to_base(base, &self.head, &found, &repository_root);
        Ok(())
    }
}

fn paired_files(base: &Snapshot, head: &Snapshot) -> Vec<Move> {
    let base_model = Model::new(base, &|_| None);
    let head_model = Model::new(head, &|_| None);
    let mut pairs = Vec::new();
    for api in compat::pair(&base_model, &head_model, Scope::default()) {
        if let (Some(old), Some(new)) = (api.base, api.head) {
            pairs.push(Move {
                from: base.file(old.file).path.clone(),
                to: head.file(new.file).path.clone(),
            });
        }
    }
    pairs
}
