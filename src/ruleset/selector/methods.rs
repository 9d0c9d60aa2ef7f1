//! The methods of JavaScript's strings, arrays and regular expressions that a filter may call.

use std::ops::Range;

use super::operand::{Operand, Outcome, Thrown, UNDEFINED, allow_text, number, truth};
use crate::diagnostic::nearest;
use crate::ruleset::value::Value;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    At,
    CharAt,
    EndsWith,
    Exec,
    HasOwnProperty,
    Includes,
    IndexOf,
    Join,
    LastIndexOf,
    Match,
    Pop,
    Replace,
    ReplaceAll,
    Search,
    Slice,
    Split,
    StartsWith,
    Substr,
    Substring,
    Test,
    ToLowerCase,
    ToString,
    ToUpperCase,
    Trim,
}

const METHODS: [(&str, Method); 24] = [
    ("at", Method::At),
    ("charAt", Method::CharAt),
    ("endsWith", Method::EndsWith),
    ("exec", Method::Exec),
    ("hasOwnProperty", Method::HasOwnProperty),
    ("includes", Method::Includes),
    ("indexOf", Method::IndexOf),
    ("join", Method::Join),
    ("lastIndexOf", Method::LastIndexOf),
    ("match", Method::Match),
    ("pop", Method::Pop),
    ("replace", Method::Replace),
    ("replaceAll", Method::ReplaceAll),
    ("search", Method::Search),
    ("slice", Method::Slice),
    ("split", Method::Split),
    ("startsWith", Method::StartsWith),
    ("substr", Method::Substr),
    ("substring", Method::Substring),
    ("test", Method::Test),
    ("toLowerCase", Method::ToLowerCase),
    ("toString", Method::ToString),
    ("toUpperCase", Method::ToUpperCase),
    ("trim", Method::Trim),
];

impl Method {
    pub fn named(name: &str) -> Result<Method, String> {
        if let Some((_, method)) = METHODS.iter().find(|(known, _)| *known == name) {
            return Ok(*method);
        }
        let refusal = format!("the method `{name}` is not supported in a filter");
        Err(match nearest(name, METHODS.map(|(known, _)| known)) {
            Some(near) => format!("{refusal}; did you mean `{near}`?"),
            None => refusal,
        })
    }

    pub fn call<'a>(self, receiver: &Operand<'a>, arguments: &[Operand<'a>]) -> Outcome<'a> {
        let first = arguments.first().unwrap_or(&UNDEFINED);
        let second = arguments.get(1).unwrap_or(&UNDEFINED);
        if receiver.is_nullish() {
            return Err(Thrown::TypeError);
        }
        match (self, receiver) {
            (Method::ToString, _) => Ok(Operand::NewText(receiver.to_text().into_owned())),
            (Method::HasOwnProperty, Operand::Value(value)) => {
                Ok(truth(value.has(&first.to_text())))
            }
            (Method::Test, Operand::Regex(regex)) => Ok(truth(regex.is_match(&first.to_text())?)),
            (Method::Exec, Operand::Regex(_)) => self::matches(&first.to_text(), receiver),
            // The `@property` of a list item is a number, and Spectral lets it act as a text.
            _ if matches!(receiver.type_name(), "string" | "number") => {
                self.call_on_text(&receiver.to_text(), first, second)
            }
            _ => self.call_on_list(receiver.items().ok_or(Thrown::TypeError)?, first, second),
        }
    }

    fn call_on_text<'a>(self, text: &str, first: &Operand, second: &Operand) -> Outcome<'a> {
        let part = |range: Range<usize>| {
            Operand::NewText(text.chars().take(range.end).skip(range.start).collect())
        };
        let length = || text.chars().count();
        let found_at =
            |offset: Option<usize>| position(offset.map(|at| text[..at].chars().count()));
        Ok(match (self, first) {
            (Method::Match, _) => matches(text, first)?,
            (Method::Search, Operand::Regex(regex)) => found_at(regex.search(text)?),
            (Method::Includes, _) => truth(text.contains(&*first.to_text())),
            (Method::StartsWith, _) => truth(text.starts_with(&*first.to_text())),
            (Method::EndsWith, _) => truth(text.ends_with(&*first.to_text())),
            (Method::IndexOf, _) => found_at(text.find(&*first.to_text())),
            (Method::LastIndexOf, _) => found_at(text.rfind(&*first.to_text())),
            (Method::ToLowerCase, _) => Operand::NewText(text.to_lowercase()),
            (Method::ToUpperCase, _) => Operand::NewText(text.to_uppercase()),
            (Method::Trim, _) => Operand::NewText(text.trim().to_owned()),
            (Method::Slice, _) => part(slice(first, second, length())),
            (Method::At | Method::CharAt, _) => {
                let start = bound(first, length());
                part(start..start + 1)
            }
            (Method::Substr, _) => {
                let start = bound(first, length());
                part(start..start + slice(&UNDEFINED, second, length()).end)
            }
            (Method::Substring, _) => {
                let start = first.to_number() as usize;
                let end = if second.is_nullish() {
                    length()
                } else {
                    second.to_number() as usize
                };
                part(start.min(end)..start.max(end))
            }
            (Method::Split, _) => {
                let parts = match (first, &*first.to_text()) {
                    (Operand::Regex(regex), _) => regex.split(text)?,
                    (_, "") => text.chars().map(String::from).collect(),
                    (_, separator) => text.split(separator).map(str::to_owned).collect(),
                };
                Operand::NewList(parts.into_iter().map(Operand::NewText).collect())
            }
            (Method::Replace | Method::ReplaceAll, _) => {
                let replacement = second.to_text();
                allow_text(text.len().saturating_mul(replacement.len()))?;
                Operand::NewText(match (self, first) {
                    (_, Operand::Regex(regex)) => regex.replace(text, &replacement)?.into_owned(),
                    (Method::Replace, _) => text.replacen(&*first.to_text(), &replacement, 1),
                    _ => text.replace(&*first.to_text(), &replacement),
                })
            }
            _ => return Err(Thrown::TypeError),
        })
    }

    fn call_on_list<'a>(
        self,
        mut items: Vec<Operand<'a>>,
        first: &Operand,
        second: &Operand,
    ) -> Outcome<'a> {
        let is_sought = |item: &Operand| item.is_identical(first);
        Ok(match self {
            Method::Includes => truth(items.iter().any(is_sought)),
            Method::IndexOf => position(items.iter().position(is_sought)),
            Method::LastIndexOf => position(items.iter().rposition(is_sought)),
            Method::At => items
                .get(bound(first, items.len()))
                .cloned()
                .unwrap_or(UNDEFINED),
            Method::Pop => items.pop().unwrap_or(UNDEFINED),
            Method::Slice => {
                let part = items.get(slice(first, second, items.len()));
                Operand::NewList(part.unwrap_or_default().to_vec())
            }
            Method::Join => {
                let separator = if first.is_nullish() {
                    ",".into()
                } else {
                    first.to_text()
                };
                allow_text(items.len().saturating_mul(separator.len()))?;
                Operand::NewText(
                    Vec::from_iter(items.iter().map(Operand::to_text)).join(&separator),
                )
            }
            _ => return Err(Thrown::TypeError),
        })
    }
}

fn matches<'a>(text: &str, pattern: &Operand) -> Outcome<'a> {
    let Operand::Regex(regex) = pattern else {
        return Err(Thrown::TypeError);
    };
    if !regex.is_match(text)? {
        return Ok(Operand::Value(Value::Null));
    }
    let groups = regex.matches(text)?.into_iter();
    let groups = groups.map(|group| group.map_or(UNDEFINED, Operand::NewText));
    Ok(Operand::NewList(groups.collect()))
}

fn position<'a>(index: Option<usize>) -> Operand<'a> {
    number(index.map_or(-1.0, |index| index as f64))
}

/// An index that counts from the end if it is negative.
fn bound(index: &Operand, length: usize) -> usize {
    match index.to_number() {
        negative if negative < 0.0 => length.saturating_sub(-negative as usize),
        index => length.min(index as usize),
    }
}

fn slice(start: &Operand, end: &Operand, length: usize) -> Range<usize> {
    let end = if end.is_nullish() {
        length
    } else {
        bound(end, length)
    };
    bound(start, length)..end
}
