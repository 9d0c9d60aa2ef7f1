//! Finds a repository, and runs git in it.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use walkdir::WalkDir;

use super::folders;
use crate::source::paths;

/// Git sets these for a hook. They speak of one repository, and would mislead git in any other.
const LOCAL_VARIABLES: [&str; 7] = [
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_DIR",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_PREFIX",
    "GIT_WORK_TREE",
];

#[derive(Debug, thiserror::Error)]
pub enum GitError {
    #[error("could not run git: {0}")]
    NotRun(#[from] io::Error),
    /// Holds what git said, which is nothing when it only answers no.
    #[error("{0}")]
    Refused(String),
    #[error("`{revision}` is neither a path nor a revision of this repository{detail}")]
    UnknownRevision { revision: String, detail: String },
    #[error(
        "this shallow clone lacks the commit where {head} left `{revision}`; get it with \
         `git fetch --unshallow origin`"
    )]
    NoMergeBase { revision: String, head: String },
    #[error(
        "the files of {commit} cannot be listed: {cause}; get the missing objects with \
         `git fetch --refetch origin`"
    )]
    MissingTree { commit: String, cause: String },
}

#[derive(Clone)]
pub struct Repository {
    pub root: PathBuf,
    access: Access,
}

/// How git is led to the repository.
#[derive(Clone)]
enum Access {
    /// Git runs in this folder with the user's variables. A relative `GIT_DIR` starts there.
    Own(PathBuf),
    /// A submodule, or any repository besides the one in which speclint was started.
    Other,
    /// A submodule without a checkout, by the folder that holds its history.
    Stored(PathBuf),
}

impl Repository {
    /// The repository that holds `folder`.
    pub fn discover(folder: &Path) -> Option<Repository> {
        if env::var_os("GIT_WORK_TREE").is_some() {
            let mut found = Repository::own(folder);
            let top = found.text(&["rev-parse", "--show-toplevel"]).ok()?;
            found.root = paths::real(Path::new(&top)).ok()?;
            return Some(found);
        }
        let root = folders::root_around(folder)?;
        if let Ok(working_folder) = paths::real(Path::new("."))
            && folders::root_around(&working_folder).is_some_and(|own| own != root)
        {
            return Some(Repository::other(root));
        }
        Some(Repository::own(root))
    }

    fn own(root: &Path) -> Repository {
        Repository {
            root: root.to_owned(),
            access: Access::Own(root.to_owned()),
        }
    }

    pub(in crate::source) fn other(root: &Path) -> Repository {
        Repository {
            root: root.to_owned(),
            access: Access::Other,
        }
    }

    /// `root` is where the files would be if they were checked out.
    pub(super) fn stored(root: &Path, git_folder: PathBuf) -> Repository {
        Repository {
            root: root.to_owned(),
            access: Access::Stored(git_folder),
        }
    }

    pub(super) fn git_folder(&self) -> PathBuf {
        match (&self.access, env::var_os("GIT_DIR")) {
            (Access::Stored(folder), _) => folder.clone(),
            (Access::Own(start), Some(named)) => start.join(named),
            _ => folders::git_folder(&self.root).unwrap_or_else(|| self.root.join(".git")),
        }
    }

    pub(super) fn common_folder(&self) -> PathBuf {
        folders::common_folder(&self.git_folder())
    }

    /// The files that change when `HEAD`, a branch or a tag moves.
    pub fn places_of_refs(&self) -> Vec<PathBuf> {
        let (own, common) = (self.git_folder(), self.common_folder());
        let mut places = vec![
            own.join("HEAD"),
            own.join("reftable/tables.list"),
            common.join("reftable/tables.list"),
            common.join("packed-refs"),
        ];
        let refs = WalkDir::new(common.join("refs")).into_iter().flatten();
        places.extend(refs.map(|entry| entry.into_path()));
        places
    }

    /// The patterns stay behind when sparse checkout is turned off, so a yes can be wrong.
    pub fn may_be_sparse(&self) -> bool {
        self.git_folder().join("info/sparse-checkout").exists()
    }

    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        match &self.access {
            Access::Own(start) => command.current_dir(start),
            Access::Other => command.current_dir(&self.root),
            // Its config names a working tree that may be gone.
            Access::Stored(folder) => command
                .current_dir(folder)
                .args(["--git-dir=.", "--work-tree=."]),
        };
        if !matches!(self.access, Access::Own(_)) {
            for name in LOCAL_VARIABLES {
                command.env_remove(name);
            }
        }
        // A partial clone may fetch blobs; it must fail rather than wait for a password.
        command.env("GIT_TERMINAL_PROMPT", "0");
        command.args(arguments).stdin(Stdio::null());
        command
    }

    pub(super) fn output(&self, arguments: &[&str]) -> Result<Vec<u8>, GitError> {
        answer(self.command(arguments).output()?)
    }

    pub(super) fn text(&self, arguments: &[&str]) -> Result<String, GitError> {
        let output = self.output(arguments)?;
        Ok(String::from_utf8_lossy(&output).trim().to_owned())
    }

    pub(super) fn output_for(&self, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>, GitError> {
        let mut child = self
            .command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipe = child.stdin.take();
        std::thread::scope(|scope| {
            // Git answers while it is still being asked, so one thread must not do both.
            scope.spawn(|| pipe.map(|mut pipe| pipe.write_all(input)));
            answer(child.wait_with_output()?)
        })
    }
}

fn answer(output: Output) -> Result<Vec<u8>, GitError> {
    if output.status.success() {
        return Ok(output.stdout);
    }
    // The first line has the cause; what follows is advice for users of git itself.
    let complaint = String::from_utf8_lossy(&output.stderr);
    let first_line = complaint.trim().lines().next().unwrap_or_default();
    Err(GitError::Refused(first_line.to_owned()))
}
