//! The lint of OpenAPI and JSON Schema, on the folders in `tests/mistakes`.
//!
//! A comment `#! error[rule] words` expects a finding on the next line that is no comment, with
//! these words in its message or help. Every other line is sound, and must have no finding.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Folder, report};

struct Expected {
    /// `shop.yaml:12 error[rule]`.
    place: String,
    words: String,
}

fn expected_in(folder: &Path) -> Vec<Expected> {
    let mut expected = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        let text = fs::read_to_string(entry.path()).unwrap();
        let mut waiting = Vec::new();
        for (index, line) in text.lines().enumerate() {
            if let Some(comment) = line.trim().strip_prefix("#! ") {
                waiting.push(comment.split_once(' ').unwrap());
                continue;
            }
            expected.extend(waiting.drain(..).map(|(rule, words)| Expected {
                place: format!("{name}:{} {rule}", index + 1),
                words: words.to_owned(),
            }));
        }
    }
    expected
}

fn described(finding: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap_or("").to_owned();
    format!(
        "{}:{} {}[{}] {}; {}",
        text(&finding["location"]["path"]),
        finding["location"]["line"],
        text(&finding["severity"]),
        text(&finding["rule"]),
        text(&finding["message"]),
        text(&finding["help"]),
    )
}

fn assert_findings(name: &str) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/mistakes")
        .join(name);
    // A copy is out of the reach of this repository's own config.
    let folder = Folder::with(&[]);
    for entry in fs::read_dir(&source).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.root().join(entry.file_name())).unwrap();
    }
    let report = report(folder.root(), "check");
    let mut found: Vec<String> = report.findings().iter().map(described).collect();
    let mut missing = Vec::new();
    for Expected { place, words } in expected_in(&source) {
        let is_meant = |finding: &String| finding.starts_with(&place) && finding.contains(&words);
        match found.iter().position(is_meant) {
            Some(position) => drop(found.remove(position)),
            None => missing.push(format!("{place} {words}")),
        }
    }
    assert!(
        missing.is_empty() && found.is_empty(),
        "missing: {missing:#?}\nunexpected: {found:#?}"
    );
}

#[test]
fn schemas_of_openapi_30() {
    assert_findings("schemas-30");
}

#[test]
fn schemas_of_openapi_31() {
    assert_findings("schemas-31");
}

#[test]
fn objects_other_than_schemas() {
    assert_findings("objects");
}

#[test]
fn swagger() {
    assert_findings("swagger");
}

#[test]
fn referenced_files() {
    assert_findings("files");
}

#[test]
fn examples() {
    assert_findings("examples");
}

#[test]
fn schemas_on_their_own() {
    assert_findings("standalone");
}

#[test]
fn a_file_of_components_is_linted_only_when_named_and_in_the_dialect_that_it_uses() {
    let text = "components:
  schemas:
    Port: {type: [string, 'null']}
    Trip: {$ref: '#/components/schemas/Gone'}
";
    let folder = Folder::with(&[("parts.yaml", text)]);
    assert_eq!(
        folder.report("check parts.yaml").rules(),
        ["unresolved-reference"]
    );
    assert!(!folder.run("check").stdout.contains("Gone"));
}

#[test]
fn a_broken_schema_file_is_reported_and_other_json_is_not() {
    let folder = Folder::with(&[
        (
            "trip.json",
            r#"{"$schema": "http://json-schema.org/draft-07/schema#", "type": }"#,
        ),
        (
            "tool.json",
            r#"{"$schema": "https://example.com/tool.json", "type": }"#,
        ),
    ]);
    let report = folder.report("check");
    assert_eq!(report.rules(), ["syntax"]);
    assert_eq!(report.findings()[0]["location"]["path"], "trip.json");
}

const SPLIT_API: &str = "openapi: 3.0.3
info: {title: Ferry, version: 1.0.0}
paths: {}
components:
  schemas:
    Trip: {$ref: trip.yaml}
    Port: {$ref: 'ports.yaml#/components/schemas/Port'}
";
const TRIP: &str = "{type: string, minLength: 2, maxLength: 1}";
const PORTS: &str = "openapi: 3.0.3
info: {title: Ports, version: 1.0.0}
paths: {}
components: {schemas: {Port: {type: String}}}
";

fn split_api(api: &str, trip: &str, config: &str) -> Folder {
    Folder::with(&[
        ("ferry.yaml", api),
        ("trip.yaml", trip),
        ("ports.yaml", PORTS),
        ("speclint.yaml", config),
    ])
}

#[test]
fn a_named_api_answers_for_its_parts_but_not_for_other_apis() {
    let report = split_api(SPLIT_API, TRIP, "{}").report("check ferry.yaml");
    assert_eq!(report.rules(), ["schema-contradiction"]);
    assert_eq!(report.findings()[0]["location"]["path"], "trip.yaml");

    let excluding = split_api(SPLIT_API, TRIP, "exclude: [trip.yaml]");
    assert_eq!(excluding.report("check ferry.yaml").rules(), [""; 0]);
}

#[test]
fn a_part_is_fixed_only_when_it_is_named() {
    let trip = "{type: string, example: 'https://rival.com'}";
    let folder = split_api(SPLIT_API, trip, "{}");
    let report = folder.report("check ferry.yaml --fix");
    assert_eq!(report.rules(), ["example-host"]);
    assert_eq!(folder.read("trip.yaml"), trip);
    folder.run("check --fix");
    assert_eq!(folder.read("trip.yaml"), trip.replace("rival", "example"));
}

#[test]
fn one_file_cannot_be_two_kinds_of_object() {
    let api = format!("{SPLIT_API}  responses: {{Trip: {{$ref: trip.yaml}}}}");
    let report = split_api(&api, "{type: string}", "{}").report("check ferry.yaml");
    assert_eq!(report.rules(), ["invalid-structure"]);
    assert_eq!(
        report.findings()[0]["message"],
        "`trip.yaml` is a schema, but a response belongs here"
    );
}
