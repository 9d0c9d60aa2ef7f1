//! Finds the schema documents of a snapshot, and where their includes and imports lead.

use rustc_hash::FxHashMap;

use super::document::{
    Document, Target, XSI_NAMESPACE, links, location, schema_elements, uses_version_1_1,
};
use crate::diagnostic::FileId;
use crate::snapshot::{File, Parsed, Snapshot};
use crate::source::paths;
use crate::syntax::xml::{Element, XML_NAMESPACE, XSD_NAMESPACE};

pub(super) fn linked_documents(snapshot: &Snapshot) -> Vec<Document<'_>> {
    let mut documents = Vec::new();
    for file in &snapshot.files {
        if let Parsed::Xml(root) = file.parsed() {
            add_documents(&mut documents, file.id, &schema_elements(root));
        }
    }
    let linker = Linker::new(snapshot, &documents);
    let all_links: Vec<_> = (0..documents.len())
        .map(|document| linker.links_of(document))
        .collect();
    for (document, links) in documents.iter_mut().zip(all_links) {
        document.links = links;
    }
    documents
}

/// Adds the schemas of one file, as yet without their links.
fn add_documents<'a>(documents: &mut Vec<Document<'a>>, file: FileId, schemas: &[&'a Element]) {
    let namespace_of = |schema: &'a Element| schema.value("targetNamespace").unwrap_or("");
    let first = documents.len();
    for (position, &element) in schemas.iter().enumerate() {
        let mut document = Document {
            file,
            element,
            namespace: namespace_of(element),
            links: Vec::new(),
            siblings: Vec::new(),
            same_namespace_siblings: Vec::new(),
            is_version_1_1: uses_version_1_1(element),
        };
        for other in (0..schemas.len()).filter(|&other| other != position) {
            if namespace_of(schemas[other]) == document.namespace {
                document.same_namespace_siblings.push(first + other);
            } else {
                document.siblings.push(first + other);
            }
        }
        documents.push(document);
    }
}

struct Linker<'d, 'a> {
    snapshot: &'a Snapshot,
    documents: &'d [Document<'a>],
    /// The first schema of each file.
    by_file: FxHashMap<FileId, usize>,
    by_namespace: FxHashMap<&'a str, Vec<usize>>,
}

impl<'d, 'a> Linker<'d, 'a> {
    fn new(snapshot: &'a Snapshot, documents: &'d [Document<'a>]) -> Self {
        let mut by_file = FxHashMap::default();
        let mut by_namespace: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (index, document) in documents.iter().enumerate() {
            by_file.entry(document.file).or_insert(index);
            let same_namespace = by_namespace.entry(document.namespace).or_default();
            same_namespace.push(index);
        }
        Linker {
            snapshot,
            documents,
            by_file,
            by_namespace,
        }
    }

    fn file_of(&self, document: usize) -> &'a File {
        self.snapshot.file(self.documents[document].file)
    }

    fn links_of(&self, document: usize) -> Vec<(&'a Element, Target)> {
        links(self.documents[document].element)
            .map(|link| (link, self.target(document, link)))
            .collect()
    }

    fn target(&self, from: usize, link: &Element) -> Target {
        let is_import = link.name == "import";
        let namespace = if is_import {
            link.value("namespace").unwrap_or("")
        } else {
            self.documents[from].namespace
        };
        let is_built_in =
            is_import && [XML_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE].contains(&namespace);
        let locations = &self.snapshot.locations;
        let path = location(link).and_then(|to| locations.resolve(&self.file_of(from).path, to));
        match path.map(|path| self.snapshot.at(&path)) {
            Some(Ok(file)) if file.is_broken() => Target::Unreadable,
            Some(Ok(file)) => match self.by_file.get(&file.id) {
                Some(&document) => Target::File(document),
                None => Target::NotASchema,
            },
            _ if is_built_in => Target::BuiltIn,
            Some(Err(_)) => Target::Missing,
            None => self.nearest_in_namespace(from, link, namespace),
        }
    }

    /// For a link with a URL or with no location: the nearest documents of its namespace.
    fn nearest_in_namespace(&self, from: usize, link: &Element, namespace: &str) -> Target {
        let own_file = self.file_of(from);
        let wanted_name = location(link).and_then(|url| url.rsplit('/').next());
        let is_same_file = |document| self.file_of(document).id == own_file.id;
        let has_wanted_name = |document| Some(self.file_of(document).name()) == wanted_name;

        let known = self.by_namespace.get(namespace);
        let mut candidates = known.cloned().unwrap_or_default();
        candidates.retain(|&document| document != from);
        // Without a namespace, or within one, only the file's name tells which document is meant.
        if link.value("namespace").is_none() {
            candidates.retain(|&document| has_wanted_name(document) || is_same_file(document));
        }
        let rank = |document| {
            let distance = paths::distance(&self.file_of(document).path, &own_file.path);
            (
                !is_same_file(document),
                distance,
                !has_wanted_name(document),
            )
        };
        let Some(best) = candidates.iter().map(|&document| rank(document)).min() else {
            return Target::Opaque;
        };
        candidates.retain(|&document| rank(document) == best);
        // The first definition wins, and of versions side by side the newest sorts last.
        candidates.reverse();
        Target::Namespace(candidates)
    }
}
