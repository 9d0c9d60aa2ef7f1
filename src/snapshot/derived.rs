//! Texts that are no files of their own, such as the annex of a Word document.
//!
//! A derived text is supplied to the loader under a path below the file that yields it, as in
//! `spec.docx/loans.yaml`. From there on it is a file like any other. Only when a place is shown
//! does its [`Origin`] lead back to where the reader finds that line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::content::Content;
use crate::source::paths;

/// Where each line of a derived text stands.
pub struct Origin {
    /// Never empty.
    places: Vec<Place>,
}

#[derive(Clone, Debug)]
pub struct Place {
    /// As it is shown to the reader.
    pub path: Arc<str>,
    /// Counted from one. In a document it is the number of the paragraph.
    pub line: usize,
    /// How many characters stand there before the line begins.
    pub column: usize,
    /// The nearest heading, in a document that has one above the line.
    pub clause: Option<Arc<str>>,
    pub provenance: Provenance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Provenance {
    /// From the base: no document under check shows the line.
    Base,
    Shown,
    /// Shown with a tracked change on it, or next to it.
    Changed,
}

impl Origin {
    /// `None` for a text without lines.
    pub fn new(places: Vec<Place>) -> Option<Arc<Origin>> {
        if places.is_empty() {
            return None;
        }
        Some(Arc::new(Origin { places }))
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// Counted from 0. The end of the text belongs to its last line.
    pub fn of_line(&self, line: usize) -> &Place {
        &self.places[line.min(self.places.len() - 1)]
    }
}

/// A file that the loader takes as it is, in place of whatever its store has at that path.
#[derive(Clone)]
pub struct SuppliedFile {
    pub key: String,
    pub content: Arc<Content>,
    pub origin: Option<Arc<Origin>>,
    /// Otherwise it is loaded only if something refers to it.
    pub is_named: bool,
}

#[derive(Clone, Default)]
pub struct Supplies {
    pub files: BTreeMap<PathBuf, SuppliedFile>,
    pub redirects: Redirects,
}

/// Where references lead, if not to the path that they spell.
#[derive(Clone, Default)]
pub struct Redirects {
    /// For a derived text: the file that each of its references means.
    pub links: FxHashMap<PathBuf, FxHashMap<String, PathBuf>>,
    /// Files that are not loaded, since another stands in for them.
    pub replaced: FxHashMap<PathBuf, PathBuf>,
}

impl Redirects {
    /// `spelt` is the path that the reference would mean in a file on disk.
    pub(super) fn apply(&self, from: &Path, reference: &str, spelt: PathBuf) -> PathBuf {
        if self.links.is_empty() && self.replaced.is_empty() {
            return spelt;
        }
        let linked = self.links.get(from).and_then(|links| links.get(reference));
        let mut path = linked.cloned().unwrap_or(spelt);
        // A file of the base gives way to the head's, and that to a change request's.
        for _ in 0..2 {
            if let Some(stand_in) = self.replaced.get(&path) {
                path = stand_in.clone();
            }
        }
        path
    }
}

/// Whether a file that is found in a folder yields texts instead of being one.
pub fn is_document(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("docx") || extension.eq_ignore_ascii_case("docm")
}

/// Word's old format cannot be read, but one that is named deserves to be told so.
pub fn is_named_document(path: &Path) -> bool {
    is_document(path) || paths::extension(path) == "doc"
}
