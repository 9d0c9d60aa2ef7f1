//! What is left of a document beside its specs: the running text, and the examples in it.

use std::ops::Range;

use super::document::Document;
use super::listings::Kind;
use super::rows::{Role, Version};
use super::signs;
use crate::syntax::prose::{Region, Setting};

pub struct Remainder {
    pub text: String,
    /// The row of each line.
    pub rows: Vec<usize>,
    /// Where examples are sought.
    pub regions: Vec<Region>,
}

impl Document {
    /// Whether anything in it is code.
    pub fn has_code(&self) -> bool {
        self.blocks.iter().any(|it| it.kind != Kind::Illustration)
    }

    /// Leaves out the rows that some spec `holds`. An excerpt that found no place stays, deleted
    /// lines included, so that a finding can point at it.
    pub fn remainder(&self, version: Version, holds: impl Fn(usize) -> bool) -> Remainder {
        let mut remainder = Remainder {
            text: String::new(),
            rows: Vec::new(),
            regions: Vec::new(),
        };
        let mut next = 0;
        for block in &self.blocks {
            self.add_running_text(next..block.rows.start, version, &mut remainder);
            next = block.rows.end;
            match block.kind {
                Kind::Example => {
                    let setting = self.setting_of(&block.rows, version);
                    remainder.add_region(self.lines(&block.rows, version), setting);
                }
                Kind::RunningText => {
                    self.add_running_text(block.rows.clone(), version, &mut remainder)
                }
                Kind::Annex(_) | Kind::Fragment(_) => {
                    for row in block.rows.clone().filter(|&row| !holds(row)) {
                        let shown = &self.rows[row];
                        remainder.add_line(row, shown.old.as_deref().unwrap_or(shown.text()));
                    }
                }
                Kind::Illustration => {}
            }
        }
        self.add_running_text(next..self.rows.len(), version, &mut remainder);
        remainder
    }

    /// No example runs over a heading, or from one table cell into the next.
    fn add_running_text(&self, rows: Range<usize>, version: Version, remainder: &mut Remainder) {
        let mut start = rows.start;
        let stretches = self.rows[rows].chunk_by(|one, next| {
            one.cell == next.cell && one.role == Role::Prose && next.role == Role::Prose
        });
        for stretch in stretches {
            let rows = start..start + stretch.len();
            remainder.add_region(self.lines(&rows, version), Setting::RunningText);
            start += stretch.len();
        }
    }

    /// Code in braces is meant as JSON, unless it is a pattern such as `{ "id": <number> }`.
    fn setting_of(&self, rows: &Range<usize>, version: Version) -> Setting {
        let lines = || self.lines(rows, version).map(|(_, line)| line.trim());
        let last = lines().filter(|line| !line.is_empty()).last().unwrap_or("");
        let has_placeholder = lines().any(|line| {
            let mut outside_strings = line.split(['"', '“', '”']).step_by(2);
            outside_strings.any(|part| part.contains(['<', '#', '|']) || part.contains("//"))
        });
        let is_json = lines().next().is_some_and(signs::starts_json) && last.ends_with(['}', ']']);
        if is_json && !has_placeholder {
            Setting::JsonCode
        } else {
            Setting::Code
        }
    }
}

impl Remainder {
    fn add_line(&mut self, row: usize, line: &str) {
        self.text.extend([line, "\n"]);
        self.rows.push(row);
    }

    fn add_region<'l>(&mut self, lines: impl Iterator<Item = (usize, &'l str)>, setting: Setting) {
        let start = self.text.len();
        for (row, line) in lines {
            self.add_line(row, line);
        }
        if !self.text[start..].trim().is_empty() {
            let range = start..self.text.len();
            self.regions.push(Region { range, setting });
        }
    }
}
