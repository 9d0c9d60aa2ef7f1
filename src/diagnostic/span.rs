//! Places in the files of a run.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    Head,
    Base,
}

impl Side {
    pub fn name(self) -> &'static str {
        match self {
            Side::Head => "head",
            Side::Base => "base",
        }
    }
}

/// A file of one snapshot. Snapshot 0 is the head; every other one is something it is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId {
    pub snapshot: u32,
    pub index: u32,
}

impl FileId {
    /// For a tree that is part of no snapshot, such as that of a ruleset.
    pub const NONE: FileId = FileId {
        snapshot: u32::MAX,
        index: u32::MAX,
    };

    pub fn side(self) -> Side {
        if self.snapshot == 0 {
            Side::Head
        } else {
            Side::Base
        }
    }

    pub fn span(self, range: Range<usize>) -> Span {
        Span {
            file: self,
            start: range.start as u32,
            end: range.end.max(range.start) as u32,
        }
    }
}

/// A byte range of a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
