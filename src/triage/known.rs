//! `--new-only`: leaves out the lint findings that the base has too.

use rustc_hash::FxHashMap;

use crate::compat::Api;
use crate::diagnostic::{FileId, Finding, Rule, abbreviate};
use crate::model::Models;

/// How alike two findings must be to count as the same.
#[derive(Clone, Copy)]
enum Match {
    SubjectAndLine,
    Subject,
}

/// Each finding of the base hides one of the head with the same rule, file and subject. Among
/// several such findings, the one whose line is new is the new one.
pub fn drop_known(
    findings: &mut Vec<Finding>,
    mut known: Vec<Finding>,
    models: &Models,
    apis: &[Api],
) {
    let mut in_head: FxHashMap<FileId, FileId> = FxHashMap::default();
    for api in apis {
        if let (Some(base), Some(head)) = (&api.base, &api.head) {
            in_head.insert(base.file, head.file);
        }
    }
    for strictness in [Match::SubjectAndLine, Match::Subject] {
        let key = |finding: &Finding| -> (Rule, &str, String, String) {
            let file = in_head
                .get(&finding.span.file)
                .unwrap_or(&finding.span.file);
            let line = match strictness {
                Match::SubjectAndLine => line_of(finding, models),
                Match::Subject => String::new(),
            };
            (
                finding.rule,
                &models.file(*file).key,
                finding.subject.clone(),
                line,
            )
        };
        let mut unmatched: FxHashMap<_, Vec<Finding>> = FxHashMap::default();
        for finding in known {
            unmatched.entry(key(&finding)).or_default().push(finding);
        }
        findings.retain(|finding| {
            unmatched
                .get_mut(&key(finding))
                .and_then(Vec::pop)
                .is_none()
        });
        known = unmatched.into_values().flatten().collect();
    }
}

fn line_of(finding: &Finding, models: &Models) -> String {
    let file = models.file(finding.span.file);
    let lines = file.content.lines();
    let range = lines.line_range(file.text(), lines.line_of(finding.span.start as usize));
    abbreviate(file.text()[range].trim_start(), 200)
}
