//! A property of the planner over random histories.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const RELEASES: usize = 4;

/// The change requests of one plenary, and whether it freezes the oldest open Release.
fn plenary() -> impl Strategy<Value = (Vec<ChangeRequest>, bool)> {
    let kinds = vec![
        ChangeKind::Breaking,
        ChangeKind::Feature,
        ChangeKind::Correction,
    ];
    let targets = prop::sample::subsequence(Vec::from_iter(0..RELEASES), 1..=RELEASES);
    let request = (prop::sample::select(kinds), targets)
        .prop_map(|(kind, releases)| ChangeRequest { kind, releases });
    (prop::collection::vec(request, 0..4), any::<bool>())
}

fn settings() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(29501),
        cases: 2000,
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(settings())]

    #[test]
    fn versions_never_fall_and_differing_apis_never_share_one(
        frozen in 1..=RELEASES,
        plenaries in prop::collection::vec(plenary(), 1..6),
    ) {
        check_history(frozen, plenaries);
    }
}

fn check_history(frozen: usize, plenaries: Vec<(Vec<ChangeRequest>, bool)>) {
    let at_start = |position: usize| ApiInRelease {
        name: position.to_string(),
        version: Version::new(1, 0, 0),
        is_open: position >= frozen,
    };
    let mut releases: Vec<ApiInRelease> = (0..RELEASES).map(at_start).collect();
    // An API is the list of requests that it has had.
    let mut apis = vec![Vec::new(); RELEASES];
    for (round, (requests, has_freeze)) in plenaries.into_iter().enumerate() {
        let mut freezes = Vec::new();
        if has_freeze {
            freezes.extend(releases.iter().position(|release| release.is_open));
        }
        let plans = plan(&releases, &requests, &freezes, DraftStyle::Semver);
        for (position, planned) in plans.into_iter().enumerate() {
            let had = apis[position].len();
            for (number, request) in requests.iter().enumerate() {
                if request.releases.contains(&position) {
                    apis[position].push((round, number));
                }
            }
            let release = &mut releases[position];
            let is_unchanged = apis[position].len() == had;
            assert!(
                planned.version > release.version
                    || is_unchanged && planned.version == release.version
            );
            release.is_open &= !freezes.contains(&position);
            release.version = planned.version;
        }
        for later in 0..RELEASES {
            for earlier in 0..later {
                let share_version = releases[earlier].version == releases[later].version;
                assert!(
                    apis[earlier] == apis[later] || !share_version,
                    "{releases:?}"
                );
            }
        }
    }
}
