//! Where bytes come from, and how they become text.

mod checkout;
mod decode;
mod disk;
mod git;
mod lines;
pub mod paths;
mod walk;

use std::path::{Path, PathBuf};

pub use checkout::{Checkout, Extent};
pub use decode::{Decoded, Encoding, declared_encoding, decode};
pub use disk::{Disk, write_atomically};
pub use git::folders::root_around as repository_root;
pub use git::lfs::is_lfs_pointer;
pub use git::tree::GitTree;
pub use git::{GitError, Repository, RevisionRange};
pub use lines::{LineIndex, line_ending, line_start, lines};

pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// How much is read of a file that is larger than the limit.
const BYTES_OF_LARGE_FILE: u64 = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
pub enum ReadError {
    Missing,
    /// The path, or a link on the way, leads out of the repository.
    Outside,
    /// Holds the first bytes, which tell whether the file was meant as a spec.
    TooLarge(Vec<u8>),
    Unreadable(String),
    /// Git has a file here and cannot supply it, which is no fault of the spec. Holds the cause and
    /// the remedy.
    Unavailable(String),
}

pub type Read = Result<Vec<u8>, ReadError>;

#[derive(Default)]
pub struct Listing {
    pub files: Vec<PathBuf>,
    /// They may hold specs, so they must not be passed over in silence.
    pub unreadable_folders: Vec<PathBuf>,
}

/// A tree of files under absolute, normalised paths.
pub trait Store: Send + Sync {
    /// What discovery may look at, at or below `path`.
    fn list(&self, path: &Path) -> Listing;

    fn is_file(&self, path: &Path) -> bool;

    /// Hands each file to `consume` with its position in `paths`, in parallel.
    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync));

    /// Whether the store can tell, without reading the file, that it has these bytes.
    fn is_known_to_hold(&self, _path: &Path, _bytes: &[u8]) -> bool {
        false
    }

    /// An id that only files with the same bytes share, if the store knows one without reading.
    fn content_id(&self, _path: &Path) -> Option<&str> {
        None
    }
}
