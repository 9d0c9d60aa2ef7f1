//! Waivers that match nothing. One whose rule could not have fired in this run is left alone.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Triage;
use crate::analysis::{Entry, Location, Reach};
use crate::diagnostic::{Finding, Profile, Rule, RuleInfo, Severity, Side, count};
use crate::snapshot::{Content, File};
use crate::source::paths;

/// How much the run looked at.
#[derive(Clone, Copy)]
pub struct Coverage {
    pub has_base: bool,
    /// Everything below the config's folder was checked.
    pub is_whole: bool,
}

/// An unused waiver in the config or the baseline, which are not part of any snapshot.
struct Unused<'w> {
    path: &'w Path,
    text: &'w str,
    place: Range<usize>,
    subject: String,
    message: String,
}

impl<'t> Triage<'t, '_> {
    pub(super) fn unused_waivers(&mut self, coverage: Coverage) -> Vec<Entry> {
        let in_comments = self.comment_findings(coverage);
        let mut elsewhere = self.unused_in_config(coverage);
        elsewhere.extend(self.unused_in_baseline(coverage));

        let mut in_comments = self.unwaived(in_comments);
        in_comments.dedup_by_key(|finding| finding.span);
        let mut entries = self.entries(in_comments);
        for unused in elsewhere {
            entries.extend(self.entry_outside_specs(unused));
        }
        entries
    }

    fn has_run(&self, rule: &RuleInfo, file: &File, coverage: Coverage) -> bool {
        (coverage.has_base || !rule.needs_base())
            && self.severity(rule.rule, file.id) != Severity::Off
    }

    fn has_run_everywhere(&self, rule: &RuleInfo, coverage: Coverage) -> bool {
        let mut files = self.locator.models.head.checked_files();
        coverage.is_whole && files.any(|file| self.has_run(rule, file, coverage))
    }

    fn comment_findings(&self, coverage: Coverage) -> Vec<Finding> {
        let mut findings = Vec::new();
        for comment in &self.waivers.comments {
            let file = self.locator.models.file(comment.span.file);
            if !file.is_named {
                continue;
            }
            let unused =
                |message| Finding::new(Rule::UnusedWaiver, comment.span, &comment.id, message);
            match self.config.registry.find(&comment.id) {
                Err(unknown) => findings.push(unused(unknown.to_string())),
                Ok(rule)
                    if !comment.is_used
                        && !file.is_broken()
                        && self.has_run(rule, file, coverage) =>
                {
                    findings.push(unused(matches_nothing(rule)));
                }
                Ok(_) => {}
            }
            findings.extend(comment.malformed_xml());
        }
        findings
    }

    fn unused_in_config(&self, coverage: Coverage) -> Vec<Unused<'t>> {
        let config = self.config;
        let mut unused = Vec::new();
        for (position, entry) in self.waivers.unused_entries() {
            if let Some(path) = &config.path
                && let Ok(rule) = config.registry.find(&entry.rule)
                && self.has_run_everywhere(rule, coverage)
            {
                unused.push(Unused {
                    path,
                    text: &config.text,
                    place: config.place_of_waiver(position),
                    subject: entry.subject.as_ref().unwrap_or(&entry.reason).clone(),
                    message: matches_nothing(rule),
                });
            }
        }
        unused
    }

    /// All stale entries are one finding, since one command mends them.
    fn unused_in_baseline(&self, coverage: Coverage) -> Option<Unused<'t>> {
        let baseline = self.waivers.baseline?;
        let checked = self.locator.models.head.checked_files();
        let by_path: FxHashMap<String, &File> = checked
            .map(|file| (self.stable_path(&file.path), file))
            .collect();
        let mut stale = Vec::new();
        for entry in self.waivers.unused_in_baseline() {
            let Ok(rule) = self.config.registry.find(&entry.rule) else {
                continue;
            };
            let has_run = match by_path.get(&entry.path) {
                Some(file) => self.has_run(rule, file, coverage),
                None => self.has_run_everywhere(rule, coverage),
            };
            if has_run {
                stale.push(entry);
            }
        }
        let verb = if stale.len() == 1 { "occurs" } else { "occur" };
        let findings = count(stale.len(), "finding");
        let fingerprint = &stale.first()?.fingerprint;
        let start = baseline.text.find(fingerprint).unwrap_or(0);
        Some(Unused {
            path: &baseline.path,
            text: &baseline.text,
            place: start..start + fingerprint.len(),
            subject: fingerprint.clone(),
            message: format!("the baseline holds {findings} that no longer {verb}; write it again"),
        })
    }

    fn entry_outside_specs(&mut self, unused: Unused) -> Option<Entry> {
        let rule = self.config.registry.info(Rule::UnusedWaiver);
        let profile = self.config.profile(unused.path).unwrap_or(Profile::Generic);
        let severity = self.config.severity(rule.rule, unused.path, profile);
        if severity == Severity::Off {
            return None;
        }
        let shown_path = paths::relative(unused.path, self.locator.working_folder);
        let stable_path = self.stable_path(unused.path);
        let identity = self
            .fingerprints
            .next(&rule.id, stable_path, &unused.subject);
        Some(Entry {
            rule: rule.clone(),
            severity,
            breaking: None,
            message: unused.message,
            fingerprint: identity.fingerprint,
            location: Location::new(
                Side::Head,
                shown_path,
                &Arc::new(Content::of_settings(unused.text)),
                unused.place,
            ),
            subject: unused.subject,
            related: Vec::new(),
            notes: Vec::new(),
            help: rule.help.clone(),
            witness: None,
            fix: None,
            reach: Reach::default(),
            is_echo: false,
        })
    }
}

fn matches_nothing(rule: &RuleInfo) -> String {
    format!("this waiver of `{}` matches nothing", rule.id)
}
