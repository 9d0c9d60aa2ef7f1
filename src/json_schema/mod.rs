//! JSON Schema in every draft, the Schema Objects of OpenAPI included.
//!
//! A schema is a node of a YAML or JSON tree, never a copy. The [`Resolver`] tells where its
//! references lead and which [`Draft`] it is written in; everything else here builds on that.

pub mod compare;
mod draft;
pub mod formats;
pub mod keywords;
mod links;
pub mod pointer;
mod reach;
mod resolver;
mod validator;

pub use draft::Draft;
pub use links::Link;
pub use pointer::split_reference;
pub use resolver::{Embedding, Resolver};
pub use validator::{Validator, Violation};
