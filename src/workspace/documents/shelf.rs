//! The documents of one side, read, and the texts that each yields by itself.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{PlainSide, file_name};
use crate::snapshot::{Content, Origin, Place, Provenance, SuppliedFile};
use crate::source::{self, Decoded, Encoding, MAX_FILE_BYTES, Read, ReadError, paths};
use crate::syntax::prose;
use crate::word::{Annex, Document, Identity, RowId, Version};

#[derive(Default)]
pub(super) struct Shelf {
    pub documents: Vec<Opened>,
    /// Each stands for a document that cannot be read, and says why.
    pub unreadable: Vec<(PathBuf, SuppliedFile)>,
}

pub(super) struct Opened {
    pub path: PathBuf,
    pub key: String,
    /// The path as the reader sees it.
    pub shown: Arc<str>,
    /// On the command line, and not just found in a folder.
    pub is_named: bool,
    pub is_in_base: bool,
    pub document: Document,
    /// Whether tracked changes touch a spec.
    pub changes_specs: bool,
    pub has_only_stray_marks: bool,
    /// One for each annex.
    pub identities: Vec<Identity>,
}

impl Shelf {
    pub fn open(found: &[PathBuf], side: PlainSide, working_folder: &Path) -> Shelf {
        // Word keeps `~$name.docx` beside a document while it is open.
        let mut found = found.to_vec();
        found.retain(|path| !file_name(path).starts_with("~$"));
        let results: Vec<OnceLock<_>> = found.iter().map(|_| OnceLock::new()).collect();
        side.store.read_each(&found, &|index, read| {
            results[index].get_or_init(|| read_document(&found[index], read));
        });

        let mut shelf = Shelf::default();
        for (path, result) in found.into_iter().zip(results) {
            let key = paths::relative(&path, &side.source.root);
            match result.into_inner() {
                Some(Ok(document)) => shelf.documents.push(Opened {
                    shown: paths::relative(&path, working_folder).into(),
                    is_named: side.source.paths.contains(&path),
                    is_in_base: false,
                    changes_specs: changes_specs(&document),
                    has_only_stray_marks: document.has_only_stray_marks(),
                    identities: identities(&document),
                    document,
                    key,
                    path,
                }),
                Some(Err(Some(content))) => {
                    let file = supplied(key, *content, Vec::new());
                    shelf.unreadable.push((path, file));
                }
                Some(Err(None)) | None => {}
            }
        }
        shelf
    }

    pub fn place(&self, id: RowId, provenance: Provenance) -> Place {
        Place {
            provenance,
            ..self.documents[id.document].place(id.row)
        }
    }
}

/// The error stands in for the document and says why it cannot be read. `None` if it is not there.
fn read_document(path: &Path, read: Read) -> Result<Document, Option<Box<Content>>> {
    let error = match read {
        Ok(bytes) if source::is_lfs_pointer(&bytes) => {
            return Err(Content::parse(path, source::decode(bytes), true).map(Box::new));
        }
        Ok(bytes) => match Document::read(&bytes) {
            Ok(document) => return Ok(document),
            Err(error) => ReadError::Unreadable(error.to_string()),
        },
        Err(ReadError::TooLarge(_)) => ReadError::Unreadable(format!(
            "it is larger than the limit of {} MiB; split it, or remove its pictures",
            MAX_FILE_BYTES >> 20
        )),
        Err(ReadError::Unavailable(problem)) => ReadError::Unreadable(problem),
        Err(other) => other,
    };
    Err(Content::unread(path, &error).map(Box::new))
}

fn changes_specs(document: &Document) -> bool {
    let mut annexes = document.annexes.iter();
    !document.changes.is_empty() || annexes.any(|annex| document.is_changed(&annex.rows))
}

fn identities(document: &Document) -> Vec<Identity> {
    let identity = |annex: &Annex| {
        // An API is known by what it was called before the change.
        let has_old = document.has_text(&annex.rows, Version::Old);
        let version = if has_old { Version::Old } else { Version::New };
        Identity::of(&annex.name, &text_of(document, annex, version))
    };
    document.annexes.iter().map(identity).collect()
}

fn text_of(document: &Document, annex: &Annex, version: Version) -> String {
    let lines = document.lines(&annex.rows, version);
    lines.flat_map(|(_, line)| [line, "\n"]).collect()
}

pub(super) fn parse(path: &Path, text: String, encoding: Encoding) -> Content {
    let decoded = Decoded {
        text,
        encoding,
        fault: None,
    };
    Content::parse(path, decoded, true).expect("a file that is wanted is always parsed")
}

pub(super) fn supplied(key: String, content: Content, places: Vec<Place>) -> SuppliedFile {
    SuppliedFile {
        key,
        content: Arc::new(content),
        origin: Origin::new(places),
        is_named: true,
    }
}

impl Opened {
    pub fn place(&self, row: usize) -> Place {
        let row = &self.document.rows[row];
        let provenance = if self.is_in_base {
            Provenance::Base
        } else if row.is_changed() {
            Provenance::Changed
        } else {
            Provenance::Shown
        };
        Place {
            path: self.shown.clone(),
            line: row.paragraph,
            column: row.column,
            clause: Some(row.clause.clone()).filter(|clause| !clause.is_empty()),
            provenance,
        }
    }

    pub fn has_specs(&self) -> bool {
        !self.document.annexes.is_empty() || !self.document.changes.is_empty()
    }

    /// The path and the key of a text that it yields.
    pub fn address_of(&self, name: &str) -> (PathBuf, String) {
        (self.path.join(name), format!("{}/{name}", self.key))
    }

    pub fn annex_file(&self, annex: &Annex, version: Version) -> (PathBuf, SuppliedFile) {
        let (path, key) = self.address_of(&annex.name);
        let text = text_of(&self.document, annex, version);
        let lines = self.document.lines(&annex.rows, version);
        let places = lines.map(|(row, _)| self.place(row)).collect();
        let content = parse(&path, text, Encoding::PLAIN);
        (path, supplied(key, content, places))
    }

    /// What stands at the document's own path: its examples, and the code that no spec `holds`.
    pub fn own_file(&self, version: Version, holds: impl Fn(usize) -> bool) -> SuppliedFile {
        if !self.document.has_code() {
            let content = Content::of_prose(String::new(), prose::Prose::default());
            return supplied(self.key.clone(), content, Vec::new());
        }
        let remainder = self.document.remainder(version, holds);
        let examples = prose::parse_regions(&remainder.text, remainder.regions);
        let places = remainder.rows.iter().map(|&row| self.place(row)).collect();
        let content = Content::of_prose(remainder.text, examples);
        supplied(self.key.clone(), content, places)
    }

    /// Those of `candidates` that are the same API as this annex, and more like it than like any
    /// other annex here.
    pub fn same_api(&self, annex: usize, candidates: &[&Identity]) -> Vec<usize> {
        let mut found = self.identities[annex].find_among(candidates.iter().copied());
        found.retain(|&at| candidates[at].find_among(self.identities.iter()) == [annex]);
        found
    }
}
