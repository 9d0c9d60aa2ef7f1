//! A node as JavaScript sees it, since selectors and functions are defined in those terms.

use std::borrow::Cow;
use std::fmt;

use super::documents::View;
use crate::diagnostic::abbreviate;
use crate::syntax::tree::{Kind, Node};

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    Text(&'a str),
    List(Node<'a>, View<'a>),
    Map(Node<'a>, View<'a>),
}

/// One step of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key<'a> {
    Name(&'a str),
    Index(usize),
}

impl<'a> Key<'a> {
    pub fn value(self) -> Value<'a> {
        match self {
            Key::Name(name) => Value::Text(name),
            Key::Index(index) => Value::Number(index as f64),
        }
    }
}

impl fmt::Display for Key<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Key::Name(name) => name.fmt(formatter),
            Key::Index(index) => index.fmt(formatter),
        }
    }
}

/// The keys of a JSON pointer that is written as the fragment of a URI.
pub fn pointer_keys(fragment: &str) -> Option<Vec<String>> {
    let pointer = percent_encoding::percent_decode_str(fragment).decode_utf8_lossy();
    if pointer.is_empty() {
        return Some(Vec::new());
    }
    let keys = pointer.strip_prefix('/')?.split('/');
    Some(
        keys.map(|key| key.replace("~1", "/").replace("~0", "~"))
            .collect(),
    )
}

/// The children of a node as they are written, each with its key or position.
pub fn keyed_children(node: Node<'_>) -> impl Iterator<Item = (Key<'_>, Node<'_>)> {
    let is_list = node.is_list();
    node.children().enumerate().map(move |(index, child)| {
        if is_list {
            (Key::Index(index), child)
        } else {
            (Key::Name(child.key()), child)
        }
    })
}

impl<'a> Value<'a> {
    #[inline]
    pub fn of(node: Node<'a>, view: View<'a>) -> Self {
        let node = view.follow(node);
        match node.kind() {
            Kind::Null => Value::Null,
            Kind::Bool => Value::Bool(node.as_bool() == Some(true)),
            Kind::Number => {
                let plain = node.text().parse().ok();
                let number = plain.or_else(|| node.to_json().as_f64());
                Value::Number(number.unwrap_or(f64::NAN))
            }
            Kind::String => Value::Text(node.text()),
            Kind::List => Value::List(node, view),
            Kind::Map => Value::Map(node, view),
        }
    }

    pub fn as_written(node: Node<'a>) -> Self {
        Value::of(node, View::AsWritten)
    }

    pub fn collection(self) -> Option<(Node<'a>, View<'a>)> {
        match self {
            Value::List(node, view) | Value::Map(node, view) => Some((node, view)),
            _ => None,
        }
    }

    /// The member of a mapping, or the item of a list.
    #[inline]
    pub fn get(self, key: &str) -> Value<'a> {
        let Some((node, view)) = self.collection() else {
            return Value::Undefined;
        };
        node.child(key)
            .map_or(Value::Undefined, |child| Value::of(child, view))
    }

    pub fn has(self, key: &str) -> bool {
        self.get(key).is_defined()
    }

    pub fn entries(self) -> impl Iterator<Item = (Key<'a>, Value<'a>)> {
        self.collection().into_iter().flat_map(|(node, view)| {
            keyed_children(node).map(move |(key, child)| (key, Value::of(child, view)))
        })
    }

    /// Empty unless this is a mapping.
    pub fn members(self) -> impl Iterator<Item = (&'a str, Value<'a>)> {
        self.entries().filter_map(|(key, value)| match key {
            Key::Name(name) => Some((name, value)),
            Key::Index(_) => None,
        })
    }

    /// Empty unless this is a list.
    pub fn items(self) -> impl Iterator<Item = Value<'a>> {
        let list = if self.is_list() {
            self
        } else {
            Value::Undefined
        };
        list.entries().map(|(_, item)| item)
    }

    /// How many items or members there are.
    pub fn count(self) -> usize {
        self.collection()
            .map_or(0, |(node, _)| node.children().count())
    }

    pub fn is_defined(self) -> bool {
        !matches!(self, Value::Undefined)
    }

    pub fn is_list(self) -> bool {
        matches!(self, Value::List(..))
    }

    pub fn is_map(self) -> bool {
        matches!(self, Value::Map(..))
    }

    pub fn is_true(self) -> bool {
        matches!(self, Value::Bool(true))
    }

    pub fn is_truthy(self) -> bool {
        match self {
            Value::Undefined | Value::Null => false,
            Value::Bool(truth) => truth,
            Value::Number(number) => number != 0.0 && !number.is_nan(),
            Value::Text(text) => !text.is_empty(),
            Value::List(..) | Value::Map(..) => true,
        }
    }

    pub fn as_text(self) -> Option<&'a str> {
        match self {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_number(self) -> Option<f64> {
        match self {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Whether the value is of a type of JSON Schema.
    pub fn is_of_type(self, name: &str) -> bool {
        match self {
            Value::Undefined => false,
            Value::Null => name == "null",
            Value::Bool(_) => name == "boolean",
            Value::Number(number) => name == "number" || name == "integer" && number.fract() == 0.0,
            Value::Text(_) => name == "string",
            Value::List(..) => name == "array",
            Value::Map(..) => name == "object",
        }
    }

    /// JavaScript's `===`.
    #[inline]
    pub fn is_identical(self, other: Value) -> bool {
        match (self, other) {
            (Value::Undefined, Value::Undefined) | (Value::Null, Value::Null) => true,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Number(a), Value::Number(b)) => a == b,
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::List(a, _), Value::List(b, _)) | (Value::Map(a, _), Value::Map(b, _)) => {
                a.is_shared_with(b)
            }
            _ => false,
        }
    }

    /// Equality of JSON values.
    pub fn equals(self, other: Value) -> bool {
        if self.is_identical(other) {
            return true;
        }
        match (self, other) {
            (Value::List(..), Value::List(..)) => {
                self.count() == other.count()
                    && self.items().zip(other.items()).all(|(a, b)| a.equals(b))
            }
            (Value::Map(..), Value::Map(..)) => {
                self.count() == other.count()
                    && self
                        .members()
                        .all(|(name, own)| own.equals(other.get(name)))
            }
            _ => false,
        }
    }

    /// The position of the first item of a list that equals an earlier one.
    pub fn first_repeated_item(self) -> Option<usize> {
        // Only items that read the same need to be compared in full.
        let mut earlier: rustc_hash::FxHashMap<Cow<str>, Vec<Value>> = Default::default();
        for (position, item) in self.items().enumerate() {
            let alike = earlier.entry(item.to_text()).or_default();
            if alike.iter().any(|other| other.equals(item)) {
                return Some(position);
            }
            alike.push(item);
        }
        None
    }

    /// JavaScript's `String(value)`, except that a list inside a list is not opened.
    pub fn to_text(self) -> Cow<'a, str> {
        match self {
            Value::Undefined => "undefined".into(),
            Value::Null => "null".into(),
            Value::Bool(truth) => truth.to_string().into(),
            Value::Number(number) => number.to_string().into(),
            Value::Text(text) => text.into(),
            Value::Map(..) => "[object Object]".into(),
            Value::List(..) => {
                let text_of = |item: Value<'a>| match item {
                    Value::List(..) => "[…]".into(),
                    _ => item.to_text(),
                };
                Vec::from_iter(self.items().map(text_of)).join(",").into()
            }
        }
    }

    /// For a message.
    pub fn quoted(self) -> String {
        match self {
            Value::List(..) => "the list".to_owned(),
            Value::Map(..) => "the mapping".to_owned(),
            Value::Text("") => "the empty text".to_owned(),
            _ => format!("`{}`", abbreviate(&self.to_text(), 100)),
        }
    }
}
