//! The `given` of a rule: JSONPath Plus, as Spectral reads it.

mod evaluate;
mod expression;
mod methods;
mod operand;
mod parse;
mod route;
mod steps;
#[cfg(test)]
mod tests;
mod walk;

pub use parse::parse;
pub use route::Stop;
pub use steps::Selector;
pub use walk::{Visits, walk};
