//! What the planner allows for one API once its versions in the other Releases are known.

use super::planner::{self, Change, ChangeKind, Release};
use super::{Verdict, Version};

/// An API in the Releases that have it, oldest first. In its own Release it has the version of the base.
pub struct Constellation {
    pub releases: Vec<Release>,
    pub own: usize,
    /// How the head differs from the previous Release, if that has the API.
    pub against_previous: Option<Verdict>,
}

pub struct Plan {
    /// The first is the required version.
    pub accepted: Vec<Version>,
    pub reason: String,
}

impl Constellation {
    /// `verdict` is how the head differs from the base.
    pub fn plan(&self, verdict: Verdict) -> Plan {
        let (own, previous) = (&self.releases[self.own], self.own.checked_sub(1).map(|at| &self.releases[at].version));
        let is_draft = own.is_open || own.version.is_prerelease();
        let breaks_previous = self.against_previous == Some(Verdict::Breaking)
            && previous.is_some_and(|previous| previous.major == own.version.major);
        // Whether a compatible change is a feature or a correction cannot be seen from the files.
        let kinds: &[Option<ChangeKind>] = match verdict {
            _ if is_draft && breaks_previous => &[Some(ChangeKind::Breaking)],
            Verdict::Breaking if !is_draft || previous.is_none() && !own.version.is_prerelease() => {
                &[Some(ChangeKind::Breaking)]
            }
            Verdict::Breaking | Verdict::Compatible => &[Some(ChangeKind::Correction), Some(ChangeKind::Feature)],
            Verdict::Editorial => &[None, Some(ChangeKind::Correction)],
            _ => &[None],
        };
        let mut releases = self.releases.clone();
        releases[self.own].is_open = is_draft;
        let freezes = Vec::from_iter((is_draft && !own.is_open).then_some(self.own));
        let style = releases
            .iter()
            .find(|release| release.version.is_prerelease())
            .map_or(own.version.style, |release| release.version.style);
        let run = |kind: &Option<ChangeKind>| {
            let changes = Vec::from_iter(kind.map(|kind| Change { kind, releases: vec![self.own] }));
            planner::plan(&releases, &changes, &freezes, style).swap_remove(self.own)
        };
        let mut planned: Vec<_> = kinds.iter().map(run).collect();
        let mut accepted: Vec<Version> = planned.iter().map(|planned| planned.version.clone()).collect();
        // The previous Release may have had this same change a moment earlier.
        match (previous.filter(|previous| **previous > own.version), self.against_previous) {
            (Some(previous), Some(Verdict::None | Verdict::Editorial)) => accepted.insert(0, previous.clone()),
            (Some(previous), Some(Verdict::Compatible)) if previous.major > own.version.major => {
                let sharing = self.releases[..self.own]
                    .iter()
                    .filter(|release| release.version.core() == previous.core())
                    .count();
                let next = Version::new(previous.major, previous.minor + sharing as u64, 0);
                accepted.insert(0, if own.is_open { next.draft(1, style) } else { next });
            }
            _ => return Plan { accepted, reason: planned.swap_remove(0).reason },
        }
        Plan { accepted, reason: "the previous Release has the same change (4.3.1.2, notes 4 and 10)".to_owned() }
    }
}
