//! `# speclint: allow ID -- reason`, and the same inside `<!-- -->`.

use std::ops::Range;

use crate::diagnostic::{Finding, Fix, Rule, Severity, Span};
use crate::snapshot::{File, Parsed};
use crate::source::{line_start, lines};
use crate::syntax::xml;

const MARK: &str = "speclint:";

/// One rule id of a comment.
pub(super) struct Comment {
    pub span: Span,
    id: String,
    covered: Range<usize>,
    /// The `--` before the reason, which XML does not allow in a comment.
    illegal_dashes: Option<Span>,
    pub is_used: bool,
}

pub(super) fn find(file: &File) -> Vec<Comment> {
    let (text, mut comments) = (file.text(), Vec::new());
    for at in memchr::memmem::find_iter(text.as_bytes(), MARK) {
        let (before, line) = (
            text[..at].trim_end_matches([' ', '\t']),
            lines(&text[at..]).next().map_or("", |(_, line)| line),
        );
        let is_markup = before.ends_with("<!--");
        let Some(rest) = line[MARK.len()..]
            .trim_start()
            .strip_prefix("allow ")
            .filter(|_| is_markup || before.ends_with('#'))
        else {
            continue;
        };
        let body = rest.split("-->").next().unwrap_or(rest);
        let ids = body
            .split([':', '—', '–', '('])
            .next()
            .and_then(|ids| ids.split(" -").next())
            .unwrap_or("");
        let start = at + line.len() - rest.len();
        let dashes = body
            .find(" -- ")
            .filter(|_| is_markup && matches!(file.parsed(), Parsed::Xml(_)))
            .map(|dashes| file.id.span(start + dashes + 1..start + dashes + 3));
        let covered = line_start(text, at)..covered_end(file, at + line.len());
        let mut offset = start;
        for piece in ids.split(',') {
            let id = piece.split_whitespace().next().unwrap_or("");
            let id_start = offset + piece.len() - piece.trim_start().len();
            comments.push(Comment {
                span: file.id.span(id_start..id_start + id.len()),
                id: id.to_owned(),
                covered: covered.clone(),
                illegal_dashes: dashes,
                is_used: false,
            });
            offset += piece.len() + 1;
        }
    }
    comments
}

/// The end of the next line that is no waiver. No comment fits inside a tag or a code block, so those count as one line.
fn covered_end(file: &File, line_end: usize) -> usize {
    let rest = &file.text()[line_end..];
    let is_waiver = |line: &str| {
        line.contains(MARK)
            && line.trim_start().starts_with(['#', '<'])
            && line
                .trim_start()
                .trim_start_matches(['#', '<', '!', '-', ' '])
                .starts_with(MARK)
    };
    let mut following = lines(rest).skip(1).skip_while(|(_, line)| is_waiver(line));
    let Some((start, line)) = following.next() else {
        return file.text().len();
    };
    let end = match file.parsed() {
        Parsed::Xml(_) if line.contains('<') => xml::tags(&rest[start..])
            .next()
            .filter(|(tag, _)| tag.start < line.len())
            .map(|(tag, _)| start + tag.end),
        Parsed::Prose(_) if line.trim_start().starts_with("```") => following
            .find(|(_, line)| line.trim_start().starts_with("```"))
            .map(|(end, _)| end),
        _ => None,
    };
    line_end + end.unwrap_or(0).max(start + line.len())
}

impl Comment {
    pub fn covers(&self, finding: &Finding) -> bool {
        finding.span.file == self.span.file
            && self.id == finding.rule.id()
            && (self.covered.start..=self.covered.end).contains(&(finding.span.start as usize))
    }

    pub fn findings(&self, has_run: impl Fn(Rule) -> bool) -> Vec<Finding> {
        let unused = match Rule::from_id(&self.id) {
            Err(message) => Some(message),
            Ok(rule) => (!self.is_used && has_run(rule))
                .then(|| format!("this waiver of `{}` matches nothing", self.id)),
        };
        let illegal = self.illegal_dashes.map(|dashes| {
            let finding = Finding::new(
                Rule::Syntax,
                dashes,
                &self.id,
                "XML does not allow `--` inside a comment, so other tools will refuse this file",
            );
            finding
                .help("write a single `-` before the reason")
                .fix(Fix::safe(dashes, "-"))
                .at_most(Severity::Warning)
        });
        unused
            .map(|message| Finding::new(Rule::UnusedWaiver, self.span, &self.id, message))
            .into_iter()
            .chain(illegal)
            .collect()
    }
}
