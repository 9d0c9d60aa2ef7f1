//! XML Schema comparisons whose inputs or witnesses are too large for the table of cases.

use crate::support::{Folder, Report, loan, schema};

fn compare_contents(old: &str, new: &str) -> Report {
    let old = schema("1.0", &loan(old));
    let new = schema("1.0", &loan(new));
    Folder::with(&[("old.xsd", &old), ("new.xsd", &new)])
        .report("diff old.xsd new.xsd --ignore version-bump-missing")
}

fn witness(report: &Report) -> &str {
    report.findings()[0]["witness"]["body"].as_str().unwrap()
}

#[test]
fn a_wide_all_group_is_decided() {
    let all = |last: &str| {
        let optional = |n| format!("<xs:element name='e{n}' minOccurs='0'/>");
        let members: String = (0..60).map(optional).collect();
        format!("<xs:all>{members}{last}</xs:all>")
    };
    let with_optional = all("<xs:element name='x' minOccurs='0'/>");
    assert!(
        compare_contents(&all(""), &with_optional)
            .rules()
            .is_empty()
    );

    let report = compare_contents(&with_optional, &all("<xs:element name='x'/>"));
    assert_eq!(report.rules(), ["became-required"]);
    assert!(witness(&report).ends_with("/>"));
}

#[test]
fn a_witness_spells_out_a_count_of_hundreds() {
    let titles =
        |most| format!("<xs:sequence><xs:element name='title' maxOccurs='{most}'/></xs:sequence>");
    let report = compare_contents(&titles(300), &titles(299));
    assert_eq!(report.rules(), ["values-narrowed"]);
    assert_eq!(witness(&report).matches("<title").count(), 300);
}

#[test]
fn a_removal_among_large_nested_counts_has_a_witness() {
    let counted = |more: &str| {
        format!(
            "<xs:sequence maxOccurs='2'>
               <xs:choice minOccurs='5000' maxOccurs='unbounded'>
                 <xs:element name='a' minOccurs='2' maxOccurs='40'/>
               </xs:choice>
               {more}
             </xs:sequence>"
        )
    };
    let report = compare_contents(
        &counted("<xs:element name='b' minOccurs='0'/>"),
        &counted(""),
    );
    assert_eq!(report.rules(), ["member-removed"]);
    assert_eq!(witness(&report).matches("<a").count(), 10_000);
}
