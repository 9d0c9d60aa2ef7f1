//! Go to definition, find references and hover. All three are answered from the list of what a
//! file mentions, which each language makes in its own way.

mod json;
mod xml;

use serde_json::{Value, json};

use super::client::Client;
use crate::diagnostic::Span;
use crate::model::Model;
use crate::report::{markdown_text, plain};
use crate::snapshot::{File, Parsed};
use crate::source::{line_start, lines};

/// How much of a definition a hover shows.
const HOVER_LINES: usize = 20;

/// A name or reference, and the definition that it stands for.
struct Mention<'a> {
    span: Span,
    target: Target<'a>,
}

#[derive(Clone, Copy)]
struct Target<'a> {
    name: Span,
    whole: Span,
    description: &'a str,
}

pub(super) struct Cursor<'c, 'a> {
    pub client: &'c Client,
    pub model: &'c Model<'a>,
    pub file: &'a File,
    pub offset: usize,
}

impl<'a> Cursor<'_, 'a> {
    pub fn definition(&self) -> Option<Value> {
        Some(self.location(self.mention()?.target.name))
    }

    /// Of what the cursor mentions, or of the definition whose name it is on.
    pub fn references(&self, includes_declaration: bool) -> Option<Value> {
        let mentioned = self.mention().map(|mention| mention.target.name);
        let is_meant = |name: Span| mentioned.map_or(self.is_on(name), |meant| meant == name);
        let mut spans = Vec::new();
        for file in &self.model.snapshot.files {
            for mention in mentions(self.model, file) {
                if is_meant(mention.target.name) {
                    spans.push(mention.span);
                    if includes_declaration {
                        spans.push(mention.target.name);
                    }
                }
            }
        }
        spans.sort();
        spans.dedup();
        Some(spans.into_iter().map(|span| self.location(span)).collect())
    }

    pub fn hover(&self) -> Option<Value> {
        let Mention { span, target } = self.mention()?;
        let file = self.model.snapshot.file(target.whole.file);
        let source = first_lines(file.text(), target.whole);
        let words = Vec::from_iter(target.description.split_whitespace()).join(" ");

        let (kind, parts) = if self.client.shows_markdown {
            let is_xml = matches!(file.parsed(), Parsed::Xml(_));
            let code = markdown_text::code_block(&source, if is_xml { "xml" } else { "yaml" }, "");
            ("markdown", [markdown_text::text(&words), code])
        } else {
            let code = Vec::from_iter(source.iter().map(|line| plain(line))).join("\n");
            ("plaintext", [plain(&words), code])
        };
        Some(json!({
            "contents": {"kind": kind, "value": parts.join("\n\n").trim_start()},
            "range": self.client.unit.range(&self.file.content, span.range()),
        }))
    }

    fn mention(&self) -> Option<Mention<'a>> {
        let mut all = mentions(self.model, self.file).into_iter();
        all.find(|mention| self.is_on(mention.span))
    }

    fn is_on(&self, span: Span) -> bool {
        span.file == self.file.id
            && (span.start as usize..=span.end as usize).contains(&self.offset)
    }

    fn location(&self, span: Span) -> Value {
        let file = self.model.snapshot.file(span.file);
        self.client
            .location(&file.path, &file.content, span.range())
    }
}

fn mentions<'a>(model: &Model<'a>, file: &'a File) -> Vec<Mention<'a>> {
    match file.parsed() {
        Parsed::Tree { tree, .. } => json::mentions(&model.openapi, tree, file.id),
        Parsed::Xml(_) => xml::mentions(model, file),
        _ => Vec::new(),
    }
}

/// The start of a definition, moved to the left margin.
fn first_lines(text: &str, whole: Span) -> Vec<String> {
    let range = whole.range();
    let indent = range.start - line_start(text, range.start);
    let mut shown = Vec::new();
    for (_, line) in lines(text[range].trim_end()) {
        if shown.len() == HOVER_LINES {
            shown.push("…".to_owned());
            break;
        }
        let blanks = line.len() - line.trim_start_matches([' ', '\t']).len();
        shown.push(line[blanks.min(indent)..].to_owned());
    }
    shown
}
