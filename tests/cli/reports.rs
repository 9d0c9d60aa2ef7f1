//! The output formats.

use serde_json::Value;

use crate::commands::{api_with, closed_schema};
use crate::support::{BINARY, Folder, api, finish, isolated};

const FORMATS: [&str; 8] = [
    "text", "concise", "json", "sarif", "github", "gitlab", "junit", "markdown",
];

/// Names its rules, so that a new rule leaves the snapshots alone.
const CHECK: &str =
    "check new --base old --select required-added,version-bump-missing,wildcard-missing";

fn fixture() -> Folder {
    let changed = closed_schema().replace(
        "</xs:sequence>",
        "<xs:element name=\"due\" type=\"xs:date\"/>\n</xs:sequence>",
    );
    Folder::with(&[
        ("old/loan.xsd", &closed_schema()),
        ("new/loan.xsd", &changed),
        ("old/api.yaml", &api_with("1.0.0", "a")),
        ("new/api.yaml", &api_with("1.0.1", "ab")),
    ])
}

/// The rule pages and the version of the crate change without the format doing so.
fn without_rule_pages(sarif: &str) -> String {
    let mut log: Value = serde_json::from_str(sarif).unwrap();
    let driver = &mut log["runs"][0]["tool"]["driver"];
    assert_eq!(driver["version"].take(), env!("CARGO_PKG_VERSION"));
    for rule in driver["rules"].as_array_mut().unwrap() {
        for pointer in [
            "/help/markdown",
            "/help/text",
            "/shortDescription/text",
            "/fullDescription/text",
        ] {
            assert!(
                !rule
                    .pointer_mut(pointer)
                    .unwrap()
                    .take()
                    .as_str()
                    .unwrap()
                    .is_empty()
            );
        }
    }
    serde_json::to_string_pretty(&log).unwrap()
}

#[test]
fn each_format_matches_its_snapshot() {
    let folder = fixture();
    let checks = FORMATS.map(|format| (format, format!("{CHECK} --format {format}")));
    let changelog = (
        "changelog",
        "diff old new --select required-added --format markdown".to_owned(),
    );
    for (name, arguments) in checks.into_iter().chain([changelog]) {
        let run = folder.run(&arguments);
        assert_eq!(run.code, 1, "{arguments}: {}", run.stderr);
        let output = if name == "sarif" {
            without_rule_pages(&run.stdout)
        } else {
            run.stdout
        };
        insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(name, output);
        });
    }
}

#[test]
fn output_is_the_same_for_any_thread_count_and_ends_with_the_number_of_files() {
    let folder = fixture();
    for format in FORMATS {
        let [one, many] = ["1", "8"].map(|threads| {
            finish(
                isolated(BINARY, folder.root())
                    .env("RAYON_NUM_THREADS", threads)
                    .args(CHECK.split(' '))
                    .args(["--format", format]),
            )
        });
        assert_eq!(one.stdout, many.stdout, "{format}");
        let for_people = if matches!(format, "text" | "concise") {
            one.stdout
        } else {
            one.stderr
        };
        assert!(
            for_people
                .lines()
                .last()
                .unwrap()
                .starts_with("2 files checked"),
            "{format}: {for_people}"
        );
    }
}

#[test]
fn spec_text_stays_text() {
    let folder = Folder::with(&[(
        "a.yaml",
        &api("1.0.0", r#"{type: "a\e[2J\n::error::b</failure>"}"#, "{}"),
    )]);
    for format in FORMATS {
        let output = folder.run(&format!("check --format {format}")).stdout;
        assert!(
            output.contains("2J") && !output.contains('\u{1b}'),
            "{format}: {output}"
        );
        assert!(
            !output
                .lines()
                .any(|line| line.trim_start().starts_with("::error::b")),
            "{format}: {output}"
        );
        assert!(
            format != "junit" || roxmltree::Document::parse(&output).is_ok(),
            "{output}"
        );
    }
}
