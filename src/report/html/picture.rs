//! The picture of a shared change: its file on the left, and the APIs that inherit it on the right.
//! Many changes reach the same APIs, so each picture is drawn once and used by its number.

use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Reach};
use crate::diagnostic::{abbreviate, count};
use crate::report::plain::plain;

const MOST_APIS_DRAWN: usize = 6;
const ROW_HEIGHT: usize = 26;
/// What fits into a box.
const LONGEST_NAME: usize = 36;

pub(super) struct Picture {
    pub height: usize,
    pub origin: String,
    pub heirs: Vec<Heir>,
    /// For those who cannot see it.
    pub description: String,
}

pub(super) struct Heir {
    /// The middle of its row.
    pub y: usize,
    pub name: String,
    /// The version that it needs, if it lacks that.
    pub needs: Option<String>,
}

pub(super) struct Pictures<'r> {
    analysis: &'r Analysis,
    all: Vec<Picture>,
    numbers: FxHashMap<(&'r str, Vec<&'r str>, bool), usize>,
}

impl<'r> Pictures<'r> {
    pub fn new(analysis: &'r Analysis) -> Self {
        Pictures {
            analysis,
            all: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn into_all(self) -> Vec<Picture> {
        self.all
    }

    /// `None` for a change that reaches no API but that of its own file.
    pub fn of(
        &mut self,
        origin: &'r str,
        reach: &'r Reach,
        is_break: bool,
    ) -> Option<(usize, &Picture)> {
        let heirs: Vec<&str> = reach
            .apis
            .iter()
            .map(|api| &**api)
            .filter(|api| *api != origin)
            .collect();
        if heirs.is_empty() {
            return None;
        }
        let number = *self
            .numbers
            .entry((origin, heirs, is_break))
            .or_insert_with_key(|(_, heirs, _)| {
                self.all.push(draw(self.analysis, origin, heirs, is_break));
                self.all.len() - 1
            });
        Some((number, &self.all[number]))
    }
}

fn draw(analysis: &Analysis, origin: &str, paths: &[&str], is_break: bool) -> Picture {
    let mut heirs = Vec::new();
    for path in paths {
        // Beside a compatible change, a version that is due would seem to be its fault.
        let stale = analysis
            .api(path)
            .filter(|api| is_break && api.is_version_too_low);
        heirs.push(Heir {
            y: 0,
            name: name(path),
            needs: stale.and_then(|api| api.required_version.clone()),
        });
    }
    // Those that must act come first.
    heirs.sort_by_key(|heir| heir.needs.is_none());
    if heirs.len() > MOST_APIS_DRAWN {
        let hidden = heirs.split_off(MOST_APIS_DRAWN - 1);
        heirs.push(Heir {
            y: 0,
            name: format!("and {} more", hidden.len()),
            needs: None,
        });
    }
    for (row, heir) in heirs.iter_mut().enumerate() {
        heir.y = row * ROW_HEIGHT + ROW_HEIGHT / 2;
    }
    Picture {
        height: heirs.len() * ROW_HEIGHT,
        origin: name(origin),
        heirs,
        description: format!("Inherited by {}", count(paths.len(), "API")),
    }
}

fn name(path: &str) -> String {
    let file = path.rsplit('/').next().unwrap_or(path);
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    plain(&abbreviate(stem, LONGEST_NAME))
}
