//! Fingerprints, and the file that lists them. Users keep both, so neither may change without a new
//! format version.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use sha1::{Digest, Sha1};

use crate::analysis::Identity;
use crate::config::{ConfigError, YamlFile};
use crate::source::{self, paths, write_atomically};

const FORMAT_VERSION: u32 = 1;

/// Counts findings that have the same rule, path and subject.
#[derive(Default)]
pub(super) struct Fingerprints(FxHashMap<String, usize>);

impl Fingerprints {
    pub fn next(&mut self, rule_id: &str, path: String, subject: &str) -> Identity {
        let key = [rule_id, &path, subject, ""].join("\0");
        let hasher = Sha1::new().chain_update(&key);
        let occurrence = self.0.entry(key).or_default();
        *occurrence += 1;
        let digest = hasher.chain_update(occurrence.to_string()).finalize();
        Identity {
            path,
            rule: rule_id.to_owned(),
            subject: subject.to_owned(),
            fingerprint: hex::encode(&digest[..16]),
        }
    }
}

#[derive(Default)]
pub enum BaselineUse {
    #[default]
    None,
    /// Hide the findings that it lists.
    Apply(Baseline),
    /// Hide every finding, and list them for a new baseline.
    Record,
}

pub struct Baseline {
    pub path: PathBuf,
    pub text: String,
    by_fingerprint: BTreeMap<String, Identity>,
}

#[derive(Debug, thiserror::Error)]
pub enum BaselineError {
    #[error(transparent)]
    Unreadable(#[from] ConfigError),
    #[error(
        "`{path}` has format version {version}, and this speclint reads version {FORMAT_VERSION}; \
         upgrade speclint"
    )]
    OtherFormat { path: String, version: u32 },
    #[error("`{path}` exists and is not a baseline, so it was left alone")]
    OtherFile { path: String },
    #[error("`{path}` cannot be written: {cause}")]
    Unwritable { path: String, cause: io::ErrorKind },
}

#[derive(Deserialize, Serialize)]
#[serde(expecting = "a baseline, as `--write-baseline` writes it")]
struct Stored<T> {
    format_version: u32,
    #[serde(default)]
    findings: T,
}

impl Baseline {
    pub fn read(path: &Path, working_folder: &Path) -> Result<Baseline, BaselineError> {
        let file = YamlFile::read(path, working_folder)?;
        // The findings of another format may have any form, so the version is read first.
        let version = file.parse::<Stored<IgnoredAny>>()?.format_version;
        if version != FORMAT_VERSION {
            return Err(BaselineError::OtherFormat {
                path: file.shown_path,
                version,
            });
        }
        let mut by_fingerprint = BTreeMap::new();
        for entry in file.parse::<Stored<Vec<Identity>>>()?.findings {
            by_fingerprint.insert(entry.fingerprint.trim().to_lowercase(), entry);
        }
        Ok(Baseline {
            path: path.to_owned(),
            text: file.text,
            by_fingerprint,
        })
    }

    pub fn write(
        path: &Path,
        working_folder: &Path,
        mut findings: Vec<Identity>,
    ) -> Result<(), BaselineError> {
        let shown = paths::relative(path, working_folder);
        if holds_something_else(path) {
            return Err(BaselineError::OtherFile { path: shown });
        }
        findings.sort();
        let stored = Stored {
            format_version: FORMAT_VERSION,
            findings,
        };
        let text = serde_yaml::to_string(&stored).expect("a baseline holds only text and a number");
        write_atomically(path, text.as_bytes()).map_err(|error| BaselineError::Unwritable {
            path: shown,
            cause: error.kind(),
        })
    }

    pub(super) fn holds(&self, identity: &Identity) -> bool {
        self.by_fingerprint.contains_key(&identity.fingerprint)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Identity> {
        self.by_fingerprint.values()
    }
}

/// Conflict markers may have spoilt an old baseline, so it need not parse.
fn holds_something_else(path: &Path) -> bool {
    if !path.is_file() {
        return false;
    }
    let text = source::decode(std::fs::read(path).unwrap_or_default()).text;
    !text.trim().is_empty() && !text.contains("format_version")
}
