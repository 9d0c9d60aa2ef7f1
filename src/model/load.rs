//! Finds the files of a snapshot: those under the named paths, then whatever they refer to.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{openapi, wsdl, xsd};
use crate::diagnostic::FileId;
use crate::json_schema::{Draft, other_references, split_reference};
use crate::snapshot::{self, Content, File, Format, Locations, Parsed, Snapshot, Supplies};
use crate::source::{self, Read, ReadError, Store, paths};

pub struct LoadRequest<'a> {
    pub number: u32,
    pub store: &'a dyn Store,
    pub paths: &'a [PathBuf],
    /// Further files that count as found under `paths`.
    pub joined: &'a [PathBuf],
    /// File keys are relative to this folder.
    pub root: &'a Path,
    /// Where to look for schemas that are wanted by namespace.
    pub search_root: Option<&'a Path>,
    pub is_excluded: &'a (dyn Fn(&Path) -> bool + Sync),
    pub locations: Locations,
    pub supplies: &'a Supplies,
    /// Files with the same key and bytes as in this snapshot are not parsed again.
    pub earlier: Option<&'a Snapshot>,
    pub files_read: &'a AtomicUsize,
}

/// Why a file is loaded.
#[derive(Clone, Copy, PartialEq)]
enum Interest {
    /// It was named or referred to, so it is meant as a spec whatever it looks like.
    Wanted,
    /// It lies in a folder that was searched.
    Found,
}

type Loaded = Result<Arc<Content>, ReadError>;

pub fn load(request: &LoadRequest) -> Snapshot {
    let mut loader = Loader::new(request);
    let (files, folders): (Vec<PathBuf>, Vec<PathBuf>) = request
        .paths
        .iter()
        .cloned()
        .partition(|path| request.store.is_file(path));

    let named = files.iter().filter(|file| !(request.is_excluded)(file));
    let (named_documents, named): (BTreeSet<_>, _) = named
        .cloned()
        .partition(|file| snapshot::is_named_document(file));
    let is_readable = |path: &Path| Format::of(path).is_some() || snapshot::is_document(path);
    let (documents, found): (BTreeSet<_>, _) = loader
        .discover(&folders, is_readable)
        .into_iter()
        .partition(|file| snapshot::is_document(file));
    loader.snapshot.documents = documents.union(&named_documents).cloned().collect();
    loader.add(named, Interest::Wanted);
    loader.add(found, Interest::Found);
    loader.add_supplied(&named_documents);
    let joined = request
        .joined
        .iter()
        .filter(|file| !(request.is_excluded)(file));
    loader.add(joined.cloned().collect(), Interest::Found);
    loader.follow_references();

    let further_schemas = if loader.snapshot.files.iter().any(wants_schemas_by_namespace) {
        loader.all_schemas(&files)
    } else {
        loader.neighbouring_schemas(&files)
    };
    loader.add(further_schemas, Interest::Found);
    loader.follow_references();
    loader.snapshot
}

/// Gives a loaded file a new text. `false` if that is not enough, and the snapshot must be loaded anew.
pub fn replace_text(snapshot: &mut Snapshot, path: &Path, text: &str) -> bool {
    let Some(&Ok(position)) = snapshot.by_path.get(path) else {
        return false;
    };
    let file = &mut snapshot.files[position];
    if file.text() == text {
        return true;
    }
    let Some(content) = Content::parse(path, source::decode(text.into()), file.is_wanted) else {
        return false;
    };
    let had_all_schemas = wants_schemas_by_namespace(file);
    file.content = Arc::new(content);
    file.content_id = None;

    let file = &snapshot.files[position];
    if wants_schemas_by_namespace(file) && !had_all_schemas {
        return false;
    }
    let references = references_in(&file.content);
    let mut targets = references.filter_map(|it| snapshot.locations.resolve(path, it));
    targets.all(|target| snapshot.by_path.contains_key(&target))
}

/// Examples, and imports without a local file, name their schema only by its namespace.
fn wants_schemas_by_namespace(file: &File) -> bool {
    match file.parsed() {
        Parsed::Prose(prose) => !prose.all_bodies().is_empty(),
        Parsed::Xml(root) => {
            let schemas = xsd::schema_elements(root);
            if schemas.is_empty() {
                return !root.namespace.is_empty() && wsdl::WsdlVersion::of(root).is_none();
            }
            let mut links = schemas.into_iter().flat_map(xsd::links);
            links.any(|link| xsd::location(link).is_none_or(paths::is_url))
        }
        _ => false,
    }
}

/// Whether the file is an OpenAPI document, a schema or a WSDL, even a malformed one.
pub fn holds_spec(file: &File) -> bool {
    match file.parsed() {
        Parsed::Tree { .. } => is_spec_root(file),
        Parsed::Xml(root) => root.name == "schema" || root.namespace.contains("wsdl"),
        Parsed::Broken {
            looks_like_spec, ..
        } => *looks_like_spec,
        Parsed::Prose(_) => false,
    }
}

fn is_schema(path: &Path) -> bool {
    Format::of(path) == Some(Format::Schema)
}

fn is_spec_root(file: &File) -> bool {
    match file.parsed() {
        Parsed::Tree { tree, .. } => {
            let root = tree.root(file.id);
            openapi::Dialect::of(root).is_some() || Draft::declared_by(root).is_some()
        }
        Parsed::Xml(_) => true,
        _ => false,
    }
}

/// The other files that a file refers to, as it writes them.
pub fn references_in(content: &Content) -> impl Iterator<Item = &str> {
    let find = || Vec::from_iter(find_references(content).into_iter().map(str::to_owned));
    content
        .referred_files
        .get_or_init(find)
        .iter()
        .map(String::as_str)
}

fn find_references(content: &Content) -> FxHashSet<&str> {
    match &content.parsed {
        Parsed::Tree { tree, .. } => {
            let mut locations = FxHashSet::default();
            let root = tree.root(FileId::NONE);
            let references = tree.references().iter().map(|&index| root.at(index));
            for reference in references.chain(other_references(root)) {
                let (location, _) = split_reference(reference.text());
                if !location.is_empty() {
                    locations.insert(location);
                }
            }
            locations
        }
        Parsed::Xml(root) => {
            let links = xsd::schema_elements(root).into_iter().flat_map(xsd::links);
            let schemas = links.filter_map(xsd::location);
            schemas.chain(wsdl::import_locations(root)).collect()
        }
        _ => FxHashSet::default(),
    }
}

struct Loader<'a> {
    request: &'a LoadRequest<'a>,
    snapshot: Snapshot,
    earlier_by_key: FxHashMap<&'a str, &'a File>,
    followed: FxHashSet<FileId>,
}

impl<'a> Loader<'a> {
    fn new(request: &'a LoadRequest<'a>) -> Self {
        let earlier_files = request.earlier.iter().flat_map(|earlier| &earlier.files);
        Loader {
            request,
            snapshot: Snapshot {
                files: Vec::new(),
                documents: Vec::new(),
                locations: Locations {
                    redirects: request.supplies.redirects.clone(),
                    ..request.locations.clone()
                },
                by_path: FxHashMap::default(),
            },
            earlier_by_key: earlier_files
                .map(|file| (file.key.as_str(), file))
                .collect(),
            followed: FxHashSet::default(),
        }
    }

    fn discover(&self, folders: &[PathBuf], wanted: impl Fn(&Path) -> bool) -> BTreeSet<PathBuf> {
        let mut found = BTreeSet::new();
        for folder in folders {
            let listing = self.request.store.list(folder);
            let files = listing.files.into_iter();
            found.extend(files.filter(|path| wanted(path)));
            // Reading such a folder fails too, which reports it.
            let unreadable = listing.unreadable_folders.into_iter();
            // `vendor/**` excludes only what is inside `vendor`.
            found.extend(unreadable.filter(|folder| self.is_named(&folder.join("*"))));
        }
        found.retain(|path| !(self.request.is_excluded)(path));
        found
    }

    /// Those of the repository or, outside one, those below the folders of the named files.
    fn all_schemas(&self, named_files: &[PathBuf]) -> BTreeSet<PathBuf> {
        let folders = match self.request.search_root {
            Some(root) => vec![root.to_owned()],
            None => named_files
                .iter()
                .map(|file| paths::folder_of(file).to_owned())
                .collect(),
        };
        let mut schemas = self.discover(&folders, is_schema);
        let supplied = self.request.supplies.files.keys();
        schemas.extend(supplied.filter(|path| is_schema(path)).cloned());
        schemas
    }

    /// A schema that is named alone may only make sense as a part of its neighbour.
    fn neighbouring_schemas(&self, named_files: &[PathBuf]) -> BTreeSet<PathBuf> {
        let mut folders: Vec<PathBuf> = named_files
            .iter()
            .filter(|file| is_schema(file))
            .map(|file| paths::folder_of(file).to_owned())
            .collect();
        folders.sort();
        folders.dedup();
        let mut schemas = self.discover(&folders, is_schema);
        schemas.retain(|file| {
            folders
                .iter()
                .any(|folder| folder == paths::folder_of(file))
        });
        schemas
    }

    /// An annex is meant as a spec. The rest of a document is only if the document was named.
    fn add_supplied(&mut self, named_documents: &BTreeSet<PathBuf>) {
        let supplied = self.request.supplies.files.iter();
        for (path, file) in supplied.filter(|(_, file)| file.is_named) {
            let is_annex = file.origin.is_some() && !snapshot::is_document(path);
            let interest = if is_annex || named_documents.contains(path) {
                Interest::Wanted
            } else {
                Interest::Found
            };
            self.add(BTreeSet::from([path.clone()]), interest);
        }
    }

    fn follow_references(&mut self) {
        loop {
            let due: Vec<&File> = self
                .snapshot
                .files
                .iter()
                .filter(|file| !self.followed.contains(&file.id))
                .filter(|file| file.is_wanted || is_spec_root(file))
                .collect();
            if due.is_empty() {
                return;
            }
            let targets: Vec<PathBuf> = due
                .par_iter()
                .flat_map_iter(|file| self.targets(file))
                .collect();
            self.followed.extend(due.iter().map(|file| file.id));
            // Most files are named many times, and paths are slow to put in order.
            let distinct = FxHashSet::from_iter(targets.into_iter().map(PathBuf::into_os_string));
            self.add(
                distinct.into_iter().map(PathBuf::from).collect(),
                Interest::Wanted,
            );
        }
    }

    fn targets(&self, file: &File) -> Vec<PathBuf> {
        let resolve = |reference| self.snapshot.locations.resolve(&file.path, reference);
        references_in(&file.content).filter_map(resolve).collect()
    }

    fn add(&mut self, paths: BTreeSet<PathBuf>, interest: Interest) {
        let is_wanted = interest == Interest::Wanted;
        let mut new_paths = Vec::new();
        for path in paths {
            match self.snapshot.by_path.get(&path) {
                Some(Ok(index)) => self.snapshot.files[*index].is_wanted |= is_wanted,
                Some(Err(_)) => {}
                None if self.request.supplies.redirects.replaced.contains_key(&path) => {}
                None => new_paths.push(path),
            }
        }
        let contents = self.read(&new_paths, interest);
        for (path, loaded) in new_paths.into_iter().zip(contents) {
            // A file of no interest is forgotten, since something may yet refer to it.
            let Some(loaded) = loaded else { continue };
            let position = loaded.map(|content| self.push(&path, content, is_wanted));
            self.snapshot.by_path.insert(path, position);
        }
    }

    fn is_named(&self, path: &Path) -> bool {
        let request = self.request;
        let mut named = request.paths.iter().chain(request.joined);
        named.any(|named| path.starts_with(named)) && !(request.is_excluded)(path)
    }

    fn push(&mut self, path: &Path, content: Arc<Content>, is_wanted: bool) -> usize {
        let request = self.request;
        let index = self.snapshot.files.len();
        let mut file = File {
            id: FileId {
                snapshot: request.number,
                index: index as u32,
            },
            key: paths::relative(path, request.root),
            is_named: self.is_named(path),
            content_id: request.store.content_id(path).map(str::to_owned),
            path: path.to_owned(),
            is_wanted,
            content,
            origin: None,
        };
        if let Some(supplied) = request.supplies.files.get(path) {
            file.key = supplied.key.clone();
            file.is_named = supplied.is_named;
            file.origin = supplied.origin.clone();
            file.content_id = None;
        }
        self.snapshot.files.push(file);
        index
    }

    /// One result for each path, in parallel. `None` stands for a file of no interest.
    fn read(&self, paths: &[PathBuf], interest: Interest) -> Vec<Option<Loaded>> {
        let results: Vec<OnceLock<Loaded>> = paths
            .par_iter()
            .map(|path| match self.known_content(path) {
                Some(content) => OnceLock::from(Ok(content)),
                None => OnceLock::new(),
            })
            .collect();
        let (unread, slots): (Vec<PathBuf>, Vec<&OnceLock<Loaded>>) = paths
            .iter()
            .cloned()
            .zip(&results)
            .filter(|(_, slot)| slot.get().is_none())
            .unzip();
        self.request.store.read_each(&unread, &|index, read| {
            if let Some(loaded) = self.parse(&unread[index], read, interest) {
                slots[index].get_or_init(|| loaded);
            }
            self.request.files_read.fetch_add(1, Ordering::Relaxed);
        });
        results.into_iter().map(OnceLock::into_inner).collect()
    }

    fn earlier(&self, path: &Path) -> Option<&'a File> {
        let key = paths::relative(path, self.request.root);
        self.earlier_by_key.get(key.as_str()).copied()
    }

    /// What is supplied, or the content of the earlier snapshot if the store can tell without
    /// reading that it is the same.
    fn known_content(&self, path: &Path) -> Option<Arc<Content>> {
        if let Some(supplied) = self.request.supplies.files.get(path) {
            return Some(supplied.content.clone());
        }
        let earlier = self.earlier(path)?;
        let store = self.request.store;
        let is_same = match &earlier.content_id {
            Some(id) => store.content_id(path) == Some(id),
            None if earlier.is_broken() && !earlier.is_lfs_pointer() => false,
            None => store.is_known_to_hold(path, earlier.text().as_bytes()),
        };
        is_same.then(|| earlier.content.clone())
    }

    fn parse(&self, path: &Path, read: Read, interest: Interest) -> Option<Loaded> {
        let decoded = match read {
            Ok(bytes) => source::decode(bytes),
            Err(error) => return Some(Content::unread(path, &error).map(Arc::new).ok_or(error)),
        };
        if let Some(earlier) = self.earlier(path)
            && !earlier.is_broken()
            && earlier.text() == decoded.text
        {
            return Some(Ok(earlier.content.clone()));
        }
        let content = Content::parse(path, decoded, interest == Interest::Wanted)?;
        // Now, while the tree is still in the processor's cache.
        _ = references_in(&content);
        Some(Ok(Arc::new(content)))
    }
}
