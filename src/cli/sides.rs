//! What `check` and `diff` compare, from their arguments and from what pre-commit tells a hook.

use std::env;
use std::path::Path;

use super::arguments::{Check, Diff};
use super::error::Error;
use crate::workspace::{Head, Operand, Sides};

/// Why a run with `--staged` was started.
#[derive(PartialEq)]
pub(super) enum Occasion {
    /// `git commit` or `git merge`, or the user by hand.
    Commit,
    /// `pre-commit run --from-ref --to-ref`, or a push.
    Refs { from: String, to: String },
    /// Any other `pre-commit run`. It does not tell a hook whether `--all-files` was given.
    Run,
}

impl Occasion {
    pub fn of(arguments: &Check) -> Option<Occasion> {
        if !arguments.staged {
            return None;
        }
        let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
        if let Some(from) = variable("PRE_COMMIT_FROM_REF")
            && let Some(to) = variable("PRE_COMMIT_TO_REF")
        {
            return Some(Occasion::Refs { from, to });
        }
        // Git names the index to each hook of a commit.
        if variable("PRE_COMMIT").is_some() && env::var_os("GIT_INDEX_FILE").is_none() {
            return Some(Occasion::Run);
        }
        Some(Occasion::Commit)
    }
}

pub(super) fn of_check(arguments: &Check, working_folder: &Path) -> Result<Sides, Error> {
    let mut base = match &arguments.base {
        Some(name) => Some(Operand::parse(name, working_folder)?),
        None => None,
    };
    if let Some(Operand::Range(range)) = base
        && (arguments.staged || arguments.fix)
    {
        let flag = if arguments.fix { "--fix" } else { "--staged" };
        return Err(Error::Usage(format!(
            "a range compares two commits, which does not go with `{flag}`; write `--base {}`",
            range.from
        )));
    }
    let occasion = Occasion::of(arguments);
    let head = match &occasion {
        None => Head::WorkingTree,
        Some(Occasion::Commit) => Head::Index,
        Some(Occasion::Run) => Head::IndexOrAllFiles,
        Some(Occasion::Refs { from, to }) => {
            base.get_or_insert(Operand::Revision(from));
            Head::Revision(to)
        }
    };
    Ok(Sides::for_check(
        &arguments.paths,
        head,
        base,
        working_folder,
    )?)
}

pub(super) fn of_diff(arguments: &Diff, working_folder: &Path) -> Result<Sides, Error> {
    let old = Operand::parse(&arguments.old, working_folder)?;
    let sides = match (&arguments.new, old) {
        (Some(new), _) => {
            Sides::for_diff(old, Operand::parse(new, working_folder)?, working_folder)
        }
        (None, Operand::Range(_)) => {
            Sides::for_check(&[".".into()], Head::WorkingTree, Some(old), working_folder)
        }
        (None, _) => {
            let usage = "`diff` needs two paths or revisions, or a range such as `main...topic`";
            return Err(Error::Usage(usage.to_owned()));
        }
    };
    Ok(sides?)
}

/// The base as the user named it; of a range, its start.
pub(super) fn base_name(arguments: &Check) -> Option<String> {
    match (&arguments.base, Occasion::of(arguments)) {
        (Some(name), _) => name.split("..").next().map(str::to_owned),
        (None, Some(Occasion::Refs { from, .. })) => Some(from),
        (None, _) => None,
    }
}
