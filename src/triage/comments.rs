//! `# speclint: allow ID -- reason`, and the same inside `<!-- -->`.

use std::ops::RangeInclusive;

use crate::diagnostic::{Finding, Fix, Registry, Rule, Severity, Span};
use crate::snapshot::{File, Parsed};
use crate::source::{line_start, lines};
use crate::syntax::xml;

const MARK: &str = "speclint:";

/// One rule id of a comment.
pub(super) struct Comment {
    pub span: Span,
    pub id: String,
    /// It waives the findings that start at these offsets.
    covered: RangeInclusive<usize>,
    /// The `--` before the reason, which XML does not allow in a comment.
    illegal_dashes: Option<Span>,
    pub is_used: bool,
}

pub(super) fn find(file: &File, registry: &Registry) -> Vec<Comment> {
    let marks = memchr::memmem::find_iter(file.text().as_bytes(), MARK);
    marks
        .flat_map(|mark| read_comment(file, mark, registry))
        .collect()
}

/// The rule ids after the [`MARK`] at this offset, if it starts a waiver.
fn read_comment(file: &File, mark: usize, registry: &Registry) -> Vec<Comment> {
    let text = file.text();
    let opening = text[..mark].trim_end_matches([' ', '\t']);
    let is_markup = opening.ends_with("<!--");
    if !is_markup && !opening.ends_with('#') {
        return Vec::new();
    }
    let line = lines(&text[mark..]).next().map_or("", |(_, line)| line);
    let Some(rest) = line[MARK.len()..].trim_start().strip_prefix("allow ") else {
        return Vec::new();
    };
    let line_end = mark + line.len();
    let body_start = line_end - rest.len();
    let body = before(rest, "-->");

    let mut illegal_dashes = None;
    if is_markup
        && matches!(file.parsed(), Parsed::Xml(_))
        && let Some(space) = body.find(" -- ")
    {
        let start = body_start + space + 1;
        illegal_dashes = Some(file.id.span(start..start + 2));
    }
    let covered = line_start(text, mark)..=covered_end(file, line_end);

    let ids = before_reason(body, registry);
    let mut comments = Vec::new();
    let mut offset = body_start;
    for piece in ids.split(',') {
        let id = piece.split_whitespace().next().unwrap_or("");
        let id_start = offset + piece.len() - piece.trim_start().len();
        comments.push(Comment {
            span: file.id.span(id_start..id_start + id.len()),
            id: id.to_owned(),
            covered: covered.clone(),
            illegal_dashes,
            is_used: false,
        });
        offset += piece.len() + 1;
    }
    comments
}

/// A colon starts the reason too, unless it is inside a rule id such as `owasp:api1:2023-…`.
fn before_reason<'t>(body: &'t str, registry: &Registry) -> &'t str {
    let ids = before(body.split(['—', '–', '(']).next().unwrap_or(""), " -");
    let mut offset = 0;
    for word in ids.split([' ', ',']) {
        let id = word.trim_end_matches(':');
        let is_known = id.contains(':') && registry.all().iter().any(|rule| rule.id == id);
        let skipped = if is_known { id.len() } else { 0 };
        if let Some(colon) = word[skipped..].find(':') {
            return &ids[..offset + skipped + colon];
        }
        offset += word.len() + 1;
    }
    ids
}

fn before<'t>(text: &'t str, end: &str) -> &'t str {
    text.split_once(end).map_or(text, |(start, _)| start)
}

fn is_waiver_line(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(['#', '<'])
        && line
            .trim_start_matches(['#', '<', '!', '-', ' '])
            .starts_with(MARK)
}

/// The end of the next line that is no waiver. No comment fits inside a tag or a code block, so
/// those count as one line.
fn covered_end(file: &File, line_end: usize) -> usize {
    let rest = &file.text()[line_end..];
    let mut following = lines(rest)
        .skip(1)
        .skip_while(|(_, line)| is_waiver_line(line));
    let Some((start, line)) = following.next() else {
        return file.text().len();
    };
    let is_fence = |line: &str| line.trim_start().starts_with("```");

    let mut end = start + line.len();
    match file.parsed() {
        Parsed::Xml(_) if line.contains('<') => {
            if let Some((tag, _)) = xml::tags(&rest[start..]).next()
                && tag.start < line.len()
            {
                end = end.max(start + tag.end);
            }
        }
        Parsed::Prose(_) if is_fence(line) => {
            if let Some((closing_fence, _)) = following.find(|(_, line)| is_fence(line)) {
                end = closing_fence;
            }
        }
        _ => {}
    }
    line_end + end
}

impl Comment {
    pub fn covers(&self, rule_id: &str, span: Span) -> bool {
        span.file == self.span.file
            && self.id == rule_id
            && self.covered.contains(&(span.start as usize))
    }

    /// The comment is honoured all the same.
    pub fn malformed_xml(&self) -> Option<Finding> {
        let dashes = self.illegal_dashes?;
        let message =
            "XML does not allow `--` inside a comment, so other tools will refuse this file";
        let finding = Finding::new(Rule::Syntax, dashes, &self.id, message)
            .help("write a single `-` before the reason")
            .fix(Fix::safe(dashes, "-"))
            .at_most(Severity::Warning);
        Some(finding)
    }
}
