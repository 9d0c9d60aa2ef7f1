//! The result of a run, and its output formats. The serialised form of these types is the JSON report.

mod github;
mod gitlab;
mod junit;
mod location;
mod markdown;
mod sarif;
mod text;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub use github::move_to_lines_of;
pub use location::{Location, plain};
use serde::Serialize;

use crate::diagnostic::{Rule, Severity, count};
use crate::snapshot::Content;
use crate::versioning::Verdict;
use crate::waivers::Identity;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    Concise,
    Json,
    Sarif,
    Github,
    Gitlab,
    Junit,
    Markdown,
}

#[derive(Default)]
pub struct Report {
    pub checked: Vec<String>,
    /// Files that the user named and that are no specs.
    pub skipped: Vec<String>,
    pub findings: Vec<Entry>,
    pub apis: Vec<ApiRow>,
    pub is_diff: bool,
    pub waived: usize,
    /// The findings for a new baseline.
    pub recorded: Vec<Identity>,
    /// How many findings, shown or not, say that a spec is invalid.
    pub invalid: usize,
}

#[derive(Serialize)]
pub struct Entry {
    pub rule: Rule,
    pub severity: Severity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breaking: Option<bool>,
    pub message: String,
    pub subject: String,
    pub fingerprint: String,
    pub location: Location,
    pub related: Vec<Related>,
    pub notes: Vec<String>,
    pub help: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    #[serde(skip)]
    pub fix: Option<Fix>,
}

#[derive(Serialize)]
pub struct Related {
    pub message: String,
    pub location: Location,
}

#[derive(Serialize)]
pub struct Witness {
    pub media_type: &'static str,
    pub body: String,
    pub valid_in: &'static str,
    pub schemas: Schemas,
}

#[derive(Serialize)]
pub struct Schemas {
    pub base: String,
    pub head: String,
}

pub struct Fix {
    pub is_unsafe: bool,
    pub edits: Vec<Edit>,
}

pub struct Edit {
    pub path: PathBuf,
    pub content: Arc<Content>,
    pub range: Range<usize>,
    pub text: String,
}

#[derive(Serialize)]
pub struct ApiRow {
    pub path: String,
    pub profile: &'static str,
    pub base_version: Option<String>,
    pub version: Option<String>,
    pub change: Verdict,
    pub required_version: Option<String>,
    pub changes: Vec<Change>,
    /// The other APIs under which further changes that reach this one are listed.
    pub inherits_from: BTreeSet<String>,
}

#[derive(Clone, Serialize)]
pub struct Change {
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<Rule>,
    pub breaking: bool,
    pub location: Location,
}

#[derive(Serialize)]
struct Summary {
    files: usize,
    errors: usize,
    warnings: usize,
    notes: usize,
    breaking: usize,
    waived: usize,
}

#[derive(Serialize)]
struct Json<'r> {
    format_version: u32,
    summary: Summary,
    findings: &'r [Entry],
    apis: &'r [ApiRow],
}

impl Witness {
    fn caption(&self) -> &'static str {
        if self.valid_in == "base" {
            "valid before, rejected now"
        } else {
            "possible now, rejected by old clients"
        }
    }
}

impl Entry {
    /// The message with its witness, notes and help, a line each.
    fn details(&self) -> String {
        let witness = self.witness.iter().map(|witness| {
            format!(
                "{}: {}",
                witness.caption(),
                crate::diagnostic::abbreviate(&witness.body, 1000)
            )
        });
        let lines = [self.message.clone()]
            .into_iter()
            .chain(witness)
            .chain(self.notes.iter().cloned())
            .chain([format!("help: {}", self.help)]);
        lines
            .map(|line| plain(&line))
            .collect::<Vec<_>>()
            .join("\n")
    }
}

impl ApiRow {
    /// Path, old version, new version, verdict and required version.
    fn cells(&self) -> [String; 5] {
        let version = |version: &Option<String>| {
            version.as_deref().map_or(String::new(), |version| {
                crate::diagnostic::abbreviate(version, 40)
            })
        };
        [
            self.path.clone(),
            version(&self.base_version),
            version(&self.version),
            self.change.name().to_owned(),
            version(&self.required_version),
        ]
    }
}

const API_COLUMNS: [&str; 5] = ["API", "Base", "Version", "Change", "Required"];

impl Report {
    pub fn count(&self, severity: Severity) -> usize {
        self.findings
            .iter()
            .filter(|finding| finding.severity == severity)
            .count()
    }

    fn summary(&self) -> Summary {
        let [errors, warnings, notes] = [Severity::Error, Severity::Warning, Severity::Note]
            .map(|severity| self.count(severity));
        let breaking = self
            .findings
            .iter()
            .filter(|finding| finding.breaking == Some(true))
            .count();
        Summary {
            files: self.checked.len(),
            errors,
            warnings,
            notes,
            breaking,
            waived: self.waived,
        }
    }

    pub fn closing_line(&self) -> String {
        let Summary {
            files,
            errors,
            warnings,
            notes,
            waived,
            ..
        } = self.summary();
        let waived = if waived > 0 {
            format!(", {waived} waived")
        } else {
            String::new()
        };
        format!(
            "{} checked: {}, {}, {}{waived}",
            count(files, "file"),
            count(errors, "error"),
            count(warnings, "warning"),
            count(notes, "note")
        )
    }

    /// Errors first, and otherwise in the order of the files.
    fn by_severity(&self) -> Vec<&Entry> {
        let mut findings: Vec<&Entry> = self.findings.iter().collect();
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.severity));
        findings
    }

    /// A few APIs are all shown; of many, those that changed.
    fn notable_apis(&self) -> Vec<&ApiRow> {
        self.apis
            .iter()
            .filter(|api| {
                self.apis.len() <= 10
                    || api.change != Verdict::None
                    || api.base_version != api.version
            })
            .collect()
    }

    pub fn render(&self, format: Format, has_colour: bool) -> String {
        match format {
            Format::Text => text::full(self, has_colour),
            Format::Concise => text::concise(self),
            Format::Json => json(&Json {
                format_version: 1,
                summary: self.summary(),
                findings: &self.findings,
                apis: &self.apis,
            }),
            Format::Sarif => json(&sarif::log(self)),
            Format::Github => github::annotations(self),
            Format::Gitlab => json(&gitlab::issues(self)),
            Format::Junit => junit::suites(self),
            Format::Markdown => markdown::page(self),
        }
    }
}

/// JSON may end up in a terminal or a CI log too, so what those would act on is written as an escape.
pub fn json(value: &impl Serialize) -> String {
    let text =
        serde_json::to_string_pretty(value).expect("the reports have only strings as keys") + "\n";
    let is_active = |character: char| character != '\n' && location::is_active(character);
    let text = if text.is_ascii() || !text.contains(is_active) {
        text
    } else {
        text.chars()
            .map(|c| {
                if is_active(c) {
                    format!("\\u{:04x}", c as u32)
                } else {
                    c.to_string()
                }
            })
            .collect()
    };
    if text.contains("##[") {
        text.replace("##[", "##\\u005b")
    } else {
        text
    }
}
