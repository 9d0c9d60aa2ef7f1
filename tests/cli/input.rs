//! Files as people save them, broken files, and the limits.

use std::fs;

use serde_json::Value;

use crate::commands::{api_with, assert_refused, closed_schema};
use crate::support::{BINARY, Folder, api, finish, isolated, loan, report, schema};

type Save = fn(&str) -> Vec<u8>;

pub const SAVED_FORMS: [(&str, Save); 7] = [
    ("UTF-8", |text| text.into()),
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("UTF-16LE", |text| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    }),
    ("UTF-16BE unmarked", |text| {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    }),
    ("Latin-1", |text| {
        text.chars().map(|character| character as u8).collect()
    }),
];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

#[test]
fn every_saved_form_gives_the_same_findings_at_the_same_places() {
    let json = "{\"openapi\": \"3.0.3\",\n\"info\": {\"title\": \"Café\", \"version\": \"1.0.0\"}, \"paths\": {\"/v1/{a\": {}}}\n";
    let files = [
        (
            "prêt 1.XSD",
            closed_schema().replace("<xs:complexType", "<!-- café --><xs:complexType"),
        ),
        ("a.yaml", api("1.0.0", "{title: café, type: text}", "{}")),
        ("a.json", json.to_owned()),
        (
            "a.md",
            "# Café\n\n```http\nGET /library/v1/loans HTTP/1.1\nHost: api.acme.com\n```\n"
                .to_owned(),
        ),
    ];
    let reports = SAVED_FORMS.map(|(_, save)| {
        let folder = Folder::with(&[]);
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, save(text)));
        folder.report("check")
    });
    for (name, _) in files {
        assert!(
            reports[0]
                .findings()
                .iter()
                .any(|finding| finding["location"]["path"] == name),
            "{name}"
        );
    }
    for ((form, _), report) in SAVED_FORMS.iter().zip(&reports) {
        assert_eq!(report.0, reports[0].0, "{form}");
    }
}

#[test]
fn a_broken_or_oversized_file_is_one_finding_that_names_the_cause() {
    let (yaml, deep) = (api_with("1.0.0", "a"), 50_000);
    let aliases = lines(30, |at| {
        format!("x-{0}: &a{0} [*a{at}, *a{at}, *a{at}]", at + 1)
    });
    let entities = lines(9, |at| {
        format!("<!ENTITY a{} '{}'>", at + 1, format!("&a{at};").repeat(9))
    });
    let documented = schema(
        "1.0",
        "<xs:annotation><xs:documentation>&a9;</xs:documentation></xs:annotation>",
    );
    for (name, text, cause) in [
        ("a.xsd", String::new(), "empty"),
        ("a.xsd", "PK\u{3}\u{4}\0\0".to_owned(), "binary"),
        (
            "a.xsd",
            schema("1.0", "<<<<<<< ours\n=======\n>>>>>>> theirs"),
            "merge conflict",
        ),
        (
            "a.yaml",
            yaml.replace("paths:", "<<<<<<< ours\n=======\n>>>>>>> theirs\npaths:"),
            "merge conflict",
        ),
        ("a.yaml", format!("```yaml\n{yaml}```\n"), "code fence"),
        (
            "a.yaml",
            yaml.replace("openapi: ", "openapi:\u{a0}"),
            "no-break space",
        ),
        ("a.yaml", yaml.replace("  title", "\ttitle"), "tab"),
        ("a.json", "{\"openapi\": \"3.0.3\",\n}".to_owned(), "comma"),
        (
            "a.json",
            "// ours\n{\"openapi\": \"3.0.3\"}".to_owned(),
            "comments",
        ),
        (
            "a.xsd",
            schema("1.0", &("<a>".repeat(deep) + &"</a>".repeat(deep))),
            "256",
        ),
        (
            "a.yaml",
            api("1.0.0", &("[".repeat(deep) + &"]".repeat(deep)), "{}"),
            "256",
        ),
        (
            "a.yaml",
            format!("{yaml}x-a:\n{}a", "- ".repeat(deep)),
            "256",
        ),
        (
            "a.json",
            format!(
                "{{\"openapi\": \"3.0.3\", \"x-a\": {}{}}}",
                "[".repeat(deep),
                "]".repeat(deep)
            ),
            "256",
        ),
        (
            "a.yaml",
            format!("{yaml}x-0: &a0 [a]\n{aliases}"),
            "aliases",
        ),
        (
            "a.yaml",
            format!(
                "{yaml}x-a: [&a {}{}]",
                "a".repeat(200_000),
                ", *a".repeat(2000)
            ),
            "aliases",
        ),
        (
            "a.xsd",
            format!("<!DOCTYPE s [<!ENTITY a0 'text'>{entities}]>{documented}"),
            "entities",
        ),
        (
            "a.xsd",
            schema(
                "1.0",
                &format!("<a {}/>", lines(1025, |at| format!("a{at}=''"))),
            ),
            "attributes",
        ),
    ] {
        let report = Folder::with(&[(name, &text), ("sound.yaml", &yaml)]).report("check");
        assert_eq!(report.rules(), ["syntax"], "{name}: {cause}");
        assert!(
            report.findings()[0]["message"]
                .as_str()
                .unwrap()
                .contains(cause),
            "{cause}: {}",
            report.findings()[0]
        );
        assert_eq!(report.0["summary"]["files"], 2);
    }
}

#[test]
fn a_config_that_pasting_spoilt_is_refused_with_the_cause() {
    let folder = Folder::with(&[("a.yaml", &api_with("1.0.0", "a"))]);
    for (config, cause) in [
        (
            "# Ours\nprofile:\u{a0}oma\n",
            "speclint.yaml:2:9: this is a no-break space",
        ),
        ("rules:\n\turl-verb: off\n", "speclint.yaml:2:1: a tab"),
        (
            "<<<<<<< ours\nprofile: oma\n=======\n>>>>>>> theirs\n",
            "speclint.yaml:1:1: unresolved merge conflict",
        ),
    ] {
        folder.write("speclint.yaml", config);
        assert_refused(&folder, "check", cause);
    }
}

#[test]
fn a_file_over_64_mib_is_refused() {
    let folder = Folder::with(&[]);
    fs::File::create(folder.path("a.xsd"))
        .unwrap()
        .set_len((64 << 20) + 1)
        .unwrap();
    assert!(
        folder.report("check").of("syntax")[0]["message"]
            .as_str()
            .unwrap()
            .contains("64 MiB")
    );
}

#[cfg(unix)]
#[test]
fn an_unreadable_file_or_folder_is_one_finding() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    const NOBODY: u32 = 65534;
    let spec = api_with("1.0.0", "a");
    let folder = Folder::with(&[
        ("sound.yaml", &spec),
        ("locked.yaml", &spec),
        ("locked/a.yaml", &spec),
    ]);
    let allow = |name, mode| {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap()
    };
    let mut command = isolated(BINARY, folder.root());
    // Root may read anything, and another user may not reach the build folder.
    if fs::metadata(folder.root()).unwrap().uid() == 0 {
        assert_eq!(
            finish(isolated("cp", folder.root()).args([BINARY, "speclint"])).code,
            0
        );
        command = isolated(folder.path("speclint").to_str().unwrap(), folder.root());
        command.uid(NOBODY).gid(NOBODY);
        for name in ["", "speclint", "sound.yaml"] {
            allow(name, 0o755);
        }
    }
    allow("locked", 0);
    allow("locked.yaml", 0);
    let run = finish(command.args(["check", "--format", "concise"]));
    allow("locked", 0o755);
    let refused: Vec<&str> = run
        .stdout
        .lines()
        .filter(|line| line.contains("cannot be read"))
        .collect();
    assert_eq!(
        Vec::from_iter(refused.iter().map(|line| line.split(':').next().unwrap())),
        ["locked", "locked.yaml"]
    );
    assert!(
        run.stdout.contains("3 files checked: 2 errors"),
        "{}",
        run.stdout
    );
}

#[test]
fn files_that_are_no_specs_are_left_alone_even_when_broken() {
    let others = [
        ("chart.yaml", "a: {{ .Values.a }}: ["),
        ("empty.json", ""),
        ("pom.xml", "<project/>"),
        ("a.md", "# Notes"),
    ];
    let folder = Folder::with(&others);
    folder.write("a.yaml", api_with("1.0.0", "a"));
    let report = folder.report("check");
    assert!(report.rules().is_empty());
    assert_eq!(report.0["summary"]["files"], 1);
}

#[test]
fn a_broken_file_does_not_cascade() {
    let user = api("1.0.0", "{$ref: 'common.yaml#/Id'}", "{}");
    let sides = [
        ("old/common.yaml", "Id: {type: string}"),
        ("new/common.yaml", "Id: {type: string"),
    ];
    let folder = Folder::with(&[
        ("old/a.yaml", &user),
        ("new/a.yaml", &user),
        sides[0],
        sides[1],
    ]);
    for arguments in ["check new --base old", "diff old new"] {
        let report = folder.report(arguments);
        assert_eq!(report.rules(), ["syntax"]);
        assert_eq!(report.api("a.yaml")["change"], "unknown");
    }
}

#[test]
fn a_change_at_the_end_of_a_long_or_explosive_definition_is_never_passed_over() {
    const LENGTH: usize = 3000;
    let reference = |at: usize| format!("{{$ref: '#/components/schemas/S{at}'}}");
    let references = lines(LENGTH, |at| format!("    S{at}: {}", reference(at + 1)));
    let simple = |at: usize, base: &str| {
        format!("<xs:simpleType name='S{at}'><xs:restriction base='{base}'/></xs:simpleType>")
    };
    let restrictions = lines(LENGTH, |at| simple(at, &format!("S{}", at + 1)));
    let group = |at: usize, content: &str| {
        format!("<xs:group name='G{at}'><xs:sequence>{content}</xs:sequence></xs:group>")
    };
    let groups = lines(40, |at| {
        group(at, &format!("<xs:group ref='G{}'/>", at + 1).repeat(2))
    });
    for (name, text) in [
        (
            "references.yaml",
            format!(
                "{}{references}    S{LENGTH}: {{type: @}}\n",
                api("1.0.0", &reference(0), "{}")
            ),
        ),
        (
            "pattern.yaml",
            api(
                "1.0.0",
                "{type: string, pattern: '^(a|b)*a(a|b){40}@$'}",
                "{}",
            ),
        ),
        (
            "types.xsd",
            schema(
                "1.0",
                &format!(
                    "<xs:element name='a' type='S0'/>{restrictions}{}",
                    simple(LENGTH, "xs:@")
                ),
            ),
        ),
        (
            "groups.xsd",
            schema(
                "1.0",
                &(loan("<xs:group ref='G0'/>") + &groups + &group(40, "<xs:element name='@'/>")),
            ),
        ),
    ] {
        let folder = Folder::with(&[]);
        folder.write(&format!("old/{name}"), text.replace('@', "string"));
        folder.write(&format!("new/{name}"), text.replace('@', "integer"));
        let is_warning_of_it =
            |finding: &Value| finding["breaking"] == true || finding["rule"] == "compat-undecided";
        assert!(
            folder
                .report("diff old new")
                .findings()
                .iter()
                .any(is_warning_of_it),
            "{name}"
        );
    }
}

#[cfg(unix)]
#[test]
fn references_links_and_entities_do_not_lead_outside_the_repository() {
    let entity = "<!DOCTYPE s [<!ENTITY a SYSTEM '../private.yaml'>]>".to_owned()
        + &schema("1.0", "<xs:annotation>&a;</xs:annotation>");
    let folder = Folder::with(&[
        ("private.yaml", "S: {type: confidential}"),
        ("private.xsd", &schema("1.0", "<xs:confidential/>")),
        (
            "inside/a.yaml",
            &api(
                "1.0.0",
                "{$ref: '../private.yaml#/S'}",
                "{$ref: 'link.yaml#/S'}",
            ),
        ),
        (
            "inside/a.xsd",
            &schema("1.0", "<xs:include schemaLocation='up/private.xsd'/>"),
        ),
        ("inside/b.xsd", &entity),
    ]);
    for (link, target) in [
        ("link.yaml", "../private.yaml"),
        ("link.xsd", "../private.xsd"),
        ("up", ".."),
        ("loop.xsd", "loop.xsd"),
    ] {
        std::os::unix::fs::symlink(target, folder.path("inside").join(link)).unwrap();
    }
    folder.git("-C inside init --quiet");
    folder.git("-C inside add -A");
    for arguments in ["check", "check --staged"] {
        let report = report(&folder.path("inside"), arguments);
        assert_eq!(
            report.rules(),
            [
                "unresolved-reference",
                "unresolved-reference",
                "unresolved-reference",
                "syntax"
            ]
        );
        assert!(!report.0.to_string().contains("confidential"));
    }
}

#[test]
fn paths_in_the_config_do_not_lead_outside_the_repository() {
    let (folder, outside) = (
        Folder::with(&[("specs/a.yaml", &api_with("1.0.0", "a"))]),
        Folder::with(&[("kept", "format_version: 1")]),
    );
    outside.write("a.yaml", api_with("1.0.0", "ab"));
    folder.commit();
    let away = outside.root().display();
    for config in [
        format!("baseline: '{away}/kept'"),
        format!(
            "releases: [{{name: a, folder: '{away}', state: frozen}}, {{name: b, folder: specs, state: open}}]"
        ),
    ] {
        folder.write("speclint.yaml", config);
        assert_refused(&folder, "check", "outside the repository");
    }
}
