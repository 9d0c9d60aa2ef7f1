//! Finds the history of specs that were moved into the paths that the user named.
//!
//! After `git mv schemas specs`, the base has nothing under `specs`, and `check specs` would take
//! every spec for new. So the files that the base has elsewhere, and the head has not, are offered
//! to the pairing. Those that find a partner join the base. If a whole folder moved, the rest of it
//! joins too, so that a spec that was deleted on the way is missed.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::sources::Source;
use crate::snapshot::Format;
use crate::source::paths;

/// A spec that has another path in the head.
pub(super) struct Move {
    pub from: PathBuf,
    pub to: PathBuf,
}

fn possible_specs(source: &Source, folder: &Path) -> Vec<PathBuf> {
    let mut files = source.store.list(folder).files;
    files.retain(|file| Format::of(file).is_some());
    files
}

/// The files from which a named one may have come.
pub(super) fn origins(head: &Source, base: &Source, repository_root: &Path) -> Vec<PathBuf> {
    if head.paths.iter().any(|named| named == repository_root) {
        return Vec::new();
    }
    let mut named_files = head.paths.iter().flat_map(|it| possible_specs(head, it));
    if named_files.all(|file| base.store.is_file(&file)) {
        return Vec::new();
    }
    let mut gone = possible_specs(base, repository_root);
    gone.retain(|file| !is_named(head, file) && !head.store.is_file(file));
    gone
}

pub(super) fn is_named(head: &Source, file: &Path) -> bool {
    head.paths.iter().any(|named| file.starts_with(named))
}

pub(super) fn add_to_base(
    base: &mut Source,
    head: &Source,
    moves: &[Move],
    repository_root: &Path,
) {
    let mut joining: BTreeSet<PathBuf> = moves.iter().map(|it| it.from.clone()).collect();
    for named in &head.paths {
        let Some(former) = former_path(named, moves, head, base) else {
            continue;
        };
        joining.extend(left_behind(&former, head, base, repository_root));
        // With the same keys on both sides, `--new-only` and the globs of the config fit both.
        if head.paths.len() == 1 {
            base.root = if *named == head.root {
                former
            } else {
                paths::folder_of(&former).to_owned()
            };
        }
    }
    base.joined = Vec::from_iter(joining);
}

/// What a named path was called, if it is new and nothing is left under its old name.
fn former_path(named: &Path, moves: &[Move], head: &Source, base: &Source) -> Option<PathBuf> {
    if !possible_specs(base, named).is_empty() {
        return None;
    }
    let mut candidates = moves.iter().filter_map(|Move { from, to }| {
        let levels = to.strip_prefix(named).ok()?.components().count();
        from.ancestors().nth(levels)
    });
    let former = candidates.next()?;
    let is_agreed = candidates.all(|other| other == former);
    (is_agreed && possible_specs(head, former).is_empty()).then(|| former.to_owned())
}

/// The files of a folder that is gone, without those that went somewhere else than the named paths.
fn left_behind(
    former: &Path,
    head: &Source,
    base: &Source,
    repository_root: &Path,
) -> Vec<PathBuf> {
    let mut elsewhere = possible_specs(head, repository_root);
    elsewhere.retain(|file| !is_named(head, file) && !base.store.is_file(file));
    let names: BTreeSet<Option<&OsStr>> = elsewhere.iter().map(|it| it.file_name()).collect();
    let mut files = possible_specs(base, former);
    files.retain(|file| !names.contains(&file.file_name()));
    files
}
