//! No keyword of a schema changes in silence: an edit may come out `editorial` only if JSON Schema
//! or OpenAPI calls the keyword an annotation, or if no value is judged differently afterwards.
//!
//! The lists here follow those standards, and share nothing with the comparer's own.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Folder, Report};

/// A schema, a keyword to put into it, and two values of that keyword that mean different things.
/// Each of them also differs from leaving the keyword out. A flag has only one such value.
const KEYWORDS: &str = r##"
[{}, "type", "string", "integer"]
[{}, "enum", ["a", "b"], ["a"]]
[{}, "const", 1, 2]
[{}, "$ref", "#/components/schemas/Text", "#/components/schemas/Count"]
[{}, "$ref", "https://example.com/a.json", "https://example.com/b.json"]
[{}, "$dynamicRef", "#/components/schemas/Text", "#/components/schemas/Count"]
[{}, "$dynamicRef", "#nowhere", "#elsewhere"]
[{}, "allOf", [{"type": "string"}], [{"type": "integer"}]]
[{}, "anyOf", [{"type": "string"}, {"type": "null"}], [{"type": "string"}]]
[{}, "oneOf", [{"type": "string"}, {"type": "null"}], [{"type": "string"}]]
[{}, "not", {"type": "string"}, {"type": "integer"}]
[{"type": "integer", "then": {"multipleOf": 2}}, "if", {"minimum": 2}, {"minimum": 4}]
[{"type": "integer", "if": {"minimum": 2}}, "then", {"maximum": 3}, {"maximum": 4}]
[{"type": "integer", "if": {"maximum": 2}}, "else", {"maximum": 3}, {"maximum": 4}]
[{"type": "number"}, "minimum", 1, 2]
[{"type": "number"}, "maximum", 3, 4]
[{"type": "number"}, "exclusiveMinimum", 1, 2]
[{"type": "number"}, "exclusiveMaximum", 3, 4]
[{"type": "number"}, "multipleOf", 2, 3]
[{"type": "integer"}, "format", "int32", "uint8"]
[{"type": "string"}, "minLength", 1, 2]
[{"type": "string"}, "maxLength", 1, 2]
[{"type": "string"}, "pattern", "^a", "b$"]
[{"type": "string"}, "pattern", "^(?!a)", "^(?!b)"]
[{"type": "string"}, "format", "date", "uuid"]
[{"type": "string"}, "format", "shelf-mark", "call-number"]
[{"type": "string"}, "contentEncoding", "base64", "base32"]
[{"type": "string"}, "contentMediaType", "image/png", "image/gif"]
[{"type": "string", "contentMediaType": "application/json"}, "contentSchema", {"type": "array"}, {"type": "object"}]
[{"type": "string"}, "default", "a", "b"]
[{"type": "string"}, "xml", {"name": "a"}, {"attribute": true}]
[{"type": "string"}, "xml", {"namespace": "urn:a"}, {"namespace": "urn:b"}]
[{"type": "string"}, "x-extensible-enum", ["a", "b"], ["a"]]
[{"type": "array"}, "items", {"type": "string"}, {"type": "integer"}]
[{"type": "array"}, "prefixItems", [{"type": "string"}], [{"type": "integer"}]]
[{"type": "array"}, "unevaluatedItems", false, {"type": "integer"}]
[{"type": "array"}, "minItems", 1, 2]
[{"type": "array"}, "maxItems", 1, 2]
[{"type": "array"}, "uniqueItems", true, true]
[{"type": "array"}, "contains", {"type": "string"}, {"type": "integer"}]
[{"type": "array", "contains": {"type": "integer"}}, "minContains", 2, 3]
[{"type": "array", "contains": {"type": "integer"}}, "maxContains", 1, 2]
[{"type": "object"}, "properties", {"a": {"type": "string"}}, {"a": {"type": "integer"}}]
[{"type": "object"}, "properties", {"title": {"type": "string"}}, {"title": {"type": "integer"}}]
[{"type": "object"}, "properties", {"x-a": {"type": "string"}}, {"x-a": {"type": "integer"}}]
[{"type": "object"}, "patternProperties", {"^a": {"type": "string"}}, {"^b": {"type": "string"}}]
[{"type": "object"}, "additionalProperties", false, {"type": "integer"}]
[{"type": "object"}, "unevaluatedProperties", false, {"type": "integer"}]
[{"type": "object"}, "propertyNames", {"pattern": "^a"}, {"pattern": "^b"}]
[{"type": "object"}, "required", ["a"], ["b"]]
[{"type": "object"}, "minProperties", 1, 2]
[{"type": "object"}, "maxProperties", 1, 2]
[{"type": "object"}, "dependentRequired", {"a": ["b"]}, {"b": ["a"]}]
[{"type": "object"}, "dependentSchemas", {"a": {"maxProperties": 1}}, {"b": {"maxProperties": 1}}]
[{"type": "object"}, "dependentSchemas", {"title": {"required": ["a"]}}, {"title": {"required": ["b"]}}]
[{"type": "object", "required": ["a", "b"]}, "discriminator", {"propertyName": "a"}, {"propertyName": "b"}]
"##;

const ANNOTATIONS: &str = r#"
[{"type": "string"}, "title", "Loan", "Lending"]
[{"type": "string"}, "description", "A loan", "One loan"]
[{"type": "string"}, "$comment", "Short", "Long"]
[{"type": "string"}, "example", "a", "b"]
[{"type": "string"}, "examples", ["a"], ["b"]]
[{"type": "string"}, "externalDocs", {"url": "https://example.com/a"}, {"url": "https://example.com/b"}]
[{"type": "string"}, "x-owner", {"type": "desk"}, {"type": "archive"}]
"#;

/// Schemas around the edited one, which is written `"HERE"`. In each, all of its meaning counts.
const PLACES: &str = r##"
"HERE"
{"allOf": ["HERE"]}
{"anyOf": ["HERE"]}
{"type": "array", "items": "HERE"}
{"type": "array", "prefixItems": [true, "HERE"]}
{"type": "array", "unevaluatedItems": "HERE"}
{"type": "array", "contains": "HERE"}
{"type": "object", "properties": {"description": "HERE"}}
{"type": "object", "additionalProperties": "HERE"}
{"type": "object", "unevaluatedProperties": "HERE"}
{"type": "object", "patternProperties": {"^x-": "HERE"}}
{"$ref": "#/components/schemas/In/$defs/title", "$defs": {"title": "HERE"}}
{"oneOf": [{"type": "null"}, {"type": "object", "properties": {"p": "HERE"}}]}
{"type": "object", "dependentSchemas": {"k": {"properties": {"p": "HERE"}}}}
{"type": "object", "if": {"required": ["k"]}, "then": {"properties": {"p": "HERE"}}}
{"type": "object", "if": {"required": ["k"]}, "else": {"properties": {"p": "HERE"}}}
{"type": "object", "properties": {"p": {}}, "if": {"required": ["k"]}, "then": {"properties": {"p": "HERE"}}}
"##;

/// What the validator is asked about, to learn whether an edit changed anything.
const VALUES: &str = r#"
[null, true, 0, 1, 2, 2.5, 3, 4, 5, 6, "", "a", "b", "ab", "ba", "abb"]
[[], [1], ["a"], [1, 1], [1, 2], [1, "a"], ["a", 1], [1, 2, 3]]
[{}, {"c": 1}, {"c": "a"}, {"c": 1, "d": 1}, {"b": 1}, {"b": "a", "c": 1}]
"#;

fn rows(table: &str) -> Vec<Value> {
    let lines = table.trim().lines();
    lines.map(|it| serde_json::from_str(it).unwrap()).collect()
}

/// The schema of a row without its keyword, and with each of the two values.
fn stages(row: &Value) -> [Value; 3] {
    let with = |value: &Value| {
        let mut schema = row[0].clone();
        schema[row[1].as_str().unwrap()] = value.clone();
        schema
    };
    [row[0].clone(), with(&row[2]), with(&row[3])]
}

struct Edit {
    old: Value,
    new: Value,
    is_request: bool,
}

/// Each keyword is added, replaced and removed, in some of the places and either direction.
fn edits_of(table: &str, random: &mut Rng) -> Vec<Edit> {
    const PLACES_TRIED: usize = 4;
    let places = rows(PLACES);
    let mut edits = Vec::new();
    for row in rows(table) {
        let stages = stages(&row);
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            if stages[from] == stages[to] {
                continue;
            }
            for place in random.choose_multiple(&places, PLACES_TRIED) {
                let placed = |schema: &Value| {
                    let text = place.to_string().replace("\"HERE\"", &schema.to_string());
                    serde_json::from_str(&text).unwrap()
                };
                edits.push(Edit {
                    old: placed(&stages[from]),
                    new: placed(&stages[to]),
                    is_request: random.bool(),
                });
            }
        }
    }
    edits
}

/// Ends in the named schemas, so that another can be appended.
fn document(schema: &Value, is_request: bool) -> String {
    let body = "{description: A loan, content: {application/json: {schema: {$ref: '#/components/schemas/In'}}}}";
    let operation = if is_request {
        format!("{{requestBody: {body}, responses: {{'204': {{description: Lent}}}}}}")
    } else {
        format!("{{responses: {{'200': {body}}}}}")
    };
    format!(
        "openapi: 3.1.0
info: {{title: Library, version: 1.0.0}}
paths: {{/loans: {{post: {operation}}}}}
components:
  schemas:
    In: {schema}
    Text: {{type: string}}
    Count: {{type: integer}}
"
    )
}

/// The `N` of `new/N/a.yaml`.
fn edit_number(path: &Value) -> usize {
    let folder = path.as_str().unwrap().split('/').nth(1);
    folder.unwrap().parse().unwrap()
}

/// The numbers of the edits of which nothing is said but that the text changed.
fn editorial(edits: &[Edit]) -> BTreeSet<usize> {
    let folder = Folder::with(&[]);
    for (number, edit) in edits.iter().enumerate() {
        for (side, schema) in [("old", &edit.old), ("new", &edit.new)] {
            let path = format!("{side}/{number}/a.yaml");
            folder.write(&path, document(schema, edit.is_request));
        }
    }
    let Report(report) = folder.report("diff old new");
    let apis = report["apis"].as_array().unwrap();
    assert_eq!(apis.len(), edits.len());
    let silent = apis.iter().filter(|api| api["change"] == "editorial");
    silent.map(|api| edit_number(&api["path"])).collect()
}

fn assert_none(problem: &str, edits: &[Edit], numbers: impl IntoIterator<Item = usize>) {
    let mut lines = Vec::new();
    for number in numbers {
        let edit = &edits[number];
        let usage = if edit.is_request { "in" } else { "out" };
        lines.push(format!("{usage}: {} -> {}", edit.old, edit.new));
    }
    assert!(lines.is_empty(), "{problem}:\n{}", lines.join("\n"));
}

#[test]
fn an_edit_of_any_keyword_in_any_place_is_reported() {
    let edits = edits_of(KEYWORDS, &mut Rng::with_seed(1));
    assert_none("passed in silence", &edits, editorial(&edits));
}

#[test]
fn an_edit_of_a_keyword_that_no_draft_has_is_reported() {
    let row = r#"[{"type": "string"}, "maxSyllables", 2, 3]"#;
    let mut edits = edits_of(row, &mut Rng::with_seed(2));
    // It never bound anybody, so it may go.
    edits.retain(|edit| edit.new.to_string().contains("maxSyllables"));
    assert_none("passed in silence", &edits, editorial(&edits));
}

#[test]
fn an_edit_of_an_annotation_is_editorial() {
    let edits = edits_of(ANNOTATIONS, &mut Rng::with_seed(3));
    let silent = editorial(&edits);
    let reported = (0..edits.len()).filter(|number| !silent.contains(number));
    assert_none("not editorial", &edits, reported);
}

/// An edit of one keyword beside two others, which may or may not make it idle.
fn edit_among_others(keywords: &[Value], random: &mut Rng) -> Edit {
    let row = random.choice(keywords).unwrap();
    let fits_row = |other: &&Value| other[0]["type"] == row[0]["type"] || other[0] == json!({});
    let others = random.choose_multiple(keywords.iter().filter(fits_row), 2);
    let [first, second] = [0, 1].map(|at| stages(others[at])[random.usize(1..3)].clone());
    let shape = random.u8(..5);
    let among_others = |schema: &Value| match shape {
        0 => json!({"allOf": [first, schema]}),
        1 => json!({"anyOf": [first, schema]}),
        2 => json!({"allOf": [first], "not": schema}),
        3 => json!({"if": schema, "then": first, "else": second}),
        _ => json!({"allOf": [first], "if": second, "then": schema}),
    };
    let mut stages = stages(row);
    random.shuffle(&mut stages);
    Edit {
        old: among_others(&stages[0]),
        new: among_others(&stages[1]),
        is_request: random.bool(),
    }
}

/// The numbers of the edits after which the validator judges one of [`VALUES`] differently. It is
/// asked by linting them as examples, each on the same line in both sides.
fn changed_for_validator(edits: &[Edit], numbers: &BTreeSet<usize>) -> BTreeSet<usize> {
    let mut examples =
        "    Examples:\n      allOf: [{$ref: '#/components/schemas/In'}]\n      examples:\n"
            .to_owned();
    for row in rows(VALUES) {
        for value in row.as_array().unwrap() {
            examples += &format!("        - {value}\n");
        }
    }
    let folder = Folder::with(&[]);
    for &number in numbers {
        let edit = &edits[number];
        for (side, schema) in [("old", &edit.old), ("new", &edit.new)] {
            let path = format!("{side}/{number}/a.yaml");
            folder.write(&path, document(schema, true) + &examples);
        }
    }
    let [old, new] = ["old", "new"].map(|side| {
        let mut rejected: BTreeMap<usize, BTreeSet<u64>> = BTreeMap::new();
        for finding in folder
            .report(&format!("check {side}"))
            .of("example-invalid")
        {
            let location = &finding["location"];
            let lines = rejected.entry(edit_number(&location["path"])).or_default();
            lines.extend(location["line"].as_u64());
        }
        assert!(!rejected.is_empty());
        rejected
    });
    let changed = numbers.iter().filter(|&it| old.get(it) != new.get(it));
    changed.copied().collect()
}

#[test]
fn an_edit_among_other_keywords_is_editorial_only_if_the_validator_sees_no_change() {
    let mut random = Rng::with_seed(4);
    let keywords = rows(KEYWORDS);
    let edits: Vec<Edit> = (0..400)
        .map(|_| edit_among_others(&keywords, &mut random))
        .collect();
    let changed = changed_for_validator(&edits, &editorial(&edits));
    assert_none("passed in silence", &edits, changed);
}
