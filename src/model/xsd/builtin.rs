//! The built-in simple types.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::{Primitive, SimpleType, Variety, Whitespace};

const YEAR: &str = "-?([1-9][0-9]{3,}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])";
const MONTH: &str = "(0[1-9]|1[0-2])";
const DAY: &str = "(0[1-9]|[12][0-9]|3[01])";
const TIME: &str = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)";
const ZONE: &str = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
const DECIMAL: &str = r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
const NC_NAME: &str = r"[\i-[:]][\c-[:]]*";

type Table = FxHashMap<&'static str, Arc<SimpleType<'static>>>;

pub fn get(name: &str) -> Option<Arc<SimpleType<'static>>> {
    TABLE.get(name).cloned()
}

pub fn names() -> impl Iterator<Item = &'static str> {
    TABLE.keys().copied()
}

/// Accepts any text.
pub fn any_simple_type() -> Arc<SimpleType<'static>> {
    TABLE["anySimpleType"].clone()
}

/// The type of `xml:lang` and its kin.
pub(super) fn xml_attribute(name: &str) -> Option<Arc<SimpleType<'static>>> {
    match name {
        "lang" | "space" | "base" | "id" => Some(any_simple_type()),
        _ => None,
    }
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    add_primitives(&mut table);
    let mut derive =
        |name: &'static str,
         base: &str,
         restrict: &dyn Fn(SimpleType<'static>) -> SimpleType<'static>| {
            let derived = restrict(SimpleType {
                built_in: name,
                ..SimpleType::clone(&table[base])
            });
            table.insert(name, Arc::new(derived));
        };
    derive("normalizedString", "string", &|base| SimpleType {
        whitespace: Whitespace::Replace,
        ..base
    });
    derive("token", "string", &|base| SimpleType {
        whitespace: Whitespace::Collapse,
        ..base
    });
    for (name, base, pattern) in [
        ("language", "token", "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
        ("NMTOKEN", "token", r"\c+"),
        ("Name", "token", r"\i\c*"),
        ("NCName", "token", NC_NAME),
        ("ID", "token", NC_NAME),
        ("IDREF", "token", NC_NAME),
        ("ENTITY", "token", NC_NAME),
        ("yearMonthDuration", "duration", "[^DT]*"),
        ("dayTimeDuration", "duration", "[^YM]*(T.*)?"),
        ("dateTimeStamp", "dateTime", &format!(".*T.*{ZONE}")),
    ] {
        derive(name, base, &|base| base.with_pattern(pattern));
    }
    let signed = |bits: u32| {
        (
            Some(-(1_i128 << (bits - 1))),
            Some((1_i128 << (bits - 1)) - 1),
        )
    };
    let unsigned = |bits: u32| (Some(0), Some((1_i128 << bits) - 1));
    for (name, (min, max)) in [
        ("integer", (None, None)),
        ("nonPositiveInteger", (None, Some(0))),
        ("negativeInteger", (None, Some(-1))),
        ("nonNegativeInteger", (Some(0), None)),
        ("positiveInteger", (Some(1), None)),
        ("long", signed(64)),
        ("int", signed(32)),
        ("short", signed(16)),
        ("byte", signed(8)),
        ("unsignedLong", unsigned(64)),
        ("unsignedInt", unsigned(32)),
        ("unsignedShort", unsigned(16)),
        ("unsignedByte", unsigned(8)),
    ] {
        derive(name, "decimal", &|mut integer| {
            integer.range.multiple_of(1.into());
            min.into_iter()
                .for_each(|min| integer.range.at_least(min.into(), false));
            max.into_iter()
                .for_each(|max| integer.range.at_most(max.into(), false));
            integer.with_pattern(r"[+\-]?[0-9]+")
        });
    }
    for (name, item) in [
        ("NMTOKENS", "NMTOKEN"),
        ("IDREFS", "IDREF"),
        ("ENTITIES", "ENTITY"),
    ] {
        let mut list = SimpleType::new(name, Variety::List(table[item].clone()));
        list.text.min_length = 1;
        table.insert(name, Arc::new(list));
    }
    table
});

fn add_primitives(table: &mut Table) {
    for name in ["string", "anySimpleType", "anyAtomicType", "error"] {
        table.insert(
            name,
            Arc::new(SimpleType::new(name, Variety::Atomic(Primitive::String))),
        );
    }
    let float = format!(r"{DECIMAL}([eE][+\-]?[0-9]+)?|-?INF|NaN");
    let clock = r"T([0-9]+H([0-9]+M)?([0-9]+(\.[0-9]+)?S)?|[0-9]+M([0-9]+(\.[0-9]+)?S)?|[0-9]+(\.[0-9]+)?S)";
    let duration =
        format!("-?P(([0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D)({clock})?|{clock})");
    let uri_part = "([^%#]|%[0-9A-Fa-f]{2})*";
    let digit = "[A-Za-z0-9+/] ?";
    let base64 =
        format!("(({digit}){{4}})*(({digit}){{2}}[AEIMQUYcgkosw048] ?=|{digit}[AQgw] ?= ?=)?");
    let qualified = format!("({NC_NAME}:)?{NC_NAME}");
    for (name, primitive, pattern) in [
        ("boolean", Primitive::Boolean, "true|false|1|0".to_owned()),
        ("decimal", Primitive::Decimal, DECIMAL.to_owned()),
        ("precisionDecimal", Primitive::Float, float.clone()),
        ("float", Primitive::Float, float.clone()),
        ("double", Primitive::Float, float),
        ("duration", Primitive::Duration, duration),
        (
            "dateTime",
            Primitive::Calendar("", ""),
            format!("{YEAR}-{MONTH}-{DAY}T{TIME}{ZONE}?"),
        ),
        (
            "date",
            Primitive::Calendar("", ""),
            format!("{YEAR}-{MONTH}-{DAY}{ZONE}?"),
        ),
        (
            "time",
            Primitive::Calendar("", ""),
            format!("{TIME}{ZONE}?"),
        ),
        (
            "gYearMonth",
            Primitive::Calendar("", "-01"),
            format!("{YEAR}-{MONTH}{ZONE}?"),
        ),
        (
            "gYear",
            Primitive::Calendar("", "-01-01"),
            format!("{YEAR}{ZONE}?"),
        ),
        (
            "gMonthDay",
            Primitive::Calendar("2000-", ""),
            format!("--{MONTH}-{DAY}{ZONE}?"),
        ),
        (
            "gMonth",
            Primitive::Calendar("2000-", "-01"),
            format!("--{MONTH}(--)?{ZONE}?"),
        ),
        (
            "gDay",
            Primitive::Calendar("2000-01-", ""),
            format!("---{DAY}{ZONE}?"),
        ),
        (
            "hexBinary",
            Primitive::HexBinary,
            "([0-9A-Fa-f]{2})*".to_owned(),
        ),
        ("base64Binary", Primitive::Base64Binary, base64),
        (
            "anyURI",
            Primitive::Uri,
            format!("{uri_part}(#{uri_part})?"),
        ),
        ("QName", Primitive::QName, qualified.clone()),
        ("NOTATION", Primitive::QName, qualified),
    ] {
        table.insert(
            name,
            Arc::new(SimpleType::new(name, Variety::Atomic(primitive)).with_pattern(&pattern)),
        );
    }
}

/// Values that read well in an example, and that between them tell the built-in types apart.
pub fn samples(built_in: &str) -> &'static [&'static str] {
    match built_in {
        "boolean" => &["true", "false", "1", "0"],
        "decimal" => &["0", "0.5", "1.0"],
        "float" | "double" => &["0", "0.5", "1e3", "INF"],
        "duration" | "dayTimeDuration" | "yearMonthDuration" => {
            &["P1D", "P1Y", "PT1S", "-P1D", "P999Y"]
        }
        "dateTime" | "dateTimeStamp" => &[
            "2020-01-01T00:00:00Z",
            "2020-01-01T00:00:00",
            "0001-01-01T00:00:00Z",
            "9999-01-01T00:00:00Z",
        ],
        "date" => &["2020-01-01", "2020-01-01Z", "0001-01-01", "9999-01-01"],
        "time" => &["12:00:00", "12:00:00Z", "00:00:00", "23:59:59"],
        "gYearMonth" => &["2020-01", "0001-01", "9999-01"],
        "gYear" => &["2020", "0001", "9999"],
        "gMonthDay" => &["--01-01", "--12-31"],
        "gMonth" => &["--01", "--12"],
        "gDay" => &["---01", "---31"],
        "hexBinary" => &["00", "AA"],
        "base64Binary" => &["YQ=="],
        "language" => &["en"],
        _ => &[],
    }
}
