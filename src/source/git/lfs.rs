//! Git LFS keeps a pointer in the repository, and the content elsewhere.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};

use super::repository::Repository;
use crate::source::MAX_FILE_BYTES;

const FIRST_LINE: &str = "version https://git-lfs.github.com/spec/";
const LONGEST_POINTER: usize = 1024;

struct Pointer<'p> {
    sha256: &'p str,
    size: u64,
}

pub fn is_lfs_pointer(bytes: &[u8]) -> bool {
    Pointer::parse(bytes).is_some()
}

impl<'p> Pointer<'p> {
    fn parse(bytes: &'p [u8]) -> Option<Self> {
        if bytes.len() > LONGEST_POINTER || !bytes.starts_with(FIRST_LINE.as_bytes()) {
            return None;
        }
        let text = str::from_utf8(bytes).ok()?;
        let value = |key| text.lines().find_map(|line| line.strip_prefix(key));
        let sha256 = value("oid sha256:")?;
        if sha256.len() != 64 || !sha256.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return None;
        }
        let size = value("size ")?.parse().ok()?;
        Some(Pointer { sha256, size })
    }
}

#[derive(Default)]
pub(super) struct Lfs {
    /// After one failure git-lfs is left alone, since each can take as long as a network timeout.
    has_failed: AtomicBool,
}

impl Lfs {
    /// The content that a blob stands for. A pointer whose content cannot be had stays a pointer.
    pub fn resolve(&self, repository: &Repository, blob: Vec<u8>) -> Vec<u8> {
        self.content(repository, &blob).unwrap_or(blob)
    }

    fn content(&self, repository: &Repository, blob: &[u8]) -> Option<Vec<u8>> {
        let Pointer { sha256, size } = Pointer::parse(blob)?;
        if size > MAX_FILE_BYTES {
            return None;
        }
        let name = format!("lfs/objects/{}/{}/{sha256}", &sha256[..2], &sha256[2..4]);
        if let Ok(stored) = fs::read(repository.common_folder().join(name))
            && stored.len() as u64 == size
        {
            return Some(stored);
        }
        if self.has_failed.load(Ordering::Relaxed) {
            return None;
        }
        // This knows the other places where content may be, and downloads it as a checkout would.
        match repository.output_for(&["lfs", "smudge"], blob) {
            Ok(content) if content.len() as u64 == size && content != blob => Some(content),
            _ => {
                self.has_failed.store(true, Ordering::Relaxed);
                None
            }
        }
    }
}
