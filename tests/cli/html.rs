//! The HTML report.

use regex::Regex;

use crate::support::{Folder, api, finish, isolated};

const BEFORE: &str = "\n      type: object\n      properties:\n        name: {type: string}\n        year: {type: integer}";

/// `books` narrows a property and adds one, `loans` inherits that, and `fines` has a lint finding.
fn page() -> String {
    let after = BEFORE.replace(
        "integer}",
        "integer, minimum: 1}\n        pages: {type: integer}",
    );
    let heir = api("1.0.0", "{$ref: 'books.yaml#/components/schemas/In'}", "{}")
        .replace("/library/", "/loans/");
    let fines = api("1.0.0", "{$ref: '#/<i>gone'}", "{}").replace("/library/", "/fines/");
    let folder = Folder::with(&[
        ("old/books.yaml", &api("1.0.0", BEFORE, "{}")),
        ("new/books.yaml", &api("1.0.1", &after, "{}")),
    ]);
    for side in ["old", "new"] {
        folder.write(&format!("{side}/loans.yaml"), &heir);
        folder.write(&format!("{side}/fines.yaml"), &fines);
    }
    let rules = "values-narrowed,version-bump-missing,unresolved-reference";
    let run = folder.run(&format!(
        "check new --base old --format html --select {rules}"
    ));
    assert_eq!(run.code, 1, "{}", run.stderr);
    run.stdout
}

/// What a reader without styles or scripts gets, a line for each block.
fn words_of(page: &str) -> String {
    let replace = |text: &str, pattern: &str, with: &str| {
        Regex::new(pattern)
            .unwrap()
            .replace_all(text, with)
            .into_owned()
    };
    let body = replace(
        page,
        r"(?s)<head>.*</head>|<script>.*</script>|<form.*</form>|<footer>.*</footer>|<div class=.reason.>.*?</div>",
        "",
    );
    let marked = replace(&body, r#"<li class="d">"#, "<li>* ");
    let blocks = replace(
        &marked,
        r"<(li|p|h\d|tr|div|figure|pre|summary|g)\b[^>]*>",
        "\n",
    );
    let cells = replace(&blocks, r"</(td|th|a)>", " ");
    let text = replace(&cells, r"<[^>]*>", "");
    let lines = text
        .lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty());
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn the_page_says_what_its_snapshot_says() {
    insta::with_settings!({
        snapshot_path => "../../snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!("html", words_of(&page()));
    });
}

#[test]
fn every_link_stays_in_the_page_and_has_one_target() {
    let page = page();
    let links = Regex::new(r#"(?:href|src)="([^"]*)""#).unwrap();
    let targets: Vec<&str> = links
        .captures_iter(&page)
        .map(|link| link.get(1).unwrap().as_str())
        .collect();
    assert!(targets.len() > 5, "{targets:?}");
    for target in targets {
        let id = target.strip_prefix('#').expect("a link inside the page");
        assert_eq!(
            page.matches(&format!(" id=\"{id}\"")).count(),
            1,
            "{target}"
        );
    }
    assert!(!page.contains("<i>") && !page.contains("url("));
}

/// Sets each filter in turn, and writes the rules of the cards that are visible into the title.
const USE_FILTERS: &str = r#"<script>
const form = document.getElementById("filters");
const seen = [];
function look() {
  const visible = [...document.querySelectorAll("article")].filter((card) => card.checkVisibility());
  seen.push(visible.map((card) => card.dataset.rule || card.className).join(","));
}
const loans = [...form.elements.api.options].find((option) => option.text === "loans.yaml").value;
const steps = [["severity", "compatible"], ["rule", "values-narrowed"], ["api", loans], ["search", "GONE"]];
for (const [name, value] of steps) {
  form.elements[name].value = value;
  form.dispatchEvent(new Event("input"));
  look();
  form.querySelector("button").click();
}
look();
document.title = `[${form.checkVisibility()} ${seen.join(" | ")}]`;
</script>"#;

#[test]
#[ignore = "needs SPECLINT_BROWSER"]
fn the_filters_work_in_a_browser() {
    let browser =
        std::env::var("SPECLINT_BROWSER").expect("SPECLINT_BROWSER names Chromium or Chrome");
    let folder = Folder::with(&[("page.html", &page().replace("</body>", USE_FILTERS))]);
    let mut command = isolated(&browser, folder.root());
    command.args([
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    command.args([
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--dump-dom",
    ]);
    command.arg(format!(
        "--user-data-dir={}",
        folder.path("profile").display()
    ));
    // Chromium refuses to start as root with its sandbox.
    if finish(isolated("id", folder.root()).arg("-u"))
        .stdout
        .trim()
        == "0"
    {
        command.arg("--no-sandbox");
    }
    let run = finish(command.arg(format!("file://{}", folder.path("page.html").display())));
    let title = run
        .stdout
        .split_once("<title>")
        .and_then(|(_, rest)| rest.split_once("</title>"));
    assert_eq!(
        title.map(|(title, _)| title),
        Some(
            "[true compatible | values-narrowed | values-narrowed,compatible | unresolved-reference | \
             version-bump-missing,values-narrowed,compatible,unresolved-reference]"
        ),
        "{}",
        run.stderr
    );
}

#[test]
fn a_change_far_down_in_an_enumeration_is_shown_where_it_is() {
    let spec = |values: &[&str]| {
        let lines = values.iter().map(|value| format!("\n        - {value}"));
        api(
            "1.0.0",
            &format!("\n      enum:{}", String::from_iter(lines)),
            "{}",
        )
    };
    let values = ["a", "b", "c", "d", "e", "f", "g", "h", "last"];
    let folder = Folder::with(&[
        ("short.yaml", &spec(&values[..8])),
        ("long.yaml", &spec(&values)),
    ]);
    for sides in ["short.yaml long.yaml", "long.yaml short.yaml"] {
        let page = words_of(&folder.run(&format!("diff {sides} --format html")).stdout);
        let is_marked = |line: &str| line.starts_with('*') && line.ends_with("- last");
        assert!(page.lines().any(is_marked), "{page}");
    }
}
