//! Lints repositories of API specs, and proves what a change breaks.
//!
//! The stable interface is the command line and its JSON report. [`run`] is that command line as a function.

mod analysis;
mod cli;
mod compat;
mod config;
mod diagnostic;
mod fix;
#[cfg(test)]
mod fuzz;
mod json_schema;
mod lint;
mod lsp;
mod model;
mod report;
mod ruleset;
mod snapshot;
mod source;
mod syntax;
mod triage;
mod validate;
mod values;
mod versioning;
mod word;
mod workspace;

/// Runs speclint as its binary does: the first argument is the name of the program, and
/// output goes to the standard streams.
pub fn run(
    arguments: impl IntoIterator<Item = impl Into<std::ffi::OsString>>,
) -> std::process::ExitCode {
    cli::run(arguments.into_iter().map(Into::into)).into()
}
