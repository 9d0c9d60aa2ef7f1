//! Small edits to a schema that follow its own layout.

use crate::diagnostic::{Fix, Span};
use crate::lint::Context;
use crate::model::xsd::Place;
use crate::source::{line_ending, line_start};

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
    let tag_end = element.start_tag.end
        - if element.start_tag == element.range {
            2
        } else {
            1
        };
    let at = element
        .attributes
        .last()
        .map_or(tag_end, |last| last.range.end);
    Fix::safe(place.file.span(at..at), format!(" {name}=\"{value}\""))
}

/// Adds `<prefix:markup/>` after the last child that is not an assertion.
pub(super) fn append_child(context: &Context, parent: Place, markup: &str) -> Fix {
    let (text, element) = (context.file_of(parent.span()).text(), parent.element);
    let tag_name = context
        .text(name_span(context, parent))
        .trim_start_matches('<');
    let child = format!(
        "<{}{markup}/>",
        tag_name.strip_suffix(element.name.as_str()).unwrap_or("")
    );
    if element.start_tag == element.range {
        return Fix::safe(
            parent.file.span(element.range.end - 2..element.range.end),
            format!(">{child}</{tag_name}>"),
        );
    }
    let last = element
        .children
        .iter()
        .rfind(|child| child.name != "assert");
    let (neighbour, mut at) = last.map_or((element.range.start, element.start_tag.end), |last| {
        (last.range.start, last.range.end)
    });
    let indentation = &text[line_start(text, neighbour)..neighbour];
    if !indentation.trim().is_empty() {
        return Fix::safe(parent.file.span(at..at), child);
    }
    // A comment at the end of the line stays with the child that it explains.
    let rest = text[at..].split(['\r', '\n']).next().unwrap_or("");
    if rest.trim().is_empty()
        || rest.trim().starts_with("<!--") && rest.trim().ends_with("-->") && !rest.contains("</")
    {
        at += rest.len();
    }
    Fix::safe(
        parent.file.span(at..at),
        format!("{}{indentation}{child}", line_ending(text)),
    )
}
