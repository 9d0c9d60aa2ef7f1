//! The form of `speclint.yaml`. Users keep these files, so keys are only ever added.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};

use super::values::{Checked, Globs, rule_id};
use crate::diagnostic::{Profile, Rule, Severity};

#[derive(Default, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    rename_all = "kebab-case",
    expecting = "a mapping of settings"
)]
pub(super) struct Document {
    pub profile: Option<Profile>,
    pub exclude: Globs,
    pub rules: Rules,
    pub overrides: Vec<Override>,
    pub schema_locations: BTreeMap<String, String>,

    pub releases: Vec<Release>,
    pub waivers: Vec<Waiver>,
    pub baseline: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a mapping with `files`")]
pub(super) struct Override {
    pub files: Globs,
    pub profile: Option<Profile>,
    #[serde(default)]
    pub rules: Rules,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a mapping with `rule` and `reason`")]
pub struct Waiver {
    #[serde(deserialize_with = "rule_id")]
    pub rule: Rule,
    pub subject: Option<String>,
    #[serde(default)]
    pub files: Globs,
    pub reason: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a mapping with `name` and `state`")]
pub struct Release {
    pub name: String,
    pub revision: Option<String>,
    pub folder: Option<String>,
    pub state: ReleaseState,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ReleaseState {
    Frozen,
    Open,
}

impl Document {
    /// What no single value shows: the name of the Release at fault, and what is wrong with it.
    pub fn contradiction(&self) -> Option<(&str, &str)> {
        self.releases
            .iter()
            .enumerate()
            .find_map(|(position, release)| match () {
                _ if release.revision.is_some() == release.folder.is_some() => {
                    Some((release.name.as_str(), "needs either `revision` or `folder`"))
                }
                _ => self.releases[..position]
                    .iter()
                    .any(|earlier| earlier.name == release.name)
                    .then_some((&release.name, "is listed twice")),
            })
    }
}

#[derive(Default)]
pub(super) struct Rules(pub BTreeMap<Rule, RuleSetting>);

#[derive(Default)]
pub(super) struct RuleSetting {
    pub severity: Option<Severity>,
    pub allow: Vec<String>,
    pub max_bytes: Option<usize>,
    pub bare: Option<bool>,
    pub all_types: Option<bool>,
}

fn keys_of(rule: Rule) -> &'static [&'static str] {
    match rule {
        Rule::ExampleHost => &["severity", "allow"],
        Rule::UrlLength => &["severity", "max-bytes"],
        Rule::UrlVersionPrefix => &["severity", "bare"],
        Rule::WildcardMissing | Rule::AnyAttributeMissing => &["severity", "all-types"],
        _ => &["severity"],
    }
}

// Written by hand so that each mistake is raised at its own key, which is what gives the error its line.
impl<'de> Deserialize<'de> for Rules {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Rules::default())
    }
}

impl<'de> Visitor<'de> for Rules {
    type Value = Rules;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a mapping from rule ids to severities")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Rules, A::Error> {
        let fresh = |known: &Rules, id: &str| {
            Rule::from_id(id).and_then(|rule| {
                if known.0.contains_key(&rule) {
                    Err(format!("`{id}` is set twice"))
                } else {
                    Ok(rule)
                }
            })
        };
        while let Some(rule) = map.next_key_seed(Checked(|id: &str| fresh(&self, id)))? {
            self.0.insert(rule, map.next_value_seed(SettingOf(rule))?);
        }
        Ok(self)
    }
}

struct SettingOf(Rule);

impl<'de> DeserializeSeed<'de> for SettingOf {
    type Value = RuleSetting;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<RuleSetting, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for SettingOf {
    type Value = RuleSetting;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("error, warning, note, off, or a mapping of options")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<RuleSetting, E> {
        Severity::deserialize(text.into_deserializer()).map(|severity| RuleSetting {
            severity: Some(severity),
            ..RuleSetting::default()
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<RuleSetting, A::Error> {
        let (mut setting, keys) = (RuleSetting::default(), keys_of(self.0));
        let known = |key: &str| {
            keys.iter()
                .copied()
                .find(|known| *known == key)
                .ok_or_else(|| {
                    <de::value::Error as de::Error>::unknown_field(key, keys).to_string()
                })
        };
        while let Some(key) = map.next_key_seed(Checked(known))? {
            match key {
                "severity" => setting.severity = map.next_value()?,
                "allow" => setting.allow = map.next_value()?,
                "max-bytes" => setting.max_bytes = map.next_value()?,
                "bare" => setting.bare = map.next_value()?,
                _ => setting.all_types = map.next_value()?,
            }
        }
        Ok(setting)
    }
}
