//! Questions about a repository, put to the `git` program.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::paths;

#[derive(Debug, thiserror::Error)]
pub enum GitError {
    #[error("could not run git: {0}")]
    NotRun(#[from] std::io::Error),
    /// Holds what git said, which is nothing when it only answers no.
    #[error("{0}")]
    Refused(String),
    #[error("`{revision}` is neither a path nor a revision of this repository{detail}")]
    UnknownRevision { revision: String, detail: String },
    #[error(
        "this shallow clone lacks the commit where HEAD left `{0}`; get it with \
         `git fetch --unshallow origin`"
    )]
    NoMergeBase(String),
}

#[derive(Clone)]
pub struct Repository {
    pub root: PathBuf,
    /// Where git runs. A relative `GIT_DIR` only makes sense from here.
    start: PathBuf,
}

impl Repository {
    /// The repository that holds `folder`.
    pub fn discover(folder: &Path) -> Option<Repository> {
        let start = folder.to_owned();
        if std::env::var_os("GIT_WORK_TREE").is_some() {
            let top = Repository {
                root: start.clone(),
                start: start.clone(),
            }
            .text(&["rev-parse", "--show-toplevel"])
            .ok()?;
            return Some(Repository {
                root: paths::real(Path::new(&top)).ok()?,
                start,
            });
        }
        let root = folder
            .ancestors()
            .find(|folder| folder.join(".git").exists())?
            .to_owned();
        Some(Repository {
            start: root.clone(),
            root,
        })
    }

    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        // A partial clone may fetch blobs; it must fail rather than wait for a password.
        command
            .args(arguments)
            .current_dir(&self.start)
            .env("GIT_TERMINAL_PROMPT", "0")
            .stdin(Stdio::null());
        command
    }

    pub(super) fn output(&self, arguments: &[&str]) -> Result<Vec<u8>, GitError> {
        let output = self.command(arguments).output()?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            let complaint = String::from_utf8_lossy(&output.stderr);
            Err(GitError::Refused(complaint.trim().to_owned()))
        }
    }

    fn text(&self, arguments: &[&str]) -> Result<String, GitError> {
        Ok(String::from_utf8_lossy(&self.output(arguments)?)
            .trim()
            .to_owned())
    }

    fn is_shallow(&self) -> bool {
        self.text(&["rev-parse", "--is-shallow-repository"])
            .is_ok_and(|answer| answer == "true")
    }

    fn verify(&self, revision: &str) -> Result<String, GitError> {
        self.text(&[
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            &format!("{revision}^{{commit}}"),
        ])
    }

    /// `None` before the first commit.
    pub fn head(&self) -> Option<String> {
        self.verify("HEAD").ok()
    }

    pub fn branch(&self) -> Option<String> {
        self.text(&["symbolic-ref", "--quiet", "--short", "HEAD"])
            .ok()
    }

    /// How many commits only HEAD has, and how many only the revision.
    pub fn distance(&self, revision: &str) -> Option<(usize, usize)> {
        let counts = self
            .text(&[
                "rev-list",
                "--left-right",
                "--count",
                &format!("HEAD...{}", self.commit(revision).ok()?),
            ])
            .ok()?;
        let (ahead, behind) = counts.split_once('\t')?;
        Some((ahead.parse().ok()?, behind.parse().ok()?))
    }

    /// The commit that a revision names. A branch that was never checked out is looked for under `origin`.
    pub fn commit(&self, revision: &str) -> Result<String, GitError> {
        self.verify(revision)
            .or_else(|_| self.verify(&format!("origin/{revision}")))
            .map_err(|complaint| {
                let complaint = complaint.to_string();
                let detail = if !complaint.is_empty() {
                    format!(": {complaint}")
                } else if self.is_shallow() {
                    let command = fetch_command(revision);
                    format!(", which is a shallow clone; get it with `{command}`")
                } else {
                    String::new()
                };
                let revision = revision.to_owned();
                GitError::UnknownRevision { revision, detail }
            })
    }

    /// Where HEAD left the history of `revision`.
    pub fn merge_base(&self, revision: &str) -> Result<String, GitError> {
        // Each start of git takes a noticeable part of a run, so the usual case asks only once.
        if let Ok(found) = self.text(&["merge-base", "--end-of-options", revision, "HEAD"]) {
            return Ok(found);
        }
        let commit = self.commit(revision)?;
        self.text(&["merge-base", &commit, "HEAD"]).or_else(|_| {
            if !self.is_shallow() || self.was_asked_for_by_id(revision, &commit) {
                return Ok(commit);
            }
            Err(GitError::NoMergeBase(revision.to_owned()))
        })
    }

    /// CI fetches just the base commit, without the history that joins it to HEAD, and names it by its full id.
    fn was_asked_for_by_id(&self, revision: &str, commit: &str) -> bool {
        revision.eq_ignore_ascii_case(commit)
    }
}

fn fetch_command(revision: &str) -> String {
    let name = revision
        .split(['~', '^'])
        .next()
        .unwrap_or_default()
        .trim_start_matches("origin/");
    let is_plain = name
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(&byte));
    if name.len() >= 40 && name.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        format!("git fetch --depth 1 origin {name}")
    } else if name == "HEAD" || name.is_empty() || !is_plain {
        "git fetch --unshallow origin".to_owned()
    } else {
        format!("git fetch --unshallow origin {name}:refs/remotes/origin/{name}")
    }
}
