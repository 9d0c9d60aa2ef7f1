//! `check --accept`.

use crate::support::{Folder, api};

const BEFORE: &str = "{type: object, properties: {name: {type: string}, year: {type: integer}}}";
const AFTER: &str = "{type: object, properties: {year: {type: integer, minimum: 1}}}";

fn broken(names: &[&str]) -> Folder {
    let folder = Folder::with(&[]);
    for name in names {
        folder.write(name, api("1.0.0", BEFORE, "{}"));
    }
    folder.commit();
    for name in names {
        folder.write(name, api("1.0.1", AFTER, "{}"));
    }
    folder
}

#[test]
fn each_breaking_error_becomes_a_waiver_and_the_comments_stay() {
    let folder = broken(&["loans [v1].yaml"]);
    folder.write(
        "speclint.yaml",
        "# Agreed in the plenary.\r\nexclude: [] # none\r\n",
    );
    let run = folder.run("check --base HEAD --accept CR-7");
    assert_eq!(run.code, 0, "{}", run.stdout);
    assert!(
        run.stderr.contains("wrote 2 waivers to speclint.yaml"),
        "{}",
        run.stderr
    );
    let expected = r#"# Agreed in the plenary.
exclude: [] # none

waivers:
  - rule: member-removed
    subject: "In/name"
    files: ["./loans [[]v1[]].yaml"]
    reason: "CR-7"
  - rule: values-narrowed
    subject: "In/year/minimum"
    files: ["./loans [[]v1[]].yaml"]
    reason: "CR-7"
"#
    .replace('\n', "\r\n");
    assert_eq!(folder.read("speclint.yaml"), expected);

    let again = folder.run("check --base HEAD --accept CR-8");
    assert_eq!((again.code, folder.read("speclint.yaml")), (0, expected));
}

#[test]
fn paths_and_select_narrow_what_is_accepted() {
    let folder = broken(&["a.yaml", "sub/a.yaml"]);
    folder.run("check a.yaml --base HEAD --select member-removed --accept CR-7");
    let report = folder.report("check --base HEAD --select member-removed,values-narrowed");
    let left: Vec<_> = report
        .findings()
        .iter()
        .map(|finding| finding["location"]["path"].as_str().unwrap())
        .collect();
    assert_eq!(left, ["a.yaml", "sub/a.yaml", "sub/a.yaml"]);
    assert_eq!(report.rules()[0], "values-narrowed");
}

#[test]
fn a_removed_spec_can_be_accepted_from_a_subfolder() {
    let folder = broken(&["sub/a.yaml", "sub/b.yaml"]);
    folder.git("checkout sub/a.yaml");
    folder.git("rm --quiet --force sub/b.yaml");
    let run = crate::support::speclint(&folder.path("sub"), "check --base HEAD --accept retired");
    assert_eq!(run.code, 0, "{}", run.stdout);
    assert!(folder.read("speclint.yaml").contains("definition-removed"));
    assert_eq!(folder.run("check --base HEAD").code, 0);
}

#[test]
fn it_needs_a_base_and_a_reason() {
    let folder = broken(&["a.yaml"]);
    for (arguments, complaint) in [
        ("check --accept CR-7", "needs a base"),
        ("check --base HEAD --accept=", "needs a reason"),
    ] {
        let run = folder.run(arguments);
        assert_eq!(run.code, 2);
        assert!(run.stderr.contains(complaint), "{}", run.stderr);
    }
    assert!(!folder.path("speclint.yaml").exists());
}
