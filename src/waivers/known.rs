//! `--new-only`: leaves out the lint findings that the base has too.

use rustc_hash::FxHashMap;

use crate::compat::Api;
use crate::diagnostic::{FileId, Finding};
use crate::snapshot::Snapshot;

/// Each finding of the base hides one of the head with the same rule, file and subject.
pub fn without_known<T>(
    mut fresh: Vec<(Finding, T)>,
    head: &Snapshot,
    mut known: Vec<Finding>,
    base: &Snapshot,
    apis: &[Api],
) -> Vec<(Finding, T)> {
    let renamed: FxHashMap<FileId, FileId> = apis
        .iter()
        .filter_map(|api| Some((api.base.as_ref()?.file, api.head.as_ref()?.file)))
        .collect();
    // Among equals, the one whose line is new is the new one.
    for matches_line in [true, false] {
        let key = |finding: &Finding, snapshot: &Snapshot| {
            let file = snapshot.file(finding.span.file);
            let lines = file.content.lines();
            let line = if matches_line {
                &file.text()
                    [lines.line_range(file.text(), lines.line_of(finding.span.start as usize))]
            } else {
                ""
            };
            let path = renamed
                .get(&file.id)
                .map_or(&file.key, |&now| &head.file(now).key);
            (
                finding.rule,
                path.clone(),
                finding.subject.clone(),
                crate::diagnostic::abbreviate(line.trim_start(), 200),
            )
        };
        let mut waiting: FxHashMap<_, Vec<Finding>> = FxHashMap::default();
        known.into_iter().for_each(|finding| {
            waiting
                .entry(key(&finding, base))
                .or_default()
                .push(finding)
        });
        fresh.retain(|(finding, _)| {
            waiting
                .get_mut(&key(finding, head))
                .and_then(Vec::pop)
                .is_none()
        });
        known = waiting.into_values().flatten().collect();
    }
    fresh
}
