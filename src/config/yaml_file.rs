//! Reads the YAML files that users keep, with errors that give the line and the nearest valid word.

use std::fmt;
use std::path::Path;

use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};

use crate::diagnostic::did_you_mean;
use crate::ruleset::RulesetError;
use crate::source::{self, Disk, LineIndex, ReadError, Repository, paths};
use crate::syntax::mistakes;

/// Each holds the path as the user would write it.
#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error("there is no file `{0}`")]
    Missing(String),
    #[error("`{0}` is a link that leads outside the repository")]
    LinkLeadsOutside(String),
    #[error("`{0}` in speclint.yaml is outside the repository")]
    PathLeadsOutside(String),
    #[error("`{0}` is too large")]
    TooLarge(String),
    #[error("`{0}` cannot be read: {1}")]
    Unreadable(String, String),
    /// `place` is the path, with line and column where they are known.
    #[error("{place}: {message}")]
    Mistake { place: String, message: String },
    #[error(transparent)]
    Ruleset(#[from] RulesetError),
}

pub struct YamlFile {
    pub shown_path: String,
    pub text: String,
}

impl YamlFile {
    pub fn read(path: &Path, working_folder: &Path) -> Result<YamlFile, ConfigError> {
        let shown = paths::relative(path, working_folder);
        let folder = paths::folder_of(path);
        let bound = Repository::discover(folder).map_or(folder.to_owned(), |found| found.root);
        let decoded = match Disk::new(&[bound]).read(path) {
            Ok(bytes) => source::decode(bytes),
            Err(ReadError::Missing) => return Err(ConfigError::Missing(shown)),
            Err(ReadError::Outside) => return Err(ConfigError::LinkLeadsOutside(shown)),
            Err(ReadError::TooLarge(_)) => return Err(ConfigError::TooLarge(shown)),
            Err(ReadError::Unreadable(cause) | ReadError::Unavailable(cause)) => {
                return Err(ConfigError::Unreadable(shown, cause));
            }
        };
        match decoded.fault {
            Some((_, message)) => Err(ConfigError::Mistake {
                place: shown,
                message,
            }),
            None => Ok(YamlFile {
                shown_path: shown,
                text: decoded.text,
            }),
        }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, ConfigError> {
        serde_yaml::from_str(&self.text).map_err(|error| self.explain(&error))
    }

    pub fn mistake_at(&self, offset: usize, message: impl Into<String>) -> ConfigError {
        let (line, column) = LineIndex::new(&self.text).position(&self.text, offset);
        ConfigError::Mistake {
            place: format!("{}:{line}:{column}", self.shown_path),
            message: message.into(),
        }
    }

    fn explain(&self, error: &serde_yaml::Error) -> ConfigError {
        let offset = error.location().map_or(0, |at| at.index());
        let known_mistake = mistakes::in_yaml_file(&self.text, offset);
        if let Some(mistake) = known_mistake {
            return self.mistake_at(mistake.range.start, mistake.message);
        }
        let mut place = self.shown_path.clone();
        let mut message = error.to_string();
        if let Some(at) = error.location() {
            let (line, column) = (at.line(), at.column());
            place += &format!(":{line}:{column}");
            message = message.replacen(&format!(" at line {line} column {column}"), "", 1);
        }
        if let Some(advice) = nearest_valid_word(&message) {
            message += &format!("; {advice}");
        }
        ConfigError::Mistake { place, message }
    }
}

/// Serde's message quotes the unknown word first, and then the valid ones.
fn nearest_valid_word(message: &str) -> Option<String> {
    if !message.contains("unknown field") && !message.contains("unknown variant") {
        return None;
    }
    let mut quoted = message.split('`').skip(1).step_by(2);
    let word = quoted.next()?;
    let completed = quoted
        .clone()
        .find(|valid| valid.starts_with(word) || word.starts_with(valid));
    did_you_mean(completed.unwrap_or(word), quoted)
}

/// Reads a string and converts it while the parser still stands on it, so that an error has its line.
pub(super) struct Checked<F>(pub F);

impl<'de, T, F: FnOnce(&str) -> Result<T, String>> DeserializeSeed<'de> for Checked<F> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<T, F: FnOnce(&str) -> Result<T, String>> Visitor<'_> for Checked<F> {
    type Value = T;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("text")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        (self.0)(text).map_err(E::custom)
    }
}
