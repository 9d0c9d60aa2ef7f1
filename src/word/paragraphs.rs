//! Reads the body of a document into paragraphs, keeping what was inserted and what was deleted.

use std::ops::Range;

use super::error::{DocumentError, MAX_LINES};
use super::markup::{self, Tag, Token};
use super::styles::{Look, Styles, is_monospaced};

/// What tracked changes say about a piece of text or the end of a paragraph.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Revision {
    #[default]
    Kept,
    Inserted,
    Deleted,
    /// Inserted by one author and deleted by the next, so it is in neither text.
    Withdrawn,
}

impl Revision {
    fn and(self, other: Revision) -> Revision {
        match (self, other) {
            (Revision::Kept, only) | (only, Revision::Kept) => only,
            _ if self == other => self,
            _ => Revision::Withdrawn,
        }
    }

    pub fn is_in_old(self) -> bool {
        matches!(self, Revision::Kept | Revision::Deleted)
    }

    pub fn is_in_new(self) -> bool {
        matches!(self, Revision::Kept | Revision::Inserted)
    }
}

pub(super) struct Piece {
    /// A line break is `\n`.
    pub text: String,
    pub revision: Revision,
    /// The bytes of the child of the paragraph that holds it: a run, or something around runs.
    pub xml: Range<usize>,
}

#[derive(Default)]
pub(super) struct Paragraph {
    pub pieces: Vec<Piece>,
    /// Where the mark that ends it is absent, the paragraph runs on into the next.
    pub mark: Revision,
    pub look: Look,
    pub is_list_item: bool,
    /// The number of the table cell or text box that holds it; 0 in the body.
    pub cell: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Element {
    Paragraph,
    ParagraphProperties,
    /// Of the mark that ends a paragraph.
    MarkProperties,
    /// Of a table row or cell.
    TableProperties,
    Run,
    RunProperties,
    Text,
    /// Nothing inside it counts.
    Ignored,
    #[default]
    Other,
}

/// An element that is open, with what it hands down to its children.
#[derive(Clone, Copy, Default)]
struct Frame {
    element: Element,
    revision: Revision,
    cell: usize,
    /// An index, since a text box puts paragraphs inside a paragraph.
    paragraph: Option<usize>,
    start: usize,
    is_monospaced: bool,
}

/// The fonts that the visible text of a paragraph has.
#[derive(Clone, Copy, PartialEq)]
enum Fonts {
    NoneYet,
    AllMonospaced,
    Other,
}

struct Reader<'s> {
    styles: &'s Styles,
    open: Vec<Frame>,
    paragraphs: Vec<Paragraph>,
    fonts: Vec<Fonts>,
    cells: usize,
    lines: usize,
}

/// Every paragraph in the order of the file, those in tables and text boxes included.
pub(super) fn read(xml: &str, styles: &Styles) -> Result<Vec<Paragraph>, DocumentError> {
    let mut reader = Reader {
        styles,
        open: Vec::new(),
        paragraphs: Vec::new(),
        fonts: Vec::new(),
        cells: 0,
        lines: 0,
    };
    markup::walk(xml, |token, bytes| {
        match token {
            Token::Open(tag) if reader.open.is_empty() && tag.name != "document" => {
                return Err(DocumentError::OtherFormat);
            }
            Token::Open(tag) => reader.open(&tag, bytes.start),
            Token::Close => reader.close(bytes),
            // Word shows a line end inside `w:t` as a space.
            Token::Text(text) if reader.top().element == Element::Text => {
                reader.add_text(&text.replace(['\r', '\n'], " "));
            }
            Token::Text(_) => {}
        }
        if reader.lines > MAX_LINES {
            return Err(DocumentError::TooManyLines);
        }
        Ok(())
    })?;
    Ok(reader.paragraphs)
}

impl Reader<'_> {
    fn top(&self) -> Frame {
        self.open.last().copied().unwrap_or_default()
    }

    fn open(&mut self, tag: &Tag, start: usize) {
        let parent = self.top();
        let mut frame = Frame {
            element: Element::Other,
            start,
            ..parent
        };
        match (parent.element, tag.name) {
            (Element::Ignored, _) => frame.element = Element::Ignored,
            // The properties before a tracked change of format.
            (_, "pPrChange" | "rPrChange" | "trPrChange" | "tcPrChange") => {
                frame.element = Element::Ignored;
            }
            // A second copy of a text box, for older readers.
            (_, name) if name.ends_with(":Fallback") => frame.element = Element::Ignored,
            (_, "p") => self.begin_paragraph(&mut frame),
            (_, "tc" | "txbxContent") => {
                self.cells += 1;
                frame.cell = self.cells;
            }
            (_, "r") => frame.element = Element::Run,
            (_, "trPr" | "tcPr") => frame.element = Element::TableProperties,
            (Element::Paragraph, "pPr") => frame.element = Element::ParagraphProperties,
            (Element::ParagraphProperties, "rPr") => frame.element = Element::MarkProperties,
            (Element::ParagraphProperties, "pStyle") => {
                let look = self.styles.look(&tag.value());
                self.edit_paragraph(|paragraph| paragraph.look = look);
            }
            (_, "numId") => self.edit_paragraph(|it| it.is_list_item = tag.value() != "0"),
            (Element::Run, "rPr") => frame.element = Element::RunProperties,
            (Element::Run, "t" | "delText") => frame.element = Element::Text,
            (Element::Run, _) => self.add_character(tag),
            (Element::RunProperties, _) => self.read_font(tag),
            (_, "ins" | "moveTo" | "cellIns") => self.track(&mut frame, Revision::Inserted),
            (_, "del" | "moveFrom" | "cellDel") => self.track(&mut frame, Revision::Deleted),
            _ => {}
        }
        self.open.push(frame);
    }

    fn begin_paragraph(&mut self, frame: &mut Frame) {
        frame.element = Element::Paragraph;
        frame.paragraph = Some(self.paragraphs.len());
        self.paragraphs.push(Paragraph {
            mark: frame.revision,
            cell: frame.cell,
            ..Paragraph::default()
        });
        self.fonts.push(Fonts::NoneYet);
        self.lines += 1;
    }

    fn edit_paragraph(&mut self, edit: impl FnOnce(&mut Paragraph)) {
        if let Some(index) = self.top().paragraph {
            edit(&mut self.paragraphs[index]);
        }
    }

    /// The element whose properties are open.
    fn owner(&mut self) -> Option<&mut Frame> {
        self.open.iter_mut().nth_back(1)
    }

    fn track(&mut self, frame: &mut Frame, revision: Revision) {
        match self.top().element {
            Element::MarkProperties => self.edit_paragraph(|it| it.mark = it.mark.and(revision)),
            Element::TableProperties => {
                if let Some(row) = self.owner() {
                    row.revision = row.revision.and(revision);
                }
            }
            _ => frame.revision = frame.revision.and(revision),
        }
    }

    fn read_font(&mut self, tag: &Tag) {
        let is_code = match tag.name {
            "rStyle" => self.styles.look(&tag.value()) == Look::Code,
            "rFonts" => tag.attribute("ascii").is_some_and(|it| is_monospaced(&it)),
            _ => false,
        };
        if let Some(run) = self.owner() {
            run.is_monospaced |= is_code;
        }
    }

    /// The characters that a run holds as elements. Page breaks and field codes are no text.
    fn add_character(&mut self, tag: &Tag) {
        let character = match tag.name {
            "tab" => '\t',
            "cr" => '\n',
            "br" if tag.attribute("type").is_none_or(|it| it == "textWrapping") => '\n',
            "noBreakHyphen" => '\u{2011}',
            "softHyphen" => '\u{ad}',
            "sym" => char::REPLACEMENT_CHARACTER,
            _ => return,
        };
        self.lines += usize::from(character == '\n');
        self.add_text(character.encode_utf8(&mut [0; 4]));
    }

    fn add_text(&mut self, text: &str) {
        let frame = self.top();
        let Some(index) = frame.paragraph else { return };
        if !text.trim().is_empty() {
            self.fonts[index] = match self.fonts[index] {
                Fonts::NoneYet | Fonts::AllMonospaced if frame.is_monospaced => {
                    Fonts::AllMonospaced
                }
                _ => Fonts::Other,
            };
        }
        let pieces = &mut self.paragraphs[index].pieces;
        match pieces.last_mut() {
            Some(last) if last.xml.is_empty() && last.revision == frame.revision => {
                last.text.push_str(text);
            }
            // Its bytes are known once the child of the paragraph is closed.
            _ => pieces.push(Piece {
                text: text.to_owned(),
                revision: frame.revision,
                xml: 0..0,
            }),
        }
    }

    fn close(&mut self, end_tag: Range<usize>) {
        let Some(closed) = self.open.pop() else {
            return;
        };
        let Some(index) = closed.paragraph else {
            return;
        };
        let parent = self.top().element;
        let paragraph = &mut self.paragraphs[index];
        if closed.element == Element::Paragraph {
            if paragraph.look == Look::Plain && self.fonts[index] == Fonts::AllMonospaced {
                paragraph.look = Look::Code;
            }
        } else if parent == Element::Paragraph {
            let pieces = paragraph.pieces.iter_mut().rev();
            for piece in pieces.take_while(|piece| piece.xml.is_empty()) {
                piece.xml = closed.start..end_tag.end;
            }
        }
    }
}
