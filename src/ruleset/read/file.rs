//! A ruleset's file as a tree, whatever its language, and the lines of its mistakes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::FileId;
use crate::ruleset::files::Files;
use crate::ruleset::mistake::{Mistake, Read};
use crate::ruleset::oas;
use crate::ruleset::script::Engine;
use crate::source::paths;
use crate::syntax::tree::{Node, Tree};
use crate::syntax::{json, mistakes, yaml};

#[derive(Debug, thiserror::Error)]
pub enum RulesetError {
    #[error("{file}:{line}: {message}")]
    Mistake {
        file: String,
        line: usize,
        message: String,
    },
    #[error("the ruleset {0}")]
    Unreadable(String),
}

impl RulesetError {
    pub(super) fn new(file: String, line: usize, message: String) -> Self {
        RulesetError::Mistake {
            file,
            line,
            message,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    /// YAML or JSON.
    Data,
    /// The tree is what the module exports, so its nodes have no place in the text.
    JavaScript,
    /// `spectral:oas`.
    BuiltIn,
}

pub struct RulesetFile {
    pub path: PathBuf,
    pub language: Language,
    pub tree: Arc<Tree>,
    shown: String,
    text: Arc<str>,
}

impl RulesetFile {
    pub fn open(path: &Path, files: &Files, engine: &mut Engine) -> Result<Self, RulesetError> {
        let text = files.read(path).map_err(RulesetError::Unreadable)?;
        let shown = files.shown(path);
        if !paths::extension(path).ends_with("js") {
            return RulesetFile::parse(path, shown, text, Language::Data);
        }
        let exported = engine.describe(path).map_err(|failure| {
            let (file, line) = failure.place.unwrap_or((path.to_owned(), 1));
            RulesetError::new(
                files.shown(&file),
                line,
                format!("the ruleset {}", failure.reason),
            )
        })?;
        let tree = json::parse(&exported);
        let tree = tree.map_err(|error| RulesetError::new(shown.clone(), 1, error.message))?;
        Ok(RulesetFile {
            path: path.to_owned(),
            language: Language::JavaScript,
            tree: Arc::new(tree),
            shown,
            text,
        })
    }

    pub fn oas() -> Result<Self, RulesetError> {
        let name = "spectral:oas";
        RulesetFile::parse(
            Path::new(name),
            name.to_owned(),
            oas::RULES.into(),
            Language::BuiltIn,
        )
    }

    pub fn parse(
        path: &Path,
        shown: String,
        text: Arc<str>,
        language: Language,
    ) -> Result<Self, RulesetError> {
        // A `.json` ruleset with tabs is no YAML, and one with a trailing comma is no JSON.
        let tree = json::parse(&text).or_else(|_| yaml::parse(&text).map(|(tree, _)| tree));
        let tree = tree.map_err(|error| {
            let error = mistakes::in_yaml_file(&text, error.range.start).unwrap_or(error);
            RulesetError::new(
                shown.clone(),
                line_at(&text, error.range.start),
                error.message,
            )
        })?;
        Ok(RulesetFile {
            path: path.to_owned(),
            language,
            tree: Arc::new(tree),
            shown,
            text,
        })
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root(FileId::NONE)
    }

    /// Where a rule is defined.
    pub fn origin(&self, node: Node) -> String {
        match self.language {
            Language::BuiltIn | Language::JavaScript => self.shown.clone(),
            Language::Data => format!("{}:{}", self.shown, self.line(node)),
        }
    }

    fn line(&self, node: Node) -> usize {
        if self.language != Language::JavaScript {
            return line_at(&self.text, node.name_span().start as usize);
        }
        // The keys on the way to the node most probably stand in this order in the module.
        let mut offset = 0;
        for step in node.path() {
            offset += self.text[offset..].find(step.key()).unwrap_or(0);
        }
        line_at(&self.text, offset)
    }

    pub fn error(&self, mistake: Mistake) -> RulesetError {
        let is_rule = |node: &Node| node.parent().is_some_and(|rules| rules.key() == "rules");
        let message = match mistake.node.ancestors().skip(1).find(is_rule) {
            Some(rule) => format!("in the rule `{}`: {}", rule.key(), mistake.message),
            None => mistake.message,
        };
        RulesetError::new(self.shown.clone(), self.line(mistake.node), message)
    }

    pub fn locate<T>(&self, read: Read<T>) -> Result<T, RulesetError> {
        read.map_err(|mistake| self.error(mistake))
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count() + 1
}
