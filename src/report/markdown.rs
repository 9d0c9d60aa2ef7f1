//! A summary for a pull request or, from `diff`, a changelog.

use super::parts::{
    API_COLUMNS, Style, api_cells, by_severity, closing_line, notable_apis, short_place,
    witness_caption,
};
use super::plain::plain;
use crate::analysis::{Analysis, ApiRow, Entry};
use crate::diagnostic::{abbreviate, list};

/// GitHub refuses a job summary of more than 1 MiB.
const MAX_BYTES: usize = 1_000_000;

/// Text in which Markdown and HTML mean nothing. Names in backticks stay code.
fn text(words: &str) -> String {
    let line = plain(&abbreviate(words, 2000));
    let is_balanced =
        line.matches('`').count().is_multiple_of(2) && !line.contains("``") && !line.contains('|');
    let escaped = |part: &str| -> String {
        let escape = |c: char| match c {
            '<' => "&lt;".to_owned(),
            '&' => "&amp;".to_owned(),
            _ if "\\`*_[]>#|!~$@:".contains(c) => format!("\\{c}"),
            _ => c.to_string(),
        };
        part.chars().map(escape).collect()
    };
    if !is_balanced {
        return escaped(&line);
    }
    line.split('`')
        .enumerate()
        .map(|(at, part)| {
            if at % 2 == 1 {
                format!("`{part}`")
            } else {
                escaped(part)
            }
        })
        .collect()
}

fn finding(entry: &Entry) -> String {
    let mut item = format!(
        "- **{}** `{}` at {}: {}\n",
        entry.severity.name(),
        entry.rule.id,
        text(&format!("`{}`", short_place(&entry.location))),
        text(&entry.message)
    );
    if let Some(witness) = &entry.witness {
        let body = plain(&abbreviate(&witness.body, 2000));
        let fence = "`".repeat(
            body.split(|c| c != '`')
                .map(str::len)
                .max()
                .unwrap_or(0)
                .max(2)
                + 1,
        );
        item += &format!(
            "\n  {}:\n\n  {fence}{}\n  {body}\n  {fence}\n\n",
            witness_caption(witness),
            witness.media_type.trim_start_matches("application/")
        );
    }
    item
}

fn changelog(api: &ApiRow) -> Vec<String> {
    let mut blocks = Vec::new();
    for (heading, breaking) in [("Breaking", true), ("Compatible", false)] {
        let items: Vec<String> = api
            .changes
            .iter()
            .filter(|change| change.breaking == breaking)
            .map(|change| format!("- {}\n", text(&change.message)))
            .collect();
        blocks.extend(
            (!items.is_empty())
                .then(|| format!("\n{heading}:\n\n"))
                .into_iter()
                .chain(items),
        );
    }
    blocks.extend((!api.inherits_from.is_empty()).then(|| {
        format!(
            "\n{}\n",
            text(&format!(
                "Inherits changes from {}.",
                list(&api.inherits_from)
            ))
        )
    }));
    let heading = format!(
        "\n### {}\n",
        text(&format!(
            "`{}` {}",
            api.path,
            api.version.as_deref().unwrap_or("")
        ))
    );
    if blocks.is_empty() {
        blocks
    } else {
        [vec![heading], blocks].concat()
    }
}

pub(super) fn page(analysis: &Analysis, style: Style) -> String {
    let mut blocks = vec![format!("## speclint\n\n{}\n", closing_line(analysis))];
    let apis = notable_apis(analysis);
    if !apis.is_empty() {
        blocks.push(format!(
            "\n| {} |\n|{}\n",
            API_COLUMNS.join(" | "),
            "---|".repeat(API_COLUMNS.len())
        ));
        let cell = |cell: String| {
            if cell.is_empty() {
                cell
            } else {
                text(&format!("`{cell}`"))
            }
        };
        blocks.extend(
            apis.iter()
                .map(|api| format!("| {} |\n", api_cells(api).map(cell).join(" | "))),
        );
    }
    if style.lists_changes {
        blocks.extend(analysis.apis.iter().flat_map(changelog));
    }
    blocks.extend((!analysis.findings.is_empty()).then(|| "\n### Findings\n\n".to_owned()));
    let mut findings = by_severity(analysis);
    findings.sort_by_key(|entry| {
        (
            std::cmp::Reverse(entry.severity),
            entry.breaking != Some(true),
        )
    });
    let mut page = String::new();
    for block in blocks.into_iter().chain(findings.into_iter().map(finding)) {
        if page.len() + block.len() > MAX_BYTES {
            return page + "\nThe rest is cut for length; `--format json` has all of it.\n";
        }
        page += &block;
    }
    page
}
