//! The file name of an annex, as far as its document tells it.
//!
//! In order: a name that the heading or the text before the code spells out; 3GPP's
//! `TS<number>_<heading>.yaml`; for a schema, the name under which another includes it; and last,
//! its title or first element. A name never holds more than letters, digits, `-`, `_` and `.`.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::cover::{self, Cover};
use super::document::Annex;
use super::listings::Language;
use super::rows::{Role, Row};
use super::signs::{self, pattern};

/// The name that the clause gives to the code which starts at this row.
pub(super) fn suggested(
    rows: &[Row],
    start: usize,
    language: Language,
    cover: &Cover,
) -> Option<String> {
    if let Some(name) = spelt_out(rows, start, language) {
        return Some(name);
    }
    let clause = &rows[start].clause;
    let api = match without_number(clause).strip_suffix(" API") {
        Some(api) => api,
        None if language == Language::Yaml && is_about_common_data(clause) => "CommonData",
        None => return None,
    };
    let stem = match &cover.specification {
        Some(number) => format!("TS{number}_{api}"),
        None => api.to_owned(),
    };
    Some(file_name(&stem, language))
}

/// The annex with the types that many APIs share is no API, and its heading says so.
pub(super) fn is_about_common_data(clause: &str) -> bool {
    clause.to_lowercase().contains("common data")
}

pub(super) fn name_annexes(annexes: &mut [Annex], rows: &[Row], cover: &Cover) {
    let mut included = included_names(annexes, rows);
    for annex in annexes.iter_mut() {
        let own = &rows[annex.rows.clone()];
        let cover = Cover {
            specification: cover.specification.clone().or_else(|| own_number(own)),
            ..Cover::default()
        };
        annex.name = suggested(rows, annex.rows.start, annex.language, &cover).unwrap_or_default();
        included.retain(|name| *name != annex.name);
    }
    let mut taken = FxHashSet::default();
    for annex in annexes {
        let own = &rows[annex.rows.clone()];
        if annex.name.is_empty() {
            annex.name = take_included_name(&mut included, own)
                .unwrap_or_else(|| file_name(&own_stem(own), annex.language));
        }
        // Some file systems do not tell upper from lower case.
        let first_choice = annex.name.clone();
        let (stem, extension) = first_choice.rsplit_once('.').unwrap_or_default();
        if !taken.insert(first_choice.to_lowercase()) {
            let mut number = 2;
            while !taken.insert(format!("{stem}-{number}.{extension}").to_lowercase()) {
                number = (number + 1).max(taken.len());
            }
            annex.name = format!("{stem}-{number}.{extension}");
        }
    }
}

fn extension(language: Language) -> &'static str {
    match language {
        Language::Yaml => "yaml",
        Language::Json => "json",
        Language::Schema => "xsd",
        Language::Wsdl => "wsdl",
    }
}

fn file_name(stem: &str, language: Language) -> String {
    const LONGEST_STEM: usize = 120;
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    let words: Vec<&str> = stem
        .split(|c| !is_safe(c))
        .map(|word| word.trim_matches('.'))
        .filter(|word| !word.is_empty())
        .collect();
    let mut stem = words.join("_").trim_start_matches(['-', '.']).to_owned();
    stem.truncate(LONGEST_STEM);
    // Windows takes these for devices, whatever the extension.
    let device = stem.split('.').next().unwrap_or("").to_lowercase();
    let device = device.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.is_empty() || ["con", "prn", "aux", "nul", "com", "lpt"].contains(&device) {
        stem.insert_str(0, "annex");
    }
    format!("{stem}.{}", extension(language))
}

/// `A.2 Nshop API` gives `Nshop API`.
fn without_number(heading: &str) -> &str {
    match heading.split_once(' ') {
        Some((number, rest))
            if number.contains('.') || number.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            rest
        }
        _ => heading,
    }
}

/// As in: The file "loans.xsd" contains …
fn spelt_out(rows: &[Row], start: usize, language: Language) -> Option<String> {
    static NAME: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"(?-u)([\w.-]+)\.(yaml|json|xsd|wsdl)\b"));
    let only_name_in = |text: &str| {
        let mut names = NAME.captures_iter(text);
        let name = names.next()?;
        let is_only = names.next().is_none() && &name[2] == extension(language);
        is_only.then(|| file_name(&name[1], language))
    };
    if let Some(name) = only_name_in(&rows[start].clause) {
        return Some(name);
    }
    let before = rows[..start].iter().rfind(|row| !row.is_blank())?;
    // A text about another file: "It uses the types of common.xsd".
    let is_about_another = ["import", "includ", "refer", "uses", "defined in"]
        .iter()
        .any(|verb| before.text().contains(verb));
    if before.role != Role::Prose || is_about_another {
        return None;
    }
    only_name_in(before.text())
}

/// 3GPP's `externalDocs` name the specification.
fn own_number(rows: &[Row]) -> Option<String> {
    let lines = rows.iter().map(Row::text);
    let mut block = lines
        .skip_while(|line| !line.starts_with("externalDocs:"))
        .skip(1)
        .take_while(|line| signs::indentation(line) > 0);
    block.find_map(|line| cover::specification_in(line.split_once("3GPP TS")?.1))
}

/// The first value that `marker` stands before, up to its closing quote.
fn quoted_after<'l>(line: &'l str, marker: &str) -> Option<&'l str> {
    line.split_once(marker)?.1.split(['"', '\'']).nth(1)
}

fn included_names(annexes: &[Annex], rows: &[Row]) -> Vec<String> {
    // Each is held against each schema.
    const MOST_NAMES: usize = 500;
    let mut names = Vec::new();
    for annex in annexes.iter().filter(|annex| annex.language.is_xml()) {
        for row in &rows[annex.rows.clone()] {
            if let Some(location) = quoted_after(row.text(), "schemaLocation=")
                && let Some(stem) = location.strip_suffix(".xsd")
                && file_name(stem, Language::Schema) == location
                && names.len() < MOST_NAMES
                && !names.iter().any(|known| known == location)
            {
                names.push(location.to_owned());
            }
        }
    }
    names
}

fn first_element(rows: &[Row]) -> Option<&str> {
    let mut elements = rows
        .iter()
        .map(Row::text)
        .filter(|it| it.contains("element "));
    elements.find_map(|line| quoted_after(line, " name="))
}

/// `operator-barring.xsd` is the schema whose first element is `operator-incoming-barring`. Of
/// several such names the longest is meant.
fn take_included_name(included: &mut Vec<String>, rows: &[Row]) -> Option<String> {
    let element = first_element(rows)?.to_lowercase();
    let fits = |name: &str| {
        let stem = name.trim_end_matches(".xsd").to_lowercase();
        let mut words = stem.split(['-', '_']);
        let is_own_include = rows.iter().any(|row| row.text().contains(name));
        words.all(|word| element.split(['-', '_']).any(|own| own == word)) && !is_own_include
    };
    let fitting = (0..included.len()).filter(|&at| fits(&included[at]));
    let longest = fitting.max_by_key(|&at| included[at].len())?;
    Some(included.remove(longest))
}

fn own_stem(rows: &[Row]) -> String {
    let title = rows.iter().find_map(|row| {
        let (key, value) = signs::yaml_entry(row.text())?;
        (key.trim_matches('"') == "title").then_some(value)
    });
    let stem = title.or_else(|| first_element(rows));
    stem.unwrap_or_else(|| without_number(&rows[0].clause))
        .to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_becomes_a_path() {
        let cases = [
            ("../../etc/loans", "etc_loans.yaml"),
            (r"C:\loans", "C_loans.yaml"),
            ("..", "annex.yaml"),
            ("-rf", "rf.yaml"),
            ("NUL", "annexNUL.yaml"),
            ("TS29000_Nloans_Renewal", "TS29000_Nloans_Renewal.yaml"),
        ];
        for (stem, name) in cases {
            assert_eq!(file_name(stem, Language::Yaml), name);
        }
    }
}
