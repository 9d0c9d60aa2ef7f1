//! The files of a commit or of the index, read without a checkout. The files of submodules are
//! among them, as of the commits that are recorded.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use rayon::prelude::*;

use super::entries::{EntryKind, EntryState, TreeEntry, path_from};
use super::folders;
use super::objects::{Objects, Request, blob_id};
use super::repository::{GitError, Repository};
use super::submodules::{self, MissingSubmodule};
use crate::source::disk::Disk;
use crate::source::{Listing, Read, ReadError, Store, paths};

const MAX_LINKS_FOLLOWED: usize = 8;

pub struct GitTree {
    root: PathBuf,
    /// One for the repository, and one for each submodule.
    objects: Vec<Objects>,
    files: BTreeMap<PathBuf, Blob>,
    links: BTreeMap<PathBuf, Blob>,
    link_targets: OnceLock<BTreeMap<PathBuf, Read>>,
    has_submodules: bool,
    missing_submodules: Vec<MissingSubmodule>,
    working_tree: Disk,
}

struct Blob {
    id: String,
    /// A position in [`GitTree::objects`].
    owner: usize,
    state: EntryState,
}

/// Where the bytes of a file are.
enum Whereabouts<'t> {
    Blob(&'t Blob),
    /// In a missing submodule that is the same on both sides. Its checkout, if any, stands in.
    WorkingTree,
}

impl GitTree {
    pub fn empty(repository: &Repository) -> Self {
        GitTree {
            root: repository.root.clone(),
            objects: Vec::new(),
            files: BTreeMap::new(),
            links: BTreeMap::new(),
            link_targets: OnceLock::new(),
            has_submodules: false,
            missing_submodules: Vec::new(),
            working_tree: Disk::new(std::slice::from_ref(&repository.root)),
        }
    }

    pub fn commit(repository: &Repository, commit: &str) -> Result<Self, GitError> {
        let mut tree = Self::empty(repository);
        tree.add(repository, Some(commit), repository.commit_entries(commit)?);
        Ok(tree)
    }

    /// Before the first commit there is nothing in it.
    pub fn last_commit(repository: &Repository) -> Result<Self, GitError> {
        match Self::commit(repository, "HEAD") {
            Err(_) if repository.is_before_first_commit() => Ok(Self::empty(repository)),
            found => found,
        }
    }

    pub fn index(repository: &Repository) -> Result<Self, GitError> {
        let mut tree = Self::empty(repository);
        tree.add(repository, None, repository.staged_entries()?);
        Ok(tree)
    }

    /// The part of the index that is left off the disk on purpose: what lies outside a sparse
    /// checkout, and the submodules that are not initialised.
    pub fn not_checked_out(repository: &Repository) -> Result<Self, GitError> {
        let mut tree = Self::empty(repository);
        let mut pending = vec![repository.clone()];
        while let Some(repository) = pending.pop() {
            let entries = repository.index_entries()?;
            let gitmodules = gitmodules_id(&repository, &entries);
            let mut absent = Vec::new();
            for entry in entries {
                if entry.kind != EntryKind::Submodule {
                    if entry.state == EntryState::NotCheckedOut && !entry.path.exists() {
                        absent.push(entry);
                    }
                } else if folders::is_root(&entry.path) {
                    pending.push(Repository::other(&entry.path));
                } else if entry.path.exists() || entry.state == EntryState::NotCheckedOut {
                    absent.push(entry);
                }
            }
            tree.add_with(&repository, None, absent, gitmodules.as_deref());
        }
        Ok(tree)
    }

    fn add(&mut self, repository: &Repository, commit: Option<&str>, entries: Vec<TreeEntry>) {
        let gitmodules = gitmodules_id(repository, &entries);
        self.add_with(repository, commit, entries, gitmodules.as_deref());
    }

    fn add_with(
        &mut self,
        repository: &Repository,
        commit: Option<&str>,
        entries: Vec<TreeEntry>,
        gitmodules: Option<&str>,
    ) {
        let owner = self.objects.len();
        self.objects.push(Objects::new(repository, commit));
        for entry in entries {
            let blobs = match entry.kind {
                EntryKind::File => &mut self.files,
                EntryKind::Link => &mut self.links,
                EntryKind::Submodule => {
                    self.add_submodule(repository, entry, gitmodules);
                    continue;
                }
            };
            let TreeEntry {
                path, id, state, ..
            } = entry;
            blobs.insert(path, Blob { id, owner, state });
        }
    }

    fn add_submodule(&mut self, parent: &Repository, entry: TreeEntry, gitmodules: Option<&str>) {
        self.has_submodules = true;
        match submodules::open(parent, &entry, gitmodules) {
            Some((repository, entries)) => self.add(&repository, Some(&entry.id), entries),
            None => self.missing_submodules.push(MissingSubmodule {
                path: entry.path,
                commit: entry.id,
                has_moved: false,
            }),
        }
    }

    pub fn has_submodules(&self) -> bool {
        self.has_submodules
    }

    /// Makes it an error to look into a missing submodule, unless the head has the same commit.
    pub fn insist_as_base_of(&mut self, head: &GitTree) {
        for submodule in &mut self.missing_submodules {
            submodule.has_moved = !head.lacks_commit(&submodule.commit);
        }
    }

    /// Likewise for the head. A submodule that none of the bases has is new, and breaks nothing.
    pub fn insist_as_head_of(&mut self, bases: &[&GitTree]) {
        for submodule in &mut self.missing_submodules {
            let is_known = bases
                .iter()
                .any(|base| base.lacks_commit(&submodule.commit));
            let is_new = bases.iter().all(|base| {
                base.files_below(&submodule.path).next().is_none()
                    && base.missing_submodule_around(&submodule.path).is_none()
            });
            submodule.has_moved = !is_known && !is_new;
        }
    }

    fn lacks_commit(&self, commit: &str) -> bool {
        self.missing_submodules.iter().any(|it| it.commit == commit)
    }

    pub fn is_same_as(&self, other: &GitTree) -> bool {
        self.ids().eq(other.ids())
    }

    fn ids(&self) -> impl Iterator<Item = (&PathBuf, &String)> {
        let blobs = self.files.iter().chain(&self.links);
        let submodules = self
            .missing_submodules
            .iter()
            .map(|it| (&it.path, &it.commit));
        blobs.map(|(path, blob)| (path, &blob.id)).chain(submodules)
    }

    /// Whether the tree has anything to say about `path`, be it only that it cannot be read.
    pub(in crate::source) fn covers(&self, path: &Path) -> bool {
        self.files.contains_key(path)
            || self.link_around(path).is_some()
            || self.missing_submodule_around(path).is_some()
    }

    fn files_below(&self, folder: &Path) -> impl Iterator<Item = &PathBuf> {
        let from_folder = self.files.range(folder.to_owned()..).map(|(file, _)| file);
        from_folder.take_while(move |file| file.starts_with(folder))
    }

    fn missing_submodule_around(&self, path: &Path) -> Option<&MissingSubmodule> {
        self.missing_submodules
            .iter()
            .find(|it| path.starts_with(&it.path))
    }

    fn link_around<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.ancestors().find(|part| self.links.contains_key(*part))
    }

    /// The path after any symbolic links, and what is there.
    fn follow(&self, path: &Path) -> Result<(PathBuf, Whereabouts<'_>), ReadError> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS_FOLLOWED {
            if !path.starts_with(&self.root) {
                return Err(ReadError::Outside);
            }
            if let Some(blob) = self.files.get(&path) {
                return Ok((path, Whereabouts::Blob(blob)));
            }
            if let Some(submodule) = self.missing_submodule_around(&path) {
                if submodule.has_moved {
                    return Err(ReadError::Unavailable(submodule.problem(&self.root)));
                }
                return Ok((path, Whereabouts::WorkingTree));
            }
            let link = self.link_around(&path).ok_or(ReadError::Missing)?;
            let target = path_from(&self.link_target(link)?);
            let rest = path.strip_prefix(link).unwrap_or(&path);
            path = paths::normalize(&paths::folder_of(link).join(target).join(rest));
        }
        let cause = "too many levels of symbolic links".to_owned();
        Err(ReadError::Unreadable(cause))
    }

    /// The first call reads the targets of all links.
    fn link_target(&self, link: &Path) -> Read {
        // Reading uses the thread pool, so no thread of the pool may wait for another to do it.
        if self.link_targets.get().is_none() {
            let links = Vec::from_iter(self.links.keys());
            let targets = Mutex::new(BTreeMap::new());
            let wanted = Vec::from_iter(self.links.values().enumerate());
            self.read_blobs(&wanted, &|position, target| {
                let mut targets = targets.lock().expect("no holder panics");
                targets.insert(links[position].clone(), target);
            });
            _ = self
                .link_targets
                .set(targets.into_inner().expect("no holder panics"));
        }
        let target = self
            .link_targets
            .get()
            .and_then(|targets| targets.get(link));
        target.cloned().unwrap_or(Err(ReadError::Missing))
    }

    /// Hands the file to `consume` if that takes no git process, and else returns its blob.
    fn read_without_git(&self, path: &Path, consume: impl Fn(Read)) -> Option<&Blob> {
        match self.follow(path) {
            Err(error) => consume(Err(error)),
            Ok((path, Whereabouts::WorkingTree)) => consume(self.working_tree.read(&path)),
            Ok((_, Whereabouts::Blob(blob))) if blob.state == EntryState::Unmerged => {
                let problem = "it has a merge conflict; resolve that, and stage it with `git add`";
                consume(Err(ReadError::Unavailable(problem.to_owned())));
            }
            Ok((path, Whereabouts::Blob(blob))) => {
                // Most staged files are as in the working tree, and hashing one is much faster
                // than inflating it.
                let objects = &self.objects[blob.owner];
                if objects.is_index()
                    && let Ok(bytes) = self.working_tree.read(&path)
                    && blob_id(&bytes) == blob.id
                {
                    consume(Ok(objects.resolve_lfs(bytes)));
                } else {
                    return Some(blob);
                }
            }
        }
        None
    }

    fn read_blobs(&self, wanted: &[(usize, &Blob)], consume: &(dyn Fn(usize, Read) + Sync)) {
        let mut by_owner: Vec<Vec<Request>> = vec![Vec::new(); self.objects.len()];
        for (position, blob) in wanted {
            by_owner[blob.owner].push((*position, &blob.id));
        }
        for (objects, requests) in self.objects.iter().zip(by_owner) {
            objects.read(requests, consume);
        }
    }
}

fn gitmodules_id(repository: &Repository, entries: &[TreeEntry]) -> Option<String> {
    let path = repository.root.join(".gitmodules");
    let entry = entries.iter().find(|entry| entry.path == path)?;
    Some(entry.id.clone())
}

impl Store for GitTree {
    fn list(&self, path: &Path) -> Listing {
        let mut listing = Listing::default();
        listing.files.extend(self.files_below(path).cloned());
        for link in self.links.keys().filter(|link| link.starts_with(path)) {
            // A link to a file that is listed anyway would report everything twice.
            match self.follow(link) {
                Ok((target, _)) if target.starts_with(path) => {}
                Ok(_) | Err(ReadError::Unavailable(_)) => listing.files.push(link.clone()),
                Err(_) => {}
            }
        }
        for submodule in &self.missing_submodules {
            let overlap = if submodule.path.starts_with(path) {
                &submodule.path
            } else if path.starts_with(&submodule.path) {
                path
            } else {
                continue;
            };
            if submodule.has_moved {
                listing.unreadable_folders.push(overlap.to_owned());
            } else {
                listing.files.extend(self.working_tree.list(overlap).files);
            }
        }
        listing
    }

    fn is_file(&self, path: &Path) -> bool {
        match self.follow(path) {
            Ok((_, Whereabouts::Blob(_))) => true,
            Ok((path, Whereabouts::WorkingTree)) => path.is_file(),
            Err(_) => false,
        }
    }

    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync)) {
        let wanted: Vec<(usize, &Blob)> = paths
            .par_iter()
            .with_max_len(1)
            .enumerate()
            .filter_map(|(position, path)| {
                let blob = self.read_without_git(path, |read| consume(position, read))?;
                Some((position, blob))
            })
            .collect();
        self.read_blobs(&wanted, consume);
    }

    fn is_known_to_hold(&self, path: &Path, bytes: &[u8]) -> bool {
        self.content_id(path).is_some_and(|id| id == blob_id(bytes))
    }

    fn content_id(&self, path: &Path) -> Option<&str> {
        self.files.get(path).map(|blob| blob.id.as_str())
    }
}
