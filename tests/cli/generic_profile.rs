//! What the generic profile spares those who follow no telecom standard.

use crate::support::{Folder, Report};

fn document(server: &str, rest: &str) -> String {
    format!(
        "openapi: 3.0.3
info:
  title: Ferry
  version: 1.0.0
  contact: {{email: help@ferry-desk.net}}
externalDocs: {{url: 'https://docs.ferry-guide.org'}}
servers: [{{url: '{server}'}}]
{rest}
"
    )
}

fn with_examples(examples: &[&str]) -> String {
    let mut rest = "paths: {}\ncomponents:\n  schemas:".to_owned();
    for (number, example) in examples.iter().enumerate() {
        rest += &format!("\n    Link{number}: {{type: string, example: '{example}'}}");
    }
    document("https://api.ferry.co.uk/v1", &rest)
}

fn check(text: &str, options: &str) -> Report {
    Folder::with(&[("ferry.yaml", text)]).report(&format!("check {options}"))
}

fn subjects(report: &Report) -> Vec<&str> {
    let findings = report.findings().iter();
    findings.map(|it| it["subject"].as_str().unwrap()).collect()
}

#[test]
fn own_domains_are_allowed_in_examples() {
    let text = with_examples(&[
        "https://www.Ferry.co.uk/download/v1.2.3/map.pdf",
        "purser@ferry-desk.net",
        "https://ferry-guide.org/decks",
        "https://rival.co.uk/",
        "https://notferry.co.uk/",
    ]);
    assert_eq!(
        subjects(&check(&text, "")),
        ["rival.co.uk", "notferry.co.uk"]
    );
    // The server counts there too.
    assert_eq!(check(&text, "--profile oma").of("example-host").len(), 6);
}

#[test]
fn a_mail_provider_is_not_the_domain_of_its_users() {
    let text = with_examples(&["purser@gmail.com"]).replace("ferry-desk.net", "gmail.com");
    assert_eq!(subjects(&check(&text, "")), ["gmail.com"]);
}

#[test]
fn a_guide_has_the_domains_of_the_api_beside_it() {
    let request = |host| format!("```\nGET /v1/trips HTTP/1.1\nHost: {host}\n```\n\n");
    let guide = request("api.ferry.co.uk") + &request("rival.com");
    let api = with_examples(&["https://example.com"]);
    let folder = Folder::with(&[("ferry.yaml", &api), ("guide.md", &guide)]);
    assert_eq!(subjects(&folder.report("check")), ["rival.com"]);
}

#[test]
fn another_host_is_one_finding_for_each_file_and_is_fixed_everywhere() {
    let text = with_examples(&["https://rival.com/a", "a@rival.com", "https://RIVAL.com/b"]);
    let folder = Folder::with(&[("a.yaml", &text), ("b.yaml", &text)]);
    assert_eq!(subjects(&folder.report("check")), ["rival.com"; 2]);
    folder.run("check --fix");
    let fixed = with_examples(&[
        "https://example.com/a",
        "a@example.com",
        "https://example.com/b",
    ]);
    assert_eq!(folder.read("b.yaml"), fixed);
}

#[test]
fn a_waiver_for_each_use_of_a_host_still_matches() {
    let text = with_examples(&["https://rival.com/a", "https://rival.com/b"]);
    let commented = text.replace(
        "    Link",
        "    # speclint: allow example-host -- agreed\n    Link",
    );
    assert_eq!(check(&commented, "").rules(), [""; 0]);

    // The camara profile reports each use by itself.
    let folder = Folder::with(&[(
        "ferry.yaml",
        &text.replace("api.ferry.co.uk", "example.com"),
    )]);
    folder.run("check --profile camara --select example-host --write-baseline known");
    assert_eq!(folder.report("check --baseline known").rules(), [""; 0]);
}

#[test]
fn a_date_or_a_bare_number_is_a_version_in_its_own_right() {
    for (base, path, rules) in [
        ("/2010-04-01", "/trips", &[][..]),
        ("", "/2010-04-01/trips", &[]),
        ("/admin/api/2024-10", "/trips", &[]),
        ("/v2020-01-01", "/trips", &[]),
        ("/2.0", "/trips", &[]),
        ("", "/2.0/trips", &[]),
        ("/v1.0", "/trips", &["url-version-major-only"]),
        ("/v2", "/trips", &["url-version-mismatch"]),
        ("", "/ports/all/trips/2010-04-01", &["url-version-missing"]),
    ] {
        let text = document(
            &format!("https://example.com{base}"),
            &format!("paths: {{{path}: {{}}}}"),
        );
        assert_eq!(check(&text, "").rules(), rules, "{base}{path}");
        let strict = check(&text, "--profile oma");
        assert!(
            strict
                .rules()
                .iter()
                .any(|rule| rule.starts_with("url-version"))
        );
    }
}

#[test]
fn a_segment_that_paths_repeat_is_one_finding_and_is_fixed_in_all() {
    let text = document(
        "https://example.com",
        "paths: {/v1.0/trips: {}, /v1.0/ports: {}}",
    );
    let folder = Folder::with(&[("ferry.yaml", &text)]);
    assert_eq!(folder.report("check").rules(), ["url-version-major-only"]);
    folder.run("check --fix --unsafe-fixes");
    assert_eq!(folder.read("ferry.yaml"), text.replace("/v1.0/", "/v1/"));
}

fn with_operation(operation: &str) -> String {
    document(
        "https://example.com/v1",
        &format!("paths: {{/trips: {{{operation}}}}}"),
    )
}

#[test]
fn an_empty_get_body_is_no_body() {
    for (schema, count) in [
        (
            "{type: object, properties: {}, additionalProperties: false}",
            0,
        ),
        ("{type: object, properties: {}}", 0),
        (
            "{type: object, properties: {}, additionalProperties: {type: string}}",
            1,
        ),
        (
            "{type: object, properties: {port: {}}, additionalProperties: false}",
            1,
        ),
        ("{type: object}", 1),
    ] {
        let body = format!("requestBody: {{content: {{application/json: {{schema: {schema}}}}}}}");
        let text = with_operation(&format!(
            "get: {{{body}, responses: {{'200': {{description: Ok}}}}}}"
        ));
        assert_eq!(
            check(&text, "").of("body-not-allowed").len(),
            count,
            "{schema}"
        );
        assert_eq!(
            check(&text, "--profile oma").of("body-not-allowed").len(),
            1
        );
    }
}

#[test]
fn a_creation_needs_no_location() {
    let text = with_operation("post: {responses: {'201': {description: Booked}}}");
    assert_eq!(check(&text, "").rules(), [""; 0]);
    assert_eq!(
        check(&text, "--profile oma").of("location-missing").len(),
        1
    );
}

#[test]
fn a_habit_of_a_generator_is_one_finding_with_all_its_places() {
    for (schema, rule) in [
        ("{anyOf: [{type: string}], nullable: true}", "no-effect"),
        (
            "{$ref: '#/components/schemas/Link0', readOnly: true}",
            "ref-siblings",
        ),
    ] {
        let mut text = with_examples(&["a"]);
        for name in ["A", "B", "C"] {
            text += &format!("    {name}: {schema}\n");
        }
        let report = check(&text, "");
        assert_eq!(report.rules(), [rule]);
        assert_eq!(report.findings()[0]["related"].as_array().unwrap().len(), 2);
    }
}
