//! One finding for a terminal, with its lines of source, in the layout of compilers.
//!
//! Each place shows only a piece of its first line, so a minified spec costs no more than any other.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::parts::{Style, short_place, witness_caption};
use super::plain::plain;
use crate::analysis::{Entry, Location};
use crate::diagnostic::{Severity, abbreviate, list};

const LONGEST_WITNESS_SHOWN: usize = 400;
/// Further related places are named, but their source is not shown.
const MOST_RELATED_SHOWN: usize = 3;
/// A paragraph's number is hard to find in Word, so the lines around it are shown too.
const PARAGRAPHS_AROUND: isize = 2;

// The parameters of ANSI escape sequences.
const BOLD: &str = "1";
const BLUE: &str = "34";

pub(super) fn snippet(entry: &Entry, style: Style) -> String {
    let (heading_colour, mark_colour) = match entry.severity {
        Severity::Error => ("1;91", "31"),
        Severity::Warning => ("1;93", "33"),
        _ => ("1;92", "32"),
    };
    let above = paragraphs_beside(&entry.location, -1);
    let below = paragraphs_beside(&entry.location, 1);
    let related = &entry.related[..entry.related.len().min(MOST_RELATED_SHOWN)];
    let line_numbers = related.iter().map(|related| related.location.line);
    let highest_line = line_numbers.fold(entry.location.line + below.len(), usize::max);
    let mut page = Page {
        text: String::with_capacity(512),
        margin: highest_line.max(1).ilog10() as usize + 1,
        style,
    };

    let heading = [entry.severity.name(), "[", &plain(&entry.rule.id), "]"].concat();
    page.paint(heading_colour, &heading);
    page.paint(BOLD, ": ");
    page.paint(BOLD, &plain(&abbreviate(&entry.message, 600)));
    page.text.push('\n');

    page.name_place(&entry.location);
    page.paragraphs(above.iter().rev());
    page.marked_line(&entry.location, mark_colour, "^", "");
    page.paragraphs(below.iter());
    page.ruled(None, "│", "");
    for related in related {
        page.name_place(&related.location);
        page.marked_line(&related.location, BLUE, "-", &plain(&related.message));
        page.ruled(None, "│", "");
    }
    for note in notes(entry) {
        page.ruled(None, "=", &plain(&note));
    }
    page.text + "\n"
}

/// In a Word document: the paragraphs that adjoin a place, with their numbers, the nearest first.
fn paragraphs_beside(location: &Location, direction: isize) -> Vec<(usize, String)> {
    let paragraph = |distance| {
        let text = location.paragraph_at(distance)?;
        let number = location.line.checked_add_signed(distance)?;
        Some((number, plain(&abbreviate(text, 160))))
    };
    let distances = (1..=PARAGRAPHS_AROUND).map(|steps| steps * direction);
    distances.map_while(paragraph).collect()
}

fn notes(entry: &Entry) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(clause) = &entry.location.clause {
        notes.push(format!("clause: {clause}"));
    }
    if entry.related.len() > MOST_RELATED_SHOWN {
        let further = entry.related[MOST_RELATED_SHOWN..].iter();
        notes.push(format!(
            "see also {}",
            list(further.map(|related| short_place(&related.location)))
        ));
    }
    if let Some(witness) = &entry.witness {
        notes.push(match witness.body.len() {
            ..=LONGEST_WITNESS_SHOWN => format!("{}: {}", witness_caption(witness), witness.body),
            length => format!("a witness of {length} bytes is in `--format json`"),
        });
    }
    notes.extend(entry.notes.iter().cloned());
    let fix = match &entry.fix {
        Some(fix) if fix.is_unsafe => " (`--fix --unsafe-fixes` does it)",
        Some(_) => " (`--fix` does it)",
        None => "",
    };
    notes.push(format!("help: {}{fix}", entry.help));
    notes
}

struct Page {
    text: String,
    /// The width of the column of line numbers.
    margin: usize,
    style: Style,
}

impl Page {
    fn paint(&mut self, colour: &str, text: &str) {
        if self.style.has_colour {
            _ = write!(self.text, "\x1b[{colour}m{text}\x1b[0m");
        } else {
            self.text += text;
        }
    }

    /// Starts a line with its number, if it has one, and a sign.
    fn start_line(&mut self, number: Option<usize>, sign: &str) {
        let number = number.map(|it| it.to_string()).unwrap_or_default();
        let padding = self.margin.saturating_sub(number.len());
        self.text.extend(std::iter::repeat_n(' ', padding));
        self.paint(BLUE, &number);
        self.text.push(' ');
        self.paint(BLUE, sign);
    }

    fn ruled(&mut self, number: Option<usize>, sign: &str, text: &str) {
        self.start_line(number, sign);
        if !text.is_empty() {
            self.text.push(' ');
            self.text += text;
        }
        self.text.push('\n');
    }

    fn name_place(&mut self, location: &Location) {
        let side = if location.is_in_head() { "" } else { "(base) " };
        let (path, line, column) = (plain(&location.path), location.line, location.column);
        self.ruled(None, "┌─", &format!("{side}{path}:{line}:{column}"));
        self.ruled(None, "│", "");
    }

    fn paragraphs<'p>(&mut self, paragraphs: impl Iterator<Item = &'p (usize, String)>) {
        for (number, text) in paragraphs {
            self.ruled(Some(*number), "│", text);
        }
    }

    /// The line of a place, and below it a row of `mark`s with a label.
    fn marked_line(&mut self, location: &Location, colour: &str, mark: &str, label: &str) {
        let excerpt = location.excerpt();
        let (before, marked) = (plain(&excerpt.before), plain(&excerpt.marked));
        let mut line = [&*before, &marked, &plain(&excerpt.after)].concat();
        // The parts are harmless one by one, but may form a CI command where they meet.
        if line.contains("##[") {
            line = line.replace("##[", "## ");
        }
        self.ruled(Some(location.line), "│", line.trim_end_matches(' '));

        self.start_line(None, "│");
        self.text += &" ".repeat(1 + width(&before));
        self.paint(colour, &mark.repeat(width(&marked).max(1)));
        if !label.is_empty() {
            self.text.push(' ');
            self.paint(colour, label);
        }
        self.text.push('\n');
    }
}

/// In columns of a terminal.
fn width(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.width()
    }
}
