//! Turns the names of revisions into commits.

use std::{env, fs};

use super::repository::{GitError, Repository};

/// `A..B` or `A...B`, read as `git diff` reads them. An end that is left out is `HEAD`.
#[derive(Clone, Copy)]
pub struct RevisionRange<'r> {
    pub from: &'r str,
    pub to: &'r str,
    /// Three dots: the old side is where `to` left `from`, and not `from` itself.
    pub starts_at_merge_base: bool,
}

impl<'r> RevisionRange<'r> {
    pub fn parse(text: &'r str) -> Option<Self> {
        let is_path = text.split(['/', '\\']).any(|part| part == "..");
        if is_path {
            return None;
        }
        let (from, rest) = text.split_once("..")?;
        let to = rest.strip_prefix('.').unwrap_or(rest);
        let or_head = |end: &'r str| if end.is_empty() { "HEAD" } else { end };
        Some(RevisionRange {
            from: or_head(from),
            to: or_head(to),
            starts_at_merge_base: rest.starts_with('.'),
        })
    }
}

impl Repository {
    fn is_shallow(&self) -> bool {
        self.common_folder().join("shallow").exists()
    }

    fn verify(&self, name: &str) -> Result<String, GitError> {
        self.text(&["rev-parse", "--verify", "--quiet", "--end-of-options", name])
    }

    /// A HEAD whose commit is lost or damaged is not unborn.
    pub(super) fn is_before_first_commit(&self) -> bool {
        matches!(self.verify("HEAD"), Err(GitError::Refused(cause)) if cause.is_empty())
    }

    pub fn branch(&self) -> Option<String> {
        self.text(&["symbolic-ref", "--quiet", "--short", "HEAD"])
            .ok()
    }

    /// How many commits only `head` has, and how many only the revision.
    pub fn distance(&self, head: &str, revision: &str) -> Option<(usize, usize)> {
        let range = format!("{head}...{}", self.commit(revision).ok()?);
        let count = [
            "rev-list",
            "--left-right",
            "--count",
            "--end-of-options",
            &range,
        ];
        let counts = self.text(&count).ok()?;
        let (ahead, behind) = counts.split_once('\t')?;
        Some((ahead.parse().ok()?, behind.parse().ok()?))
    }

    /// The commit that a revision names. A branch that was never checked out is looked for under
    /// `origin`.
    pub fn commit(&self, revision: &str) -> Result<String, GitError> {
        let found = self
            .verify(&format!("{revision}^{{commit}}"))
            .or_else(|_| self.verify(&format!("origin/{revision}^{{commit}}")));
        let Err(GitError::Refused(complaint)) = found else {
            return found;
        };
        let detail = if !complaint.is_empty() {
            format!(": {complaint}")
        } else if self.is_shallow() {
            let command = fetch_command(revision);
            format!(", which is a shallow clone; get it with `{command}`")
        } else {
            String::new()
        };
        let revision = revision.to_owned();
        Err(GitError::UnknownRevision { revision, detail })
    }

    /// If `name` is a revision, a spelling of it that no file has. Short ids do not count, or a
    /// folder `2024` would be one by chance.
    pub fn revision_called(&self, name: &str) -> Option<String> {
        let is_only_path = name.contains('\n')
            || name
                .split(['/', '\\'])
                .any(|part| part.is_empty() || part.starts_with('.'));
        if is_only_path {
            return None;
        }
        let folders = ["tags", "heads", "remotes", "remotes/origin"];
        let mut spellings = Vec::from(folders.map(|folder| format!("refs/{folder}/{name}")));
        if is_full_id(name) || !name.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            spellings.push(format!("{name}^0"));
        }
        let question = spellings.join("\n") + "\n";
        let check = ["cat-file", "--batch-check=found"];
        let answers = self.output_for(&check, question.as_bytes()).ok()?;
        let mut lines = answers.split(|&byte| byte == b'\n');
        Some(spellings.swap_remove(lines.position(|line| line == b"found")?))
    }

    /// The commits that are being merged into HEAD; none outside a merge.
    pub fn merge_heads(&self) -> Vec<String> {
        let mut heads = Vec::new();
        if let Ok(listed) = fs::read_to_string(self.git_folder().join("MERGE_HEAD")) {
            heads.extend(listed.lines().map(str::to_owned));
        } else {
            // A merge without conflicts writes that file only after `pre-merge-commit` has run.
            for (name, _) in env::vars_os() {
                let name = name.to_string_lossy();
                heads.extend(name.strip_prefix("GITHEAD_").map(str::to_owned));
            }
            heads.sort();
        }
        heads.retain(|head| is_full_id(head));
        heads
    }

    /// Where the next commit leaves the history of `revision`. In a merge, that commit also has the
    /// history of what is merged.
    pub fn fork_point(&self, revision: &str) -> Result<String, GitError> {
        let merged = self.merge_heads();
        let mut heads = vec!["HEAD"];
        heads.extend(merged.iter().map(String::as_str));
        self.merge_base(revision, &heads)
    }

    /// Where a merge of `heads` leaves the history of `revision`. If they share no history, that is
    /// the revision itself.
    pub fn merge_base(&self, revision: &str, heads: &[&str]) -> Result<String, GitError> {
        let ask =
            |revision| self.text(&[&["merge-base", "--end-of-options", revision], heads].concat());
        if let Ok(found) = ask(revision) {
            return Ok(found);
        }
        let commit = self.commit(revision)?;
        if let Ok(found) = ask(&commit) {
            return Ok(found);
        }
        // CI fetches just the base commit, without the history that joins it to the head, and
        // names it by its full id.
        if self.is_shallow() && !revision.eq_ignore_ascii_case(&commit) {
            return Err(GitError::NoMergeBase {
                revision: revision.to_owned(),
                head: heads.join(" and "),
            });
        }
        Ok(commit.clone())
    }

    /// The last commit that HEAD and all of `others` share.
    pub fn common_ancestor(&self, others: &[String]) -> Option<String> {
        let mut arguments = vec!["merge-base", "--octopus", "HEAD"];
        arguments.extend(others.iter().map(String::as_str));
        self.text(&arguments).ok()
    }
}

fn is_full_id(name: &str) -> bool {
    matches!(name.len(), 40 | 64) && name.bytes().all(|byte| byte.is_ascii_hexdigit())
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
    if is_full_id(name) {
        format!("git fetch --depth 1 origin {name}")
    } else if name == "HEAD" || name.is_empty() || !is_plain {
        "git fetch --unshallow origin".to_owned()
    } else {
        format!("git fetch --unshallow origin {name}:refs/remotes/origin/{name}")
    }
}
