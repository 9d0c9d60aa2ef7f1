//! Revisions and the index.

mod checkouts;
mod hook;
mod moves;
mod submodules;
mod unreadable;

use std::fs;

use crate::commands::{api_with, assert_refused};
use crate::support::{BINARY, Folder, finish, git, isolated, report, speclint};

const BREAK: [&str; 2] = ["version-bump-missing", "member-removed"];

fn repository() -> Folder {
    let folder = Folder::with(&[("specs/a.yaml", &api_with("1.0.0", "ab"))]);
    folder.commit();
    folder
}

/// Another API than that of [`api_with`].
fn ledger(version: &str, letters: &str) -> String {
    api_with(version, letters).replace("ibrary", "edger")
}

fn commit(folder: &Folder, name: &str, text: &str) {
    folder.write(name, text);
    folder.commit();
}

#[track_caller]
fn assert_silent(folder: &Folder, arguments: &str) {
    assert_eq!(folder.report(arguments).rules(), [""; 0], "{arguments}");
}

#[track_caller]
fn assert_breaks(folder: &Folder, arguments: &str) {
    assert_eq!(folder.report(arguments).rules(), BREAK, "{arguments}");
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

#[test]
fn ranges_mean_what_they_do_in_git_diff() {
    let folder = repository();
    folder.git("branch topic");
    commit(&folder, "specs/a.yaml", &api_with("1.0.1", "abc"));
    folder.git("checkout --quiet topic");
    commit(&folder, "notes.txt", "Later");
    folder.write("specs/a.yaml", "not committed");
    for (range, change) in [
        ("main..topic", "breaking"),
        ("main..", "breaking"),
        ("main...topic", "none"),
        ("main...", "none"),
        ("...main", "compatible"),
        ("HEAD~1..main", "compatible"),
    ] {
        for command in ["check --base", "check specs --base", "diff"] {
            let report = folder.report(&format!("{command} {range}"));
            assert_eq!(report.api("a.yaml")["change"], change, "{command} {range}");
        }
    }
    for (arguments, cause) in [
        ("check --base main..topic --staged", "write `--base main`"),
        ("check --base main..topic --fix", "write `--base main`"),
        ("check --base main..topik", "`topik` is neither"),
        ("check --base ../absent", "`../absent` is neither"),
        ("diff main..topic main", "give it alone"),
        ("diff main", "two paths or revisions"),
    ] {
        assert_refused(&folder, arguments, cause);
    }
}

#[test]
fn a_name_that_is_both_a_path_and_a_revision_is_refused() {
    let folder = repository();
    folder.git("branch stable");
    folder.git("tag -a -m release v1");
    folder.git("update-ref refs/remotes/origin/next HEAD");
    let id = folder.git("rev-parse HEAD");
    commit(&folder, "specs/a.yaml", &api_with("1.0.0", "a"));
    for (name, spelling) in [
        ("stable", "refs/heads/stable"),
        ("v1", "refs/tags/v1"),
        ("next", "refs/remotes/origin/next"),
        (&id, &format!("{id}^0")),
    ] {
        folder.write(&format!("{name}/a.yaml"), api_with("1.0.0", "a"));
        let advice = format!("write `./{name}` or `{spelling}`");
        assert_refused(&folder, &format!("check specs --base {name}"), &advice);
        assert_refused(&folder, &format!("diff {name} specs"), &advice);
        assert_silent(&folder, &format!("check specs --base ./{name}"));
        assert_breaks(&folder, &format!("check specs --base {spelling}"));
    }
    folder.write(&format!("{}/a.yaml", &id[..4]), api_with("1.0.0", "a"));
    assert_silent(&folder, &format!("check specs --base {}", &id[..4]));
}

#[test]
fn paths_in_two_repositories_have_no_common_base() {
    let folder = Folder::with(&[("one/a.yaml", &ledger("1.0.0", "a")), ("two/b.md", "")]);
    folder.git("init --quiet one");
    folder.git("init --quiet two");
    assert_refused(&folder, "check one two --staged", "by itself");
}

#[cfg(target_os = "linux")]
#[test]
fn odd_file_names_keep_their_history() {
    use std::os::unix::ffi::OsStrExt;
    for name in [
        &b"caf\xE9.yaml"[..],
        b"a\tb\n\"c.yaml",
        b"-x.yaml",
        b":(top)*.yaml",
    ] {
        let folder = Folder::with(&[]);
        let path = folder.root().join(std::ffi::OsStr::from_bytes(name));
        fs::write(&path, api_with("1.0.0", "ab")).unwrap();
        folder.commit();
        fs::write(&path, api_with("1.0.0", "a")).unwrap();
        folder.git("add -A");
        assert_breaks(&folder, "check --base HEAD");
        assert_breaks(&folder, "check --staged");
    }
}

#[test]
fn breaks_are_annotated_before_lint_errors() {
    let folder = repository();
    folder.write("a.xsd", "<");
    folder.write("specs/a.yaml", api_with("1.0.0", "a"));
    let log = folder.run("check --base HEAD --format github").stdout;
    let titles = log
        .lines()
        .filter_map(|line| line.split("title=").nth(1)?.split(':').next());
    assert_eq!(
        Vec::from_iter(titles),
        ["member-removed", "version-bump-missing", "syntax"]
    );
}

#[test]
fn an_unused_waiver_is_shown_at_its_own_entry() {
    let config =
        "# old\nwaivers:\n- {rule: syntax, reason: old}\n- {rule: url-duplicate, reason: old}\n";
    let folder = Folder::with(&[("speclint.yaml", config), ("a.xsd", "<")]);
    folder.write("a.yaml", api_with("1.0.0", "a"));
    let report = folder.report("check");
    let place = &report.of("unused-waiver")[0]["location"];
    assert_eq!([&place["line"], &place["column"]], [4, 10]);
}

/// The subcommands of the git processes that a run starts, and that they start.
fn git_processes(folder: &Folder, start: &str, arguments: &str) -> Vec<String> {
    let trace = Folder::with(&[("trace", "")]);
    let mut command = isolated(BINARY, &folder.path(start));
    command.env("GIT_TRACE", trace.path("trace"));
    let run = finish(command.args(arguments.split(' ')));
    assert_ne!(run.code, 2, "{}", run.stderr);
    let lines = trace.read("trace");
    let started = lines.split("built-in: git ").skip(1);
    let mut names = Vec::from_iter(started.map(|it| it.split(' ').next().unwrap().to_owned()));
    names.sort();
    names
}

#[test]
fn git_is_started_no_more_often_than_needed() {
    let folder = repository();
    folder.write("specs/a.yaml", api_with("1.0.0", "a"));
    for (arguments, expected) in [
        ("check", &[][..]),
        ("check --base main", &["cat-file", "ls-tree", "merge-base"]),
        (
            "check specs --base main",
            &["cat-file", "ls-tree", "merge-base"],
        ),
        ("check --staged", &["cat-file", "ls-files", "ls-tree"]),
    ] {
        assert_eq!(
            git_processes(&folder, "", arguments),
            expected,
            "{arguments}"
        );
    }
}
