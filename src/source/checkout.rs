//! The working tree as git sees it: a tracked file that is left off the disk on purpose is not gone.

use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::git::tree::GitTree;
use super::{Listing, Read, Store};

pub struct Checkout {
    pub disk: Disk,
    /// See [`GitTree::not_checked_out`].
    pub not_checked_out: GitTree,
    pub extent: Extent,
}

/// Which files are listed. Any other can still be referred to.
pub enum Extent {
    /// Those on the disk.
    CheckedOut,
    /// Also those that are not checked out, as a comparison with a revision needs.
    Whole,
    /// The whole, as far as this index has it.
    Tracked(Box<GitTree>),
}

impl Checkout {
    fn is_left_to_git(&self, path: &Path) -> bool {
        self.not_checked_out.covers(path) && !path.is_file()
    }
}

impl Store for Checkout {
    fn list(&self, path: &Path) -> Listing {
        let mut listing = self.disk.list(path);
        if !matches!(self.extent, Extent::CheckedOut) {
            let absent = self.not_checked_out.list(path);
            listing.files.extend(absent.files);
            listing.unreadable_folders.extend(absent.unreadable_folders);
        }
        if let Extent::Tracked(index) = &self.extent {
            listing.files.retain(|file| index.covers(file));
        }
        listing
    }

    fn is_file(&self, path: &Path) -> bool {
        self.disk.is_file(path) || self.not_checked_out.is_file(path)
    }

    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync)) {
        let (in_git, on_disk): (Vec<usize>, Vec<usize>) =
            (0..paths.len()).partition(|&position| self.is_left_to_git(&paths[position]));
        let parts: [(&dyn Store, _); 2] = [(&self.disk, on_disk), (&self.not_checked_out, in_git)];
        for (store, positions) in parts {
            let own: Vec<PathBuf> = positions.iter().map(|&at| paths[at].clone()).collect();
            store.read_each(&own, &|index, read| consume(positions[index], read));
        }
    }

    fn content_id(&self, path: &Path) -> Option<&str> {
        let id = self.not_checked_out.content_id(path)?;
        self.is_left_to_git(path).then_some(id)
    }
}
