//! Standard output and error.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::report::plain;

/// A reader that has closed the pipe has seen enough, which is no failure.
pub(super) fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("the output cannot be written: {error}"))
        }
        _ => Ok(()),
    }
}

/// One line on standard error.
pub(super) fn remark(line: &str) {
    let _ = writeln!(io::stderr(), "{}", plain(line));
}

pub(super) fn has_colour() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    io::stdout().is_terminal()
        && !is_set("NO_COLOR")
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// On a terminal, shows that `work` is alive once it has taken a second.
pub(super) fn with_progress<T>(files_read: &AtomicUsize, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (done, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (mut pause, mut width) = (Duration::from_secs(1), 0);
            while waiting.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let line = format!(
                    "checking: {} files read",
                    files_read.load(Ordering::Relaxed)
                );
                (pause, width) = (Duration::from_millis(200), line.len());
                let _ = write!(io::stderr(), "\r{line}");
            }
            if width > 0 {
                let _ = write!(io::stderr(), "\r{:width$}\r", "");
            }
        });
        let result = work();
        drop(done);
        result
    })
}
