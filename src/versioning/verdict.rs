//! How an API changed, in one word.

use rustc_hash::FxHashMap;

use crate::compat::{Api, Change, Comparison};
use crate::diagnostic::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    None,
    Editorial,
    Compatible,
    Breaking,
    Added,
    Removed,
    Unknown,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::None => "none",
            Verdict::Editorial => "editorial",
            Verdict::Compatible => "compatible",
            Verdict::Breaking => "breaking",
            Verdict::Added => "added",
            Verdict::Removed => "removed",
            Verdict::Unknown => "unknown",
        }
    }

    fn of(api: &Api, changes: &[&Change]) -> Verdict {
        if api.is_unknown {
            Verdict::Unknown
        } else if api.base.is_none() {
            Verdict::Added
        } else if api.head.is_none() {
            Verdict::Removed
        } else if changes.iter().any(|change| change.is_breaking()) {
            Verdict::Breaking
        } else if !changes.is_empty() {
            Verdict::Compatible
        } else if api.is_edited {
            Verdict::Editorial
        } else {
            Verdict::None
        }
    }
}

/// An API with the changes that reach it.
pub(super) struct ChangedApi<'c> {
    /// In [`Comparison::apis`].
    pub position: usize,
    pub api: &'c Api,
    pub changes: Vec<&'c Change>,
    pub verdict: Verdict,
}

impl ChangedApi<'_> {
    pub fn without_breaks(&self) -> Self {
        let mut changes = self.changes.clone();
        changes.retain(|change| !change.is_breaking());
        ChangedApi {
            verdict: Verdict::of(self.api, &changes),
            changes,
            ..*self
        }
    }
}

/// A comparison seen from its APIs.
#[derive(Default)]
pub(super) struct ChangedApis<'c> {
    /// In the order of [`Comparison::apis`].
    pub all: Vec<ChangedApi<'c>>,
    by_head_file: FxHashMap<FileId, usize>,
}

impl<'c> ChangedApis<'c> {
    pub fn of(comparison: &'c Comparison) -> Self {
        let mut changes_by_api = vec![Vec::new(); comparison.apis.len()];
        for change in &comparison.changes {
            for &api in &change.apis {
                changes_by_api[api].push(change);
            }
        }
        let mut apis = ChangedApis::default();
        for (api, changes) in comparison.apis.iter().zip(changes_by_api) {
            let position = apis.all.len();
            if let Some(spec) = &api.head {
                apis.by_head_file.insert(spec.file, position);
            }
            let verdict = Verdict::of(api, &changes);
            apis.all.push(ChangedApi {
                position,
                api,
                changes,
                verdict,
            });
        }
        apis
    }

    /// The API whose root is this file of the head.
    pub fn in_file(&self, file: FileId) -> Option<&ChangedApi<'c>> {
        Some(&self.all[*self.by_head_file.get(&file)?])
    }
}
