//! A comparison accounts for every change to an OpenAPI document outside its schemas.
//!
//! The documents in `tests/grammar` use every field of their version. Each node of them is removed,
//! renamed, given another value, and given a field that the grammar lacks. Such an edit may pass as
//! `editorial` only if a list in this file, written from the OpenAPI specification, allows it.

use regex::RegexSet;
use serde_json::{Value, json};

use crate::support::Folder;

const OPENAPI: &str = include_str!("../grammar/openapi.yaml");
const SWAGGER: &str = include_str!("../grammar/swagger.yaml");

/// Patterns for the name of an edit, which is a verb and a JSON pointer.
const ANNOTATIONS: &[&str] = &[
    r" /info",
    r"/(description|summary|externalDocs|tags|example|examples|x-owner)(/|$)",
    r"/bearerFormat$",
    // The list of a scheme's scopes describes them. What counts is which an operation demands.
    r"/scopes(/|$)",
];

const NOT_ON_THE_WIRE: &[&str] = &[
    r" /host$",
    r"^rename .*/callbacks/(due|lost)$",
    // The name of a body.
    r"^(change|remove) /paths/~1loans/post/parameters/0/name$",
    // These say where the API is deployed.
    r"^extend .*/servers/0",
    r"^remove /schemes$",
    r"^(remove|rename) .*/Unused$",
    r"^remove /components/links$",
];

const SAME_MEANING: &[&str] = &[
    // The schemas mean the same in either dialect.
    r"^remove /jsonSchemaDialect$",
    // Every base path is still served, as the default or as one of the values.
    r" /servers/0/variables/branch/(default|enum/0)$",
    // Any text is a string.
    r"^remove .*/content/text~1[^/]*/schema$",
    // A path parameter is always required.
    r" /paths/~1loans~1\{id\}/parameters/0/required$",
    // The bounds imply the format, and `items` implies the type.
    r"^remove .*/items/(items/format|type)$",
];

/// Edits that leave no valid document, which is for the lint to say.
const INVALID: &[&str] = &[
    // In a mapping of names, a text stands for no object.
    r"^extend .*/(content|encoding|callbacks|due|Lost|webhooks|securityDefinitions)$",
    r"^extend (/components/\w+|/parameters|/responses)$",
    // A form needs a media type for forms.
    r"^(change|remove) /paths/~1loans/put/consumes(/0)?$",
];

#[test]
fn no_edit_of_openapi_31_passes_in_silence() {
    assert_every_edit_is_noticed(OPENAPI);
}

#[test]
fn no_edit_of_openapi_30_passes_in_silence() {
    let lines = OPENAPI.lines().filter(|line| !line.ends_with("# 3.1"));
    let text = Vec::from_iter(lines).join("\n");
    assert_every_edit_is_noticed(&text.replace("3.1.0", "3.0.3"));
}

#[test]
fn no_edit_of_swagger_passes_in_silence() {
    assert_every_edit_is_noticed(SWAGGER);
}

fn assert_every_edit_is_noticed(text: &str) {
    let original: Value = serde_yaml::from_str(text).unwrap();
    let mut edits = Vec::new();
    collect_edits(&original, "", &mut edits);
    let allowed =
        RegexSet::new([ANNOTATIONS, NOT_ON_THE_WIRE, SAME_MEANING, INVALID].concat()).unwrap();
    edits.retain(|(name, _)| !allowed.is_match(name));
    assert!(edits.len() > 200, "only {} edits", edits.len());

    // One run compares all edits, each as a file of its own.
    let folder = Folder::with(&[]);
    for (number, (_, edited)) in edits.iter().enumerate() {
        folder.write(&format!("old/{number}.json"), original.to_string());
        folder.write(&format!("new/{number}.json"), edited.to_string());
    }
    let report = folder.report("diff old new");
    let mut silent = Vec::new();
    for (number, (name, _)) in edits.iter().enumerate() {
        let verdict = &report.api(&format!("/{number}.json"))["change"];
        if verdict == "editorial" || verdict == "none" {
            silent.push(name);
        }
    }
    assert!(silent.is_empty(), "passed in silence: {silent:#?}");
}

/// Adds the edits of the node at `pointer` and of all below it, each with its name.
fn collect_edits(document: &Value, pointer: &str, edits: &mut Vec<(String, Value)>) {
    let mut add = |verb: &str, place: &str, edit: &dyn Fn(&mut Value)| {
        let mut edited = document.clone();
        edit(edited.pointer_mut(pointer).unwrap());
        edits.push((format!("{verb} {place}"), edited));
    };
    let mut children = Vec::new();
    match document.pointer(pointer).unwrap() {
        Value::Object(fields) => {
            // OpenAPI ignores what stands beside a reference.
            if !fields.contains_key("$ref") {
                add("extend", pointer, &|node| node["novel"] = json!("text"));
            }
            for key in fields.keys().filter(|key| !is_version_key(key)) {
                let place = format!("{pointer}/{}", key.replace('/', "~1"));
                add("remove", &place, &|node| drop(take(node, key)));
                add("rename", &place, &|node| {
                    node[format!("{key}2")] = take(node, key)
                });
                if key != "schema" {
                    children.push(place);
                }
            }
        }
        Value::Array(items) => {
            for position in 0..items.len() {
                let place = format!("{pointer}/{position}");
                add("remove", &place, &|node| {
                    node.as_array_mut().unwrap().remove(position);
                });
                children.push(place);
            }
        }
        scalar => add("change", pointer, &|node| *node = another(scalar)),
    }
    for child in children {
        collect_edits(document, &child, edits);
    }
}

fn is_version_key(key: &str) -> bool {
    key == "openapi" || key == "swagger"
}

fn take(object: &mut Value, key: &str) -> Value {
    object.as_object_mut().unwrap().shift_remove(key).unwrap()
}

fn another(scalar: &Value) -> Value {
    match scalar {
        Value::Bool(flag) => json!(!flag),
        Value::Number(number) => json!(number.as_u64().unwrap() + 4),
        _ if scalar == "array" || scalar == "string" => json!("boolean"),
        _ => json!(format!("{}2", scalar.as_str().unwrap())),
    }
}
