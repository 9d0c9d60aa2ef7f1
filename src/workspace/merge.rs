//! Blames a merge only for what it adds to the branches that it joins.
//!
//! The staged files are analysed against each parent. What is found against all of them is the
//! merge's own. So is a break against only some, if it is no break against their common ancestor:
//!
//! | Ancestor | Ours | Theirs | Merged | |
//! |---|---|---|---|---|
//! | `a b` | `a b` | `a` | `a` | Breaks ours and the ancestor: they removed `b` |
//! | `a` | `a` | `a b` | `a` | Breaks theirs alone: the merge lost `b` |

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::analysis::{Analysis, ApiRow, Entry};
use crate::diagnostic::Rule;
use crate::versioning::Verdict;

/// What makes two findings about one head the same: rule, path and subject.
type Key = (Rule, String, String);

/// `against_parents` starts with the analysis against HEAD.
pub(super) fn own_part(against_parents: Vec<Analysis>, against_ancestor: &Analysis) -> Analysis {
    let of_parents: Vec<FxHashSet<Key>> = against_parents.iter().map(keys).collect();
    let of_ancestor = keys(against_ancestor);
    let is_own = |entry: &Entry| {
        let key = key(entry);
        of_parents.iter().all(|found| found.contains(&key))
            || entry.breaking.is_some() && !of_ancestor.contains(&key)
    };

    let mut against_parents = against_parents.into_iter();
    let mut result = against_parents.next().expect("a merge has parents");
    result.findings.retain(is_own);
    let mut other_rows = Vec::new();
    for mut other in against_parents {
        other.findings.retain(is_own);
        add_findings(&mut result.findings, other.findings);
        other_rows.push(other.apis);
    }
    for rows in other_rows {
        result.apis = merged_rows(result.apis, rows, &result.findings);
    }
    result.findings.sort_by(|a, b| place(a).cmp(&place(b)));
    result
}

fn key(entry: &Entry) -> Key {
    // The subject of a finding about the version names that of the base.
    let is_about_version = entry.rule.needs_base() && entry.breaking.is_none();
    let subject = if is_about_version { "" } else { &entry.subject };
    (
        entry.rule.rule,
        entry.location.spec_path.clone(),
        subject.to_owned(),
    )
}

fn keys(analysis: &Analysis) -> FxHashSet<Key> {
    analysis.findings.iter().map(key).collect()
}

fn place(entry: &Entry) -> (&str, usize, usize) {
    let location = &entry.location;
    (&location.path, location.line, location.column)
}

/// A break that the version allows against one parent only is still an error.
fn add_findings(findings: &mut Vec<Entry>, further: Vec<Entry>) {
    let known: BTreeMap<Key, usize> = findings.iter().map(key).zip(0..).collect();
    for entry in further {
        match known.get(&key(&entry)) {
            Some(&at) if findings[at].severity < entry.severity => findings[at] = entry,
            Some(_) => {}
            None => findings.push(entry),
        }
    }
}

/// Each API is shown against the parent that it is nearest to or, if the merge breaks it, against
/// the parent that it breaks.
fn merged_rows(ours: Vec<ApiRow>, theirs: Vec<ApiRow>, findings: &[Entry]) -> Vec<ApiRow> {
    let mut by_path: BTreeMap<String, Vec<ApiRow>> = BTreeMap::new();
    for row in ours.into_iter().chain(theirs) {
        by_path.entry(row.path.clone()).or_default().push(row);
    }
    let mut rows = Vec::new();
    for (path, mut candidates) in by_path {
        let is_broken = findings
            .iter()
            .any(|entry| entry.breaking == Some(true) && entry.location.spec_path == path);
        let shows_break = |row: &ApiRow| matches!(row.change, Verdict::Breaking | Verdict::Removed);
        if !is_broken {
            candidates.retain(|row| row.change != Verdict::Removed);
        }
        let best = candidates
            .into_iter()
            .min_by_key(|row| (is_broken && !shows_break(row), row.change));
        rows.extend(best);
    }
    rows
}
