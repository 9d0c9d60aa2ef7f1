//! The three ways to accept a finding: a comment, an entry of the config, and a baseline.

mod baseline;
mod comments;
mod known;

use std::path::Path;

pub use baseline::{Baseline, Fingerprints, Identity};
pub use known::without_known;

use self::comments::Comment;
use crate::config::Config;
use crate::diagnostic::{Finding, Rule};
use crate::model::Model;
use crate::snapshot::File;

pub struct Waivers<'w> {
    config: &'w Config,
    baseline: Option<&'w Baseline>,
    comments: Vec<Comment>,
    is_entry_used: Vec<bool>,
    used_fingerprints: rustc_hash::FxHashSet<String>,
    /// Present while a baseline is being written: it takes every finding that nothing else waives.
    pub recorded: Option<Vec<Identity>>,
    pub count: usize,
}

/// A waiver outside the specs that matched nothing.
pub struct Unused<'w> {
    pub path: &'w Path,
    pub text: &'w str,
    /// Text at the place of the waiver.
    pub landmark: String,
    pub message: String,
}

impl<'w> Waivers<'w> {
    pub fn new(
        head: &Model,
        config: &'w Config,
        baseline: Option<&'w Baseline>,
        records: bool,
    ) -> Self {
        let comments = head
            .snapshot
            .files
            .iter()
            .filter(|file| head.is_spec(file.id))
            .flat_map(comments::find)
            .collect();
        let is_entry_used = vec![false; config.waivers().len()];
        Waivers {
            config,
            baseline,
            comments,
            is_entry_used,
            used_fingerprints: Default::default(),
            recorded: records.then(Vec::new),
            count: 0,
        }
    }

    pub fn waives(&mut self, finding: &Finding, file: &File, identity: &Identity) -> bool {
        let mut is_waived = false;
        for comment in self
            .comments
            .iter_mut()
            .filter(|comment| comment.covers(finding))
        {
            (comment.is_used, is_waived) = (true, true);
        }
        for (entry, is_used) in self
            .config
            .waivers()
            .iter()
            .zip(&mut self.is_entry_used)
            .filter(|(entry, _)| entry.rule == finding.rule)
        {
            if entry
                .subject
                .as_ref()
                .is_none_or(|subject| *subject == finding.subject)
                && (entry.files.is_empty()
                    || entry.files.matches(&self.config.relative(&file.path)))
            {
                (*is_used, is_waived) = (true, true);
            }
        }
        if self
            .baseline
            .is_some_and(|baseline| baseline.holds(identity))
        {
            self.used_fingerprints.insert(identity.fingerprint.clone());
            is_waived = true;
        }
        if let Some(recorded) = self.recorded.as_mut().filter(|_| !is_waived) {
            recorded.push(identity.clone());
            is_waived = true;
        }
        self.count += usize::from(is_waived);
        is_waived
    }

    /// `has_run` tells whether a rule could have fired in a file. A waiver for one that could not is not unused.
    pub fn comment_findings(
        &self,
        head: &Model,
        has_run: &dyn Fn(Rule, &File) -> bool,
    ) -> Vec<Finding> {
        let named = self
            .comments
            .iter()
            .map(|comment| (comment, head.snapshot.file(comment.span.file)))
            .filter(|(_, file)| file.is_named);
        named
            .flat_map(|(comment, file)| {
                comment.findings(|rule| has_run(rule, file) && !file.is_broken())
            })
            .collect()
    }

    /// `is_whole` says that everything below the config was checked. `ran_at` takes a rule and the path of a baseline entry.
    pub fn unused(
        &self,
        is_whole: bool,
        ran_anywhere: &dyn Fn(Rule) -> bool,
        ran_at: &dyn Fn(Rule, &str) -> bool,
    ) -> Vec<Unused<'w>> {
        let entries = self
            .config
            .waivers()
            .iter()
            .zip(&self.is_entry_used)
            .filter(|(entry, is_used)| !**is_used && is_whole && ran_anywhere(entry.rule));
        let in_config = entries.filter_map(|(entry, _)| {
            let message = format!("this waiver of `{}` matches nothing", entry.rule.id());
            Some(Unused {
                path: self.config.path.as_deref()?,
                text: &self.config.text,
                landmark: entry
                    .subject
                    .clone()
                    .unwrap_or_else(|| entry.reason.clone()),
                message,
            })
        });
        let in_baseline = self.baseline.and_then(|baseline| {
            let is_stale = |entry: &&Identity| {
                !self.used_fingerprints.contains(&entry.fingerprint)
                    && Rule::from_id(&entry.rule).is_ok_and(|rule| ran_at(rule, &entry.path))
            };
            let stale: Vec<&Identity> = baseline.entries().filter(is_stale).collect();
            let message = format!(
                "the baseline holds {} that no longer occurs; write it again",
                crate::diagnostic::count(stale.len(), "finding")
            );
            let message = if stale.len() == 1 {
                message
            } else {
                message.replace("occurs", "occur")
            };
            Some(Unused {
                path: &baseline.path,
                text: &baseline.text,
                landmark: stale.first()?.fingerprint.clone(),
                message,
            })
        });
        in_config.chain(in_baseline).collect()
    }
}
