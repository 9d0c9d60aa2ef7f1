//! The commands, and what they print.

mod accept;
mod annotate;
mod arguments;
mod catalogue;
mod check;
mod error;
mod extract;
mod next_version;
mod sides;
mod terminal;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command, Rulesets};
use self::error::{Error, Outcome};
use crate::config::{self, Config};
use crate::diagnostic::Registry;
use crate::lsp::{self, Ending};
use crate::source::paths;

/// Specs nest 256 deep, and validating or comparing one level takes several frames.
const STACK_BYTES: usize = 64 << 20;
/// More threads than this only wait for the disk, and each reserves a stack.
const MAX_THREADS: usize = 16;

/// Returns the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(error) => {
            // Nobody is left to tell if this fails.
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    match thread_pool().and_then(|pool| pool.install(|| dispatch(command))) {
        Ok(Outcome::Passed) => 0,
        Ok(Outcome::Failed) => 1,
        Err(error) => {
            terminal::remark(&format!("error: {error}"));
            2
        }
    }
}

fn thread_pool() -> Result<rayon::ThreadPool, Error> {
    let asked = std::env::var("RAYON_NUM_THREADS").unwrap_or_default();
    let threads = match asked.parse() {
        Ok(threads @ 1..) => threads,
        _ => std::thread::available_parallelism().map_or(1, usize::from),
    };
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.min(MAX_THREADS));
    Ok(builder.stack_size(STACK_BYTES).build()?)
}

fn dispatch(command: Command) -> Result<Outcome, Error> {
    match command {
        Command::Check(arguments) => return check::check(&arguments, working_folder()?),
        Command::Diff(arguments) => return check::diff(&arguments, working_folder()?),
        Command::Extract(arguments) => return extract::extract(&arguments, working_folder()?),
        Command::NextVersion(arguments) => next_version::next_version(&arguments)?,
        Command::Rules(rulesets) => terminal::print(&catalogue::rules(&known_rules(&rulesets)?))?,
        Command::Explain { rule, rulesets } => {
            terminal::print(&catalogue::explain(known_rules(&rulesets)?.find(&rule)?))?
        }
        Command::Lsp { .. } => {
            if lsp::serve() == Ending::WithoutShutdown {
                return Ok(Outcome::Failed);
            }
        }
        Command::Init => init()?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "speclint", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(Outcome::Passed)
}

fn working_folder() -> Result<PathBuf, Error> {
    paths::real(Path::new(".")).map_err(Error::WorkingFolder)
}

/// The built-in rules can be looked up even while the config is broken.
fn known_rules(rulesets: &Rulesets) -> Result<Registry, Error> {
    match Config::load(None, &rulesets.files, &working_folder()?) {
        Ok(config) => Ok(config.registry),
        Err(error) if rulesets.files.is_empty() => {
            terminal::remark(&format!("only the built-in rules are known: {error}"));
            Ok(Registry::built_in())
        }
        Err(error) => Err(error.into()),
    }
}

fn init() -> Result<(), Error> {
    let mut file = std::fs::File::create_new(config::FILE_NAME).map_err(Error::Init)?;
    file.write_all(config::template(Path::new(".")).as_bytes())
        .map_err(Error::Init)?;
    terminal::print(&format!("wrote {}\n", config::FILE_NAME))
}
