//! The table of APIs: each with its verdict, its versions and the changes that reach it.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ApiRow, FilePair, ListedChange, Locator, Reach};
use crate::compat::{Api, Change, Comparison, Spec};
use crate::model::Models;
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
    let paths: Vec<Arc<str>> = rows.iter().map(|row| row.path.as_str().into()).collect();
    for change in &comparison.changes {
        let listed = describe(locator, change, &paths);
        list_change(&comparison.apis, change, &listed, &mut rows);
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
        is_version_too_low: assessment.is_too_low(),
        changes: Vec::new(),
        inherits_from: BTreeSet::new(),
    })
}

/// `api_paths` has one item for each API of the comparison.
fn describe(locator: Locator, change: &Change, api_paths: &[Arc<str>]) -> ListedChange {
    ListedChange {
        message: change.effect.message().to_owned(),
        rule: change
            .finding()
            .map(|finding| locator.registry.info(finding.rule).id.clone()),
        breaking: change.is_breaking(),
        location: locator.locate(change.effect.span()),
        reach: Reach {
            apis: change
                .apis
                .iter()
                .map(|&api| api_paths[api].clone())
                .collect(),
            users: change.users.clone(),
        },
    }
}

/// A change is listed under the API of its own file, and the other APIs name that file.
/// If its file is no API, it is listed under each API that reaches it.
fn list_change(apis: &[Api], change: &Change, listed: &ListedChange, rows: &mut [ApiRow]) {
    let span = change.effect.span();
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
        } else if !row.inherits_from.contains(&listed.location.spec_path) {
            row.inherits_from.insert(listed.location.spec_path.clone());
        }
    }
}

/// A file of the head is paired through its API, or else by its path.
pub fn changed_files(models: &Models, comparison: Option<&Comparison>) -> Vec<FilePair> {
    let (Some(base), Some(comparison)) = (&models.base, comparison) else {
        return Vec::new();
    };
    let mut earlier: FxHashMap<&str, _> = base
        .snapshot
        .files
        .iter()
        .map(|file| (file.key.as_str(), file))
        .collect();
    for api in &comparison.apis {
        if let (Some(old), Some(new)) = (&api.base, &api.head) {
            earlier.insert(&models.file(new.file).key, models.file(old.file));
        }
    }
    let mut pairs = Vec::new();
    for file in &models.head.snapshot.files {
        if let Some(old) = earlier.get(file.key.as_str())
            && !Arc::ptr_eq(&old.content, &file.content)
        {
            pairs.push(FilePair {
                base: old.content.clone(),
                head: file.content.clone(),
                base_origin: old.origin.clone(),
                head_origin: file.origin.clone(),
            });
        }
    }
    pairs
}
