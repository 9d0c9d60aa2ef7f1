//! Why a value is being validated, in either schema language.

/// How a validator treats what it cannot be sure of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// An example gets the benefit of every doubt.
    Example,
    /// A witness must convince any validator, so a doubt voids the verdict.
    Witness,
}
