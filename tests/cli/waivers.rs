//! Comments, config entries, baselines and `--new-only`.

use crate::commands::{api_with, assert_refused, closed_schema};
use crate::support::{Folder, report};

/// Users keep these files. If this one stops matching, theirs do too: add a format version instead of editing it.
const BASELINE_VERSION_1: &str = "format_version: 1
findings:
- path: specs/loan.xsd
  rule: any-attribute-missing
  subject: Loan
  fingerprint: 951037891515d253642abefb6ab976c1
- path: specs/loan.xsd
  rule: wildcard-missing
  subject: Loan
  fingerprint: b7bdc0fdcc2c0531f54f975f9519431f
";

#[test]
fn the_stored_baseline_format_is_read_and_written() {
    let folder = Folder::with(&[
        ("specs/loan.xsd", &closed_schema()),
        ("kept", BASELINE_VERSION_1),
    ]);
    let report = folder.report("check --baseline kept");
    assert!(report.rules().is_empty());
    assert_eq!(report.0["summary"]["waived"], 2);
    assert_eq!(folder.run("check --write-baseline fresh").code, 0);
    assert_eq!(folder.read("fresh"), BASELINE_VERSION_1);
}

#[test]
fn a_baseline_survives_moved_lines_and_hides_nothing_new() {
    let moved = closed_schema().replace("<xs:complexType", "\n\n  <xs:complexType");
    let folder = Folder::with(&[
        ("specs/loan.xsd", &moved),
        ("kept", BASELINE_VERSION_1),
        ("speclint.yaml", "baseline: kept"),
    ]);
    assert!(report(&folder.path("specs"), "check").rules().is_empty());
    folder.write("specs/loan.xsd", moved.replace("Loan", "Lending"));
    assert_eq!(
        folder.report("check").rules(),
        ["unused-waiver", "wildcard-missing", "any-attribute-missing"]
    );
}

#[test]
fn a_file_that_is_no_baseline_is_neither_read_nor_overwritten() {
    let folder = Folder::with(&[
        ("a.xsd", &closed_schema()),
        ("later", "format_version: 2\nfindings: {}"),
        ("empty", ""),
    ]);
    assert_refused(&folder, "check --baseline later", "format version 2");
    assert_refused(&folder, "check --baseline empty", "format_version");
    assert_refused(&folder, "check --write-baseline a.xsd", "a.xsd");
    assert_eq!(folder.read("a.xsd"), closed_schema());
}

#[test]
fn an_xml_comment_waives_its_own_line_and_the_next() {
    let folder = Folder::with(&[]);
    let start = "<xs:complexType name=\"Loan\">";
    for (written, rules) in [
        (
            "<!-- speclint: allow wildcard-missing - fixed form -->\n@",
            &["any-attribute-missing"][..],
        ),
        (
            "@ <!-- speclint: allow wildcard-missing, any-attribute-missing - fixed form -->",
            &[],
        ),
        (
            "<!-- speclint: allow wildcard-missing -->\n<!-- speclint: allow any-attribute-missing -->\n@",
            &[],
        ),
        (
            "<!-- speclint: allow wildcard-missing -- fixed form -->\n@",
            &["syntax", "any-attribute-missing"],
        ),
        (
            "<!-- speclint: allow wildcard-missing -->\n\n@",
            &["unused-waiver", "wildcard-missing", "any-attribute-missing"],
        ),
        (
            "<!-- speclint: allow wildcard-mising -->\n@",
            &["unused-waiver", "wildcard-missing", "any-attribute-missing"],
        ),
    ] {
        folder.write(
            "a.xsd",
            closed_schema().replace(start, &written.replace('@', start)),
        );
        assert_eq!(folder.report("check").rules(), rules, "{written}");
    }
}

#[test]
fn a_waiver_is_unused_only_if_its_rule_ran() {
    let comments =
        "  # speclint: allow url-variable-undeclared -- set by the gateway\n  /loans/{id}:";
    let text = "# speclint: allow member-removed -- never sent\n".to_owned()
        + &api_with("1.0.0", "a").replace("  /loans:", comments);
    let folder = Folder::with(&[("a.yaml", &text)]);
    for (flags, rules) in [
        ("", &[][..]),
        ("--base a.yaml", &["unused-waiver"]),
        ("--base a.yaml --ignore member-removed", &[]),
    ] {
        assert_eq!(
            folder.report(&format!("check a.yaml {flags}")).rules(),
            rules,
            "{flags}"
        );
    }
}

#[test]
fn a_config_entry_waives_by_rule_subject_and_file() {
    let folder = Folder::with(&[("a.xsd", &closed_schema())]);
    for (scope, is_waived) in [
        ("", true),
        ("subject: Loan", true),
        ("files: [a.xsd]", true),
        ("subject: Lo", false),
        ("files: [b.xsd]", false),
    ] {
        folder.write(
            "speclint.yaml",
            format!("waivers: [{{rule: wildcard-missing, reason: fixed form, {scope}}}]"),
        );
        let rules = if is_waived {
            &[][..]
        } else {
            &["wildcard-missing", "unused-waiver"]
        };
        assert_eq!(
            folder
                .report("check --ignore any-attribute-missing")
                .rules(),
            rules,
            "{scope}"
        );
    }
}

#[test]
fn a_waived_break_needs_no_major_version_but_an_ignored_one_does() {
    let folder = Folder::with(&[
        ("old/a.yaml", &api_with("1.0.0", "ab")),
        ("new/a.yaml", &api_with("1.0.1", "a")),
    ]);
    assert_eq!(
        folder
            .report("check new --base old --ignore member-removed")
            .api("a.yaml")["required_version"],
        "2.0.0"
    );
    folder.write(
        "speclint.yaml",
        "waivers: [{rule: member-removed, subject: In/b, reason: never sent}]",
    );
    let report = folder.report("check new --base old");
    assert!(report.rules().is_empty());
    assert_eq!(report.api("a.yaml")["required_version"], "1.0.1");
}

#[test]
fn new_only_hides_the_findings_of_the_base() {
    let edited = format!(
        "\n\n{}",
        closed_schema().replace(
            "<xs:sequence>",
            "<!-- see https://example.com -->\n<xs:sequence>"
        )
    );
    let added = closed_schema().replace("library", "archive");
    let folder = Folder::with(&[
        ("old/a.xsd", &closed_schema()),
        ("new/a.xsd", &edited),
        ("new/b.xsd", &added),
    ]);
    assert_eq!(folder.report("check new --base old").findings().len(), 4);
    let report = folder.report("check new --base old --new-only");
    let paths: Vec<_> = report
        .findings()
        .iter()
        .map(|finding| &finding["location"]["path"])
        .collect();
    assert_eq!(paths, ["new/b.xsd"; 2]);
}
