//! YAML 1.2 with spans, read as its author meant where common parsers disagree.

use std::borrow::Cow;
use std::ops::Range;

use granit_parser::{ErrorKind, Event, Options, Parser, ScalarStyle, ScanError};
use rustc_hash::FxHashMap;

use super::tree::{Kind, Slot, Tree};
use super::tree_builder::TreeBuilder;
use super::{MAX_DEPTH, SyntaxError};
use crate::source::{line_start, lines};

/// Each repair reads the file again, so their total is bounded.
const MAX_BYTES_READ_AGAIN: usize = 64 << 20;

/// Text that some parsers refuse, and the edits that make all accept it.
#[derive(Clone, Debug, PartialEq)]
pub struct Quirk {
    pub range: Range<usize>,
    pub message: &'static str,
    pub repairs: Vec<(Range<usize>, String)>,
}

pub fn parse(text: &str) -> Result<(Tree, Vec<Quirk>), SyntaxError> {
    super::plain_yaml::read(text).map_or_else(|| parse_in_full(text), |tree| Ok((tree, Vec::new())))
}

pub(super) fn parse_in_full(text: &str) -> Result<(Tree, Vec<Quirk>), SyntaxError> {
    let mut readable = Cow::Borrowed(text);
    let mut quirks = Vec::new();
    loop {
        let mut reader = Reader::new(&readable);
        let error = match reader.read() {
            Ok(()) => {
                quirks.extend(
                    reader
                        .tabbed_comments()
                        .chain(reader.quirks.iter().cloned()),
                );
                return Ok((reader.builder.finish()?, quirks));
            }
            Err(Failure::Tree(error)) => return Err(error),
            Err(Failure::Scan(error)) => error,
        };
        let offset = error.marker().byte_offset().unwrap_or(0).min(text.len());
        let may_retry = quirks.len() * text.len() < MAX_BYTES_READ_AGAIN;
        match may_retry
            .then(|| repair(&mut readable, &error, offset))
            .flatten()
        {
            Some(quirk) => quirks.push(quirk),
            None if error.info().contains("recursion limit") => {
                return Err(SyntaxError::too_deep(offset..offset));
            }
            None => return Err(SyntaxError::at(text, offset, error.info())),
        }
    }
}

/// Blanks out what the parser refused, keeping every offset.
fn repair(text: &mut Cow<'_, str>, error: &ScanError, offset: usize) -> Option<Quirk> {
    let (quirk, blanked) = match error.kind() {
        ErrorKind::CommentNotSeparated if text.get(offset..)?.starts_with('#') => {
            let message = "a comment needs a space before its `#`";
            let quirk = Quirk {
                range: offset..offset + 1,
                message,
                repairs: vec![(offset..offset, " ".into())],
            };
            (
                quirk,
                offset..offset + lines(&text[offset..]).next()?.1.len(),
            )
        }
        ErrorKind::UnexpectedCharacter { character } if character.is_control() => {
            let start = offset + text.get(offset..)?.find(*character)?;
            let range = start..start + character.len_utf8();
            (
                Quirk {
                    range: range.clone(),
                    message: "YAML allows no control character here",
                    repairs: Vec::new(),
                },
                range,
            )
        }
        _ => {
            let quirk = tabbed_comment(text, offset)?;
            (quirk.clone(), quirk.range)
        }
    };
    text.to_mut()
        .replace_range(blanked.clone(), &" ".repeat(blanked.len()));
    Some(quirk)
}

/// The indentation of the line at `offset`, if it holds a tab and only a comment follows.
fn tabbed_comment(text: &str, offset: usize) -> Option<Quirk> {
    let start = line_start(text, offset);
    let rest = text[start..].trim_start_matches([' ', '\t']);
    let range = start..text.len() - rest.len();
    (rest.starts_with('#') && text[range.clone()].contains('\t')).then(|| Quirk {
        repairs: vec![(range.clone(), text[range.clone()].replace('\t', "  "))],
        message: "a tab indents this comment",
        range,
    })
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
                    return Err(SyntaxError::at(
                        self.text,
                        place.start,
                        "a spec file holds one YAML document, and a second starts here",
                    )
                    .into());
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
                Event::Alias { anchor_id, .. } => {
                    self.note_merge();
                    let inside_itself = || SyntaxError {
                        range: place.clone(),
                        message: "this alias is inside its own anchor".into(),
                    };
                    self.builder.alias(
                        self.anchors.get(&anchor_id).ok_or_else(inside_itself)?,
                        place,
                    )?;
                }
                _ => {}
            }
        }
        Ok(())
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
        let nodes = self
            .builder
            .close(open.is_flow.then_some(place.end), open.has_merge)?
            .len();
        if open.anchor != 0 {
            self.builder.spend(nodes, place)?;
            self.anchors
                .insert(open.anchor, self.builder.last_nodes(nodes).to_vec());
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
        let kind = if tag == Some("str") || !is_plain && tag.is_none() {
            Kind::String
        } else {
            plain_kind(value)
        };
        let value = if place.is_empty() { "" } else { value };
        if anchor != 0 {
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
        let line = &self.text[line_start(self.text, start)..start];
        // The span of a list that is not indented under its key starts after the dash.
        let in_list = !self.text[start..].starts_with('-') && self.builder.is_in_list();
        let needed = if in_list {
            line.rfind('-').unwrap_or(0)
        } else {
            line.len()
        } + 1;
        let repairs: Vec<(Range<usize>, String)> = lines(written)
            .skip(1)
            .map(|(offset, line)| {
                (
                    place.start + offset,
                    line,
                    line.len() - line.trim_start_matches(' ').len(),
                )
            })
            .filter(|(_, line, indent)| *indent < needed && !line.trim().is_empty())
            .map(|(at, _, indent)| (at..at, " ".repeat(needed + 1 - indent)))
            .collect();
        if let Some((first, _)) = repairs.first() {
            let message = "this line of a quoted text is not indented under its key";
            let range = self.text.len() - self.text[first.start..].trim_start().len();
            self.quirks.push(Quirk {
                range: range..self.text.ceil_char_boundary(range + 1),
                message,
                repairs,
            });
        }
    }

    fn tabbed_comments(&self) -> impl Iterator<Item = Quirk> {
        self.scalars.iter().flat_map(|scalars| {
            let in_scalar = |at: usize| {
                scalars[..scalars.partition_point(|s| s.start <= at)]
                    .last()
                    .is_some_and(|s| at < s.end)
            };
            let comments =
                lines(self.text).filter_map(|(start, _)| tabbed_comment(self.text, start));
            comments.filter(move |quirk| !in_scalar(quirk.range.end))
        })
    }
}

/// The core schema of YAML 1.2: `yes`, `on` and dates are strings.
pub(super) fn plain_kind(text: &str) -> Kind {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Kind::Null,
        "true" | "True" | "TRUE" | "false" | "False" | "FALSE" => Kind::Bool,
        _ if is_number(text) => Kind::Number,
        _ => Kind::String,
    }
}

fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let all = |digits: &str, radix| {
        !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))
    };
    unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && (text.parse::<f64>().is_ok()
            || text
                .strip_prefix("0x")
                .is_some_and(|digits| all(digits, 16))
            || text.strip_prefix("0o").is_some_and(|digits| all(digits, 8)))
}

#[cfg(test)]
mod tests {
    use serde_yaml::Value;

    use super::*;
    use crate::diagnostic::FileId;
    use crate::source::{Disk, Store, decode};
    use crate::syntax::tree::Node;

    fn agrees(node: Node, oracle: &Value) -> bool {
        let is_key = |node: Node, key: &Value| {
            key.as_str().map_or_else(
                || serde_yaml::from_str(node.key()).ok().as_ref() == Some(key),
                |key| key == node.key(),
            )
        };
        let same_count = |count| node.children().count() == count;
        match oracle {
            Value::Mapping(entries) => {
                node.is_map()
                    && same_count(entries.len())
                    && node
                        .children()
                        .zip(entries)
                        .all(|(child, (key, value))| is_key(child, key) && agrees(child, value))
            }
            Value::Sequence(items) => {
                node.is_list()
                    && same_count(items.len())
                    && node
                        .children()
                        .zip(items)
                        .all(|(child, item)| agrees(child, item))
            }
            // serde_yaml takes digits with a leading zero for a string, and YAML 1.2 for a number.
            Value::String(text) => {
                node.text() == text
                    && (node.kind() == Kind::String
                        || text.starts_with(|first: char| first.is_ascii_digit()))
            }
            Value::Number(number) => node.to_json().as_f64() == number.as_f64(),
            Value::Bool(flag) => node.as_bool() == Some(*flag),
            Value::Null => node.kind() == Kind::Null,
            Value::Tagged(tagged) => agrees(node, &tagged.value),
        }
    }

    #[test]
    fn a_block_text_of_one_no_break_space_is_not_empty() {
        assert!(crate::syntax::plain_yaml::assert_agrees_with_full_parser(
            "a: |\n  \u{a0}\n"
        ));
    }

    #[test]
    #[ignore = "needs SPECLINT_CORPUS"]
    fn the_tree_agrees_with_serde_yaml_on_published_files() {
        let folder = std::path::PathBuf::from(
            std::env::var_os("SPECLINT_CORPUS").expect("SPECLINT_CORPUS names the corpus"),
        );
        let disk = Disk::new(std::slice::from_ref(&folder));
        let (mut compared, mut read_fast) = (0, 0);
        for path in disk
            .list(&folder)
            .files
            .into_iter()
            .filter(|path| path.extension().is_some_and(|ending| ending == "yaml"))
        {
            let text = decode(disk.read(&path).unwrap()).text;
            read_fast += usize::from(crate::syntax::plain_yaml::assert_agrees_with_full_parser(
                &text,
            ));
            // Parsers disagree on whether a block text gets a line end that the file lacks.
            let text = text + "\n";
            let Ok(oracle) = serde_yaml::from_str::<Value>(&text) else {
                continue;
            };
            assert!(
                agrees(
                    parse(&text).unwrap().0.root(FileId {
                        snapshot: 0,
                        index: 0
                    }),
                    &oracle
                ),
                "{}",
                path.display()
            );
            compared += 1;
        }
        println!("{compared} files agree with serde_yaml; the fast reader took {read_fast}");
        assert!(compared > 0);
    }
}
