//! The code actions on a finding: its fix, raising the version, and a waiver.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::client::Client;
use super::diagnostics::{diagnostic, path_of, place_of};
use super::positions::TextRange;
use super::project::Project;
use super::waiver_comment;
use crate::analysis::{Analysis, Entry, FileEdit};
use crate::diagnostic::Rule;
use crate::report::plain;

struct Action {
    title: String,
    edits: Vec<FileEdit>,
    /// Editors apply such an action without asking which, so it never changes the wire.
    is_preferred: bool,
}

/// For the findings that touch the selection.
pub(super) fn offer(
    project: &Project,
    client: &Client,
    path: &Path,
    selection: TextRange,
) -> Vec<Value> {
    let Some(analysis) = &project.analysis else {
        return Vec::new();
    };
    let mut offers: Vec<Value> = Vec::new();
    for entry in &analysis.findings {
        let place = place_of(entry);
        if !place.is_in_head() || path_of(project, place) != path {
            continue;
        }
        let selected = client.unit.bytes(&place.content.text, selection);
        if selected.end < place.range.start || place.range.end < selected.start {
            continue;
        }
        for action in actions_on(analysis, entry, path) {
            let edit = workspace_edit(client, &action.edits);
            if offers.iter().all(|known| known["edit"] != edit) {
                offers.push(json!({
                    "title": plain(&action.title),
                    "kind": "quickfix",
                    "diagnostics": [diagnostic(project, analysis, client, entry)],
                    "isPreferred": action.is_preferred,
                    "edit": edit,
                }));
            }
        }
    }
    offers
}

fn actions_on(analysis: &Analysis, entry: &Entry, path: &Path) -> Vec<Action> {
    let mut actions = Vec::new();
    if entry.rule.rule == Rule::VersionBumpMissing {
        actions.extend(raise_version(analysis, entry));
    } else if let Some(fix) = &entry.fix {
        actions.push(Action {
            title: format!("Fix: {}", entry.help),
            edits: fix.edits.clone(),
            is_preferred: !fix.is_unsafe,
        });
    }
    if entry.breaking.is_some()
        && let Some(too_low) = version_finding(analysis, entry)
    {
        actions.extend(raise_version(analysis, too_low));
    }
    actions.extend(waive(entry, path));
    actions
}

/// That of the changed file itself, or else of the first API that the change reaches.
fn version_finding<'a>(analysis: &'a Analysis, change: &Entry) -> Option<&'a Entry> {
    let reached = change.reach.apis.iter().map(|path| &**path);
    let mut apis = [change.location.path.as_str()].into_iter().chain(reached);
    apis.find_map(|api| {
        let mut findings = analysis.findings.iter();
        findings.find(|it| it.rule.rule == Rule::VersionBumpMissing && it.location.path == api)
    })
}

fn raise_version(analysis: &Analysis, too_low: &Entry) -> Option<Action> {
    let api = analysis.api(&too_low.location.path)?;
    let required = api.required_version.as_ref()?;
    Some(Action {
        title: format!("Raise the version to {required} in {}", api.path),
        edits: too_low.fix.as_ref()?.edits.clone(),
        is_preferred: false,
    })
}

fn waive(entry: &Entry, path: &Path) -> Option<Action> {
    let place = &entry.location;
    if !place.is_in_head() || entry.rule.rule == Rule::UnusedWaiver {
        return None;
    }
    let rule_id = &entry.rule.id;
    let (offset, text) = waiver_comment::above(path, &place.content, place.range.start, rule_id)?;
    Some(Action {
        title: format!("Waive `{rule_id}` with a comment"),
        edits: vec![FileEdit {
            path: path.to_owned(),
            content: place.content.clone(),
            range: offset..offset,
            text,
        }],
        is_preferred: false,
    })
}

fn workspace_edit(client: &Client, edits: &[FileEdit]) -> Value {
    let mut changes: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for edit in edits {
        let range = client.unit.range(&edit.content, edit.range.clone());
        let in_file = changes.entry(client.uris.of(&edit.path)).or_default();
        in_file.push(json!({"range": range, "newText": edit.text}));
    }
    json!({"changes": changes})
}
