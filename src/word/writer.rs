//! Writes small Word documents for the tests, the rule pages and the demo.
//!
//! Each line of the source is a paragraph, and its first character says which kind:
//!
//! | Start     | Paragraph                                                    |
//! |-----------|--------------------------------------------------------------|
//! | a space   | code, in which `[+new+]` is inserted and `[-old-]` is deleted |
//! | `+`, `-`  | a line of code that is inserted or deleted as a whole        |
//! | `#`       | a heading                                                    |
//! | `>`       | prose                                                        |
//! | `\|`      | a table row, with `\|` between its cells                      |
//! | `<`       | WordprocessingML, as it is                                   |

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

pub const NAMESPACE: &str =
    r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main""#;
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const WORD_TYPE: &str = "application/vnd.openxmlformats-officedocument.wordprocessingml";

const STYLES: &str = r#"<w:style w:type="paragraph" w:styleId="Titre2"><w:name w:val="heading 2"/>
<w:pPr><w:spacing w:before="240" w:after="120"/></w:pPr><w:rPr><w:sz w:val="30"/></w:rPr></w:style>
<w:style w:type="paragraph" w:styleId="PL"><w:name w:val="PL"/>
<w:rPr><w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/><w:sz w:val="16"/></w:rPr></w:style>"#;

pub fn document(source: &str) -> Vec<u8> {
    archive(&parts(&body(source)))
}

/// The XML of the main part.
pub fn body(source: &str) -> String {
    let mut xml = String::new();
    for line in source.lines() {
        let (kind, text) = line.split_at(line.ceil_char_boundary(1));
        xml += &match kind {
            "+" => paragraph("PL", &tracked("ins", ""), &tracked("ins", &run("t", text))),
            "-" => paragraph(
                "PL",
                &tracked("del", ""),
                &tracked("del", &run("delText", text)),
            ),
            "#" => paragraph("Titre2", "", &runs(text.trim_start())),
            ">" => paragraph("Normal", "", &runs(text.strip_prefix(' ').unwrap_or(text))),
            "|" => table_row(text),
            "<" => line.to_owned(),
            _ => paragraph("PL", "", &runs(text)),
        };
        xml.push('\n');
    }
    let xml = xml.replace(&format!("</w:tbl>\n{TABLE_START}"), "\n");
    let mut numbered = String::new();
    for (id, piece) in xml.split("w:id=\"?").enumerate() {
        if id > 0 {
            numbered += &format!("w:id=\"{id}");
        }
        numbered += piece;
    }
    format!("<w:document {NAMESPACE}><w:body>\n{numbered}</w:body></w:document>")
}

const TABLE_START: &str = r#"<w:tbl><w:tblPr><w:tblW w:w="5000" w:type="pct"/></w:tblPr>"#;

fn table_row(cells: &str) -> String {
    let cell = |text: &str| {
        format!(
            "<w:tc>{}</w:tc>",
            paragraph("Normal", "", &runs(text.trim()))
        )
    };
    let cells: String = cells.split('|').map(cell).collect();
    format!("{TABLE_START}<w:tr>{cells}</w:tr></w:tbl>")
}

fn paragraph(style: &str, mark: &str, runs: &str) -> String {
    format!(r#"<w:p><w:pPr><w:pStyle w:val="{style}"/><w:rPr>{mark}</w:rPr></w:pPr>{runs}</w:p>"#)
}

fn tracked(element: &str, runs: &str) -> String {
    format!(r#"<w:{element} w:id="?" w:author="Delegate">{runs}</w:{element}>"#)
}

fn runs(mut text: &str) -> String {
    let mut xml = String::new();
    while let Some(start) = ["[+", "[-"].iter().filter_map(|it| text.find(it)).min() {
        let (element, tag, closer) = match &text[start..start + 2] {
            "[+" => ("ins", "t", "+]"),
            _ => ("del", "delText", "-]"),
        };
        let Some((changed, rest)) = text[start + 2..].split_once(closer) else {
            break;
        };
        xml += &run("t", &text[..start]);
        xml += &tracked(element, &run(tag, changed));
        text = rest;
    }
    xml + &run("t", text)
}

/// `⏎` is a line break inside the paragraph.
fn run(tag: &str, text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let (open, close) = (
        format!(r#"<w:{tag} xml:space="preserve">"#),
        format!("</w:{tag}>"),
    );
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('\t', &format!("{close}<w:tab/>{open}"))
        .replace('⏎', &format!("{close}<w:br/></w:r><w:r>{open}"));
    format!("<w:r>{open}{text}{close}</w:r>")
}

/// The name and the XML of each part of a document with this main part.
pub fn parts(body: &str) -> Vec<(String, String)> {
    let link = |kind: &str, target: &str| {
        format!(
            r#"<Relationships xmlns="{PACKAGE}/relationships">
<Relationship Id="rId1" Type="{OFFICE}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let types = format!(
        r#"<Types xmlns="{PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/word/document.xml" ContentType="{WORD_TYPE}.document.main+xml"/>
<Override PartName="/word/styles.xml" ContentType="{WORD_TYPE}.styles+xml"/></Types>"#
    );
    let parts = [
        ("[Content_Types].xml", types),
        ("_rels/.rels", link("officeDocument", "word/document.xml")),
        ("word/_rels/document.xml.rels", link("styles", "styles.xml")),
        (
            "word/styles.xml",
            format!("<w:styles {NAMESPACE}>{STYLES}</w:styles>"),
        ),
        ("word/document.xml", body.to_owned()),
    ];
    parts.map(|(name, xml)| (name.to_owned(), xml)).into()
}

pub fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
