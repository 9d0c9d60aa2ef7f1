//! Change requests that show only the lines around each change.

use super::*;

const CHECK: &str = "check cr.docx --base base";

fn against_ferry(excerpts: &str) -> Folder {
    let source = format!("> * * * First change * * *\n{HEADING}{excerpts}> End of changes\n");
    Folder::with(&[("base/Nferry.yaml", FERRY), ("cr.docx", &source)])
}

#[test]
fn excerpts_are_applied_to_a_folder_or_a_revision() {
    let folder = against_ferry(&format!("{NEW_VERSION}> [...]\n{SHORTER_NAME}"));
    folder.commit();
    for base in ["base", "base/Nferry.yaml", "HEAD"] {
        let report = folder.report(&format!("check cr.docx --base {base}"));
        assert_eq!(
            report.rules(),
            ["version-bump-missing", "values-narrowed"],
            "{base}"
        );
        assert_eq!(place(only(&report, "values-narrowed")), "cr.docx:7");
        assert_eq!(report.api("Nferry.yaml")["version"], "1.0.1");
    }
}

#[test]
fn a_change_reaches_the_apis_that_refer_to_the_file_and_no_others() {
    let folder = against_ferry(SHORTER_NAME);
    let other = |name: &str| FERRY.replace("Ferry", name).replace("ferry", name);
    folder.write(
        "base/bus.yaml",
        other("bus").replace("'#/", "'Nferry.yaml#/"),
    );
    // What is wrong in the base is not the fault of the change request.
    folder.write("base/tram.yaml", other("tram").replace("1.0.0", "2.0.0"));
    let report = folder.report(CHECK);
    assert_eq!(report.api("bus.yaml")["change"], "breaking");
    assert_eq!(report.api("tram.yaml")["change"], "none");
    assert!(report.of("url-version-mismatch").is_empty());
    assert_eq!(report.0["summary"]["files"], 1);
}

#[test]
fn a_fault_in_a_line_that_is_not_shown_is_reported_at_the_change() {
    let report = against_ferry("   schemas:\n     [-Ticket-][+Pass+]:\n").report(CHECK);
    let finding = only(&report, "unresolved-reference");
    assert_eq!(place(finding), "cr.docx:4");
    assert_eq!(place(&finding["related"][0]), "base/Nferry.yaml:14");
}

#[test]
fn any_words_at_the_margin_are_a_gap() {
    for gap in [
        "> <snip>",
        " <snip>",
        " ******",
        " :",
        " NOTE: the rest stays.",
        " and so on",
    ] {
        let report =
            against_ferry(&format!("{gap}\n{NEW_VERSION}{gap}\n{SHORTER_NAME}")).report(CHECK);
        assert_eq!(
            report.rules(),
            ["version-bump-missing", "values-narrowed"],
            "{gap}"
        );
    }
}

#[test]
fn the_page_numbers_each_line_as_its_paragraph_or_its_line_in_the_base() {
    let page = against_ferry(SHORTER_NAME)
        .run(&format!("{CHECK} --format html"))
        .stdout;
    assert!(page.contains(r#"<li value="4" class="d">"#) && page.contains(r#"<li value="26">"#));
}

#[test]
fn trailing_spaces_and_blank_lines_are_forgiven() {
    let excerpt = "           type: string  \n \n           maxLength: [-80-][+40+]\n";
    only(&against_ferry(excerpt).report(CHECK), "values-narrowed");
}

#[test]
fn an_excerpt_without_one_place_is_an_error_and_no_verdict_is_guessed() {
    let cases = [
        (SHORTER_NAME.replace("80", "70"), "`maxLength: 80`"),
        (
            "           type: [-string-][+integer+]\n".to_owned(),
            "several places",
        ),
        (
            format!("{SHORTER_NAME} ...\n{NEW_VERSION}"),
            "before the one",
        ),
        (
            "+    Pass:\n+      type: string\n".to_owned(),
            "only new lines",
        ),
    ];
    for (excerpts, expected) in cases {
        let report = against_ferry(&excerpts).report(CHECK);
        assert_eq!(report.rules(), ["excerpt-mismatch"]);
        let message = message(&report, "excerpt-mismatch");
        assert!(message.contains(expected), "{message}");
        assert_eq!(report.api("Nferry.yaml")["change"], "unknown");
    }
}

#[test]
fn the_order_of_excerpts_tells_the_place_of_a_common_line() {
    let folder = against_ferry("         deck:\n …\n           type: [-string-][+integer+]\n");
    assert_eq!(folder.run("extract cr.docx --base base --out out").code, 0);
    let expected = FERRY.replace(
        "deck:\n          type: string",
        "deck:\n          type: integer",
    );
    assert_eq!(folder.read("out/Nferry.yaml"), expected);
}

#[test]
fn a_file_is_found_by_its_text_unless_several_have_it() {
    let folder = Folder::with(&[("base/a.yaml", FERRY), ("cr.docx", SHORTER_NAME)]);
    only(&folder.report(CHECK), "values-narrowed");
    folder.write("base/b.yaml", FERRY.replace("erry", "reight"));
    assert!(message(&folder.report(CHECK), "excerpt-mismatch").contains("several files"));
}

#[test]
fn the_cover_sheet_tells_which_specification_is_meant() {
    let cover = "| CR-Form-v12.2\n| 29.002 | CR | 0001 | rev | - | Current version: | 18.0.0\n";
    let folder = Folder::with(&[
        ("base/TS29001_Nferry.yaml", FERRY),
        ("base/TS29002_Nferry.yaml", &FERRY.replace("ferry", "boat")),
        ("cr.docx", &format!("{cover}{HEADING}{SHORTER_NAME}")),
    ]);
    let report = folder.report(CHECK);
    assert_eq!(report.api("TS29001_Nferry.yaml")["change"], "none");
    assert_eq!(report.api("TS29002_Nferry.yaml")["change"], "breaking");
}

#[test]
fn a_changed_illustration_in_the_main_text_fails_nothing() {
    let source = "# 5.3\tData types\n     Pet:\n       type: [-string-][+object+]\n";
    let folder = Folder::with(&[("base/Nferry.yaml", FERRY), ("cr.docx", source)]);
    let report = folder.report(CHECK);
    assert_eq!(only(&report, "excerpt-mismatch")["severity"], "warning");
    assert_eq!(folder.run("check cr.docx").code, 0);

    folder.write_source("cr.docx", &format!("# 5.3\tData types\n{SHORTER_NAME}"));
    only(&folder.report(CHECK), "values-narrowed");
}

#[test]
fn additions_at_one_place_clash_only_if_they_share_a_key() {
    let adding = |name: &str, kind: &str| {
        format!("{HEADING}+        {name}:\n+          type: {kind}\n         deck:\n")
    };
    for (name, clashes) in [("seat", 1), ("cabin", 0)] {
        let folder = Folder::with(&[
            ("base/Nferry.yaml", FERRY),
            ("one.docx", &adding("seat", "string")),
            ("two.docx", &adding(name, "integer")),
        ]);
        let report = folder.report("check one.docx two.docx --base base");
        assert_eq!(report.of("change-clash").len(), clashes);
        assert!(report.of("syntax").is_empty());
    }
}

#[test]
fn a_change_request_belongs_to_the_release_of_its_base_folder() {
    let config = "releases:\n  - {name: Rel-17, folder: r17, state: frozen}\n  - {name: Rel-18, folder: r18, state: open}\n";
    let published = FERRY.replace("Ferry", "Ferry\n  description: Of 3GPP.");
    let folder = Folder::with(&[
        ("speclint.yaml", config),
        ("r17/Nferry.yaml", &published),
        ("r18/Nferry.yaml", &published),
        (
            "cr.docx",
            &format!("{HEADING}+        seat: {{}}\n         deck:\n"),
        ),
    ]);
    let required = |base: &str| {
        let report = folder.report(&format!("check cr.docx --base {base}"));
        report.api("Nferry.yaml")["required_version"].clone()
    };
    let named = |release: &str| format!("r{release} --release Rel-{release}");
    assert_eq!(required("r17"), required(&named("17")));
    assert_eq!(required("r18"), required(&named("18")));
    assert!(required("r18").as_str().unwrap().ends_with("-alpha.1"));
}

#[test]
fn without_a_base_one_is_asked_for() {
    let folder = against_ferry(SHORTER_NAME);
    let report = folder.report("check cr.docx");
    assert_eq!(report.rules(), ["base-missing"]);
    assert_eq!(only(&report, "base-missing")["severity"], "error");
    assert_eq!(
        only(&folder.report("check"), "base-missing")["severity"],
        "warning"
    );
}

#[test]
fn change_requests_are_applied_together_or_clash() {
    let folder = against_ferry(&format!("{NEW_VERSION} [...]\n{SHORTER_NAME}"));
    let second =
        |excerpts: &str| folder.write("two.docx", docx::document(&format!("{HEADING}{excerpts}")));
    second(&format!(
        "{NEW_VERSION} [...]\n         [-deck-][+cabin+]:\n"
    ));
    assert_eq!(
        folder
            .run("extract cr.docx two.docx --base base --out out")
            .code,
        0
    );
    let both = FERRY
        .replace("1.0.0", "1.0.1")
        .replace("80", "40")
        .replace("deck", "cabin");
    assert_eq!(folder.read("out/Nferry.yaml"), both);

    second(&SHORTER_NAME.replace("40", "50"));
    let report = folder.report("check cr.docx two.docx --base base");
    assert!(message(&report, "change-clash").contains("`cr.docx` and `two.docx`"));
    assert_eq!(report.api("Nferry.yaml")["change"], "unknown");
}
