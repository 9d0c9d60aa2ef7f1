//! Decides which findings the reader sees, and how grave each is: severity, waivers, the baseline,
//! `--new-only`, and one finding for one cause. It knows nothing of versions or of output.

mod baseline;
mod causes;
mod comments;
mod known;
mod unused;
mod waivers;

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::baseline::Fingerprints;
pub use self::baseline::{Baseline, BaselineError, BaselineUse};
pub use self::known::drop_known;
pub use self::unused::Coverage;
use self::waivers::{Waiver, Waivers};
use crate::analysis::{Entry, Identity, Locator};
use crate::compat::{Change, Effect};
use crate::config::Config;
use crate::diagnostic::{FileId, Finding, Rule, Severity, Span};
use crate::ruleset::{self, Twins};
use crate::source::paths;

pub struct Triage<'t, 'a> {
    locator: Locator<'t, 'a>,
    config: &'t Config,
    /// The paths in fingerprints start here.
    stable_root: &'t Path,
    waivers: Waivers<'t>,
    fingerprints: Fingerprints,
    /// Per cause and file: the waiver that covered its first finding, if one did.
    first_of_cause: FxHashMap<(Rule, String, FileId), Option<Waiver>>,
    /// Present while a baseline is being written: it takes every finding that nothing else waives.
    recorded: Option<Vec<Identity>>,
    waived: usize,
}

pub struct Triaged {
    /// In the order of the files.
    pub findings: Vec<Entry>,
    pub waived: usize,
    pub recorded: Vec<Identity>,
}

impl<'t, 'a> Triage<'t, 'a> {
    pub fn new(
        locator: Locator<'t, 'a>,
        config: &'t Config,
        baseline: &'t BaselineUse,
        stable_root: &'t Path,
    ) -> Self {
        let (baseline, recorded) = match baseline {
            BaselineUse::None => (None, None),
            BaselineUse::Apply(baseline) => (Some(baseline), None),
            BaselineUse::Record => (None, Some(Vec::new())),
        };
        Triage {
            locator,
            config,
            stable_root,
            waivers: Waivers::new(&locator.models.head, config, baseline),
            fingerprints: Fingerprints::default(),
            first_of_cause: FxHashMap::default(),
            recorded,
            waived: 0,
        }
    }

    /// The findings that are neither off nor waived, each with its fingerprint.
    pub fn unwaived(&mut self, mut findings: Vec<Finding>) -> Vec<Finding> {
        findings.retain_mut(|finding| {
            let is_on = self.severity_of(finding) != Severity::Off;
            is_on && (finding.fingerprint.is_some() || !self.waives(finding))
        });
        findings
    }

    /// Turns each waived change into a compatible one. A change whose rule is off stays what it is.
    pub fn waive_changes<'c>(&mut self, changes: impl IntoIterator<Item = &'c mut Change>) {
        for change in changes {
            if let Effect::Finding(finding) = &mut change.effect
                && self.waives(finding)
            {
                change.effect =
                    Effect::Compatible(finding.span, format!("{} (waived)", finding.message));
            }
        }
    }

    /// Takes findings that went through [`Triage::unwaived`], and adds those about the waivers.
    pub fn finish(mut self, findings: Vec<Finding>, coverage: Option<Coverage>) -> Triaged {
        let mut entries = self.entries(causes::merge(findings, self.locator.models));
        if let Some(coverage) = coverage {
            entries.extend(self.unused_waivers(coverage));
        }
        entries.sort_by(|a, b| order(a).cmp(&order(b)));
        Triaged {
            findings: entries,
            waived: self.waived,
            recorded: self.recorded.unwrap_or_default(),
        }
    }

    fn entries(&self, mut findings: Vec<Finding>) -> Vec<Entry> {
        findings.retain(|finding| self.final_severity(finding) != Severity::Off);
        let twins = match self.config.house_rules {
            Some(_) => ruleset::twins(&findings, &self.config.registry, &self.locator.models.head),
            None => Vec::new(),
        };
        let entry = |finding| {
            let severity = self.final_severity(&finding);
            self.locator.entry(finding, severity)
        };
        let mut entries: Vec<Entry> = findings.into_par_iter().map(entry).collect();
        for Twins { built_in, house } in twins {
            let severity = entries[built_in].severity;
            for position in house {
                let is_graver = entries[position].severity > severity;
                entries[if is_graver { built_in } else { position }].is_echo = true;
            }
        }
        entries
    }

    fn severity_of(&self, finding: &Finding) -> Severity {
        let file = self.locator.models.file(finding.span.file);
        match finding.own_severity {
            Some(own) => self.config.severity_or(finding.rule, &file.path, own),
            None => self.severity(finding.rule, file.id),
        }
    }

    fn severity(&self, rule: Rule, file: FileId) -> Severity {
        let model = self.locator.models.of(file);
        self.config
            .severity(rule, &model.snapshot.file(file).path, model.profile(file))
    }

    fn final_severity(&self, finding: &Finding) -> Severity {
        let file = self.locator.models.file(finding.span.file);
        let severity = self.severity_of(finding).min(finding.ceiling);
        if finding.default_ceiling < severity
            && !self.config.sets_severity(finding.rule, &file.path)
        {
            return finding.default_ceiling;
        }
        severity
    }

    fn stable_path(&self, path: &Path) -> String {
        paths::relative(path, self.stable_root)
    }

    /// Call it once for a finding: fingerprints number the findings that are otherwise alike.
    fn waives(&mut self, finding: &mut Finding) -> bool {
        let (identity, mut waiver) = self.find_waiver(finding.rule, finding.span, &finding.subject);
        for former in &finding.former_names {
            let (_, former_waiver) = self.find_waiver(former.rule, former.span, &former.subject);
            waiver = waiver.or(former_waiver);
        }
        if self.follows_commented_finding(finding, waiver) && waiver.is_none() {
            return true;
        }
        if waiver.is_some() || self.records(finding, &identity) {
            self.waived += 1;
            return true;
        }
        finding.fingerprint = Some(identity.fingerprint);
        false
    }

    fn find_waiver(&mut self, rule: Rule, span: Span, subject: &str) -> (Identity, Option<Waiver>) {
        let path = &self.locator.models.file(span.file).path;
        let id = &self.config.registry.info(rule).id;
        let stable_path = self.stable_path(path);
        let identity = self.fingerprints.next(id, stable_path, subject);
        let waiver = self.waivers.find(&identity, span, path);
        (identity, waiver)
    }

    /// The findings of one cause are shown at the first of them, so a comment there is meant for the
    /// rest of that file too.
    fn follows_commented_finding(&mut self, finding: &Finding, waiver: Option<Waiver>) -> bool {
        let Some(cause) = &finding.cause else {
            return false;
        };
        let key = (finding.rule, cause.clone(), finding.span.file);
        *self.first_of_cause.entry(key).or_insert(waiver) == Some(Waiver::Comment)
    }

    fn records(&mut self, finding: &Finding, identity: &Identity) -> bool {
        if self.recorded.is_none() || self.severity_of(finding) == Severity::Off {
            return false;
        }
        self.recorded.get_or_insert_default().push(identity.clone());
        true
    }
}

fn order(entry: &Entry) -> (&str, usize, usize, Rule) {
    let place = &entry.location;
    (&place.path, place.line, place.column, entry.rule.rule)
}
