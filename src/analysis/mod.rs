//! What a workspace knows after one look at its files, as plain data that borrows nothing.
//! The serialised form of these types is the JSON report, so a field is never renamed or removed.

mod apis;
mod location;
mod locator;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

pub use self::apis::{api_rows, changed_files};
pub use self::location::{Excerpt, Location};
pub use self::locator::Locator;
use crate::diagnostic::{RuleInfo, Severity};
use crate::snapshot::{Content, Origin};
use crate::versioning::Verdict;

pub struct Analysis {
    /// The paths of the specs that were checked.
    pub checked: Vec<String>,
    /// Files that the user named and that are no specs.
    pub skipped: Vec<String>,
    /// Files that may be specs, and of which the head has only a Git LFS pointer.
    pub lfs_pointers: Vec<String>,
    /// False when neither the head nor the base holds a spec.
    pub has_specs: bool,
    pub findings: Vec<Entry>,
    /// In the order of their paths.
    pub apis: Vec<ApiRow>,
    /// The files that differ between base and head.
    pub changed_files: Vec<FilePair>,
    pub waived: usize,
    /// The findings for a new baseline, if one was asked for.
    pub recorded: Vec<Identity>,
    /// How many findings, shown or not, say that a spec is invalid.
    pub invalid: usize,
}

impl Analysis {
    pub fn api(&self, path: &str) -> Option<&ApiRow> {
        let position = self
            .apis
            .binary_search_by_key(&path, |api| &api.path)
            .ok()?;
        Some(&self.apis[position])
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.findings
            .iter()
            .filter(|finding| finding.severity == severity)
            .count()
    }
}

pub struct FilePair {
    pub base: Arc<Content>,
    pub head: Arc<Content>,
    /// Where the lines stand, if a side is no file of its own.
    pub base_origin: Option<Arc<Origin>>,
    pub head_origin: Option<Arc<Origin>>,
}

/// A finding as the reader gets it.
#[derive(Serialize)]
pub struct Entry {
    #[serde(serialize_with = "by_id")]
    pub rule: Arc<RuleInfo>,
    pub severity: Severity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breaking: Option<bool>,
    pub message: String,
    pub subject: String,
    pub fingerprint: String,
    pub location: Location,
    pub related: Vec<Related>,
    pub notes: Vec<String>,
    pub help: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Box<ShownWitness>>,
    #[serde(skip)]
    pub fix: Option<FileFix>,
    #[serde(skip)]
    pub reach: Reach,
    /// Another rule reports the same mistake, at least as gravely. A terminal shows only that one.
    #[serde(skip)]
    pub is_echo: bool,
}

/// Whom a change concerns. Empty for what lint found.
#[derive(Clone, Default)]
pub struct Reach {
    /// The paths of the APIs.
    pub apis: Arc<[Arc<str>]>,
    /// The operations or root elements.
    pub users: Arc<BTreeSet<String>>,
}

fn by_id<S: Serializer>(rule: &Arc<RuleInfo>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&rule.id)
}

#[derive(Serialize)]
pub struct Related {
    pub message: String,
    pub location: Location,
}

#[derive(Serialize)]
pub struct ShownWitness {
    pub media_type: &'static str,
    pub body: String,
    pub valid_in: &'static str,
    pub schemas: WitnessSchemas,
}

#[derive(Serialize)]
pub struct WitnessSchemas {
    pub base: String,
    pub head: String,
}

/// Edits that are applied together or not at all.
pub struct FileFix {
    pub is_unsafe: bool,
    pub edits: Vec<FileEdit>,
}

#[derive(Clone)]
pub struct FileEdit {
    pub path: PathBuf,
    /// The file as it was analysed, which is what `range` refers to.
    pub content: Arc<Content>,
    pub range: Range<usize>,
    pub text: String,
}

#[derive(Serialize)]
pub struct ApiRow {
    pub path: String,
    pub profile: &'static str,
    pub base_version: Option<String>,
    pub version: Option<String>,
    pub change: Verdict,
    pub required_version: Option<String>,
    #[serde(skip)]
    pub is_version_too_low: bool,
    pub changes: Vec<ListedChange>,
    /// The other APIs under which further changes that reach this one are listed.
    pub inherits_from: BTreeSet<String>,
}

#[derive(Clone, Serialize)]
pub struct ListedChange {
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    pub breaking: bool,
    pub location: Location,
    #[serde(skip)]
    pub reach: Reach,
}

/// A finding as a baseline stores it. Only the fingerprint is matched; the rest lets a reader see
/// what is waived.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct Identity {
    pub path: String,
    pub rule: String,
    pub subject: String,
    pub fingerprint: String,
}
