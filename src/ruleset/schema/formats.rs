//! The values of `format` that Spectral checks, as strictly as it does.

use super::soundness::Cache;
use crate::json_schema::formats;
use crate::ruleset::regex::GaveUp;

const TIME: &str = r"(([01]\d|2[0-3]):[0-5]\d:[0-5]\d|23:59:60)(\.\d+)?([zZ]|[+-]\d\d(:?\d\d)?)?";
const URI_TEXT: &str = r"([\w.~:/?@!$&'()*+,;=\[\]-]|%[0-9a-fA-F]{2})";
const LABEL: &str = "[a-zA-Z0-9]([a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?";
const WORD: &str = r"[\w!#$%&'*+/=?^`{|}~-]+";

/// True also for a format that is not checked.
pub fn text_conforms(format: &str, text: &str, cache: &Cache) -> Result<bool, GaveUp> {
    let shape = match format {
        "date" | "ipv4" | "ipv6" => return Ok(formats::conforms(format, text) != Some(false)),
        "uuid" => {
            let bare = text.strip_prefix("urn:uuid:").unwrap_or(text);
            return Ok(formats::conforms(format, bare) != Some(false));
        }
        "date-time" => {
            let Some((date, time)) = text.split_once(['T', 't', ' ']) else {
                return Ok(false);
            };
            return Ok(text_conforms("date", date, cache)? && text_conforms("time", time, cache)?);
        }
        "regex" => return Ok(cache.regex(text).is_ok()),
        "duration" if text.ends_with(['P', 'T']) => return Ok(false),
        "duration" => r"P(\d+W|(\d+Y)?(\d+M)?(\d+D)?(T(\d+H)?(\d+M)?(\d+S)?)?)".to_owned(),
        "time" => TIME.to_owned(),
        "uri" => format!("[a-zA-Z][a-zA-Z0-9+.-]*:{URI_TEXT}+(#{URI_TEXT}*)?"),
        "uri-reference" => format!("{URI_TEXT}*(#{URI_TEXT}*)?"),
        "uri-template" => r#"([^\s"'<>\\^`{|}]|\{[^\s{}]+\})*"#.to_owned(),
        "url" => r"(https?|ftp)://[^\s/]+\.[^\s/]+(/\S*)?".to_owned(),
        "hostname" => format!(r"{LABEL}(\.{LABEL})*\.?"),
        "email" => format!(r"{WORD}(\.{WORD})*@{LABEL}(\.{LABEL})+"),
        "json-pointer" => "(/([^~/]|~[01])*)*".to_owned(),
        "byte" => "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?\n?".to_owned(),
        _ => return Ok(true),
    };
    cache.matches(&format!("^({shape})$"), text)
}

pub fn number_conforms(format: &str, number: f64) -> bool {
    match format {
        "int32" => f64::from(number as i32) == number,
        "int64" => number.fract() == 0.0,
        _ => true,
    }
}
