//! How a `$ref` is written (5.3.6, 5.3.9).

use super::finding::Convention;
use crate::diagnostic::{Fix, Rule, abbreviate, list};
use crate::json_schema::keywords::is_annotation;
use crate::lint::Context;
use crate::model::openapi::Visit;
use crate::source::line_start;
use crate::syntax::tree::Node;

const BARE_FILE_NAME: Convention = Convention::new(Rule::ThreeGppDocument, "5.3.6", "reference");
const STANDS_ALONE: Convention = Convention::new(Rule::RefSiblings, "5.3.9", "annotation");

pub fn check(context: &mut Context, node: Node, visit: &Visit) {
    let Some(reference) = node.reference() else {
        return;
    };
    // The `#` follows the file's name, and comes before any slash unless there is a folder.
    let text = reference.text();
    if let Some(at) = memchr::memchr2(b'#', b'/', text.as_bytes())
        && text.as_bytes()[at] == b'/'
    {
        report_folder(context, node, reference);
    }
    if !visit.has_fields && node.subtree().len() > 2 {
        check_annotations(context, node);
    }
}

fn report_folder(context: &mut Context, node: Node, reference: Node) {
    let location = reference.text().split('#').next().unwrap_or("");
    let name = location.rsplit('/').next().unwrap_or("");
    let problem = format!("`{}` is more than a file name", abbreviate(location, 100));
    let mut finding = BARE_FILE_NAME
        .broken_at(context, node, reference.entry_span(), &problem)
        .help(format!(
            "write `{name}`, and keep that file in the same folder"
        ));
    if location.strip_prefix("./") == Some(name) {
        let exact = context.file.find_exactly(reference.span(), location);
        finding.fix = exact.map(|span| Fix::safe(span, name));
    }
    context.report_habit(finding, location);
}

/// Keys that constrain are reported in every profile. Here, those that only describe count too.
fn check_annotations(context: &mut Context, node: Node) {
    let siblings = node.children().filter(|field| field.key() != "$ref");
    let Some(first) = siblings.clone().next() else {
        return;
    };
    if !siblings.clone().all(|field| is_annotation(field.key())) {
        return;
    }
    let keys = list(siblings.clone().map(Node::key));
    let problem = format!("`$ref` must stand alone, but has {keys} beside it");
    let finding = STANDS_ALONE
        .broken_at(context, node, first.name_span(), &problem)
        .help("turn it into a comment, with `#` before it")
        .fix(comment_out(context, node, siblings));
    context.report(finding);
}

/// `None` unless each field is a scalar with its lines to itself.
fn comment_out<'a>(
    context: &Context,
    mapping: Node,
    fields: impl Iterator<Item = Node<'a>>,
) -> Option<Fix> {
    let text = context.file.text();
    if context.text(mapping.span()).starts_with('{') {
        return None;
    }
    let mut fix = Fix {
        edits: Vec::new(),
        changes_wire: false,
    };
    for field in fields {
        let entry = field.entry_span().range();
        let first_line = line_start(text, entry.start);
        let indentation = &text[first_line..entry.start];
        let holds_value = entry.end >= field.span().end as usize;
        let has_anchor =
            text[entry.start..field.span().start.max(entry.start as u32) as usize].contains('&');
        if field.children().next().is_some()
            || !indentation.trim().is_empty()
            || !holds_value
            || has_anchor
        {
            return None;
        }
        let mut at = first_line;
        for line in text[first_line..entry.end].split_inclusive('\n') {
            if !line.trim().is_empty() {
                let margin = line.len() - line.trim_start_matches(' ').len();
                let start = at + margin.min(indentation.len());
                fix = fix.and(context.file.id.span(start..start), "# ");
            }
            at += line.len();
        }
    }
    Some(fix)
}
