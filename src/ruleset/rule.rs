//! A ruleset after it has been read, and how one ruleset changes the rules of another.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::GlobMatcher;

use super::formats::Formats;
use super::functions::Function;
use super::script::Script;
use super::selector::Selector;
use crate::diagnostic::Severity;
use crate::source::paths;

/// What is optional here is inherited when a rule is defined again.
#[derive(Clone)]
pub struct HouseRule {
    pub name: String,
    /// The file and line that define it, or `spectral:oas`.
    pub origin: String,
    pub description: Option<String>,
    pub message: Option<String>,
    pub documentation_url: Option<String>,
    pub severity: Option<Severity>,
    pub formats: Option<Formats>,
    pub resolved: Option<bool>,
    pub is_recommended: bool,
    pub is_enabled: bool,
    pub given: Arc<[Given]>,
    pub then: Arc<[Then]>,
}

pub enum Given {
    Selector(Selector),
    /// From an alias with `targets`, of which the last that fits a document counts.
    ByFormat(Vec<(Formats, Vec<Given>)>),
}

pub struct Then {
    pub field: Option<Field>,
    pub action: Action,
}

pub enum Field {
    /// `@key`.
    Keys,
    /// `schema.type`.
    Path(Vec<String>),
    /// `$.schema[*]`.
    Selector(Selector),
}

pub enum Action {
    Native(Function),
    Script(Script),
}

impl HouseRule {
    /// `Off` if the rule is disabled.
    pub fn severity(&self) -> Severity {
        if self.is_enabled {
            self.severity.unwrap_or(Severity::Warning)
        } else {
            Severity::Off
        }
    }

    pub fn is_resolved(&self) -> bool {
        self.resolved != Some(false)
    }

    pub fn applies_to(&self, formats: Formats) -> bool {
        self.formats.unwrap_or(Formats::ALL_BUT_XSD).meets(formats)
    }

    pub fn scripts(&self) -> impl Iterator<Item = &Script> {
        self.then.iter().filter_map(|then| match &then.action {
            Action::Script(script) => Some(script),
            Action::Native(_) => None,
        })
    }

    pub fn selectors(&self, formats: Formats) -> Vec<&Selector> {
        selectors_among(&self.given, formats)
    }
}

fn selectors_among(given: &[Given], formats: Formats) -> Vec<&Selector> {
    let mut selectors = Vec::new();
    for each in given {
        match each {
            Given::Selector(selector) => selectors.push(selector),
            Given::ByFormat(targets) => {
                if let Some((_, given)) = targets.iter().rfind(|(own, _)| own.meets(formats)) {
                    selectors.extend(selectors_among(given, formats));
                }
            }
        }
    }
    selectors
}

/// The `extends` and `rules` of a ruleset or of an override.
#[derive(Default)]
pub struct Layer {
    pub inherited: Vec<HouseRule>,
    pub changes: Vec<(String, Change)>,
    /// These two are for the rules that the layer adds.
    pub formats: Option<Formats>,
    pub documentation_url: Option<String>,
}

pub enum Change {
    Enable(bool),
    Severity(Severity),
    Define(Box<HouseRule>),
}

/// Replaces the rule of the same name, if there is one.
pub fn put(rules: &mut Vec<HouseRule>, rule: HouseRule) {
    match rules.iter_mut().find(|known| known.name == rule.name) {
        Some(known) => *known = rule,
        None => rules.push(rule),
    }
}

impl Layer {
    pub fn apply(&self, rules: &mut Vec<HouseRule>) {
        for rule in &self.inherited {
            put(rules, rule.clone());
        }
        for (name, change) in &self.changes {
            let known = rules.iter_mut().find(|rule| rule.name == *name);
            match (change, known) {
                (Change::Define(new), None) => rules.push(self.with_defaults(new)),
                (Change::Define(new), Some(old)) => *old = redefined(old, new),
                (Change::Enable(is_enabled), Some(rule)) => rule.is_enabled = *is_enabled,
                (Change::Severity(severity), Some(rule)) => {
                    rule.severity = Some(*severity);
                    rule.is_enabled = *severity != Severity::Off;
                }
                (_, None) => {}
            }
        }
    }

    fn with_defaults(&self, rule: &HouseRule) -> HouseRule {
        let mut rule = rule.clone();
        rule.formats = rule.formats.or(self.formats);
        if let (None, Some(page)) = (&rule.documentation_url, &self.documentation_url) {
            rule.documentation_url = Some(format!("{page}#{}", rule.name));
        }
        rule
    }
}

fn redefined(old: &HouseRule, new: &HouseRule) -> HouseRule {
    let old = old.clone();
    let new = new.clone();
    HouseRule {
        description: new.description.or(old.description),
        message: new.message.or(old.message),
        documentation_url: new.documentation_url.or(old.documentation_url),
        severity: new.severity.or(old.severity),
        formats: new.formats.or(old.formats),
        resolved: new.resolved.or(old.resolved),
        is_enabled: true,
        ..new
    }
}

/// One entry of the `files` of an override.
pub struct Override {
    pub files: FileGlob,
    pub effect: Effect,
}

pub enum Effect {
    InFile(Arc<Layer>),
    /// Severities, by rule name, for the findings at or below a JSON pointer.
    Below(Vec<String>, Vec<(String, Severity)>),
}

pub struct FileGlob {
    /// The folder of the ruleset, where the glob starts.
    pub folder: PathBuf,
    pub matcher: GlobMatcher,
    pub is_negated: bool,
}

impl FileGlob {
    pub fn matches(&self, path: &Path) -> bool {
        self.matcher.is_match(paths::relative(path, &self.folder)) != self.is_negated
    }
}

#[derive(Default)]
pub struct Ruleset {
    pub rules: Vec<HouseRule>,
    pub overrides: Vec<Override>,
}
