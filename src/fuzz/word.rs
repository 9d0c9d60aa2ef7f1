//! Word documents, mutated at each level: their text, their XML and their bytes.

use std::path::PathBuf;

use super::mutate::mutate_text;
use super::{examples, fuzz};
use crate::config::Config;
use crate::report::{self, Format, Style};
use crate::source::paths;
use crate::word::{self, Comment, Document, writer};
use crate::workspace::{Head, Operand, Sides, Workspace};

/// In the notation of the writer.
fn sources() -> Vec<String> {
    let mut sources = examples(&["diff"]);
    sources.push(include_str!("rich.source").to_owned());
    for spec in [include_str!("rich.yaml"), include_str!("rich.xsd")] {
        let signs = [" ", " ", " ", " ", " ", " ", "+", " ", " ", "-"]
            .iter()
            .cycle();
        let lines = signs.zip(spec.lines());
        sources.push(lines.flat_map(|(sign, line)| [sign, line, "\n"]).collect());
    }
    sources
}

/// What can be read can be annotated, and is the same text afterwards.
fn read_and_annotate(bytes: &[u8]) {
    let Ok(document) = Document::read(bytes) else {
        return;
    };
    let mut comments = Vec::new();
    for row in &document.rows {
        comments.push(Comment {
            paragraph: row.paragraph,
            column: row.column + 1,
            text: row.text().to_owned(),
        });
    }
    if let Ok(copy) = word::annotate(bytes, &comments) {
        let texts = |document: Document| {
            Vec::from_iter(document.rows.into_iter().map(|it| (it.old, it.new)))
        };
        assert_eq!(texts(Document::read(&copy).unwrap()), texts(document));
    }
}

#[test]
fn markup_and_archive() {
    let bodies: Vec<String> = sources().iter().map(|it| writer::body(it)).collect();
    fuzz(&bodies, mutate_text, |_, body| {
        let mut bytes = writer::archive(&writer::parts(body));
        read_and_annotate(&bytes);
        let mut random = fastrand::Rng::with_seed(body.len() as u64);
        let at = random.usize(..bytes.len());
        bytes[at] = random.u8(..);
        read_and_annotate(&bytes);
    });
}

#[test]
fn change_requests() {
    let folder = tempfile::tempdir().unwrap();
    let root = paths::real(folder.path()).unwrap();
    std::fs::create_dir(root.join("base")).unwrap();
    let published = "openapi: 3.0.3\ninfo:\n  title: Ferry\n  version: 1.0.0\npaths: {}\n\
        components:\n  schemas:\n    Port:\n      description: A harbour.\n";
    std::fs::write(root.join("base/Nferry.yaml"), published).unwrap();
    let named = ["one.docx", "two.docx"].map(PathBuf::from);
    fuzz(&sources(), mutate_text, |one, two| {
        for (name, source) in named.iter().zip([one, two]) {
            std::fs::write(root.join(name), writer::document(source)).unwrap();
        }
        let base = (two.len() % 4 != 0).then_some(Operand::Path("base"));
        let sides = Sides::for_check(&named, Head::WorkingTree, base, &root).unwrap();
        let mut workspace =
            Workspace::new(root.clone(), Config::empty(&root), sides.head, sides.base);
        let analysis = workspace.analyze().unwrap();
        for entry in &analysis.findings {
            let place = &entry.location;
            assert!(
                !place.path.contains(".docx/"),
                "{} has no place",
                entry.message
            );
            assert!((place.line, place.column) <= (place.end_line, place.end_column));
        }
        let style = Style {
            has_colour: false,
            lists_changes: true,
        };
        report::render(&analysis, Format::Text, style);
    });
}
