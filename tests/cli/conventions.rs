//! The conventions of TS 29.501: one edit at a time to a file that keeps them all.

use crate::support::{Folder, Report};

const NAME: &str = "TS29999_Nferry_Booking.yaml";
const SOUND: &str = "\
openapi: 3.0.0
info:
  title: Nferry_Booking
  version: 1.0.0
  description: |
    Ferry booking.
    A service of 3GPP.
externalDocs:
  description: 3GPP TS 29.999 V18.1.0; Ferry services
  url: https://www.3gpp.org/ftp/Specs/archive/29_series/29.999/
servers:
  - url: '{apiRoot}/nferry-booking/v1'
    variables: {apiRoot: {default: 'https://example.com'}}
security:
  - {}
  - oauth: [nferry-booking]
paths:
  /sea-trips/{tripId}:
    parameters:
      - {name: tripId, in: path, required: true, schema: {type: string}}
    put:
      operationId: Book
      tags: [Trip]
      parameters:
        - {name: deck-ids, in: query, explode: false, schema: {type: array, items: {type: string}}}
      responses:
        '201': {description: Booked, headers: {Location: {schema: {type: string}}}}
        '403':
          description: Refused
          content: {application/problem+json: {schema: {$ref: '#/components/schemas/Refusal'}}}
        default: {description: Other}
    patch:
      operationId: Change
      tags: [Trip, Change]
      requestBody:
        content: {application/merge-patch+json: {schema: {$ref: '#/components/schemas/Trip'}}}
      responses: {default: {description: Any}}
components:
  securitySchemes:
    oauth:
      type: oauth2
      flows: {clientCredentials: {tokenUrl: '{nrfApiRoot}/token', scopes: {nferry-booking: All}}}
  schemas:
    ProblemDetails: {type: object}
    Refusal: {allOf: [{$ref: '#/components/schemas/ProblemDetails'}]}
    5GCabin: {type: string}
    Trip:
      type: object
      properties:
        _links: {type: object}
        5gCabin:
          $ref: '#/components/schemas/5GCabin'
        fares: {description: By currency, type: object, additionalProperties: {type: number}}
    Deck:
      anyOf:
        - {type: string, enum: [SUN_DECK, CAR_DECK]}
        - {type: string, description: For the future}
";

/// What is replaced, by what, and the rule and the end of the message that this earns.
#[rustfmt::skip]
const EDITS: &[(&str, &str, &str, &str)] = &[
    ("/nferry-booking/", "/Nferry_Booking/", "3gpp-naming", "is not lower-with-hyphen (TS 29.501 5.1.2)"),
    ("/sea-trips", "/seaTrips", "3gpp-naming", "`seaTrips` is not lower-with-hyphen (TS 29.501 5.1.3.2)"),
    ("tripId", "trip-id", "3gpp-naming", "`trip-id` is not lowerCamel (TS 29.501 5.1.3.2)"),
    ("deck-ids", "deckIds", "3gpp-naming", "`deckIds` is not lower-with-hyphen (TS 29.501 5.1.3.3)"),
    ("fares:", "Fares:", "3gpp-naming", "`Fares` is not lowerCamel (TS 29.501 5.1.4)"),
    ("    Deck:", "    deck:", "3gpp-naming", "`deck` is not UpperCamel (TS 29.501 5.1.4)"),
    ("_DECK", "-deck", "3gpp-naming", "`SUN-deck` is not UPPER_WITH_UNDERSCORE (TS 29.501 5.1.4)"),
    ("      type: object\n", "", "3gpp-data-type", "does not say `type: object` (TS 29.501 5.3.9)"),
    ("description: By currency, ", "", "3gpp-data-type", "`fares` has no description (TS 29.501 5.3.9)"),
    ("5GCabin: {type: string", "5GCabin: {type: string, enum: [A]", "3gpp-data-type", "new values (TS 29.501 5.3.12)"),
    ("        - {type: string, description: For the future}\n", "", "3gpp-data-type", "new values (TS 29.501 5.3.12)"),
    ("problem+json", "json", "3gpp-operation", "sent as `application/json` (TS 29.501 4.8.2)"),
    ("merge-patch+json", "json", "3gpp-operation", "not a media type for PATCH (TS 29.501 5.3.8)"),
    ("default: {description", "'500': {description", "3gpp-operation", "no `default` response (TS 29.501 5.3.11)"),
    ("operationId", "summary", "3gpp-operation", "no `operationId` (TS 29.501 5.3.18)"),
    ("  - {}\n", "", "3gpp-security", "leave OAuth 2.0 optional (TS 29.501 5.3.16)"),
    ("  - oauth: [nferry-booking]\n", "", "3gpp-security", "offer OAuth 2.0 (TS 29.501 5.3.16)"),
    ("\nsecurity:", "\nx-security:", "3gpp-security", "has no `security` (TS 29.501 5.3.16)"),
    ("externalDocs", "x-docs", "3gpp-document", "no `externalDocs` (TS 29.501 5.3.4)"),
    ("TS 29.999", "TS 29.998", "3gpp-document", "the file is of TS 29.999 (TS 29.501 5.3.4)"),
    (" V18.1.0", "", "3gpp-document", "the version of the TS (TS 29.501 5.3.4)"),
    ("/29.999/", "/29.998/", "3gpp-document", "folder of TS 29.999 (TS 29.501 5.3.4)"),
    ("{apiRoot}/n", "{apiRoot}/sea/n", "3gpp-document", "v<major>` (TS 29.501 5.3.5)"),
    ("'#/components/schemas/Trip", "'./TS29999_Nferry_Booking.yaml#/components/schemas/Trip", "3gpp-document", "a file name (TS 29.501 5.3.6)"),
    ("Ferry booking", "Ferry\u{a0}booking", "3gpp-whitespace", "U+00A0 (TS 29.501 5.3.2)"),
    ("Ferry booking", "Ferry\tbooking", "3gpp-whitespace", "a tab (TS 29.501 5.3.2)"),
    ("5GCabin'\n", "5GCabin'\n          description: Cosy\n", "ref-siblings", "beside it (TS 29.501 5.3.9)"),
    (", headers: {Location: {schema: {type: string}}}", "", "location-missing", "has no `Location` header"),
    ("[nferry-booking]", "[]", "3gpp-strict", "top-level `security` (TS 29.501 5.3.16)"),
    ("Ferry booking.", "Ferry booking. ", "3gpp-strict", "ends in a space (TS 29.501 5.3.2)"),
    (", description: For the future", "", "3gpp-strict", "no description (TS 29.501 5.3.12)"),
    ("explode: false, ", "", "3gpp-strict", "a list with commas (TS 29.501 5.3.13)"),
    ("items: {type: string}", "items: {type: object}", "3gpp-strict", "are JSON (TS 29.501 5.3.13)"),
    ("[Trip, Change]", "[Change]", "3gpp-strict", "share no tag (TS 29.501 5.3.15)"),
];

fn strict(name: &str, text: &str) -> Folder {
    let config = "rules: {3gpp-strict: warning}";
    Folder::with(&[(name, text), ("speclint.yaml", config)])
}

fn check(name: &str, text: &str) -> Report {
    strict(name, text).report("check")
}

fn edited(before: &str, after: &str) -> String {
    assert!(SOUND.contains(before), "{before}");
    SOUND.replace(before, after)
}

#[test]
fn a_file_that_keeps_the_conventions_is_silent() {
    assert_eq!(check(NAME, SOUND).rules(), [""; 0]);
    let hard_break = edited("Ferry booking.", "Ferry booking.  ");
    assert_eq!(check(NAME, &hard_break).rules(), [""; 0]);
}

#[test]
fn each_broken_convention_is_one_warning() {
    for &(before, after, rule, ending) in EDITS {
        let report = check(NAME, &edited(before, after));
        let found = report.of(rule);
        assert_eq!(found.len(), 1, "{before}: {:#?}", report.findings());
        let message = found[0]["message"].as_str().unwrap();
        assert!(message.ends_with(ending), "{before}: {message}");
        assert_eq!(found[0]["severity"], "warning");
        let mut others = report.rules().into_iter().filter(|other| *other != rule);
        assert!(others.all(|other| other == "3gpp-strict"), "{before}");
    }
}

#[test]
fn an_enumeration_in_a_one_of_is_reported_once() {
    let report = check(NAME, &edited("anyOf", "oneOf"));
    assert_eq!(report.rules(), ["schema-contradiction"]);
}

#[test]
fn a_server_without_a_version_is_reported_once() {
    let report = check(NAME, &edited("/nferry-booking/v1", ""));
    assert_eq!(report.rules(), ["url-version-missing"]);
}

#[test]
fn names_that_other_standards_fix_are_left_alone() {
    let header = "{Location: {schema: {type: string, enum: [no-store]}}}";
    for (before, after, count) in [
        ("fares:", "access_token:", 0),
        ("SUN_DECK, CAR_DECK", "http, https", 0),
        ("SUN_DECK, CAR_DECK", "add, lower", 1),
        ("{Location: {schema: {type: string}}}", header, 0),
    ] {
        let report = check(NAME, &edited(before, after));
        assert_eq!(report.findings().len(), count, "{after}");
    }
}

#[test]
fn the_28_series_has_conventions_of_its_own() {
    for &(before, after, ..) in EDITS {
        let text = edited(before, after).replace("TS29999", "TS28999");
        let report = check("TS28999_Nferry_Booking.yaml", &text);
        assert_eq!(report.rules(), [""; 0], "{before}");
    }
}

#[test]
fn a_file_is_named_after_its_specification() {
    let report = check("ferry.yaml", SOUND);
    assert_eq!(report.rules(), ["3gpp-document"]);
    assert_eq!(
        report.findings()[0]["help"],
        "name it `TS29999_<API name>.yaml`"
    );
}

#[test]
fn a_mention_of_3gpp_is_not_enough() {
    let text =
        "openapi: 3.0.0\ninfo: {title: For 3GPP networks, version: 1.0.0}\npaths: {/seaTrips: {}}";
    assert_eq!(check("ferry.yaml", text).rules(), [""; 0]);
}

#[test]
fn safe_fixes_restore_the_file() {
    for (before, after) in [
        ("/29.999/", "/29.998/"),
        ("Ferry booking", "Ferry\u{a0}booking"),
        ("Ferry services", "Ferry\tservices"),
        ("Nferry_Booking\n", "Nferry_Booking  \n"),
    ] {
        let folder = strict(NAME, &edited(before, after));
        folder.run("check --fix");
        assert_eq!(folder.read(NAME), SOUND, "{after}");
    }
}

#[test]
fn a_description_beside_a_reference_becomes_a_comment() {
    let beside = |lines: &str| edited("5GCabin'\n", &format!("5GCabin'\n{lines}"));
    let folder = strict(
        NAME,
        &beside("          description: >\n            Cosy\n"),
    );
    folder.run("check --fix");
    assert_eq!(
        folder.read(NAME),
        beside("          # description: >\n          #   Cosy\n")
    );
}

#[test]
fn no_fix_touches_a_value_on_the_wire() {
    let text = edited(
        "5GCabin: {type: string",
        "5GCabin: {type: string, pattern: 'a\u{a0}b'",
    );
    let folder = strict(NAME, &text);
    assert_eq!(folder.report("check --fix").rules(), ["3gpp-whitespace"]);
    assert_eq!(folder.read(NAME), text);
}

#[test]
fn a_version_has_no_leading_zeros() {
    for (version, help) in [
        ("1.02.0", Some("write `1.2.0`")),
        ("01.0.0", Some("write `1.0.0`")),
        ("1.0.0-alpha.01", Some("write `1.0.0-alpha.1`")),
        ("1.0.0.alpha-01", Some("write `1.0.0.alpha-1`")),
        ("1.10.0+007", None),
        ("1.0.0.007", None),
    ] {
        let report = check(
            NAME,
            &edited("version: 1.0.0", &format!("version: {version}")),
        );
        let found = report.of("api-version-format");
        assert_eq!(
            found.first().and_then(|it| it["help"].as_str()),
            help,
            "{version}"
        );
    }
}
