//! XML Schema comparisons, one construct at a time.

use crate::support::{Folder, loan, schema};

/// `<` stands for `<xs:`.
fn document(body: &str) -> String {
    schema(
        "1.0",
        &body
            .replace('<', "<xs:")
            .replace("<xs:/", "</xs:")
            .replace("xs:xs:", "xs:"),
    )
}

fn typed(base: &str, facets: &str) -> String {
    format!(
        "<element name='v'><simpleType><restriction base='xs:{base}'>{facets}</restriction></simpleType></element>"
    )
}

#[test]
fn each_change_gives_exactly_its_finding_and_a_witness_where_one_exists() {
    let all = |last: &str| {
        loan(&format!(
            "<all>{}{last}</all>",
            (0..60)
                .map(|n| format!("<element name='e{n}' minOccurs='0'/>"))
                .collect::<String>()
        ))
    };
    let many = |most: u64| {
        loan(&format!(
            "<sequence><element name='a' maxOccurs='{most}'/></sequence>"
        ))
    };
    let heirs = |heir: &str| {
        format!("<element name='v' type='B'/><complexType name='B' abstract='true'/>{heir}")
    };
    let heir = "<complexType name='H'><complexContent><extension base='B'/></complexContent></complexType>";
    let members = |group: &str| {
        loan("<sequence><element ref='h'/></sequence>")
            + &format!("<element name='h'/><element name='m' {group}/>")
    };
    let chain = |base: &str| {
        format!(
            "<element name='v' type='A'/><element name='w' type='B'/><simpleType name='A'><restriction base='B'/></simpleType><simpleType name='B'><restriction base='xs:{base}'/></simpleType>"
        )
    };
    let asserting = |test: &str| loan(&format!("<assert test='{test}'/>"));
    let counted = |more: &str| {
        loan(&format!(
            "<sequence maxOccurs='2'><choice minOccurs='5000' maxOccurs='unbounded'><element name='a' minOccurs='2' maxOccurs='40'/></choice>{more}</sequence>"
        ))
    };
    let opened = |values: &str| {
        format!(
            "<element name='v'><simpleType><union memberTypes='T xs:string'/></simpleType></element><simpleType name='T'><restriction base='xs:string'><enumeration value='a'/>{values}</restriction></simpleType>"
        )
    };
    for (old, new, expected, has_witness) in [
        (
            counted("<element name='b' minOccurs='0'/>"),
            counted(""),
            Some("member-removed"),
            true,
        ),
        (opened(""), opened("<enumeration value='b'/>"), None, false),
        (
            opened("<enumeration value='b'/>"),
            opened(""),
            Some("enum-value-removed"),
            false,
        ),
        (
            all(""),
            all("<element name='x' minOccurs='0'/>"),
            None,
            false,
        ),
        (
            all("<element name='x' minOccurs='0'/>"),
            all("<element name='x'/>"),
            Some("became-required"),
            true,
        ),
        (many(300), many(299), Some("values-narrowed"), true),
        (
            many(9_000_000),
            many(8_000_000),
            Some("values-narrowed"),
            false,
        ),
        (heirs(heir), heirs(""), Some("member-removed"), true),
        (
            members("substitutionGroup='h'"),
            members(""),
            Some("member-removed"),
            true,
        ),
        (chain("string"), chain("int"), Some("values-narrowed"), true),
        (
            asserting("true()"),
            asserting("false()"),
            Some("compat-undecided"),
            false,
        ),
        (
            "<element name='v' nillable='true'/>".into(),
            "<element name='v'/>".into(),
            Some("values-narrowed"),
            true,
        ),
        (
            "<element name='v' default='a'/>".into(),
            "<element name='v' default='b'/>".into(),
            Some("wire-format-changed"),
            false,
        ),
        (
            typed("string", "<pattern value='[0-9]{3}'/>"),
            typed("int", ""),
            None,
            false,
        ),
        (
            typed("byte", ""),
            typed("decimal", "<totalDigits value='3'/>"),
            None,
            false,
        ),
        (
            typed("date", "<minExclusive value='2000-01-01'/>"),
            typed("date", "<minInclusive value='2010-01-01'/>"),
            Some("values-narrowed"),
            true,
        ),
        (
            typed("hexBinary", ""),
            typed("hexBinary", "<maxLength value='2'/>"),
            Some("values-narrowed"),
            true,
        ),
    ] {
        let report = Folder::with(&[("old.xsd", &document(&old)), ("new.xsd", &document(&new))])
            .report("diff old.xsd new.xsd --ignore version-bump-missing");
        assert_eq!(report.rules(), Vec::from_iter(expected), "{new}");
        assert_eq!(
            report
                .findings()
                .iter()
                .any(|finding| finding["witness"].is_object()),
            has_witness,
            "{new}"
        );
    }
}
