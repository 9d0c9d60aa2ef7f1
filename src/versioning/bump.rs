//! What each scheme asks of the step from one version to the next.

use super::{Verdict, Version};
use crate::diagnostic::{Profile, Rule};

/// What is wrong with a step.
pub(super) struct Objection {
    pub rule: Rule,
    pub reason: String,
}

/// The least version that the change calls for.
pub(super) fn least(scheme: Profile, base: &Version, verdict: Verdict) -> Version {
    match (verdict, scheme) {
        (Verdict::Compatible | Verdict::Breaking, _) if base.is_prerelease() => base.next(),
        (Verdict::Breaking, Profile::Generic | Profile::Camara) if base.major == 0 => {
            base.next_minor()
        }
        (Verdict::Breaking, _) => base.next_major(),
        (Verdict::Compatible, Profile::Oma) => base.next_minor(),
        (Verdict::Compatible, _) => base.next(),
        _ => base.clone(),
    }
}

/// The version that a new API starts at, given the earlier version that stays beside it.
pub(super) fn first(
    scheme: Profile,
    head: &Version,
    predecessor: Option<&Version>,
) -> Option<Version> {
    let start = Version {
        major: predecessor.map_or(1, |earlier| earlier.major + 1),
        minor: 0,
        patch: head.patch.map(|_| 0),
        ..head.released()
    };
    match scheme {
        Profile::ThreeGpp => Some(start.draft(1, head.style)),
        Profile::Oma => Some(start),
        Profile::Camara | Profile::Generic => predecessor
            .filter(|earlier| earlier.major > 0)
            .map(|_| start),
    }
}

/// Whether the step is large enough for the change.
pub(super) fn suffices(scheme: Profile, base: &Version, head: &Version, verdict: Verdict) -> bool {
    // A pre-release of the required version counts, and so does anything that follows a pre-release.
    let needs_any_rise =
        base.is_prerelease() && matches!(verdict, Verdict::Compatible | Verdict::Breaking);
    if needs_any_rise {
        head > base
    } else {
        head >= base && head.core() >= least(scheme, base, verdict).core()
    }
}

pub(super) fn objection(
    scheme: Profile,
    base: &Version,
    head: &Version,
    verdict: Verdict,
) -> Option<Objection> {
    let object = |rule, reason: &str| {
        Some(Objection {
            rule,
            reason: reason.to_owned(),
        })
    };
    let (major, minor, patch) = head.core();
    let (is_new_major, is_new_minor) = (
        major > base.major,
        major == base.major && minor > base.minor,
    );
    if head < base {
        return object(Rule::VersionBumpInvalid, "a version never falls");
    }
    if !suffices(scheme, base, head, verdict) {
        return object(Rule::VersionBumpMissing, "");
    }
    // In 3GPP a shared breaking change gives later Releases a new MAJOR with a MINOR of their own.
    if is_new_major && minor > 0 && scheme != Profile::ThreeGpp
        || (is_new_major || is_new_minor) && patch > 0
    {
        return object(
            Rule::VersionBumpInvalid,
            "the lower fields must be reset to 0",
        );
    }
    let is_freeze = base.is_prerelease() && *head == base.released();
    let unusual = |reason| object(Rule::VersionBumpUnusual, reason);
    match scheme {
        _ if head == base || is_freeze => None,
        _ if verdict == Verdict::None && !(base.is_prerelease() && scheme != Profile::ThreeGpp) => {
            unusual("nothing changed")
        }
        _ if is_new_major
            && verdict != Verdict::Breaking
            && base.major > 0
            && !base.is_prerelease() =>
        {
            unusual("nothing breaks")
        }
        Profile::ThreeGpp if is_new_major || is_new_minor => match head.draft_number() {
            Some(1) => None,
            None if !base.is_prerelease() => None,
            _ => unusual("a new MAJOR or MINOR of an open Release starts at draft 1"),
        },
        Profile::ThreeGpp if base.is_prerelease() && patch != base.core().2 => {
            unusual("PATCH does not rise before the freeze")
        }
        Profile::ThreeGpp if *head != base.next() => unusual("numbers were skipped"),
        Profile::ThreeGpp => None,
        _ if major > base.major + 1
            || is_new_minor && minor > base.minor + 1
            || !is_new_major && !is_new_minor && patch > base.core().2 + 1 =>
        {
            unusual("numbers were skipped")
        }
        _ => None,
    }
}
