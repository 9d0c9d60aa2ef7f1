//! The table of comparison cases. Each folder `tests/cases/<family>/<case>` holds an `old` and a
//! `new` side, and `snapshots/cases/<family>/<case>.snap` holds what `diff` says about them.

use std::fmt::Write;
use std::path::Path;

use regex::{Captures, Regex};
use serde_json::Value;
use walkdir::WalkDir;

use crate::support::{BINARY, Folder, Report, finish, isolated};

/// 2025-06-15, so that a case with dates in it keeps its verdict.
const TODAY: &str = "1750000000";

#[test]
fn each_case_matches_its_snapshot() {
    insta::glob!("../cases", "*/*", |case| {
        let folder = Folder::with(&[]);
        for (name, text) in files_in(case) {
            folder.write(&name, &text);
            folder.write(&format!("reformatted/{name}"), reformatted(&name, &text));
        }
        for side in ["old", "new"] {
            let report = diff(&folder, side, &format!("reformatted/{side}"));
            assert_silent(&report, &case.join(side));
        }

        let family = name_of(case.parent().unwrap());
        insta::with_settings!({
            snapshot_path => format!("../../snapshots/cases/{family}"),
            snapshot_suffix => "",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(name_of(case), describe(&diff(&folder, "old", "new")));
        });
    });
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap().to_string_lossy().into_owned()
}

/// The path from `case` and the text of each file below it.
fn files_in(case: &Path) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for entry in WalkDir::new(case) {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let name = path.strip_prefix(case).unwrap().to_string_lossy();
            files.push((name.into_owned(), std::fs::read_to_string(&path).unwrap()));
        }
    }
    files
}

fn diff(folder: &Folder, old: &str, new: &str) -> Report {
    let run = finish(
        isolated(BINARY, folder.root())
            .env("SOURCE_DATE_EPOCH", TODAY)
            .args(["diff", old, new, "--format", "json"]),
    );
    assert!(matches!(run.code, 0 | 1), "{}", run.stderr);
    Report(serde_json::from_str(&run.stdout).unwrap())
}

/// Only a file that cannot be read may be spoken of.
fn assert_silent(report: &Report, side: &Path) {
    let has_findings = report.rules().iter().any(|rule| *rule != "syntax");
    let has_changes = items(&report.0["apis"]).iter().any(|api| {
        matches!(text(&api["change"]), "compatible" | "breaking" | "added")
            || !items(&api["changes"]).is_empty()
    });
    assert!(
        !has_findings && !has_changes,
        "{} differs from a reformatted copy of itself:\n{}",
        side.display(),
        describe(report)
    );
}

/// The same meaning in other bytes. A malformed file stays as it is.
fn reformatted(name: &str, original: &str) -> String {
    if original.trim_start().starts_with('<') {
        return reformatted_xml(original);
    }
    let Ok(tree) = serde_yaml::from_str::<serde_yaml::Value>(original) else {
        return original.to_owned();
    };
    if name.ends_with(".json") {
        format!("\n{}", serde_json::to_string(&tree).unwrap())
    } else {
        format!("# reformatted\n{}", serde_yaml::to_string(&tree).unwrap())
    }
}

/// Each tag gets its attributes in reverse order, one on a line, and the indentation goes.
fn reformatted_xml(original: &str) -> String {
    let start_tag = Regex::new(r#"<([\w:.-]+)((?:\s+[\w:.-]+="[^"]*")+)"#).unwrap();
    let attribute = Regex::new(r#"[\w:.-]+="[^"]*""#).unwrap();
    let reversed = start_tag.replace_all(original, |tag: &Captures| {
        let mut attributes: Vec<&str> = attribute.find_iter(&tag[2]).map(|m| m.as_str()).collect();
        attributes.reverse();
        format!("<{}\n{}", &tag[1], attributes.join("\n"))
    });
    let between_tags = Regex::new(r">\s+<").unwrap();
    between_tags.replace_all(&reversed, ">\n\n<").into_owned()
}

fn describe(report: &Report) -> String {
    let mut out = String::new();
    for finding in report.findings() {
        describe_finding(finding, &mut out).unwrap();
    }
    for api in items(&report.0["apis"]) {
        describe_api(api, &mut out).unwrap();
    }
    out
}

fn describe_finding(finding: &Value, out: &mut String) -> std::fmt::Result {
    let (severity, rule) = (text(&finding["severity"]), text(&finding["rule"]));
    writeln!(out, "{severity}[{rule}] {}", place(&finding["location"]))?;
    writeln!(out, "  message: {}", text(&finding["message"]))?;
    writeln!(out, "  subject: {}", text(&finding["subject"]))?;
    if let Some(witness) = finding.get("witness") {
        let (side, body) = (text(&witness["valid_in"]), text(&witness["body"]));
        writeln!(out, "  witness, valid in the {side}: {body}")?;
    }
    writeln!(out)
}

fn describe_api(api: &Value, out: &mut String) -> std::fmt::Result {
    write!(out, "{}: {}", text(&api["path"]), text(&api["change"]))?;
    if let Some(version) = api["required_version"].as_str() {
        write!(out, ", needs {version}")?;
    }
    writeln!(out)?;
    // The changes that have a rule are described as findings.
    for change in items(&api["changes"]) {
        if change.get("rule").is_none() {
            let message = text(&change["message"]);
            writeln!(out, "  {} {message}", place(&change["location"]))?;
        }
    }
    Ok(())
}

fn place(location: &Value) -> String {
    let path = text(&location["path"]);
    format!("{path}:{}:{}", location["line"], location["column"])
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
