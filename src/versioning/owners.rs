//! Whose version answers for a change.
//!
//! A change in `common.yaml` may reach twenty APIs, but one rapporteur made it and one can undo it.
//! That API *owns* the change, and the others *inherit* it.

use rustc_hash::FxHashMap;

use crate::compat::{Change, Comparison};
use crate::diagnostic::FileId;
use crate::model::Models;
use crate::model::openapi::{Document, FRAGMENT};

pub(super) struct Owners<'m, 'a> {
    models: &'m Models<'a>,
    /// The position of an API in the comparison.
    by_file: FxHashMap<FileId, usize>,
}

impl<'m, 'a> Owners<'m, 'a> {
    pub fn new(models: &'m Models<'a>, comparison: &Comparison) -> Self {
        let mut owners = Owners {
            models,
            by_file: FxHashMap::default(),
        };
        for (position, api) in comparison.apis.iter().enumerate() {
            for spec in api.head.iter().chain(&api.base) {
                if spec.version_text() != Some(FRAGMENT) {
                    owners.by_file.insert(spec.file, position);
                    owners.adopt_fragments(spec.file, position);
                }
            }
        }
        owners
    }

    /// A 3GPP fragment has no version. It belongs to the API that takes its paths from it.
    fn adopt_fragments(&mut self, file: FileId, api: usize) {
        let openapi = &self.models.of(file).openapi;
        let Some(document) = openapi.document_of(file) else {
            return;
        };
        for target in document.paths().filter_map(|path| openapi.target(path)) {
            if openapi
                .document_of(target.file)
                .is_some_and(Document::is_fragment)
            {
                self.by_file.entry(target.file).or_insert(api);
            }
        }
    }

    /// `None` for a change in a shared file that has no version of its own.
    pub fn of(&self, change: &Change) -> Option<usize> {
        let file = change.effect.span().file;
        if let Some(&api) = self.by_file.get(&file) {
            return Some(api);
        }
        // An included schema, or a file of components, is part of the one API that uses it.
        if change.apis.len() == 1 && !self.stands_alone(file) {
            return change.apis.first().copied();
        }
        None
    }

    fn stands_alone(&self, file: FileId) -> bool {
        let model = self.models.of(file);
        model.openapi.document_of(file).is_some()
            || model.xsd.sets.iter().any(|set| set.root.file == file)
    }
}
