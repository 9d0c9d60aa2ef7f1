//! Runs the JavaScript of a ruleset in QuickJS.
//!
//! The engine has the language and nothing else: no files, network, environment or processes.
//! Its only ways out are the functions of `host.rs`. `runtime.js` builds modules and Spectral's
//! calling convention on those, and `stand-ins.js` the packages of Spectral that functions import.

mod convert;
mod engine;
mod host;
mod loader;
mod passes;

pub use self::engine::{Call, Engine, Entry, Failure, Script};
