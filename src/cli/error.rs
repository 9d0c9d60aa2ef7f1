//! Why a command could not do its job. Each of these ends the run with exit code 2.

use std::io;

use super::annotate::AnnotateError;
use super::extract::ExtractError;
use crate::config::{self, ConfigError};
use crate::diagnostic::UnknownRule;
use crate::fix::FixError;
use crate::triage::BaselineError;
use crate::workspace::{LoadError, SourceError};

#[derive(Debug, thiserror::Error)]
pub(super) enum Error {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Baseline(#[from] BaselineError),
    #[error(transparent)]
    Fix(#[from] FixError),
    #[error(transparent)]
    UnknownRule(#[from] UnknownRule),
    #[error(transparent)]
    Annotate(#[from] AnnotateError),
    #[error(transparent)]
    Extract(#[from] ExtractError),
    /// Arguments that are well-formed, but make no sense.
    #[error("{0}")]
    Usage(String),
    #[error(
        "no spec file found in {0}: expected XML Schema, WSDL, OpenAPI or examples of them, in \
         files or Word documents that are neither ignored by git nor excluded"
    )]
    NoSpecs(String),
    #[error("`{name}` was not written: {0}", name = config::FILE_NAME)]
    Init(io::Error),
    #[error("no waiver was written to `{path}`: {cause}")]
    Accept { path: String, cause: String },
    #[error("the working directory cannot be read: {0}")]
    WorkingFolder(io::Error),
    #[error("the output cannot be written: {0}")]
    Output(io::Error),
    #[error("no thread could be started: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

/// How a command ended that did its job.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Passed,
    /// There are findings at or above `--fail-on`.
    Failed,
}
