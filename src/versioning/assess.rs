//! Works out the version that one API needs, and objects if it declares another.

use super::bump::{self, Objection};
use super::plans::Plan;
use super::verdict::{ChangedApi, ChangedApis};
use super::{Verdict, Version, WORK_IN_PROGRESS, raise};
use crate::compat::{Api, Spec};
use crate::diagnostic::{Finding, Profile, Rule, Severity};
use crate::model::Model;
use crate::model::openapi::FRAGMENT;

const MOST_CAUSES_SHOWN: usize = 3;

pub struct Assessment {
    pub verdict: Verdict,
    pub required: Option<Version>,
    pub(super) breaks: Breaks,
    /// What is wrong with the declared version.
    pub(super) objection: Option<Finding>,
}

/// What an API's new version says of breaking changes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Breaks {
    Allowed,
    Refused,
    /// A fragment has no version, and leaves the question to the APIs that use it.
    LeftToUsers,
}

impl Breaks {
    fn allowed_if(condition: bool) -> Breaks {
        if condition {
            Breaks::Allowed
        } else {
            Breaks::Refused
        }
    }
}

/// `plan` is what the Releases allow, where they are known.
pub(super) fn assess(
    head: &Model,
    changed: &ChangedApi,
    apis: &ChangedApis,
    plan: Option<Plan>,
) -> Assessment {
    let mut assessment = Assessment {
        verdict: changed.verdict,
        required: None,
        breaks: Breaks::Refused,
        objection: None,
    };
    let Some(spec) = &changed.api.head else {
        return assessment;
    };
    let assessor = Assessor {
        head,
        changed,
        apis,
        spec,
        scheme: spec.scheme(),
    };
    let base_text = changed.api.base.as_ref().and_then(Spec::version_text);

    if spec.version_text() == Some(FRAGMENT) {
        assessment.breaks = Breaks::LeftToUsers;
    } else if [base_text, spec.version_text()].contains(&Some(WORK_IN_PROGRESS)) {
        assessment.breaks = Breaks::Allowed;
    } else if changed.verdict == Verdict::Added {
        assessor.assess_new_api(&mut assessment, plan);
    } else {
        assessor.assess_step(&mut assessment, plan);
    }
    assessment
}

struct Assessor<'j, 'a> {
    head: &'j Model<'a>,
    changed: &'j ChangedApi<'j>,
    apis: &'j ChangedApis<'j>,
    /// The API as the head has it.
    spec: &'j Spec,
    scheme: Profile,
}

/// The move from one version to the next.
struct Step {
    /// As the base spells it.
    from: Version,
    to: Version,
    required: Version,
}

impl Step {
    fn describe(&self) -> String {
        if self.from == self.to {
            format!("the version stays at {}", self.to)
        } else {
            format!("the version goes from {} to {}", self.from, self.to)
        }
    }
}

impl Assessor<'_, '_> {
    fn assess_new_api(&self, assessment: &mut Assessment, plan: Option<Plan>) {
        let Some(version) = self.spec.parsed_version(self.scheme) else {
            return;
        };
        if let Some(plan) = plan {
            let required = plan.required();
            if !plan.accepted.contains(&version) {
                let message = format!(
                    "the API is new here with version {version}, but the Releases call for {required}"
                );
                let finding = self.finding(Rule::VersionBumpInvalid, message);
                assessment.objection = finding.map(|finding| finding.note(&plan.reason));
            }
            assessment.required = Some(required.clone());
            return;
        }

        let predecessor = self
            .changed
            .api
            .predecessor
            .as_ref()
            .and_then(|spec| spec.parsed_version(self.scheme));
        // A 1.1 beside a kept 1.0 is no new start.
        if predecessor
            .as_ref()
            .is_some_and(|earlier| earlier.major == version.major)
        {
            return;
        }
        let Some(first) = bump::first(self.scheme, &version, predecessor.as_ref()) else {
            return;
        };
        let is_camara_prerelease = self.scheme == Profile::Camara && version.core() == first.core();
        if version != first && version != first.released() && !is_camara_prerelease {
            let message = format!("the API is new, but its version is {version}, not {first}");
            assessment.objection = self.finding(Rule::VersionBumpUnusual, message);
        }
        assessment.required = Some(first);
    }

    fn assess_step(&self, assessment: &mut Assessment, plan: Option<Plan>) {
        let (scheme, verdict) = (self.scheme, self.changed.verdict);
        let Some(from) = self
            .changed
            .api
            .base
            .as_ref()
            .and_then(|base| base.parsed_version(scheme))
        else {
            return;
        };
        let to = self.spec.parsed_version(scheme);
        let is_major_step = to
            .as_ref()
            .is_some_and(|to| bump::suffices(scheme, &from, to, Verdict::Breaking));
        assessment.breaks = Breaks::allowed_if(is_major_step);
        if verdict == Verdict::Unknown {
            return;
        }

        let required = match &plan {
            Some(plan) => plan.required().clone(),
            None => bump::least(scheme, &from.spelt_like(to.as_ref()), verdict),
        };
        assessment.required = Some(required.clone());
        let Some(to) = to else { return };
        let step = Step { from, to, required };
        match plan {
            Some(plan) => {
                assessment.breaks = Breaks::allowed_if(step.to >= step.required);
                assessment.objection = self.hold_to_plan(&step, plan);
            }
            None => assessment.objection = self.hold_to_scheme(&step),
        }
    }

    fn hold_to_plan(&self, step: &Step, plan: Plan) -> Option<Finding> {
        if plan.accepted.contains(&step.to) {
            return None;
        }
        let message = format!(
            "{}, but the Releases call for {}",
            step.describe(),
            step.required
        );
        let finding = if step.from <= step.to && step.to < step.required {
            self.bump_missing(step, message)?
        } else {
            self.finding(Rule::VersionBumpInvalid, message)?
                .help(set_version(step))
        };
        Some(finding.note(plan.reason))
    }

    fn hold_to_scheme(&self, step: &Step) -> Option<Finding> {
        let verdict = self.changed.verdict;
        let but = |reason: &str| format!("{}, but {reason}", step.describe());
        match bump::objection(self.scheme, &step.from, &step.to, verdict)? {
            Objection::TooSmall => {
                let reason = format!("a {} change needs {}", verdict.name(), step.required);
                self.bump_missing(step, but(&reason))
            }
            Objection::Invalid(reason) => {
                let help = format!("{}, the least that this change allows", set_version(step));
                Some(
                    self.finding(Rule::VersionBumpInvalid, but(reason))?
                        .help(help),
                )
            }
            Objection::Unusual(reason) => Some(
                self.finding(Rule::VersionBumpUnusual, but(reason))?
                    .help(set_version(step)),
            ),
        }
    }

    fn bump_missing(&self, step: &Step, message: String) -> Option<Finding> {
        let is_breaking = self.changed.verdict == Verdict::Breaking;
        let mut finding = self.finding(Rule::VersionBumpMissing, message)?;
        let causes = self
            .changed
            .changes
            .iter()
            .filter(|change| change.is_breaking() || !is_breaking);
        for change in causes.take(MOST_CAUSES_SHOWN) {
            finding = finding.related(change.effect.span(), change.effect.message());
        }
        if is_breaking {
            finding = finding.help(format!(
                "undo the breaking changes, or {}",
                set_version(step)
            ));
        } else {
            finding = finding.help(set_version(step));
            if self.only_inherits() || self.spec.profile == Profile::Generic {
                finding = finding.at_most(Severity::Warning);
            }
        }
        Some(finding.fix(raise::fix(self.head, self.spec, &step.to, &step.required)))
    }

    /// Whether every change lies in another API, which has a version of its own to announce it.
    fn only_inherits(&self) -> bool {
        let is_versioned = |file| {
            let version = self
                .apis
                .in_file(file)
                .and_then(|other| other.api.head.as_ref()?.version_text());
            version.is_some_and(|text| text != FRAGMENT)
        };
        self.changed.api.is_own_text_same
            && self
                .changed
                .changes
                .iter()
                .all(|change| is_versioned(change.effect.span().file))
    }

    fn finding(&self, rule: Rule, message: String) -> Option<Finding> {
        let declared = self.spec.version.as_ref()?;
        Some(Finding::new(
            rule,
            declared.span,
            subject(self.changed.api),
            message,
        ))
    }
}

fn set_version(step: &Step) -> String {
    format!("set the version to {}", step.required)
}

/// Names the base, because a waiver for one step must not cover the next.
pub(super) fn subject(api: &Api) -> String {
    let base = api.base.as_ref().and_then(Spec::version_text);
    format!("version after {}", base.unwrap_or("none"))
}
