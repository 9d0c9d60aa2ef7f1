//! The built-in simple types.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::simple_type::{Primitive, SimpleType, Variety, Whitespace};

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

/// Whether `name` is `ancestor`, or derives from it. Every simple type has `anySimpleType`.
pub fn derives(name: &str, ancestor: &str) -> bool {
    /// Each type in a line restricts the one before it.
    const LINES: [&str; 12] = [
        "string normalizedString token language",
        "string normalizedString token NMTOKEN",
        "string normalizedString token Name NCName ID",
        "string normalizedString token Name NCName IDREF",
        "string normalizedString token Name NCName ENTITY",
        "decimal integer nonPositiveInteger negativeInteger",
        "decimal integer long int short byte",
        "decimal integer nonNegativeInteger positiveInteger",
        "decimal integer nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte",
        "duration yearMonthDuration",
        "duration dayTimeDuration",
        "dateTime dateTimeStamp",
    ];
    let descends_in = |line: &&str| {
        let mut from_ancestor = line.split(' ').skip_while(|&other| other != ancestor);
        from_ancestor.any(|other| other == name)
    };
    name == ancestor
        || matches!(ancestor, "anySimpleType" | "anyAtomicType")
        || LINES.iter().any(descends_in)
}

/// Accepts any text.
pub fn any_simple_type() -> Arc<SimpleType<'static>> {
    TABLE["anySimpleType"].clone()
}

/// The type of an attribute in the namespace of XML, such as `xml:lang`.
pub(super) fn xml_attribute(name: &str) -> Option<Arc<SimpleType<'static>>> {
    match name {
        "lang" | "space" | "base" | "id" => Some(any_simple_type()),
        _ => None,
    }
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    add_primitives(&mut table);
    add_calendar_types(&mut table);
    add_text_types(&mut table);
    add_integers(&mut table);
    add_lists(&mut table);
    table
});

fn add(table: &mut Table, simple: SimpleType<'static>) {
    table.insert(simple.built_in, Arc::new(simple));
}

fn add_primitive(table: &mut Table, name: &'static str, primitive: Primitive, pattern: &str) {
    let simple = SimpleType::new(name, Variety::Atomic(primitive));
    add(table, simple.with_pattern(pattern));
}

/// A copy of `base` under another name, to be restricted.
fn derived(table: &Table, name: &'static str, base: &str) -> SimpleType<'static> {
    SimpleType {
        built_in: name,
        ..SimpleType::clone(&table[base])
    }
}

fn add_primitives(table: &mut Table) {
    for name in ["string", "anySimpleType", "anyAtomicType", "error"] {
        let any_text = SimpleType::new(name, Variety::Atomic(Primitive::String));
        add(table, any_text);
    }
    add_primitive(table, "boolean", Primitive::Boolean, "true|false|1|0");
    add_primitive(table, "decimal", Primitive::Decimal, DECIMAL);
    let float = format!(r"{DECIMAL}([eE][+\-]?[0-9]+)?|-?INF|NaN");
    for name in ["precisionDecimal", "float", "double"] {
        add_primitive(table, name, Primitive::Float, &float);
    }

    let seconds = r"[0-9]+(\.[0-9]+)?S";
    let clock = format!("T([0-9]+H([0-9]+M)?({seconds})?|[0-9]+M({seconds})?|{seconds})");
    let days = "[0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D";
    let duration = format!("-?P(({days})({clock})?|{clock})");
    add_primitive(table, "duration", Primitive::Duration, &duration);

    let hex = "([0-9A-Fa-f]{2})*";
    add_primitive(table, "hexBinary", Primitive::HexBinary, hex);
    let digit = "[A-Za-z0-9+/] ?";
    let padded = format!("({digit}){{2}}[AEIMQUYcgkosw048] ?=|{digit}[AQgw] ?= ?=");
    let base64 = format!("(({digit}){{4}})*({padded})?");
    add_primitive(table, "base64Binary", Primitive::Base64Binary, &base64);

    let uri_part = "([^%#]|%[0-9A-Fa-f]{2})*";
    let uri = format!("{uri_part}(#{uri_part})?");
    add_primitive(table, "anyURI", Primitive::Uri, &uri);
    let qualified = format!("({NC_NAME}:)?{NC_NAME}");
    for name in ["QName", "NOTATION"] {
        add_primitive(table, name, Primitive::QName, &qualified);
    }
}

fn add_calendar_types(table: &mut Table) {
    let date = format!("{YEAR}-{MONTH}-{DAY}");
    // The name, the pattern, and what goes before and after a value to make it a whole date.
    for (name, pattern, before, after) in [
        ("dateTime", format!("{date}T{TIME}"), "", ""),
        ("date", date, "", ""),
        ("time", TIME.to_owned(), "", ""),
        ("gYearMonth", format!("{YEAR}-{MONTH}"), "", "-01"),
        ("gYear", YEAR.to_owned(), "", "-01-01"),
        ("gMonthDay", format!("--{MONTH}-{DAY}"), "2000-", ""),
        ("gMonth", format!("--{MONTH}"), "2000-", "-01"),
        ("gDay", format!("---{DAY}"), "2000-01-", ""),
    ] {
        let primitive = Primitive::Calendar(before, after);
        add_primitive(table, name, primitive, &format!("{pattern}{ZONE}?"));
    }
}

/// The types that restrict another by white space or by a pattern.
fn add_text_types(table: &mut Table) {
    for (name, whitespace) in [
        ("normalizedString", Whitespace::Replace),
        ("token", Whitespace::Collapse),
    ] {
        let mut text = derived(table, name, "string");
        text.whitespace = whitespace;
        add(table, text);
    }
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
        let restricted = derived(table, name, base).with_pattern(pattern);
        add(table, restricted);
    }
}

fn add_integers(table: &mut Table) {
    let types: [(&str, Option<i128>, Option<i128>); 13] = [
        ("integer", None, None),
        ("nonPositiveInteger", None, Some(0)),
        ("negativeInteger", None, Some(-1)),
        ("nonNegativeInteger", Some(0), None),
        ("positiveInteger", Some(1), None),
        ("long", Some(i64::MIN.into()), Some(i64::MAX.into())),
        ("int", Some(i32::MIN.into()), Some(i32::MAX.into())),
        ("short", Some(i16::MIN.into()), Some(i16::MAX.into())),
        ("byte", Some(i8::MIN.into()), Some(i8::MAX.into())),
        ("unsignedLong", Some(0), Some(u64::MAX.into())),
        ("unsignedInt", Some(0), Some(u32::MAX.into())),
        ("unsignedShort", Some(0), Some(u16::MAX.into())),
        ("unsignedByte", Some(0), Some(u8::MAX.into())),
    ];
    for (name, min, max) in types {
        let mut integer = derived(table, name, "decimal").with_pattern(r"[+\-]?[0-9]+");
        integer.range.multiple_of(1.into());
        if let Some(min) = min {
            integer.range.at_least(min.into(), false);
        }
        if let Some(max) = max {
            integer.range.at_most(max.into(), false);
        }
        add(table, integer);
    }
}

fn add_lists(table: &mut Table) {
    for (name, item) in [
        ("NMTOKENS", "NMTOKEN"),
        ("IDREFS", "IDREF"),
        ("ENTITIES", "ENTITY"),
    ] {
        let mut list = SimpleType::new(name, Variety::List(table[item].clone()));
        list.text.min_length = 1;
        add(table, list);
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
        "anyURI" => &["a", "urn:a", "/a:b", "https://example.com/a?b#c", ""],
        "hexBinary" => &["00", "AA"],
        "base64Binary" => &["YQ=="],
        "language" => &["en"],
        _ => &[],
    }
}
