//! Sets of numbers and strings, shared by XML Schema and OpenAPI.

mod automaton;
pub mod calendar;
pub mod number;
mod pattern;
mod product;
mod purpose;
mod text;
mod translate;
mod unicode;
pub mod xsd_syntax;

pub use number::{Number, NumberSet};
pub use pattern::Pattern;
pub use product::Search;
pub use purpose::Purpose;
pub use text::TextSet;
pub use translate::Flavour;
