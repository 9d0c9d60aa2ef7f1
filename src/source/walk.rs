//! Lists the files below a folder, as far as git's ignore rules allow.
//!
//! The rules of each folder on the way down are kept on a stack. The innermost `.gitignore` that
//! speaks of a path decides, then the repository's `info/exclude`. A nested repository starts
//! afresh. The user's global ignore file is not read, so that everyone gets the same result.

use std::path::{Path, PathBuf};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use walkdir::WalkDir;

use super::git::folders;

#[derive(Default)]
pub(super) struct Walk {
    pub files: Vec<PathBuf>,
    pub links: Vec<PathBuf>,
    /// The files and folders that a rule left out. Those that git tracks count all the same.
    pub ignored: Vec<PathBuf>,
    pub unreadable_folders: Vec<PathBuf>,
}

pub(super) fn walk(start: &Path) -> Walk {
    let mut stack = rules_above(start);
    let outer_folders = stack.len();
    let mut found = Walk::default();
    let mut entries = WalkDir::new(start).into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                let folder = error.path().filter(|path| path.is_dir());
                found.unreadable_folders.extend(folder.map(Path::to_owned));
                continue;
            }
        };
        let kind = entry.file_type();
        stack.truncate(outer_folders + entry.depth());
        if entry.depth() == 0 {
            stack.push(FolderRules::of(start));
        } else if entry.file_name() == ".git" || is_ignored(&stack, entry.path(), kind.is_dir()) {
            if kind.is_dir() {
                entries.skip_current_dir();
            }
            if entry.file_name() != ".git" {
                found.ignored.push(entry.into_path());
            }
        } else if kind.is_dir() {
            stack.push(FolderRules::of(entry.path()));
        } else if kind.is_symlink() {
            found.links.push(entry.into_path());
        } else if kind.is_file() {
            found.files.push(entry.into_path());
        }
    }
    found
}

struct FolderRules {
    own: Gitignore,
    /// `info/exclude`, where the folder is the root of a repository.
    of_repository: Option<Gitignore>,
}

impl FolderRules {
    fn of(folder: &Path) -> FolderRules {
        let exclude_file = folders::git_folder(folder)
            .map(|git| folders::common_folder(&git).join("info/exclude"));
        FolderRules {
            own: read_rules(folder, &folder.join(".gitignore")),
            of_repository: exclude_file.map(|file| read_rules(folder, &file)),
        }
    }
}

/// Like git, this passes over a file that cannot be read and a line that is no pattern.
fn read_rules(folder: &Path, file: &Path) -> Gitignore {
    if !file.is_file() {
        return Gitignore::empty();
    }
    let mut builder = GitignoreBuilder::new(folder);
    builder.add(file);
    builder.build().unwrap_or_else(|_| Gitignore::empty())
}

/// Outside a repository, only the `.gitignore` files at or below `start` speak for it.
fn rules_above(start: &Path) -> Vec<FolderRules> {
    let Some(levels) = start.ancestors().position(folders::is_root) else {
        return Vec::new();
    };
    let above = start.ancestors().skip(1).take(levels);
    let mut stack: Vec<FolderRules> = above.map(FolderRules::of).collect();
    stack.reverse();
    stack
}

fn is_ignored(stack: &[FolderRules], path: &Path, is_folder: bool) -> bool {
    for rules in stack.iter().rev() {
        match rules.own.matched(path, is_folder) {
            Match::Ignore(_) => return true,
            Match::Whitelist(_) => return false,
            Match::None => {}
        }
        if let Some(excluded) = &rules.of_repository {
            return excluded.matched(path, is_folder).is_ignore();
        }
    }
    false
}
