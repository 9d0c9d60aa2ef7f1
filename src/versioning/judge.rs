//! The stage that holds each API's declared version to what changed.
//!
//! In come the comparisons with the base and with the other Releases, after waivers. Out come a
//! verdict and a required version for each API, and the findings: the changes, each as grave as the
//! versions leave it, and the objections to the versions.
//!
//! An API that only inherits breaks gets no error of its own while their owner has not announced
//! them, since they may yet be undone. Once it has, all APIs that did not follow are one error.

use super::assess::{Assessment, Assessor, Breaks};
use super::breaks::Weigher;
use super::owners::Owners;
use super::verdict::{ChangedApi, ChangedApis};
use super::{Standing, Verdict};
use crate::compat::{Change, Comparison};
use crate::diagnostic::{Finding, Rule, Severity};
use crate::model::Models;

#[derive(Default)]
pub struct Judgement {
    /// One for each API of the comparison with the base.
    pub assessments: Vec<Assessment>,
    pub findings: Vec<Finding>,
}

pub fn judge(
    models: &Models,
    comparison: Option<&Comparison>,
    mut standing: Standing,
) -> Judgement {
    standing.settle_verdicts();
    let mut judgement = match comparison {
        Some(comparison) => {
            let judge = Judge {
                models,
                standing: &standing,
                apis: ChangedApis::of(comparison),
                owners: Owners::new(models, comparison),
            };
            judge.against_base(comparison)
        }
        None => Judgement {
            assessments: Vec::new(),
            findings: standing.drafts_that_need_a_major(),
        },
    };
    let against_previous = standing.breaks_of_previous_releases(models, &judgement.findings);
    judgement.findings.extend(against_previous);
    judgement
}

struct Judge<'j, 'a> {
    models: &'j Models<'a>,
    standing: &'j Standing,
    apis: ChangedApis<'j>,
    owners: Owners<'j, 'a>,
}

impl Judge<'_, '_> {
    fn against_base(&self, comparison: &Comparison) -> Judgement {
        let assessments: Vec<Assessment> =
            self.apis.all.iter().map(|api| self.assess(api)).collect();
        let weigher = Weigher {
            models: self.models,
            apis: &comparison.apis,
            owners: &self.owners,
            assessments: &assessments,
        };
        let mut findings: Vec<Finding> = comparison
            .changes
            .iter()
            .filter_map(|change| weigher.finding(change))
            .collect();
        for (api, assessment) in self.apis.all.iter().zip(&assessments) {
            match assessment.objection.clone() {
                Some(objection)
                    if objection.rule == Rule::VersionBumpMissing
                        && api.verdict == Verdict::Breaking =>
                {
                    findings.push(self.unannounced_breaks(api, objection, &weigher));
                }
                objection => findings.extend(objection),
            }
        }
        Judgement {
            assessments,
            findings,
        }
    }

    fn assess(&self, api: &ChangedApi) -> Assessment {
        let is_inherited = |change: &&Change| {
            self.owners
                .of(change)
                .is_some_and(|owner| owner != api.position)
        };
        let assessor = Assessor {
            models: self.models,
            changed: api,
            only_inherits: api.changes.iter().all(is_inherited),
        };
        assessor.assess(self.standing.plan(api.api, api.verdict, &self.apis))
    }

    /// `objection` says that the API's version does not announce its breaks. Who must act on that
    /// depends on where the breaks come from.
    fn unannounced_breaks(
        &self,
        api: &ChangedApi,
        objection: Finding,
        weigher: &Weigher,
    ) -> Finding {
        let mut to_follow = None;
        for &change in api.changes.iter().filter(|change| change.is_breaking()) {
            match weigher.decider(change) {
                Some(owner) if owner == api.position => return objection,
                // It is an error in the owner's file, and this API is listed there.
                Some(owner) if weigher.assessments[owner].breaks == Breaks::Refused => {}
                _ => to_follow = to_follow.or(Some(change)),
            }
        }
        if let Some(change) = to_follow {
            return self.did_not_follow(objection, change);
        }
        // Kept though it is not shown, so that a waiver for it does not count as unused.
        self.objection_to_own_changes(api)
            .unwrap_or(objection.at_most(Severity::Off))
    }

    fn did_not_follow(&self, mut objection: Finding, change: &Change) -> Finding {
        let origin = change.effect.span().file;
        let name = self.models.file(origin).name();
        objection.message += &format!(" (it inherits one from `{name}`)");
        objection.related = vec![(change.effect.span(), change.effect.message().to_owned())];
        objection.same_cause(format!("{origin:?}"))
    }

    /// What would still be an error if the inherited breaks were undone.
    fn objection_to_own_changes(&self, api: &ChangedApi) -> Option<Finding> {
        let objection = self.assess(&api.without_breaks()).objection?;
        let is_error =
            objection.rule == Rule::VersionBumpMissing && objection.ceiling == Severity::Error;
        is_error.then_some(objection)
    }
}
