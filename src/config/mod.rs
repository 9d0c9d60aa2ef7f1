//! `speclint.yaml`, and what it and the command line say about each file.

mod accept;
mod file;
mod globs;
mod names;
mod yaml_file;

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

pub use self::accept::{NewWaiver, with_waivers};
pub use self::file::{ReleaseEntry, ReleaseState, WaiverEntry};
use self::file::{Rules, Settings};
pub use self::yaml_file::{ConfigError, YamlFile};
use crate::diagnostic::{Profile, Registry, Rule, RuleInfo, Severity};
use crate::lint;
use crate::ruleset::{self, HouseRules, Surroundings};
use crate::snapshot::Locations;
use crate::source::{Repository, paths};

pub const FILE_NAME: &str = "speclint.yaml";

/// The text of a new config for a folder. It names Spectral's ruleset if the folder has one.
pub fn template(folder: &Path) -> String {
    let template = include_str!("template.yaml");
    let mut names = ruleset::USUAL_NAMES.into_iter();
    match names.find(|name| folder.join(name).is_file()) {
        Some(name) => template.replace(
            "# rulesets: [.spectral.yaml]",
            &format!("rulesets: [{name}]"),
        ),
        None => template.to_owned(),
    }
}

pub struct Config {
    /// `None` when there is no file.
    pub path: Option<PathBuf>,
    pub text: String,
    /// Globs and paths in the file start here.
    pub folder: PathBuf,
    /// The rules that exist under this config.
    pub registry: Registry,
    /// `None` when no ruleset is named.
    pub house_rules: Option<HouseRules>,
    pub flags: Flags,
    settings: Settings,
}

/// From the command line, which wins over the file.
#[derive(Default)]
pub struct Flags {
    pub profile: Option<Profile>,
    pub select: FxHashSet<Rule>,
    pub ignore: FxHashSet<Rule>,
}

impl Config {
    /// The defaults, for a folder without a config file.
    pub fn empty(folder: &Path) -> Config {
        Config {
            path: None,
            text: String::new(),
            folder: folder.to_owned(),
            registry: Registry::built_in(),
            house_rules: None,
            flags: Flags::default(),
            settings: Settings::default(),
        }
    }

    /// Reads the file that the user named, or else the nearest one.
    /// `rulesets` are from the command line, and come after those of the file.
    pub fn load(
        named: Option<&Path>,
        rulesets: &[PathBuf],
        working_folder: &Path,
    ) -> Result<Config, ConfigError> {
        let path = match named {
            Some(named) => Some(paths::normalize(&working_folder.join(named))),
            None => nearest_file(working_folder),
        };
        let Some(path) = path else {
            let mut config = Config::empty(working_folder);
            config.load_rulesets(rulesets, working_folder)?;
            return Ok(config);
        };
        let mut config = Config::empty(paths::folder_of(&path));
        let file = YamlFile::read(&path, working_folder)?;
        config.settings = file.parse::<Option<Settings>>()?.unwrap_or_default();
        config.load_rulesets(rulesets, working_folder)?;
        names::check(&file, &config.registry)?;
        for (position, release) in config.releases().iter().enumerate() {
            if release.revision.is_some() == release.folder.is_some() {
                let message = format!(
                    "the Release `{}` needs either `revision` or `folder`",
                    release.name
                );
                return Err(file.mistake_at(names::offset_of_release(&file, position), message));
            }
        }
        config.path = Some(path);
        config.text = file.text;
        Ok(config)
    }

    fn load_rulesets(
        &mut self,
        more: &[PathBuf],
        working_folder: &Path,
    ) -> Result<(), ConfigError> {
        let mut named = Vec::new();
        for written in &self.settings.rulesets {
            named.push(self.locate(written)?);
        }
        named.extend(more.iter().map(|path| working_folder.join(path)));
        if named.is_empty() {
            return Ok(());
        }
        let repository = Repository::discover(&self.folder);
        let surroundings = Surroundings {
            repository: repository
                .as_ref()
                .map_or(&self.folder, |found| &found.root),
            working_folder,
            locations: self.locations(),
        };
        self.house_rules = Some(HouseRules::load(&named, surroundings, &mut self.registry)?);
        Ok(())
    }

    pub fn relative(&self, path: &Path) -> String {
        paths::relative(path, &self.folder)
    }

    pub fn excludes(&self, path: &Path) -> bool {
        !self.settings.exclude.is_empty() && self.settings.exclude.matches(&self.relative(path))
    }

    pub fn releases(&self) -> &[ReleaseEntry] {
        &self.settings.releases
    }

    pub fn waivers(&self) -> &[WaiverEntry] {
        &self.settings.waivers
    }

    /// Where in the text the waiver at this position names its rule.
    pub fn place_of_waiver(&self, position: usize) -> Range<usize> {
        names::place_in_list(&self.text, "waivers", position, "rule")
    }

    pub fn baseline(&self) -> Result<Option<PathBuf>, ConfigError> {
        self.settings
            .baseline
            .as_ref()
            .map(|path| self.locate(path))
            .transpose()
    }

    /// A path that the file names. A pull request can edit the file, so the path cannot lead out of
    /// the repository.
    pub fn locate(&self, written: &str) -> Result<PathBuf, ConfigError> {
        let path = paths::normalize(&self.folder.join(written));
        let real = paths::real(&path).unwrap_or_else(|_| path.clone());
        match Repository::discover(&self.folder) {
            Some(repository) if !real.starts_with(&repository.root) => {
                Err(ConfigError::PathLeadsOutside(written.to_owned()))
            }
            _ => Ok(path),
        }
    }

    pub fn locations(&self) -> Locations {
        let mapped = self.settings.schema_locations.iter();
        let urls = mapped.map(|(url, path)| (url.clone(), self.folder.join(path)));
        Locations {
            urls: urls.collect(),
            ..Locations::default()
        }
    }

    /// The profiles and rule settings that apply to a file; later ones win.
    fn layers(&self, path: &Path) -> Vec<(Option<Profile>, &Rules)> {
        let mut layers = vec![(self.settings.profile, &self.settings.rules)];
        if !self.settings.overrides.is_empty() {
            let relative = self.relative(path);
            for entry in &self.settings.overrides {
                if entry.files.matches(&relative) {
                    layers.push((entry.profile, &entry.rules));
                }
            }
        }
        layers
    }

    pub fn profile(&self, path: &Path) -> Option<Profile> {
        let in_file = || {
            self.layers(path)
                .into_iter()
                .rev()
                .find_map(|(profile, _)| profile)
        };
        self.flags.profile.or_else(in_file)
    }

    pub fn severity(&self, rule: Rule, path: &Path, profile: Profile) -> Severity {
        self.severity_or(
            rule,
            path,
            self.registry.info(rule).default_severity(profile),
        )
    }

    /// `default` counts where neither the file nor the command line speaks of the rule.
    pub fn severity_or(&self, rule: Rule, path: &Path, default: Severity) -> Severity {
        self.severity_in(&self.layers(path), rule, default)
    }

    /// Whether the file gives the rule a severity there, rather than leave it to the profile.
    pub fn sets_severity(&self, rule: Rule, path: &Path) -> bool {
        configured_severity(&self.layers(path), &self.registry.info(rule).id).is_some()
    }

    fn severity_in(
        &self,
        layers: &[(Option<Profile>, &Rules)],
        rule: Rule,
        default: Severity,
    ) -> Severity {
        let is_selected = self.flags.select.contains(&rule);
        // Whoever selects a house rule must hear that it could not run.
        let is_left_out =
            !is_selected && !self.flags.select.is_empty() && rule != Rule::HouseRuleFailed;
        if self.flags.ignore.contains(&rule) || is_left_out {
            return Severity::Off;
        }
        let info = self.registry.info(rule);
        let configured = configured_severity(layers, &info.id);
        match configured.unwrap_or(default) {
            // Asking for a rule by name turns it on.
            Severity::Off if is_selected => Severity::Warning,
            severity => severity,
        }
    }

    pub fn lint_settings(&self, path: &Path, profile: Profile) -> lint::Settings {
        let layers = self.layers(path);
        let mut options = lint::Options::default();
        for (id, setting) in layers.iter().flat_map(|(_, rules)| &rules.0) {
            for host in &setting.allow {
                options
                    .allowed_hosts
                    .push(host.trim_start_matches("*.").to_owned());
            }
            if let Some(max_bytes) = setting.max_bytes {
                options.max_url_bytes = max_bytes;
            }
            if let Some(bare) = setting.bare {
                options.wants_version_prefix = !bare;
            }
            match (id.as_str(), setting.all_types) {
                ("wildcard-missing", Some(all)) => options.wildcards_in_all_types = all,
                (_, Some(all)) => options.any_attribute_in_all_types = all,
                (_, None) => {}
            }
        }
        let is_on = |info: &RuleInfo| {
            self.severity_in(&layers, info.rule, info.default_severity(profile)) != Severity::Off
        };
        let enabled = self.registry.all().iter().map(|info| is_on(info)).collect();
        lint::Settings {
            enabled,
            options,
            is_excluded: self.excludes(path),
        }
    }
}

fn configured_severity(layers: &[(Option<Profile>, &Rules)], rule_id: &str) -> Option<Severity> {
    layers
        .iter()
        .rev()
        .find_map(|(_, rules)| rules.0.get(rule_id)?.severity)
}

fn nearest_file(working_folder: &Path) -> Option<PathBuf> {
    let mut candidates = working_folder
        .ancestors()
        .map(|folder| folder.join(FILE_NAME));
    candidates.find(|path| path.is_file())
}
