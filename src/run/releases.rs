//! The other 3GPP Releases that the config names: which one the head is, and how it stands to the previous one.

use rustc_hash::FxHashMap;

use super::assemble::Assembler;
use super::{Job, Mode, Source};
use crate::compat::{self, Api, Comparison, Effect, Scope, Spec};
use crate::config::{Release, ReleaseState};
use crate::diagnostic::{FileId, Finding, Profile, Rule, Severity, did_you_mean};
use crate::model::Model;
use crate::snapshot::Snapshot;
use crate::source::{Repository, paths};
use crate::versioning::planner;
use crate::versioning::releases::{Constellation, Member, Plan};
use crate::versioning::{Verdict, Version};
use crate::waivers::Identity;

/// Snapshots 0 and 1 are the head and the base.
const FIRST_SNAPSHOT: usize = 2;

#[derive(Default)]
pub(super) struct ReleaseLine<'j> {
    releases: &'j [Release],
    loaded: Vec<(Source, Snapshot)>,
    /// The Releases that the head holds, each with the folder of the head that it lies in.
    own: Vec<(usize, String)>,
}

impl<'j> ReleaseLine<'j> {
    pub fn load(job: &'j Job, head: &Snapshot) -> Result<Self, String> {
        let releases = if job.mode == Mode::Diff {
            &[]
        } else {
            job.config.releases()
        };
        let own = own_releases(job, releases)?;
        let load = |(position, release): (usize, &Release)| {
            let source = match (&release.folder, &release.revision) {
                (Some(folder), _) => job.config.locate(folder).and_then(|folder| {
                    let source = Source::on_disk(
                        &[paths::relative(&folder, &job.working_folder).into()],
                        &job.working_folder,
                    )?;
                    let others = releases
                        .iter()
                        .filter_map(|other| job.config.locate(other.folder.as_ref()?).ok());
                    Ok(Source {
                        skipped: others
                            .filter(|other| *other != folder && other.starts_with(&folder))
                            .collect(),
                        ..source
                    })
                }),
                (_, revision) => job
                    .head
                    .at_revision(revision.as_deref().unwrap_or(""), Repository::commit),
            };
            let source = source.map_err(|cause| {
                format!("the Release `{}` cannot be read: {cause}", release.name)
            })?;
            let snapshot = job.load(
                (FIRST_SNAPSHOT + position) as u32,
                &source,
                &*source.store,
                Some(head),
            );
            Ok((source, snapshot))
        };
        let loaded = releases
            .iter()
            .enumerate()
            .filter(|_| !own.is_empty())
            .map(load)
            .collect::<Result<_, String>>()?;
        Ok(ReleaseLine {
            releases,
            loaded,
            own,
        })
    }

    pub fn models(&self, job: &Job) -> Vec<Model<'_>> {
        self.loaded
            .iter()
            .map(|(source, snapshot)| job.model(source, snapshot))
            .collect()
    }

    pub fn compare<'a>(&self, head: &Model<'a>, models: &[Model<'a>]) -> Standing<'j> {
        let mut standing = Standing {
            releases: self.releases,
            apis: FxHashMap::default(),
            against_previous: Vec::new(),
        };
        for (own, head_folder) in &self.own {
            let scope = Scope {
                head_folder,
                is_single_pair: false,
            };
            for (position, model) in models.iter().enumerate() {
                let comparison =
                    (position + 1 == *own).then(|| compat::compare(model, head, scope));
                let paired = if comparison.is_some() {
                    Vec::new()
                } else {
                    compat::pair(model, head, scope)
                };
                for api in comparison
                    .as_ref()
                    .map_or(&paired, |comparison| &comparison.apis)
                {
                    let Some(spec) = api
                        .head
                        .as_ref()
                        .filter(|spec| spec.scheme() == Profile::ThreeGpp)
                    else {
                        continue;
                    };
                    let known = standing.apis.entry(spec.file).or_insert_with(|| Known {
                        own: *own,
                        elsewhere: vec![None; models.len()],
                        against_previous: None,
                    });
                    let in_head = |other: &Spec| {
                        self.releases[position]
                            .folder
                            .as_ref()
                            .and_then(|_| {
                                head.snapshot.at(&model.snapshot.file(other.file).path).ok()
                            })
                            .map(|file| file.id)
                    };
                    if known.own == *own {
                        known.elsewhere[position] = api
                            .base
                            .as_ref()
                            .and_then(|other| Some((version(other)?, in_head(other))));
                    }
                }
                standing
                    .against_previous
                    .extend(comparison.map(|comparison| (*own, comparison, Vec::new())));
            }
        }
        standing
    }
}

fn version(spec: &Spec) -> Option<Version> {
    spec.parsed_version(Profile::ThreeGpp)
}

fn own_releases(job: &Job, releases: &[Release]) -> Result<Vec<(usize, String)>, String> {
    if let Some(name) = &job.release {
        let near = || {
            did_you_mean(name, releases.iter().map(|release| release.name.as_str()))
                .map_or(String::new(), |near| format!("; {near}"))
        };
        let position = releases
            .iter()
            .position(|release| release.name == *name)
            .ok_or_else(|| format!("the config has no Release `{name}`{}", near()))?;
        return Ok(vec![(position, String::new())]);
    }
    let in_head = |(position, release): (usize, &Release)| {
        let folder = paths::normalize(&job.config.folder.join(release.folder.as_ref()?));
        let key = folder
            .strip_prefix(&job.head.root)
            .ok()
            .filter(|key| !key.as_os_str().is_empty())
            .map(|_| paths::relative(&folder, &job.head.root) + "/");
        job.head
            .paths
            .iter()
            .any(|path| folder.starts_with(path) || path.starts_with(&folder))
            .then(|| (position, key.unwrap_or_default()))
    };
    let mut folders: Vec<(usize, String)> =
        releases.iter().enumerate().filter_map(in_head).collect();
    // Where one Release lies inside another, a file belongs to the inner one.
    folders.sort_by_key(|(_, folder)| std::cmp::Reverse(folder.len()));
    let Some(repository) = job
        .head
        .repository
        .as_ref()
        .filter(|_| folders.is_empty() && !releases.is_empty())
    else {
        return Ok(folders);
    };
    let is_branch = |name: &str, release: &Release| {
        release.revision.as_deref().is_some_and(|revision| {
            revision.trim_start_matches("origin/") == name.trim_start_matches("origin/")
        })
    };
    let named = [repository.branch(), job.base_name.clone()]
        .into_iter()
        .flatten()
        .find_map(|name| {
            releases
                .iter()
                .position(|release| is_branch(&name, release))
        });
    // A topic branch belongs to the Release that it has the least left to merge with.
    let distances = || {
        releases
            .iter()
            .enumerate()
            .filter_map(|(position, release)| {
                Some((
                    repository.distance(release.revision.as_ref()?)?,
                    std::cmp::Reverse(position),
                ))
            })
    };
    let own = named.or_else(|| distances().min().map(|(_, position)| position.0));
    let unknown = || {
        "it is not clear which Release this is; fetch the Release branches, or name it with `--release`".to_owned()
    };
    if releases.iter().all(|release| release.folder.is_some()) {
        Ok(Vec::new())
    } else {
        Ok(vec![(own.ok_or_else(unknown)?, String::new())])
    }
}

/// An API of the head across the Releases.
struct Known {
    own: usize,
    /// Per Release: its version there and, for a Release that is a folder of the head, its file.
    elsewhere: Vec<Option<(Version, Option<FileId>)>>,
    against_previous: Option<Verdict>,
}

pub(super) struct Standing<'j> {
    releases: &'j [Release],
    apis: FxHashMap<FileId, Known>,
    /// Per Release in the head: its comparison with the one before, and the identities of the findings that count.
    against_previous: Vec<(usize, Comparison, Vec<Option<Identity>>)>,
}

/// Only a draft is held to the previous Release, and only while it has the same MAJOR.
fn is_held(api: &Api, release: &Release) -> bool {
    let versions = api
        .base
        .as_ref()
        .and_then(version)
        .zip(api.head.as_ref().and_then(version));
    versions.is_some_and(|(previous, own)| {
        previous.major == own.major && (release.state == ReleaseState::Open || own.is_prerelease())
    })
}

impl Standing<'_> {
    /// Applies the waivers, which settles how each API stands to the previous Release.
    pub fn waive(&mut self, assembler: &mut Assembler) {
        for (own, comparison, identities) in &mut self.against_previous {
            let mut verdicts: Vec<Verdict> = comparison
                .apis
                .iter()
                .map(|api| {
                    if api.is_edited {
                        Verdict::Editorial
                    } else {
                        Verdict::None
                    }
                })
                .collect();
            for change in &comparison.changes {
                let counts = change.is_breaking()
                    && change
                        .apis
                        .iter()
                        .any(|&api| is_held(&comparison.apis[api], &self.releases[*own]));
                let identity = change
                    .finding()
                    .filter(|_| counts)
                    .and_then(|finding| assembler.identify(finding));
                let verdict = if change.is_breaking() && (!counts || identity.is_some()) {
                    Verdict::Breaking
                } else {
                    Verdict::Compatible
                };
                change
                    .apis
                    .iter()
                    .for_each(|&api| verdicts[api] = verdicts[api].max(verdict));
                identities.push(identity);
            }
            for (api, verdict) in comparison
                .apis
                .iter()
                .zip(verdicts)
                .filter(|(api, _)| api.base.is_some() && !api.is_unknown)
            {
                api.head
                    .as_ref()
                    .and_then(|spec| self.apis.get_mut(&spec.file))
                    .filter(|known| known.own == *own)
                    .into_iter()
                    .for_each(|known| known.against_previous = Some(verdict));
            }
        }
    }

    /// `changed` gives an API of the head with how it differs from the base.
    pub fn plan<'c>(
        &self,
        api: &Api,
        verdict: Verdict,
        changed: &dyn Fn(FileId) -> Option<(&'c Api, Verdict)>,
    ) -> Option<Plan> {
        let known = self.apis.get(&api.head.as_ref()?.file)?;
        let head = api.head.as_ref().and_then(version);
        let (base, verdict) = match &api.base {
            Some(base) => (version(base)?, verdict),
            None if known
                .elsewhere
                .iter()
                .enumerate()
                .all(|(at, other)| at == known.own || other.is_none()) =>
            {
                let is_open = self.releases[known.own].state == ReleaseState::Open;
                return Plan::first(&head?, is_open).filter(|_| api.predecessor.is_none());
            }
            // It is carried over from the previous Release, so that is its base.
            None => (
                known.elsewhere[known.own.checked_sub(1)?].clone()?.0,
                known.against_previous?,
            ),
        };
        let member = |(position, other): (usize, &Option<(Version, Option<FileId>)>)| {
            let (before, now, verdict) = match other.clone() {
                _ if position == known.own => {
                    (base.clone(), head.clone().unwrap_or(base.clone()), verdict)
                }
                Some((now, Some(file))) if let Some((api, verdict)) = changed(file) => {
                    (version(api.base.as_ref()?)?, now, verdict)
                }
                other => other.map(|(now, _)| (now.clone(), now, Verdict::None))?,
            };
            let (name, is_open) = (
                self.releases[position].name.clone(),
                self.releases[position].state == ReleaseState::Open,
            );
            Some((
                position,
                Member {
                    release: planner::Release {
                        name,
                        version: before,
                        is_open,
                    },
                    now,
                    verdict,
                },
            ))
        };
        let (positions, members): (Vec<usize>, _) = known
            .elsewhere
            .iter()
            .enumerate()
            .filter_map(member)
            .unzip();
        Some(
            Constellation {
                members,
                own: positions.partition_point(|&position| position < known.own),
                against_previous: known.against_previous,
            }
            .plan(),
        )
    }

    /// Reports what a draft breaks of the previous Release. With a base, the version is judged along with that.
    pub fn report(mut self, assembler: &mut Assembler, has_base: bool) {
        for (own, comparison, identities) in std::mem::take(&mut self.against_previous) {
            let previous = &self.releases[own - 1].name;
            for api in comparison
                .apis
                .iter()
                .filter(|api| !has_base && is_held(api, &self.releases[own]))
            {
                let unchanged = Api {
                    base: api.head.clone(),
                    head: api.head.clone(),
                    ..Api::default()
                };
                let Some((declared, plan)) = api
                    .head
                    .as_ref()
                    .and_then(|spec| spec.version.as_ref())
                    .zip(self.plan(&unchanged, Verdict::None, &|_| None))
                else {
                    continue;
                };
                if self.apis[&declared.span.file].against_previous == Some(Verdict::Breaking) {
                    let message = format!(
                        "the version is {}, but breaking {previous} needs {}",
                        declared.text, plan.accepted[0]
                    );
                    let subject = api.version_subject();
                    let findings = assembler.unwaived(vec![
                        Finding::new(Rule::VersionBumpMissing, declared.span, subject, message)
                            .note(plan.reason),
                    ]);
                    assembler.add(findings);
                }
            }
            for (change, identity) in comparison.changes.into_iter().zip(identities) {
                if let (Effect::Finding(finding), Some(identity)) = (change.effect, identity)
                    && !assembler.has(&finding, Severity::Error)
                {
                    assembler.add([(
                        finding.note(format!("this breaks {previous}, which has the same MAJOR")),
                        identity,
                    )]);
                }
            }
        }
    }
}
