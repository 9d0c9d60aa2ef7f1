//! House rules: reads rulesets in Spectral's format, and runs them.
//!
//! `read` turns a file into the rules of `rule`. `check` hands each rule and document to `run`,
//! which walks the document with a `selector`, applies one of the `functions` or a `script` to
//! each match, and gives each complaint a `place` and a `message`.

mod check;
mod complaint;
mod cycles;
mod documents;
mod files;
mod formats;
mod functions;
mod house_rules;
mod message;
mod mistake;
mod oas;
mod place;
mod read;
mod regex;
mod rule;
mod run;
mod schema;
mod script;
mod selector;
mod value;

pub use self::check::{Request, check};
pub use self::house_rules::{HouseRules, Surroundings, USUAL_NAMES};
pub use self::oas::{Twins, twins};
pub use self::read::RulesetError;
