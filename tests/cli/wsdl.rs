//! The checks on WSDL documents. Comparisons are in `tests/cases/wsdl`.

use crate::support::{Folder, Report};

const SERVICE: &str = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"
    xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap12/" xmlns:i="urn:interface"
    xmlns:s="urn:service" targetNamespace="urn:service">
  <import namespace="urn:interface" location="parts/interface.wsdl"/>
  <binding name="Soap" type="i:Loans">
    <soap:binding style="document"/>
    <operation name="renew">
      <input>
        <soap:header message="i:Ask" part="card" use="literal"/>
        <soap:body parts="body" use="literal"/>
      </input>
      <fault name="refused"><soap:fault name="refused"/></fault>
    </operation>
  </binding>
  <service name="Library">
    <port name="Main" binding="s:Soap"><soap:address location="https://example.com/"/></port>
  </service>
</definitions>
"#;

const INTERFACE: &str = r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:types"
    xmlns:i="urn:interface" targetNamespace="urn:interface">
  <types>
    <xs:schema><xs:import namespace="urn:types" schemaLocation="types.xsd"/></xs:schema>
  </types>
  <message name="Ask">
    <part name="body" element="t:renew"/>
    <part name="card" type="t:Card"/>
  </message>
  <message name="Refusal"><part name="why" type="xs:string"/></message>
  <portType name="Loans">
    <operation name="renew">
      <input message="i:Ask"/>
      <fault name="refused" message="i:Refusal"/>
    </operation>
  </portType>
</definitions>
"#;

const TYPES: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"
    targetNamespace="urn:types" version="1.0">
  <element name="renew" type="int"/>
  <simpleType name="Card"><restriction base="token"/></simpleType>
</schema>
"#;

fn files_with(from: &str, to: &str) -> Folder {
    assert!(
        [SERVICE, INTERFACE, TYPES]
            .iter()
            .any(|text| text.contains(from)),
        "{from}"
    );
    Folder::with(&[
        ("service.wsdl", &SERVICE.replace(from, to)),
        ("parts/interface.wsdl", &INTERFACE.replace(from, to)),
        ("parts/types.xsd", &TYPES.replace(from, to)),
    ])
}

fn messages(report: &Report) -> Vec<&str> {
    let findings = report.findings().iter();
    findings
        .map(|finding| finding["message"].as_str().unwrap())
        .collect()
}

#[test]
fn a_sound_service_passes_as_a_folder_and_file_by_file() {
    let folder = files_with("Main", "First");
    for (path, files) in [(".", 3), ("service.wsdl", 1), ("parts/interface.wsdl", 1)] {
        let report = folder.report(&format!("check {path}"));
        assert_eq!(messages(&report), Vec::<&str>::new());
        assert_eq!(report.0["summary"]["files"], files);
    }
}

#[test]
fn each_dangling_reference_is_reported_once() {
    for (from, to, message) in [
        ("t:renew", "t:renwe", "element `t:renwe` is not defined"),
        ("t:Card", "t:renew", "type `t:renew` is not defined"),
        ("xs:string", "xs:text", "type `xs:text` is not defined"),
        (
            "i:Refusal",
            "x:Refusal",
            "message `x:Refusal` is not defined",
        ),
        ("i:Loans", "s:Loans", "port type `s:Loans` is not defined"),
        ("s:Soap", "s:Web", "binding `s:Web` is not defined"),
        (
            "part=\"card\"",
            "part=\"pass\"",
            "the message `Ask` has no part `pass`",
        ),
        (
            "parts=\"body\"",
            "parts=\"all\"",
            "the message `Ask` has no part `all`",
        ),
        (
            "\"refused\"><",
            "\"no\"><",
            "the operation `renew` has no fault `no`",
        ),
        (
            "</input>",
            "</input><output/>",
            "the operation `renew` has no output",
        ),
        (
            "</binding>",
            "<operation name='end'/></binding>",
            "the port type `Loans` has no operation `end`",
        ),
    ] {
        let report = files_with(from, to).report("check");
        assert_eq!(report.rules(), ["unresolved-reference"], "{to}");
        assert_eq!(messages(&report), [message]);
    }
}

#[test]
fn what_a_faulty_import_would_define_is_not_missed_as_well() {
    for (from, to, rule) in [
        (
            "parts/interface.wsdl",
            "parts/gone.wsdl",
            "unresolved-reference",
        ),
        ("types.xsd", "gone.xsd", "unresolved-reference"),
        ("</portType>", "", "syntax"),
        (
            "import namespace=\"urn:interface",
            "import namespace=\"urn:x",
            "import-namespace-mismatch",
        ),
    ] {
        assert_eq!(files_with(from, to).report("check").rules(), [rule], "{to}");
    }
}

#[test]
fn an_import_by_url_is_found_by_its_namespace_or_noted() {
    let folder = files_with("parts/interface.wsdl", "https://example.com/loans?wsdl");
    assert!(folder.report("check").rules().is_empty());
    assert_eq!(
        folder.report("check service.wsdl").rules(),
        ["remote-reference"]
    );
}

#[test]
fn each_fault_of_structure_is_reported() {
    for (from, to, message) in [
        (
            "<portType ",
            "<message name='Ask'/><portType ",
            "the message `Ask` is defined twice",
        ),
        (
            " type=\"xs:string\"",
            "",
            "the part `why` has neither an `element` nor a `type`",
        ),
        (" binding=\"s:Soap\"", "", "this `port` has no `binding`"),
        (
            "</service>",
            "<prot/></service>",
            "`prot` cannot stand in `service`",
        ),
        ("\"document\"", "\"wrapped\"", "`style` cannot be `wrapped`"),
    ] {
        let report = files_with(from, to).report("check");
        assert_eq!(report.rules(), ["invalid-structure"], "{to}");
        assert_eq!(messages(&report), [message]);
    }
}

#[test]
fn the_namespace_rules_hold_for_a_file_without_a_schema() {
    let folder = files_with("urn:service", "urn:oma:xml:rest:library:1.2");
    assert_eq!(folder.report("check").rules(), ["namespace-major-only"]);
    folder.run("check --fix --unsafe-fixes");
    assert_eq!(
        folder.read("service.wsdl"),
        SERVICE.replace("urn:service", "urn:oma:xml:rest:library:1")
    );

    let report = files_with("urn:service", "urn:oma:xml:rest:library").report("check");
    assert_eq!(report.rules(), ["namespace-version-missing"]);
}

#[test]
fn two_named_files_are_compared_with_all_that_they_import() {
    let old = files_with("Main", "First");
    let new = files_with("type=\"int\"", "type=\"byte\"");
    let new_service = new.path("service.wsdl");
    let report = old.report(&format!("diff service.wsdl {}", new_service.display()));
    assert_eq!(messages(&report), ["`renew` accepts less: int became byte"]);
    assert_eq!(report.api("service.wsdl")["change"], "breaking");
    let base = report.findings()[0]["witness"]["schemas"]["base"].as_str();
    assert!(base.unwrap().ends_with("types.xsd"));
}

#[test]
fn files_that_import_each_other_are_checked() {
    let import = "<import namespace='urn:service' location='../service.wsdl'/><types>";
    assert!(
        files_with("<types>", import)
            .report("check")
            .rules()
            .is_empty()
    );
}
