//! The engine. A [`Workspace`] holds the config, the sources and the parsed files, and can be asked
//! again and again what it finds. `check`, `diff`, `--fix` and `lsp` are its clients.

mod documents;
mod edits;
mod history;
mod merge;
mod moves;
mod overlay;
mod releases;
mod sides;
mod sources;
mod stages;
#[cfg(test)]
mod tests;
mod unreadable;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

pub use self::documents::DerivedSpec;
pub use self::releases::{ReleaseChoice, ReleaseError};
pub use self::sides::{Head, Merge, Operand, Sides};
pub use self::sources::{Source, SourceError};
use self::stages::{Snapshots, unread_pointers};
use crate::analysis::{Analysis, Locator, api_rows, changed_files};
use crate::config::Config;
use crate::snapshot::FileFilter;
use crate::triage::{BaselineUse, Triage};
use crate::versioning;

pub struct Workspace {
    /// Paths in an analysis are as seen from here.
    pub working_folder: PathBuf,
    pub config: Config,
    pub head: Source,
    pub base: Option<Source>,
    pub merge: Option<Merge>,
    pub options: Options,
    /// Rises while files are read, so that another thread can show progress.
    pub files_read: Arc<AtomicUsize>,
    /// Text that stands in for files of the head. `None` hides the file.
    texts: BTreeMap<PathBuf, Option<String>>,
    /// The files of the last analysis. The next one parses only those that differ from them.
    parsed: Option<Snapshots>,
}

#[derive(Default)]
pub struct Options {
    pub lints: Lints,
    pub release: ReleaseChoice,
    pub baseline: BaselineUse,
    /// Makes [`Analysis::invalid`] count the invalid examples even where that rule is off.
    pub always_validates_examples: bool,
    /// Makes [`Lints::NewOnly`] report a malformed spec even if the base has it too.
    pub reports_old_syntax_errors: bool,
}

/// Which lint findings are wanted. Those of a comparison always are.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Lints {
    #[default]
    All,
    /// Not those that the base has too.
    NewOnly,
    /// Only the files of either side that cannot be read, lest they pass for unchanged.
    UnreadableFiles,
}

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Release(#[from] ReleaseError),
    #[error("git cannot supply `{path}` for the {side}: {problem}")]
    Unavailable {
        path: String,
        side: &'static str,
        problem: String,
    },
}

impl Workspace {
    pub fn new(
        working_folder: PathBuf,
        config: Config,
        head: Source,
        base: Option<Source>,
    ) -> Self {
        Workspace {
            working_folder,
            config,
            head,
            base,
            merge: None,
            options: Options::default(),
            files_read: Arc::default(),
            texts: BTreeMap::new(),
            parsed: None,
        }
    }

    /// From now on the head has this text at the absolute `path`, or with `None` no file there.
    /// Nothing is written.
    pub fn set_text(&mut self, path: PathBuf, text: Option<String>) {
        self.texts.insert(path, text);
    }

    /// From now on the head has at `path` whatever its source has.
    pub fn forget_text(&mut self, path: &Path) {
        self.texts.remove(path);
    }

    /// Reads the sources as they are now, and runs every stage.
    pub fn analyze(&mut self) -> Result<Analysis, LoadError> {
        self.analyze_with_history()
    }

    fn analyze_against_base(&mut self) -> Result<Analysis, LoadError> {
        let snapshots = self.load()?;
        let analysis = self.analyze_snapshots(&snapshots, &|_| true);
        self.parsed = Some(snapshots);
        Ok(analysis)
    }

    fn analyze_snapshots(&self, snapshots: &Snapshots, is_linted: FileFilter) -> Analysis {
        let models = self.link(snapshots);
        let documents = &snapshots.documents;
        let ((mut comparison, mut standing), mut lints) = rayon::join(
            || self.compare(&models, snapshots),
            || self.lint(&models, documents, is_linted),
        );
        documents.sift_lints(&mut lints, &models, comparison.as_ref());
        let invalid = lints.count_invalid();

        // Waivers come before versions, since a waived break needs no new major version.
        let locator = Locator {
            models: &models,
            registry: &self.config.registry,
            working_folder: &self.working_folder,
        };
        let mut triage = Triage::new(
            locator,
            &self.config,
            &self.options.baseline,
            self.stable_root(),
        );
        let mut findings = self.triage_lints(&mut triage, &models, lints, comparison.as_ref());
        triage.waive_changes(comparison.iter_mut().flat_map(|found| &mut found.changes));
        triage.waive_changes(standing.held_breaks());

        let judgement = versioning::judge(&models, comparison.as_ref(), standing);
        findings.extend(triage.unwaived(judgement.findings));
        documents.place_findings(&mut findings, &models);
        let triaged = triage.finish(findings, self.waiver_coverage());

        let mut checked_in_base = models.base.iter().flat_map(|base| base.checked_files());
        let checked = self.shown_paths(models.head.checked_files());
        let mut analysis = Analysis {
            has_specs: !checked.is_empty() || checked_in_base.next().is_some(),
            checked,
            skipped: self.shown_paths(self.named_but_no_specs(&models.head)),
            lfs_pointers: self.shown_paths(unread_pointers(&models.head)),
            findings: triaged.findings,
            apis: match &comparison {
                Some(comparison) => api_rows(locator, comparison, &judgement.assessments),
                None => Vec::new(),
            },
            changed_files: changed_files(&models, comparison.as_ref()),
            waived: triaged.waived,
            recorded: triaged.recorded,
            invalid,
        };
        documents.adjust(&mut analysis, &models, &self.working_folder);
        analysis
    }
}
