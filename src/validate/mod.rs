//! Validators over the models. They check both the examples in a repository and the witnesses of a comparison.

pub mod formats;
mod identity;
pub mod json;
pub mod keywords;
pub mod simple;
pub mod xml;

/// How a validator treats what it cannot be sure of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// An example gets the benefit of every doubt.
    Example,
    /// A witness must convince any validator, so a doubt voids the verdict.
    Witness,
}
