//! Notices changes on the disk by looking now and then, since not every editor reports them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

const SHORTEST_INTERVAL: Duration = Duration::from_millis(500);
/// In a large repository a look takes longer, and the next one waits this many times as long.
const REST_FOR_WORK: u32 = 50;

pub(super) struct Watch {
    /// The time of the last change and the size of each file that exists.
    seen: BTreeMap<PathBuf, (Option<SystemTime>, u64)>,
    pub next_look: Instant,
}

impl Watch {
    pub fn new() -> Watch {
        Watch {
            seen: BTreeMap::new(),
            next_look: Instant::now(),
        }
    }

    /// Whether any of the files that `list` names has come, gone or changed since the last look.
    pub fn look(&mut self, list: impl FnOnce() -> Vec<PathBuf>) -> bool {
        let start = Instant::now();
        let mut found = BTreeMap::new();
        for path in list() {
            if let Ok(metadata) = path.metadata() {
                found.insert(path, (metadata.modified().ok(), metadata.len()));
            }
        }
        let has_changed = found != self.seen;
        self.seen = found;
        self.next_look = Instant::now() + SHORTEST_INTERVAL.max(start.elapsed() * REST_FOR_WORK);
        has_changed
    }
}
