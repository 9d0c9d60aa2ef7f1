//! Checkouts that are sparse, partial or hold ignored files.

use std::fs;

use super::{BREAK, assert_breaks, assert_silent, commit, git_processes, ledger, repository};
use crate::commands::{api_with, closed_schema};
use crate::support::{Folder, api, git, report, speclint};

#[test]
fn specs_outside_a_sparse_checkout_are_read_from_the_index() {
    for index in ["--sparse-index", "--no-sparse-index"] {
        let folder = repository();
        commit(&folder, "other/b.yaml", &ledger("1.0.0", "ab"));
        commit(&folder, "other/b.yaml", &ledger("1.0.0", "a"));
        folder.git(&format!("sparse-checkout set --cone {index} specs"));
        assert!(!folder.path("other").exists());
        assert_silent(&folder, "check --base HEAD");
        assert_silent(&folder, "check --staged");
        assert_silent(&folder, "diff HEAD .");
        assert_breaks(&folder, "check --base HEAD~1");

        fs::remove_file(folder.path("specs/a.yaml")).unwrap();
        let report = folder.report("check --base HEAD");
        assert_eq!(report.rules(), ["definition-removed"]);
        assert_eq!(report.api("a.yaml")["change"], "removed");
    }
}

#[test]
fn a_reference_may_lead_out_of_a_sparse_checkout_but_a_fix_may_not() {
    let user = api("1.0.0", "{$ref: '../other/in.yaml'}", "{type: object}");
    let folder = Folder::with(&[
        ("specs/a.yaml", &user),
        ("other/in.yaml", "type: object\n"),
        ("other/loan.xsd", &closed_schema()),
    ]);
    folder.commit();
    folder.git("sparse-checkout set --cone specs");
    assert_silent(&folder, "check");
    let run = folder.run("check --base HEAD --fix");
    assert!(run.stdout.contains("wildcard-missing"), "{}", run.stderr);
    assert!(!folder.path("other").exists());
}

#[test]
fn ignore_rules_do_not_apply_to_tracked_files() {
    for rule in ["specs/", "*.yaml", "/specs/a.yaml"] {
        let folder = repository();
        commit(&folder, ".gitignore", rule);
        assert_silent(&folder, "check --base HEAD");
        folder.write("specs/a.yaml", api_with("1.0.0", "a"));
        assert_breaks(&folder, "check --base HEAD");
        assert_breaks(&folder, "check specs --base HEAD");
        assert_eq!(folder.report("check").0["summary"]["files"], 1);
    }
    let folder = repository();
    commit(&folder, ".gitignore", "specs/");
    folder.write("specs/untracked.xsd", "<");
    assert_silent(&folder, "check");
}

#[test]
fn a_file_that_is_only_meant_to_be_added_is_not_staged() {
    let folder = repository();
    folder.write("later.xsd", closed_schema());
    folder.git("add --intent-to-add later.xsd");
    assert_silent(&folder, "check --staged");

    folder.write("empty.xsd", "");
    folder.git("add empty.xsd");
    let report = folder.report("check --staged");
    assert_eq!(report.rules(), ["syntax"]);
    assert_eq!(report.findings()[0]["location"]["path"], "empty.xsd");
}

/// Twelve specs that the last commit breaks, and in `clone` a copy without the blobs of the first.
fn partial_clone(filter: &str) -> Folder {
    let folder = Folder::with(&[]);
    for letters in ["ab", "a"] {
        for name in 'a'..='l' {
            let text = api_with("1.0.0", letters).replace("ibrary", &format!("ibrary{name}"));
            folder.write(&format!("specs/{name}.yaml"), text);
        }
        folder.commit();
    }
    folder.git("config uploadpack.allowFilter true");
    folder.git(&format!(
        "clone --quiet --no-local --origin upstream --filter={filter} . clone"
    ));
    folder
}

#[test]
fn a_partial_clone_fetches_the_blobs_of_the_base_at_once() {
    for (filter, expected) in [("blob:none", 1), ("tree:0", 2)] {
        let folder = partial_clone(filter);
        let fetches = || {
            let started = git_processes(&folder, "clone", "check --base HEAD~1");
            started.iter().filter(|name| *name == "upload-pack").count()
        };
        assert_eq!([fetches(), fetches()], [expected, 0], "{filter}");
        let report = report(&folder.path("clone"), "check --base HEAD~1");
        assert_eq!(report.rules(), BREAK.repeat(12));
    }
}

#[test]
fn a_partial_clone_that_cannot_fetch_says_so() {
    for (filter, remedy) in [("blob:none", "without `--filter`"), ("tree:0", "--refetch")] {
        let folder = partial_clone(filter);
        let clone = folder.path("clone");
        git(&clone, "remote set-url upstream gone");
        assert_eq!(speclint(&clone, "check --base HEAD").code, 0);
        let run = speclint(&clone, "check --base HEAD~1 --fail-on never");
        assert!(
            run.code == 2 && run.stderr.contains(remedy),
            "{}",
            run.stderr
        );
    }
}
