//! The version of an API in each 3GPP Release after a set of change requests, by TS 29.501 clause
//! 4.3.1.2.
//!
//! The Releases are planned oldest first, since each takes numbers that the later ones must avoid.
//! With 1.0.0 in Release 15 and 1.1.0 in Release 16, one break in both gives 2.0.0 and 2.1.0.
//! A Release is known by its position throughout.

#[cfg(test)]
mod tests;

use super::{DraftStyle, Version};

#[derive(Clone, Debug)]
pub struct ApiInRelease {
    /// Of the Release.
    pub name: String,
    pub version: Version,
    pub is_open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum ChangeKind {
    Breaking,
    Feature,
    Correction,
}

/// One change, the same in each of these Releases: the original in the oldest, mirrors in the rest.
#[derive(Clone, Debug)]
pub struct ChangeRequest {
    pub kind: ChangeKind,
    pub releases: Vec<usize>,
}

impl ChangeRequest {
    pub fn only_in(release: usize, kind: ChangeKind) -> Self {
        ChangeRequest {
            kind,
            releases: vec![release],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Planned {
    pub version: Version,
    pub reason: String,
}

fn because(version: Version, reason: impl Into<String>) -> Planned {
    Planned {
        version,
        reason: reason.into(),
    }
}

/// `releases` are oldest first. Those in `freezes` are frozen after the changes.
pub fn plan(
    releases: &[ApiInRelease],
    requests: &[ChangeRequest],
    freezes: &[usize],
    style: DraftStyle,
) -> Vec<Planned> {
    let mut planner = Planner {
        releases,
        requests,
        style,
        planned: Vec::new(),
    };
    for release in 0..releases.len() {
        let planned = planner.next(release);
        planner.planned.push(planned);
    }
    let drafts: Vec<Version> = planner
        .planned
        .iter()
        .map(|plan| plan.version.clone())
        .collect();
    for &release in freezes {
        if drafts[release].is_prerelease() {
            planner.planned[release] = planner.freeze(release, &drafts);
        }
    }
    planner.planned
}

struct Planner<'p> {
    releases: &'p [ApiInRelease],
    requests: &'p [ChangeRequest],
    style: DraftStyle,
    /// For the Releases so far.
    planned: Vec<Planned>,
}

impl Planner<'_> {
    fn next(&self, release: usize) -> Planned {
        let old = self.old(release);
        let requests = self.requests_in(release);
        if requests.is_empty() {
            return because(old.clone(), "no change, so the version stays (4.3.1.2)");
        }
        let is_twin =
            |&other: &usize| self.old(other) == old && self.requests_in(other) == requests;
        if let Some(twin) = (0..release).find(is_twin) {
            let name = &self.releases[twin].name;
            return because(
                self.planned[twin].version.clone(),
                format!(
                    "the same API with the same changes as in {name} (4.3.1.2, MAJOR c, note 10)"
                ),
            );
        }
        self.new_major(release)
            .or_else(|| self.first_own_minor(release))
            .unwrap_or_else(|| self.further_change(release))
    }

    /// `None` when the Release keeps its MAJOR.
    fn new_major(&self, release: usize) -> Option<Planned> {
        let old = self.old(release);
        let breaks = self.breaks_in(release);
        if breaks.is_empty() {
            return None;
        }
        let shares_major = |other: usize| self.old(other).major == old.major;
        let breaks_alike = |other: usize| shares_major(other) && self.breaks_in(other) == breaks;
        if let Some(lowest) = (0..release).find(|&other| breaks_alike(other))
            && self.has_new_major(lowest)
        {
            let major = self.planned[lowest].version.major;
            let name = &self.releases[lowest].name;
            return Some(because(
                self.start(release, major, (release - lowest) as u64),
                format!(
                    "shares the new MAJOR of {name}, with a MINOR of its own (4.3.1.2, MAJOR b, note 4)"
                ),
            ));
        }

        let shares_a_break = |other| self.breaks_in(other).iter().any(|one| breaks.contains(one));
        let follows_new_major =
            (0..release).any(|other| self.has_new_major(other) && shares_a_break(other));
        let breaks_earlier = (0..release).any(|other| shares_major(other) && !breaks_alike(other));
        let reason = if follows_new_major {
            "its MAJOR or its breaking changes differ from an earlier Release's, so it takes the \
             next MAJOR (4.3.1.2, several Releases a and b)"
        } else if !self.releases[release].is_open {
            "a breaking change after the freeze takes the first unassigned MAJOR (4.3.1.2, MAJOR a)"
        } else if breaks_earlier || !old.is_prerelease() {
            "the first change that breaks the previous Release takes the first unassigned MAJOR \
             (4.3.1.2, MAJOR b)"
        } else {
            return None;
        };
        let highest = self
            .assigned()
            .map(|version| version.major)
            .max()
            .unwrap_or(0);
        Some(because(self.start(release, highest + 1, 0), reason))
    }

    /// `None` when the Release has a MINOR of its own already, or gets none.
    fn first_own_minor(&self, release: usize) -> Option<Planned> {
        let old = self.old(release);
        let is_open = self.releases[release].is_open;
        let sharers: Vec<usize> = (0..release)
            .filter(|&other| same_minor(self.old(other), old))
            .collect();
        let needs_minor = if is_open {
            !sharers.is_empty() || !old.is_prerelease()
        } else {
            !sharers.is_empty() && self.originals_in(release).next().is_some()
        };
        if !needs_minor {
            return None;
        }
        let minor = self.minor_after(old, &sharers);
        if !is_open && self.later_minors(release).any(|taken| taken <= minor) {
            return None;
        }
        Some(because(
            self.start(release, old.major, minor),
            "the first change of its own gives the Release a MINOR, with one reserved for each \
             Release between (4.3.1.2, MINOR a, notes 5 and 8)",
        ))
    }

    /// One MINOR is reserved for each earlier Release that shares `old`. Those may move to a new
    /// MINOR in this same step, and the reservations then count from there.
    fn minor_after(&self, old: &Version, sharers: &[usize]) -> u64 {
        let minors_now: Vec<u64> = sharers
            .iter()
            .map(|&other| &self.planned[other].version)
            .filter(|version| version.major == old.major)
            .map(|version| version.minor)
            .collect();
        let latest = minors_now.iter().copied().max().unwrap_or(old.minor);
        let at_latest = minors_now.iter().filter(|&&minor| minor == latest).count();
        (old.minor + sharers.len().max(1) as u64).max(latest + at_latest as u64)
    }

    fn further_change(&self, release: usize) -> Planned {
        let old = self.old(release);
        let has_feature = self
            .originals_in(release)
            .any(|request| request.kind == ChangeKind::Feature);
        let reason = if self.releases[release].is_open {
            "a further change before the freeze raises only the draft number (4.3.1.2, 4th field \
             b, notes 1, 6 and 9)"
        } else if !has_feature {
            "a correction or a mirrored change in a frozen Release (4.3.1.2, PATCH a, note 7)"
        } else if self.later_minors(release).next().is_some() {
            "a feature in a frozen Release after a higher MINOR was assigned (4.3.1.2, PATCH b, \
             note 11)"
        } else {
            return because(
                self.start(release, old.major, old.minor + 1),
                "a feature in a frozen Release, and no higher MINOR is assigned (4.3.1.2, MINOR b)",
            );
        };
        because(self.step(release), reason)
    }

    fn freeze(&self, release: usize, drafts: &[Version]) -> Planned {
        let draft = &drafts[release];
        // Two drafts that differ must not meet in one version.
        let is_taken = |version: &Version| {
            let mut others = self.planned.iter().zip(drafts);
            others.any(|(other, its_draft)| other.version == *version && its_draft != draft)
        };
        let mut version = draft.released();
        while is_taken(&version) {
            version = version.next();
        }
        let reason = "the freeze removes the draft field (4.3.1.2, 4th field)";
        if draft == self.old(release) {
            return because(version, reason);
        }
        because(
            version,
            format!("{}; then {reason}", self.planned[release].reason),
        )
    }

    fn old(&self, release: usize) -> &Version {
        &self.releases[release].version
    }

    fn has_new_major(&self, release: usize) -> bool {
        self.planned[release].version.major != self.old(release).major
    }

    /// The positions of the requests that a Release gets.
    fn requests_in(&self, release: usize) -> Vec<usize> {
        let positions = 0..self.requests.len();
        positions
            .filter(|&request| self.requests[request].releases.contains(&release))
            .collect()
    }

    fn breaks_in(&self, release: usize) -> Vec<usize> {
        let mut requests = self.requests_in(release);
        requests.retain(|&request| self.requests[request].kind == ChangeKind::Breaking);
        requests
    }

    /// Its requests that do not mirror one in an earlier Release.
    fn originals_in(&self, release: usize) -> impl Iterator<Item = &ChangeRequest> {
        self.requests
            .iter()
            .filter(move |request| request.releases.iter().min() == Some(&release))
    }

    /// The higher MINORs that later Releases have under its MAJOR.
    fn later_minors(&self, release: usize) -> impl Iterator<Item = u64> {
        let old = self.old(release);
        let later = self.releases[release + 1..]
            .iter()
            .map(|later| &later.version);
        later
            .filter(|version| version.major == old.major && version.minor > old.minor)
            .map(|version| version.minor)
    }

    /// The versions before the changes, and those assigned so far.
    fn assigned(&self) -> impl Iterator<Item = &Version> {
        let before = self.releases.iter().map(|release| &release.version);
        before.chain(self.planned.iter().map(|planned| &planned.version))
    }

    /// The first version of a new MAJOR or MINOR.
    fn start(&self, release: usize, major: u64, minor: u64) -> Version {
        let mut version = Version::new(major, minor, 0);
        while self.assigned().any(|taken| same_minor(taken, &version)) {
            version.minor += 1;
        }
        if self.releases[release].is_open {
            version.draft(1, self.style)
        } else {
            version
        }
    }

    /// The next PATCH or draft number that no Release has.
    fn step(&self, release: usize) -> Version {
        let mut version = self.old(release).next();
        while self.assigned().any(|taken| *taken == version) {
            version = version.next();
        }
        version
    }
}

fn same_minor(a: &Version, b: &Version) -> bool {
    a.major == b.major && a.minor == b.minor
}
