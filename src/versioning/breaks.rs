//! How grave a break is: an error until every API that it reaches has a version that allows it.

use super::assess::{Assessment, Breaks};
use crate::compat::{Change, Comparison};
use crate::diagnostic::{Finding, Severity};

/// The findings of a comparison, each with the ceiling and help that the versions call for.
pub(super) fn findings(comparison: &Comparison, assessments: &[Assessment]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for change in &comparison.changes {
        match change.finding().cloned() {
            Some(finding) if change.is_breaking() => {
                findings.push(weigh(finding, change, assessments))
            }
            other => findings.extend(other),
        }
    }
    findings
}

fn weigh(finding: Finding, change: &Change, assessments: &[Assessment]) -> Finding {
    let reached = || change.apis.iter().map(|&api| &assessments[api]);
    let refusing: Vec<&Assessment> = reached()
        .filter(|api| api.breaks == Breaks::Refused)
        .collect();
    if refusing.is_empty() && reached().any(|api| api.breaks == Breaks::Allowed) {
        return finding
            .at_most(Severity::Note)
            .help("the new version allows this; tell users in the release notes");
    }
    let required: Vec<_> = refusing
        .iter()
        .filter_map(|api| api.required.as_ref())
        .collect();
    let release = match required[..] {
        [version] => format!("as {version}"),
        _ => "under a new major version".to_owned(),
    };
    let undo = finding.help.as_deref().unwrap_or(finding.rule.usual_help());
    let help = format!("{undo}, or release this {release}");
    finding.help(help)
}
