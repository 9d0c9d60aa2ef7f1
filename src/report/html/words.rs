//! A message in pieces, so that the template can set the names in backticks as code.

use crate::diagnostic::abbreviate;
use crate::report::plain::plain;

pub(super) type Words = Vec<Piece>;

pub(super) struct Piece {
    pub text: String,
    pub is_code: bool,
}

pub(super) fn words(message: &str) -> Words {
    let line = plain(&abbreviate(message, 2000));
    if !line.matches('`').count().is_multiple_of(2) {
        return vec![Piece {
            text: line,
            is_code: false,
        }];
    }
    let pieces = line.split('`').enumerate();
    pieces
        .map(|(position, text)| Piece {
            text: text.to_owned(),
            is_code: position % 2 == 1,
        })
        .collect()
}
