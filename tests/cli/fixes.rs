//! `--fix`.

use std::fs;

use crate::commands::{api_with, closed_schema};
use crate::input::SAVED_FORMS;
use crate::support::{Folder, loan, schema};

const ANY: &str = r###"<xs:any namespace="##other" processContents="lax" minOccurs="0" maxOccurs="unbounded"/>"###;

fn opened(text: &str) -> String {
    text.replace(
        "</xs:sequence>",
        &format!("{ANY}\n</xs:sequence>\n<xs:anyAttribute processContents=\"lax\"/>"),
    )
}

#[test]
fn fixes_keep_comments_line_ends_and_encoding_and_converge() {
    let text = closed_schema().replace("<xs:sequence>", "<!-- café -->\n<xs:sequence>");
    for (form, save) in SAVED_FORMS {
        let folder = Folder::with(&[]);
        folder.write("a.xsd", save(&text));
        for _ in 0..2 {
            assert!(folder.report("check --fix").rules().is_empty(), "{form}");
            assert_eq!(
                fs::read(folder.path("a.xsd")).unwrap(),
                save(&opened(&text)),
                "{form}"
            );
        }
    }
}

#[test]
fn what_is_on_the_wire_changes_only_with_unsafe_fixes() {
    let (xsd, yaml) = (opened(&closed_schema()), api_with("1.0.0", "a"));
    for (name, wrong, right) in [
        ("a.xsd", xsd.replace("library:1", "library:1.0"), &xsd),
        ("a.yaml", yaml.replace("/v1", "/v1.0"), &yaml),
        ("a.yaml", yaml.replace("/v1", "/v3"), &yaml),
    ] {
        let folder = Folder::with(&[(name, &wrong)]);
        assert_eq!(
            (folder.run("check --fix").code, &folder.read(name)),
            (1, &wrong)
        );
        assert_eq!(
            (
                folder.run("check --fix --unsafe-fixes").code,
                &folder.read(name)
            ),
            (0, right)
        );
    }
}

#[test]
fn a_major_rise_takes_the_namespace_and_the_url_along() {
    let xsd = opened(&closed_schema());
    let folder = Folder::with(&[("a.xsd", &xsd), ("a.yaml", &api_with("1.0.0", "ab"))]);
    folder.commit();
    let broken = xsd.replace("\"id\"", "\"number\"");
    folder.write("a.xsd", &broken);
    folder.write("a.yaml", api_with("1.0.0", "a"));
    assert_eq!(folder.run("check --base HEAD --fix --unsafe-fixes").code, 0);
    assert_eq!(
        folder.read("a.xsd"),
        broken
            .replace("library:1", "library:2")
            .replace("\"1.0\"", "\"2.0\"")
    );
    assert_eq!(folder.read("a.yaml"), api_with("2.0.0", "a"));
}

#[test]
fn a_dry_run_writes_nothing_and_prints_a_patch_that_applies() {
    let folder = Folder::with(&[("specs/a.xsd", &closed_schema())]);
    folder.write("patch", folder.run("check --fix --dry-run").stdout);
    assert_eq!(folder.read("specs/a.xsd"), closed_schema());
    folder.git("apply patch");
    assert_eq!(folder.read("specs/a.xsd"), opened(&closed_schema()));
}

#[test]
fn a_fix_that_would_make_a_schema_ambiguous_is_left_out() {
    let extension = format!(
        "<xs:complexType name=\"Renewal\"><xs:complexContent><xs:extension base=\"Loan\">
         <xs:sequence>{ANY}</xs:sequence></xs:extension></xs:complexContent></xs:complexType>"
    );
    let body = loan("<xs:sequence><xs:element name=\"id\"/></xs:sequence>") + &extension;
    let folder = Folder::with(&[("a.xsd", &schema("1.0", &body))]);
    folder.run("check --fix");
    assert_eq!(folder.report("check").rules(), ["wildcard-missing"]);
}

#[test]
fn a_waived_finding_is_not_fixed_but_the_dashes_of_its_comment_are() {
    let waived = |dashes| {
        let comment = format!(
            "<!-- speclint: allow wildcard-missing, any-attribute-missing {dashes} fixed form -->"
        );
        closed_schema().replace("<xs:complexType", &format!("{comment}\n<xs:complexType"))
    };
    let folder = Folder::with(&[("a.xsd", &waived("--"))]);
    folder.run("check --fix");
    assert_eq!(folder.read("a.xsd"), waived("-"));
}

#[cfg(unix)]
#[test]
fn permissions_stay_and_a_read_only_file_stops_every_write() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::with(&[
        ("a.xsd", &closed_schema()),
        ("b.xsd", &closed_schema().replace("library", "archive")),
    ]);
    fs::set_permissions(folder.path("b.xsd"), PermissionsExt::from_mode(0o444)).unwrap();
    crate::commands::assert_refused(&folder, "check --fix", "read-only");
    assert_eq!(folder.read("a.xsd"), closed_schema());
    fs::set_permissions(folder.path("b.xsd"), PermissionsExt::from_mode(0o751)).unwrap();
    assert!(folder.report("check --fix").rules().is_empty());
    assert_eq!(
        fs::metadata(folder.path("b.xsd"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o751
    );
    assert_eq!(fs::read_dir(folder.root()).unwrap().count(), 2);
}
