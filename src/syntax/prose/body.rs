//! Finds where a body ends in running text, and parses it.

use std::ops::Range;

use super::Region;
use super::http::{Entity, Line};
use crate::syntax::tree::Tree;
use crate::syntax::{SyntaxError, json, xml};

/// Offsets inside the payload count from the start of `range`.
pub struct Body {
    pub range: Range<usize>,
    pub payload: Payload,
}

pub enum Payload {
    Xml(xml::Element),
    Json(Tree),
    Malformed {
        language: &'static str,
        error: SyntaxError,
    },
    Form,
    Multipart(Vec<Entity>),
    /// Any other media type, a placeholder, or XML or JSON that "..." cuts short.
    Opaque,
}

pub fn is_elision(text: &str) -> bool {
    let text = text.trim();
    text.starts_with("...") || text.ends_with("...") || text.starts_with('…') || text.ends_with('…')
}

/// The body that starts on the first of `lines`.
pub(super) fn read(
    text: &str,
    lines: &[Line],
    media_type: Option<&str>,
    is_code: bool,
) -> Option<Body> {
    let first = lines.first().filter(|line| !line.text.starts_with("###"))?;
    let (start, limit) = (
        first.start,
        lines.iter().rfind(|line| !line.text.is_empty())?.end(),
    );
    let paragraph = start
        ..lines
            .iter()
            .take_while(|line| !line.text.is_empty())
            .last()?
            .end();
    let may_be = |language: &str| {
        media_type.is_none_or(|name| {
            name.contains("xml") || name.contains("json") || name.contains(language)
        })
    };
    let rest = &text[start..limit];
    if is_xml_start(rest) && may_be("form") {
        let end = xml::tags(rest)
            .find(|(_, depth)| *depth == 0)
            .map(|(tag, _)| start + tag.end);
        let last_tag = || {
            lines.iter().take_while(|line| {
                line.text.is_empty() || line.text.contains(['<', '>']) || is_elision(line.text)
            })
        };
        let end = end.or_else(|| {
            last_tag()
                .filter(|line| !line.text.is_empty())
                .last()
                .map(|line| line.end())
        });
        let range = start..end.unwrap_or(paragraph.end);
        Some(parsed(text, range, "XML", |body| {
            xml::parse(body).map(Payload::Xml)
        }))
    } else if is_json_start(rest) && may_be("form") {
        let range = start..json_end(rest).map_or(paragraph.end, |end| start + end);
        Some(parsed(text, range, "JSON", |body| {
            json::parse(body).map(Payload::Json)
        }))
    } else if media_type == Some("application/x-www-form-urlencoded") && first.text.contains('=') {
        let continued = lines
            .windows(2)
            .take_while(|pair| pair[0].text.ends_with('&') || pair[1].text.starts_with('&'));
        Some(Body {
            range: start..lines[continued.count()].end(),
            payload: Payload::Form,
        })
    } else {
        // In running text only a `Content-Type` tells a body from the next paragraph.
        let is_remark = first.text.starts_with(['#', '('])
            || first.text.starts_with("//")
            || is_elision(first.text) && first.text.len() < 6;
        let is_heading = !is_code && first.text.split(' ').next().is_some_and(is_section_number);
        (!is_heading && (media_type.is_some() || is_code && !is_remark)).then_some(Body {
            range: paragraph,
            payload: Payload::Opaque,
        })
    }
}

fn is_section_number(word: &str) -> bool {
    word.contains('.') && word.chars().skip(1).all(|c| c.is_ascii_digit() || c == '.')
}

/// `<json UTF-8 data>` and `<binary data>` are placeholders.
fn is_xml_start(text: &str) -> bool {
    let tag = text.split('>').next().unwrap_or("");
    let is_placeholder = tag.trim_end_matches('/').trim_end().contains(' ') && !tag.contains('=');
    let is_closed = || text.contains("</") || text.contains("/>") || tag.contains("xmlns");
    text.starts_with("<?xml")
        || text.starts_with("<!--")
        || text.starts_with('<') && !is_placeholder && is_closed()
}

/// `{see above}` and `[binary data]` are placeholders.
fn is_json_start(text: &str) -> bool {
    let next = text.get(1..).unwrap_or("").trim_start();
    let has_key = || {
        next.split_whitespace()
            .next()
            .is_some_and(|word| word.ends_with(':'))
    };
    text.starts_with('{') && (next.starts_with(['"', '}', '“', '\'']) || has_key())
        || text.starts_with('[')
            && next.starts_with(|c: char| "\"{[]".contains(c) || c.is_ascii_digit())
}

fn json_end(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        at += text
            .as_bytes()
            .get(at..)?
            .iter()
            .position(|byte| b"{}[]\"".contains(byte))?;
        match text.as_bytes()[at] {
            b'"' => at = json::string_end(text.as_bytes(), at) - 1,
            b'{' | b'[' => depth += 1,
            _ if depth == 1 => return Some(at + 1),
            _ => depth -= 1,
        }
        at += 1;
    }
}

fn parsed(
    text: &str,
    range: Range<usize>,
    language: &'static str,
    parse: impl Fn(&str) -> Result<Payload, SyntaxError>,
) -> Body {
    // Word indents with no-break spaces. Two plain ones keep every offset.
    let body = text[range.clone()].replace('\u{a0}', "  ");
    let payload = parse(&body).unwrap_or_else(|error| {
        let is_sketch = body.contains("...") || body.contains('…') || body.contains("{{");
        if is_sketch {
            Payload::Opaque
        } else {
            Payload::Malformed { language, error }
        }
    });
    Body { range, payload }
}

/// Documents that no message carries: a code block of XML or JSON, or XML with a declaration or a namespace.
pub(super) fn loose_bodies(text: &str, lines: &[Line], region: &Region) -> Vec<Body> {
    let mut rest = &lines[lines.iter().take_while(|line| line.text.is_empty()).count()..];
    if region.is_code {
        let is_document = |body: &Body| match &body.payload {
            Payload::Xml(_) | Payload::Json(_) => true,
            Payload::Malformed {
                language: "XML", ..
            } => text[body.range.clone()].contains("xmlns"),
            Payload::Malformed { .. } => region.is_json,
            _ => false,
        };
        return read(text, rest, None, true)
            .filter(is_document)
            .into_iter()
            .collect();
    }
    let mut bodies = Vec::new();
    let starts_document = |line: &Line| {
        line.text.starts_with("<?xml") || line.text.starts_with('<') && line.text.contains(" xmlns")
    };
    while let Some(at) = rest.iter().position(starts_document) {
        let next = rest[at + 1..]
            .iter()
            .position(|line| line.text.starts_with("<?xml"))
            .map_or(rest.len(), |n| at + 1 + n);
        let body = read(text, &rest[at..next], None, false);
        let end = body.as_ref().map_or(0, |body| body.range.end);
        bodies.extend(body);
        rest = &rest[rest.partition_point(|line| line.start < end).max(at + 1)..];
    }
    bodies
}
