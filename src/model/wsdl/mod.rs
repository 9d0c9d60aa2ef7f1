//! WSDL: documents, and the description that each gives together with all that it imports.
//!
//! A *port type* lists operations, whose *messages* consist of *parts*, each an element or a type
//! of XML Schema. A *binding* says how a port type goes over SOAP, and a *port* of a service says
//! at which address. Only WSDL 1.1 is modelled; of WSDL 2.0 only the schemas are.

mod binding;
mod description;
mod document;
mod documents;

pub use binding::{Binding, Protocol, SoapStyle, extension, extensions};
pub use description::{Description, MessagePart, PartContent, written_name};
pub use document::{
    ImportTarget, WSDL_NAMESPACE, WsdlDocument, WsdlVersion, children, import_locations, name_of,
};
pub use documents::WsdlDocuments;
