//! Between the editor's URIs and the engine's paths, in which links are resolved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::source::paths;

/// An editor knows a file only by the URI that it wrote itself, so those are remembered.
#[derive(Default)]
pub(super) struct Uris {
    written: BTreeMap<PathBuf, String>,
}

impl Uris {
    /// `None` unless it names a file of this machine.
    pub fn remember(&mut self, uri: &str) -> Option<PathBuf> {
        let path = path_of(uri)?;
        self.written.insert(path.clone(), uri.to_owned());
        Some(path)
    }

    /// The editor's own URI for the file, or else one below that of a folder around it.
    pub fn of(&self, path: &Path) -> String {
        if let Some(uri) = self.written.get(path) {
            return uri.clone();
        }
        for folder in path.ancestors() {
            if let Some(uri) = self.written.get(folder) {
                let inside = paths::as_uri(&paths::relative(path, folder));
                return format!("{}/{inside}", uri.strip_suffix('/').unwrap_or(uri));
            }
        }
        let absolute = path.to_string_lossy().replace('\\', "/");
        format!(
            "file:///{}",
            paths::as_uri(absolute.trim_start_matches('/'))
        )
    }
}

pub(super) fn path_of(uri: &str) -> Option<PathBuf> {
    let encoded = uri.strip_prefix("file://").or(uri.strip_prefix("file:"))?;
    let encoded = encoded.strip_prefix("localhost").unwrap_or(encoded);
    let decoded = percent_decode_str(encoded).decode_utf8().ok()?;
    // Windows writes `file:///c:/specs`, and `file://host/share` for a network folder.
    let written = match decoded.strip_prefix('/') {
        Some(with_drive) if cfg!(windows) => PathBuf::from(with_drive),
        None if cfg!(windows) => PathBuf::from(format!("//{decoded}")),
        Some(_) => PathBuf::from(&*decoded),
        None => return None,
    };
    // A file that is not saved yet has only a folder to resolve.
    let path = paths::normalize(&written);
    path.ancestors().find_map(|existing| {
        let rest = path.strip_prefix(existing).ok()?;
        Some(paths::normalize(&paths::real(existing).ok()?.join(rest)))
    })
}
