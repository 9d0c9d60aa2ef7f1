//! One run: load, lint, compare, judge versions, waive, and hand a report to the output formats.

mod assemble;
mod releases;
mod sources;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

pub use sources::Source;

use self::assemble::Assembler;
use self::releases::ReleaseLine;
use crate::compat::{self, Scope};
use crate::config::Config;
use crate::diagnostic::{Finding, Rule};
use crate::model::{self, LoadRequest, Model};
use crate::report::Report;
use crate::snapshot::{File, Snapshot};
use crate::source::{Store, paths};
use crate::waivers::{Baseline, Waivers};
use crate::{lint, versioning};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Check,
    /// A check that `--fix` repeats.
    Fix,
    Diff,
}

pub struct Job {
    pub mode: Mode,
    pub working_folder: PathBuf,
    pub config: Config,
    pub head: Source,
    pub base: Option<Source>,
    /// The base as the user named it, and the Release that they said the head belongs to.
    pub base_name: Option<String>,
    pub release: Option<String>,
    pub is_staged: bool,
    pub is_new_only: bool,
    pub baseline: Option<Baseline>,
    pub records_baseline: bool,
    pub files_read: AtomicUsize,
}

/// A fix that adds a finding of one of these rules has spoilt the spec.
const VALIDITY: [Rule; 7] = [
    Rule::Syntax,
    Rule::InvalidStructure,
    Rule::UnresolvedReference,
    Rule::ImportNamespaceMismatch,
    Rule::ContentModelAmbiguous,
    Rule::ExampleInvalid,
    Rule::UrlDuplicate,
];

impl Job {
    /// Where a file of any side would lie in the head: the config speaks of those paths.
    fn path_in_head(&self, source: &Source, path: &Path) -> PathBuf {
        path.strip_prefix(&source.root)
            .map_or_else(|_| path.to_owned(), |inside| self.head.root.join(inside))
    }

    fn load(
        &self,
        number: u32,
        source: &Source,
        store: &dyn Store,
        earlier: Option<&Snapshot>,
    ) -> Snapshot {
        let is_excluded = |path: &Path| {
            source.skipped.iter().any(|other| path.starts_with(other))
                || self.config.excludes(&self.path_in_head(source, path))
        };
        let search_root = source
            .repository
            .as_ref()
            .map(|repository| repository.root.as_path());
        let (paths, root, locations) = (&source.paths, &source.root, self.config.locations());
        model::load(&LoadRequest {
            number,
            store,
            paths,
            root,
            search_root,
            is_excluded: &is_excluded,
            locations,
            earlier,
            files_read: &self.files_read,
        })
    }

    fn model<'a>(&self, source: &Source, snapshot: &'a Snapshot) -> Model<'a> {
        Model::new(snapshot, &|file| {
            self.config.profile(&self.path_in_head(source, &file.path))
        })
    }

    fn lint(&self, source: &Source, model: &Model) -> Vec<Finding> {
        if self.mode == Mode::Diff {
            // A file that cannot be read must not pass for one without changes.
            return model
                .snapshot
                .files
                .iter()
                .filter_map(File::syntax_error)
                .collect();
        }
        lint::check(model, &|file| {
            let mut settings = self.config.lint_settings(
                &self.path_in_head(source, &file.path),
                model.profile(file.id),
            );
            settings.enabled[Rule::ExampleInvalid as usize] |= self.mode == Mode::Fix;
            settings
        })
    }

    /// `store` stands in for the head's own, so that fixes can be tried before they are written.
    pub fn run(&self, store: &dyn Store) -> Result<Report, String> {
        let head_files = self.load(0, &self.head, store, None);
        let line = ReleaseLine::load(self, &head_files)?;
        let base_files = OnceLock::new();
        // The head is linked while the base waits for git.
        let (base, head) =
            rayon::join(
                || {
                    let source = self.base.as_ref()?;
                    Some(self.model(
                        source,
                        base_files.get_or_init(|| {
                            self.load(1, source, &*source.store, Some(&head_files))
                        }),
                    ))
                },
                || self.model(&self.head, &head_files),
            );
        // A hook runs on every commit, also before the first spec is there.
        if !self.is_staged
            && head
                .checked_files()
                .chain(base.iter().flat_map(Model::checked_files))
                .next()
                .is_none()
        {
            let named: Vec<String> = self
                .head
                .paths
                .iter()
                .map(|path| paths::relative(path, &self.working_folder))
                .map(|path| {
                    if path.is_empty() {
                        ".".to_owned()
                    } else {
                        path
                    }
                })
                .collect();
            return Err(format!(
                "no spec file found in {}: expected XML Schema, OpenAPI, or examples of them, neither ignored by git nor excluded",
                crate::diagnostic::list(named)
            ));
        }
        let scope = Scope {
            is_single_pair: self.head.is_single_file
                && self.base.as_ref().is_some_and(|base| base.is_single_file),
            ..Scope::default()
        };
        let (mut comparison, lints) = rayon::join(
            || {
                base.as_ref()
                    .map(|base| compat::compare(base, &head, scope))
            },
            || self.lint(&self.head, &head),
        );
        let release_models = line.models(self);
        let models: Vec<Option<&Model>> = [Some(&head), base.as_ref()]
            .into_iter()
            .chain(release_models.iter().map(Some))
            .collect();
        let waivers = Waivers::new(
            &head,
            &self.config,
            self.baseline.as_ref(),
            self.records_baseline,
        );
        let mut assembler = Assembler::new(self, &head, &models, waivers);
        let invalid = lints
            .iter()
            .filter(|finding| VALIDITY.contains(&finding.rule))
            .count();
        let mut lints = assembler.unwaived(lints);
        if let (Some((source, base)), Some(comparison)) =
            (self.base.as_ref().zip(base.as_ref()), &comparison)
        {
            if self.is_new_only {
                lints = crate::waivers::without_known(
                    lints,
                    &head_files,
                    self.lint(source, base),
                    base.snapshot,
                    &comparison.apis,
                );
            } else if self.mode == Mode::Diff {
                lints.extend(assembler.unwaived(self.lint(source, base)));
            }
        }
        assembler.add(lints);
        let mut standing = line.compare(&head, &release_models);
        let identities = comparison
            .as_mut()
            .map(|comparison| assembler.waive_changes(comparison));
        standing.waive(&mut assembler);
        if let Some((comparison, identities)) = comparison.zip(identities) {
            let assessments = versioning::assess(&head, &comparison, &|api, verdict, changed| {
                standing.plan(api, verdict, changed)
            });
            assembler.add_comparison(comparison, identities, assessments);
        }
        standing.report(&mut assembler, base.is_some());
        let report = Report {
            invalid,
            ..assembler.finish()
        };
        if self.mode != Mode::Fix {
            // The process ends next, and freeing every node takes longer than checking it did.
            std::mem::forget((head, base));
            std::mem::forget(base_files);
            std::mem::forget(head_files);
        }
        Ok(report)
    }
}
