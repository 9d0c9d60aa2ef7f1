//! A fast reader for the plain block style in which most specs are written. Reading YAML is most of a run.
//!
//! It gives up on anything else, errors included, and the full parser then reads the file.
//! The tests hold it to that parser's result.

use std::borrow::Cow;
use std::ops::Range;

use super::tree::{Kind, Tree};
use super::tree_builder::TreeBuilder;
use super::yaml::plain_kind;

const LONGEST_KEY: usize = 1000;

pub fn read(text: &str) -> Option<Tree> {
    let bytes = text.as_bytes();
    let has_control = bytes.chunks(64).any(|chunk| {
        chunk.iter().fold(false, |found, &byte| {
            found | (byte < b' ' && byte != b'\n' && byte != b'\r' || byte == 0x7f)
        })
    });
    let has_lone_return =
        memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n'));
    let is_special = |at: usize| {
        text[at..].starts_with(|c: char| {
            c.is_control()
                || matches!(
                    c,
                    '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
                )
        })
    };
    (!has_control
        && !has_lone_return
        && !memchr::memchr3_iter(0xc2, 0xe2, 0xef, bytes).any(is_special))
    .then_some(())?;
    let mut reader = Reader {
        text,
        builder: TreeBuilder::for_text(text),
        line: Line::default(),
    };
    reader.line = reader.line_at(0);
    reader.skip_blank_lines();
    if reader.rest(reader.line.start) == "---" {
        reader.next_content();
    }
    (reader.column() == Some(0)).then(|| reader.mapping(reader.line.content))??;
    reader
        .column()
        .is_none()
        .then(|| reader.builder.finish().ok())?
}

/// Offsets in the text. At its end all four are the text's length.
#[derive(Clone, Copy, Default)]
struct Line {
    start: usize,
    content: usize,
    end: usize,
    next: usize,
}

impl Line {
    fn indentation(self) -> usize {
        self.content - self.start
    }

    fn is_blank(self) -> bool {
        self.content == self.end
    }
}

/// Each method that reads a node leaves `line` at the next line with content.
struct Reader<'t> {
    text: &'t str,
    builder: TreeBuilder,
    line: Line,
}

fn is_dash(rest: &str) -> bool {
    rest == "-" || rest.starts_with("- ")
}

fn may_start_plain(rest: &str) -> bool {
    match rest.as_bytes() {
        [b'-', next, ..] => !b" -".contains(next),
        [first, ..] => !b"-?:,[]{}#&*!|>'\"%@`".contains(first) && !rest.starts_with("..."),
        [] => false,
    }
}

/// The length of the plain text at the start, and whether a colon ends it and so makes it a key.
fn plain_length(rest: &str) -> (usize, bool) {
    let bytes = rest.as_bytes();
    let ends = |at: &usize| {
        if bytes[*at] == b':' {
            bytes.get(at + 1).is_none_or(|next| *next == b' ')
        } else {
            *at > 0 && bytes[at - 1] == b' '
        }
    };
    memchr::memchr2_iter(b':', b'#', bytes)
        .find(ends)
        .map_or((bytes.len(), false), |at| (at, bytes[at] == b':'))
}

impl<'t> Reader<'t> {
    fn line_at(&self, start: usize) -> Line {
        let bytes = self.text.as_bytes();
        let content = start
            + bytes[start..]
                .iter()
                .take_while(|&&byte| byte == b' ')
                .count();
        let feed = memchr::memchr(b'\n', &bytes[content..]).map(|length| content + length);
        let end = feed.map_or(bytes.len(), |feed| {
            feed - usize::from(feed > content && bytes[feed - 1] == b'\r')
        });
        Line {
            start,
            content,
            end,
            next: feed.map_or(bytes.len(), |feed| feed + 1),
        }
    }

    fn is_at_end(&self) -> bool {
        self.line.start == self.text.len()
    }

    fn next_line(&mut self) {
        self.line = self.line_at(self.line.next);
    }

    fn skip_blank_lines(&mut self) {
        while !self.is_at_end()
            && (self.line.is_blank() || self.rest(self.line.content).starts_with('#'))
        {
            self.next_line();
        }
    }

    fn next_content(&mut self) {
        self.next_line();
        self.skip_blank_lines();
    }

    fn column(&self) -> Option<usize> {
        (!self.is_at_end()).then(|| self.line.indentation())
    }

    fn rest(&self, at: usize) -> &'t str {
        &self.text[at..self.line.end]
    }

    fn after_spaces(&self, at: usize) -> usize {
        at + self
            .rest(at)
            .bytes()
            .take_while(|&byte| byte == b' ')
            .count()
    }

    /// Whether nothing but a comment follows.
    fn is_done(&self, at: usize) -> bool {
        let next = self.after_spaces(at);
        next == self.line.end || next > at && self.rest(next).starts_with('#')
    }

    /// The key at `at`, and the offset after its colon.
    fn key(&self, at: usize) -> Option<(Cow<'t, str>, usize)> {
        let rest = self.rest(at);
        let (key, end) = match plain_length(rest) {
            _ if rest.starts_with(['\'', '"']) => self.quoted(at)?,
            (length, true) if may_start_plain(rest) && !rest[..length].ends_with(' ') => {
                (rest[..length].into(), at + length)
            }
            _ => return None,
        };
        let after = self.rest(end);
        ((after == ":" || after.starts_with(": ")) && key != "<<" && end - at < LONGEST_KEY)
            .then_some((key, end + 1))
    }

    /// A quoted text on one line and without backslash escapes, and the offset after it.
    fn quoted(&self, at: usize) -> Option<(Cow<'t, str>, usize)> {
        let (quote, inner) = (self.text.as_bytes()[at], self.rest(at + 1));
        let mut length = memchr::memchr(quote, inner.as_bytes())?;
        let mut has_pairs = false;
        while quote == b'\'' && inner[length + 1..].starts_with('\'') {
            (length, has_pairs) = (length + 2 + inner[length + 2..].find('\'')?, true);
        }
        let value = &inner[..length];
        (quote == b'\'' || !value.contains('\\')).then(|| {
            (
                if has_pairs {
                    value.replace("''", "'").into()
                } else {
                    value.into()
                },
                at + length + 2,
            )
        })
    }

    fn mapping(&mut self, mut at: usize) -> Option<()> {
        let column = at - self.line.start;
        self.builder.open(Kind::Map, at..at).ok()?;
        loop {
            let (key, after) = self.key(at)?;
            self.builder.key(&key, at..after - 1);
            self.value(after, column, true)?;
            match self.column() {
                Some(next) if next == column => at = self.line.content,
                Some(next) if next > column => return None,
                _ => return self.builder.close(None, false).ok().map(drop),
            }
        }
    }

    fn sequence(&mut self, mut at: usize) -> Option<()> {
        let column = at - self.line.start;
        self.builder.open(Kind::List, at..at).ok()?;
        loop {
            self.value(at + 1, column, false)?;
            match self.column() {
                Some(next) if next == column && is_dash(self.rest(self.line.content)) => {
                    at = self.line.content
                }
                Some(next) if next > column => return None,
                _ => return self.builder.close(None, false).ok().map(drop),
            }
        }
    }

    /// What follows a colon or a dash. `column` is that of the key or the dash.
    fn value(&mut self, after: usize, column: usize, has_key: bool) -> Option<()> {
        let is_below = self.is_done(after);
        if is_below {
            self.next_content();
            let is_own_list =
                has_key && self.column() == Some(column) && is_dash(self.rest(self.line.content));
            if !is_own_list && self.column().is_none_or(|next| next <= column) {
                return has_key.then(|| self.builder.scalar(Kind::Null, "", after - 1..after - 1));
            }
        }
        let at = if is_below {
            self.line.content
        } else {
            self.after_spaces(after)
        };
        let (rest, may_nest) = (self.rest(at), is_below || !has_key);
        let end = match rest.as_bytes()[0] {
            _ if may_nest && is_dash(rest) => return self.sequence(at),
            _ if may_nest && self.key(at).is_some() => return self.mapping(at),
            b'|' | b'>' => return self.block_text(at, column),
            b'[' | b'{' => self.flow(at)?,
            b'\'' | b'"' => {
                let (value, end) = self.quoted(at)?;
                self.builder.scalar(Kind::String, &value, at..end);
                end
            }
            _ => return self.plain_text(at, column),
        };
        self.is_done(end).then(|| self.next_content())
    }

    /// An empty mapping, or a list of simple scalars, on one line. Returns the offset after it.
    fn flow(&mut self, start: usize) -> Option<usize> {
        let (kind, closer) = if self.rest(start).starts_with('[') {
            (Kind::List, ']')
        } else {
            (Kind::Map, '}')
        };
        self.builder.open(kind, start..start + 1).ok()?;
        let mut at = self.after_spaces(start + 1);
        while !self.rest(at).starts_with(closer) {
            let rest = (kind == Kind::List).then(|| self.rest(at))?;
            let (value, end, kind) = if rest.starts_with(['\'', '"']) {
                self.quoted(at)
                    .map(|(value, end)| (value, end, Kind::String))?
            } else {
                let word = rest[..rest.find([',', ']'])?].trim_end_matches(' ');
                (may_start_plain(word)
                    && !word.contains(['[', '{', '}', ':', '#'])
                    && !word.ends_with('-'))
                .then(|| (word.into(), at + word.len(), plain_kind(word)))?
            };
            self.builder.scalar(kind, &value, at..end);
            at = self.after_spaces(end);
            if !self.rest(at).starts_with(closer) {
                at = self
                    .rest(at)
                    .starts_with(',')
                    .then(|| self.after_spaces(at + 1))?;
            }
        }
        self.builder.close(Some(at + 1), false).ok().map(|_| at + 1)
    }

    /// The plain text on this line, and whether it may go on below.
    fn plain_piece(&self, at: usize) -> Option<(Range<usize>, bool)> {
        let (length, is_key) = plain_length(self.rest(at));
        (!is_key).then(|| {
            (
                at..at + self.rest(at)[..length].trim_end_matches(' ').len(),
                at + length == self.line.end,
            )
        })
    }

    fn plain_text(&mut self, at: usize, column: usize) -> Option<()> {
        let (mut place, mut goes_on) =
            may_start_plain(self.rest(at)).then(|| self.plain_piece(at))??;
        let (mut value, mut blank_lines) = (Cow::Borrowed(&self.text[place.clone()]), 0);
        self.next_line();
        while goes_on
            && !self.is_at_end()
            && (self.line.is_blank()
                || self.line.indentation() > column
                    && !self.rest(self.line.content).starts_with('#'))
        {
            if self.line.is_blank() {
                blank_lines += 1;
            } else {
                let piece;
                (piece, goes_on) = self.plain_piece(self.line.content)?;
                value.to_mut().extend(std::iter::repeat_n(
                    if blank_lines == 0 { ' ' } else { '\n' },
                    blank_lines.max(1),
                ));
                value.to_mut().push_str(&self.text[piece.clone()]);
                (place.end, blank_lines) = (piece.end, 0);
            }
            self.next_line();
        }
        self.builder.scalar(plain_kind(&value), &value, place);
        self.skip_blank_lines();
        Some(())
    }

    /// `|` or `>`, perhaps with `-`.
    fn block_text(&mut self, at: usize, column: usize) -> Option<()> {
        let (is_folded, is_stripped) = (
            self.rest(at).starts_with('>'),
            self.rest(at + 1).starts_with('-'),
        );
        self.is_done(at + 1 + usize::from(is_stripped))
            .then(|| self.next_line())?;
        let (mut breaks, mut widest_blank) = (0, 0);
        while !self.is_at_end() && self.line.is_blank() {
            (breaks, widest_blank) = (breaks + 1, widest_blank.max(self.line.indentation()));
            self.next_line();
        }
        let indentation = self
            .column()
            .filter(|&first| first > column && first >= widest_blank)?;
        let (mut value, start, mut end, mut was_foldable) =
            (String::new(), self.line.content, 0, false);
        while !self.is_at_end() && (self.line.is_blank() || self.line.indentation() >= indentation)
        {
            (!self.line.is_blank() || self.line.next > self.line.end).then_some(())?;
            if self.line.end > self.line.start + indentation {
                let is_foldable = is_folded && self.line.indentation() == indentation;
                let is_joined = was_foldable && is_foldable;
                value.extend(
                    std::iter::repeat_n('\n', breaks - usize::from(is_joined))
                        .chain((is_joined && breaks == 1).then_some(' ')),
                );
                value.push_str(self.rest(self.line.start + indentation));
                (breaks, was_foldable, end) = (0, is_foldable, self.line.end);
            }
            breaks += 1;
            self.next_line();
        }
        value.extend((!is_stripped).then_some('\n'));
        self.builder.scalar(
            Kind::String,
            &value,
            start..start + self.text[start..end].trim_ascii_end().len(),
        );
        self.skip_blank_lines();
        Some(())
    }
}

/// Returns whether the fast reader took the text.
#[cfg(test)]
pub fn assert_agrees_with_full_parser(text: &str) -> bool {
    let Some(fast) = read(text) else { return false };
    let (full, quirks) = super::yaml::parse_in_full(text).unwrap();
    assert_eq!((quirks, fast.slots.len()), (Vec::new(), full.slots.len()));
    let [fast, full] = [&fast, &full].map(|tree| {
        let nodes = tree
            .root(crate::diagnostic::FileId {
                snapshot: 0,
                index: 0,
            })
            .descendants();
        nodes.map(|node| {
            (
                node.kind(),
                node.key(),
                node.text(),
                node.subtree(),
                node.entry_span(),
                (!node.text().is_empty()).then(|| node.span()),
            )
        })
    });
    fast.zip(full)
        .for_each(|(fast, full)| assert_eq!(fast, full));
    true
}
