//! What is written from a document: `extract` and `--annotate`.

use super::*;

#[test]
fn extract_names_the_file_and_replaces_none_without_force() {
    let title = "> 3GPP TS 29.002 V18.0.0\n";
    let folder = Folder::with(&[("spec.docx", &format!("{title}{}", annex(FERRY)))]);
    folder.write("out/TS29002_Nferry.yaml", "mine");
    let refused = folder.run("extract spec.docx --out out");
    assert!(refused.code == 2 && refused.stderr.contains("--force"));
    assert_eq!(folder.read("out/TS29002_Nferry.yaml"), "mine");
    assert_eq!(folder.run("extract spec.docx --out out --force").code, 0);
    assert_eq!(folder.read("out/TS29002_Nferry.yaml"), FERRY);
}

#[test]
fn extract_takes_a_name_from_the_base_and_knows_the_common_data() {
    let common = "> 3GPP TS 29.002 V18.0.0\n# A.2\tCommon Data Types\n".to_owned() + &code(FERRY);
    let folder = Folder::with(&[
        ("base/published.yaml", FERRY),
        ("spec.docx", &annex(FERRY)),
        ("common.docx", &common),
    ]);
    let written = |arguments: &str| folder.run(&format!("extract {arguments} --out out")).stdout;
    assert_eq!(
        written("spec.docx --base base"),
        "wrote out/published.yaml\n"
    );
    assert_eq!(
        written("common.docx"),
        "wrote out/TS29002_CommonData.yaml\n"
    );
}

#[test]
fn extract_keeps_the_other_bytes_of_the_base() {
    let published = format!(
        "\u{feff}{}",
        FERRY.replace("Booked", "Booked  ").replace('\n', "\r\n")
    );
    let published = published.trim_end();
    let source = format!("{HEADING}{SHORTER_NAME}+          minLength: 1\n");
    let folder = Folder::with(&[("base/Nferry.yaml", published), ("cr.docx", &source)]);
    assert_eq!(folder.run("extract cr.docx --base base --out out").code, 0);
    let expected = published.replace("80", "40\r\n          minLength: 1");
    assert_eq!(folder.read("out/Nferry.yaml"), expected);
}

#[test]
fn extract_writes_no_file_that_lacks_a_change() {
    let source = format!("{HEADING}{}", SHORTER_NAME.replace("80", "70"));
    let folder = Folder::with(&[("base/Nferry.yaml", FERRY), ("cr.docx", &source)]);
    let run = folder.run("extract cr.docx --base base --out out");
    assert!(run.code == 1 && run.stdout.contains("excerpt-mismatch"));
    assert!(!folder.path("out").exists());
}

#[test]
fn no_heading_leads_out_of_the_folder() {
    let source = annex(FERRY).replace("Nferry", "../../Nferry");
    let folder = Folder::with(&[("spec.docx", &source)]);
    assert_eq!(
        folder.run("extract spec.docx --out a/b").stdout,
        "wrote a/b/Nferry.yaml\n"
    );
}

#[test]
fn a_copy_gets_a_comment_on_each_line_and_keeps_everything_else() {
    let source = annex(FERRY).replace("80", "[-80-][+40+]");
    let folder = Folder::with(&[("cr.docx", &source)]);
    let read = |name: &str| std::fs::read(folder.path(name)).unwrap();
    assert_eq!(folder.run("check cr.docx --annotate one.docx").code, 1);
    assert_eq!(read("cr.docx"), docx::document(&source));

    let body = part(&read("one.docx"), "word/document.xml");
    let marked: Vec<&str> = body
        .lines()
        .filter(|it| it.contains("commentReference"))
        .collect();
    assert!(marked.len() == 2 && marked[0].contains("version") && marked[1].contains("maxLength"));
    let marks = regex::Regex::new("<w:commentRange[^>]*>|<w:r><w:commentReference[^>]*></w:r>");
    assert_eq!(marks.unwrap().replace_all(&body, ""), docx::body(&source));

    assert_eq!(folder.run("check one.docx --annotate two.docx").code, 1);
    let comments = part(&read("two.docx"), "word/comments.xml");
    let comments = roxmltree::Document::parse(&comments).unwrap();
    let ids = comments.root_element().children();
    let ids: Vec<&str> = ids
        .map(|it| it.attributes().next().unwrap().value())
        .collect();
    assert_eq!(ids, ["0", "1", "2", "3"]);
    assert!(comments.input_text().contains("error[values-narrowed]"));
}

#[test]
fn the_original_is_never_the_copy() {
    let folder = Folder::with(&[("cr.docx", &annex(&FERRY.replace("1.0.0", "2.0.0")))]);
    let before = std::fs::read(folder.path("cr.docx")).unwrap();
    assert_eq!(folder.run("check cr.docx --annotate ./cr.docx").code, 2);
    assert_eq!(std::fs::read(folder.path("cr.docx")).unwrap(), before);
}
