//! The keywords for any value, for numbers and for strings.

use serde_json::Value;

use super::Validator;
use super::violation::{Checked, Violation, check_size};
use crate::diagnostic::{abbreviate, list};
use crate::json_schema::formats;
use crate::json_schema::keywords::{self, Types};
use crate::syntax::tree::Node;
use crate::values::{Flavour, Number, NumberSet, Pattern, Purpose};

const NUMBER_KEYWORDS: [&str; 6] = [
    "minimum",
    "exclusiveMinimum",
    "maximum",
    "exclusiveMaximum",
    "multipleOf",
    "format",
];

impl<'a> Validator<'_, 'a> {
    pub(super) fn check_type(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        let Some(keyword) = schema.get("type") else {
            return Ok(());
        };
        let mut types = Types::declared(keyword);
        if schema.flag("nullable") && !self.resolver.draft_at(schema).is_json_schema() {
            types = types.or(Types::NULL);
        }
        if types.meets(Types::of(value)) {
            return Ok(());
        }
        let expected = format!("a value of type {}", types.described());
        Err(Violation::new(keyword, expected))
    }

    pub(super) fn check_listed_values(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        let is_value = |listed| keywords::node_equals(listed, value);
        if let Some(values) = schema.get("enum")
            && values.is_list()
            && !values.children().any(is_value)
        {
            let expected = format!("one of {}", list(values.children().map(Node::text)));
            return Err(Violation::new(values, expected));
        }
        if let Some(constant) = self.resolver.keyword(schema, "const")
            && !is_value(constant)
        {
            let expected = format!("`{}`", abbreviate(&constant.to_json().to_string(), 80));
            return Err(Violation::new(constant, expected));
        }
        Ok(())
    }

    pub(super) fn check_number(&self, schema: Node<'a>, value: &Value) -> Checked<'a> {
        let Some(number) = keywords::number_of(value) else {
            return self.doubt();
        };
        let mut allowed = NumberSet::default();
        keywords::constrain_numbers(schema, &mut allowed);
        if !allowed.contains(&number) {
            let stated: Vec<String> = NUMBER_KEYWORDS
                .iter()
                .filter_map(|key| schema.get(key))
                .map(|keyword| format!("{} {}", keyword.key(), keyword.text()))
                .collect();
            let expected = format!("a number with {}", stated.join(", "));
            return Err(Violation::new(schema, expected));
        }
        // Validators that divide in binary floating point disagree on the multiples of 0.1.
        if let Some(step) = &allowed.step
            && !(step * Number::from(1024)).is_integer()
            && number != 0
        {
            return self.doubt();
        }
        Ok(())
    }

    pub(super) fn check_string(&self, schema: Node<'a>, text: &str) -> Checked<'a> {
        let length = text.chars().count();
        check_size(
            schema,
            length,
            ["minLength", "maxLength"],
            ["character", "characters"],
        )?;
        if let Some(pattern) = schema.get("pattern") {
            // Some engines let `$` match before a final line feed.
            if text.ends_with('\n') {
                return self.doubt();
            }
            match Pattern::new(pattern.text(), Flavour::Ecma).matches(text) {
                None => return self.doubt(),
                Some(true) => {}
                Some(false) => {
                    let source = abbreviate(pattern.text(), 100);
                    let expected = format!("text that matches `{source}`");
                    return Err(Violation::new(pattern, expected));
                }
            }
        }
        if let Some(format) = schema.get("format")
            && !self.has_format(text, format.text())
        {
            let expected = format!("text in the format `{}`", format.text());
            return Err(Violation::new(format, expected));
        }
        Ok(())
    }

    /// A witness may rest only on the formats that validators agree on.
    fn has_format(&self, text: &str, format: &str) -> bool {
        match formats::conforms(format, text) {
            Some(conforms) => conforms,
            None => self.purpose == Purpose::Witness || formats::is_plausible(format, text),
        }
    }
}
