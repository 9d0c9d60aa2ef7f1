//! Specifications and change requests in Word. `src/word/writer.rs` explains the notation in which
//! the documents are written here.

mod annexes;
mod bad_input;
mod changes;
mod copies;
mod excerpts;
mod published;

use std::io::{Cursor, Read};
use std::path::Path;

use serde_json::Value;

use crate::docx;
use crate::support::{Folder, Report, report};

const FERRY: &str = "openapi: 3.0.3
info:
  title: Ferry
  version: 1.0.0
servers:
  - url: https://example.com/ferry/v1
paths:
  /tickets:
    post:
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Ticket'
      responses:
        '204':
          description: Booked
components:
  schemas:
    Ticket:
      type: object
      properties:
        name:
          type: string
          maxLength: 80
        port:
          type: string
        deck:
          type: string
";

const HEADING: &str = "# A.2\tNferry API\n";
const NEW_VERSION: &str = "   title: Ferry\n   version: 1.0.[-0-][+1+]\n";
const SHORTER_NAME: &str = "           type: string\n           maxLength: [-80-][+40+]\n";

/// The text as lines of code.
fn code(text: &str) -> String {
    text.lines().map(|line| format!(" {line}\n")).collect()
}

fn annex(text: &str) -> String {
    format!("{HEADING}{}", code(text))
}

fn only<'r>(report: &'r Report, rule: &str) -> &'r Value {
    match report.of(rule)[..] {
        [only] => only,
        _ => panic!("not one {rule} in {:#?}", report.findings()),
    }
}

fn message<'r>(report: &'r Report, rule: &str) -> &'r str {
    only(report, rule)["message"].as_str().unwrap()
}

/// `path:line`.
fn place(finding: &Value) -> String {
    let location = &finding["location"];
    format!(
        "{}:{}",
        location["path"].as_str().unwrap(),
        location["line"]
    )
}

fn part(archive: &[u8], name: &str) -> String {
    let mut zip = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut xml = String::new();
    zip.by_name(name).unwrap().read_to_string(&mut xml).unwrap();
    xml
}

#[test]
fn the_demo_is_what_its_source_says_and_breaks_the_catalogue() {
    let demo = Path::new(env!("CARGO_MANIFEST_DIR")).join("demo");
    let source = std::fs::read_to_string(demo.join("change-request.source")).unwrap();
    let path = demo.join("change-request.docx");
    if std::env::var_os("SPECLINT_REBUILD_DEMO").is_some() {
        std::fs::write(&path, docx::document(&source)).unwrap();
    }
    let body = part(&std::fs::read(path).unwrap(), "word/document.xml");
    assert!(body == docx::body(&source), "set SPECLINT_REBUILD_DEMO=1");

    let report = report(&demo, "check change-request.docx --base v1.0");
    assert_eq!(report.rules(), ["version-bump-missing", "became-required"]);
    // The examples of the base make it load every schema of this repository.
    assert_eq!(report.0["apis"].as_array().unwrap().len(), 2);
    assert_eq!(report.api("catalogue.yaml")["required_version"], "2.0.0");
}
