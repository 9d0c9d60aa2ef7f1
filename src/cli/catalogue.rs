//! `rules` and `explain`.

use crate::diagnostic::{Profile, Registry, RuleInfo, Severity};

pub(super) fn rules(registry: &Registry) -> String {
    let mut table = row("rule", Profile::ALL.map(Profile::name), "fix", "reports");
    for rule in registry.all() {
        let fix = if rule.has_fix { "yes" } else { "" };
        table += &row(
            &rule.id,
            rule.severity.map(Severity::name),
            fix,
            &rule.summary,
        );
    }
    table
}

fn row(id: &str, by_profile: [&str; 4], fix: &str, summary: &str) -> String {
    let by_profile = by_profile.map(|cell| format!("{cell:9}")).concat();
    format!("{id:26} {by_profile}{fix:5}{summary}\n")
}

pub(super) fn explain(rule: &RuleInfo) -> String {
    let severity_in = |profile: Profile| {
        format!(
            "{} in {}",
            rule.default_severity(profile).name(),
            profile.name()
        )
    };
    let mut page = format!("{}: {}\n\n", rule.id, rule.summary);
    page += &format!("Severity: {}\n", Profile::ALL.map(severity_in).join(", "));
    page += &format!("Source: {}\n", rule.source);
    if rule.has_fix {
        page += "Fix: `speclint check --fix`, with `--unsafe-fixes` where it changes a namespace, \
                 URL or version\n";
    }
    page + &format!("\n{}\n", rule.explanation)
}
