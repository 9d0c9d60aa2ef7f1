//! Examples and defaults, held to their schemas.

use crate::ruleset::complaint::{Complaint, Complaints, Document};
use crate::ruleset::schema::{Cache, Dialect, Soundness, Validator};
use crate::ruleset::value::Value;

/// An example, with the keys that lead to it.
type Example<'a> = (Vec<&'a str>, Value<'a>);

pub fn of_schema<'a>(schema: Value<'a>, document: Document<'a>, cache: &Cache) -> Complaints {
    // Anything may have an `example`; these keywords tell that it is a schema.
    let signs = ["type", "enum", "format", "properties", "items", "$ref"];
    if !signs.iter().any(|keyword| schema.get(keyword).is_truthy()) {
        return Ok(Vec::new());
    }
    let keys: &[&str] = if document.formats.has("oas2") {
        &["example", "x-example", "default"]
    } else {
        &["example", "default"]
    };
    let present = keys.iter().filter(|key| schema.has(key));
    let examples = present.map(|&key| (vec![key], schema.get(key))).collect();
    validate(schema, examples, None, document, cache)
}

/// Takes a media type, a parameter, a header, or a response of OpenAPI 2.
pub fn of_media_type<'a>(owner: Value<'a>, document: Document<'a>, cache: &Cache) -> Complaints {
    let is_swagger = document.formats.has("oas2");
    let mut examples = Vec::new();
    if owner.has("example") && !is_swagger {
        examples.push((vec!["example"], owner.get("example")));
    }
    for (name, example) in owner.get("examples").members() {
        if is_swagger {
            examples.push((vec!["examples", name], example));
        } else if example.is_map() && !example.has("externalValue") {
            examples.push((vec!["examples", name, "value"], example.get("value")));
        }
    }
    validate(
        owner.get("schema"),
        examples,
        optional_flag(owner),
        document,
        cache,
    )
}

/// A request need not hold what is `readOnly`, nor a response what is `writeOnly`.
fn optional_flag(owner: Value) -> Option<&'static str> {
    let (node, _) = owner.collection()?;
    node.ancestors().find_map(|ancestor| match ancestor.key() {
        "requestBody" | "requestBodies" => Some("readOnly"),
        "responses" => Some("writeOnly"),
        _ => None,
    })
}

fn validate<'a>(
    schema: Value<'a>,
    examples: Vec<Example<'a>>,
    optional_flag: Option<&'static str>,
    document: Document,
    cache: &Cache,
) -> Complaints {
    let is_old = document.formats.has("oas2") || document.formats.has("oas3_0");
    let dialect = if is_old {
        Dialect::Draft4
    } else {
        Dialect::Draft2020
    };
    let mut complaints = Vec::new();
    for (keys, example) in examples {
        let found = match cache.soundness(schema, dialect) {
            _ if !example.is_defined() => vec![Complaint::that_it("is missing")],
            // Spectral passes the examples of a recursive schema; `example-invalid` does not.
            Soundness::Unlinked(_) => Vec::new(),
            Soundness::Invalid(_, reason) => {
                vec![Complaint::that_it(format!(
                    "has an invalid schema: {reason}"
                ))]
            }
            Soundness::Sound => {
                let mut validator = Validator::new(schema, dialect, cache);
                validator.optional_flag = optional_flag;
                validator.validate(example)?
            }
        };
        let keys = Vec::from_iter(keys.iter().map(|key| key as &dyn ToString));
        // Of the violations below a choice, the last is that of the choice itself.
        complaints.extend(
            found
                .into_iter()
                .last()
                .map(|complaint| complaint.below(&keys)),
        );
    }
    Ok(complaints)
}
