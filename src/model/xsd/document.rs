//! A schema document as it is written.

use super::place::Place;
use crate::diagnostic::{FileId, Profile};
use crate::syntax::xml::{Element, XSD_NAMESPACE};

pub const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
const VERSIONING_NAMESPACE: &str = "http://www.w3.org/2007/XMLSchema-versioning";

pub struct Document<'a> {
    pub file: FileId,
    pub element: &'a Element,
    /// Empty when there is no target namespace.
    pub namespace: &'a str,
    /// Each `include`, `import`, `redefine` and `override`, with where it leads.
    pub links: Vec<(&'a Element, Target)>,
    /// The other schemas of the same WSDL file, which see each other without any import.
    pub(super) siblings: Vec<usize>,
    /// Those of them that share this namespace, and so count as included.
    pub(super) same_namespace_siblings: Vec<usize>,
    pub is_version_1_1: bool,
}

/// Where an include or import leads. The numbers are positions in `Schemas::documents`.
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
        let mut imports = self
            .links
            .iter()
            .filter_map(|(link, _)| link.value("namespace"));
        // A company's schema that borrows OMA's types is not thereby an OMA schema.
        let is_oma = is_oma_namespace(self.namespace)
            || self.namespace.starts_with("urn:oma:") && imports.any(is_oma_namespace);
        if is_oma {
            Profile::Oma
        } else {
            Profile::Generic
        }
    }

    /// Whether the document may refer to names in a namespace other than its own.
    pub(super) fn imports(&self, namespace: &str) -> bool {
        let mut links = self.links.iter().map(|(link, _)| link);
        links
            .any(|link| link.name == "import" && link.value("namespace").unwrap_or("") == namespace)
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

pub fn is_oma_namespace(namespace: &str) -> bool {
    namespace.starts_with("urn:oma:xml:rest:") || namespace.starts_with("urn:oma:xsd:rest:")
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

/// The children that take part in the schema: no annotations, and nothing meant only for other
/// versions of the language.
pub fn parts(element: &Element) -> impl Iterator<Item = &Element> + Clone {
    element.children.iter().filter(|child| {
        &*child.namespace == XSD_NAMESPACE && child.name != "annotation" && applies(child)
    })
}

/// Whether a processor of XSD 1.1 would keep the element, given its `vc:` attributes.
fn applies(element: &Element) -> bool {
    let is_built_in = |name| matches!(element.resolve(name), Some((XSD_NAMESPACE, _)));
    for attribute in &element.attributes {
        if attribute.namespace != VERSIONING_NAMESPACE {
            continue;
        }
        let version = attribute.value.trim().parse::<f32>().ok();
        let mut names = attribute.value.split_whitespace();
        let is_met = match attribute.name.as_str() {
            "minVersion" => version.is_none_or(|min| min <= 1.1),
            "maxVersion" => version.is_none_or(|max| max > 1.1),
            "typeAvailable" | "facetAvailable" => names.all(is_built_in),
            "typeUnavailable" | "facetUnavailable" => !names.all(is_built_in),
            _ => true,
        };
        if !is_met {
            return false;
        }
    }
    true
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

/// Whether anything inside `element` exists only in XSD 1.1.
pub(super) fn uses_version_1_1(element: &Element) -> bool {
    const NEW_ELEMENTS: [&str; 7] = [
        "assert",
        "assertion",
        "alternative",
        "openContent",
        "defaultOpenContent",
        "override",
        "explicitTimezone",
    ];
    const NEW_ATTRIBUTES: [&str; 5] = [
        "notNamespace",
        "notQName",
        "defaultAttributes",
        "inheritable",
        "xpathDefaultNamespace",
    ];
    let has_new_attribute = element.attributes.iter().any(|attribute| {
        attribute.namespace == VERSIONING_NAMESPACE
            || NEW_ATTRIBUTES.contains(&attribute.name.as_str())
    });
    const NEW_TYPES: [&str; 5] = [
        "anyAtomicType",
        "dateTimeStamp",
        "dayTimeDuration",
        "yearMonthDuration",
        "error",
    ];
    let is_new_type = |written| match element.resolve(written) {
        Some((XSD_NAMESPACE, local)) => NEW_TYPES.contains(&local),
        _ => false,
    };
    let named_type = element.value("type").or(element.value("base"));
    has_new_attribute
        || named_type.is_some_and(is_new_type)
        || NEW_ELEMENTS.contains(&element.name.as_str())
        || parts(element).any(uses_version_1_1)
}
