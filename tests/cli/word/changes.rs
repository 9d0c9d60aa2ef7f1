//! Tracked changes in an annex that the document shows in full.

use super::*;
use crate::support::{loan, schema};

fn tracked(from: &str, to: &str) -> Folder {
    let source = annex(FERRY);
    assert!(source.contains(from));
    Folder::with(&[("cr.docx", &source.replace(from, to))])
}

#[test]
fn rejected_is_the_base_and_accepted_is_the_head() {
    let folder = tracked(
        "       type: object\n",
        "       type: object\n+      required: [name]\n",
    );
    let report = folder.report("check cr.docx");
    let finding = only(&report, "became-required");
    assert_eq!(place(finding), "cr.docx:23");
    assert_eq!(finding["witness"]["body"], "{}");
    assert_eq!(
        report.api("cr.docx/Nferry.yaml")["required_version"],
        "2.0.0"
    );

    let heading = "cr.docx/Nferry.yaml: breaking, still 1.0.0, needs 2.0.0";
    assert!(folder.run("check cr.docx").stdout.contains(heading));
}

#[test]
fn each_form_of_tracking_gives_the_same_two_texts() {
    let run = |tag: &str, text: &str| {
        format!(r#"<w:r><w:{tag} xml:space="preserve">{text}</w:{tag}></w:r>"#)
    };
    let paragraph = |mark: &str, runs: String| {
        format!(r#"<w:p><w:pPr><w:pStyle w:val="PL"/><w:rPr>{mark}</w:rPr></w:pPr>{runs}</w:p>"#)
    };
    let within = |tag: &str, inner: String| format!("<w:{tag}>{inner}</w:{tag}>");
    let row = |tag: &str, text: &str| {
        let cell = within("tc", paragraph("", run("t", text)));
        within("tr", format!("<w:trPr><w:{tag}/></w:trPr>{cell}"))
    };
    let (old, new) = ("          maxLength: 80", "          maxLength: 40");
    let start = || run("t", "          maxLength: ") + &within("del", run("delText", "80"));
    let withdrawn = within("ins", within("del", run("delText", "9")));
    let forms = [
        paragraph("", start() + &withdrawn + &within("ins", run("t", "40"))),
        paragraph("<w:moveFrom/>", within("moveFrom", run("t", old)))
            + &paragraph("<w:moveTo/>", within("moveTo", run("t", new))),
        // The mark between the two is deleted, so the new text joins them.
        paragraph("<w:del/>", start()) + &paragraph("", within("ins", run("t", "40"))),
        within("tbl", row("del", old) + &row("ins", new)),
    ];
    for form in forms {
        let report = tracked(&format!(" {old}"), &form).report("check cr.docx");
        let message = message(&report, "values-narrowed");
        assert!(
            message.contains("80") && message.contains("40"),
            "{message} for {form}"
        );
    }
}

#[test]
fn a_schema_is_compared_too() {
    let content = "<xs:sequence>\n<xs:element name=\"due\" type=\"xs:date\"/>\n</xs:sequence>";
    let added = "+<xs:element name=\"fine\" type=\"xs:int\"/>\n </xs:sequence>";
    let source = code(&schema("1.0", &loan(content))).replace(" </xs:sequence>", added);
    let report = Folder::with(&[("cr.docx", &source)]).report("check cr.docx");
    assert!(message(&report, "required-added").contains("`fine`"));
}

#[test]
fn an_annex_that_is_inserted_or_deleted_as_a_whole_is_a_new_or_a_lost_api() {
    for (sign, change) in [("+", "added"), ("-", "removed")] {
        let lines: String = FERRY
            .lines()
            .map(|line| format!("{sign}{line}\n"))
            .collect();
        let report =
            Folder::with(&[("cr.docx", &format!("{HEADING}{lines}"))]).report("check cr.docx");
        assert_eq!(report.api("Nferry.yaml")["change"], change);
    }
}

#[test]
fn a_break_can_be_accepted() {
    let folder = tracked("80", "[-80-][+40+]");
    assert_eq!(folder.run("check cr.docx").code, 1);
    folder.run("check cr.docx --accept Agreed");
    let report = folder.report("check cr.docx");
    assert!(report.of("values-narrowed").is_empty());
    assert_eq!(report.0["summary"]["waived"], 1);
}
