//! Standard output and error.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::error::Error;
use crate::report::{Style, plain};
use crate::workspace::Workspace;

/// A reader that has closed the pipe has seen enough, which is no failure.
pub(super) fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Output(error)),
        _ => Ok(()),
    }
}

/// One line on standard error.
pub(super) fn remark(line: &str) {
    let _ = writeln!(io::stderr(), "{}", plain(line));
}

pub(super) fn style() -> Style {
    let refuses_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    Style {
        has_colour: io::stdout().is_terminal() && !refuses_colour,
        lists_changes: false,
    }
}

/// On a terminal, shows that `work` is alive once it has taken a second.
pub(super) fn with_progress<T>(
    workspace: &mut Workspace,
    work: impl FnOnce(&mut Workspace) -> T,
) -> T {
    if !io::stderr().is_terminal() {
        return work(workspace);
    }
    let files_read = workspace.files_read.clone();
    let (working, done) = mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || show_progress(&files_read, &done));
        let result = work(workspace);
        drop(working);
        result
    })
}

/// Returns when the sender of `done` is dropped, and leaves the line empty.
fn show_progress(files_read: &AtomicUsize, done: &Receiver<()>) {
    let mut pause = Duration::from_secs(1);
    let mut width = 0;
    while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        let line = format!(
            "checking: {} files read",
            files_read.load(Ordering::Relaxed)
        );
        let _ = write!(io::stderr(), "\r{line}");
        pause = Duration::from_millis(200);
        width = line.len();
    }
    if width > 0 {
        let _ = write!(io::stderr(), "\r{:width$}\r", "");
    }
}
