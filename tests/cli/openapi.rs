//! OpenAPI comparisons, one construct at a time.

use crate::support::{Folder, Report, api};

fn compare(old: &str, new: &str) -> Report {
    let modern = |text: &str| text.replace("3.0.3", "3.1.0");
    Folder::with(&[("old.yaml", &modern(old)), ("new.yaml", &modern(new))])
        .report("diff old.yaml new.yaml --ignore version-bump-missing")
}

fn messages(report: &Report) -> Vec<&str> {
    report
        .findings()
        .iter()
        .map(|finding| finding["message"].as_str().unwrap())
        .collect()
}

fn any_of(names: &[&str]) -> String {
    let branches: Vec<String> = names
        .iter()
        .map(|name| format!("{{$ref: '#/components/schemas/{name}'}}"))
        .collect();
    format!("{{anyOf: [{}]}}", branches.join(", "))
}

#[test]
fn a_stricter_keyword_breaks_requests_and_a_looser_one_responses() {
    for (loose, strict) in [
        ("{type: string}", "{type: string, format: uuid}"),
        ("{type: string}", "{type: string, not: {const: a}}"),
        (
            "{type: string, pattern: '^([^@]+@[^@]+|.+)$'}",
            "{type: string, pattern: '^.+$'}",
        ),
        ("{type: number}", "{type: number, multipleOf: 2}"),
        ("{type: array}", "{type: array, uniqueItems: true}"),
        (
            "{type: array, prefixItems: [{}]}",
            "{type: array, prefixItems: [{type: string}]}",
        ),
        ("{type: array}", "{type: array, contains: {const: 1}}"),
        (
            "{type: object}",
            "{type: object, propertyNames: {maxLength: 2}}",
        ),
        (
            "{type: object}",
            "{type: object, patternProperties: {'^a': {type: string}}}",
        ),
        (
            "{type: object}",
            "{type: object, if: {required: [a]}, then: {required: [b]}}",
        ),
        (
            "{anyOf: [{type: integer}, {type: number}]}",
            "{oneOf: [{type: integer}, {type: number}]}",
        ),
    ] {
        let both = |schema| api("1.0.0", schema, schema);
        for (old, new, rule, valid_in) in [
            (loose, strict, "values-narrowed", "base"),
            (strict, loose, "response-widened", "head"),
        ] {
            let report = compare(&both(old), &both(new));
            assert_eq!(report.rules(), [rule], "{old} to {new}");
            assert_eq!(
                report.findings()[0]["witness"]["valid_in"],
                valid_in,
                "{old} to {new}"
            );
        }
    }
}

#[test]
fn a_reference_to_another_existing_type_is_blamed_where_it_stands() {
    let with = |target: &str| {
        api(
            "1.0.0",
            &format!("{{properties: {{id: {{$ref: '#/components/schemas/{target}'}}}}}}"),
            "{}",
        ) + "    Name: {type: string}\n    Number: {type: integer}\n"
    };
    let report = compare(&with("Name"), &with("Number"));
    assert_eq!(
        report
            .findings()
            .iter()
            .map(|finding| finding["subject"].as_str().unwrap())
            .collect::<Vec<_>>(),
        ["In/id/type"]
    );
}

#[test]
fn a_reference_to_another_shared_response_is_blamed_where_it_stands() {
    let with = |target: &str| {
        let content = |schema| {
            format!("{{description: a, content: {{application/json: {{schema: {schema}}}}}}}")
        };
        api("1.0.0", "{}", "{}").replace(
            "'200':",
            &format!("'403': {{$ref: '#/components/responses/{target}'}}\n        '200':"),
        ) + &format!(
            "  responses:\n    Long: {}\n",
            content("{properties: {cause: {}, hint: {}}}")
        ) + &format!(
            "    Short: {}\n    Empty: {{description: a}}\n",
            content("{properties: {cause: {}}}")
        )
    };
    let line = with("Long")
        .lines()
        .position(|line| line.contains("'403'"))
        .unwrap()
        + 1;
    for target in ["Short", "Empty"] {
        let report = compare(&with("Long"), &with(target));
        assert_eq!(report.rules(), ["member-removed"]);
        assert_eq!(report.findings()[0]["location"]["line"], line, "{target}");
    }
}

#[test]
fn a_library_inherits_the_changes_of_types_that_an_operation_reaches_through_it() {
    let library = |schema: &str| {
        format!(
            "openapi: 3.0.3\ninfo: {{title: a, version: 1.0.0}}\npaths: {{}}\ncomponents: {{schemas: {{A: {schema}}}}}\n"
        )
    };
    let folder = Folder::with(&[
        (
            "api.yaml",
            &api("1.0.0", "{$ref: 'middle.yaml#/components/schemas/A'}", "{}"),
        ),
        (
            "middle.yaml",
            &library("{properties: {a: {$ref: 'leaf.yaml#/components/schemas/A'}}}"),
        ),
        ("leaf.yaml", &library("{type: string}")),
    ]);
    folder.commit();
    folder.write("leaf.yaml", library("{type: integer}"));
    assert_eq!(
        folder.report("check --base HEAD").api("middle.yaml")["change"],
        "breaking"
    );
}

#[test]
fn a_change_that_breaks_one_direction_is_not_also_listed_as_compatible() {
    let with = |names: &[&str]| {
        api("1.0.0", &any_of(names), "{$ref: '#/components/schemas/In'}")
            + "    Book: {properties: {pages: {}}}\n    Film: {properties: {minutes: {}}}\n"
    };
    for (old, new) in [
        (&["Book", "Film"][..], &["Film"][..]),
        (&["Film"], &["Book", "Film"]),
    ] {
        let report = compare(&with(old), &with(new));
        let changes = report.api("new.yaml")["changes"].as_array().unwrap();
        assert_eq!(
            Vec::from_iter(changes.iter().map(|change| &change["breaking"])),
            [true]
        );
    }
}

#[test]
fn a_removed_alternative_is_not_compared_with_one_that_stays() {
    let with = |names: &[&str]| {
        api("1.0.0", &any_of(names), "{}")
            + "    Book: {properties: {id: {}, pages: {}}}\n    Film: {properties: {id: {}, minutes: {}}}\n"
    };
    let report = compare(&with(&["Book", "Film"]), &with(&["Film"]));
    assert_eq!(messages(&report), ["`In` lost the alternative `Book`"]);
}

#[test]
fn what_all_alternatives_inherit_does_not_make_two_of_them_one() {
    let with = |name: &str, own: &str| {
        api("1.0.0", &any_of(&["Film", name]), "{}")
            + "    Item: {type: object, properties: {id: {}, title: {}, shelf: {}}}\n"
            + "    Film: {allOf: [{$ref: '#/components/schemas/Item'}, {properties: {minutes: {}}}]}\n"
            + &format!(
                "    {name}: {{allOf: [{{$ref: '#/components/schemas/Item'}}, {{properties: {own}}}]}}\n"
            )
    };
    let book = with("Book", "{pages: {}, isbn: {}, binding: {}}");
    assert_eq!(
        messages(&compare(&book, &with("Map", "{scale: {}}"))),
        ["`In` lost the alternative `Book`"]
    );
    assert_eq!(
        messages(&compare(&book, &with("Volume", "{pages: {}, isbn: {}}"))),
        ["property `binding` of `Volume` is gone"]
    );
}

#[test]
fn reordered_alternatives_are_known_again_despite_new_descriptions() {
    let branch =
        |kind: &str, rest: &str| format!("{{properties: {{kind: {{const: {kind}}}}}{rest}}}");
    let old = format!("{{anyOf: [{}, {}]}}", branch("a", ""), branch("b", ""));
    let new = format!(
        "{{anyOf: [{}, {}]}}",
        branch("b", ", description: B"),
        branch("a", ", examples: [{kind: a}]")
    );
    let report = compare(&api("1.0.0", &old, &old), &api("1.0.0", &new, &new));
    assert_eq!(report.api("new.yaml")["change"], "editorial");
}

#[test]
fn an_alternative_lost_from_an_inner_choice_of_open_objects_is_reported_there_with_a_witness() {
    let with = |names: &[&str]| {
        api("1.0.0", &any_of(&["Item", "Fee"]), "{}")
            + &format!(
                "    Item: {}\n    Fee: {{type: number}}\n",
                any_of(names).replace("anyOf", "oneOf")
            )
            + "    Book: {type: object, properties: {pages: {type: integer}}}\n"
            + "    Film: {type: object, properties: {minutes: {type: integer}}}\n"
            + "    Map: {type: object, properties: {scale: {type: string}}}\n"
    };
    let report = compare(&with(&["Book", "Film", "Map"]), &with(&["Film", "Map"]));
    assert_eq!(messages(&report), ["`Item` lost the alternative `Book`"]);
    assert_eq!(
        report.findings()[0]["witness"]["body"],
        r#"{"minutes":"a","scale":0}"#
    );
}

#[test]
fn a_new_alternative_with_the_values_of_an_old_one_breaks_nothing_however_many_there_are() {
    let with = |count: usize| {
        let names: Vec<String> = (0..count).map(|at| format!("Kind{at}")).collect();
        let kind = |(at, name)| {
            format!(
                "    {name}: {{properties: {{of: {{properties: {{p{}: {{}}}}}}}}}}\n",
                usize::min(at, 19)
            )
        };
        api(
            "1.0.0",
            "{}",
            &any_of(&Vec::from_iter(names.iter().map(String::as_str))),
        ) + &names.iter().enumerate().map(kind).collect::<String>()
    };
    assert_eq!(messages(&compare(&with(20), &with(21))), Vec::<&str>::new());
    assert_eq!(
        messages(&compare(&with(19), &with(20))),
        ["`Out` gained the alternative `Kind19`"]
    );
}

#[test]
fn a_reference_that_brings_in_another_choice_is_one_change() {
    let with = |target: &str| {
        api(
            "1.0.0",
            &format!("{{properties: {{item: {{$ref: '#/components/schemas/{target}'}}}}}}"),
            "{}",
        ) + &format!(
            "    Any: {}\n    Few: {}\n",
            any_of(&["Book", "Film", "Map", "Toy"]),
            any_of(&["Map", "Toy"])
        ) + "    Book: {properties: {pages: {}}}\n    Film: {properties: {minutes: {}}}\n"
            + "    Map: {properties: {scale: {}}}\n    Toy: {properties: {age: {}}}\n"
    };
    let report = compare(&with("Any"), &with("Few"));
    assert_eq!(
        messages(&report),
        ["`In/item` (now `Few`) lost the alternatives `Book` and `Film`"]
    );
}

#[test]
fn a_property_that_differs_by_an_invisible_character_is_pointed_out() {
    let with = |name: &str| {
        api(
            "1.0.0",
            &format!("{{properties: {{'{name}': {{}}}}}}"),
            "{}",
        )
    };
    let report = compare(&with("borrower"), &with("borrower\u{a0}"));
    assert!(
        report.of("member-removed")[0]["help"]
            .as_str()
            .unwrap()
            .contains("borrower\\u{a0}")
    );
}

#[test]
fn a_schema_that_applies_itself_to_the_same_value_is_compared_to_an_end() {
    let with = |first: &str| {
        let choice = format!(
            "{{oneOf: [{first}, {{$ref: '#/components/schemas/Out'}}], properties: {{a: {{}}}}}}"
        );
        api(
            "1.0.0",
            &choice,
            "{allOf: [{$ref: '#/components/schemas/In', type: object}], required: [a], unevaluatedProperties: false}",
        )
    };
    assert_eq!(
        compare(&with("{type: string}"), &with("{}")).0["summary"]["files"],
        1
    );
}

#[test]
fn an_object_that_is_split_into_its_cases_loses_nothing() {
    let (whole, split) = (
        "{type: object, properties: {a: {}, b: {}}}",
        "{anyOf: [{type: object, properties: {a: {}}}, {type: object, properties: {b: {}}}]}",
    );
    assert_eq!(
        compare(&api("1.0.0", "{}", whole), &api("1.0.0", "{}", split)).rules(),
        Vec::<&str>::new()
    );
}

#[test]
fn a_change_to_a_type_in_a_shared_file_names_the_properties_that_have_it() {
    let loan = "{type: object, properties: {shelf: {$ref: 'common.yaml#/Code'}}}";
    let loans = api("1.0.0", loan, "{}");
    let report = Folder::with(&[
        ("old/loans.yaml", &loans),
        ("new/loans.yaml", &loans),
        ("old/common.yaml", "Code: {type: string}"),
        ("new/common.yaml", "Code: {type: string, maxLength: 4}"),
    ])
    .report("diff old new");
    let notes = report.of("values-narrowed")[0]["notes"].to_string();
    assert!(notes.contains("it is the type of `In/shelf`"), "{notes}");
}
