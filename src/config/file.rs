//! The form of `speclint.yaml`. Users keep these files, so keys are only ever added.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};

use super::globs::Globs;
use super::yaml_file::Checked;
use crate::diagnostic::{Profile, Severity};

#[derive(Default, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    rename_all = "kebab-case",
    expecting = "a mapping of settings"
)]
pub(super) struct Settings {
    pub profile: Option<Profile>,
    pub exclude: Globs,
    pub rules: Rules,
    pub overrides: Vec<Override>,
    pub rulesets: Vec<String>,
    pub schema_locations: BTreeMap<String, String>,
    pub releases: Vec<ReleaseEntry>,
    pub waivers: Vec<WaiverEntry>,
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
pub struct WaiverEntry {
    pub rule: String,
    pub subject: Option<String>,
    #[serde(default)]
    pub files: Globs,
    pub reason: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a mapping with `name` and `state`")]
pub struct ReleaseEntry {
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

/// By rule id.
#[derive(Default)]
pub(super) struct Rules(pub BTreeMap<String, RuleSetting>);

impl Rules {
    fn new_id(&self, id: &str) -> Result<String, String> {
        if self.0.contains_key(id) {
            return Err(format!("`{id}` is set twice"));
        }
        Ok(id.to_owned())
    }
}

#[derive(Default)]
pub(super) struct RuleSetting {
    pub severity: Option<Severity>,
    pub allow: Vec<String>,
    pub max_bytes: Option<usize>,
    pub bare: Option<bool>,
    pub all_types: Option<bool>,
}

fn keys_of(rule_id: &str) -> &'static [&'static str] {
    match rule_id {
        "example-host" => &["severity", "allow"],
        "url-length" => &["severity", "max-bytes"],
        "url-version-prefix" => &["severity", "bare"],
        "wildcard-missing" | "any-attribute-missing" => &["severity", "all-types"],
        _ => &["severity"],
    }
}

// Written by hand so that each mistake is raised at its own key, which is what gives the
// error its line.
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
        while let Some(id) = map.next_key_seed(Checked(|id: &str| self.new_id(id)))? {
            let setting = map.next_value_seed(SettingWith(keys_of(&id)))?;
            self.0.insert(id, setting);
        }
        Ok(self)
    }
}

/// Reads the setting of a rule that has these keys.
struct SettingWith(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for SettingWith {
    type Value = RuleSetting;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<RuleSetting, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for SettingWith {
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
        let keys = self.0;
        let mut setting = RuleSetting::default();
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
