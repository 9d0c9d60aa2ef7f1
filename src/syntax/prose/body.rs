//! Finds where a body ends in running text, and parses it.

use std::ops::Range;

use super::message::{Body, Payload};
use super::region::{Line, Setting, skip_blank_lines};
use crate::syntax::{SyntaxError, json, xml};

pub fn is_elision(text: &str) -> bool {
    let text = text.trim();
    text.starts_with("...") || text.ends_with("...") || text.starts_with('…') || text.ends_with('…')
}

/// The body that starts on the first of `lines`.
pub(super) fn read(
    text: &str,
    lines: &[Line],
    media_type: Option<&str>,
    setting: Setting,
) -> Option<Body> {
    let first = lines.first()?;
    // `###` parts the requests of a `.http` file.
    if first.text.starts_with("###") {
        return None;
    }
    let start = first.start;
    let rest = &text[start..end_of_text(lines)?];
    let paragraph_end = end_of_text(leading(lines, |line| !line.is_empty()))?;
    let may_be_document = media_type
        .is_none_or(|name| name.contains("xml") || name.contains("json") || name.contains("form"));

    if may_be_document && is_xml_start(rest) {
        let end = match xml::tags(rest).find(|(_, depth)| *depth == 0) {
            Some((last_tag, _)) => start + last_tag.end,
            None => end_of_text(leading(lines, may_be_markup)).unwrap_or(paragraph_end),
        };
        return Some(parsed(text, start..end, "XML", |body| {
            xml::parse(body).map(Payload::Xml)
        }));
    }
    if may_be_document && is_json_start(rest) {
        let end = json_end(rest).map_or(paragraph_end, |length| start + length);
        return Some(parsed(text, start..end, "JSON", |body| {
            json::parse(body).map(Payload::Json)
        }));
    }
    if media_type == Some("application/x-www-form-urlencoded") && first.text.contains('=') {
        return Some(form(lines));
    }
    let is_body = match setting {
        // In running text only a `Content-Type` tells a body from the next paragraph.
        Setting::RunningText => media_type.is_some() && !is_heading(first.text),
        Setting::Code | Setting::JsonCode => media_type.is_some() || !is_remark(first.text),
    };
    is_body.then_some(Body {
        range: start..paragraph_end,
        payload: Payload::Opaque,
    })
}

/// The lines before the first one that does not `belong`.
fn leading<'l, 't>(lines: &'l [Line<'t>], belongs: impl Fn(&str) -> bool) -> &'l [Line<'t>] {
    &lines[..lines.iter().take_while(|line| belongs(line.text)).count()]
}

/// The end of the last line that is not blank.
fn end_of_text(lines: &[Line]) -> Option<usize> {
    let last = lines.iter().rfind(|line| !line.text.is_empty())?;
    Some(last.end())
}

fn may_be_markup(line: &str) -> bool {
    line.is_empty() || line.contains(['<', '>']) || is_elision(line)
}

/// A form goes on while an `&` joins its lines.
fn form(lines: &[Line]) -> Body {
    let joints = lines
        .windows(2)
        .take_while(|pair| pair[0].text.ends_with('&') || pair[1].text.starts_with('&'));
    Body {
        range: lines[0].start..lines[joints.count()].end(),
        payload: Payload::Form,
    }
}

fn is_remark(line: &str) -> bool {
    line.starts_with(['#', '(']) || line.starts_with("//") || is_elision(line) && line.len() < 6
}

fn is_heading(line: &str) -> bool {
    line.split(' ').next().is_some_and(is_section_number)
}

fn is_section_number(word: &str) -> bool {
    word.contains('.') && word.chars().skip(1).all(|c| c.is_ascii_digit() || c == '.')
}

/// `<json UTF-8 data>` and `<binary data>` are placeholders.
fn is_xml_start(text: &str) -> bool {
    if text.starts_with("<?xml") || text.starts_with("<!--") {
        return true;
    }
    let tag = text.split('>').next().unwrap_or("");
    let is_placeholder = tag.trim_end_matches('/').trim_end().contains(' ') && !tag.contains('=');
    if !text.starts_with('<') || is_placeholder {
        return false;
    }
    text.contains("</") || text.contains("/>") || tag.contains("xmlns")
}

/// `{see above}` and `[binary data]` are placeholders.
fn is_json_start(text: &str) -> bool {
    let inside = text.get(1..).unwrap_or("").trim_start();
    if text.starts_with('{') {
        let first_word = inside.split_whitespace().next().unwrap_or("");
        return inside.starts_with(['"', '}', '“', '\'']) || first_word.ends_with(':');
    }
    text.starts_with('[') && inside.starts_with(|c: char| "\"{[]".contains(c) || c.is_ascii_digit())
}

/// The offset after the bracket that closes the one with which `text` starts.
fn json_end(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    let mut depth = 0_usize;
    loop {
        match bytes.get(at)? {
            b'"' => at = json::string_end(bytes, at) - 1,
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => return Some(at + 1),
            b'}' | b']' => depth -= 1,
            _ => {}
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

/// Documents that no message carries: a code block of XML or JSON, or XML with a declaration or a
/// namespace.
pub(super) fn loose_bodies(text: &str, lines: &[Line], setting: Setting) -> Vec<Body> {
    if setting.is_code() {
        return Vec::from_iter(code_document(text, skip_blank_lines(lines), setting));
    }
    let is_declaration = |line: &Line| line.text.starts_with("<?xml");
    let starts_document = |line: &Line| {
        is_declaration(line) || line.text.starts_with('<') && line.text.contains(" xmlns")
    };
    let mut bodies = Vec::new();
    let mut rest = lines;
    while let Some(first) = rest.iter().position(starts_document) {
        rest = &rest[first..];
        let further = rest[1..].iter().take_while(|line| !is_declaration(line));
        let body = read(text, &rest[..1 + further.count()], None, setting);
        let end = body.as_ref().map_or(0, |body| body.range.end);
        bodies.extend(body);
        rest = &rest[rest.partition_point(|line| line.start < end).max(1)..];
    }
    bodies
}

/// A malformed block counts only where something shows that it was meant as a whole document.
fn code_document(text: &str, lines: &[Line], setting: Setting) -> Option<Body> {
    let body = read(text, lines, None, setting)?;
    let is_document = match &body.payload {
        Payload::Xml(_) | Payload::Json(_) => true,
        Payload::Malformed {
            language: "XML", ..
        } => text[body.range.clone()].contains("xmlns"),
        Payload::Malformed { .. } => setting == Setting::JsonCode,
        _ => false,
    };
    is_document.then_some(body)
}
