//! The globs of the config.

use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer};

use super::yaml_file::Checked;

#[derive(Default, Deserialize)]
pub struct Globs(Vec<Glob>);

/// Without a slash it matches at any depth, and a folder stands for all that is in it.
struct Glob(GlobMatcher);

impl Glob {
    fn compile(written: &str) -> Result<Glob, String> {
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
        match GlobBuilder::new(&anchored).literal_separator(true).build() {
            Ok(glob) => Ok(Glob(glob.compile_matcher())),
            Err(error) => Err(error.to_string()),
        }
    }
}

impl<'de> Deserialize<'de> for Glob {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Checked(Glob::compile).deserialize(deserializer)
    }
}

impl Globs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn matches(&self, relative: &str) -> bool {
        let matches_one = |path| self.0.iter().any(|glob| glob.0.is_match(path));
        Path::new(relative).ancestors().any(matches_one)
    }
}
