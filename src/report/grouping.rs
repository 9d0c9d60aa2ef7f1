//! Sorts the findings of a comparison under their API, and within it under the type or operation
//! that changed.

use std::collections::BTreeMap;

use super::parts::version_step;
use crate::analysis::{Analysis, ApiRow, Entry};
use crate::diagnostic::Severity;

pub(super) struct Grouped<'r> {
    /// In the order of their paths.
    pub apis: Vec<ApiFindings<'r>>,
    /// Those that no comparison made.
    pub lints: Vec<&'r Entry>,
}

pub(super) struct ApiFindings<'r> {
    pub path: &'r str,
    /// `None` for a shared file that is no API itself.
    pub row: Option<&'r ApiRow>,
    pub about_version: Vec<&'r Entry>,
    /// In the order in which each first appears.
    pub definitions: Vec<Definition<'r>>,
}

/// A type or an operation with its changes.
pub(super) struct Definition<'r> {
    pub name: &'r str,
    pub changes: Vec<&'r Entry>,
}

pub(super) fn group<'r>(
    analysis: &'r Analysis,
    entries: impl Iterator<Item = &'r Entry>,
) -> Grouped<'r> {
    let mut apis: BTreeMap<&str, ApiFindings> = BTreeMap::new();
    let mut lints = Vec::new();
    for entry in entries {
        match home_of(analysis, entry) {
            Some(path) => apis
                .entry(path)
                .or_insert_with(|| ApiFindings::new(path, analysis.api(path)))
                .add(entry),
            None => lints.push(entry),
        }
    }
    Grouped {
        apis: apis.into_values().collect(),
        lints,
    }
}

/// The API of the finding's own file, or else the only one that it concerns, or else that file.
fn home_of<'r>(analysis: &Analysis, entry: &'r Entry) -> Option<&'r str> {
    let path = &entry.location.spec_path;
    match &entry.reach.apis[..] {
        [] => None,
        [only] if analysis.api(path).is_none() => Some(only),
        _ => Some(path),
    }
}

impl<'r> Grouped<'r> {
    /// Adds the APIs that have changes, but none that is a finding.
    pub fn add_apis_without_findings(&mut self, analysis: &'r Analysis) {
        for row in &analysis.apis {
            let has_changes = !row.changes.is_empty() || !row.inherits_from.is_empty();
            if has_changes && !self.apis.iter().any(|api| api.path == row.path) {
                self.apis.push(ApiFindings::new(&row.path, Some(row)));
            }
        }
    }
}

impl<'r> ApiFindings<'r> {
    fn new(path: &'r str, row: Option<&'r ApiRow>) -> Self {
        ApiFindings {
            path,
            row,
            about_version: Vec::new(),
            definitions: Vec::new(),
        }
    }

    fn add(&mut self, entry: &'r Entry) {
        if entry.breaking.is_none() {
            self.about_version.push(entry);
            return;
        }
        let name = definition_in(&entry.subject);
        // Changes to one type stand close together, so the search starts at the end.
        match self
            .definitions
            .iter_mut()
            .rev()
            .find(|known| known.name == name)
        {
            Some(known) => known.changes.push(entry),
            None => self.definitions.push(Definition {
                name,
                changes: vec![entry],
            }),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = &'r Entry> {
        let changes = self
            .definitions
            .iter()
            .flat_map(|definition| &definition.changes);
        self.about_version.iter().chain(changes).copied()
    }

    pub fn worst(&self) -> Option<Severity> {
        self.entries().map(|entry| entry.severity).max()
    }

    /// Such as "breaking, 1.2.0 to 1.2.1, needs 2.0.0".
    pub fn standing(&self) -> String {
        let Some(row) = self.row else {
            return "shared by several APIs".to_owned();
        };
        [vec![row.change.name().to_owned()], self.versions()]
            .concat()
            .join(", ")
    }

    /// The step that the version took, and the version that is needed if it is another.
    pub fn versions(&self) -> Vec<String> {
        let Some(row) = self.row else {
            return Vec::new();
        };
        let mut parts = Vec::from_iter(version_step(row));
        if let Some(required) = &row.required_version
            && row.is_version_too_low
        {
            parts.push(format!("needs {required}"));
        }
        parts
    }
}

/// A subject starts with an operation, as in `GET /loans/{id} 200/due`, or with a type, as in
/// `Loan/due`.
fn definition_in(subject: &str) -> &str {
    if let Some((method, rest)) = subject.split_once(' ')
        && method.bytes().all(|byte| byte.is_ascii_uppercase())
        && rest.starts_with('/')
    {
        let path = rest.split(' ').next().unwrap_or(rest);
        return &subject[..method.len() + 1 + path.len()];
    }
    subject.split(['/', '[']).next().unwrap_or(subject)
}

#[cfg(test)]
mod tests {
    use super::definition_in;

    #[test]
    fn a_subject_starts_with_its_type_or_operation() {
        assert_eq!(definition_in("Loan/due/maximum"), "Loan");
        assert_eq!(definition_in("Loans[]/due"), "Loans");
        assert_eq!(definition_in("GET /loans/{id} 200/due"), "GET /loans/{id}");
        assert_eq!(definition_in("GET /loans/{id}"), "GET /loans/{id}");
    }
}
