//! Turns paragraphs into rows: the lines of the page, each with its old and its new text.
//!
//! The old text has every tracked change rejected, and the new text has every one accepted. A line
//! end is tracked like any character, so a line of one text may run over several rows. It belongs
//! to the row in which it begins. With `[+…+]` for an insertion and `¶` for a paragraph mark:
//!
//! ```text
//! a: 1[+¶+]        old `a: 1`    new `a: 1`
//! [+b: 2+]¶        no old line   new `b: 2`
//! ```

use std::sync::Arc;

use super::paragraphs::{Paragraph, Revision};
use super::signs;
use super::styles::Look;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Heading,
    /// Such as `* * * Next change * * *`.
    Marker,
    Code,
    Prose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Version {
    Old,
    New,
}

pub struct Row {
    /// Counted from one.
    pub paragraph: usize,
    /// How many characters of the paragraph stand before this row.
    pub column: usize,
    /// The nearest heading above.
    pub clause: Arc<str>,
    pub old: Option<String>,
    pub new: Option<String>,
    /// The characters of the new text that were read as plainer ones, each with its column.
    pub(super) replaced: Vec<(usize, char)>,
    pub(super) role: Role,
    pub(super) cell: usize,
    pub(super) is_list_item: bool,
}

impl Row {
    pub fn line(&self, version: Version) -> Option<&str> {
        match version {
            Version::Old => self.old.as_deref(),
            Version::New => self.new.as_deref(),
        }
    }

    /// The new text, or the old where nothing is left of it.
    pub fn text(&self) -> &str {
        match (&self.new, &self.old) {
            (Some(new), _) if !new.trim().is_empty() => new,
            (_, Some(old)) => old,
            _ => "",
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text().trim().is_empty()
    }

    /// Whether more than blank lines and trailing spaces differ.
    pub fn is_changed(&self) -> bool {
        let visible = |version| self.line(version).unwrap_or("").trim_end();
        visible(Version::Old) != visible(Version::New)
    }
}

/// What a character that only differs for typesetting is read as.
pub(super) fn plain_form(character: char) -> Option<&'static str> {
    match character {
        '\u{a0}' | '\u{2002}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some(" "),
        '\u{2011}' => Some("-"),
        '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => Some(""),
        _ => None,
    }
}

/// The rows so far. The line that each text has begun and not yet ended is known by its row.
#[derive(Default)]
struct Page {
    rows: Vec<Row>,
    open_old: Option<usize>,
    open_new: Option<usize>,
    /// Characters in the open line of the new text.
    new_length: usize,
    clause: Arc<str>,
}

pub(super) fn from_paragraphs(paragraphs: &[Paragraph]) -> Vec<Row> {
    let mut page = Page::default();
    for (index, paragraph) in paragraphs.iter().enumerate() {
        page.add(index + 1, paragraph);
        // No line runs on into another cell, whatever its mark says.
        let next = paragraphs.get(index + 1);
        if next.is_none_or(|next| next.cell != paragraph.cell) {
            page.open_old = None;
            page.open_new = None;
        }
    }
    page.rows
}

impl Page {
    fn add(&mut self, number: usize, paragraph: &Paragraph) {
        let text = visible_text(paragraph);
        let role = role_of(paragraph, &text);
        if role == Role::Heading {
            let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
            self.clause = crate::diagnostic::abbreviate(&words, 200).into();
        }
        let mut column = 0;
        self.begin_row(number, column, role, paragraph);
        for piece in &paragraph.pieces {
            for (position, part) in piece.text.split('\n').enumerate() {
                if position > 0 {
                    column += 1;
                    self.end_line(piece.revision);
                    self.begin_row(number, column, role, paragraph);
                }
                column += part.chars().count();
                if !part.is_empty() {
                    self.write(part, piece.revision);
                }
            }
        }
        self.end_line(paragraph.mark);
    }

    fn begin_row(&mut self, number: usize, column: usize, role: Role, paragraph: &Paragraph) {
        self.rows.push(Row {
            paragraph: number,
            column,
            clause: self.clause.clone(),
            old: None,
            new: None,
            replaced: Vec::new(),
            role,
            cell: paragraph.cell,
            is_list_item: paragraph.is_list_item && column == 0,
        });
    }

    fn write(&mut self, text: &str, revision: Revision) {
        let current = self.rows.len() - 1;
        if revision.is_in_old() {
            let row = &mut self.rows[*self.open_old.get_or_insert(current)];
            push_plain(row.old.get_or_insert_default(), text);
        }
        if revision.is_in_new() {
            if self.open_new.is_none() {
                self.new_length = 0;
            }
            let row = &mut self.rows[*self.open_new.get_or_insert(current)];
            push_plain(row.new.get_or_insert_default(), text);
            for character in text.chars() {
                let plain = plain_form(character);
                if plain.is_some() {
                    row.replaced.push((self.new_length, character));
                }
                self.new_length += plain.map_or(1, str::len);
            }
        }
    }

    fn end_line(&mut self, revision: Revision) {
        // An empty line begins where it ends.
        self.write("", revision);
        if revision.is_in_old() {
            self.open_old = None;
        }
        if revision.is_in_new() {
            self.open_new = None;
        }
    }
}

pub(super) fn push_plain(line: &mut String, text: &str) {
    if text.is_ascii() {
        return line.push_str(text);
    }
    for character in text.chars() {
        match plain_form(character) {
            Some(plain) => line.push_str(plain),
            None => line.push(character),
        }
    }
}

/// The new text of a paragraph, or the old where nothing is left of it.
fn visible_text(paragraph: &Paragraph) -> String {
    let mut text = String::new();
    for is_present in [Revision::is_in_new, Revision::is_in_old] {
        if text.trim().is_empty() {
            let pieces = paragraph.pieces.iter();
            for piece in pieces.filter(|piece| is_present(piece.revision)) {
                push_plain(&mut text, &piece.text);
            }
        }
    }
    text
}

fn role_of(paragraph: &Paragraph, text: &str) -> Role {
    let is_indented_code = paragraph.look == Look::Code && signs::indentation(text) > 0;
    match paragraph.look {
        _ if signs::is_starred_marker(text) => Role::Marker,
        _ if !is_indented_code && signs::is_worded_marker(text) => Role::Marker,
        Look::Code => Role::Code,
        Look::Heading if !text.trim().is_empty() && !signs::is_gap(text) => Role::Heading,
        Look::Plain if paragraph.cell == 0 && signs::is_numbered_heading(text) => Role::Heading,
        _ => Role::Prose,
    }
}
