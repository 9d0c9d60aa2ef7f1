//! The values that a filter computes with, and JavaScript's conversions between them.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::ruleset::regex::{GaveUp, Regex};
use crate::ruleset::value::Value;

/// A filter could otherwise double a text with each call of `replace`.
const MAX_TEXT_BYTES: usize = 16 << 20;

#[derive(Clone)]
pub enum Operand<'a> {
    Value(Value<'a>),
    NewText(String),
    NewList(Vec<Operand<'a>>),
    Regex(&'a Regex),
    /// The `constructor` of a value, of which only the name can be read.
    Class(&'static str),
}

/// Why a filter has no value.
pub enum Thrown {
    /// Such as reading a member of `null`. The node does not match.
    TypeError,
    GaveUp(GaveUp),
}

impl From<GaveUp> for Thrown {
    fn from(gave_up: GaveUp) -> Self {
        Thrown::GaveUp(gave_up)
    }
}

pub type Outcome<'a> = Result<Operand<'a>, Thrown>;

pub const UNDEFINED: Operand = Operand::Value(Value::Undefined);

pub fn truth<'a>(holds: bool) -> Operand<'a> {
    Operand::Value(Value::Bool(holds))
}

pub fn number<'a>(number: f64) -> Operand<'a> {
    Operand::Value(Value::Number(number))
}

/// Fails if a text of this size should not be built.
pub fn allow_text(bytes: usize) -> Result<(), GaveUp> {
    if bytes > MAX_TEXT_BYTES {
        return Err(GaveUp("its filter builds too long a text".to_owned()));
    }
    Ok(())
}

impl<'a> Operand<'a> {
    /// The operand as a JSON value, unless it is one that no document holds.
    fn plain(&self) -> Option<Value<'_>> {
        match self {
            Operand::Value(value) => Some(*value),
            Operand::NewText(text) => Some(Value::Text(text)),
            _ => None,
        }
    }

    pub fn is_truthy(&self) -> bool {
        self.plain().is_none_or(Value::is_truthy)
    }

    pub fn is_nullish(&self) -> bool {
        matches!(self, Operand::Value(Value::Undefined | Value::Null))
    }

    pub fn as_text(&self) -> Option<&str> {
        self.plain()?.as_text()
    }

    pub fn items(&self) -> Option<Vec<Operand<'a>>> {
        match self {
            Operand::NewList(items) => Some(items.clone()),
            Operand::Value(list @ Value::List(..)) => {
                Some(list.items().map(Operand::Value).collect())
            }
            _ => None,
        }
    }

    pub fn to_text(&self) -> Cow<'_, str> {
        match self {
            Operand::Value(value) => value.to_text(),
            Operand::NewText(text) => text.into(),
            Operand::NewList(items) => Vec::from_iter(items.iter().map(Self::to_text))
                .join(",")
                .into(),
            Operand::Regex(regex) => format!("/{}/", regex.source).into(),
            Operand::Class(name) => (*name).into(),
        }
    }

    pub fn to_number(&self) -> f64 {
        match self {
            Operand::Value(Value::Number(number)) => *number,
            Operand::Value(Value::Null) => 0.0,
            Operand::Value(Value::Bool(truth)) => f64::from(u8::from(*truth)),
            _ => match self.to_text().trim() {
                "" => 0.0,
                // Rust would read `inf` and `nan` too.
                word if word.ends_with(char::is_alphabetic) => f64::NAN,
                digits => digits.parse().unwrap_or(f64::NAN),
            },
        }
    }

    /// What `typeof` gives.
    pub fn type_name(&self) -> &'static str {
        match self.plain() {
            Some(Value::Undefined) => "undefined",
            Some(Value::Bool(_)) => "boolean",
            Some(Value::Number(_)) => "number",
            Some(Value::Text(_)) => "string",
            _ => "object",
        }
    }

    fn class_name(&self) -> &'static str {
        match self.type_name() {
            "boolean" => "Boolean",
            "number" => "Number",
            "string" => "String",
            _ if matches!(self, Operand::NewList(_) | Operand::Value(Value::List(..))) => "Array",
            _ => "Object",
        }
    }

    /// Whether `+` and `<` treat the operand as text.
    pub fn is_textual(&self) -> bool {
        matches!(self.type_name(), "string" | "object") && !self.is_nullish()
    }

    /// `===`.
    pub fn is_identical(&self, other: &Operand) -> bool {
        match (self.plain(), other.plain()) {
            (Some(a), Some(b)) => a.is_identical(b),
            _ => false,
        }
    }

    /// `==`.
    pub fn is_equal(&self, other: &Operand) -> bool {
        if self.is_nullish() || other.is_nullish() {
            self.is_nullish() && other.is_nullish()
        } else if self.type_name() == other.type_name() {
            self.is_identical(other)
        } else {
            self.compare(other) == Some(Ordering::Equal)
        }
    }

    pub fn compare(&self, other: &Operand) -> Option<Ordering> {
        if self.is_textual() && other.is_textual() {
            Some(self.to_text().cmp(&other.to_text()))
        } else {
            self.to_number().partial_cmp(&other.to_number())
        }
    }

    pub fn member(&self, name: &str) -> Outcome<'a> {
        if self.is_nullish() {
            return Err(Thrown::TypeError);
        }
        if let Operand::Value(value) = self
            && let own = value.get(name)
            && own.is_defined()
        {
            return Ok(Operand::Value(own));
        }
        Ok(match (self, name) {
            (Operand::Class(class), "name") => Operand::Value(Value::Text(class)),
            (_, "constructor") => Operand::Class(self.class_name()),
            (Operand::Value(list @ Value::List(..)), "length") => number(list.count() as f64),
            (Operand::NewList(items), "length") => number(items.len() as f64),
            (Operand::NewList(items), _) => {
                let item = name.parse().ok().and_then(|index: usize| items.get(index));
                item.cloned().unwrap_or(UNDEFINED)
            }
            _ => self
                .as_text()
                .map_or(UNDEFINED, |text| member_of_text(text, name)),
        })
    }
}

fn member_of_text<'a>(text: &str, name: &str) -> Operand<'a> {
    if name == "length" {
        return number(text.encode_utf16().count() as f64);
    }
    let character = name.parse().ok().and_then(|index| text.chars().nth(index));
    character.map_or(UNDEFINED, |found| Operand::NewText(found.to_string()))
}
