//! Specs in submodules.

use super::{assert_breaks, assert_silent, commit, ledger, repository};
use crate::commands::{api_with, assert_refused, closed_schema};
use crate::support::{BINARY, Folder, finish, isolated};

const LOCAL: &str = "-c protocol.file.allow=always";

/// A repository with a spec of its own, and `inner` as the submodule `lib`.
fn around(inner: &Folder) -> Folder {
    let outer = Folder::with(&[]);
    commit(&outer, "own.yaml", &ledger("1.0.0", "a"));
    let url = inner.root().display();
    outer.git(&format!(
        "{LOCAL} submodule --quiet add --name library {url} lib"
    ));
    outer.commit();
    outer
}

fn advance(outer: &Folder) {
    outer.git("-C lib pull --quiet origin main");
    outer.git(&format!(
        "{LOCAL} -C lib submodule --quiet update --init --recursive"
    ));
    outer.git("add lib");
}

fn clone_of(origin: &Folder) -> Folder {
    let clone = Folder::with(&[]);
    let url = origin.root().display();
    clone.git(&format!("clone --quiet {url} ."));
    clone
}

#[test]
fn a_submodule_is_compared_at_its_recorded_commits() {
    let inner = repository();
    let outer = around(&inner);
    assert_eq!(
        outer.report("check --base HEAD~1").api("a.yaml")["change"],
        "added"
    );
    commit(&inner, "specs/a.yaml", &api_with("1.0.0", "a"));
    outer.git("-C lib pull --quiet");
    assert_breaks(&outer, "check --base HEAD");
    assert_silent(&outer, "check --staged");

    outer.git("add lib");
    for paths in [".", "lib", "lib/specs/a.yaml"] {
        assert_breaks(&outer, &format!("check {paths} --base main"));
        // As git sets them for a hook.
        let mut hook = isolated(BINARY, outer.root());
        hook.env("GIT_INDEX_FILE", ".git/index")
            .env("GIT_DIR", outer.path(".git"));
        let run = finish(hook.args(["check", "--staged", paths]));
        assert!(
            run.stdout.contains("member-removed"),
            "{paths}: {}",
            run.stderr
        );
    }
    outer.commit();
    assert_silent(&outer, "check --base HEAD");
    assert_breaks(&outer, "diff HEAD~1 HEAD");

    outer.git("-C lib tag first HEAD~1");
    assert_breaks(&outer, "check lib --base first");
}

#[test]
fn a_nested_submodule_is_compared() {
    let inner = repository();
    let middle = around(&inner);
    middle.git("rm --quiet own.yaml");
    middle.commit();
    let outer = around(&middle);
    advance(&outer);
    commit(&inner, "specs/a.yaml", &api_with("1.0.0", "a"));
    advance(&middle);
    middle.commit();
    outer.git("-C lib/lib fetch --quiet");
    advance(&outer);
    assert_breaks(&outer, "check --staged");
    assert_breaks(&outer, "check --base HEAD");
}

#[test]
fn a_submodule_without_a_checkout_is_read_from_what_git_keeps() {
    let inner = repository();
    let outer = around(&inner);
    commit(&inner, "specs/a.yaml", &api_with("1.0.0", "a"));
    advance(&outer);
    outer.commit();

    outer.git("mv lib moved");
    assert_silent(&outer, "check --staged");
    outer.git("submodule --quiet deinit --force moved");
    assert_silent(&outer, "check --base HEAD");
    assert_breaks(&outer, "check --base HEAD~1");

    outer.git("rm --quiet --force moved");
    for arguments in ["check --staged", "check --base HEAD"] {
        assert_eq!(outer.report(arguments).rules(), ["definition-removed"]);
    }
}

#[test]
fn a_submodule_that_was_never_fetched_matters_only_if_it_moved() {
    let inner = repository();
    let outer = around(&inner);
    commit(&inner, "specs/a.yaml", &api_with("1.0.0", "a"));
    advance(&outer);
    outer.commit();

    let clone = clone_of(&outer);
    for arguments in [
        "--staged",
        "--base HEAD",
        "--base HEAD~2",
        "own.yaml --base HEAD~1",
    ] {
        assert_silent(&clone, &format!("check {arguments}"));
    }
    for arguments in ["check --base HEAD~1", "diff HEAD~1 HEAD"] {
        assert_refused(&clone, arguments, "git submodule update --init");
    }
    for glob in ["lib", "lib/**"] {
        clone.write("speclint.yaml", format!("exclude: ['{glob}']"));
        assert_silent(&clone, "check --base HEAD~1");
    }
}

#[test]
fn a_shallow_submodule_gives_the_command_that_fetches_its_base() {
    let inner = repository();
    let outer = around(&inner);
    commit(&inner, "specs/a.yaml", &api_with("1.0.0", "a"));
    advance(&outer);
    outer.commit();

    let clone = clone_of(&outer);
    let url = inner.root().display();
    clone.git(&format!("clone --quiet --no-local --depth 1 {url} lib"));
    let remedy = format!("-C lib fetch origin {}", inner.git("rev-parse HEAD~1"));
    assert_refused(&clone, "check --base HEAD~1", &remedy);
    clone.git(&remedy);
    assert_breaks(&clone, "check --base HEAD~1");
}

#[test]
fn a_submodule_is_fixed_only_when_it_is_named() {
    let inner = Folder::with(&[]);
    commit(&inner, "loan.xsd", &closed_schema());
    let outer = around(&inner);
    outer.write("own.xsd", closed_schema().replace("library", "own"));
    outer.run("check --fix");
    assert!(outer.read("own.xsd").contains("anyAttribute"));
    assert_eq!(outer.read("lib/loan.xsd"), closed_schema());
    outer.run("check lib --fix");
    assert!(outer.read("lib/loan.xsd").contains("anyAttribute"));
}
