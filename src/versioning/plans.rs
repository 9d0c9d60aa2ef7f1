//! What the planner allows for one API once its versions in the other Releases are known.
//!
//! The planner wants change requests, but the files show only their effects: they do not tell a
//! feature from a correction, nor a mirrored change from a separate one. So every *reading* (a list
//! of change requests that could lie behind the files) is planned, and any result is accepted.
//! An addition to a frozen 1.2.0, for one, may be 1.2.1 or 1.3.0.

use super::planner::{self, ApiInRelease, ChangeKind, ChangeRequest, Planned};
use super::{Verdict, Version, bump};
use crate::diagnostic::Profile;

/// An API in one Release.
pub(super) struct Member {
    pub before: ApiInRelease,
    pub now: Version,
    /// How the API changed in between.
    pub verdict: Verdict,
}

/// An API in the Releases that have it.
pub(super) struct History {
    /// Oldest first.
    pub members: Vec<Member>,
    /// The position of the one that is being judged.
    pub own: usize,
    /// How the head differs from the previous Release, if that has the API.
    pub against_previous: Option<Verdict>,
}

pub(super) struct Plan {
    /// Never empty.
    pub accepted: Vec<Version>,
    /// Why the first of them.
    pub reason: String,
}

impl Plan {
    /// For an API that no other Release has.
    pub fn first(head: &Version, is_open: bool) -> Option<Self> {
        let draft = bump::first(Profile::ThreeGpp, head, None)?;
        Some(Plan {
            accepted: vec![if is_open { draft } else { draft.released() }],
            reason: "a new API starts at 1.0.0, as a draft until the freeze (4.3.1.2)".to_owned(),
        })
    }

    pub fn required(&self) -> &Version {
        &self.accepted[0]
    }
}

impl History {
    pub fn plan(&self) -> Plan {
        let kinds = self.possible_kinds();
        let mut planned = Vec::new();
        for &kind in kinds {
            for reading in self.readings(kind) {
                planned.push(self.run(&reading, self.members.len()));
            }
        }
        // A later Release may have had this same change a moment earlier.
        let later = &self.members[self.own + 1..];
        for &kind in kinds.iter().flatten() {
            let alone = self.run(&[ChangeRequest::only_in(self.own, kind)], self.own + 1);
            if later.iter().any(|member| member.now == alone.version) {
                planned.push(alone);
            }
        }
        self.follow_previous(&mut planned);
        Plan {
            reason: planned[0].reason.clone(),
            accepted: planned.into_iter().map(|plan| plan.version).collect(),
        }
    }

    fn previous(&self) -> Option<&Member> {
        self.members[..self.own].last()
    }

    /// What the change in the own Release may have been; `None` is one that needs no new version.
    fn possible_kinds(&self) -> &'static [Option<ChangeKind>] {
        if self.needs_new_major() {
            return &[Some(ChangeKind::Breaking)];
        }
        match self.members[self.own].verdict {
            Verdict::Breaking | Verdict::Compatible => {
                &[Some(ChangeKind::Correction), Some(ChangeKind::Feature)]
            }
            Verdict::Editorial => &[None, Some(ChangeKind::Correction)],
            _ => &[None],
        }
    }

    /// A draft may break the draft before it, but not the previous Release.
    fn needs_new_major(&self) -> bool {
        let own = &self.members[self.own];
        let base = &own.before.version;
        let breaks_base = own.verdict == Verdict::Breaking;
        if !own.before.is_open && !base.is_prerelease() {
            return breaks_base;
        }
        let Some(previous) = self.previous() else {
            return breaks_base && !base.is_prerelease();
        };
        let breaks_previous =
            self.against_previous == Some(Verdict::Breaking) && previous.now.major == base.major;
        breaks_previous || breaks_base && previous.verdict == Verdict::Breaking
    }

    /// The previous Release may have had this same change a moment earlier, and moved ahead.
    fn follow_previous(&self, planned: &mut Vec<Planned>) {
        let own = &self.members[self.own].before;
        let (Some(previous), Some(difference)) = (self.previous(), self.against_previous) else {
            return;
        };
        if previous.now <= own.version {
            return;
        }
        let mirrored = |version| Planned {
            version,
            reason: "the previous Release has the same change (4.3.1.2, notes 4 and 10)".to_owned(),
        };
        let took_major_earlier =
            previous.now.major > own.version.major && previous.verdict != Verdict::Breaking;
        match difference {
            Verdict::None | Verdict::Editorial => planned.insert(0, mirrored(previous.now.clone())),
            Verdict::Compatible if took_major_earlier => {
                // Each earlier Release that shares the previous one's version reserves a MINOR.
                let earlier = self.members[..self.own].iter();
                let sharing = earlier
                    .filter(|member| member.now.core() == previous.now.core())
                    .count();
                let next = Version::new(previous.now.major, previous.now.minor + sharing as u64, 0);
                let next = if own.is_open {
                    next.draft(1, own.version.style)
                } else {
                    next
                };
                planned.insert(0, mirrored(next));
            }
            // Two APIs that differ cannot have one version.
            _ if planned.iter().any(|plan| plan.version != previous.now) => {
                planned.retain(|plan| plan.version != previous.now);
            }
            _ => {}
        }
    }

    fn readings(&self, kind: Option<ChangeKind>) -> Vec<Vec<ChangeRequest>> {
        let Some(kind) = kind else {
            return vec![Vec::new()];
        };
        let (alike_verdict, other_verdict, other_kind) = match kind {
            ChangeKind::Breaking => (
                Verdict::Breaking,
                Verdict::Compatible,
                ChangeKind::Correction,
            ),
            _ => (Verdict::Compatible, Verdict::Breaking, ChangeKind::Breaking),
        };
        let mut alike = self.others_with(alike_verdict);
        alike.push(self.own);
        let unrelated = ChangeRequest {
            kind: other_kind,
            releases: self.others_with(other_verdict),
        };

        // One request, mirrored in every Release that changed alike.
        let mirrored = vec![
            ChangeRequest {
                kind,
                releases: alike.clone(),
            },
            unrelated.clone(),
        ];
        let mut readings = vec![mirrored.clone()];
        if alike.len() > 1 {
            // The same, and a further one in the own Release.
            for extra in [ChangeKind::Feature, kind] {
                readings.push(
                    [
                        mirrored.clone(),
                        vec![ChangeRequest::only_in(self.own, extra)],
                    ]
                    .concat(),
                );
            }
            // A request of its own in each.
            let separate = alike
                .into_iter()
                .map(|position| ChangeRequest::only_in(position, kind));
            readings.push(separate.chain([unrelated]).collect());
        }
        readings
    }

    fn others_with(&self, verdict: Verdict) -> Vec<usize> {
        let others = (0..self.members.len()).filter(|&position| position != self.own);
        others
            .filter(|&position| self.members[position].verdict == verdict)
            .collect()
    }

    /// The own Release's version when the first `count` Releases are planned.
    fn run(&self, changes: &[ChangeRequest], count: usize) -> Planned {
        let mut releases: Vec<ApiInRelease> = self.members[..count]
            .iter()
            .map(|member| member.before.clone())
            .collect();
        // A draft in a frozen Release means that this very change freezes it.
        let own = &mut releases[self.own];
        let mut freezes = Vec::new();
        if !own.is_open && own.version.is_prerelease() {
            own.is_open = true;
            freezes.push(self.own);
        }
        let draft = self
            .members
            .iter()
            .find(|member| member.now.is_prerelease());
        let style = draft.map(|member| member.now.style).unwrap_or_default();
        planner::plan(&releases, changes, &freezes, style).swap_remove(self.own)
    }
}
