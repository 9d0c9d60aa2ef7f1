//! Reads the YAML files that users keep, with errors that give the line and the nearest valid word.

use std::fmt;
use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};
use serde::Deserialize;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};

use crate::diagnostic::{Rule, did_you_mean};
use crate::source::{self, Disk, LineIndex, ReadError, Repository, paths};
use crate::syntax::mistakes;

/// Returns the value and the text of the file.
pub fn read_yaml<T: DeserializeOwned>(
    path: &Path,
    working_folder: &Path,
) -> Result<(T, String), String> {
    let (shown, folder) = (
        paths::relative(path, working_folder),
        paths::folder_of(path),
    );
    let bound =
        Repository::discover(folder).map_or(folder.to_owned(), |repository| repository.root);
    let bytes = Disk::new(&[bound])
        .read(path)
        .map_err(|error| match error {
            ReadError::Missing => format!("there is no file `{shown}`"),
            ReadError::Outside => format!("`{shown}` is a link that leads outside the repository"),
            ReadError::TooLarge(_) => format!("`{shown}` is too large"),
            ReadError::Unreadable(cause) => format!("`{shown}` cannot be read: {cause}"),
        })?;
    let decoded = source::decode(bytes);
    if let Some((_, cause)) = decoded.fault {
        return Err(format!("{shown}: {cause}"));
    }
    let explain = |error: serde_yaml::Error| {
        let (text, offset) = (&decoded.text, error.location().map_or(0, |at| at.index()));
        if let Some(mistake) =
            mistakes::in_any_file(text).or_else(|| mistakes::in_yaml(text, offset))
        {
            let (line, column) = LineIndex::new(text).position(text, mistake.range.start);
            return format!("{shown}:{line}:{column}: {}", mistake.message);
        }
        let message = error.to_string();
        let mut quoted = message.split('`').skip(1).step_by(2);
        let is_unknown_word =
            message.contains("unknown field") || message.contains("unknown variant");
        let near = quoted.next().filter(|_| is_unknown_word).and_then(|word| {
            let completed = quoted
                .clone()
                .find(|known| known.starts_with(word) || word.starts_with(known));
            did_you_mean(completed.unwrap_or(word), quoted)
        });
        let (place, suffix) = error
            .location()
            .map_or((String::new(), String::new()), |at| {
                (
                    format!(":{}:{}", at.line(), at.column()),
                    format!(" at line {} column {}", at.line(), at.column()),
                )
            });
        format!(
            "{shown}{place}: {}{}",
            message.replacen(&suffix, "", 1),
            near.map_or(String::new(), |near| format!("; {near}"))
        )
    };
    Ok((
        serde_yaml::from_str(&decoded.text).map_err(explain)?,
        decoded.text,
    ))
}

/// Reads a string and converts it while the parser still stands on it.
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

pub(super) fn rule_id<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Rule, D::Error> {
    Checked(Rule::from_id).deserialize(deserializer)
}

#[derive(Default, Deserialize)]
pub struct Globs(Vec<Glob>);

/// Without a slash it matches at any depth, and a folder stands for all that is in it.
struct Glob(GlobMatcher);

impl<'de> Deserialize<'de> for Glob {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let compile = |written: &str| {
            if written.starts_with('!') {
                return Err(format!("`{written}`: a glob cannot be negated"));
            }
            let pattern = written.trim_end_matches('/');
            let anchored = if pattern.contains('/') {
                pattern
                    .trim_start_matches("./")
                    .trim_start_matches('/')
                    .to_owned()
            } else {
                format!("**/{pattern}")
            };
            GlobBuilder::new(&anchored)
                .literal_separator(true)
                .build()
                .map(|glob| Glob(glob.compile_matcher()))
                .map_err(|error| error.to_string())
        };
        Checked(compile).deserialize(deserializer)
    }
}

impl Globs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn matches(&self, relative: &str) -> bool {
        Path::new(relative)
            .ancestors()
            .any(|path| self.0.iter().any(|glob| glob.0.is_match(path)))
    }
}
