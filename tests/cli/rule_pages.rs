//! The examples on the pages in `rules/` are run, so that `explain` cannot drift from the checks.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Folder, Report};

struct Page {
    id: String,
    text: String,
}

/// The files of one section of a page, written out together with the page's base.
struct Example {
    folder: Folder,
    paths: Vec<String>,
    command: &'static str,
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn pages() -> Vec<Page> {
    let page = |path: PathBuf| Page {
        id: path.file_stem().unwrap().to_str().unwrap().to_owned(),
        text: fs::read_to_string(&path).unwrap().replace("\r\n", "\n"),
    };
    fs::read_dir(in_repository("rules"))
        .unwrap()
        .map(|entry| page(entry.unwrap().path()))
        .collect()
}

fn page_ids() -> BTreeSet<String> {
    pages().into_iter().map(|page| page.id).collect()
}

impl Page {
    /// The name and text of each fenced block under a heading. The name follows the language in the info string.
    fn files(&self, heading: &str) -> Vec<(&str, &str)> {
        let section = self
            .text
            .split("\n## ")
            .find_map(|section| section.strip_prefix(heading))
            .unwrap_or("");
        let blocks = section.split("```").skip(1).step_by(2).map(|block| {
            let (info, text) = block.split_once('\n').unwrap();
            let (_, name) = info
                .split_once(' ')
                .unwrap_or_else(|| panic!("{}: a block has no file name", self.id));
            (name, text)
        });
        blocks.collect()
    }

    fn example(&self, heading: &str) -> Example {
        let (files, base) = (self.files(heading), self.files("Base"));
        assert!(
            !files.is_empty(),
            "{}: no files under `## {heading}`",
            self.id
        );
        let (prefix, command) = if base.is_empty() {
            ("", "check")
        } else {
            ("head/", "check head --base base")
        };
        let folder = Folder::with(&[]);
        let paths: Vec<String> = files
            .iter()
            .map(|(name, _)| format!("{prefix}{name}"))
            .collect();
        paths
            .iter()
            .zip(&files)
            .for_each(|(path, (_, text))| folder.write_source(path, text));
        base.iter()
            .for_each(|(name, text)| folder.write(&format!("base/{name}"), text));
        Example {
            folder,
            paths,
            command,
        }
    }
}

impl Example {
    fn check(&self) -> Report {
        self.folder.report(self.command)
    }

    /// Returns the files as the fixes left them.
    fn fix(&self) -> Vec<String> {
        let run = self
            .folder
            .run(&format!("{} --fix --unsafe-fixes", self.command));
        assert_ne!(run.code, 2, "{}", run.stderr);
        self.paths
            .iter()
            .map(|path| self.folder.read(path))
            .collect()
    }
}

fn assert_passes(id: &str, report: &Report) {
    let objections: Vec<_> = report
        .findings()
        .iter()
        .filter(|finding| finding["rule"] == id || finding["severity"] == "error")
        .collect();
    assert!(objections.is_empty(), "{id}: {objections:#?}");
}

#[test]
fn the_pages_are_those_of_the_listed_rules() {
    let listing = Folder::with(&[]).run("rules").stdout;
    let listed = listing
        .lines()
        .skip(1)
        .filter_map(|row| row.split_whitespace().next())
        .map(str::to_owned);
    assert_eq!(listed.collect::<BTreeSet<_>>(), page_ids());
}

#[test]
fn failing_examples_report_their_rule() {
    for page in pages() {
        let report = page.example("Failing").check();
        assert!(
            !report.of(&page.id).is_empty(),
            "{}: found only {:?}",
            page.id,
            report.rules()
        );
    }
}

#[test]
fn passing_examples_report_neither_their_rule_nor_an_error() {
    for page in pages() {
        assert_passes(&page.id, &page.example("Passing").check());
    }
}

#[test]
fn fixes_repair_the_failing_examples_in_one_run() {
    let fixable: Vec<Page> = pages()
        .into_iter()
        .filter(|page| page.text.contains("\nfix: true\n"))
        .collect();
    assert!(!fixable.is_empty());
    for page in fixable {
        let example = page.example("Failing");
        let fixed = example.fix();
        assert_passes(&page.id, &example.check());
        assert_eq!(
            example.fix(),
            fixed,
            "{}: the second run changed a file",
            page.id
        );
    }
}

#[test]
fn the_index_links_to_every_page_and_no_other() {
    let index = fs::read_to_string(in_repository("docs/rules.md")).unwrap();
    let linked = index
        .split("](../rules/")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(".md)")?.0.to_owned()));
    assert_eq!(linked.collect::<BTreeSet<_>>(), page_ids());
}
