//! What an editor needs besides [`Workspace::analyze`]: a quicker answer to an edit, and a look at
//! the files of the head.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::stages::Snapshots;
use super::{LoadError, Workspace};
use crate::analysis::Analysis;
use crate::model::{self, Model};
use crate::snapshot::File;

impl Workspace {
    /// Takes all other files as they were at the last analysis, and does not lint them. So the
    /// findings are complete only for the `edited` files.
    pub fn analyze_edits(&mut self, edited: &BTreeSet<PathBuf>) -> Result<Analysis, LoadError> {
        let Some(mut snapshots) = self.parsed.take() else {
            return self.analyze();
        };
        let mut analysis = None;
        if self.replace_texts(&mut snapshots, edited) {
            let is_edited = |file: &File| edited.contains(&file.path);
            analysis = Some(self.analyze_snapshots(&snapshots, &is_edited));
        }
        self.parsed = Some(snapshots);
        analysis.map_or_else(|| self.analyze(), Ok)
    }

    /// `false` if an edit calls for a file that is not loaded.
    fn replace_texts(&self, snapshots: &mut Snapshots, edited: &BTreeSet<PathBuf>) -> bool {
        edited.iter().all(|path| match self.texts.get(path) {
            Some(Some(text)) => model::replace_text(&mut snapshots.head, path, text),
            _ => false,
        })
    }

    /// As of the last analysis, like the two methods below.
    pub fn head_file(&self, path: &Path) -> Option<&File> {
        self.parsed.as_ref()?.head.at(path).ok()
    }

    pub fn head_model(&self) -> Option<Model<'_>> {
        Some(Model::new(&self.parsed.as_ref()?.head, &|_| None))
    }

    /// The files that the head holds or refers to, whether they exist or not.
    pub fn sought_paths(&self) -> impl Iterator<Item = &Path> {
        let heads = self.parsed.iter().map(|snapshots| &snapshots.head);
        heads.flat_map(|head| head.by_path.keys().map(PathBuf::as_path))
    }
}
