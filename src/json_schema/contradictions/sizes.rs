//! Bounds on the size of a value that another keyword of the same schema makes unreachable.

use super::{Contradiction, clash, stated};
use crate::json_schema::keywords::{self, count};
use crate::json_schema::{Resolver, pattern_slips};
use crate::syntax::tree::Node;

pub(super) fn find<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Contradiction<'a>> {
    too_many_required(schema)
        .or_else(|| too_few_properties(schema))
        .or_else(|| too_few_different_items(resolver, schema))
        .or_else(|| too_few_positions(resolver, schema))
        .or_else(|| text_without_length(schema))
        .or_else(|| beyond_format(schema))
}

fn too_many_required(schema: Node) -> Option<Contradiction> {
    let max = count(schema, "maxProperties")?;
    let required = schema.each("required").count() as u64;
    if required <= max {
        return None;
    }
    let message = format!("{required} properties are required, but `maxProperties` is {max}");
    clash(
        schema.get("maxProperties")?,
        schema.get("required")?,
        message,
    )
}

fn too_few_properties(schema: Node) -> Option<Contradiction> {
    let closing = schema.get("additionalProperties")?;
    if closing.as_bool() != Some(false) || schema.get("patternProperties").is_some() {
        return None;
    }
    let min = count(schema, "minProperties")?;
    let allowed = schema.each("properties").count() as u64;
    if min <= allowed {
        return None;
    }
    let message = format!("`minProperties` is {min}, but the schema allows only {allowed}");
    clash(schema.get("minProperties")?, closing, message)
}

fn too_few_different_items<'a>(
    resolver: &Resolver<'a>,
    schema: Node<'a>,
) -> Option<Contradiction<'a>> {
    if !schema.flag("uniqueItems") || schema.get("prefixItems").is_some() {
        return None;
    }
    let min = count(schema, "minItems")?;
    let item = resolver.resolve(schema.get("items")?)?;
    let different = match item.get("enum") {
        Some(values) => values.children().count() as u64,
        None if item.text_of("type") == "boolean" && !keywords::is_nullable(item) => 2,
        None => return None,
    };
    if min <= different {
        return None;
    }
    let message = format!("`minItems` is {min}, but only {different} can differ from each other");
    clash(schema.get("minItems")?, schema.get("uniqueItems")?, message)
}

/// A tuple that allows no further items.
fn too_few_positions<'a>(resolver: &Resolver<'a>, schema: Node<'a>) -> Option<Contradiction<'a>> {
    let (Some(tuple), Some(closing)) = keywords::item_schemas(schema) else {
        return None;
    };
    resolver.keyword(schema, tuple.key())?;
    let min = count(schema, "minItems")?;
    let allowed = tuple.children().count() as u64;
    if closing.as_bool() != Some(false) || min <= allowed {
        return None;
    }
    let message = format!("`minItems` is {min}, but the schema allows only {allowed}");
    clash(schema.get("minItems")?, closing, message)
}

fn text_without_length(schema: Node) -> Option<Contradiction> {
    let pattern = schema.get("pattern")?;
    let (min, max) = (count(schema, "minLength"), count(schema, "maxLength"));
    if min.is_none() && max.is_none() {
        return None;
    }
    let lengths = pattern_slips::lengths(pattern.text())?;
    let bound = if max.is_some_and(|max| max < *lengths.start()) {
        schema.get("maxLength")?
    } else if min.is_some_and(|min| min > *lengths.end()) {
        schema.get("minLength")?
    } else {
        return None;
    };
    let message = "no text of an allowed length matches the pattern";
    clash(bound, pattern, message.to_owned())
}

/// A bound that no value of the `format` meets.
fn beyond_format(schema: Node) -> Option<Contradiction> {
    let format = schema.get("format")?;
    let (min_key, max_key, least, most) = match format.text() {
        "uuid" => ("minLength", "maxLength", 36.0, 36.0),
        "date" => ("minLength", "maxLength", 10.0, 10.0),
        "date-time" => ("minLength", "maxLength", 20.0, f64::INFINITY),
        "ipv4" => ("minLength", "maxLength", 7.0, 15.0),
        "int32" => ("minimum", "maximum", i32::MIN.into(), i32::MAX.into()),
        _ => return None,
    };
    let value_of = |key| schema.text_of(key).parse::<f64>();
    let bound = if value_of(min_key).is_ok_and(|min| min > most) {
        schema.get(min_key)?
    } else if value_of(max_key).is_ok_and(|max| max < least) {
        schema.get(max_key)?
    } else {
        return None;
    };
    let message = format!("no `{}` meets {}", format.text(), stated(bound));
    clash(bound, format, message)
}
