//! HTTP messages and bodies, as examples show them.

use std::ops::Range;

use crate::syntax::tree::Tree;
use crate::syntax::{SyntaxError, xml};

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
        let value = &self.header("content-type")?.value;
        Some(value.split(';').next()?.trim().to_lowercase())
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
