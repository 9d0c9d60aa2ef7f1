//! `spectral:oas`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::rulesets::{FERRY, ferry_with, places};
use crate::support::Folder;

const ALL: &str = "extends: [[spectral:oas, all]]";

/// Each spec in `tests/rulesets` is full of mistakes. The `.txt` file beside it has the line and
/// rule of what Spectral 6.16 reports in it, without `oas2-schema` and `oas3-schema`.
#[test]
fn the_rules_report_the_lines_that_spectral_does() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rulesets");
    let read = |name: String| fs::read_to_string(fixtures.join(name)).unwrap();
    let built_in = Folder::with(&[]).run("rules").stdout;
    for name in ["swagger", "openapi-30", "openapi-31", "openapi-32"] {
        let folder = Folder::with(&[
            ("api.yaml", &read(format!("{name}.yaml"))),
            ("all.yaml", ALL),
        ]);
        let report = folder.report("check --ruleset all.yaml --ignore oas2-schema,oas3-schema");
        let mut found = BTreeSet::new();
        for finding in report.findings() {
            let rule = finding["rule"].as_str().unwrap();
            if !built_in.contains(&format!("\n{rule} ")) {
                found.insert(format!("{} {rule}", finding["location"]["line"]));
            }
        }
        let expected = BTreeSet::from_iter(read(format!("{name}.txt")).lines().map(str::to_owned));
        let differences = Vec::from_iter(found.symmetric_difference(&expected));
        assert!(differences.is_empty(), "{name}: {differences:?}");
    }
}

#[test]
fn the_schema_rule_reports_the_grammar_alone() {
    let folder = ferry_with(&[("all.yaml", ALL)]);
    let spoilt = FERRY
        .replace("list_piers", "list_trips")
        .replace("title:", "titel:");
    folder.write("ferry.yaml", spoilt);
    let report = folder.report("check --ruleset all.yaml --select oas3-schema");
    assert_eq!(
        places(&report, "oas3-schema"),
        ["ferry.yaml:2 error", "ferry.yaml:3 error"]
    );
}

#[test]
fn a_terminal_shows_one_mistake_once() {
    let folder = ferry_with(&[("all.yaml", ALL)]);
    let array =
        "x: 1\n  contact: {}\ncomponents:\n  schemas:\n    List:\n      type: array\npaths:";
    let spoilt = FERRY
        .replace("list_piers", "list_trips")
        .replace("paths:", &format!("  {array}"));
    folder.write("ferry.yaml", spoilt);
    let twins = ["oas3-schema", "array-items", "operation-operationId-unique"];

    let report = folder.report("check --ruleset all.yaml");
    assert_eq!(twins.map(|rule| report.of(rule).len()), [1, 1, 1]);
    assert_eq!(report.of("invalid-structure").len(), 3);

    let shown = |more: &str| {
        let text = folder
            .run(&format!("check --ruleset all.yaml --format concise {more}"))
            .stdout;
        let count = |rule: &str| text.matches(&format!("[{rule}]")).count();
        (count("invalid-structure"), twins.map(count))
    };
    assert_eq!(shown(""), (3, [0, 0, 0]));
    assert_eq!(shown("--ignore invalid-structure"), (0, [1, 1, 1]));
}
