//! The language server.

mod client;

use serde_json::{Value, json};

use self::client::Editor;
use crate::support::{Folder, api, loan, schema};

const BOOK: &str = "{type: object, description: On a *shelf*, properties: {year: {type: integer}}}";
const BORROWED: &str = "{$ref: 'my books.yaml#/components/schemas/In'}";
const DAYS: &str = "<xs:sequence>\n  <xs:element name=\"days\"\n    type=\"xs:int\" minOccurs=\"0\"/>\n</xs:sequence>";

fn library() -> Folder {
    Folder::with(&[
        ("my books.yaml", &api("1.0.0", BOOK, "{}")),
        (
            "loans.yaml",
            &api("1.0.0", BORROWED, "{}").replace("/library/", "/loans/"),
        ),
        ("loan.xsd", &schema("1.0", &loan(DAYS))),
    ])
}

/// Its file's name and its first line.
fn place(location: &Value) -> (&str, u64) {
    let name = location["uri"]
        .as_str()
        .unwrap()
        .rsplit('/')
        .next()
        .unwrap();
    (name, location["range"]["start"]["line"].as_u64().unwrap())
}

#[test]
fn an_unsaved_edit_shows_in_the_files_that_it_affects_until_it_is_discarded() {
    let folder = library();
    let before = folder.read("my books.yaml");
    let mut editor = Editor::start(folder.root());
    editor.open("my books.yaml");
    editor.replace("my books.yaml", "    In:", "    Book:");
    editor.sees("loans.yaml", "unresolved-reference");
    editor.replace("my books.yaml", "paths:", "paths: [");
    editor.sees("my books.yaml", "syntax");
    editor.close("my books.yaml");
    editor.loses("my books.yaml", "syntax");
    editor.loses("loans.yaml", "unresolved-reference");
    assert_eq!(folder.read("my books.yaml"), before);
}

#[test]
fn a_break_shows_with_its_witness_and_version_and_goes_when_head_moves() {
    let folder = library();
    folder.commit();
    let mut editor = Editor::start(folder.root());
    editor.open("loan.xsd");
    editor.replace("loan.xsd", " minOccurs=\"0\"", "");
    let found = editor.sees("loan.xsd", "became-required");
    let message = found["message"].as_str().unwrap();
    assert!(
        message.contains("rejected now: <n:loan") && message.contains("as 2.0"),
        "{message}"
    );
    assert_eq!(
        (&found["severity"], &found["range"]["start"]["line"]),
        (&json!(1), &json!(7))
    );

    folder.write("loan.xsd", editor.text("loan.xsd"));
    folder.commit();
    editor.loses("loan.xsd", "became-required");

    let settings = json!({"initializationOptions": {"base": "HEAD~1"}});
    Editor::start_with(folder.root(), settings).sees("loan.xsd", "became-required");
}

#[test]
fn changes_of_files_and_of_the_config_are_followed_and_a_bad_config_ends_nothing() {
    let folder = library();
    let mut editor = Editor::start(folder.root());
    editor.sees("loan.xsd", "wildcard-missing");
    folder.write("more/half.xsd", "<");
    editor.sees("more/half.xsd", "syntax");

    folder.write("speclint.yaml", "rules: {wildcard-mising: off}");
    let warning = editor.next_warning();
    assert!(
        warning.contains("speclint.yaml:1:9") && warning.contains("did you mean"),
        "{warning}"
    );
    folder.write("speclint.yaml", "rules: {wildcard-missing: off}");
    editor.loses("loan.xsd", "wildcard-missing");
}

#[test]
fn house_rules_follow_the_text_too() {
    let folder = library();
    folder.write("speclint.yaml", "rulesets: [house.yaml]");
    let rule =
        "{given: $.info.title, then: {function: pattern, functionOptions: {notMatch: Draft}}}";
    folder.write("house.yaml", format!("rules: {{no-drafts: {rule}}}"));
    let mut editor = Editor::start(folder.root());
    editor.open("loans.yaml");
    editor.replace("loans.yaml", "title: Library", "title: Draft");
    editor.sees("loans.yaml", "no-drafts");
    folder.write("house.yaml", "rules: {}");
    editor.loses("loans.yaml", "no-drafts");
}

#[test]
fn positions_are_utf16_unless_the_editor_offers_utf8() {
    let spec = api("1.0.0", "{title: \u{1F4DA}, not: {$ref: '#/gone'}}", "{}");
    let folder = Folder::with(&[("a.yaml", &spec)]);
    let start_in = |encodings: Value| {
        let settings = json!({"capabilities": {"general": {"positionEncodings": encodings}}});
        let mut editor = Editor::start_with(folder.root(), settings);
        let start =
            editor.sees("a.yaml", "unresolved-reference")["range"]["start"]["character"].as_u64();
        (
            editor.capabilities["positionEncoding"].take(),
            start.unwrap(),
        )
    };
    let (encoding, in_utf16) = start_in(json!(["utf-32"]));
    assert_eq!(encoding, "utf-16");
    assert_eq!(
        start_in(json!(["utf-16", "utf-8"])),
        (json!("utf-8"), in_utf16 + 2)
    );
}

#[test]
fn actions_fix_raise_the_version_and_waive() {
    let folder = library();
    folder.commit();
    let mut editor = Editor::start(folder.root());
    editor.open("loan.xsd");
    assert!(editor.act("loan.xsd", "wildcard-missing", "Fix: "));
    editor.loses("loan.xsd", "wildcard-missing");

    editor.replace("loan.xsd", "xs:int", "xs:byte");
    assert!(editor.act("loan.xsd", "values-narrowed", "Waive"));
    editor.loses("loan.xsd", "values-narrowed");
    let waived =
        "  <!-- speclint: allow values-narrowed - say why -->\n  <xs:element name=\"days\"";
    assert!(
        editor.text("loan.xsd").contains(waived),
        "{}",
        editor.text("loan.xsd")
    );

    editor.open("my books.yaml");
    editor.replace("my books.yaml", "integer", "boolean");
    assert!(editor.act(
        "my books.yaml",
        "values-narrowed",
        "Raise the version to 2.0.0"
    ));
    editor.loses("my books.yaml", "version-bump-missing");
    assert_eq!(
        editor.text("my books.yaml"),
        api("2.0.0", &BOOK.replace("integer", "boolean"), "{}")
    );
    assert!(editor.act("my books.yaml", "values-narrowed", "Waive"));
    editor.loses("my books.yaml", "values-narrowed");
}

#[test]
fn no_comment_is_offered_where_none_can_stand() {
    let spec = r##"{"openapi": "3.0.3", "info": {"title": "A", "version": "1.0.0"}, "paths": {"/a": {"$ref": "#/b"}}}"##;
    let folder = Folder::with(&[("a.json", spec)]);
    let mut editor = Editor::start(folder.root());
    editor.open("a.json");
    assert!(!editor.act("a.json", "unresolved-reference", "Waive"));
}

#[test]
fn a_ref_leads_to_its_definition_and_back() {
    let folder = library();
    let settings =
        json!({"capabilities": {"textDocument": {"hover": {"contentFormat": ["markdown"]}}}});
    let mut editor = Editor::start_with(folder.root(), settings);
    editor.open("loans.yaml");
    editor.open("my books.yaml");
    assert_eq!(
        place(&editor.ask_at("definition", "loans.yaml", "my books")),
        ("my%20books.yaml", 22)
    );
    let hover = editor.ask_at("hover", "loans.yaml", "my books");
    assert_eq!(
        hover["contents"]["value"],
        format!("On a \\*shelf\\*\n\n```yaml\nIn: {BOOK}\n```\n")
    );
    let uses = editor.ask_at("references", "my books.yaml", "In: ");
    let mut uses: Vec<_> = uses.as_array().unwrap().iter().map(place).collect();
    uses.sort();
    assert_eq!(uses, [("loans.yaml", 22), ("my%20books.yaml", 13)]);
    assert!(editor.ask_at("definition", "loans.yaml", "title").is_null());
}

#[test]
fn the_names_of_a_schema_lead_across_files_each_in_its_own_space() {
    let parts = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:group name="Due"><xs:sequence><xs:element ref="Due"/></xs:sequence></xs:group>
<xs:element name="Due" type="Due"/>
<xs:simpleType name="Due"><xs:annotation><xs:documentation>A day</xs:documentation></xs:annotation>
<xs:restriction base="xs:date"/></xs:simpleType>
</xs:schema>"#;
    let body = format!(
        "<xs:include schemaLocation=\"parts.xsd\"/>\n{}\n<xs:simpleType name=\"Term\">\
         <xs:union memberTypes=\"xs:int Due\"/></xs:simpleType>",
        loan("<xs:group ref=\"Due\"/>")
    );
    let folder = Folder::with(&[("loan.xsd", &schema("1.0", &body)), ("parts.xsd", parts)]);
    let mut editor = Editor::start(folder.root());
    editor.open("loan.xsd");
    editor.open("parts.xsd");
    assert_eq!(
        place(&editor.ask_at("definition", "loan.xsd", "Due\"/>\n")),
        ("parts.xsd", 1)
    );
    assert_eq!(
        place(&editor.ask_at("definition", "parts.xsd", "Due\"/></xs:seq")),
        ("parts.xsd", 2)
    );
    let hover = editor.ask_at("hover", "loan.xsd", "Due\"/></xs:simple");
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .starts_with("A day\n"),
        "{hover}"
    );
    let uses = editor.ask_at("references", "parts.xsd", "Due\"><xs:annotation");
    let uses: Vec<_> = uses.as_array().unwrap().iter().map(place).collect();
    assert_eq!(uses, [("loan.xsd", 9), ("parts.xsd", 2)]);
}

#[test]
fn a_file_outside_every_folder_is_checked_alone() {
    let folder = library();
    let mut editor = Editor::start_with(folder.root(), json!({"rootUri": null}));
    editor.open("loan.xsd");
    editor.sees("loan.xsd", "wildcard-missing");
    editor.close("loan.xsd");
    editor.loses("loan.xsd", "wildcard-missing");
}

#[test]
fn an_edit_that_is_out_of_date_is_skipped() {
    let folder = library();
    let mut editor = Editor::start(folder.root());
    editor.open("loans.yaml");
    editor.replace("loans.yaml", "title: Library", "title: Loans");
    let stale = json!({"textDocument": {"uri": editor.uri("loans.yaml"), "version": 1}, "contentChanges": [{"text": ""}]});
    editor.notify("textDocument/didChange", stale);
    assert_eq!(
        place(&editor.ask_at("definition", "loans.yaml", "my books")).1,
        22
    );
}

#[test]
fn mistakes_of_the_editor_get_errors_and_only_a_shutdown_ends_well() {
    let folder = library();
    let mut editor = Editor::start(folder.root());
    editor.notify("textDocument/didChange", json!({"textDocument": 7}));
    assert_eq!(editor.ask("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(
        editor.ask("textDocument/hover", json!([]))["error"]["code"],
        -32602
    );
    assert_eq!(
        editor.ask("shutdown", Value::Null).get("result"),
        Some(&Value::Null)
    );
    assert_eq!(
        editor.ask("textDocument/hover", json!({}))["error"]["code"],
        -32600
    );
    assert_eq!(editor.exit(), Some(0));
    assert_eq!(Editor::start(folder.root()).exit(), Some(1));
}
