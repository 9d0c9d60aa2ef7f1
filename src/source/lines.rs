//! Lines and columns. LF, CRLF and a lone CR each end a line.

use std::ops::Range;

const BLOCK: usize = 256;

pub struct LineIndex {
    starts: Vec<u32>,
    /// Characters before each block of bytes, so that a column on a very long line costs no scan
    /// of that line.
    chars_before_block: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let mut chars_before_block = vec![0];
        let mut total = 0;
        for block in text.as_bytes().chunks(BLOCK) {
            total += count_chars(block) as u32;
            chars_before_block.push(total);
        }
        let mut starts = vec![0];
        for at in memchr::memchr2_iter(b'\r', b'\n', text.as_bytes()) {
            if !text.as_bytes()[at..].starts_with(b"\r\n") {
                starts.push(at as u32 + 1);
            }
        }
        LineIndex {
            starts,
            chars_before_block,
        }
    }

    /// Counted from zero.
    pub fn line_of(&self, offset: usize) -> usize {
        self.starts
            .partition_point(|&start| start as usize <= offset)
            - 1
    }

    /// Without the line end.
    pub fn line_range(&self, text: &str, line: usize) -> Range<usize> {
        let start_of = |line: usize| self.starts.get(line).map_or(text.len(), |&at| at as usize);
        let (start, end) = (start_of(line), start_of(line + 1));
        start..start + text[start..end].trim_end_matches(['\r', '\n']).len()
    }

    /// Line and column, counted from one; columns count characters.
    pub fn position(&self, text: &str, offset: usize) -> (usize, usize) {
        let offset = offset.min(text.len());
        let line = self.line_of(offset);
        let line_start = self.starts[line] as usize;
        let column = self.chars_before(text, offset) - self.chars_before(text, line_start);
        (line + 1, column + 1)
    }

    fn chars_before(&self, text: &str, offset: usize) -> usize {
        let block = offset / BLOCK;
        let in_block = count_chars(&text.as_bytes()[block * BLOCK..offset]);
        self.chars_before_block[block] as usize + in_block
    }
}

/// In UTF-8 a byte of the form `10xxxxxx` goes on with a character, and any other starts one.
fn count_chars(bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

/// Each line with its offset and without its end. Text that ends in a line end has a last, empty
/// line.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let rest = &text[start..];
        let Some(length) = memchr::memchr2(b'\r', b'\n', rest.as_bytes()) else {
            next = None;
            return Some((start, rest));
        };
        let ending = if rest[length..].starts_with("\r\n") {
            2
        } else {
            1
        };
        next = Some(start + length + ending);
        Some((start, &rest[..length]))
    })
}

pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr2(b'\r', b'\n', &text.as_bytes()[..offset]).map_or(0, |at| at + 1)
}

/// The line end that the file uses first.
pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_and_columns_count_characters() {
        let text = format!("a\r\nb\rc\n{}x", "é".repeat(300));
        let index = LineIndex::new(&text);
        assert_eq!(index.position(&text, text.find('c').unwrap()), (3, 1));
        assert_eq!(index.position(&text, text.find('x').unwrap()), (4, 301));
        assert_eq!(&text[index.line_range(&text, 0)], "a");
    }
}
