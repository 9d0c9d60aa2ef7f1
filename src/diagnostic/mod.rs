//! The vocabulary that every stage shares: places, rules and findings.

mod finding;
mod registry;
mod rule;
mod severity;
mod span;
mod wording;

pub use finding::{Edit, Finding, Fix, Witness, WitnessSchema};
pub use registry::{Registry, RuleInfo, UnknownRule};
pub use rule::Rule;
pub use severity::{Profile, Severity};
pub use span::{FileId, Side, Span};
pub use wording::{abbreviate, count, did_you_mean, list, nearest};
