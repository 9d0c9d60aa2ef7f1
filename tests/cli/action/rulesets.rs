//! The input `ruleset`, and who may have written the file.

use super::{Origin, Step, check, pull_request};
use crate::support::Folder;

/// A rule that every schema fails.
fn ruleset(rule: &str) -> String {
    format!(
        "rules:\n  {rule}:\n    formats: [xsd]\n    given: $\n    then: {{field: owner, function: truthy}}\n"
    )
}

#[track_caller]
fn assert_house_rules(step: &Step, expected: &[&str]) {
    let commands = step.commands().into_iter();
    let mut rules = Vec::from_iter(
        commands.filter_map(|it| it.split("title=house-").nth(1)?.split([',', ':']).next()),
    );
    rules.sort();
    assert_eq!(rules, expected, "{}", step.run.stdout);
}

/// Each branch has its own `rules.yaml`, and `refs/pull/1/merge` has that of `topic`.
fn origin_with_rulesets() -> Origin {
    let mut origin = Origin::new();
    let folder = &origin.folder;
    let commit = |rule| {
        folder.write("rules.yaml", ruleset(rule));
        folder.commit();
        folder.git("rev-parse HEAD")
    };
    folder.git("checkout --quiet main");
    origin.main = commit("house-target");
    folder.git("checkout --quiet topic");
    origin.topic = commit("house-proposed");
    folder.git("checkout --quiet --detach main");
    folder.git("merge --quiet -X theirs topic");
    folder.git("update-ref refs/pull/1/merge HEAD");
    origin
}

fn on_pull_request_target(workspace: &Folder, head: &str, ruleset: &str) -> Step {
    let more = [
        ("GITHUB_EVENT_NAME", "pull_request_target"),
        ("INPUT_PATHS", "my specs"),
        ("INPUT_RULESET", ruleset),
    ];
    check(workspace, &[&pull_request(head)[..], &more].concat())
}

#[track_caller]
fn assert_refused(step: &Step) {
    assert_eq!(step.run.code, 2, "{}", step.run.stdout);
    assert!(step.commands()[0].contains("must not come from the pull request"));
}

#[test]
fn each_ruleset_is_found_from_the_workspace() {
    let origin = origin_with_rulesets();
    let workspace = Folder::with(&[("more rules.yaml", &ruleset("house-more"))]);
    workspace.git(&format!(
        "clone --quiet --branch topic {} inner",
        origin.url()
    ));
    let inputs = [
        ("INPUT_PATHS", "inner"),
        ("INPUT_RULESET", "inner/rules.yaml\r\n\nmore rules.yaml\n"),
    ];
    let step = check(
        &workspace,
        &[&pull_request(&origin.topic)[..], &inputs].concat(),
    );
    assert_house_rules(&step, &["more", "proposed"]);
}

#[test]
fn on_pull_request_target_the_rules_are_those_of_the_target() {
    let origin = origin_with_rulesets();
    let step = on_pull_request_target(&origin.checkout("main"), &origin.topic, "rules.yaml");
    step.assert_breaks_against(&origin.fork);
    assert_house_rules(&step, &["target"]);
}

#[test]
fn on_pull_request_target_a_ruleset_of_the_pull_request_is_refused() {
    let origin = origin_with_rulesets();
    let run = |reference| {
        on_pull_request_target(&origin.checkout(reference), &origin.topic, "rules.yaml")
    };
    assert_refused(&run("topic"));
    assert_refused(&run("refs/pull/1/merge"));

    // The branch has moved since the event.
    origin.folder.git("checkout --quiet topic");
    origin.folder.git("commit --quiet --allow-empty -m later");
    assert_refused(&run("topic"));
}

#[test]
fn a_ruleset_in_a_second_checkout_is_judged_by_that_checkout() {
    let origin = origin_with_rulesets();
    let run = |checked, second| {
        let workspace = origin.checkout(checked);
        let url = origin.url();
        workspace.git(&format!("clone --quiet --branch {second} {url} second"));
        on_pull_request_target(&workspace, &origin.topic, "second/rules.yaml")
    };
    assert_house_rules(&run("topic", "main"), &["target"]);
    assert_refused(&run("main", "topic"));
}
