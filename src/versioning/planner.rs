//! The version of an API in each 3GPP Release after a set of changes, by TS 29.501 clause 4.3.1.2.

use super::{DraftStyle, Version};

#[derive(Clone, Debug)]
pub struct Release {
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

/// One change, the same in each of the Releases at these positions.
#[derive(Clone, Debug)]
pub struct Change {
    pub kind: ChangeKind,
    pub releases: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Planned {
    pub version: Version,
    pub reason: String,
}

struct Planner<'p> {
    releases: &'p [Release],
    changes: &'p [Change],
    style: DraftStyle,
    planned: Vec<Planned>,
}

/// `releases` are oldest first. Those at the positions in `freezes` are frozen after the changes.
pub fn plan(
    releases: &[Release],
    changes: &[Change],
    freezes: &[usize],
    style: DraftStyle,
) -> Vec<Planned> {
    let mut planner = Planner {
        releases,
        changes,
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
        .map(|planned| planned.version.clone())
        .collect();
    for &release in freezes
        .iter()
        .filter(|&&release| drafts[release].is_prerelease())
    {
        let mut version = drafts[release].released();
        // Two drafts that differ must not meet in one version.
        while planner
            .planned
            .iter()
            .zip(&drafts)
            .any(|(other, draft)| other.version == version && *draft != drafts[release])
        {
            version = version.next();
        }
        let earlier = if drafts[release] == releases[release].version {
            String::new()
        } else {
            format!("{}; then ", planner.planned[release].reason)
        };
        planner.planned[release] = Planned {
            version,
            reason: format!("{earlier}the freeze removes the draft field (4.3.1.2, 4th field)"),
        };
    }
    planner.planned
}

impl Planner<'_> {
    /// The positions of the changes that a Release gets.
    fn applied(&self, release: usize, only: Option<ChangeKind>) -> Vec<usize> {
        (0..self.changes.len())
            .filter(|&at| {
                self.changes[at].releases.contains(&release)
                    && only.is_none_or(|kind| self.changes[at].kind == kind)
            })
            .collect()
    }

    /// Whether it gets a change that does not mirror one in an earlier Release.
    fn has_own(&self, release: usize, only: Option<ChangeKind>) -> bool {
        self.applied(release, only).into_iter().any(|at| {
            self.changes[at]
                .releases
                .iter()
                .all(|&other| other >= release)
        })
    }

    fn old(&self, release: usize) -> &Version {
        &self.releases[release].version
    }

    /// The versions before the changes, and those assigned so far.
    fn assigned(&self) -> impl Iterator<Item = &Version> {
        self.releases
            .iter()
            .map(|release| &release.version)
            .chain(self.planned.iter().map(|planned| &planned.version))
    }

    fn has_new_major(&self, release: usize) -> bool {
        self.planned[release].version.major != self.old(release).major
    }

    /// The first version of a new MAJOR or MINOR.
    fn start(&self, release: usize, major: u64, mut minor: u64) -> Version {
        while self
            .assigned()
            .any(|taken| (taken.major, taken.minor) == (major, minor))
        {
            minor += 1;
        }
        let version = Version::new(major, minor, 0);
        if self.releases[release].is_open {
            version.draft(1, self.style)
        } else {
            version
        }
    }

    /// The next PATCH or draft number that no Release has.
    fn step(&self, release: usize) -> Version {
        let line = |version: &&Version| {
            (version.major, version.minor, version.is_prerelease())
                == (
                    self.old(release).major,
                    self.old(release).minor,
                    self.old(release).is_prerelease(),
                )
        };
        let mut version = self.old(release).next();
        while self.assigned().filter(line).any(|taken| *taken == version) {
            version = version.next();
        }
        version
    }

    fn next(&self, release: usize) -> Planned {
        let planned = |version, reason: &str| Planned {
            version,
            reason: reason.to_owned(),
        };
        let (old, is_open) = (self.old(release), self.releases[release].is_open);
        if self.applied(release, None).is_empty() {
            return planned(old.clone(), "no change, so the version stays (4.3.1.2)");
        }
        if let Some(twin) = (0..release).find(|&other| {
            self.old(other) == old && self.applied(other, None) == self.applied(release, None)
        }) {
            let reason = format!(
                "the same API with the same changes as in {} (4.3.1.2, MAJOR c, note 10)",
                self.releases[twin].name
            );
            return planned(self.planned[twin].version.clone(), &reason);
        }
        if let Some(found) = self.for_breaking(release) {
            return found;
        }
        let sharers: Vec<usize> = (0..release)
            .filter(|&other| {
                (self.old(other).major, self.old(other).minor) == (old.major, old.minor)
            })
            .collect();
        let lacks_own_minor = !sharers.is_empty() || is_open && !old.is_prerelease();
        if lacks_own_minor && (is_open || self.has_own(release, None)) {
            // Earlier Releases may move to a new MINOR in this same step, and the reservations then count from there.
            let now = |other: usize| {
                (self.planned[other].version.major == old.major)
                    .then_some(self.planned[other].version.minor)
            };
            let latest = sharers
                .iter()
                .filter_map(|&other| now(other))
                .max()
                .unwrap_or(old.minor);
            let minor = (old.minor + sharers.len().max(1) as u64).max(
                latest
                    + sharers
                        .iter()
                        .filter(|&&other| now(other) == Some(latest))
                        .count() as u64,
            );
            let is_taken_by_later = self.releases[release + 1..].iter().any(|later| {
                later.version.major == old.major
                    && later.version.minor > old.minor
                    && later.version.minor <= minor
            });
            if is_open || !is_taken_by_later {
                return planned(
                    self.start(release, old.major, minor),
                    "the first change of its own gives the Release a MINOR, with one reserved for each Release between (4.3.1.2, MINOR a, notes 5 and 8)",
                );
            }
        }
        let has_higher_minor = self.releases[release + 1..]
            .iter()
            .any(|later| later.version.major == old.major && later.version.minor > old.minor);
        match (is_open, self.has_own(release, Some(ChangeKind::Feature))) {
            (true, _) => planned(
                self.step(release),
                "a further change before the freeze raises only the draft number (4.3.1.2, 4th field b, notes 1, 6 and 9)",
            ),
            (false, true) if !has_higher_minor => planned(
                self.start(release, old.major, old.minor + 1),
                "a feature in a frozen Release, and no higher MINOR is assigned (4.3.1.2, MINOR b)",
            ),
            (false, true) => planned(
                self.step(release),
                "a feature in a frozen Release after a higher MINOR was assigned (4.3.1.2, PATCH b, note 11)",
            ),
            (false, false) => planned(
                self.step(release),
                "a correction or a mirrored change in a frozen Release (4.3.1.2, PATCH a, note 7)",
            ),
        }
    }

    /// `None` when the Release keeps its MAJOR.
    fn for_breaking(&self, release: usize) -> Option<Planned> {
        let (old, breaks) = (
            self.old(release),
            self.applied(release, Some(ChangeKind::Breaking)),
        );
        (!breaks.is_empty()).then_some(())?;
        let breaks_alike = |other: &usize| {
            self.old(*other).major == old.major
                && self.applied(*other, Some(ChangeKind::Breaking)) == breaks
        };
        let lowest = (0..release).find(breaks_alike);
        if let Some(lowest) = lowest.filter(|&lowest| self.has_new_major(lowest)) {
            let version = self.start(
                release,
                self.planned[lowest].version.major,
                (release - lowest) as u64,
            );
            return Some(Planned {
                version,
                reason: format!(
                    "shares the new MAJOR of {}, with a MINOR of its own (4.3.1.2, MAJOR b, note 4)",
                    self.releases[lowest].name
                ),
            });
        }
        let follows_new_major = (0..release).any(|other| {
            self.has_new_major(other)
                && breaks
                    .iter()
                    .any(|&at| self.changes[at].releases.contains(&other))
        });
        let breaks_earlier =
            (0..release).any(|other| self.old(other).major == old.major && !breaks_alike(&other));
        let reason = match () {
            _ if follows_new_major => {
                "its MAJOR or its breaking changes differ from an earlier Release's, so it takes the next MAJOR (4.3.1.2, several Releases a and b)"
            }
            _ if !self.releases[release].is_open => {
                "a breaking change after the freeze takes the first unassigned MAJOR (4.3.1.2, MAJOR a)"
            }
            _ if breaks_earlier || !old.is_prerelease() => {
                "the first change that breaks the previous Release takes the first unassigned MAJOR (4.3.1.2, MAJOR b)"
            }
            _ => return None,
        };
        let highest = self
            .assigned()
            .map(|version| version.major)
            .max()
            .unwrap_or(0);
        Some(Planned {
            version: self.start(release, highest + 1, 0),
            reason: reason.to_owned(),
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn changes(releases: usize) -> impl Strategy<Value = Vec<Change>> {
        let kind = prop::sample::select(vec![
            ChangeKind::Breaking,
            ChangeKind::Feature,
            ChangeKind::Correction,
        ]);
        let targets = prop::sample::subsequence((0..releases).collect::<Vec<_>>(), 1..=releases);
        prop::collection::vec(
            (kind, targets).prop_map(|(kind, releases)| Change { kind, releases }),
            0..4,
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(29501), cases: 2000, failure_persistence: None, ..ProptestConfig::default() })]

        /// An API is the list of changes that it has had.
        #[test]
        fn versions_never_fall_and_differing_apis_never_share_one(frozen in 1..=4_usize, rounds in prop::collection::vec((changes(4), any::<bool>()), 1..6)) {
            let mut releases: Vec<Release> = (0..4).map(|at| Release { name: at.to_string(), version: Version::new(1, 0, 0), is_open: at >= frozen }).collect();
            let mut apis = vec![Vec::new(); 4];
            for (round, (changes, freezes)) in rounds.into_iter().enumerate() {
                let freeze: Vec<usize> = releases.iter().position(|release| release.is_open).filter(|_| freezes).into_iter().collect();
                for (at, planned) in plan(&releases, &changes, &freeze, DraftStyle::Semver).into_iter().enumerate() {
                    let own: Vec<_> = (0..changes.len()).filter(|&change| changes[change].releases.contains(&at)).map(|change| (round, change)).collect();
                    prop_assert!(planned.version > releases[at].version || own.is_empty() && planned.version == releases[at].version);
                    apis[at].extend(own);
                    releases[at].is_open = releases[at].is_open && !freeze.contains(&at);
                    releases[at].version = planned.version;
                }
                for (a, b) in (0..4).flat_map(|a| (0..a).map(move |b| (a, b))) {
                    prop_assert!(apis[a] == apis[b] || releases[a].version != releases[b].version, "{releases:?}");
                }
            }
        }
    }
}
