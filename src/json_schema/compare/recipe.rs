//! Descriptions of values. Whoever finds a gap knows which value shows it, but building that
//! value is dear, and is put off until a witness is wanted.

use serde_json::Value;

use crate::json_schema::keywords::Types;

/// How to make a value of a variant.
#[derive(Clone)]
pub(super) enum Recipe {
    Value(Value),
    OfTypes(Types),
    /// An object with exactly these properties.
    Properties(Vec<String>),
    /// An object or array that has something at this step: the given value, or any.
    Holding(Step, Option<Value>),
    PropertyCount(u64),
    Length(u64),
    RepeatedItem,
}

/// The way from a value to one inside it.
#[derive(Clone, PartialEq)]
pub(super) enum Step {
    Property(String),
    Item(usize),
    /// The same value, seen through another schema such as a subtype.
    Same,
    /// The JSON that a string holds.
    Content,
}

impl Recipe {
    /// An object that has this property, with any value.
    pub fn with_property(name: &str) -> Recipe {
        Recipe::Holding(Step::Property(name.to_owned()), None)
    }
}
