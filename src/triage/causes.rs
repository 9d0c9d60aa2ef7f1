//! One cause, one finding: eight references to a missing file are one error with seven related
//! places.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Fix, Rule, count, list};
use crate::model::Models;

/// Merges each finding into the first one that has its rule and [cause](Finding::same_cause).
pub(super) fn merge(findings: Vec<Finding>, models: &Models) -> Vec<Finding> {
    let mut groups: Vec<(Finding, Vec<Finding>)> = Vec::new();
    let mut group_of: FxHashMap<(Rule, String), usize> = FxHashMap::default();
    for mut finding in findings {
        let position = match finding.cause.take() {
            Some(cause) => *group_of
                .entry((finding.rule, cause))
                .or_insert(groups.len()),
            None => groups.len(),
        };
        match groups.get_mut(position) {
            Some((_, others)) => others.push(finding),
            None => groups.push((finding, Vec::new())),
        }
    }
    groups
        .into_iter()
        .map(|(first, others)| absorb(first, others, models))
        .collect()
}

fn absorb(mut first: Finding, others: Vec<Finding>, models: &Models) -> Finding {
    if others.is_empty() {
        return first;
    }
    // Several formats show no related places, so a note says that there are more.
    first.notes.push(further_places(&first, &others, models));
    for other in others {
        let remark = if other.message == first.message {
            "also here".to_owned()
        } else {
            other.message
        };
        first.related.push((other.span, remark));
        first.ceiling = first.ceiling.max(other.ceiling);
        first.fix = join(first.fix, other.fix);
    }
    first
}

fn further_places(first: &Finding, others: &[Finding], models: &Models) -> String {
    let mut files: Vec<_> = others.iter().map(|other| other.span.file).collect();
    files.retain(|&file| file != first.span.file);
    files.dedup();
    if files.is_empty() {
        return format!(
            "the same holds at {} in this file",
            count(others.len(), "more place")
        );
    }
    let names = files.iter().map(|&file| models.file(file).name());
    format!("the same holds for {}", list(names))
}

fn join(first: Option<Fix>, second: Option<Fix>) -> Option<Fix> {
    match (first, second) {
        (Some(mut fix), Some(further)) => {
            fix.changes_wire |= further.changes_wire;
            fix.edits.extend(further.edits);
            Some(fix)
        }
        (first, second) => first.or(second),
    }
}
