//! Specs that were moved into the paths on the command line.

use std::fs;

use super::{BREAK, assert_breaks, assert_silent, commit, ledger, repository};
use crate::commands::{api_with, closed_schema};
use crate::support::report;

#[test]
fn a_renamed_folder_keeps_its_history() {
    let folder = repository();
    fs::rename(folder.path("specs"), folder.path("api")).unwrap();
    assert_eq!(
        folder.report("check api --base HEAD").api("a.yaml")["change"],
        "none"
    );
    folder.write("api/a.yaml", api_with("1.0.0", "a"));
    for arguments in [
        "check api --base HEAD",
        "check api/a.yaml --base HEAD",
        "diff HEAD api",
    ] {
        assert_breaks(&folder, arguments);
    }
    assert_eq!(
        report(&folder.path("api"), "check --base HEAD").rules(),
        BREAK
    );
    folder.git("add -A");
    assert_breaks(&folder, "check api --staged");
    folder.commit();
    assert_breaks(&folder, "check api --base HEAD~1..HEAD");
}

#[test]
fn a_file_that_was_moved_and_renamed_keeps_its_history() {
    let folder = repository();
    commit(&folder, "api/b.yaml", &ledger("1.0.0", "a"));
    commit(&folder, "specs/unrelated.xsd", &closed_schema());
    folder.git("rm --quiet -r specs");
    folder.write("api/deep/library.yaml", api_with("1.0.0", "a"));
    assert_breaks(&folder, "check api --base HEAD");
    assert_breaks(
        &folder,
        "check api/b.yaml api/deep/library.yaml --base HEAD",
    );
}

#[test]
fn a_spec_that_is_dropped_in_a_rename_is_gone_unless_it_went_elsewhere() {
    let folder = repository();
    commit(&folder, "specs/b.yaml", &ledger("1.0.0", "a"));
    folder.git("mv specs api");
    fs::rename(folder.path("api/b.yaml"), folder.path("b.yaml")).unwrap();
    assert_silent(&folder, "check api --base HEAD");
    fs::remove_file(folder.path("b.yaml")).unwrap();
    assert_eq!(
        folder.report("check api --base HEAD").rules(),
        ["definition-removed"]
    );
}

#[test]
fn old_findings_stay_old_in_a_renamed_folder() {
    let folder = repository();
    commit(&folder, "specs/loan.xsd", &closed_schema());
    folder.git("mv specs api");
    assert_eq!(
        folder
            .report("check api --staged")
            .of("wildcard-missing")
            .len(),
        1
    );
    assert_silent(&folder, "check api --staged --new-only");
}

#[test]
fn a_copy_is_new() {
    let folder = repository();
    folder.write("api/a.yaml", api_with("1.0.0", "a"));
    assert_eq!(
        folder.report("check api --base HEAD").api("a.yaml")["change"],
        "added"
    );
}
