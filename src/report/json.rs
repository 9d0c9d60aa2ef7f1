//! The JSON report, and JSON that is safe to print.

use serde::Serialize;

use super::plain::is_active;
use crate::analysis::{Analysis, ApiRow, Entry};
use crate::diagnostic::Severity;

#[derive(Serialize)]
struct JsonReport<'r> {
    format_version: u32,
    summary: Summary,
    findings: &'r [Entry],
    apis: &'r [ApiRow],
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

pub(super) fn report(analysis: &Analysis) -> String {
    let findings = &analysis.findings;
    let summary = Summary {
        files: analysis.checked.len(),
        errors: analysis.count(Severity::Error),
        warnings: analysis.count(Severity::Warning),
        notes: analysis.count(Severity::Note),
        breaking: findings
            .iter()
            .filter(|finding| finding.breaking == Some(true))
            .count(),
        waived: analysis.waived,
    };
    to_json(&JsonReport {
        format_version: 1,
        summary,
        findings,
        apis: &analysis.apis,
    })
}

/// JSON may end up in a terminal or a CI log too, so what those would act on is written as an escape.
pub fn to_json(value: &impl Serialize) -> String {
    let mut text =
        serde_json::to_string_pretty(value).expect("the reports have only strings as keys");
    text.push('\n');
    // Serde has escaped the control characters of ASCII.
    if !text.is_ascii() {
        text = escape_active_characters(&text);
    }
    if text.contains("##[") {
        text = text.replace("##[", "##\\u005b");
    }
    text
}

fn escape_active_characters(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character != '\n' && is_active(character) {
            escaped += &format!("\\u{:04x}", character as u32);
        } else {
            escaped.push(character);
        }
    }
    escaped
}
