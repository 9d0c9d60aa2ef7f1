//! The files of a repository at one moment, each read and parsed once.

mod content;
mod derived;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::content::{Content, Format, Parsed};
pub use self::derived::{
    Origin, Place, Provenance, Redirects, SuppliedFile, Supplies, is_document, is_named_document,
};
use crate::diagnostic::{FileId, Finding, Rule, Span};
use crate::source::{ReadError, is_lfs_pointer, paths};
use crate::syntax::xml::XSD_NAMESPACE;

pub struct File {
    pub id: FileId,
    pub path: PathBuf,
    /// The path from the root of the comparison: what pairs a file with its earlier self.
    pub key: String,
    /// At or below a path that the user gave. Other files are only there because they are referred to.
    pub is_named: bool,
    /// Named itself, or referred to, so that it is meant as a spec whatever it looks like.
    pub is_wanted: bool,
    pub content: Arc<Content>,
    pub content_id: Option<String>,
    /// Present for a text that is no file of its own.
    pub origin: Option<Arc<Origin>>,
}

pub type FileFilter<'f> = &'f (dyn Fn(&File) -> bool + Sync);

impl File {
    pub fn text(&self) -> &str {
        &self.content.text
    }

    pub fn parsed(&self) -> &Parsed {
        &self.content.parsed
    }

    pub fn name(&self) -> &str {
        self.key.rsplit('/').next().unwrap_or_default()
    }

    pub fn is_broken(&self) -> bool {
        matches!(self.parsed(), Parsed::Broken { .. })
    }

    pub fn is_lfs_pointer(&self) -> bool {
        is_lfs_pointer(self.text().as_bytes())
    }

    pub fn is_broken_spec(&self) -> bool {
        matches!(self.parsed(), Parsed::Broken { looks_like_spec, .. } if *looks_like_spec || self.is_wanted)
    }

    pub fn syntax_error(&self) -> Option<Finding> {
        let Parsed::Broken { error, .. } = self.parsed() else {
            return None;
        };
        self.is_broken_spec().then(|| {
            Finding::new(
                Rule::Syntax,
                self.id.span(error.range.clone()),
                "file",
                &error.message,
            )
        })
    }

    /// A `.xsd` file whose `schema` element is in the wrong namespace.
    pub fn is_misnamed_schema(&self) -> bool {
        matches!(self.parsed(), Parsed::Xml(root) if root.name == "schema" && &*root.namespace != XSD_NAMESPACE)
            && paths::extension(&self.path) == "xsd"
    }

    /// Where `part` stands inside `span`, or the whole span when escapes or folding hide it.
    pub fn find(&self, span: Span, part: &str) -> Span {
        self.find_exactly(span, part).unwrap_or(span)
    }

    pub fn find_exactly(&self, span: Span, part: &str) -> Option<Span> {
        let start = span.start as usize + self.text().get(span.range())?.find(part)?;
        Some(self.id.span(start..start + part.len()))
    }
}

/// Where references lead.
#[derive(Clone, Default)]
pub struct Locations {
    /// URLs, or beginnings of URLs, and the files or folders that stand for them.
    pub urls: Vec<(String, PathBuf)>,
    pub redirects: Redirects,
}

impl Locations {
    /// The file that a reference in `from` means; `None` for a URL that is not mapped.
    pub fn resolve(&self, from: &Path, reference: &str) -> Option<PathBuf> {
        let applies =
            |url: &str| reference == url || url.ends_with('/') && reference.starts_with(url);
        let spelt = match self
            .urls
            .iter()
            .filter(|(url, _)| applies(url))
            .max_by_key(|(url, _)| url.len())
        {
            Some((url, path)) => paths::normalize(&path.join(&reference[url.len()..])),
            None if paths::is_url(reference) => return None,
            None => paths::resolve(from, reference),
        };
        Some(self.redirects.apply(from, reference, spelt))
    }
}

pub struct Snapshot {
    pub files: Vec<File>,
    /// The Word documents at or below the named paths. Only what is derived from them is a file.
    pub documents: Vec<PathBuf>,
    pub locations: Locations,
    /// The position of each file, or why there is none.
    pub by_path: FxHashMap<PathBuf, Result<usize, ReadError>>,
}

impl Snapshot {
    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.index as usize]
    }

    pub fn at(&self, path: &Path) -> Result<&File, ReadError> {
        self.by_path
            .get(path)
            .cloned()
            .unwrap_or(Err(ReadError::Missing))
            .map(|index| &self.files[index])
    }

    /// Why a reference found no file, and what may have been meant.
    pub fn explain_miss(&self, from: &File, location: &str) -> (String, Option<String>) {
        if self
            .locations
            .resolve(&from.path, location)
            .is_some_and(|path| self.at(&path).err() == Some(ReadError::Outside))
        {
            return (
                format!("`{location}` is outside the repository"),
                Some("copy the file into the repository".to_owned()),
            );
        }
        let mut folder = paths::folder_of(&from.path);
        if is_document(folder) {
            folder = paths::folder_of(folder);
        }
        let name = location.rsplit('/').next().unwrap_or(location);
        let near = crate::diagnostic::nearest(name, self.files.iter().map(File::name));
        let meant = self
            .files
            .iter()
            .filter(|file| Some(file.name()) == near)
            .min_by_key(|file| paths::distance(&file.path, &from.path));
        (
            format!("there is no file `{location}`"),
            meant.map(|file| format!("did you mean `{}`?", paths::relative(&file.path, folder))),
        )
    }
}
