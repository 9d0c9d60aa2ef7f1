//! Finds the files of the 3GPP Releases that the config names, and which of them the head is.

use std::cmp::Reverse;
use std::path::Path;

use super::{Source, SourceError};
use crate::config::{Config, ReleaseEntry, ReleaseState};
use crate::diagnostic::did_you_mean;
use crate::source::{Repository, paths};
use crate::versioning::{Release, ReleaseInHead};

/// How to tell which Release the head is.
pub enum ReleaseChoice {
    /// By folder or branch. The name of the base, as the user wrote it, may be a Release's branch.
    Detect {
        base_name: Option<String>,
    },
    Named(String),
    /// The Releases play no part.
    Ignore,
}

impl Default for ReleaseChoice {
    fn default() -> Self {
        ReleaseChoice::Detect { base_name: None }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ReleaseError {
    #[error("the config has no Release `{name}`{advice}")]
    Unknown { name: String, advice: String },
    #[error(
        "it is not clear which Release this is; fetch the Release branches, or name it with `--release`"
    )]
    Unclear,
    #[error("the Release `{name}` cannot be read: {cause}")]
    Unreadable { name: String, cause: SourceError },
}

/// All empty when the head holds no Release.
#[derive(Default)]
pub(super) struct ReleaseSources {
    /// Oldest first.
    pub line: Vec<Release>,
    /// One for each Release of the line.
    pub sources: Vec<Source>,
    pub in_head: Vec<ReleaseInHead>,
}

impl ReleaseSources {
    /// `changed` is the base to which change requests in Word are applied, if there are any.
    pub fn find(
        choice: &ReleaseChoice,
        config: &Config,
        head: &Source,
        changed: Option<&Source>,
        working_folder: &Path,
    ) -> Result<Self, ReleaseError> {
        let in_head = match choice {
            ReleaseChoice::Ignore => Vec::new(),
            ReleaseChoice::Named(name) => vec![whole_head(position_of(name, config.releases())?)],
            ReleaseChoice::Detect { base_name } => {
                match changed.and_then(|it| in_folder(config, it)) {
                    Some(position) if folders_in_head(config, head).is_empty() => {
                        vec![whole_head(position)]
                    }
                    _ => detect(config, head, base_name.as_deref())?,
                }
            }
        };
        let mut found = ReleaseSources {
            in_head,
            ..ReleaseSources::default()
        };
        if found.in_head.is_empty() {
            return Ok(found);
        }
        for entry in config.releases() {
            let source = open(entry, config, head, working_folder).map_err(|cause| {
                ReleaseError::Unreadable {
                    name: entry.name.clone(),
                    cause,
                }
            })?;
            found.sources.push(source);
            found.line.push(Release {
                name: entry.name.clone(),
                is_open: entry.state == ReleaseState::Open,
                is_folder: entry.folder.is_some(),
            });
        }
        Ok(found)
    }
}

fn open(
    entry: &ReleaseEntry,
    config: &Config,
    head: &Source,
    working_folder: &Path,
) -> Result<Source, SourceError> {
    let Some(written) = &entry.folder else {
        return head.at_revision(entry.revision.as_deref().unwrap_or(""));
    };
    let folder = config.locate(written)?;
    let shown = paths::relative(&folder, working_folder);
    let mut source = Source::on_disk(&[shown.into()], working_folder)?;
    // A Release that lies inside this one is no part of it.
    for other in config
        .releases()
        .iter()
        .filter_map(|other| other.folder.as_ref())
    {
        if let Ok(other) = config.locate(other)
            && other != folder
            && other.starts_with(&folder)
        {
            source.skipped.push(other);
        }
    }
    Ok(source)
}

fn whole_head(position: usize) -> ReleaseInHead {
    ReleaseInHead {
        position,
        folder: String::new(),
    }
}

/// The Release whose folder this source is.
fn in_folder(config: &Config, source: &Source) -> Option<usize> {
    let is_source = |written| paths::normalize(&config.folder.join(written)) == source.root;
    let mut releases = config.releases().iter();
    releases.position(|release| release.folder.as_ref().is_some_and(is_source))
}

fn position_of(name: &str, releases: &[ReleaseEntry]) -> Result<usize, ReleaseError> {
    if let Some(position) = releases.iter().position(|release| release.name == name) {
        return Ok(position);
    }
    let near = did_you_mean(name, releases.iter().map(|release| release.name.as_str()));
    Err(ReleaseError::Unknown {
        name: name.to_owned(),
        advice: near.map_or(String::new(), |near| format!("; {near}")),
    })
}

fn detect(
    config: &Config,
    head: &Source,
    base_name: Option<&str>,
) -> Result<Vec<ReleaseInHead>, ReleaseError> {
    let releases = config.releases();
    let folders = folders_in_head(config, head);
    let has_branches = releases.iter().any(|release| release.revision.is_some());
    match &head.repository {
        Some(repository) if folders.is_empty() && has_branches => {
            let revision = head.revision.as_deref().unwrap_or("HEAD");
            let branch = match revision {
                "HEAD" => repository.branch(),
                _ => head.revision.clone(),
            };
            let position = by_branch_name(releases, branch.as_deref())
                .or_else(|| by_branch_name(releases, base_name))
                .or_else(|| nearest_in_history(releases, repository, revision))
                .ok_or(ReleaseError::Unclear)?;
            Ok(vec![whole_head(position)])
        }
        _ => Ok(folders),
    }
}

fn folders_in_head(config: &Config, head: &Source) -> Vec<ReleaseInHead> {
    let mut found = Vec::new();
    for (position, release) in config.releases().iter().enumerate() {
        let Some(written) = &release.folder else {
            continue;
        };
        let folder = paths::normalize(&config.folder.join(written));
        if !head
            .paths
            .iter()
            .any(|path| folder.starts_with(path) || path.starts_with(&folder))
        {
            continue;
        }
        if folder.starts_with(&head.root) && folder != head.root {
            let folder = paths::relative(&folder, &head.root) + "/";
            found.push(ReleaseInHead { position, folder });
        } else {
            found.push(whole_head(position));
        }
    }
    // Where one Release lies inside another, a file belongs to the inner one.
    found.sort_by_key(|release| Reverse(release.folder.len()));
    found
}

fn by_branch_name(releases: &[ReleaseEntry], name: Option<&str>) -> Option<usize> {
    let name = name?.trim_start_matches("origin/");
    releases.iter().position(|release| {
        let revision = release.revision.as_deref();
        revision.is_some_and(|revision| revision.trim_start_matches("origin/") == name)
    })
}

/// A topic branch belongs to the Release that it has the least left to merge with, and among equals
/// to the latest.
fn nearest_in_history(
    releases: &[ReleaseEntry],
    repository: &Repository,
    head: &str,
) -> Option<usize> {
    let mut distances = Vec::new();
    for (position, release) in releases.iter().enumerate() {
        if let Some(revision) = &release.revision
            && let Some(distance) = repository.distance(head, revision)
        {
            distances.push((distance, Reverse(position)));
        }
    }
    let (_, Reverse(position)) = distances.into_iter().min()?;
    Some(position)
}
