//! Schema documents, and where their includes and imports lead.

use rustc_hash::FxHashMap;

use super::{Place, XSD_NAMESPACE, XSI_NAMESPACE};
use crate::diagnostic::{FileId, Profile};
use crate::model::is_oma_namespace;
use crate::snapshot::{File, Parsed, Snapshot};
use crate::source::paths;
use crate::syntax::xml::{Element, XML_NAMESPACE};

const VERSIONING_NAMESPACE: &str = "http://www.w3.org/2007/XMLSchema-versioning";

pub struct Document<'a> {
    pub file: FileId,
    pub element: &'a Element,
    /// Empty when there is no target namespace.
    pub namespace: &'a str,
    pub links: Vec<(&'a Element, Target)>,
    /// The other schemas of the same WSDL file, which see each other without any import.
    pub(super) siblings: Vec<usize>,
    same_namespace_siblings: Vec<usize>,
    pub is_version_1_1: bool,
}

pub enum Target {
    File(usize),
    /// Found by namespace.
    Namespace(Vec<usize>),
    BuiltIn,
    /// A URL, or no location at all, and no schema of that namespace in the repository.
    Opaque,
    Missing,
    NotASchema,
    Unreadable,
}

impl Target {
    pub fn documents(&self) -> &[usize] {
        match self {
            Target::File(document) => std::slice::from_ref(document),
            Target::Namespace(documents) => documents,
            _ => &[],
        }
    }
}

impl<'a> Document<'a> {
    pub fn place(&self) -> Place<'a> {
        Place {
            file: self.file,
            element: self.element,
        }
    }

    pub fn profile(&self) -> Profile {
        let imports = self
            .links
            .iter()
            .filter_map(|(link, _)| link.value("namespace"));
        // A company's schema that borrows OMA's types is not thereby an OMA schema.
        let is_oma = is_oma_namespace(self.namespace)
            || self.namespace.starts_with("urn:oma:") && imports.clone().any(is_oma_namespace);
        if is_oma {
            Profile::Oma
        } else {
            Profile::Generic
        }
    }

    pub(super) fn includes(&self) -> impl Iterator<Item = usize> {
        let included = self
            .links
            .iter()
            .filter(|(link, _)| link.name != "import")
            .flat_map(|(_, target)| target.documents());
        included.chain(&self.same_namespace_siblings).copied()
    }
}

fn is_schema(element: &Element) -> bool {
    element.name == "schema" && &*element.namespace == XSD_NAMESPACE
}

/// The root if it is a schema, or the schemas inside a WSDL file.
pub fn schema_elements(root: &Element) -> Vec<&Element> {
    if is_schema(root) {
        return vec![root];
    }
    let types = root
        .children
        .iter()
        .filter(|child| child.name == "types" && root.namespace.contains("wsdl"));
    types
        .flat_map(|types| &types.children)
        .filter(|child| is_schema(child))
        .collect()
}

/// The children that take part in the schema: no annotations, and nothing meant only for other versions of the language.
pub fn parts(element: &Element) -> impl Iterator<Item = &Element> + Clone {
    element.children.iter().filter(|child| {
        &*child.namespace == XSD_NAMESPACE && child.name != "annotation" && applies(child)
    })
}

fn applies(element: &Element) -> bool {
    element
        .attributes
        .iter()
        .filter(|attribute| attribute.namespace == VERSIONING_NAMESPACE)
        .all(|attribute| {
            let version = attribute.value.trim().parse::<f32>().ok();
            let is_known = |name| {
                element
                    .resolve(name)
                    .is_some_and(|(namespace, _)| namespace == XSD_NAMESPACE)
            };
            match attribute.name.as_str() {
                "minVersion" => version.is_none_or(|min| min <= 1.1),
                "maxVersion" => version.is_none_or(|max| max > 1.1),
                "typeAvailable" | "facetAvailable" => {
                    attribute.value.split_whitespace().all(is_known)
                }
                "typeUnavailable" | "facetUnavailable" => {
                    !attribute.value.split_whitespace().all(is_known)
                }
                _ => true,
            }
        })
}

pub fn links(schema: &Element) -> impl Iterator<Item = &Element> {
    parts(schema).filter(|child| {
        matches!(
            child.name.as_str(),
            "include" | "import" | "redefine" | "override"
        )
    })
}

pub fn location(link: &Element) -> Option<&str> {
    link.value("schemaLocation")
        .filter(|location| !location.is_empty())
}

fn uses_version_1_1(element: &Element) -> bool {
    let is_new_attribute = |name: &str| {
        matches!(
            name,
            "notNamespace"
                | "notQName"
                | "defaultAttributes"
                | "inheritable"
                | "xpathDefaultNamespace"
        )
    };
    matches!(
        element.name.as_str(),
        "assert"
            | "assertion"
            | "alternative"
            | "openContent"
            | "defaultOpenContent"
            | "override"
            | "explicitTimezone"
    ) || element.attributes.iter().any(|attribute| {
        attribute.namespace == VERSIONING_NAMESPACE || is_new_attribute(&attribute.name)
    }) || parts(element).any(uses_version_1_1)
}

pub(super) fn find(snapshot: &Snapshot) -> Vec<Document<'_>> {
    let mut documents = Vec::new();
    let mut by_file: FxHashMap<FileId, usize> = FxHashMap::default();
    let mut by_namespace: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for file in &snapshot.files {
        let Parsed::Xml(root) = file.parsed() else {
            continue;
        };
        let (first, elements) = (documents.len(), schema_elements(root));
        let namespace_of = |index: usize| {
            elements[index - first]
                .value("targetNamespace")
                .unwrap_or("")
        };
        for index in first..first + elements.len() {
            let (element, namespace) = (elements[index - first], namespace_of(index));
            let others = (first..first + elements.len()).filter(|&other| other != index);
            let (same_namespace_siblings, siblings) =
                others.partition(|&other| namespace_of(other) == namespace);
            by_file.entry(file.id).or_insert(index);
            by_namespace.entry(namespace).or_default().push(index);
            let is_version_1_1 = uses_version_1_1(element);
            documents.push(Document {
                file: file.id,
                element,
                namespace,
                links: Vec::new(),
                siblings,
                same_namespace_siblings,
                is_version_1_1,
            });
        }
    }
    for index in 0..documents.len() {
        let from = &documents[index];
        let file = snapshot.file(from.file);
        let target = |link: &Element| {
            let namespace = if link.name == "import" {
                link.value("namespace").unwrap_or("")
            } else {
                from.namespace
            };
            let is_built_in = link.name == "import"
                && [XML_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE].contains(&namespace);
            match location(link)
                .and_then(|location| snapshot.locations.resolve(&file.path, location))
                .map(|path| snapshot.at(&path))
            {
                Some(Ok(found)) if found.is_broken() => Target::Unreadable,
                Some(Ok(found)) => by_file
                    .get(&found.id)
                    .map_or(Target::NotASchema, |&document| Target::File(document)),
                _ if is_built_in => Target::BuiltIn,
                Some(Err(_)) => Target::Missing,
                None => {
                    let candidates = by_namespace
                        .get(namespace)
                        .into_iter()
                        .flatten()
                        .filter(|&&other| other != index);
                    nearest(
                        file,
                        link,
                        candidates
                            .map(|&other| (other, snapshot.file(documents[other].file)))
                            .collect(),
                    )
                }
            }
        };
        documents[index].links = links(from.element)
            .map(|link| (link, target(link)))
            .collect();
    }
    documents
}

fn nearest(from: &File, link: &Element, mut candidates: Vec<(usize, &File)>) -> Target {
    let file_name = location(link).and_then(|url| url.rsplit('/').next());
    // Without a namespace, or within one, only the file's name can tell which document is meant.
    if link.value("namespace").is_none() {
        candidates.retain(|(_, file)| Some(file.name()) == file_name || file.id == from.id);
    }
    let rank = |file: &File| {
        (
            file.id != from.id,
            paths::distance(&file.path, &from.path),
            Some(file.name()) != file_name,
        )
    };
    let Some(best) = candidates.iter().map(|(_, file)| rank(file)).min() else {
        return Target::Opaque;
    };
    // The first definition wins, and of versions side by side the newest sorts last.
    Target::Namespace(
        candidates
            .iter()
            .rev()
            .filter(|(_, file)| rank(file) == best)
            .map(|(document, _)| *document)
            .collect(),
    )
}
