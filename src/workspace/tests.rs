//! A workspace that is asked more than once.

use std::sync::atomic::Ordering;

use super::*;
use crate::source::paths;

const TYPES: &str = "openapi: 3.0.3
info: {title: Types, version: 1.0.0}
paths: {}
components: {schemas: {Fine: {type: integer}}}
";
const LOANS: &str = "openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths: {}
components: {schemas: {Debt: {$ref: 'types.yaml#/components/schemas/Fine'}}}
";

fn workspace(folder: &tempfile::TempDir) -> Workspace {
    let root = paths::real(folder.path()).unwrap();
    std::fs::write(root.join("types.yaml"), TYPES).unwrap();
    std::fs::write(root.join("loans.yaml"), LOANS).unwrap();
    let head = Source::on_disk(&[".".into()], &root).unwrap();
    Workspace::new(root.clone(), Config::empty(&root), head, None)
}

/// The files that have a reference to nowhere.
fn unresolved(workspace: &mut Workspace) -> Vec<String> {
    let findings = workspace.analyze().unwrap().findings.into_iter();
    findings
        .filter(|finding| finding.rule.id == "unresolved-reference")
        .map(|finding| finding.location.path)
        .collect()
}

#[test]
fn text_in_memory_replaces_hides_and_adds_files_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut workspace = workspace(&folder);
    let types = workspace.working_folder.join("types.yaml");
    assert!(unresolved(&mut workspace).is_empty());

    workspace.set_text(types.clone(), Some(TYPES.replace("Fine", "Fee")));
    assert_eq!(unresolved(&mut workspace), ["loans.yaml"]);

    workspace.set_text(types.clone(), None);
    workspace.set_text(types.with_file_name("more.yaml"), Some(LOANS.to_owned()));
    assert_eq!(unresolved(&mut workspace), ["loans.yaml", "more.yaml"]);

    workspace.forget_text(&types);
    assert!(unresolved(&mut workspace).is_empty());
    assert_eq!(std::fs::read_to_string(&types).unwrap(), TYPES);
    assert!(!types.with_file_name("more.yaml").exists());
}

#[test]
fn a_change_on_disk_is_seen_and_only_that_file_is_parsed_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut workspace = workspace(&folder);
    let contents = |workspace: &Workspace| -> Vec<_> {
        let files = &workspace.parsed.as_ref().unwrap().head.files;
        files.iter().map(|file| file.content.clone()).collect()
    };
    assert!(unresolved(&mut workspace).is_empty());
    assert_eq!(workspace.files_read.load(Ordering::Relaxed), 2);
    let before = contents(&workspace);

    std::fs::write(
        folder.path().join("types.yaml"),
        TYPES.replace("Fine", "Fee"),
    )
    .unwrap();
    assert_eq!(unresolved(&mut workspace), ["loans.yaml"]);
    let after = contents(&workspace);
    assert!(Arc::ptr_eq(&before[0], &after[0]), "loans.yaml is shared");
    assert!(!Arc::ptr_eq(&before[1], &after[1]), "types.yaml is new");
}
