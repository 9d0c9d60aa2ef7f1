//! The stages of an analysis, up to triage. Each hands the settings of the workspace to the module
//! that does the work.

use std::path::{Path, PathBuf};

use super::documents::Documents;
use super::overlay::Overlay;
use super::releases::ReleaseSources;
use super::unreadable::not_compared;
use super::{Lints, LoadError, Source, Workspace};
use crate::compat::{self, Comparison, Scope};
use crate::diagnostic::{Finding, Rule, Severity};
use crate::lint;
use crate::model::{self, LoadRequest, Model, Models};
use crate::ruleset;
use crate::snapshot::{File, FileFilter, Snapshot, Supplies};
use crate::source::{ReadError, Store, paths};
use crate::triage::{self, Coverage, Triage};
use crate::versioning::Standing;

/// The parsed files of every side.
pub(super) struct Snapshots {
    pub head: Snapshot,
    base: Option<Snapshot>,
    pub documents: Documents,
    release_sources: ReleaseSources,
    /// One for each of `release_sources`.
    releases: Vec<Snapshot>,
}

/// What the rules over one snapshot found, before triage.
pub(super) struct LintFindings {
    pub head: Vec<Finding>,
    /// Empty unless the options call for them.
    pub base: Vec<Finding>,
}

impl LintFindings {
    /// A fix that raises this number has spoilt a spec.
    pub fn count_invalid(&self) -> usize {
        const VALIDITY: [Rule; 7] = [
            Rule::Syntax,
            Rule::InvalidStructure,
            Rule::UnresolvedReference,
            Rule::ImportNamespaceMismatch,
            Rule::ContentModelAmbiguous,
            Rule::ExampleInvalid,
            Rule::UrlDuplicate,
        ];
        self.head
            .iter()
            .filter(|finding| VALIDITY.contains(&finding.rule))
            .count()
    }
}

impl Workspace {
    /// Reads and parses. Each side shares what it can with its last snapshot, or else with the head.
    pub(super) fn load(&self) -> Result<Snapshots, LoadError> {
        let last = self.parsed.as_ref();
        let overlay = Overlay {
            store: &*self.head.store,
            texts: &self.texts,
        };
        let mut head = self.load_side(
            Models::HEAD,
            &self.head,
            &overlay,
            last.map(|last| &last.head),
        )?;

        let base = self.base.as_ref().map(|source| {
            let earlier = last.and_then(|last| last.base.as_ref()).unwrap_or(&head);
            self.load_side(Models::BASE, source, &*source.store, Some(earlier))
        });
        let mut base = base.transpose()?;
        let documents = self.join_documents(&overlay, &mut head, &mut base)?;

        let changed = self.base.as_ref().filter(|_| documents.has_borrowed());
        let release_sources = ReleaseSources::find(
            &self.options.release,
            &self.config,
            &self.head,
            changed,
            &self.working_folder,
        )?;
        let mut releases = Vec::new();
        for (position, source) in release_sources.sources.iter().enumerate() {
            let earlier = last
                .and_then(|last| last.releases.get(position))
                .unwrap_or(&head);
            let number = Models::FIRST_RELEASE + position as u32;
            releases.push(self.load_side(number, source, &*source.store, Some(earlier))?);
        }
        Ok(Snapshots {
            head,
            base,
            documents,
            release_sources,
            releases,
        })
    }

    pub(super) fn load_side(
        &self,
        number: u32,
        source: &Source,
        store: &dyn Store,
        earlier: Option<&Snapshot>,
    ) -> Result<Snapshot, LoadError> {
        let supplies = Supplies::default();
        let snapshot = self.load_paths(number, source, store, earlier, &source.paths, &supplies);
        self.require_all_of(number, &snapshot)?;
        Ok(snapshot)
    }

    pub(super) fn load_paths(
        &self,
        number: u32,
        source: &Source,
        store: &dyn Store,
        earlier: Option<&Snapshot>,
        paths: &[PathBuf],
        supplies: &Supplies,
    ) -> Snapshot {
        let is_excluded = |path: &Path| {
            source
                .skipped
                .iter()
                .any(|other_side| path.starts_with(other_side))
                || self.config.excludes(&self.path_in_head(source, path))
        };
        model::load(&LoadRequest {
            number,
            store,
            paths,
            joined: &source.joined,
            root: &source.root,
            search_root: source.repository.as_ref().map(|found| found.root.as_path()),
            is_excluded: &is_excluded,
            locations: self.config.locations(),
            supplies,
            earlier,
            files_read: &self.files_read,
        })
    }

    /// A file that git cannot supply would pass for one that is not there.
    pub(super) fn require_all_of(&self, number: u32, snapshot: &Snapshot) -> Result<(), LoadError> {
        let unavailable = snapshot
            .by_path
            .iter()
            .filter_map(|(path, found)| match found {
                Err(ReadError::Unavailable(problem)) => Some((path, problem)),
                _ => None,
            });
        let Some((path, problem)) = unavailable.min() else {
            return Ok(());
        };
        Err(LoadError::Unavailable {
            path: paths::relative(path, self.stable_root()),
            side: match number {
                Models::HEAD => "head",
                Models::BASE => "base",
                _ => "other Releases",
            },
            problem: problem.clone(),
        })
    }

    /// Where a file of any side would lie in the head: the config speaks of those paths.
    fn path_in_head(&self, source: &Source, path: &Path) -> PathBuf {
        match path.strip_prefix(&source.root) {
            Ok(inside) => self.head.root.join(inside),
            Err(_) => path.to_owned(),
        }
    }

    /// Tracked changes make a base where the user named none. It lies where the head does.
    fn source_of_base(&self) -> &Source {
        self.base.as_ref().unwrap_or(&self.head)
    }

    /// Resolves the references between the files of each side.
    pub(super) fn link<'a>(&self, snapshots: &'a Snapshots) -> Models<'a> {
        let link_side = |(source, snapshot): (&Source, &'a Snapshot)| {
            Model::new(snapshot, &|file| {
                self.config.profile(&self.path_in_head(source, &file.path))
            })
        };
        let (head, base) = rayon::join(
            || link_side((&self.head, &snapshots.head)),
            || Some(link_side((self.source_of_base(), snapshots.base.as_ref()?))),
        );
        let releases = snapshots
            .release_sources
            .sources
            .iter()
            .zip(&snapshots.releases);
        Models {
            head,
            base,
            releases: releases.map(link_side).collect(),
        }
    }

    /// Compares the head with the base, and with the other 3GPP Releases.
    pub(super) fn compare(
        &self,
        models: &Models,
        snapshots: &Snapshots,
    ) -> (Option<Comparison>, Standing) {
        let is_base_single_file = self.base.as_ref().is_some_and(|base| base.is_single_file);
        let scope = Scope {
            is_single_pair: self.head.is_single_file
                && is_base_single_file
                && !snapshots.documents.is_present(),
            ..Scope::default()
        };
        let comparison = models.base.as_ref().map(|base| {
            let mut comparison = compat::compare(base, &models.head, scope);
            snapshots.documents.mark_unjudged(models, &mut comparison);
            comparison
        });
        let releases = &snapshots.release_sources;
        (
            comparison,
            Standing::new(models, &releases.line, &releases.in_head),
        )
    }

    pub(super) fn lint(
        &self,
        models: &Models,
        documents: &Documents,
        is_linted: FileFilter,
    ) -> LintFindings {
        let lint_base = || match &models.base {
            Some(base) if self.options.lints != Lints::All || documents.has_borrowed() => {
                self.lint_side(self.source_of_base(), base, is_linted)
            }
            _ => Vec::new(),
        };
        let lint_head = || self.lint_side(&self.head, &models.head, is_linted);
        let (head, base) = rayon::join(lint_head, lint_base);
        LintFindings { head, base }
    }

    fn lint_side(&self, source: &Source, model: &Model, is_linted: FileFilter) -> Vec<Finding> {
        if self.options.lints == Lints::UnreadableFiles {
            return model
                .snapshot
                .files
                .iter()
                .filter_map(File::syntax_error)
                .collect();
        }
        let mut findings = lint::check(model, is_linted, &|file| {
            let path = self.path_in_head(source, &file.path);
            let mut settings = self.config.lint_settings(&path, model.profile(file.id));
            settings.enabled[Rule::ExampleInvalid.index()] |=
                self.options.always_validates_examples;
            settings
        });
        findings.extend(self.check_house_rules(source, model, is_linted));
        findings
    }

    fn check_house_rules(
        &self,
        source: &Source,
        model: &Model,
        is_linted: FileFilter,
    ) -> Vec<Finding> {
        let Some(house_rules) = &self.config.house_rules else {
            return Vec::new();
        };
        let path_of = |file: &File| self.path_in_head(source, &file.path);
        let request = ruleset::Request {
            model,
            path_of: &path_of,
            is_on: &|rule, file, default| {
                is_linted(file)
                    && self.config.severity_or(rule, &path_of(file), default) != Severity::Off
            },
        };
        let mut findings = ruleset::check(house_rules, &request);
        // A finding behind a reference may be in any file.
        findings.retain(|finding| {
            let file = model.snapshot.file(finding.span.file);
            file.is_named || !self.config.excludes(&path_of(file))
        });
        findings
    }

    /// The lint findings that the user asked for and has not waived.
    pub(super) fn triage_lints(
        &self,
        triage: &mut Triage,
        models: &Models,
        mut lints: LintFindings,
        comparison: Option<&Comparison>,
    ) -> Vec<Finding> {
        let mut findings = triage.unwaived(lints.head);
        match (self.options.lints, comparison) {
            (Lints::NewOnly, Some(comparison)) => {
                if self.options.reports_old_syntax_errors {
                    lints.base.retain(|known| known.rule != Rule::Syntax);
                }
                triage::drop_known(&mut findings, lints.base, models, &comparison.apis);
            }
            (Lints::UnreadableFiles, _) => findings.extend(triage.unwaived(lints.base)),
            _ => {}
        }
        if let (Some(base), Some(comparison)) = (&models.base, comparison)
            && self.options.lints != Lints::UnreadableFiles
        {
            let mut gaps = not_compared(base, &models.head, &comparison.apis);
            // A `syntax` error in the same file has said it already.
            for said in findings.iter().filter(|it| it.rule == Rule::Syntax) {
                gaps.retain(|gap| gap.span.file != said.span.file);
            }
            findings.extend(triage.unwaived(gaps));
        }
        findings
    }

    /// Fingerprints hold paths from here, so they are the same from whichever folder speclint runs.
    pub(super) fn stable_root(&self) -> &Path {
        match &self.head.repository {
            Some(repository) => &repository.root,
            None => &self.config.folder,
        }
    }

    /// `None` when the rules did not run, so that no waiver can be called unused.
    pub(super) fn waiver_coverage(&self) -> Option<Coverage> {
        if self.options.lints == Lints::UnreadableFiles {
            return None;
        }
        Some(Coverage {
            has_base: self.base.is_some(),
            is_whole: self
                .head
                .paths
                .iter()
                .any(|path| self.config.folder.starts_with(path)),
        })
    }

    pub(super) fn named_but_no_specs<'m>(&self, head: &'m Model) -> impl Iterator<Item = &'m File> {
        let files = head.snapshot.files.iter();
        files.filter(|file| self.head.paths.contains(&file.path) && !head.is_spec(file.id))
    }

    pub(super) fn shown_paths<'f>(&self, files: impl Iterator<Item = &'f File>) -> Vec<String> {
        files
            .map(|file| paths::relative(&file.path, &self.working_folder))
            .collect()
    }
}

/// Those that are known to stand for a spec are errors instead.
pub(super) fn unread_pointers<'m>(head: &'m Model) -> impl Iterator<Item = &'m File> {
    let files = head.snapshot.files.iter();
    files.filter(|file| file.is_named && file.is_lfs_pointer() && !file.is_broken_spec())
}
