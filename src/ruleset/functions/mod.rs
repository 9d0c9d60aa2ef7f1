//! Spectral's core functions, and those behind `spectral:oas`.

mod alphabetical;
mod core;
mod options;

pub use self::core::Function;
pub use self::options::{CORE_NAMES, compile};
