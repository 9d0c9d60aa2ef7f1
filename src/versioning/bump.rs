//! What each scheme asks of the step from one version to the next.

use super::{Verdict, Version};
use crate::diagnostic::Profile;

/// What is wrong with a step.
pub(super) enum Objection {
    TooSmall,
    /// No change could justify it.
    Invalid(&'static str),
    /// It is legal, but this change does not explain it.
    Unusual(&'static str),
}

/// The first field that a step raises.
#[derive(Clone, Copy, PartialEq)]
enum Field {
    Major,
    Minor,
    /// PATCH, the draft number, or none.
    Lower,
}

impl Field {
    fn raised(base: &Version, head: &Version) -> Field {
        if head.major > base.major {
            Field::Major
        } else if head.minor > base.minor {
            Field::Minor
        } else {
            Field::Lower
        }
    }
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
/// `None` where the scheme leaves that open.
pub(super) fn first(
    scheme: Profile,
    head: &Version,
    predecessor: Option<&Version>,
) -> Option<Version> {
    let earlier_major = predecessor.map_or(0, |earlier| earlier.major);
    let start = Version {
        major: earlier_major,
        ..head.clone()
    }
    .next_major();
    match scheme {
        Profile::ThreeGpp => Some(start.draft(1, head.style)),
        Profile::Camara | Profile::Generic if earlier_major == 0 => None,
        _ => Some(start),
    }
}

/// Whether the step is large enough for the change.
pub(super) fn suffices(scheme: Profile, base: &Version, head: &Version, verdict: Verdict) -> bool {
    // After a pre-release, any rise allows any change.
    if base.is_prerelease() && matches!(verdict, Verdict::Compatible | Verdict::Breaking) {
        return head > base;
    }
    // A pre-release of the required version counts.
    head >= base && head.core() >= least(scheme, base, verdict).core()
}

pub(super) fn objection(
    scheme: Profile,
    base: &Version,
    head: &Version,
    verdict: Verdict,
) -> Option<Objection> {
    if head < base {
        return Some(Objection::Invalid("a version never falls"));
    }
    if !suffices(scheme, base, head, verdict) {
        return Some(Objection::TooSmall);
    }
    if !resets_lower_fields(scheme, base, head) {
        return Some(Objection::Invalid("the lower fields must be reset to 0"));
    }
    why_unusual(scheme, base, head, verdict).map(Objection::Unusual)
}

fn resets_lower_fields(scheme: Profile, base: &Version, head: &Version) -> bool {
    let (_, minor, patch) = head.core();
    match Field::raised(base, head) {
        // In 3GPP a shared breaking change gives later Releases a new MAJOR with a MINOR of their own.
        Field::Major => patch == 0 && (minor == 0 || scheme == Profile::ThreeGpp),
        Field::Minor => patch == 0,
        Field::Lower => true,
    }
}

fn why_unusual(
    scheme: Profile,
    base: &Version,
    head: &Version,
    verdict: Verdict,
) -> Option<&'static str> {
    let is_freeze = base.is_prerelease() && *head == base.released();
    if head == base || is_freeze {
        return None;
    }
    // Outside 3GPP a pre-release may ripen, from alpha to rc, with no change.
    let may_ripen = base.is_prerelease() && scheme != Profile::ThreeGpp;
    if verdict == Verdict::None && !may_ripen {
        return Some("nothing changed");
    }
    let raised = Field::raised(base, head);
    let was_stable = base.major > 0 && !base.is_prerelease();
    if raised == Field::Major && was_stable && verdict != Verdict::Breaking {
        return Some("nothing breaks");
    }
    if scheme == Profile::ThreeGpp {
        return why_unusual_in_3gpp(base, head, raised);
    }
    let rise = match raised {
        Field::Major => head.major - base.major,
        Field::Minor => head.minor - base.minor,
        Field::Lower => head.core().2 - base.core().2,
    };
    (rise > 1).then_some("numbers were skipped")
}

/// MAJOR and MINOR may skip numbers here, since other Releases may have taken them.
fn why_unusual_in_3gpp(base: &Version, head: &Version, raised: Field) -> Option<&'static str> {
    if raised != Field::Lower {
        return match head.draft_number() {
            Some(1) => None,
            None if !base.is_prerelease() => None,
            _ => Some("a new MAJOR or MINOR of an open Release starts at draft 1"),
        };
    }
    if base.is_prerelease() && head.core() != base.core() {
        return Some("PATCH does not rise before the freeze");
    }
    (*head != base.next()).then_some("numbers were skipped")
}
