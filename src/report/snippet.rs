//! One finding for a terminal, with its lines of source.

use std::ops::Range;

use codespan_reporting::diagnostic::{self, Diagnostic, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::parts::{Style, one_line, short_place, witness_caption};
use super::plain::plain;
use crate::analysis::{Entry, Location};
use crate::diagnostic::{Severity, abbreviate, list};

const LONGEST_WITNESS_SHOWN: usize = 400;
/// Further related places are named, but their source is not shown.
const MOST_RELATED_SHOWN: usize = 3;
/// A paragraph's number is hard to find in Word, so the lines around it are shown too.
const PARAGRAPHS_AROUND: usize = 2;

pub(super) fn snippet(entry: &Entry, style: Style) -> String {
    let mut lines = SourceLines(vec![SourceLine::at(&entry.location).with_neighbours()]);
    let mut labels = vec![Label::primary(0, lines.0[0].marked.clone())];
    for related in entry.related.iter().take(MOST_RELATED_SHOWN) {
        let line = SourceLine::at(&related.location);
        labels.push(
            Label::secondary(lines.0.len(), line.marked.clone())
                .with_message(plain(&related.message)),
        );
        lines.0.push(line);
    }
    let severity = match entry.severity {
        Severity::Error => diagnostic::Severity::Error,
        Severity::Warning => diagnostic::Severity::Warning,
        _ => diagnostic::Severity::Note,
    };
    let diagnostic = Diagnostic::new(severity)
        .with_code(plain(&entry.rule.id))
        .with_message(plain(&abbreviate(&entry.message, 600)))
        .with_labels(labels)
        .with_notes(notes(entry).iter().map(|note| plain(note)).collect());
    let mut buffer = if style.has_colour {
        Buffer::ansi()
    } else {
        Buffer::no_color()
    };
    let config = term::Config {
        before_label_lines: PARAGRAPHS_AROUND,
        after_label_lines: PARAGRAPHS_AROUND,
        ..term::Config::default()
    };
    match term::emit_to_write_style(&mut buffer, &config, &lines, &diagnostic) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => one_line(entry),
    }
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

/// Each place is given to the renderer as a file of one line, so a minified spec costs no more than
/// any other.
struct SourceLines<'r>(Vec<SourceLine<'r>>);

struct SourceLine<'r> {
    location: &'r Location,
    text: String,
    marked: Range<usize>,
    /// The lines of `text`, and which of them is marked.
    lines: Vec<Range<usize>>,
    own: usize,
}

impl<'r> SourceLine<'r> {
    fn at(location: &'r Location) -> Self {
        let excerpt = location.excerpt();
        let before = plain(&excerpt.before);
        let marked = plain(&excerpt.marked);
        let after = plain(&excerpt.after);
        // The parts are harmless one by one, but may form a CI command where they meet.
        let text = format!("{before}{marked}{after}").replace("##[", "## ");
        SourceLine {
            location,
            marked: before.len()..before.len() + marked.len(),
            lines: Vec::from_iter(std::iter::once(0..text.len())),
            own: 0,
            text,
        }
    }

    /// Adds the paragraphs of a document that adjoin this one. The renderer knows them only by
    /// their ranges, so they go at the end of the text.
    fn with_neighbours(mut self) -> Self {
        // The margin is only as wide as the number of the marked line.
        let line = self.location.line;
        let room_below = 10_usize.pow(line.max(1).ilog10() + 1) - 1 - line;
        for (direction, room) in [(-1, line), (1, room_below)] {
            let distances = 1..=PARAGRAPHS_AROUND.min(room) as isize;
            for text in distances.map_while(|it| self.location.paragraph_at(it * direction)) {
                let start = self.text.len();
                self.text += &plain(&abbreviate(text, 160));
                if direction < 0 {
                    self.lines.insert(0, start..self.text.len());
                    self.own += 1;
                } else {
                    self.lines.push(start..self.text.len());
                }
            }
        }
        self
    }
}

impl<'r> Files<'r> for SourceLines<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'r str;

    fn name(&'r self, id: usize) -> Result<String, files::Error> {
        let location = self.0[id].location;
        let side = if location.is_in_head() { "" } else { "(base) " };
        Ok(format!("{side}{}", plain(&location.path)))
    }

    fn source(&'r self, id: usize) -> Result<&'r str, files::Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'r self, id: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].own)
    }

    fn line_number(&'r self, id: usize, index: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].location.line + index - self.0[id].own)
    }

    fn column_number(&'r self, id: usize, _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].location.column)
    }

    fn line_range(&'r self, id: usize, given: usize) -> Result<Range<usize>, files::Error> {
        let lines = &self.0[id].lines;
        let max = lines.len() - 1;
        lines
            .get(given)
            .cloned()
            .ok_or(files::Error::LineTooLarge { given, max })
    }
}
