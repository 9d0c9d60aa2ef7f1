//! Walks the XML of a part without building a tree, which would take many times its size.

use std::ops::Range;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::error::DocumentError;

pub(super) enum Token<'t> {
    Open(Tag<'t>),
    Close,
    Text(&'t str),
}

pub(super) struct Tag<'t> {
    /// Without the prefix of the root element. A name from another vocabulary keeps its prefix.
    pub name: &'t str,
    start: &'t BytesStart<'t>,
}

impl Tag<'_> {
    /// The attribute of this name, whatever its prefix.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.start.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .find(|attribute| attribute.key.0.rsplit(':').next() == Some(name))?;
        let value = found.normalized_value(XmlVersion::Implicit1_0).ok()?;
        Some(value.into_owned())
    }

    pub fn value(&self) -> String {
        self.attribute("val").unwrap_or_default()
    }

    /// As in `w:`, or empty.
    pub fn prefix(&self) -> &str {
        let whole = self.start.name().0;
        &whole[..whole.len() - self.name.len()]
    }
}

/// Hands each token to `visit` with its bytes. `<a/>` is an `Open` and then a `Close` of no bytes.
pub(super) fn walk(
    xml: &str,
    mut visit: impl FnMut(Token, Range<usize>) -> Result<(), DocumentError>,
) -> Result<(), DocumentError> {
    // Word nests tables some dozens deep at most.
    const MAX_DEPTH: usize = 1000;
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut root_prefix: Option<String> = None;
    let mut depth = 0;
    loop {
        let from = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(DocumentError::damaged)?;
        let bytes = from..reader.buffer_position() as usize;
        match event {
            Event::Start(start) => {
                depth += 1;
                if depth > MAX_DEPTH {
                    return Err(DocumentError::damaged("its XML is nested too deeply"));
                }
                let whole = start.name().0;
                let prefix = root_prefix.get_or_insert_with(|| prefix_of(whole).to_owned());
                let tag = Tag {
                    name: whole.strip_prefix(prefix.as_str()).unwrap_or(whole),
                    start: &start,
                };
                visit(Token::Open(tag), bytes)?;
            }
            Event::End(_) => {
                depth -= 1;
                visit(Token::Close, bytes)?;
            }
            Event::Text(text) => visit(Token::Text(&text), bytes)?,
            Event::CData(text) => visit(Token::Text(&text), bytes)?,
            Event::GeneralRef(reference) => visit(Token::Text(&resolve(&reference)?), bytes)?,
            // Word writes none, and its entities could name files outside the archive.
            Event::DocType(_) => return Err(DocumentError::damaged("its XML has a DOCTYPE")),
            Event::Eof if depth > 0 || root_prefix.is_none() => {
                return Err(DocumentError::damaged("its XML ends too early"));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn prefix_of(name: &str) -> &str {
    &name[..name.find(':').map_or(0, |colon| colon + 1)]
}

fn resolve(reference: &BytesRef) -> Result<String, DocumentError> {
    if let Some(character) = reference
        .resolve_char_ref()
        .map_err(DocumentError::damaged)?
    {
        return Ok(character.to_string());
    }
    match escape::resolve_xml_entity(reference) {
        Some(text) => Ok(text.to_owned()),
        None => Err(DocumentError::damaged("its XML uses an unknown entity")),
    }
}
