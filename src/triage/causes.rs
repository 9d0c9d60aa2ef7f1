//! One cause, one finding: eight references to a missing file are one error with seven related
//! places.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Rule};

/// Merges each finding into the first one that has its rule and [cause](Finding::same_cause).
pub(super) fn merge(findings: Vec<Finding>) -> Vec<Finding> {
    let mut merged: Vec<Finding> = Vec::new();
    let mut first_of: FxHashMap<(Rule, String), usize> = FxHashMap::default();
    for mut finding in findings {
        let first = match finding.cause.take() {
            Some(cause) => *first_of
                .entry((finding.rule, cause))
                .or_insert(merged.len()),
            None => merged.len(),
        };
        match merged.get_mut(first) {
            Some(first) => absorb(first, finding),
            None => merged.push(finding),
        }
    }
    merged
}

fn absorb(first: &mut Finding, other: Finding) {
    let remark = if other.message == first.message {
        "also here".to_owned()
    } else {
        other.message
    };
    first.related.push((other.span, remark));
    first.ceiling = first.ceiling.max(other.ceiling);
    match (&mut first.fix, other.fix) {
        (Some(fix), Some(further)) => {
            fix.changes_wire |= further.changes_wire;
            fix.edits.extend(further.edits);
        }
        (None, further) => first.fix = further,
        (Some(_), None) => {}
    }
}
