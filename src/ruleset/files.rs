//! The files that a ruleset may extend and import, and how a name leads to one.
//!
//! A ruleset may come from a stranger's pull request. So all it can read are rulesets and modules
//! inside the repository, its own folder, and the `node_modules` folders above those. Links are
//! resolved before that is decided.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use serde_json::Value;

use crate::snapshot::Locations;
use crate::source::{self, MAX_FILE_BYTES, paths};

const EXTENSIONS: [&str; 6] = ["js", "mjs", "cjs", "json", "yaml", "yml"];

/// Decides between the entry points of a package.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    Import,
    Require,
}

pub struct Files {
    /// The repository first.
    allowed: Vec<PathBuf>,
    locations: Locations,
    working_folder: PathBuf,
    /// Every engine must see the text that the rules were read from.
    texts: Mutex<FxHashMap<PathBuf, Arc<str>>>,
}

impl Files {
    /// `rulesets` are the real paths of those that the user named.
    pub fn new(
        rulesets: &[PathBuf],
        repository: &Path,
        locations: Locations,
        working_folder: &Path,
    ) -> Files {
        let mut allowed = vec![repository.to_owned()];
        allowed.extend(
            rulesets
                .iter()
                .map(|path| paths::folder_of(path).to_owned()),
        );
        let above = allowed.iter().flat_map(|folder| folder.ancestors());
        let packages = Vec::from_iter(above.map(|folder| folder.join("node_modules")));
        allowed.extend(packages);
        Files {
            allowed,
            locations,
            working_folder: working_folder.to_owned(),
            texts: Mutex::default(),
        }
    }

    pub fn shown(&self, path: &Path) -> String {
        paths::relative(path, &self.working_folder)
    }

    fn is_allowed(&self, path: &Path) -> bool {
        self.allowed.iter().any(|folder| path.starts_with(folder))
    }

    /// The real path, if it is that of a file which may be read.
    fn admit(&self, path: &Path) -> Option<PathBuf> {
        let real = paths::real(path).ok()?;
        let has_extension = EXTENSIONS.contains(&paths::extension(&real).as_str());
        (has_extension && self.is_allowed(&real) && real.is_file()).then_some(real)
    }

    pub fn read(&self, path: &Path) -> Result<Arc<str>, String> {
        let mut texts = self.texts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(text) = texts.get(path) {
            return Ok(text.clone());
        }
        let shown = self.shown(path);
        let Some(real) = self.admit(path) else {
            return Err(format!(
                "`{shown}` is no YAML, JSON or JavaScript file that may be read"
            ));
        };
        if real
            .metadata()
            .is_ok_and(|file| file.len() > MAX_FILE_BYTES)
        {
            return Err(format!(
                "`{shown}` is larger than {} MiB",
                MAX_FILE_BYTES >> 20
            ));
        }
        let bytes =
            std::fs::read(&real).map_err(|error| format!("`{shown}` cannot be read: {error}"))?;
        let text: Arc<str> = source::decode(bytes).text.into();
        texts.insert(real, text.clone());
        Ok(text)
    }

    /// The real paths of what has been read so far, sorted.
    pub fn read_so_far(&self) -> Vec<PathBuf> {
        let texts = self.texts.lock().unwrap_or_else(PoisonError::into_inner);
        let mut paths = Vec::from_iter(texts.keys().cloned());
        paths.sort();
        paths
    }

    /// The file that `name` means in the file `from`: a URL, a path, or something in a package.
    pub fn find(&self, from: &Path, name: &str, request: Request) -> Result<PathBuf, String> {
        let path = if paths::is_url(name) {
            self.locations.resolve(from, name).ok_or_else(|| {
                format!(
                    "`{name}` is a URL, and nothing is downloaded; save the file in the \
                     repository, and map the URL to it under `schema-locations` in speclint.yaml"
                )
            })?
        } else if name.starts_with('.') || Path::new(name).is_absolute() {
            paths::normalize(&paths::folder_of(from).join(name))
        } else {
            return self.in_package(from, name, request).ok_or_else(|| {
                format!("`{name}` is neither a file nor a package in `node_modules`")
            });
        };
        if let Some(found) = self.complete(&path, request) {
            return Ok(found);
        }
        let leads_outside = paths::real(&path).is_ok_and(|real| !self.is_allowed(&real));
        if leads_outside || !self.is_allowed(&path) {
            return Err(format!(
                "`{name}` is outside the repository and the ruleset's folder"
            ));
        }
        Err(format!(
            "there is no YAML, JSON or JavaScript file `{name}`"
        ))
    }

    /// As Node.js does, tries a path with extensions and as a folder.
    fn complete(&self, path: &Path, request: Request) -> Option<PathBuf> {
        self.with_ending(path)
            .or_else(|| self.entry_point(path, request))
    }

    fn with_ending(&self, path: &Path) -> Option<PathBuf> {
        ["", ".js", ".mjs", ".cjs", ".json", "/index.js"]
            .iter()
            .find_map(|ending| {
                let mut completed = path.as_os_str().to_owned();
                completed.push(ending);
                self.admit(Path::new(&completed))
            })
    }

    fn manifest(&self, package: &Path) -> Value {
        let text = self.read(&package.join("package.json")).unwrap_or_default();
        serde_json::from_str(&text).unwrap_or_default()
    }

    /// What a package offers to browsers is preferred, since it needs nothing of Node.js.
    fn entry_point(&self, package: &Path, request: Request) -> Option<PathBuf> {
        let manifest = self.manifest(package);
        let keys: &[&str] = match request {
            Request::Import => &["module", "browser", "main"],
            Request::Require => &["browser", "main"],
        };
        keys.iter()
            .find_map(|key| self.with_ending(&package.join(manifest[key].as_str()?)))
    }

    fn in_package(&self, from: &Path, name: &str, request: Request) -> Option<PathBuf> {
        let name_parts = if name.starts_with('@') { 2 } else { 1 };
        let end = name.match_indices('/').nth(name_parts - 1);
        let (package, inside) = name.split_at(end.map_or(name.len(), |(slash, _)| slash));
        let folders = from.ancestors().skip(1).chain(self.allowed[0].ancestors());
        let mut candidates = folders.map(|folder| folder.join("node_modules").join(package));
        let package = candidates.find(|candidate| candidate.is_dir())?;

        let subpath = format!(".{inside}");
        match exported(&self.manifest(&package)["exports"], &subpath, request) {
            Some(file) => self.admit(&package.join(file)),
            None if inside.is_empty() => self
                .entry_point(&package, request)
                .or_else(|| self.admit(&package.join("index.js"))),
            None => self.complete(&package.join(subpath), request),
        }
    }
}

/// What the `exports` of a package give for a subpath such as `.` or `./rules`.
fn exported(exports: &Value, subpath: &str, request: Request) -> Option<String> {
    let by_subpath = exports
        .as_object()
        .filter(|map| map.keys().any(|key| key.starts_with('.')));
    let Some(by_subpath) = by_subpath else {
        return if subpath == "." {
            by_condition(exports, request)
        } else {
            None
        };
    };
    if let Some(target) = by_subpath.get(subpath) {
        return by_condition(target, request);
    }
    by_subpath.iter().find_map(|(pattern, target)| {
        let (before, after) = pattern.split_once('*')?;
        let middle = subpath.strip_prefix(before)?.strip_suffix(after)?;
        Some(by_condition(target, request)?.replace('*', middle))
    })
}

fn by_condition(target: &Value, request: Request) -> Option<String> {
    let own = if request == Request::Import {
        "import"
    } else {
        "require"
    };
    match target {
        Value::String(file) => Some(file.clone()),
        Value::Array(targets) => targets.iter().find_map(|each| by_condition(each, request)),
        Value::Object(conditions) => conditions
            .iter()
            .filter(|(condition, _)| [own, "browser", "default"].contains(&condition.as_str()))
            .find_map(|(_, each)| by_condition(each, request)),
        _ => None,
    }
}
