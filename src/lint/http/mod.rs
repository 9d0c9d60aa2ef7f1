//! Rules on the use of HTTP. Operations and examples in prose are both turned into an
//! [`exchange::Exchange`] first, so that one set of rules judges both.

mod exchange;
mod operations;
mod prose;
mod rules;
mod sensitive;

pub(super) use operations::check_operations;
pub(super) use prose::check_prose;
