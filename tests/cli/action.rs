//! The Action's scripts, run in checkouts like those that GitHub makes.
#![cfg(unix)]

mod download;
mod rulesets;
mod workspaces;

use std::os::unix::fs::PermissionsExt;

use crate::support::{BINARY, Folder, Run, finish, isolated, loan, schema};

const ACTION: &str = env!("CARGO_MANIFEST_DIR");
const NO_COMMIT: &str = "0000000000000000000000000000000000000000";
const SPEC: &str = "my specs/loan.xsd";

type Variables<'v> = [(&'v str, &'v str)];

struct Step {
    run: Run,
    outputs: String,
    summary: String,
}

impl Step {
    fn output(&self, name: &str) -> &str {
        self.outputs
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix('='))
            .unwrap()
    }

    fn commands(&self) -> Vec<&str> {
        self.run
            .stdout
            .lines()
            .chain(self.run.stderr.lines())
            .filter(|line| line.trim().starts_with("::"))
            .collect()
    }

    #[track_caller]
    fn assert_breaks_against(&self, base: &str) {
        let log = format!("{}{}", self.run.stdout, self.run.stderr);
        assert!(log.contains(&format!("Comparing with {base}\n")), "{log}");
        assert_eq!(
            (self.run.code, self.output("breaking")),
            (1, "true"),
            "{log}"
        );
    }
}

fn step(workspace: &Folder, command: &[&str], variables: &Variables) -> Step {
    let runner = Folder::with(&[("outputs", ""), ("summary", "")]);
    let run = finish(
        isolated("bash", workspace.root())
            .arg(format!("{ACTION}/action/{}", command[0]))
            .args(&command[1..])
            .env("GITHUB_OUTPUT", runner.path("outputs"))
            .env("GITHUB_STEP_SUMMARY", runner.path("summary"))
            .envs([
                ("GITHUB_ACTION_PATH", ACTION),
                ("INPUT_BINARY", BINARY),
                ("EVENT_DEFAULT_BRANCH", "main"),
            ])
            .envs([
                ("GITHUB_EVENT_NAME", "workflow_dispatch"),
                ("GITHUB_REF", "refs/heads/topic"),
            ])
            .envs(variables.iter().copied()),
    );
    Step {
        run,
        outputs: runner.read("outputs"),
        summary: runner.read("summary"),
    }
}

fn check(workspace: &Folder, variables: &Variables) -> Step {
    step(workspace, &["check.sh"], variables)
}

fn pull_request(head: &str) -> [(&str, &str); 3] {
    [
        ("GITHUB_EVENT_NAME", "pull_request"),
        ("GITHUB_BASE_REF", "main"),
        ("EVENT_PULL_REQUEST_HEAD", head),
    ]
}

fn push(before: &str) -> [(&str, &str); 2] {
    [("GITHUB_EVENT_NAME", "push"), ("EVENT_BEFORE", before)]
}

/// `days` is on line 8. The missing wildcards are two warnings.
fn spec(days: &str) -> String {
    schema(
        "1.0",
        &loan(&format!(
            "<xs:sequence>\n<xs:element name=\"days\" type=\"xs:int\"{days}/>\n</xs:sequence>"
        )),
    )
}

/// `topic` leaves `main` at `fork` and makes an element mandatory; `main` then moves that element
/// down two lines.
struct Origin {
    folder: Folder,
    fork: String,
    main: String,
    topic: String,
}

impl Origin {
    fn new() -> Self {
        let optional = spec(" minOccurs=\"0\"");
        let folder = Folder::with(&[(SPEC, &optional)]);
        let commit = |text: &str| {
            folder.write(SPEC, text);
            folder.commit();
            folder.git("rev-parse HEAD")
        };
        folder.commit();
        let fork = commit(&optional);
        folder.git("checkout --quiet -b topic");
        let topic = commit(&spec(""));
        folder.git("checkout --quiet main");
        let main = commit(&format!("<!-- one -->\n<!-- two -->\n{optional}"));
        for arguments in [
            "checkout --quiet --detach",
            "merge --quiet topic",
            "update-ref refs/pull/1/merge HEAD",
        ] {
            folder.git(arguments);
        }
        Origin {
            folder,
            fork,
            main,
            topic,
        }
    }

    fn url(&self) -> String {
        format!("file://{}", self.folder.root().display())
    }

    /// What actions/checkout does by default.
    fn checkout(&self, reference: &str) -> Folder {
        let workspace = Folder::with(&[]);
        workspace.git("init --quiet");
        workspace.git(&format!("remote add origin {}", self.url()));
        workspace.git(&format!(
            "fetch --quiet --no-tags --depth=1 origin {reference}"
        ));
        workspace.git("checkout --quiet FETCH_HEAD");
        workspace
    }
}

fn commits(workspace: &Folder) -> usize {
    workspace
        .git("cat-file --batch-all-objects --batch-check")
        .matches(" commit ")
        .count()
}

#[test]
fn a_merge_commit_is_compared_with_its_first_parent_and_annotated_on_the_second() {
    let origin = Origin::new();
    let workspace = origin.checkout("refs/pull/1/merge");
    let sarif = [
        ("INPUT_SARIF_FILE", "new folder/out.sarif"),
        ("INPUT_PATHS", "my specs\r\n\n"),
    ];
    let step = check(
        &workspace,
        &[&pull_request(&origin.topic)[..], &sarif].concat(),
    );
    step.assert_breaks_against(&origin.main);
    assert_eq!(commits(&workspace), 3);

    let commands = step.commands();
    let annotation = commands
        .iter()
        .find(|line| line.contains("title=became-required"))
        .unwrap();
    assert!(
        annotation.starts_with("::error file=my specs/loan.xsd,line=8,"),
        "{annotation}"
    );
    assert!(commands.is_sorted_by_key(|line| !line.starts_with("::error")));
    for (output, level) in [
        ("errors", "::error"),
        ("warnings", "::warning"),
        ("notes", "::notice"),
    ] {
        assert_eq!(
            step.output(output),
            commands
                .iter()
                .filter(|line| line.starts_with(level))
                .count()
                .to_string()
        );
    }
    assert!(
        step.summary.contains("| `breaking` | `2.0` |")
            && step.summary.contains("valid before, rejected now")
    );

    let sarif: serde_json::Value =
        serde_json::from_str(&workspace.read("new folder/out.sarif")).unwrap();
    let results = sarif["runs"][0]["results"].as_array().unwrap();
    let result = results
        .iter()
        .find(|result| result["ruleId"] == "became-required")
        .unwrap();
    assert_eq!(
        result["locations"][0]["physicalLocation"]["region"]["startLine"],
        10
    );
}

#[test]
fn a_branch_head_is_compared_with_the_merge_base_however_far_back() {
    let origin = Origin::new();
    origin.folder.git("checkout --quiet topic");
    for _ in 0..20 {
        origin.folder.git("commit --quiet --allow-empty -m more");
    }
    let head = origin.folder.git("rev-parse HEAD");
    check(&origin.checkout("topic"), &pull_request(&head)).assert_breaks_against(&origin.fork);
}

#[test]
fn a_branch_head_that_is_a_merge_is_not_taken_for_githubs() {
    let origin = Origin::new();
    origin.folder.git("checkout --quiet topic");
    origin.folder.git("merge --quiet main");
    let head = origin.folder.git("rev-parse HEAD");
    check(&origin.checkout("topic"), &pull_request(&head)).assert_breaks_against(&origin.main);
}

#[test]
fn an_older_ancestor_within_reach_is_not_taken_for_the_merge_base() {
    let origin = Origin::new();
    let git = |arguments: &str| origin.folder.git(arguments);
    git(&format!("checkout --quiet -b side {}", origin.fork));
    git("commit --quiet --allow-empty -m side");
    git("checkout --quiet topic");
    git("merge --quiet main");
    for _ in 0..20 {
        git("commit --quiet --allow-empty -m more");
    }
    git("merge --quiet side");
    check(
        &origin.checkout("topic"),
        &pull_request(&git("rev-parse HEAD")),
    )
    .assert_breaks_against(&origin.main);
}

#[test]
fn a_full_clone_in_a_subfolder_needs_no_remote() {
    let origin = Origin::new();
    let workspace = Folder::with(&[]);
    workspace.git(&format!(
        "clone --quiet --branch topic {} inner",
        origin.url()
    ));
    workspace.git("-C inner remote set-url origin missing");
    let paths = [("INPUT_PATHS", "inner/my specs/loan.xsd")];
    check(
        &workspace,
        &[&pull_request(&origin.topic)[..], &paths].concat(),
    )
    .assert_breaks_against(&origin.fork);
}

#[test]
fn a_push_is_compared_with_the_commit_before_it() {
    let origin = Origin::new();
    let workspace = origin.checkout("topic");
    check(&workspace, &push(&origin.fork)).assert_breaks_against(&origin.fork);
    assert_eq!(commits(&workspace), 2);
}

#[test]
fn a_new_or_rewritten_branch_is_compared_with_where_it_left_the_default_branch() {
    let origin = Origin::new();
    check(&origin.checkout("topic"), &push(NO_COMMIT)).assert_breaks_against(&origin.fork);
    let rewritten = check(&origin.checkout("topic"), &push(&"1".repeat(40)));
    rewritten.assert_breaks_against(&origin.fork);
    assert!(rewritten.commands()[0].starts_with("::warning title=speclint::"));
}

#[test]
fn the_first_push_of_a_repository_is_only_linted() {
    let first = [&push(NO_COMMIT)[..], &[("GITHUB_REF", "refs/heads/main")]].concat();
    let step = check(&Origin::new().checkout("main"), &first);
    assert!(step.run.stdout.contains("only linted"));
    assert_eq!(
        (
            step.run.code,
            step.output("errors"),
            step.output("breaking")
        ),
        (0, "0", "false")
    );
}

#[test]
fn a_base_that_cannot_be_fetched_fails_the_step() {
    let origin = Origin::new();
    let workspace = origin.checkout("refs/pull/1/merge");
    workspace.git("remote set-url origin missing");
    for event in [&pull_request(&origin.topic)[..], &push(&origin.fork)] {
        let step = check(&workspace, event);
        assert_eq!((step.run.code, step.outputs.as_str()), (2, ""));
        assert!(step.commands()[0].contains("fetch-depth: 0"));
    }
}

#[test]
fn a_named_base_is_fetched() {
    let origin = Origin::new();
    origin
        .folder
        .git(&format!("tag -a -m release v1 {}", origin.fork));
    for base in [
        "main",
        "origin/main",
        "v1",
        "HEAD~1",
        &origin.fork,
        &origin.fork[..10],
    ] {
        check(&origin.checkout("topic"), &[("INPUT_BASE", base)])
            .assert_breaks_against(&origin.fork);
    }
    let folders = Folder::with(&[
        ("old/loan.xsd", &spec(" minOccurs=\"0\"")),
        ("new/loan.xsd", &spec("")),
    ]);
    check(&folders, &[("INPUT_BASE", "old"), ("INPUT_PATHS", "new")]).assert_breaks_against("old");
}

#[test]
fn threshold_profile_and_new_only_reach_speclint() {
    let origin = Origin::new();
    let workspace = origin.checkout("topic");
    let with = |name, value| {
        check(
            &workspace,
            &[&push(&origin.fork)[..], &[(name, value)]].concat(),
        )
    };
    let never = with("INPUT_FAIL_ON", "never");
    assert_eq!((never.run.code, never.output("breaking")), (0, "true"));
    assert_eq!(with("INPUT_NEW_ONLY", "true").output("warnings"), "0");

    workspace.write(
        "plain.xsd",
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:plain"/>"#,
    );
    let is_held_to_oma = |profile| {
        with("INPUT_PROFILE", profile)
            .run
            .stdout
            .contains("namespace-version-missing")
    };
    assert_eq!(["", "oma"].map(is_held_to_oma), [false, true]);
}

#[test]
fn inputs_stay_text() {
    let workspace = Origin::new().checkout("topic");
    let values = [
        "$(touch made); `touch made`",
        "--write-baseline=made",
        "oma --write-baseline made",
        "--upload-pack=touch made",
        "main:refs/heads/made",
        "x\n::notice::made",
        "*",
    ];
    for name in [
        "INPUT_PATHS",
        "INPUT_BASE",
        "INPUT_PROFILE",
        "INPUT_RULESET",
        "INPUT_FAIL_ON",
        "INPUT_NEW_ONLY",
        "INPUT_BINARY",
    ] {
        for value in values {
            let step = check(&workspace, &[(name, value)]);
            let commands = step.commands();
            assert_eq!(
                (step.run.code, commands.len()),
                (2, 1),
                "{name}={value}: {commands:?}"
            );
            assert!(
                commands[0].starts_with("::error title=speclint::"),
                "{name}={value}: {commands:?}"
            );
        }
    }
    assert_eq!(
        workspace.git("status --porcelain") + &workspace.git("for-each-ref refs/heads"),
        ""
    );
    for name in ["INPUT_SARIF_FILE", "INPUT_HTML_FILE"] {
        let file = format!("--$(touch made){name}");
        check(&workspace, &[(name, &file)]);
        assert!(workspace.path(&file).exists() && !workspace.path("made").exists());
    }
}

#[test]
fn the_html_report_is_written_though_the_step_fails_and_follows_new_only() {
    let origin = Origin::new();
    let workspace = origin.checkout("topic");
    for (new_only, has_old_findings) in [("false", true), ("true", false)] {
        let inputs = [
            ("INPUT_HTML_FILE", "new folder/report.html"),
            ("INPUT_NEW_ONLY", new_only),
        ];
        check(&workspace, &[&push(&origin.fork)[..], &inputs].concat())
            .assert_breaks_against(&origin.fork);
        let page = workspace.read("new folder/report.html");
        assert!(page.contains("</html>") && page.contains("became-required"));
        assert_eq!(page.contains("wildcard-missing"), has_old_findings);
    }
    let step = check(&workspace, &[("INPUT_HTML_FILE", "my specs")]);
    assert!(step.run.code == 2 && step.commands()[0].contains("could not write 'my specs'"));
}

#[test]
fn the_cache_key_follows_the_source_and_the_build_is_locked() {
    let source = Folder::with(&[
        ("Cargo.toml", ""),
        ("Cargo.lock", ""),
        ("src/main.rs", ""),
        ("rules/a.md", ""),
    ]);
    let tools = Folder::with(&[("cargo", "#!/bin/sh\necho \"$@\"\n")]);
    std::fs::set_permissions(tools.path("cargo"), std::fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!(
        "{}:{}",
        tools.root().display(),
        std::env::var("PATH").unwrap()
    );
    let variables = [
        ("GITHUB_ACTION_PATH", source.root().to_str().unwrap()),
        ("RUNNER_TEMP", "temp"),
        ("RUNNER_OS", "Linux"),
        ("RUNNER_ARCH", "X64"),
        ("PATH", &path),
    ];
    let key = || {
        step(&tools, &["build.sh", "identify"], &variables)
            .output("key")
            .to_owned()
    };
    let first = key();
    source.write("README.md", "changed");
    assert_eq!(key(), first);
    source.write("rules/a.md", "changed");
    assert_ne!(key(), first);

    assert_eq!(
        step(&tools, &["build.sh", "identify"], &variables).output("binary"),
        "temp/speclint/bin/speclint"
    );
    let command = step(&tools, &["build.sh", "install"], &variables)
        .run
        .stdout;
    assert!(
        command.starts_with("install --locked") && command.contains("--root temp/speclint "),
        "{command}"
    );
}
