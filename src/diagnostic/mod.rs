//! The vocabulary that every stage shares: places, rules and findings.

mod finding;
mod rule;
mod span;
mod wording;

pub use finding::{Edit, Finding, Fix, Witness, WitnessSchema};
pub use rule::{Profile, Rule, Severity};
pub use span::{FileId, Side, Span};
pub use wording::{abbreviate, count, did_you_mean, list, nearest};
