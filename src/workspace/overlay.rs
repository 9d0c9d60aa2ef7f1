//! A store seen through text that exists only in memory: an editor's buffers, or fixes on trial.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::source::{Listing, Read, ReadError, Store};

pub(super) struct Overlay<'s> {
    pub store: &'s dyn Store,
    /// `None` hides the store's file.
    pub texts: &'s BTreeMap<PathBuf, Option<String>>,
}

impl Store for Overlay<'_> {
    fn list(&self, path: &Path) -> Listing {
        let mut listing = self.store.list(path);
        listing.files.retain(|file| !self.texts.contains_key(file));
        for (file, text) in self.texts {
            if text.is_some() && file.starts_with(path) {
                listing.files.push(file.clone());
            }
        }
        listing
    }

    fn is_file(&self, path: &Path) -> bool {
        match self.texts.get(path) {
            Some(text) => text.is_some(),
            None => self.store.is_file(path),
        }
    }

    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync)) {
        self.store.read_each(
            paths,
            &|index, stored| match self.texts.get(&paths[index]) {
                Some(Some(text)) => consume(index, Ok(text.clone().into_bytes())),
                Some(None) => consume(index, Err(ReadError::Missing)),
                None => consume(index, stored),
            },
        );
    }

    fn is_known_to_hold(&self, path: &Path, bytes: &[u8]) -> bool {
        !self.texts.contains_key(path) && self.store.is_known_to_hold(path, bytes)
    }

    fn content_id(&self, path: &Path) -> Option<&str> {
        if self.texts.contains_key(path) {
            return None;
        }
        self.store.content_id(path)
    }
}
