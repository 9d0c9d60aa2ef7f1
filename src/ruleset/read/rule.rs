//! Reads one entry of `rules`.

use std::path::PathBuf;

use super::aliases::{self, Aliases};
use super::file::{Language, RulesetFile};
use crate::diagnostic::{Severity, nearest};
use crate::ruleset::files::{Files, Request};
use crate::ruleset::functions::{self, CORE_NAMES};
use crate::ruleset::mistake::{
    Read, boolean, items, mapping, mapping_of, mistake, one_or_many, optional, owned_text,
    required, text, unknown, wrong_kind,
};
use crate::ruleset::rule::{Action, Change, Field, HouseRule, Then};
use crate::ruleset::script::{Entry, Script};
use crate::syntax::tree::{Kind, Node};

const KEYS: [&str; 12] = [
    "given",
    "then",
    "description",
    "message",
    "severity",
    "formats",
    "resolved",
    "recommended",
    "documentationUrl",
    // Spectral too only keeps these three for other tools.
    "type",
    "tags",
    "extensions",
];

/// The names that the rules of a ruleset may use.
pub struct Scope<'f> {
    pub file: &'f RulesetFile,
    pub aliases: Aliases,
    /// From `functions`, each with its file.
    functions: Vec<(String, PathBuf)>,
}

impl<'f> Scope<'f> {
    pub fn new<'a>(file: &'f RulesetFile, ruleset: Node<'a>, files: &Files) -> Read<'a, Self> {
        let folder = optional(ruleset, "functionsDir", text)?.unwrap_or("functions");
        let start = if folder.starts_with(['.', '/']) {
            ""
        } else {
            "./"
        };
        let mut functions = Vec::new();
        for node in optional(ruleset, "functions", items)?.unwrap_or_default() {
            let name = owned_text(node)?;
            let written = format!("{start}{}/{name}", folder.trim_end_matches('/'));
            let path = files.find(&file.path, &written, Request::Import);
            functions.push((name, path.map_err(|reason| mistake(node, reason))?));
        }
        Ok(Scope {
            file,
            aliases: Aliases::default(),
            functions,
        })
    }
}

pub fn change<'a>(entry: Node<'a>, scope: &Scope) -> Read<'a, Change> {
    match entry.kind() {
        Kind::Bool => Ok(Change::Enable(boolean(entry)?)),
        Kind::String | Kind::Number => Ok(Change::Severity(severity(entry)?)),
        Kind::Map => Ok(Change::Define(Box::new(definition(entry, scope)?))),
        Kind::Null | Kind::List => Err(wrong_kind(entry, "a rule, a severity, `true` or `false`")),
    }
}

fn severity(node: Node<'_>) -> Read<'_, Severity> {
    match node.text() {
        "error" | "0" => Ok(Severity::Error),
        "warn" | "1" => Ok(Severity::Warning),
        "info" | "2" | "hint" | "3" => Ok(Severity::Note),
        "off" | "-1" => Ok(Severity::Off),
        other => Err(unknown(
            node,
            "severity",
            other,
            &["error", "warn", "info", "hint", "off"],
        )),
    }
}

fn definition<'a>(rule: Node<'a>, scope: &Scope) -> Read<'a, HouseRule> {
    mapping_of(rule, "key", &KEYS)?;
    let is_recommended = optional(rule, "recommended", boolean)? != Some(false);
    let given = scope.aliases.given(required(rule, "given")?)?;
    let mut steps = Vec::new();
    for node in one_or_many(required(rule, "then")?) {
        steps.push(then(node, scope)?);
    }
    Ok(HouseRule {
        name: rule.key().to_owned(),
        origin: scope.file.origin(rule),
        description: optional(rule, "description", owned_text)?,
        message: optional(rule, "message", owned_text)?,
        documentation_url: optional(rule, "documentationUrl", owned_text)?,
        severity: optional(rule, "severity", severity)?,
        formats: optional(rule, "formats", aliases::formats)?,
        resolved: optional(rule, "resolved", boolean)?,
        is_recommended,
        is_enabled: is_recommended,
        given: given.into(),
        then: steps.into(),
    })
}

fn then<'a>(node: Node<'a>, scope: &Scope) -> Read<'a, Then> {
    // Spectral allows any other key here, and published rulesets have some. A slip is refused.
    const KEYS: [&str; 3] = ["field", "function", "functionOptions"];
    for child in mapping(node)?.children() {
        if !KEYS.contains(&child.key()) && nearest(child.key(), KEYS).is_some() {
            return Err(unknown(child, "key", child.key(), &KEYS));
        }
    }
    Ok(Then {
        field: optional(node, "field", field)?,
        action: action(node, scope)?,
    })
}

fn field(node: Node<'_>) -> Read<'_, Field> {
    let written = text(node)?;
    if written == "@key" {
        return Ok(Field::Keys);
    }
    if written == "$" || written.starts_with("$.") || written.starts_with("$[") {
        return Ok(Field::Selector(aliases::selector(node, written)?));
    }
    let mut keys = Vec::new();
    let mut rest = written;
    while !rest.is_empty() {
        let (key, after) = match rest
            .strip_prefix('[')
            .and_then(|inside| inside.split_once(']'))
        {
            Some((bracketed, after)) => (bracketed.trim_matches(['"', '\'']), after),
            None => {
                let mut ends = rest.match_indices(['.', '[']).map(|(end, _)| end);
                rest.split_at(ends.find(|&end| end > 0).unwrap_or(rest.len()))
            }
        };
        keys.push(key.to_owned());
        rest = after.strip_prefix('.').unwrap_or(after);
    }
    Ok(Field::Path(keys))
}

fn action<'a>(then: Node<'a>, scope: &Scope) -> Read<'a, Action> {
    let file = scope.file;
    let function = required(then, "function")?;
    // A module hands over its functions as `{native: name}` or `{script: position, name: name}`.
    if function.is_map() && file.language != Language::Data {
        return Ok(match function.text_of("script").parse() {
            Ok(position) => Action::Script(Script {
                name: function.text_of("name").to_owned(),
                module: file.path.clone(),
                entry: Entry::InRuleset(position),
            }),
            Err(_) => Action::Native(functions::compile(
                function.text_of("native"),
                then,
                &file.tree,
            )?),
        });
    }
    let name = text(function)?;
    if let Some((_, module)) = scope
        .functions
        .iter()
        .find(|(declared, _)| declared == name)
    {
        let options = then
            .get("functionOptions")
            .map(Node::to_json)
            .unwrap_or_default();
        return Ok(Action::Script(Script {
            name: name.to_owned(),
            module: module.clone(),
            entry: Entry::DefaultExport {
                options: options.to_string(),
            },
        }));
    }
    if !CORE_NAMES.contains(&name) {
        let declared = scope
            .functions
            .iter()
            .map(|(declared, _)| declared.as_str());
        return Err(unknown(
            function,
            "function",
            name,
            &Vec::from_iter(declared.chain(CORE_NAMES)),
        ));
    }
    Ok(Action::Native(functions::compile(name, then, &file.tree)?))
}
