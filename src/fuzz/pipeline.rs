//! Loads, lints and compares files that exist only in memory.

use std::path::{Path, PathBuf};

use crate::compat::{self, Scope};
use crate::diagnostic::{Rule, Span};
use crate::model::{self, LoadRequest, Model};
use crate::snapshot::Snapshot;
use crate::source::{Listing, Read, ReadError, Store};
use crate::{lint, versioning};

struct Memory<'m>(&'m [(&'m str, &'m str)]);

impl Store for Memory<'_> {
    fn list(&self, folder: &Path) -> Listing {
        Listing {
            files: self.0.iter().map(|(name, _)| folder.join(name)).collect(),
            ..Listing::default()
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        self.0.iter().any(|(name, _)| path.ends_with(name))
    }

    fn read_each(&self, paths: &[PathBuf], consume: &(dyn Fn(usize, Read) + Sync)) {
        for (index, path) in paths.iter().enumerate() {
            consume(
                index,
                self.0
                    .iter()
                    .find(|(name, _)| path.ends_with(name))
                    .map(|(_, text)| text.as_bytes().to_vec())
                    .ok_or(ReadError::Missing),
            );
        }
    }
}

fn load(number: u32, files: &[(&str, &str)]) -> Snapshot {
    let (root, files_read) = (Path::new("/specs"), &Default::default());
    let (store, paths, locations) = (&Memory(files), &[root.to_owned()], Default::default());
    model::load(&LoadRequest {
        number,
        store,
        paths,
        root,
        search_root: None,
        is_excluded: &|_| false,
        locations,
        earlier: None,
        files_read,
    })
}

fn is_in(snapshot: &Snapshot, span: Span) -> bool {
    snapshot.file(span.file).text().get(span.range()).is_some()
}

pub(super) fn lint(files: &[(&str, &str)]) {
    let snapshot = load(0, files);
    let findings = lint::check(&Model::new(&snapshot, &|_| None), &|_| lint::Settings {
        enabled: vec![true; Rule::ALL.len()],
        options: Default::default(),
    });
    let edits = findings
        .iter()
        .flat_map(|finding| &finding.fix)
        .flat_map(|fix| &fix.edits)
        .map(|edit| edit.span);
    assert!(
        findings
            .iter()
            .map(|finding| finding.span)
            .chain(edits)
            .all(|span| is_in(&snapshot, span))
    );
}

pub(super) fn compare(name: &str, old: &str, new: &str) {
    lint(&[(name, new)]);
    let [head, base, same] =
        [(0, new), (1, old), (1, new)].map(|(number, text)| load(number, &[(name, text)]));
    let [head_model, base_model, same_model] =
        [&head, &base, &same].map(|snapshot| Model::new(snapshot, &|_| None));
    assert!(
        compat::compare(&same_model, &head_model, Scope::default())
            .changes
            .is_empty()
    );
    let comparison = compat::compare(&base_model, &head_model, Scope::default());
    assert!(
        comparison
            .changes
            .iter()
            .map(|change| change.effect.span())
            .all(|span| is_in(
                if span.file.snapshot == 0 {
                    &head
                } else {
                    &base
                },
                span
            ))
    );
    assert_eq!(
        versioning::assess(&head_model, &comparison, &|_, _, _| None).len(),
        comparison.apis.len()
    );
}
