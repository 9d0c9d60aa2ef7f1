//! `check --annotate`: writes a copy of a Word document with the findings as comments.

use std::io;
use std::path::{Path, PathBuf};

use super::terminal;
use crate::analysis::{Analysis, Entry, Location};
use crate::diagnostic::count;
use crate::report;
use crate::snapshot;
use crate::source::{self, paths};
use crate::word::{self, Comment, DocumentError};
use crate::workspace::Workspace;

#[derive(Debug, thiserror::Error)]
pub(super) enum AnnotateError {
    #[error("`--annotate` copies one Word document; name it among the paths")]
    NoDocument,
    #[error("`--annotate` never writes a document that is checked; name another file than `{0}`")]
    IsOriginal(String),
    #[error("the copy is a Word document, so end `{0}` in `.{1}`")]
    Extension(String, String),
    #[error("`{0}` was not written: {1}")]
    Unreadable(String, DocumentError),
    #[error("`{0}` was not written: {1}")]
    Unwritable(String, io::Error),
}

/// The document to copy, and where to.
pub(super) struct Annotation {
    original: PathBuf,
    copy: PathBuf,
}

impl Annotation {
    /// Of several documents the first is copied: the others are only checked together with it.
    pub fn new(copy: &Path, workspace: &Workspace) -> Result<Annotation, AnnotateError> {
        let named = &workspace.head.paths;
        let mut documents = named.iter().filter(|it| snapshot::is_named_document(it));
        let original = documents.next().ok_or(AnnotateError::NoDocument)?;
        let shown = copy.to_string_lossy().into_owned();
        let copy = workspace.working_folder.join(copy);
        let base = workspace.base.iter().flat_map(|base| &base.paths);
        if let Ok(real) = paths::real(&copy)
            && named.iter().chain(base).any(|path| *path == real)
        {
            return Err(AnnotateError::IsOriginal(shown));
        }
        let extension = paths::extension(original);
        if snapshot::is_document(original) && paths::extension(&copy) != extension {
            return Err(AnnotateError::Extension(shown, extension));
        }
        let original = original.clone();
        Ok(Annotation { original, copy })
    }

    pub fn write(&self, analysis: &Analysis, workspace: &Workspace) -> Result<(), AnnotateError> {
        let shown = paths::relative(&self.copy, &workspace.working_folder);
        let document = paths::relative(&self.original, &workspace.working_folder);
        let comments = comments(analysis, &document);
        // With `--staged` the lines are those of the index.
        let original = std::sync::OnceLock::new();
        let wanted = std::slice::from_ref(&self.original);
        workspace.head.store.read_each(wanted, &|_, read| {
            original.get_or_init(|| read.unwrap_or_default());
        });
        let bytes = word::annotate(&original.into_inner().unwrap_or_default(), &comments)
            .map_err(|error| AnnotateError::Unreadable(shown.clone(), error))?;
        source::write_atomically(&self.copy, &bytes)
            .map_err(|error| AnnotateError::Unwritable(shown.clone(), error))?;
        let comments = count(comments.len(), "comment");
        terminal::remark(&format!(
            "wrote {shown}, a copy of {document} with {comments}"
        ));
        Ok(())
    }
}

fn comments(analysis: &Analysis, document: &str) -> Vec<Comment> {
    // A base at a revision has the same path, but the paragraphs of another text.
    let is_here = |place: &&Location| place.path == document && place.is_in_head();
    let changes = analysis.apis.iter().flat_map(|api| &api.changes);
    let own_findings = analysis.findings.iter().map(|entry| &entry.location);
    let mut places = own_findings.chain(changes.map(|change| &change.location));
    let first_place = places.find(is_here);

    let mut comments = Vec::new();
    for entry in &analysis.findings {
        let related = entry.related.iter().map(|related| &related.location);
        let own = [&entry.location].into_iter().chain(related).find(is_here);
        let place = match own.or(first_place) {
            _ if entry.location.path == document => &entry.location,
            // Such as the version of another API that the change reaches.
            Some(place) if own.is_some() || entry.rule.needs_base() => place,
            _ => continue,
        };
        comments.push(Comment {
            paragraph: place.line,
            column: place.column,
            text: text_of(entry, document),
        });
    }
    comments
}

fn text_of(entry: &Entry, document: &str) -> String {
    let mut text = format!("{}[{}]: ", entry.severity.name(), entry.rule.id);
    if entry.location.path != document {
        text += &format!("in {}: ", report::plain(&entry.location.path));
    }
    format!(
        "{text}{}\n{}",
        report::plain(&entry.message),
        report::advice(entry)
    )
}
