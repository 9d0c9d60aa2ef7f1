//! Reads the `functionOptions` of a core function.

use std::sync::Arc;

use super::core::{Function, Stored};
use crate::ruleset::mistake::{
    Read, boolean, items, mapping_of, mistake, optional, owned_text, required, text, unknown,
    wrong_kind,
};
use crate::ruleset::oas;
use crate::ruleset::regex::Regex;
use crate::ruleset::schema::{Cache, Dialect, Soundness};
use crate::ruleset::value::Value;
use crate::syntax::tree::{Kind, Node, Tree};

pub const CORE_NAMES: [&str; 13] = [
    "alphabetical",
    "casing",
    "defined",
    "enumeration",
    "falsy",
    "length",
    "or",
    "pattern",
    "schema",
    "truthy",
    "undefined",
    "unreferencedReusableObject",
    "xor",
];

/// `then` is the mapping with the `functionOptions`, and `tree` the tree that holds it.
pub fn compile<'a>(name: &str, then: Node<'a>, tree: &Arc<Tree>) -> Read<'a, Function> {
    let given = then.get("functionOptions");
    let given = given.filter(|options| options.kind() != Kind::Null);
    let options = |keys: &[&str]| match given {
        Some(given) => mapping_of(given, &format!("`{name}` option"), keys),
        None => Err(mistake(then, format!("`{name}` needs `functionOptions`"))),
    };
    let without_options = |function: Function| match given {
        Some(given) => Err(mistake(given, format!("`{name}` takes no options"))),
        None => Ok(function),
    };
    match name {
        "truthy" => without_options(Function::Truthy),
        "falsy" => without_options(Function::Falsy),
        "defined" => without_options(Function::Defined),
        "undefined" => without_options(Function::Undefined),
        "alphabetical" if given.is_none() => Ok(Function::Alphabetical { keyed_by: None }),
        "alphabetical" => {
            let keyed_by = optional(options(&["keyedBy"])?, "keyedBy", owned_text)?;
            Ok(Function::Alphabetical { keyed_by })
        }
        "pattern" => pattern(options(&["match", "notMatch"])?),
        "casing" => casing(options(&["type", "disallowDigits", "separator"])?),
        "length" => length(options(&["min", "max"])?),
        "enumeration" => {
            let values = required(options(&["values"])?, "values")?;
            items(values)?;
            Ok(Function::Enumeration(Stored::new(tree, values)))
        }
        "xor" => Ok(Function::ExactlyOne(properties(options(&["properties"])?)?)),
        "or" => Ok(Function::AtLeastOne(properties(options(&["properties"])?)?)),
        "schema" => schema(options(&["schema", "dialect", "allErrors"])?, tree),
        "unreferencedReusableObject" => {
            let key = "reusableObjectsLocation";
            let location = required(options(&[key])?, key)?;
            if !text(location)?.starts_with('#') {
                return Err(mistake(location, format!("`{key}` must start with `#`")));
            }
            Ok(Function::Unreferenced)
        }
        _ => match oas::function(name) {
            Some(check) => Ok(Function::Oas(check)),
            None => Err(unknown(then, "function", name, &CORE_NAMES)),
        },
    }
}

fn pattern(options: Node<'_>) -> Read<'_, Function> {
    let regex = |node| Regex::from_option(text(node)?).map_err(|reason| mistake(node, reason));
    let wanted = optional(options, "match", regex)?.map(Box::new);
    let unwanted = optional(options, "notMatch", regex)?.map(Box::new);
    if wanted.is_none() && unwanted.is_none() {
        return Err(mistake(options, "`pattern` needs `match` or `notMatch`"));
    }
    Ok(Function::Pattern { wanted, unwanted })
}

fn casing(options: Node<'_>) -> Read<'_, Function> {
    let has_no_digits = optional(options, "disallowDigits", boolean)? == Some(true);
    let digits = if has_no_digits { "" } else { "0-9" };
    let lower = format!("[a-z{digits}]");
    let upper = format!("[A-Z{digits}]");
    // A capital is followed by a small letter or a digit, unless it ends the text.
    let humps = format!("{lower}*({upper}{lower}+)*({upper}$)?");

    let type_node = required(options, "type")?;
    let name = text(type_node)?;
    let mut source = match name {
        "flat" => format!("[a-z]{lower}*"),
        "camel" => format!("[a-z]{humps}"),
        "pascal" => format!("[A-Z]{humps}"),
        "kebab" => format!("[a-z](-?{lower})*"),
        "snake" => format!("[a-z](_?{lower})*"),
        "cobol" => format!("[A-Z](-?{upper})*"),
        "macro" => format!("[A-Z](_?{upper})*"),
        _ => {
            let types = [
                "flat", "camel", "pascal", "kebab", "snake", "cobol", "macro",
            ];
            return Err(unknown(type_node, "casing", name, &types));
        }
    };
    if let Some(separator) = options.get("separator") {
        mapping_of(separator, "`separator` option", &["char", "allowLeading"])?;
        let character = required(separator, "char")?;
        let &[unit] = Vec::from_iter(text(character)?.encode_utf16()).as_slice() else {
            return Err(mistake(character, "`char` must be one character"));
        };
        let sign = format!(r"\u{unit:04X}");
        source = format!("{source}({sign}{source})*");
        if optional(separator, "allowLeading", boolean)? == Some(true) {
            source = format!("{sign}|{sign}?{source}");
        }
    }
    let regex = Regex::new(&format!("^({source})?$"), "");
    Ok(Function::Casing {
        name: name.to_owned(),
        regex: Box::new(regex.map_err(|reason| mistake(options, reason))?),
    })
}

fn length(options: Node<'_>) -> Read<'_, Function> {
    let number = |node| {
        let number = Value::as_written(node).as_number();
        number.ok_or_else(|| wrong_kind(node, "a number"))
    };
    let min = optional(options, "min", number)?;
    let max = optional(options, "max", number)?;
    if min.is_none() && max.is_none() {
        return Err(mistake(options, "`length` needs `min` or `max`"));
    }
    Ok(Function::Length { min, max })
}

fn properties(options: Node<'_>) -> Read<'_, Vec<String>> {
    let names = items(required(options, "properties")?)?;
    names.into_iter().map(owned_text).collect()
}

fn schema<'a>(options: Node<'a>, tree: &Arc<Tree>) -> Read<'a, Function> {
    const DIALECTS: [&str; 6] = [
        "auto",
        "draft4",
        "draft6",
        "draft7",
        "draft2019-09",
        "draft2020-12",
    ];
    let schema = required(options, "schema")?;
    let dialect = match options.get("dialect") {
        Some(named) if !DIALECTS.contains(&text(named)?) => {
            return Err(unknown(named, "dialect", named.text(), &DIALECTS));
        }
        Some(named) if named.text() != "auto" => Dialect::named(named.text()),
        _ => Dialect::named(schema.text_of("$schema")),
    };
    let unfollowed = match Cache::default().soundness(Value::as_written(schema), dialect) {
        Soundness::Sound => None,
        Soundness::Unlinked(reference) => Some(reference),
        Soundness::Invalid(node, reason) => {
            return Err(mistake(
                schema.at(node.index),
                format!("the schema is invalid: {reason}"),
            ));
        }
    };
    Ok(Function::Schema {
        schema: Stored::new(tree, schema),
        dialect,
        wants_all_errors: optional(options, "allErrors", boolean)? == Some(true),
        unfollowed,
    })
}
