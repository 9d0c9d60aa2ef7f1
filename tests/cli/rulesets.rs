//! The format of rulesets, and house rules among the other rules.

use crate::support::{Folder, Report, schema};

pub const FERRY: &str = "openapi: 3.0.3
info:
  title: Ferry
  version: 1.0.0
paths:
  /trips:
    get:
      operationId: list_trips
      responses:
        '200':
          description: Found
          content:
            application/json:
              schema: {$ref: 'parts/trip.yaml#/Trip'}
  /piers:
    get:
      operationId: list_piers
      responses: {'204': {description: None}}
";

const TRIP: &str = "Trip:
  properties:
    leaves_at: {type: string}
    next: {$ref: '#/Trip'}
";

const CAMEL_IDS: &str = "rules:
  camel-ids:
    description: Ids are in camel case.
    given: $..operationId
    then: {function: casing, functionOptions: {type: camel}}
";

pub fn ferry_with(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    folder.write("ferry.yaml", FERRY);
    folder.write("parts/trip.yaml", TRIP);
    folder
}

/// `file:line severity` of each finding of a rule.
pub fn places(report: &Report, rule: &str) -> Vec<String> {
    let place = |finding: &serde_json::Value| {
        let location = &finding["location"];
        let place = format!(
            "{}:{} {}",
            location["path"], location["line"], finding["severity"]
        );
        place.replace('"', "")
    };
    report.of(rule).into_iter().map(place).collect()
}

pub fn messages(report: &Report, rule: &str) -> Vec<String> {
    let findings = report.of(rule).into_iter();
    findings
        .map(|finding| finding["message"].as_str().unwrap().to_owned())
        .collect()
}

fn check(ruleset: &str, files: &[(&str, &str)]) -> Report {
    let folder = ferry_with(files);
    folder.write("house.yaml", ruleset);
    folder.report("check ferry.yaml --ruleset house.yaml")
}

#[test]
fn nothing_is_loaded_unasked_until_init_writes_the_entry() {
    let folder = ferry_with(&[(".spectral.yml", CAMEL_IDS)]);
    assert!(folder.report("check").of("camel-ids").is_empty());
    folder.run("init");
    assert_eq!(folder.report("check").of("camel-ids").len(), 2);
}

#[test]
fn a_finding_behind_a_reference_is_placed_at_its_target_once() {
    let report = check(
        "rules:
  camel-names:
    given: [$.paths..properties.*~, $..schema.properties.*~]
    then: {function: casing, functionOptions: {type: camel}}
  recursion-stays-a-reference: {given: $..next.$ref, then: {function: falsy}}
  as-written: {given: $..schema.$ref, resolved: false, then: {function: falsy}}",
        &[],
    );
    assert_eq!(
        places(&report, "camel-names"),
        ["parts/trip.yaml:3 warning"]
    );
    assert_eq!(
        places(&report, "recursion-stays-a-reference"),
        ["parts/trip.yaml:4 warning"]
    );
    assert_eq!(places(&report, "as-written"), ["ferry.yaml:14 warning"]);
}

#[test]
fn a_finding_about_a_circular_reference_stays_at_the_reference() {
    let ruleset = "rules:
  typed: {given: $..properties.*, then: {field: type, function: defined}}";
    let report = check(ruleset, &[]);
    assert_eq!(places(&report, "typed"), ["parts/trip.yaml:4 warning"]);
}

#[test]
fn a_finding_about_the_document_is_at_its_marker_and_can_be_waived() {
    let ruleset = "rules: {tagged: {given: $, then: {field: tags, function: truthy}}}";
    let folder = ferry_with(&[("house.yaml", ruleset)]);
    let places_with = |start: &str| {
        folder.write("ferry.yaml", format!("{start}{FERRY}"));
        places(&folder.report("check --ruleset house.yaml"), "tagged")
    };
    assert_eq!(places_with("---\n"), ["ferry.yaml:1 warning"]);
    assert_eq!(places_with("# Boats\n---\n"), ["ferry.yaml:3 warning"]);
    assert!(places_with("---\n# speclint: allow tagged -- one resource\n").is_empty());
}

#[test]
fn a_folder_is_no_ruleset() {
    let run = ferry_with(&[]).run("check --ruleset parts");
    assert_eq!(run.code, 2);
    assert!(run.stderr.contains("parts` is a folder"), "{}", run.stderr);
}

#[test]
fn references_that_double_at_each_level_are_walked_once() {
    let mut api =
        "openapi: 3.0.3\ninfo: {title: T, version: 1.0.0}\npaths: {}\nx-levels:\n".to_owned();
    for level in 0..80 {
        let next = format!("{{$ref: '#/x-levels/{}'}}", level + 1);
        api += &format!("  - {{a: {next}, b: {next}}}\n");
    }
    api += "  - {end: here}\n";
    let ruleset = "rules:
  plain: {given: '$.x-levels[0]..end', then: {function: falsy}}
  by-route: {given: '$..[?(@.end && @path.length > 0)]', then: {field: end, function: falsy}}";
    let folder = Folder::with(&[("api.yaml", &api), ("house.yaml", ruleset)]);
    let report = folder.report("check --ruleset house.yaml");
    assert_eq!(places(&report, "plain"), ["api.yaml:85 warning"]);
    assert_eq!(places(&report, "by-route"), ["api.yaml:85 warning"]);
}

#[test]
fn a_cycle_through_files_reaches_each_file() {
    let folder = ferry_with(&[
        (
            "house.yaml",
            "rules: {no-names: {given: $..name, then: {function: falsy}}}",
        ),
        (
            "parts/pier.yaml",
            "Pier: {name: a, trip: {$ref: 'trip.yaml#/Trip'}}",
        ),
    ]);
    folder.write(
        "parts/trip.yaml",
        "Trip: {items: {$ref: 'pier.yaml#/Pier'}}",
    );
    let report = folder.report("check ferry.yaml --ruleset house.yaml");
    assert_eq!(places(&report, "no-names"), ["parts/pier.yaml:1 warning"]);
}

#[test]
fn messages_have_placeholders() {
    let report = check(
        "rules:
  worded:
    description: Be brief
    message: '{{description}}: {{property}} at {{path}} is {{value}}, so {{error}}'
    given: $.paths./piers.get
    then: {field: operationId, function: length, functionOptions: {max: 4}}
  plain: {given: $.info, then: {field: contact.email, function: truthy}}",
        &[],
    );
    let worded = "Be brief: operationId at #/paths/~1piers/get/operationId is list_piers, so \
                  `operationId` has a length of 10, but the maximum is 4";
    assert_eq!(messages(&report, "worded"), [worded]);
    assert_eq!(
        messages(&report, "plain"),
        ["`info.contact.email` is missing"]
    );
}

#[test]
fn core_functions_accept_and_reject() {
    let table = [
        ("truthy", "null", "x", "''"),
        ("falsy", "null", "0", "[]"),
        ("pattern", "{match: '/^A/i', notMatch: z}", "ab", "az"),
        ("casing", "{type: camel}", "aBcD", "aBC"),
        (
            "casing",
            "{type: kebab, disallowDigits: true}",
            "a-b",
            "a-1",
        ),
        (
            "casing",
            "{type: pascal, separator: {char: '-'}}",
            "X-Trace",
            "X-trace",
        ),
        ("length", "{min: 2}", "{a: 1, b: 2}", "[a]"),
        ("enumeration", "{values: [1, a]}", "1", "'1'"),
        ("alphabetical", "null", "[a, B, c]", "[10, 2]"),
        (
            "alphabetical",
            "{keyedBy: n}",
            "[{n: a}, {n: b}]",
            "[{n: b}, {n: a}]",
        ),
        ("xor", "{properties: [a, b]}", "{a: 1}", "{a: 1, b: 2}"),
        ("or", "{properties: [a, b]}", "{a: 1, b: 2}", "{c: 1}"),
        (
            "schema",
            "{schema: {contains: {format: uri}}}",
            "[a, 'b:c']",
            "[a]",
        ),
        (
            "schema",
            "{dialect: draft2020-12, schema: {allOf: [{$ref: '#/$defs/a'}], \
             unevaluatedProperties: false, $defs: {a: {properties: {a: true}}}}}",
            "{a: 1}",
            "{b: 1}",
        ),
    ];
    let mut api = FERRY.replace("parts/trip.yaml#/Trip", "#/info");
    let mut ruleset = "rules:\n".to_owned();
    for (row, (function, options, good, bad)) in table.iter().enumerate() {
        api += &format!("x-{row}:\n  good: {good}\n  bad: {bad}\n");
        ruleset += &format!("  r{row}:\n    given: $.x-{row}.*\n");
        ruleset += &format!("    then: {{function: {function}, functionOptions: {options}}}\n");
    }
    let folder = Folder::with(&[("api.yaml", &api), ("house.yaml", &ruleset)]);
    let report = folder.report("check --ruleset house.yaml");
    for (row, entry) in table.iter().enumerate() {
        let bad_line = FERRY.lines().count() + 3 * row + 3;
        let expected = format!("api.yaml:{bad_line} warning");
        assert_eq!(places(&report, &format!("r{row}")), [expected], "{entry:?}");
    }
}

#[test]
fn extends_chooses_rules_and_a_rule_changes_them() {
    let base = "rules:
  usual: {given: $.info, severity: hint, then: {function: falsy}}
  rare: {given: $.info, recommended: false, then: {function: falsy}}";
    let found = |ruleset: &str| {
        let package = r#"{"exports": {".": {"import": "./base.yaml"}}}"#;
        let files = [
            ("base.yaml", base),
            ("node_modules/@yard/rules/package.json", package),
            ("node_modules/@yard/rules/base.yaml", base),
        ];
        let report = check(ruleset, &files);
        let severities = |rule| places(&report, rule).concat().replace("ferry.yaml:2 ", "");
        format!("{}/{}", severities("usual"), severities("rare"))
    };
    assert_eq!(found("extends: base.yaml"), "note/");
    assert_eq!(
        found("extends: ['@yard/rules', spectral:asyncapi]"),
        "note/"
    );
    assert_eq!(found("extends: [[./base.yaml, all]]"), "note/warning");
    assert_eq!(
        found("extends: [[./base.yaml, off]]\nrules: {rare: error}"),
        "/error"
    );
    assert_eq!(
        found("extends: ./base.yaml\nrules: {usual: false, rare: true}"),
        "/warning"
    );
    let redefined =
        "extends: ./base.yaml\nrules: {usual: {given: $.info, then: {function: undefined}}}";
    assert_eq!(found(redefined), "note/");
}

#[test]
fn a_url_is_looked_up_in_schema_locations() {
    let ruleset = "extends: https://rules.example/base.yaml";
    let folder = ferry_with(&[("house.yaml", ruleset), ("vendor/base.yaml", CAMEL_IDS)]);
    let run = folder.run("check --ruleset house.yaml");
    assert!(
        run.code == 2 && run.stderr.contains("schema-locations"),
        "{}",
        run.stderr
    );

    folder.write(
        "speclint.yaml",
        "schema-locations: {'https://rules.example/': vendor/}",
    );
    assert_eq!(
        folder
            .report("check --ruleset house.yaml")
            .of("camel-ids")
            .len(),
        2
    );
}

#[test]
fn an_alias_depends_on_the_format() {
    let report = check(
        "aliases:
  Get: [$.paths.*.get]
  Named:
    targets:
      - {formats: [oas3], given: ['#Get']}
      - {formats: [oas2], given: [$.info]}
rules:
  named: {given: '#Named.operationId', then: {function: falsy}}
  old: {given: $.info, formats: [oas2, aas2], then: {function: falsy}}",
        &[],
    );
    assert_eq!(
        places(&report, "named"),
        ["ferry.yaml:8 warning", "ferry.yaml:17 warning"]
    );
    assert!(report.of("old").is_empty());
}

#[test]
fn overrides_set_severities_by_file_and_by_pointer() {
    let overrides = "overrides:
  - {files: ['old/**'], rules: {camel-ids: off}}
  - {files: ['*.yaml#/paths/~1piers'], rules: {camel-ids: info}}
  - {files: ['*.yaml#/paths'], rules: {camel-ids: error}}";
    let folder = ferry_with(&[("old/ferry.yaml", FERRY)]);
    folder.write("house.yaml", format!("{CAMEL_IDS}{overrides}"));
    for more in ["", "--select camel-ids"] {
        let report = folder.report(&format!("check --ruleset house.yaml {more}"));
        assert_eq!(
            places(&report, "camel-ids"),
            ["ferry.yaml:8 error", "ferry.yaml:17 note"]
        );
    }
}

#[test]
fn a_mistake_has_its_file_line_and_nearest_word() {
    let rule = |rest: &str| format!("rules:\n  r:\n    given: $\n    {rest}");
    let then = |rest: &str| rule(&format!("then:\n      {rest}"));
    for (ruleset, line, advice) in [
        ("rule: {}".to_owned(), 1, "did you mean `rules`"),
        ("rules: [".to_owned(), 1, "["),
        ("```yaml\nrules: {}\n```".to_owned(), 1, "code fence"),
        ("rules:\n\tr: off".to_owned(), 2, "a tab indents"),
        (
            "rules: {}\nexcept: {}".to_owned(),
            2,
            "`except` is not supported",
        ),
        (
            "extends: spectral:oass".to_owned(),
            1,
            "did you mean `spectral:oas`",
        ),
        ("extends: [spectral:arazzo]".to_owned(), 1, "not supported"),
        ("extends: ./house.yaml".to_owned(), 1, "in a circle"),
        (
            "extends: spectral:oas\nrules:\n  info-contakt: off".to_owned(),
            3,
            "`info-contact`",
        ),
        (
            "functions: [absent]\nrules: {}".to_owned(),
            1,
            "functions/absent",
        ),
        (
            "aliases: {A: ['#A']}\nrules: {r: {given: '#A'}}".to_owned(),
            2,
            "does not end",
        ),
        (
            rule("severity: warning\n    then: {function: falsy}"),
            4,
            "did you mean `warn`",
        ),
        (
            rule("formats: [oas4]\n    then: {function: falsy}"),
            4,
            "did you mean `oas2`",
        ),
        (then("function: patern"), 5, "did you mean `pattern`"),
        (
            then("function: falsy\n      feild: a"),
            6,
            "did you mean `field`",
        ),
        (
            then("function: casing\n      functionOptions: {type: kebap}"),
            6,
            "`kebab`",
        ),
        (
            then("function: pattern\n      functionOptions: {match: (}"),
            6,
            "regular expression",
        ),
        (
            then("function: schema\n      functionOptions: {schema: {type: 1}}"),
            6,
            "`type`",
        ),
    ] {
        let run = ferry_with(&[("house.yaml", &ruleset)]).run("check --ruleset house.yaml");
        assert_eq!(run.code, 2, "{ruleset}");
        let is_located = run.stderr.contains(&format!("house.yaml:{line}: "));
        assert!(
            is_located && run.stderr.contains(advice),
            "{ruleset}\n{}",
            run.stderr
        );
    }
}

#[test]
fn house_rules_are_configured_waived_and_explained() {
    let ruleset = CAMEL_IDS.replace(
        "camel-ids:",
        "yard:ids:\n    documentationUrl: https://a.example",
    );
    let config = "rulesets: [house.yaml]\nrules: {'yard:ids': error}";
    let folder = ferry_with(&[("house.yaml", &ruleset), ("speclint.yaml", config)]);
    let waived = FERRY.replace(
        "list_trips",
        "list_trips # speclint: allow yard:ids: published",
    );
    folder.write("ferry.yaml", &waived);
    let report = folder.report("check");
    assert_eq!(places(&report, "yard:ids"), ["ferry.yaml:17 error"]);
    assert!(report.of("unused-waiver").is_empty());

    let page = folder.run("explain yard:ids").stdout;
    assert!(
        page.contains("Ids are in camel case.") && page.contains("https://a.example"),
        "{page}"
    );
    assert!(folder.run("rules").stdout.contains("\nyard:ids "));
    assert!(
        folder
            .run("check --format sarif")
            .stdout
            .contains("Ids are in camel case.")
    );

    folder.run("check --write-baseline known");
    folder.write("ferry.yaml", format!("\n\n{waived}"));
    assert!(
        folder
            .report("check --baseline known")
            .of("yard:ids")
            .is_empty()
    );
}

#[test]
fn new_only_hides_what_the_base_has() {
    let folder = ferry_with(&[("house.yaml", CAMEL_IDS)]);
    folder.write("ferry.yaml", FERRY.replace("list_piers", "listPiers"));
    folder.commit();
    folder.write("ferry.yaml", FERRY);
    let report = folder.report("check --ruleset house.yaml --base HEAD --new-only");
    assert_eq!(places(&report, "camel-ids"), ["ferry.yaml:17 warning"]);
}

#[test]
fn rulesets_add_up_and_spare_the_ids_of_built_in_rules() {
    let second = CAMEL_IDS.replace("camel-ids", "syntax");
    let folder = ferry_with(&[("a.yaml", CAMEL_IDS), ("b.json", &second)]);
    let report = folder.report("check --ruleset a.yaml --ruleset b.json");
    assert_eq!(
        [
            report.of("camel-ids").len(),
            report.of("house:syntax").len()
        ],
        [2, 2]
    );
}

#[test]
fn xml_schema_is_seen_as_json() {
    let body = r#"<xs:element name="Loan" type="xs:string">
<xs:annotation><xs:documentation>TODO</xs:documentation></xs:annotation>
</xs:element>
<xs:element name="book"
            type="xs:string"/>"#;
    let ruleset = "formats: [xsd]
rules:
  names: {given: '$..element[*].name', then: {function: casing, functionOptions: {type: camel}}}
  described: {given: '$.element[*]', then: {field: annotation, function: truthy}}
  finished: {given: '$..documentation[?(@.text === \"TODO\")]', then: {function: falsy}}
  json-only: {given: $, formats: [oas3], then: {function: falsy}}";
    let folder = Folder::with(&[("a.xsd", &schema("1.0", body)), ("house.yaml", ruleset)]);
    let report = folder.report("check --ruleset house.yaml");
    assert_eq!(places(&report, "names"), ["a.xsd:5 warning"]);
    assert_eq!(places(&report, "finished"), ["a.xsd:6 warning"]);
    assert_eq!(places(&report, "described"), ["a.xsd:8 warning"]);
    assert_eq!(
        report.of("described")[0]["subject"],
        "element/book/annotation"
    );
    assert!(report.of("json-only").is_empty());
}

#[test]
fn a_pattern_that_backtracks_without_end_is_an_error() {
    let ruleset = r"rules:
  slow: {given: $.info.title, then: {function: pattern, functionOptions: {match: '^(a|a?)+\1(?=b)'}}}";
    let folder = ferry_with(&[("house.yaml", ruleset)]);
    folder.write("ferry.yaml", FERRY.replace("Ferry", &"a".repeat(60)));
    let report = folder.report("check --ruleset house.yaml --select slow");
    assert_eq!(places(&report, "house-rule-failed"), ["ferry.yaml:3 error"]);
}
