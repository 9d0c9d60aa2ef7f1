//! The string formats of JSON Schema that validators agree on.

use std::net::{Ipv4Addr, Ipv6Addr};

use crate::values::{Flavour, Pattern, calendar};

const DATE: &str = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
const TIME: &str = r"([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]+)?([Zz]|[+\-][0-9]{2}:[0-9]{2})";

/// `None` for a format that is only an annotation.
pub fn conforms(format: &str, text: &str) -> Option<bool> {
    let shaped = |pattern: &str| Pattern::new(pattern, Flavour::Xsd).matches(text) == Some(true);
    Some(match format {
        "date" => shaped(DATE) && calendar::instant(text).is_some(),
        "date-time" => shaped(&format!("{DATE}[Tt]{TIME}")) && calendar::instant(text).is_some(),
        "uuid" => shaped("[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"),
        "ipv4" => text.parse::<Ipv4Addr>().is_ok(),
        "ipv6" => text.parse::<Ipv6Addr>().is_ok(),
        "email" => text.contains('@'),
        _ => return None,
    })
}

/// Values of each format that restricts a string. An unknown format has none, and restricts nothing.
pub fn samples(format: &str) -> &'static [&'static str] {
    match format {
        "date" => &["2020-01-01", "2020-01-02"],
        "date-time" => &["2020-01-01T00:00:00Z", "2020-01-01T00:00:00.001+01:00"],
        "time" => &["00:00:00Z"],
        "duration" => &["P1D"],
        "uuid" => &["00000000-0000-4000-8000-000000000000", "00000000-0000-4000-8000-000000000001"],
        "ipv4" => &["192.0.2.1", "198.51.100.200"],
        "ipv6" => &["2001:db8::1", "2001:db8:1:2:3:4:5:6"],
        "email" | "idn-email" => &["a@example.com", "b@example.com"],
        "hostname" | "idn-hostname" => &["example.com"],
        "uri" | "url" | "iri" | "uri-reference" | "iri-reference" | "uri-template" => &["https://example.com/"],
        "byte" | "base64" => &["YQ=="],
        "json-pointer" => &["/a"],
        _ => &[],
    }
}

/// Whether every string of the format `narrow` is one of the format `wide`.
pub fn implies(narrow: &str, wide: &str) -> bool {
    narrow == wide
        || matches!(
            (narrow, wide),
            ("uri" | "url", "uri" | "url" | "iri" | "uri-reference" | "iri-reference")
                | ("iri" | "uri-reference", "iri-reference")
                | ("email", "idn-email")
                | ("hostname", "idn-hostname")
                | ("byte" | "base64", "byte" | "base64")
        )
}
