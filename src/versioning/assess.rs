//! Works out the version that one API needs, and objects if it declares another.

use super::bump::{self, Objection};
use super::documents::{has_document_version, is_oma_draft};
use super::plans::Plan;
use super::verdict::ChangedApi;
use super::{Verdict, Version, WORK_IN_PROGRESS, raise};
use crate::compat::{Api, Spec};
use crate::diagnostic::{Finding, Profile, Rule, Severity};
use crate::model::Models;
use crate::model::openapi::FRAGMENT;

const MOST_CAUSES_SHOWN: usize = 3;

pub struct Assessment {
    pub verdict: Verdict,
    pub required: Option<Version>,
    pub(super) breaks: Breaks,
    /// What is wrong with the declared version.
    pub(super) objection: Option<Finding>,
}

impl Assessment {
    pub fn is_too_low(&self) -> bool {
        self.objection
            .as_ref()
            .is_some_and(|finding| finding.rule == Rule::VersionBumpMissing)
    }
}

/// What an API's version says of breaking changes, from the mildest to the strictest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Breaks {
    /// A fragment has no version, and leaves the question to the APIs that use it.
    LeftToUsers,
    /// With the help for such a break.
    Allowed(&'static str),
    /// No version can announce them, for this reason.
    Tolerated(&'static str),
    Refused,
}

const ANNOUNCED: Breaks =
    Breaks::Allowed("the new version allows this; tell users in the release notes");
const BETWEEN_DRAFTS: Breaks =
    Breaks::Allowed("a draft may break the draft before it; tell those who implement it");
const WITHDRAWN: Breaks = Breaks::Allowed("a draft may be withdrawn; tell those who implement it");
const WITHDRAWN_AFTER_RELEASE: Breaks = Breaks::Tolerated(
    "a draft may be withdrawn, but the number of this one shows that the API was released before",
);
const UNDER_DOCUMENT_VERSION: Breaks = Breaks::Tolerated(
    "in the 28 series the version is the document's, so no number can announce this",
);

pub(super) struct Assessor<'j, 'a> {
    pub models: &'j Models<'a>,
    pub changed: &'j ChangedApi<'j>,
    /// Every change lies in another API, which has a version of its own to announce it.
    pub only_inherits: bool,
}

/// The move from one version to the next.
struct Step<'s> {
    /// The API as the head has it.
    spec: &'s Spec,
    from: Version,
    to: Version,
    required: Version,
}

impl Step<'_> {
    fn message(&self, objection: &str) -> String {
        if self.from == self.to {
            format!("the version stays at {}, but {objection}", self.to)
        } else {
            format!(
                "the version goes from {} to {}, but {objection}",
                self.from, self.to
            )
        }
    }

    fn help(&self) -> String {
        format!("set the version to {}", self.required)
    }
}

impl Assessor<'_, '_> {
    /// `plan` is what the Releases allow, where they are known.
    pub fn assess(&self, plan: Option<Plan>) -> Assessment {
        let api = self.changed.api;
        let mut assessment = Assessment {
            verdict: self.changed.verdict,
            required: None,
            breaks: Breaks::Refused,
            objection: None,
        };
        let is_wip = |spec: &Spec| spec.version_text() == Some(WORK_IN_PROGRESS);
        let Some(latest) = api.latest() else {
            return assessment;
        };
        match (&api.base, &api.head) {
            _ if has_document_version(self.models.of(latest.file), latest.file) => {
                assessment.breaks = UNDER_DOCUMENT_VERSION;
            }
            (_, None) => assessment.breaks = self.removal_of(latest),
            _ if latest.version_text() == Some(FRAGMENT) => assessment.breaks = Breaks::LeftToUsers,
            _ if api.base.iter().chain(&api.head).any(is_wip) => assessment.breaks = ANNOUNCED,
            (None, Some(head)) if self.changed.verdict == Verdict::Added => {
                self.assess_new_api(head, plan, &mut assessment)
            }
            (None, Some(_)) => {}
            (Some(base), Some(head)) => self.assess_step(base, head, plan, &mut assessment),
        }
        assessment
    }

    fn is_oma_draft(&self, spec: &Spec) -> bool {
        is_oma_draft(self.models.of(spec.file), spec.file)
    }

    fn removal_of(&self, gone: &Spec) -> Breaks {
        if gone.version_text() == Some(WORK_IN_PROGRESS) {
            return WITHDRAWN;
        }
        match gone.parsed_version(gone.scheme()) {
            Some(version) if version.is_prerelease() || self.is_oma_draft(gone) => {
                if version.core() <= (1, 0, 0) {
                    WITHDRAWN
                } else {
                    WITHDRAWN_AFTER_RELEASE
                }
            }
            _ => Breaks::Refused,
        }
    }

    fn assess_new_api(&self, spec: &Spec, plan: Option<Plan>, assessment: &mut Assessment) {
        let scheme = spec.scheme();
        let Some(version) = spec.parsed_version(scheme) else {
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
            .and_then(|earlier| earlier.parsed_version(scheme));
        // A 1.1 beside a kept 1.0 is no new start.
        if predecessor
            .as_ref()
            .is_some_and(|earlier| earlier.major == version.major)
        {
            return;
        }
        let Some(first) = bump::first(scheme, &version, predecessor.as_ref()) else {
            return;
        };
        let is_camara_prerelease = scheme == Profile::Camara && version.core() == first.core();
        if version != first && version != first.released() && !is_camara_prerelease {
            let message = format!("the API is new, but its version is {version}, not {first}");
            assessment.objection = self.finding(Rule::VersionBumpUnusual, message);
        }
        assessment.required = Some(first);
    }

    fn assess_step(
        &self,
        base: &Spec,
        spec: &Spec,
        plan: Option<Plan>,
        assessment: &mut Assessment,
    ) {
        let scheme = spec.scheme();
        let verdict = self.verdict_to_announce(spec);
        let Some(from) = base.parsed_version(scheme) else {
            return;
        };
        let to = spec.parsed_version(scheme);
        if self.is_oma_draft(base) && to.as_ref() == Some(&from) {
            assessment.breaks = BETWEEN_DRAFTS;
            assessment.required = Some(from);
            return;
        }
        if to
            .as_ref()
            .is_some_and(|to| bump::suffices(scheme, &from, to, Verdict::Breaking))
        {
            assessment.breaks = ANNOUNCED;
        }
        if verdict == Verdict::Unknown {
            return;
        }

        let required = match &plan {
            Some(plan) => plan.required().clone(),
            None => bump::least(scheme, &from.spelt_like(to.as_ref()), verdict),
        };
        assessment.required = Some(required.clone());
        let Some(to) = to else { return };
        let step = Step {
            spec,
            from,
            to,
            required,
        };
        match plan {
            Some(plan) => {
                assessment.breaks = if step.to >= step.required {
                    ANNOUNCED
                } else {
                    Breaks::Refused
                };
                assessment.objection = self.hold_to_plan(&step, plan);
            }
            None => assessment.objection = self.hold_to_scheme(&step),
        }
    }

    /// A version inside a namespace name need not rise for a compatible change, since that would
    /// break every client.
    fn verdict_to_announce(&self, spec: &Spec) -> Verdict {
        let is_in_namespace = spec.version.as_ref().is_some_and(|it| it.is_in_namespace);
        match self.changed.verdict {
            Verdict::Compatible if is_in_namespace => Verdict::Editorial,
            verdict => verdict,
        }
    }

    fn hold_to_plan(&self, step: &Step, plan: Plan) -> Option<Finding> {
        if plan.accepted.contains(&step.to) {
            return None;
        }
        let message = step.message(&format!("the Releases call for {}", step.required));
        let finding = if step.from <= step.to && step.to < step.required {
            self.bump_missing(step, message)?
        } else {
            self.finding(Rule::VersionBumpInvalid, message)?
                .help(step.help())
        };
        Some(finding.note(plan.reason))
    }

    fn hold_to_scheme(&self, step: &Step) -> Option<Finding> {
        let verdict = self.verdict_to_announce(step.spec);
        match bump::objection(step.spec.scheme(), &step.from, &step.to, verdict)? {
            Objection::TooSmall => {
                let reason = format!("a {} change needs {}", verdict.name(), step.required);
                self.bump_missing(step, step.message(&reason))
            }
            Objection::Invalid(reason) => {
                let help = format!("{}, the least that this change allows", step.help());
                Some(
                    self.finding(Rule::VersionBumpInvalid, step.message(reason))?
                        .help(help),
                )
            }
            Objection::Unusual(reason) => Some(
                self.finding(Rule::VersionBumpUnusual, step.message(reason))?
                    .help(step.help()),
            ),
        }
    }

    fn bump_missing(&self, step: &Step, message: String) -> Option<Finding> {
        let is_breaking = self.changed.verdict == Verdict::Breaking;
        let mut finding = self
            .finding(Rule::VersionBumpMissing, message)?
            .help(step.help());
        let mut causes = self.changed.changes.clone();
        causes.retain(|change| change.is_breaking() || !is_breaking);
        // Its own changes come first.
        causes.sort_by_key(|change| change.effect.span().file != step.spec.file);
        for change in causes.iter().take(MOST_CAUSES_SHOWN) {
            finding = finding.related(change.effect.span(), change.effect.message());
        }
        if !is_breaking && (self.only_inherits || step.spec.profile == Profile::Generic) {
            finding = finding.at_most(Severity::Warning);
        }
        Some(finding.fix(raise::fix(
            &self.models.head,
            step.spec,
            &step.to,
            &step.required,
        )))
    }

    fn finding(&self, rule: Rule, message: String) -> Option<Finding> {
        objection_to_version(self.changed.api, rule, message)
    }
}

/// `None` for an API that declares no version.
pub(super) fn objection_to_version(api: &Api, rule: Rule, message: String) -> Option<Finding> {
    let head = api.head.as_ref()?;
    // The subject names the base, because a waiver for one step must not cover the next.
    let base = api.base.as_ref().and_then(Spec::version_text);
    let subject = format!("version after {}", base.unwrap_or("none"));
    let mut finding = Finding::new(rule, head.version.as_ref()?.span, subject, message);
    finding.apis.push(head.file);
    Some(finding)
}
