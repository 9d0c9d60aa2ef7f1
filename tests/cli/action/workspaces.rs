//! Checkouts that are not of the change, not at the workspace's root, or hold submodules.

use serde_json::Value;

use super::{Origin, SPEC, Step, check, pull_request, push, spec};
use crate::support::Folder;

fn annotated_files(step: &Step) -> Vec<&str> {
    let commands = step.commands().into_iter();
    let mut files =
        Vec::from_iter(commands.filter_map(|it| it.split("file=").nth(1)?.split(',').next()));
    files.dedup();
    files
}

fn sarif_results(workspace: &Folder) -> Vec<Value> {
    let log: Value = serde_json::from_str(&workspace.read("out.sarif")).unwrap();
    log["runs"][0]["results"].as_array().unwrap().clone()
}

#[test]
fn a_pull_request_that_is_not_checked_out_is_read_as_data() {
    let origin = Origin::new();
    origin.folder.git("checkout --quiet topic");
    origin
        .folder
        .write("speclint.yaml", "rules: {became-required: off}");
    origin.folder.commit();
    let head = origin.folder.git("rev-parse HEAD");
    for (event, base) in [
        ("pull_request_target", ""),
        ("pull_request_target", "main"),
        ("pull_request", ""),
    ] {
        let workspace = origin.checkout("main");
        let more = [("GITHUB_EVENT_NAME", event), ("INPUT_BASE", base)];
        let step = check(&workspace, &[&pull_request(&head)[..], &more].concat());
        step.assert_breaks_against(&origin.fork);
        assert!(
            step.run.stdout.contains("loan.xsd,line=8,"),
            "{}",
            step.run.stdout
        );
        assert_eq!(workspace.git("rev-parse HEAD"), origin.main);
        assert_eq!(workspace.git("status --porcelain"), "");
    }

    let more = [
        ("GITHUB_EVENT_NAME", "pull_request_target"),
        ("INPUT_BASE", "my specs"),
    ];
    let step = check(
        &origin.checkout("main"),
        &[&pull_request(&head)[..], &more].concat(),
    );
    assert!(step.run.code == 2 && step.commands()[0].contains("must be checked out"));
}

#[test]
fn a_folder_does_not_win_over_a_branch_or_tag_that_only_origin_has() {
    let origin = Origin::new();
    origin.folder.git(&format!("tag v1 {}", origin.fork));
    for (name, spelling) in [("main", "refs/heads/main"), ("v1", "refs/tags/v1")] {
        let workspace = origin.checkout("topic");
        workspace.write(&format!("{name}/loan.xsd"), spec(""));
        let with = |base| {
            check(
                &workspace,
                &[("INPUT_BASE", base), ("INPUT_PATHS", "my specs")],
            )
        };
        let advice = format!("write './{name}' or '{spelling}'");
        let refused = with(name);
        assert!(refused.run.code == 2 && refused.commands()[0].contains(&advice));
        with(spelling).assert_breaks_against(&origin.fork);
        let path = format!("./{name}");
        assert_eq!(with(&path).output("breaking"), "false");
    }
}

#[test]
fn sarif_keeps_the_findings_that_new_only_hides() {
    let origin = Origin::new();
    let workspace = origin.checkout("main");
    let inputs = [
        ("INPUT_NEW_ONLY", "true"),
        ("INPUT_SARIF_FILE", "out.sarif"),
    ];
    let step = check(&workspace, &[&push(&origin.fork)[..], &inputs].concat());
    assert_eq!((step.output("warnings"), step.commands().len()), ("0", 0));
    let results = sarif_results(&workspace);
    assert!(results.iter().any(|it| it["ruleId"] == "wildcard-missing"));
}

#[test]
fn a_checkout_in_a_subfolder_has_its_config_and_its_own_paths() {
    let origin = Origin::new();
    let workspace = Folder::with(&[]);
    workspace.git(&format!(
        "clone --quiet --branch topic {} inner",
        origin.url()
    ));
    workspace.write("inner/speclint.yaml", "rules: {wildcard-missing: off}");
    let inputs = [
        ("INPUT_PATHS", "inner/my specs"),
        ("INPUT_SARIF_FILE", "out.sarif"),
    ];
    let step = check(&workspace, &[&push(&origin.fork)[..], &inputs].concat());
    step.assert_breaks_against(&origin.fork);
    assert_eq!(annotated_files(&step), [SPEC]);
    assert!(!step.run.stdout.contains("wildcard-missing"));
    let place = &sarif_results(&workspace)[0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "my%20specs/loan.xsd");
}

#[test]
fn the_base_of_a_shallow_submodule_is_fetched() {
    let library = Origin::new();
    let outer = Folder::with(&[]);
    outer.git("init --quiet");
    let submodule = "-c protocol.file.allow=always submodule --quiet";
    outer.git(&format!("{submodule} add {} lib", library.url()));
    for commit in [&library.fork, &library.topic] {
        outer.git(&format!("-C lib checkout --quiet {commit}"));
        outer.commit();
    }
    let before = outer.git("rev-parse HEAD~1");
    for paths in [".", "lib/my specs"] {
        let workspace = Folder::with(&[]);
        let url = outer.root().display();
        workspace.git(&format!("clone --quiet --no-local --depth 1 {url} ."));
        workspace.git(&format!("{submodule} update --init --depth 1"));
        let step = check(
            &workspace,
            &[&push(&before)[..], &[("INPUT_PATHS", paths)]].concat(),
        );
        step.assert_breaks_against(&before);
        assert_eq!(annotated_files(&step), [format!("lib/{SPEC}")]);
    }
}
