//! What the planner allows for one API once its versions in the other Releases are known.

use super::planner::{self, Change, ChangeKind, Planned, Release};
use super::{Verdict, Version, bump};
use crate::diagnostic::Profile;

/// An API in one Release.
pub struct Member {
    /// With the version before the change.
    pub release: Release,
    /// The version after it, and how the API changed. Another branch is only seen as it is now, so it has not.
    pub now: Version,
    pub verdict: Verdict,
}

/// An API in the Releases that have it, oldest first.
pub struct Constellation {
    pub members: Vec<Member>,
    pub own: usize,
    /// How the head differs from the previous Release, if that has the API.
    pub against_previous: Option<Verdict>,
}

pub struct Plan {
    /// The first is the required version.
    pub accepted: Vec<Version>,
    pub reason: String,
}

impl Plan {
    /// For an API that no other Release has.
    pub fn first(head: &Version, is_open: bool) -> Option<Self> {
        let draft = bump::first(Profile::ThreeGpp, head, None)?;
        let reason = "a new API starts at 1.0.0, as a draft until the freeze (4.3.1.2)".to_owned();
        Some(Plan {
            accepted: vec![if is_open { draft } else { draft.released() }],
            reason,
        })
    }
}

impl Constellation {
    /// The files do not tell a feature from a correction, nor a mirrored change from a separate one.
    /// So every reading is planned, and any of their results is accepted.
    pub fn plan(&self) -> Plan {
        let (own, previous) = (
            &self.members[self.own],
            self.own.checked_sub(1).map(|at| &self.members[at]),
        );
        let (base, is_draft) = (
            &own.release.version,
            own.release.is_open || own.release.version.is_prerelease(),
        );
        let breaks_previous = self.against_previous == Some(Verdict::Breaking)
            && previous.is_some_and(|previous| previous.now.major == base.major);
        let is_previous_broken =
            previous.is_some_and(|previous| previous.verdict == Verdict::Breaking);
        let kinds: &[Option<ChangeKind>] = match own.verdict {
            _ if is_draft && breaks_previous => &[Some(ChangeKind::Breaking)],
            Verdict::Breaking
                if !is_draft
                    || is_previous_broken
                    || previous.is_none() && !base.is_prerelease() =>
            {
                &[Some(ChangeKind::Breaking)]
            }
            Verdict::Breaking | Verdict::Compatible => {
                &[Some(ChangeKind::Correction), Some(ChangeKind::Feature)]
            }
            Verdict::Editorial => &[None, Some(ChangeKind::Correction)],
            _ => &[None],
        };
        let mut planned: Vec<Planned> = kinds
            .iter()
            .flat_map(|kind| self.readings(*kind))
            .map(|changes| self.run(&changes, self.members.len()))
            .collect();
        // A later Release may have had this same change a moment earlier, and so may the previous one.
        let alone = kinds.iter().flatten().map(|&kind| {
            self.run(
                &[Change {
                    kind,
                    releases: vec![self.own],
                }],
                self.own + 1,
            )
        });
        planned.extend(alone.filter(|alone| {
            self.members[self.own + 1..]
                .iter()
                .any(|later| later.now == alone.version)
        }));
        let mirrored = |version| Planned {
            version,
            reason: "the previous Release has the same change (4.3.1.2, notes 4 and 10)".to_owned(),
        };
        match (
            previous.filter(|previous| previous.now > *base),
            self.against_previous,
        ) {
            (Some(previous), Some(Verdict::None | Verdict::Editorial)) => {
                planned.insert(0, mirrored(previous.now.clone()))
            }
            (Some(previous), Some(Verdict::Compatible))
                if previous.now.major > base.major && !is_previous_broken =>
            {
                let sharing = self.members[..self.own]
                    .iter()
                    .filter(|member| member.now.core() == previous.now.core())
                    .count();
                let next = Version::new(previous.now.major, previous.now.minor + sharing as u64, 0);
                planned.insert(
                    0,
                    mirrored(if own.release.is_open {
                        next.draft(1, base.style)
                    } else {
                        next
                    }),
                );
            }
            // Two APIs that differ cannot have one version.
            (Some(previous), Some(_))
                if planned.iter().any(|plan| plan.version != previous.now) =>
            {
                planned.retain(|plan| plan.version != previous.now)
            }
            _ => {}
        }
        Plan {
            reason: planned[0].reason.clone(),
            accepted: planned.into_iter().map(|plan| plan.version).collect(),
        }
    }

    /// The lists of changes that could lie behind what is seen.
    fn readings(&self, kind: Option<ChangeKind>) -> Vec<Vec<Change>> {
        let Some(kind) = kind else {
            return vec![Vec::new()];
        };
        let with = |verdict| {
            (0..self.members.len())
                .filter(|&at| at != self.own && self.members[at].verdict == verdict)
                .collect::<Vec<_>>()
        };
        let (mut alike, others) = match kind {
            ChangeKind::Breaking => (
                with(Verdict::Breaking),
                Change {
                    kind: ChangeKind::Correction,
                    releases: with(Verdict::Compatible),
                },
            ),
            _ => (
                with(Verdict::Compatible),
                Change {
                    kind: ChangeKind::Breaking,
                    releases: with(Verdict::Breaking),
                },
            ),
        };
        alike.push(self.own);
        let only = |kind, at| Change {
            kind,
            releases: vec![at],
        };
        let shared = vec![
            Change {
                kind,
                releases: alike.clone(),
            },
            others.clone(),
        ];
        if alike.len() == 1 {
            return vec![shared];
        }
        let with_more = [ChangeKind::Feature, kind]
            .map(|extra| [shared.clone(), vec![only(extra, self.own)]].concat());
        let separate = alike
            .into_iter()
            .map(|at| only(kind, at))
            .chain([others])
            .collect();
        [vec![shared], with_more.into(), vec![separate]].concat()
    }

    /// Plans for the first `count` Releases.
    fn run(&self, changes: &[Change], count: usize) -> Planned {
        let mut releases: Vec<Release> = self.members[..count]
            .iter()
            .map(|member| member.release.clone())
            .collect();
        let freezes = Vec::from_iter(
            (!releases[self.own].is_open && releases[self.own].version.is_prerelease())
                .then_some(self.own),
        );
        releases[self.own].is_open |= !freezes.is_empty();
        let style = self
            .members
            .iter()
            .find(|member| member.now.is_prerelease())
            .map(|member| member.now.style)
            .unwrap_or_default();
        planner::plan(&releases, changes, &freezes, style).swap_remove(self.own)
    }
}
