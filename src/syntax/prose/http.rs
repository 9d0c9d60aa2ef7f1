//! HTTP messages in running text.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::body::{self, Body, Payload};
use super::{Prose, Region};
use crate::source::lines;

const MAX_MULTIPART_DEPTH: usize = 8;

pub struct Message {
    pub start: StartLine,
    pub start_range: Range<usize>,
    pub entity: Entity,
}

pub enum StartLine {
    Request {
        method: String,
        target: Range<usize>,
    },
    Response {
        status: u16,
    },
}

/// Headers and a body: a message, or a part of a multipart one.
#[derive(Default)]
pub struct Entity {
    pub headers: Vec<Header>,
    pub body: Option<Body>,
}

pub struct Header {
    /// In lower case.
    pub name: String,
    pub value: String,
    pub value_range: Range<usize>,
}

impl Message {
    pub fn status(&self) -> Option<u16> {
        match self.start {
            StartLine::Response { status } => Some(status),
            StartLine::Request { .. } => None,
        }
    }

    pub fn is_success(&self) -> bool {
        matches!(self.status(), Some(200..=299 | 303))
    }
}

impl Entity {
    pub fn header(&self, name: &str) -> Option<&Header> {
        self.headers.iter().find(|header| header.name == name)
    }

    /// Without parameters, in lower case.
    pub fn media_type(&self) -> Option<String> {
        self.header("content-type").map(|header| {
            header
                .value
                .split(';')
                .next()
                .unwrap_or("")
                .trim()
                .to_lowercase()
        })
    }

    pub fn parts(&self) -> &[Entity] {
        match &self.body {
            Some(Body {
                payload: Payload::Multipart(parts),
                ..
            }) => parts,
            _ => &[],
        }
    }

    pub fn with_parts(&self) -> Vec<&Entity> {
        std::iter::once(self)
            .chain(self.parts().iter().flat_map(Entity::with_parts))
            .collect()
    }
}

impl Header {
    /// Word turns the quotes around a parameter into curly ones.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        let mut pairs = self
            .value
            .split(';')
            .filter_map(|pair| pair.split_once('='));
        let (_, value) = pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
        Some(value.trim().trim_matches(['"', '\'', '“', '”']))
    }
}

/// A line without the space around it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub start: usize,
    pub text: &'a str,
}

impl Line<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }
}

pub(super) fn scan(text: &str, region: &Region, prose: &mut Prose) {
    let trim = |(offset, line): (usize, &str)| {
        let start = region.range.start + offset + line.len() - line.trim_start().len();
        Line {
            start,
            text: &text[start..start + line.trim().len()],
        }
    };
    let lines: Vec<Line> = lines(&text[region.range.clone()]).map(trim).collect();
    // Every start line begins a new example, so a cut-off one cannot swallow the next.
    let starts: Vec<(usize, (StartLine, usize))> = (0..lines.len())
        .filter_map(|at| Some((at, start_line(&lines[at..], region.is_code)?)))
        .collect();
    let ends: Vec<usize> = starts
        .iter()
        .map(|(at, _)| *at)
        .chain([lines.len()])
        .collect();
    prose
        .bodies
        .extend(body::loose_bodies(text, &lines[..ends[0]], region));
    for ((at, (start, length)), &end) in starts.into_iter().zip(&ends[1..]) {
        let rest = &lines[(at + length).min(end)..end];
        let entity = entity(text, rest, region.is_code, 0);
        let after = entity.body.as_ref().map_or(0, |body| body.range.end);
        if !region.is_code {
            prose.bodies.extend(body::loose_bodies(
                text,
                &rest[rest.partition_point(|line| line.start < after)..],
                region,
            ));
        }
        prose.messages.push(Message {
            start,
            start_range: lines[at].start..lines[at].end(),
            entity,
        });
    }
}

/// The start line, and how many lines it takes: a long target pushes the version onto the next.
fn start_line(lines: &[Line], is_code: bool) -> Option<(StartLine, usize)> {
    static REQUEST: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"^(GET|PUT|POST|DELETE|PATCH|HEAD|OPTIONS)[ \t\xA0]+((?:/|https?://|\{).*?)([ \t\xA0]+HTTP/[0-9](?:\.[0-9])?)?$";
        Regex::new(pattern).expect("a constant pattern")
    });
    let line = lines[0];
    if let Some(rest) = line.text.strip_prefix("HTTP/") {
        let mut words = rest.split_whitespace();
        words
            .next()
            .filter(|version| version.parse::<f32>().is_ok())?;
        let status = words
            .next()?
            .parse()
            .ok()
            .filter(|status| (100..600).contains(status))?;
        // "HTTP/1.1 404 is returned when …" is a sentence.
        let is_sentence = words.clone().count() > 5
            || words.clone().count() > 2 && line.text.ends_with(['.', ':', ',']);
        return (!is_sentence).then_some((StartLine::Response { status }, 1));
    }
    let found = line
        .text
        .starts_with(['G', 'P', 'D', 'H', 'O'])
        .then(|| REQUEST.captures(line.text))??;
    let target = found.get(2)?;
    let next = lines.get(1).map_or("", |next| next.text);
    let is_wrapped =
        found.get(3).is_none() && next.starts_with("HTTP/") && next.len() <= "HTTP/1.1".len();
    let is_bare = !target.as_str().contains(' ')
        && (is_code
            || target.as_str().starts_with("http")
            || header_name(next).is_some_and(is_known_header));
    let start = StartLine::Request {
        method: found[1].to_owned(),
        target: line.start + target.start()..line.start + target.end(),
    };
    (found.get(3).is_some() || is_wrapped || is_bare)
        .then_some((start, 1 + usize::from(is_wrapped)))
}

fn header_name(line: &str) -> Option<&str> {
    let name = &line[..line
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte))
        .count()];
    let value = line[name.len()..].strip_prefix(':')?;
    (!name.is_empty() && !value.is_empty() && !value.starts_with("//")).then_some(name)
}

fn is_known_header(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.starts_with("content-")
        || [
            "host",
            "accept",
            "location",
            "date",
            "authorization",
            "allow",
            "etag",
        ]
        .contains(&&*name)
}

fn entity(text: &str, lines: &[Line], is_code: bool, depth: usize) -> Entity {
    let mut entity = Entity::default();
    let mut rest = lines;
    while let [line, after @ ..] = rest {
        if let Some(name) = header_name(line.text) {
            let value = line.text[name.len() + 1..].trim_start();
            let value_range = line.end() - value.len()..line.end();
            entity.headers.push(Header {
                name: name.to_ascii_lowercase(),
                value: value.to_owned(),
                value_range,
            });
        } else if let Some(folded) = entity
            .headers
            .last_mut()
            .filter(|last| last.value.ends_with(';') && is_parameter(line.text))
        {
            folded.value.push_str(line.text);
        } else if !(depth == 0 && is_gap_between_headers(rest)) {
            break;
        }
        rest = after;
    }
    let rest = &rest[rest.iter().take_while(|line| line.text.is_empty()).count()..];
    let boundary = entity
        .header("content-type")
        .and_then(|header| header.parameter("boundary"));
    let parts = boundary
        .filter(|_| depth < MAX_MULTIPART_DEPTH)
        .and_then(|boundary| multipart(text, rest, boundary, depth));
    entity.body = parts.or_else(|| body::read(text, rest, entity.media_type().as_deref(), is_code));
    entity
}

fn is_parameter(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_alphabetic()) && line.contains('=')
}

/// Word processors put a blank line after every line, and editors write "..." for the headers they leave out.
fn is_gap_between_headers(lines: &[Line]) -> bool {
    let is_filler = |line: &Line| line.text.is_empty() || body::is_elision(line.text);
    is_filler(&lines[0])
        && lines
            .get(1)
            .and_then(|next| header_name(next.text))
            .is_some_and(is_known_header)
}

fn multipart(text: &str, lines: &[Line], boundary: &str, depth: usize) -> Option<Body> {
    let suffix = |line: &Line| {
        line.text
            .strip_prefix("--")?
            .strip_prefix(boundary)
            .map(|rest| rest.starts_with("--"))
    };
    let first = lines.iter().position(|line| suffix(line).is_some())?;
    let last = lines
        .iter()
        .position(|line| suffix(line) == Some(true))
        .unwrap_or(lines.len() - 1);
    let parts = lines
        .get(first + 1..=last)?
        .split(|line| suffix(line).is_some())
        .filter(|part| !part.is_empty());
    let parts = parts
        .map(|part| entity(text, part, false, depth + 1))
        .collect();
    Some(Body {
        range: lines[first].start..lines[last].end(),
        payload: Payload::Multipart(parts),
    })
}
