//! Path arithmetic. Only [`real`] touches the disk, so the rest also serves git revisions.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

pub fn normalize(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                result.pop();
            }
            other => result.push(other),
        }
    }
    result
}

/// A path with forward slashes, as a part of a URI.
pub fn as_uri(path: &str) -> String {
    const NOT_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'-')
        .remove(b'.')
        .remove(b'_')
        .remove(b'~');
    utf8_percent_encode(path, NOT_IN_PATH).to_string()
}

/// `path` as seen from `folder`, with forward slashes.
pub fn relative(path: &Path, folder: &Path) -> String {
    // Every finding asks, and nearly all lie below the folder.
    if cfg!(unix)
        && let (Some(path), Some(folder)) = (path.to_str(), folder.to_str())
        && let Some(below) = path
            .strip_prefix(folder)
            .and_then(|it| it.strip_prefix('/'))
    {
        return below.to_owned();
    }
    let relative = pathdiff::diff_paths(path, folder).unwrap_or_else(|| path.to_owned());
    let text = relative.to_string_lossy();
    if cfg!(windows) {
        text.replace('\\', "/")
    } else {
        text.into_owned()
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The file that a relative URI reference in the file `from` names.
pub fn resolve(from: &Path, reference: &str) -> PathBuf {
    let decoded = percent_encoding::percent_decode_str(reference.trim()).decode_utf8_lossy();
    normalize(&folder_of(from).join(decoded.replace('\\', "/")))
}

pub fn is_url(reference: &str) -> bool {
    let scheme = reference.split_once(':').map_or("", |(scheme, _)| scheme);
    let is_scheme_byte = |byte: u8| byte.is_ascii_alphanumeric() || b"+-".contains(&byte);
    // A single letter is a drive of Windows.
    reference.starts_with("//") || scheme.len() > 1 && scheme.bytes().all(is_scheme_byte)
}

/// How many folders lie between two files.
pub fn distance(a: &Path, b: &Path) -> usize {
    let (a, b) = (folder_of(a), folder_of(b));
    let shared = a
        .components()
        .zip(b.components())
        .take_while(|(x, y)| x == y)
        .count();
    a.components().count() + b.components().count() - 2 * shared
}

pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// Resolves links, on the disk. Unlike `canonicalize` it gives no `\\?\` prefix on Windows, which
/// git's paths never have.
pub fn real(path: &Path) -> std::io::Result<PathBuf> {
    let real = path.canonicalize()?;
    match real.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(plain) if !plain.starts_with("UNC") => Ok(plain.into()),
        _ => Ok(real),
    }
}
