//! Version schemes, the version that a change requires, and the 3GPP planner over several Releases.

mod bump;
pub mod planner;
pub mod releases;
pub mod sites;
mod verdict;
mod version;

pub use verdict::{Assessment, Verdict, assess};
pub use version::{DraftStyle, Version, WORK_IN_PROGRESS};
