//! One folder of the editor, or one file outside them all: its workspace, and what it last found.
//!
//! An edit is answered twice. At once, only the edited files are linted and nothing is read. When
//! the typing pauses, everything is read and checked as `speclint check` would.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::client;
use super::watch::Watch;
use crate::analysis::Analysis;
use crate::config::{self, Config};
use crate::snapshot::Format;
use crate::source::{Repository, paths};
use crate::triage::{Baseline, BaselineUse};
use crate::workspace::{Head, LoadError, Operand, ReleaseChoice, Sides, SourceError, Workspace};

pub(super) struct Project {
    /// A folder, or a file on its own.
    pub root: PathBuf,
    /// The working folder, from which the paths of an analysis start.
    pub folder: PathBuf,
    /// As for `--base`. `None` stands for the last commit, if there is one.
    base: Option<String>,
    /// `None` until the root could be read.
    pub workspace: Option<Workspace>,
    pub analysis: Option<Analysis>,
    /// The files whose edits have had no answer yet.
    pub edited: BTreeSet<PathBuf>,
    /// The analysis does not cover every file as it is now.
    pub is_stale: bool,
    /// The files that a stale analysis covers all the same.
    pub answered: BTreeSet<PathBuf>,
    pub watch: Watch,
    /// The config or the base may have changed.
    is_unsettled: bool,
    is_config_bad: bool,
    /// What the user has been told, and is not told again while it lasts.
    troubles: Vec<String>,
    failure: Option<String>,
}

impl Project {
    pub fn new(root: PathBuf, base: Option<String>) -> Project {
        let folder = if root.is_dir() {
            root.clone()
        } else {
            paths::folder_of(&root).to_owned()
        };
        Project {
            root,
            folder,
            base,
            workspace: None,
            analysis: None,
            edited: BTreeSet::new(),
            is_stale: true,
            answered: BTreeSet::new(),
            watch: Watch::new(),
            is_unsettled: true,
            is_config_bad: false,
            troubles: Vec::new(),
            failure: None,
        }
    }

    /// `None` goes back to the text on the disk.
    pub fn set_text(&mut self, path: &Path, text: Option<&str>) {
        let Some(workspace) = &mut self.workspace else {
            return;
        };
        match text {
            Some(text) => workspace.set_text(path.to_owned(), Some(text.to_owned())),
            None => workspace.forget_text(path),
        }
        if path.starts_with(&self.root) || workspace.head_file(path).is_some() {
            self.go_stale();
        }
    }

    fn go_stale(&mut self) {
        self.is_stale = true;
        self.answered.clear();
    }

    pub fn look_at_disk(&mut self) {
        let list = || match &self.workspace {
            Some(workspace) => watched_files(workspace),
            None => vec![self.root.clone()],
        };
        let has_changed = self.watch.look(list);
        // Of a config that does not load, it is not known which rulesets it reads.
        let is_mended = self.is_config_bad && Config::load(None, &[], &self.folder).is_ok();
        if has_changed || is_mended {
            self.is_unsettled = true;
            self.go_stale();
        }
    }

    pub fn analyze_edits(&mut self) {
        let edited = std::mem::take(&mut self.edited);
        if self.analyze_with(|workspace| workspace.analyze_edits(&edited)) {
            self.answered = edited;
        }
    }

    /// `texts` are those of the open documents.
    pub fn analyze_all(&mut self, texts: BTreeMap<&Path, &str>) {
        if self.is_unsettled {
            self.settle();
            for (path, text) in texts {
                self.set_text(path, Some(text));
            }
        }
        self.analyze_with(Workspace::analyze);
        self.edited.clear();
        self.is_stale = false;
    }

    /// Whether there is a new analysis. Not even a fault of speclint may end the editor's server.
    fn analyze_with(
        &mut self,
        analyze: impl FnOnce(&mut Workspace) -> Result<Analysis, LoadError>,
    ) -> bool {
        let Some(workspace) = &mut self.workspace else {
            return false;
        };
        let failure = match catch_unwind(AssertUnwindSafe(|| analyze(workspace))) {
            Ok(Ok(analysis)) => {
                self.analysis = Some(analysis);
                self.failure = None;
                return true;
            }
            Ok(Err(error)) => format!("nothing is checked: {error}"),
            Err(_) => "nothing is checked, because of a fault in speclint; see the log".to_owned(),
        };
        if self.failure.as_ref() != Some(&failure) {
            client::warn(&failure);
        }
        self.failure = Some(failure);
        self.analysis = None;
        false
    }

    /// Reads the config, the baseline and the base anew. The parsed files are kept.
    fn settle(&mut self) {
        let mut troubles = Vec::new();
        match self.sides(&mut troubles) {
            Ok(sides) => self.use_sides(sides),
            Err(error) => troubles.push(format!("nothing is checked: {error}")),
        }
        if let Some(workspace) = &mut self.workspace {
            let loaded = Config::load(None, &[], &self.folder);
            self.is_config_bad = loaded.is_err();
            match loaded {
                Ok(config) => workspace.config = config,
                Err(error) => troubles.push(format!("the config is not used as it is: {error}")),
            }
            workspace.options.baseline = BaselineUse::None;
            match baseline_of(workspace) {
                Ok(baseline) => workspace.options.baseline = baseline,
                Err(error) => troubles.push(format!("the baseline is not used: {error}")),
            }
            // Before the files are read, so that no later change is missed.
            self.watch.look(|| watched_files(workspace));
        }
        for trouble in troubles.iter().filter(|it| !self.troubles.contains(it)) {
            client::warn(trouble);
        }
        self.troubles = troubles;
        self.is_unsettled = false;
    }

    fn sides(&self, troubles: &mut Vec<String>) -> Result<Sides, SourceError> {
        let named = [self.root.clone()];
        let against = |base| Sides::for_check(&named, Head::WorkingTree, base, &self.folder);
        let compared = match &self.base {
            Some(name) => Operand::parse(name, &self.folder).and_then(|base| against(Some(base))),
            None if has_commits(&self.folder) => against(Some(Operand::Revision("HEAD"))),
            None => return against(None),
        };
        compared.or_else(|error| {
            troubles.push(format!("nothing is compared: {error}"));
            against(None)
        })
    }

    fn use_sides(&mut self, sides: Sides) {
        if let Some(workspace) = &mut self.workspace {
            workspace.head = sides.head;
            workspace.base = sides.base;
            return;
        }
        let config = Config::empty(&self.folder);
        let mut workspace = Workspace::new(self.folder.clone(), config, sides.head, sides.base);
        let base_name = self.base.clone();
        workspace.options.release = ReleaseChoice::Detect { base_name };
        self.workspace = Some(workspace);
    }
}

fn has_commits(folder: &Path) -> bool {
    Repository::discover(folder).is_some_and(|repository| repository.commit("HEAD").is_ok())
}

fn baseline_of(workspace: &Workspace) -> Result<BaselineUse, Box<dyn std::error::Error>> {
    Ok(match workspace.config.baseline()? {
        Some(path) => BaselineUse::Apply(Baseline::read(&path, &workspace.working_folder)?),
        None => BaselineUse::None,
    })
}

/// Everything on the disk that an analysis depends on.
fn watched_files(workspace: &Workspace) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for root in &workspace.head.paths {
        files.extend(workspace.head.store.list(root).files);
    }
    files.retain(|path| Format::of(path).is_some());
    files.extend(workspace.sought_paths().map(Path::to_owned));

    let around = workspace.working_folder.ancestors();
    files.extend(around.map(|folder| folder.join(config::FILE_NAME)));
    files.extend(workspace.config.baseline().ok().flatten());
    if let Some(house_rules) = &workspace.config.house_rules {
        files.extend(house_rules.files_read());
    }
    if let Some(repository) = Repository::discover(&workspace.working_folder) {
        files.extend(repository.places_of_refs());
    }
    files
}
