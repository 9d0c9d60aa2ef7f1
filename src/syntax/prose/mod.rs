//! Examples found in Markdown, `.http` files and text saved from a word processor.

mod body;
mod http;
mod message;
mod region;

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

pub use body::is_elision;
pub use message::{Body, Entity, Message, Payload, StartLine};
pub use region::{Region, Setting};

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
            if message.status().is_none() {
                exchanges.push((Some(message), Vec::new()));
                continue;
            }
            // A request may show a failure beside its one success. A further success belongs to
            // an unseen request.
            match exchanges.last_mut() {
                Some((_, answers))
                    if !message.is_success() || !answers.iter().any(|it| it.is_success()) =>
                {
                    answers.push(message)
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

pub fn parse(text: &str, is_markdown: bool) -> Prose {
    let regions = if is_markdown {
        region::of_markdown(text)
    } else {
        vec![Region::running_text(0..text.len())]
    };
    parse_regions(text, regions)
}

/// For a text whose code blocks are known already.
pub fn parse_regions(text: &str, regions: Vec<Region>) -> Prose {
    let mut prose = Prose {
        templates: templates(text),
        ..Prose::default()
    };
    for region in regions {
        let (messages, bodies) = http::scan(text, &region.lines(text), region.setting);
        prose.messages.extend(messages);
        prose.bodies.extend(bodies);
    }
    prose
}

/// `http://{path of the parent}` describes a URL in words, and is none.
fn starts_phrase(url: &str, after: &str) -> bool {
    if url.rfind('{') <= url.rfind('}') {
        return false;
    }
    let rest = after.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == ' ');
    let words = &after[..after.len() - rest.len()];
    rest.starts_with('}') && words.split_whitespace().count() > 1
}

fn templates(text: &str) -> Vec<Range<usize>> {
    static TEMPLATE: LazyLock<Regex> = LazyLock::new(|| {
        let start =
            r"(?:(?:https?:)?//(?:\{|<[a-zA-Z]+Root>|[a-zA-Z]+Root\})|\{(?:server|api)Root\}/)";
        Regex::new(&format!(r#"{start}(?:<[a-zA-Z]+>|[!#-&(-;=?-_a-{{}}~])*"#))
            .expect("a constant pattern")
    });
    let mut ranges = Vec::new();
    for found in TEMPLATE.find_iter(text) {
        let url = found.as_str();
        // `{{host}}` is how `.http` clients spell their own variables.
        if url.contains("//{{") && !url.contains("Root}") {
            continue;
        }
        if starts_phrase(url, &text[found.end()..]) {
            continue;
        }
        let without_punctuation = url.trim_end_matches(['.', ',', ')', ';', '*']);
        ranges.push(found.start()..found.start() + without_punctuation.len());
    }
    ranges
}
