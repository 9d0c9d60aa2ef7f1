//! `--fix`. Fixes are applied in memory, a batch at a time, and the workspace is asked again, since
//! one fix can uncover another. A batch that makes a spec invalid is taken back and halved, until
//! the fix at fault stands alone and is refused. Only then is anything written.

mod drafts;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub use self::drafts::{Drafts, FixError};
use crate::analysis::{Analysis, Entry, FileEdit};
use crate::workspace::{LoadError, Workspace};

/// A spoiling fix is found by halving, so a few dozen runs are plenty.
const MAX_RUNS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Fixes {
    /// Only those that change nothing on the wire.
    Safe,
    All,
}

pub struct Fixed {
    pub before: Analysis,
    /// `None` when nothing could be fixed.
    pub after: Option<Analysis>,
    /// How many findings were fixed.
    pub count: usize,
    pub drafts: Drafts,
}

pub fn fix(workspace: &mut Workspace, fixes: Fixes) -> Result<Fixed, LoadError> {
    workspace.options.always_validates_examples = true;
    let mut fixed = Fixed {
        before: workspace.analyze()?,
        after: None,
        count: 0,
        drafts: Drafts::default(),
    };
    let mut refused_fingerprints = BTreeSet::new();
    let mut batch_limit = usize::MAX;
    for _ in 0..MAX_RUNS {
        let current = fixed.after.as_ref().unwrap_or(&fixed.before);
        let wanted = current.findings.iter().filter(|entry| {
            has_fix(entry, fixes)
                && edits(entry)
                    .iter()
                    .all(|edit| workspace.head.may_edit(&edit.path))
                && !refused_fingerprints.contains(&entry.fingerprint)
        });
        let batch = independent(wanted.take(batch_limit));
        if batch.is_empty() {
            break;
        }
        let drafts = fixed
            .drafts
            .with_edits(batch.iter().flat_map(|entry| edits(entry)).collect());
        if let Some(trial) = try_out(workspace, &drafts, current)? {
            // One fix may mend several findings.
            let gone = current.findings.len().saturating_sub(trial.findings.len());
            fixed.count += batch.len().max(gone);
            fixed.drafts = drafts;
            fixed.after = Some(trial);
            batch_limit = batch_limit.saturating_mul(2);
            continue;
        }
        drafts.take_back(workspace, &fixed.drafts);
        match batch[..] {
            [culprit] => {
                refused_fingerprints.insert(culprit.fingerprint.clone());
            }
            _ => batch_limit = batch.len() / 2,
        }
    }
    Ok(fixed)
}

/// The analysis with the drafts in place, unless they spoil something.
fn try_out(
    workspace: &mut Workspace,
    drafts: &Drafts,
    current: &Analysis,
) -> Result<Option<Analysis>, LoadError> {
    if !drafts.can_be_encoded() {
        return Ok(None);
    }
    drafts.lay_over(workspace);
    let trial = workspace.analyze()?;
    Ok((trial.invalid <= current.invalid).then_some(trial))
}

fn has_fix(entry: &Entry, fixes: Fixes) -> bool {
    entry
        .fix
        .as_ref()
        .is_some_and(|fix| fixes == Fixes::All || !fix.is_unsafe)
}

fn edits(entry: &Entry) -> &[FileEdit] {
    entry.fix.as_ref().map_or(&[], |fix| &fix.edits)
}

/// Those that touch no text that an earlier one does. The others get their turn in the next run.
fn independent<'r>(entries: impl Iterator<Item = &'r Entry>) -> Vec<&'r Entry> {
    // From the file and start of each edit so far to its end.
    let mut taken: BTreeMap<(&Path, usize), usize> = BTreeMap::new();
    let mut batch = Vec::new();
    for entry in entries {
        let touches_taken = |edit: &'r FileEdit| {
            let mut starting_before = taken.range((&*edit.path, 0)..=(&*edit.path, edit.range.end));
            starting_before
                .next_back()
                .is_some_and(|(_, &end)| end >= edit.range.start)
        };
        if edits(entry).iter().any(touches_taken) {
            continue;
        }
        for edit in edits(entry) {
            taken.insert((&edit.path, edit.range.start), edit.range.end);
        }
        batch.push(entry);
    }
    batch
}
