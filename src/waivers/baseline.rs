//! Fingerprints, and the file that lists them. Users keep both, so neither may change without a new format version.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use sha1::{Digest, Sha1};

use crate::config::read_yaml;
use crate::diagnostic::Rule;
use crate::source::{paths, write_atomically};

const FORMAT_VERSION: u32 = 1;

/// Only the fingerprint is matched. The rest lets a reader see what is waived.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct Identity {
    pub path: String,
    pub rule: String,
    pub subject: String,
    pub fingerprint: String,
}

/// Counts findings that have the same rule, path and subject.
#[derive(Default)]
pub struct Fingerprints(FxHashMap<String, usize>);

impl Fingerprints {
    pub fn next(&mut self, rule: Rule, path: String, subject: &str) -> Identity {
        let key = format!("{}\0{path}\0{subject}\0", rule.id());
        let hasher = Sha1::new().chain_update(&key);
        let occurrence = self
            .0
            .entry(key)
            .and_modify(|count| *count += 1)
            .or_insert(1);
        let digest = hasher.chain_update(occurrence.to_string()).finalize();
        let fingerprint = format!(
            "{:032x}",
            digest
                .iter()
                .take(16)
                .fold(0_u128, |number, &byte| number << 8 | u128::from(byte))
        );
        Identity {
            path,
            rule: rule.id().to_owned(),
            subject: subject.to_owned(),
            fingerprint,
        }
    }
}

#[derive(Deserialize, Serialize)]
#[serde(expecting = "a baseline, as `--write-baseline` writes it")]
struct Stored<T> {
    format_version: u32,
    #[serde(default)]
    findings: T,
}

pub struct Baseline {
    pub path: PathBuf,
    pub text: String,
    entries: BTreeMap<String, Identity>,
}

impl Baseline {
    pub fn read(path: &Path, working_folder: &Path) -> Result<Baseline, String> {
        let (header, _): (Stored<serde::de::IgnoredAny>, _) = read_yaml(path, working_folder)?;
        if header.format_version != FORMAT_VERSION {
            let shown = paths::relative(path, working_folder);
            return Err(format!(
                "`{shown}` has format version {}, and this speclint reads version {FORMAT_VERSION}; upgrade speclint",
                header.format_version
            ));
        }
        let (stored, text): (Stored<Vec<Identity>>, _) = read_yaml(path, working_folder)?;
        let entries = stored
            .findings
            .into_iter()
            .map(|entry| (entry.fingerprint.trim().to_lowercase(), entry))
            .collect();
        Ok(Baseline {
            path: path.to_owned(),
            text,
            entries,
        })
    }

    pub fn write(
        path: &Path,
        working_folder: &Path,
        mut findings: Vec<Identity>,
    ) -> Result<(), String> {
        let shown = paths::relative(path, working_folder);
        // Conflict markers may have spoilt the old baseline, so it need not parse.
        let old = path
            .is_file()
            .then(|| std::fs::read(path).ok())
            .flatten()
            .map(|bytes| crate::source::decode(bytes).text);
        if old.is_some_and(|text| !text.trim().is_empty() && !text.contains("format_version")) {
            return Err(format!(
                "`{shown}` exists and is not a baseline, so it was left alone"
            ));
        }
        findings.sort();
        let text = serde_yaml::to_string(&Stored {
            format_version: FORMAT_VERSION,
            findings,
        })
        .map_err(|error| error.to_string())?;
        write_atomically(path, text.as_bytes())
            .map_err(|error| format!("`{shown}` cannot be written: {}", error.kind()))
    }

    pub(super) fn holds(&self, identity: &Identity) -> bool {
        self.entries.contains_key(&identity.fingerprint)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Identity> {
        self.entries.values()
    }
}
