//! Finds the history of a submodule.

use std::path::{Component, Path, PathBuf};

use super::entries::{TreeEntry, path_from, records};
use super::folders;
use super::repository::Repository;
use crate::source::paths;

/// A submodule whose recorded commit this clone does not have.
pub(super) struct MissingSubmodule {
    pub path: PathBuf,
    pub commit: String,
    /// The other side has another commit, so a comparison without this one would be a guess.
    pub has_moved: bool,
}

impl MissingSubmodule {
    /// `root` is that of the outermost repository.
    pub fn problem(&self, root: &Path) -> String {
        let path = paths::relative(&self.path, root);
        let commit = &self.commit;
        let remedy = if folders::is_root(&self.path) {
            format!("git -C {path} fetch origin {commit}")
        } else {
            format!("git submodule update --init --recursive {path}")
        };
        format!(
            "the submodule `{path}` has changed, and this clone lacks its commit {commit}; get it \
             with `{remedy}`, or list the submodule under `exclude` if it holds no specs"
        )
    }
}

/// The repository of a submodule and the entries of its recorded commit. `gitmodules` is the id of
/// the `.gitmodules` that was recorded with it.
pub(super) fn open(
    parent: &Repository,
    submodule: &TreeEntry,
    gitmodules: Option<&str>,
) -> Option<(Repository, Vec<TreeEntry>)> {
    let read = |repository: Repository| {
        let entries = repository.commit_entries(&submodule.id).ok()?;
        Some((repository, entries))
    };
    if folders::is_root(&submodule.path)
        && let Some(found) = read(Repository::other(&submodule.path))
    {
        return Some(found);
    }
    // Git keeps the history of a submodule that was moved, removed or deinitialised.
    let stores = [parent.git_folder(), parent.common_folder()].map(|it| it.join("modules"));
    if !stores.iter().any(|store| store.is_dir()) {
        return None;
    }
    let name = name_of(parent, &submodule.path, gitmodules?)?;
    let mut stored = stores.into_iter().map(|store| store.join(&name));
    let git_folder = stored.find(|folder| folder.is_dir())?;
    read(Repository::stored(&submodule.path, git_folder))
}

fn name_of(parent: &Repository, path: &Path, gitmodules: &str) -> Option<PathBuf> {
    let keys = r"^submodule\..*\.path$";
    let query = ["config", "-z", "--blob", gitmodules, "--get-regexp", keys];
    let settings = parent.output(&query).ok()?;
    for setting in records(&settings) {
        let (key, value) = setting.split_at(memchr::memchr(b'\n', setting)?);
        if parent.path_of(&value[1..]) == path {
            let name = path_from(key.strip_prefix(b"submodule.")?.strip_suffix(b".path")?);
            // A stranger may have written the name, and it must not lead out of `.git/modules`.
            let is_plain = name
                .components()
                .all(|part| matches!(part, Component::Normal(_)));
            return is_plain.then_some(name);
        }
    }
    None
}
