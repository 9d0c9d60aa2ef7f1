//! What a single line looks like. People write markers and gaps in any wording, so these are loose.

use std::sync::LazyLock;

use regex::Regex;

/// No marker, gap or heading is longer, which spares prose the patterns.
const LONGEST_SIGN: usize = 160;

pub(super) fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a constant pattern")
}

pub(super) fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// The line without the stars, brackets and dots around it.
fn undecorated(line: &str) -> &str {
    line.trim_matches(|c: char| !c.is_alphanumeric())
}

/// `* * * Next change * * *`, whatever else it says.
pub(super) fn is_starred_marker(line: &str) -> bool {
    let line = line.trim();
    let is_starred = ["***", "* *", "===", "<<<", ">>>", "----"]
        .iter()
        .any(|stars| line.starts_with(stars));
    if !is_starred || line.len() > LONGEST_SIGN || is_gap(line) {
        return false;
    }
    let words = line.to_lowercase();
    words.contains("change") || words.contains("modif")
}

/// `First change`, `2nd modified clause`, `Change 3`, `End of changes`.
pub(super) fn is_worded_marker(line: &str) -> bool {
    static MARKER: LazyLock<Regex> = LazyLock::new(|| {
        let edge = r"(start|begin|beginning|end)( of)?( the| all)?";
        let order = r"(first|second|third|[a-z]+th|next|last|further|[0-9]+(st|nd|rd|th))";
        let change = r"(changes?|modifications?|(modified|changed) [a-z]+)";
        let number = r" ?#?[0-9]+";
        let qualified = format!("({edge} ({order} )?|{order} ){change}({number})?");
        let trailed = format!("{change}({number}|({number})? (starts?|begins?|ends?))");
        pattern(&format!("(?i-u)^(the )?({qualified}|{trailed})$"))
    });
    let is_code = line.trim_start().starts_with('#') || line.trim_start().starts_with("<!--");
    line.len() <= LONGEST_SIGN && !is_code && MARKER.is_match(undecorated(line))
}

/// `A.2<tab>Name API` or `Annex B (informative):`, for a heading that has no style.
pub(super) fn is_numbered_heading(line: &str) -> bool {
    static HEADING: LazyLock<Regex> = LazyLock::new(|| {
        let clause = r"([A-Z]{1,2}|[0-9]+)(\.[0-9xXyY]+[a-zA-Z]?)+(\t| +[A-Z0-9])|[0-9]+\t[A-Z]";
        let annex = r"(Annex|Appendix) [A-Z]{1,2}( \(|[:.]|\s*$)";
        pattern(&format!("(?-u)^({clause}|{annex})"))
    });
    // A table of contents has the page after a second tab, and a sentence ends in a full stop.
    line.len() <= LONGEST_SIGN
        && HEADING.is_match(line)
        && line.trim_end().matches('\t').count() < 2
        && !line.trim_end().ends_with('.')
}

/// `[...]`, `…`, or `(text not shown for clarity)`: lines are left out here.
pub(super) fn is_gap(line: &str) -> bool {
    static LEFT_OUT: LazyLock<Regex> = LazyLock::new(|| {
        let words = "not shown|skip|omit|unchanged|not changed|no changes?|unmodified|snip\
                     |left out|for clarity|for brevity|not relevant|not affected|unaffected";
        pattern(&format!("(?i-u){words}"))
    });
    if line.starts_with(char::is_uppercase) && !line.contains(':') {
        let endings = ["not shown", "for clarity", "skipped"];
        return endings.iter().any(|end| undecorated(line).ends_with(end));
    }
    let line = line.trim();
    if line.len() > LONGEST_SIGN || line.starts_with(char::is_alphanumeric) {
        return false;
    }
    let words = undecorated(line);
    if words.is_empty() {
        let is_dots = ["...", "…", ". . .", "⋮", "[..]"];
        return is_dots.iter().any(|dots| line.contains(dots)) && !line.contains(['"', '\'']);
    }
    // `- SKIPPED`, `<skipped/>` and `<!-- omitted if empty -->` are code.
    let is_tag = line.starts_with('<')
        && !line.starts_with("<<")
        && (!words.contains(' ') || line.starts_with("<!--") && !line.contains("not shown"));
    let opening = line.trim_start_matches(['#', ' ']);
    let is_enclosed = (opening.starts_with(['[', '(', '{', '<', '*', '.', '…', '='])
        || opening.starts_with("--"))
        && line.ends_with([']', ')', '}', '>', '*', '.', '…', '=', '-']);
    let has_syntax = line.contains(['"', '\'', ':']) || words.contains(['<', '=', '_']);
    is_enclosed && !is_tag && !has_syntax && LEFT_OUT.is_match(words)
}

/// The key of a line of YAML, and what follows its colon.
pub(super) fn yaml_entry(line: &str) -> Option<(&str, &str)> {
    let entry = line.trim_start_matches([' ', '\t', '-']);
    let (key, value) = match entry.split_once(": ") {
        Some(both) => both,
        None => (entry.trim_end().strip_suffix(':')?, ""),
    };
    let is_key = !key.is_empty() && !key.contains([' ', '\t', '<', '#']);
    is_key.then(|| (key, value.trim()))
}

/// Whether a line starts with a field of the root of an OpenAPI document.
pub(super) fn is_root_field(line: &str) -> bool {
    const FIELDS: &str = "openapi swagger info externalDocs servers security tags paths webhooks \
        components jsonSchemaDialect host basePath schemes consumes produces definitions \
        parameters responses securityDefinitions";
    let key = line.split_once(':').map_or("", |(key, _)| key);
    key.starts_with("x-") || FIELDS.split(' ').any(|field| field == key)
}

/// Word begins each paragraph with a capital letter, as in `Paths:`.
pub(super) fn is_capitalised_root_field(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_uppercase())
        && is_root_field(&(line[..1].to_lowercase() + &line[1..]))
}

/// Words or signs at the margin, where YAML has only keys, items and comments. In an excerpt they
/// stand for lines that are left out, whatever they say.
pub(super) fn is_no_yaml(line: &str) -> bool {
    let is_syntax = line.starts_with([' ', '\t', '#', '"', '\'', '{', '}', ']'])
        || line.starts_with("- ")
        || ["", "-", "---"].contains(&line.trim_end());
    !is_syntax && (yaml_entry(line).is_none() || line.starts_with("NOTE"))
}

pub(super) fn starts_openapi(line: &str) -> bool {
    let keys = ["openapi:", "Openapi:", "swagger:"];
    let version = keys.iter().find_map(|key| line.strip_prefix(key));
    version.is_some_and(|version| undecorated(version).starts_with(['2', '3']))
}

pub(super) fn starts_http_message(line: &str) -> bool {
    const METHODS: [&str; 7] = ["GET", "PUT", "POST", "DELETE", "PATCH", "HEAD", "OPTIONS"];
    let mut words = line.split_whitespace();
    let (Some(first), Some(second)) = (words.next(), words.next()) else {
        return false;
    };
    if first.starts_with("HTTP/") {
        return second.len() == 3 && second.parse::<u16>().is_ok();
    }
    METHODS.contains(&first) && (second.starts_with(['/', '{']) || second.starts_with("http"))
}

pub(super) fn starts_json(line: &str) -> bool {
    let Some(rest) = line.trim().strip_prefix(['{', '[']) else {
        return false;
    };
    let rest = rest.trim_start();
    rest.is_empty() || rest.starts_with(['"', '“', '”', '{'])
}

/// A tag that only XML Schema or WSDL has.
pub(super) fn has_schema_tag(line: &str) -> bool {
    static TAG: LazyLock<Regex> = LazyLock::new(|| {
        let unmistakable = "(complex|simple)(Type|Content)|anyAttribute|attributeGroup|portType";
        let declaring = "(element|attribute) +(name|ref)=|enumeration +value=|restriction +base=";
        pattern(&format!(
            r"(?-u)</?(xsd?:|wsdl:|(\w+:)?({unmistakable}|{declaring}))"
        ))
    });
    line.contains('<') && TAG.is_match(line)
}

/// Whether a line that has lost the code style is code all the same.
pub(super) fn looks_like_code(line: &str) -> bool {
    let trimmed = line.trim();
    line.starts_with("  ")
        || is_root_field(line)
        || trimmed.starts_with('<') && trimmed.ends_with('>')
        || line.starts_with('\t') && trimmed.starts_with(['"', '<', '{', '}', '[', ']'])
        || trimmed.starts_with(['"', '“']) && trimmed.contains(':') && !trimmed.ends_with('.')
        || trimmed.starts_with(['}', ']'])
        || starts_json(line)
}

/// Follows YAML line by line, to tell the lines that continue a text, such as a description.
#[derive(Default)]
pub(super) struct YamlText {
    /// The indentation of the key whose text is open.
    key_indentation: Option<usize>,
}

impl YamlText {
    pub fn is_continued_by(&mut self, line: &str) -> bool {
        let is_deeper = |key: usize| line.trim().is_empty() || indentation(line) > key;
        if self.key_indentation.is_some_and(is_deeper) {
            return true;
        }
        self.key_indentation = None;
        if let Some((key, value)) = yaml_entry(line)
            && (value.starts_with(['|', '>']) || is_text_field(key) && !value.is_empty())
        {
            self.key_indentation = Some(line.len() - line.trim_start_matches([' ', '-']).len());
        }
        false
    }
}

pub(super) fn is_text_field(key: &str) -> bool {
    matches!(key, "description" | "summary" | "title")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_told_from_code_that_has_the_same_words() {
        let gaps = [
            "[...]",
            "   …",
            "(…)",
            "# ...",
            "<!-- ... -->",
            "(... text not shown for clarity ...)",
            "***** Skipped for clarity *****",
            "<unchanged parts omitted>",
            "[skipped]",
            "Text not shown for clarity",
        ];
        for line in gaps {
            assert!(is_gap(line), "{line}");
        }
        let code = [
            "- SKIPPED",
            "- '...'",
            "<skipped/>",
            "<!-- omitted if empty -->",
            r#"<xs:enumeration value="not shown"/>"#,
            "description: omitted (see above)",
            "# Unchanged since 1.0.",
            "",
        ];
        for line in code {
            assert!(!is_gap(line), "{line}");
        }
    }

    #[test]
    fn markers_are_told_from_headings_about_change() {
        let is_marker = |line| is_starred_marker(line) || is_worded_marker(line);
        let markers = [
            "First change",
            "* * * 1st Change * * *",
            "***** Next changes *****",
            "End of changes",
            "Start of 2nd modified clause",
            "<Change 3>",
            "==== and now the change to the annex ====",
        ];
        for line in markers {
            assert!(is_marker(line), "{line}");
        }
        for line in ["Change history", "5.2\tChanges", "# next change", "Changes"] {
            assert!(!is_marker(line), "{line}");
        }
    }
}
