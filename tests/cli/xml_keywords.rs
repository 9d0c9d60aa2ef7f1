//! Comparison accounts for every change. The two files in `tests/keywords` use each keyword of
//! their language so that it matters. Every element and attribute in them is removed in turn, and
//! every value replaced, and the verdict may be `editorial` only for the edits listed here, or
//! for those that `check` refuses.

use std::collections::BTreeSet;
use std::ops::Range;

use roxmltree::{Document, Node};

use crate::support::Folder;

const SCHEMA: &str = include_str!("../keywords/library.xsd");
const SERVICE: &str = include_str!("../keywords/library.wsdl");

struct KeywordEdit {
    /// Such as `remove element@nillable`.
    name: String,
    /// The name of the top-level definition that it is made in.
    definition: String,
    line: u32,
    text: String,
}

fn other_value(value: &str) -> String {
    let other = match value {
        "true" => "false",
        "false" => "true",
        "qualified" => "unqualified",
        "unqualified" => "qualified",
        "extension" => "restriction",
        "restriction" | "substitution" => "extension",
        "required" => "optional",
        "lax" => "strict",
        "collapse" => "replace",
        "rpc" => "document",
        "encoded" => "literal",
        _ if value.starts_with("xs:") => "xs:duration",
        _ => match value.parse::<u32>() {
            Ok(number) => return (number + 1).to_string(),
            Err(_) => return format!("{value}x"),
        },
    };
    other.to_owned()
}

fn edits(original: &str) -> Vec<KeywordEdit> {
    let document = Document::parse(original).unwrap();
    let mut edits = Vec::new();
    for element in document.descendants().filter(Node::is_element) {
        let mut around = element.ancestors();
        let definition = around.find(|it| it.parent() == Some(document.root_element()));
        let definition = definition.and_then(|it| it.attribute("name")).unwrap_or("");
        let mut add = |name: String, range: Range<usize>, replacement: &str| {
            let line = document.text_pos_at(range.start).row;
            let mut text = original.to_owned();
            text.replace_range(range, replacement);
            edits.push(KeywordEdit {
                name,
                definition: definition.to_owned(),
                line,
                text,
            });
        };
        let tag = element.tag_name().name();
        if element != document.root_element() {
            add(format!("remove {tag}"), element.range(), "");
        }
        for attribute in element.attributes() {
            let keyword = format!("{tag}@{}", attribute.name());
            add(format!("remove {keyword}"), attribute.range(), "");
            let value = other_value(attribute.value());
            add(format!("change {keyword}"), attribute.range_value(), &value);
        }
    }
    edits
}

fn count_errors(name: &str, text: &str) -> usize {
    let report = Folder::with(&[(name, text)]).report("check");
    let findings = report.findings().iter();
    findings.filter(|it| it["severity"] == "error").count()
}

/// Each of `harmless` is a keyword, a definition, or one edit in a definition.
fn assert_silent_only_for(original: &str, ending: &str, harmless: &[&str]) {
    let edits = edits(original);
    let folder = Folder::with(&[]);
    for (number, edit) in edits.iter().enumerate() {
        folder.write(&format!("old/{number}/a.{ending}"), original);
        folder.write(&format!("new/{number}/a.{ending}"), &edit.text);
    }
    let report = folder.report("diff old new");

    let file = format!("a.{ending}");
    let errors_before = count_errors(&file, original);
    let mut unexpected = Vec::new();
    let mut unused: BTreeSet<&str> = harmless.iter().copied().collect();
    for (number, edit) in edits.iter().enumerate() {
        let verdict = &report.api(&format!("new/{number}/a.{ending}"))["change"];
        if verdict != "editorial" && verdict != "none" {
            continue;
        }
        let (_, keyword) = edit.name.split_once(' ').unwrap();
        let in_definition = format!("{} in {}", edit.name, edit.definition);
        let names = [keyword, edit.definition.as_str(), in_definition.as_str()];
        match harmless.iter().find(|it| names.contains(*it)) {
            Some(listed) => drop(unused.remove(listed)),
            None if count_errors(&file, &edit.text) > errors_before => {}
            None => unexpected.push(format!("line {}: {}", edit.line, edit.name)),
        }
    }
    assert!(unexpected.is_empty(), "passed in silence: {unexpected:#?}");
    assert!(unused.is_empty(), "harmless, and yet reported: {unused:#?}");
}

#[test]
fn no_edit_of_a_schema_passes_in_silence() {
    let annotations = [
        "annotation",
        "documentation",
        "documentation@source",
        "appinfo",
        "schema@id",
        "schema@version",
    ];
    // They tell which schemas are valid, and not which documents.
    let about_schemas = [
        "element@final",
        "schema@finalDefault",
        "notation",
        "notation@name",
        "notation@public",
        "notation@system",
    ];
    let names_of_constraints = ["key@name", "keyref@name", "unique@name"];
    let never_sent = ["Undated", "Prize", "remove element@block in item"];
    let implied_by_head = ["remove element@type in page"];
    assert_silent_only_for(
        SCHEMA,
        "xsd",
        &[
            &annotations[..],
            &about_schemas,
            &names_of_constraints,
            &never_sent,
            &implied_by_head,
        ]
        .concat(),
    );
}

#[test]
fn no_edit_of_a_service_passes_in_silence() {
    let annotations = ["documentation", "operation@parameterOrder"];
    let names_off_the_wire = [
        "definitions@name",
        "service@name",
        "binding@name",
        "port@name",
        "change part@name in Overdue",
        "fault@name",
    ];
    assert_silent_only_for(
        SERVICE,
        "wsdl",
        &[&annotations[..], &names_off_the_wire].concat(),
    );
}
