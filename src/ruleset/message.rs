//! The message of a finding, with its placeholders filled in.

use super::place::Place;
use super::rule::HouseRule;
use super::value::Value;
use crate::diagnostic::abbreviate;

const MAX_VALUE_CHARS: usize = 200;

pub struct Wording<'w, 'a> {
    pub rule: &'w HouseRule,
    pub place: &'w Place<'a>,
    /// What the function was given.
    pub input: Value<'a>,
}

impl Wording<'_, '_> {
    /// The message, and what the function said if the message is only the rule's description.
    pub fn of(&self, complaint: &str) -> (String, Option<String>) {
        let error = self.fill(complaint, "");
        let description = self
            .rule
            .description
            .as_deref()
            .filter(|text| !text.trim().is_empty());
        match (&self.rule.message, description) {
            (Some(message), _) => (self.fill(message, &error), None),
            (None, Some(description)) if error.is_empty() => (one_line(description), None),
            (None, Some(description)) => (one_line(description), Some(error)),
            (None, None) => (error, None),
        }
    }

    fn fill(&self, template: &str, error: &str) -> String {
        let mut filled = String::new();
        let mut rest = template;
        while let Some((before, after)) = rest.split_once("{{")
            && let Some((name, after)) = after.split_once("}}")
        {
            let is_call = name.starts_with("print(");
            filled.push_str(if is_call {
                before.trim_end_matches('#')
            } else {
                before
            });
            filled.push_str(&self.placeholder(name, error));
            rest = after;
        }
        one_line(&(filled + rest))
    }

    fn placeholder(&self, name: &str, error: &str) -> String {
        match name {
            "error" => error.to_owned(),
            "description" => self.rule.description.clone().unwrap_or_default(),
            "property" => self.place.property(),
            "value" => abbreviate(&self.value().to_text(), MAX_VALUE_CHARS),
            "path" => {
                let escaped =
                    |key: &String| format!("/{}", key.replace('~', "~0").replace('/', "~1"));
                format!(
                    "#{}",
                    String::from_iter(self.place.keys().iter().map(escaped))
                )
            }
            r#"print("value")"# | "print('value')" => self.value().quoted(),
            r#"print("property")"# | "print('property')" => match self.place.name().as_str() {
                "" => "the document ".to_owned(),
                name => format!("`{}` ", abbreviate(name, MAX_VALUE_CHARS)),
            },
            _ => String::new(),
        }
    }

    /// A rule about a key is placed at the key's value, but it is the key that the reader needs.
    fn value(&self) -> Value<'_> {
        let placed = Value::as_written(self.place.node);
        match self.input {
            Value::Text(_) if placed.collection().is_some() => self.input,
            _ => placed,
        }
    }
}

pub fn one_line(text: &str) -> String {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    Vec::from_iter(lines).join(" ")
}
