//! OpenAPI comparisons, one construct at a time.

use crate::support::{Folder, Report, api};

fn compare(old: &str, new: &str) -> Report {
    let modern = |text: &str| text.replace("3.0.3", "3.1.0");
    Folder::with(&[("old.yaml", &modern(old)), ("new.yaml", &modern(new))])
        .report("diff old.yaml new.yaml --ignore version-bump-missing")
}

#[test]
fn a_stricter_keyword_breaks_requests_and_a_looser_one_responses() {
    for (loose, strict) in [
        ("{type: string}", "{type: string, format: uuid}"),
        ("{type: string}", "{type: string, not: {const: a}}"),
        ("{type: number}", "{type: number, multipleOf: 2}"),
        ("{type: array}", "{type: array, uniqueItems: true}"),
        ("{type: array, prefixItems: [{}]}", "{type: array, prefixItems: [{type: string}]}"),
        ("{type: array}", "{type: array, contains: {const: 1}}"),
        ("{type: object}", "{type: object, propertyNames: {maxLength: 2}}"),
        ("{type: object}", "{type: object, patternProperties: {'^a': {type: string}}}"),
        ("{type: object}", "{type: object, if: {required: [a]}, then: {required: [b]}}"),
        ("{anyOf: [{type: integer}, {type: number}]}", "{oneOf: [{type: integer}, {type: number}]}"),
    ] {
        let both = |schema| api("1.0.0", schema, schema);
        for (old, new, rule, valid_in) in
            [(loose, strict, "values-narrowed", "base"), (strict, loose, "response-widened", "head")]
        {
            let report = compare(&both(old), &both(new));
            assert_eq!(report.rules(), [rule], "{old} to {new}");
            assert_eq!(report.findings()[0]["witness"]["valid_in"], valid_in, "{old} to {new}");
        }
    }
}

#[test]
fn a_reference_to_another_existing_type_is_blamed_where_it_stands() {
    let with = |target: &str| {
        api("1.0.0", &format!("{{properties: {{id: {{$ref: '#/components/schemas/{target}'}}}}}}"), "{}")
            + "    Name: {type: string}\n    Number: {type: integer}\n"
    };
    let report = compare(&with("Name"), &with("Number"));
    assert_eq!(
        report.findings().iter().map(|finding| finding["subject"].as_str().unwrap()).collect::<Vec<_>>(),
        ["In/id/type"]
    );
}

#[test]
fn a_removed_alternative_is_not_compared_with_one_that_stays() {
    let with = |names: &[&str]| {
        let branches: Vec<String> =
            names.iter().map(|name| format!("{{$ref: '#/components/schemas/{name}'}}")).collect();
        api("1.0.0", &format!("{{anyOf: [{}]}}", branches.join(", ")), "{}")
            + "    Book: {properties: {id: {}, pages: {}}}\n    Film: {properties: {id: {}, minutes: {}}}\n"
    };
    let report = compare(&with(&["Book", "Film"]), &with(&["Film"]));
    assert_eq!(
        report.findings().iter().map(|finding| finding["message"].as_str().unwrap()).collect::<Vec<_>>(),
        ["`In` lost the alternative `Book`"]
    );
}

#[test]
fn a_schema_that_applies_itself_to_the_same_value_is_compared_to_an_end() {
    let with = |first: &str| {
        let choice = format!("{{oneOf: [{first}, {{$ref: '#/components/schemas/Out'}}], properties: {{a: {{}}}}}}");
        api(
            "1.0.0",
            &choice,
            "{allOf: [{$ref: '#/components/schemas/In', type: object}], required: [a], unevaluatedProperties: false}",
        )
    };
    assert_eq!(compare(&with("{type: string}"), &with("{}")).0["summary"]["files"], 1);
}

#[test]
fn an_object_that_is_split_into_its_cases_loses_nothing() {
    let (whole, split) = (
        "{type: object, properties: {a: {}, b: {}}}",
        "{anyOf: [{type: object, properties: {a: {}}}, {type: object, properties: {b: {}}}]}",
    );
    assert_eq!(compare(&api("1.0.0", "{}", whole), &api("1.0.0", "{}", split)).rules(), Vec::<&str>::new());
}
