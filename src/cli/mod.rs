//! The commands, and what they print.

mod arguments;
mod catalogue;
mod check;
mod next_version;
mod terminal;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use crate::config;
use crate::source::paths;

/// Specs nest 256 deep, and validating or comparing one level takes several frames.
const STACK_BYTES: usize = 64 << 20;
/// More threads than this only wait for the disk, and each reserves a stack.
const MAX_THREADS: usize = 16;

/// Whether the specs passed, or why the job could not be done.
type Outcome = Result<bool, String>;

pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(error) => {
            // Nobody is left to tell if this fails.
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let asked = std::env::var("RAYON_NUM_THREADS")
        .ok()
        .and_then(|count| count.parse().ok())
        .filter(|count| *count > 0);
    let threads = asked
        .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
        .min(MAX_THREADS);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .build();
    match pool
        .map_err(|error| format!("no thread could be started: {error}"))
        .and_then(|pool| pool.install(|| dispatch(command)))
    {
        Ok(passed) => u8::from(!passed),
        Err(cause) => {
            terminal::remark(&format!("error: {cause}"));
            2
        }
    }
}

fn dispatch(command: Command) -> Outcome {
    let working_folder = || {
        paths::real(Path::new("."))
            .map_err(|error| format!("the working directory cannot be read: {error}"))
    };
    match command {
        Command::Check(arguments) => return check::check(arguments, working_folder()?),
        Command::Diff(arguments) => return check::diff(arguments, working_folder()?),
        Command::NextVersion(arguments) => next_version::next_version(&arguments)?,
        Command::Rules => terminal::print(&catalogue::rules())?,
        Command::Explain { rule } => terminal::print(&catalogue::explain(rule))?,
        Command::Init => {
            let written = std::fs::File::create_new(config::FILE_NAME)
                .and_then(|mut file| file.write_all(config::TEMPLATE.as_bytes()));
            written.map_err(|error| format!("`{}` was not written: {error}", config::FILE_NAME))?;
            terminal::print(&format!("wrote {}\n", config::FILE_NAME))?;
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "speclint", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(true)
}
