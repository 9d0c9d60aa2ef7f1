//! The stage that holds each API's declared version to what changed.
//!
//! In come the comparisons with the base and with the other Releases, after waivers. Out come a
//! verdict and a required version for each API, and the findings: the changes, each as grave as the
//! versions leave it, and the objections to the versions.

use super::assess::{self, Assessment};
use super::verdict::ChangedApis;
use super::{Standing, breaks};
use crate::compat::Comparison;
use crate::diagnostic::Finding;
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
    let mut judgement = Judgement::default();
    match comparison {
        Some(comparison) => {
            let apis = ChangedApis::of(comparison);
            let mut objections = Vec::new();
            for changed in &apis.all {
                let plan = standing.plan(changed.api, changed.verdict, &apis);
                let mut assessment = assess::assess(&models.head, changed, &apis, plan);
                objections.extend(assessment.objection.take());
                judgement.assessments.push(assessment);
            }
            judgement.findings = breaks::findings(comparison, &judgement.assessments);
            judgement.findings.extend(objections);
        }
        None => judgement.findings = standing.drafts_that_need_a_major(),
    }
    let against_previous = standing.breaks_of_previous_releases(models, &judgement.findings);
    judgement.findings.extend(against_previous);
    judgement
}
