//! Revisions and the index.

use std::fs;

use crate::commands::{api_with, assert_refused};
use crate::support::{BINARY, Folder, finish, git, isolated, report, speclint};

const BREAK: [&str; 2] = ["version-bump-missing", "member-removed"];

fn repository() -> Folder {
    let folder = Folder::with(&[("specs/a.yaml", &api_with("1.0.0", "ab"))]);
    folder.commit();
    folder
}

#[test]
fn staged_reads_the_index_before_the_first_commit() {
    let folder = Folder::with(&[("a.yaml", &api_with("1.0.0", "a").replace("/v1", "/v2"))]);
    folder.git("init --quiet");
    folder.git("add a.yaml");
    folder.write("a.yaml", api_with("1.0.0", "a"));
    let report = folder.report("check --staged");
    assert_eq!(report.rules(), ["url-version-mismatch"]);
    assert_eq!(report.api("a.yaml")["change"], "added");
}

#[test]
fn staged_sees_only_what_is_staged_from_any_folder() {
    let folder = repository();
    folder.write("specs/a.yaml", api_with("1.0.0", "a"));
    assert!(folder.report("check --staged").rules().is_empty());
    folder.git("add -A");
    folder.write("specs/a.yaml", api_with("1.0.0", "ab"));
    for (start, path) in [("", "specs/a.yaml"), ("specs", "a.yaml")] {
        let report = report(&folder.path(start), "check --staged");
        assert_eq!(report.rules(), BREAK);
        assert_eq!(report.findings()[0]["location"]["path"], path);
    }
}

#[test]
fn staged_honours_another_index_file() {
    let folder = repository();
    folder.write("specs/a.yaml", api_with("1.0.0", "a"));
    folder.git("add -A");
    fs::copy(folder.path(".git/index"), folder.path(".git/partial")).unwrap();
    folder.git("reset --quiet --hard");
    for (index, code) in [(".git/index", 0), (".git/partial", 1)] {
        let run = finish(
            isolated(BINARY, folder.root())
                .env("GIT_INDEX_FILE", index)
                .args(["check", "--staged"]),
        );
        assert_eq!(run.code, code, "{index}: {}", run.stderr);
    }
}

#[test]
fn a_staged_deletion_counts_in_a_worktree() {
    let folder = repository();
    folder.git("worktree add --quiet second");
    git(&folder.path("second"), "rm --quiet specs/a.yaml");
    assert_eq!(
        report(&folder.path("second"), "check --staged").rules(),
        ["definition-removed"]
    );
    assert!(folder.report("check --staged").rules().is_empty());
}

#[test]
fn check_takes_the_merge_base_and_diff_the_revisions_as_given() {
    let folder = repository();
    folder.git("branch topic");
    folder.write("specs/a.yaml", api_with("1.0.1", "abc"));
    folder.commit();
    folder.git("checkout --quiet topic");
    for (arguments, change) in [
        ("check --base main", "none"),
        ("diff main topic", "breaking"),
        ("diff topic main", "compatible"),
        ("diff main specs", "breaking"),
        ("diff main specs/a.yaml", "breaking"),
    ] {
        assert_eq!(
            folder.report(arguments).api("a.yaml")["change"],
            change,
            "{arguments}"
        );
    }
    assert_refused(&folder, "check --base mian", "`mian`");
}

#[test]
fn a_base_that_a_shallow_clone_lacks_gives_the_fetch_command() {
    let folder = repository();
    folder.commit();
    folder.git("clone --quiet --no-local --depth 1 . shallow");
    let run = speclint(&folder.path("shallow"), "check --base HEAD~1");
    assert!(
        run.code == 2 && run.stderr.contains("git fetch"),
        "{}",
        run.stderr
    );
}

#[test]
fn ignored_files_are_checked_only_when_named() {
    let folder = repository();
    folder.write(".gitignore", "build/\n");
    folder.write("build/a.xsd", "<");
    assert!(folder.report("check").rules().is_empty());
    assert_eq!(folder.report("check build/a.xsd").rules(), ["syntax"]);
}

#[test]
fn the_innermost_ignore_rule_decides_and_a_nested_repository_has_its_own() {
    let folder = repository();
    folder.write(".gitignore", "*.xsd\n");
    folder.write(".git/info/exclude", "private.yaml\n");
    folder.write("specs/kept/.gitignore", "!a.xsd\n");
    folder.git("init --quiet specs/nested");
    for name in [
        "a.xsd",
        "kept/a.xsd",
        "kept/b.xsd",
        "later/a.xsd",
        "nested/a.xsd",
    ] {
        folder.write(&format!("specs/{name}"), "<");
    }
    folder.write("specs/private.yaml", "openapi: 3.0.3\n[");
    for arguments in ["check", "check specs"] {
        let report = folder.report(arguments);
        let paths = report.findings().iter().map(|it| &it["location"]["path"]);
        assert_eq!(
            Vec::from_iter(paths),
            ["specs/kept/a.xsd", "specs/nested/a.xsd"]
        );
    }
}
