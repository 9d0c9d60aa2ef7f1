//! Which keywords each draft has, and which types of value each one judges.

use std::ops::RangeInclusive;

use super::draft::Draft::{self, OpenApi30, Swagger, V4, V6, V7, V2019, V2020};
use super::keywords::Types;

macro_rules! keywords {
    ($($($key:literal)|+ => $drafts:expr, $types:ident;)*) => {
        /// The keywords of all drafts.
        pub const ALL: &[&str] = &[$($($key,)+)*];

        fn look_up(key: &str) -> Option<(RangeInclusive<Draft>, Types)> {
            match key {
                $($($key)|+ => Some(($drafts, Types::$types)),)*
                _ => None,
            }
        }
    };
}

keywords! {
    "$ref" | "type" | "enum" | "format" | "allOf" | "default" => Swagger..=V2020, ALL;
    "title" | "description" | "readOnly" => Swagger..=V2020, ALL;
    // These come from OpenAPI, and say the same in a schema of any draft.
    "example" | "discriminator" | "xml" | "externalDocs" => Swagger..=V2020, ALL;
    "anyOf" | "oneOf" | "not" | "writeOnly" | "deprecated" => OpenApi30..=V2020, ALL;
    "nullable" => OpenApi30..=OpenApi30, ALL;
    "id" => V4..=V4, ALL;
    // A reference can reach definitions under either name.
    "$schema" | "definitions" | "$defs" => V4..=V2020, ALL;
    "$comment" | "examples" => V4..=V2020, ALL;
    "$id" | "const" => V6..=V2020, ALL;
    "if" | "then" | "else" => V7..=V2020, ALL;
    "$anchor" | "$vocabulary" => V2019..=V2020, ALL;
    "$recursiveRef" | "$recursiveAnchor" => V2019..=V2019, ALL;
    "$dynamicRef" | "$dynamicAnchor" => V2020..=V2020, ALL;

    "minimum" | "maximum" | "multipleOf" => Swagger..=V2020, NUMBER;
    "exclusiveMinimum" | "exclusiveMaximum" => Swagger..=V2020, NUMBER;

    "minLength" | "maxLength" | "pattern" => Swagger..=V2020, STRING;
    "contentEncoding" | "contentMediaType" => V7..=V2020, STRING;
    "contentSchema" => V2019..=V2020, STRING;

    "items" | "minItems" | "maxItems" | "uniqueItems" => Swagger..=V2020, ARRAY;
    "additionalItems" => V4..=V2019, ARRAY;
    "contains" => V6..=V2020, ARRAY;
    "minContains" | "maxContains" | "unevaluatedItems" => V2019..=V2020, ARRAY;
    "prefixItems" => V2020..=V2020, ARRAY;

    "properties" | "additionalProperties" | "required" => Swagger..=V2020, OBJECT;
    "minProperties" | "maxProperties" => Swagger..=V2020, OBJECT;
    "patternProperties" => V4..=V2020, OBJECT;
    "dependencies" => V4..=V7, OBJECT;
    "propertyNames" => V6..=V2020, OBJECT;
    "dependentRequired" | "dependentSchemas" | "unevaluatedProperties" => V2019..=V2020, OBJECT;
}

/// Whether `key` is a keyword of this draft.
pub fn has(key: &str, draft: Draft) -> bool {
    judged_types(key, draft).is_some()
}

/// Whether `key` is a keyword of any draft.
pub fn is_known(key: &str) -> bool {
    look_up(key).is_some()
}

/// The types of value that a keyword judges; it lets every other value pass. `None` if the
/// draft has no such keyword.
pub fn judged_types(key: &str, draft: Draft) -> Option<Types> {
    let (drafts, types) = look_up(key)?;
    drafts.contains(&draft).then_some(types)
}
