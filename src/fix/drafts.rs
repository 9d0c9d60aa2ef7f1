//! Fixed files that have not been written yet.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analysis::FileEdit;
use crate::report::plain;
use crate::snapshot::Content;
use crate::source::{self, paths, write_atomically};
use crate::workspace::Workspace;

#[derive(Clone, Default)]
pub struct Drafts(BTreeMap<PathBuf, Draft>);

#[derive(Clone)]
struct Draft {
    /// The file as it was read.
    original: Arc<Content>,
    text: String,
}

#[derive(Debug, thiserror::Error)]
#[error("`{path}` was not fixed: {obstacle}")]
pub struct FixError {
    path: String,
    obstacle: Obstacle,
}

#[derive(Debug, thiserror::Error)]
enum Obstacle {
    #[error("it is read-only")]
    ReadOnly,
    #[error("it changed during the run, or its encoding cannot be written back exactly")]
    Changed,
    #[error("its encoding lacks a character")]
    Encoding,
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Drafts {
    pub fn file_count(&self) -> usize {
        self.0.len()
    }

    /// The edits refer to the text that these drafts have now.
    pub(super) fn with_edits(&self, mut edits: Vec<&FileEdit>) -> Drafts {
        edits.sort_by_key(|edit| (&edit.path, edit.range.start));
        edits.dedup_by_key(|edit| (&edit.path, edit.range.clone(), &edit.text));
        let mut drafts = self.0.clone();
        for in_file in edits.chunk_by(|a, b| a.path == b.path) {
            let FileEdit { path, content, .. } = in_file[0];
            let original = drafts
                .get(path)
                .map_or(content, |draft| &draft.original)
                .clone();
            let text = apply(&content.text, in_file);
            drafts.insert(path.clone(), Draft { original, text });
        }
        Drafts(drafts)
    }

    pub(super) fn can_be_encoded(&self) -> bool {
        self.0.values().all(|draft| draft.bytes().is_some())
    }

    pub(super) fn lay_over(&self, workspace: &mut Workspace) {
        for (path, draft) in &self.0 {
            workspace.set_text(path.clone(), Some(draft.text.clone()));
        }
    }

    /// Leaves the workspace as it was with the `earlier` drafts.
    pub(super) fn take_back(&self, workspace: &mut Workspace, earlier: &Drafts) {
        for path in self.0.keys() {
            workspace.forget_text(path);
        }
        earlier.lay_over(workspace);
    }

    /// Nothing is written unless every file is still as it was read, and can be written back byte
    /// for byte.
    pub fn write(&self, working_folder: &Path) -> Result<(), FixError> {
        let failure = |path: &Path, obstacle| FixError {
            path: paths::relative(path, working_folder),
            obstacle,
        };
        for (path, draft) in &self.0 {
            draft
                .check_writable(path)
                .map_err(|obstacle| failure(path, obstacle))?;
        }
        for (path, draft) in &self.0 {
            draft
                .write(path)
                .map_err(|obstacle| failure(path, obstacle))?;
        }
        Ok(())
    }

    /// A unified diff that `git apply` takes, as long as the files hold no control characters.
    pub fn diff(&self, working_folder: &Path) -> String {
        let mut patch = String::new();
        for (path, draft) in &self.0 {
            let name = plain(&paths::relative(path, working_folder));
            patch += &similar::TextDiff::from_lines(&draft.original.text, &draft.text)
                .unified_diff()
                .header(&format!("a/{name}"), &format!("b/{name}"))
                .to_string();
        }
        harmless(&patch)
    }
}

impl Draft {
    fn bytes(&self) -> Option<Vec<u8>> {
        self.original.encoding.encode(&self.text)
    }

    fn check_writable(&self, path: &Path) -> Result<(), Obstacle> {
        if std::fs::metadata(path).is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(Obstacle::ReadOnly);
        }
        if std::fs::read(path).ok() != self.original.encoding.encode(&self.original.text) {
            return Err(Obstacle::Changed);
        }
        Ok(())
    }

    fn write(&self, path: &Path) -> Result<(), Obstacle> {
        let bytes = self.bytes().ok_or(Obstacle::Encoding)?;
        Ok(write_atomically(path, &bytes)?)
    }
}

/// `edits` are in the order of their starts.
fn apply(text: &str, edits: &[&FileEdit]) -> String {
    let mut edited = String::new();
    let mut done = 0;
    for edit in edits {
        edited += &text[done..edit.range.start.max(done)];
        edited += &edit.text;
        done = edit.range.end.max(done);
    }
    edited + &text[done..]
}

/// Escapes what a terminal would act on, but keeps tabs and line ends, which a patch needs.
fn harmless(patch: &str) -> String {
    let mut out = String::new();
    for (start, line) in source::lines(patch) {
        if line.is_empty() {
            continue;
        }
        let cells: Vec<String> = line.split('\t').map(plain).collect();
        out += &cells.join("\t");
        out += if patch[start + line.len()..].starts_with("\r\n") {
            "\r\n"
        } else {
            "\n"
        };
    }
    out
}
