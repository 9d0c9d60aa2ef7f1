//! Findings as the protocol's diagnostics.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::client::Client;
use super::positions::TextRange;
use super::project::Project;
use crate::analysis::{Analysis, Entry, Location};
use crate::diagnostic::Severity;
use crate::report;
use crate::snapshot::Format;
use crate::source::paths;

pub(super) fn by_file(
    project: &Project,
    client: &Client,
    is_wanted: &dyn Fn(&Path) -> bool,
) -> BTreeMap<PathBuf, Vec<Value>> {
    let mut files: BTreeMap<PathBuf, Vec<Value>> = BTreeMap::new();
    let Some(analysis) = &project.analysis else {
        return files;
    };
    for entry in &analysis.findings {
        let path = path_of(project, place_of(entry));
        // A Word document is not text to an editor.
        if is_wanted(&path) && Format::of(&path).is_some() {
            let diagnostic = diagnostic(project, analysis, client, entry);
            files.entry(path).or_default().push(diagnostic);
        }
    }
    files
}

pub(super) fn path_of(project: &Project, location: &Location) -> PathBuf {
    paths::normalize(&project.folder.join(&location.path))
}

/// The editor has only the head, so a finding in the base moves to its first place there.
pub(super) fn place_of(entry: &Entry) -> &Location {
    let related = entry.related.iter().map(|related| &related.location);
    let mut places = [&entry.location].into_iter().chain(related);
    places.find(|it| it.is_in_head()).unwrap_or(&entry.location)
}

pub(super) fn diagnostic(
    project: &Project,
    analysis: &Analysis,
    client: &Client,
    entry: &Entry,
) -> Value {
    let place = place_of(entry);
    let range = if place.is_in_head() {
        client.unit.range(&place.content, place.range.clone())
    } else {
        TextRange::default()
    };
    let mut related = Vec::new();
    for other in entry.related.iter().filter(|it| it.location.is_in_head()) {
        let at = &other.location;
        let location = client.location(&path_of(project, at), &at.content, at.range.clone());
        related.push(json!({"location": location, "message": report::plain(&other.message)}));
    }
    json!({
        "range": range,
        "severity": match entry.severity {
            Severity::Error => 1,
            Severity::Warning => 2,
            _ => 3,
        },
        "source": "speclint",
        "code": entry.rule.id,
        "message": message(analysis, entry),
        "relatedInformation": related,
    })
}

/// The version's own finding may be far above the screen, so a break names the version too.
fn message(analysis: &Analysis, entry: &Entry) -> String {
    let mut message = report::details(entry);
    if entry.breaking == Some(true)
        && let Some(api) = analysis.api(&place_of(entry).path)
        && api.is_version_too_low
        && let Some(required) = &api.required_version
        && !entry.help.contains(required.as_str())
    {
        message += &report::plain(&format!("; the version must be {required}"));
    }
    message
}
