//! The line on which the fast reader stands.

/// Offsets in the text. At its end all four are the text's length.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub start: usize,
    /// After the indentation.
    pub content: usize,
    /// Before the line end.
    pub end: usize,
    pub next: usize,
}

impl Line {
    fn at(text: &str, start: usize) -> Line {
        let bytes = text.as_bytes();
        let content = start + indentation(&bytes[start..]);
        let Some(length) = memchr::memchr(b'\n', &bytes[content..]) else {
            return Line {
                start,
                content,
                end: bytes.len(),
                next: bytes.len(),
            };
        };
        let feed = content + length;
        let has_return = length > 0 && bytes[feed - 1] == b'\r';
        Line {
            start,
            content,
            end: feed - usize::from(has_return),
            next: feed + 1,
        }
    }

    pub fn indentation(self) -> usize {
        self.content - self.start
    }

    pub fn is_blank(self) -> bool {
        self.content == self.end
    }
}

/// Specs are deeply indented, so the spaces are passed eight bytes at a time.
fn indentation(bytes: &[u8]) -> usize {
    const SPACES: u64 = u64::from_le_bytes([b' '; 8]);
    let (words, rest) = bytes.as_chunks();
    for (position, word) in words.iter().enumerate() {
        let unlike_spaces = u64::from_le_bytes(*word) ^ SPACES;
        if unlike_spaces != 0 {
            return position * 8 + unlike_spaces.trailing_zeros() as usize / 8;
        }
    }
    words.len() * 8 + leading_spaces(rest)
}

fn leading_spaces(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == b' ').count()
}

pub(super) struct Cursor<'t> {
    pub text: &'t str,
    pub line: Line,
}

impl<'t> Cursor<'t> {
    /// Starts on the first line with content.
    pub fn new(text: &'t str) -> Self {
        let mut cursor = Cursor {
            text,
            line: Line::at(text, 0),
        };
        cursor.skip_blanks_and_comments();
        cursor
    }

    pub fn is_at_end(&self) -> bool {
        self.line.start == self.text.len()
    }

    pub fn next_line(&mut self) {
        self.line = Line::at(self.text, self.line.next);
    }

    pub fn skip_blanks_and_comments(&mut self) {
        while !self.is_at_end() && (self.line.is_blank() || self.is_on_comment()) {
            self.next_line();
        }
    }

    pub fn next_content(&mut self) {
        self.next_line();
        self.skip_blanks_and_comments();
    }

    /// The indentation of the line; `None` at the end of the text.
    pub fn column(&self) -> Option<usize> {
        (!self.is_at_end()).then(|| self.line.indentation())
    }

    /// From `at` to the end of the line.
    #[inline]
    pub fn rest(&self, at: usize) -> &'t str {
        &self.text[at..self.line.end]
    }

    pub fn content(&self) -> &'t str {
        self.rest(self.line.content)
    }

    pub fn is_on_comment(&self) -> bool {
        self.content().starts_with('#')
    }

    pub fn after_spaces(&self, at: usize) -> usize {
        at + leading_spaces(self.rest(at).as_bytes())
    }

    /// Whether nothing but a comment follows on the line.
    #[inline]
    pub fn is_done(&self, at: usize) -> bool {
        let next = self.after_spaces(at);
        next == self.line.end || next > at && self.rest(next).starts_with('#')
    }
}
