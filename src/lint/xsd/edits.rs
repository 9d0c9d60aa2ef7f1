//! Small edits to a schema that follow its own layout.

use crate::diagnostic::{Fix, Span};
use crate::lint::Context;
use crate::model::xsd::Place;
use crate::source::{line_ending, line_start};
use crate::syntax::xml::Element;

/// Written `<name/>`.
fn is_empty_tag(element: &Element) -> bool {
    element.start_tag == element.range
}

/// `<xsd:schema`, without the attributes.
pub(super) fn name_span(context: &Context, place: Place) -> Span {
    let length = context
        .text(place.span())
        .find(|c: char| c.is_whitespace() || c == '>' || c == '/')
        .unwrap_or(0);
    Span {
        end: place.span().start + length as u32,
        ..place.span()
    }
}

/// The element must have an attribute already, or be written `<name/>` or `<name>`.
pub(super) fn set_attribute(place: Place, name: &str, value: &str) -> Fix {
    let element = place.element;
    if let Some(existing) = element.attribute(name) {
        return Fix::safe(place.file.span(existing.value_range.clone()), value);
    }
    let at = match element.attributes.last() {
        Some(last) => last.range.end,
        None if is_empty_tag(element) => element.start_tag.end - "/>".len(),
        None => element.start_tag.end - ">".len(),
    };
    Fix::safe(place.file.span(at..at), format!(" {name}=\"{value}\""))
}

/// Adds `<prefix:markup/>` after the last child that is not an assertion.
pub(super) fn append_child(context: &Context, parent: Place, markup: &str) -> Fix {
    let text = context.file_of(parent.span()).text();
    let element = parent.element;
    let opening = context.text(name_span(context, parent));
    let tag_name = opening.trim_start_matches('<');
    let prefix = tag_name.strip_suffix(element.name.as_str()).unwrap_or("");
    let child = format!("<{prefix}{markup}/>");
    if is_empty_tag(element) {
        let end = element.range.end;
        let closing = parent.file.span(end - "/>".len()..end);
        return Fix::safe(closing, format!(">{child}</{tag_name}>"));
    }
    let last = element.children.iter().rfind(|last| last.name != "assert");
    let neighbour = last.map_or(&element.start_tag, |last| &last.range);
    let mut at = neighbour.end;
    let indentation = &text[line_start(text, neighbour.start)..neighbour.start];
    if !indentation.trim().is_empty() {
        return Fix::safe(parent.file.span(at..at), child);
    }
    // A comment at the end of the line stays with the child that it explains.
    let rest_of_line = text[at..].split(['\r', '\n']).next().unwrap_or("");
    if is_blank_or_comment(rest_of_line.trim()) {
        at += rest_of_line.len();
    }
    let line = format!("{}{indentation}{child}", line_ending(text));
    Fix::safe(parent.file.span(at..at), line)
}

fn is_blank_or_comment(text: &str) -> bool {
    text.is_empty() || text.starts_with("<!--") && text.ends_with("-->") && !text.contains("</")
}
