//! How the APIs of the head stand to the other 3GPP Releases: the versions that they have there, and
//! what a draft breaks of the Release before it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::planner::ApiInRelease;
use super::plans::{History, Member, Plan};
use super::verdict::ChangedApis;
use super::{Verdict, Version, assess, has_document_version};
use crate::compat::{self, Api, Change, Comparison, Scope, Spec};
use crate::diagnostic::{FileId, Finding, Profile, Rule, Severity};
use crate::model::{Model, Models};

#[derive(Clone)]
pub struct Release {
    pub name: String,
    pub is_open: bool,
    /// Otherwise it is a git revision.
    pub is_folder: bool,
}

/// A Release that the head is, or holds in one of its folders.
pub struct ReleaseInHead {
    /// In the list of Releases.
    pub position: usize,
    /// Empty, or a path from the head's root that ends in a slash.
    pub folder: String,
}

pub struct Standing {
    /// Oldest first.
    releases: Vec<Release>,
    /// By their file in the head.
    apis: FxHashMap<FileId, ApiAcrossReleases>,
    steps: Vec<ReleaseStep>,
}

struct ApiAcrossReleases {
    /// The position of the Release that the head's file belongs to.
    own: usize,
    /// One for each Release; `None` where it lacks the API.
    counterparts: Vec<Option<Counterpart>>,
    against_previous: Option<Verdict>,
}

#[derive(Clone)]
struct Counterpart {
    version: Version,
    /// Present if that Release is a folder of the head, where it may have changed too.
    file_in_head: Option<FileId>,
}

/// A Release of the head, compared with the one before it.
struct ReleaseStep {
    own: usize,
    comparison: Comparison,
    /// Per API: whether it must not break the previous Release.
    is_held: Vec<bool>,
}

fn is_held_break(change: &Change, is_held: &[bool]) -> bool {
    change.is_breaking() && change.apis.iter().any(|&api| is_held[api])
}

/// Only a draft is held to the previous Release, and only while it has the same MAJOR.
fn is_held(api: &Api, release: &Release, head: &Model) -> bool {
    if api
        .head
        .as_ref()
        .is_some_and(|spec| has_document_version(head, spec.file))
    {
        return false;
    }
    match (version(&api.base), version(&api.head)) {
        (Some(previous), Some(own)) => {
            previous.major == own.major && (release.is_open || own.is_prerelease())
        }
        _ => false,
    }
}

fn version(spec: &Option<Spec>) -> Option<Version> {
    spec.as_ref()?.parsed_version(Profile::ThreeGpp)
}

impl Standing {
    /// `releases` are those of `models.releases`.
    pub fn new(models: &Models, releases: &[Release], in_head: &[ReleaseInHead]) -> Self {
        let mut standing = Standing {
            releases: releases.to_vec(),
            apis: FxHashMap::default(),
            steps: Vec::new(),
        };
        for own in in_head {
            let scope = Scope {
                head_folder: &own.folder,
                is_single_pair: false,
            };
            for (position, other) in models.releases.iter().enumerate() {
                if position + 1 != own.position {
                    let apis = compat::pair(other, &models.head, scope);
                    standing.note_counterparts(&apis, own.position, position, models);
                    continue;
                }
                let comparison = compat::compare(other, &models.head, scope);
                standing.note_counterparts(&comparison.apis, own.position, position, models);
                let release = &releases[own.position];
                let is_held = comparison
                    .apis
                    .iter()
                    .map(|api| is_held(api, release, &models.head))
                    .collect();
                standing.steps.push(ReleaseStep {
                    own: own.position,
                    comparison,
                    is_held,
                });
            }
        }
        standing
    }

    /// `apis` pair the Release at `other` with the head's Release at `own`.
    fn note_counterparts(&mut self, apis: &[Api], own: usize, other: usize, models: &Models) {
        for api in apis {
            let Some(spec) = api
                .head
                .as_ref()
                .filter(|spec| spec.scheme() == Profile::ThreeGpp)
            else {
                continue;
            };
            let known = self
                .apis
                .entry(spec.file)
                .or_insert_with(|| ApiAcrossReleases {
                    own,
                    counterparts: vec![None; self.releases.len()],
                    against_previous: None,
                });
            if known.own == own {
                known.counterparts[other] = counterpart(
                    api,
                    &self.releases[other],
                    &models.releases[other],
                    &models.head,
                );
            }
        }
    }

    /// The breaks of a previous Release that are findings, for the waivers to look at.
    pub fn held_breaks(&mut self) -> impl Iterator<Item = &mut Change> {
        self.steps.iter_mut().flat_map(|step| {
            let changes = step.comparison.changes.iter_mut();
            changes.filter(|change| is_held_break(change, &step.is_held))
        })
    }

    /// Notes how each API differs from the previous Release, once the waivers have been applied.
    pub(super) fn settle_verdicts(&mut self) {
        for step in &self.steps {
            for changed in ChangedApis::of(&step.comparison).all {
                if changed.verdict <= Verdict::Breaking
                    && let Some(spec) = &changed.api.head
                    && let Some(known) = self.apis.get_mut(&spec.file)
                    && known.own == step.own
                {
                    known.against_previous = Some(changed.verdict);
                }
            }
        }
    }

    /// The versions that the Releases allow for an API that differs from the base by `verdict`.
    /// `others` tells how the Releases in other folders of the head changed along with it.
    pub(super) fn plan(&self, api: &Api, verdict: Verdict, others: &ChangedApis) -> Option<Plan> {
        let known = self.apis.get(&api.head.as_ref()?.file)?;
        let now = version(&api.head);
        let (before, verdict) = if api.base.is_some() {
            (version(&api.base)?, verdict)
        } else if known.is_in_another_release() {
            // It is carried over from the previous Release, so that is its base.
            let previous = known.counterparts[known.own.checked_sub(1)?].as_ref()?;
            (previous.version.clone(), known.against_previous?)
        } else if api.predecessor.is_none() {
            return Plan::first(&now?, self.releases[known.own].is_open);
        } else {
            return None;
        };

        let mut history = History {
            members: Vec::new(),
            own: 0,
            against_previous: known.against_previous,
        };
        for (position, release) in self.releases.iter().enumerate() {
            if position == known.own {
                history.own = history.members.len();
                let now = now.clone().unwrap_or(before.clone());
                history
                    .members
                    .push(member(release, before.clone(), now, verdict));
            } else if let Some(counterpart) = &known.counterparts[position] {
                history
                    .members
                    .extend(counterpart.as_member(release, others));
            }
        }
        Some(history.plan())
    }

    /// For a run without a base. With one, the version is judged along with the change from it.
    pub(super) fn drafts_that_need_a_major(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for step in &self.steps {
            for (api, is_held) in step.comparison.apis.iter().zip(&step.is_held) {
                if *is_held {
                    findings.extend(self.major_missing(api, &self.releases[step.own - 1]));
                }
            }
        }
        findings
    }

    fn major_missing(&self, api: &Api, previous: &Release) -> Option<Finding> {
        let spec = api.head.as_ref()?;
        let declared = spec.version.as_ref()?;
        if self.apis.get(&spec.file)?.against_previous != Some(Verdict::Breaking) {
            return None;
        }
        let unchanged = Api {
            base: api.head.clone(),
            head: api.head.clone(),
            ..Api::default()
        };
        let plan = self.plan(&unchanged, Verdict::None, &ChangedApis::default())?;
        let message = format!(
            "the version is {}, but breaking {} needs {}",
            declared.text,
            previous.name,
            plan.required()
        );
        let finding = assess::objection_to_version(api, Rule::VersionBumpMissing, message)?;
        Some(finding.note(plan.reason))
    }

    /// What drafts break of the previous Release, unless it is an error among the `told` already.
    pub(super) fn breaks_of_previous_releases(
        &self,
        models: &Models,
        told: &[Finding],
    ) -> Vec<Finding> {
        let identity = |finding: &Finding| {
            (
                finding.rule,
                finding.subject.clone(),
                &models.file(finding.span.file).path,
            )
        };
        let errors = told
            .iter()
            .filter(|finding| finding.ceiling == Severity::Error);
        let mut told: FxHashSet<_> = errors.map(identity).collect();
        let mut findings = Vec::new();
        for step in &self.steps {
            let previous = &self.releases[step.own - 1].name;
            for change in &step.comparison.changes {
                if is_held_break(change, &step.is_held)
                    && let Some(finding) = change.finding()
                    && told.insert(identity(finding))
                {
                    let note = format!("this breaks {previous}, which has the same MAJOR");
                    let mut finding = finding.clone().note(note);
                    let heads = change
                        .apis
                        .iter()
                        .filter_map(|&api| step.comparison.apis[api].head.as_ref());
                    finding.apis = heads.map(|spec| spec.file).collect();
                    findings.push(finding);
                }
            }
        }
        findings
    }
}

fn counterpart(api: &Api, release: &Release, model: &Model, head: &Model) -> Option<Counterpart> {
    let path = &model.snapshot.file(api.base.as_ref()?.file).path;
    let file_in_head = match head.snapshot.at(path) {
        Ok(file) if release.is_folder => Some(file.id),
        _ => None,
    };
    Some(Counterpart {
        version: version(&api.base)?,
        file_in_head,
    })
}

fn member(release: &Release, before: Version, now: Version, verdict: Verdict) -> Member {
    let before = ApiInRelease {
        name: release.name.clone(),
        version: before,
        is_open: release.is_open,
    };
    Member {
        before,
        now,
        verdict,
    }
}

impl ApiAcrossReleases {
    fn is_in_another_release(&self) -> bool {
        let mut counterparts = self.counterparts.iter().enumerate();
        counterparts.any(|(position, found)| position != self.own && found.is_some())
    }
}

impl Counterpart {
    /// Another branch is only seen as it is now, so it counts as unchanged.
    fn as_member(&self, release: &Release, others: &ChangedApis) -> Option<Member> {
        let now = self.version.clone();
        match self.file_in_head.and_then(|file| others.in_file(file)) {
            Some(changed) => Some(member(
                release,
                version(&changed.api.base)?,
                now,
                changed.verdict,
            )),
            None => Some(member(release, now.clone(), now, Verdict::None)),
        }
    }
}
