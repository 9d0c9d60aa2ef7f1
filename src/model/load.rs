//! Finds the files of a snapshot: those under the named paths, then whatever they refer to.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{openapi, xsd};
use crate::diagnostic::FileId;
use crate::snapshot::{Content, Format, Parsed};
use crate::snapshot::{File, Locations, Snapshot};
use crate::source::{self, ReadError, Store, paths};

pub struct LoadRequest<'a> {
    pub number: u32,
    pub store: &'a dyn Store,
    pub paths: &'a [PathBuf],
    /// File keys are relative to this folder.
    pub root: &'a Path,
    /// Where to look for schemas that are wanted by namespace.
    pub search_root: Option<&'a Path>,
    pub is_excluded: &'a (dyn Fn(&Path) -> bool + Sync),
    pub locations: Locations,
    /// Files with the same key and bytes as in this snapshot are not parsed again.
    pub earlier: Option<&'a Snapshot>,
    pub files_read: &'a AtomicUsize,
}

pub fn load(request: &LoadRequest) -> Snapshot {
    let snapshot = Snapshot {
        files: Vec::new(),
        locations: request.locations.clone(),
        by_path: FxHashMap::default(),
    };
    let earlier = request
        .earlier
        .iter()
        .flat_map(|earlier| &earlier.files)
        .map(|file| (file.key.as_str(), file))
        .collect();
    let mut loader = Loader {
        request,
        snapshot,
        earlier,
        followed: FxHashSet::default(),
    };
    let (files, folders): (Vec<PathBuf>, Vec<PathBuf>) = request
        .paths
        .iter()
        .cloned()
        .partition(|path| request.store.is_file(path));
    loader.add(
        files
            .iter()
            .filter(|file| !(request.is_excluded)(file))
            .cloned()
            .collect(),
        true,
    );
    loader.add(loader.discover(&folders, |_| true), false);
    loader.follow_references();
    if loader.snapshot.files.iter().any(wants_schemas_by_namespace) {
        let beside = files.iter().map(|file| paths::folder_of(file).to_owned());
        let places: Vec<PathBuf> = request
            .search_root
            .map_or_else(|| beside.collect(), |root| vec![root.to_owned()]);
        loader.add(
            loader.discover(&places, |format| format == Format::Schema),
            false,
        );
    } else {
        // A schema that is named alone may only make sense as a part of its neighbour.
        let schemas = files
            .iter()
            .filter(|file| Format::of(file) == Some(Format::Schema));
        let folders: BTreeSet<PathBuf> = schemas
            .map(|file| paths::folder_of(file).to_owned())
            .collect();
        let mut neighbours = loader.discover(&Vec::from_iter(folders.iter().cloned()), |format| {
            format == Format::Schema
        });
        neighbours.retain(|file| folders.contains(paths::folder_of(file)));
        loader.add(neighbours, false);
    }
    loader.follow_references();
    loader.snapshot
}

fn wants_schemas_by_namespace(file: &File) -> bool {
    match file.parsed() {
        Parsed::Prose(prose) => !prose.all_bodies().is_empty(),
        Parsed::Xml(root) => {
            let schemas = xsd::schema_elements(root);
            let is_by_namespace = |link: &&_| xsd::location(link).is_none_or(paths::is_url);
            schemas.is_empty() && !root.namespace.is_empty()
                || schemas
                    .into_iter()
                    .flat_map(xsd::links)
                    .any(|link| is_by_namespace(&link))
        }
        _ => false,
    }
}

struct Loader<'a> {
    request: &'a LoadRequest<'a>,
    snapshot: Snapshot,
    earlier: FxHashMap<&'a str, &'a File>,
    followed: FxHashSet<FileId>,
}

impl Loader<'_> {
    fn discover(&self, folders: &[PathBuf], wanted: impl Fn(Format) -> bool) -> BTreeSet<PathBuf> {
        let candidates = folders
            .iter()
            .map(|folder| self.request.store.list(folder))
            .flat_map(|listing| {
                let files = listing
                    .files
                    .into_iter()
                    .filter(|path| Format::of(path).is_some_and(&wanted));
                // Reading such a folder fails too, which reports it.
                files.chain(listing.unreadable_folders)
            });
        candidates
            .filter(|path| !(self.request.is_excluded)(path))
            .collect()
    }

    fn follow_references(&mut self) {
        loop {
            let is_due = |file: &&File| {
                (file.is_wanted || is_spec_root(file)) && !self.followed.contains(&file.id)
            };
            let due: Vec<&File> = self.snapshot.files.iter().filter(is_due).collect();
            if due.is_empty() {
                return;
            }
            let targets: BTreeSet<PathBuf> = due
                .par_iter()
                .flat_map_iter(|file| self.targets(file))
                .collect();
            self.followed.extend(due.iter().map(|file| file.id));
            self.add(targets, true);
        }
    }

    fn targets(&self, file: &File) -> Vec<PathBuf> {
        let references: FxHashSet<&str> = match file.parsed() {
            Parsed::Tree { tree, .. } => {
                let texts = tree
                    .references()
                    .iter()
                    .map(|&index| tree.node(file.id, index).text());
                texts
                    .map(|text| crate::json_schema::split_reference(text).0)
                    .filter(|location| !location.is_empty())
                    .collect()
            }
            Parsed::Xml(root) => xsd::schema_elements(root)
                .into_iter()
                .flat_map(xsd::links)
                .filter_map(xsd::location)
                .collect(),
            _ => FxHashSet::default(),
        };
        references
            .into_iter()
            .filter_map(|reference| self.snapshot.locations.resolve(&file.path, reference))
            .collect()
    }

    fn add(&mut self, mut paths: BTreeSet<PathBuf>, is_wanted: bool) {
        paths.retain(|path| {
            let known = self.snapshot.by_path.get(path);
            if let Some(Ok(index)) = known {
                self.snapshot.files[*index].is_wanted |= is_wanted;
            }
            known.is_none()
        });
        let paths = Vec::from_iter(paths);
        for (path, content) in paths.iter().zip(self.read(&paths, is_wanted)) {
            let Some(content) = content else { continue };
            let index = self.snapshot.files.len();
            let outcome = content.map(|content| {
                self.snapshot.files.push(File {
                    id: FileId {
                        snapshot: self.request.number,
                        index: index as u32,
                    },
                    key: paths::relative(path, self.request.root),
                    is_named: self
                        .request
                        .paths
                        .iter()
                        .any(|named| path.starts_with(named))
                        && !(self.request.is_excluded)(path),
                    content_id: self.request.store.content_id(path).map(str::to_owned),
                    path: path.clone(),
                    is_wanted,
                    content,
                });
                index
            });
            self.snapshot.by_path.insert(path.clone(), outcome);
        }
    }

    /// Whether it is certain, without reading it, that the file at `path` is the same as `earlier`.
    fn is_unchanged(&self, path: &Path, earlier: &File) -> bool {
        match earlier.content_id.as_deref() {
            known @ Some(_) => self.request.store.content_id(path) == known,
            None => {
                !earlier.is_broken()
                    && self
                        .request
                        .store
                        .is_known_to_hold(path, earlier.text().as_bytes())
            }
        }
    }

    /// `None` for a file of no interest, which is forgotten, since something may yet refer to it.
    fn read(
        &self,
        paths: &[PathBuf],
        is_wanted: bool,
    ) -> Vec<Option<Result<Arc<Content>, ReadError>>> {
        let earlier = |path: &Path| {
            self.earlier
                .get(paths::relative(path, self.request.root).as_str())
        };
        let shared = |path: &PathBuf| {
            let same = earlier(path).filter(|file| self.is_unchanged(path, file));
            same.map_or_else(OnceLock::new, |same| {
                OnceLock::from(Ok(same.content.clone()))
            })
        };
        let results: Vec<OnceLock<Result<Arc<Content>, ReadError>>> =
            paths.par_iter().map(shared).collect();
        let (unknown, slots): (Vec<PathBuf>, Vec<_>) = paths
            .iter()
            .cloned()
            .zip(&results)
            .filter(|(_, slot)| slot.get().is_none())
            .unzip();
        self.request.store.read_each(&unknown, &|index, read| {
            let path = &unknown[index];
            let content = match read.map(source::decode) {
                Ok(decoded) => match earlier(path)
                    .filter(|file| file.text() == decoded.text && !file.is_broken())
                {
                    Some(same) => Some(Ok(same.content.clone())),
                    None => Content::parse(path, decoded, is_wanted)
                        .map(|content| Ok(Arc::new(content))),
                },
                Err(error) => Some(Content::unread(path, &error).map(Arc::new).ok_or(error)),
            };
            content.map(|content| slots[index].set(content));
            self.request.files_read.fetch_add(1, Ordering::Relaxed);
        });
        results.into_iter().map(OnceLock::into_inner).collect()
    }
}

fn is_spec_root(file: &File) -> bool {
    match file.parsed() {
        Parsed::Tree { tree, .. } => openapi::Dialect::of(tree.root(file.id)).is_some(),
        Parsed::Xml(_) => true,
        _ => false,
    }
}
