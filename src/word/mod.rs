//! Reads specifications and change requests in Word, and writes findings back as comments.
//!
//! ```text
//! bytes -> archive -> paragraphs -> rows -> listings -> Document: annexes, excerpts, examples
//!                                                          excerpts -> placing -> Patch
//! ```
//!
//! Nothing here knows of other files. `workspace::documents` joins a document with those.

mod archive;
mod comments;
mod cover;
mod document;
mod error;
mod examples;
mod identity;
mod listings;
mod markup;
mod names;
mod paragraphs;
mod patch;
mod placing;
mod rows;
mod signs;
mod styles;
mod typography;
#[cfg(test)]
pub mod writer;

pub use self::comments::{Comment, annotate};
pub use self::document::{Annex, Change, Document};
pub use self::error::DocumentError;
pub use self::identity::Identity;
pub use self::patch::{LineSource, Patch, RowId};
pub use self::placing::{Misfit, MisfitKind, Target};
pub use self::rows::Version;
pub use self::typography::describe_altered_character;
