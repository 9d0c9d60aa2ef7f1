//! Files in the working tree.

use std::fs;
use std::io::{self, ErrorKind, Read as _, Write as _};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{Listing, MAX_FILE_BYTES, Read, ReadError, Store, paths};

pub struct Disk {
    /// Nothing outside these folders is read, so that a stranger's spec cannot print a private file into a log.
    bounds: Vec<PathBuf>,
}

impl Disk {
    pub fn new(bounds: &[PathBuf]) -> Self {
        let real = bounds.iter().filter_map(|bound| paths::real(bound).ok());
        Disk {
            bounds: real.chain(bounds.iter().cloned()).collect(),
        }
    }

    fn holds(&self, path: &Path) -> bool {
        // `.git` may hold credentials.
        let inside = |bound: &PathBuf| {
            path.strip_prefix(bound)
                .is_ok_and(|rest| rest.iter().all(|part| part != ".git"))
        };
        self.bounds.iter().any(inside)
    }

    pub fn read(&self, path: &Path) -> Read {
        let failure = |error: io::Error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidInput => {
                ReadError::Missing
            }
            _ => ReadError::Unreadable(error.to_string()),
        };
        if !self.holds(path) || !self.holds(&paths::real(path).map_err(failure)?) {
            return Err(ReadError::Outside);
        }
        let metadata = fs::metadata(path).map_err(failure)?;
        if !metadata.is_file() {
            return Err(fs::read_dir(path).err().map_or(ReadError::Missing, failure));
        }
        if metadata.len() > MAX_FILE_BYTES {
            let mut start = Vec::new();
            fs::File::open(path)
                .and_then(|file| file.take(1 << 16).read_to_end(&mut start))
                .map_err(failure)?;
            return Err(ReadError::TooLarge(start));
        }
        fs::read(path).map_err(failure)
    }
}

impl Store for Disk {
    fn list(&self, path: &Path) -> Listing {
        if self.is_file(path) {
            return Listing {
                files: vec![path.to_owned()],
                ..Listing::default()
            };
        }
        let mut walk = ignore::WalkBuilder::new(path);
        walk.hidden(false).ignore(false).git_global(false);
        // Outside a repository only the `.gitignore` files at or below the path speak for it.
        let in_repository = path.ancestors().any(|folder| folder.join(".git").exists());
        walk.require_git(in_repository).parents(in_repository);
        walk.filter_entry(|entry| entry.depth() == 0 || entry.file_name() != ".git");
        // A link to a file that the walk finds anyway would report everything twice.
        let is_distinct_link = |link: &Path| {
            paths::real(link).is_ok_and(|target| {
                target.is_file() && self.holds(&target) && !target.starts_with(path)
            })
        };
        let (entries, failures): (Vec<_>, Vec<_>) = walk.build().partition(Result::is_ok);
        let files = entries
            .into_iter()
            .flatten()
            .filter(|entry| {
                entry.file_type().is_some_and(|kind| {
                    kind.is_file() || kind.is_symlink() && is_distinct_link(entry.path())
                })
            })
            .map(ignore::DirEntry::into_path)
            .collect();
        let folders = failures.into_iter().filter_map(|failure| match failure {
            Err(ignore::Error::WithPath { path, .. }) if path.is_dir() => Some(path),
            _ => None,
        });
        Listing {
            files,
            unreadable_folders: folders.collect(),
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync)) {
        paths
            .par_iter()
            .with_max_len(1)
            .enumerate()
            .for_each(|(index, path)| consume(index, self.read(path)));
    }
}

/// Replaces a file in one step. Its permissions stay, and so does a link that leads to it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = paths::real(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return fs::write(&target, bytes);
    }
    let create = |name: &Path| fs::File::create_new(name);
    let mut temporary = tempfile::Builder::new()
        .prefix(".speclint")
        .make_in(paths::folder_of(&target), create)?;
    temporary.write_all(bytes)?;
    if let Some(metadata) = existing {
        temporary
            .as_file()
            .set_permissions(metadata.permissions())?;
    }
    temporary.as_file().sync_all()?;
    temporary
        .persist(&target)
        .map(drop)
        .map_err(|failure| failure.error)
}
