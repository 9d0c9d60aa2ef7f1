//! The entries of a commit or of the index.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::repository::{GitError, Repository};
use crate::source::paths;

/// The ids of the empty blob and the empty tree, with SHA-1 and with SHA-256.
const EMPTY_BLOB_AND_TREE: [(&str, &str); 2] = [
    (
        "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
        "4b825dc642cb6eb9a060e54bf8d69288fbee4904",
    ),
    (
        "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
        "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321",
    ),
];

pub(super) struct TreeEntry {
    pub path: PathBuf,
    /// Of the blob, or for a submodule of its commit.
    pub id: String,
    pub kind: EntryKind,
    pub state: EntryState,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum EntryKind {
    File,
    Link,
    Submodule,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum EntryState {
    Ordinary,
    /// In the index, and outside a sparse checkout.
    NotCheckedOut,
    /// One of the versions in a merge conflict.
    Unmerged,
}

impl Repository {
    pub(super) fn commit_entries(&self, commit: &str) -> Result<Vec<TreeEntry>, GitError> {
        match self.output(&["ls-tree", "-r", "-z", "--full-tree", commit]) {
            Ok(listing) => Ok(self.parse_entries(&listing)),
            Err(GitError::Refused(cause)) => Err(GitError::MissingTree {
                commit: commit.to_owned(),
                cause,
            }),
            Err(error) => Err(error),
        }
    }

    pub(super) fn index_entries(&self) -> Result<Vec<TreeEntry>, GitError> {
        let listing = self.output(&["ls-files", "-t", "--stage", "-z", "--full-name", ":/"])?;
        Ok(self.parse_entries(&listing))
    }

    /// What a commit would take now: the index without the files of `git add -N`.
    pub(super) fn staged_entries(&self) -> Result<Vec<TreeEntry>, GitError> {
        let mut entries = self.index_entries()?;
        // Such a file is listed as an empty one, so git is asked only if there is one.
        for (empty_blob, empty_tree) in EMPTY_BLOB_AND_TREE {
            if !entries.iter().any(|entry| entry.id == empty_blob) {
                continue;
            }
            let names = self.output(&[
                "diff-index",
                "--cached",
                "--ita-invisible-in-index",
                "--name-only",
                "-z",
                empty_tree,
            ])?;
            let staged: FxHashSet<PathBuf> = records(&names).map(|it| self.path_of(it)).collect();
            entries.retain(|entry| entry.id != empty_blob || staged.contains(&entry.path));
        }
        Ok(entries)
    }

    /// The files, links and submodules in the index.
    pub(in crate::source) fn tracked_paths(&self) -> Result<Vec<PathBuf>, GitError> {
        let entries = self.index_entries()?;
        Ok(entries.into_iter().map(|entry| entry.path).collect())
    }

    /// Whether `path` is a submodule of this repository, or lies in one.
    pub fn has_submodule_around(&self, path: &Path) -> bool {
        let entries = self.index_entries().unwrap_or_default();
        entries
            .iter()
            .any(|entry| entry.kind == EntryKind::Submodule && path.starts_with(&entry.path))
    }

    fn parse_entries(&self, listing: &[u8]) -> Vec<TreeEntry> {
        records(listing)
            .filter_map(|record| self.parse_entry(record))
            .filter(|entry| entry.path.starts_with(&self.root) && entry.path != self.root)
            .collect()
    }

    /// `mode type id<TAB>path` in a commit, and `tag mode id stage<TAB>path` in the index.
    fn parse_entry(&self, record: &[u8]) -> Option<TreeEntry> {
        let tab = memchr::memchr(b'\t', record)?;
        let fields: Vec<&str> = str::from_utf8(&record[..tab]).ok()?.split(' ').collect();
        let (mode, id, state) = match fields[..] {
            [mode, _, id] => (mode, id, EntryState::Ordinary),
            ["S", mode, id, "0"] => (mode, id, EntryState::NotCheckedOut),
            [_, mode, id, "0"] => (mode, id, EntryState::Ordinary),
            [_, mode, id, _] => (mode, id, EntryState::Unmerged),
            _ => return None,
        };
        let kind = match mode {
            "120000" => EntryKind::Link,
            "160000" => EntryKind::Submodule,
            _ => EntryKind::File,
        };
        Some(TreeEntry {
            path: self.path_of(&record[tab + 1..]),
            id: id.to_owned(),
            kind,
            state,
        })
    }

    pub(super) fn path_of(&self, name: &[u8]) -> PathBuf {
        paths::normalize(&self.root.join(path_from(name)))
    }
}

/// The parts of an answer that git gave with `-z`.
pub(super) fn records(answer: &[u8]) -> impl Iterator<Item = &[u8]> {
    answer.split(|&byte| byte == 0).filter(|it| !it.is_empty())
}

/// A name as git writes it, which need not be UTF-8.
pub(super) fn path_from(name: &[u8]) -> PathBuf {
    #[cfg(unix)]
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name);
    #[cfg(not(unix))]
    let name = String::from_utf8_lossy(name).into_owned();
    PathBuf::from(name)
}
