//! A WSDL document as it is written.

use crate::diagnostic::Profile;
use crate::model::xsd::{Place, Schemas, is_oma_namespace};
use crate::syntax::xml::Element;

pub const WSDL_NAMESPACE: &str = "http://schemas.xmlsoap.org/wsdl/";

#[derive(Clone, Copy, PartialEq)]
pub enum WsdlVersion {
    V1,
    V2,
}

impl WsdlVersion {
    /// `None` unless the element is the root of a WSDL document.
    pub fn of(root: &Element) -> Option<Self> {
        // The drafts of 2.0 had dated namespaces, such as `http://www.w3.org/2006/01/wsdl`.
        let is_w3c =
            root.namespace.starts_with("http://www.w3.org/") && root.namespace.ends_with("/wsdl");
        match root.name.as_str() {
            "definitions" if &*root.namespace == WSDL_NAMESPACE => Some(WsdlVersion::V1),
            "description" | "definitions" if is_w3c => Some(WsdlVersion::V2),
            _ => None,
        }
    }
}

pub struct WsdlDocument<'a> {
    pub root: Place<'a>,
    pub version: WsdlVersion,
    /// Empty when there is no target namespace.
    pub namespace: &'a str,
    pub imports: Vec<(Place<'a>, ImportTarget)>,
    /// The schemas inside it, as positions in `Schemas::documents`.
    pub schemas: Vec<usize>,
}

/// Where a `wsdl:import` leads.
#[derive(Clone, Copy)]
pub enum ImportTarget {
    /// A position in `WsdlDocuments::all`.
    Wsdl(usize),
    /// A position in `Schemas::documents`.
    Schema(usize),
    /// A URL, or no location at all, and no document of that namespace in the repository.
    Opaque,
    Missing,
    NotASpec,
    Unreadable,
}

impl ImportTarget {
    pub fn is_found(self) -> bool {
        matches!(self, ImportTarget::Wsdl(_) | ImportTarget::Schema(_))
    }
}

impl WsdlDocument<'_> {
    /// OMA's if its own namespace or that of a schema inside says so.
    pub fn profile(&self, schemas: &Schemas) -> Profile {
        let mut profiles = self
            .schemas
            .iter()
            .map(|&it| schemas.documents[it].profile());
        if is_oma_namespace(self.namespace) || profiles.any(|it| it == Profile::Oma) {
            Profile::Oma
        } else {
            Profile::Generic
        }
    }
}

/// The children of one tag in the namespace of WSDL 1.1.
pub fn children<'a>(parent: Place<'a>, tag: &str) -> Vec<Place<'a>> {
    let all = parent.element.children.iter();
    all.filter(|child| child.name == tag && &*child.namespace == WSDL_NAMESPACE)
        .map(|child| parent.at(child))
        .collect()
}

/// Empty if it has none.
pub fn name_of(place: Place<'_>) -> &str {
    place.element.value("name").unwrap_or("")
}

/// The files that a document imports, as it writes them. None for any other XML.
pub fn import_locations(root: &Element) -> impl Iterator<Item = &str> {
    let all = root.children.iter();
    all.filter(|child| child.name == "import" && &*child.namespace == WSDL_NAMESPACE)
        .filter_map(|import| import.value("location"))
        .filter(|location| !location.is_empty())
}
