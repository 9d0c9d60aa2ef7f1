//! Rulesets and functions in JavaScript, and the bounds that they run in.

use crate::rulesets::{ferry_with, messages, places};
use crate::support::{Folder, Report};

const RULESET: &str = "functions: [own]
rules:
  scripted:
    given: $.paths./trips.get
    then: {function: own, functionOptions: {most: 3}}
  native: {given: $.info, then: {field: contact, function: truthy}}
";

fn with_function(source: &str) -> Folder {
    ferry_with(&[("house.yaml", RULESET), ("functions/own.js", source)])
}

fn check(source: &str) -> Report {
    with_function(source).report("check ferry.yaml --ruleset house.yaml")
}

/// The message of a function that gives this expression as its message.
fn value_of(expression: &str) -> String {
    let source = format!(
        "import {{oas2, oas3}} from '@stoplight/spectral-formats';
         export default (input, options, context) => [{{message: String({expression})}}];"
    );
    messages(&check(&source), "scripted").concat()
}

#[test]
fn a_function_gets_the_arguments_of_spectral() {
    let parts = [
        "input.responses[200].content['application/json'].schema.properties.leaves_at.type",
        "options.most",
        "context.path.join('|')",
        "context.rule.name",
        "context.document.data.paths['/trips'].get.responses[200].content['application/json'].schema.$ref",
        "context.document.source.endsWith('ferry.yaml')",
        "context.documentInventory.resolved.paths['/trips'].get === input",
        "context.documentInventory.graph.overallOrder().some((id) => id.endsWith('trip.yaml#/Trip'))",
        "context.document.formats.has(oas3) && !oas2(context.document.data)",
        "new URL('../b?c', 'https://a.example/x/y').href",
    ];
    assert_eq!(
        value_of(&format!("[{}]", parts.join(","))),
        "string,3,paths|/trips|get,scripted,parts/trip.yaml#/Trip,true,true,true,true,\
         https://a.example/b?c"
    );
}

#[test]
fn a_function_sees_the_text_and_the_referenced_files() {
    assert_eq!(
        value_of("context.document.input.slice(0, 14)"),
        "openapi: 3.0.3"
    );
    let each_file = "Object.entries(context.documentInventory.referencedDocuments)
        .map(([path, file]) => [path.slice(-9), file.data.Trip.properties.next.$ref])";
    assert_eq!(value_of(each_file), "trip.yaml,#/Trip");
}

#[test]
fn a_key_of_a_result_may_be_escaped_as_in_a_pointer() {
    let report = check("export default () => [{message: 'here', path: ['paths', '~1piers']}];");
    assert_eq!(places(&report, "scripted"), ["ferry.yaml:15 warning"]);
}

#[test]
fn a_shared_node_is_judged_again_only_where_that_can_matter() {
    let api = "openapi: 3.0.3
info: {title: Ferry, version: 1.0.0}
paths: {}
x-pier: {name: North}
x-stops: [$ref: '#/x-pier', $ref: '#/x-pier', $ref: '#/x-pier', $ref: '#/x-pier', name: End]
";
    let ruleset = "functions: [own]
rules: {scripted: {given: '$.x-stops[*]', then: {function: own}}}";
    for (body, expected) in [
        (
            "if (context.path[1] === 3) return [{message: 'last'}];",
            "last",
        ),
        ("if (++calls === 2) return [{message: 'twice'}];", "twice"),
        (
            "calls++; if (stop.name === 'End') return [{message: calls}];",
            "3",
        ),
    ] {
        let source = format!("let calls = 0; export default (stop, _, context) => {{ {body} }};");
        let folder = Folder::with(&[
            ("api.yaml", api),
            ("house.yaml", ruleset),
            ("functions/own.js", &source),
        ]);
        let report = folder.report("check --ruleset house.yaml");
        assert_eq!(messages(&report, "scripted"), [expected]);
    }
}

#[test]
fn modules_of_both_kinds_import_each_other_and_packages() {
    let folder = with_function(
        "import {word} from './words.cjs';
         import shout from 'shout';
         export default async (_, __, {path}) => {
           console.log('noise');
           return [{message: shout(await word), path: [...path, 'operationId']}];
         };",
    );
    folder.write(
        "functions/words.cjs",
        "exports.word = require('./first').word + require('./second.json');",
    );
    folder.write("functions/first.mjs", "export const word = 'ahoy ';");
    folder.write("functions/second.json", "\"there\"");
    folder.write("node_modules/shout/package.json", r#"{"main": "lib/main"}"#);
    folder.write(
        "node_modules/shout/lib/main.js",
        "module.exports = (text) => text.toUpperCase();",
    );
    let report = folder.report("check ferry.yaml --ruleset house.yaml");
    assert_eq!(messages(&report, "scripted"), ["AHOY THERE"]);
    assert_eq!(places(&report, "scripted"), ["ferry.yaml:8 warning"]);
    let run = folder.run("check ferry.yaml --ruleset house.yaml");
    assert!(!(run.stdout + &run.stderr).contains("noise"));
}

#[test]
fn create_ruleset_function_checks_input_and_options() {
    let source = |input: &str, most: &str| {
        format!(
            "const {{createRulesetFunction}} = require('@stoplight/spectral-core');
             const {{length}} = require('@stoplight/spectral-functions');
             module.exports = createRulesetFunction(
               {{input: {{type: '{input}'}}, options: {{properties: {{most: {{type: '{most}'}}}}}}}},
               (operation, {{most}}, context) => length(operation.operationId, {{max: most}}, context));"
        )
    };
    let expected = "`get` has a length of 10, but the maximum is 3";
    assert_eq!(
        messages(&check(&source("object", "integer")), "scripted"),
        [expected]
    );
    assert!(
        check(&source("string", "integer"))
            .of("scripted")
            .is_empty()
    );

    let run = with_function(&source("object", "string")).run("check --ruleset house.yaml");
    assert_eq!(run.code, 2);
    assert!(
        run.stderr.contains("house.yaml:3") && run.stderr.contains("`functionOptions.most`"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_module_is_a_ruleset() {
    let module = "import {oas} from '@stoplight/spectral-rulesets';
import {pattern} from '@stoplight/spectral-functions';
import {oas3} from '@stoplight/spectral-formats';
export default {
  extends: [[oas, 'off']],
  formats: [oas3],
  rules: {
    'info-contact': 0,
    ids: {given: '$..operationId', then: {function: pattern, functionOptions: {notMatch: /PIER/i}}},
    own: {
      given: '$.info.title',
      then: {function: (title, {say}) => [{message: say(title)}], functionOptions: {say: (t) => t + '!'}},
    },
  },
};";
    let folder = ferry_with(&[
        ("house.mjs", module),
        ("outer.yaml", "extends: ./house.mjs"),
    ]);
    let report = folder.report("check --ruleset outer.yaml");
    assert_eq!(places(&report, "info-contact"), ["ferry.yaml:2 error"]);
    assert_eq!(places(&report, "ids"), ["ferry.yaml:17 warning"]);
    assert_eq!(messages(&report, "own"), ["Ferry!"]);

    for (sound, spoilt, expected) in [
        ("notMatch", "notMach", "house.mjs:9: "),
        ("formats: [oas3],", "formats: [oas3]]", "house.mjs:6: "),
    ] {
        folder.write("house.mjs", module.replace(sound, spoilt));
        let run = folder.run("check --ruleset outer.yaml");
        assert!(
            run.code == 2 && run.stderr.contains(expected),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn a_failing_function_is_an_error_and_other_rules_still_run() {
    for (body, reason) in [
        (
            "return input.no.such;",
            "(functions/own.js:2) threw TypeError",
        ),
        ("return own(input) + 1;", "threw RangeError"),
        ("return 'bad';", "must return a list"),
        ("return new Promise(() => {});", "waits for a promise"),
        (
            "const all = []; for (;;) all.push(new ArrayBuffer(1 << 24));",
            "limit of 256 MiB",
        ),
    ] {
        let report = check(&format!(
            "export default function own(input) {{\n{body}\n}}"
        ));
        let said = messages(&report, "house-rule-failed").concat();
        assert!(
            said.contains("`scripted`") && said.contains("functions/own.js"),
            "{said}"
        );
        assert!(said.contains(reason), "{said}");
        assert_eq!(places(&report, "house-rule-failed"), ["ferry.yaml:7 error"]);
        assert_eq!(report.of("native").len(), 1);
    }
}

#[test]
fn a_function_sees_no_environment() {
    assert_eq!(
        value_of("[Object.keys(process.env).length, typeof fetch, typeof std]"),
        "0,undefined,undefined"
    );
}

#[test]
fn a_package_may_require_node_until_it_calls_it() {
    let report_of = |call: &str| {
        let folder = with_function(&format!(
            "module.exports = () => [{{message: require('tides').{call}()}}];"
        ));
        folder.write(
            "node_modules/tides/index.js",
            "const {readFileSync} = require('fs');
             exports.guess = () => 'high';
             exports.read = () => readFileSync('ferry.yaml');",
        );
        folder.report("check ferry.yaml --ruleset house.yaml")
    };
    assert_eq!(messages(&report_of("guess"), "scripted"), ["high"]);
    let said = messages(&report_of("read"), "house-rule-failed").concat();
    assert!(
        said.contains("`fs.readFileSync` is part of Node.js"),
        "{said}"
    );
}

#[test]
fn the_module_path_works_on_text() {
    let report = check(
        "import path, {basename} from 'node:path';
         export default (_, __, {document}) => [{message: [
           basename(document.source, '.yaml'),
           path.join('a', '../../b/./c'),
           path.resolve('/x', '/a/b', '../../../c'),
           path.dirname('/a'), path.dirname('a'), path.extname('a/.b'), path.parse('a/b.c.d').name,
         ].join()}];",
    );
    assert_eq!(messages(&report, "scripted"), ["ferry,../b/c,/c,/,.,,b.c"]);
}

#[test]
fn imports_stay_inside_the_repository() {
    let outer = Folder::with(&[
        ("private.json", "\"hidden words\""),
        ("inner/house.yaml", RULESET),
    ]);
    outer.write("inner/ferry.yaml", crate::rulesets::FERRY);
    outer.write("inner/notes.txt", "hidden words");
    let mut names = vec![
        ("node:fs".to_owned(), "part of Node.js"),
        ("../../private.json".to_owned(), "outside the repository"),
        (
            outer.path("private.json").display().to_string(),
            "outside the repository",
        ),
        (
            "../notes.txt".to_owned(),
            "no YAML, JSON or JavaScript file",
        ),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(outer.path("private.json"), outer.path("inner/link.json"))
            .unwrap();
        names.push(("../link.json".to_owned(), "outside the repository"));
    }
    for (name, refusal) in names {
        let source =
            format!("const text = require({name:?});\nmodule.exports = () => [{{message: text}}];");
        outer.write("inner/functions/own.js", source);
        let run = crate::support::speclint(&outer.path("inner"), "check --ruleset house.yaml");
        assert_eq!(run.code, 2, "{name}");
        assert!(
            run.stderr.contains("own.js:1") && run.stderr.contains(refusal),
            "{}",
            run.stderr
        );
        assert!(!(run.stdout + &run.stderr).contains("hidden words"));
    }
}
