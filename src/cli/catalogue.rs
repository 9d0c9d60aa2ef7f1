//! `rules` and `explain`.

use crate::diagnostic::{Profile, Rule};

pub(super) fn rules() -> String {
    let row = |id: &str, cells: [&str; 4], fix: &str, summary: &str| {
        format!(
            "{id:27}{}{fix:5}{summary}\n",
            cells.map(|cell| format!("{cell:9}")).concat()
        )
    };
    let rule = |rule: &Rule| {
        let facts = rule.facts();
        row(
            rule.id(),
            Profile::ALL.map(|profile| rule.default_severity(profile).name()),
            if facts.fix { "yes" } else { "" },
            &facts.summary,
        )
    };
    row("rule", Profile::ALL.map(Profile::name), "fix", "reports")
        + &Rule::ALL.iter().map(rule).collect::<String>()
}

pub(super) fn explain(rule: Rule) -> String {
    let facts = rule.facts();
    let severities = Profile::ALL
        .map(|profile| {
            format!(
                "{} in {}",
                rule.default_severity(profile).name(),
                profile.name()
            )
        })
        .join(", ");
    let fix = if facts.fix {
        "Fix: `speclint check --fix`, with `--unsafe-fixes` where it changes a namespace, URL or version\n"
    } else {
        ""
    };
    format!(
        "{}: {}\n\nSeverity: {severities}\nSource: {}\n{fix}\n{}\n",
        rule.id(),
        facts.summary,
        facts.source,
        rule.explanation()
    )
}
