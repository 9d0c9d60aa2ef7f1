//! `next-version`, and `releases` in the config.

use crate::commands::{api_with, assert_refused};
use crate::support::Folder;

/// The Releases are named 15, 16 and so on.
fn next_version(versions: &str, flags: &str) -> String {
    let releases: Vec<String> = versions
        .split(' ')
        .zip(15..)
        .map(|(version, name)| format!("--release {name}={version}"))
        .collect();
    format!("next-version {} {flags}", releases.join(" "))
}

#[test]
fn the_planner_follows_the_clause() {
    let folder = Folder::with(&[]);
    for (before, flags, after) in [
        (
            "1.0.0 1.1.0.alpha-2",
            "--change breaking:16",
            "1.0.0 2.0.0.alpha-1",
        ),
        (
            "1.0.0 2.0.0-alpha.2",
            "--change breaking:16",
            "1.0.0 2.0.0-alpha.3",
        ),
        (
            "1.0.0 1.1.0-alpha.2",
            "--change breaking:15,16",
            "2.0.0 2.1.0-alpha.1",
        ),
        (
            "1.0.0 1.1.0 2.0.0",
            "--change breaking:15,16,17",
            "3.0.0 3.1.0 4.0.0",
        ),
        (
            "1.0.0 1.1.0 1.1.0",
            "--change breaking:15,16,17",
            "2.0.0 2.1.0 2.1.0",
        ),
        (
            "1.0.0 1.1.0 1.2.0",
            "--change breaking:16,17",
            "1.0.0 2.0.0 2.1.0",
        ),
        (
            "1.0.0 1.0.0",
            "--change breaking:15 --change breaking:16",
            "2.0.0 3.0.0",
        ),
        ("1.0.0 1.0.0", "--change correction:15,16", "1.0.1 1.0.1"),
        ("1.0.0 1.0.0", "--change correction:16", "1.0.0 1.1.0"),
        ("1.0.0 1.1.0", "--change feature:15,16", "1.0.1 1.1.1"),
        ("1.1.0 1.0.0", "--change feature:16", "1.1.0 1.2.0"),
        (
            "1.0.0 1.0.0 1.2.0",
            "--change feature:16",
            "1.0.0 1.1.0 1.2.0",
        ),
        (
            "1.0.0 1.0.0 1.0.0",
            "--open 17 --change feature:17 --draft-style fourth-field",
            "1.0.0 1.0.0 1.2.0.alpha-1",
        ),
        ("1.0.0 1.1.0-alpha.5", "--freeze 16", "1.0.0 1.1.0"),
        (
            "1.0.3.acme 1.1.0+acme",
            "--change correction:15",
            "1.0.4 1.1.0+acme",
        ),
    ] {
        let run = folder.run(&next_version(before, flags));
        let expected: Vec<String> = after
            .split(' ')
            .zip(15..)
            .map(|(version, name)| format!("{name}={version}"))
            .collect();
        assert_eq!(
            Vec::from_iter(run.stdout.lines()),
            expected,
            "{before} {flags}"
        );
        assert_eq!(
            run.stderr
                .lines()
                .filter(|reason| reason.contains("4.3.1.2"))
                .count(),
            expected.len()
        );
    }
}

#[test]
fn contradictory_planner_input_is_refused() {
    let folder = Folder::with(&[]);
    for (versions, flags, cause) in [
        ("1.0.0", "--change feature:16", "unknown Release `16`"),
        ("1.0.0", "--open 16", "unknown Release `16`"),
        ("1.0.0", "--freeze 15", "frozen already"),
        ("1.0.0", "--release 15=1.1.0", "twice"),
        ("1.0.0", "--change fix:15", "`fix`"),
        ("1.0", "", "not a 3GPP version"),
    ] {
        assert_refused(&folder, &next_version(versions, flags), cause);
    }
}

/// Rel-15 and Rel-16 are frozen and Rel-17 is open. `place` is `revision` or `folder`.
fn config(place: &str) -> String {
    let entry = |(number, state)| {
        format!("- {{name: Rel-{number}, {place}: Rel-{number}, state: {state}}}\n")
    };
    "releases:\n".to_owned()
        + &[(15, "frozen"), (16, "frozen"), (17, "open")]
            .map(entry)
            .concat()
}

fn errors(folder: &Folder, arguments: &str) -> Vec<String> {
    let report = folder.report(arguments);
    let errors = report
        .findings()
        .iter()
        .filter(|finding| finding["severity"] == "error");
    errors
        .map(|finding| finding["rule"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_topic_branch_is_held_to_the_planner_and_to_the_previous_release() {
    let folder = Folder::with(&[
        ("speclint.yaml", &config("revision")),
        ("a.yaml", &api_with("1.0.0", "a")),
    ]);
    folder.commit();
    for arguments in [
        "branch Rel-15",
        "branch Rel-16",
        "checkout --quiet -b Rel-17",
    ] {
        folder.git(arguments);
    }
    folder.write("a.yaml", api_with("1.2.0-alpha.1", "ab"));
    folder.commit();
    for (base, version, properties, required, expected) in [
        ("Rel-17", "1.2.0-alpha.2", "abc", "1.2.0-alpha.2", &[][..]),
        ("Rel-17", "1.2.0-alpha.2", "a", "1.2.0-alpha.2", &[]),
        (
            "Rel-17",
            "1.2.0-alpha.2",
            "b",
            "2.0.0-alpha.1",
            &["version-bump-missing", "member-removed"],
        ),
        ("Rel-17", "2.0.0-alpha.1", "b", "2.0.0-alpha.1", &[]),
        (
            "Rel-17",
            "3.0.0-alpha.1",
            "b",
            "2.0.0-alpha.1",
            &["version-bump-invalid"],
        ),
        ("Rel-16", "1.1.0", "ac", "1.1.0", &[]),
        ("Rel-15", "1.0.1", "ac", "1.0.1", &[]),
        ("Rel-15", "1.1.0", "ac", "1.0.1", &["version-bump-invalid"]),
    ] {
        folder.git(&format!("checkout --quiet --force -B topic {base}"));
        folder.write("a.yaml", api_with(version, properties));
        let arguments = format!("check --base {base}");
        assert_eq!(
            errors(&folder, &arguments),
            expected,
            "{base} {version} {properties}"
        );
        assert_eq!(
            folder.report(&arguments).api("a.yaml")["required_version"],
            required,
            "{base} {version} {properties}"
        );
    }
    assert_refused(&folder, "check --release Rel-71", "did you mean `Rel-17`");
}

#[test]
fn an_api_that_is_new_in_a_release_starts_where_the_releases_say() {
    let folder = Folder::with(&[("speclint.yaml", &config("folder"))]);
    for release in ["Rel-15", "Rel-16", "Rel-17"] {
        folder.write(&format!("{release}/a.yaml"), api_with("1.0.0", "a"));
    }
    let other = |version, properties| api_with(version, properties).replace("ibrary", "edger");
    folder.write("Rel-16/carried.yaml", other("1.0.3", "a"));
    folder.commit();
    for (name, text, expected) in [
        (
            "fresh",
            other("1.0.0-alpha.1", "a").replace("edger", "ottery"),
            &[][..],
        ),
        (
            "fresh",
            other("1.0.0", "a").replace("edger", "ottery"),
            &["version-bump-invalid"],
        ),
        ("carried", other("1.0.3", "a"), &[]),
        ("carried", other("1.1.0-alpha.1", "ab"), &[]),
        ("carried", other("1.0.3", "ab"), &["version-bump-invalid"]),
    ] {
        folder.git("clean --force --quiet");
        folder.write(&format!("Rel-17/{name}.yaml"), &text);
        assert_eq!(errors(&folder, "check --base HEAD"), expected, "{text}");
    }
}

#[test]
fn release_folders_may_change_together() {
    let folder = Folder::with(&[("speclint.yaml", &config("folder"))]);
    let write = |releases: [(&str, &str); 3]| {
        for ((version, properties), number) in releases.into_iter().zip(15..) {
            folder.write(
                &format!("Rel-{number}/a.yaml"),
                api_with(version, properties),
            );
        }
    };
    write([("1.0.0", "a"), ("1.0.0", "a"), ("1.2.0-alpha.1", "ab")]);
    folder.commit();
    for (releases, expected) in [
        (
            [("1.0.1", "ac"), ("1.0.1", "ac"), ("1.2.0-alpha.2", "abc")],
            &[][..],
        ),
        (
            [("2.0.0", "c"), ("2.0.0", "c"), ("2.2.0-alpha.1", "bc")],
            &[],
        ),
        (
            [("1.0.0", "a"), ("1.0.0", "a"), ("1.2.0-alpha.2", "b")],
            &["version-bump-missing", "member-removed"],
        ),
    ] {
        write(releases);
        for arguments in ["check --base HEAD", "check"] {
            assert_eq!(
                errors(&folder, arguments),
                expected,
                "{arguments}: {releases:?}"
            );
        }
    }
}

#[test]
fn a_release_folder_inside_another_is_a_release_of_its_own() {
    let config =
        "releases: [{name: a, folder: old, state: frozen}, {name: b, folder: ., state: open}]";
    let (old, new) = (api_with("1.0.0", "ab"), api_with("1.1.0-alpha.1", "a"));
    let folder = Folder::with(&[
        ("speclint.yaml", config),
        ("old/a.yaml", &old),
        ("a.yaml", &new),
    ]);
    assert_eq!(
        errors(&folder, "check"),
        ["version-bump-missing", "member-removed"]
    );
}
