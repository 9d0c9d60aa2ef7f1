//! Gives each API its verdict and required version, and holds its declared version to that.

use super::bump::{self, Objection};
use super::releases::Plan;
use super::{Version, WORK_IN_PROGRESS, sites};
use crate::compat::{Api, Change, Comparison, Spec};
use crate::diagnostic::{FileId, Finding, Fix, Profile, Rule, Severity};
use crate::model::Model;
use crate::model::openapi::FRAGMENT;

const MOST_CAUSES_SHOWN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    None,
    Editorial,
    Compatible,
    Breaking,
    Added,
    Removed,
    Unknown,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        [
            "none",
            "editorial",
            "compatible",
            "breaking",
            "added",
            "removed",
            "unknown",
        ][self as usize]
    }
}

pub struct Assessment {
    pub verdict: Verdict,
    pub required: Option<Version>,
    /// `None` for a fragment, which leaves the question to the APIs that use it.
    pub allows_breaking: Option<bool>,
    pub finding: Option<Finding>,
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

impl Api {
    /// Names the base, because a waiver for one step must not cover the next.
    pub fn version_subject(&self) -> String {
        format!(
            "version after {}",
            self.base
                .as_ref()
                .and_then(Spec::version_text)
                .unwrap_or("none")
        )
    }
}

/// What the planner allows for an API when the Releases are known. It may ask how the API in another file changed.
type Plans<'p, 'c> =
    dyn Fn(&Api, Verdict, &dyn Fn(FileId) -> Option<(&'c Api, Verdict)>) -> Option<Plan> + 'p;

pub fn assess<'c>(
    head: &Model,
    comparison: &'c Comparison,
    plans: &Plans<'_, 'c>,
) -> Vec<Assessment> {
    let mut reached: Vec<Vec<&Change>> = vec![Vec::new(); comparison.apis.len()];
    comparison.changes.iter().for_each(|change| {
        change
            .apis
            .iter()
            .for_each(|&api| reached[api].push(change))
    });
    let versioned: rustc_hash::FxHashSet<_> = comparison
        .apis
        .iter()
        .filter_map(|api| api.head.as_ref())
        .filter(|spec| spec.version_text().is_some_and(|text| text != FRAGMENT))
        .map(|spec| spec.file)
        .collect();
    let verdict_of = |api: &Api, changes: &[&Change]| match (&api.base, &api.head) {
        _ if api.is_unknown => Verdict::Unknown,
        (None, _) => Verdict::Added,
        (_, None) => Verdict::Removed,
        _ if changes.iter().any(|change| change.is_breaking()) => Verdict::Breaking,
        _ if !changes.is_empty() => Verdict::Compatible,
        _ if api.is_edited => Verdict::Editorial,
        _ => Verdict::None,
    };
    let positions: rustc_hash::FxHashMap<FileId, usize> = comparison
        .apis
        .iter()
        .enumerate()
        .filter_map(|(at, api)| Some((api.head.as_ref()?.file, at)))
        .collect();
    let changed = |file| {
        positions.get(&file).map(|&at| {
            (
                &comparison.apis[at],
                verdict_of(&comparison.apis[at], &reached[at]),
            )
        })
    };
    let assess_api = |(api, changes): (&Api, &Vec<&Change>)| {
        let verdict = verdict_of(api, changes);
        let only_inherits = api.is_own_text_same
            && changes
                .iter()
                .all(|change| versioned.contains(&change.effect.span().file));
        let mut assessment = Assessment {
            verdict,
            required: None,
            allows_breaking: Some(false),
            finding: None,
        };
        if let Some(spec) = &api.head {
            Judge {
                head,
                api,
                spec,
                changes,
                only_inherits,
            }
            .judge(&mut assessment, plans(api, verdict, &changed));
        }
        assessment
    };
    comparison
        .apis
        .iter()
        .zip(&reached)
        .map(assess_api)
        .collect()
}

struct Judge<'j, 'a> {
    head: &'j Model<'a>,
    api: &'j Api,
    spec: &'j Spec,
    changes: &'j [&'j Change],
    only_inherits: bool,
}

impl Judge<'_, '_> {
    fn judge(&self, assessment: &mut Assessment, plan: Option<Plan>) {
        let (scheme, verdict) = (self.spec.scheme(), assessment.verdict);
        let texts = [
            self.api.base.as_ref().and_then(Spec::version_text),
            self.spec.version_text(),
        ];
        if texts[1] == Some(FRAGMENT) || texts.contains(&Some(WORK_IN_PROGRESS)) {
            assessment.allows_breaking = (texts[1] != Some(FRAGMENT)).then_some(true);
            return;
        }
        let head = self.spec.parsed_version(scheme);
        if verdict == Verdict::Added {
            (assessment.required, assessment.finding) =
                head.map_or((None, None), |head| self.judge_new(&head, plan));
            return;
        }
        let Some(mut base) = self
            .api
            .base
            .as_ref()
            .and_then(|base| base.parsed_version(scheme))
        else {
            return;
        };
        if verdict == Verdict::Unknown {
            assessment.allows_breaking = head
                .map(|head| bump::suffices(scheme, &base, &head, Verdict::Breaking))
                .or(Some(false));
            return;
        }
        let written = base.to_string();
        base.style = head
            .as_ref()
            .filter(|head| head.is_prerelease())
            .map_or(base.style, |head| head.style);
        let required = plan.as_ref().map_or_else(
            || bump::least(scheme, &base, verdict),
            |plan| plan.accepted[0].clone(),
        );
        assessment.required = Some(required.clone());
        let Some(head) = head else { return };
        let objection = match &plan {
            Some(plan) if plan.accepted.contains(&head) => None,
            Some(plan) => Some(Objection {
                rule: if base <= head && head < required {
                    Rule::VersionBumpMissing
                } else {
                    Rule::VersionBumpInvalid
                },
                reason: plan.reason.clone(),
            }),
            None => bump::objection(scheme, &base, &head, verdict),
        };
        assessment.allows_breaking = Some(if plan.is_some() {
            head >= required
        } else {
            bump::suffices(scheme, &base, &head, Verdict::Breaking)
        });
        assessment.finding = objection.and_then(|Objection { rule, reason }| {
            let step = if head == base {
                format!("stays at {head}")
            } else {
                format!("goes from {written} to {head}")
            };
            let message = match (rule, plan.is_some()) {
                (_, true) => format!("the version {step}, but the Releases call for {required}"),
                (Rule::VersionBumpMissing, _) => {
                    format!(
                        "the version {step}, but a {} change needs {required}",
                        verdict.name()
                    )
                }
                _ => format!("the version {step}, but {reason}"),
            };
            let mut finding = self.finding(rule, message)?.help(format!(
                "set the version to {required}{}",
                if plan.is_none() && rule == Rule::VersionBumpInvalid {
                    ", the least that this change allows"
                } else {
                    ""
                }
            ));
            finding.notes.extend(plan.is_some().then_some(reason));
            Some(if rule == Rule::VersionBumpMissing {
                self.with_causes(finding, verdict, &head, &required)
            } else {
                finding
            })
        });
    }

    /// The version that a new API starts with, and the objection to `head`.
    fn judge_new(&self, head: &Version, plan: Option<Plan>) -> (Option<Version>, Option<Finding>) {
        if let Some(Plan { accepted, reason }) = plan {
            let message = format!(
                "the API is new here with version {head}, but the Releases call for {}",
                accepted[0]
            );
            let finding = self
                .finding(Rule::VersionBumpInvalid, message)
                .filter(|_| !accepted.contains(head));
            return (
                accepted.into_iter().next(),
                finding.map(|finding| finding.note(reason)),
            );
        }
        let scheme = self.spec.scheme();
        let predecessor = self
            .api
            .predecessor
            .as_ref()
            .and_then(|earlier| earlier.parsed_version(scheme));
        let is_minor_beside = predecessor
            .as_ref()
            .is_some_and(|earlier| earlier.major == head.major);
        let Some(first) =
            bump::first(scheme, head, predecessor.as_ref()).filter(|_| !is_minor_beside)
        else {
            return (None, None);
        };
        let is_usual = *head == first
            || *head == first.released()
            || scheme == Profile::Camara && head.core() == first.core();
        let message = format!("the API is new, but its version is {head}, not {first}");
        (
            Some(first),
            self.finding(Rule::VersionBumpUnusual, message)
                .filter(|_| !is_usual),
        )
    }

    fn finding(&self, rule: Rule, message: String) -> Option<Finding> {
        Some(Finding::new(
            rule,
            self.spec.version.as_ref()?.span,
            self.api.version_subject(),
            message,
        ))
    }

    fn with_causes(
        &self,
        mut finding: Finding,
        verdict: Verdict,
        head: &Version,
        required: &Version,
    ) -> Finding {
        let causes = self
            .changes
            .iter()
            .filter(|change| change.is_breaking() || verdict != Verdict::Breaking);
        for change in causes.take(MOST_CAUSES_SHOWN) {
            finding
                .related
                .push((change.effect.span(), change.effect.message().to_owned()));
        }
        if verdict == Verdict::Breaking {
            finding.help = Some(format!(
                "undo the breaking changes, or set the version to {required}"
            ));
        } else if self.only_inherits || self.spec.profile == Profile::Generic {
            finding.ceiling = Severity::Warning;
        }
        finding.fix(self.raise(head, required))
    }

    /// Sets the version, and with a new major the namespace or the URLs.
    fn raise(&self, head: &Version, required: &Version) -> Option<Fix> {
        let (declared, file, scheme) = (
            self.spec.version.as_ref()?,
            self.head.snapshot.file(self.spec.file),
            self.spec.scheme(),
        );
        let mut fix = Fix::on_the_wire(
            file.find_exactly(declared.value_span, &declared.text)?,
            required.to_string(),
        );
        if head.in_url(scheme) == required.in_url(scheme) {
            return Some(fix);
        }
        let segment = |written: &str| {
            format!(
                "{}{}",
                if written.starts_with('v') { "v" } else { "" },
                required.in_url(scheme)
            )
        };
        if let Some(namespace) = &self.spec.namespace
            && let Some((stem, written, _)) =
                sites::split_namespace(namespace, scheme == Profile::Oma)
        {
            fix.edits.extend(
                sites::rename_namespace(
                    self.head,
                    namespace,
                    &format!("{stem}:{}", segment(written)),
                )?
                .edits,
            );
        }
        for site in self
            .head
            .openapi
            .document_of(file.id)
            .into_iter()
            .flat_map(|document| sites::url_versions(self.head.snapshot, document))
        {
            if let Some(written) = site
                .segment
                .filter(|written| written.trim_start_matches('v') == head.in_url(scheme))
            {
                fix = fix.and(file.find_exactly(site.span, written)?, segment(written));
            }
        }
        Some(fix)
    }
}
