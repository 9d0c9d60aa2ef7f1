//! A summary for a pull request or, from `diff`, a changelog. A page is read from the top, so the
//! worst comes first.

use std::cmp::Reverse;

use super::grouping::{self, ApiFindings};
use super::markdown_text::{code, code_block, text};
use super::parts::{
    API_COLUMNS, Style, api_cells, closing_line, in_clause, inherits_line, notable_apis,
    short_place, witness_caption,
};
use crate::analysis::{Analysis, ApiRow, Entry};
use crate::diagnostic::count;

/// GitHub refuses a job summary of more than 1 MiB.
const MAX_BYTES: usize = 1_000_000;

/// Blocks of Markdown, between which the page may be cut.
type Blocks = Vec<String>;

pub(super) fn page(analysis: &Analysis, style: Style) -> String {
    let mut grouped = grouping::group(analysis, analysis.findings.iter());
    if style.lists_changes {
        grouped.add_apis_without_findings(analysis);
    }

    grouped
        .apis
        .sort_by_key(|api| (Reverse(api.worst()), api.path));
    grouped.lints.sort_by_key(|entry| Reverse(entry.severity));

    let mut blocks = vec![format!("## speclint\n\n{}\n", closing_line(analysis))];
    blocks.extend(api_table(analysis));
    for api in &grouped.apis {
        blocks.extend(api_section(api, style));
    }
    if !grouped.lints.is_empty() {
        blocks.push("\n### Findings\n\n".to_owned());
        blocks.extend(grouped.lints.iter().map(|entry| finding(entry, "")));
    }
    join_within_limit(blocks)
}

fn join_within_limit(blocks: Blocks) -> String {
    let mut page = String::new();
    for block in blocks {
        if page.len() + block.len() > MAX_BYTES {
            return page + "\nThe rest is cut for length; `--format json` has all of it.\n";
        }
        page += &block;
    }
    page
}

fn api_table(analysis: &Analysis) -> Blocks {
    let apis = notable_apis(analysis);
    if apis.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![format!(
        "\n| {} |\n|{}\n",
        API_COLUMNS.join(" | "),
        "---|".repeat(API_COLUMNS.len())
    )];
    for api in apis {
        blocks.push(format!(
            "| {} |\n",
            api_cells(api).map(|cell| code(&cell)).join(" | ")
        ));
    }
    blocks
}

fn api_section(api: &ApiFindings, style: Style) -> Blocks {
    let mut blocks = vec![format!(
        "\n### {}: {}\n",
        code(api.path),
        text(&api.standing())
    )];
    if api.entries().next().is_some() {
        blocks.push("\n".to_owned());
    }
    blocks.extend(api.about_version.iter().map(|entry| finding(entry, "")));
    for definition in &api.definitions {
        let mut indent = "";
        if definition.changes.len() > 1 {
            let changes = count(definition.changes.len(), "change");
            blocks.push(format!("- {}: {changes}\n", code(definition.name)));
            indent = "  ";
        }
        blocks.extend(
            definition
                .changes
                .iter()
                .map(|entry| finding(entry, indent)),
        );
    }
    if style.lists_changes
        && let Some(row) = api.row
    {
        blocks.extend(further_changes(row, api));
    }
    blocks
}

/// The changes of an API that are not among its findings: the compatible ones, those whose rule is
/// off, and those in a shared file.
fn further_changes(row: &ApiRow, told: &ApiFindings) -> Blocks {
    let mut blocks = Vec::new();
    for (heading, is_breaking) in [("Breaking", true), ("Compatible", false)] {
        let mut items = Vec::new();
        for change in row
            .changes
            .iter()
            .filter(|change| change.breaking == is_breaking)
        {
            let is_told = change.rule.is_some()
                && told.entries().any(|entry| entry.message == change.message);
            if !is_told {
                items.push(format!("- {}\n", text(&change.message)));
            }
        }
        if !items.is_empty() {
            blocks.push(format!("\n{heading}:\n\n"));
            blocks.extend(items);
        }
    }
    blocks.extend(inherits_line(row).map(|line| format!("\n{}\n", text(&format!("It {line}.")))));
    blocks
}

/// An item of a list.
fn finding(entry: &Entry, indent: &str) -> String {
    let mut item = format!(
        "{indent}- **{}** {} at {}{}: {}\n",
        entry.severity.name(),
        code(&entry.rule.id),
        code(&short_place(&entry.location)),
        text(&in_clause(&entry.location)),
        text(&entry.message)
    );
    if let Some(witness) = &entry.witness {
        let language = witness.media_type.trim_start_matches("application/");
        item += &format!("{indent}  - {}:\n", witness_caption(witness));
        item += &code_block(
            std::slice::from_ref(&witness.body),
            language,
            &format!("{indent}    "),
        );
    }
    for note in &entry.notes {
        item += &format!("{indent}  - {}\n", text(note));
    }
    item + &format!("{indent}  - help: {}\n", text(&entry.help))
}
