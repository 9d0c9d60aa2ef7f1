//! Reads any YAML, with `granit-parser`.

use std::borrow::Cow;
use std::ops::Range;

use granit_parser::{Event, Options, Parser, ScalarStyle, ScanError};
use rustc_hash::FxHashMap;

use super::quirks::{self, Quirk};
use super::scalar::plain_kind;
use crate::source::line_start;
use crate::syntax::tree::{Kind, Slot, Tree};
use crate::syntax::tree_builder::TreeBuilder;
use crate::syntax::{MAX_DEPTH, SyntaxError};

/// Each repair reads the file again, so their total is bounded.
const MAX_BYTES_READ_AGAIN: usize = 64 << 20;

/// What the parser gives as the anchor of a node that has none.
const NO_ANCHOR: usize = 0;

/// Where the parser stops at a known quirk, that is blanked out and the text is read again.
pub(super) fn read(text: &str) -> Result<(Tree, Vec<Quirk>), SyntaxError> {
    let mut readable = Cow::Borrowed(text);
    let mut found = Vec::new();
    loop {
        let mut reader = Reader::new(&readable);
        let error = match reader.read() {
            Ok(()) => {
                if let Some(scalars) = &reader.scalars {
                    found.extend(quirks::tabbed_comments(&readable, scalars));
                }
                found.extend(reader.quirks);
                return Ok((reader.builder.finish()?, found));
            }
            Err(Failure::Tree(error)) => return Err(error),
            Err(Failure::Scan(error)) => error,
        };
        let offset = error.marker().byte_offset().unwrap_or(0).min(text.len());
        if found.len() * text.len() < MAX_BYTES_READ_AGAIN
            && let Some((quirk, refused)) = quirks::behind(&error, &readable, offset)
        {
            let blanks = " ".repeat(refused.len());
            readable.to_mut().replace_range(refused, &blanks);
            found.push(quirk);
        } else if error.info().contains("recursion limit") {
            return Err(SyntaxError::too_deep(offset..offset));
        } else {
            return Err(SyntaxError::at(text, offset, error.info()));
        }
    }
}

enum Failure {
    Scan(ScanError),
    Tree(SyntaxError),
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        Failure::Tree(error)
    }
}

/// A collection whose end has not been read yet.
struct Open {
    anchor: usize,
    is_flow: bool,
    has_merge: bool,
}

struct Reader<'a> {
    text: &'a str,
    builder: TreeBuilder,
    open: Vec<Open>,
    anchors: FxHashMap<usize, Vec<Slot>>,
    quirks: Vec<Quirk>,
    /// Only noted in a text with tabs: what looks like a comment inside these is content.
    scalars: Option<Vec<Range<usize>>>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Self {
        let scalars = text.contains('\t').then(Vec::new);
        let builder = TreeBuilder::for_text(text);
        Reader {
            text,
            builder,
            open: Vec::new(),
            anchors: FxHashMap::default(),
            quirks: Vec::new(),
            scalars,
        }
    }

    fn read(&mut self) -> Result<(), Failure> {
        let mut options = Options::default();
        options.flow_nesting_limit = MAX_DEPTH + 1;
        options.block_nesting_limit = MAX_DEPTH + 1;
        let mut documents = 0;
        for event in Parser::new_from_str_with_options(self.text, options) {
            let (event, span) = event.map_err(Failure::Scan)?;
            let place = span.byte_range().unwrap_or_default();
            match event {
                Event::DocumentStart { .. } => documents += 1,
                // A trailing `---` starts a document with nothing in it.
                Event::Scalar { .. } if documents > 1 && place.is_empty() => {}
                Event::Scalar { .. } | Event::MappingStart { .. } | Event::SequenceStart { .. }
                    if documents > 1 =>
                {
                    let message = "a spec file holds one YAML document, and a second starts here";
                    return Err(SyntaxError::at(self.text, place.start, message).into());
                }
                Event::Scalar {
                    value,
                    style,
                    anchor_id,
                    tag,
                    ..
                } => {
                    let tag = tag.as_ref().and_then(|tag| tag.core_suffix());
                    self.scalar(&value, style, tag, anchor_id, place);
                }
                Event::MappingStart { anchor_id, .. } => self.start(Kind::Map, anchor_id, place)?,
                Event::SequenceStart { anchor_id, .. } => {
                    self.start(Kind::List, anchor_id, place)?
                }
                Event::MappingEnd { .. } | Event::SequenceEnd { .. } => self.end(place)?,
                Event::Alias { anchor_id, .. } => self.alias(anchor_id, place)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn alias(&mut self, anchor: usize, place: Range<usize>) -> Result<(), SyntaxError> {
        self.note_merge();
        match self.anchors.get(&anchor) {
            Some(nodes) => self.builder.alias(nodes, place),
            None => Err(SyntaxError::over(
                place,
                "this alias is inside its own anchor",
            )),
        }
    }

    fn note_merge(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.has_merge |= self.builder.expects_merge();
        }
    }

    fn start(&mut self, kind: Kind, anchor: usize, place: Range<usize>) -> Result<(), SyntaxError> {
        if self.builder.expects_key() {
            return Err(SyntaxError::at(
                self.text,
                place.start,
                "a key must be text; quote it if it starts with a bracket",
            ));
        }
        self.note_merge();
        self.open.push(Open {
            anchor,
            is_flow: !place.is_empty(),
            has_merge: false,
        });
        self.builder.open(kind, place)
    }

    fn end(&mut self, place: Range<usize>) -> Result<(), SyntaxError> {
        let Some(open) = self.open.pop() else {
            return Ok(());
        };
        let bracket_end = open.is_flow.then_some(place.end);
        let first = self.builder.close(bracket_end);
        if open.has_merge {
            self.builder.merge_into(first)?;
        }
        if open.anchor != NO_ANCHOR {
            let nodes = self.builder.nodes_from(first).to_vec();
            self.builder.count_copies(nodes.len(), place)?;
            self.anchors.insert(open.anchor, nodes);
        }
        Ok(())
    }

    fn scalar(
        &mut self,
        value: &str,
        style: ScalarStyle,
        tag: Option<&str>,
        anchor: usize,
        mut place: Range<usize>,
    ) {
        let is_plain = matches!(style, ScalarStyle::Plain { .. });
        if !is_plain {
            let written = self.text.get(place.clone()).unwrap_or_default();
            place.end = place.start + written.trim_ascii_end().len();
            if matches!(
                style,
                ScalarStyle::SingleQuoted { .. } | ScalarStyle::DoubleQuoted { .. }
            ) {
                self.check_indentation(place.clone());
            }
        }
        if let Some(scalars) = &mut self.scalars {
            scalars.push(place.clone());
        }
        let kind = match tag {
            Some("str") => Kind::String,
            None if !is_plain => Kind::String,
            _ => plain_kind(value),
        };
        let value = if place.is_empty() { "" } else { value };
        if anchor != NO_ANCHOR {
            self.anchors.insert(
                anchor,
                vec![self.builder.detached(kind, value, place.clone())],
            );
        }
        if self.builder.expects_key() {
            self.builder.key(value, place);
        } else {
            self.builder.scalar(kind, value, place);
        }
    }

    /// The later lines of a quoted scalar must be indented more than its key.
    fn check_indentation(&mut self, place: Range<usize>) {
        let written = self.text.get(place.clone()).unwrap_or_default();
        if memchr::memchr2(b'\n', b'\r', written.as_bytes()).is_none()
            || self.open.last().is_none_or(|open| open.is_flow)
        {
            return;
        }
        let start = self.builder.open_start().unwrap_or(0);
        let before = &self.text[line_start(self.text, start)..start];
        // The span of a list that is not indented under its key starts after the dash.
        let is_after_dash = self.builder.is_in_list() && !self.text[start..].starts_with('-');
        let column = if is_after_dash {
            before.rfind('-').unwrap_or(0)
        } else {
            before.len()
        };
        self.quirks
            .extend(quirks::unindented_quote(self.text, place, column));
    }
}
