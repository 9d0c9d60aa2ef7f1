//! The rules that hold for an example in any language: on its values, and on its encoding.

use std::ops::Range;

use super::hosts;
use crate::diagnostic::{Finding, Rule, Span};
use crate::lint::{Context, Located, urls};
use crate::snapshot::File;
use crate::syntax::tree::Node;

/// What stands under these names looks like a URL, but is the name of something.
const NAMES_OF_IDENTIFIERS: [&str; 6] = [
    "$ref",
    "$schema",
    "$id",
    "namespace",
    "schemaLocation",
    "externalDocs",
];

/// One value of an example, with the name that it stands under.
pub(super) fn check_value(context: &mut Context, name: &str, value: Located) {
    if NAMES_OF_IDENTIFIERS.contains(&name) || name.contains("xmlns") {
        return;
    }
    hosts::check(context, name, value);
    let url = value.text.trim();
    let is_url = (url.starts_with("http://") || url.starts_with("https://"))
        && !url.contains(char::is_whitespace);
    // A link to a real site is not a URL of the API.
    if is_url && !hosts::has_real_host(context, url) {
        urls::check_example(context, Located { text: url, ..value });
    }
}

/// The strings of a JSON or YAML value whose offsets count from `shift`.
pub(super) fn check_strings(context: &mut Context, value: Node, name: &str, shift: u32) {
    for node in value.descendants() {
        let Some(text) = node.as_str() else {
            continue;
        };
        // An item of a list stands under the name of the list.
        let inside_value = node.ancestors().take_while(|outer| *outer != value);
        let key = inside_value.map(Node::key).find(|key| !key.is_empty());
        let mut span = node.span();
        span.start += shift;
        span.end += shift;
        check_value(context, key.unwrap_or(name), Located { text, span });
    }
}

/// `around` is a place that holds the name of the charset.
pub(super) fn check_charset(context: &mut Context, charset: &str, around: Span) {
    if charset.replace('-', "").eq_ignore_ascii_case("utf8") {
        return;
    }
    let span = context.file_of(around).find(around, charset);
    let message = format!("this example is declared as `{charset}`, not UTF-8");
    context.report(Finding::new(Rule::ExampleCharset, span, charset, message));
}

/// The place of a range in an example that begins at `shift` in its file.
pub(super) fn shifted_span(file: &File, shift: usize, range: Range<usize>) -> Span {
    let start = file.text().floor_char_boundary(shift + range.start);
    let end = file.text().ceil_char_boundary(shift + range.end);
    file.id.span(start..end)
}
