//! The rules that a run knows. Selecting, waiving, baselines, `explain` and the output formats all
//! learn of a rule here, so they treat every rule alike.

use std::sync::{Arc, LazyLock};

use serde::Deserialize;

use super::rule::PAGES;
use super::{Profile, Rule, Severity, nearest};

/// What is known of a rule besides its check.
pub struct RuleInfo {
    pub rule: Rule,
    pub id: String,
    pub summary: String,
    /// In the order of [`Profile::ALL`].
    pub severity: [Severity; 4],
    /// The standard or clause that it comes from.
    pub source: String,
    /// The help line of a finding that brings no more specific one.
    pub help: String,
    pub has_fix: bool,
    /// Present on comparison rules only.
    pub breaking: Option<bool>,
    /// Why it exists, with examples, in Markdown.
    pub explanation: String,
}

impl RuleInfo {
    pub fn default_severity(&self, profile: Profile) -> Severity {
        self.severity[profile as usize]
    }

    /// Whether it can only fire when there is something to compare with.
    pub fn needs_base(&self) -> bool {
        self.breaking.is_some() || self.id.starts_with("version-bump")
    }
}

#[derive(Debug, thiserror::Error)]
pub enum UnknownRule {
    #[error("unknown rule `{id}`; did you mean `{near}`?")]
    Mistyped { id: String, near: String },
    #[error("unknown rule `{id}`; `speclint rules` lists them")]
    Unheard { id: String },
}

/// Invariant: a rule's [`Rule::index`] is its position.
pub struct Registry {
    rules: Vec<Arc<RuleInfo>>,
}

impl Registry {
    pub fn built_in() -> Self {
        Registry {
            rules: BUILT_IN.clone(),
        }
    }

    /// `describe` gets the position that the new rule will have.
    pub fn add(&mut self, describe: impl FnOnce(Rule) -> RuleInfo) -> Rule {
        let rule = Rule(self.rules.len());
        self.rules.push(Arc::new(describe(rule)));
        rule
    }

    pub fn all(&self) -> &[Arc<RuleInfo>] {
        &self.rules
    }

    pub fn info(&self, rule: Rule) -> &Arc<RuleInfo> {
        &self.rules[rule.index()]
    }

    pub fn find(&self, id: &str) -> Result<&Arc<RuleInfo>, UnknownRule> {
        if let Some(info) = self.rules.iter().find(|info| info.id == id) {
            return Ok(info);
        }
        let known = self.rules.iter().map(|info| info.id.as_str());
        Err(match nearest(id, known) {
            Some(near) => UnknownRule::Mistyped {
                id: id.to_owned(),
                near: near.to_owned(),
            },
            None => UnknownRule::Unheard { id: id.to_owned() },
        })
    }
}

impl Rule {
    /// Only built-in rules compare, so these two need no registry.
    pub fn is_breaking(self) -> bool {
        BUILT_IN
            .get(self.index())
            .is_some_and(|info| info.breaking == Some(true))
    }

    pub fn usual_help(self) -> &'static str {
        BUILT_IN.get(self.index()).map_or("", |info| &info.help)
    }
}

static BUILT_IN: LazyLock<Vec<Arc<RuleInfo>>> = LazyLock::new(|| {
    PAGES
        .iter()
        .map(|&(rule, id, page)| Arc::new(read_page(rule, id, page)))
        .collect()
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FrontMatter {
    summary: String,
    severity: [Severity; 4],
    source: String,
    help: String,
    #[serde(default)]
    fix: bool,
    breaking: Option<bool>,
}

fn read_page(rule: Rule, id: &str, page: &str) -> RuleInfo {
    let (front, body) = page
        .trim_start_matches('-')
        .split_once("\n---")
        .unwrap_or_default();
    let front: FrontMatter = serde_yaml::from_str(front).expect("the tests read every rule page");
    RuleInfo {
        rule,
        id: id.to_owned(),
        summary: front.summary,
        severity: front.severity,
        source: front.source,
        help: front.help,
        has_fix: front.fix,
        breaking: front.breaking,
        explanation: body.trim().to_owned(),
    }
}
