//! Version policy: the schemes, the version that a change requires, and the 3GPP Releases.

mod assess;
mod breaks;
mod bump;
mod documents;
mod judge;
mod owners;
pub mod planner;
mod plans;
mod raise;
pub mod sites;
mod standing;
mod verdict;
mod version;

pub use assess::Assessment;
pub use documents::has_document_version;
pub use judge::judge;
pub use standing::{Release, ReleaseInHead, Standing};
pub use verdict::Verdict;
pub use version::{DraftStyle, Version, WORK_IN_PROGRESS};
