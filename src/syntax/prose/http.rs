//! Finds HTTP messages in running text.
//!
//! The start lines are found first. The lines from one to the next are then read as headers and a
//! body, so an example that is cut off cannot swallow the one after it.

use std::sync::LazyLock;

use regex::Regex;

use super::body::{self, is_elision};
use super::message::{Body, Entity, Header, Message, Payload, StartLine};
use super::region::{Line, Setting, skip_blank_lines};
use crate::syntax::url::name_length;

const MAX_MULTIPART_DEPTH: usize = 8;

/// Where a message starts, by positions among the lines.
struct Opening {
    start: StartLine,
    first_line: usize,
    /// The line after the start line, which may be wrapped.
    headers: usize,
}

/// The messages in `lines`, and the bodies that stand outside any message.
pub(super) fn scan(text: &str, lines: &[Line], setting: Setting) -> (Vec<Message>, Vec<Body>) {
    let mut openings = (0..lines.len())
        .filter_map(|position| opening(lines, position, setting))
        .peekable();
    let first = openings.peek().map_or(lines.len(), |next| next.first_line);
    let mut bodies = body::loose_bodies(text, &lines[..first], setting);
    let mut messages = Vec::new();
    while let Some(opening) = openings.next() {
        let end = openings.peek().map_or(lines.len(), |next| next.first_line);
        let rest = &lines[opening.headers.min(end)..end];
        let entity = entity(text, rest, setting, 0);
        if setting == Setting::RunningText {
            let body_end = entity.body.as_ref().map_or(0, |body| body.range.end);
            let after = &rest[rest.partition_point(|line| line.start < body_end)..];
            bodies.extend(body::loose_bodies(text, after, setting));
        }
        let line = lines[opening.first_line];
        messages.push(Message {
            start: opening.start,
            start_range: line.start..line.end(),
            entity,
        });
    }
    (messages, bodies)
}

fn opening(lines: &[Line], position: usize, setting: Setting) -> Option<Opening> {
    let line = lines[position];
    let next = lines.get(position + 1).map_or("", |next| next.text);
    let (start, length) = if line.text.starts_with("HTTP/") {
        (status_line(line.text)?, 1)
    } else {
        request_line(line, next, setting)?
    };
    Some(Opening {
        start,
        first_line: position,
        headers: position + length,
    })
}

fn status_line(line: &str) -> Option<StartLine> {
    let mut words = line.strip_prefix("HTTP/")?.split_whitespace();
    let has_version = words.next()?.parse::<f32>().is_ok();
    let status = words.next()?.parse().ok()?;
    // "HTTP/1.1 404 is returned when …" is a sentence.
    let further_words = words.count();
    let is_sentence = further_words > 5 || further_words > 2 && line.ends_with(['.', ':', ',']);
    if !has_version || !(100..600).contains(&status) || is_sentence {
        return None;
    }
    Some(StartLine::Response { status })
}

/// The start line, and how many lines it takes: a long target pushes the version onto the next.
fn request_line(line: Line, next: &str, setting: Setting) -> Option<(StartLine, usize)> {
    static REQUEST: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = concat!(
            r"^(GET|PUT|POST|DELETE|PATCH|HEAD|OPTIONS)[ \t\xA0]+",
            r"((?:/|https?://|\{).*?)",
            r"([ \t\xA0]+HTTP/[0-9](?:\.[0-9])?)?$",
        );
        Regex::new(pattern).expect("a constant pattern")
    });
    // This spares most lines the pattern.
    if !line.text.starts_with(['G', 'P', 'D', 'H', 'O']) {
        return None;
    }
    let found = REQUEST.captures(line.text)?;
    let target = found.get(2)?;
    let start = StartLine::Request {
        method: found[1].to_owned(),
        target: line.start + target.start()..line.start + target.end(),
    };
    let has_version = found.get(3).is_some();
    if has_version {
        return Some((start, 1));
    }
    if next.starts_with("HTTP/") && next.len() <= "HTTP/1.1".len() {
        return Some((start, 2));
    }
    // Without a version, something else has to show that this is no sentence.
    let is_example =
        setting.is_code() || target.as_str().starts_with("http") || is_known_header(next);
    if is_example && !target.as_str().contains(' ') {
        return Some((start, 1));
    }
    None
}

fn header_name(line: &str) -> Option<&str> {
    let (name, rest) = line.split_at(name_length(line));
    let value = rest.strip_prefix(':')?;
    let is_url = value.starts_with("//");
    if name.is_empty() || value.is_empty() || is_url {
        return None;
    }
    Some(name)
}

fn is_known_header(line: &str) -> bool {
    let Some(name) = header_name(line) else {
        return false;
    };
    let name = name.to_ascii_lowercase();
    name.starts_with("content-")
        || matches!(
            name.as_str(),
            "host" | "accept" | "location" | "date" | "authorization" | "allow" | "etag"
        )
}

/// `depth` counts the multipart bodies around the entity.
fn entity(text: &str, lines: &[Line], setting: Setting, depth: usize) -> Entity {
    let mut entity = Entity::default();
    let mut rest = lines;
    while let [line, after @ ..] = rest {
        if let Some(name) = header_name(line.text) {
            let value = line.text[name.len() + 1..].trim_start();
            entity.headers.push(Header {
                name: name.to_ascii_lowercase(),
                value: value.to_owned(),
                value_range: line.end() - value.len()..line.end(),
            });
        } else if let Some(last) = entity.headers.last_mut()
            && last.value.ends_with(';')
            && is_parameter(line.text)
        {
            last.value.push_str(line.text);
        } else if depth > 0 || !is_gap_between_headers(rest) {
            break;
        }
        rest = after;
    }
    let rest = skip_blank_lines(rest);
    if depth < MAX_MULTIPART_DEPTH
        && let Some(content_type) = entity.header("content-type")
        && let Some(boundary) = content_type.parameter("boundary")
    {
        entity.body = multipart(text, rest, boundary, depth);
    }
    if entity.body.is_none() {
        entity.body = body::read(text, rest, entity.media_type().as_deref(), setting);
    }
    entity
}

fn is_parameter(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_alphabetic()) && line.contains('=')
}

/// Word processors put a blank line after every line, and editors write "..." for the headers that
/// they leave out.
fn is_gap_between_headers(lines: &[Line]) -> bool {
    let [line, next, ..] = lines else {
        return false;
    };
    (line.text.is_empty() || is_elision(line.text)) && is_known_header(next.text)
}

fn multipart(text: &str, lines: &[Line], boundary: &str, depth: usize) -> Option<Body> {
    let delimiter = format!("--{boundary}");
    let closing = format!("--{boundary}--");
    let is_delimiter = |line: &Line| line.text.starts_with(&delimiter);
    let first = lines.iter().position(is_delimiter)?;
    let last = lines
        .iter()
        .position(|line| line.text.starts_with(&closing))
        .unwrap_or(lines.len() - 1);
    let mut parts = Vec::new();
    for part in lines.get(first + 1..=last)?.split(is_delimiter) {
        if !part.is_empty() {
            parts.push(entity(text, part, Setting::RunningText, depth + 1));
        }
    }
    Some(Body {
        range: lines[first].start..lines[last].end(),
        payload: Payload::Multipart(parts),
    })
}
