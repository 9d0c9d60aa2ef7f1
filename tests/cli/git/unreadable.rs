//! A side that cannot be read never passes in silence.

use std::fs;

use super::{assert_breaks, assert_silent, commit, repository};
use crate::commands::{api_with, assert_refused, closed_schema};
use crate::support::{Folder, api};

fn lose_object(folder: &Folder, name: &str) {
    let id = folder.git(&format!("rev-parse {name}"));
    fs::remove_file(folder.path(&format!(".git/objects/{}/{}", &id[..2], &id[2..]))).unwrap();
}

#[test]
fn a_lost_object_ends_the_run_with_the_remedy() {
    for object in ["HEAD:specs/a.yaml", "HEAD:specs"] {
        let folder = repository();
        lose_object(&folder, object);
        folder.write("specs/a.yaml", api_with("1.0.0", "a"));
        folder.git("update-index specs/a.yaml");
        for arguments in ["check --base HEAD", "check --staged", "diff HEAD specs"] {
            assert_refused(&folder, arguments, "git fetch --refetch");
        }
    }
}

#[test]
fn a_lost_last_commit_is_not_taken_for_a_new_repository() {
    let folder = repository();
    lose_object(&folder, "HEAD");
    assert_refused(&folder, "check --staged", "git fetch --refetch");
}

#[track_caller]
fn assert_warns(folder: &Folder, arguments: &str, path: &str, cause: &str) {
    let report = folder.report(arguments);
    assert_eq!(report.rules(), ["compat-undecided"], "{arguments}");
    let finding = &report.findings()[0];
    assert_eq!(
        [&finding["severity"], &finding["location"]["path"]],
        ["warning", path]
    );
    assert!(
        finding["message"].as_str().unwrap().contains(cause),
        "{finding}"
    );
}

#[test]
fn the_repair_of_a_malformed_base_passes_with_a_warning() {
    let sound = api_with("1.0.0", "a");
    let folder = Folder::with(&[("a.yaml", &format!("{sound}paths: {{}}\n"))]);
    folder.commit();
    assert_silent(&folder, "check --base HEAD --new-only");

    folder.write("a.yaml", format!("{sound}info: {{}}\n"));
    assert_eq!(folder.report("check --base HEAD").rules(), ["syntax"]);
    assert_warns(
        &folder,
        "check --base HEAD --new-only",
        "a.yaml",
        "duplicate key `paths`",
    );

    folder.write("a.yaml", sound);
    assert_warns(
        &folder,
        "check --base HEAD",
        "a.yaml",
        "duplicate key `paths`",
    );
    folder.git("add -A");
    assert_warns(
        &folder,
        "check --staged --new-only",
        "a.yaml",
        "duplicate key `paths`",
    );
    folder.git("rm --quiet --force a.yaml");
    assert_warns(&folder, "check --staged", "a.yaml", "duplicate key `paths`");
}

#[test]
fn a_malformed_part_of_the_base_is_named_once() {
    let user = api("1.0.0", "{$ref: in.yaml}", "{$ref: in.yaml}");
    let folder = Folder::with(&[("a.yaml", &user), ("in.yaml", "type: [\n")]);
    folder.write("settings.yaml", "no spec: [\n");
    folder.commit();
    folder.write("in.yaml", "type: object\n");
    folder.write("settings.yaml", "no spec: []\n");
    assert_warns(
        &folder,
        "check --base HEAD",
        "in.yaml",
        "its base cannot be read",
    );
}

/// The pointer to `content`, under a made-up hash that repeats `digit`.
fn pointer(digit: char, content: &str) -> String {
    let hash = digit.to_string().repeat(64);
    let size = content.len();
    format!("version https://git-lfs.github.com/spec/v1\noid sha256:{hash}\nsize {size}\n")
}

fn store_in_lfs(folder: &Folder, digit: char, content: &str) {
    let hash = digit.to_string().repeat(64);
    folder.write(
        &format!(".git/lfs/objects/{0}/{0}/{hash}", &hash[..2]),
        content,
    );
}

#[test]
fn an_lfs_pointer_is_resolved_or_named() {
    let (old, new) = (api_with("1.0.0", "ab"), api_with("1.0.0", "a"));
    let folder = Folder::with(&[]);
    commit(&folder, "a.yaml", &pointer('1', &old));
    folder.write("a.yaml", pointer('2', &new));
    folder.git("add -A");
    folder.write("a.yaml", &new);
    for arguments in ["check --base HEAD", "check --staged"] {
        assert_warns(&folder, arguments, "a.yaml", "Git LFS pointer");
    }
    store_in_lfs(&folder, '1', &old);
    assert_breaks(&folder, "check --base HEAD");
    assert_warns(&folder, "check --staged", "a.yaml", "Git LFS pointer");
    store_in_lfs(&folder, '2', &new);
    assert_breaks(&folder, "check --staged");
}

#[test]
fn a_pointer_in_the_checkout_is_an_error_only_in_place_of_a_schema() {
    let folder = repository();
    store_in_lfs(&folder, '1', "[]");
    commit(&folder, "data.json", &pointer('1', "[]"));
    assert_silent(&folder, "check --base HEAD");
    assert!(
        folder
            .run("check")
            .stderr
            .contains("`data.json`: only a Git LFS pointer")
    );
    folder.write("a.xsd", pointer('2', &closed_schema()));
    let report = folder.report("check --base HEAD");
    assert_eq!(report.rules(), ["syntax"]);
    assert!(
        report.findings()[0]["message"]
            .as_str()
            .unwrap()
            .contains("git lfs pull")
    );
}
