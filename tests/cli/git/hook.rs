//! The hook, as git and pre-commit start it.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::{assert_breaks, assert_silent, commit, ledger, repository};
use crate::commands::{api_with, assert_refused};
use crate::support::{BINARY, Folder, Run, api, finish, isolated};

/// What `pre-commit run` does, with these further variables.
fn pre_commit(folder: &Folder, arguments: &str, variables: &[(&str, &str)]) -> Run {
    let mut command = isolated(BINARY, folder.root());
    command
        .env("PRE_COMMIT", "1")
        .envs(variables.iter().copied());
    command.args(["check", "--staged", "--format=concise"]);
    finish(command.args(arguments.split_whitespace()))
}

/// Runs git with the hook installed. Git passes on what a hook prints to standard error.
fn git_with_hook(folder: &Folder, hook_arguments: &str, arguments: &str) -> Run {
    let hooks = Folder::with(&[]);
    for stage in ["pre-commit", "pre-merge-commit"] {
        let command = format!("'{BINARY}' check --staged --format concise {hook_arguments}");
        hooks.write(stage, format!("#!/bin/sh\nPRE_COMMIT=1 exec {command}\n"));
        fs::set_permissions(hooks.path(stage), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = isolated("git", folder.root());
    command.args([
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
        "-c",
    ]);
    command.arg(format!("core.hooksPath={}", hooks.root().display()));
    finish(command.args(arguments.split(' ')))
}

#[track_caller]
fn assert_passes(run: &Run) {
    let log = format!("{}{}", run.stdout, run.stderr);
    assert!(run.code == 0 && log.contains("checked: 0 errors"), "{log}");
}

#[track_caller]
fn assert_fails(run: &Run, rule: &str) {
    let log = format!("{}{}", run.stdout, run.stderr);
    assert!(
        run.code == 1 && log.contains(&format!("error[{rule}]")),
        "{log}"
    );
}

#[test]
fn both_hooks_run_the_same_command() {
    let hooks: Vec<serde_yaml::Mapping> =
        serde_yaml::from_str(include_str!("../../../.pre-commit-hooks.yaml")).unwrap();
    let [built, installed] = &hooks[..] else {
        panic!("there are {} hooks", hooks.len());
    };
    assert_eq!([&built["id"], &built["language"]], ["speclint", "rust"]);
    assert_eq!(
        [&installed["id"], &installed["language"]],
        ["speclint-system", "system"]
    );
    for key in ["entry", "always_run", "pass_filenames", "stages"] {
        assert_eq!(built[key], installed[key]);
    }
}

#[test]
fn the_refs_of_pre_commit_are_compared_from_their_merge_base() {
    let folder = repository();
    folder.git("checkout --quiet -b topic");
    commit(&folder, "specs/a.yaml", &api_with("1.0.0", "a"));
    commit(&folder, "notes.txt", "Later");
    folder.git("checkout --quiet main");
    commit(&folder, "b.yaml", &ledger("1.0.0", "a"));
    let run = |arguments, from, to| {
        let refs = [("PRE_COMMIT_FROM_REF", from), ("PRE_COMMIT_TO_REF", to)];
        pre_commit(&folder, arguments, &refs)
    };
    let broken = run("--new-only", "main", "topic");
    assert_fails(&broken, "member-removed");
    assert!(!broken.stdout.contains("definition-removed"));
    assert_passes(&run("", "topic~1", "topic"));
    assert_passes(&run("", "topic", "HEAD"));
    assert_fails(&run("--base=main", "topic~1", "topic"), "member-removed");
    assert_eq!(run("", "absent", "HEAD").code, 2);
}

#[test]
fn a_run_on_all_files_hides_nothing() {
    let folder = repository();
    folder.write("untracked.xsd", "<");
    assert_passes(&pre_commit(&folder, "--new-only", &[]));
    folder.write("specs/a.yaml", api_with("1.0.0", "a"));
    assert_fails(&pre_commit(&folder, "--new-only", &[]), "member-removed");

    folder.commit();
    for arguments in ["--new-only", "--new-only --base=main"] {
        assert_fails(&pre_commit(&folder, arguments, &[]), "syntax");
    }
    let empty_commit = "commit --allow-empty -m nothing";
    assert_passes(&git_with_hook(&folder, "--new-only", empty_commit));

    folder.write("notes.txt", "Staged");
    folder.git("add -A");
    assert_fails(&pre_commit(&folder, "--new-only", &[]), "syntax");
    assert_passes(&git_with_hook(&folder, "--new-only", "commit -m notes"));
}

/// `topic` is checked out, and `main` has since broken `a.yaml` and removed `b.yaml`.
fn diverged() -> Folder {
    let folder = repository();
    commit(&folder, "b.yaml", &ledger("1.0.0", "a"));
    folder.git("branch topic");
    folder.git("rm --quiet b.yaml");
    commit(&folder, "specs/a.yaml", &api_with("1.0.0", "ac"));
    folder.git("checkout --quiet topic");
    commit(&folder, "notes.txt", "Ours");
    folder
}

#[test]
fn a_merge_without_conflicts_is_not_blamed_for_the_other_branch() {
    for arguments in ["", "--new-only", "--base=main"] {
        assert_passes(&git_with_hook(
            &diverged(),
            arguments,
            "merge --no-edit main",
        ));
    }
}

#[test]
fn an_octopus_is_not_blamed_for_any_branch() {
    let folder = diverged();
    folder.git("checkout --quiet -b third topic~1");
    commit(&folder, "third.txt", "Third");
    folder.git("checkout --quiet topic");
    assert_passes(&git_with_hook(&folder, "", "merge --no-edit third main"));
}

#[test]
fn a_merge_is_blamed_for_what_it_breaks_or_loses_itself() {
    let folder = diverged();
    folder.git("merge --quiet --no-commit main");
    let report = folder.report("check --staged");
    assert_eq!(report.0["apis"].as_array().unwrap().len(), 1);
    assert_eq!(report.api("a.yaml")["change"], "none");
    assert_silent(&folder, "check --base main");

    // Both branches have `a`, and the other one added `c`.
    for (letters, lost) in [("c", "`a`"), ("a", "`c`")] {
        folder.write("specs/a.yaml", api_with("1.0.0", letters));
        folder.git("add -A");
        assert_breaks(&folder, "check --staged");
        let report = folder.report("check --staged");
        let message = report.of("member-removed")[0]["message"].as_str().unwrap();
        assert!(message.contains(lost), "{message}");
        assert_eq!(report.api("a.yaml")["change"], "breaking");
    }
}

#[test]
fn a_fault_that_only_the_two_branches_together_have_is_new() {
    let folder = repository();
    commit(&folder, "in.yaml", "type: object\n");
    folder.git("branch topic");
    folder.git("rm --quiet in.yaml");
    folder.commit();
    folder.git("checkout --quiet topic");
    let user = api("1.0.0", "{$ref: in.yaml}", "{}").replace("ibrary", "edger");
    commit(&folder, "b.yaml", &user);
    let run = git_with_hook(&folder, "--new-only", "merge --no-edit main");
    assert_fails(&run, "unresolved-reference");
}

#[test]
fn a_conflict_is_judged_once_it_is_resolved() {
    let folder = diverged();
    commit(&folder, "specs/a.yaml", &api_with("1.0.0", "abd"));
    assert!(
        git_with_hook(&folder, "", "merge main")
            .stdout
            .contains("CONFLICT")
    );
    assert_refused(&folder, "check --staged", "merge conflict");
    folder.write("specs/a.yaml", api_with("1.1.0", "acd"));
    assert_passes(&git_with_hook(&folder, "", "commit -a --no-edit"));
}

#[test]
fn a_cherry_pick_or_a_squash_is_a_change_of_this_branch() {
    for command in ["cherry-pick --no-commit main", "merge --squash main"] {
        let folder = diverged();
        folder.git(command);
        assert_fails(
            &git_with_hook(&folder, "", "commit -m taken"),
            "member-removed",
        );
    }
}

#[test]
fn a_base_lets_an_amend_take_back_what_was_never_published() {
    let folder = repository();
    folder.git("checkout --quiet -b topic");
    commit(&folder, "specs/a.yaml", &api_with("1.1.0", "abc"));
    folder.write("specs/a.yaml", api_with("1.1.0", "abd"));
    let amend = "commit -a --amend --no-edit";
    assert_fails(&git_with_hook(&folder, "", amend), "member-removed");
    assert_passes(&git_with_hook(&folder, "--base=main", amend));
}
