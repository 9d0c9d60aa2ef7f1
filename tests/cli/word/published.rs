//! Real changes between two drops of 3GPP's files, written as change requests.

use std::fs;

use similar::{ChangeTag, TextDiff};

use super::*;
use crate::corpus::corpus;

/// The lines that count, since excerpts forgive the rest.
fn visible(text: &str) -> Vec<String> {
    let lines = text
        .lines()
        .map(|line| line.trim_end().replace('\u{a0}', " "));
    lines.filter(|line| !line.is_empty()).collect()
}

fn read(path: &Path) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    Some(text.trim_start_matches('\u{feff}').replace("\r\n", "\n"))
}

/// Each change with three lines around it.
fn change_request(file_name: &str, old: &str, new: &str) -> String {
    let (number, api) = file_name.trim_end_matches(".yaml").split_once('_').unwrap();
    let mut source = format!("| CR-Form-v12.2\n| {number} | CR | 0001\n# A.2\t{api} API\n");
    let diff = TextDiff::from_lines(old, new);
    for excerpt in diff.grouped_ops(3) {
        source += "> [...]\n";
        for change in excerpt.iter().flat_map(|step| diff.iter_changes(step)) {
            let line = change.value().trim_end_matches('\n');
            source += &match change.tag() {
                ChangeTag::Delete => format!("-{line}\n"),
                ChangeTag::Insert => format!("+{line}\n"),
                // The writer would take the brackets of a pattern for its own notation.
                ChangeTag::Equal if line.contains("[+") || line.contains("[-") => {
                    format!("-{line}\n+{line}\n")
                }
                ChangeTag::Equal => format!(" {line}\n"),
            };
        }
    }
    source
}

#[test]
#[ignore = "needs SPECLINT_CORPUS"]
fn a_quarter_of_changes_comes_out_as_published_or_is_refused_as_ambiguous() {
    for release in ["rel-17", "rel-18"] {
        let drop = |month: &str| corpus().join(format!("5gc/{release}-2023-{month}"));
        let folder = Folder::with(&[]);
        let mut changed = Vec::new();
        for entry in fs::read_dir(drop("09")).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if let (Some(old), Some(new)) =
                (read(&drop("09").join(&name)), read(&drop("12").join(&name)))
                && name.ends_with(".yaml")
                && visible(&old) != visible(&new)
            {
                folder.write_source(
                    &format!("crs/{name}.docx"),
                    &change_request(&name, &old, &new),
                );
                changed.push((name, new));
            }
        }
        let run = folder.run(&format!(
            "extract crs --base {} --out out",
            drop("09").display()
        ));
        for error in run.stdout.lines().filter(|line| line.starts_with("error")) {
            assert!(error.contains("fits several places"), "{error}");
        }
        let mut right = 0;
        for (name, published) in &changed {
            if let Some(written) = read(&folder.path(&format!("out/{name}"))) {
                assert!(visible(&written) == visible(published), "{name}");
                right += 1;
            }
        }
        println!("{release}: {right} of {} files", changed.len());
        assert!(right * 100 > changed.len() * 95);
    }
}
