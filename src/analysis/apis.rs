//! The table of APIs: each with its verdict, its versions and the changes that reach it.

use std::collections::BTreeSet;

use super::{ApiRow, ListedChange, Locator};
use crate::compat::{Api, Change, Comparison, Spec};
use crate::versioning::Assessment;

/// `assessments` has one item for each API of the comparison.
pub fn api_rows(
    locator: Locator,
    comparison: &Comparison,
    assessments: &[Assessment],
) -> Vec<ApiRow> {
    let mut rows: Vec<ApiRow> = comparison
        .apis
        .iter()
        .zip(assessments)
        .filter_map(|(api, assessment)| row(locator, api, assessment))
        .collect();
    for change in &comparison.changes {
        list_change(locator, &comparison.apis, change, &mut rows);
    }
    rows.sort_by(|a, b| a.path.cmp(&b.path));
    rows
}

fn row(locator: Locator, api: &Api, assessment: &Assessment) -> Option<ApiRow> {
    let spec = api.latest()?;
    let version = |side: &Option<Spec>| Some(side.as_ref()?.version_text()?.to_owned());
    Some(ApiRow {
        path: locator.shown_path(spec.file),
        profile: spec.profile.name(),
        base_version: version(&api.base),
        version: version(&api.head),
        change: assessment.verdict,
        required_version: assessment.required.as_ref().map(ToString::to_string),
        changes: Vec::new(),
        inherits_from: BTreeSet::new(),
    })
}

/// A change is listed under the API of its own file, and the other APIs name that file.
/// If its file is no API, it is listed under each API that reaches it.
fn list_change(locator: Locator, apis: &[Api], change: &Change, rows: &mut [ApiRow]) {
    let span = change.effect.span();
    let listed = ListedChange {
        message: change.effect.message().to_owned(),
        rule: change
            .finding()
            .map(|finding| locator.registry.info(finding.rule).id.clone()),
        breaking: change.is_breaking(),
        location: locator.locate(span),
    };
    let is_owner = |api: usize| {
        apis[api]
            .head
            .as_ref()
            .is_some_and(|spec| spec.file == span.file)
    };
    let owner = change.apis.iter().copied().find(|&api| is_owner(api));
    for &api in &change.apis {
        let row = &mut rows[api];
        if owner.is_none_or(|owner| owner == api) {
            row.changes.push(listed.clone());
        } else if !row.inherits_from.contains(&listed.location.path) {
            row.inherits_from.insert(listed.location.path.clone());
        }
    }
}
