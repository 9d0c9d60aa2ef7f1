//! Who gets the error when a change reaches several APIs, and the versions that announce no break.

use crate::support::{Folder, Report, api, loan, report, schema};

const NAMED: &str = "{type: object, properties: {name: {type: string}}}";
const RENAMED: &str = "{type: object, properties: {title: {type: string}}}";
const EXTENDED: &str = "{type: object, properties: {name: {type: string}, year: {type: integer}}}";
const BORROWED: &str = "{$ref: 'books.yaml#/components/schemas/In'}";

/// An API with a base path of its own, whose request is `request`.
fn named_api(name: &str, version: &str, request: &str) -> String {
    api(version, request, "{}").replace("/library/", &format!("/{name}/"))
}

/// `fines` and `loans` take their request from `books`.
fn library(books_before: &str, books_now: &str, request_now: &str) -> Folder {
    let folder = Folder::with(&[
        ("old/books.yaml", &named_api("books", books_before, NAMED)),
        (
            "new/books.yaml",
            &named_api("books", books_now, request_now),
        ),
    ]);
    for side in ["old", "new"] {
        for name in ["fines", "loans"] {
            folder.write(
                &format!("{side}/{name}.yaml"),
                named_api(name, "3.1.0", BORROWED),
            );
        }
    }
    folder
}

/// The severity, rule and file of each finding.
fn findings(report: &Report) -> Vec<String> {
    let line = |finding: &serde_json::Value| {
        format!(
            "{} {} {}",
            finding["severity"], finding["rule"], finding["location"]["path"]
        )
        .replace('"', "")
    };
    report.findings().iter().map(line).collect()
}

fn related_paths(finding: &serde_json::Value) -> Vec<&str> {
    let related = finding["related"].as_array().unwrap().iter();
    related
        .map(|place| place["location"]["path"].as_str().unwrap())
        .collect()
}

#[test]
fn apis_that_inherit_an_unannounced_break_are_listed_under_it() {
    let report = library("1.0.0", "1.0.1", RENAMED).report("diff old new");
    assert_eq!(
        findings(&report),
        [
            "error version-bump-missing new/books.yaml",
            "error member-removed new/books.yaml"
        ]
    );
    let removal = report.of("member-removed")[0];
    assert_eq!(
        related_paths(removal),
        ["old/books.yaml", "new/fines.yaml", "new/loans.yaml"]
    );
    assert!(
        removal["help"]
            .as_str()
            .unwrap()
            .ends_with("release this as 2.0.0")
    );
    assert_eq!(report.api("loans.yaml")["required_version"], "4.0.0");
}

#[test]
fn an_heir_still_answers_for_its_own_changes() {
    let folder = library("1.0.0", "1.0.1", RENAMED);
    let with_response = folder
        .read("new/loans.yaml")
        .replace("Out: {}", &format!("Out: {NAMED}"));
    folder.write("new/loans.yaml", with_response);
    let report = folder.report("diff old new");
    let objections = report.of("version-bump-missing");
    assert_eq!(objections.len(), 2);
    assert_eq!(
        objections[1]["message"],
        "the version stays at 3.1.0, but a compatible change needs 3.1.1"
    );
}

#[test]
fn apis_that_did_not_follow_an_announced_break_are_one_error_and_one_fix() {
    let folder = library("1.1.0-alpha.1", "1.1.0-alpha.2", RENAMED);
    let report = folder.report("diff old new");
    assert_eq!(
        findings(&report),
        [
            "note member-removed new/books.yaml",
            "error version-bump-missing new/fines.yaml"
        ]
    );
    assert_eq!(
        related_paths(report.of("version-bump-missing")[0]),
        ["new/books.yaml", "new/loans.yaml"]
    );

    let run = folder.run("check new --base old --fix --unsafe-fixes --select version-bump-missing");
    assert_eq!(run.code, 0, "{}", run.stdout);
    assert_eq!(
        folder.read("new/loans.yaml"),
        named_api("loans", "4.0.0", BORROWED)
    );
}

#[test]
fn a_waiver_for_one_heir_keeps_matching_and_spares_no_other() {
    let waiver = "waivers: [{rule: version-bump-missing, files: [fines.yaml], reason: later}]";
    let check = "check --base ../old --select version-bump-missing,unused-waiver";
    for (before, now, expected) in [
        (
            "1.1.0-alpha.1",
            "1.1.0-alpha.2",
            "error version-bump-missing loans.yaml",
        ),
        ("1.0.0", "1.0.1", "error version-bump-missing books.yaml"),
    ] {
        let folder = library(before, now, RENAMED);
        folder.write("new/speclint.yaml", waiver);
        assert_eq!(findings(&report(&folder.path("new"), check)), [expected]);
    }
}

#[test]
fn an_inherited_addition_is_a_warning_even_beside_a_reworded_description() {
    let folder = library("1.0.0", "1.0.1", EXTENDED);
    folder.write(
        "new/loans.yaml",
        folder.read("new/loans.yaml").replace("Lent", "Done"),
    );
    assert_eq!(
        findings(&folder.report("diff old new")),
        [
            "warning version-bump-missing new/fines.yaml",
            "warning version-bump-missing new/loans.yaml"
        ]
    );
}

#[test]
fn a_fragment_is_answered_for_by_the_api_that_takes_its_paths() {
    let folder = library("'-'", "'-'", RENAMED);
    let whole = |version: &str| {
        format!(
            "openapi: 3.0.3\ninfo: {{title: Store, description: 3GPP, version: {version}}}\n\
             paths: {{/loans: {{$ref: 'books.yaml#/paths/~1loans'}}}}\n"
        )
    };
    let help = folder.report("diff old new").of("member-removed")[0]["help"].to_string();
    assert!(!help.contains("4.0.0"), "{help}");

    folder.write("old/store.yaml", whole("1.1.0-alpha.1"));
    folder.write("new/store.yaml", whole("1.1.0-alpha.2"));
    assert_eq!(
        findings(&folder.report("diff old new")),
        [
            "note member-removed new/books.yaml",
            "error version-bump-missing new/fines.yaml"
        ]
    );
}

#[test]
fn in_the_28_series_no_version_rule_applies_and_a_break_is_a_warning_by_default() {
    let after = api("17.5.0", RENAMED, "{}").replace("/v17", "/v1");
    let folder = Folder::with(&[
        (
            "old/TS28999_ShelfNrm.yaml",
            &api("17.4.0", NAMED, "{}").replace("/v17", "/v1"),
        ),
        ("new/TS28999_ShelfNrm.yaml", &after),
    ]);
    let rules = "member-removed,version-bump-missing,url-version-mismatch";
    let report = folder.report(&format!(
        "check new --base old --fix --unsafe-fixes --select {rules}"
    ));
    assert_eq!(
        findings(&report),
        ["warning member-removed new/TS28999_ShelfNrm.yaml"]
    );
    assert!(report.api("ShelfNrm.yaml")["required_version"].is_null());
    assert_eq!(folder.read("new/TS28999_ShelfNrm.yaml"), after);

    folder.write("speclint.yaml", "rules: {member-removed: error}");
    assert_eq!(
        findings(&folder.report("diff old new")),
        ["error member-removed new/TS28999_ShelfNrm.yaml"]
    );
}

#[test]
fn only_a_draft_may_be_withdrawn() {
    for (version, severity) in [
        ("1.0.0-alpha.3", "note"),
        ("1.2.0-alpha.1", "warning"),
        ("1.0.0", "error"),
    ] {
        let kept = api("1.0.0", NAMED, "{}");
        let trial = named_api("trial", version, NAMED).replace("Library", "Trial");
        let folder = Folder::with(&[
            ("old/a.yaml", &kept),
            ("new/a.yaml", &kept),
            ("old/trial.yaml", &trial),
        ]);
        assert_eq!(
            findings(&folder.report("diff old new")),
            [format!("{severity} definition-removed old/trial.yaml")]
        );
    }
}

#[test]
fn an_oma_draft_may_break_the_draft_before_it_but_not_an_approved_version() {
    let holding = |name: &str| {
        schema(
            "1.0",
            &loan(&format!("<xs:all><xs:element name=\"{name}\"/></xs:all>")),
        )
    };
    for (status, code) in [("D", 0), ("C", 1), ("A", 1)] {
        let folder = Folder::with(&[
            (
                &format!("old/loan-V1_0-20240105-{status}.xsd"),
                &holding("isbn"),
            ),
            ("new/loan-V1_0-20240301-D.xsd", &holding("title")),
        ]);
        let run = folder.run("diff old new");
        assert_eq!(run.code, code, "{status}: {}", run.stdout);
        assert!(run.stdout.contains("[member-removed]"), "{}", run.stdout);
    }
}
