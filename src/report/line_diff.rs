//! Which line of one version of a file is which of another. Lines are counted from zero.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffOp, DiffTag};

use crate::source::lines;

/// After this long, the rest of a pathological file is taken as replaced.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub(super) enum Text {
    Old,
    New,
}

pub(super) struct LineDiff(Vec<DiffOp>);

impl LineDiff {
    pub fn new(old: &str, new: &str) -> Self {
        let old: Vec<&str> = lines(old).map(|(_, line)| line).collect();
        let new: Vec<&str> = lines(new).map(|(_, line)| line).collect();
        let deadline = Some(Instant::now() + PATIENCE);
        LineDiff(similar::capture_diff_slices_deadline(
            Algorithm::Patience,
            &old,
            &new,
            deadline,
        ))
    }

    pub fn is_changed(&self, side: Text, line: usize) -> bool {
        self.step(side, line)
            .is_some_and(|(tag, ..)| tag != DiffTag::Equal)
    }

    /// The first of these lines of the new version that is changed, or follows lines that are gone.
    pub fn first_change_in(&self, lines: Range<usize>) -> Option<usize> {
        let changes = self.0.iter().filter(|step| step.tag() != DiffTag::Equal);
        let mut places = changes.map(DiffOp::new_range);
        let is_inside = |place: &Range<usize>| {
            lines.contains(&place.start) || place.is_empty() && place.start == lines.end
        };
        places.find(is_inside).map(|place| place.start)
    }

    /// The same line in the other version or, for a changed one, the line that took its place.
    pub fn across(&self, side: Text, line: usize) -> usize {
        match self.step(side, line) {
            Some((_, own, other)) => {
                other.start + (line - own.start).min(other.len().saturating_sub(1))
            }
            None => line,
        }
    }

    /// The step that holds the line, with its lines in that version and in the other.
    fn step(&self, side: Text, line: usize) -> Option<(DiffTag, Range<usize>, Range<usize>)> {
        let sides = |step: &DiffOp| match (step.as_tag_tuple(), side) {
            ((tag, old, new), Text::Old) => (tag, old, new),
            ((tag, old, new), Text::New) => (tag, new, old),
        };
        self.0
            .iter()
            .map(sides)
            .find(|(_, own, _)| own.contains(&line))
    }
}
