//! The rulesets of a run, and their rules in the registry.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::files::Files;
use super::formats::Formats;
use super::message::one_line;
use super::read::{Reader, RulesetError};
use super::rule::{Change, Effect, HouseRule, Ruleset, put};
use crate::diagnostic::{Registry, Rule, RuleInfo, abbreviate};
use crate::snapshot::Locations;
use crate::source::paths;

/// The names under which Spectral looks for its ruleset. speclint loads none of them unasked.
pub const USUAL_NAMES: [&str; 6] = [
    ".spectral.yaml",
    ".spectral.yml",
    ".spectral.json",
    ".spectral.js",
    ".spectral.mjs",
    ".spectral.cjs",
];

/// Where rulesets are read from.
pub struct Surroundings<'a> {
    /// The root of the repository, or outside one the folder of the config.
    pub repository: &'a Path,
    pub working_folder: &'a Path,
    pub locations: Locations,
}

pub struct HouseRules {
    pub(super) ruleset: Ruleset,
    pub(super) files: Arc<Files>,
    ids: FxHashMap<String, Rule>,
}

impl HouseRules {
    /// Reads the rulesets, and adds their rules to the registry. Of two rules with one name, that
    /// of the later ruleset counts.
    pub fn load(
        named: &[PathBuf],
        surroundings: Surroundings,
        registry: &mut Registry,
    ) -> Result<HouseRules, RulesetError> {
        let Surroundings {
            repository,
            working_folder,
            locations,
        } = surroundings;
        let mut real = Vec::new();
        for path in named {
            if path.is_dir() {
                let shown = path.display();
                let reason = format!("`{shown}` is a folder; name a file in it");
                return Err(RulesetError::Unreadable(reason));
            }
            real.push(paths::real(path).map_err(|error| {
                let shown = paths::relative(path, working_folder);
                RulesetError::Unreadable(format!("`{shown}` cannot be read: {error}"))
            })?);
        }
        let files = Arc::new(Files::new(&real, repository, locations, working_folder));
        let mut reader = Reader::new(files.clone());
        let mut merged = Ruleset::default();
        for path in &real {
            let ruleset = reader.ruleset(path)?;
            for rule in ruleset.rules {
                put(&mut merged.rules, rule);
            }
            merged.overrides.extend(ruleset.overrides);
        }
        Ok(HouseRules::new(merged, files, registry))
    }

    /// Reads one ruleset in YAML from memory. It can extend and import no file.
    #[cfg(test)]
    pub fn from_text(text: &str, registry: &mut Registry) -> Result<HouseRules, RulesetError> {
        let folder = Path::new("/no-such-folder");
        let files = Arc::new(Files::new(&[], folder, Locations::default(), folder));
        let ruleset =
            Reader::new(files.clone()).ruleset_from_text(&folder.join("rules.yaml"), text)?;
        Ok(HouseRules::new(ruleset, files, registry))
    }

    fn new(ruleset: Ruleset, files: Arc<Files>, registry: &mut Registry) -> HouseRules {
        let mut ids = FxHashMap::default();
        for rule in definitions(&ruleset) {
            if !ids.contains_key(&rule.name) {
                // A later speclint may have a built-in rule of this name too.
                let is_taken = registry.all().iter().any(|known| known.id == rule.name);
                let id = if is_taken {
                    format!("house:{}", rule.name)
                } else {
                    rule.name.clone()
                };
                ids.insert(
                    rule.name.clone(),
                    registry.add(|position| info(rule, id, position)),
                );
            }
        }
        HouseRules {
            ruleset,
            files,
            ids,
        }
    }

    /// The real paths of the rulesets, and of all that they have extended or imported so far.
    /// The rules must be loaded again when one of these changes.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.files.read_so_far()
    }

    pub(super) fn id(&self, name: &str) -> Rule {
        self.ids[name]
    }

    pub(super) fn has_rules_for(&self, formats: Formats) -> bool {
        let in_layer = |effect: &Effect| matches!(effect, Effect::InFile(layer) if layer.formats.is_some_and(|own| own.meets(formats)));
        definitions(&self.ruleset)
            .iter()
            .any(|rule| rule.applies_to(formats))
            || self
                .ruleset
                .overrides
                .iter()
                .any(|entry| in_layer(&entry.effect))
    }
}

/// The rules of a ruleset, and then those that its overrides bring.
fn definitions(ruleset: &Ruleset) -> Vec<&HouseRule> {
    let mut rules = Vec::from_iter(&ruleset.rules);
    for entry in &ruleset.overrides {
        if let Effect::InFile(layer) = &entry.effect {
            rules.extend(&layer.inherited);
            for (_, change) in &layer.changes {
                if let Change::Define(rule) = change {
                    rules.push(rule);
                }
            }
        }
    }
    rules
}

fn info(rule: &HouseRule, id: String, position: Rule) -> RuleInfo {
    let description = rule.description.as_deref().unwrap_or_default().trim();
    let first_paragraph = one_line(description.split("\n\n").next().unwrap_or_default());
    let summary = match first_paragraph.as_str() {
        "" => format!("A house rule of {}", rule.origin),
        paragraph => abbreviate(paragraph, 200),
    };
    let mut explanation = if summary == description {
        String::new()
    } else {
        description.to_owned()
    };
    let mut help = format!("the rule comes from {}", rule.origin);
    if let Some(url) = &rule.documentation_url {
        explanation.push_str(&format!("\n\nSee {url}"));
        help = format!("see {url}");
    }
    RuleInfo {
        rule: position,
        id,
        summary,
        severity: [rule.severity(); 4],
        source: rule.origin.clone(),
        help,
        has_fix: false,
        breaking: None,
        explanation: explanation.trim().to_owned(),
    }
}
