//! JSON Schema as Spectral's `schema` function applies it.
//!
//! `json_schema::Validator` cannot serve here. It takes a copy of the value, which a resolved
//! document is too large for, and it stops at one violation in an order of its own, while the
//! place of a finding depends on which violations Spectral reports.

mod formats;
mod keywords;
mod soundness;
mod validator;

pub use self::soundness::{Cache, Dialect, Soundness};
pub use self::validator::Validator;
