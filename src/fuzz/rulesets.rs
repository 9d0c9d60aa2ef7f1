//! The selector parser and the ruleset reader. Whatever they accept is also run.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::mutate::{Mutation, mutate_structure, mutate_text};
use super::{QUICK_INPUTS, fuzz, pipeline};
use crate::diagnostic::{Registry, Severity};
use crate::model::Model;
use crate::ruleset::{self, HouseRules, Request, RulesetError};
use crate::snapshot::Snapshot;

const SELECTORS: [&str; 8] = [
    "$.paths[*][get,'put'].parameters.[0]~",
    "$..properties.*^^.required[-1:]",
    "$..[?(@ && @.type === 'object' && !@.properties[\"é\"])]@object()",
    "$..responses[?(@property >= 200 && @property.match(/^(?!5)[\\d]{3}/i))]",
    "$..*[?(@path.split('[').slice(-2).join('').replace(/a/g, 'b').length % 2)]",
    "$..enum[(@.length-1)]",
    "$..[?(@parent.type in ['array', 1] ? @root.info : typeof @.a ~= '^u')]",
    "$..[?(@property.substr(1, 2).at(-1) + @parentProperty.substring(3, 1) != void 0)]",
];

const RULESET: &str = "
extends: [[spectral:oas, off]]
aliases:
  Schemas: {targets: [{formats: [oas3], given: ['$..schemas.*']}]}
rules:
  typed-enum: hint
  names:
    message: '{{property}} {{value}} {{path}} {{error}}'
    given: ['#Schemas.properties', '$..element[*]']
    formats: [oas3, xsd]
    then:
      - {field: '@key', function: casing, functionOptions: {type: camel, separator: {char: '-'}}}
      - {field: 'a[0].b', function: pattern, functionOptions: {match: '/^a{2}/i'}}
      - {field: $..type, function: enumeration, functionOptions: {values: [string, 1]}}
      - {function: alphabetical, functionOptions: {keyedBy: type}}
  shapes:
    given: $..*
    resolved: false
    then:
      function: schema
      functionOptions:
        allErrors: true
        schema: {anyOf: [{required: [a]}, {items: {$ref: '#'}}], maxLength: 9, errorMessage: no}
overrides:
  - {files: ['*.yaml#/components'], rules: {names: error}}
";

fn specs() -> Snapshot {
    let files = [
        ("a.yaml", include_str!("rich.yaml")),
        ("a.xsd", include_str!("rich.xsd")),
    ];
    pipeline::load(0, &files)
}

/// Whether the ruleset was accepted.
fn read_and_run(text: &str, model: &Model) -> bool {
    let house_rules = match HouseRules::from_text(text, &mut Registry::built_in()) {
        Ok(house_rules) => house_rules,
        Err(error) => {
            let lines = 1..=text.split('\n').count();
            assert!(matches!(error, RulesetError::Mistake { line, .. } if lines.contains(&line)));
            return false;
        }
    };
    let request = Request {
        model,
        path_of: &|file| file.path.clone(),
        is_on: &|_, _, severity| severity != Severity::Off,
    };
    for finding in ruleset::check(&house_rules, &request) {
        pipeline::assert_is_in(model.snapshot, finding.span);
    }
    true
}

fn fuzz_rulesets(seeds: &[String], mutate: Mutation, as_ruleset: fn(&str) -> String) {
    let snapshot = specs();
    let model = Model::new(&snapshot, &|_| None);
    assert!(
        seeds
            .iter()
            .all(|seed| read_and_run(&as_ruleset(seed), &model))
    );
    let accepted = AtomicUsize::new(0);
    // The format is strict, so few texts outlive all their mutations. The earlier one has fewer.
    fuzz(seeds, mutate, |earlier, later| {
        for text in [earlier, later] {
            let is_mutated = seeds.iter().all(|seed| seed != text);
            if is_mutated && read_and_run(&as_ruleset(text), &model) {
                accepted.fetch_add(1, Ordering::Relaxed);
            }
        }
    });
    // If everything were refused, nothing would have been run.
    assert!(accepted.into_inner() >= QUICK_INPUTS / 100);
}

#[test]
fn selector_parser() {
    fuzz_rulesets(&SELECTORS.map(str::to_owned), mutate_text, |selector| {
        let rule = serde_json::json!({"given": selector, "then": {"function": "falsy"}});
        serde_json::json!({"rules": {"any": rule}}).to_string()
    });
}

#[test]
fn ruleset_reader() {
    for mutate in [mutate_text, mutate_structure] {
        fuzz_rulesets(&[RULESET.to_owned()], mutate, str::to_owned);
    }
}
