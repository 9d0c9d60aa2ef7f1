//! XML Schema: documents, the schema sets that they form, and the components of each set.

pub mod builtin;
mod compile;
mod component;
mod definitions;
mod document;
pub mod language;
mod linking;
mod particle;
mod place;
mod schemas;
mod simple_type;
mod substitution;
mod wildcard;

pub use component::*;
pub use definitions::{Definitions, Space};
pub use document::{
    Document, Target, XSI_NAMESPACE, is_oma_namespace, links, location, parts, schema_elements,
};
pub use particle::{Compositor, ElementId, Particle, Term, UNBOUNDED};
pub use place::{Name, Place, local_part};
pub use schemas::Schemas;
pub use simple_type::{Primitive, SimpleDerivation, SimpleType, Variety, Whitespace};
pub use substitution::TypeSubstitution;
pub use wildcard::{Processing, Wildcard};

pub use crate::syntax::xml::XSD_NAMESPACE;
