//! A fast reader for the plain block style in which most specs are written. Reading YAML is most
//! of a run.
//!
//! It goes down the text line by line, and tells from the indentation where a collection ends:
//!
//! ```text
//! tags:        a mapping at column 0, whose value is on the lines below
//!   - loans    a sequence at column 2
//! paths: {}    a line further left ends the sequence, and goes on with the mapping
//! ```
//!
//! It gives up on anything else, errors included, and the full parser then reads the file. `None`
//! means that throughout. The tests hold it to that parser's result.

use std::borrow::Cow;
use std::iter::repeat_n;
use std::ops::Range;

use super::cursor::Cursor;
use super::scalar::plain_kind;
use crate::syntax::tree::{Kind, Tree};
use crate::syntax::tree_builder::TreeBuilder;

/// YAML limits a key to 1024 characters.
const LONGEST_KEY: usize = 1000;

pub(super) fn read(text: &str) -> Option<Tree> {
    if has_unusual_character(text) {
        return None;
    }
    let mut cursor = Cursor::new(text);
    if cursor.rest(cursor.line.start) == "---" {
        cursor.next_content();
    }
    if cursor.column() != Some(0) {
        return None;
    }
    let (at, first_key) = (cursor.line.content, key(cursor.content())?);
    let builder = TreeBuilder::for_text(text);
    let mut reader = Reader { cursor, builder };
    reader.mapping(at, first_key)?;
    if !reader.cursor.is_at_end() {
        return None;
    }
    reader.builder.finish().ok()
}

/// Tabs and other control characters, and line ends besides LF and CRLF.
fn has_unusual_character(text: &str) -> bool {
    let bytes = text.as_bytes();
    // With no early exit inside a chunk, the compiler tests many bytes at once.
    let has_ascii_control = bytes.chunks(64).any(|chunk| {
        chunk.iter().fold(false, |found, &byte| {
            found | (byte < b' ' && byte != b'\n' && byte != b'\r' || byte == 0x7f)
        })
    });
    let is_unusual = |character: char| {
        character.is_control()
            || matches!(
                character,
                '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
            )
    };
    has_ascii_control
        || memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n'))
        // In UTF-8 each of the others starts with one of these bytes.
        || memchr::memchr3_iter(0xc2, 0xe2, 0xef, bytes).any(|at| text[at..].starts_with(is_unusual))
}

fn is_dash(rest: &str) -> bool {
    rest == "-" || rest.starts_with("- ")
}

fn may_start_plain(rest: &str) -> bool {
    match rest.as_bytes() {
        [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'$', ..] => true,
        [b'-', next, ..] => !b" -".contains(next),
        [first, ..] => !b"-?:,[]{}#&*!|>'\"%@`".contains(first) && !rest.starts_with("..."),
        [] => false,
    }
}

/// What ends a text without quotes.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    /// The text is a key.
    Colon,
    Comment,
    /// The text may go on below.
    LineEnd,
}

/// The length of the plain text at the start of `rest`, and what ends it.
fn plain_length(rest: &str) -> (usize, Stop) {
    let bytes = rest.as_bytes();
    for at in memchr::memchr2_iter(b':', b'#', bytes) {
        if bytes[at] == b':' {
            if matches!(bytes.get(at + 1), None | Some(b' ')) {
                return (at, Stop::Colon);
            }
        } else if at > 0 && bytes[at - 1] == b' ' {
            return (at, Stop::Comment);
        }
    }
    (bytes.len(), Stop::LineEnd)
}

/// The value of the quoted text at the start of `rest`, and its length as written. It must end on
/// this line, and hold no backslash escape.
fn quoted(rest: &str) -> Option<(Cow<'_, str>, usize)> {
    let quote = rest.as_bytes()[0];
    let inner = &rest[1..];
    let first_quote = memchr::memchr(quote, inner.as_bytes())?;
    let mut length = first_quote;
    // Inside single quotes, two of them stand for one.
    while quote == b'\'' && inner[length + 1..].starts_with('\'') {
        length += 2 + inner[length + 2..].find('\'')?;
    }
    let written = &inner[..length];
    if quote == b'"' && written.contains('\\') {
        return None;
    }
    let value = if length == first_quote {
        Cow::Borrowed(written)
    } else {
        Cow::Owned(written.replace("''", "'"))
    };
    Some((value, length + 2))
}

struct Key<'t> {
    name: Cow<'t, str>,
    /// As written.
    length: usize,
    /// The offset of the colon, before which there may be spaces.
    colon: usize,
}

/// The key at the start of `rest`.
#[inline]
fn key(rest: &str) -> Option<Key<'_>> {
    let (name, length) = if rest.starts_with(['\'', '"']) {
        quoted(rest)?
    } else {
        let (length, stop) = plain_length(rest);
        if stop != Stop::Colon || !may_start_plain(rest) {
            return None;
        }
        let name = rest[..length].trim_ascii_end();
        (Cow::Borrowed(name), name.len())
    };
    let after = rest.as_bytes()[length..].trim_ascii_start();
    let colon = rest.len() - after.len();
    if !matches!(after, [b':'] | [b':', b' ', ..]) || name == "<<" || colon >= LONGEST_KEY {
        return None;
    }
    Some(Key {
        name,
        length,
        colon,
    })
}

/// What a value follows.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    Key,
    Dash,
}

/// Each method that reads a node leaves the cursor on the next line with content.
struct Reader<'t> {
    cursor: Cursor<'t>,
    builder: TreeBuilder,
}

impl<'t> Reader<'t> {
    fn mapping(&mut self, mut at: usize, first_key: Key<'t>) -> Option<()> {
        let column = at - self.cursor.line.start;
        self.builder.open(Kind::Map, at..at).ok()?;
        let mut entry = first_key;
        loop {
            self.builder.key(&entry.name, at..at + entry.length);
            self.value(at + entry.colon + 1, column, Lead::Key)?;
            match self.cursor.column() {
                Some(next) if next == column => at = self.cursor.line.content,
                Some(next) if next > column => return None,
                _ => break,
            }
            entry = key(self.cursor.rest(at))?;
        }
        self.builder.close(None);
        Some(())
    }

    fn sequence(&mut self, mut at: usize) -> Option<()> {
        let column = at - self.cursor.line.start;
        self.builder.open(Kind::List, at..at).ok()?;
        loop {
            self.value(at + 1, column, Lead::Dash)?;
            match self.cursor.column() {
                Some(next) if next == column && is_dash(self.cursor.content()) => {
                    at = self.cursor.line.content
                }
                Some(next) if next > column => return None,
                _ => break,
            }
        }
        self.builder.close(None);
        Some(())
    }

    /// The value from `start` on. `column` is that of its key or dash.
    fn value(&mut self, start: usize, column: usize, lead: Lead) -> Option<()> {
        if !self.cursor.is_done(start) {
            let at = self.cursor.after_spaces(start);
            return match lead {
                Lead::Key => self.inline_node(at, column),
                Lead::Dash => self.node(at, column),
            };
        }
        self.cursor.next_content();
        let at = self.cursor.line.content;
        match (self.cursor.column(), lead) {
            (Some(next), _) if next > column => self.node(at, column),
            // A list need not be indented under its key.
            (Some(next), Lead::Key) if next == column && is_dash(self.cursor.content()) => {
                self.sequence(at)
            }
            (_, Lead::Key) => {
                let colon = start - 1;
                self.builder.scalar(Kind::Null, "", colon..colon);
                Some(())
            }
            (_, Lead::Dash) => None,
        }
    }

    fn node(&mut self, at: usize, column: usize) -> Option<()> {
        let rest = self.cursor.rest(at);
        if is_dash(rest) {
            self.sequence(at)
        } else if let Some(first_key) = key(rest) {
            self.mapping(at, first_key)
        } else {
            self.inline_node(at, column)
        }
    }

    /// What may start on the line of a key: anything but a block collection.
    fn inline_node(&mut self, at: usize, column: usize) -> Option<()> {
        let end = match self.cursor.rest(at).as_bytes()[0] {
            b'|' | b'>' => return self.block_text(at, column),
            b'[' => self.flow_sequence(at)?,
            b'{' => self.empty_flow_mapping(at)?,
            b'\'' | b'"' => self.quoted_text(at)?,
            _ => return self.plain_text(at, column),
        };
        if !self.cursor.is_done(end) {
            return None;
        }
        self.cursor.next_content();
        Some(())
    }

    /// Returns the offset after the text.
    fn quoted_text(&mut self, at: usize) -> Option<usize> {
        let (value, length) = quoted(self.cursor.rest(at))?;
        self.builder.scalar(Kind::String, &value, at..at + length);
        Some(at + length)
    }

    /// Returns the offset after the mapping.
    fn empty_flow_mapping(&mut self, start: usize) -> Option<usize> {
        let at = self.cursor.after_spaces(start + 1);
        if !self.cursor.rest(at).starts_with('}') {
            return None;
        }
        self.builder.open(Kind::Map, start..start + 1).ok()?;
        self.builder.close(Some(at + 1));
        Some(at + 1)
    }

    /// A list of simple scalars on one line. Returns the offset after it.
    fn flow_sequence(&mut self, start: usize) -> Option<usize> {
        self.builder.open(Kind::List, start..start + 1).ok()?;
        let mut at = self.cursor.after_spaces(start + 1);
        while !self.cursor.rest(at).starts_with(']') {
            let end = self.flow_item(at)?;
            at = self.cursor.after_spaces(end);
            match self.cursor.rest(at).as_bytes().first() {
                Some(b',') => at = self.cursor.after_spaces(at + 1),
                Some(b']') => {}
                _ => return None,
            }
        }
        self.builder.close(Some(at + 1));
        Some(at + 1)
    }

    /// Returns the offset after the item.
    fn flow_item(&mut self, at: usize) -> Option<usize> {
        let rest = self.cursor.rest(at);
        if rest.starts_with(['\'', '"']) {
            return self.quoted_text(at);
        }
        let word = rest[..rest.find([',', ']'])?].trim_end_matches(' ');
        if !may_start_plain(word) || word.contains(['[', '{', '}', ':', '#']) || word.ends_with('-')
        {
            return None;
        }
        let end = at + word.len();
        self.builder.scalar(plain_kind(word), word, at..end);
        Some(end)
    }

    /// The part of a plain text that is on this line, and what ends it.
    fn plain_piece(&self, at: usize) -> Option<(Range<usize>, Stop)> {
        let rest = self.cursor.rest(at);
        let (length, stop) = plain_length(rest);
        if stop == Stop::Colon {
            return None;
        }
        Some((at..at + rest[..length].trim_end_matches(' ').len(), stop))
    }

    /// Lines are joined by a space, and each blank line between them is a line end.
    fn plain_text(&mut self, at: usize, column: usize) -> Option<()> {
        if !may_start_plain(self.cursor.rest(at)) {
            return None;
        }
        let text = self.cursor.text;
        let (mut place, mut stop) = self.plain_piece(at)?;
        let mut value = Cow::Borrowed(&text[place.clone()]);
        let mut blank_lines = 0;
        self.cursor.next_line();
        while stop == Stop::LineEnd && !self.cursor.is_at_end() {
            let line = self.cursor.line;
            if line.is_blank() {
                blank_lines += 1;
            } else if line.indentation() <= column || self.cursor.is_on_comment() {
                break;
            } else {
                let (piece, piece_stop) = self.plain_piece(line.content)?;
                fold_lines(value.to_mut(), blank_lines);
                value.to_mut().push_str(&text[piece.clone()]);
                place.end = piece.end;
                stop = piece_stop;
                blank_lines = 0;
            }
            self.cursor.next_line();
        }
        self.builder.scalar(plain_kind(&value), &value, place);
        self.cursor.skip_blanks_and_comments();
        Some(())
    }

    /// `|` keeps the line ends and `>` folds them. A `-` after either drops the last.
    fn block_text(&mut self, at: usize, column: usize) -> Option<()> {
        let is_folded = self.cursor.rest(at).starts_with('>');
        let is_stripped = self.cursor.rest(at + 1).starts_with('-');
        if !self.cursor.is_done(at + 1 + usize::from(is_stripped)) {
            return None;
        }
        self.cursor.next_line();

        // The line ends that were read and are not yet in the value.
        let mut line_ends = 0;
        let mut widest_blank = 0;
        while !self.cursor.is_at_end() && self.cursor.line.is_blank() {
            line_ends += 1;
            widest_blank = widest_blank.max(self.cursor.line.indentation());
            self.cursor.next_line();
        }
        let indentation = self.cursor.column()?;
        if indentation <= column || indentation < widest_blank {
            return None;
        }

        let mut value = String::new();
        let mut place = self.cursor.line.content..self.cursor.line.end;
        let mut was_foldable = false;
        while !self.cursor.is_at_end() {
            let line = self.cursor.line;
            if !line.is_blank() && line.indentation() < indentation {
                break;
            }
            if line.is_blank() && line.next == line.end {
                // Parsers disagree about spaces that end the file.
                return None;
            }
            if line.end > line.start + indentation {
                // A line that is indented further keeps the line ends around it.
                let is_foldable = is_folded && line.indentation() == indentation;
                if was_foldable && is_foldable {
                    fold_lines(&mut value, line_ends - 1);
                } else {
                    value.extend(repeat_n('\n', line_ends));
                }
                value.push_str(self.cursor.rest(line.start + indentation));
                line_ends = 0;
                was_foldable = is_foldable;
                place.end = line.end;
            }
            line_ends += 1;
            self.cursor.next_line();
        }
        if !is_stripped {
            value.push('\n');
        }
        place.end = place.start + self.cursor.text[place.clone()].trim_ascii_end().len();
        self.builder.scalar(Kind::String, &value, place);
        self.cursor.skip_blanks_and_comments();
        Some(())
    }
}

/// Adds what stands between two folded lines that have `blank_lines` between them.
fn fold_lines(value: &mut String, blank_lines: usize) {
    if blank_lines == 0 {
        value.push(' ');
    } else {
        value.extend(repeat_n('\n', blank_lines));
    }
}
