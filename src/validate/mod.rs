//! Validates XML against a schema set: the examples in a repository, and witnesses.

mod children;
mod identity;
pub mod simple;
pub mod xml;

pub use crate::values::Purpose;
