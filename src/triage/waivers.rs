//! The three ways to accept a finding, and which of them have been used.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::baseline::Baseline;
use super::comments::{self, Comment};
use crate::analysis::Identity;
use crate::config::{Config, WaiverEntry};
use crate::diagnostic::Span;
use crate::model::Model;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Waiver {
    Comment,
    Config,
    Baseline,
}

pub(super) struct Waivers<'w> {
    config: &'w Config,
    pub baseline: Option<&'w Baseline>,
    pub comments: Vec<Comment>,
    is_entry_used: Vec<bool>,
    used_fingerprints: FxHashSet<String>,
}

impl<'w> Waivers<'w> {
    pub fn new(head: &Model, config: &'w Config, baseline: Option<&'w Baseline>) -> Self {
        let specs = head
            .snapshot
            .files
            .par_iter()
            .filter(|file| head.is_spec(file.id));
        Waivers {
            config,
            baseline,
            comments: specs
                .flat_map_iter(|file| comments::find(file, &config.registry))
                .collect(),
            is_entry_used: vec![false; config.waivers().len()],
            used_fingerprints: FxHashSet::default(),
        }
    }

    /// What waives the finding at `span` in the file at `path`. Every waiver that matches counts as
    /// used, not only the one that is returned.
    pub fn find(&mut self, identity: &Identity, span: Span, path: &Path) -> Option<Waiver> {
        let mut found = None;
        if self
            .baseline
            .is_some_and(|baseline| baseline.holds(identity))
        {
            self.used_fingerprints.insert(identity.fingerprint.clone());
            found = Some(Waiver::Baseline);
        }
        for (entry, is_used) in self.config.waivers().iter().zip(&mut self.is_entry_used) {
            if entry.rule == identity.rule
                && entry
                    .subject
                    .as_ref()
                    .is_none_or(|subject| *subject == identity.subject)
                && (entry.files.is_empty() || entry.files.matches(&self.config.relative(path)))
            {
                *is_used = true;
                found = Some(Waiver::Config);
            }
        }
        for comment in &mut self.comments {
            if comment.covers(&identity.rule, span) {
                comment.is_used = true;
                found = Some(Waiver::Comment);
            }
        }
        found
    }

    /// Each with its position in the config.
    pub fn unused_entries(&self) -> impl Iterator<Item = (usize, &'w WaiverEntry)> {
        let entries = self.config.waivers().iter().enumerate();
        entries.filter(|(position, _)| !self.is_entry_used[*position])
    }

    pub fn unused_in_baseline(&self) -> impl Iterator<Item = &'w Identity> {
        let entries = self.baseline.into_iter().flat_map(Baseline::entries);
        entries.filter(|entry| !self.used_fingerprints.contains(&entry.fingerprint))
    }
}
