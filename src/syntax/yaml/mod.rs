//! YAML 1.2 with spans, read as its author meant where common parsers disagree.

mod cursor;
mod full;
mod plain;
mod quirks;
mod scalar;
#[cfg(test)]
pub mod tests;

pub use quirks::Quirk;

use super::SyntaxError;
use super::tree::Tree;

pub fn parse(text: &str) -> Result<(Tree, Vec<Quirk>), SyntaxError> {
    match plain::read(text) {
        Some(tree) => Ok((tree, Vec::new())),
        None => full::read(text),
    }
}
