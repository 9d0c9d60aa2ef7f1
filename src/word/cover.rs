//! What the first page says: the cover sheet of a change request, or the title of a specification.

use std::sync::LazyLock;

use regex::Regex;

use super::rows::{Role, Row};
use super::signs::pattern;

#[derive(Debug, Default, PartialEq)]
pub struct Cover {
    /// The digits of the specification, as in `29571`.
    pub specification: Option<String>,
    /// The version of the specification that a change request is written on.
    pub current_version: Option<String>,
    /// The title page of a specification, with no cover sheet before it.
    pub is_title_page: bool,
}

/// People write `29.571`, `TS 29.571` or `29571`.
static NUMBER: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?:^|[^0-9.])([0-9]{2})[. ]?([0-9]{3})(?:$|[^0-9])"));

pub(super) fn specification_in(text: &str) -> Option<String> {
    let found = NUMBER.captures(text)?;
    Some(format!("{}{}", &found[1], &found[2]))
}

pub(super) fn read(rows: &[Row]) -> Cover {
    const FIRST_PAGE: usize = 150;
    let lines: Vec<&str> = rows
        .iter()
        .take_while(|row| row.role != Role::Marker)
        .take(FIRST_PAGE)
        .map(|row| row.text().trim())
        .filter(|line| !line.is_empty())
        .collect();
    let is_form = |line: &&str| {
        line.starts_with("CR-Form") || line.to_uppercase().ends_with("CHANGE REQUEST")
    };
    if let Some(form) = lines.iter().position(is_form) {
        return cover_sheet(&lines[form..]);
    }
    let is_title = |line: &&&str| line.starts_with("3GPP TS ") || line.starts_with("3GPP TR ");
    let title = lines.iter().take(5).find(is_title);
    Cover {
        specification: title.and_then(|title| specification_in(title)),
        current_version: None,
        is_title_page: title.is_some(),
    }
}

/// One row of the form has the cells `29.571`, `CR`, `0123`, `rev`, `1`, `Current version:`, `18.3.0`.
fn cover_sheet(cells: &[&str]) -> Cover {
    let mut cover = Cover::default();
    for pair in cells.windows(2) {
        if pair[1] == "CR" && cover.specification.is_none() {
            cover.specification = specification_in(pair[0]);
        }
        let version = pair[1].trim_start_matches(['V', 'v']);
        if pair[0].to_lowercase().starts_with("current version")
            && version.starts_with(|c: char| c.is_ascii_digit())
        {
            cover.current_version = Some(version.to_owned());
        }
    }
    cover
}
