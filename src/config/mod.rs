//! `speclint.yaml`, and what it and the command line say about each file.

mod file;
mod values;

use std::path::{Path, PathBuf};

pub use file::{Release, ReleaseState, Waiver};
pub use values::read_yaml;

use self::file::{Document, Rules};
use crate::diagnostic::{Profile, Rule, Severity};
use crate::lint;
use crate::snapshot::Locations;
use crate::source::{Repository, paths};

pub const FILE_NAME: &str = "speclint.yaml";
pub const TEMPLATE: &str = include_str!("template.yaml");

#[derive(Default)]
pub struct Config {
    /// `None` when there is no file.
    pub path: Option<PathBuf>,
    pub text: String,
    /// Globs and paths in the file start here.
    pub folder: PathBuf,
    document: Document,
    pub chosen: Chosen,
}

/// From the command line, which wins over the file.
#[derive(Default)]
pub struct Chosen {
    pub profile: Option<Profile>,
    pub select: Vec<Rule>,
    pub ignore: Vec<Rule>,
}

impl Config {
    pub fn load(
        named: Option<&Path>,
        working_folder: &Path,
        chosen: Chosen,
    ) -> Result<Config, String> {
        let found = || {
            working_folder
                .ancestors()
                .map(|folder| folder.join(FILE_NAME))
                .find(|path| path.is_file())
        };
        let Some(path) = named
            .map(|named| paths::normalize(&working_folder.join(named)))
            .or_else(found)
        else {
            return Ok(Config {
                folder: working_folder.to_owned(),
                chosen,
                ..Config::default()
            });
        };
        let (document, text): (Option<Document>, _) = read_yaml(&path, working_folder)?;
        if let Some((name, problem)) = document.as_ref().and_then(Document::contradiction) {
            let names_it = |line: &str| {
                line.split_once("name:").is_some_and(|(_, rest)| {
                    rest.trim_start_matches([' ', '"', '\'']).starts_with(name)
                })
            };
            let line = crate::source::lines(&text)
                .enumerate()
                .filter(|(_, (_, line))| names_it(line))
                .last()
                .map_or(1, |(index, _)| index + 1);
            return Err(format!(
                "{}:{line}: the Release `{name}` {problem}",
                paths::relative(&path, working_folder)
            ));
        }
        Ok(Config {
            folder: paths::folder_of(&path).to_owned(),
            path: Some(path),
            text,
            document: document.unwrap_or_default(),
            chosen,
        })
    }

    pub fn relative(&self, path: &Path) -> String {
        paths::relative(path, &self.folder)
    }

    pub fn excludes(&self, path: &Path) -> bool {
        !self.document.exclude.is_empty() && self.document.exclude.matches(&self.relative(path))
    }

    pub fn releases(&self) -> &[Release] {
        &self.document.releases
    }

    pub fn waivers(&self) -> &[Waiver] {
        &self.document.waivers
    }

    pub fn baseline(&self) -> Result<Option<PathBuf>, String> {
        self.document
            .baseline
            .as_ref()
            .map(|path| self.locate(path))
            .transpose()
    }

    /// A path that the file names. A pull request can edit the file, so the path cannot lead out of the repository.
    pub fn locate(&self, written: &str) -> Result<PathBuf, String> {
        let path = paths::normalize(&self.folder.join(written));
        let leaves = |repository: Repository| {
            !paths::real(&path)
                .unwrap_or_else(|_| path.clone())
                .starts_with(repository.root)
        };
        if Repository::discover(&self.folder).is_some_and(leaves) {
            Err(format!(
                "`{written}` in {FILE_NAME} is outside the repository"
            ))
        } else {
            Ok(path)
        }
    }

    pub fn locations(&self) -> Locations {
        Locations(
            self.document
                .schema_locations
                .iter()
                .map(|(url, path)| (url.clone(), self.folder.join(path)))
                .collect(),
        )
    }

    /// The profiles and rule settings that apply to a file; later ones win.
    fn layers(&self, path: &Path) -> impl Iterator<Item = (Option<Profile>, &Rules)> {
        let relative = if self.document.overrides.is_empty() {
            String::new()
        } else {
            self.relative(path)
        };
        let overrides = self
            .document
            .overrides
            .iter()
            .filter(move |entry| entry.files.matches(&relative));
        [(self.document.profile, &self.document.rules)]
            .into_iter()
            .chain(overrides.map(|entry| (entry.profile, &entry.rules)))
    }

    pub fn profile(&self, path: &Path) -> Option<Profile> {
        self.chosen
            .profile
            .or_else(|| self.layers(path).filter_map(|(profile, _)| profile).last())
    }

    pub fn severity(&self, rule: Rule, path: &Path, profile: Profile) -> Severity {
        let set = self
            .layers(path)
            .filter_map(|(_, rules)| rules.0.get(&rule)?.severity)
            .last();
        match set.unwrap_or_else(|| rule.default_severity(profile)) {
            _ if self.chosen.ignore.contains(&rule) => Severity::Off,
            // Asking for a rule by name turns it on.
            Severity::Off if self.chosen.select.contains(&rule) => Severity::Warning,
            severity if self.chosen.select.is_empty() || self.chosen.select.contains(&rule) => {
                severity
            }
            _ => Severity::Off,
        }
    }

    pub fn lint_settings(&self, path: &Path, profile: Profile) -> lint::Settings {
        let mut options = lint::Options::default();
        for (rule, setting) in self.layers(path).flat_map(|(_, rules)| &rules.0) {
            options.allowed_hosts.extend(
                setting
                    .allow
                    .iter()
                    .map(|host| host.trim_start_matches("*.").to_owned()),
            );
            options.max_url_bytes = setting.max_bytes.unwrap_or(options.max_url_bytes);
            options.wants_version_prefix = setting
                .bare
                .map_or(options.wants_version_prefix, |bare| !bare);
            let widened = if *rule == Rule::WildcardMissing {
                &mut options.wildcards_in_all_types
            } else {
                &mut options.any_attribute_in_all_types
            };
            *widened = setting.all_types.unwrap_or(*widened);
        }
        lint::Settings {
            enabled: Rule::ALL
                .iter()
                .map(|&rule| self.severity(rule, path, profile) != Severity::Off)
                .collect(),
            options,
        }
    }
}
