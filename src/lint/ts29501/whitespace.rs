//! Tabs, no-break spaces and spaces at the end of a line (5.3.2).
//!
//! They come in from Word. The fix is offered only in comments and in text for people: elsewhere
//! the character may be part of a name or a value on the wire.

use std::ops::Range;

use super::finding::Convention;
use crate::diagnostic::{Fix, Rule, abbreviate};
use crate::lint::Context;
use crate::source::{line_start, lines};
use crate::syntax::tree::Node;

const NO_BREAK_SPACE: Convention = Convention::new(Rule::ThreeGppWhitespace, "5.3.2", "U+00A0");
const TAB: Convention = Convention::new(Rule::ThreeGppWhitespace, "5.3.2", "tab");
const TRAILING: Convention = Convention::new(Rule::ThreeGppStrict, "5.3.2", "trailing");

pub fn check(context: &mut Context) {
    let text = context.file.text();
    let mut scalars = None;
    // In UTF-8 a no-break space is C2 A0, and most files hold no other C2 than that of `©`.
    let mut end_of_run = 0;
    for start in memchr::memchr2_iter(b'\t', 0xC2, text.as_bytes()) {
        let (character, convention, problem) = match text[start..].chars().next() {
            _ if start < end_of_run => continue,
            Some('\t') => ('\t', TAB, "this is a tab"),
            Some('\u{a0}') => ('\u{a0}', NO_BREAK_SPACE, "this is a no-break space, U+00A0"),
            _ => continue,
        };
        end_of_run = text.len() - text[start..].trim_start_matches(character).len();
        let run = start..end_of_run;
        let scalars = scalars.get_or_insert_with(|| Scalars::of(context));
        let spaces = " ".repeat(text[run.clone()].chars().count());
        let replacement = scalars.may_become_space(text, &run).then_some(&*spaces);
        report(
            context,
            convention,
            run,
            problem,
            "write a plain space",
            replacement,
        );
    }
    if context.wants(Rule::ThreeGppStrict) {
        check_line_ends(context);
    }
}

fn check_line_ends(context: &mut Context) {
    let text = context.file.text();
    let mut scalars = None;
    for (start, line) in lines(text).filter(|(_, line)| line.ends_with(' ')) {
        let kept = line.trim_end_matches(' ');
        let spaces = start + kept.len()..start + line.len();
        let scalars = scalars.get_or_insert_with(|| Scalars::of(context));
        let around = scalars.around(spaces.start);
        let is_prose = around.is_some_and(is_for_people);
        // Clause 5.3.19 asks for two spaces where a description is to break its line.
        if is_prose && spaces.len() >= 2 && !kept.is_empty() {
            continue;
        }
        let replacement = (around.is_none() || is_prose).then_some("");
        let problem = "this line ends in a space";
        report(context, TRAILING, spaces, problem, "remove it", replacement);
    }
}

fn report(
    context: &mut Context,
    convention: Convention,
    range: Range<usize>,
    problem: &str,
    help: &str,
    replacement: Option<&str>,
) {
    let file = context.file;
    let lines = file.content.lines();
    let line = lines.line_range(file.text(), lines.line_of(range.start));
    let subject = abbreviate(file.text()[line].trim(), 80);
    let span = file.id.span(range);
    let fix = replacement.map(|text| Fix::safe(span, text));
    let finding = convention.broken(&subject, span, problem).help(help);
    convention.report_for_file(context, finding.fix(fix));
}

fn is_for_people(scalar: Node) -> bool {
    matches!(scalar.key(), "description" | "summary")
        && !scalar
            .ancestors()
            .any(|outer| matches!(outer.key(), "default" | "enum" | "const"))
}

/// The places of a file's keys and scalar values, in order. A key has no node.
struct Scalars<'a>(Vec<(Range<usize>, Option<Node<'a>>)>);

impl<'a> Scalars<'a> {
    fn of(context: &Context<'_, 'a>) -> Self {
        let root = context.model.openapi.root(context.file.id);
        let mut places = Vec::new();
        for node in root.into_iter().flat_map(Node::descendants) {
            if !node.key().is_empty() {
                places.push((node.name_span().range(), None));
            }
            if !node.is_map() && !node.is_list() {
                places.push((node.span().range(), Some(node)));
            }
        }
        places.sort_by_key(|(range, _)| range.start);
        Scalars(places)
    }

    fn place_around(&self, at: usize) -> Option<&(Range<usize>, Option<Node<'a>>)> {
        let started = self.0.partition_point(|(range, _)| range.start <= at);
        self.0[..started].last().filter(|(range, _)| at < range.end)
    }

    fn around(&self, at: usize) -> Option<Node<'a>> {
        self.place_around(at)?.1
    }

    /// Whether spaces in place of `run` would leave the structure and all values as they are.
    fn may_become_space(&self, text: &str, run: &Range<usize>) -> bool {
        let Some((place, value)) = self.place_around(run.start) else {
            return true;
        };
        let before = &text[place.start..run.start];
        // The first line of a block sets its indentation.
        let header = before.split('\n').next().unwrap_or("");
        let body = if header.starts_with(['|', '>']) {
            &before[header.len()..]
        } else {
            before
        };
        let starts_line = text[line_start(text, run.start)..run.start]
            .trim()
            .is_empty();
        let indents_block = starts_line && body.trim().is_empty();
        // `: ` and ` #` mean something in plain text.
        let makes_syntax = before.ends_with(':') || text[run.end..].starts_with('#');
        value.is_some_and(is_for_people) && !indents_block && !makes_syntax
    }
}
