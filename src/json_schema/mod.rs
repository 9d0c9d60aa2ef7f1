//! JSON Schema in every draft, the Schema Objects of OpenAPI included.
//!
//! A schema is a node of a YAML or JSON tree, never a copy. The [`Resolver`] tells where its
//! references lead and which [`Draft`] it is written in; everything else here builds on that.

pub mod compare;
pub mod contradictions;
mod draft;
pub mod family;
pub mod formats;
pub mod keywords;
mod links;
pub mod pattern_slips;
pub mod pointer;
mod reach;
mod resolver;
mod resources;
pub mod typos;
mod validator;
pub mod vocabulary;

pub use draft::Draft;
pub use links::{Link, mapping_targets, other_references};
pub use pointer::split_reference;
pub use resolver::{Embedding, Resolver};
pub use validator::{Validator, Violation};
