//! XML Schema: documents, the schema sets that they form, and the components of each set.

pub mod builtin;
mod compile;
mod component;
mod definitions;
mod document;
mod label;
pub mod language;
mod simple_type;

pub use component::*;
pub use document::{Document, Target, links, location, parts, schema_elements};
pub use simple_type::{Primitive, SimpleType, Variety, Whitespace};

use rayon::prelude::*;

use crate::snapshot::{Parsed, Snapshot};
use crate::source::paths;
use crate::syntax::xml::Element;

pub use crate::syntax::xml::XSD_NAMESPACE;
pub const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub struct Schemas<'a> {
    snapshot: &'a Snapshot,
    pub documents: Vec<Document<'a>>,
    /// One for each document that no other includes. Versions of a namespace that lie side by side stay apart.
    pub sets: Vec<SchemaSet<'a>>,
}

impl<'a> Schemas<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let mut schemas = Schemas {
            snapshot,
            documents: document::find(snapshot),
            sets: Vec::new(),
        };
        let may_hold_examples = snapshot.files.iter().any(|file| match file.parsed() {
            Parsed::Prose(prose) => !prose.all_bodies().is_empty(),
            Parsed::Xml(root) => schema_elements(root).is_empty(),
            _ => false,
        });
        let is_named = |document: usize| snapshot.file(schemas.documents[document].file).is_named;
        let mut roots = schemas.roots();
        roots.retain(|&root| {
            may_hold_examples || schemas.included_by(root).into_iter().any(is_named)
        });
        schemas.sets = roots
            .into_par_iter()
            .map(|root| schemas.compile(root))
            .collect();
        schemas
    }

    pub fn compile(&self, root: usize) -> SchemaSet<'a> {
        compile::compile(&self.documents, root)
    }

    /// The document and all that it includes, at any depth.
    fn included_by(&self, root: usize) -> Vec<usize> {
        let (mut found, mut seen) = (vec![root], rustc_hash::FxHashSet::from_iter([root]));
        let mut next = 0;
        while let Some(&document) = found.get(next) {
            found.extend(
                self.documents[document]
                    .includes()
                    .filter(|&included| seen.insert(included)),
            );
            next += 1;
        }
        found
    }

    fn roots(&self) -> Vec<usize> {
        let mut is_included = vec![false; self.documents.len()];
        self.documents
            .iter()
            .flat_map(Document::includes)
            .for_each(|included| is_included[included] = true);
        let mut order: Vec<usize> = (0..self.documents.len()).collect();
        order.sort_by_key(|&document| is_included[document]);
        let (mut is_covered, mut is_root) = (vec![false; order.len()], vec![false; order.len()]);
        // Documents that include each other have no natural root, so the first that covers the others is taken.
        for document in order {
            if !is_covered[document] {
                for member in self.included_by(document) {
                    (is_covered[member], is_root[member]) = (true, member == document);
                }
            }
        }
        (0..is_root.len())
            .filter(|&document| is_root[document])
            .collect()
    }

    /// The sets that declare an instance's root element, nearest to the instance first.
    pub fn sets_declaring(
        &self,
        root: &Element,
        instance: &std::path::Path,
    ) -> Vec<&SchemaSet<'a>> {
        let declares = |set: &&SchemaSet| set.global_element(Name::of(root)).is_some();
        let mut sets: Vec<&SchemaSet> = self.sets.iter().rev().filter(declares).collect();
        sets.sort_by_key(|set| {
            (
                set.namespace != &*root.namespace,
                paths::distance(&self.snapshot.file(set.root.file).path, instance),
            )
        });
        sets
    }
}
