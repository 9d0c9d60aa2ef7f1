//! One cause, one finding: eight references to a missing file are one error with seven related
//! places.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Fix, Rule, count, list};
use crate::model::Models;

/// Merges each finding into the first one that has its rule and [cause](Finding::same_cause).
pub(super) fn merge(mut findings: Vec<Finding>, models: &Models) -> Vec<Finding> {
    // By cause: the position of its first finding among those that stay, and its other findings.
    let mut groups: FxHashMap<(Rule, String), (usize, Vec<Finding>)> = FxHashMap::default();
    let mut kept = 0;
    findings.retain_mut(|finding| {
        if let Some(cause) = finding.cause.take() {
            let group = groups.entry((finding.rule, cause));
            let (first, others) = group.or_insert((kept, Vec::new()));
            if *first != kept {
                others.push(finding.clone());
                return false;
            }
        }
        kept += 1;
        true
    });
    for (first, others) in groups.into_values() {
        absorb(&mut findings[first], others, models);
    }
    findings
}

fn absorb(first: &mut Finding, others: Vec<Finding>, models: &Models) {
    if others.is_empty() {
        return;
    }
    // Several formats show no related places, so a note says that there are more.
    first.notes.push(further_places(first, &others, models));
    for other in others {
        let remark = if other.message == first.message {
            "also here".to_owned()
        } else {
            other.message
        };
        first.related.push((other.span, remark));
        first.ceiling = first.ceiling.max(other.ceiling);
        first.fix = join(first.fix.take(), other.fix);
    }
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
