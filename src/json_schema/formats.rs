//! The string formats of JSON Schema that validators agree on.

use std::net::{Ipv4Addr, Ipv6Addr};

use crate::values::{Flavour, Pattern, calendar};

const DATE: &str = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
const UUID: &str = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}";
const TIME: &str =
    r"([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]+)?([Zz]|[+\-][0-9]{2}:[0-9]{2})";

/// `None` for a format that is only an annotation.
pub fn conforms(format: &str, text: &str) -> Option<bool> {
    Some(match format {
        "date" => has_shape(text, DATE) && calendar::instant(text).is_some(),
        "date-time" => {
            has_shape(text, &format!("{DATE}[Tt]{TIME}")) && calendar::instant(text).is_some()
        }
        "uuid" => has_shape(text, UUID),
        "ipv4" => text.parse::<Ipv4Addr>().is_ok(),
        "ipv6" => text.parse::<Ipv6Addr>().is_ok(),
        "email" => text.contains('@'),
        _ => return None,
    })
}

/// False only for a text that no reader of the format would take.
pub fn is_plausible(format: &str, text: &str) -> bool {
    let has_space = text.contains(char::is_whitespace);
    match format {
        // In an example, `{apiRoot}/orders` stands for a URI.
        "uri" | "iri" => !has_space && (text.contains(':') || text.starts_with('{')),
        "uri-reference" | "iri-reference" => !has_space,
        "hostname" | "idn-hostname" => !has_space && !text.contains(['/', ':', '@', '_']),
        "idn-email" => text.contains('@'),
        "time" => has_shape(text, r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-6][0-9].*"),
        "duration" => has_shape(text, r"-?P([0-9.,]+[YMWD])*(T([0-9.,]+[HMS])+)?") && text != "P",
        "byte" | "base64" => has_shape(text, r"[A-Za-z0-9+/_\-\s]*=?=?\s*"),
        "json-pointer" => text.is_empty() || text.starts_with('/'),
        "regex" => Pattern::fault(text, Flavour::Ecma).is_none(),
        _ => true,
    }
}

fn has_shape(text: &str, pattern: &str) -> bool {
    Pattern::new(pattern, Flavour::Xsd).matches(text) == Some(true)
}

/// The strings of a format, near enough to compare it with patterns and lengths. All of them
/// look like real values.
pub fn pattern(format: &str) -> Option<Pattern> {
    const DAY: &str = "[1-9][0-9]{3}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
    const BYTE: &str = "(25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])";
    let source = match format {
        "date" => DAY.to_owned(),
        "date-time" => format!("{DAY}T{}", TIME.replace("[Zz]", "Z")),
        "uuid" => UUID.to_owned(),
        "ipv4" => format!(r"{BYTE}(\.{BYTE}){{3}}"),
        _ => return None,
    };
    Some(Pattern::new(&source, Flavour::Xsd))
}

/// A format that may restrict a string in a way that only its author knows.
pub fn is_unknown(format: &str) -> bool {
    samples(format).is_empty()
        && !matches!(
            format,
            "password" | "binary" | "string" | "text" | "int32" | "int64" | "float" | "double"
        )
}

/// Values of each format that restricts a string. An unknown format has none.
pub fn samples(format: &str) -> &'static [&'static str] {
    match format {
        "date" => &["2020-01-01", "2020-01-02"],
        "date-time" => &["2020-01-01T00:00:00Z", "2020-01-01T00:00:00.001+01:00"],
        "time" => &["00:00:00Z"],
        "duration" => &["P1D"],
        "uuid" => &[
            "00000000-0000-4000-8000-000000000000",
            "00000000-0000-4000-8000-000000000001",
        ],
        "ipv4" => &["192.0.2.1", "198.51.100.200"],
        "ipv6" => &["2001:db8::1", "2001:db8:1:2:3:4:5:6"],
        "email" | "idn-email" => &["a@example.com", "b@example.com"],
        "hostname" | "idn-hostname" => &["example.com"],
        "uri" | "url" | "iri" | "uri-reference" | "iri-reference" | "uri-template" => {
            &["https://example.com/"]
        }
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
            (
                "uri" | "url",
                "uri" | "url" | "iri" | "uri-reference" | "iri-reference"
            ) | ("iri" | "uri-reference", "iri-reference")
                | ("email", "idn-email")
                | ("hostname", "idn-hostname")
                | ("byte" | "base64", "byte" | "base64")
        )
}
