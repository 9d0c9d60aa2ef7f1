//! What a `format` implies about lengths, characters and ranges. A limit that every value of the
//! format meets, such as `maxLength: 45` for `ipv6`, changes nothing.

use crate::values::{Flavour, Number, NumberSet, Pattern, TextSet, number};

const LONGEST_IPV6: &str = "2001:0db8:0000:0000:0000:ffff:192.168.100.200";

/// Narrows `set` to an outline that every string of the format fits, and some others too.
pub(super) fn constrain_texts(format: &str, set: &mut TextSet) {
    let (pattern, min, max) = match format {
        // RFC 5321 allows a path of 256 characters, with its angle brackets.
        "email" | "idn-email" => (r"[^@\s]+@[^@\s]+", 3, Some(254)),
        "hostname" => (r"[a-zA-Z0-9][a-zA-Z0-9.\-]*", 1, Some(253)),
        "idn-hostname" => (r"\S+", 1, Some(253)),
        "ipv6" => (
            "[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:.]*",
            2,
            Some(LONGEST_IPV6.len() as u64),
        ),
        "uri" | "url" | "iri" => (r"[a-zA-Z][a-zA-Z0-9+.\-]*:\S*", 2, None),
        "time" => (
            r"[0-2][0-9]:[0-5][0-9]:[0-6][0-9](\.[0-9]+)?(Z|[+\-][0-9]{2}:[0-9]{2})?",
            8,
            None,
        ),
        "duration" => ("P[0-9YMWDTHS.,]+", 3, None),
        "byte" | "base64" => (
            "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?",
            0,
            None,
        ),
        _ => return,
    };
    set.patterns.push(Pattern::new(pattern, Flavour::Xsd));
    set.limit_length(Some(min), max);
}

/// Real values at the edge of a format, which a search through its outline would not come upon.
pub(super) fn extreme_texts(format: &str) -> &'static [&'static str] {
    match format {
        "ipv6" => &[
            "2001:0db8:0000:0000:0000:0000:0000:0001",
            LONGEST_IPV6,
            "::",
        ],
        _ => &[],
    }
}

/// The least and greatest value of a format in OpenAPI's registry. `int32` and `int64` are left
/// out: validators know them, so they are read with the other keywords.
fn integer_range(format: &str) -> Option<(i64, u64)> {
    match format {
        "int8" => Some((i8::MIN.into(), i8::MAX as u64)),
        "int16" => Some((i16::MIN.into(), i16::MAX as u64)),
        "uint8" => Some((0, u8::MAX.into())),
        "uint16" => Some((0, u16::MAX.into())),
        "uint32" => Some((0, u32::MAX.into())),
        "uint64" => Some((0, u64::MAX)),
        _ => None,
    }
}

pub(super) fn constrain_integers(format: &str, set: &mut NumberSet) {
    if let Some((min, max)) = integer_range(format) {
        set.at_least(min.into(), false);
        set.at_most(max.into(), false);
    }
}

/// Whether a number is too large for a floating-point format. The limits are rounded down, since
/// generators write them with more or fewer digits.
pub(super) fn overflows(format: &str, number: &Number) -> bool {
    let limit = match format {
        "float" => number::parse("3.4e38"),
        "double" => number::parse("1.79e308"),
        _ => None,
    };
    limit.is_some_and(|limit| number.abs() > limit)
}

/// A format whose effect on numbers is known, or that only repeats the type.
pub(super) fn is_known_for_numbers(format: &str) -> bool {
    integer_range(format).is_some() || matches!(format, "decimal" | "int" | "integer" | "number")
}
