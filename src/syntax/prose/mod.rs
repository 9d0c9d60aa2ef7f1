//! Examples found in Markdown, `.http` files and text saved from a word processor.

mod body;
mod http;

use std::ops::Range;
use std::sync::LazyLock;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};
use regex::Regex;

pub use body::{Body, Payload, is_elision};
pub use http::{Entity, Message, StartLine};

#[derive(Default)]
pub struct Prose {
    pub messages: Vec<Message>,
    /// XML and JSON that stands outside any message.
    pub bodies: Vec<Body>,
    /// Resource URLs with variables, such as `//{serverRoot}/shop/{apiVersion}`.
    pub templates: Vec<Range<usize>>,
}

impl Prose {
    /// Each response with the request that it answers, and each request that has none.
    pub fn exchanges(&self) -> Vec<(Option<&Message>, Vec<&Message>)> {
        let mut exchanges: Vec<(Option<&Message>, Vec<&Message>)> = Vec::new();
        for message in &self.messages {
            match exchanges.last_mut() {
                _ if message.status().is_none() => exchanges.push((Some(message), Vec::new())),
                // A request may show a failure beside its one success. A further success belongs to an unseen request.
                Some((_, answers))
                    if !(message.is_success()
                        && answers.iter().any(|answer| answer.is_success())) =>
                {
                    answers.push(message);
                }
                _ => exchanges.push((None, vec![message])),
            }
        }
        exchanges
    }

    /// Every body, inside messages and their parts or not.
    pub fn all_bodies(&self) -> Vec<&Body> {
        let entities = self
            .messages
            .iter()
            .flat_map(|message| message.entity.with_parts());
        entities
            .filter_map(|entity| entity.body.as_ref())
            .chain(&self.bodies)
            .collect()
    }
}

/// A stretch of the file that no example crosses.
struct Region {
    range: Range<usize>,
    /// A code block holds only the example, so the example runs to its end.
    is_code: bool,
    is_json: bool,
}

pub fn parse(text: &str, is_markdown: bool) -> Prose {
    let mut prose = Prose {
        templates: templates(text),
        ..Prose::default()
    };
    let whole = || {
        vec![Region {
            range: 0..text.len(),
            is_code: false,
            is_json: false,
        }]
    };
    for region in if is_markdown {
        markdown_regions(text)
    } else {
        whole()
    } {
        http::scan(text, &region, &mut prose);
    }
    prose
}

fn markdown_regions(text: &str) -> Vec<Region> {
    let mut regions = Vec::new();
    let mut done = 0;
    let mut block: Option<(Option<Range<usize>>, String)> = None;
    // The Markdown parser does not end a code line at a lone CR.
    let with_line_feeds = text.replace("\r\n", " \n").replace('\r', "\n");
    for (event, range) in Parser::new(&with_line_feeds).into_offset_iter() {
        match (event, &mut block) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                regions.push(Region {
                    range: done..range.start.max(done),
                    is_code: false,
                    is_json: false,
                });
                block = Some((
                    None,
                    info.split_whitespace().next().unwrap_or("").to_lowercase(),
                ));
            }
            (Event::Text(_), Some((content, _))) => {
                *content = Some(content.as_ref().map_or(range.start, |c| c.start)..range.end)
            }
            (Event::End(TagEnd::CodeBlock), Some((content, language))) => {
                let is_json = language == "json";
                regions.extend(content.take().map(|range| Region {
                    range,
                    is_code: true,
                    is_json,
                }));
                (done, block) = (range.end, None);
            }
            _ => {}
        }
    }
    regions.push(Region {
        range: done..text.len(),
        is_code: false,
        is_json: false,
    });
    regions
}

fn templates(text: &str) -> Vec<Range<usize>> {
    static TEMPLATE: LazyLock<Regex> = LazyLock::new(|| {
        let start =
            r"(?:(?:https?:)?//(?:\{|<[a-zA-Z]+Root>|[a-zA-Z]+Root\})|\{(?:server|api)Root\}/)";
        Regex::new(&format!(r#"{start}(?:<[a-zA-Z]+>|[!#-&(-;=?-_a-{{}}~])*"#))
            .expect("a constant pattern")
    });
    let trimmed = |found: regex::Match| {
        found.start()
            ..found.start()
                + found
                    .as_str()
                    .trim_end_matches(['.', ',', ')', ';', '*'])
                    .len()
    };
    // `{{host}}` is how `.http` clients spell their own variables.
    let is_client_variable = |url: &str| url.contains("//{{") && !url.contains("Root}");
    TEMPLATE
        .find_iter(text)
        .filter(|found| !is_client_variable(found.as_str()))
        .map(trimmed)
        .collect()
}
