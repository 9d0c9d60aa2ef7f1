//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::diagnostic::Profile;
use crate::report::Format;
use crate::versioning::DraftStyle;

/// Lints XML Schema, WSDL, OpenAPI and the examples beside them, and proves what a change breaks.
#[derive(Parser)]
#[command(
    name = "speclint",
    version,
    after_help = "Exit codes: 0 passed, 1 findings, 2 the job could not be done."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Lint specs, and with a base compare them with it
    Check(Check),
    /// List every change between two files, folders or git revisions
    Diff(Diff),
    /// Write the specs that Word documents hold or change as files
    Extract(Extract),
    /// Work out the version of an API in each 3GPP Release
    NextVersion(NextVersion),
    /// List the rules with their severity in each profile
    Rules(Rulesets),
    /// Say why a rule exists, with examples
    Explain {
        #[arg(value_name = "ID")]
        rule: String,
        #[command(flatten)]
        rulesets: Rulesets,
    },
    /// Serve an editor, with the Language Server Protocol on standard input and output
    Lsp {
        /// Some editors pass this to every server
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write a speclint.yaml to start from
    Init,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Threshold {
    Error,
    Warning,
    Never,
}

#[derive(Args)]
pub(super) struct Common {
    /// Use this profile for every file instead of detecting one
    #[arg(long)]
    pub profile: Option<Profile>,
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// The lowest severity that makes the exit code 1
    #[arg(long, default_value = "error")]
    pub fail_on: Threshold,
    /// Report only these rules
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    pub select: Vec<String>,
    /// Do not report these rules
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    pub ignore: Vec<String>,
    /// Use this file instead of the nearest speclint.yaml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Rulesets {
    /// Add the rules of a ruleset in Spectral's format; may be given several times
    #[arg(long = "ruleset", value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
pub(super) struct Check {
    /// Files or folders
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Compare with a file or folder, or with the merge base of a git revision and HEAD; a range,
    /// A..B or A...B, checks the commit B
    #[arg(long, value_name = "REV|PATH")]
    pub base: Option<String>,
    /// Check what is staged for commit; the base defaults to HEAD
    #[arg(long)]
    pub staged: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub rulesets: Rulesets,
    /// Hide the lint findings that the base has too
    #[arg(long)]
    pub new_only: bool,
    /// Hide the findings that this file lists
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Write all current findings to this file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["fix", "new_only"])]
    pub write_baseline: Option<PathBuf>,
    /// Waive each breaking error with this reason, in speclint.yaml
    #[arg(long, value_name = "REASON", conflicts_with_all = ["fix", "write_baseline"])]
    pub accept: Option<String>,
    /// Which of the config's Releases this is, where branch or folder do not tell
    #[arg(long, value_name = "NAME")]
    pub release: Option<String>,
    /// Report the line numbers that the findings have in this revision
    #[arg(long, value_name = "REV")]
    pub lines_of: Option<String>,
    /// Write a copy of the named Word document, with each finding as a comment
    #[arg(long, value_name = "COPY.docx", conflicts_with = "fix")]
    pub annotate: Option<PathBuf>,
    /// Apply the fixes that change nothing on the wire
    #[arg(long, conflicts_with = "staged")]
    pub fix: bool,
    /// Also fix namespaces, URLs and versions
    #[arg(long, requires = "fix")]
    pub unsafe_fixes: bool,
    /// Print the fixes as a diff and write nothing
    #[arg(long, requires = "fix")]
    pub dry_run: bool,
}

#[derive(Args)]
pub(super) struct Diff {
    /// A file, folder or git revision; or a range, A..B or A...B, which needs no NEW
    pub old: String,
    /// A file, folder or git revision
    pub new: Option<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub(super) struct Extract {
    /// Specifications or change requests in Word
    #[arg(value_name = "DOC", required = true)]
    pub documents: Vec<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The published files, to which excerpts are applied
    #[arg(long, value_name = "REV|PATH")]
    pub base: Option<String>,
    /// Replace files that exist
    #[arg(long)]
    pub force: bool,
    /// Use this file instead of the nearest speclint.yaml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum PlanFormat {
    Text,
    Json,
}

#[derive(Args)]
pub(super) struct NextVersion {
    /// A Release and the API's version in it, oldest first
    #[arg(long, value_name = "NAME=VERSION", required = true)]
    pub release: Vec<String>,
    /// A Release that is not frozen yet; a draft version implies it
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub open: Vec<String>,
    /// One change, the same in each named Release; KIND is breaking, feature or correction
    #[arg(long, value_name = "KIND:NAME,...")]
    pub change: Vec<String>,
    /// Freeze this Release after the changes
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub freeze: Vec<String>,
    /// How to spell a draft [default: as in the given versions, else semver]
    #[arg(long)]
    pub draft_style: Option<DraftStyle>,
    #[arg(long, default_value = "text")]
    pub format: PlanFormat,
}
