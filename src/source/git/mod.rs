//! History and the index, read through the `git` program.
//!
//! Each start of git is a noticeable part of a run, so what a look into `.git` can answer is not
//! asked, and blobs are read in batches.

mod entries;
pub(super) mod folders;
pub(super) mod lfs;
mod objects;
mod repository;
mod revisions;
mod submodules;
pub(super) mod tree;

pub use repository::{GitError, Repository};
pub use revisions::RevisionRange;
