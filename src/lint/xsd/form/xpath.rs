//! The small part of XPath that selectors and fields may use (Part 1, 3.11.6).
//!
//! A path may start with `.//`, and then goes down by steps: `.//order/line | item`. The last step
//! of a field may be an attribute.

use crate::diagnostic::abbreviate;
use crate::lint::xsd::breach::{Breach, Checked};
use crate::model::xsd::{Place, builtin};
use crate::validate::simple;

/// An XML name without a colon.
pub fn is_plain_name(text: &str) -> bool {
    if text.is_ascii() {
        let is_name_byte = |byte: u8| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte);
        return text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && text.bytes().all(is_name_byte);
    }
    builtin::get("NCName").is_some_and(|name| simple::check(&name, text).is_valid())
}

pub fn check<'a>(place: Place<'a>, xpath: &str) -> Checked<'a> {
    let is_field = place.element.name == "field";
    for path in xpath.split('|') {
        let mut steps = without_descent(path.trim()).split('/').peekable();
        while let Some(step) = steps.next() {
            let may_be_attribute = is_field && steps.peek().is_none();
            check_step(place, xpath, step.trim(), may_be_attribute)?;
        }
    }
    Ok(())
}

/// Drops a leading `.//`.
fn without_descent(path: &str) -> &str {
    let after_dot = path.strip_prefix('.').unwrap_or("");
    after_dot.trim_start().strip_prefix("//").unwrap_or(path)
}

fn after_axis<'s>(step: &'s str, axis: &str) -> Option<&'s str> {
    step.strip_prefix(axis)?.trim_start().strip_prefix("::")
}

fn check_step<'a>(
    place: Place<'a>,
    xpath: &str,
    step: &str,
    may_be_attribute: bool,
) -> Checked<'a> {
    if step == "." {
        return Ok(());
    }
    let attribute = step.strip_prefix('@').or(after_axis(step, "attribute"));
    let name = match attribute {
        Some(name) if may_be_attribute => name.trim_start(),
        _ => after_axis(step, "child").unwrap_or(step).trim_start(),
    };
    let (prefix, local) = match name.split_once(':') {
        Some((prefix, local)) => (Some(prefix), local),
        None => (None, name),
    };
    let shown = abbreviate(xpath, 60);
    let breach = if !prefix.is_none_or(is_plain_name) || local != "*" && !is_plain_name(local) {
        let tag = &place.element.name;
        let help = if tag == "field" {
            "write names of children with `/` between them; the last may be an `@attribute`"
        } else {
            "write names of children with `/` between them, perhaps after `.//`"
        };
        Breach::new(
            place,
            format!("`{shown}` is not a path for a `{tag}`"),
            help,
        )
    } else if place.element.resolve(name).is_none() {
        let message = format!("the prefix of `{name}` in `{shown}` is not declared");
        Breach::new(place, message, "declare it with an `xmlns:` attribute")
    } else {
        return Ok(());
    };
    breach.at_attribute("xpath").fail()
}
