//! A store in which some files have been changed in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::source::{Listing, Read, Store};

pub(super) struct Overlay<'s> {
    pub inner: &'s dyn Store,
    pub files: BTreeMap<PathBuf, Vec<u8>>,
}

impl Store for Overlay<'_> {
    fn list(&self, path: &Path) -> Listing {
        self.inner.list(path)
    }

    fn is_file(&self, path: &Path) -> bool {
        self.inner.is_file(path)
    }

    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync)) {
        self.inner.read_each(paths, &|index, read| {
            consume(
                index,
                self.files
                    .get(&paths[index])
                    .map_or(read, |changed| Ok(changed.clone())),
            )
        });
    }
}
