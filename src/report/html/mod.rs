//! One HTML file that can be mailed: first the table of APIs, then each change, then what lint found.
//!
//! This module decides what the page says, and `templates/` how it looks. The templates escape every
//! value, and the page loads nothing from anywhere.

mod card;
mod panes;
mod picture;
mod words;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use askama::Template;

use self::card::{Card, Cards};
use self::picture::Picture;
use self::words::{Words, words};
use super::grouping::{self, ApiFindings};
use super::parts::{api_cells, closing_line, inherits_line};
use super::plain::plain;
use crate::analysis::{Analysis, ApiRow, Entry};
use crate::diagnostic::{RuleInfo, Severity, count};
use crate::versioning::Verdict;

#[derive(Template)]
#[template(path = "page.html")]
struct Page {
    answer: String,
    has_errors: bool,
    closing_line: String,
    /// What all paths start with, and are shown without.
    folder: String,
    /// Worst first.
    changed_apis: Vec<ApiLine>,
    unchanged_apis: Vec<ApiLine>,
    sections: Vec<ApiSection>,
    rule_groups: Vec<RuleGroup>,
    pictures: Vec<Picture>,
    /// What the filters offer. A card names an API by its position here.
    api_choices: Vec<String>,
    rule_choices: BTreeSet<String>,
    version: &'static str,
}

impl Page {
    /// The table shows this many APIs at once, and the rest on request.
    const FIRST_APIS: usize = 25;
    /// A list of cards starts open if there are no more than these.
    const FEW_SECTIONS: usize = 5;
    const FEW_CARDS: usize = 10;
}

struct ApiLine {
    path: String,
    /// The id of its section, if it has one.
    anchor: Option<String>,
    verdict: &'static str,
    base_version: String,
    version: String,
    required_version: String,
    is_version_too_low: bool,
    errors: usize,
}

struct ApiSection {
    anchor: String,
    path: String,
    verdict: &'static str,
    standing: String,
    findings: Vec<Card>,
    /// The changes that are no findings.
    further_changes: Vec<Card>,
    inherits: Option<Words>,
}

struct RuleGroup {
    id: String,
    severity: &'static str,
    summary: Words,
    reason: Vec<Words>,
    source: String,
    findings: Vec<Card>,
}

pub(super) fn page(analysis: &Analysis) -> String {
    let mut grouped = grouping::group(analysis, analysis.findings.iter());
    grouped.add_apis_without_findings(analysis);
    grouped
        .apis
        .sort_by_key(|api| (Reverse(gravity(api.worst(), api.row)), api.path));

    let folder = shared_folder(analysis);
    let mut cards = Cards::new(analysis, folder);
    let sections = grouped
        .apis
        .iter()
        .enumerate()
        .map(|(number, api)| api_section(number, api, &mut cards))
        .collect();
    let rule_groups = rule_groups(&grouped.lints, &mut cards);
    let (changed_apis, unchanged_apis) = api_lines(analysis, &grouped.apis, &cards);
    let page = Page {
        answer: answer(analysis),
        has_errors: analysis.count(Severity::Error) > 0,
        closing_line: closing_line(analysis),
        folder: plain(folder),
        changed_apis,
        unchanged_apis,
        sections,
        rule_groups,
        rule_choices: analysis
            .findings
            .iter()
            .map(|entry| plain(&entry.rule.id))
            .collect(),
        api_choices: cards.api_paths(),
        pictures: cards.into_pictures(),
        version: env!("CARGO_PKG_VERSION"),
    };
    page.render()
        .expect("nothing in the page can fail to print")
}

/// The folder, with its last slash, that holds all the files which were checked.
fn shared_folder(analysis: &Analysis) -> &str {
    let Some(first) = analysis.checked.first() else {
        return "";
    };
    let mut folders = first.rmatch_indices('/').map(|(slash, _)| &first[..=slash]);
    folders
        .find(|folder| analysis.checked.iter().all(|path| path.starts_with(folder)))
        .unwrap_or("")
}

/// What a rapporteur wants to know first, in one sentence.
fn answer(analysis: &Analysis) -> String {
    let with = |verdicts: &[Verdict]| {
        analysis
            .apis
            .iter()
            .filter(|api| verdicts.contains(&api.change))
            .count()
    };
    let broken = with(&[Verdict::Breaking, Verdict::Removed]);
    let unknown = with(&[Verdict::Unknown]);
    let undecided = analysis
        .findings
        .iter()
        .filter(|entry| entry.rule.id == "compat-undecided")
        .count();
    let errors = analysis.count(Severity::Error);

    let mut parts = Vec::new();
    if broken > 0 {
        let all = count(analysis.apis.len(), "API");
        let is_due = |api: &&ApiRow| api.change == Verdict::Breaking && api.is_version_too_low;
        parts.push(match analysis.apis.iter().filter(is_due).count() {
            0 => format!("Breaking changes in {broken} of {all}"),
            due => {
                format!("Breaking changes in {broken} of {all}, {due} without the version for it")
            }
        });
    }
    if unknown > 0 {
        parts.push(format!("{} could not be compared", count(unknown, "API")));
    }
    if undecided > 0 {
        parts.push(format!(
            "{} could not be judged",
            count(undecided, "change")
        ));
    }
    if parts.is_empty() && !analysis.apis.is_empty() {
        parts.push("Nothing breaks".to_owned());
    }
    parts.push(if errors == 0 {
        "No errors".to_owned()
    } else {
        format!("{} to decide on", count(errors, "error"))
    });
    parts.join(". ") + "."
}

/// Errors weigh most, then the verdict, then a version that is too low, then milder findings.
fn gravity(worst: Option<Severity>, row: Option<&ApiRow>) -> impl Ord + use<> {
    let verdict = match row.map(|row| row.change) {
        Some(Verdict::Removed) => 6,
        Some(Verdict::Breaking) | None => 5,
        Some(Verdict::Unknown) => 4,
        Some(Verdict::Compatible) => 3,
        Some(Verdict::Added) => 2,
        Some(Verdict::Editorial) => 1,
        Some(Verdict::None) => 0,
    };
    let is_version_too_low = row.is_some_and(|row| row.is_version_too_low);
    (
        worst == Some(Severity::Error),
        verdict,
        is_version_too_low,
        worst,
    )
}

fn anchor(number: usize) -> String {
    format!("api-{}", number + 1)
}

/// Those that changed or have findings, worst first, and the others.
fn api_lines(
    analysis: &Analysis,
    sections: &[ApiFindings],
    cards: &Cards,
) -> (Vec<ApiLine>, Vec<ApiLine>) {
    let section_of = |row: &ApiRow| sections.iter().position(|section| section.path == row.path);
    let mut rows: Vec<_> = analysis
        .apis
        .iter()
        .map(|row| (row, section_of(row)))
        .collect();
    rows.sort_by_key(|&(row, section)| {
        Reverse(gravity(
            section.and_then(|number| sections[number].worst()),
            Some(row),
        ))
    });

    let mut changed = Vec::new();
    let mut unchanged = Vec::new();
    for (row, section) in rows {
        let entries = section
            .into_iter()
            .flat_map(|number| sections[number].entries());
        let [_, base_version, version, _, required_version] =
            api_cells(row).map(|cell| plain(&cell));
        let line = ApiLine {
            path: cards.short_path(&row.path),
            anchor: section.map(anchor),
            verdict: row.change.name(),
            base_version,
            version,
            required_version,
            is_version_too_low: row.is_version_too_low,
            errors: entries
                .filter(|entry| entry.severity == Severity::Error)
                .count(),
        };
        if row.change == Verdict::None && section.is_none() {
            unchanged.push(line);
        } else {
            changed.push(line);
        }
    }
    (changed, unchanged)
}

fn api_section<'r>(number: usize, api: &ApiFindings<'r>, cards: &mut Cards<'r>) -> ApiSection {
    let mut entries: Vec<&Entry> = api.entries().collect();
    entries.sort_by_key(|entry| Reverse(entry.severity));
    let changes = api.row.into_iter().flat_map(|row| &row.changes);
    ApiSection {
        anchor: anchor(number),
        path: cards.short_path(api.path),
        verdict: api.row.map_or("shared", |row| row.change.name()),
        standing: plain(&api.versions().join(", ")),
        findings: entries
            .into_iter()
            .map(|entry| cards.of_finding(entry))
            .collect(),
        further_changes: changes
            .filter_map(|change| cards.of_change(change))
            .collect(),
        inherits: api
            .row
            .and_then(inherits_line)
            .map(|line| words(&format!("It {line}."))),
    }
}

fn rule_groups<'r>(lints: &[&'r Entry], cards: &mut Cards<'r>) -> Vec<RuleGroup> {
    let mut by_rule: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
    for entry in lints {
        by_rule.entry(&entry.rule.id).or_default().push(entry);
    }
    let worst = |entries: &[&Entry]| {
        entries
            .iter()
            .map(|entry| entry.severity)
            .max()
            .unwrap_or(Severity::Note)
    };
    let mut groups: Vec<Vec<&Entry>> = by_rule.into_values().collect();
    groups.sort_by_key(|entries| Reverse(worst(entries)));

    let mut shown = Vec::new();
    for entries in groups {
        let rule = &entries[0].rule;
        shown.push(RuleGroup {
            id: plain(&rule.id),
            severity: worst(&entries).name(),
            summary: words(&rule.summary),
            reason: reason(rule),
            source: plain(&rule.source),
            findings: entries
                .iter()
                .map(|entry| cards.of_finding(entry))
                .collect(),
        });
    }
    shown
}

/// The paragraphs of a rule's page that come before its examples.
fn reason(rule: &RuleInfo) -> Vec<Words> {
    let paragraphs = rule.explanation.split("\n\n");
    paragraphs
        .take_while(|paragraph| !paragraph.starts_with(['#', '|']) && !paragraph.starts_with("```"))
        .filter(|paragraph| !paragraph.is_empty() && *paragraph != rule.summary)
        .flat_map(|paragraph| paragraph.split("\n- "))
        .map(|paragraph| words(&paragraph.trim_start_matches("- ").replace('\n', " ")))
        .collect()
}
