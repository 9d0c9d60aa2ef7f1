//! Where a repository keeps its own files.

use std::fs;
use std::path::{Path, PathBuf};

/// The root of the innermost repository around `path`.
pub fn root_around(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| is_root(folder))
}

pub fn is_root(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// The folder with HEAD and the index. In a worktree or a submodule, `.git` is a file that names it.
pub fn git_folder(root: &Path) -> Option<PathBuf> {
    let dot_git = root.join(".git");
    if dot_git.metadata().ok()?.is_dir() {
        return Some(dot_git);
    }
    let pointer = fs::read_to_string(&dot_git).ok()?;
    Some(root.join(pointer.strip_prefix("gitdir:")?.trim()))
}

/// The folder with the objects, which all worktrees share.
pub fn common_folder(git_folder: &Path) -> PathBuf {
    match fs::read_to_string(git_folder.join("commondir")) {
        Ok(common) => git_folder.join(common.trim()),
        Err(_) => git_folder.to_owned(),
    }
}
