//! The keywords that look at one value and hold no schema.

use super::formats;
use super::soundness::{Cache, Dialect};
use crate::diagnostic::{abbreviate, list};
use crate::ruleset::regex::GaveUp;
use crate::ruleset::value::Value;

/// A keyword that does not hold, and the rest of a sentence that starts with the value's name.
pub type Fault = (&'static str, String);

pub fn check_type(schema: Value, value: Value, dialect: Dialect) -> Option<Fault> {
    let declared = schema.get("type");
    let names = declared
        .items()
        .chain([declared])
        .filter_map(Value::as_text);
    let names = Vec::from_iter(names);
    let is_nullable = schema.get("nullable").is_true()
        || dialect == Dialect::Draft4 && schema.get("x-nullable").is_true();
    if names.is_empty()
        || names.iter().any(|name| value.is_of_type(name))
        || is_nullable && value.is_of_type("null")
    {
        return None;
    }
    Some(("type", format!("must be of type {}", names.join(" or "))))
}

pub fn check_listed(schema: Value, value: Value) -> Option<Fault> {
    let constant = schema.get("const");
    if constant.is_defined() && !constant.equals(value) {
        return Some(("const", format!("must be {}", constant.quoted())));
    }
    let listed = schema.get("enum");
    if listed.is_list() && !listed.items().any(|item| item.equals(value)) {
        let allowed = list(listed.items().map(Value::to_text));
        return Some(("enum", format!("is not among {allowed}")));
    }
    None
}

pub fn check_number(schema: Value, number: f64) -> Option<Fault> {
    let limit = |keyword| schema.get(keyword).as_number();
    // In draft 4, `exclusiveMaximum: true` makes `maximum` exclusive.
    let exclusive = |keyword, inclusive| match schema.get(keyword) {
        Value::Bool(true) => limit(inclusive),
        other => other.as_number(),
    };
    type Holds = fn(f64, f64) -> bool;
    let bounds: [(&str, Option<f64>, Holds, &str); 5] = [
        ("maximum", limit("maximum"), |n, max| n <= max, "at most"),
        ("minimum", limit("minimum"), |n, min| n >= min, "at least"),
        (
            "exclusiveMaximum",
            exclusive("exclusiveMaximum", "maximum"),
            |n, max| n < max,
            "below",
        ),
        (
            "exclusiveMinimum",
            exclusive("exclusiveMinimum", "minimum"),
            |n, min| n > min,
            "above",
        ),
        (
            "multipleOf",
            limit("multipleOf"),
            |n, step| (n / step).fract() == 0.0,
            "a multiple of",
        ),
    ];
    for (keyword, bound, holds, relation) in bounds {
        if let Some(bound) = bound
            && !holds(number, bound)
        {
            return Some((keyword, format!("must be {relation} {bound}")));
        }
    }
    let format = schema.get("format").as_text()?;
    if formats::number_conforms(format, number) {
        return None;
    }
    Some(wrong_format(format))
}

fn wrong_format(format: &str) -> Fault {
    ("format", format!("must have the format `{format}`"))
}

pub fn check_text(schema: Value, text: &str, cache: &Cache) -> Result<Option<Fault>, GaveUp> {
    let keywords = ["minLength", "maxLength"];
    if let Some(fault) = check_size(schema, keywords, "characters", || text.chars().count()) {
        return Ok(Some(fault));
    }
    if let Value::Text(source) = schema.get("pattern")
        && !cache.matches(source, text)?
    {
        return Ok(Some((
            "pattern",
            format!("must match `{}`", abbreviate(source, 100)),
        )));
    }
    if let Value::Text(format) = schema.get("format")
        && !formats::text_conforms(format, text, cache)?
    {
        return Ok(Some(wrong_format(format)));
    }
    Ok(None)
}

pub fn check_size(
    schema: Value,
    [min_keyword, max_keyword]: [&'static str; 2],
    noun: &str,
    size: impl Fn() -> usize,
) -> Option<Fault> {
    if let Value::Number(max) = schema.get(max_keyword)
        && size() as f64 > max
    {
        return Some((
            max_keyword,
            format!("has too many {noun}: the maximum is {max}"),
        ));
    }
    if let Value::Number(min) = schema.get(min_keyword)
        && (size() as f64) < min
    {
        return Some((
            min_keyword,
            format!("has too few {noun}: the minimum is {min}"),
        ));
    }
    None
}
