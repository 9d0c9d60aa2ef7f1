//! Finds the WSDL documents of a snapshot, and where their imports lead.

use rustc_hash::FxHashSet;

use super::description::Description;
use super::document::{ImportTarget, WsdlDocument, WsdlVersion, children};
use crate::diagnostic::FileId;
use crate::model::xsd::{Place, SchemaSet, Schemas};
use crate::snapshot::{Parsed, Snapshot};
use crate::source::paths;

pub struct WsdlDocuments<'a> {
    pub all: Vec<WsdlDocument<'a>>,
    /// Schema sets that only a description needs, since no file of them was named.
    further_sets: Vec<SchemaSet<'a>>,
}

impl<'a> WsdlDocuments<'a> {
    pub fn new(snapshot: &'a Snapshot, schemas: &Schemas<'a>) -> Self {
        let mut documents = WsdlDocuments {
            all: find(snapshot, schemas),
            further_sets: Vec::new(),
        };
        for index in 0..documents.all.len() {
            let imports = children(documents.all[index].root, "import").into_iter();
            documents.all[index].imports = imports
                .map(|import| (import, documents.target(snapshot, schemas, import)))
                .collect();
        }
        for index in 0..documents.all.len() {
            for schema in documents.schemas_of(schemas, index) {
                if documents.set_of(schemas, schema).is_none() {
                    documents.further_sets.push(schemas.compile(schema));
                }
            }
        }
        documents
    }

    pub fn position_of(&self, file: FileId) -> Option<usize> {
        self.all
            .iter()
            .position(|document| document.root.file == file)
    }

    fn target(&self, snapshot: &Snapshot, schemas: &Schemas, import: Place) -> ImportTarget {
        let from = &snapshot.file(import.file).path;
        let location = import.element.value("location").filter(|it| !it.is_empty());
        let Some(path) = location.and_then(|it| snapshot.locations.resolve(from, it)) else {
            return self.nearest_of_namespace(snapshot, import);
        };
        let Ok(file) = snapshot.at(&path) else {
            return ImportTarget::Missing;
        };
        if file.is_broken() {
            ImportTarget::Unreadable
        } else if let Some(index) = self.position_of(file.id) {
            ImportTarget::Wsdl(index)
        } else if let Some(index) = schemas.documents.iter().position(|it| it.file == file.id) {
            ImportTarget::Schema(index)
        } else {
            ImportTarget::NotASpec
        }
    }

    fn nearest_of_namespace(&self, snapshot: &Snapshot, import: Place) -> ImportTarget {
        let path = |file| &snapshot.file(file).path;
        let wanted = import.element.value("namespace");
        let candidates = self.all.iter().enumerate().filter(|(_, document)| {
            Some(document.namespace) == wanted && document.root.file != import.file
        });
        match candidates
            .min_by_key(|(_, it)| paths::distance(path(it.root.file), path(import.file)))
        {
            Some((index, _)) => ImportTarget::Wsdl(index),
            None => ImportTarget::Opaque,
        }
    }

    /// The schema documents that one WSDL document holds or imports, and those that they import.
    fn schemas_of(&self, schemas: &Schemas, index: usize) -> Vec<usize> {
        let document = &self.all[index];
        let mut found = document.schemas.clone();
        for &inline in &document.schemas {
            for (link, target) in &schemas.documents[inline].links {
                if link.name == "import" {
                    found.extend(target.documents());
                }
            }
        }
        for (_, target) in &document.imports {
            if let ImportTarget::Schema(schema) = target {
                found.push(*schema);
            }
        }
        found
    }

    /// The set that starts at a schema document, or else one that includes it.
    fn set_of<'m>(&'m self, schemas: &'m Schemas<'a>, schema: usize) -> Option<&'m SchemaSet<'a>> {
        let sets = || schemas.sets.iter().chain(&self.further_sets);
        let rooted = sets().find(|set| set.own_documents[0] == schema);
        rooted.or_else(|| sets().find(|set| set.own_documents.contains(&schema)))
    }

    /// What the document at `root` describes, with all that it imports at any depth.
    pub fn describe<'m>(&'m self, schemas: &'m Schemas<'a>, root: usize) -> Description<'m, 'a> {
        let mut members = vec![root];
        let mut seen = FxHashSet::from_iter([root]);
        let mut next = 0;
        while let Some(&index) = members.get(next) {
            for (_, target) in &self.all[index].imports {
                if let ImportTarget::Wsdl(imported) = *target
                    && seen.insert(imported)
                {
                    members.push(imported);
                }
            }
            next += 1;
        }
        let visible = members
            .iter()
            .flat_map(|&index| self.schemas_of(schemas, index));
        let mut sets: Vec<&SchemaSet> = visible.filter_map(|it| self.set_of(schemas, it)).collect();
        let mut roots = FxHashSet::default();
        sets.retain(|set| roots.insert(set.root));
        let documents = members.iter().map(|&index| &self.all[index]).collect();
        Description::new(schemas, documents, sets)
    }
}

/// Without their imports, which may point forwards.
fn find<'a>(snapshot: &'a Snapshot, schemas: &Schemas) -> Vec<WsdlDocument<'a>> {
    let mut documents = Vec::new();
    for file in &snapshot.files {
        if let Parsed::Xml(element) = file.parsed()
            && let Some(version) = WsdlVersion::of(element)
        {
            let all_schemas = 0..schemas.documents.len();
            documents.push(WsdlDocument {
                root: Place {
                    file: file.id,
                    element,
                },
                version,
                namespace: element.value("targetNamespace").unwrap_or(""),
                imports: Vec::new(),
                schemas: all_schemas
                    .filter(|&it| schemas.documents[it].file == file.id)
                    .collect(),
            });
        }
    }
    documents
}
