//! Version numbers in the four schemes. They are read as text, so `1.10` is not `1.1`.

use std::cmp::Ordering;
use std::fmt;

use crate::compat::{Api, Spec};
use crate::diagnostic::Profile;

/// The two spellings of a 3GPP draft.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum DraftStyle {
    /// 1.0.0-alpha.1
    #[default]
    Semver,
    /// 1.0.0.alpha-1
    FourthField,
}

#[derive(Clone, Debug)]
pub struct Version {
    pub major: u64,
    pub minor: u64,
    pub patch: Option<u64>,
    /// The pre-release in SemVer's spelling, such as `alpha.1`; empty for a release.
    pub stage: String,
    pub style: DraftStyle,
}

/// CAMARA's version of work in progress, which allows any change.
pub const WORK_IN_PROGRESS: &str = "wip";

/// At most 18 digits, which leaves room to count upwards without overflow.
fn number(text: &str) -> Option<u64> {
    if text.len() > 18 || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    text.parse().ok()
}

/// The numbers at the start, at most three, and what follows them.
fn split_numbers(text: &str) -> (Vec<u64>, &str) {
    let mut numbers = Vec::new();
    let mut rest = text;
    for separator in ["", ".", "."] {
        let Some(field) = rest.strip_prefix(separator) else {
            break;
        };
        let (digits, after) = field.split_at(field.bytes().take_while(u8::is_ascii_digit).count());
        let Some(value) = number(digits) else { break };
        numbers.push(value);
        rest = after;
    }
    (numbers, rest)
}

/// Drops `+acme` from the end. `None` if nothing follows the `+`.
fn without_build(suffix: &str) -> Option<&str> {
    if suffix.ends_with('+') {
        return None;
    }
    suffix.split('+').next()
}

impl Version {
    pub fn new(major: u64, minor: u64, patch: u64) -> Self {
        Version {
            major,
            minor,
            patch: Some(patch),
            stage: String::new(),
            style: DraftStyle::Semver,
        }
    }

    /// `None` for text that is not of the scheme.
    pub fn parse(text: &str, scheme: Profile) -> Option<Version> {
        let (numbers, rest) = split_numbers(text);
        let [major, minor, ..] = numbers[..] else {
            return None;
        };
        let version = Version {
            patch: numbers.get(2).copied(),
            ..Version::new(major, minor, 0)
        };
        match scheme {
            Profile::ThreeGpp | Profile::Camara if version.patch.is_none() => None,
            _ if rest.is_empty() => Some(version),
            Profile::Oma => None,
            Profile::Camara => version.with_camara_suffix(rest),
            Profile::ThreeGpp => version.with_3gpp_suffix(without_build(rest)?),
            Profile::Generic => version.with_semver_suffix(without_build(rest)?),
        }
    }

    fn with_camara_suffix(self, suffix: &str) -> Option<Version> {
        let stage = suffix.strip_prefix('-')?;
        number(stage.strip_prefix("alpha.").or(stage.strip_prefix("rc."))?)?;
        Some(Version {
            stage: stage.to_owned(),
            ..self
        })
    }

    /// A fourth field that is no draft number is an operator's own, and does not count.
    fn with_3gpp_suffix(self, suffix: &str) -> Option<Version> {
        if suffix.is_empty() {
            return Some(self);
        }
        if let Some(draft) = suffix.strip_prefix("-alpha.") {
            return Some(self.draft(number(draft)?, DraftStyle::Semver));
        }
        let fourth = suffix.strip_prefix('.')?.split('.').next()?;
        match fourth.strip_prefix("alpha-").and_then(number) {
            Some(draft) => Some(self.draft(draft, DraftStyle::FourthField)),
            None if fourth.is_empty() => None,
            None => Some(self),
        }
    }

    fn with_semver_suffix(self, suffix: &str) -> Option<Version> {
        if suffix.is_empty() {
            return Some(self);
        }
        let stage = suffix.strip_prefix('-')?;
        let is_identifier = |part: &str| {
            !part.is_empty()
                && part
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        };
        if !stage.split('.').all(is_identifier) {
            return None;
        }
        Some(Version {
            stage: stage.to_owned(),
            ..self
        })
    }

    /// A fourth field such as `alph-1`: legal as an operator's, but surely meant as a draft.
    pub fn is_botched_draft(text: &str) -> bool {
        let fourth = split_numbers(text)
            .1
            .strip_prefix('.')
            .unwrap_or("")
            .to_lowercase();
        let word: String = fourth
            .chars()
            .take_while(char::is_ascii_alphabetic)
            .collect();
        Version::parse(text, Profile::ThreeGpp).is_some_and(|version| !version.is_prerelease())
            && strsim::osa_distance(&word, "alpha") <= 1
    }

    pub fn form(scheme: Profile) -> &'static str {
        match scheme {
            Profile::Oma => "MAJOR.MINOR, optionally with .PATCH",
            Profile::ThreeGpp => "MAJOR.MINOR.PATCH, with -alpha.n or .alpha-n in a draft",
            Profile::Camara => "wip, x.y.z, x.y.z-alpha.m or x.y.z-rc.n",
            Profile::Generic => "a semantic version or MAJOR.MINOR",
        }
    }

    pub fn draft(&self, number: u64, style: DraftStyle) -> Version {
        Version {
            stage: format!("alpha.{number}"),
            style,
            ..self.clone()
        }
    }

    /// The same version, with drafts spelt as `other` spells them if that is one.
    pub fn spelt_like(&self, other: Option<&Version>) -> Version {
        match other {
            Some(other) if other.is_prerelease() => Version {
                style: other.style,
                ..self.clone()
            },
            _ => self.clone(),
        }
    }

    pub fn draft_number(&self) -> Option<u64> {
        number(self.stage.strip_prefix("alpha.")?)
    }

    pub fn is_prerelease(&self) -> bool {
        !self.stage.is_empty()
    }

    pub fn released(&self) -> Version {
        Version {
            stage: String::new(),
            ..self.clone()
        }
    }

    pub fn core(&self) -> (u64, u64, u64) {
        (self.major, self.minor, self.patch.unwrap_or(0))
    }

    pub fn next_major(&self) -> Version {
        Version {
            major: self.major + 1,
            minor: 0,
            patch: self.patch.map(|_| 0),
            ..self.released()
        }
    }

    pub fn next_minor(&self) -> Version {
        Version {
            minor: self.minor + 1,
            patch: self.patch.map(|_| 0),
            ..self.released()
        }
    }

    /// The smallest step that this version's fields can express.
    pub fn next(&self) -> Version {
        let (word, last) = self.stage.rsplit_once('.').unwrap_or(("", ""));
        match (number(last), self.patch) {
            (Some(last), _) => Version {
                stage: format!("{word}.{}", last + 1),
                ..self.clone()
            },
            _ if self.is_prerelease() => Version {
                stage: format!("{}.1", self.stage),
                ..self.clone()
            },
            (_, Some(patch)) => Version {
                patch: Some(patch + 1),
                ..self.clone()
            },
            (_, None) => self.next_minor(),
        }
    }

    /// What follows the `v` in a URL.
    pub fn in_url(&self, scheme: Profile) -> String {
        match (scheme, self.major) {
            (Profile::Camara, 0) => format!("0.{}{}", self.minor, self.stage.replace('.', "")),
            (Profile::Camara, major) => format!("{major}{}", self.stage.replace('.', "")),
            (_, major) => major.to_string(),
        }
    }
}

impl Api {
    /// The spec in the head or, for an API that is gone, in the base.
    pub fn latest(&self) -> Option<&Spec> {
        self.head.as_ref().or(self.base.as_ref())
    }
}

impl Spec {
    /// An XML schema has no 3GPP or CAMARA version, whatever the profile.
    pub fn scheme(&self) -> Profile {
        if self.namespace.is_some() && self.profile != Profile::Oma {
            Profile::Generic
        } else {
            self.profile
        }
    }

    pub fn version_text(&self) -> Option<&str> {
        self.version.as_ref().map(|version| version.text.as_str())
    }

    pub fn parsed_version(&self, scheme: Profile) -> Option<Version> {
        Version::parse(self.version_text()?, scheme)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}.{}", self.major, self.minor)?;
        if let Some(patch) = self.patch {
            write!(out, ".{patch}")?;
        }
        match self.style {
            _ if !self.is_prerelease() => Ok(()),
            DraftStyle::Semver => write!(out, "-{}", self.stage),
            DraftStyle::FourthField => write!(out, ".{}", self.stage.replace('.', "-")),
        }
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        // `Ok` sorts before `Err`, as SemVer has numbers before words.
        let identifiers = |stage: &'_ str| {
            stage
                .split('.')
                .map(|part| number(part).ok_or_else(|| part.to_owned()))
                .collect::<Vec<_>>()
        };
        let key = |version: &Version| {
            (
                version.core(),
                !version.is_prerelease(),
                identifiers(&version.stage),
            )
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Version {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_ordered_by_number_and_stage() {
        let ascending = [
            "1.9.0",
            "1.10.0.alpha-2",
            "1.10.0-alpha.10",
            "1.10.0.acme.7",
            "1.10.1+x",
        ];
        let parsed = ascending.map(|text| Version::parse(text, Profile::ThreeGpp).unwrap());
        assert!(parsed.windows(2).all(|pair| pair[0] < pair[1]));
        assert_eq!(
            parsed[1],
            Version::parse("1.10.0-alpha.2", Profile::ThreeGpp).unwrap()
        );
        assert_eq!(parsed[1].next().to_string(), "1.10.0.alpha-3");
    }

    #[test]
    fn each_scheme_has_its_own_forms() {
        for (text, accepted) in [
            ("1.0", [true, false, false, true]),
            ("1.0.0-rc.1", [false, false, true, true]),
            ("1.0.0.alpha-1", [false, true, false, false]),
            ("1.0.0+build", [false, true, false, true]),
            ("v1.0.0", [false; 4]),
            ("1.0.0.", [false; 4]),
        ] {
            assert_eq!(
                Profile::ALL.map(|scheme| Version::parse(text, scheme).is_some()),
                accepted,
                "{text}"
            );
        }
        assert_eq!(
            ["1.0.0.alph-1", "1.0.0.alpha", "1.0.0.acme", "1.0.0.alpha-1"]
                .map(Version::is_botched_draft),
            [true, true, false, false]
        );
    }
}
