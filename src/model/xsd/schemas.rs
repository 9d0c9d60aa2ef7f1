//! Groups the schema documents of a snapshot into schema sets.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::component::SchemaSet;
use super::document::{Document, schema_elements};
use super::place::Name;
use super::{compile, linking};
use crate::snapshot::{File, Parsed, Snapshot};
use crate::source::paths;
use crate::syntax::xml::Element;

pub struct Schemas<'a> {
    snapshot: &'a Snapshot,
    pub documents: Vec<Document<'a>>,
    /// One for each document that no other includes. Versions of a namespace that lie side by side
    /// stay apart.
    pub sets: Vec<SchemaSet<'a>>,
}

impl<'a> Schemas<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let mut schemas = Schemas {
            snapshot,
            documents: linking::linked_documents(snapshot),
            sets: Vec::new(),
        };
        let mut roots = schemas.roots();
        // Any set may be the one that an example needs. Otherwise only the named files matter.
        if !snapshot.files.iter().any(may_hold_examples) {
            roots.retain(|&root| schemas.includes_named_file(root));
        }
        let sets = roots.into_par_iter().map(|root| schemas.compile(root));
        schemas.sets = sets.collect();
        schemas
    }

    pub fn compile(&self, root: usize) -> SchemaSet<'a> {
        compile::compile(&self.documents, root)
    }

    fn includes_named_file(&self, root: usize) -> bool {
        let is_named = |document: usize| self.snapshot.file(self.documents[document].file).is_named;
        self.included_by(root).into_iter().any(is_named)
    }

    /// The document and all that it includes, at any depth.
    fn included_by(&self, root: usize) -> Vec<usize> {
        let mut found = vec![root];
        let mut seen = FxHashSet::from_iter([root]);
        let mut next = 0;
        while let Some(&document) = found.get(next) {
            for included in self.documents[document].includes() {
                if seen.insert(included) {
                    found.push(included);
                }
            }
            next += 1;
        }
        found
    }

    /// The documents that nothing includes. Documents that include each other have no natural
    /// root, so the first that covers the others is taken.
    fn roots(&self) -> Vec<usize> {
        let count = self.documents.len();
        let mut is_included = vec![false; count];
        for included in self.documents.iter().flat_map(Document::includes) {
            is_included[included] = true;
        }
        let mut candidates: Vec<usize> = (0..count).collect();
        candidates.sort_by_key(|&document| is_included[document]);

        let mut is_covered = vec![false; count];
        let mut is_root = vec![false; count];
        for candidate in candidates {
            if is_covered[candidate] {
                continue;
            }
            for document in self.included_by(candidate) {
                is_covered[document] = true;
                is_root[document] = document == candidate;
            }
        }
        (0..count).filter(|&document| is_root[document]).collect()
    }

    /// The sets that declare an instance's root element, nearest to the instance first.
    pub fn sets_declaring(&self, root: &Element, instance: &Path) -> Vec<&SchemaSet<'a>> {
        let declares = |set: &&SchemaSet| set.global_element(Name::of(root)).is_some();
        let mut sets: Vec<&SchemaSet> = self.sets.iter().rev().filter(declares).collect();
        sets.sort_by_key(|set| {
            let only_imports_it = set.namespace != &*root.namespace;
            let path = &self.snapshot.file(set.root.file).path;
            (only_imports_it, paths::distance(path, instance))
        });
        sets
    }
}

fn may_hold_examples(file: &File) -> bool {
    match file.parsed() {
        Parsed::Prose(prose) => !prose.all_bodies().is_empty(),
        Parsed::Xml(root) => schema_elements(root).is_empty(),
        _ => false,
    }
}
