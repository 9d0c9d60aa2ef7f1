//! The constraints of XML Schema, on the tables in `tests/schemas`.

use std::fmt::Write;

use serde_json::Value;

use crate::support::Folder;

const INVALID: &str = include_str!("../schemas/invalid.txt");
const VALID: &str = include_str!("../schemas/valid.txt");
const VERSION_1_1: &str =
    "xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning' vc:minVersion='1.1'";
/// What the redefinitions in the tables redefine.
const PARTS: &str = "<~simpleType name='Code'><~restriction base='~token'/></~simpleType>\
    <~group name='Stops'><~sequence><~element name='port'/></~sequence></~group>";

fn schema(attributes: &str, body: &str) -> String {
    let namespace = "xmlns:xs='http://www.w3.org/2001/XMLSchema'";
    format!("<~schema {namespace} {attributes}>\n{body}\n</~schema>\n").replace('~', "xs:")
}

struct Checked {
    title: String,
    text: String,
    errors: Vec<Value>,
}

/// Checks all entries of a table in one run.
fn check_table(table: &str, attributes: &str) -> Vec<Checked> {
    let table = table.replace("\r\n", "\n");
    let entries: Vec<_> = table.split("\n\n").skip(1).collect();
    let folder = Folder::with(&[("parts.xsd", &schema("", PARTS))]);
    let mut checked = Vec::new();
    for (number, entry) in entries.iter().enumerate() {
        let (title, body) = entry.split_once('\n').unwrap();
        let text = schema(attributes, body);
        folder.write(&format!("{number}.xsd"), &text);
        checked.push(Checked {
            title: title.to_owned(),
            text,
            errors: Vec::new(),
        });
    }
    for finding in folder.report("check").findings() {
        if finding["severity"] == "error" {
            let path = finding["location"]["path"].as_str().unwrap();
            let number: usize = path.trim_end_matches(".xsd").parse().unwrap();
            checked[number].errors.push(finding.clone());
        }
    }
    checked
}

/// The text at which a finding points.
fn culprit(text: &str, finding: &Value) -> String {
    let position = |name: &str| finding["location"][name].as_u64().unwrap() as usize - 1;
    let line = text.lines().nth(position("line")).unwrap();
    line[position("column")..position("end_column")].to_owned()
}

#[test]
fn each_invalid_schema_gets_one_error_at_its_culprit() {
    let mut shown = String::new();
    for case in check_table(INVALID, "") {
        let [error] = &case.errors[..] else {
            panic!("{}: {:#?}", case.title, case.errors);
        };
        let field = |name: &str| error[name].as_str().unwrap();
        writeln!(shown, "{}", case.title).unwrap();
        writeln!(
            shown,
            "  {} at {}",
            field("rule"),
            culprit(&case.text, error)
        )
        .unwrap();
        writeln!(shown, "  {}\n  help: {}\n", field("message"), field("help")).unwrap();
    }
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("invalid_schemas", shown);
    });
}

#[test]
fn version_1_1_is_spared_exactly_the_rules_that_it_dropped() {
    for case in check_table(INVALID, VERSION_1_1) {
        let was_dropped = case.title.ends_with("(1.0)");
        assert_eq!(case.errors.is_empty(), was_dropped, "{}", case.title);
    }
}

#[test]
fn valid_schemas_near_a_constraint_pass() {
    let cases = check_table(VALID, "");
    assert!(cases.len() > 10);
    for case in cases {
        assert!(case.errors.is_empty(), "{}: {:#?}", case.title, case.errors);
    }
}

#[test]
fn final_default_holds_for_every_named_type() {
    let body = "<~simpleType name='B'><~restriction base='~int'/></~simpleType>\
        <~simpleType name='T'><~restriction base='B'/></~simpleType>";
    let folder = Folder::with(&[("a.xsd", &schema("finalDefault='restriction'", body))]);
    let report = folder.report("check --select invalid-structure");
    assert_eq!(
        report.findings()[0]["message"],
        "`B` is final for restriction"
    );
}

#[test]
fn a_broken_file_counts_only_for_the_schemas_that_need_it() {
    let include = |name: &str| format!("<~include schemaLocation='{name}'/>");
    let whole = include("part.xsd") + &include("torn.xsd");
    let folder = Folder::with(&[
        ("part.xsd", &schema("", "<~element name='a'/>")),
        ("whole.xsd", &schema("", &whole)),
        ("top.xsd", &schema("", &include("whole.xsd"))),
        ("torn.xsd", &schema("", "<~element")),
    ]);
    assert!(folder.report("check part.xsd").of("syntax").is_empty());
    assert_eq!(folder.report("check whole.xsd").of("syntax").len(), 1);
    assert_eq!(folder.report("check top.xsd").of("syntax").len(), 1);
}

#[test]
fn the_advice_for_an_ambiguous_model_names_a_wildcard_only_if_there_is_one() {
    for (rival, advice) in [
        ("<~any/>", "use `##other`"),
        ("<~element name='a'/>", "declare it once"),
    ] {
        let choice = format!("<~choice><~element name='a'/>{rival}</~choice>");
        let body = format!("<~complexType name='T'>{choice}</~complexType>");
        let folder = Folder::with(&[("a.xsd", &schema("", &body))]);
        let report = folder.report("check --select content-model-ambiguous");
        let help = report.findings()[0]["help"].as_str().unwrap();
        assert!(help.starts_with(advice), "{help}");
    }
}
