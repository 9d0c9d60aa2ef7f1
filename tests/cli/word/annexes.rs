//! Whole specs and examples in a document, without tracked changes.

use super::*;
use crate::support::{loan, schema};

fn with_wrong_version() -> String {
    FERRY.replace("1.0.0", "2.0.0")
}

#[test]
fn a_finding_has_the_document_the_paragraph_and_the_clause() {
    let source = format!("# 1\tScope\n> Ferries.\n{}", annex(&with_wrong_version()));
    let folder = Folder::with(&[("docs/spec.docx", &source)]);
    let report = folder.report("check");
    let finding = only(&report, "url-version-mismatch");
    assert_eq!(place(finding), "docs/spec.docx:9");
    assert_eq!(finding["location"]["clause"], "A.2 Nferry API");
    assert_eq!(report.0["summary"]["files"], 1);

    let text = folder.run("check").stdout;
    for shown in ["clause: A.2 Nferry API", "8 │ servers:"] {
        assert!(text.contains(shown), "{shown} is not in {text}");
    }
    for format in ["concise", "markdown", "html"] {
        let text = folder.run(&format!("check --format {format}")).stdout;
        assert!(text.contains("A.2 Nferry API"), "{format}");
    }
}

#[test]
fn lines_of_one_paragraph_are_told_apart_by_their_column() {
    let source = format!("{HEADING} {}", with_wrong_version().replace('\n', "⏎"));
    let report = Folder::with(&[("spec.docx", &source)]).report("check");
    let finding = only(&report, "url-version-mismatch");
    assert_eq!(place(finding), "spec.docx:2");
    let column = finding["location"]["column"].as_u64().unwrap() as usize;
    assert!(FERRY[column - 1..].starts_with("v1\n"), "{column}");
}

#[test]
fn an_example_in_a_table_cell_is_held_to_the_schema_of_the_annex() {
    let content = r#"<xs:sequence><xs:element name="days" type="xs:int"/></xs:sequence>"#;
    let body = r#"<l:loan xmlns:l="urn:oma:xml:rest:netapi:library:1">⏎<days>x</days>⏎</l:loan>"#;
    let source = format!(
        "# 6.1\tRequest\n| PUT /exampleAPI/library/v1/loans/1 HTTP/1.1⏎Host: example.com⏎\
         Content-Type: application/xml⏎⏎{body}\n# B.1\tSchema\n{}",
        code(&schema("1.0", &loan(content)))
    );
    let report = Folder::with(&[("spec.docx", &source)]).report("check");
    let finding = only(&report, "example-invalid");
    assert_eq!(finding["location"]["clause"], "6.1 Request");
}

#[test]
fn an_illustration_is_no_spec() {
    let source = "# 5.3\tStructure\n openapi: 3.0.0\n (...)\n paths:\n   /a: {get: 1}\n\
                  # 5.4\tTypes\n     Port:\n       $ref: '#/nowhere'\n";
    let report = Folder::with(&[("guide.docx", source), ("ferry.yaml", FERRY)]).report("check");
    assert_eq!(report.rules(), [""; 0]);
}

#[test]
fn what_word_did_to_the_text_is_named() {
    let spaced = FERRY.replace("  title", "\u{a0}\u{a0}title");
    let report = Folder::with(&[("spec.docx", &annex(&spaced))]).report("check");
    assert_eq!(report.rules(), ["word-typography"]);
    assert!(message(&report, "word-typography").contains("no-break space"));

    let curly = FERRY.replace("'204'", "‘204’");
    let dashed = FERRY.replace("- url", "– url");
    for (text, name) in [(curly, "curly quote"), (dashed, "dash")] {
        let report = Folder::with(&[("spec.docx", &annex(&text))]).report("check");
        assert!(
            report
                .findings()
                .iter()
                .any(|it| it["message"].as_str().unwrap().contains(name))
        );
    }

    let prose = FERRY.replace("Booked", "The ship’s “full” – or not…");
    let report = Folder::with(&[("spec.docx", &annex(&prose))]).report("check");
    assert_eq!(report.rules(), [""; 0]);
}

#[test]
fn a_dash_that_spoils_the_next_line_is_one_error_at_the_dash() {
    let spoilt = FERRY
        .replace("  - url", "– url")
        .replace("paths:", "  description: x\npaths:");
    let folder = Folder::with(&[("spec.docx", &annex(&spoilt)), ("old.yaml", FERRY)]);
    for arguments in ["check spec.docx", "diff old.yaml spec.docx"] {
        let report = folder.report(arguments);
        assert_eq!(report.rules(), ["syntax"]);
        assert_eq!(place(only(&report, "syntax")), "spec.docx:7");
        assert!(message(&report, "syntax").contains("a dash (U+2013)"));
    }
}

#[test]
fn a_capital_letter_does_not_hide_an_annex() {
    let source = annex(&FERRY.replace("openapi", "Openapi"));
    let report = Folder::with(&[("spec.docx", &source)]).report("check");
    assert!(message(&report, "word-typography").contains("capital letter"));
}

#[test]
fn placeholders_in_the_text_of_3gpp_are_no_url_variables() {
    let rules = |url: &str| {
        let source = format!("> The URI is {url}\n{}", annex(FERRY));
        let report = Folder::with(&[("spec.docx", &source)]).report("check");
        report.rules().join(" ")
    };
    assert_eq!(rules("{apiRoot}/nferry/<apiVersion>/tickets"), "");
    assert_eq!(
        rules("{apiRoot}/nferry/v1, or http://{path of the parent}/deck"),
        ""
    );
    assert_eq!(
        rules("{apiRoot}/nferry/<apiVersion>/{id"),
        "url-variable-syntax"
    );
}

#[test]
fn an_api_is_gone_with_its_document_unless_its_file_stays() {
    let folder = Folder::with(&[
        ("alone/spec.docx", &annex(FERRY)),
        ("both/spec.docx", &annex(FERRY)),
        ("both/ferry.yaml", FERRY),
        ("file/ferry.yaml", FERRY),
        ("none/notes.txt", ""),
    ]);
    assert_eq!(folder.report("diff both file").rules(), [""; 0]);
    assert_eq!(
        folder.report("diff alone none").rules(),
        ["definition-removed"]
    );
}

#[test]
fn references_are_sought_beside_the_document_then_in_other_paths_then_in_the_base() {
    let text = FERRY.replace(
        "#/components/schemas/Ticket",
        "Types.yaml#/components/schemas/Ticket",
    );
    let folder = Folder::with(&[("in/spec.docx", &annex(&text))]);
    let types = |name: &str| {
        let start = "openapi: 3.0.3\ninfo: {title: Types, version: 1.0.0}\npaths: {}";
        format!("{start}\ncomponents: {{schemas: {{{name}: {{type: string}}}}}}\n")
    };
    let is_found = |arguments: &str| {
        let report = folder.report(&format!("check in/spec.docx {arguments}"));
        report.of("unresolved-reference").is_empty()
    };
    assert!(!is_found(""));
    folder.write("base/Types.yaml", types("Ticket"));
    assert!(is_found("--base base"));
    folder.write("other/Types.yaml", types("Other"));
    assert!(!is_found("other --base base"));
    folder.write("in/Types.yaml", types("Ticket"));
    assert!(is_found("other --base base"));
}

#[test]
fn an_annex_and_its_published_file_report_once_or_differ() {
    let wrong = with_wrong_version();
    let restated = wrong.replace("Booked", "'Booked' # as before");
    let folder = Folder::with(&[("spec.docx", &annex(&wrong)), ("Nferry.yaml", &restated)]);
    assert_eq!(folder.report("check").rules(), ["url-version-mismatch"]);

    folder.write("Nferry.yaml", wrong.replace("80", "60"));
    for arguments in ["check", "check spec.docx"] {
        let report = folder.report(arguments);
        assert_eq!(place(only(&report, "annex-mismatch")), "spec.docx:26");
    }
}

#[test]
fn two_versions_of_a_specification_are_compared() {
    let narrowed = FERRY.replace("80", "60");
    let folder = Folder::with(&[
        ("old.docx", &annex(FERRY)),
        ("new.docx", &annex(&narrowed)),
        ("ferry/old.yaml", FERRY),
    ]);
    for old in ["old.docx", "ferry/old.yaml", "ferry"] {
        let report = folder.report(&format!("diff {old} new.docx"));
        assert_eq!(
            place(only(&report, "values-narrowed")),
            "new.docx:26",
            "{old}"
        );
    }
}

#[test]
fn a_staged_document_is_compared_with_the_last_commit() {
    let folder = Folder::with(&[("spec.docx", &annex(FERRY))]);
    folder.commit();
    folder.write(
        "spec.docx",
        docx::document(&annex(&FERRY.replace("80", "60"))),
    );
    assert_eq!(folder.report("check --staged").rules(), [""; 0]);
    folder.git("add -A");
    let report = folder.report("check --staged");
    assert_eq!(place(only(&report, "values-narrowed")), "spec.docx:26");
}

#[test]
fn house_rules_and_waivers_reach_an_annex() {
    let ruleset = "rules:\n  summary:\n    given: $.paths.*.*\n    then: {field: summary, function: truthy}\n";
    let folder = Folder::with(&[("spec.docx", &annex(FERRY)), ("house.yaml", ruleset)]);
    let report = folder.report("check spec.docx --ruleset house.yaml");
    assert_eq!(
        report.findings().iter().map(place).collect::<Vec<_>>(),
        ["spec.docx:10"]
    );

    folder.write("spec.docx", docx::document(&annex(&with_wrong_version())));
    let waiver = "waivers: [{rule: url-version-mismatch, files: [spec.docx], reason: Known}]";
    folder.write("speclint.yaml", waiver);
    assert_eq!(folder.report("check").rules(), [""; 0]);
}

#[test]
fn fixes_leave_a_document_alone() {
    let source = annex(&with_wrong_version());
    let folder = Folder::with(&[("spec.docx", &source)]);
    let run = folder.run("check --fix --unsafe-fixes");
    assert!(run.stdout.contains("url-version-mismatch") && !run.stdout.contains("does it"));
    assert_eq!(
        std::fs::read(folder.path("spec.docx")).unwrap(),
        docx::document(&source)
    );
}

#[test]
fn two_annexes_of_one_api_both_point_at_the_published_file() {
    let folder = Folder::with(&[("base/Nferry.yaml", FERRY)]);
    folder.write("one.docx", docx::document(&annex(FERRY)));
    let shorter = FERRY.replace("80", "40");
    folder.write("two.docx", docx::document(&annex(&shorter)));
    let report = folder.report("check one.docx two.docx --base base");
    let before = &only(&report, "values-narrowed")["related"][0];
    assert_eq!(place(before), "base/Nferry.yaml:25");
}
