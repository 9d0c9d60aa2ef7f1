//! Files in the working tree.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, ErrorKind, Read as _, Write as _};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::git::{Repository, folders};
use super::walk::walk;
use super::{BYTES_OF_LARGE_FILE, Listing, MAX_FILE_BYTES, Read, ReadError, Store, paths};

#[derive(Clone)]
pub struct Disk {
    /// Nothing outside these folders is read, so that a stranger's spec cannot print a private
    /// file into a log.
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
        if !self.holds(path) || !self.holds(&paths::real(path)?) {
            return Err(ReadError::Outside);
        }
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            // A folder that cannot be listed is reported, since it may hold specs.
            fs::read_dir(path)?;
            return Err(ReadError::Missing);
        }
        if metadata.len() > MAX_FILE_BYTES {
            let mut start = Vec::new();
            let file = fs::File::open(path)?;
            file.take(BYTES_OF_LARGE_FILE).read_to_end(&mut start)?;
            return Err(ReadError::TooLarge(start));
        }
        Ok(fs::read(path)?)
    }

    /// A link to a file that the walk of `folder` finds anyway would report everything twice.
    fn leads_to_further_file(&self, link: &Path, folder: &Path) -> bool {
        paths::real(link).is_ok_and(|target| {
            target.is_file() && self.holds(&target) && !target.starts_with(folder)
        })
    }
}

/// What git tracks at or below the `ignored` paths, which the walk of `start` left out. Without git
/// nothing is known to be tracked.
fn tracked_among(ignored: &[PathBuf], start: &Path) -> Vec<PathBuf> {
    let mut by_root: BTreeMap<&Path, BTreeSet<&Path>> = BTreeMap::new();
    for path in ignored {
        if let Some(root) = folders::root_around(paths::folder_of(path)) {
            by_root.entry(root).or_default().insert(path);
        }
    }
    let mut found = Vec::new();
    for (root, ignored) in by_root {
        let repository = if start.starts_with(root) {
            Repository::discover(root)
        } else {
            Some(Repository::other(root))
        };
        if let Some(Ok(mut tracked)) = repository.map(|it| it.tracked_paths()) {
            tracked.retain(|path| path.ancestors().any(|part| ignored.contains(part)));
            found.append(&mut tracked);
        }
    }
    found
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidInput => {
                ReadError::Missing
            }
            _ => ReadError::Unreadable(error.to_string()),
        }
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
        let mut found = walk(path);
        for tracked in tracked_among(&found.ignored, path) {
            if tracked.is_symlink() {
                found.links.push(tracked);
            } else if tracked.is_file() || folders::is_root(&tracked) {
                found.files.extend(self.list(&tracked).files);
            }
        }
        found
            .links
            .retain(|link| self.leads_to_further_file(link, path));
        found.files.append(&mut found.links);
        Listing {
            files: found.files,
            unreadable_folders: found.unreadable_folders,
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
    if let Some(metadata) = &existing
        && !metadata.is_file()
    {
        // A device or a pipe cannot be replaced.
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
    temporary.persist(&target)?;
    Ok(())
}
