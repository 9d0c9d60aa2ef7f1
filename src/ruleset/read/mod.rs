//! Reads a ruleset and those that it extends.

mod aliases;
mod file;
mod overrides;
mod rule;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::aliases::Aliases;
pub use self::file::RulesetError;
use self::file::{Language, RulesetFile};
use self::rule::Scope;
use super::files::{Files, Request};
use super::mistake::{
    Read, items, mapping, mapping_of, mistake, one_or_many, optional, owned_text, text, unknown,
};
use super::rule::{Change, HouseRule, Layer, Ruleset};
use super::script::Engine;
use crate::source::paths;
use crate::syntax::tree::Node;

const KEYS: [&str; 11] = [
    "rules",
    "extends",
    "overrides",
    "aliases",
    "formats",
    "functions",
    "functionsDir",
    "description",
    "documentationUrl",
    "parserOptions",
    "$schema",
];
const OVERRIDE_KEYS: [&str; 6] = [
    "files",
    "rules",
    "extends",
    "aliases",
    "formats",
    "parserOptions",
];
const MAX_EXTENDS_DEPTH: usize = 50;

/// What a ruleset hands to one that extends it. As in Spectral, its overrides are not part of it.
#[derive(Clone, Default)]
struct Inheritance {
    rules: Vec<HouseRule>,
    aliases: Aliases,
}

pub struct Reader {
    files: Arc<Files>,
    engine: Engine,
    /// The files being read, each extended by the one before it.
    open: Vec<PathBuf>,
    finished: FxHashMap<PathBuf, Inheritance>,
}

impl Reader {
    pub fn new(files: Arc<Files>) -> Self {
        Reader {
            engine: Engine::new(files.clone(), Arc::default()),
            files,
            open: Vec::new(),
            finished: FxHashMap::default(),
        }
    }

    pub fn ruleset(&mut self, path: &Path) -> Result<Ruleset, RulesetError> {
        let file = RulesetFile::open(path, &self.files, &mut self.engine)?;
        self.open = vec![path.to_owned()];
        self.ruleset_in(&file)
    }

    /// Reads a ruleset in YAML from memory, as if it were at `path`.
    #[cfg(test)]
    pub fn ruleset_from_text(&mut self, path: &Path, text: &str) -> Result<Ruleset, RulesetError> {
        let file = RulesetFile::parse(path, self.files.shown(path), text.into(), Language::Data)?;
        self.ruleset_in(&file)
    }

    fn ruleset_in(&mut self, file: &RulesetFile) -> Result<Ruleset, RulesetError> {
        let root = file.root();
        let Inheritance { rules, aliases } = self.inheritance(file, root)?;
        let mut scope = file.locate(Scope::new(file, root, &self.files))?;
        let mut names = Vec::from_iter(rules.iter().map(|rule| rule.name.clone()));
        let mut overrides = Vec::new();
        for entry in file
            .locate(optional(root, "overrides", items))?
            .unwrap_or_default()
        {
            file.locate(mapping_of(entry, "key", &OVERRIDE_KEYS))?;
            scope.aliases = aliases.clone();
            let layer = self.layer(entry, &mut scope, &mut names)?;
            overrides.extend(file.locate(overrides::read(entry, layer, &file.path))?);
        }
        Ok(Ruleset { rules, overrides })
    }

    fn inheritance(&mut self, file: &RulesetFile, node: Node) -> Result<Inheritance, RulesetError> {
        file.locate(check_keys(node))?;
        let mut scope = file.locate(Scope::new(file, node, &self.files))?;
        let mut rules = Vec::new();
        self.layer(node, &mut scope, &mut Vec::new())?
            .apply(&mut rules);
        let aliases = scope.aliases;
        Ok(Inheritance { rules, aliases })
    }

    /// `names` are the rules that the layer may change. Those that it adds are added to them.
    fn layer(
        &mut self,
        node: Node,
        scope: &mut Scope,
        names: &mut Vec<String>,
    ) -> Result<Layer, RulesetError> {
        let file = scope.file;
        let mut layer = Layer {
            formats: file.locate(optional(node, "formats", aliases::formats))?,
            documentation_url: file.locate(optional(node, "documentationUrl", owned_text))?,
            ..Layer::default()
        };
        for entry in node.get("extends").map(one_or_many).unwrap_or_default() {
            let extended = self.extended(file, entry)?;
            names.extend(extended.rules.iter().map(|rule| rule.name.clone()));
            layer.inherited.extend(extended.rules);
            scope.aliases.extend(extended.aliases);
        }
        file.locate(optional(node, "parserOptions", check_parser_options))?;
        file.locate(optional(node, "aliases", |own| scope.aliases.read(own)))?;
        file.locate(optional(node, "rules", mapping))?;
        for entry in node.each("rules") {
            let change = file.locate(rule::change(entry, scope))?;
            let name = entry.key().to_owned();
            if let Change::Define(rule) = &change {
                self.try_scripts(rule, file, entry)?;
                names.push(name.clone());
            } else if !names.contains(&name) && !name.starts_with("asyncapi") {
                let names = Vec::from_iter(names.iter().map(String::as_str));
                return file.locate(Err(unknown(entry, "rule", &name, &names)));
            }
            layer.changes.push((name, change));
        }
        Ok(layer)
    }

    /// Loads the functions of a rule, so that a mistake in one is found before anything is checked.
    fn try_scripts(
        &mut self,
        rule: &HouseRule,
        file: &RulesetFile,
        node: Node,
    ) -> Result<(), RulesetError> {
        if !rule.is_enabled {
            return Ok(());
        }
        for script in rule.scripts() {
            if let Err(failure) = self.engine.prepare(script) {
                let message = format!("the function of `{}` {}", rule.name, failure.reason);
                return Err(match failure.place {
                    Some((path, line)) => RulesetError::new(self.files.shown(&path), line, message),
                    None => file.error(mistake(node, message)),
                });
            }
        }
        Ok(())
    }

    /// One entry of `extends`: a ruleset, or a pair of a ruleset and which of its rules are on.
    fn extended(&mut self, file: &RulesetFile, entry: Node) -> Result<Inheritance, RulesetError> {
        let (target, choice) = match one_or_many(entry)[..] {
            [target] => (target, None),
            [target, choice] => (target, Some(file.locate(rule_choice(choice))?)),
            _ => {
                let message = "write a ruleset, or a pair such as `[spectral:oas, all]`";
                return Err(file.error(mistake(entry, message)));
            }
        };
        let mut extended = if target.is_map() && file.language == Language::JavaScript {
            self.inheritance(file, target)?
        } else {
            self.named(file, target)?
        };
        if let Some(choice) = choice {
            for rule in &mut extended.rules {
                rule.is_enabled = choice == "all" || choice == "recommended" && rule.is_recommended;
            }
        }
        Ok(extended)
    }

    fn named(&mut self, file: &RulesetFile, target: Node) -> Result<Inheritance, RulesetError> {
        let refuse = |message: String| Err(file.error(mistake(target, message)));
        let name = file.locate(text(target))?;
        match name {
            "spectral:asyncapi" => return Ok(Inheritance::default()),
            "spectral:oas" => {
                let built_in = RulesetFile::oas()?;
                return self.inheritance(&built_in, built_in.root());
            }
            "spectral:arazzo" => return refuse(format!("`{name}` is not supported")),
            "all" | "recommended" | "off" => {
                return refuse(format!(
                    "`{name}` needs a list of its own: `[[ruleset, {name}]]`"
                ));
            }
            _ if name.starts_with("spectral:") => {
                let known = ["spectral:oas", "spectral:asyncapi"];
                return file.locate(Err(unknown(target, "ruleset", name, &known)));
            }
            _ => {}
        }
        let is_beside = paths::folder_of(&file.path).join(name).is_file() && !name.starts_with('/');
        let written = if is_beside {
            format!("./{name}")
        } else {
            name.to_owned()
        };
        let path = match self.files.find(&file.path, &written, Request::Import) {
            Ok(path) => path,
            Err(reason) => return refuse(reason),
        };
        if let Some(known) = self.finished.get(&path) {
            return Ok(known.clone());
        }
        if self.open.contains(&path) || self.open.len() > MAX_EXTENDS_DEPTH {
            return refuse(format!("extending `{name}` goes in a circle"));
        }
        let extended = RulesetFile::open(&path, &self.files, &mut self.engine)?;
        self.open.push(path.clone());
        let inheritance = self.inheritance(&extended, extended.root())?;
        self.open.pop();
        self.finished.insert(path, inheritance.clone());
        Ok(inheritance)
    }
}

fn check_keys(ruleset: Node<'_>) -> Read<'_, ()> {
    if let Some(except) = ruleset.get("except") {
        return Err(mistake(
            except,
            "`except` is not supported; write `overrides` instead",
        ));
    }
    mapping_of(ruleset, "key", &KEYS)?;
    if ["rules", "extends", "overrides"]
        .iter()
        .all(|key| ruleset.get(key).is_none())
    {
        return Err(mistake(
            ruleset,
            "a ruleset needs `rules`, `extends` or `overrides`",
        ));
    }
    Ok(())
}

/// Allows what asks for nothing that speclint's own reader does not do.
fn check_parser_options(options: Node<'_>) -> Read<'_, ()> {
    mapping_of(
        options,
        "parser option",
        &["duplicateKeys", "incompatibleValues"],
    )?;
    match options.get("duplicateKeys") {
        Some(severity) if !matches!(severity.text(), "error" | "0") => Err(mistake(
            severity,
            "`duplicateKeys` is not supported: a duplicate key is always a `syntax` error",
        )),
        _ => Ok(()),
    }
}

fn rule_choice(choice: Node<'_>) -> Read<'_, &str> {
    const CHOICES: [&str; 3] = ["all", "recommended", "off"];
    if !CHOICES.contains(&text(choice)?) {
        return Err(unknown(choice, "choice of rules", choice.text(), &CHOICES));
    }
    Ok(choice.text())
}
