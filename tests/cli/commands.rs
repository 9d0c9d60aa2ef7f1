//! Flags, the config file and exit codes.

use std::process::Stdio;

use crate::support::{BINARY, Folder, api, isolated, loan, schema};

/// Gives one `wildcard-missing` and one `any-attribute-missing` warning, both at line 6.
pub fn closed_schema() -> String {
    schema(
        "1.0",
        &loan("<xs:sequence>\n<xs:element name=\"id\" type=\"xs:string\"/>\n</xs:sequence>"),
    )
}

/// A clean API whose request has these optional properties, one a letter.
pub fn api_with(version: &str, letters: &str) -> String {
    let properties: Vec<String> = letters
        .chars()
        .map(|name| format!("{name}: {{type: string}}"))
        .collect();
    api(
        version,
        &format!(
            "{{type: object, properties: {{{}}}}}",
            properties.join(", ")
        ),
        "{type: object}",
    )
}

pub fn assert_refused(folder: &Folder, arguments: &str, cause: &str) {
    let run = folder.run(arguments);
    assert_eq!(
        (run.code, run.stdout.as_str()),
        (2, ""),
        "{arguments}: {}",
        run.stderr
    );
    assert!(
        run.stderr.contains(cause),
        "{arguments}: no {cause:?} in {}",
        run.stderr
    );
}

#[test]
fn a_job_that_cannot_be_done_exits_2_with_the_cause() {
    let folder = Folder::with(&[("a.xsd", &closed_schema()), ("other/package.json", "{}")]);
    for (arguments, cause) in [
        ("check absent", "no file or folder `absent`"),
        ("check other", "no spec file found"),
        ("check --base main", "not a git repository"),
        ("check --staged", "not a git repository"),
        ("check --fix --staged", "--staged"),
        ("check --unsafe-fixes", "--fix"),
        (
            "check --select wildcard-mising",
            "did you mean `wildcard-missing`",
        ),
        ("check --config absent.yaml", "absent.yaml"),
        ("check --baseline absent.yaml", "absent.yaml"),
        ("check --release Rel-17", "no Release `Rel-17`"),
        ("diff a.xsd absent", "`absent`"),
        ("explain url-dupicate", "did you mean `url-duplicate`"),
    ] {
        assert_refused(&folder, arguments, cause);
    }
}

#[test]
fn flags_choose_the_rules_and_the_threshold() {
    let folder = Folder::with(&[("a.xsd", &closed_schema()), ("b.xsd", "<")]);
    for (flags, rules, code) in [
        (
            "",
            &["wildcard-missing", "any-attribute-missing", "syntax"][..],
            1,
        ),
        ("--fail-on never --select syntax", &["syntax"], 0),
        (
            "--ignore syntax,any-attribute-missing",
            &["wildcard-missing"],
            0,
        ),
        (
            "--select wildcard-missing --fail-on warning",
            &["wildcard-missing"],
            1,
        ),
        ("--select syntax --ignore syntax", &[], 0),
    ] {
        assert_eq!(
            folder.report(&format!("check {flags}")).rules(),
            rules,
            "{flags}"
        );
        assert_eq!(folder.run(&format!("check {flags}")).code, code, "{flags}");
    }
}

#[test]
fn a_bad_config_is_refused_with_its_line_and_the_nearest_word() {
    let folder = Folder::with(&[("a.xsd", &closed_schema())]);
    for (config, line, hint) in [
        ("profile: oma\nexlude: []", 2, "did you mean `exclude`"),
        ("profile: omaa", 1, "did you mean `oma`"),
        (
            "rules:\n  wildcard-mising: off",
            2,
            "did you mean `wildcard-missing`",
        ),
        ("rules:\n  syntax: eror", 2, "did you mean `error`"),
        (
            "rules:\n  example-host:\n    alow: [a]",
            3,
            "did you mean `allow`",
        ),
        ("rules:\n  syntax: {allow: [a]}", 2, "`allow`"),
        ("exclude:\n  - a\n  - '['", 3, "glob"),
        ("waivers:\n  - rule: syntax", 2, "`reason`"),
        (
            "profile: oma\nreleases:\n  - {name: a, state: open}",
            3,
            "`revision` or `folder`",
        ),
    ] {
        folder.write("speclint.yaml", config);
        assert_refused(&folder, "check", hint);
        assert_refused(&folder, "check", &format!("speclint.yaml:{line}:"));
    }
}

#[test]
fn globs_and_overrides_start_at_the_config_wherever_the_run_does() {
    let other = closed_schema().replace("library", "archive");
    let folder = Folder::with(&[
        ("specs/a.xsd", &closed_schema()),
        ("specs/old/b.xsd", &other),
    ]);
    for (config, expected) in [
        ("# nothing yet", "a.xsd warning, old/b.xsd warning"),
        ("exclude: [old]", "a.xsd warning"),
        ("exclude: [/old]", "a.xsd warning, old/b.xsd warning"),
        ("exclude: ['specs/*.xsd']", "old/b.xsd warning"),
        (
            "rules: {wildcard-missing: note}",
            "a.xsd note, old/b.xsd note",
        ),
        (
            "overrides: [{files: [specs/old/], rules: {wildcard-missing: off}}]",
            "a.xsd warning",
        ),
        (
            "overrides:\n- {files: ['*.xsd'], rules: {wildcard-missing: note}}\n- {files: [a.xsd], rules: {wildcard-missing: error}}",
            "a.xsd error, old/b.xsd note",
        ),
    ] {
        folder.write("speclint.yaml", config);
        let report = crate::support::report(&folder.path("specs"), "check");
        let shown = |found: &&serde_json::Value| {
            format!("{} {}", found["location"]["path"], found["severity"])
        };
        let found: Vec<String> = report.of("wildcard-missing").iter().map(shown).collect();
        assert_eq!(found.join(", ").replace('"', ""), expected, "{config}");
    }
}

#[test]
fn settings_change_what_a_rule_finds() {
    let spare = schema(
        "1.0",
        "<xs:complexType name=\"Spare\"><xs:sequence><xs:element name=\"a\"/></xs:sequence></xs:complexType>",
    );
    let remote = api(
        "1.0.0",
        "{$ref: 'https://example.com/types/common.yaml#/Id'}",
        "{}",
    );
    let prose = "```http\nGET /library/v1/loans HTTP/1.1\nHost: api.acme.com\n```\n";
    let folder = Folder::with(&[
        ("a.xsd", &spare),
        ("a.yaml", &remote),
        ("vendor/common.yaml", "Id: {}"),
        ("a.md", prose),
    ]);
    for (rule, config, counts) in [
        (
            "example-host",
            "rules: {example-host: {allow: [acme.com]}}",
            [1, 0],
        ),
        (
            "url-length",
            "rules: {url-length: {severity: error, max-bytes: 10}}",
            [0, 1],
        ),
        (
            "wildcard-missing",
            "rules: {wildcard-missing: {all-types: true}}",
            [0, 1],
        ),
        (
            "remote-reference",
            "schema-locations: {'https://example.com/types/': vendor/}",
            [1, 0],
        ),
    ] {
        let count = |config| {
            folder.write("speclint.yaml", config);
            folder.report("check").of(rule).len()
        };
        assert_eq!(["", config].map(count), counts, "{config}");
    }
}

#[test]
fn the_profile_on_the_command_line_wins_over_the_config() {
    let folder = Folder::with(&[
        ("a.yaml", &api_with("1.0.0", "a")),
        ("speclint.yaml", "profile: oma"),
    ]);
    for (flags, profile) in [("", "oma"), ("--profile camara", "camara")] {
        assert_eq!(
            folder
                .report(&format!("diff a.yaml a.yaml {flags}"))
                .api("a.yaml")["profile"],
            profile
        );
    }
}

#[test]
fn init_writes_a_config_that_changes_nothing_and_never_overwrites_one() {
    let folder = Folder::with(&[("a.xsd", &closed_schema())]);
    let before = folder.run("check").stdout;
    assert_eq!(folder.run("init").code, 0);
    assert_eq!(folder.run("check").stdout, before);
    folder.write("speclint.yaml", "profile: oma");
    assert_refused(&folder, "init", "speclint.yaml");
    assert_eq!(folder.read("speclint.yaml"), "profile: oma");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("a.xsd", &closed_schema())]);
    for arguments in ["check", "rules", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = isolated(BINARY, folder.root())
            .args(arguments.split(' '))
            .stdout(Stdio::from(writer))
            .output()
            .unwrap();
        assert_eq!(
            (
                output.status.code(),
                String::from_utf8_lossy(&output.stderr)
            ),
            (Some(0), "".into()),
            "{arguments}"
        );
    }
}
