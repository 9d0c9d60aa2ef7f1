//! Loads, lints and compares files that exist only in memory.

use std::path::{Path, PathBuf};

use super::mutate::restate;
use crate::compat::{self, Comparison, Scope};
use crate::diagnostic::{Registry, Rule, Span};
use crate::lint;
use crate::model::{self, LoadRequest, Model, Models};
use crate::snapshot::Snapshot;
use crate::source::{Listing, Read, ReadError, Store};
use crate::versioning::{self, Standing, Verdict};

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
            match self.0.iter().find(|(name, _)| path.ends_with(name)) {
                Some((_, text)) => consume(index, Ok(text.as_bytes().to_vec())),
                None => consume(index, Err(ReadError::Missing)),
            }
        }
    }
}

pub(super) fn load(number: u32, files: &[(&str, &str)]) -> Snapshot {
    let root = Path::new("/specs");
    model::load(&LoadRequest {
        joined: &[],
        number,
        store: &Memory(files),
        paths: &[root.to_owned()],
        root,
        search_root: None,
        is_excluded: &|_| false,
        locations: Default::default(),
        supplies: &Default::default(),
        earlier: None,
        files_read: &Default::default(),
    })
}

pub(super) fn assert_is_in(snapshot: &Snapshot, span: Span) {
    let text = snapshot.file(span.file).text();
    assert!(text.get(span.range()).is_some(), "{span:?} marks no text");
}

/// Returns the rules that found something.
pub(super) fn lint(files: &[(&str, &str)]) -> Vec<Rule> {
    let snapshot = load(0, files);
    let findings = lint::check(&Model::new(&snapshot, &|_| None), &|_| true, &|_| {
        lint::Settings {
            is_excluded: false,
            enabled: vec![true; Registry::built_in().all().len()],
            options: Default::default(),
        }
    });
    for finding in &findings {
        assert_is_in(&snapshot, finding.span);
        for edit in finding.fix.iter().flat_map(|fix| &fix.edits) {
            assert_is_in(&snapshot, edit.span);
        }
    }
    findings.iter().map(|finding| finding.rule).collect()
}

pub(super) fn compare(name: &str, old: &str, new: &str) {
    let faults = lint(&[(name, new)]);
    let head = load(0, &[(name, new)]);
    let head_model = Model::new(&head, &|_| None);
    if !faults.contains(&Rule::InvalidStructure) {
        assert_restating_breaks_nothing(name, new, &head_model);
    }

    let base = load(1, &[(name, old)]);
    let base_model = Model::new(&base, &|_| None);
    let comparison = compat::compare(&base_model, &head_model, Scope::default());
    for change in &comparison.changes {
        let span = change.effect.span();
        assert_is_in(
            if span.file.snapshot == 0 {
                &head
            } else {
                &base
            },
            span,
        );
    }
    let models = Models {
        head: head_model,
        base: Some(base_model),
        releases: Vec::new(),
    };
    assert_breaks_need_a_new_version(&models, &comparison);
}

/// The comparers skip what is written alike, so the copy has to say the same in other words.
fn assert_restating_breaks_nothing(name: &str, text: &str, model: &Model) {
    let Some(restated) = restate(text) else {
        return;
    };
    let copy = load(1, &[(name, &restated)]);
    let comparison = compat::compare(&Model::new(&copy, &|_| None), model, Scope::default());
    for change in &comparison.changes {
        let message = change.effect.message();
        assert!(!change.is_breaking(), "{message}, against {restated}");
    }
}

fn assert_breaks_need_a_new_version(models: &Models, comparison: &Comparison) {
    let assessments =
        versioning::judge(models, Some(comparison), Standing::new(models, &[], &[])).assessments;
    let breaks = comparison.changes.iter().filter(|it| it.is_breaking());
    for &position in breaks.flat_map(|change| &change.apis) {
        let assessment = &assessments[position];
        let verdict = assessment.verdict;
        assert!(
            matches!(
                verdict,
                Verdict::Breaking | Verdict::Removed | Verdict::Unknown
            ),
            "an API with a break has the verdict {verdict:?}"
        );
        let api = &comparison.apis[position];
        if let (Some(base), Some(spec), Some(required)) =
            (&api.base, &api.head, &assessment.required)
        {
            let before = base.parsed_version(spec.scheme()).unwrap();
            assert!(*required > before, "a break of {before} needs {required}");
        }
    }
}
