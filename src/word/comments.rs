//! Writes comments into a copy of a document.
//!
//! The XML is not parsed and written again: marks are put between the runs of a line, and the
//! comments after those that are there. Every other byte of every part stays.

use std::ops::Range;

use quick_xml::escape::escape;

use super::archive::{self, Archive};
use super::document;
use super::error::DocumentError;
use super::markup::{self, Token};
use super::paragraphs::Paragraph;

const WORD: &str = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/package/2006/relationships";
const COMMENTS_RELATIONSHIP: &str =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships/comments";
const COMMENTS_TYPE: &str =
    "application/vnd.openxmlformats-officedocument.wordprocessingml.comments+xml";
const CONTENT_TYPES: &str = "[Content_Types].xml";

pub struct Comment {
    /// Both are counted from one.
    pub paragraph: usize,
    pub column: usize,
    /// A paragraph for each line.
    pub text: String,
}

/// The root element of a part.
struct Root {
    /// As in `w:`.
    prefix: String,
    name: String,
    namespace: String,
    /// Empty for `<root/>`.
    end_tag: Range<usize>,
    /// The highest `id` of a comment or of a comment's mark.
    highest_id: Option<u32>,
}

pub fn annotate(original: &[u8], comments: &[Comment]) -> Result<Vec<u8>, DocumentError> {
    let mut archive = Archive::open(original)?;
    if comments.is_empty() {
        return Ok(original.to_vec());
    }
    let (paragraphs, body_name, body) = document::read_body(&mut archive)?;
    let body_root = Root::of(&body)?;
    let mut parts = Vec::new();

    let name = match archive.related(&body_name, "comments")? {
        Some(name) => name,
        None => {
            parts.push(with_relationship(&mut archive, &body_name)?);
            archive::part_name(&body_name, "comments.xml")
        }
    };
    parts.extend(with_content_type(&mut archive, &name)?);
    let existing = archive.text_of(&name)?.unwrap_or_else(|| {
        let namespace = escape(&body_root.namespace);
        format!(r#"<?xml version="1.0" encoding="UTF-8"?><w:comments xmlns:w="{namespace}"/>"#)
    });
    let root = Root::of(&existing)?;
    let highest_id = root.highest_id.max(body_root.highest_id);
    let first_id = highest_id.map_or(0, |highest| u64::from(highest) + 1);

    let mut marks = Vec::new();
    let mut added = String::new();
    for (id, comment) in (first_id..).zip(comments) {
        marks.extend(marks_for(comment, id, &paragraphs, &body_root));
        added += &comment_xml(comment, id, &root);
    }
    parts.push((name, root.with_children(&existing, &added)));
    parts.push((body_name, with_insertions(&body, marks)));
    archive.copy_with(&parts)
}

impl Root {
    fn of(xml: &str) -> Result<Root, DocumentError> {
        let mut root = Root {
            prefix: String::new(),
            name: String::new(),
            namespace: String::new(),
            end_tag: 0..0,
            highest_id: None,
        };
        markup::walk(xml, |token, bytes| {
            match token {
                Token::Open(tag) if root.name.is_empty() => {
                    root.prefix = tag.prefix().to_owned();
                    root.name = tag.name.to_owned();
                    let declared = tag.attribute(root.prefix.trim_end_matches(':'));
                    root.namespace = declared.unwrap_or_else(|| WORD.to_owned());
                }
                Token::Open(tag) if tag.name.starts_with("comment") => {
                    let id = tag.attribute("id").and_then(|id| id.parse().ok());
                    root.highest_id = root.highest_id.max(id);
                }
                Token::Close => root.end_tag = bytes,
                _ => {}
            }
            Ok(())
        })?;
        Ok(root)
    }

    fn with_children(&self, xml: &str, children: &str) -> String {
        let (before, after) = xml.split_at(self.end_tag.start);
        match before.strip_suffix("/>") {
            Some(open) if self.end_tag.is_empty() => {
                format!("{open}>{children}</{}{}>{after}", self.prefix, self.name)
            }
            _ => format!("{before}{children}{after}"),
        }
    }

    /// What is written here has the prefix `w`, which a part may not have declared.
    fn declaration(&self) -> String {
        if self.prefix == "w:" {
            return String::new();
        }
        format!(r#" xmlns:w="{}""#, escape(&self.namespace))
    }
}

fn with_relationship(archive: &mut Archive, body: &str) -> Result<(String, String), DocumentError> {
    let name = archive::relationships_of(body);
    let xml = archive.text_of(&name)?;
    let xml = xml.unwrap_or_else(|| format!(r#"<Relationships xmlns="{RELATIONSHIPS}"/>"#));
    let root = Root::of(&xml)?;
    let link = format!(
        r#"<{}Relationship Id="speclint" Type="{COMMENTS_RELATIONSHIP}" Target="comments.xml"/>"#,
        root.prefix
    );
    Ok((name, root.with_children(&xml, &link)))
}

/// `None` if the comments have their type already.
fn with_content_type(
    archive: &mut Archive,
    comments: &str,
) -> Result<Option<(String, String)>, DocumentError> {
    let xml = archive.text_of(CONTENT_TYPES)?;
    let xml = xml.ok_or_else(|| DocumentError::damaged("it has no list of its parts"))?;
    if xml.contains(COMMENTS_TYPE) {
        return Ok(None);
    }
    let root = Root::of(&xml)?;
    let entry = format!(
        r#"<{}Override PartName="/{}" ContentType="{COMMENTS_TYPE}"/>"#,
        root.prefix,
        escape(comments)
    );
    let xml = root.with_children(&xml, &entry);
    Ok(Some((CONTENT_TYPES.to_owned(), xml)))
}

fn comment_xml(comment: &Comment, id: u64, root: &Root) -> String {
    let declaration = root.declaration();
    let mut xml =
        format!(r#"<w:comment{declaration} w:id="{id}" w:author="speclint" w:initials="SL">"#);
    for line in comment.text.lines() {
        // XML has no way to write these.
        let is_unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        let text = escape(line.replace(is_unwritable, " "));
        xml += &format!(r#"<w:p><w:r><w:t xml:space="preserve">{text}</w:t></w:r></w:p>"#);
    }
    xml + "</w:comment>"
}

/// The XML to put into the body, each piece with its offset.
fn marks_for(
    comment: &Comment,
    id: u64,
    paragraphs: &[Paragraph],
    root: &Root,
) -> Vec<(usize, String)> {
    // A paragraph without text has nothing to mark, so the next one with text stands in.
    let (before, after) = paragraphs.split_at((comment.paragraph - 1).min(paragraphs.len()));
    let mut nearest_first = after.iter().chain(before.iter().rev());
    let Some(line) = nearest_first.find_map(|it| runs_of_line(it, comment.column)) else {
        return Vec::new();
    };
    let declaration = root.declaration();
    let start = format!(r#"<w:commentRangeStart{declaration} w:id="{id}"/>"#);
    let end = format!(r#"<w:commentRangeEnd{declaration} w:id="{id}"/>"#);
    let reference = format!(r#"<w:r{declaration}><w:commentReference w:id="{id}"/></w:r>"#);
    vec![(line.start, start), (line.end, end + &reference)]
}

/// The bytes of the runs that hold the line at this column. A paragraph may have many lines.
fn runs_of_line(paragraph: &Paragraph, column: usize) -> Option<Range<usize>> {
    let mut line: Option<Range<usize>> = None;
    let mut passed = 0;
    for piece in &paragraph.pieces {
        for character in piece.text.chars() {
            passed += 1;
            if character != '\n' {
                line.get_or_insert(piece.xml.clone()).end = piece.xml.end;
            } else if passed >= column && line.is_some() {
                return line;
            } else {
                line = None;
            }
        }
    }
    line
}

fn with_insertions(xml: &str, mut insertions: Vec<(usize, String)>) -> String {
    insertions.sort_by_key(|(offset, _)| *offset);
    let mut result = String::with_capacity(xml.len());
    let mut done = 0;
    for (offset, text) in &insertions {
        result.extend([&xml[done..*offset], text]);
        done = *offset;
    }
    result + &xml[done..]
}
